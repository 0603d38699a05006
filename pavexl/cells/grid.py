"""A sheet's cells, whichever file or open workbook they came from."""

from dataclasses import dataclass
from datetime import date
from typing import Literal, Self

from pavexl.problems import Place, cell_name


@dataclass(frozen=True)
class Unreadable:
    """A cell that must not pass for a blank: ``#N/A``, or a formula never calculated."""

    kind: Literal["error", "uncalculated"]
    shown: str

    def __str__(self) -> str:
        return self.shown


class Quantity(float):
    """A number whose cell format gives it a unit or a scale: 0.08 shown as ``8%``.

    It is the stored number wherever a float will do. The user sees ``self × scale`` in ``unit``,
    or ``label`` where the format makes an id of it, such as ``0012``.
    """

    __slots__ = ("label", "scale", "unit")
    unit: str
    scale: float
    label: str

    def __new__(cls, stored: float, unit: str = "", scale: float = 1.0, label: str = "") -> Self:
        quantity = super().__new__(cls, stored)
        quantity.unit, quantity.scale, quantity.label = unit, scale, label
        return quantity


Cell = str | float | int | bool | date | Unreadable | None


@dataclass(frozen=True, eq=False)
class Grid:
    """``rows[0][0]`` is A1. Rows may differ in length, and a blank cell is None."""

    name: str
    rows: list[list[Cell]]
    hidden: bool = False
    hidden_rows: frozenset[int] = frozenset()
    # First row, first column, last row, last column; counted from 0.
    merged: tuple[tuple[int, int, int, int], ...] = ()
    # How a text file was read. Empty for a sheet of a workbook.
    delimiter: str = ""
    encoding: str = ""
    # Known only of a sheet of an .xlsx or .xlsm file.
    has_formulas: bool = False

    def cell(self, row: int, column: int) -> Cell:
        if row < len(self.rows) and column < len(self.rows[row]):
            return self.rows[row][column]
        return None

    def place(self, row: int, column: int) -> Place:
        return Place(self.name, cell_name(row, column))
