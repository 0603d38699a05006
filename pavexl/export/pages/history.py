"""What was asked, what was granted, and what the cuts cost: the paper's Table 4 and Figures 2-4."""

from collections.abc import Iterator
from dataclasses import replace

from pavexl.export.document import (
    Block,
    Graph,
    GraphRow,
    GraphSeries,
    Look,
    Page,
    PageColumn,
    PageTable,
    Text,
    filled,
)
from pavexl.export.report import PlanReport, values_of
from pavexl.planning.figures import figures_of
from pavexl.planning.history import Balance, balances_of
from pavexl.planning.study import LogEntry
from pavexl.xlsx.colours import BLUE, GREY, ORANGE

_MOST_VECTORS_ON_A_PAGE = 12
_CHANGED = Look(strong=True, fill="#FFF2CC")


def log_page(report: PlanReport) -> Page:
    """A year's amount is what is committed, carried and free."""
    entries = [e for e in report.study.log if e.year in report.settled_years and e.settled]
    by_year = balances_of(report.study)
    balances = [by_year[entry.year] for entry in entries]

    def remark(entry: LogEntry, balance: Balance) -> str:
        if balance.free_yen < 0:
            return report.say("log.overspent", amount=report.amount(-balance.free_yen))
        return report.say("log.in_full") if entry.settled_on_yen is None else ""

    overspent = {row: Look(caution=True) for row, each in enumerate(balances) if each.free_yen < 0}
    parts = [
        report.money("committed", [each.committed_yen for each in balances], totalled=True),
        report.money("carried", [each.carried_yen for each in balances], totalled=True),
        report.money("free", [each.free_yen for each in balances], totalled=True, looks=overspent),
    ]
    columns = [
        *report.year_columns([entry.year for entry in entries]),
        report.money("request", [entry.requested_yen for entry in entries], totalled=True),
        report.money("notified", [b.amount_yen for b in balances], totalled=True, parts=parts),
        *parts,
        report.money("cut_cost", [entry.cut_cost_yen for entry in entries], totalled=True),
        report.column("revised_on", [str(e.revised_on or "") for e in entries], "centred"),
        report.column("remark", [*map(remark, entries, balances)], looks=overspent),
    ]
    notes = [report.note(f"log.{name}") for name in ("balance", "asked_again", "cut_cost")]
    blocks: list[Block] = [report.unit_line(whole_yen=False), PageTable(filled(columns)), *notes]
    return report.page("log", blocks, paper="A4")


def cut_cost_pages(report: PlanReport) -> Iterator[Page]:
    figures = figures_of(report.outcome)
    if not figures.revised_years:
        return
    years = report.year_columns(report.outcome.years)
    first = report.column("first_cut", values_of(figures.cumulative_yen_m2[0]), "tenths")
    every = report.column("every_cut", values_of(figures.cumulative_yen_m2[-1]), "tenths")
    count = report.column("revisions", range(len(figures.final_yen_m2)), "centred")
    final = report.column("added_cost", values_of(figures.final_yen_m2), "tenths")
    names = [report.say("cut_cost.no_cut"), *map(report.years.name, figures.revised_years)]
    series = [GraphSeries(first, GREY, "dashes"), GraphSeries(every, BLUE, "line")]
    # After one revision the two lines are the same.
    shown = slice(1 if len(figures.revised_years) == 1 else 0, None)
    unit = report.say("cut_cost.unit")
    by_year = Graph(report.say("cut_cost.by_year"), years[0], series[shown], unit, report.year_axis)
    by_count = Graph(
        report.say("cut_cost.by_count"), count, [GraphSeries(final, ORANGE)], unit, count.header
    )
    blocks: list[Block] = [
        Text(report.say("cut_cost.lead")),
        GraphRow([by_year], rows=14),
        GraphRow([by_count], rows=11),
        PageTable([count, report.column("revised_year", names, "centred"), final]),
        report.heading("cut_cost.table"),
        PageTable([*years, *[first, every][shown]]),
    ]
    yield report.page("cut_cost", blocks, paper="A4")


def vector_pages(report: PlanReport) -> Iterator[Page]:
    """The request vector before the first revision, and after each that changed it."""
    rows = [row for row in report.study.revisions if row.revised_year in report.settled_years]
    changed = sorted({r.revised_year for r in rows if r.request_before_yen != r.request_after_yen})
    if not changed:
        return
    by_revision = {year: [row for row in rows if row.revised_year == year] for year in changed}
    years = report.outcome.years

    def vector(revised_year: int, field: str) -> PageColumn:
        """Years settled before the revision stand at what was allocated to them."""
        by_year = {e.year: e.allocated_yen for e in report.study.log if e.year < revised_year}
        by_year |= {row.year: getattr(row, field) for row in by_revision[revised_year]}
        amounts = report.in_unit([by_year.get(year) for year in years])
        header = report.say(f"vectors.{field}", year=report.years.header(revised_year))
        return PageColumn(header, amounts, "money", totalled=True)

    vectors = [vector(changed[0], "request_before_yen")]
    for year in changed:
        moved = [r.year for r in by_revision[year] if r.request_before_yen != r.request_after_yen]
        looks = {each - years.start: _CHANGED for each in moved if each in years}
        vectors.append(replace(vector(year, "request_after_yen"), looks=looks))
    when = report.year_columns(years)
    series = [
        GraphSeries(vectors[0], GREY, name=report.say("vectors.first")),
        GraphSeries(vectors[-1], BLUE, name=report.say("vectors.latest")),
    ]
    chart = Graph(report.say("vectors.chart"), when[0], series, report.unit, report.year_axis)
    table = PageTable([*when, *vectors], key_columns=len(when))
    blocks: list[Block] = [
        GraphRow([chart]),
        report.unit_line(),
        table,
        report.note("vectors.basis"),
    ]
    yield report.page(
        "vectors",
        blocks,
        paper="A4",
        one_page=report.fits_years_on_a_page and len(vectors) <= _MOST_VECTORS_ON_A_PAGE,
    )
