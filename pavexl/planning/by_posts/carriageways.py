"""Units side by side, as slices across a carriageway: the road, or one side of a divided road."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from math import isnan
from typing import NamedTuple

import numpy as np

from pavexl.model.arrays import Floats, Ints
from pavexl.model.sections import SectionTable
from pavexl.model.stretches import (
    DOWN,
    UP,
    lane_of,
    numbered,
    pieces_of,
    posts_of,
    route_key,
    stretches_of,
)
from pavexl.planning.by_posts.units import paved_width_m

# Two of the narrowest standard lanes.
TWO_LANES_M = 5.5
# The sides of an ordinary road. Others, such as I and D or NB and SB, usually name carriageways.
_ROAD_SIDES = {UP, DOWN, "1", "2", "l", "r", "left", "right", "左", "右"}
# What a later survey leaves of an earlier unit, below this share, is a difference of rounding.
_LEAST_REMAINDER = 0.1


class Slice(NamedTuple):
    start_m: float
    end_m: float
    # The rows of the units that lie side by side here.
    units: tuple[int, ...]


class Carriageway(NamedTuple):
    # False: the whole road. Its slices are in order, and may have gaps between them.
    is_one_side: bool
    slices: list[Slice]


def units_in(slices: Sequence[Slice]) -> tuple[Ints, Ints]:
    """For each unit in each slice: the slice's position, and the unit's row."""
    positions = np.repeat(np.arange(len(slices)), [len(each.units) for each in slices])
    return positions, np.array([row for each in slices for row in each.units], dtype=np.int64)


class Lanes:
    """Each lane as it was last surveyed, with no part of it counted twice."""

    def __init__(self, units: SectionTable) -> None:
        self._units, stretches = units, stretches_of(units)
        self.lane = [lane_of(each.direction) for each in stretches]
        self._route = numbered(route_key(each.route) for each in stretches)
        self.number = numbered(zip(self._route.tolist(), self.lane, strict=True))
        start_m, end_m = posts_of(stretches)
        pieces = pieces_of(self.number, start_m, end_m)
        years = np.nan_to_num(units.number("inspection_year"))
        # Each piece is described by its latest year's unit, and by the first row among equals.
        rising = np.lexsort((-pieces.stretch, years[pieces.stretch]))
        latest = np.zeros(len(pieces), dtype=np.int64)
        latest[pieces.piece[rising]] = pieces.stretch[rising]

        # What is left of each unit, in order along each lane.
        firsts = np.flatnonzero(np.diff(latest, prepend=-1))
        self.unit, self.start_m = latest[firsts], pieces.start_m[firsts]
        self.end_m = np.maximum.reduceat(pieces.end_m, firsts)
        is_earlier = years[self.unit] < years.max()
        whole_m = (end_m - start_m)[self.unit]
        kept = ~is_earlier | (self.end_m - self.start_m >= _LEAST_REMAINDER * whole_m)
        self.unit, self.start_m, self.end_m = self.unit[kept], self.start_m[kept], self.end_m[kept]
        self.width_m = self._filled_widths_m()

    def apart(self) -> Iterator[Carriageway]:
        """Each lane by itself."""
        parts = zip(self.unit.tolist(), self.start_m.tolist(), self.end_m.tolist(), strict=True)
        for _, lane in groupby(parts, lambda part: self.number[part[0]]):
            yield Carriageway(True, [Slice(start, end, (unit,)) for unit, start, end in lane])

    def joined(self, least_m: float) -> Iterator[Carriageway]:
        pieces = pieces_of(self._route[self.unit], self.start_m, self.end_m)
        bounds = np.searchsorted(pieces.piece, np.arange(len(pieces) + 1)).tolist()
        rows = self.unit[pieces.stretch].tolist()
        across = (tuple(rows[first:stop]) for first, stop in pairwise(bounds))
        slices = map(Slice, pieces.start_m.tolist(), pieces.end_m.tolist(), across)
        for _, group in groupby(slices, lambda each: self._route[each.units[0]]):
            route, by_side = list(group), defaultdict(list)
            for each, is_divided in zip(route, self._divided(route, least_m), strict=True):
                sides = self._by_side(each.units) if is_divided else {}
                for side, units in (sides or {"": list(each.units)}).items():
                    by_side[side].append(each._replace(units=self._outermost(units)))
            yield from (Carriageway(bool(side), slices) for side, slices in by_side.items())

    def _filled_widths_m(self) -> Floats:
        """By row. A unit with no width is as wide as those beside it in its lane."""
        width_m = paved_width_m(self._units)
        lanes = np.split(self.unit, np.flatnonzero(np.diff(self.number[self.unit])) + 1)
        for rows in lanes if np.isnan(width_m).any() else ():
            if (known := np.flatnonzero(~np.isnan(width_m[rows]))).size:
                nearest = np.maximum(np.searchsorted(known, np.arange(len(rows)), "right") - 1, 0)
                width_m[rows] = width_m[rows[known[nearest]]]
        return width_m

    def _by_side(self, units: Sequence[int]) -> dict[str, list[int]]:
        sides = defaultdict(list)
        for unit in units:
            if side := self.lane[unit].side:
                sides[side].append(unit)
        return sides

    def _outermost(self, units: Sequence[int]) -> tuple[int, ...]:
        """A row for the whole carriageway already has the area of its lanes."""
        lanes = [self.lane[unit] for unit in units]
        return tuple(x for x in units if not any(map(self.lane[x].is_part_of, lanes)))

    def _divided(self, route: Sequence[Slice], least_m: float) -> list[bool]:
        """By slice. Where the table does not say, a road with two lanes each way is divided."""
        said, lanes = self._units.text("divided"), self._units.number("lanes")

        def has_two_lanes(side: str, units: list[int]) -> bool:
            width_m = sum(self.width_m[unit] for unit in self._outermost(units))
            if len(self._outermost(units)) > 1 or lanes[units[0]] >= 4:
                return True
            return side not in _ROAD_SIDES if isnan(width_m) else bool(width_m >= TWO_LANES_M)

        def guess(each: Slice) -> bool | None:
            sides = self._by_side(each.units)
            return all(map(has_two_lanes, sides, sides.values())) if len(sides) > 1 else None

        guesses = [guess(each) for each in route]
        # Where only one side was surveyed, the road is as it was before.
        known = next((each for each in guesses if each is not None), False)
        filled = [known := known if each is None else each for each in guesses]
        divided: list[bool] = []
        for verdict, run in groupby(zip(filled, route, strict=True), lambda pair: pair[0]):
            lengths_m = [each.end_m - each.start_m for _, each in run]
            # Turning lanes, or a unit missed in one lane, do not change what the road is.
            is_brief = sum(lengths_m) < least_m and len(lengths_m) < len(route)
            divided += [bool(divided and divided[-1]) if is_brief else verdict] * len(lengths_m)
        words = [max(said[unit] for unit in each.units) for each in route]
        return [word == "yes" if word else x for word, x in zip(words, divided, strict=True)]
