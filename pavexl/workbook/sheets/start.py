"""Start: the steps, the buttons, the headline figures, and whatever needs attention."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from pavexl.cells.grid import Cell
from pavexl.planning.outcome import Outcome
from pavexl.problems import Problem, group_problems
from pavexl.version import __version__
from pavexl.workbook.book import FORMAT_VERSION, Book
from pavexl.workbook.content import (
    ChartBand,
    Column,
    Formula,
    Kind,
    Label,
    SheetContent,
    Table,
)
from pavexl.workbook.sheets import request
from pavexl.workbook.sheets.consequences import needed_yen
from pavexl.workbook.sheets.meta import changed_sheets, has_changed
from pavexl.workbook.sheets.parts import Words, fixed_cell
from pavexl.workbook.sheets.revisions import total_cut_cost_yen
from pavexl.workbook.sheets.snapshot import stamp, stamp_cell
from pavexl.workbook.terms import Terms

KEY = "start"
_HEADLINES: dict[str, Kind] = {
    "request_year": "any",
    "request": "yen",
    "spending": "yen",
    "cut_cost": "yen",
    "cost": "yen",
    "repair": "yen",
    "maintenance": "yen",
    "user": "yen",
    "end_value": "yen",
    "lower_bound": "yen",
    "sections": "count",
    "length": "tenths",
    "assumed": "count",
    "below_level": "count",
    "needed": "yen",
}
_STATUS_ROW, _NOTE_ROW, _STEPS_ROW, _BUTTON_ROW = 2, 3, 4, 8
_RESULTS_ROW = 10
_PROOF_ROW = _RESULTS_ROW + len(_HEADLINES) + 2
_PROBLEMS_TOP = _PROOF_ROW + 4
_MOST_PROBLEMS = 1000


def content(book: Book, terms: Terms) -> SheetContent:
    words, outcome, said = Words(book.study.language, KEY), book.outcome, messages(book)
    years = book.study.settings.fiscal_years
    about = words("about", first=years[0], last=years[-1], release=__version__, n=FORMAT_VERSION)
    dated = words("results", time=stamp(book.computed_at)) if outcome else None
    labels = [
        Label(0, 0, book.study.settings.title or words("title"), "title"),
        Label(1, 0, about, "note"),
        Label(_STATUS_ROW, 0, _status(book, words), "status"),
        *said.labels,
        *(Label(_STEPS_ROW + number, 0, words(f"step{number + 1}")) for number in range(3)),
        Label(_STEPS_ROW + 3, 0, words("colours"), "note"),
        Label(_RESULTS_ROW, 0, dated, "heading"),
        Label(_PROOF_ROW, 1, outcome.proof.text(words.language) if outcome else None),
        Label(_PROOF_ROW + 1, 1, words("present_value") if outcome else None, "note"),
        Label(_PROBLEMS_TOP - 1, 0, words("problems"), "heading"),
    ]
    figures = _headlines(outcome) if outcome else {}
    headlines = Table(
        "headlines",
        _RESULTS_ROW + 1,
        [words.column("item", "text", 36), words.column("figure", "any", 20)],
        [(words(f"headline.{key}"), figures[key]) for key in _HEADLINES if outcome],
        left=1,
        reserved_rows=len(_HEADLINES),
        exceptions={(n, 1): Column("figure", "", k) for n, k in enumerate(_HEADLINES.values())},
    )
    chart = request.request_chart(
        request.content(book, terms).tables[0], Words(words.language, "request")
    )
    band = ChartBand(headlines.top, len(_HEADLINES) + 1, (chart,), not outcome, left=3)
    return replace(
        said,
        labels=labels,
        tables=[headlines, *said.tables],
        bands=[band],
        frozen=(_STATUS_ROW + 1, 0),
        button_anchor=(_BUTTON_ROW, 0),
        paper="A4",
        still_current=not outcome,
    )


def messages(book: Book) -> SheetContent:
    """Only the line on the last click and the list of problems, for a run that made no plan."""
    words = Words(book.study.language, KEY)
    columns = [
        words.column("severity", "text", 9, marked_if=f'{{severity}}="{words("severity.error")}"'),
        words.column("place", "prose", 36),
        words.column("value", "prose", 20),
        words.column("cause", "prose", 48),
        words.column("remedy", "prose", 44),
    ]
    notices = book.outcome.notices if book.outcome else ()
    rows = [
        *_problem_rows(book.problems, "error", words),
        *_problem_rows(list(dict.fromkeys((*book.warnings, *notices))), "warning", words),
    ]
    table = Table("problems", _PROBLEMS_TOP, columns, rows or [(None, words("no_problems"))])
    note = Label(_NOTE_ROW, 0, book.note.text(words.language) if book.note else None, "heading")
    return SheetContent(KEY, words.sheet, "pavexl", [note], [table])


def _status(book: Book, words: Words) -> Formula:
    language = words.language
    severities = f"{fixed_cell(_PROBLEMS_TOP, 0)}:{fixed_cell(_PROBLEMS_TOP + _MOST_PROBLEMS, 0)}"
    errors, none, changed, current = (
        words(f"status.{name}") for name in ("errors", "none", "changed", "current")
    )
    text = (
        f'=IF(COUNTIF({severities},"{words("severity.error")}")>0,"{errors}",'
        f'IF({stamp_cell(language)}="","{none}",'
        f'IF({has_changed(language)},"{changed}"&{changed_sheets(language)},"{current}")))'
    )
    return Formula(text, errors if book.problems else current if book.outcome else none)


def _headlines(outcome: Outcome) -> dict[str, Cell]:
    cost, network = outcome.life_cycle_cost, outcome.network
    has_level = network.service_level_psi.any()
    return {
        "request_year": outcome.request_year or "—",
        "request": sum(line.requested_yen for line in outcome.request_lines),
        "spending": int(outcome.request_yen.sum()),
        "cut_cost": total_cut_cost_yen(outcome),
        "cost": cost.total_yen,
        "repair": cost.repair_yen,
        "maintenance": cost.maintenance_yen,
        "user": cost.user_yen,
        "end_value": 0.0 - cost.end_value_yen,
        "lower_bound": outcome.lower_bound_yen,
        "sections": len(network),
        "length": float(network.length_m.sum()) / 1000,
        "assumed": network.assumed_count,
        "below_level": len(outcome.shortfalls) if has_level else "—",
        "needed": needed_yen(outcome) if has_level else "—",
    }


def _problem_rows(
    problems: Sequence[Problem], severity: str, words: Words
) -> Iterator[Sequence[Cell]]:
    language = words.language
    for group in group_problems(problems):
        first, place = group.first, str(group.first.place)
        if group.count > 1:
            place = f"{first.place.sheet}!{group.cells(language)}"
        texts = place, first.shown_value(), first.cause(language), first.remedy(language)
        yield words(f"severity.{severity}"), *(text or None for text in texts)
