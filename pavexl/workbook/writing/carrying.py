"""Carry the user's own sheets, and the formulas typed into ours, from the old file to the new."""

import re
from collections.abc import Collection, Iterator
from datetime import date
from functools import cached_property
from io import BytesIO
from typing import Any
from warnings import catch_warnings
from zipfile import is_zipfile

from xlsxwriter.worksheet import Worksheet

from pavexl.cells.grid import Cell, Grid, Unreadable
from pavexl.workbook.book import Book
from pavexl.workbook.content import Formula, SheetContent
from pavexl.workbook.sheets.snapshot import cells_of
from pavexl.workbook.writing.styles import Styles, telling_format
from pavexl.xlsx.cells import write_cell, write_formula
from pavexl.xlsx.lettering import shown_width

_LONGEST_NAME = 31
_CELLS = re.compile(
    r"(?:'(?P<quoted>.+)'!|(?P<bare>[^'!]+)!)?"
    r"(?:\$?[A-Z]{1,3}\$?\d+(?::\$?[A-Z]{1,3}\$?\d+)?|\$?[A-Z]{1,3}:\$?[A-Z]{1,3}|\$?\d+:\$?\d+)"
)
_BORDERS = {"thin": 1, "medium": 2, "dashed": 3, "dotted": 4, "thick": 5, "double": 6, "hair": 7}


class SourceFile:
    """The file that a book was read from. It is opened only if it holds something to carry."""

    def __init__(self, book: Book, sheet_names: Collection[str]) -> None:
        self._book, self._sheet_names = book, sheet_names

    def cells(self, grid: Grid) -> Iterator[tuple[int, int, Any]]:
        """The cells with a value or a format, as openpyxl has them, if it can read the file."""
        if self._workbook is None or grid.name not in self._workbook.sheetnames or not grid.rows:
            return
        worksheet = self._workbook[grid.name]
        worksheet.reset_dimensions()
        # openpyxl warns of each part that it would lose in saving, which it is never asked to do.
        with catch_warnings(action="ignore"):
            for cells in worksheet.iter_rows(max_row=len(grid.rows)):
                yield from ((c.row - 1, c.column - 1, c) for c in cells if hasattr(c, "row"))

    def formula(self, cell: Any, value: Cell) -> Formula | None:
        """A formula that needs a name, a table or a sheet that is not carried leaves its value."""
        from openpyxl.formula import Tokenizer

        if cell.data_type != "f":
            return None
        text = cell.value if isinstance(cell.value, str) else getattr(cell.value, "text", None)
        if not text or ":" in getattr(cell.value, "ref", ""):
            return None
        for token in Tokenizer(text).items:
            if token.subtype == "RANGE" and not self._resolves(token.value):
                return None
        return Formula(text if isinstance(cell.value, str) else f"{{{text}}}", _cached(value))

    def formulas_in(self, content: SheetContent) -> dict[tuple[int, int], Formula]:
        """Those of an input sheet whose rows have stayed in place, where the value still stands."""
        found = self._book.found.get(content.key)
        if found is None or content.author == "pavexl" or not found.grid.has_formulas:
            return {}
        table = content.tables[0]
        keys = enumerate(table.row_keys, table.top + 1)
        if any(found.rows.get(key, row) != row for row, key in keys if key):
            return {}
        new = Grid(content.name, [list(row) for row in cells_of(content)])
        formulas = {}
        for row, column, cell in self.cells(found.grid):
            value = found.grid.cell(row, column)
            if new.cell(row, column) == value and (formula := self.formula(cell, value)):
                formulas[row, column] = formula
        return formulas

    def _resolves(self, reference: str) -> bool:
        found = _CELLS.fullmatch(reference)
        sheet = found and (found["bare"] or (found["quoted"] or "").replace("''", "'"))
        return bool(found) and (not sheet or sheet in self._sheet_names)

    @cached_property
    def _workbook(self) -> Any:
        from openpyxl import load_workbook

        path = self._book.source
        if path is None or not is_zipfile(path):
            return None
        try:
            with catch_warnings(action="ignore"):
                return load_workbook(BytesIO(path.read_bytes()), read_only=True, keep_links=False)
        except (KeyError, OSError, TypeError, ValueError):
            # An .ods or a Strict workbook: the values, which are already read, are carried alone.
            return None


def free_name(name: str, taken: Collection[str]) -> str:
    """The name itself, unless Excel forbids it or one of our sheets has it in this language."""
    base = re.sub(r"[\[\]:*?/\\]", "_", name).strip("'")[:_LONGEST_NAME] or "_"
    in_use, name, copies = {each.casefold() for each in taken}, base, 1
    while name.casefold() in in_use:
        copies += 1
        name = f"{base[: _LONGEST_NAME - 5]} ({copies})"
    return name


def write_own_sheet(worksheet: Worksheet, grid: Grid, styles: Styles, source: SourceFile) -> None:
    for merged in grid.merged:
        worksheet.merge_range(*merged, "", styles.exactly())
    widths: dict[int, int] = {}
    for row, cells in enumerate(grid.rows):
        for column, cell in enumerate(cells):
            if cell is not None:
                look = styles.exactly(num_format=telling_format(cell) or "General")
                write_cell(worksheet, row, column, cell, look)
                widths[column] = max(widths.get(column, 0), shown_width(str(cell)))
    for row, column, original in source.cells(grid):
        cell, look = grid.cell(row, column), styles.exactly(**_look(original))
        if formula := source.formula(original, cell):
            write_formula(worksheet, row, column, formula.text, look, formula.cached)
        else:
            write_cell(worksheet, row, column, cell, look)
    for column, width in widths.items():
        worksheet.set_column(column, column, min(max(width + 3, 9), 30))
    for row in grid.hidden_rows:
        worksheet.set_row(row, options={"hidden": True})
    if grid.hidden:
        worksheet.hide()


def _cached(value: Cell) -> str | float:
    if isinstance(value, date):
        from openpyxl.utils.datetime import to_excel

        return float(to_excel(value))  # type: ignore[no-untyped-call]
    if isinstance(value, Unreadable):
        return value.shown if value.kind == "error" else ""
    return "" if value is None else value


def _look(cell: Any) -> dict[str, Any]:
    font, alignment = cell.font, cell.alignment
    look = {
        "num_format": cell.number_format,
        "font_name": font.name,
        "font_size": font.size,
        "bold": font.bold,
        "italic": font.italic,
        "font_color": _colour(font.color),
        "bg_color": cell.fill.fill_type == "solid" and _colour(cell.fill.fgColor),
        "align": alignment.horizontal in ("left", "center", "right") and alignment.horizontal,
        "valign": {"top": "top", "center": "vcenter"}.get(alignment.vertical),
        "text_wrap": alignment.wrap_text,
    }
    for name in ("left", "right", "top", "bottom"):
        look[name] = _BORDERS.get(getattr(getattr(cell.border, name), "style", ""))
    return {name: value for name, value in look.items() if value}


def _colour(colour: Any) -> str | None:
    """Only a colour given outright: one from the old file's theme is left to the default."""
    return f"#{colour.rgb[-6:]}" if colour is not None and colour.type == "rgb" else None
