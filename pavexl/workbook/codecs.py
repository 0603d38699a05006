"""How each kind of value goes into a cell and comes back out."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any

from pavexl.cells import values
from pavexl.cells.grades import parse_traffic_class
from pavexl.cells.grid import Cell
from pavexl.cells.spelling import fold
from pavexl.model.filling import UNKNOWN_CLASS, class_numbers
from pavexl.model.settings import MAX_YEARS, MAX_YEN
from pavexl.words import LANGUAGES, Language, say
from pavexl.workbook.conditions import Role, condition_text, is_kept_as_typed, parse_condition
from pavexl.workbook.content import Kind
from pavexl.workbook.names import spellings
from pavexl.workbook.terms import BadEntry, Terms

TRAFFIC_CLASSES = tuple(f"N{number}" for number in range(1, 8))


@dataclass(frozen=True)
class Codec:
    kind: Kind
    # Gives None for a blank, or raises BadValue.
    parse: Callable[[Cell, Terms], Any]
    show: Callable[[Any, Terms], Cell] = lambda value, terms: value
    limits: tuple[float, float] | None = None
    choices: Callable[[Language], tuple[str, ...]] = lambda language: ()
    # Whether what the user typed says more than the value does, and so is written back as it was.
    keeps_typing: Callable[[Cell, Terms], bool] | None = None


def number(low: float, high: float, unit: str = "", kind: Kind = "any") -> Codec:
    return _within(low, high, kind, lambda cell: values.parse_number(cell, unit))


def integer(low: int, high: int, unit: str = "") -> Codec:
    return _within(low, high, "any", lambda cell: values.parse_integer(cell, unit))


def choice(topic: str, keys: tuple[str, ...]) -> Codec:
    """One of some keys, shown as the catalogue's ``<topic>.<key>`` and read in either language."""

    def choices(language: Language) -> tuple[str, ...]:
        return tuple(say(language, f"{topic}.{key}") for key in keys)

    @cache
    def key_by_word() -> dict[str, str]:
        known = {fold(word): key for key in keys for word in (key, *spellings(f"{topic}.{key}"))}
        # One key's word of today wins over another's former word.
        return known | {
            fold(say(each, f"{topic}.{key}")): key for key in keys for each in LANGUAGES
        }

    def parse(cell: Cell, terms: Terms) -> str | None:
        text = values.parse_text(cell)
        if text is not None and fold(text) not in key_by_word():
            raise values.BadValue("not_a_choice", choices=", ".join(choices(terms.language)))
        return None if text is None else key_by_word()[fold(text)]

    return Codec("text", parse, lambda key, t: say(t.language, f"{topic}.{key}"), choices=choices)


def several(one: Codec) -> Codec:
    """Any number of a choice's keys, with commas between."""

    def parse(cell: Cell, terms: Terms) -> tuple[Any, ...] | None:
        return tuple(one.parse(word, terms) for word in _words(cell, terms) or ()) or None

    return Codec("prose", parse, lambda keys, t: ", ".join(str(one.show(key, t)) for key in keys))


def condition(role: Role) -> Codec:
    def parse(cell: Cell, terms: Terms) -> float | None:
        return parse_condition(cell, terms.settings, role)

    return Codec(
        "text",
        parse,
        lambda psi, terms: condition_text(psi, terms, role),
        keeps_typing=is_kept_as_typed,
    )


def _within(low: float, high: float, kind: Kind, read: Callable[[Cell], float | None]) -> Codec:
    def parse(cell: Cell, terms: Terms) -> float | None:
        value = read(cell)
        if value is not None:
            values.check_range(value, low, high)
        return value

    return Codec(kind, parse, limits=(low, high))


def _year(cell: Cell, terms: Terms) -> int | None:
    return values.parse_year(cell, plan_years=terms.settings.first_year <= MAX_YEARS)


def _words(cell: Cell, terms: Terms) -> tuple[str, ...] | None:
    parts = re.split("[,、，;；\n]", values.parse_text(cell) or "")
    return tuple(part.strip() for part in parts if part.strip()) or None


def _class_keys(cell: Cell, terms: Terms) -> tuple[str, ...] | None:
    """A word that names no class is left as it is, for the checks to report."""
    words = _words(cell, terms) or ()
    numbers = class_numbers(words, terms.road_classes).tolist()
    keys = [
        word if number == UNKNOWN_CLASS else terms.road_classes[number].key
        for word, number in zip(words, numbers, strict=True)
    ]
    return tuple(keys) or None


def _class_key(cell: Cell, terms: Terms) -> str | None:
    text = values.parse_text(cell)
    if text is None:
        return None
    number = int(class_numbers([text], terms.road_classes)[0])
    if number == UNKNOWN_CLASS:
        raise BadEntry("unknown_class", keys=", ".join(each.key for each in terms.road_classes))
    return terms.road_classes[number].key


def _amounts(cell: Cell, terms: Terms) -> tuple[int, ...] | None:
    parts = re.split("[;；]", values.parse_text(cell) or "")
    return tuple(YEN.parse(part, terms) for part in parts if part.strip()) or None


def _yes_and_no(language: Language) -> tuple[str, ...]:
    return say(language, "sheets.yes"), say(language, "sheets.no")


TEXT = Codec("text", lambda cell, terms: values.parse_text(cell))
PROSE = Codec("prose", TEXT.parse)
ID = Codec("text", lambda cell, terms: values.parse_id(cell))
YEAR = Codec("year", _year, limits=(1, 2200))
DATE = Codec("date", lambda cell, terms: values.parse_date(cell))
YEN = _within(0, MAX_YEN, "yen", values.parse_yen)
# A difference between costs, which is neither whole nor always positive.
YEN_DIFFERENCE = number(-MAX_YEN, MAX_YEN, "yen", "yen")
AMOUNTS = Codec("text", _amounts, lambda amounts, terms: "; ".join(f"{yen:,}" for yen in amounts))
WORDS = Codec("prose", _words, lambda words, terms: ", ".join(words))
CLASS_KEY = Codec("text", _class_key)
CLASS_KEYS = Codec("text", _class_keys, WORDS.show)
TRAFFIC_CLASS = Codec(
    "text", lambda cell, terms: parse_traffic_class(cell), choices=lambda _: TRAFFIC_CLASSES
)
FLAG = Codec(
    "text",
    lambda cell, terms: values.parse_flag(cell),
    lambda flag, terms: _yes_and_no(terms.language)[not flag],
    choices=_yes_and_no,
)
