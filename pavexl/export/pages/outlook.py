"""For the budget hearing: how sure the plan is, and how each class of road fares under it."""

from collections.abc import Iterator

import numpy as np

from pavexl.export.document import (
    Block,
    Page,
    PageColumn,
    PageTable,
    Value,
)
from pavexl.export.report import PlanReport, values_of
from pavexl.model.arrays import KEEP, Flags
from pavexl.xlsx.colours import ALERT, BLUE, GREEN, ORANGE

_COLOURS = {"planned": BLUE, "faster": ORANGE, "slower": GREEN, "cut": ALERT}


def outlook_pages(report: PlanReport) -> Iterator[Page]:
    blocks = [*_by_class(report)]
    if blocks:
        unit = report.unit_line(whole_yen=False)
        yield report.page("outlook", [unit, *blocks], paper="A4", one_page=True)


def _by_class(report: PlanReport) -> Iterator[Block]:
    """Over the programme years."""
    network, simulation, years = report.network, report.simulation, report.programme_years
    if not years:
        return
    first, last = (each - report.settings.first_year for each in (years[0], years[-1]))
    used, numbers = np.unique(network.road_class, return_inverse=True)

    def share_of_area(flags: Flags) -> list[Value]:
        area_m2 = network.area_m2
        return values_of(np.bincount(numbers, flags * area_m2) / np.bincount(numbers, area_m2))

    spending_yen = np.bincount(numbers, simulation.spending_yen[first : last + 1].sum(axis=0))
    repaired = (simulation.treatments[first : last + 1] != KEEP).any(axis=0)
    columns = [
        report.sections_column("road_class", [report.study.road_classes[n].name for n in used]),
        report.column(
            "length_km",
            values_of(np.bincount(numbers, network.length_m) / 1000),
            "tenths",
            totalled=True,
        ),
        report.money("spending", spending_yen, totalled=True),
        report.column(
            "share", values_of(spending_yen / max(1, spending_yen.sum())), "share", totalled=True
        ),
        report.column("repaired_share", share_of_area(repaired), "share"),
    ]
    for year in dict.fromkeys((first, last)) if report.has_levels else ():
        header = report.say("outlook.below_in", year=year + report.settings.first_year)
        columns.append(PageColumn(header, share_of_area(simulation.below_level[year]), "share"))
    yield report.heading("outlook.by_class", years=report.years.period(years))
    yield PageTable(columns)
    yield report.note("outlook.basis")
