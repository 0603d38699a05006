"""Turn a page's graph into a chart of the cells that its columns were written to."""

from collections.abc import Mapping
from dataclasses import dataclass

from pavexl.export.document import Graph, GraphSeries, PageColumn
from pavexl.xlsx.charts import Chart, Plotted, Series


@dataclass(frozen=True)
class ColumnPlace:
    """Where a column of a table was written."""

    sheet: str
    header_row: int
    column: int


def chart_of(graph: Graph, places: Mapping[PageColumn, ColumnPlace]) -> Chart:
    categories = [str(value) for value in graph.x.values]

    def placed(series: GraphSeries) -> Series:
        at, column = places[series.column], series.column
        cells = at.sheet, at.header_row, len(categories), places[graph.x].column, at.column
        plotted = Plotted(column.header, categories, column.values)
        return Series(*cells, series.look, series.colour, series.name, plotted)

    return Chart(
        graph.title,
        graph.x_title,
        graph.y_title,
        tuple(map(placed, graph.series)),
        y_format=_axis_format(graph),
        stacked=graph.stacked,
        y_range=graph.y_range,
        framed=False,
    )


def _axis_format(chart: Graph) -> str:
    """Enough decimals that no two ticks read the same."""
    column = chart.series[0].column
    values = [v for each in chart.series for v in each.column.values if isinstance(v, int | float)]
    largest = max(map(abs, values), default=0)
    if column.kind == "share":
        return "0%" if largest >= 0.1 else "0.0#%"
    return "#,##0" if largest >= 10 else "General"
