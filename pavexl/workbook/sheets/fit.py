"""Fit: each road class's inspections, the curve through them, and its error on held-out rows."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import zip_longest

import numpy as np

from pavexl.cells.grid import Cell
from pavexl.planning.fitting import CurveFit
from pavexl.planning.fitting.contest import METHODS
from pavexl.workbook.book import Book
from pavexl.workbook.conditions import index_name, smooth, smooth_index
from pavexl.workbook.content import ChartBand, Column, Kind, Label, SheetContent, Table
from pavexl.workbook.sheets.meta import CAUTION_ROW
from pavexl.workbook.sheets.parts import CHART_ROWS, Words
from pavexl.workbook.sheets.results import TOP
from pavexl.workbook.sheets.snapshot import stamp
from pavexl.workbook.terms import Terms
from pavexl.xlsx.charts import Chart
from pavexl.xlsx.colours import BLUE, ORANGE

_MOST_CLASSES, _MOST_CHARTS, _MOST_POINTS = 100, 8, 500
_PLOTTED: dict[str, Kind] = {
    "age": "tenths",
    "inspected": "hundredths",
    "curve_age": "tenths",
    "curve": "hundredths",
}
_CHARTS_TOP = TOP + _MOST_CLASSES + 2
_POINTS_TOP = _CHARTS_TOP + _MOST_CHARTS * CHART_ROWS + 3


def content(book: Book, terms: Terms) -> SheetContent:
    words, fits = Words(terms.language, "fit"), (book.fits or ())[:_MOST_CLASSES]
    names = {each.key: each.name for each in terms.road_classes}
    columns, rows = summary_of(fits, terms)
    summary = Table("classes", TOP, columns, rows, reserved_rows=_MOST_CLASSES)

    plotted = [fit for fit in fits if len(fit.psi) or fit.curve][:_MOST_CHARTS]
    titles: list[Cell] = [names[fit.road_class] for fit in plotted]
    points = _points(plotted, titles, terms, words)
    bands = [
        ChartBand(top, CHART_ROWS, (_chart(points, number, words),), empty=number >= len(plotted))
        for number, top in enumerate(range(_CHARTS_TOP, _POINTS_TOP - 3, CHART_ROWS))
    ]
    dated = words("computed_at", time=stamp(book.computed_at)) if fits else words("none")
    labels = [
        *words.heading(),
        Label(CAUTION_ROW, 0, dated, "note"),
        Label(_POINTS_TOP - 2, 0, words("table.points", most=_MOST_POINTS), "heading"),
    ]
    return SheetContent(
        *(words.key, words.sheet, "pavexl", labels, [summary, points], bands),
        frozen=(TOP, 0),
        paper="A4",
        last_printed_row=_POINTS_TOP - 4,
        still_current=book.fits is None,
    )


def summary_of(fits: Sequence[CurveFit], terms: Terms) -> tuple[list[Column], list[list[Cell]]]:
    """A row for each class: which curve it uses, the evidence, and each curve's error."""
    words, index = Words(terms.language, "fit"), index_name(smooth_index(terms), terms)
    names = {each.key: each.name for each in terms.road_classes}
    columns = [
        words.column("road_class", "text", 22),
        words.column("verdict", "prose", 56),
        *words.alike({"rows": "count", "pairs": "count", "jumps": "count"}, 11),
        *words.alike({f"{each}_error": "hundredths" for each in METHODS}, 14, index=index),
    ]
    rows: list[list[Cell]] = []
    for fit in fits:
        rows.append([names[fit.road_class], fit.finding.text(terms.language), len(fit.psi)])
        if standing := fit.standing:
            rows[-1] += [
                standing.pairs,
                standing.jumps_set_aside,
                *map(standing.errors.get, METHODS),
            ]
    return columns, rows


def _points(fits: Sequence[CurveFit], titles: list[Cell], terms: Terms, words: Words) -> Table:
    """Four columns for each chart, under the name of its class."""
    index = index_name(smooth_index(terms), terms)
    columns: list[Column] = [
        replace(column, key=f"{column.key} {number}")
        for number in range(_MOST_CHARTS)
        for column in words.alike(_PLOTTED, 12, index=index)
    ]
    cells: list[Sequence[Cell]] = []
    for fit in fits:
        # Evenly by age, so that a sample has the shape of the whole.
        steps = np.linspace(0, len(fit.psi) - 1, min(len(fit.psi), _MOST_POINTS)).astype(int)
        sample = np.argsort(fit.ages_years, kind="stable")[steps]
        cells += [fit.ages_years[sample].tolist(), smooth(fit.psi[sample], terms)]
        cells += [[age for age, _ in fit.curve], smooth([psi for _, psi in fit.curve], terms)]
    names = [cell for title in titles for cell in (title, None, None, None)]
    return Table("points", _POINTS_TOP, columns, list(zip_longest(*cells)), totals=names)


def _chart(points: Table, number: int, words: Words) -> Chart:
    table = replace(points, reserved_rows=_MOST_POINTS)
    series = (
        words.series(table, f"age {number}", f"inspected {number}", "points", BLUE),
        words.series(table, f"curve_age {number}", f"curve {number}", "line", ORANGE),
    )
    title_cell = (points.top - 1, points.column_number(f"age {number}"))
    return Chart(title_cell, words("column.age"), "", series, scatter=True, y_format="0.0")
