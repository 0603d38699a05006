"""What is wrong with an input, where it is, and how to mend it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from pavexl.words import Language, Message, say


@dataclass(frozen=True)
class Place:
    """A sheet, file or command-line flag, and a cell such as ``C7`` where there is one."""

    sheet: str = ""
    cell: str = ""

    @property
    def column_letters(self) -> str:
        return self.cell.strip("0123456789")

    def __str__(self) -> str:
        return "!".join(part for part in (self.sheet, self.cell) if part)


NOWHERE = Place()


def cell_name(row: int, column: int) -> str:
    """``A1`` notation for a row and a column counted from 0."""
    letters = ""
    column += 1
    while column:
        column, remainder = divmod(column - 1, 26)
        letters = chr(ord("A") + remainder) + letters
    return f"{letters}{row + 1}"


@dataclass(frozen=True)
class Origin:
    """The row that a record was read from, so that later checks can name its cells."""

    sheet: str = ""
    row: int | None = None
    columns: Mapping[str, int] = field(default_factory=dict, hash=False)

    def place(self, column_key: str) -> Place:
        """The record's cell in that column, or its whole row if the sheet has no such column."""
        if self.row is None:
            return Place(self.sheet)
        if column_key not in self.columns:
            return Place(self.sheet, f"{self.row + 1}:{self.row + 1}")
        return Place(self.sheet, cell_name(self.row, self.columns[column_key]))


@dataclass(frozen=True)
class Problem:
    """An error or a warning. The catalogue holds ``<key>.cause`` and ``<key>.remedy``."""

    key: str
    place: Place = NOWHERE
    value: object = None
    arguments: Mapping[str, object] = field(default_factory=dict, hash=False)

    def cause(self, language: Language) -> str:
        return Message(f"{self.key}.cause", self.arguments).text(language)

    def remedy(self, language: Language) -> str:
        return Message(f"{self.key}.remedy", self.arguments).text(language)

    def shown_value(self) -> str:
        if isinstance(self.value, float):
            return f"{self.value:.15g}"
        return "" if self.value is None else str(self.value)

    def text(self, language: Language) -> str:
        """One line: place, value, cause and remedy."""
        value = self.shown_value()
        where = str(self.place) + (say(language, "common.quoted", value=value) if value else "")
        what = f"{self.cause(language)} {self.remedy(language)}".strip()
        return f"{where.strip()}: {what}" if where else what


class InputError(ValueError):
    """Bad input. It carries every problem found, and the language of the workbook if known."""

    def __init__(self, problems: Iterable[Problem], language: Language | None = None) -> None:
        self.problems = tuple(problems)
        self.language = language
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(problem.text(self.language or "en") for problem in self.problems)


# So few problems are each worth a line of their own.
MOST_LISTED_SINGLY = 20
EXAMPLES = 5
MOST_NAMES = 20


@dataclass(frozen=True)
class ProblemGroup:
    problems: tuple[Problem, ...]

    @property
    def first(self) -> Problem:
        return self.problems[0]

    @property
    def count(self) -> int:
        return len(self.problems)

    def cells(self, language: Language) -> str:
        return first_few([each.place.cell for each in self.problems]).text(language)

    def text(self, language: Language) -> str:
        line = self.first.text(language)
        if self.count == 1:
            return line
        facts = {"line": line, "count": self.count, "cells": self.cells(language)}
        values = list(dict.fromkeys(filter(None, map(Problem.shown_value, self.problems))))
        if len(values) > 1:
            others = first_few(values[1:]).text(language)
            return say(language, "importing.grouped_values", others=others, **facts)
        return say(language, "importing.grouped", **facts)


def group_problems(problems: Iterable[Problem]) -> list[ProblemGroup]:
    problems = list(problems)
    groups: dict[object, list[Problem]] = {}
    for number, each in enumerate(problems):
        cause: object = number
        if "typed" in each.arguments:
            # The remedy is for this word, in whichever cells it stands.
            cause = each.key, each.place.sheet, each.arguments["typed"]
        elif each.place.cell and len(problems) > MOST_LISTED_SINGLY:
            cause = each.key, each.place.sheet, each.place.column_letters
        groups.setdefault(cause, []).append(each)
    return [ProblemGroup(tuple(group)) for group in groups.values()]


def first_few(items: Sequence[object], most: int = EXAMPLES) -> Message:
    """``C5, C9, C12 and 1,262 more``."""
    shown, rest = ", ".join(map(str, items[:most])), len(items) - most
    return Message(f"importing.{'and_more' if rest > 0 else 'all'}", {"items": shown, "rest": rest})


def listed(names: Sequence[str], language: Language) -> str:
    """Name sections in a message without letting it run to pages."""
    shown = say(language, "common.list_separator").join(names[:MOST_NAMES])
    if len(names) <= MOST_NAMES:
        return shown
    return say(language, "common.and_more", names=shown, count=len(names) - MOST_NAMES)
