"""Charts for the sheets that are added to an open workbook. A Mac does without them."""

from typing import Any

import xlwings as xw

from pavexl.workbook.content import SheetContent
from pavexl.workbook.live.painting import colour_number
from pavexl.workbook.live.reading import Area
from pavexl.workbook.names import reference
from pavexl.workbook.sheets.parts import fixed_cell
from pavexl.xlsx.charts import Chart, Series

# Excel's numbers for the kinds of chart, for the axes and for a legend at the foot.
_COLUMNS, _STACKED_COLUMNS, _LINE, _POINTS, _POINTS_AND_LINE = 51, 52, 4, -4169, 74
_X_AXIS, _Y_AXIS, _AT_THE_FOOT = 1, 2, -4107
_WIDEST_POINTS, _MARGIN_POINTS = 600, 5


def draw_charts(sheet: xw.Sheet, content: SheetContent) -> None:
    right = max((table.left + len(table.columns) for table in content.tables), default=1) - 1
    for band in content.bands:
        rows = Area(band.top, band.left, band.top + band.rows - 2, right).on(sheet)
        # A chart takes its place from its rows, which have none while they are hidden.
        was_hidden = rows.height == 0
        if was_hidden:
            rows.rows.hidden = False
        width = min(rows.width / len(band.charts), _WIDEST_POINTS)
        for number, chart in enumerate(band.charts):
            left = rows.left + number * width + _MARGIN_POINTS
            frame = sheet.api.ChartObjects().Add(
                left, rows.top, width - _MARGIN_POINTS, rows.height
            )
            try:
                _draw(frame.Chart, chart, content.name)
            except Exception:
                # Half a chart would mislead.
                frame.Delete()
        if was_hidden:
            rows.rows.hidden = True


def _draw(drawn: Any, chart: Chart, sheet_name: str) -> None:
    # Excel fills a new chart from the cells around the selection.
    for _ in range(drawn.SeriesCollection().Count):
        drawn.SeriesCollection(1).Delete()
    for series in chart.series:
        added = drawn.SeriesCollection().NewSeries()
        added.Values = _cells(series, series.y_column)
        added.XValues = _cells(series, series.x_column)
        added.Name = series.name or _cell(series.sheet, series.header_row, series.y_column)
        added.ChartType = _kind(chart, series)
        if series.look != "points":
            painted = added.Format.Fill if series.look == "column" else added.Format.Line
            painted.ForeColor.RGB = colour_number(series.colour)
    drawn.HasTitle = True
    title = chart.title
    drawn.ChartTitle.Text = title if isinstance(title, str) else _cell(sheet_name, *title)
    for number, words, number_format in (
        (_X_AXIS, chart.x_title, chart.x_format),
        (_Y_AXIS, chart.y_title, chart.y_format),
    ):
        axis = drawn.Axes(number)
        axis.HasTitle = bool(words)
        if words:
            axis.AxisTitle.Text = words
        if number_format != "General":
            axis.TickLabels.NumberFormat = number_format
    drawn.HasLegend = True
    drawn.Legend.Position = _AT_THE_FOOT


def _kind(chart: Chart, series: Series) -> int:
    if chart.scatter:
        return _POINTS if series.look == "points" else _POINTS_AND_LINE
    if series.look == "column":
        return _STACKED_COLUMNS if chart.stacked else _COLUMNS
    return _LINE


def _cells(series: Series, column: int) -> str:
    first = _cell(series.sheet, series.header_row + 1, column)
    return f"{first}:{fixed_cell(series.header_row + series.rows, column)}"


def _cell(sheet_name: str, row: int, column: int) -> str:
    return "=" + reference(sheet_name, fixed_cell(row, column))
