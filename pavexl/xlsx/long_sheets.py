"""XlsxWriter's worksheet, with a short cut for the plain numbers and texts of long tables.

A workbook of 5,000 sections has 400,000 such cells, and XlsxWriter's general way of storing and
writing each took longer than making the plan. Here each is stored as its finished XML. That uses
XlsxWriter's private parts, so its version is pinned, and a test holds that both ways write the
same. A chart cannot read such cells.
"""

from collections.abc import Sequence
from math import isfinite

from xlsxwriter.format import Format
from xlsxwriter.utility import xl_col_to_name
from xlsxwriter.worksheet import Worksheet

from pavexl.cells.grid import Cell
from pavexl.xlsx.cells import write_cell

# More than the years of any plan, so that a chart by year never reads a table this long.
LONG_ROWS = 150
# Longer texts and larger numbers are left to XlsxWriter, which cuts them to what a cell can hold.
_LONGEST_TEXT, _LARGEST_INTEGER = 16_000, 10**15


def write_rows(
    worksheet: Worksheet,
    top: int,
    left: int,
    rows: Sequence[Sequence[Cell]],
    looks: Sequence[Format | None],
) -> None:
    """Every cell that is not None. Set the formats of whole rows and columns first."""
    if isinstance(worksheet, LongSheet) and len(rows) > LONG_ROWS:
        worksheet.store_rows(top, left, rows, looks)
        return
    for row, cells in enumerate(rows, top):
        for position, cell in enumerate(cells):
            if cell is not None:
                write_cell(worksheet, row, left + position, cell, looks[position])


class LongSheet(Worksheet):  # type: ignore[misc]
    def store_rows(
        self, top: int, left: int, rows: Sequence[Sequence[Cell]], looks: Sequence[Format | None]
    ) -> None:
        columns = range(left, left + len(looks))
        letters = list(map(xl_col_to_name, columns))
        styles = [f' s="{look._get_xf_index()}"' if look else "" for look in looks]
        text_number, column_formats = self.str_table._get_shared_string_index, self.col_info
        for row, cells in enumerate(rows, top):
            stored, number, has_format = {}, row + 1, row in self.row_info
            for column, cell, letter, style in zip(columns, cells, letters, styles, strict=False):
                if cell is None:
                    continue
                # A cell with no format of its own takes its row's or its column's.
                is_plain = style or not (has_format or column in column_formats)
                if type(cell) is float and cell.is_integer():
                    cell = int(cell)
                if not is_plain:
                    xml = ""
                elif type(cell) is int and abs(cell) < _LARGEST_INTEGER:
                    xml = f"><v>{cell}"
                elif type(cell) is str and len(cell) < _LONGEST_TEXT and cell[:3] != "<r>":
                    xml = f' t="s"><v>{text_number(cell)}'
                else:
                    is_figure = type(cell) is float and isfinite(cell)
                    xml = f"><v>{cell!r}".replace("e", "E") if is_figure else ""
                if xml:
                    stored[column] = f'<c r="{letter}{number}"{style}{xml}</v></c>'
                else:
                    write_cell(self, row, column, cell, looks[column - left])
            # These two calls also widen the sheet's used range. They refuse a cell beyond its edge.
            if stored and not self._check_dimensions(row, next(iter(stored))):
                self._check_dimensions(row, next(reversed(stored)))
                self.table[row].update(stored)

    def _write_rows(self) -> None:
        """With no ``spans`` on the rows, which is only a hint to readers."""
        for row in range(self.dim_rowmin, self.dim_rowmax + 1):
            cells, info = self.table.get(row), self.row_info.get(row)
            if not cells:
                if info:
                    self._write_empty_row(row, None, info)
                continue
            self._write_row(row, None, info)
            for column in sorted(cells):
                if type(cell := cells[column]) is str:
                    self.fh.write(cell)
                else:
                    self._write_cell(row, column, cell)
            self.fh.write("</row>")
