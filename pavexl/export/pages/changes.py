"""What the latest revision changed, and the works that earlier ones moved."""

from collections import Counter
from collections.abc import Iterator, Sequence

from pavexl.export.document import Block, Look, Page, PageTable, Text, filled
from pavexl.export.report import PlanReport
from pavexl.planning.study import Line, LogEntry


def changes_pages(report: PlanReport) -> Iterator[Page]:
    latest = latest_revision(report)
    if latest is None:
        return
    lines = [line for line in report.study.lines if line.year in report.settled_years]
    verdicts = Counter(line.verdict for line in lines if line.year == latest.year)
    amounts = {
        "year": report.years.name(latest.year),
        "requested": report.amount(latest.requested_yen or 0),
        "notified": report.amount(latest.settled_on_yen or 0),
        "allocated": report.amount(latest.allocated_yen or 0),
    }
    blocks: list[Block] = [Text(report.say("changes.latest", **amounts))]
    if set(verdicts) <= {"funded"}:
        blocks.append(Text(report.say("changes.nothing")))
    else:
        counts = {
            key: verdicts[key] for key in ("funded", "deferred", "changed", "brought_forward")
        }
        cost = report.amount(latest.cut_cost_yen or 0)
        blocks.append(Text(report.say("changes.counts", cost=cost, **counts)))
    moved = sorted(
        (line for line in lines if line.verdict != "funded"), key=lambda line: -line.year
    )
    if moved:
        blocks += [report.heading("changes.list"), report.unit_line(), _table(report, moved)]
        blocks.append(report.note("changes.deferral"))
    if moved and report.has_limits:
        blocks.append(report.note("log.levelled"))
    yield report.page("changes", blocks)


def latest_revision(report: PlanReport) -> LogEntry | None:
    """The latest year that was notified, and either asked for money or was given work."""
    notified = [
        e
        for e in report.study.log
        if e.year in report.settled_years and e.settled_on_yen is not None
    ]
    eventful = [entry for entry in notified if entry.requested_yen or entry.allocated_yen]
    return next(reversed(eventful or notified), None)


def _table(report: PlanReport, lines: Sequence[Line]) -> PageTable:
    names = dict(zip(report.study.sections.ids, report.study.sections.text("name"), strict=True))
    routes = [names.get(line.section_id, report.say("retired")) for line in lines]
    unsafe = {
        row: Look(caution=True)
        for row, line in enumerate(lines)
        if line.verdict == "deferred" and line.deferral_breaks_level
    }

    def moved_to(line: Line) -> str | int | None:
        if line.verdict != "deferred":
            return None
        return line.moved_to_year or report.say("changes.beyond_plan")

    def remark(line: Line) -> str:
        if line.verdict != "deferred":
            return ""
        if line.deferral_breaks_level:
            return report.say("changes.unsafe")
        return report.say("changes.levelled") if line.reason == "levelling" else ""

    costs_yen = [line.deferral_cost_yen if line.verdict == "deferred" else None for line in lines]
    columns = [
        *report.year_columns([line.year for line in lines]),
        report.sections_column("id", [line.section_id for line in lines]),
        report.sections_column("name", routes),
        report.column("verdict", [report.common(f"verdict.{line.verdict}") for line in lines]),
        report.column(
            "requested_treatment", [report.treatment_name(n.requested_treatment) for n in lines]
        ),
        report.money("request", [line.requested_yen for line in lines], totalled=True),
        report.column(
            "funded_treatment", [report.treatment_name(n.funded_treatment) for n in lines]
        ),
        report.money("allocated", [line.funded_yen for line in lines], totalled=True),
        *report.year_columns([moved_to(line) for line in lines], "moved_to"),
        report.money("deferral_cost", costs_yen, looks=unsafe),
        report.column("remark", [*map(remark, lines)]),
    ]
    return PageTable(filled(columns))
