"""The first page: the totals, two charts, and what a reader must know before quoting them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from pavexl.export.document import Block, Graph, GraphRow, Kind, Look, Page, PageTable, Text, Value
from pavexl.export.pages.caveats import chief_caveats
from pavexl.export.pages.changes import latest_revision
from pavexl.export.pages.comparison import hardly_spends
from pavexl.export.pages.history import years_that_broke_the_level
from pavexl.export.pages.request import no_request
from pavexl.export.report import PlanReport
from pavexl.model.costs import is_below


@dataclass(frozen=True)
class Fact:
    name: str
    value: Value
    unit: str
    remark: str = ""
    kind: Kind = "money"
    strong: bool = False


def money_fact(
    report: PlanReport, name: str, yen: float, remark: str, *, strong: bool = False
) -> Fact:
    return Fact(name, yen / report.unit_yen, report.unit, remark, strong=strong)


def facts_table(report: PlanReport, facts: list[Fact]) -> PageTable:
    names = {row: Look(strong=True) for row, fact in enumerate(facts) if fact.strong}
    values = {row: Look(fact.kind, fact.strong) for row, fact in enumerate(facts)}
    return PageTable(
        [
            report.column("item", [fact.name for fact in facts], looks=names, most_width=38),
            report.column("value", [fact.value for fact in facts], "money", looks=values),
            report.column("unit", [fact.unit for fact in facts], most_width=12),
            report.column("explanation", [fact.remark for fact in facts], to_edge=True),
        ]
    )


def summary_page(report: PlanReport, charts: Sequence[Graph]) -> Page:
    period, day = report.years.period(report.outcome.years), report.years.day(report.computed_at)
    facts = [*_spending(report), *_cuts(report), *_comparison(report), *_network(report)]
    blocks: list[Block] = [
        Text(report.say("summary.title"), "title"),
        *([Text(report.title, "heading")] if report.settings.title else []),
        Text(report.say("summary.period", period=period, day=day)),
        facts_table(report, facts),
        *(GraphRow([chart], rows=16) for chart in charts),
        report.heading("summary.caveats"),
        *(Text(report.say("bullet", text=each.text), each.style) for each in chief_caveats(report)),
    ]
    return Page("summary", report.say("summary.sheet"), blocks, "A4", one_page=True)


def _spending(report: PlanReport) -> Iterator[Fact]:
    outcome, say = report.outcome, report.say
    if outcome.request_year is None:
        yield Fact(say("summary.next_request"), say("none"), "", no_request(report), strong=True)
    else:
        lines = outcome.request_lines
        length_km = (
            report.network.length_m[report.sections_of([n.section_id for n in lines])].sum() / 1000
        )
        name = say("summary.request", year=report.years.name(outcome.request_year))
        remark = say("summary.request_size", sections=len(lines), length_km=length_km)
        yield money_fact(report, name, sum(n.requested_yen for n in lines), remark, strong=True)

    settled = len(report.settled_years)
    remark = say("summary.undiscounted", years=len(outcome.years))
    if settled and report.open_years:
        remark += say(
            "summary.of_which_settled", amount=report.amount(outcome.request_yen[:settled].sum())
        )
    yield money_fact(
        report, say("summary.spending"), int(outcome.request_yen.sum()), remark, strong=True
    )
    coming_yen = outcome.request_yen[settled:]
    if coming_yen.any():
        peak = {
            "amount": report.amount(coming_yen.max()),
            "year": report.years.name(report.open_years[coming_yen.argmax()]),
        }
        remark = say("summary.peak", **peak)
        yield money_fact(report, say("summary.mean"), float(coming_yen.mean()), remark)
    remark = say("summary.present_value", rate=f"{100 * report.settings.discount_rate:g}")
    yield money_fact(
        report, say("column.life_cycle_cost"), outcome.life_cycle_cost.total_yen, remark
    )


def _cuts(report: PlanReport) -> Iterator[Fact]:
    latest = latest_revision(report)
    if latest is None:
        return
    name = report.say("summary.notified", year=report.years.name(latest.year))
    asked, allocated = (
        report.amount(yen or 0) for yen in (latest.requested_yen, latest.allocated_yen)
    )
    remark = report.say("summary.against_request", requested=asked, allocated=allocated)
    yield money_fact(report, name, latest.settled_on_yen or 0, remark)
    log = [entry for entry in report.study.log if entry.year in report.settled_years]
    if costs_yen := [entry.cut_cost_yen for entry in log if entry.cut_cost_yen]:
        remark = report.say("summary.cut_cost_basis", revisions=len(costs_yen))
        margin_yen = report.outcome.gap * abs(report.outcome.life_cycle_cost.total_yen)
        if report.has_limits and margin_yen >= 1:
            remark += report.say("summary.cut_margin", amount=report.amount(margin_yen))
        if years_that_broke_the_level(report):
            remark += report.say("summary.cut_unsafe")
        yield money_fact(report, report.say("summary.cut_cost"), sum(costs_yen), remark)


def _comparison(report: PlanReport) -> Iterator[Fact]:
    comparison = report.book.comparison
    if comparison is None or hardly_spends(report, comparison, comparison.rules[0]):
        return
    plan = comparison.rules[0]
    rule = next(trial for trial in comparison.rules if trial.rule == "on_failure")
    added_yen = rule.life_cycle_cost.total_yen - plan.life_cycle_cost.total_yen
    basis = "summary.same_limits" if comparison.uses_own_limits else "summary.both_levelled"
    remark = report.say(basis, amount=report.amount(plan.mean_cap_yen))
    if user_yen := rule.life_cycle_cost.user_yen - plan.life_cycle_cost.user_yen:
        remark += report.say("summary.of_which_users", amount=report.amount(user_yen))
    if report.network.service_level_psi.any():
        remark += report.say(
            "summary.below_shares", rule=rule.share_below_level, plan=plan.share_below_level
        )
    yield money_fact(report, report.say("summary.on_failure"), added_yen, remark)


def _network(report: PlanReport) -> Iterator[Fact]:
    network, say = report.network, report.say
    remark = say("summary.network_size", sections=len(network), area_m2=network.area_m2.sum())
    yield Fact(say("summary.network"), float(network.length_m.sum()) / 1000, "km", remark, "tenths")
    if network.service_level_psi.any():
        now = int(is_below(report.present_psi, network.service_level_psi).sum())
        end = int(report.simulation.below_level[-1].sum())
        remark = say("summary.below_when", year=report.years.name(report.present_year), end=end)
        yield Fact(say("summary.below"), now, say("summary.sections"), remark, "count")
