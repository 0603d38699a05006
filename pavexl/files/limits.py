"""How much pavexl will read: well above what an office brings, and below what would hang a PC."""

from pavexl.cells.grid import Grid
from pavexl.problems import InputError, Place, Problem

MAX_SECTIONS = 200_000
MAX_FILE_BYTES = 200 * 10**6
MAX_UNPACKED_BYTES = 1_500 * 10**6
MAX_SHEET_ROWS = 1_048_576
# Rows times columns, from A1 to the last value of one sheet.
MAX_SHEET_CELLS = 40_000_000


def refusal(name: str, where: str, /, **arguments: object) -> InputError:
    """The error for a file or sheet that cannot be read at all."""
    return InputError([Problem(f"tables.{name}", Place(where), None, arguments)])


def check_extent(sheet: str, rows: int, columns: int) -> None:
    if rows > MAX_SHEET_ROWS or rows * columns > MAX_SHEET_CELLS:
        limits = {"max_rows": MAX_SHEET_ROWS, "max_cells": MAX_SHEET_CELLS}
        raise refusal("sheet_too_large", sheet, rows=rows, columns=columns, **limits)


def too_many_sections(grid: Grid, first_row: int) -> Problem | None:
    rows = grid.rows[first_row:]
    if len(rows) <= MAX_SECTIONS or (count := sum(map(any, rows))) <= MAX_SECTIONS:
        return None
    arguments = {"rows": count, "limit": MAX_SECTIONS}
    return Problem("tables.too_many_sections", Place(grid.name), None, arguments)
