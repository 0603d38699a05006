"""Put one value into a cell so that it reads back as that very value."""

from datetime import date, datetime, time
from math import isfinite

from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

from pavexl.cells.grid import Cell, Quantity
from pavexl.workbook.content import Formula
from pavexl.workbook.writing.styles import DATE_FORMAT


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
    worksheet: Worksheet, row: int, column: int, formula: Formula, look: Format
) -> None:
    cached = _EmptyText() if formula.cached == "" else formula.cached
    worksheet.write_formula(row, column, formula.text, look, cached)


def write_cell(worksheet: Worksheet, row: int, column: int, cell: Cell, look: Format) -> None:
    """Never ``Worksheet.write``, which makes formulas and links of text."""
    if isinstance(cell, str):
        if cell.startswith("<r>"):
            # XlsxWriter would take this for XML of its own making.
            worksheet.write_rich_string(row, column, "<", "r", cell[2:], look)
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


def telling_format(cell: Cell) -> str | None:
    """The number format without which one of the user's own cells would lose its meaning."""
    if isinstance(cell, date):
        has_time = isinstance(cell, datetime) and cell.time() != time()
        return f"{DATE_FORMAT} hh:mm" if has_time else DATE_FORMAT
    if not isinstance(cell, Quantity):
        return None
    if cell.label:
        prefix = cell.label.rstrip("0123456789")
        return (f'"{prefix}"' if prefix else "") + "0" * (len(cell.label) - len(prefix))
    if cell.unit == "%" and cell.scale == 100:
        return "0.0#%"
    thousands = {1: "", 1e-3: ",", 1e-6: ",,"}.get(cell.scale)
    if thousands is None or not cell.unit:
        return None
    return f'#,##0{"" if cell.is_integer() else ".0##"}{thousands}"{cell.unit}"'
