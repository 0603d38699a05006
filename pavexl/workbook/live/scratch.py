"""Spare cells of the hidden settings sheet, where the self-test can write without harm."""

from collections.abc import Sequence

import xlwings as xw

from pavexl.cells.grid import Cell, Grid
from pavexl.workbook.live.native import on_mac
from pavexl.workbook.live.placing import Strip
from pavexl.workbook.live.reading import Area, read_grid, read_values
from pavexl.workbook.live.writing import Edit, apply
from pavexl.workbook.macros import CONFIG_SHEET

_LEFT = 4
_SPARE = Area(0, _LEFT, 19, _LEFT + 19)


class Scratch:
    def __init__(self, book: xw.Book) -> None:
        self._app, self._sheet = book.app, book.sheets(CONFIG_SHEET)
        self.has_functions = not on_mac(self._sheet)
        self._next_row = 0

    def round_trip(self, rows: Sequence[Sequence[Cell]]) -> Grid:
        """Write and read as a click does. Raises InputError if a cell does not keep its value."""
        top, self._next_row = self._next_row, self._next_row + len(rows)
        columns = enumerate(zip(*rows, strict=True), _LEFT)
        strips = [Strip(column, top, cells) for column, cells in columns]
        apply(self._app, [Edit(self._sheet, lambda found: strips)])
        return read_grid(self._sheet, Area(top, _LEFT, self._next_row - 1, strips[-1].column))

    def evaluate(self, formula: str) -> Cell:
        cell = Area(self._next_row, _LEFT, self._next_row, _LEFT)
        cell.on(self._sheet).value = formula
        return read_values(self._sheet, cell)[0][0]

    def clear(self) -> None:
        _SPARE.on(self._sheet).value = None
