"""Blocks of an open workbook as grids, the same as the file reader gives for the saved file."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import xlwings as xw

from pavexl.cells.formats import formatted, meaning_of
from pavexl.cells.grid import Cell, Grid
from pavexl.files.limits import check_extent
from pavexl.problems import cell_name
from pavexl.workbook.content import MAX_ROWS
from pavexl.workbook.live.native import stored_values
from pavexl.workbook.live.values import cell_of, rows_of

# In one call. A Mac fails not far above it.
MOST_CELLS_READ = 1_000_000


@dataclass(frozen=True)
class Area:
    """A block of cells, by its first and last row and column. They are counted from 0."""

    top: int
    left: int
    bottom: int
    right: int

    @classmethod
    def of(cls, block: xw.Range) -> "Area":
        top, left, (rows, columns) = block.row - 1, block.column - 1, block.shape
        return cls(top, left, top + rows - 1, left + columns - 1)

    def on(self, sheet: xw.Sheet) -> xw.Range:
        # An address costs one call into Excel, where two corners cost three.
        address = f"{cell_name(self.top, self.left)}:{cell_name(self.bottom, self.right)}"
        whole_columns = (self.top, self.bottom) == (0, MAX_ROWS - 1)
        return sheet.range(re.sub(r"\d", "", address) if whole_columns else address)

    def slices(self, most_cells: int) -> Iterator["Area"]:
        """Whole rows, so many cells at a time."""
        step = max(1, most_cells // (self.right - self.left + 1))
        for top in range(self.top, self.bottom + 1, step):
            yield Area(top, self.left, min(top + step - 1, self.bottom), self.right)


def used_area(sheet: xw.Sheet) -> Area:
    """From A1 to the last cell in use. Unlike ``expand``, it does not stop at a blank row."""
    used = Area.of(sheet.used_range)
    return Area(0, 0, used.bottom, used.right)


def is_shown(sheet: xw.Sheet) -> bool:
    # xlwings gives -1 for visible on Windows and True on a Mac; 2 is "very hidden".
    return sheet.visible in (-1, True)


def read_values(sheet: xw.Sheet, area: Area) -> list[list[Cell]]:
    blocks = (
        rows_of(stored_values(sheet, part.on(sheet))) for part in area.slices(MOST_CELLS_READ)
    )
    return [list(map(cell_of, row)) for rows in blocks for row in rows]


def read_plain(sheet: xw.Sheet) -> Grid:
    """The values alone, which is enough to tell what a write would change."""
    name, area = sheet.name, used_area(sheet)
    check_extent(name, area.bottom + 1, area.right + 1)
    return Grid(name, read_values(sheet, area))


def read_grid(sheet: xw.Sheet, area: Area | None = None) -> Grid:
    """Values, with what their formats and merges mean. Cells outside ``area`` are blank."""
    name, area = sheet.name, area or used_area(sheet)
    check_extent(name, area.bottom + 1, area.right + 1)
    margin: list[Cell] = [None] * area.left
    rows: list[list[Cell]] = [[] for _ in range(area.top)]
    rows += [margin + row for row in read_values(sheet, area)]
    for column in range(area.left, area.right + 1):
        numeric = [r for r in range(area.top, len(rows)) if type(rows[r][column]) is float]
        for row, number_format in telling_formats(sheet, column, numeric):
            rows[row][column] = formatted(rows[row][column], number_format)
    merged = {(m.top, m.left, m.bottom, m.right) for m in _merged_areas(sheet, area)}
    return Grid(name, rows, merged=tuple(sorted(merged)))


def formula_cells(sheet: xw.Sheet, values: Grid) -> set[tuple[int, int]]:
    """The row and column of each formula among ``values``, and of each cell that one spills to."""
    area = Area(0, 0, len(values.rows) - 1, len(values.rows[0]) - 1)
    parts = area.slices(MOST_CELLS_READ)
    texts = (row for part in parts for row in rows_of(part.on(sheet).formula))
    return {
        (row, column)
        for row, (row_texts, row_values) in enumerate(zip(texts, values.rows, strict=True))
        for column, (text, value) in enumerate(zip(row_texts, row_values, strict=True))
        if (str(text).startswith("=") and text != value) or (text == "" and value is not None)
    }


def telling_formats(sheet: xw.Sheet, column: int, rows: list[int]) -> Iterator[tuple[int, str]]:
    """Those of some rising rows whose number format adds to a number's meaning, with the format.

    Excel gives a block's format only if all its cells share it, so a mixed block is halved.
    """
    if not rows:
        return
    number_format = Area(rows[0], column, rows[-1], column).on(sheet).number_format
    if isinstance(number_format, str):
        if meaning_of(number_format):
            yield from ((row, number_format) for row in rows)
    elif len(rows) > 1:
        yield from telling_formats(sheet, column, rows[: len(rows) // 2])
        yield from telling_formats(sheet, column, rows[len(rows) // 2 :])


def _merged_areas(sheet: xw.Sheet, area: Area) -> Iterator[Area]:
    block = area.on(sheet)
    if block.merge_cells is False:
        return
    if area.left < area.right:
        middle = (area.left + area.right) // 2
        yield from _merged_areas(sheet, Area(area.top, area.left, area.bottom, middle))
        yield from _merged_areas(sheet, Area(area.top, middle + 1, area.bottom, area.right))
    elif area.top < area.bottom:
        middle = (area.top + area.bottom) // 2
        yield from _merged_areas(sheet, Area(area.top, area.left, middle, area.right))
        yield from _merged_areas(sheet, Area(middle + 1, area.left, area.bottom, area.right))
    else:
        yield Area.of(block.merge_area)
