"""Find the table: which sheet holds it, and which rows are its header."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import compress, islice, pairwise

from pavexl.cells.blanks import has_no_value, is_blank
from pavexl.cells.grid import Cell, Grid
from pavexl.cells.spelling import fold, looks_numeric
from pavexl.cells.units import find_unit
from pavexl.cells.values import cell_text
from pavexl.files.gis.layer import Layer
from pavexl.ledger.recognition import our_headers, recognise
from pavexl.problems import InputError, Place, Problem

# How many rows with something in them may stand above the header.
MOST_ROWS_ABOVE = 60
MOST_HEADER_ROWS = 4
# No ledger has this many of our very headers.
_OUR_SHEET = 20
_TITLE = re.compile(r"(?i)[:：。]|現在|台帳|一覧|調書|計画書|[課係所]$|ledger|inventory")


@dataclass(frozen=True)
class Header:
    column: int
    # Its cells from the top row down. There are none over a column with no header.
    parts: tuple[str, ...]

    @property
    def label(self) -> str:
        return " ".join(self.parts)


@dataclass(frozen=True, eq=False)
class TableLayout:
    grid: Grid
    header_rows: range
    headers: tuple[Header, ...]
    # How many columns the header names that pavexl or the user's mapping knows.
    known_columns: int
    # Whether it is pavexl's own Projects sheet.
    is_ours: bool = False

    @cached_property
    def filled_rows(self) -> list[int]:
        """The rows under the header with anything in them. A stray cell may be a million down."""
        rows = self.grid.rows
        below = compress(range(self.header_rows.stop, len(rows)), rows[self.header_rows.stop :])
        return [row for row in below if rows[row].count(None) < len(rows[row])]

    def cells_under(self, header: Header) -> Iterator[Cell]:
        rows, column = self.grid.rows, header.column
        return (rows[row][column] for row in self.filled_rows if column < len(rows[row]))

    def place(self, column: int) -> Place:
        filled = [row for row in self.header_rows if not is_blank(self.grid.cell(row, column))]
        return self.grid.place(max(filled, default=self.header_rows[-1]), column)


def choose_table(
    grids: Sequence[Grid], sheet: str = "", mapped: Collection[str] = ()
) -> tuple[TableLayout, list[str]]:
    """The table to read, and the names of the other sheets that seem to hold one."""
    names = ", ".join(grid.name for grid in grids)
    grids = grids_named(grids, sheet)
    layouts = [layout for grid in grids if (layout := find_table(grid, mapped))]
    if not layouts:
        raise InputError([Problem("importing.no_table", Place(names))])

    def merit(layout: TableLayout) -> tuple[bool, bool, bool, int]:
        has_rows = bool(layout.filled_rows)
        return layout.known_columns > 1, has_rows, not layout.grid.hidden, layout.known_columns

    best = max(layouts, key=merit)
    equals = [each.grid.name for each in layouts if merit(each) == merit(best)]
    if len(equals) > 1:
        raise InputError([Problem("importing.which_sheet", arguments={"names": ", ".join(equals)})])
    return best, [each.grid.name for each in layouts if each is not best and each.known_columns > 1]


def grids_named(grids: Sequence[Grid], sheet: str) -> Sequence[Grid]:
    """All of them, if no sheet is named or the file is text."""
    if not sheet or not grids or grids[0].delimiter:
        return grids
    named = [grid for grid in grids if grid.name == sheet] or [
        grid for grid in grids if fold(grid.name) == fold(sheet)
    ]
    if not named:
        names = {"names": ", ".join(grid.name for grid in grids)}
        raise InputError([Problem("importing.no_sheet", value=sheet, arguments=names)])
    return named


def find_table(grid: Grid, mapped: Collection[str] = ()) -> TableLayout | None:
    """The header is the row that names most columns, and the rows that go with it."""
    folded = {fold(part) for header in mapped for part in (header, *header.split("+"))} - {""}
    if is_attribute_table(grid):
        headers = _headers(grid, range(1))
        return TableLayout(grid, range(1), headers, _known([h.parts for h in headers], folded))
    filled = list(
        islice((n for n, row in enumerate(grid.rows) if row and any(row)), MOST_ROWS_ABOVE)
    )
    # Where nothing is known, the first full row of words lets the user be told what to map.
    merits = {
        row: (known_in_row(grid, row, folded), len(_words(grid, row)))
        for row in filled
        if _is_wording(grid, row, share=0.3)
    }
    if not merits:
        return None
    anchor = max(merits, key=lambda row: merits[row] if merits[row][0] else (0, merits[row][1] > 2))
    if not merits[anchor][0] and merits[anchor][1] < 2:
        return None
    if sum(fold(text) in our_headers() for text in _words(grid, anchor).values()) >= _OUR_SHEET:
        rows = range(anchor, anchor + 1)
        return TableLayout(grid, rows, _headers(grid, rows), merits[anchor][0], is_ours=True)
    top, bottom = anchor, anchor
    while bottom - top + 1 < MOST_HEADER_ROWS and _continues_header(grid, bottom + 1):
        bottom += 1
    while bottom - top + 1 < MOST_HEADER_ROWS and top and _groups_header(grid, top - 1):
        top -= 1
    rows = range(top, bottom + 1)
    headers = _headers(grid, rows)
    return TableLayout(grid, rows, headers, _known([each.parts for each in headers], folded))


def is_attribute_table(grid: Grid) -> bool:
    """A GIS table has one row of headers, and no sums or notes."""
    return isinstance(grid, Layer) and grid.is_attribute_table


def known_in_row(grid: Grid, row: int, mapped: Collection[str] = ()) -> int:
    return _known([(text,) for text in _words(grid, row).values()], mapped)


def _known(headers: Sequence[tuple[str, ...]], mapped: Collection[str]) -> int:
    keys = {
        parts if fold("".join(parts)) in mapped else (meaning := recognise(parts)) and meaning.key
        for parts in headers
    }
    return len(keys - {None})


def _words(grid: Grid, row: int) -> dict[int, str]:
    cells = grid.rows[row] if row < len(grid.rows) else []
    return {
        column: " ".join(text.split())
        for column, cell in enumerate(cells)
        if (text := cell_text(cell))
    }


def _is_wording(grid: Grid, row: int, share: float = 1.0) -> bool:
    """Whether at least that share of a row's cells are words, not figures."""
    texts = _words(grid, row).values()
    return bool(texts) and sum(not looks_numeric(text) for text in texts) >= share * len(texts)


def _joined_to_next(grid: Grid, row: int) -> bool:
    return any(top <= row < bottom for top, _, bottom, _ in grid.merged)


def _continues_header(grid: Grid, row: int) -> bool:
    # A row of units has a dash under what has none.
    texts = {column: text for column, text in _words(grid, row).items() if not has_no_value(text)}
    above = _words(grid, row - 1)
    if not texts or any(looks_numeric(text) and not find_unit(text) for text in texts.values()):
        return False
    units = sum(
        bool(find_unit(text) or re.fullmatch(r"[(（].*[)）]", text)) for text in texts.values()
    )
    named = sum(
        bool(recognise((text,)) or recognise((above.get(column, ""), text)))
        for column, text in texts.items()
        if fold(text)
    )
    # A section has something under the first header, and under some header that is known.
    starts_blank = min(above, default=0) not in texts
    under_known = any(recognise((above.get(column, ""),)) for column in texts)
    if _joined_to_next(grid, row - 1) or (starts_blank and len(texts) > 1 and not under_known):
        return True
    return 2 * max(units, named) >= len(texts) and (starts_blank or max(units, named) > 1)


def _groups_header(grid: Grid, row: int) -> bool:
    """Whether a row above the header belongs to it, and is no title or note."""
    texts, below = _words(grid, row), _words(grid, row + 1)
    if _joined_to_next(grid, row):
        return True
    if not _is_wording(grid, row) or any(map(_TITLE.search, texts.values())):
        return False
    heads_a_column = any(column not in below and recognise((texts[column],)) for column in texts)
    spans_part = any(
        top == row and min(below) < left < right for top, left, _, right in grid.merged
    )
    names_groups = len(texts) > 1 and all(len(text) <= 12 for text in texts.values())
    return heads_a_column or spans_part or names_groups


def _headers(grid: Grid, rows: range) -> tuple[Header, ...]:
    texts = [_words(grid, row) for row in rows]
    width = max(len(grid.rows[row]) for row in rows)
    merged = [each for each in grid.merged if each[0] in rows and each[0] != rows[-1]]
    for top, left, _, right in merged:
        if text := texts[top - rows.start].get(left):
            texts[top - rows.start] |= dict.fromkeys(range(left, min(right + 1, width)), text)
    if not merged:
        # A CSV has lost its merges: a group's name runs on over the blanks to its right.
        for upper, lower in pairwise(texts):
            for column in range(1, width):
                if {column - 1, column} <= lower.keys() and column - 1 in upper:
                    upper.setdefault(column, upper[column - 1])
    return tuple(
        Header(
            column,
            tuple(dict.fromkeys(row[column] for row in texts if not has_no_value(row.get(column)))),
        )
        for column in range(width)
    )
