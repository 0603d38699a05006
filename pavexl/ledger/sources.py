"""Which column of a ledger each of our columns is read from."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from difflib import get_close_matches

from pavexl.cells.blanks import DITTOS, BadValue, has_no_value
from pavexl.cells.grades import parse_soundness, parse_traffic_class
from pavexl.cells.grid import Cell
from pavexl.cells.posts import looks_like_post
from pavexl.cells.spelling import fold, looks_numeric
from pavexl.cells.values import cell_text
from pavexl.ledger.account import remark
from pavexl.ledger.layout import Header, TableLayout
from pavexl.ledger.mapping import OWN, ColumnMapping, Rule
from pavexl.ledger.recognition import (
    EXACT,
    UNCLEAR_TRAFFIC,
    VAGUE,
    HeaderMeaning,
    recognise,
    unit_in,
)
from pavexl.model.columns import POST_COLUMNS, PRICE_PREFIX, holds_text
from pavexl.model.treatments import Treatment
from pavexl.problems import Problem
from pavexl.words import Message

_SAMPLE_ROWS = 500


@dataclass(frozen=True)
class ColumnSource:
    key: str
    headers: tuple[Header, ...]
    unit: str = ""
    # Chosen by a header that often means something else, and not by the user.
    is_vague: bool = False

    @property
    def column(self) -> int:
        return self.headers[0].column

    @property
    def label(self) -> str:
        return "+".join(header.label for header in self.headers)

    def as_rule(self) -> Rule:
        goes_without_saying = self.unit in ("lanes", "/day", "points", "years")
        return Rule(self.key, self.label, "" if goes_without_saying else self.unit)


@dataclass(eq=False)
class Matching:
    """The user's rules first, then the headers that pavexl knows."""

    layout: TableLayout
    treatments: Sequence[Treatment]
    sources: dict[str, ColumnSource] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)
    remarks: list[Message] = field(default_factory=list)
    # Columns that a rule speaks of, or whose meaning is known though they are not read.
    settled: set[int] = field(default_factory=set)

    def follow(self, mapping: ColumnMapping) -> None:
        not_found = []
        # Later rules overrule earlier ones, for the same key and for the same column.
        for rule in reversed([each for each in mapping.rules if each.header]):
            headers = self._headers_named(rule)
            if not headers and rule.optional:
                not_found.append(rule)
            elif headers and not (rule.optional and headers[0].column in self.settled):
                key = self._key(rule.key)
                if key == OWN or key not in self.sources:
                    self.settled.update(header.column for header in headers)
                if key != OWN:
                    unit = rule.unit or unit_in(headers[0].label, key) or _own_unit(headers[0], key)
                    self.sources.setdefault(key, ColumnSource(key, headers, unit))
        # A header that pavexl knows unaided is not missed; one that the user typed may be a slip.
        unknown = (rule for rule in not_found[::-1] if not recognise((rule.header,)))
        if missing := [rule.header for rule in unknown if rule.key not in self.sources]:
            self.remarks.append(remark("rules_unused", headers=", ".join(missing)))

    def recognise(self) -> None:
        rivals: dict[str, list[tuple[HeaderMeaning, Header]]] = {}
        for header in self.layout.headers:
            meaning = None if header.column in self.settled else recognise(header.parts)
            if meaning and meaning.key == "heavy_vehicles" and _are_classes(self._sample(header)):
                # 舗装計画交通量 is a count, but is often kept as the class that the count falls in.
                meaning = HeaderMeaning("traffic_class", rank=meaning.rank)
            if meaning and (meaning.rank < VAGUE or _bears_out(meaning.key, self._sample(header))):
                rivals.setdefault(self._key(meaning.key), []).append((meaning, header))
                self.settled.add(header.column)
        unclear = rivals.pop(UNCLEAR_TRAFFIC, [])
        for key, candidates in rivals.items():
            if key not in self.sources:
                self._choose(key, candidates)
        self.sources = dict(sorted(self.sources.items(), key=lambda each: each[1].column))
        if unclear and not self.sources.keys() & {"traffic_per_lane", "traffic_total"}:
            self._refuse("unclear_traffic", unclear[0][1])

    def _choose(self, key: str, candidates: list[tuple[HeaderMeaning, Header]]) -> None:
        # An empty column yields to a filled one, except on our own sheet, which has every column.
        ours = self.layout.is_ours
        if len(candidates) > 1:
            candidates.sort(key=lambda each: (not ours and not self._sample(each[1]), each[0].rank))
        meaning, header = candidates[0]
        equals = [other for each, other in candidates[1:] if each.rank == meaning.rank]
        if key == "last_repair_year" and not (ours and meaning.rank == EXACT):
            # The year built and the years repaired: the latest is the one that counts.
            alike = tuple(other for each, other in candidates if each.unit == meaning.unit)
            self.sources[key] = ColumnSource(key, alike, meaning.unit)
            return
        self.sources[key] = ColumnSource(key, (header,), meaning.unit, meaning.rank == VAGUE)
        differing = [
            each for each in equals if self._sample(each) not in ([], self._sample(header))
        ]
        if differing and key != "name" and meaning.rank < VAGUE:
            self._refuse(
                "two_columns", differing[0], key=key, other=self.layout.place(header.column)
            )
        elif len(candidates) > 1 and not holds_text(key):
            others = ", ".join(other.label for _, other in candidates[1:])
            self.remarks.append(remark("preferred", header=header.label, others=others))

    def _headers_named(self, rule: Rule) -> tuple[Header, ...]:
        for names in ([rule.header], rule.header.split("+")):
            found = [self._named(name, loosely=not rule.optional) for name in names]
            if all(len(each) == 1 for each in found):
                return tuple(each[0] for each in found)
            if all(found):
                if all(
                    self._sample(twin) == self._sample(each[0]) for each in found for twin in each
                ):
                    return tuple(each[0] for each in found)
                self._refuse("header_twice", max(found, key=len)[1])
                return ()
        if not rule.optional:
            self.problems.append(self._not_found(rule))
        return ()

    def _named(self, name: str, loosely: bool = True) -> list[Header]:
        headers = [each for each in self.layout.headers if each.parts]
        return (
            [each for each in headers if each.label == name]
            or [each for each in headers if fold(each.label) == fold(name)]
            or [each for each in headers if loosely and fold(each.parts[-1]) == fold(name)]
        )

    def _not_found(self, rule: Rule) -> Problem:
        place = rule.origin.place("header")
        name, _, unit = rule.header.rpartition(":")
        if name and self._named(name):
            return Problem("importing.unknown_unit", place, unit)
        labels = {fold(each.label): each.label for each in self.layout.headers if each.parts}
        nearest = [labels[each] for each in get_close_matches(fold(rule.header), labels, cutoff=0)]
        return Problem("importing.no_header", place, rule.header, {"nearest": ", ".join(nearest)})

    def _key(self, key: str) -> str:
        return treatment_price_key(key, self.treatments)

    def _sample(self, header: Header) -> list[Cell]:
        grid, first = self.layout.grid, self.layout.header_rows.stop
        cells = (grid.cell(row, header.column) for row in range(first, first + _SAMPLE_ROWS))
        return [cell for cell in cells if not has_no_value(cell)]

    def _refuse(self, name: str, header: Header, **arguments: object) -> None:
        place, named = self.layout.place(header.column), {"header": header.label, **arguments}
        self.problems.append(Problem(f"importing.{name}", place, header.label, named))


def treatment_price_key(key: str, treatments: Sequence[Treatment]) -> str:
    """``price:overlay``, whether the treatment was given by its key or by its name."""
    if key.startswith(PRICE_PREFIX):
        for each in treatments:
            if fold(key.removeprefix(PRICE_PREFIX)) in (fold(each.key), fold(each.name)):
                return PRICE_PREFIX + each.key
    return key


def _own_unit(header: Header, key: str) -> str:
    meaning = recognise(header.parts)
    return meaning.unit if meaning and meaning.key in (key, UNCLEAR_TRAFFIC) else ""


def _bears_out(key: str, cells: list[Cell]) -> bool:
    """Whether the cells under a vague header are of the kind that it suggests."""
    if key == "id":
        return len(set(cells) - DITTOS) > 0.9 * len(cells)
    return 2 * sum(_is_of_kind(key, cell) for cell in cells) > len(cells)


def _are_classes(cells: list[Cell]) -> bool:
    return bool(cells) and _bears_out("traffic_class", cells)


def _is_of_kind(key: str, cell: Cell) -> bool:
    if key == "soundness":
        with suppress(BadValue):
            # 健全度 is often a scale of five on which 1 is the worst.
            return bool(parse_soundness(cell)) and not looks_numeric(cell_text(cell))
        return False
    if key == "traffic_class":
        with suppress(BadValue):
            return bool(parse_traffic_class(cell))
        return False
    if key in POST_COLUMNS:
        return looks_like_post(cell)
    return holds_text(key) or looks_numeric(cell_text(cell))
