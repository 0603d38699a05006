"""A table that is read back, described once for both directions."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from pavexl.cells.grid import Cell, Grid
from pavexl.cells.spelling import fold
from pavexl.cells.values import BadValue, cell_text, is_blank
from pavexl.ledger.rows import is_ditto, says_total
from pavexl.problems import Origin, Place, Problem
from pavexl.words import Language, catalogue, say
from pavexl.workbook.arranging import arranged
from pavexl.workbook.book import FORMAT_VERSION, FoundTable, RowKey
from pavexl.workbook.codecs import Codec
from pavexl.workbook.content import Author, Column, Table
from pavexl.workbook.names import spellings
from pavexl.workbook.terms import Terms

# How far down a header is looked for, as users insert rows above it.
_HEADER_ROWS = 100


@dataclass(frozen=True)
class Field:
    key: str
    codec: Codec
    width: float = 10
    author: Author = "user"
    required: bool = False
    # Used for a required value that is bad, so that rows referring to this one raise no alarm.
    stand_in: object = None
    # Written for the user's information: it is not read, and its column may be deleted.
    shown_only: bool = False
    # Whether 〃, 同上 or a cell merged downward stands for the value above.
    repeats: bool = False
    rarely_used: bool = False
    marked_if: str = ""
    # Whether the sheet may lack this column, as one of an earlier format does.
    optional: bool = False


@dataclass(frozen=True)
class Row:
    origin: Origin
    # Without the blanks.
    values: dict[str, Any]


@dataclass(eq=False)
class Reading:
    """A workbook being read: its sheets by key, and what has been found so far."""

    grids: Mapping[str, Grid]
    terms: Terms
    format_version: int = FORMAT_VERSION
    found: dict[str, FoundTable] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)


@dataclass(frozen=True)
class Form:
    key: str
    fields: tuple[Field, ...]
    # The fields that tell one row from another.
    identity: tuple[str, ...]
    # The fields that pavexl fills in advance. A row with nothing else is dropped if it has gone
    # bad, as years 1 to 25 do when the plan is moved to 2030.
    prefilled: tuple[str, ...] = ()
    # The catalogue's names of the headers and hints, where they are not among this sheet's words.
    header_words: str = ""
    hint_words: str = ""

    def header(self, field_key: str, language: Language) -> str:
        return say(language, self._header_key(field_key))

    def read(self, reading: Reading) -> list[Row]:
        """The rows that can be used. Every cell that cannot is added to the reading's problems."""
        grid = reading.grids[self.key]
        language = reading.terms.language
        headers = {f.key: spellings(self._header_key(f.key), language) for f in self.fields}
        needed = [each.key for each in self.fields if not (each.shown_only or each.optional)]
        header_row, columns, faults = find_columns(grid, headers, needed)
        reading.problems += faults
        if any(key not in columns for key in needed):
            return []
        read = [each for each in self.fields if each.key in columns and not each.shown_only]
        parsers = [_Parser(each, columns[each.key], grid, reading.terms) for each in read]
        rows: list[Row] = []
        discarded: dict[RowKey, int] = {}
        for number in range(header_row + 1, len(grid.rows)):
            filled = {p.field.key for p in parsers if not is_blank(grid.cell(number, p.column))}
            if not filled or says_total(grid.cell(number, parsers[0].column)):
                continue
            problems: list[Problem] = []
            values = {each.field.key: each.value(number, problems) for each in parsers}
            if problems and filled.issubset(self.prefilled):
                discarded["discarded", number] = number
                continue
            reading.problems += problems
            if all(values[each.key] is not None for each in read if each.required):
                given = {key: value for key, value in values.items() if value is not None}
                rows.append(Row(Origin(grid.name, number, columns), given))
        keys = self._row_keys([row.values for row in rows])
        numbers = {key: row.origin.row or 0 for key, row in zip(keys, rows, strict=True)}
        reworded = frozenset(
            (header_row, at)
            for key, at in columns.items()
            if fold(cell_text(grid.cell(header_row, at))) != fold(headers[key][0])
        )
        found = FoundTable(grid, header_row, columns, numbers | discarded, reworded)
        reading.found[self.key] = found
        return rows

    def table(
        self, records: Sequence[Mapping[str, Any]], terms: Terms, found: FoundTable | None
    ) -> Table:
        keys = self._row_keys(records)
        cells = {
            each.key: [
                _cell(each, record.get(each.key), terms, found, key)
                for record, key in zip(records, keys, strict=True)
            ]
            for each in self.fields
        }
        columns = [self._column(each, terms.language) for each in self.fields]
        return arranged(self.key, columns, keys, cells, found)

    def _header_key(self, field_key: str) -> str:
        return f"{self.header_words or f'sheets.{self.key}.column'}.{field_key}"

    def _column(self, of: Field, language: Language) -> Column:
        topic, _, hints = (self.hint_words or f"sheets.{self.key}.hint").partition(".")
        hint = f"{hints}.{of.key}"
        return Column(
            of.key,
            self.header(of.key, language),
            of.codec.kind,
            of.width,
            "pavexl" if of.shown_only else of.author,
            of.codec.choices(language),
            of.codec.limits,
            say(language, f"{topic}.{hint}") if hint in catalogue(language, topic) else "",
            of.rarely_used,
            of.marked_if,
            exact=of.codec.keeps_typing is not None,
        )

    def _row_keys(self, records: Sequence[Mapping[str, Any]]) -> list[RowKey]:
        """Each ends in a count, so that rows which are alike still have keys of their own."""
        seen: Counter[RowKey] = Counter()
        keys = []
        for record in records:
            key = tuple(record.get(name) for name in self.identity)
            keys.append((*key, seen[key]))
            seen[key] += 1
        return keys


class _Parser:
    """One column's cells. Each is parsed once, as records repeat the same few years and words."""

    def __init__(self, of: Field, column: int, grid: Grid, terms: Terms) -> None:
        self.field, self.column, self._grid, self._terms = of, column, grid, terms
        self._parsed: dict[Cell, Any] = {}
        self._above: Cell = None
        merged = (range(top + 1, end + 1) for top, left, end, _ in grid.merged if left == column)
        self._merged_rows = {row for rows in merged for row in rows}

    def value(self, row: int, problems: list[Problem]) -> Any:
        cell = self._grid.cell(row, self.column)
        if self.field.repeats:
            if row in self._merged_rows or (is_ditto(cell) and self._above is not None):
                cell = self._above
            self._above = cell
        # True equals 1, and a number with a unit equals the same number without.
        is_plain = cell is None or type(cell) in (str, float)
        if is_plain and cell in self._parsed:
            return self._parsed[cell]
        try:
            value = self.field.codec.parse(cell, self._terms)
            if value is None and self.field.required:
                raise BadValue("blank")
        except BadValue as error:
            problems.append(error.at(self._grid.place(row, self.column), cell))
            return self.field.stand_in
        if is_plain:
            self._parsed[cell] = value
        return value


def _cell(of: Field, value: Any, terms: Terms, found: FoundTable | None, key: RowKey) -> Cell:
    if value is None or value in ("", ()):
        return None
    if of.codec.keeps_typing and found:
        typed = found.cell(key, of.key)
        with suppress(BadValue):
            if of.codec.parse(typed, terms) == value and of.codec.keeps_typing(typed, terms):
                return typed
    return of.codec.show(value, terms)


def find_columns(
    grid: Grid, headers: Mapping[str, Sequence[str]], needed: Collection[str]
) -> tuple[int, dict[str, int], list[Problem]]:
    """The row with most of the headers, and each key's column. A key's first spelling wins."""
    words = {key: [fold(each) for each in known] for key, known in headers.items()}
    matches = [dict(_matching(row, words)) for row in grid.rows[:_HEADER_ROWS]] or [{}]
    row = max(range(len(matches)), key=lambda number: len(matches[number]))
    whole_row = Place(grid.name, f"{row + 1}:{row + 1}")
    missing = [
        Problem("workbook.missing_column", whole_row, None, {"header": headers[key][0]})
        for key in needed
        if key not in matches[row]
    ]
    repeated = [
        Problem("workbook.repeated_column", grid.place(row, column), grid.cell(row, column))
        for columns in matches[row].values()
        for column in columns[1:]
    ]
    return row, {key: columns[0] for key, columns in matches[row].items()}, missing + repeated


def _matching(row: list[Cell], words: dict[str, list[str]]) -> Iterator[tuple[str, list[int]]]:
    columns: dict[str, list[int]] = {}
    for column, cell in enumerate(row):
        if isinstance(cell, str):
            columns.setdefault(fold(cell), []).append(column)
    for key, known in words.items():
        if found := next((columns[word] for word in known if word in columns), None):
            yield key, found
