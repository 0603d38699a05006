"""Formats for the sheets and columns that are added to an open workbook.

They are the file writer's own styles, set through Excel a block at a time. A number format must
succeed, since it gives a figure its meaning. The rest is left out where Excel refuses it.
"""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from types import SimpleNamespace
from typing import Any

import xlwings as xw

from pavexl.cells.grid import Grid
from pavexl.model.settings import MAX_YEARS
from pavexl.words import Language
from pavexl.workbook.content import MAX_ROWS, Column, SheetContent, Table
from pavexl.workbook.live.reading import Area
from pavexl.workbook.writing.sizes import column_widths, row_points
from pavexl.workbook.writing.styles import TAB_COLOURS, Styles

# A format's properties, under XlsxWriter's names.
Look = Mapping[str, Any]
_ALIGNMENTS = {"left": -4131, "center": -4108, "right": -4152, "top": -4160, "vcenter": -4108}
_LIST, _WARNING, _BETWEEN, _LANDSCAPE, _CONTINUOUS = 3, 2, 1, 2, 1
# Rows under an input table that get its lists.
_SPARE_ROWS = 1000


class Painter:
    def __init__(self, sheet: xw.Sheet, content: SheetContent, language: Language) -> None:
        self._sheet, self._content = sheet, content
        self._styles = Styles(SimpleNamespace(add_format=dict), language)
        self._plain: Look = self._styles.plain()

    def paint_whole(self) -> None:
        """For a sheet that is new and empty."""
        last = self._content.tables[-1]
        with suppress(Exception):
            _set_all(self._sheet.cells, self._plain)
        if last.reserved_rows is None:
            self._paint(self._body(last, 0, MAX_ROWS - 1))
        self.paint_rows(0, last.top)
        with suppress(Exception):
            self.fit_columns()

    def paint_rows(self, first: int, last: int) -> None:
        """Clear these rows' formats, then give the tables and labels from ``first`` on theirs."""
        right = max(table.left + len(_all_columns(table)) for table in self._content.tables) - 1
        rows = Area(first, 0, last, right).on(self._sheet)
        rows.clear_formats()
        with suppress(Exception):
            _set_all(rows, self._plain)
        for table in self._content.tables:
            self._paint(self._head(table))
            bottom = table.top + table.reserved_rows if table.reserved_rows else last
            if bottom > table.top:
                self._paint(self._body(table, table.top + 1, bottom))
            self._paint(self._exceptions(table, 0))
            self._offer_choices(table)
        for label in self._content.labels:
            if label.row >= first:
                cell = Area(label.row, label.column, label.row, label.column)
                self._paint([(cell, self._styles.label(label))])
                self._offer(cell, label.as_column())
        with suppress(Exception):
            for row, points in row_points(
                self._content, column_widths(self._content), True
            ).items():
                Area(row, 0, row, 0).on(self._sheet).row_height = points

    def fit_columns(self) -> None:
        for column, width in column_widths(self._content).items():
            Area(0, column, 0, column).on(self._sheet).column_width = width

    def formats_of_additions(self, grid: Grid) -> Iterator[tuple[Area, str]]:
        """Of an input sheet, which held ``grid``."""
        for area, look in self._additions(grid):
            if look.get("num_format", "General") != "General":
                yield area, look["num_format"]

    def paint_additions(self, grid: Grid) -> None:
        table, widths = self._content.tables[0], column_widths(self._content)
        self._paint(self._additions(grid))
        self._offer_choices(table)
        new = _new_columns(table, grid)
        for column in new:
            head = Area(0, column, table.top, column).on(self._sheet)
            head.clear_formats()
            head.column_width = widths[column]
            _set_all(head, self._plain)
        self._paint((area, look) for area, look in self._head(table) if area.left in new)

    def _additions(self, grid: Grid) -> list[tuple[Area, Look]]:
        table = self._content.tables[0]
        # By whole columns, or the sheet's used range would grow with the formats.
        new, columns = _new_columns(table, grid), self._body(table, 0, MAX_ROWS - 1)
        new_rows = self._exceptions(table, len(grid.rows))
        return [*((area, look) for area, look in columns if area.left in new), *new_rows]

    def _head(self, table: Table) -> Iterator[tuple[Area, Look]]:
        columns = list(enumerate(_all_columns(table), table.left))
        for at, column in columns:
            header = self._styles.header(column, filtered=table.filtered)
            yield Area(table.top, at, table.top, at), header
        for at, column in columns if table.totals is not None else ():
            yield Area(table.top - 1, at, table.top - 1, at), self._styles.total(column)

    def _body(self, table: Table, top: int, bottom: int) -> Iterator[tuple[Area, Look]]:
        for at, column in enumerate(_all_columns(table), table.left):
            yield Area(top, at, bottom, at), self._styles.body(column, self._content.author)

    def _exceptions(self, table: Table, first_row: int) -> Iterator[tuple[Area, Look]]:
        for cell, column in _exceptional_cells(table):
            if cell.top >= first_row:
                yield cell, self._styles.body(column, self._content.author)

    def _paint(self, blocks: Iterable[tuple[Area, Look]]) -> None:
        runs: dict[str, list[tuple[Area, Any]]] = {}
        for area, look in blocks:
            for name, value in look.items():
                # Japanese Excel does not know "General" by that name.
                if value not in (self._plain.get(name), "General"):
                    _extend(runs.setdefault(name, []), area, value)
        for area, number_format in runs.pop("num_format", []):
            area.on(self._sheet).number_format = number_format
        for name, values in runs.items():
            with suppress(Exception):
                for area, value in values:
                    _set(area.on(self._sheet), name, value)

    def _offer_choices(self, table: Table) -> None:
        bottom = table.top + len(table.rows) + _SPARE_ROWS
        for at, column in enumerate(table.columns, table.left):
            self._offer(Area(table.top + 1, at, bottom, at), column)
        for cell, column in _exceptional_cells(table):
            self._offer(cell, column)

    def _offer(self, area: Area, column: Column) -> None:
        if column.choices and column.author in ("user", "both"):
            source = column.choices if isinstance(column.choices, str) else ",".join(column.choices)
            with suppress(Exception):
                validation = area.on(self._sheet).api.Validation
                validation.Delete()
                validation.Add(_LIST, _WARNING, _BETWEEN, source)


def set_up_window(sheet: xw.Sheet, content: SheetContent) -> None:
    """For the sheet that has just been added, and so is the active one."""
    window = sheet.book.app.api.ActiveWindow
    window.DisplayGridlines = False
    if any(content.frozen):
        window.SplitRow, window.SplitColumn = content.frozen
        window.FreezePanes = True
    sheet.api.Tab.Color = colour_number(TAB_COLOURS[content.author])
    page = sheet.api.PageSetup
    page.Zoom, page.FitToPagesWide, page.FitToPagesTall = False, 1, False
    if content.paper.endswith("landscape"):
        page.Orientation = _LANDSCAPE


def _all_columns(table: Table) -> list[Column]:
    return [*table.columns, *([table.spare_column] * MAX_YEARS if table.spare_column else [])]


def _new_columns(table: Table, grid: Grid) -> set[int]:
    columns = enumerate(table.columns, table.left)
    return {at for at, each in columns if each.author != "own" and grid.cell(table.top, at) is None}


def _exceptional_cells(table: Table) -> Iterator[tuple[Area, Column]]:
    for (index, position), column in table.exceptions.items():
        row, at = table.top + 1 + index, table.left + position
        yield Area(row, at, row, at), column


def _extend(runs: list[tuple[Area, Any]], area: Area, value: object) -> None:
    """Neighbouring columns that share a value are set in one call."""
    if runs and runs[-1] == (replace(area, left=runs[-1][0].left, right=area.left - 1), value):
        runs[-1] = replace(runs[-1][0], right=area.right), value
    else:
        runs.append((area, value))


def _set_all(block: xw.Range, look: Look) -> None:
    for name, value in look.items():
        _set(block, name, value)


def _set(block: xw.Range, name: str, value: Any) -> None:
    if name in ("font_name", "font_size", "font_color", "bold"):
        setattr(block.font, name.removeprefix("font_"), value)
    elif name == "bg_color":
        block.color = value
    elif name == "text_wrap":
        block.wrap_text = value
    elif name == "shrink":
        block.api.ShrinkToFit = value
    elif name == "align":
        block.api.HorizontalAlignment = _ALIGNMENTS[value]
    elif name == "valign":
        block.api.VerticalAlignment = _ALIGNMENTS[value]
    elif name == "border_color":
        borders = block.api.Borders
        borders.LineStyle, borders.Color = _CONTINUOUS, colour_number(value)


def colour_number(hexadecimal: str) -> int:
    return int(xw.utils.rgb_to_int(xw.utils.hex_to_rgb(hexadecimal)))
