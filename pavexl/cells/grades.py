"""The two graded columns: 交通量区分 and 健全性."""

import re

from pavexl.cells.blanks import BadValue, has_no_value
from pavexl.cells.grid import Cell
from pavexl.cells.spelling import fold
from pavexl.cells.values import parse_text

_TRAFFIC_CLASSES = {f"n{number}": f"N{number}" for number in range(1, 8)}
_TRAFFIC_CLASSES |= {"l": "N3", "a": "N4", "b": "N5", "c": "N6", "d": "N7"}
_SOUNDNESS = {
    spelling: grade
    for grade, spellings in {
        "I": "i 1 健全",
        "II": "ii 2 表層機能保持段階",
        "III": "iii 3 修繕段階",
        "III-1": "iii1 3-1 表層等修繕",
        "III-2": "iii2 3-2 路盤打換等",
    }.items()
    for spelling in spellings.split()
}


def parse_traffic_class(cell: Cell) -> str | None:
    """``N1`` to ``N7``, from those or from the old names L and A to D."""
    return _grade(cell, _TRAFFIC_CLASSES, "交通|traffic|class", "not_a_traffic_class")


def parse_soundness(cell: Cell) -> str | None:
    return _grade(cell, _SOUNDNESS, "診断区分|区分|健全性|class", "not_a_soundness")


def _grade(cell: Cell, grades: dict[str, str], padding: str, refusal: str) -> str | None:
    if has_no_value(cell):
        return None
    text = parse_text(cell) or ""
    # Ⅲ(修繕段階) and N5(B交通) say one thing twice.
    readings = {
        grades.get(_plain(re.sub(f"(?i){padding}", "", part)))
        for part in re.split("[(（:：]", text)
    }
    if readings in ({"III", "III-1"}, {"III", "III-2"}):
        readings.remove("III")
    if len(readings) > 1 or None in readings:
        raise BadValue(refusal)
    return readings.pop()


def _plain(text: str) -> str:
    """Folded, but so that 3-1 is not 31, nor -1 taken for 1."""
    if numbers := re.fullmatch(r"\s*(\d?)[-－−ー](\d)\s*", text):
        return f"{fold(numbers[1])}-{fold(numbers[2])}"
    return fold(text.replace("ー", ""))
