"""Below level: emergencies, and all that money does not reach. Decisions: what each one costs."""

from collections.abc import Sequence

from pavexl.cells.grid import Cell
from pavexl.planning.answers.wording import decision_text
from pavexl.planning.outcome import Outcome
from pavexl.words import say
from pavexl.workbook.book import Book
from pavexl.workbook.conditions import index_name, smooth, smooth_index
from pavexl.workbook.content import Label, SheetContent, Table
from pavexl.workbook.sheets.parts import Names, Words
from pavexl.workbook.sheets.results import TOP, result_sheet
from pavexl.workbook.terms import Terms


def shortfalls_content(book: Book, terms: Terms) -> SheetContent:
    words, outcome = Words(terms.language, "shortfalls"), book.outcome
    index = index_name(smooth_index(terms), terms)
    columns = [
        words.column("id", "text", 12),
        words.column("name", "text", 22),
        words.column("unsafe_year", "year", 12, marked_if='{unsafe_year}<>""'),
        words.column("unsafe", "hundredths", 12, index=index),
        words.column("repaired", "year", 12),
        words.column("first_year", "year", 12),
        words.column("years", "count", 12),
        words.column("worst", "hundredths", 14, index=index),
        words.column("level", "hundredths", 14, index=index),
        words.column("treatment", "text", 24),
        words.column("needed", "yen", 18),
    ]
    rows = _shortfall_rows(outcome, terms, words) if outcome else []
    table = Table("shortfalls", TOP + 1, columns, rows, filtered=True)
    summary = Label(TOP, 0, _shortfall_line(outcome, words) if outcome else None, "heading")
    return result_sheet(book, words, [table], [summary], frozen=(TOP + 2, 1))


def decisions_content(book: Book, terms: Terms) -> SheetContent:
    words, names = Words(terms.language, "decisions"), Names(book.study)
    columns = [
        words.column("id", "text", 12),
        words.column("name", "text", 20),
        words.column("year", "year", 8),
        words.column("status", "text", 16),
        words.column("treatment", "text", 19),
        words.column("spending", "yen", 14),
        words.column("cost", "yen", 17),
        words.column("basis", "prose", 50),
        words.column("note", "prose", 30),
    ]
    rows = [
        (
            each.work.section_id,
            names.section(each.work.section_id),
            each.work.year,
            say(terms.language, f"common.status.{each.work.status}"),
            names.treatment(each.work.treatment),
            each.spending_yen or None,
            each.cost_yen,
            decision_text(each, terms.language),
            each.work.note or None,
        )
        for each in (book.outcome.decision_costs if book.outcome else ())
    ]
    table = Table("decisions", TOP, columns, rows, filtered=True)
    return result_sheet(book, words, [table], frozen=(TOP + 1, 1))


def _shortfall_line(outcome: Outcome, words: Words) -> str:
    text = words("none" if outcome.network.service_level_psi.any() else "no_level")
    if outcome.shortfalls:
        needed_yen = sum(each.needed_yen or 0 for each in outcome.shortfalls)
        text = words("summary", sections=len(outcome.shortfalls), needed=needed_yen)
    unsafe = {each.section_id for each in outcome.answers.emergencies}
    return words("unsafe", sections=len(unsafe), text=text) if unsafe else text


def _shortfall_rows(outcome: Outcome, terms: Terms, words: Words) -> list[Sequence[Cell]]:
    """A section that becomes unsafe twice has two rows, and its shortfall on the first."""
    names, shortfalls = Names(outcome.study), outcome.shortfalls
    worst = smooth([each.lowest_psi for each in shortfalls], terms)
    levels = smooth([each.service_level_psi for each in shortfalls], terms)
    below = {
        each.section_id: (
            *(each.first_year, each.years_below, worst_condition, level),
            names.treatment(each.treatment) or words("no_treatment"),
            each.needed_yen,
        )
        for each, worst_condition, level in zip(shortfalls, worst, levels, strict=True)
    }
    emergencies = outcome.answers.emergencies
    conditions = smooth([each.psi for each in emergencies], terms)
    unsafe = [
        (
            *(each.section_id, names.section(each.section_id), each.year, condition),
            each.repaired_year or words("never"),
            *below.pop(each.section_id, ()),
        )
        for each, condition in zip(emergencies, conditions, strict=True)
    ]
    return [*unsafe, *((key, names.section(key), *[None] * 3, *below[key]) for key in below)]
