"""The arguments of worksheet functions, read as the buttons read cells."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from xlwings.conversion import Accessor, Pipeline

from pavexl.cells.grid import Cell, Grid, Quantity
from pavexl.cells.values import BadValue
from pavexl.problems import InputError, Place, Problem
from pavexl.workbook.content import MAX_ROWS
from pavexl.workbook.live.reading import Area, read_grid, used_area
from pavexl.workbook.live.values import cell_of, rows_of

MAX_COLUMNS = 16_384

Parsed = TypeVar("Parsed")


@dataclass(frozen=True, eq=False)
class Block:
    """A range, in its place on its sheet; or a value typed in the formula, on a nameless sheet."""

    grid: Grid
    area: Area

    @classmethod
    def of(cls, value: object) -> "Block":
        rows = [[cell_of(each) for each in row] for row in rows_of(value)]
        return cls(Grid("", rows), Area(0, 0, len(rows) - 1, len(rows[0]) - 1))

    def parsed(self, name: str, parse: Callable[[Cell], Parsed]) -> list[list[Parsed]]:
        """Every cell by row. Raises InputError with each that ``parse`` refuses."""
        problems: list[Problem] = []
        rows: list[list[Parsed]] = []
        for row in range(self.area.top, self.area.bottom + 1):
            rows.append([])
            for column in range(self.area.left, self.area.right + 1):
                cell = self.grid.cell(row, column)
                try:
                    rows[-1].append(parse(cell))
                except BadValue as error:
                    place = self.grid.place(row, column) if self.grid.name else Place(name)
                    problems.append(error.at(place, cell))
        if problems:
            raise InputError(problems)
        return rows

    def single(self, name: str, parse: Callable[[Cell], Parsed]) -> Parsed:
        if (self.area.top, self.area.left) != (self.area.bottom, self.area.right):
            raise InputError([Problem("functions.not_single", Place(name))])
        return self.parsed(name, parse)[0][0]

    def fingerprint(self) -> str:
        """Differs if any cell does, even where only its format gives it another meaning."""
        return repr([(self.grid.name, self.grid.merged), *map(_meanings, self.grid.rows)])


def _meanings(row: list[Cell]) -> list[object]:
    return [(c, c.unit, c.scale, c.label) if isinstance(c, Quantity) else c for c in row]


# The default of an optional argument.
OMITTED = Block.of(None)


class _BlockAccessor(Accessor):  # type: ignore[misc]
    """Tells xlwings how to fill a parameter whose type is ``Block``."""

    @classmethod
    def reader(cls, options: object) -> Pipeline:
        return Pipeline([_read])


def _read(context: Any) -> None:
    if context.range is None:
        context.value = Block.of(context.value)
        return
    sheet, area = context.range.sheet, Area.of(context.range)
    if area.bottom == MAX_ROWS - 1:
        area = replace(area, bottom=max(area.top, used_area(sheet).bottom))
    if area.right == MAX_COLUMNS - 1:
        area = replace(area, right=max(area.left, used_area(sheet).right))
    context.value = Block(read_grid(sheet, area), area)


_BlockAccessor.register(Block)
