"""XlsxWriter's worksheet, with a short cut for the plain numbers and texts of long tables.

A workbook of 5,000 sections has 400,000 such cells, and XlsxWriter's general way of storing and
writing each took longer than making the plan. The short cut uses its private parts, so its version
is pinned, and a test holds that both ways write the same XML.
"""

from collections.abc import Iterable, Sequence
from math import isfinite

from xlsxwriter.format import Format
from xlsxwriter.utility import xl_col_to_name
from xlsxwriter.worksheet import CellNumberTuple, CellStringTuple, Worksheet

from pavexl.cells.grid import Cell
from pavexl.xlsx.cells import InFull, write_cell

# Longer texts are left to XlsxWriter, which cuts them to what a cell can hold.
_LONGEST_PLAIN_TEXT = 16_000


class LongSheet(Worksheet):  # type: ignore[misc]
    def write_rows(
        self, top: int, left: int, rows: Iterable[Sequence[Cell]], looks: Sequence[Format | None]
    ) -> None:
        """As ``write_cell`` on each cell that is not None."""
        text_number, new = self.str_table._get_shared_string_index, tuple.__new__
        for row, cells in enumerate(rows, top):
            stored = {}
            for column, (cell, look) in enumerate(zip(cells, looks, strict=False), left):
                if cell is None:
                    continue
                if type(cell) is int or (type(cell) is float and cell.is_integer()):
                    stored[column] = new(CellNumberTuple, (cell, look))
                elif type(cell) is float and isfinite(cell):
                    stored[column] = new(CellNumberTuple, (InFull(cell), look))
                elif type(cell) is str and len(cell) < _LONGEST_PLAIN_TEXT and cell[:3] != "<r>":
                    stored[column] = new(CellStringTuple, (text_number(cell), look))
                else:
                    write_cell(self, row, column, cell, look)
            # These two calls also widen the sheet's used range. They refuse a cell beyond its edge.
            if stored and not self._check_dimensions(row, next(iter(stored))):
                self._check_dimensions(row, next(reversed(stored)))
                self.table[row].update(stored)

    def _write_rows(self) -> None:
        """With no ``spans`` on the rows, which is only a hint to readers."""
        letters = [xl_col_to_name(column) for column in range(self.dim_colmax + 1)]
        styles: dict[Format | None, str] = {None: ""}
        for row in range(self.dim_rowmin, self.dim_rowmax + 1):
            cells, info = self.table.get(row), self.row_info.get(row)
            if not cells:
                if info:
                    self._write_empty_row(row, None, info)
                continue
            self._write_row(row, None, info)
            number, xml = row + 1, list[str]()
            for column in sorted(cells):
                cell = cells[column]
                kind, look = type(cell), cell.format
                takes_a_look = look is None and (info or column in self.col_info)
                if takes_a_look or (kind is not CellNumberTuple and kind is not CellStringTuple):
                    self.fh.write("".join(xml))
                    xml.clear()
                    self._write_cell(row, column, cell)
                    continue
                if (style := styles.get(look)) is None:
                    style = styles[look] = f' s="{look._get_xf_index()}"'
                if kind is CellStringTuple:
                    xml.append(
                        f'<c r="{letters[column]}{number}"{style} t="s"><v>{cell[0]}</v></c>'
                    )
                else:
                    xml.append(f'<c r="{letters[column]}{number}"{style}><v>{cell[0]:.16G}</v></c>')
            self.fh.write("".join(xml) + "</row>")
