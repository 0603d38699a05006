"""A mapping as the rows of its sheet, and back."""

import re
from collections.abc import Callable, Iterable, Mapping
from difflib import get_close_matches
from typing import Any

from pavexl.cells.grid import Cell, Quantity
from pavexl.cells.spelling import fold, narrow
from pavexl.cells.values import BadValue, cell_text, out_of_range, parse_flag, parse_number
from pavexl.ledger.mapping import OWN, PROGRAMME_KEYS, ColumnMapping, Rule, SumRows
from pavexl.ledger.recognition import UNCLEAR_TRAFFIC, recognise
from pavexl.model.columns import COLUMNS, column_header, is_column_key
from pavexl.problems import Origin, Problem
from pavexl.words import LANGUAGES, Language, say

MAPPING_COLUMNS = ("item", "header", "unit", "value", "old", "new")
LONGEST_ROLL_UP_M = 10_000


def parse_sum_rows(text: str) -> SumRows:
    """From "all", "none", or numbers of rows such as "6, 12"."""
    words: dict[str, SumRows] = {"": None, "none": (), "なし": ()}
    words |= dict.fromkeys(("all", "すべて", "全て"), "all")
    if (plain := narrow(text).casefold()) in words:
        return words[plain]
    if not re.fullmatch(r"[0-9]{1,7}([,、 ]+[0-9]{1,7})*", plain):
        raise BadValue("not_rows")
    return tuple(map(int, re.findall("[0-9]+", plain)))


def parse_roll_up_m(text: str) -> float | None:
    length_m = parse_number(text, "m")
    if length_m is not None and not 0 <= length_m <= LONGEST_ROLL_UP_M:
        raise out_of_range(0, LONGEST_ROLL_UP_M, " m")
    return length_m


# By the field of ``ColumnMapping``: what reads its row.
_OPTIONS: dict[str, Callable[[str], object]] = {
    **dict.fromkeys(("sheet", "encoding", "crs"), str),
    **dict.fromkeys(("set_aside", "fixed"), lambda text: bool(parse_flag(text))),
    "roll_up_m": parse_roll_up_m,
    "sums": parse_sum_rows,
}


def item_choices(language: Language) -> tuple[str, ...]:
    return tuple(_item(key, language) for key in (*COLUMNS, OWN, *PROGRAMME_KEYS, *_OPTIONS))


def mapping_rows(mapping: ColumnMapping | None, language: Language) -> list[list[str | None]]:
    mapping = mapping or ColumnMapping()
    rules = (
        *(Rule(key, constant=_shown(getattr(mapping, key), language)) for key in _OPTIONS),
        *mapping.rules,
    )
    return [
        [
            text or None
            for text in (_item(r.key, language), r.header, r.unit, r.constant, r.old, r.new)
        ]
        for r in rules
    ]


def read_mapping(
    rows: Iterable[tuple[Origin, Mapping[str, Cell]]],
) -> tuple[ColumnMapping, list[Problem]]:
    options: dict[str, Any] = {}
    rules, problems = [], []
    for origin, cells in rows:
        item, header, unit, value, old, new = (_typed(cells.get(key)) for key in MAPPING_COLUMNS)
        column = "item"
        try:
            key = _option_named(item) or (parse_key(item) if item or header or value or old else "")
            column = "value"
            if key in _OPTIONS:
                options[key] = _OPTIONS[key](value)
            elif key:
                rules.append(Rule(key, header, unit, value, old, new, origin))
                column = "old" if new and not old else "header"
                if (new and not old) or (unit and not header):
                    raise BadValue("blank")
        except BadValue as error:
            problems.append(error.at(origin.place(column), cells.get(column)))
    return ColumnMapping(tuple(rules), **options), problems


def parse_key(text: str) -> str:
    """A column's key, from the key itself or from any name by which the column is known."""
    if is_column_key(text):
        return text
    for key in (OWN, *PROGRAMME_KEYS):
        if any(fold(text) in (key, fold(_item(key, language))) for language in LANGUAGES):
            return key
    meaning = recognise((text,))
    if meaning is None or meaning.key == UNCLEAR_TRAFFIC:
        nearest = get_close_matches(text.lower(), COLUMNS, cutoff=0)
        raise BadValue("unknown_column", nearest=", ".join(nearest))
    return meaning.key


def _shown(option: object, language: Language) -> str:
    if isinstance(option, bool):
        return say(language, "importing.yes" if option else "importing.no")
    if isinstance(option, tuple):
        return ", ".join(map(str, option)) or say(language, "importing.none")
    return f"{option:g}" if isinstance(option, float) else str(option or "")


def _option_named(item: str) -> str | None:
    names = {fold(_item(key, each)): key for key in _OPTIONS for each in LANGUAGES}
    return names.get(fold(item))


def _item(key: str, language: Language) -> str:
    if key in (OWN, *PROGRAMME_KEYS, *_OPTIONS):
        return say(language, f"importing.item.{key}")
    return column_header(key, language)


def _typed(cell: Cell) -> str:
    """A cell as it was typed: Excel stores 8% as 0.08."""
    if isinstance(cell, Quantity) and cell.unit == "%":
        return f"{cell * cell.scale:.15g}%"
    return cell_text(cell)
