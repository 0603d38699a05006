"""Funding: the programmes that pay for works, each with its shares of grant and bond."""

import re
from dataclasses import replace

from pavexl.cells.grid import Cell
from pavexl.cells.spelling import narrow
from pavexl.planning.funding import FundingProgramme
from pavexl.workbook.book import Book
from pavexl.workbook.codecs import PROSE, TEXT, number
from pavexl.workbook.content import SheetContent
from pavexl.workbook.forms import Field, Form, Reading
from pavexl.workbook.sheets.parts import input_sheet
from pavexl.workbook.terms import Terms

_PERCENT = number(0, 1, kind="share")
_FRACTION = re.compile(r"(\d+(?:\.\d+)?) ?/ ?([1-9]\d*)")


def _parse_share(cell: Cell, terms: Terms) -> object:
    """Grant rates are published as fractions, such as 5.5/10."""
    found = _FRACTION.fullmatch(narrow(cell).strip()) if isinstance(cell, str) else None
    return _PERCENT.parse(float(found[1]) / float(found[2]) if found else cell, terms)


_SHARE = replace(_PERCENT, parse=_parse_share)
FORM = Form(
    "funding",
    (
        Field("name", TEXT, 28, required=True),
        Field("grant_share", _SHARE, 14),
        Field("bond_share", _SHARE, 14),
        Field("note", PROSE, 48),
    ),
    identity=("name",),
)


def read(reading: Reading) -> tuple[FundingProgramme, ...]:
    return tuple(FundingProgramme(**row.values, origin=row.origin) for row in FORM.read(reading))


def content(book: Book, terms: Terms) -> SheetContent:
    found = book.found.get(FORM.key)
    table = FORM.table([vars(each) for each in book.study.programmes], terms, found)
    return input_sheet(table, terms.language, found, paper="A4")
