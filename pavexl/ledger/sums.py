"""Subtotals that are not labelled as such.

Real sections add up too, as 100, 200 and 300 do, so arithmetic alone never removes a row. A row is
plainly a sum only if it also names no road and holds no figure but its size. Any other row that
seems to be a sum is for the user to decide.
"""

import re
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate
from math import sqrt

import numpy as np

from pavexl.cells.blanks import has_no_value
from pavexl.cells.grid import Grid
from pavexl.cells.numbers import DecimalMark
from pavexl.cells.spelling import fold, looks_numeric
from pavexl.cells.values import cell_text
from pavexl.ledger.column_reader import ColumnReader
from pavexl.ledger.rows import Body
from pavexl.ledger.sources import ColumnSource
from pavexl.model.columns import MARK_COLUMNS, POST_COLUMNS, holds_text

# Sizes are added as whole numbers, in thousandths of their unit.
_SCALE = 1000
# So many rows seldom add up to another by accident.
_MANY_ROWS = 5
_DEEPEST_NESTING = 3
# A subtotal that was not kept up to date may be out by this share.
_STALE_SHARE = 0.03
# In a column of ids these are labels, though they hold a figure: 小計1, 3区間.
_LABEL = re.compile(r"(?i)[小合総]計|total|^全|^\d+ ?(区間|路線|箇所|か所|件|sections|roads)$")
_GRAND = re.compile("総?合計|総計|(grand)?total")
_WHOLE = re.compile("all|allroads|overall|results?|全体|集計|総延長")

# By the position of a sum: the positions of the sections that it adds.
Members = dict[int, Sequence[int]]


@dataclass(frozen=True)
class Sums:
    """Positions in the body: of rows to leave out, to ask about, and to read with a warning."""

    plain: Collection[int] = ()
    doubtful: Collection[int] = ()
    possible: Collection[int] = ()


def sums_among(
    grid: Grid, body: Body, sources: Mapping[str, ColumnSource], decimal: DecimalMark
) -> Sums:
    size = sources.get("length_m") or sources.get("area_m2")
    if size is None or len(body.rows) < 3:
        return Sums()
    if not (unplaced := _without_id_or_posts(body, sources, decimal)):
        return Sums()
    figures = ColumnReader(size.key, decimal=decimal).figures(body.columns[size.column])
    sizes = np.nan_to_num(np.where((figures > 0) & (figures < 1e9), figures, 0) * _SCALE)
    table = _Table(body, sources, sizes.round().astype(np.int64).tolist())
    unplaced = {row for row in unplaced if table.sizes[row]}
    found = table.sums(unplaced)
    trailing = (_after_the_total(grid, body) & unplaced).difference(found.plain)
    return replace(found, doubtful={*found.doubtful, *trailing})


def _after_the_total(grid: Grid, body: Body) -> set[int]:
    """A few rows under the grand total, such as うち舗装済, are usually its breakdown."""
    last = max(body.left_out.get("totals", ()), default=None)
    if last is None or not any(_GRAND.fullmatch(fold(cell_text(x))) for x in grid.rows[last]):
        return set()
    after = range(bisect_right(body.rows, last), len(body.rows))
    return set(after) if len(after) < min(after.start, _MANY_ROWS) else set()


def _without_id_or_posts(
    body: Body, sources: Mapping[str, ColumnSource], decimal: DecimalMark
) -> set[int]:
    rows = set(range(len(body.rows)))
    # A running number may count the sums too.
    if "id" in sources and not sources["id"].is_vague:
        ids = [cell_text(cell) for cell in body.columns[sources["id"].column]]
        rows = {row for row in rows if not re.search(r"\d", ids[row]) or _LABEL.search(ids[row])}
        if 2 * len(rows) > len(ids):
            # Where the ids are words, only a label that recurs, or stands at an end, is none.
            counts, ends = Counter(ids), (0, len(ids) - 1)
            rows = {row for row in rows if not ids[row] or counts[ids[row]] > 1 or row in ends}
    if rows and sources.keys() >= {*POST_COLUMNS}:
        reader = ColumnReader("start_m", decimal=decimal)
        posts = [reader.figures(body.columns[sources[key].column]) for key in POST_COLUMNS]
        low, high = np.minimum(*posts), np.maximum(*posts)
        # A route's subtotal may give the route's posts, which enclose those of the row beside it.
        has_own = high > low
        for beside in (1, -1):
            spare_low, spare_high = np.roll(low, beside) - low, high - np.roll(high, beside)
            has_own &= ~((np.minimum(spare_low, spare_high) == 0) & (spare_low + spare_high > 0))
        rows -= set(np.flatnonzero(has_own).tolist())
    return rows


class _Table:
    def __init__(self, body: Body, sources: Mapping[str, ColumnSource], sizes: list[int]) -> None:
        self.columns, self.sizes = body.columns, sizes
        self.last_digit = min(_SCALE, *map(_last_digit, set(sizes)))
        read = {key: each.column for key, each in sources.items()}
        uncounted = [read.get(key) for key in ("length_m", "area_m2", *MARK_COLUMNS)]
        if "id" in sources and sources["id"].is_vague:
            uncounted.append(read.pop("id"))
        # The columns that sections fill. There can be as many sums as sections.
        self.usual = [
            column
            for column in body.filled
            if column not in uncounted and body.columns[column].count(None) < 0.6 * len(sizes)
        ]
        self.figures = [at for key, at in read.items() if at in self.usual and not holds_text(key)]
        self.naming = [read[key] for key in ("id", "name", "route") if read.get(key) in self.usual]
        self.naming = self.naming or [at for at in self.usual if self._holds_names(at)]

    def sums(self, unplaced: set[int]) -> Sums:
        rows = list(range(len(self.sizes)))
        nameless = {row for row in unplaced if self._is_nameless(row)}
        bare = {row for row in nameless if self._blanks(row, self.figures) == len(self.figures)}
        members = self._adding_up(bare, rows)
        plain = bare if members.keys() == bare and self._is_no_accident(members) else set()

        rows = [row for row in rows if row not in plain]
        half = max(len(self.usual), 1) / 2
        sparse = {row for row in unplaced if self._blanks(row, self.usual) >= half}
        if doubtful := self._doubtful((nameless | sparse) - plain, bare - plain, rows):
            return Sums(plain, doubtful)
        members = self._closing_groups(unplaced, rows)
        if len(members) == 1 and len(rows) <= _MANY_ROWS:
            return Sums(plain, possible=members if len(rows) > 3 else ())
        return Sums(plain, members)

    def _holds_names(self, column: int) -> bool:
        texts = [text for text in map(cell_text, self.columns[column]) if text]
        return 2 * len({text for text in texts if not looks_numeric(text)}) > len(texts)

    def _is_nameless(self, row: int) -> bool:
        cells = [self.columns[column][row] for column in self.naming]
        return bool(cells) and all(
            has_no_value(cell) or _WHOLE.fullmatch(fold(cell_text(cell))) for cell in cells
        )

    def _blanks(self, row: int, columns: Sequence[int]) -> int:
        return sum(has_no_value(self.columns[column][row]) for column in columns)

    def _is_no_accident(self, members: Members) -> bool:
        """Most sections are in a sum, and they are many, or of at least three lengths."""
        added = {row for rows in members.values() for row in rows}
        sections = len(self.sizes) - len(members)
        is_widespread = len(added) == sections if len(members) == 1 else 2 * len(added) > sections
        longest = max(map(len, members.values()), default=0)
        is_varied = longest > 1 and len({self.sizes[row] for row in added}) > 2
        return is_widespread and (is_varied or longest >= _MANY_ROWS)

    def _doubtful(self, suspects: set[int], bare: set[int], rows: list[int]) -> set[int]:
        """Of the rows that lack cells, those that add up, or would if they were up to date."""
        members = self._adding_up(suspects, rows, _STALE_SHARE)
        if 2 * len(members) >= len(suspects) and any(len(x) > 1 for x in members.values()):
            return {*members, *bare}
        sections = [self.sizes[row] for row in rows if row not in suspects]
        longest, half_of_all = max(sections, default=0), sum(sections) / 2
        return {
            row
            for row in suspects
            if self.sizes[row] > longest and len(sections) >= _MANY_ROWS
            if len(members.get(row, ())) >= _MANY_ROWS
            or (row in bare and self.sizes[row] > half_of_all)
        }

    def _adding_up(self, suspects: set[int], rows: list[int], leeway: float = 0) -> Members:
        """The suspects that equal the sections above them, or those below.

        A sum reaches back to the table's edge, to another suspect, or to the start of its road.
        """
        found: Members = {}
        for order in (rows, rows[::-1]) if suspects else ():
            sections: list[int] = []
            totals, starts, road_start = [0], [0], 0
            for row in order:
                if row not in suspects:
                    if sections and any(
                        self.columns[at][row] != self.columns[at][sections[-1]]
                        for at in self.naming
                    ):
                        road_start = len(sections)
                    sections.append(row)
                    totals.append(totals[-1] + self.sizes[row])
                    continue
                size, count = self.sizes[row], len(sections)
                at = bisect_left(starts, totals[-1] - size, key=totals.__getitem__)
                for start in (*starts[max(at - 1, 0) : at + 1], road_start):
                    is_more = count - start > len(found.get(row, ()))
                    added = totals[-1] - totals[start]
                    is_near = count - start > 1 and abs(size - added) <= leeway * size
                    if is_more and (is_near or self._equals(size, added, count - start)):
                        found[row] = sections[start:]
                starts.append(count)
        return found

    def _closing_groups(self, unplaced: set[int], rows: list[int]) -> Members:
        """Rows that look like sections, yet cut the whole table into groups that they add up."""
        for order in (rows, rows[::-1]):
            groups = self._groups(unplaced, order)
            if not groups and order[0] in unplaced:
                # A grand total may stand at the other end.
                groups = self._groups(unplaced, order[1:])
                sections = [row for row in order[1:] if row not in groups]
                total = sum(self.sizes[row] for row in sections)
                is_total = groups and self._equals(self.sizes[order[0]], total, len(sections))
                groups = groups | {order[0]: sections} if is_total else {}
            # Equal units, and the two lanes of a road, "add up" in any table.
            telling = [
                members
                for members in groups.values()
                if len(members) >= _MANY_ROWS or len({self.sizes[row] for row in members}) > 1
            ]
            if telling and 2 * len(telling) >= len(groups):
                return groups
        return {}

    def _groups(self, unplaced: set[int], order: Sequence[int]) -> Members:
        totals = [0, *accumulate(self.sizes[row] for row in order)]
        # The positions at which a group can start, each with the start of the group before it.
        previous, starts = {0: 0}, [0]
        for at, row in enumerate(order):
            size = self.sizes[row]
            # With its subtotals a group adds up to twice its total; with theirs, to three times.
            depths = range(1, _DEEPEST_NESTING + 1 if at in previous else 2)
            for depth in depths if row in unplaced else ():
                near = bisect_right(starts, totals[at] - depth * size, key=totals.__getitem__)
                for start in starts[max(near - 1, 0) : near + 1]:
                    added = (totals[at] - totals[start]) // depth
                    if at - start >= 2 * depth - 1 and self._equals(size, added, at - start):
                        previous.setdefault(at + 1, start if depth == 1 else at)
            if at + 1 in previous:
                starts.append(at + 1)
        groups: Members = {}
        end = len(order)
        while end and end in previous:
            groups[order[end - 1]], end = order[previous[end] : end - 1], previous[end]
        return groups

    def _equals(self, size: int, added: int, members: int) -> bool:
        """A ledger adds figures up and then shows them all rounded."""
        return abs(size - added) <= min(0.6 * self.last_digit * sqrt(members + 1), 0.02 * size)


def _last_digit(size: int) -> int:
    """The place of the last figure that is not 0."""
    return 10 ** (len(str(size)) - len(str(size).rstrip("0"))) if size else _SCALE
