"""One column of cells to typed values, with what is wrong with each."""

import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from typing import TypeVar

import numpy as np

from pavexl.cells.blanks import DITTOS
from pavexl.cells.grades import parse_choice
from pavexl.cells.grid import Cell
from pavexl.cells.marks import parse_mark
from pavexl.cells.numbers import DecimalMark
from pavexl.cells.posts import parse_post
from pavexl.cells.spelling import narrow
from pavexl.cells.units import UNITS
from pavexl.cells.values import (
    BadValue,
    cell_text,
    out_of_range,
    parse_id,
    parse_label,
    parse_number,
    parse_text,
    parse_year,
)
from pavexl.ledger.notation import Notation, mark_in_counts, with_full_year
from pavexl.model.arrays import Floats
from pavexl.model.columns import MARK_COLUMNS, POST_COLUMNS, YEAR_COLUMNS, column_of

Value = TypeVar("Value")
# Most ids are like these, which need no closer look: 0012, P-1, AB12-3.
_PLAIN_ID = re.compile(r"(?:[A-Z]+-?)?[0-9][-0-9]*").fullmatch
_TEXT_PARSERS = {"id": parse_id, "label": parse_label, "text": parse_text}


@dataclass(eq=False)
class ColumnReader:
    key: str
    notation: Notation = field(default_factory=Notation)
    decimal: DecimalMark = "."
    plan_years: bool = False
    # What was refused, by position in the column.
    errors: dict[int, BadValue] = field(default_factory=dict)

    def values(self, cells: Sequence[Cell]) -> list[str] | list[float]:
        if column_of(self.key).holds_text:
            return self.texts(cells)
        return list(map(float, self.within_range(self.figures(cells)).tolist()))

    def texts(self, cells: Sequence[Cell]) -> list[str]:
        if self.key == "id" and all(type(cell) is str and _PLAIN_ID(cell) for cell in cells):
            return list(map(str, cells))
        if self.key == "route":
            # A program that holds numbers as floats writes route 101 as 101.0.
            return [
                re.sub(r"^(\d+)\.0+$", r"\1", text or "") for text in self._each(cells, parse_label)
            ]
        parse = _TEXT_PARSERS.get(column_of(self.key).kind, partial(parse_choice, key=self.key))
        return [text or "" for text in self._each(cells, parse)]

    def figures(self, cells: Sequence[Cell]) -> Floats:
        """In the column's own unit, with NaN for a blank or a cell that was refused."""
        if self.key in YEAR_COLUMNS:
            return np.array(self._each(cells, self._year), dtype=float)
        if self.key in MARK_COLUMNS:
            return np.array(self._each(cells, partial(parse_mark, key=self.key)), dtype=float)
        if (self.notation.unit or column_of(self.key).unit) == "/day":
            self.decimal = mark_in_counts(cells, self.decimal)
        figures, factor = _plain_figures(cells, self.decimal), self.notation.factor
        if figures is None:
            figures = np.array(self._each(cells, self._figure), dtype=float)
        elif self.notation.unit is not None:
            factor *= UNITS[self.notation.unit].size / UNITS[column_of(self.key).unit].size
        if factor == 1:
            return figures
        # Fifteen digits, so that 1.1 km is 1100 m and not 1100.0000000000002.
        return np.array([float(f"{each * factor:.15g}") for each in figures.tolist()])

    def within_range(self, figures: Floats) -> Floats:
        low, high = column_of(self.key).valid
        outside = (figures < low) | (figures > high)
        unit = column_of(self.key).unit
        error = out_of_range(low, high, f" {unit}" if unit in ("m", "cm", "mm", "mm/m") else "")
        self.errors |= dict.fromkeys(np.flatnonzero(outside).tolist(), error)
        return np.where(outside, np.nan, figures)

    def _figure(self, cell: Cell) -> float | None:
        if self.key in POST_COLUMNS:
            return parse_post(cell, self.notation.unit, self.decimal)
        unit = column_of(self.key).unit
        return parse_number(cell, unit, written_in=self.notation.unit, decimal=self.decimal)

    def _year(self, cell: Cell) -> int | None:
        form = self.notation.unit
        try:
            return parse_year(
                with_full_year(cell, form) if form else cell, plan_years=self.plan_years
            )
        except BadValue as error:
            if form and error.key not in ("tables.error_value", "tables.uncalculated"):
                raise BadValue("not_in_form", form=form) from None
            raise

    def _each(
        self, cells: Sequence[Cell], parse: Callable[[Cell], Value | None]
    ) -> list[Value | None]:
        # Only plain text and numbers are remembered: 8% and 0.08 are equal as keys.
        known: dict[Cell, Value | None] = {}
        values: list[Value | None] = []
        for index, cell in enumerate(cells):
            is_plain = type(cell) in (str, float)
            if is_plain and cell in known:
                values.append(known[cell])
                continue
            try:
                if cell in DITTOS:
                    raise BadValue("ditto_under_blank")
                values.append(None if cell is None else parse(cell))
            except BadValue as error:
                self.errors[index] = error.with_traceback(None)
                values.append(None)
            else:
                if is_plain:
                    known[cell] = values[-1]
        return values


def translated(cells: list[Cell], translations: Mapping[str, str]) -> tuple[list[Cell], int]:
    """The cells with the user's replacements made, and how many were."""
    if not translations:
        return cells, 0
    new_by_old = {narrow(old).casefold(): new or None for old, new in translations.items()}
    texts = [narrow(cell_text(cell)).casefold() for cell in cells]
    replaced = [new_by_old.get(text, cell) for text, cell in zip(texts, cells, strict=True)]
    return replaced, sum(text in new_by_old for text in texts)


def _plain_figures(cells: Sequence[Cell], decimal: DecimalMark) -> Floats | None:
    """A column of nothing but bare figures, at NumPy's speed. None for any other."""
    kinds = set(map(type, cells)) - {type(None)}
    if kinds == {str}:
        text = "".join(filter(None, cells))  # type: ignore[arg-type]
        if re.search("[^0-9.]" if decimal == "." else "[^0-9]", text):
            return None
    elif not kinds <= {int, float}:
        return None
    with suppress(ValueError):
        return np.array(cells, dtype=float)
    return None
