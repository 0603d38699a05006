"""Sections made from a survey's units. Their condition comes from laying the survey over them."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count
from typing import Any

import numpy as np

from pavexl.model.arrays import Flags, Floats
from pavexl.model.columns import CONDITION_COLUMNS, MARK_COLUMNS, POST_COLUMNS
from pavexl.model.sections import SectionTable
from pavexl.model.settings import Settings
from pavexl.model.stretches import numbered, route_names, side_and_number
from pavexl.planning.by_posts.carriageways import Carriageway, Lanes, Slice, units_in
from pavexl.planning.by_posts.cuts import Cutter
from pavexl.planning.by_posts.units import mean_by

USUAL_LEAST_M = 100.0
_NOT_AVERAGED = (*CONDITION_COLUMNS, *POST_COLUMNS, "inspection_year", "area_m2", "width_m")
_MOST_NOTES = 5


@dataclass(frozen=True, eq=False)
class RolledUp:
    sections: SectionTable
    # By section: the rows of its units along one lane, whose lines make its line.
    units_along: list[list[int]]
    # By section: whether it is one side of a divided road, and how many units lie side by side.
    is_one_side: Flags
    rows_across: Floats
    # The headers of own columns whose figures differ within a section, and are left blank there.
    blanked: list[str]


def rolled_up(
    units: SectionTable, least_m: float, settings: Settings, taken_ids: Collection[str] = ()
) -> RolledUp:
    """Every unit must have a place. With a least length of 0, each latest unit is a section."""
    lanes = Lanes(units)
    carriageways = list(lanes.joined(least_m) if least_m else lanes.apart())
    cutter = Cutter(units, lanes, least_m, settings)
    sections = [
        Carriageway(each.is_one_side, slices)
        for each in carriageways
        for slices in (cutter.sections(each.slices) if least_m else ([x] for x in each.slices))
    ]
    return _Blender(units, lanes, sections).rolled_up(taken_ids, keeps_lanes=not least_m)


class _Blender:
    """The rows of Projects, from the units in each section."""

    def __init__(self, units: SectionTable, lanes: Lanes, sections: list[Carriageway]) -> None:
        self._units, self._lanes, self._sections = units, lanes, sections
        slices = [each for section in sections for each in section.slices]
        self._section_of_slice = np.repeat(
            np.arange(len(sections)), [len(x.slices) for x in sections]
        )
        # An entry for each unit in each slice.
        self._slice, self._unit = units_in(slices)
        self._section = self._section_of_slice[self._slice]
        # Where posts were not renumbered after a realignment, the stated length is the true one.
        between_m = abs(units.number("end_m") - units.number("start_m"))
        stretching = np.nan_to_num(units.number("length_m") / between_m, nan=1)[self._unit]
        self._length_m = np.array([x.end_m - x.start_m for x in slices])[self._slice] * stretching
        self._area_m2 = self._length_m * lanes.width_m[self._unit]
        self._weights = np.where(np.isnan(self._area_m2), self._length_m, self._area_m2)

    def rolled_up(self, taken_ids: Collection[str], *, keeps_lanes: bool) -> RolledUp:
        units, sections = self._units, self._sections
        texts = {key: self._commonest(cells) for key, cells in units.texts.items()}
        texts.pop("soundness", None)
        if not keeps_lanes:
            pairs = zip(sections, texts.get("direction", ()), strict=False)
            sides = [side_and_number(text)[0] * each.is_one_side for each, text in pairs]
            texts |= {"direction": sides} if sides else {}
        across = np.zeros(len(sections))
        np.maximum.at(across, self._section, np.bincount(self._slice)[self._slice])
        table = SectionTable([""] * len(sections), self._numbers(across), texts)
        ids = _ids(table, taken_ids)
        own, blanked = self._own_columns()
        wording = {
            key: dict(
                zip(ids, self._commonest([typed.get(x) or "" for x in units.ids]), strict=True)
            )
            for key, typed in units.wording.items()
        }
        return RolledUp(
            replace(table, ids=ids, own_columns=own, wording=_without_blanks(wording)),
            [self._along_one_lane(each.slices) for each in sections],
            np.array([each.is_one_side and not keeps_lanes for each in sections]),
            across,
            blanked,
        )

    def _numbers(self, lanes_across: Floats) -> dict[str, Floats]:
        units, sections, size = self._units, self._sections, len(self._sections)
        numbers = {
            key: mean_by(self._section, values[self._unit], self._weights, size).round(3)
            for key, values in units.numbers.items()
            if key not in _NOT_AVERAGED
        }
        for key in numbers.keys() & {*MARK_COLUMNS, "lanes"}:
            numbers[key] = np.full(size, np.nan)
            np.fmax.at(numbers[key], self._section, units.numbers[key][self._unit])
        if "lanes" in numbers or (lanes_across > 2).any():
            given = numbers.get("lanes", np.full(size, np.nan))
            numbers["lanes"] = np.where(
                lanes_across > np.nan_to_num(given, nan=2), lanes_across, given
            )
        if "last_repair_year" in numbers:
            years = np.nan_to_num(units.numbers["last_repair_year"]).tolist()
            numbers["last_repair_year"] = np.array([x or np.nan for x in self._commonest(years)])
        slices_m = np.bincount(self._slice, self._length_m) / np.bincount(self._slice)
        length_m = np.bincount(self._section_of_slice, slices_m)
        area_m2 = np.bincount(self._section, self._area_m2)
        return numbers | {
            "start_m": np.array([each.slices[0].start_m for each in sections]),
            "end_m": np.array([each.slices[-1].end_m for each in sections]),
            "length_m": length_m.round(3),
            "area_m2": area_m2.round(2),
            "width_m": (area_m2 / length_m).round(2),
        }

    def _commonest(self, cells: Sequence[Any]) -> list[Any]:
        """By section: the value that most of its area has, of those that are not blank."""
        values, codes = list(dict.fromkeys(cells)), numbered(cells)[self._unit]
        pairs, pair = np.unique(self._section * len(values) + codes, return_inverse=True)
        sections, codes = np.divmod(pairs, len(values))
        weights = np.bincount(pair, self._weights) * np.array([*map(bool, values)])[codes]
        rising, best = np.argsort(weights, kind="stable"), np.zeros(len(self._sections), int)
        best[sections[rising]] = codes[rising]
        return [values[each] for each in best.tolist()]

    def _own_columns(self) -> tuple[dict[str, list[object]], list[str]]:
        """Words that differ are listed. Figures could need a sum or a mean, so they get neither."""
        rows = [dict.fromkeys(x for each in s.slices for x in each.units) for s in self._sections]
        own: dict[str, list[object]] = {}
        blanked = []
        for header, cells in self._units.own_columns.items():
            own[header] = []
            for section in rows:
                values = [x for x in dict.fromkeys(cells[row] for row in section) if x is not None]
                words = [
                    x for x in values if isinstance(x, str) and not x.lstrip("-.")[:1].isdigit()
                ]
                if len(values) > 1 and words:
                    more = ["…"] * (len(values) > _MOST_NOTES)
                    values = [" / ".join([*map(str, values[:_MOST_NOTES]), *more])]
                elif len(values) > 1:
                    blanked.append(header)
                own[header].append(values[0] if len(values) == 1 else None)
        return own, list(dict.fromkeys(blanked))

    def _along_one_lane(self, slices: Sequence[Slice]) -> list[int]:
        rows = list(dict.fromkeys(row for each in slices for row in each.units))
        lane = Counter(self._lanes.lane[row] for row in rows).most_common(1)[0][0]
        return [row for row in rows if self._lanes.lane[row] == lane]


def _ids(sections: SectionTable, taken: Collection[str]) -> list[str]:
    """Such as 101_03 and 7_上り_12. With a hyphen, Excel would take 1-03 for a date."""
    used, counters, ids = set(taken), dict[str, Iterator[int]](), []
    for road in zip(route_names(sections), sections.text("direction"), strict=True):
        stem = "_".join(filter(None, road))
        candidates = (f"{stem}_{n:02}" for n in counters.setdefault(stem, count(1)))
        ids.append(next(each for each in candidates if each not in used))
        used.add(ids[-1])
    return ids


def _without_blanks(wording: dict[str, dict[str, object]]) -> dict[str, dict[str, object]]:
    return {key: {x: word for x, word in typed.items() if word} for key, typed in wording.items()}
