"""The rows under a header: which are sections, and which are totals, notes or headers again."""

import re
from bisect import bisect
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import compress, islice, zip_longest

from pavexl.cells.blanks import DITTOS
from pavexl.cells.grid import Cell
from pavexl.cells.spelling import fold, is_prose, looks_numeric, narrow
from pavexl.cells.values import cell_text, is_blank
from pavexl.ledger.layout import TableLayout, is_attribute_table, known_in_row
from pavexl.ledger.sources import ColumnSource
from pavexl.model.columns import POST_COLUMNS, YEAR_COLUMNS, column_of, holds_text
from pavexl.problems import Problem

_TOTAL_HINT = re.compile(r"(?i)計|total|平均|average|sum")
_TOTAL = re.compile(r"(.*[小合総累]|.*線|.* )?計|(grand|sub)?totals?")
_TOTAL_IF_NO_ID = re.compile(
    r".*(?<![時設会統主])計|[小合総]?計\W*\d.*|合計.*|(sub|grand)?total.*|.*total|平均値?|average|sum"
)
_MEAN_OF_LANES = re.compile("(路線)?平均値?|[小合]?計|mean|average|total")
_NOTE = re.compile(
    r"(?i)[※＊*#＃【■●◆○・<＜(（]|注|備考|出典|資料|凡例|以上|以下余白|notes?\b|source\b"
)
_DATE = re.compile(r"\d{4}[-/]\d\d?[-/]\d")
_LONGEST_ID = 24


@dataclass(eq=False)
class Body:
    # The sheet row of each section, and the sections' cells by column of the sheet.
    rows: list[int]
    columns: list[list[Cell]]
    # Sheet rows by why they are no sections: "totals", "sums", "notes" or "headers".
    left_out: dict[str, list[int]] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)
    # The columns with anything in them. The others share one list of blanks.
    filled: Sequence[int] = ()

    def leave_out(self, kinds: Mapping[int, str]) -> None:
        """``kinds`` says why, by position among the rows."""
        if not kinds:
            return
        for index, kind in sorted(kinds.items()):
            if kind != "blank":
                self.left_out.setdefault(kind, []).append(self.rows[index])
        kept = [index not in kinds for index in range(len(self.rows))]
        self.rows = list(compress(self.rows, kept))
        columns = {column: list(compress(self.columns[column], kept)) for column in self.filled}
        blanks: list[Cell] = [None] * len(self.rows)
        self.columns = [columns.get(column, blanks) for column in range(len(self.columns))]


def read_body(layout: TableLayout, sources: Mapping[str, ColumnSource]) -> Body:
    """The rows that are sections."""
    body = _all_rows(layout)
    if not is_attribute_table(layout.grid):
        body.leave_out(_Sorter(layout, sources, body).kinds())
    for row in body.left_out.pop("table", ()):
        body.problems.append(Problem("importing.second_table", layout.grid.place(row, 0)))
    return _without_dittos(body)


def body_of(layout: TableLayout) -> Body:
    """Every row with anything in it."""
    return _without_dittos(_all_rows(layout))


def _all_rows(layout: TableLayout) -> Body:
    grid, rows = layout.grid, layout.filled_rows
    columns = _filled_columns([grid.rows[row] for row in rows])
    for top, left, bottom, _ in grid.merged:
        if top >= layout.header_rows.stop and left in columns:
            for index in range(bisect(rows, top), bisect(rows, bottom)):
                columns[left][index] = grid.cell(top, left)
    blanks: list[Cell] = [None] * len(rows)
    width = max(len(layout.headers), max(columns, default=0) + 1)
    return Body(rows, [columns.get(each, blanks) for each in range(width)], filled=list(columns))


def _filled_columns(rows: list[list[Cell]]) -> dict[int, list[Cell]]:
    """A stray cell far to the right costs one column, and not all those between."""
    usual_width = sorted(map(len, rows))[len(rows) // 2] if rows else 0
    near = enumerate(islice(zip_longest(*rows), usual_width))
    columns = {column: list(cells) for column, cells in near if cells.count(None) < len(cells)}
    for index, cells in enumerate(rows):
        for column, cell in enumerate(cells[usual_width:], usual_width):
            if cell is not None:
                if column not in columns:
                    columns[column] = [None] * len(rows)
                columns[column][index] = cell
    return dict(sorted(columns.items()))


def says_total(cell: Cell) -> bool:
    return isinstance(cell, str) and not is_prose(cell) and bool(_TOTAL.fullmatch(_label(cell)))


def is_ditto(cell: Cell) -> bool:
    return cell in DITTOS


def _without_dittos(body: Body) -> Body:
    """A ditto under a blank stays, and is refused wherever a value is needed."""
    for cells in (body.columns[column] for column in body.filled):
        for index in () if DITTOS.isdisjoint(cells) else range(1, len(cells)):
            if cells[index] in DITTOS and not is_blank(cells[index - 1]):
                cells[index] = cells[index - 1]
    return body


class _Sorter:
    """Rows are counted among those of the body."""

    def __init__(
        self, layout: TableLayout, sources: Mapping[str, ColumnSource], body: Body
    ) -> None:
        self.layout, self.rows, self.columns, self.filled = (
            layout,
            body.rows,
            body.columns,
            body.filled,
        )
        # Under 上下, 平均 marks a summary of the lanes, unless the table has little else.
        sides = body.columns[sources["direction"].column] if "direction" in sources else []
        means = {x for x in set(sides) if _MEAN_OF_LANES.fullmatch(fold(cell_text(x)))}
        self.summaries = {index for index, cell in enumerate(sides) if cell in means}
        if 2 * len(self.summaries) > len(sides):
            self.summaries = set()
        # A mark or a route is no sign of a section, and its blank is no sign of a total.
        sources = {
            key: each
            for key, each in sources.items()
            if key in POST_COLUMNS or not (column_of(key).is_tolerant or key == "priority")
        }
        self.id_column = sources["id"].column if "id" in sources else None
        self.naming = [sources[key].column for key in ("id", "name") if key in sources]
        self.figures = [each.column for key, each in sources.items() if not holds_text(key)]
        self.years = [each.column for key, each in sources.items() if key in YEAR_COLUMNS]
        self.values = [each.column for each in sources.values() if each.column not in self.naming]
        self.header_texts = [self._folded(row) for row in layout.header_rows]

    def kinds(self) -> dict[int, str]:
        """The rows that are no sections, with what each is."""
        kinds = dict.fromkeys(self.summaries, "totals")
        for index in sorted(self._doubtful()):
            if kind := self._kind(index):
                kinds[index] = kind
        # After the last row with a value, whatever follows a gap or a total is a note.
        count = len(self.rows)
        end = count
        while end and (end - 1 in kinds or not self._has_value(end - 1)):
            end -= 1
        if end:
            breaks = (
                n for n in range(end, count) if n in kinds or self.rows[n] > self.rows[n - 1] + 1
            )
            gap = next(breaks, count)
            kinds = dict.fromkeys(range(gap, count), "notes") | kinds
        return dict(sorted(kinds.items()))

    def _doubtful(self) -> set[int]:
        """A quick sieve, as nearly every row is a section."""
        doubtful: set[int] = set()
        for column in {*self.filled, *self.figures[:1]}:
            cells = self.columns[column]
            if column in self.figures[:1] or not self.figures:
                odd = {cell for cell in set(cells) if not _is_figure(cell)}
            elif column in self.figures[1:]:
                continue
            else:
                odd = {c for c in set(cells) if isinstance(c, str) and _TOTAL_HINT.search(c)}
            if odd:
                doubtful.update(index for index, cell in enumerate(cells) if cell in odd)
        return doubtful

    def _kind(self, index: int) -> str:
        row = self.rows[index]
        texts = {
            column: text
            for column, cell in enumerate(self.layout.grid.rows[row])
            if (text := cell_text(cell))
        }
        if not texts:
            return "blank"
        if self._is_total(index, texts):
            return "totals"
        if self._has_figure(index):
            return ""
        if self._folded(row) in self.header_texts:
            return "headers"
        if known_in_row(self.layout.grid, row) > 1:
            return "table"
        column, text = next(iter(texts.items()))
        if column >= len(self.layout.headers) and not self.layout.grid.delimiter:
            return "notes"
        if looks_numeric(text) or (len(texts) > 1 and self._has_value(index)):
            return ""
        could_be_id = column in self.naming[:1] and len(text) <= _LONGEST_ID and "。" not in text
        return "notes" if _NOTE.match(text) or (len(texts) == 1 and not could_be_id) else ""

    def _is_total(self, index: int, texts: dict[int, str]) -> bool:
        has_id = self.id_column in texts
        labels = [texts[column] for column in self.naming if column in texts]
        if any(map(says_total, labels)):
            return True
        if has_id:
            # "Total Road" with every cell filled is a road.
            labels = labels[:1]
        else:
            labels += [text for column, text in texts.items() if column <= min(self.figures or [0])]
            labels.append(next(iter(texts.values())))
        is_full = len(self.values) > 2 and all(column in texts for column in self.values)
        return any(
            says_total(text) or (not is_full and _TOTAL_IF_NO_ID.fullmatch(fold(text)))
            for text in labels
        )

    def _has_figure(self, index: int) -> bool:
        """The day on which a ledger was printed, under its lengths, is no figure."""
        cells = ((column, self.columns[column][index]) for column in self.figures)
        return any(
            _is_figure(cell) and (column in self.years or not _DATE.match(cell_text(cell)))
            for column, cell in cells
        )

    def _has_value(self, index: int) -> bool:
        filled = sum(not is_blank(self.columns[column][index]) for column in self.values)
        return self._has_figure(index) or 2 * filled > len(self.values)

    def _folded(self, row: int) -> list[str]:
        return [fold(text) for text in map(cell_text, self.layout.grid.rows[row]) if text]


def _label(text: str) -> str:
    """Folded, but for the space that tells 北部 計 from a name that ends in 計."""
    return fold(text[:-1]) + " 計" if re.search(r"\S\S\s計$", narrow(text)) else fold(text)


def _is_figure(cell: Cell) -> bool:
    if isinstance(cell, str):
        return cell.replace(".", "", 1).isdigit() or looks_numeric(cell)
    return cell is not None
