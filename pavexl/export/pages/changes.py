"""What became of the latest request, and which works moved and why."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence

from pavexl.export.document import Block, Page, PageTable, Text, filled
from pavexl.export.report import PlanReport
from pavexl.export.sites import site_columns
from pavexl.planning.steady.held import Change
from pavexl.planning.study import Line, LogEntry
from pavexl.problems import listed
from pavexl.words import say

# The most rows outside the appendix.
MOST_CHANGES = 40


def verdict_pages(report: PlanReport) -> Iterator[Page]:
    """The latest settled request as it was handed in, a row a site."""
    latest = latest_revision(report)
    if latest is None:
        return
    amounts = {
        "year": report.years.name(latest.year),
        "requested": report.amount(latest.requested_yen or 0),
        "notified": report.amount(latest.settled_on_yen or 0),
        "allocated": report.amount(latest.allocated_yen or 0),
    }
    blocks: list[Block] = [Text(report.say("verdicts.latest", **amounts))]
    if latest.cut_cost_yen:
        cost = report.say("verdicts.cost", cost=report.amount(latest.cut_cost_yen))
        blocks.append(Text(cost + real_money(report, [latest.year])))
    rows = [row for row in report.study.revisions if row.revised_year == latest.year]
    last = max(
        (r for r in rows if r.year < latest.year + report.settings.programme_years),
        key=lambda row: row.year,
        default=None,
    )
    if last and (last.below_before or last.below_after):
        years = report.years.period(range(latest.year, last.year + 1))
        counts = {"before": last.below_before, "after": last.below_after}
        blocks.append(Text(report.say("verdicts.below", years=years, **counts)))
    lines = [line for line in report.study.lines if line.year == latest.year]
    if any(line.requested_treatment for line in lines):
        blocks += [report.unit_line(), _verdict_table(report, lines)]
    if added_yen := sum(line.funded_yen for line in lines if not line.requested_treatment):
        blocks.append(Text(report.say("verdicts.added", amount=report.amount(added_yen))))
    yield report.page("verdicts", blocks, paper="A4")


def changes_pages(report: PlanReport) -> Iterator[Page]:
    """Against the plan that was held before, over the programme years."""
    years = report.programme_years
    changes = [c for c in report.outcome.changes if c.year_before in years or c.year_after in years]
    if not changes:
        return
    changes.sort(key=lambda each: min(filter(None, (each.year_before, each.year_after))))
    counts = Counter(_cause(report, each) for each in changes).most_common()
    causes = [report.say("changes.count", cause=cause, count=count) for cause, count in counts]
    lead = report.say(
        "changes.lead", years=report.years.period(years), causes=listed(causes, report.language)
    )
    shown = changes if report.has_appendix else changes[:MOST_CHANGES]
    blocks: list[Block] = [Text(lead), _change_table(report, shown)]
    if len(shown) < len(changes):
        blocks.append(report.note("unfunded.more", count=len(changes) - len(shown)))
    yield report.page("changes", blocks, paper="A4")


def latest_revision(report: PlanReport) -> LogEntry | None:
    """The latest year that was notified, and either asked for money or was given work."""
    settled = [entry for entry in report.study.log if entry.year in report.settled_years]
    notified = [entry for entry in settled if entry.settled_on_yen is not None]
    eventful = [entry for entry in notified if entry.requested_yen or entry.allocated_yen]
    return next(reversed(eventful or notified), None)


def real_money(report: PlanReport, revised_years: Collection[int]) -> str:
    """The part of what these revisions cost that the office pays. Old records do not have it."""
    parts_yen = [
        r.added_spending_yen for r in report.study.revisions if r.revised_year in revised_years
    ]
    if not parts_yen or None in parts_yen:
        return ""
    return report.say("verdicts.real_money", amount=report.amount(sum(filter(None, parts_yen))))


def _verdict_table(report: PlanReport, lines: Sequence[Line]) -> PageTable:
    requested = report.as_requested(lines)
    sites, by_site = [each.site for each in requested], [each.lines for each in requested]

    def verdict(own: Sequence[Line]) -> str:
        counts = Counter(report.common(f"verdict.{line.verdict}") for line in own)
        parts = [report.say("changes.count", cause=k, count=count) for k, count in counts.items()]
        return listed(parts if len(counts) > 1 else list(counts), report.language)

    def moved_to(own: Sequence[Line]) -> str:
        years = sorted({line.moved_to_year or 0 for line in own if line.verdict == "deferred"})
        return listed([str(each or report.say("none_planned")) for each in years], report.language)

    columns = [
        report.column("number", [site.number for site in sites], "centred"),
        *site_columns(report, sites, in_full=False),
        report.money("request", [site.price_yen for site in sites], totalled=True),
        report.money(
            "allocated", [sum(n.funded_yen for n in own) for own in by_site], totalled=True
        ),
        report.column("verdict", [*map(verdict, by_site)], most_width=20),
        report.column("moved_to", [*map(moved_to, by_site)], "centred", most_width=12),
    ]
    return PageTable(filled(columns))


def _cause(report: PlanReport, change: Change) -> str:
    return say(report.language, f"held.cause.{change.cause}")


def _change_table(report: PlanReport, changes: Sequence[Change]) -> PageTable:
    def work(year: int | None, treatment: str) -> str:
        return f"{year} {report.treatment_name(treatment)}" if year else report.say("none_planned")

    routes = [report.road_name(report.rows_of([each.section_id])) for each in changes]
    columns = [
        report.sections_column("id", [each.section_id for each in changes]),
        report.column("route", routes, most_width=22),
        report.column("work_before", [work(c.year_before, c.treatment_before) for c in changes]),
        report.column("work_after", [work(c.year_after, c.treatment_after) for c in changes]),
        report.column("why", [_cause(report, each) for each in changes], to_edge=True),
    ]
    return PageTable(filled(columns))
