"""Forecast: the plan's range for the budget hearing, and each section's course with no work."""

from collections.abc import Sequence
from dataclasses import replace

from pavexl.cells.grid import Cell
from pavexl.planning.forecasting.forecast import Forecast, band_note, forecast_of
from pavexl.planning.forecasting.plan_range import SHOWN_YEARS, CourseKey, PlanRange, range_of
from pavexl.words import say
from pavexl.workbook.book import Book
from pavexl.workbook.conditions import index_name, smooth_index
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
_GROUPS: dict[str, tuple[Kind, str]] = {
    "share": ("share", "share_below_level"),
    "backlog": ("yen", "backlog_yen"),
}
_NOTES_ROW = TOP + CHART_ROWS
_RANGE_TOP = _NOTES_ROW + 6
_SECTIONS_TOP = _RANGE_TOP + SHOWN_YEARS + 4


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
        _sections_table(book, forecast, words),
    )

    language, index = terms.language, index_name(smooth_index(terms), terms)
    notes = [each.text(language) for each in plan_range.notes()] if plan_range else [None] * 3
    band = band_note(forecast.band_measured).text(language) if forecast else None
    labels = [
        *(Label(row, 0, note, "note") for row, note in enumerate(notes, _NOTES_ROW)),
        Label(_RANGE_TOP - 2, 0, words("table.range"), "heading"),
        Label(_SECTIONS_TOP - 2, 0, words("table.sections", index=index), "heading"),
        Label(_SECTIONS_TOP - 1, 0, band, "note"),
    ]
    series = tuple(words.series(courses, "year", f"share {k}", *line) for k, line in _LINES.items())
    chart = Chart(
        words("chart"), words("column.year"), "", series, y_format="0%", y_range=(0, None)
    )
    bands = [ChartBand(TOP, CHART_ROWS, (chart,), empty=plan_range is None)]
    return result_sheet(book, words, [courses, sections], labels, bands=bands)


def _range_table(plan_range: PlanRange | None, words: Words) -> Table:
    years, courses = (plan_range.years, plan_range.courses) if plan_range else ((), {})
    columns, names = [words.column("year", "year", 12)], [""]
    cells: list[Sequence[Cell]] = [years]
    for group, (kind, field) in _GROUPS.items():
        names += [words(f"group.{group}"), *[""] * (len(_LINES) - 1)]
        for key in _LINES:
            header = say(words.language, f"forecast.course.{key}")
            columns.append(Column(f"{group} {key}", header, kind, 16))
            cells.append(
                getattr(courses[key], field).tolist() if key in courses else [None] * len(years)
            )
    totals = [name or None for name in names]
    return Table(
        "range", _RANGE_TOP, columns, transposed(*cells), reserved_rows=SHOWN_YEARS, totals=totals
    )


def _sections_table(book: Book, forecast: Forecast | None, words: Words) -> Table:
    """Only a few years, since every click writes this table."""
    shown = [(0, "expected"), *((n, key) for n in (1, 2) for key in ("expected", "low", "high"))]
    columns = words.alike({"id": "text", "name": "text", "soundness": "text"}, 12)
    for number, key in shown:
        year = forecast.years[forecast.milestones[number]] if forecast else ""
        columns.append(replace(words.column(key, "tenths", 16, year=year), key=f"{key} {number}"))
    rows = []
    if forecast:
        names = [each or None for each in book.study.sections.text("name")]
        values = (
            getattr(forecast, key)[forecast.milestones[n]].round(2).tolist() for n, key in shown
        )
        rows = transposed(forecast.ids, names, forecast.soundness, *values)
    return Table("sections", _SECTIONS_TOP, columns, rows, filtered=True)
