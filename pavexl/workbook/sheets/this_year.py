"""This year: what the latest amount funded and deferred, and then the next request."""

from collections.abc import Sequence

from pavexl.cells.grid import Cell
from pavexl.planning.outcome import Outcome
from pavexl.planning.study import Line
from pavexl.words import say
from pavexl.workbook.book import Book
from pavexl.workbook.conditions import graded, index_name
from pavexl.workbook.content import Label, SheetContent, Table
from pavexl.workbook.sheets.parts import Names, Words
from pavexl.workbook.sheets.results import TOP, result_sheet
from pavexl.workbook.terms import Terms

_VERDICT_ORDER = ("funded", "changed", "brought_forward", "deferred", "requested")


def content(book: Book, terms: Terms) -> SheetContent:
    words, outcome = Words(terms.language, "this_year"), book.outcome
    deferred = say(terms.language, "common.verdict.deferred")
    columns = [
        words.column("year", "year", 7),
        words.column("verdict", "text", 12, marked_if=f'{{verdict}}="{deferred}"'),
        words.column("id", "text", 10),
        words.column("name", "text", 16),
        words.column("job", "text", 9),
        words.column("condition", "tenths", 9, index=index_name(terms.index, terms)),
        words.column("requested_treatment", "text", 17),
        words.column("requested", "yen", 13),
        words.column("funded_treatment", "text", 17),
        words.column("funded", "yen", 13),
        words.column("deferral_cost", "yen", 14),
        words.column("breaks_level", "text", 14, marked_if='{breaks_level}<>""'),
        words.column("moved_to", "year", 11),
        words.column("reason", "text", 24),
    ]
    table = Table("lines", TOP + 2, columns, _rows(outcome, terms, words), filtered=True)
    labels = [
        Label(TOP, 0, _allocation_line(outcome, words) if outcome else None, "heading"),
        Label(TOP + 1, 0, _request_line(outcome, words) if outcome else None, "heading"),
    ]
    return result_sheet(book, words, [table], labels, frozen=(TOP + 3, 3))


def moved_to(line: Line, words: Words) -> Cell:
    if line.verdict != "deferred":
        return None
    return line.moved_to_year or say(words.language, "sheets.this_year.beyond_plan")


def _allocation_line(outcome: Outcome, words: Words) -> str:
    entry = outcome.study.log_entry(outcome.open_year - 1)
    if entry.settled_on_yen is None:
        return words("nothing_notified")
    return words(
        "allocation",
        year=entry.year,
        requested=entry.requested_yen or 0,
        notified=entry.settled_on_yen,
        allocated=entry.allocated_yen,
        left_over=entry.left_over_yen,
        deferred=sum(line.verdict == "deferred" for line in outcome.latest_lines),
    )


def _request_line(outcome: Outcome, words: Words) -> str:
    if outcome.request_year is None:
        return words("nothing_to_request")
    lines = outcome.request_lines
    total_yen = sum(line.requested_yen for line in lines)
    return words("request", year=outcome.request_year, sections=len(lines), requested=total_yen)


def _rows(outcome: Outcome | None, terms: Terms, words: Words) -> list[Sequence[Cell]]:
    if outcome is None:
        return []
    names, language = Names(outcome.study), terms.language
    lines = [*outcome.latest_lines, *outcome.request_lines]
    lines.sort(key=lambda line: _VERDICT_ORDER.index(line.verdict))
    conditions = graded([line.psi_before for line in lines], terms)
    return [
        (
            line.year,
            say(language, f"common.verdict.{line.verdict}"),
            line.section_id,
            names.section(line.section_id),
            line.job or None,
            condition,
            names.treatment(line.requested_treatment),
            line.requested_yen if line.requested_treatment else None,
            names.treatment(line.funded_treatment),
            line.funded_yen if line.funded_treatment else None,
            line.deferral_cost_yen,
            words("breaks_level") if line.deferral_breaks_level else None,
            moved_to(line, words),
            say(language, f"common.reason.{line.reason}"),
        )
        for line, condition in zip(lines, conditions, strict=True)
    ]
