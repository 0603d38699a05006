"""The cells of input sheets that a run changes, weighed against what the sheets hold."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import zip_longest

import xlwings as xw

from pavexl.cells.formats import formatted
from pavexl.cells.grid import Cell, Grid
from pavexl.ledger.section_reader import OWN_PREFIX
from pavexl.problems import InputError, Problem
from pavexl.workbook.book import Book, FoundTable
from pavexl.workbook.content import Table
from pavexl.workbook.edits import Edits
from pavexl.workbook.live.reading import telling_formats
from pavexl.workbook.live.values import holds
from pavexl.workbook.reading import read_book
from pavexl.workbook.sheets import input_sheets


def edited(grid: Grid, changes: Edits) -> Grid:
    rows = [list(row) for row in grid.rows]
    for (row, column), cell in changes.items():
        rows.extend([] for _ in range(row + 1 - len(rows)))
        rows[row].extend([None] * (column + 1 - len(rows[row])))
        rows[row][column] = cell
    return replace(grid, rows=rows)


def differences(expected: Grid, now: Grid) -> Iterator[tuple[int, int]]:
    for row, pair in enumerate(zip_longest(now.rows, expected.rows, fillvalue=())):
        if pair[0] != pair[1]:
            yield from ((row, at) for at, both in enumerate(zip_longest(*pair)) if not holds(*both))


def is_input(table: FoundTable, row: int, column: int) -> bool:
    """Whether a cell is in one of our columns, and not above the table or in the user's own."""
    keys = (key for key, at in table.columns.items() if at == column)
    return row >= table.header_row and any(not key.startswith(OWN_PREFIX) for key in keys)


def check_formats(
    sheets: Mapping[str, xw.Sheet], grids: Sequence[Grid], after: Book, changes: Mapping[str, Edits]
) -> None:
    """Refuse to write 800 m into a cell whose format would make it 800 km."""
    names = {key: after.found[key].grid.name for key in changes}
    as_shown = {key: _as_shown(sheets[names[key]], cells) for key, cells in changes.items()}
    if not any(as_shown.values()):
        return
    by_name = {names[key]: cells | as_shown[key] for key, cells in changes.items()}
    reread = read_book([edited(grid, by_name.get(grid.name, {})) for grid in grids])
    tables = {sheet.key: sheet.tables[0] for sheet in input_sheets(reread)}
    problems = [
        Problem("excel.misleading_format", after.found[key].grid.place(*at), changes[key][at])
        for key, cells in as_shown.items()
        for at in cells
        if _would_change(tables[key], *at, changes[key][at])
    ]
    if problems:
        raise InputError(problems)


def _as_shown(sheet: xw.Sheet, changes: Edits) -> Edits:
    """The new numbers that would fall in cells whose format has a meaning, as they would read."""
    rows_by_column: dict[int, list[int]] = {}
    for (row, column), cell in sorted(changes.items(), key=lambda change: change[0]):
        if type(cell) in (int, float):
            rows_by_column.setdefault(column, []).append(row)
    return {
        (row, column): formatted(changes[row, column], number_format)
        for column, rows in rows_by_column.items()
        for row, number_format in telling_formats(sheet, column, rows)
    }


def _would_change(reread: Table, row: int, column: int, written: Cell) -> bool:
    cells = reread.rows[row - reread.top - 1] if row - reread.top <= len(reread.rows) else ()
    if column >= len(cells) or cells[column] is None:
        # It could not be read, or else it is one of ours that is shown and never read back.
        return reread.columns[column].author == "user"
    return not holds(cells[column], written)
