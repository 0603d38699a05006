"""What was measured on each unit of each lane, in every year that was surveyed by posts."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pavexl.model.arrays import Floats, Ints
from pavexl.model.columns import COLUMNS, CONDITION_COLUMNS
from pavexl.model.sections import SectionTable
from pavexl.model.stretches import (
    Pieces,
    Stretch,
    lane_of,
    numbered,
    pieces_of,
    posts_of,
    route_key,
)

# A recorded grade is kept as its position here, so that every measure is a number.
GRADES = tuple(COLUMNS["soundness"].choices)
_LAST_DAY = date.max.toordinal()


@dataclass(frozen=True, eq=False)
class SurveyUnits:
    """Columns of equal length. Within one lane and year no two units overlap."""

    # "route", "direction", "start_m", "end_m" and "width_m"; "year", and "day" as its ordinal,
    # each 0 if not known; and the measures, by the keys of Projects and with NaN for a blank.
    columns: Mapping[str, NDArray[Any]] = field(default_factory=dict)

    @classmethod
    def of(
        cls, table: SectionTable, stretches: Sequence[Stretch], days: Sequence[date | None] = ()
    ) -> "SurveyUnits":
        """The rows as they are, which ``adding`` rids of overlaps."""
        start_m, end_m = posts_of(stretches)
        columns = {
            "route": np.array([each.route for each in stretches], dtype=str),
            "direction": np.array([each.direction for each in stretches], dtype=str),
            "start_m": start_m,
            "end_m": end_m,
            "width_m": paved_width_m(table),
            "year": np.nan_to_num(table.number("inspection_year")).astype(np.int64),
            "day": np.array([x.toordinal() if x else 0 for x in days or [None] * len(table)]),
        }
        columns |= {key: table.numbers[key] for key in CONDITION_COLUMNS if key in table.numbers}
        if any(grades := table.text("soundness")):
            columns["soundness"] = np.array([GRADES.index(x) if x else np.nan for x in grades])
        return cls(columns)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, SurveyUnits)
            and self.columns.keys() == other.columns.keys()
            and all(
                np.array_equal(ours, other.columns[key], equal_nan=ours.dtype.kind == "f")
                for key, ours in self.columns.items()
            )
        )

    def __len__(self) -> int:
        return len(self.columns.get("year", ()))

    @property
    def measures(self) -> dict[str, Floats]:
        return {key: self.columns[key] for key in CONDITION_COLUMNS if key in self.columns}

    @cached_property
    def stretches(self) -> list[Stretch]:
        if not len(self):
            return []
        return list(map(Stretch, *(self.columns[key].tolist() for key in Stretch._fields)))

    def as_table(self) -> SectionTable:
        """The measures, in the form that grades are found from."""
        numbers, texts = self.measures, {}
        if (grades := numbers.pop("soundness", None)) is not None:
            texts["soundness"] = [GRADES[int(x)] if x >= 0 else "" for x in grades.tolist()]
        return SectionTable([""] * len(self), numbers, texts)

    def _followed_by(self, other: "SurveyUnits") -> "SurveyUnits":
        parts = [each.columns for each in (self, other) if len(each)]
        keys = dict.fromkeys(key for each in parts for key in each)
        blanks = [np.full(len(each["year"]), np.nan) for each in parts]
        return SurveyUnits(
            {
                key: np.concatenate([x.get(key, no) for x, no in zip(parts, blanks, strict=True)])
                for key in keys
            }
        )

    def adding(self, new: "SurveyUnits") -> "SurveyUnits":
        """Where a lane was measured twice in a year, the new survey corrects the old.

        Within one survey the later day counts, and two runs on one day are averaged.
        """
        both = self._followed_by(new)
        if not len(both):
            return both
        columns, pieces = both.columns, both.pieces_by_lane_and_year()
        rank = columns["day"] + _LAST_DAY * (np.arange(len(both)) >= len(self))
        measures = {key: _on_top(key, x, rank, pieces) for key, x in both.measures.items()}
        top = np.zeros(len(pieces), dtype=np.int64)
        rising = np.argsort(rank[pieces.stretch], kind="stable")
        top[pieces.piece[rising]] = pieces.stretch[rising]
        flat = {key: values[top] for key, values in columns.items()}
        flat |= {"start_m": pieces.start_m, "end_m": pieces.end_m, **measures}
        is_measured = np.zeros(len(pieces), dtype=bool)
        for values in measures.values():
            is_measured |= ~np.isnan(values)
        return SurveyUnits({key: values[is_measured] for key, values in flat.items()})

    def pieces_by_lane_and_year(self) -> Pieces:
        years = self.columns["year"].tolist()
        lanes = ((route_key(x.route), lane_of(x.direction)) for x in self.stretches)
        groups = numbered(zip(lanes, years, strict=True))
        return pieces_of(groups, self.columns["start_m"], self.columns["end_m"])


def paved_width_m(table: SectionTable) -> Floats:
    """By row. Repairs are priced on the area, so a stated area outranks a stated width."""
    by_area_m = table.number("area_m2") / table.number("length_m")
    return np.where(np.isnan(by_area_m), table.number("width_m"), by_area_m)


def _on_top(key: str, values: Floats, rank: Ints, pieces: Pieces) -> Floats:
    """By piece: the value of the units of highest rank that have one."""
    has_value = ~np.isnan(values[pieces.stretch])
    piece, unit = pieces.piece[has_value], pieces.stretch[has_value]
    highest = np.full(len(pieces), -1)
    np.maximum.at(highest, piece, rank[unit])
    counts = rank[unit] == highest[piece]
    piece, unit = piece[counts], unit[counts]
    if key == "soundness":
        worst = np.full(len(pieces), np.nan)
        np.fmax.at(worst, piece, values[unit])
        return worst
    return mean_by(piece, values[unit], np.ones(len(unit)), len(pieces))


def mean_by(groups: Ints, values: Floats, weights: Floats, count: int) -> Floats:
    """Each group's weighted mean of the values that are not NaN. NaN if it has none."""
    weights = np.where(np.isnan(values), 0, weights)
    totals = np.bincount(groups, np.nan_to_num(values) * weights, count)
    weight = np.bincount(groups, weights, count)
    return np.asarray(totals / np.where(weight > 0, weight, np.nan))
