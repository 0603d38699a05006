"""Section changes: splits, merges and hand-overs, typed as rows and kept as their record."""

import re
from typing import Any, get_args

from pavexl.cells import values
from pavexl.cells.grid import Cell
from pavexl.planning.study import ChangeKind, SectionChange, Study
from pavexl.workbook.book import Book
from pavexl.workbook.codecs import PROSE, Codec, choice, integer
from pavexl.workbook.content import SheetContent
from pavexl.workbook.forms import Field, Form, Reading
from pavexl.workbook.sheets.parts import input_sheet
from pavexl.workbook.terms import Terms


def parse_ids(cell: Cell) -> tuple[str, ...] | None:
    """Commas part ids only where there is no semicolon, since an id may hold one."""
    text = values.parse_id(cell) or ""
    parts = re.split("[;；\n]" if re.search("[;；]", text) else "[,、，\n]", text)
    return tuple(part.strip() for part in parts if part.strip()) or None


def parse_lengths(cell: Cell) -> tuple[float, ...] | None:
    """The comma of 1,200 parts nothing."""
    parts = re.split(r"[;；、\n]|[,，](?!\d{3}(?!\d))", values.parse_text(cell) or "")
    lengths_m = [values.parse_number(part, "m") for part in parts]
    return tuple(each for each in lengths_m if each is not None) or None


def _ids_text(ids: tuple[str, ...], terms: Terms) -> str:
    text = "; ".join(ids)
    return text if parse_ids(text) == ids else text + ";"


_IDS = Codec("text", lambda cell, terms: parse_ids(cell), _ids_text)
_LENGTHS = Codec(
    "text",
    lambda cell, terms: parse_lengths(cell),
    lambda lengths_m, terms: "; ".join(f"{each:.15g}" for each in lengths_m),
)
_KIND = choice("sheets.section_changes.kind", get_args(ChangeKind))
FORM = Form(
    "section_changes",
    (
        Field("kind", _KIND, 12, required=True, repeats=True),
        Field("old_ids", _IDS, 28, "both", required=True),
        Field("lengths_m", _LENGTHS, 22, "both"),
        Field("new_ids", _IDS, 28, "both"),
        Field("note", PROSE, 36),
        Field("number", integer(1, 10**6), 12, "pavexl"),
    ),
    identity=(),
)


def read(reading: Reading, study: Study) -> dict[str, Any]:
    changes = [SectionChange(**row.values, origin=row.origin) for row in FORM.read(reading)]
    return {"section_changes": tuple(changes)}


def content(book: Book, terms: Terms) -> SheetContent:
    found = book.found.get(FORM.key)
    table = FORM.table([vars(each) for each in book.study.section_changes], terms, found)
    return input_sheet(table, terms.language, found, author="both")
