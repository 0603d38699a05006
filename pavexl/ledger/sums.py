"""Rows that are sums of other rows, known by their arithmetic whatever their label.

A real section can equal the sum of its neighbours, as 100, 200, 300 do. So each match carries the
chance that it is an accident, and rows that look alike are judged together.
"""

import re
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate
from math import comb, gcd, log10, sqrt
from typing import Literal

import numpy as np

from pavexl.cells.blanks import has_no_value
from pavexl.cells.grid import Cell
from pavexl.cells.numbers import DecimalMark
from pavexl.cells.values import cell_text
from pavexl.ledger.column_reader import ColumnReader
from pavexl.ledger.rows import Body
from pavexl.ledger.sources import ColumnSource
from pavexl.model.columns import MARK_COLUMNS

# Left out; refused, for the user to decide; or read, with a warning.
SumVerdict = Literal["sure", "likely", "possible"]
_WEIGHTS: tuple[SumVerdict, ...] = ("possible", "likely", "sure")
# Odds are the chance of an accident as a negative power of ten: 2 is one in a hundred.
_SURE_ODDS, _LIKELY_ODDS = 2.0, 1.25
# What it adds to the odds that a row has no name, lacks other cells, or repeats a label.
_NAMELESS_ODDS, _SPARSE_ODDS, _LABEL_ODDS = 2.0, 0.7, 1.0
# What it takes from them that a row has every cell that the sections have.
_FULL_ROW_ODDS = 1.5
# What it adds that several sums account for the whole table, and takes that only one does.
_SCHEME_ODDS = 0.7
# What it takes that most of the table is in none of the sums.
_FEW_MEMBERS_ODDS = 2.0
# The share of look-alike rows that must add up. A subtotal or two may be out of date.
_LEAST_SHARE = 0.5
_DEEPEST_NESTING = 4
# Sizes are added as whole numbers, in thousandths of their unit.
_SCALE = 1000
_SUMMING = re.compile(r"(?i)\b(all|whole|overall|results?)\b|^[全総]|集計|全体")
_ROAD = re.compile(r"(?i)\d|[線道]$|通り?$|\b(road|rd|street|st|avenue|ave?|lane|way|drive)\b")


@dataclass(frozen=True)
class _Match:
    members: int
    odds: float


def sums_among(
    body: Body, sources: Mapping[str, ColumnSource], decimal: DecimalMark
) -> dict[int, SumVerdict]:
    """By position in the body."""
    size = sources.get("length_m") or sources.get("area_m2")
    if size is None or len(body.rows) < 3:
        return {}
    without_id = _without_id(body, sources.get("id"))
    if not without_id:
        return {}
    figures = ColumnReader(size.key, decimal=decimal).figures(body.columns[size.column])
    sizes = np.nan_to_num(np.where((figures > 0) & (figures < 1e9), figures, 0) * _SCALE)
    search = _SumSearch(body, sources, sizes.round().astype(np.int64).tolist(), without_id)
    sparse = search.sparse_sums()
    full = search.full_sums()
    if sparse and sparse.keys() < full.keys() <= {*sparse, 0, len(body.rows) - 1}:
        # The subtotals stand out, and their grand total does not.
        return dict.fromkeys(full, _WEIGHTS[max(1, _weight(sparse), _weight(full))])
    return max(sparse, full, key=_weight)


def _without_id(body: Body, source: ColumnSource | None) -> set[int]:
    """Among ids that hold figures, a word such as "Result" is no id. Nor is a running number."""
    if source is None or source.is_vague:
        return set(range(len(body.rows)))
    ids = [cell_text(cell) for cell in body.columns[source.column]]
    worded = {index for index, text in enumerate(ids) if not re.search(r"\d", text)}
    if 2 * len(worded) <= len(ids):
        return worded
    counts = Counter(ids)
    ends = (0, len(ids) - 1)
    return {n for n in worded if not ids[n] or counts[ids[n]] > 1 or n in ends}


class _SumSearch:
    def __init__(
        self, body: Body, sources: Mapping[str, ColumnSource], sizes: list[int], eligible: set[int]
    ) -> None:
        self.body, self.sizes = body, sizes
        self.eligible = {index for index in eligible if sizes[index]}
        self.naming = {sources[key].column for key in ("id", "name") if key in sources}
        adding = {sources[key].column for key in ("length_m", "area_m2") if key in sources}
        marks = {sources[key].column for key in MARK_COLUMNS if key in sources}
        self.step = min(_SCALE, *map(_last_digit, set(sizes)))
        # The columns that sections fill. There can be as many sums as sections.
        self.usual = [
            column
            for column in body.filled
            if column not in (*adding, *marks)
            and 5 * body.columns[column].count(None) < 3 * len(sizes)
        ]

    def sparse_sums(self) -> dict[int, SumVerdict]:
        """Sums that stand out by cells left empty, or by a label that comes again and again."""
        classes = self._look_alikes()
        suspects = {index for rows, _ in classes for index in rows}
        matches: dict[int, _Match] = {}
        order = range(len(self.sizes))
        # One kind of sum may stand above its rows, and hide another that stands below them.
        for _ in range(2 if suspects else 0):
            for direction in (order, order[::-1]):
                matches |= self._sums_after_their_rows(direction, suspects, matches)
            if 10 * len(matches) < len(suspects):
                break
        verdicts: dict[int, SumVerdict] = {}
        for rows, looks in classes:
            found = self._judged(rows, matches, looks - log10(len(classes)))
            if "sure" in found.values() and looks >= _LABEL_ODDS:
                # The rest of the class may be sums that no longer add up.
                is_most = len(found) >= _LEAST_SHARE * len(rows)
                found = dict.fromkeys(rows, _verdict(_LIKELY_ODDS if is_most else 0)) | found
            verdicts |= {n: each for n, each in found.items() if verdicts.get(n) != "sure"}
        if "sure" in verdicts.values():
            # The ledger does have sums. Its grand total is one of a kind, beside a sum or an edge.
            edges = (0, len(self.sizes) - 1)
            for index in sorted(verdicts.keys() & matches.keys()):
                is_placed = index in edges or "sure" in map(verdicts.get, (index - 1, index + 1))
                if is_placed or verdicts[index] == "likely":
                    verdicts[index] = "sure"
            for rows, _ in classes:
                if "sure" in map(verdicts.get, rows):
                    verdicts |= dict.fromkeys(verdicts.keys() & matches.keys() & set(rows), "sure")
        return verdicts

    def full_sums(self) -> dict[int, SumVerdict]:
        """Sums that look like sections count only if they account for the whole table."""
        best: dict[int, _Match] = {}
        for order in (range(len(self.sizes)), range(len(self.sizes))[::-1]):
            # A grand total may stand at the other end.
            for first in (0, 1):
                chain = self._chain(order[first:])
                if first and chain:
                    sections = [self.sizes[index] for index in order[1:] if index not in chain]
                    if self._adds_up(self.sizes[order[0]], sum(sections), len(sections)):
                        chain[order[0]] = self._match(self.sizes[order[0]], sections)
                    else:
                        chain = {}
                best = max(best, chain, key=_odds_of)
        if max((each.members for each in best.values()), default=0) < 3 and len(best) < 2:
            return {}
        described = any(column not in self.naming for column in self.usual)
        scheme_odds = _SCHEME_ODDS if len(best) > 1 else -_SCHEME_ODDS
        odds = _odds_of(best) + (-_FULL_ROW_ODDS if described else scheme_odds)
        return dict.fromkeys(best, _verdict(odds)) if _odds_of(best) > 0 else {}

    def _judged(
        self, rows: list[int], matches: Mapping[int, _Match], odds: float
    ) -> dict[int, SumVerdict]:
        matched = [index for index in rows if index in matches]
        if len(matched) < _LEAST_SHARE * len(rows):
            matched = [n for n in matched if matches[n].odds > _SURE_ODDS + log10(len(rows))]
        members = [matches[index].members for index in matched]
        if max(members, default=0) < 2:
            return {}
        # Among many rows with blanks, some will add up by accident.
        odds += sum(matches[n].odds for n in matched) - log10(comb(len(rows), len(matched)))
        if 2 * sum(members) < len(self.sizes) - len(matches):
            odds -= _FEW_MEMBERS_ODDS
        return dict.fromkeys(matched, _verdict(odds)) if odds > 0 else {}

    def _look_alikes(self) -> list[tuple[list[int], float]]:
        """Classes of rows that may be sums, each with the odds that its looks alone give."""
        by_gaps: dict[tuple[int, ...], list[int]] = {}
        by_label: dict[Cell, list[int]] = {}
        for index in sorted(self.eligible):
            gaps = tuple(c for c in self.usual if has_no_value(self.body.columns[c][index]))
            by_gaps.setdefault(gaps, []).append(index)
            for column in self.naming:
                by_label.setdefault(self.body.columns[column][index], []).append(index)
        classes = [
            (rows, _NAMELESS_ODDS if self.naming.intersection(gaps) else _SPARSE_ODDS)
            for gaps, rows in by_gaps.items()
            if gaps
        ]
        # The sections of one road come together, and subtotals come apart, under a label or two.
        recurring = [
            rows
            for label, rows in by_label.items()
            if label is not None and 2 * len(set(rows) - {n + 1 for n in rows}) > max(2, len(rows))
        ]
        labelled = [rows for rows in recurring if self._is_no_road(rows[0])]
        if len(labelled) <= _DEEPEST_NESTING:
            classes += [(rows, _LABEL_ODDS) for rows in labelled]
        summing = (rows for label, rows in by_label.items() if _SUMMING.search(cell_text(label)))
        classes += [(rows, _NAMELESS_ODDS) for rows in summing if self._is_no_road(rows[0])]
        return [(rows, odds) for rows, odds in classes if 3 * len(rows) <= 2 * len(self.sizes)]

    def _is_no_road(self, index: int) -> bool:
        return not any(_ROAD.search(cell_text(self.body.columns[c][index])) for c in self.naming)

    def _sums_after_their_rows(
        self, order: Sequence[int], suspects: Collection[int], known: Collection[int]
    ) -> dict[int, _Match]:
        """A sum adds the sections back to an edge, a gap, a suspect or a change of road."""
        sections: list[int] = []
        matches, total = {}, 0
        # Where a sum may start: the total and the number of sections before that point.
        totals, counts = [0], [0]
        for before, index in zip((order[0], *order), order, strict=False):
            size, counted = self.sizes[index], len(sections)
            if counts[-1] < counted and (before in suspects or self._breaks(before, index)):
                totals.append(total)
                counts.append(counted)
            if index in known:
                continue
            if index in suspects:
                for start in _near(totals, total - size, self._tolerance(size, counted)):
                    members = counted - counts[start]
                    if members and self._adds_up(size, total - totals[start], members):
                        matches[index] = self._match(size, sections[counts[start] :][-200:])
                        break
            if index not in matches:
                sections.append(size)
                total += size
        return matches

    def _chain(self, order: Sequence[int]) -> dict[int, _Match]:
        """The likeliest way to cut the rows into groups that each end in their sum."""
        sizes = [self.sizes[index] for index in order]
        totals = [0, *accumulate(sizes)]
        # By the position after a sum: the odds so far, the position before, and the match.
        reached = {0: (0.0, 0, _Match(0, 0))}
        depths = {0: 0}
        starts, start_totals = [0], [0]
        greatest = max(sizes)
        for at, size in enumerate(sizes):
            if totals[at] - start_totals[-1] > 2 * greatest:
                return {}
            if order[at] not in self.eligible:
                continue
            ways = []
            # Over subtotals, the rows add up to twice a total; over two levels, to three times.
            for depth in range(1, min(depths.get(at, 0) + 1, _DEEPEST_NESTING) + 1):
                tolerance = depth * self._tolerance(size, at)
                for near in _near(start_totals, totals[at] - depth * size, tolerance):
                    start = starts[near]
                    added = (totals[at] - totals[start]) // depth
                    if start < at and self._adds_up(size, added, at - start):
                        match = self._match(size, sizes[max(start, at - 200) : at])
                        if depth > 1:
                            match, start = _Match(at - start, 0.3), at
                        depths[at + 1] = depth
                        # Of two ways to cut the rows, the one with fewer sums of a single row.
                        odds = reached[start][0] + match.odds - (match.members == 1)
                        ways.append((odds, start, match))
            if ways:
                reached[at + 1] = max(ways, key=lambda way: way[0])
                starts.append(at + 1)
                start_totals.append(totals[at + 1])
        chain, at = {}, len(sizes)
        while at and at in reached:
            _, before, chain[order[at - 1]] = reached[at]
            at = before
        # The two carriageways of a road are equally long, and neither is a sum.
        pairs = sum(each.members == 1 for each in chain.values())
        return chain if 2 * pairs <= len(chain) else {}

    def _breaks(self, before: int, index: int) -> bool:
        rows, columns = self.body.rows, self.body.columns
        names = (columns[column] for column in self.naming)
        return abs(rows[index] - rows[before]) > 1 or any(
            each[before] != each[index] and each[index] == each[(2 * index - before) % len(each)]
            for each in names
        )

    def _tolerance(self, size: int, members: int) -> float:
        """A ledger adds figures up and then shows them all rounded."""
        return min(0.6 * self.step * sqrt(members + 1), 0.02 * size)

    def _adds_up(self, size: int, added: int, members: int) -> bool:
        return abs(size - added) <= self._tolerance(size, members)

    def _match(self, size: int, members: Sequence[int]) -> _Match:
        """Round figures match easily, but few sections are as long as many others together."""
        window = max(gcd(size, *members), 0 if size == sum(members) else 3 * self.step)
        odds = max(0.0, log10(max(1, sum(members)) / len(members) / window))
        return _Match(len(members), odds + 0.3 * (len(members) - 2) if members[1:] else 0.0)


def _near(totals: Sequence[int], wanted: int, tolerance: float) -> Iterator[int]:
    """Positions in rising totals, the few nearest first."""
    low, high = bisect_left(totals, wanted - tolerance), bisect_right(totals, wanted + tolerance)
    middle = bisect_left(totals, wanted)
    near = range(max(low, middle - 2), min(high, middle + 2))
    return iter(sorted(near, key=lambda position: abs(totals[position] - wanted)))


def _last_digit(size: int) -> int:
    return next(step for step in (_SCALE, 100, 10, 1) if size % step == 0)


def _weight(verdicts: Mapping[int, SumVerdict]) -> int:
    return max((_WEIGHTS.index(each) for each in verdicts.values()), default=-1)


def _odds_of(chain: Mapping[int, _Match]) -> float:
    return sum(each.odds for each in chain.values())


def _verdict(odds: float) -> SumVerdict:
    return "sure" if odds >= _SURE_ODDS else "likely" if odds >= _LIKELY_ODDS else "possible"
