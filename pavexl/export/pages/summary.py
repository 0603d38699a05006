"""The first page: the money, the roads, two charts, and what to know before quoting them."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from pavexl.export.document import Block, Graph, GraphRow, Kind, Look, Page, PageTable, Text, Value
from pavexl.export.pages.caveats import chief_caveats
from pavexl.export.pages.changes import latest_revision, real_money
from pavexl.export.pages.comparison import hardly_spends
from pavexl.export.pages.request import no_request
from pavexl.export.report import PlanReport
from pavexl.model.arrays import Flags


@dataclass(frozen=True)
class Fact:
    name: str
    value: Value
    unit: str
    remark: str = ""
    kind: Kind = "money"
    strong: bool = False


def summary_page(report: PlanReport, graphs: Sequence[Graph]) -> Page:
    """Money that is spent has a table of its own, apart from the costs that only weigh plans."""
    period, day = report.years.period(report.outcome.years), report.years.day(report.computed_at)
    blocks: list[Block] = [
        Text(report.say("summary.title"), "title"),
        *([Text(report.title, "heading")] if report.settings.title else []),
        Text(report.say("summary.period", period=period, day=day)),
        _table(report, "money", [*_spending(report), *_notified(report)]),
        _table(report, "roads", _roads(report)),
        GraphRow(graphs, rows=16),
        _table(report, "costs", [*_costs(report), *_cut_cost(report), *_comparison(report)]),
        report.heading("summary.caveats"),
        *(Text(report.say("bullet", text=each.text), each.style) for each in chief_caveats(report)),
    ]
    return Page("summary", report.say("summary.sheet"), blocks, "A4", one_page=True)


def _table(report: PlanReport, key: str, given: Iterable[Fact]) -> PageTable:
    facts = list(given)
    names = {row: Look(strong=True) for row, fact in enumerate(facts) if fact.strong}
    values = {row: Look(fact.kind, fact.strong) for row, fact in enumerate(facts)}
    return PageTable(
        [
            report.column(f"about_{key}", [f.name for f in facts], looks=names, most_width=34),
            report.column("value", [fact.value for fact in facts], "money", looks=values),
            report.column("unit", [fact.unit for fact in facts], most_width=12),
            report.column("explanation", [fact.remark for fact in facts], to_edge=True),
        ]
    )


def _money(report: PlanReport, name: str, yen: float, remark: str, *, strong: bool = False) -> Fact:
    return Fact(name, yen / report.unit_yen, report.unit, remark, strong=strong)


def _spending(report: PlanReport) -> Iterator[Fact]:
    outcome, say = report.outcome, report.say
    if report.request_year is None:
        yield Fact(say("summary.next_request"), say("none"), "", no_request(report), strong=True)
    else:
        sites = report.request_sites
        name = say("summary.request", year=report.years.name(report.request_year))
        remark = say(
            "summary.request_size", sites=len(sites), length_m=sum(s.length_m for s in sites)
        )
        yield _money(report, name, sum(site.price_yen for site in sites), remark, strong=True)

    settled = len(report.settled_years)
    coming_yen = outcome.request_yen[settled:]
    if coming_yen.any():
        year = report.years.name(report.open_years[coming_yen.argmax()])
        remark = say("summary.peak", amount=report.amount(coming_yen.max()), year=year)
        yield _money(report, say("summary.mean"), float(coming_yen.mean()), remark)
    remark = say("summary.undiscounted", years=len(outcome.years))
    if settled and report.open_years:
        settled_yen = outcome.request_yen[:settled].sum()
        remark += say("summary.of_which_settled", amount=report.amount(settled_yen))
    yield _money(report, say("summary.spending"), int(outcome.request_yen.sum()), remark)


def _notified(report: PlanReport) -> Iterator[Fact]:
    if latest := latest_revision(report):
        name = report.say("summary.notified", year=report.years.name(latest.year))
        remark = report.say(
            "summary.against_request", requested=report.amount(latest.requested_yen or 0)
        )
        yield _money(report, name, latest.settled_on_yen or 0, remark)


def _roads(report: PlanReport) -> Iterator[Fact]:
    """Each beside the same figure at the end of the programme, taken at the same time of year."""
    network, outcome, say = report.network, report.outcome, report.say
    remark = say("summary.network_size", sections=len(network), area_m2=network.area_m2.sum())
    yield Fact(say("summary.network"), float(network.length_m.sum()) / 1000, "km", remark, "tenths")
    years = report.present_year, max(report.programme_years, default=report.present_year)
    now, later = (year - report.settings.first_year for year in years)

    def trend(key: str, then: str) -> str:
        start = say(f"summary.{key}", year=report.years.short(years[0]))
        return start + say("summary.later", year=report.years.short(years[1]), value=then) * (
            later > now
        )

    def share_fact(key: str, when: str, flags: Flags) -> Fact:
        percents = 100 * (flags[[now, later]] @ report.area_shares)
        remark = trend(when, f"{percents[1]:.1f}%")
        return Fact(say(f"summary.{key}"), float(percents[0]), "%", remark, "tenths")

    yield share_fact("grade_3", "at_start", report.grades == 3)
    if report.has_levels:
        yield share_fact("below", "after_works", report.simulation.below_level)
    if outcome.backlog_yen.any():
        remark = trend("after_works", report.amount(outcome.backlog_yen[later]))
        yield _money(report, say("summary.backlog"), int(outcome.backlog_yen[now]), remark)
    if emergencies := outcome.answers.emergencies:
        first, by_then = (len({e.section_id for e in emergencies if e.year <= y}) for y in years)
        remark = trend("after_works", say("summary.sections_by_then", count=by_then))
        yield Fact(say("summary.unsafe"), first, say("summary.sections"), remark, "count")


def _costs(report: PlanReport) -> Iterator[Fact]:
    outcome, say = report.outcome, report.say
    rate = f"{100 * report.settings.discount_rate:g}"
    lines_yen = {
        "life_cycle_cost": outcome.life_cycle_cost.total_yen,
        "loss": outcome.shortfall_loss_yen,
        "site_cost": outcome.site_cost_yen,
    }
    for key, yen in lines_yen.items():
        if yen:
            yield _money(report, say(f"column.{key}"), yen, say(f"summary.about.{key}", rate=rate))
    if outcome.shortfall_loss_yen or outcome.site_cost_yen:
        remark = say("summary.about.total_cost")
        yield _money(report, say("column.total_cost"), outcome.total_cost_yen, remark, strong=True)


def _cut_cost(report: PlanReport) -> Iterator[Fact]:
    log = [entry for entry in report.study.log if entry.year in report.settled_years]
    if costs_yen := {entry.year: entry.cut_cost_yen for entry in log if entry.cut_cost_yen}:
        remark = report.say("summary.cut_cost_basis", revisions=len(costs_yen))
        remark += real_money(report, costs_yen)
        yield _money(report, report.say("summary.cut_cost"), sum(costs_yen.values()), remark)


def _comparison(report: PlanReport) -> Iterator[Fact]:
    comparison = report.book.comparison
    if comparison is None or hardly_spends(comparison, comparison.rules[0]):
        return
    plan = comparison.rules[0]
    rule = next(trial for trial in comparison.rules if trial.rule == "on_failure")
    basis = "summary.same_limits" if comparison.uses_own_limits else "summary.both_levelled"
    remark = report.say(basis, amount=report.amount(plan.mean_cap_yen))
    added_yen = rule.total_cost_yen - plan.total_cost_yen
    yield _money(report, report.say("summary.on_failure"), added_yen, remark)
