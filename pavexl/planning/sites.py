"""A year's works as the sites that would be tendered: runs of neighbours along a route."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple, Protocol

import numpy as np

from pavexl.model.arrays import KEEP, Ints
from pavexl.model.filling import fill_network
from pavexl.model.network import Network
from pavexl.model.simulation import Simulation
from pavexl.planning.routes import route_names, runs_of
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
        self._places = list(zip(places[units].tolist(), along.tolist(), strict=True))
        self._routes, self._directions = route_names(sections), sections.text("direction")
        self._lengths_m, self._areas_m2 = network.length_m.tolist(), network.area_m2.tolist()
        posts_m = np.array([sections.number("start_m"), sections.number("end_m")])
        self._posts_m = [[] if np.isnan(a + b) else [a, b] for a, b in posts_m.T.tolist()]

    def of_year(self, year: int, works: Iterable[PricedWork]) -> tuple[Site, ...]:
        """A work on a section that is no longer in Projects is a site by itself, of no size."""
        by_id = {work.section_id: (work.treatment, work.price_yen or 0) for work in works}
        sites = list(
            self._sites(year, {self._rows[i]: w for i, w in by_id.items() if i in self._rows})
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
        keys, first_year = [t.key for t in self._study.treatments], self._study.settings.first_year
        for year in years:
            treatments, spending_yen = (
                each[year - first_year] for each in (simulation.treatments, simulation.spending_yen)
            )
            rows = np.flatnonzero(treatments != KEEP)
            works = zip(
                map(keys.__getitem__, treatments[rows]), spending_yen[rows].tolist(), strict=True
            )
            yield from self._sites(year, dict(zip(rows.tolist(), works, strict=True)))

    def _sites(self, year: int, works: dict[int, tuple[str, int]]) -> Iterator[Site]:
        ids = self._study.sections.ids
        for number, rows in enumerate(self._grouped(works), 1):
            posts_m = [post_m for row in rows for post_m in self._posts_m[row]]
            yield Site(
                year,
                number,
                tuple(ids[row] for row in rows),
                self._routes[rows[0]],
                self._directions[rows[0]],
                min(posts_m, default=None),
                max(posts_m, default=None),
                sum(self._lengths_m[row] for row in rows),
                sum(self._areas_m2[row] for row in rows),
                tuple(dict.fromkeys(works[row][0] for row in rows)),
                sum(works[row][1] for row in rows),
            )

    def _grouped(self, rows: Iterable[int]) -> Iterator[list[int]]:
        in_order = sorted(rows, key=self._places.__getitem__)
        units = [(at, list(g)) for at, g in groupby(in_order, lambda row: self._places[row][0])]
        settings = self._study.settings
        for _, touching in groupby(enumerate(units), lambda each: each[1][0] - each[0]):
            run = [unit for _, (_, unit) in touching]
            cuts = [0, len(run)]
            if settings.greatest_site_m and len(run) > 1:
                lengths_m = [sum(self._lengths_m[row] for row in unit) for unit in run]
                cuts = _even_cuts(lengths_m, settings.least_site_m or 0, settings.greatest_site_m)
            yield from ([row for unit in run[a:b] for row in unit] for a, b in pairwise(cuts))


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
