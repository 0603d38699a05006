"""The hidden sheet that holds what Undo puts back, and the first year at the last run."""

from collections import defaultdict
from typing import Any

from pavexl.planning.study import Study
from pavexl.workbook.book import Book
from pavexl.workbook.content import Column, Label, SheetContent, Table
from pavexl.workbook.forms import Reading
from pavexl.workbook.names import sheet_name
from pavexl.workbook.sheets.parts import cell_pieces
from pavexl.workbook.terms import Terms

KEY = "journal"
_TOP = 2
# Before each piece, so that no program takes one for a number or a formula.
_MARK = "x"


def read(reading: Reading, study: Study) -> dict[str, Any]:
    """A damaged step is no error here: Undo finds it so, and does without."""
    grid, pieces = reading.grids[KEY], defaultdict(list)
    for row in range(_TOP + 1, len(grid.rows)):
        step, piece = grid.cell(row, 0), grid.cell(row, 1)
        if isinstance(piece, str):
            pieces[step].append(piece.removeprefix(_MARK))
    base_year = grid.cell(0, 1)
    return {
        "journal": tuple("".join(each) for each in pieces.values()),
        "base_year": int(base_year) if isinstance(base_year, int | float) else None,
    }


def content(book: Book, terms: Terms) -> SheetContent:
    rows = [
        (number, _MARK + piece)
        for number, text in enumerate(book.study.journal, 1)
        for piece in cell_pieces(text)
    ]
    table = Table(
        KEY, _TOP, [Column("step", "step", "count"), Column("rows", "rows", "text")], rows
    )
    labels = [Label(0, 0, "base year"), Label(0, 1, book.study.base_year)]
    return SheetContent(
        KEY, sheet_name(KEY, terms.language), "pavexl", labels, [table], hidden=True
    )
