"""The six parts of a 個別施設計画 in their usual order, and the table of contents."""

from collections.abc import Iterator, Sequence

import numpy as np

from pavexl.export.document import Block, Look, Page, PageTable, Text, filled
from pavexl.export.pages.spending import SINGLE_YEARS, periods_of
from pavexl.export.report import PlanReport, values_of
from pavexl.model.road_classes import RoadClass, usual_loss_yen_m2
from pavexl.model.scenario import MARKS
from pavexl.problems import listed
from pavexl.words import say

_THRESHOLDS = [
    f"{name}_{grade}" for name in ("cracking", "rutting", "iri") for grade in ("ii", "iii")
]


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
    return report.page("contents", [PageTable(columns)], paper="A4")


def _facilities(report: PlanReport) -> PageTable:
    network = report.network
    used, numbers = np.unique(network.road_class, return_inverse=True)
    classes = [report.study.road_classes[number] for number in used]
    losses = [_loss_yen_m2(report, each) for each in classes] if report.has_levels else []
    patched = report.say("outline.patched")
    levels = [report.level_text(c.service_level_psi) + patched * c.patch_only for c in classes]
    return PageTable(
        filled(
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
                    "area_m2",
                    values_of(np.bincount(numbers, network.area_m2)),
                    "count",
                    totalled=True,
                ),
                report.column("loss_rate", losses, "count"),
                report.column("service_level", levels, to_edge=True),
            ]
        )
    )


def _loss_yen_m2(report: PlanReport, road_class: RoadClass) -> float | None:
    if road_class.service_level_psi is None:
        return None
    given = (report.settings.shortfall_charge, road_class.loss_yen_m2)
    return next((each for each in given if each is not None), usual_loss_yen_m2(road_class))


def _priorities(report: PlanReport) -> Iterator[Text]:
    """Only the rules that act on this plan."""
    scenario, settings = report.simulation.scenario, report.settings
    has_loss = report.has_levels and scenario.loss_rate_yen.any()
    rules = [report.say("outline.first.fixed")]
    rules.append(report.say("outline.first.total" if has_loss else "outline.first.cost"))
    if has_loss:
        rules.append(report.say("outline.first.loss") + _factors(report))
    if settings.site_cost:
        least_m = settings.least_site_m
        least = report.say("outline.least_site", length_m=least_m) if least_m else ""
        rules.append(report.say("outline.first.sites", yen=settings.site_cost) + least)
    rules.append(report.say("outline.first.not_worst"))
    for number, rule in enumerate(rules, 1):
        yield Text(f"({number}) {rule}")
    if report.open_years:
        yield Text(report.say("outline.limited" if report.has_limits else "outline.unlimited"))


def _factors(report: PlanReport) -> str:
    sections = report.study.sections
    marks = [
        report.say(
            "outline.factor",
            mark=say(report.language, f"answers.mark.{key}"),
            factor=getattr(report.settings, f"{key}_factor"),
        )
        for key in MARKS
        if (sections.number(key) > 0).any()
    ]
    if (np.nan_to_num(sections.number("priority"), nan=1) != 1).any():
        marks.append(report.say("outline.own_factor"))
    return report.say("outline.factors", marks=listed(marks, report.language)) if marks else ""


def _condition(report: PlanReport) -> Iterator[Block]:
    network, grades = report.network, report.present_grades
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
    yield report.note(
        "outline.grades", **{key: f"{getattr(report.settings, key):g}" for key in _THRESHOLDS}
    )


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
        "end_value" if cost.end_value_yen > 0 else "end_debt": -cost.end_value_yen,
        "loss": outcome.shortfall_loss_yen,
        "site_cost": outcome.site_cost_yen,
    }
    parts_yen = {key: yen for key, yen in parts_yen.items() if yen or key == "repair_cost"}
    yield PageTable(
        [
            report.column(
                "about_costs", [report.say(f"column.{key}") for key in parts_yen], most_width=44
            ),
            report.money("present_value", [*parts_yen.values()], totalled=True),
        ]
    )
