"""How much pavexl will read: well above what an office brings, and below what would hang a PC."""

from pavexl.cells.grid import Grid
from pavexl.problems import InputError, Place, Problem

MAX_SECTIONS = 200_000
MAX_FILE_BYTES = 200 * 10**6
MAX_UNPACKED_BYTES = 1_500 * 10**6
MAX_SHEET_ROWS = 1_048_576
MAX_SHEET_COLUMNS = 16_384
MAX_CELL_CHARACTERS = 32_767
# The cells of one sheet, counted in each row up to its last value.
MAX_SHEET_CELLS = 40_000_000


def refusal(name: str, where: str, /, **arguments: object) -> InputError:
    """The error for a file or sheet that cannot be read at all."""
    return InputError([Problem(f"tables.{name}", Place(where), None, arguments)])


def check_extent(sheet: str, rows: int, columns: int, cells: int | None = None) -> None:
    """``cells`` is given where rows are kept only up to their last value."""
    if columns > MAX_SHEET_COLUMNS:
        raise refusal("too_many_columns", sheet, columns=columns, limit=MAX_SHEET_COLUMNS)
    if rows > MAX_SHEET_ROWS or (rows * columns if cells is None else cells) > MAX_SHEET_CELLS:
        limits = {"max_rows": MAX_SHEET_ROWS, "max_cells": MAX_SHEET_CELLS}
        raise refusal("sheet_too_large", sheet, rows=rows, columns=columns, **limits)


def too_many_sections(grid: Grid, first_row: int) -> Problem | None:
    rows = grid.rows[first_row:]
    if len(rows) <= MAX_SECTIONS or (count := sum(map(any, rows))) <= MAX_SECTIONS:
        return None
    arguments = {"rows": count, "limit": MAX_SECTIONS}
    return Problem("tables.too_many_sections", Place(grid.name), None, arguments)
