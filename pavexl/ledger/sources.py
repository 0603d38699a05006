"""Which column of a ledger each of our columns is read from."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from functools import cached_property
from itertools import islice

from pavexl.cells.blanks import DITTOS, has_no_value
from pavexl.cells.grid import Cell
from pavexl.cells.marks import marks_named_in
from pavexl.cells.posts import looks_like_post
from pavexl.cells.spelling import fold, looks_numeric
from pavexl.cells.values import cell_text
from pavexl.ledger.account import remark
from pavexl.ledger.column_reader import ColumnReader
from pavexl.ledger.layout import Header, TableLayout
from pavexl.ledger.mapping import OWN, PROGRAMME_KEYS, ColumnMapping, Rule
from pavexl.ledger.recognition import (
    EXACT,
    UNCLEAR_TRAFFIC,
    VAGUE,
    HeaderMeaning,
    recognise,
    unit_in,
)
from pavexl.model.columns import POST_COLUMNS, PRICE_PREFIX, YEAR_COLUMNS, column_of, holds_text
from pavexl.model.filling import UNKNOWN_CLASS, class_numbers
from pavexl.model.road_classes import RoadClass
from pavexl.model.treatments import Treatment
from pavexl.problems import Problem
from pavexl.words import Message

_SAMPLE_CELLS = 500
_FACTOR = HeaderMeaning("priority", "points")
# Fewer sections than this could have the factors 1, 2, 3 and so on.
_FEWEST_RANKED = 6
_LANE_WIDTH = re.compile("車線幅|lanewidth")
_SINCE_FORMAT_3 = ("branch", "divided")
_PLACING = ("route", "name", "branch", "direction", "start_m", "inspection_year")


@dataclass(frozen=True)
class ColumnSource:
    key: str
    headers: tuple[Header, ...]
    unit: str = ""
    # Chosen by a header that often means something else, and not by the user.
    is_vague: bool = False
    # A mark that is one of the words in a column of the office's own.
    is_among_words: bool = False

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
    road_classes: Sequence[RoadClass] = ()
    is_projects_sheet: bool = False
    sources: dict[str, ColumnSource] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)
    remarks: list[Message] = field(default_factory=list)
    # Columns that a rule speaks of, or whose meaning is known though they are not read.
    settled: set[int] = field(default_factory=set)
    # Keys whose values the user translates, and so vouches for.
    translated: set[str] = field(default_factory=set)
    _samples: dict[int, list[Cell]] = field(default_factory=dict)

    def follow(self, mapping: ColumnMapping) -> None:
        self.translated = {rule.key for rule in mapping.rules if rule.old}
        not_found = []
        # Later rules overrule earlier ones, for the same key and for the same column.
        for rule in reversed(
            [each for each in mapping.rules if each.header and each.key not in PROGRAMME_KEYS]
        ):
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
        # 路線番号 may be a part of the id, and is the route all the same.
        joined = {h.column for s in self.sources.values() if len(s.headers) > 1 for h in s.headers}
        for header in self.layout.headers:
            meaning = self._meaning(header)
            if (
                meaning
                and header.column in joined
                and meaning.key in ("route", "branch", "direction", *POST_COLUMNS)
            ):
                self.settled.remove(header.column)
            if (
                meaning
                and header.column not in self.settled
                and self._is_borne_out(meaning, header)
            ):
                rivals.setdefault(self._key(meaning.key), []).append((meaning, header))
                self.settled.add(header.column)
        self._lend_route(rivals)
        unclear = rivals.pop(UNCLEAR_TRAFFIC, [])
        for key, candidates in rivals.items():
            if key not in self.sources:
                self._choose(key, candidates)
        naming = [self.sources[key].headers for key in ("id", "name") if key in self.sources]
        if "route" in self.sources and self.sources["route"].headers in naming:
            del self.sources["route"]
        if not self.is_projects_sheet:
            self._find_marks_among_words()
        self.sources = dict(sorted(self.sources.items(), key=lambda each: each[1].column))
        if unclear and not self.sources.keys() & {"traffic_per_lane", "traffic_total"}:
            self._refuse("unclear_traffic", unclear[0][1])

    def _meaning(self, header: Header) -> HeaderMeaning | None:
        """Some headers have two meanings, between which the cells decide."""
        meaning, label = recognise(header.parts), fold(header.label)
        if label in ("車線", "lane") and self._numbers_lanes(header):
            return HeaderMeaning("direction", rank=1)
        if _LANE_WIDTH.match(label) and self._has_a_row_for_each_lane():
            return HeaderMeaning("width_m", unit_in(header.label, "width_m"), rank=1)
        if meaning and meaning.key in _SINCE_FORMAT_3 and self.is_projects_sheet:
            # A like column in an older workbook stays the office's own, and changes no plan.
            return meaning if meaning.rank == EXACT else None
        if meaning and meaning.key == "branch" and meaning.rank == VAGUE:
            # A 枝番 belongs to the number on its left.
            left = (
                recognise(self.layout.headers[header.column - 1].parts) if header.column else None
            )
            return meaning if left and left.key == "route" else None
        if meaning is None:
            return None
        if meaning.key == "heavy_vehicles" and _are("traffic_class", self._sample(header)):
            # 舗装計画交通量 is a count, but is often kept as the class that the count falls in.
            return HeaderMeaning("traffic_class", rank=meaning.rank)
        if label == "surface" and _are("surface_cm", self._sample(header)):
            return HeaderMeaning("surface_cm", rank=VAGUE)
        if label in ("表層", "車線") and not _bears_out(meaning.key, self._sample(header)):
            return HeaderMeaning("surface" if label == "表層" else "direction", rank=VAGUE)
        return meaning

    @cached_property
    def _keys(self) -> list[str]:
        """By column, as its header alone suggests."""
        return [(recognise(each.parts) or HeaderMeaning("")).key for each in self.layout.headers]

    def _has_a_row_for_each_lane(self) -> bool:
        """Only then is a lane's width the row's. A table with ids is a ledger of roads."""
        return {"direction", "start_m"} <= {*self._keys} and "id" not in self._keys

    def _numbers_lanes(self, header: Header) -> bool:
        """車線 may count lanes. It names them if it has code 91, or tells rows at a post apart."""
        if "start_m" not in self._keys or self.is_projects_sheet:
            return False
        placing = [at for at, key in enumerate(self._keys) if key in _PLACING]
        grid, lanes = self.layout.grid, defaultdict(set)
        for row in self.layout.filled_rows:
            lanes[tuple(grid.cell(row, at) for at in placing)].add(grid.cell(row, header.column))
        is_counted = fold(header.label) == "車線" and max(map(len, lanes.values()), default=0) < 2
        return not is_counted or "91" in {cell_text(x) for each in lanes.values() for x in each}

    def _is_borne_out(self, meaning: HeaderMeaning, header: Header) -> bool:
        key, cells = meaning.key, self._sample(header)
        if meaning.rank == VAGUE:
            return _bears_out(key, cells)
        if key == UNCLEAR_TRAFFIC or not cells or key in self.translated:
            return True
        if fold(header.label) == "priority":
            # A sheet that never had our column for the factor had this one as the office's own.
            has_ours = any(recognise(each.parts) == _FACTOR for each in self.layout.headers)
            if self.is_projects_sheet and not has_ours:
                return False
            if _are(key, cells) and not _are_ranks(cells):
                return True
        elif not self.tolerates(key) or _are(key, cells):
            return True
        if not self.is_projects_sheet or meaning.rank == EXACT:
            name = "not_a_factor" if key == "priority" else "column_not_read"
            arguments = {"ours": Message(f"columns.{key}"), "key": key, "header": header.label}
            arguments["first"] = cell_text(cells[0])
            place = self.layout.place(header.column)
            self.warnings.append(Problem(f"importing.{name}", place, header.label, arguments))
        self.settled.add(header.column)
        return False

    def could_hold(self, header: Header, key: str) -> bool:
        """Whether the cells under a header are of that column's kind."""
        cells = self._sample(header)
        return bool(cells) and (key in (*YEAR_COLUMNS, "soundness") or _bears_out(key, cells))

    def tells_rows_apart(self, key: str) -> bool:
        return key in self.sources and _are("id", self._sample(self.sources[key].headers[0]))

    def tolerates(self, key: str) -> bool:
        """PCI and PASER may have been columns of the user's own in a workbook of format 1."""
        return column_of(key).is_tolerant or (self.is_projects_sheet and key in ("pci", "paser"))

    def _lend_route(self, rivals: dict[str, list[tuple[HeaderMeaning, Header]]]) -> None:
        """Where nothing else names or numbers the sections, "Route" or 路線番号 does."""
        for _, header in rivals.get("route", []):
            label = fold(header.label)
            key = {"route": "name", "路線番号": "id"}.get(label)
            if key and not self.is_projects_sheet and _bears_out(key, self._sample(header)):
                meaning = HeaderMeaning(key, rank=VAGUE if key == "id" else VAGUE - 1)
                rivals.setdefault(key, []).append((meaning, header))
                rivals[key].sort(key=lambda each: each[1].column)

    def _find_marks_among_words(self) -> None:
        for header in self.layout.headers:
            if header.column not in self.settled:
                cells = set(self.layout.cells_under(header))
                for key in sorted({key for cell in cells for key in marks_named_in(cell)}):
                    self.sources.setdefault(key, ColumnSource(key, (header,), is_among_words=True))

    def _choose(self, key: str, candidates: list[tuple[HeaderMeaning, Header]]) -> None:
        # An empty column yields to a filled one, except on our own sheet, which has every column.
        ours = self.layout.is_ours and key != "priority"
        if len(candidates) > 1:
            candidates.sort(key=lambda each: (not ours and not self._sample(each[1]), each[0].rank))
            if key == "road_class" and not ours:
                candidates.sort(key=lambda each: -self._share_of_classes(each[1]))
        meaning, header = candidates[0]
        equals = [other for each, other in candidates[1:] if each.rank == meaning.rank]
        if key in ("last_repair_year", "direction") and not (ours and meaning.rank == EXACT):
            # Of the years built and repaired the latest counts. Carriageway and lane are joined.
            alike = tuple(other for each, other in candidates if each.unit == meaning.unit)
            self.sources[key] = ColumnSource(key, alike, meaning.unit)
            return
        self.sources[key] = ColumnSource(key, (header,), meaning.unit, meaning.rank == VAGUE)
        differing = [
            each for each in equals if self._sample(each) not in ([], self._sample(header))
        ]
        is_settled_otherwise = key == "name" or self.tolerates(key)
        if key == "road_class" and differing:
            is_settled_otherwise = self._share_of_classes(header) > self._share_of_classes(
                differing[0]
            )
        if differing and not is_settled_otherwise and meaning.rank < VAGUE:
            self._refuse(
                "two_columns", differing[0], key=key, other=self.layout.place(header.column)
            )
        elif len(candidates) > 1 and key not in ("id", "name"):
            others = ", ".join(other.label for _, other in candidates[1:])
            self.remarks.append(remark("preferred", header=header.label, others=others))

    def _share_of_classes(self, header: Header) -> float:
        """An alias such as 1級 only suggests a class, and counts half. A stray value counts nil."""
        names = [cell_text(cell) for cell in self._sample(header)]
        without_aliases = [replace(each, aliases=()) for each in self.road_classes]
        known = [
            class_numbers(names, each) != UNKNOWN_CLASS
            for each in (self.road_classes, without_aliases)
        ]
        return round(sum(float(each.mean()) for each in known) / 2, 1) if names else 0.0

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
        if header.column not in self._samples:
            cells = (cell for cell in self.layout.cells_under(header) if not has_no_value(cell))
            self._samples[header.column] = list(islice(cells, _SAMPLE_CELLS))
        return self._samples[header.column]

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


def _are(key: str, cells: list[Cell]) -> bool:
    return bool(cells) and _bears_out(key, cells)


def _are_ranks(cells: list[Cell]) -> bool:
    ranks = {cell_text(cell) for cell in cells}
    return (
        len(ranks) >= _FEWEST_RANKED
        and all(map(str.isdigit, ranks))
        and (len(ranks) > 0.9 * len(cells) or len(ranks) > 2 * _FEWEST_RANKED)
    )


def _is_of_kind(key: str, cell: Cell) -> bool:
    kind, is_figure = column_of(key).kind, looks_numeric(cell_text(cell))
    if kind in ("choice", "mark"):
        reader = ColumnReader(key)
        reader.values([cell])
        # 健全度 is often a scale of five on which 1 is the worst.
        return cell in DITTOS or not (reader.errors or (key == "soundness" and is_figure))
    return looks_like_post(cell) if kind == "post" else holds_text(key) or is_figure
