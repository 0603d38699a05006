"""Inspections: every inspection of every section, a row each."""

from dataclasses import replace
from typing import Any

from pavexl.cells.grades import parse_soundness
from pavexl.model.columns import COLUMNS, CONDITION_COLUMNS
from pavexl.planning.forecasting.inspections import Inspection, Inspections, as_kept
from pavexl.planning.forecasting.latest_inspections import all_inspections, reconciled
from pavexl.planning.presets import fiscal_year_of
from pavexl.planning.study import Study
from pavexl.problems import Problem
from pavexl.workbook.book import Book
from pavexl.workbook.codecs import DATE, ID, YEAR, Codec, number
from pavexl.workbook.content import SheetContent
from pavexl.workbook.forms import Field, Form, Reading
from pavexl.workbook.sheets.parts import input_sheet
from pavexl.workbook.terms import Terms


class _InspectionsForm(Form):
    def _header_key(self, field_key: str) -> str:
        """All but the day are headed as in Projects."""
        return f"columns.{field_key}" if field_key in COLUMNS else super()._header_key(field_key)


def _measure(key: str) -> Field:
    column = COLUMNS[key]
    if column.holds_text:
        grades = tuple(column.choices)
        codec = Codec("text", lambda cell, _: parse_soundness(cell), choices=lambda _: grades)
    else:
        codec = number(*column.valid, column.unit)
    return Field(key, codec, 10, "both", optional=True)


FORM = _InspectionsForm(
    "inspections",
    (
        Field("id", ID, 12, "both", required=True, repeats=True),
        Field("inspection_year", YEAR, 10, "both", repeats=True),
        Field("day", DATE, 12, "both", optional=True),
        *map(_measure, CONDITION_COLUMNS),
        Field("last_repair_year", YEAR, 12, "both", optional=True),
    ),
    identity=("id", "inspection_year"),
)


def read(reading: Reading, study: Study) -> dict[str, Any]:
    """The inspections, and the sections as the latest of them leave them."""
    typed = []
    for row in FORM.read(reading):
        values = dict(row.values)
        section_id, year = values.pop("id"), values.pop("inspection_year", None)
        day, repaired = values.pop("day", None), values.pop("last_repair_year", None)
        if day and year not in (None, fiscal_year_of(day)):
            place = row.origin.place("day")
            reading.problems.append(
                Problem("forecast.day_outside_year", place, day, {"year": year})
            )
        if not values:
            reading.problems.append(
                Problem("forecast.no_result", row.origin.place("id"), section_id)
            )
            continue
        measures = {k: v if isinstance(v, str) else as_kept(v) or 0.0 for k, v in values.items()}
        year = fiscal_year_of(day) if day else year
        typed.append(Inspection(section_id, year, measures, day, repaired))
    study, warnings = reconciled(replace(study, inspections=Inspections().adding(typed)))
    reading.warnings += warnings
    return {"sections": study.sections, "inspections": study.inspections}


def content(book: Book, terms: Terms) -> SheetContent:
    records = [
        {"id": each.section_id, "inspection_year": each.year, "day": each.day, **each.measures}
        | {"last_repair_year": each.last_repair_year}
        for each in all_inspections(book.study)
    ]
    found, used = book.found.get(FORM.key), {key for record in records for key in record}
    table = FORM.table(records, terms, found)
    unused = set(CONDITION_COLUMNS) - used if records else set()
    columns = [replace(each, rarely_used=each.key in unused) for each in table.columns]
    table = replace(table, columns=columns, filtered=True)
    return input_sheet(table, terms.language, found, author="both", frozen_key="id")
