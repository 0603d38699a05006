"""Signs that a ledger was not read as its keeper meant it."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from pavexl.cells.grid import Cell
from pavexl.cells.values import BadValue, cell_text, is_blank
from pavexl.ledger.column_reader import ColumnReader
from pavexl.ledger.columns import measure_of
from pavexl.ledger.notation import parse_notation
from pavexl.ledger.section_reader import SectionReader
from pavexl.problems import Problem

# A ledger adds up figures that it then shows rounded.
_TOTAL_TOLERANCE = 0.005


def refuse_shifted_rows(sections: SectionReader) -> None:
    """An unquoted 1,200 in a CSV moves every later value one column on."""
    grid, width = sections.layout.grid, len(sections.layout.headers)
    if not grid.delimiter or len(sections.body.columns) == width:
        return
    rows = [grid.rows[row] for row in sections.body.rows]
    usual = max(width, *(length for length, _ in Counter(map(len, rows)).most_common(1)), 0)
    for section, cells in enumerate(rows):
        if not all(map(is_blank, cells[width:])) or (len(cells) > usual and _has_split(cells)):
            sections.refuse(section, len(cells) - 1, BadValue("extra_cells"))


def _has_split(cells: list[Cell]) -> bool:
    pairs = pairwise(map(cell_text, cells))
    return any(re.fullmatch(r"\d{1,3},\d{3}(\.\d+)?", f"{a},{b}") for a, b in pairs)


def differing_totals(sections: SectionReader) -> Iterator[Problem]:
    """The ledger's last total must be the sum of its sections, or its subtotals must add up."""
    grid, rows = sections.layout.grid, sections.body.left_out.get("totals", [])
    for key in ("length_m", "area_m2"):
        source = sections.sources.get(key)
        if not rows or source is None or len(source.headers) > 1:
            continue
        cells = [grid.cell(row, source.column) for row in rows]
        reader = ColumnReader(key, parse_notation(source.unit, key), sections.decimal)
        totals, figures = np.nan_to_num(reader.figures(cells)), sections.sections.number(key)
        read = float(np.nansum(figures))
        candidates = [*totals, totals.sum(), totals.sum() - totals[-1]]
        is_complete = rows[-1] > sections.body.rows[-1] and not sections.section_problems
        if totals.max() < np.nanmax(figures, initial=0) or not is_complete:
            continue
        if not np.isclose(candidates, read, rtol=_TOTAL_TOLERANCE).any():
            largest = int(totals.argmax())
            place = grid.place(rows[largest], source.column)
            arguments = {"read": read, "unit": measure_of(key).unit}
            yield Problem("importing.total_differs", place, cells[largest], arguments)


def refuse_unlabelled_total(sections: SectionReader) -> None:
    """A last row that adds up the others, and is nameless or half empty, may be no section."""
    section_table, rows = sections.sections, sections.layout.grid.rows
    if len(section_table) < 4 or len(section_table) - 1 in sections.section_problems:
        return
    before, last = (
        sum(not is_blank(cell) for cell in rows[row]) for row in section_table.rows[-2:]
    )
    if (section_table.ids[-1] or section_table.text("name")[-1]) and 2 * last > before:
        return
    for key in ("length_m", "area_m2"):
        figures = section_table.number(key)
        if key in sections.sources and np.isclose(np.nansum(figures[:-1]), figures[-1]):
            column = sections.sources[key].column
            sections.refuse(len(figures) - 1, column, BadValue("unlabelled_total"))
            return
