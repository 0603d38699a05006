"""A table with a column for each year, as one plain table for each of those years."""

import re
from collections.abc import Collection
from contextlib import suppress

from pavexl.cells.grid import Grid
from pavexl.cells.spelling import fold, narrow
from pavexl.cells.values import BadValue, cell_text, parse_year
from pavexl.ledger.layout import MOST_ROWS_ABOVE, Header, TableLayout
from pavexl.ledger.recognition import recognise
from pavexl.model.columns import CONDITION_COLUMNS

Layouts = dict[int | None, TableLayout]

_YEAR = re.compile(
    r"(?i)[(\[]?(?:fy ?)?"
    r"((?<![\d.])(?:19|20)\d\d|(?:令和|平成|昭和|(?<![a-z])[rhs])\.? ?(?:\d\d?|元))"
    r"(?![\d.])(?:年度?)?(?:点検|調査|測定)?(?![日年])[)\]]?"
)


def layouts_by_year(grid: Grid, mapped: Collection[str], index: str = "") -> Layouts:
    """Empty unless some measure of condition is headed by a year, as in ``MCI (R6)``.

    A header that is only a year is taken to be of ``index``. The layout under None has the columns
    that name no year.
    """
    folded = {fold(each) for each in mapped}

    def key_of(parts: tuple[str, ...]) -> str:
        meaning = recognise(parts)
        return meaning.key if meaning else "mapped" * (fold(" ".join(parts)) in folded)

    rows = _header_rows(grid, folded)
    headers = [_year_and_rest(parts) for parts in _header_cells(grid, rows)]
    headers = [(year, rest or ((index,) if year and index else ())) for year, rest in headers]
    years = {year for year, rest in headers if key_of(rest) in (*CONDITION_COLUMNS, "mapped")}
    if not years - {None}:
        return {}

    def layout_of(wanted: int | None) -> TableLayout:
        dated = (*CONDITION_COLUMNS, "inspection_year")
        shown = tuple(
            Header(column, rest if year == wanted or not (year or key_of(rest) in dated) else ())
            for column, (year, rest) in enumerate(headers)
        )
        return TableLayout(grid, rows, shown, sum(bool(key_of(each.parts)) for each in shown))

    return {year: layout_of(year) for year in sorted(years, key=lambda year: year or 0)}


def _header_rows(grid: Grid, mapped: Collection[str]) -> range:
    """The row that names the id or route, and a row of years or measures that goes with it."""
    for row, cells in enumerate(grid.rows[:MOST_ROWS_ABOVE]):
        for column, text in enumerate(map(cell_text, cells)):
            meaning = recognise((text,)) if text else None
            if (meaning and meaning.key in ("id", "name", "route")) or (
                text and fold(text) in mapped
            ):
                above = row > 0 and grid.cell(row - 1, column) is None and _heads(grid, row - 1)
                below = grid.cell(row + 1, column) is None and _heads(grid, row + 1)
                return range(row - above, row + 1 + below)
    return range(0)


def _heads(grid: Grid, row: int) -> bool:
    """Whether a row holds nothing but years and names of columns."""
    texts = [text for cells in grid.rows[row : row + 1] for text in map(cell_text, cells) if text]
    rests = [_year_and_rest((text,))[1] for text in texts]
    return bool(texts) and all(not rest or recognise(rest) for rest in rests)


def _header_cells(grid: Grid, rows: range) -> list[tuple[str, ...]]:
    width = max((len(grid.rows[row]) for row in rows), default=0)
    texts = [[cell_text(grid.cell(row, column)) for column in range(width)] for row in rows]
    # A merged cell's words stand in its first column only, and run on over the blanks to its right.
    for upper in texts[:-1]:
        for column in range(1, width):
            if not upper[column] and texts[-1][column] and texts[-1][column - 1]:
                upper[column] = upper[column - 1]
    return [tuple(filter(None, parts)) for parts in zip(*texts, strict=True)]


def _year_and_rest(parts: tuple[str, ...]) -> tuple[int | None, tuple[str, ...]]:
    year, rests = None, []
    for text in map(narrow, parts):
        for found in _YEAR.finditer(text):
            with suppress(BadValue):
                year = parse_year(found[1])
        rests.append(" ".join(_YEAR.sub(" ", text).split()).strip(" _-/:") if year else text)
    return year, tuple(filter(None, rests))
