"""What limits the figures: the proof, the shortfalls, the assumptions, and every notice."""

from collections.abc import Iterator

import numpy as np

from pavexl.export.document import Block, Page, PageTable, Text, filled
from pavexl.export.pages.request import price_basis
from pavexl.export.report import PlanReport
from pavexl.model.road_classes import usual_loss_yen_m2
from pavexl.model.settings import SPECS
from pavexl.planning.presets import new_study, setting_source
from pavexl.problems import Problem, group_problems, listed
from pavexl.version import __version__
from pavexl.words import LANGUAGES, say

# Notices that the pages say in their own words, or that only tell a clerk what to click next.
_SAID_ELSEWHERE = (
    *(f"planning.{name}" for name in ("below_level", "all_settled", "nothing_notified", "surplus")),
    *(f"answers.{name}" for name in ("emergencies", "reserve_affordable")),
)


def chief_caveats(report: PlanReport) -> Iterator[Text]:
    """Few enough for the first page."""
    outcome = report.outcome
    if report.book.account and (rows := report.book.account.set_aside):
        yield Text(report.say("caveats.set_aside", rows=len(rows)), "caution")
    if standards := _assumed_standards(report):
        names = listed(standards, report.language)
        yield Text(report.say("caveats.assumed_standards", names=names), "caution")
    if report.open_years and not report.has_limits:
        yield Text(report.say("caveats.unlimited"))
    if report.open_years:
        yield Text(outcome.proof.text(report.language))
    yield Text(report.say("caveats.scope"))
    if count := len(_notices(report)):
        yield Text(report.say("caveats.more", count=count), "caution")


def caveats_page(report: PlanReport) -> Page:
    """A cell is named but not quoted, as it may hold an internal note."""
    blocks: list[Block] = [
        Text(report.say("bullet", text=each)) for each in _about_the_plan(report)
    ]
    if groups := group_problems(_notices(report)):
        counts = [each.count if each.count > 1 else None for each in groups]
        causes = [each.first.cause(report.language) for each in groups]
        firsts = [each.first for each in groups]
        places = [
            str(p.place) if p.place.cell else f"{p.place} {p.shown_value()}".strip() for p in firsts
        ]
        columns = [
            report.column("place", places, most_width=18),
            report.column("count", counts, "count"),
            report.column("notice", causes, to_edge=True),
        ]
        blocks += [report.heading("caveats.notices"), PageTable(filled(columns))]
    return report.page("caveats", blocks, paper="A4")


def _about_the_plan(report: PlanReport) -> Iterator[str]:
    if shortfalls := report.outcome.shortfalls:
        year = report.years.name(shortfalls[0].first_year)
        yield report.say("caveats.below_level", sections=len(shortfalls), year=year)
    if sections := int((~report.simulation.scenario.planned).sum()):
        yield report.say("caveats.not_planned", sections=sections)
    if values := report.network.assumed_count:
        sections = int(np.any([*report.network.assumed.values()], axis=0).sum())
        yield report.say("caveats.assumed_values", values=values, sections=sections)
    yield price_basis(report)
    yield report.say("caveats.forecast")
    yield report.say("caveats.rounding")
    if not report.has_appendix:
        yield report.say("caveats.no_appendix")
    yield report.say("settings.made", version=__version__, time=report.computed_at)


def _assumed_standards(report: PlanReport) -> list[str]:
    """What still stands as pavexl guessed it. A row that the office has reworded is its own."""
    study, network = report.study, report.network
    guessed = new_study("office", report.language)
    prices = {(each.key, each.price_yen_m2) for each in guessed.treatments}
    levels = {(each.key, each.service_level_psi) for each in guessed.road_classes}
    curves = {(each.key, each.curve) for each in guessed.road_classes if each.curve}
    assumed = {say(each, "presets.note.assumed") for each in LANGUAGES}
    treatments = [each for each in study.treatments if each.available and each.note in assumed]
    classes = [study.road_classes[number] for number in set(network.road_class.tolist())]
    found = {
        "prices": any((each.key, each.price_yen_m2) in prices for each in treatments),
        "levels": any((c.key, c.service_level_psi) in levels for c in classes if c.note in assumed),
        "losses": report.outcome.shortfall_loss_yen > 0
        and study.settings.shortfall_charge is None
        and any(
            c.loss_yen_m2 in (None, usual_loss_yen_m2(c)) for c in classes if c.service_level_psi
        ),
        "funding": any(p.is_assumed for each in report.request_fundings for p in each.programmes),
        "curves": any((c.key, c.curve) in curves for c in classes if c.deterioration == "curve"),
        "settings": study.settings.preset == "office"
        and any(setting_source(study.settings, key) == "assumed" for key in SPECS),
    }
    return [report.say(f"caveats.assumed.{key}") for key, is_so in found.items() if is_so]


def _notices(report: PlanReport) -> list[Problem]:
    comparison = report.book.comparison
    unknown = [
        Problem(
            "export.unknown_grouping", report.study.setting_place("group_by"), None, {"name": name}
        )
        for name in report.unknown_groupings
    ]
    every = [
        *report.outcome.notices,
        *(comparison.notices if comparison else ()),
        *report.book.warnings,
        *unknown,
    ]
    return [each for each in every if each.key not in _SAID_ELSEWHERE]
