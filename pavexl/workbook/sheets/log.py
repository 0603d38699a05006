"""Budget log: a row for each fiscal year, where the office types what it was notified."""

from typing import Any, get_args

from pavexl.cells.values import states_unit
from pavexl.planning.history import Balance, balances_of
from pavexl.planning.study import Instruction, LogEntry
from pavexl.problems import Problem
from pavexl.words import Language
from pavexl.workbook.book import Book
from pavexl.workbook.codecs import AMOUNTS, DATE, TEXT, YEAR, YEN, YEN_DIFFERENCE, choice
from pavexl.workbook.content import SheetContent
from pavexl.workbook.forms import Field, Form, Reading
from pavexl.workbook.sheets.parts import Words, input_sheet
from pavexl.workbook.terms import Terms

_INSTRUCTION = choice("sheets.log.instruction", get_args(Instruction))
FORM = Form(
    "log",
    (
        Field("year", YEAR, 8, "pavexl", required=True),
        Field("stage", TEXT, 16, shown_only=True),
        Field("requested_yen", YEN, 16, "pavexl"),
        Field("cap_yen", YEN, 16, repeats=True),
        Field("notified_yen", YEN, 16, marked_if='AND({notified_yen}<>"",{allocated_yen}="")'),
        Field("instruction", _INSTRUCTION, 16, "both", optional=True),
        Field("committed_yen", YEN, 16, shown_only=True),
        Field("carried_yen", YEN, 14, shown_only=True),
        Field("free_yen", YEN_DIFFERENCE, 14, shown_only=True, marked_if="N({free_yen})<0"),
        Field("cut_cost_yen", YEN_DIFFERENCE, 17, "pavexl"),
        Field("allocated_yen", YEN, 16, "pavexl", rarely_used=True),
        Field("handed_in_on", DATE, 12, "pavexl", rarely_used=True, optional=True),
        Field("revised_on", DATE, 12, "pavexl", rarely_used=True),
        Field("settled_on_yen", YEN, 16, "pavexl", rarely_used=True),
        Field("earlier_amounts_yen", AMOUNTS, 24, "pavexl", rarely_used=True),
    ),
    identity=("year",),
    prefilled=("year", "requested_yen"),
)


def read(reading: Reading) -> tuple[LogEntry, ...]:
    entries: dict[int, LogEntry] = {}
    for row in FORM.read(reading):
        values = row.values
        if not values.keys() & {"allocated_yen", "earlier_amounts_yen", "handed_in_on"}:
            # Until it is handed in or settled, a request is only a view of the last plan.
            values = {key: value for key, value in values.items() if key != "requested_yen"}
        typed = reading.grids[FORM.key].cell(
            row.origin.row or 0, row.origin.columns["notified_yen"]
        )
        entry = LogEntry(**values, confirmed=states_unit(typed), origin=row.origin)
        if entry.year in entries:
            other = {"other": entries[entry.year].origin.place("year").cell}
            place = row.origin.place("year")
            reading.problems.append(Problem("workbook.repeated_row", place, entry.year, other))
        elif entry.settled and entry.revised_on is None:
            place = row.origin.place("allocated_yen")
            reading.problems.append(
                Problem("workbook.allocation_typed", place, entry.allocated_yen)
            )
        else:
            entries[entry.year] = entry
    return tuple(entries[year] for year in sorted(entries) if entries[year] != LogEntry(year))


def content(book: Book, terms: Terms) -> SheetContent:
    entries = {year: LogEntry(year) for year in terms.settings.fiscal_years}
    entries |= {entry.year: entry for entry in book.study.log}
    balances = balances_of(book.study)
    records = [_record(book, entries[year], balances.get(year)) for year in sorted(entries)]
    found = book.found.get(FORM.key)
    table = FORM.table(records, terms, found)
    anchor = (table.top - 1, 1) if table.top else (0, len(table.columns))
    return input_sheet(
        table,
        terms.language,
        found,
        author="both",
        frozen_key="year",
        paper="A4",
        button_anchor=anchor,
    )


def stage_of(book: Book, entry: LogEntry, language: Language) -> str | None:
    """How far a year has come, in a word."""
    if entry.settled:
        stage = "granted" if entry.settled_on_yen is None else "settled"
    elif entry.notified_yen is not None:
        stage = "waiting"
    elif entry.handed_in_on:
        stage = "handed_in"
    elif book.outcome and entry.year == book.outcome.request_year:
        stage = "next"
    else:
        return None
    return Words(language, FORM.key)(f"stage.{stage}")


def _record(book: Book, entry: LogEntry, balance: Balance | None) -> dict[str, Any]:
    record = vars(entry) | {"stage": stage_of(book, entry, book.study.language)}
    if balance:
        record |= {
            "committed_yen": balance.committed_yen,
            "carried_yen": balance.carried_yen,
            "free_yen": balance.free_yen,
        }
    outcome = book.outcome
    if outcome and entry.year in outcome.years and entry.requested_yen is None:
        record["requested_yen"] = int(outcome.request_yen[entry.year - outcome.years.start])
    return record
