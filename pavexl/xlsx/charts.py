"""Native charts of a table's cells. Describing one does not load XlsxWriter."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil
from typing import TYPE_CHECKING, Any, Literal

from pavexl.xlsx.colours import INK, MUTED, RULE

if TYPE_CHECKING:
    from xlsxwriter import Workbook

Stroke = Literal["column", "line", "dashes", "points", "line_and_points"]
_MOST_LABELS = 14


@dataclass(frozen=True)
class Plotted:
    """What a series' cells hold, for viewers that do not look them up."""

    header: str
    categories: list[str]
    values: Sequence[object]


@dataclass(frozen=True)
class Series:
    """So many cells of one column, against those of another."""

    sheet: str
    header_row: int
    rows: int
    x_column: int
    y_column: int
    look: Stroke
    colour: str
    # Blank: the header above the cells.
    name: str = ""
    # None: the cells may change, as in the working workbook.
    plotted: Plotted | None = None


@dataclass(frozen=True)
class Chart:
    # Words, or the row and column of the cell that holds them.
    title: str | tuple[int, int]
    x_title: str
    y_title: str
    series: tuple[Series, ...]
    # True: x is a number. False: x is a category.
    scatter: bool = False
    y_format: str = "General"
    x_format: str = "General"
    stacked: bool = False
    y_range: tuple[float | None, float | None] = (None, None)
    framed: bool = True


def draw_chart(workbook: "Workbook", sheet: str, chart: Chart, font: str) -> Any:
    layers: dict[str, Any] = {}
    subtypes = {"scatter": "straight_with_markers"} | (
        {"column": "stacked"} if chart.stacked else {}
    )
    for series in chart.series:
        kind = "scatter" if chart.scatter else "column" if series.look == "column" else "line"
        if kind not in layers:
            subtype = {"subtype": subtypes[kind]} if kind in subtypes else {}
            layers[kind] = workbook.add_chart({"type": kind, **subtype})
        layers[kind].add_series(_series_options(series))
    drawn, *others = layers.values()
    for other in others:
        drawn.combine(other)

    # XlsxWriter would take a user's header such as a!B1 for a reference to a cell.
    title = (
        chart.title.replace("!", "！") if isinstance(chart.title, str) else [sheet, *chart.title]
    )
    drawn.set_title({"name": title, "name_font": {"name": font, "size": 11, "color": INK}})
    small = {"name": font, "size": 9, "color": MUTED, "bold": False}
    axis = {"name_font": small, "num_font": small}
    x_axis: dict[str, Any] = {"name": chart.x_title, "num_format": chart.x_format}
    if chart.series[0].plotted:
        x_axis["interval_unit"] = ceil(chart.series[0].rows / _MOST_LABELS)
        if chart.series[0].rows <= _MOST_LABELS:
            # Level labels wrap. With many, LibreOffice would break a year in two.
            x_axis["num_font"] = small | {"rotation": 0}
    drawn.set_x_axis(axis | x_axis | {"label_position": "low", "line": {"color": MUTED}})
    low, high = chart.y_range
    y_axis = {"name": chart.y_title, "num_format": chart.y_format, "min": low, "max": high}
    grid = {"major_gridlines": {"visible": True, "line": {"color": RULE}}, "line": {"none": True}}
    drawn.set_y_axis(axis | y_axis | grid)
    # Without a title on the axis, only the legend names what is plotted.
    needs_legend = len(chart.series) > 1 or chart.stacked or not chart.y_title
    drawn.set_legend({"position": "bottom", "font": small} if needs_legend else {"none": True})
    drawn.set_chartarea({"border": {"color": RULE} if chart.framed else {"none": True}})
    return drawn


def _series_options(series: Series) -> dict[str, Any]:
    first, last = series.header_row + 1, series.header_row + series.rows
    colour = {"color": series.colour}
    dots = {"type": "circle", "size": 5, "fill": colour, "border": colour}
    looks: dict[Stroke, dict[str, Any]] = {
        "column": {"fill": colour, "gap": 40},
        "line": {"line": colour | {"width": 2}, "marker": {"type": "none"}},
        "dashes": {"line": colour | {"width": 1.5, "dash_type": "dash"}},
        "points": {"line": {"none": True}, "marker": dots | {"size": 4}},
        "line_and_points": {"line": colour | {"width": 2}, "marker": dots},
    }
    options = {
        "name": series.name or [series.sheet, series.header_row, series.y_column],
        "categories": [series.sheet, first, series.x_column, last, series.x_column],
        "values": [series.sheet, first, series.y_column, last, series.y_column],
        **looks[series.look],
    }
    if plotted := series.plotted:
        options["name_data"] = [plotted.header]
        options |= {"categories_data": plotted.categories, "values_data": list(plotted.values)}
    return options
