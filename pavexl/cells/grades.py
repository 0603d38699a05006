"""Columns that hold one of a few choices, such as 交通量区分 and 健全性."""

import re
import unicodedata
from functools import cache

from pavexl.cells.blanks import BadValue, has_no_value
from pavexl.cells.grid import Cell
from pavexl.cells.spelling import fold
from pavexl.cells.values import parse_text
from pavexl.model.columns import COLUMNS

# Words that may stand beside a choice, as in B交通 and 区分Ⅱ.
_PADDING = re.compile("(?i)交通|traffic|class|診断区分|区分|健全性")


def parse_traffic_class(cell: Cell) -> str | None:
    """``N1`` to ``N7``, from those or from the old names L and A to D."""
    return parse_choice(cell, "traffic_class")


def parse_soundness(cell: Cell) -> str | None:
    return parse_choice(cell, "soundness")


def parse_choice(cell: Cell, key: str) -> str | None:
    if has_no_value(cell):
        return None
    if key == "surface":
        return _surface_named(unicodedata.normalize("NFKC", parse_text(cell) or "").casefold())
    # Ⅲ(修繕段階) and N5(B交通) say one thing twice.
    parts = re.split("[(（:：]", parse_text(cell) or "")
    readings = {_by_spelling(key).get(_plain(_PADDING.sub("", part))) for part in parts}
    if readings in ({"III", "III-1"}, {"III", "III-2"}):
        readings.remove("III")
    if len(readings) > 1 or None in readings:
        raise BadValue(f"not_a_{key}")
    return readings.pop()


def _surface_named(text: str) -> str:
    """Surfaces go by the names of their mixes, as in 密粒度As(13) and "asphalt concrete"."""
    latin_words = set(re.findall("[a-z]+", text))
    for word, surface in _by_spelling("surface").items():
        if word in (latin_words if word.isascii() else text):
            return surface
    raise BadValue("not_a_surface")


@cache
def _by_spelling(key: str) -> dict[str, str]:
    choices = COLUMNS[key].choices.items()
    return {each: choice for choice, others in choices for each in (fold(choice), *others.split())}


def _plain(text: str) -> str:
    """Folded, but so that 3-1 is not 31, nor -1 taken for 1."""
    if numbers := re.fullmatch(r"\s*(\d?)[-－−ー](\d)\s*", text):
        return f"{fold(numbers[1])}-{fold(numbers[2])}"
    return fold(text.replace("ー", ""))
