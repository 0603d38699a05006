"""Keep Projects and the kept inspections in step: Projects shows each section's latest."""

from dataclasses import replace

import numpy as np

from pavexl.model.columns import CONDITION_COLUMNS, holds_text
from pavexl.model.sections import SectionTable
from pavexl.planning.forecasting.inspections import Inspection, Inspections, inspections_in
from pavexl.planning.study import Study
from pavexl.problems import Problem


def all_inspections(study: Study) -> Inspections:
    """The kept inspections, and the dated ones that so far stand only in Projects."""
    kept = study.inspections
    return kept.adding(
        shown
        for shown in inspections_in(study.sections).values()
        if shown.year and not _is_kept(shown, kept)
    )


def reconciled(study: Study) -> tuple[Study, list[Problem]]:
    """The study after the user has typed into either sheet, and what they should be told."""
    sections, kept, warnings = study.sections, study.inspections, []
    by_section, has_past = dict(kept.by_section), kept.has_past
    for row, typed in inspections_in(sections).items():
        visits = kept.of(typed.section_id)
        if not visits or not typed.year or _is_kept(typed, kept):
            continue
        latest, place = visits[-1], sections.place(row, "inspection_year")
        if typed.year < (latest.year or 0) and typed.measures == latest.measures:
            # Only the year was put back, which corrects the inspection and does not add one.
            by_section[typed.section_id] = visits[:-1]
        elif typed.year < (latest.year or 0):
            later = {"year": latest.year}
            warnings.append(Problem("forecast.later_inspection_counts", place, typed.year, later))
        elif typed.year == latest.year and has_past:
            was = {"values": ", ".join(f"{k} {value}" for k, value in latest.measures.items())}
            warnings.append(Problem("forecast.inspection_corrected", place, typed.year, was))
    study = replace(study, inspections=Inspections(by_section))
    return showing_latest(study, all_inspections(study)), warnings


def showing_latest(study: Study, inspections: Inspections) -> Study:
    """The study with these inspections. A condition typed with no year is taken as today's."""
    sections, shown = study.sections, inspections_in(study.sections)
    newer = {}
    for row, section_id in enumerate(sections.ids):
        visits, now = inspections.of(section_id), shown.get(row)
        if not visits or not visits[-1].year or (now and not now.year):
            continue
        if now is None or (now.year, now.measures) != (visits[-1].year, visits[-1].measures):
            newer[row] = visits[-1]
    return replace(study, sections=with_rows(sections, newer), inspections=inspections)


def _is_kept(shown: Inspection, kept: Inspections) -> bool:
    visits = kept.of(shown.section_id)
    return any((each.year, each.measures) == (shown.year, shown.measures) for each in visits)


def with_rows(sections: SectionTable, by_row: dict[int, Inspection]) -> SectionTable:
    """The table with these inspections in place of what its rows showed."""
    if not by_row:
        return sections
    numbers, texts, rows = dict(sections.numbers), dict(sections.texts), list(by_row)

    def put(key: str, values: list[float | str | None]) -> None:
        numbers[key] = sections.number(key).copy()
        numbers[key][rows] = np.array(values, dtype=float)

    for key in CONDITION_COLUMNS:
        values = [each.measures.get(key) for each in by_row.values()]
        if key not in (*numbers, *texts) and values.count(None) == len(values):
            continue
        if holds_text(key):
            new = dict(zip(rows, values, strict=True))
            texts[key] = [str(new.get(at, old) or "") for at, old in enumerate(sections.text(key))]
        else:
            put(key, values)
    put("inspection_year", [each.year for each in by_row.values()])
    if any(each.last_repair_year for each in by_row.values()):
        put("last_repair_year", [each.last_repair_year for each in by_row.values()])
        known = sections.number("last_repair_year")
        numbers["last_repair_year"] = np.fmax(known, numbers["last_repair_year"])
    return replace(sections, numbers=numbers, texts=texts)
