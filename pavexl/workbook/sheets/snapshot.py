"""Tell, with no macro, whether the inputs have changed since the plan was made.

A hidden sheet holds a copy of each input sheet as the run left it, one under another, and a formula
in ``meta`` compares the two. Unlike a checksum this misses no edit, however small.
"""

from collections.abc import Mapping, Sequence
from datetime import date, datetime
from typing import NamedTuple

from pavexl.cells.grid import Cell, Unreadable
from pavexl.words import Language, say
from pavexl.workbook.content import Column, Formula, SheetContent, Table
from pavexl.workbook.names import reference, sheet_name
from pavexl.workbook.sheets.parts import fixed_cell

KEY = "snapshot"
# How far beyond a table an addition is noticed.
SPARE_ROWS, SPARE_COLUMNS = 300, 5
# What stands for any error value, such as #N/A.
ERROR_MARK = "#"
_EPOCH = datetime(1899, 12, 30)


class Extent(NamedTuple):
    """Of a copy, with room to spare. Rows are counted from 1, as in a formula."""

    top: int
    height: int
    width: int


def extents_of(cells_by_key: Mapping[str, Sequence[Sequence[Cell]]]) -> dict[str, Extent]:
    extents, top = {}, len(cells_by_key) + 3
    for key, cells in cells_by_key.items():
        width = max(map(len, cells), default=0) + SPARE_COLUMNS
        extents[key] = Extent(top, len(cells) + SPARE_ROWS, width)
        top += extents[key].height
    return extents


def snapshot(
    language: Language,
    cells_by_key: Mapping[str, Sequence[Sequence[Cell]]],
    computed_at: datetime | None,
) -> SheetContent:
    """The time of the run; then each copy's first row, height and width; then the copies."""
    rows: list[Sequence[Cell]] = [[stamp(computed_at)]]
    extents = extents_of(cells_by_key)
    rows += ([key, *extent] for key, extent in extents.items())
    for key, cells in cells_by_key.items():
        # The header is the sheet's first row.
        rows += [()] * (extents[key].top - 2 - len(rows))
        rows += map(_copied, cells)
    name = sheet_name(KEY, language)
    header = Column("copy", say(language, f"sheets.{KEY}.title"))
    table = Table(KEY, 0, [header], rows, spare_column=Column("more", ""))
    return SheetContent(
        KEY, name, "pavexl", (), [table], hidden=True, still_current=not computed_at
    )


def stamp(computed_at: datetime | None) -> str | None:
    return computed_at.isoformat(" ") if computed_at else None


def stamp_cell(language: Language) -> str:
    """Holds the time of the last plan, and is blank if there has been none."""
    return reference(sheet_name(KEY, language), "$A$2")


def extent_cells(number: int, language: Language) -> list[str]:
    """The cells that give the first row, the height and the width of the copy with this number."""
    return [reference(sheet_name(KEY, language), fixed_cell(number + 2, at)) for at in (1, 2, 3)]


def cells_of(sheet: SheetContent) -> list[Sequence[Cell]]:
    """The rows from A1 of an input sheet, as a file will hold them."""
    table = sheet.tables[0]
    above: list[list[Cell]] = [[] for _ in range(table.top)]
    for label in sheet.labels:
        assert not isinstance(label.value, Formula)
        row = above[label.row]
        row.extend([None] * (label.column + 1 - len(row)))
        row[label.column] = label.value
    return [*above, table.headers, *table.rows]


def _copied(row: Sequence[Cell]) -> Sequence[Cell]:
    if set(map(type, row)) <= {str, float, int, type(None)}:
        return row
    return [_plain(cell) for cell in row]


def _plain(cell: Cell) -> Cell:
    """As a formula sees it, with no format to give it meaning."""
    if isinstance(cell, date):
        moment = cell if isinstance(cell, datetime) else datetime(cell.year, cell.month, cell.day)
        return (moment.replace(tzinfo=None) - _EPOCH).total_seconds() / 86_400
    if isinstance(cell, Unreadable):
        return ERROR_MARK if cell.kind == "error" else cell.shown
    return float(cell) if isinstance(cell, float) else cell
