"""Put one value into a cell so that it reads back as that very value."""

from datetime import date
from math import isfinite

from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

from pavexl.cells.grid import Cell


class _InFull(float):
    """XlsxWriter prints 16 digits, and a double may need 17."""

    def __format__(self, _: str) -> str:
        return float.__repr__(self).upper()


class _EmptyText(str):
    """XlsxWriter stores a result of "" as no result, which reads as a formula never calculated."""

    def __eq__(self, other: object) -> bool:
        return other is self

    __hash__ = str.__hash__


def write_formula(
    worksheet: Worksheet, row: int, column: int, formula: str, look: Format, result: object
) -> None:
    worksheet.write_formula(row, column, formula, look, _EmptyText() if result == "" else result)


def write_cell(
    worksheet: Worksheet, row: int, column: int, cell: Cell, look: Format | None
) -> None:
    """Never ``Worksheet.write``, which makes formulas and links of text."""
    if isinstance(cell, str):
        if cell.startswith("<r>"):
            # XlsxWriter would take this for XML of its own making.
            worksheet.write_rich_string(row, column, "<", "r", cell[2:], *filter(None, [look]))
        else:
            worksheet.write_string(row, column, cell, look)
    elif isinstance(cell, bool):
        worksheet.write_boolean(row, column, cell, look)
    elif isinstance(cell, int):
        worksheet.write_number(row, column, cell, look)
    elif isinstance(cell, float) and isfinite(cell):
        worksheet.write_number(row, column, cell if cell.is_integer() else _InFull(cell), look)
    elif isinstance(cell, date):
        worksheet.write_datetime(row, column, cell, look)
    elif cell is None:
        worksheet.write_blank(row, column, None, look)
    else:
        worksheet.write_string(row, column, str(cell), look)
