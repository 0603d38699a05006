"""Native charts. Each carries its numbers, for viewers that do not look them up in the cells."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import ceil
from typing import Any

from xlsxwriter import Workbook

from pavexl.export.document import Chart, Column, Series
from pavexl.export.xlsx.formats import Formats
from pavexl.workbook.writing.styles import INK, MUTED, RULE

_MOST_LABELS = 14


@dataclass(frozen=True)
class Cells:
    """Where a column of a table was written."""

    sheet: str
    header_row: int
    column: int


def draw(workbook: Workbook, chart: Chart, places: Mapping[Column, Cells], formats: Formats) -> Any:
    layers: dict[str, Any] = {}
    for series in chart.series:
        kind = "column" if series.look == "column" else "line"
        if kind not in layers:
            stacked = {"subtype": "stacked"} if chart.stacked and kind == "column" else {}
            layers[kind] = workbook.add_chart({"type": kind, **stacked})
        layers[kind].add_series(_series(series, chart.x, places))
    drawn, *others = layers.values()
    for other in others:
        drawn.combine(other)

    small = {"name": formats.font, "size": 9, "color": MUTED, "bold": False}
    title_font = {"name": formats.font, "size": 11, "color": INK}
    # XlsxWriter would take a user's header such as a!B1 for a reference to a cell.
    drawn.set_title({"name": chart.title.replace("!", "！"), "name_font": title_font})
    axis = {"name_font": small, "num_font": small}
    x_axis = {"name": chart.x_title, "label_position": "low", "line": {"color": MUTED}}
    if len(chart.x.values) <= _MOST_LABELS:
        # Level labels wrap. With many, LibreOffice would break a year in two rather than skip it.
        x_axis["num_font"] = small | {"rotation": 0}
    drawn.set_x_axis(axis | x_axis | {"interval_unit": ceil(len(chart.x.values) / _MOST_LABELS)})
    low, high = chart.y_range
    y_axis = {"name": chart.y_title, "min": low, "max": high, "line": {"none": True}}
    grid = {"major_gridlines": {"visible": True, "line": {"color": RULE}}}
    drawn.set_y_axis(axis | y_axis | grid | {"num_format": _axis_format(chart)})
    has_legend = len(chart.series) > 1 or chart.stacked
    drawn.set_legend({"position": "bottom", "font": small} if has_legend else {"none": True})
    drawn.set_chartarea({"border": {"none": True}})
    return drawn


def _series(series: Series, x: Column, places: Mapping[Column, Cells]) -> dict[str, Any]:
    def cells(column: Column) -> list[str | int]:
        at = places[column]
        return [
            at.sheet,
            at.header_row + 1,
            at.column,
            at.header_row + len(column.values),
            at.column,
        ]

    at = places[series.column]
    line = {
        "color": series.colour,
        "width": 1.75,
        "dash_type": "dash" if series.look == "dashes" else "solid",
    }
    look = (
        {"fill": {"color": series.colour}, "gap": 40} if series.look == "column" else {"line": line}
    )
    return {
        "name": series.name or [at.sheet, at.header_row, at.column],
        "name_data": [series.column.header],
        "categories": cells(x),
        "categories_data": [str(value) for value in x.values],
        "values": cells(series.column),
        "values_data": list(series.column.values),
        **look,
    }


def _axis_format(chart: Chart) -> str:
    """Enough decimals that no two ticks read the same."""
    column = chart.series[0].column
    values = [v for each in chart.series for v in each.column.values if isinstance(v, int | float)]
    largest = max(map(abs, values), default=0)
    if column.kind == "share":
        return "0%" if largest >= 0.1 else "0.0#%"
    return "#,##0" if largest >= 10 else "General"
