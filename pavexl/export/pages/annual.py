"""Year by year: what is spent, what is left undone, and the state of the roads."""

import numpy as np

from pavexl.export.document import Block, Graph, GraphRow, GraphSeries, Page, PageColumn, PageTable
from pavexl.export.report import PlanReport, values_of
from pavexl.xlsx.colours import ALERT, BLUE, GRADE_COLOURS, ORANGE


def annual_page(report: PlanReport) -> tuple[Page, list[Graph]]:
    """The page, and the graphs of its table that the summary shows."""
    outcome, works, years = report.outcome, report.works, report.outcome.years
    when = report.year_columns(years)
    length_km = np.nan_to_num(works.measured(report.network.length_m / 1000))
    spending = report.money("spending", outcome.request_yen, totalled=True)
    caps = [report.money("cap", outcome.caps_yen)] if np.isfinite(outcome.caps_yen).any() else []
    backlog = report.money("backlog", outcome.backlog_yen)
    grades, mean = _start_of_year(report)
    states = [report.say("settled" if year < outcome.open_year else "planned") for year in years]
    columns = [
        *when,
        *([report.column("state", states, "centred")] if report.settled_years else []),
        report.column(
            "length_km",
            values_of(np.bincount(works.year, length_km, len(years))),
            "tenths",
            totalled=True,
        ),
        spending,
        *caps,
        backlog,
    ]
    if report.has_levels:
        below = report.simulation.below_level @ report.area_shares
        columns.append(report.column("below_share", values_of(below), "share"))
    columns += [*grades, mean]
    notes = [report.note("annual.basis", growth=f"{100 * report.settings.price_growth:g}")]
    notes += [report.note("annual.backlog"), report.note("annual.condition")]
    if works.retired_ids:
        notes.append(report.note("annual.retired"))
    if outcome.shadow_prices.any():
        prices = np.where(np.array(years) < outcome.open_year, np.nan, outcome.shadow_prices)
        columns.append(report.column("shadow_price", values_of(prices), "hundredths"))
        notes.append(report.note("annual.shadow_price"))

    def graph(
        key: str, series: list[GraphSeries], y_title: str, most: float | None = None
    ) -> Graph:
        title = report.say(f"annual.{key}_chart")
        return Graph(title, when[0], series, y_title, report.year_axis, bool(most), (0, most))

    money = [GraphSeries(spending, BLUE), *(GraphSeries(each, ALERT, "dashes") for each in caps)]
    # The worst at the foot, where a small share can be read against the axis.
    by_grade = [*map(GraphSeries, grades, GRADE_COLOURS)][::-1]
    shown = [
        graph("spending", money, report.unit),
        graph("grades", by_grade, report.say("column.area_share"), most=1),
    ]
    undone = graph("backlog", [GraphSeries(backlog, ORANGE)], report.unit)
    own = [shown[0], undone] if outcome.backlog_yen.any() else shown[:1]
    blocks: list[Block] = [GraphRow(own, rows=13), report.unit_line(), PageTable(columns), *notes]
    return report.page("annual", blocks, paper="A4", one_page=report.fits_years_on_a_page), shown


def _start_of_year(report: PlanReport) -> tuple[list[PageColumn], PageColumn]:
    """Each grade's share of the area, and the mean condition."""
    shares = report.area_shares
    grades = [
        report.column(f"grade_{n}", values_of((report.grades == n) @ shares), "share")
        for n in (1, 2, 3)
    ]
    return grades, report.condition("mean", report.simulation.psi_before @ shares)
