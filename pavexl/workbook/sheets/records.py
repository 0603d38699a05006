"""The two records that revisions leave: each year's lines, and what each did to the plan."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, get_args

from pavexl.planning.study import Line, Reason, RevisionRow, Verdict
from pavexl.workbook.book import Book
from pavexl.workbook.codecs import (
    FLAG,
    ID,
    TEXT,
    YEAR,
    YEN,
    YEN_DIFFERENCE,
    Codec,
    choice,
    integer,
    number,
)
from pavexl.workbook.content import SheetContent
from pavexl.workbook.forms import Field, Form, Reading
from pavexl.workbook.sheets.parts import input_sheet
from pavexl.workbook.terms import Terms


def _field(key: str, codec: Codec, width: float, *, required: bool = True) -> Field:
    return Field(key, codec, width, "pavexl", required)


def _newer(key: str, codec: Codec, width: float) -> Field:
    """A column that format 1 lacks."""
    return Field(key, codec, width, "pavexl", optional=True)


COUNT = integer(0, 10**7)
LINES = Form(
    "lines",
    (
        _field("year", YEAR, 8),
        _field("section_id", ID, 12),
        _field("job", TEXT, 10, required=False),
        _field("verdict", choice("common.verdict", get_args(Verdict)), 17),
        _field("reason", choice("common.reason", get_args(Reason)), 25),
        _field("requested_treatment", TEXT, 15, required=False),
        _field("requested_yen", YEN, 14),
        _field("funded_treatment", TEXT, 15, required=False),
        _field("funded_yen", YEN, 14),
        _field("psi_before", number(0, 5, kind="hundredths"), 9),
        _field("deferral_cost_yen", YEN_DIFFERENCE, 14, required=False),
        _field("deferral_breaks_level", FLAG, 13),
        _field("moved_to_year", YEAR, 9, required=False),
        _newer("site", COUNT, 8),
        _newer("why", TEXT, 16),
        _newer("why_yen", YEN_DIFFERENCE, 14),
        _newer("why_year", YEAR, 9),
        _newer("why_treatment", TEXT, 15),
    ),
    identity=(),
)
REVISIONS = Form(
    "revision_record",
    (
        _field("revised_year", YEAR, 14),
        _field("year", YEAR, 14),
        _field("request_before_yen", YEN, 22),
        _field("request_after_yen", YEN, 22),
        _field("added_cost_yen", YEN_DIFFERENCE, 26),
        _newer("added_spending_yen", YEN_DIFFERENCE, 26),
        _newer("below_before", COUNT, 16),
        _newer("below_after", COUNT, 16),
    ),
    identity=(),
)
_BLANK_LINE: dict[str, Any] = {
    "job": "",
    "requested_treatment": "",
    "funded_treatment": "",
    "deferral_cost_yen": None,
    "moved_to_year": None,
}


def read(reading: Reading) -> tuple[tuple[Line, ...], tuple[RevisionRow, ...]]:
    """In the order of the years, however the user has sorted them."""
    lines = [Line(**_BLANK_LINE | row.values) for row in LINES.read(reading)]
    lines = [x if x.why_yen is None else replace(x, why_yen=int(x.why_yen)) for x in lines]
    rows = [RevisionRow(**row.values) for row in REVISIONS.read(reading)]
    lines.sort(key=lambda line: line.year)
    rows.sort(key=lambda row: (row.revised_year, row.year))
    return tuple(lines), tuple(rows)


def lines_content(book: Book, terms: Terms) -> SheetContent:
    return _content(LINES, book.study.lines, terms)


def revisions_content(book: Book, terms: Terms) -> SheetContent:
    return replace(_content(REVISIONS, book.study.revisions, terms), paper="A4")


def _content(form: Form, records: Sequence[object], terms: Terms) -> SheetContent:
    table = replace(form.table([vars(each) for each in records], terms, None), filtered=True)
    return input_sheet(table, terms.language, None, author="pavexl")
