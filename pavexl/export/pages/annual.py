"""The request vector: what each year does and costs, by treatment."""

import numpy as np

from pavexl.export.document import Block, Graph, GraphRow, GraphSeries, Page, PageColumn, PageTable
from pavexl.export.report import PlanReport, values_of
from pavexl.model.arrays import Floats
from pavexl.xlsx.colours import ALERT, treatment_colour


def annual_page(report: PlanReport) -> Page:
    outcome, works, years = report.outcome, report.works, report.outcome.years
    names = works.treatment_names
    spending_yen = works.spending_yen(works.treatment, len(names))
    by_treatment = {
        number: PageColumn(
            names[number], report.in_unit(spending_yen[number]), "money", totalled=True
        )
        for number in works.treatments_used
    }
    total = report.money(
        "spending", outcome.request_yen, totalled=True, parts=[*by_treatment.values()]
    )

    def by_year(by_section: Floats) -> list[float]:
        sizes = np.nan_to_num(works.measured(by_section))
        return list(np.bincount(works.year, sizes, len(years)).tolist())

    states = [report.say("settled" if y < outcome.open_year else "planned") for y in years]
    counts = values_of(np.bincount(works.year, minlength=len(years)))
    columns = [
        *report.year_columns(years),
        report.column("state", states, "centred"),
        report.column("works", counts, "count", totalled=True),
        report.column(
            "length_km", by_year(report.network.length_m / 1000), "tenths", totalled=True
        ),
        report.column("area_m2", by_year(report.network.area_m2), "count", totalled=True),
        total,
        *by_treatment.values(),
    ]
    series = [GraphSeries(each, treatment_colour(number)) for number, each in by_treatment.items()]
    series = series or [GraphSeries(total, treatment_colour(0))]
    notes = [report.note("annual.basis", growth=f"{100 * report.settings.price_growth:g}")]
    if works.retired_ids:
        notes.append(report.note("annual.retired"))
    if np.isfinite(outcome.caps_yen).any():
        columns.append(report.money("cap", outcome.caps_yen))
        series.append(GraphSeries(columns[-1], ALERT, "dashes"))
    # With the shortfall charge in them, the prices are not money that anyone would save.
    if outcome.shadow_prices.any() and not outcome.shadow_prices_include_charge:
        prices = values_of(
            np.where(np.array(years) < outcome.open_year, np.nan, outcome.shadow_prices)
        )
        columns.append(report.column("shadow_price", prices, "hundredths"))
        notes.append(report.note("annual.shadow_price"))
    chart = Graph(
        report.say("annual.chart"), columns[0], series, report.unit, report.year_axis, stacked=True
    )
    blocks: list[Block] = [GraphRow([chart]), report.unit_line(), PageTable(columns), *notes]
    return report.page("annual", blocks, paper="A4", one_page=report.fits_years_on_a_page)
