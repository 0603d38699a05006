"""Tell, with no macro, whether the inputs have changed since the plan was made.

A hidden sheet holds a copy of each input sheet as the run left it, one under another, and a formula
for each compares the two. Unlike a checksum this misses no edit, however small.
"""

from collections.abc import Mapping, Sequence
from datetime import date, datetime

from pavexl.cells.grid import Cell, Unreadable
from pavexl.words import Language, say
from pavexl.workbook.content import Column, Formula, SheetContent, Table
from pavexl.workbook.names import reference, sheet_name
from pavexl.workbook.sheets.parts import fixed_cell

KEY = "snapshot"
WATCHED = ("settings", "treatments", "road_classes", "curves", "log", "works", "projects")
# How far beyond a table an addition is noticed.
SPARE_ROWS, SPARE_COLUMNS = 300, 5
_WHOLE_SHEET = "$1:$1048576"
_EPOCH = datetime(1899, 12, 30)


def snapshot(
    language: Language,
    cells_by_key: Mapping[str, Sequence[Sequence[Cell]]],
    computed_at: datetime | None,
) -> SheetContent:
    """The time of the run; then each copy's first row, height and width; then the copies."""
    extents: list[Sequence[Cell]] = [[stamp(computed_at)]]
    copies: list[Sequence[Cell]] = []
    for key in WATCHED:
        rows = [_copied(row) for row in cells_by_key.get(key, ())]
        first_row = len(WATCHED) + 3 + len(copies)
        width = max(map(len, rows), default=0) + SPARE_COLUMNS
        extents.append([key, first_row, len(rows) + SPARE_ROWS, width])
        copies += rows if key == WATCHED[-1] else [*rows, *[()] * SPARE_ROWS]
    name = sheet_name(KEY, language)
    header = Column("copy", say(language, f"sheets.{KEY}.title"))
    table = Table(KEY, 0, [header], [*extents, *copies], spare_column=Column("more", ""))
    return SheetContent(
        KEY, name, "pavexl", (), [table], hidden=True, still_current=not computed_at
    )


def stamp(computed_at: datetime | None) -> str | None:
    return computed_at.isoformat(" ") if computed_at else None


def stamp_cell(language: Language) -> str:
    """Holds the time of the last plan, and is blank if there has been none."""
    return reference(sheet_name(KEY, language), "$A$2")


def differences(key: str, language: Language) -> Formula:
    """The number of a sheet's cells that differ from the copy."""
    copies, row = sheet_name(KEY, language), WATCHED.index(key) + 2
    top, height, width = (reference(copies, fixed_cell(row, column)) for column in (1, 2, 3))
    # A reference to a whole sheet is the only kind that survives deleting any row or column.
    live, kept = (reference(name, _WHOLE_SHEET) for name in (sheet_name(key, language), copies))
    now = f"INDEX({live},1,1):INDEX({live},{height},{width})"
    then = f"INDEX({kept},{top},1):INDEX({kept},{top}+{height}-1,{width})"
    # As text, so that a blank differs from 0. An error value is copied as its text, such as #N/A.
    differs = f'IFERROR(1-EXACT({now}&"",{then}&""),1-(LEFT({then},1)="#"))'
    return Formula(f"{{=SUM({differs})}}", 0)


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
        return cell.shown
    return float(cell) if isinstance(cell, float) else cell
