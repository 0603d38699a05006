"""The six parts of a 個別施設計画 in their usual order, and the table of contents."""

from collections.abc import Iterator, Sequence

import numpy as np

from pavexl.export.document import Block, Look, Page, PageTable, Text
from pavexl.export.pages.condition import soundness_note
from pavexl.export.pages.spending import SINGLE_YEARS, periods_of
from pavexl.export.report import PlanReport, values_of
from pavexl.model.condition import soundness_grade


def outline_page(report: PlanReport) -> Page:
    period = report.years.period(report.outcome.years)
    blocks: list[Block] = [
        report.heading("outline.facilities"),
        _facilities(report),
        report.heading("outline.period"),
        Text(report.say("outline.period_text", period=period, years=len(report.outcome.years))),
        report.heading("outline.priority"),
        *_priorities(report),
        report.heading("outline.condition"),
        *_condition(report),
        report.heading("outline.measures"),
        *_measures(report),
        report.heading("outline.cost"),
        report.unit_line(whole_yen=False),
        *_costs(report),
    ]
    return report.page("outline", blocks, paper="A4", one_page=len(report.study.road_classes) <= 12)


def contents_page(report: PlanReport, pages: Sequence[Page]) -> Page:
    links = {row: Look(link=page.name) for row, page in enumerate(pages)}
    columns = [
        report.column("sheet", [page.name for page in pages], looks=links),
        report.column("parts", [report.say(f"{page.key}.parts") for page in pages], most_width=26),
        report.column("holds", [report.say(f"{page.key}.holds") for page in pages], to_edge=True),
    ]
    blocks: list[Block] = [PageTable(columns)]
    if report.book.comparison is None:
        why = "not_compared" if report.outcome.request_year else "nothing_to_compare"
        blocks.append(report.note(f"contents.{why}"))
    if not report.settled_years:
        blocks.append(report.note("contents.no_history"))
    return report.page("contents", blocks, paper="A4")


def _facilities(report: PlanReport) -> PageTable:
    network = report.network
    used, numbers = np.unique(network.road_class, return_inverse=True)
    classes = [report.study.road_classes[number] for number in used]
    levels = [report.level_text(each.service_level_psi) for each in classes]
    return PageTable(
        [
            report.sections_column("road_class", [each.name for each in classes]),
            report.column("sections", values_of(np.bincount(numbers)), "count", totalled=True),
            report.column(
                "length_km",
                values_of(np.bincount(numbers, network.length_m) / 1000),
                "tenths",
                totalled=True,
            ),
            report.column(
                "area_m2", values_of(np.bincount(numbers, network.area_m2)), "count", totalled=True
            ),
            report.column("service_level", levels, to_edge=True),
        ]
    )


def _priorities(report: PlanReport) -> Iterator[Text]:
    has_levels = report.network.service_level_psi.any() and report.settings.shortfall_charge > 0
    names = ["fixed", *(["safety"] if has_levels else []), "cost"]
    for number, name in enumerate(names, 1):
        yield Text(f"({number}) {report.say(f'outline.first.{name}')}")
    if report.open_years:
        yield Text(report.say("outline.limited" if report.has_limits else "outline.unlimited"))


def _condition(report: PlanReport) -> Iterator[Block]:
    network, grades = report.network, soundness_grade(report.present_psi, report.settings)
    inspected = int(np.isfinite(network.measured_psi).sum())
    counts = {"inspected": inspected, "others": len(network) - inspected}
    basis = {0: "none_inspected", len(network): "all_inspected"}.get(inspected, "some_inspected")
    yield Text(
        report.say(f"outline.{basis}", year=report.years.name(report.present_year), **counts)
    )
    area_m2 = np.bincount(grades, network.area_m2, 4)[1:]
    length_km = np.bincount(grades, network.length_m, 4)[1:] / 1000
    yield PageTable(
        [
            report.column("soundness", [report.say(f"grade.name_{grade}") for grade in (1, 2, 3)]),
            report.column(
                "sections", values_of(np.bincount(grades, minlength=4)[1:]), "count", totalled=True
            ),
            report.column("length_km", values_of(length_km), "tenths", totalled=True),
            report.column("area_m2", values_of(area_m2), "count", totalled=True),
            report.column("area_share", values_of(area_m2 / area_m2.sum()), "share", totalled=True),
        ]
    )
    yield soundness_note(report)


def _measures(report: PlanReport) -> Iterator[Text]:
    works = report.works
    counts = np.bincount(works.treatment)
    each = [
        report.say("outline.treatment_count", name=works.treatment_names[n], count=counts[n])
        for n in works.treatments_used
    ]
    treatments = report.common("list_separator").join(each)
    yield Text(
        report.say("outline.measures_text", treatments=treatments)
        if each
        else report.say("matrix.empty")
    )


def _costs(report: PlanReport) -> Iterator[Block]:
    outcome, cost = report.outcome, report.outcome.life_cycle_cost
    periods = periods_of(outcome.years, 2 * SINGLE_YEARS)
    spending_yen = np.add.reduceat(
        outcome.request_yen, [p.start - outcome.years.start for p in periods]
    )
    yield PageTable(
        [
            report.column("period", [report.years.period(each) for each in periods], most_width=44),
            report.money("spending", spending_yen, totalled=True),
            report.money("mean_spending", spending_yen / [len(each) for each in periods]),
        ]
    )
    parts_yen = {
        "repair_cost": cost.repair_yen,
        "maintenance_cost": cost.maintenance_yen,
        "user_cost": cost.user_yen,
        "end_value": -cost.end_value_yen,
    }
    yield PageTable(
        [
            report.column("life_cycle_cost", [report.say(f"column.{key}") for key in parts_yen]),
            report.money("present_value", [*parts_yen.values()], totalled=True),
        ]
    )
