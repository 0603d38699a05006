"""Revisions: what each one moved and cost, with the paper's Figures 2 to 4."""

from collections.abc import Sequence

from pavexl.cells.grid import Cell
from pavexl.model.settings import MAX_YEARS
from pavexl.planning.figures import Figures, figures_of
from pavexl.planning.outcome import Outcome
from pavexl.words import say
from pavexl.workbook.book import Book
from pavexl.workbook.content import ChartBand, Kind, Label, SheetContent, Table
from pavexl.workbook.sheets.parts import CHART_ROWS, MILLIONS, Names, Words
from pavexl.workbook.sheets.results import TOP, result_sheet
from pavexl.workbook.terms import Terms
from pavexl.xlsx.charts import Chart
from pavexl.xlsx.colours import BLUE, GREY, ORANGE

_COSTS: dict[str, Kind] = {
    "number": "count",
    "revised_year": "year",
    "requested": "yen",
    "notified": "yen",
    "allocated": "yen",
    "cut_cost": "yen",
    "spending": "yen",
    "below_before": "count",
    "below_after": "count",
    "final": "hundredths",
}
_YEARS: dict[str, Kind] = {
    "year": "year",
    "before": "yen",
    "after": "yen",
    "change": "yen",
    "first": "hundredths",
    "all": "hundredths",
}
_MOVES: dict[str, Kind] = {
    "id": "text",
    "name": "text",
    "year_before": "year",
    "year_after": "year",
    "treatment_before": "text",
    "treatment_after": "text",
    "why": "text",
}
_WIDTH = 19
_COSTS_TOP = TOP + 2 * CHART_ROWS + 3
_YEARS_TOP = _COSTS_TOP + MAX_YEARS + 4
_MOVES_TOP = _YEARS_TOP + MAX_YEARS + 3


def content(book: Book, terms: Terms) -> SheetContent:
    words, outcome = Words(terms.language, "revisions"), book.outcome
    cost_rows: list[Sequence[Cell]] = []
    year_rows: list[Sequence[Cell]] = []
    summary = words("none") if outcome else None
    if outcome and (figures := figures_of(outcome)).revised_years:
        cost_rows, year_rows = _costs(outcome, figures), _years(outcome, figures)
        summary = words("summary", count=len(cost_rows) - 1, cost=total_cut_cost_yen(outcome))
    move_rows = _moves(outcome, words) if outcome else []
    if move_rows:
        summary = f"{summary} {words('moved', count=len(move_rows))}"

    costs = Table(
        "costs",
        _COSTS_TOP,
        words.alike(_COSTS, _WIDTH, years=terms.settings.programme_years),
        cost_rows,
        0,
        MAX_YEARS + 1,
    )
    years = Table("years", _YEARS_TOP, words.alike(_YEARS, _WIDTH), year_rows, 0, MAX_YEARS)
    moves = Table("moves", _MOVES_TOP, words.alike(_MOVES, _WIDTH), move_rows)
    tables, charts = [costs, years, moves], _charts(costs, years, words)
    labels = [Label(TOP, 0, summary, "heading"), *words.captions(tables)]
    bands = [
        ChartBand(TOP + 1, CHART_ROWS, charts[:2], empty=not cost_rows),
        ChartBand(TOP + 1 + CHART_ROWS, CHART_ROWS, charts[2:], empty=not cost_rows),
    ]
    return result_sheet(book, words, tables, labels, bands=bands, paper="A4")


def has_news(outcome: Outcome) -> bool:
    return bool(outcome.changes) or any(entry.cut_cost_yen for entry in outcome.study.log)


def total_cut_cost_yen(outcome: Outcome) -> float:
    return sum(each.cut_cost_yen or 0.0 for each in outcome.study.log if each.year in outcome.years)


def _charts(costs: Table, years: Table, words: Words) -> tuple[Chart, ...]:
    year, per_m2 = words("column.year"), words("chart.per_m2")
    requests = (
        words.series(years, "year", "before", "column", GREY),
        words.series(years, "year", "after", "column", BLUE),
    )
    first = words.series(years, "year", "first", "line", ORANGE)
    every = words.series(years, "year", "all", "line", ORANGE)
    final = words.series(costs, "number", "final", "line_and_points", ORANGE)
    millions = say(words.language, "sheets.request.chart.millions")
    return (
        Chart(
            words("chart.request"), year, millions, requests, y_format=MILLIONS, y_range=(0, None)
        ),
        Chart(words("chart.figure2"), year, per_m2, (first,)),
        Chart(words("chart.figure3"), year, per_m2, (every,)),
        Chart(words("chart.figure4"), words("column.number"), per_m2, (final,)),
    )


def _costs(outcome: Outcome, figures: Figures) -> list[Sequence[Cell]]:
    rows: list[Sequence[Cell]] = [(0, *[None] * (len(_COSTS) - 2), 0.0)]
    for number, year in enumerate(figures.revised_years, 1):
        entry, final = outcome.study.log_entry(year), float(figures.final_yen_m2[number])
        amounts_yen = entry.requested_yen, entry.settled_on_yen, entry.allocated_yen
        own = [row for row in outcome.study.revisions if row.revised_year == year]
        paid_yen = [row.added_spending_yen for row in own if row.added_spending_yen is not None]
        costs_yen = entry.cut_cost_yen, sum(paid_yen) if paid_yen else None
        # Over the programme years from the revised one, which are the same on either side.
        last = own[: outcome.study.settings.programme_years][-1]
        rows.append(
            (number, year, *amounts_yen, *costs_yen, last.below_before, last.below_after, final)
        )
    return rows


def _years(outcome: Outcome, figures: Figures) -> list[Sequence[Cell]]:
    """The request on either side of the latest revision that changed it."""
    latest_year = figures.revised_years[-1]
    latest = {row.year: row for row in outcome.study.revisions if row.revised_year == latest_year}
    first, every = figures.cumulative_yen_m2[[0, -1]].tolist()
    rows: list[Sequence[Cell]] = []
    for number, year in enumerate(outcome.years):
        request_yen: Sequence[Cell] = (None, None, None)
        if row := latest.get(year):
            before_yen, after_yen = row.request_before_yen, row.request_after_yen
            request_yen = before_yen, after_yen, after_yen - before_yen
        rows.append((year, *request_yen, first[number], every[number]))
    return rows


def _moves(outcome: Outcome, words: Words) -> list[Sequence[Cell]]:
    names, never = Names(outcome.study), words("no_work")
    return [
        (
            change.section_id,
            names.section(change.section_id),
            change.year_before or never,
            change.year_after or never,
            names.treatment(change.treatment_before),
            names.treatment(change.treatment_after),
            say(words.language, f"held.cause.{change.cause}"),
        )
        for change in outcome.changes
    ]
