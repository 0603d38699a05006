"""Where a sheet's content goes in an open sheet, in which the user may have inserted columns."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from pavexl.cells.grid import Cell, Grid
from pavexl.cells.values import cell_text
from pavexl.problems import InputError, Problem
from pavexl.workbook.content import Formula, SheetContent, Table

# In a strip: leave this cell as it is.
UNCHANGED = Formula("")


@dataclass(frozen=True)
class Strip:
    """Values for one column, from ``top`` down."""

    column: int
    top: int
    cells: Sequence[Cell | Formula]
    # So many further rows hold what an earlier run left, and are cleared.
    leftover_rows: int = 0
    # True for a cell that the user fills for one click only, perhaps with =45000*1000.
    replaces_formulas: bool = False


def strips_of_changes(changes: Mapping[tuple[int, int], Cell]) -> list[Strip]:
    """Scattered changes as strips of one height, so that neighbouring columns go in one write."""
    rows = range(min(row for row, _ in changes), max(row for row, _ in changes) + 1)
    return [
        Strip(column, rows.start, [changes.get((row, column), UNCHANGED) for row in rows])
        for column in sorted({column for _, column in changes})
    ]


def strips_of_whole_sheet(content: SheetContent, found: Grid) -> list[Strip]:
    """For a sheet that is one table of ragged rows from A1, and that no user sees."""
    (table,) = content.tables
    rows = [table.headers, *table.rows]
    leftover_rows = max(0, len(found.rows) - len(rows))
    return [
        Strip(
            column, 0, [row[column] if column < len(row) else None for row in rows], leftover_rows
        )
        for column in range(max(map(len, [*rows, *found.rows])))
    ]


def strips_of_new_sheet(content: SheetContent, found: Grid) -> list[Strip]:
    """For cells that are known to be empty, whatever else ``found`` holds."""
    labels = [each for each in content.labels if not isinstance(each.value, Formula)]
    strips = [Strip(label.column, label.row, [label.value]) for label in labels]
    for table in content.tables:
        width = max(map(len, [table.headers, *table.rows]))
        strips += _table_strips(table, range(table.left, table.left + width), Grid("", []))
    return strips


def strips_of_content(content: SheetContent, found: Grid) -> list[Strip]:
    strips: list[Strip] = []
    moved: dict[int, int] = {}
    for table in content.tables:
        columns = _columns_of(table, found)
        moved |= dict(enumerate(columns[: len(table.columns)], table.left))
        strips += _table_strips(table, columns, found)
    for label in content.labels:
        if not isinstance(label.value, Formula):
            # A label has moved as far as the nearest column of a table on its left.
            nearest = max((c for c in moved if c <= label.column), default=label.column)
            column = label.column + moved.get(nearest, nearest) - nearest
            strips.append(Strip(column, label.row, [label.value], 0, label.style == "input"))
    return strips


def _table_strips(table: Table, columns: Sequence[int], found: Grid) -> Iterator[Strip]:
    above = [] if table.totals is None else [table.totals]
    rows = [*above, table.headers, *table.rows]
    found_rows = len(found.rows) - table.top - 1
    if table.reserved_rows is not None:
        found_rows = min(found_rows, table.reserved_rows)
    for at, column in enumerate(columns):
        cells = [row[at] if at < len(row) else None for row in rows]
        yield Strip(column, table.top - len(above), cells, max(0, found_rows - len(table.rows)))


def _columns_of(table: Table, found: Grid) -> list[int]:
    """The sheet's column for each of the table's, then those that a wider table left behind."""
    wanted = [_gist(header) for header in table.headers]
    present = [_gist(cell) for cell in found.rows[table.top]] if table.top < len(found.rows) else []
    _check_header_row(table, found, present)
    spare = wanted[-1] if table.spare_column and wanted else None
    columns: list[int] = []
    column = table.left
    for at, gist in enumerate(wanted):
        here = present[column] if column < len(present) else ""
        if gist and gist in present[column:]:
            column = present.index(gist, column)
        elif here and here in wanted[at + 1 :]:
            arguments = {"header": table.headers[at]}
            place = found.place(table.top, column)
            raise InputError([Problem("excel.column_missing", place, None, arguments)])
        elif gist == spare and spare in present:
            # The table grows, past any columns that the user keeps beside it.
            while column < len(present) and present[column]:
                column += 1
        columns.append(column)
        column += 1
    return columns + [c for c in range(column, len(present)) if present[c] == spare]


def _check_header_row(table: Table, found: Grid, present: list[str]) -> None:
    """Charts and formats stay with their rows, so a table cannot be written to other rows."""
    first = _gist(table.headers[0]) if table.headers else ""
    if first and first not in present:
        arguments = {"header": table.headers[0]}
        others = {_gist(header) for header in table.headers} - {"", "#"}
        name = "column_missing" if others.intersection(present) else "rows_moved"
        place = found.place(table.top, table.left)
        raise InputError([Problem(f"excel.{name}", place, None, arguments)])


def _gist(header: Cell) -> str:
    """A header less what may differ from run to run: its figures, and a unit in brackets."""
    return re.sub(r"\d+", "#", re.sub(r"\s*[(（].*[)）]", "", cell_text(header), flags=re.DOTALL))
