"""A year's works as the sites that would be tendered: runs of neighbours along a route."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, pairwise
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from pavexl.model.arrays import KEEP, Floats, Ints
from pavexl.model.filling import fill_network
from pavexl.model.network import Network
from pavexl.model.simulation import Simulation
from pavexl.model.stretches import route_names
from pavexl.planning.routes import runs_of
from pavexl.planning.study import Study, job_numbers
from pavexl.solver.sites.chains import LENGTH_TOLERANCE_M


class Site(NamedTuple):
    year: int
    # From 1 within its year.
    number: int
    # In order along the road.
    section_ids: tuple[str, ...]
    route: str
    direction: str
    # None where the sections have no posts.
    start_m: float | None
    end_m: float | None
    length_m: float
    area_m2: float
    # Keys, each once, in order along the road.
    treatments: tuple[str, ...]
    price_yen: int


class PricedWork(Protocol):
    @property
    def section_id(self) -> str: ...
    @property
    def treatment(self) -> str: ...
    @property
    def price_yen(self) -> int | None: ...


def sites_of_year(study: Study, year: int, works: Iterable[PricedWork]) -> tuple[Site, ...]:
    """To group several years, make one ``SiteFinder``."""
    return SiteFinder(study).of_year(year, works)


class SiteFinder:
    def __init__(self, study: Study, network: Network | None = None) -> None:
        network = network or fill_network(study.sections, study.road_classes, study.settings)
        self._study, sections, units = study, study.sections, job_numbers(study)
        self._rows = {section_id: row for row, section_id in enumerate(sections.ids)}
        runs = runs_of(study)
        chains = chains_of_units(runs, units, [True] * (units.max(initial=-1) + 1))
        # Neighbouring units have consecutive places, and a gap lies between chains.
        places = np.zeros(len(units), dtype=np.int64)
        gaps = np.repeat(np.arange(len(chains)), [len(chain) for chain in chains])
        places[[unit for chain in chains for unit in chain]] = np.arange(len(gaps)) + gaps
        along = np.argsort([row for run in runs for row in run])
        self._places, self._along = places[units], along
        self._ids = np.array(sections.ids, dtype=object)
        self._routes = np.array(route_names(sections), dtype=object)
        self._directions = np.array(sections.text("direction"), dtype=object)
        self._lengths_m, self._areas_m2 = network.length_m, network.area_m2
        start_m, end_m = sections.number("start_m"), sections.number("end_m")
        # NaN unless both posts are known.
        self._from_m, self._to_m = np.minimum(start_m, end_m), np.maximum(start_m, end_m)

    def of_year(self, year: int, works: Iterable[PricedWork]) -> tuple[Site, ...]:
        """A work on a section that is no longer in Projects is a site by itself, of no size."""
        by_id = {work.section_id: (work.treatment, work.price_yen or 0) for work in works}
        known = [each for each in by_id if each in self._rows]
        sites = self._sites(
            year,
            np.array([self._rows[each] for each in known], dtype=np.int64),
            np.array([by_id[each][0] for each in known], dtype=object),
            np.array([by_id[each][1] for each in known], dtype=np.int64),
        )
        for section_id, (treatment, price_yen) in by_id.items():
            if section_id not in self._rows:
                nowhere = "", "", None, None, 0.0, 0.0
                sites.append(
                    Site(year, len(sites) + 1, (section_id,), *nowhere, (treatment,), price_yen)
                )
        return tuple(sites)

    def of_plan(self, simulation: Simulation, years: Iterable[int]) -> Iterator[Site]:
        """The sites of these fiscal years."""
        keys = np.array([each.key for each in self._study.treatments], dtype=object)
        for year in years:
            at = year - self._study.settings.first_year
            rows = np.flatnonzero(simulation.treatments[at] != KEEP)
            treatments = keys[simulation.treatments[at, rows]]
            yield from self._sites(year, rows, treatments, simulation.spending_yen[at, rows])

    def _sites(self, year: int, rows: Ints, keys: NDArray[Any], prices_yen: Ints) -> list[Site]:
        """A plan may have a hundred thousand sites, so each field is made for them all at once."""
        if not rows.size:
            return []
        order = np.lexsort((self._along[rows], self._places[rows]))
        rows, firsts = rows[order], self._site_starts(rows[order])
        ids: Iterable[tuple[str, ...]] = zip(self._ids[rows].tolist())
        treatments: Iterable[tuple[str, ...]] = zip(keys[order].tolist())
        if len(firsts) < len(rows):
            parts = [slice(*each) for each in pairwise([*firsts.tolist(), len(rows)])]
            ids = map(tuple, map(self._ids[rows].tolist().__getitem__, parts))
            own_keys = map(keys[order].tolist().__getitem__, parts)
            treatments = map(tuple, map(dict.fromkeys, own_keys))

        def posts_m(pick: np.ufunc, by_section_m: Floats) -> list[float | None]:
            found_m = pick.reduceat(by_section_m[rows], firsts)
            return list(np.where(np.isnan(found_m), np.array(None), found_m).tolist())

        fields = zip(
            [year] * len(firsts),
            range(1, len(firsts) + 1),
            ids,
            self._routes[rows[firsts]].tolist(),
            self._directions[rows[firsts]].tolist(),
            posts_m(np.fmin, self._from_m),
            posts_m(np.fmax, self._to_m),
            np.add.reduceat(self._lengths_m[rows], firsts).tolist(),
            np.add.reduceat(self._areas_m2[rows], firsts).tolist(),
            treatments,
            np.add.reduceat(prices_yen[order], firsts).tolist(),
            strict=True,
        )
        return list(map(Site._make, fields))

    def _site_starts(self, rows: Ints) -> Ints:
        """Where each site begins among these rows, which are in order along the roads."""
        settings, steps = self._study.settings, np.diff(self._places[rows], prepend=-2)
        if not settings.greatest_site_m:
            return np.flatnonzero(steps > 1)
        units = np.flatnonzero(steps)
        lengths_m = np.add.reduceat(self._lengths_m[rows], units).tolist()
        limits_m = settings.least_site_m or 0, settings.greatest_site_m
        runs = pairwise([*np.flatnonzero(steps[units] > 1).tolist(), len(units)])
        return units[[a + n for a, b in runs for n in _even_cuts(lengths_m[a:b], *limits_m)[:-1]]]


def _even_cuts(lengths_m: Sequence[float], least_m: float, greatest_m: float) -> list[int]:
    """Divide a run with the fewest sites too short, then the fewest sites, then the most even."""
    best: list[tuple[int, int, float, int]] = [(0, 0, 0.0, 0)]
    for end in range(1, len(lengths_m) + 1):
        length_m, ways = 0.0, list[tuple[int, int, float, int]]()
        for start in reversed(range(end)):
            length_m += lengths_m[start]
            if ways and length_m > greatest_m + LENGTH_TOLERANCE_M:
                break
            shorts, sites, squares, _ = best[start]
            is_short = length_m < least_m - LENGTH_TOLERANCE_M
            ways.append((shorts + is_short, sites + 1, squares + length_m**2, start))
        best.append(min(ways))
    cuts = [len(lengths_m)]
    while cuts[-1]:
        cuts.append(best[cuts[-1]][3])
    return cuts[::-1]


def chains_of_units(
    runs: list[list[int]], unit_of_section: Ints, workable: list[bool]
) -> list[list[int]]:
    """Every unit once. One that is scattered, or can have no work, is a chain by itself."""
    sizes, units = np.bincount(unit_of_section).tolist(), unit_of_section.tolist()
    chains: list[list[int]] = []
    for run in runs:
        chains.append([])
        for unit, rows in groupby(run, units.__getitem__):
            if len(list(rows)) == sizes[unit] and workable[unit]:
                chains[-1].append(unit)
            else:
                chains.append([])
    chained = {unit for chain in chains for unit in chain}
    return [*filter(None, chains), *([unit] for unit in range(len(sizes)) if unit not in chained)]
