"""Where to cut a carriageway into sections: where its kind changes, and then by its condition."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, pairwise
from math import isnan

import numpy as np

from pavexl.model.arrays import Floats
from pavexl.model.columns import MARK_COLUMNS
from pavexl.model.condition import readings_of
from pavexl.model.sections import SectionTable
from pavexl.model.settings import Settings
from pavexl.model.stretches import SAME_POST_M, numbered
from pavexl.planning.by_posts.carriageways import Lanes, Slice, units_in
from pavexl.planning.by_posts.units import mean_by

# A section is at most this many times the least length, unless a single unit is longer.
GREATEST_TO_LEAST = 5
# Two neighbours of the least length are parted if they differ by this much of a grade.
PARTING_GRADES = 0.5
# A lane's width has changed once it is this far from its mean so far. Standard widths go up in
# these steps, and less is the scatter of measuring.
WIDTH_STEP_M = 0.25
# Posts such as 0 to 19 and 20 to 39 leave no gap in the road.
_LARGEST_JOINT_M = 2.0
# A section never crosses a change in one of these.
_CUTTING_TEXTS = ("road_class", "surface", "name", "job", "funding", "traffic_class", "divided")


@dataclass
class _Run:
    """Slices that follow one another, with the same facts and years of survey in each lane."""

    slices: list[Slice]
    facts: frozenset[Hashable]
    years: frozenset[int]

    @property
    def length_m(self) -> float:
        return self.slices[-1].end_m - self.slices[0].start_m

    def fits_into(self, other: "_Run", least_m: float) -> bool:
        """A short run may lack a lane or a cell that its neighbour has, or be of an older survey.

        One from a later survey stays apart, or its result alone would stand for both.
        """
        is_later = max(self.years) > max(other.years) + 1
        return self.length_m < least_m and self.facts <= other.facts and not is_later


class Cutter:
    def __init__(
        self, units: SectionTable, lanes: Lanes, least_m: float, settings: Settings
    ) -> None:
        self._least_m, self._grades = least_m, _in_grades(units, settings)
        columns: list[Sequence[Hashable]] = [units.text(key) for key in _CUTTING_TEXTS]
        columns += [np.where(units.number(key) == 1, "yes", "no").tolist() for key in MARK_COLUMNS]
        columns += [np.nan_to_num(units.number("lanes")).tolist(), _width_levels(lanes)]
        # A blank year of repair means "not repaired", so it differs from any year.
        columns.append(np.nan_to_num(units.number("last_repair_year"), nan=-1).tolist())
        rows = list(zip(lanes.lane, *columns, strict=True))
        self._kinds = numbered(rows).tolist()
        # By kind: what is known of its lane. A blank is no fact, and so contradicts none.
        self._facts = [
            {(lane, at, value) for at, value in enumerate(values) if value}
            for lane, *values in dict.fromkeys(rows)
        ]
        self._years = np.nan_to_num(units.number("inspection_year")).astype(int).tolist()

    def sections(self, slices: Sequence[Slice]) -> Iterator[list[Slice]]:
        for run in self._runs(slices):
            lengths_m = np.array([each.end_m - each.start_m for each in run.slices])
            at, rows = units_in(run.slices)
            grades = np.empty((len(lengths_m), self._grades.shape[1]))
            for measure, values in enumerate(self._grades[rows].T):
                grades[:, measure] = mean_by(at, values, np.ones(len(at)), len(lengths_m))
            cuts = like_condition_cuts(lengths_m, grades, self._least_m)
            yield from (run.slices[first:stop] for first, stop in pairwise(cuts))

    def _runs(self, slices: Sequence[Slice]) -> list[_Run]:
        runs: list[_Run] = []
        for run in self._like_slices(slices):
            last = runs[-1] if runs and _touch(runs[-1].slices[-1], run.slices[0]) else None
            is_like = last and (last.facts, last.years) == (run.facts, run.years)
            if last and (is_like or run.fits_into(last, self._least_m)):
                last.slices += run.slices
            elif last and last.fits_into(run, self._least_m):
                runs[-1] = replace(run, slices=last.slices + run.slices)
            else:
                runs.append(run)
        return runs

    def _like_slices(self, slices: Sequence[Slice]) -> Iterator[_Run]:
        gaps = np.cumsum([False, *(not _touch(*pair) for pair in pairwise(slices))]).tolist()

        def likeness(at: int) -> tuple[int, set[int], frozenset[int]]:
            units = slices[at].units
            return (
                gaps[at],
                {self._kinds[x] for x in units},
                frozenset(self._years[x] for x in units),
            )

        for (_, kinds, years), alike in groupby(range(len(slices)), likeness):
            facts = frozenset(fact for kind in kinds for fact in self._facts[kind])
            yield _Run([slices[at] for at in alike], facts, years)


def like_condition_cuts(lengths_m: Floats, grades: Floats, least_m: float) -> list[int]:
    """The first slice of each section, and then the number of slices.

    ``grades`` has a row for each slice and a column for each measure, scaled so that one grade is
    1, with NaN for a blank. The cuts minimise the squared differences from each section's means,
    weighted by length, plus a price for each cut. That is a shortest path from post to post.
    """
    count, posts_m = len(lengths_m), _running(lengths_m)
    if posts_m[-1] < 2 * least_m - SAME_POST_M:
        return [0, count]
    weights_m = np.where(np.isnan(grades), 0, lengths_m[:, None])
    measured_m, sums = _running(weights_m), _running(weights_m * np.nan_to_num(grades))
    # Joining two lengths L whose means differ by d adds L·d²/2 to the squares.
    cut_price = least_m * PARTING_GRADES**2 / 2
    greatest_m = GREATEST_TO_LEAST * least_m + SAME_POST_M
    # A little past the greatest length may be the only way to leave no section too short.
    earliest = np.searchsorted(posts_m, posts_m - greatest_m - least_m, side="right") - 1
    too_long_price = 1e3 * cut_price

    costs, previous = np.zeros(count + 1), [0] * (count + 1)
    for stop in range(1, count + 1):
        firsts = slice(max(earliest[stop], 0), stop)
        length_m = posts_m[stop] - posts_m[firsts]
        # The sum of all squares is the same for any cuts, so only what the means explain counts.
        weight_m = np.maximum(measured_m[stop] - measured_m[firsts], 1e-6)
        explained = ((sums[stop] - sums[firsts]) ** 2 / weight_m).sum(axis=1)
        # The small last term divides an even road evenly.
        cost = costs[firsts] + cut_price - explained + 1e-4 * length_m**2 / least_m
        cost[length_m < least_m - SAME_POST_M] += 1e3 * too_long_price
        cost[:-1][length_m[:-1] > greatest_m] += too_long_price
        best = int(cost.argmin())
        costs[stop], previous[stop] = cost[best], firsts.start + best
    cuts = [count]
    while cuts[-1]:
        cuts.append(int(previous[cuts[-1]]))
    return cuts[::-1]


def _running(values: Floats) -> Floats:
    return np.concatenate([np.zeros_like(values[:1]), values.cumsum(axis=0)])


def _in_grades(units: SectionTable, settings: Settings) -> Floats:
    """A column for each measure that the table has, scaled so that grade II is 1 wide."""
    readings, s = readings_of(units, settings), settings
    has_index = readings.source == "soundness"
    for values in readings.overall.values():
        has_index |= ~np.isnan(values)
    scales = (
        (units.number("cracking_pct"), s.cracking_iii - s.cracking_ii),
        (units.number("rutting_mm"), s.rutting_iii - s.rutting_ii),
        (readings.iri, s.iri_iii - s.iri_ii),
        (np.where(has_index, readings.psi, np.nan), s.soundness_ii_below - s.soundness_iii_below),
    )
    grades = np.column_stack([values / max(width, 0.1) for values, width in scales])
    return grades[:, ~np.isnan(grades).all(axis=0)]


def _width_levels(lanes: Lanes) -> list[int]:
    """By row: a number that goes up wherever a lane's width changes. 0 where there is no width."""
    levels, widths_m, numbers = [0] * len(lanes.lane), lanes.width_m.tolist(), lanes.number.tolist()
    level, lane, total_m, units = 0, -1, 0.0, 0
    for row in lanes.unit.tolist():
        if isnan(widths_m[row]):
            continue
        if numbers[row] != lane or abs(widths_m[row] - total_m / units) > WIDTH_STEP_M - 1e-6:
            level, lane, total_m, units = level + 1, numbers[row], 0.0, 0
        levels[row], total_m, units = level, total_m + widths_m[row], units + 1
    return levels


def _touch(before: Slice, after: Slice) -> bool:
    return after.start_m - before.end_m <= _LARGEST_JOINT_M
