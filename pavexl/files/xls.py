"""Excel 97-2003 workbooks."""

from collections.abc import Collection
from io import StringIO

import xlrd

from pavexl.cells.formats import BUILT_IN, EPOCH_1900, EPOCH_1904, formatted
from pavexl.cells.grid import Cell, Grid, Unreadable
from pavexl.files.limits import refusal


def read_xls(data: bytes, name: str, skip: Collection[str]) -> list[Grid]:
    try:
        book = xlrd.open_workbook(
            file_contents=data, formatting_info=True, ragged_rows=True, logfile=StringIO()
        )
    except Exception as error:  # xlrd meets a damaged file with whatever exception comes first.
        raise refusal("password" if "encrypted" in str(error) else "damaged", name) from None
    epoch = EPOCH_1904 if book.datemode else EPOCH_1900
    codes = BUILT_IN | {key: each.format_str for key, each in book.format_map.items() if key > 163}
    formats = [codes.get(style.format_key) or "" for style in book.xf_list]

    def value(cell: xlrd.sheet.Cell) -> Cell:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return Unreadable("error", xlrd.error_text_from_code.get(int(cell.value), "#N/A"))
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return bool(cell.value)
        return (
            None if cell.value == "" else formatted(cell.value, formats[cell.xf_index or 0], epoch)
        )

    return [
        Grid(
            sheet.name,
            [] if sheet.name in skip else [list(map(value, row)) for row in sheet.get_rows()],
            hidden=bool(sheet.visibility),
            hidden_rows=frozenset(row for row, info in sheet.rowinfo_map.items() if info.hidden),
            merged=tuple(
                (top, left, below - 1, beyond - 1)
                for top, below, left, beyond in sheet.merged_cells
            ),
        )
        for sheet in book.sheets()
    ]
