"""For the budget hearing: how sure the plan is, and how each class of road fares under it."""

from collections.abc import Iterator

import numpy as np

from pavexl.export.document import (
    Block,
    Graph,
    GraphRow,
    GraphSeries,
    Page,
    PageColumn,
    PageTable,
    Text,
    Value,
)
from pavexl.export.report import PlanReport, values_of
from pavexl.model.arrays import KEEP, Flags
from pavexl.planning.forecasting.plan_range import PlanRange, range_of
from pavexl.xlsx.colours import ALERT, BLUE, GREEN, ORANGE

_COLOURS = {"planned": BLUE, "faster": ORANGE, "slower": GREEN, "cut": ALERT}


def outlook_pages(report: PlanReport) -> Iterator[Page]:
    plan_range = range_of(report.outcome)
    blocks = [*(_range(report, plan_range) if plan_range else ()), *_by_class(report)]
    if blocks:
        unit = report.unit_line(whole_yen=False)
        yield report.page("outlook", [unit, *blocks], paper="A4", one_page=True)


def _range(report: PlanReport, plan_range: PlanRange) -> Iterator[Block]:
    courses = plan_range.courses
    if not any(course.backlog_yen.any() for course in courses.values()):
        return
    names = {key: report.say(f"outlook.course.{key}") for key in courses}
    year = report.column("year", list(plan_range.years), "centred")
    backlogs = {
        key: PageColumn(
            report.say("outlook.backlog_if", course=names[key]),
            report.in_unit(each.backlog_yen),
            "money",
        )
        for key, each in courses.items()
    }
    shares = [
        PageColumn(
            report.say("outlook.below_if", course=names[key]),
            values_of(each.share_below_level),
            "share",
        )
        for key, each in courses.items()
    ]
    series = [
        GraphSeries(
            column, _COLOURS[key], "line" if key in ("planned", "cut") else "dashes", names[key]
        )
        for key, column in backlogs.items()
    ]
    title = report.say("outlook.chart")
    yield GraphRow(
        [Graph(title, year, series, report.unit, report.year_axis, y_range=(0, None))], 22
    )
    yield PageTable([year, *backlogs.values(), *shares])
    for note in plan_range.notes():
        yield Text(report.say("note", text=note.text(report.language)), "note")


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
