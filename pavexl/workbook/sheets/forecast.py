"""Forecast: the plan's range for the budget hearing, and each section's course with no work."""

from collections.abc import Sequence
from dataclasses import replace
from typing import get_args

from pavexl.cells.grid import Cell
from pavexl.planning.forecast import Forecast, band_note, forecast_of
from pavexl.planning.plan_range import SHOWN_YEARS, CourseKey, PlanRange, range_of
from pavexl.words import say
from pavexl.workbook.book import Book
from pavexl.workbook.conditions import index_name
from pavexl.workbook.content import ChartBand, Column, Kind, Label, SheetContent, Table
from pavexl.workbook.sheets.parts import CHART_ROWS, Words, transposed
from pavexl.workbook.sheets.results import TOP, result_sheet
from pavexl.workbook.terms import Terms
from pavexl.xlsx.charts import Chart, Stroke
from pavexl.xlsx.colours import ALERT, BLUE, GREEN, ORANGE

_LINES: dict[CourseKey, tuple[Stroke, str]] = {
    "planned": ("line", BLUE),
    "faster": ("dashes", ORANGE),
    "slower": ("dashes", GREEN),
    "cut": ("line_and_points", ALERT),
}
_NOTES_ROW = TOP + CHART_ROWS
_RANGE_TOP = _NOTES_ROW + 6
_SECTIONS_TOP = _RANGE_TOP + SHOWN_YEARS + 5


def has_evidence(book: Book) -> bool:
    """Whether the office's own surveys or budgets stand behind the sheet."""
    study = book.study
    return bool(book.outcome) and (study.inspections.has_past or any(e.settled for e in study.log))


def content(book: Book, terms: Terms) -> SheetContent:
    words, outcome = Words(terms.language, "forecast"), book.outcome
    plan_range = range_of(outcome) if outcome else None
    forecast = forecast_of(outcome.study, outcome.simulation.scenario) if outcome else None
    courses, sections = (
        _range_table(plan_range, words),
        _sections_table(book, forecast, terms, words),
    )

    notes = plan_range.notes() if plan_range else []
    labels = [
        Label(row, 0, n.text(terms.language), "note") for row, n in enumerate(notes, _NOTES_ROW)
    ]
    if plan_range:
        labels.append(Label(_RANGE_TOP - 2, 0, words("table.range"), "heading"))
    if forecast:
        caption = words("table.sections", index=index_name(forecast.index, terms))
        band = band_note(forecast.band_measured).text(terms.language)
        labels += [
            Label(_SECTIONS_TOP - 3, 0, caption, "heading"),
            Label(_SECTIONS_TOP - 2, 0, band, "note"),
        ]
    series = tuple(
        words.series(courses, "year", f"share {key}", *line)
        for key, line in _LINES.items()
        if key != "cut" or (plan_range and key in plan_range.courses)
    )
    chart = Chart(
        words("chart"), words("column.year"), "", series, y_format="0%", y_range=(0, None)
    )
    bands = [ChartBand(TOP, CHART_ROWS, (chart,), empty=plan_range is None)]
    return result_sheet(book, words, [courses, sections], labels, bands=bands)


def _range_table(plan_range: PlanRange | None, words: Words) -> Table:
    courses = plan_range.courses if plan_range else {}
    keys = list(courses or get_args(CourseKey)[:3])
    groups: dict[str, Kind] = {"share": "share", "backlog": "yen"}
    columns = [words.column("year", "year", 12)]
    columns += [
        Column(f"{group} {key}", say(words.language, f"forecast.course.{key}"), kind, 15)
        for group, kind in groups.items()
        for key in keys
    ]
    rows = transposed(
        plan_range.years if plan_range else (),
        *(course.share_below_level.tolist() for course in courses.values()),
        *(course.backlog_yen.tolist() for course in courses.values()),
    )
    names = [cell for g in groups for cell in (words(f"group.{g}"), *[None] * (len(keys) - 1))]
    return Table(
        "range", _RANGE_TOP, columns, rows, reserved_rows=SHOWN_YEARS, totals=[None, *names]
    )


def _sections_table(book: Book, forecast: Forecast | None, terms: Terms, words: Words) -> Table:
    columns = words.alike({"id": "text", "name": "text", "soundness": "text"}, 12)
    if forecast is None:
        return Table("sections", _SECTIONS_TOP, columns, [])
    names = [each or None for each in book.study.sections.text("name")]
    cells: list[Sequence[Cell]] = [forecast.ids, names, forecast.soundness]
    ends = {"expected": forecast.expected, "low": forecast.low, "high": forecast.high}
    for ahead in forecast.milestones:
        for key, values in ends.items():
            column = words.column(key, "tenths", 10, year=forecast.years[ahead])
            columns.append(replace(column, key=f"{key} {ahead}"))
            cells.append(values[ahead].round(2).tolist())
    return Table("sections", _SECTIONS_TOP, columns, transposed(*cells), filtered=True)
