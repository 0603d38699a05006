"""Every inspection of every section. Projects shows the latest, and the plan starts from it."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from math import isnan

import numpy as np

from pavexl.model.columns import CONDITION_COLUMNS, holds_text
from pavexl.model.sections import SectionTable

Measures = Mapping[str, float | str]


@dataclass(frozen=True, slots=True)
class Inspection:
    section_id: str
    # The fiscal year. An inspection with none is kept, but nothing is learnt from it.
    year: int | None
    # By the key of a column of Projects, without the blanks.
    measures: Measures = field(hash=False)
    day: date | None = None
    # The last repair known at the time, since Projects holds only the last of all.
    last_repair_year: int | None = None

    def is_same_visit(self, other: "Inspection") -> bool:
        """Two inspections of a section in one year are told apart only by their days."""
        if self.year is None:
            return other.year is None and self.measures == other.measures
        return self.year == other.year and (self.day == other.day or None in (self.day, other.day))

    @property
    def order(self) -> tuple[int, date]:
        return self.year or 0, self.day or date.min


@dataclass(frozen=True)
class Inspections:
    # By section id, oldest first. An id that is no longer in Projects keeps its inspections.
    by_section: Mapping[str, tuple[Inspection, ...]] = field(default_factory=dict, hash=False)

    def __iter__(self) -> Iterator[Inspection]:
        return (each for visits in self.by_section.values() for each in visits)

    def __len__(self) -> int:
        return sum(map(len, self.by_section.values()))

    @property
    def has_past(self) -> bool:
        """Whether there is more here than the one inspection a section that Projects shows."""
        return any(len(visits) > 1 for visits in self.by_section.values())

    def of(self, section_id: str) -> tuple[Inspection, ...]:
        return self.by_section.get(section_id, ())

    def adding(self, inspections: Iterable[Inspection]) -> "Inspections":
        """One that repeats a visit corrects it."""
        by_section = dict(self.by_section)
        for new in inspections:
            if new.section_id not in by_section:
                by_section[new.section_id] = (new,)
                continue
            visits = list(by_section[new.section_id])
            if old := next((each for each in reversed(visits) if each.is_same_visit(new)), None):
                visits.remove(old)
                repaired = new.last_repair_year or old.last_repair_year
                new = replace(new, day=new.day or old.day, last_repair_year=repaired)
            by_section[new.section_id] = tuple(sorted([*visits, new], key=lambda each: each.order))
        return Inspections(by_section)

    def without_years_of(self, inspections: Iterable[Inspection]) -> "Inspections":
        """Without any in the same section and year as one of these, whatever its day."""
        by_section = dict(self.by_section)
        for other in inspections:
            visits = by_section.pop(other.section_id, ())
            if left := tuple(each for each in visits if each.year != other.year):
                by_section[other.section_id] = left
        return Inspections({key: by_section[key] for key in self.by_section if key in by_section})

    def inherited(
        self, old_ids: Sequence[str], new_ids: Sequence[str], lengths_m: Sequence[float] = ()
    ) -> "Inspections":
        """The pieces of a split share the past of the whole.

        A merged section gets the mean by length of each year in which all its parts were inspected.
        """
        past = self.of(old_ids[0])
        if len(old_ids) > 1:
            parts = [{each.year: each for each in self.of(old_id)} for old_id in old_ids]
            years = [year for year in parts[0] if year and all(year in part for part in parts)]
            past = tuple(_merged([part[year] for part in parts], lengths_m) for year in years)
        return self.adding(replace(each, section_id=new) for new in new_ids for each in past)


def inspections_in(table: SectionTable, days: Sequence[date | None] = ()) -> dict[int, Inspection]:
    """By row, for the rows that hold any measure of condition."""
    columns: dict[str, Sequence[float | str | None]] = {}
    for key in CONDITION_COLUMNS:
        if key in table.texts:
            columns[key] = [text or None for text in table.texts[key]]
        elif key in table.numbers:
            distinct, at = np.unique(table.numbers[key], return_inverse=True)
            columns[key] = np.array([*map(as_kept, distinct.tolist())], dtype=object)[at].tolist()
    years, repairs = (_years(table, key) for key in ("inspection_year", "last_repair_year"))
    found = {}
    for row, values in enumerate(zip(*columns.values(), strict=True)):
        measures = {k: value for k, value in zip(columns, values, strict=True) if value is not None}
        if measures:
            year, repaired = years[row], repairs[row]
            if year and repaired and repaired > year:
                repaired = None
            day = days[row] if days else None
            found[row] = Inspection(table.ids[row], year, measures, day, repaired)
    return found


def table_of(inspections: Sequence[Inspection]) -> SectionTable:
    """A row for each, with the columns of Projects."""
    keys = {key for each in inspections for key in each.measures}
    texts = {k: [str(e.measures.get(k, "")) for e in inspections] for k in keys if holds_text(k)}
    numbers = {
        key: np.array([each.measures.get(key) for each in inspections], dtype=float)
        for key in keys - texts.keys()
    }
    numbers["inspection_year"] = np.array([each.year for each in inspections], dtype=float)
    return SectionTable([each.section_id for each in inspections], numbers, texts)


def as_kept(value: float) -> float | None:
    """A workbook keeps fifteen digits, so the sixteenth must not tell two inspections apart."""
    return None if isnan(value) else float(f"{value:.15g}")


def _years(table: SectionTable, key: str) -> list[int | None]:
    return [None if isnan(year) else int(year) for year in table.number(key).tolist()]


def _merged(parts: Sequence[Inspection], lengths_m: Sequence[float]) -> Inspection:
    measures: dict[str, float | str] = {}
    for key in parts[0].measures:
        values = [each.measures[key] for each in parts if key in each.measures]
        if holds_text(key):
            # The names of the grades sort from best to worst.
            measures[key] = max(map(str, values))
        elif len(values) == len(parts):
            mean = np.average(np.array(values, dtype=float), weights=lengths_m or None)
            measures[key] = round(float(mean), 2)
    repaired = max(each.last_repair_year or 0 for each in parts)
    return Inspection(parts[0].section_id, parts[0].year, measures, None, repaired or None)
