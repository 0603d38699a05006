"""Marks such as バス路線: ○ in a column of their own, or words in a column that holds several."""

import re
import unicodedata
from functools import cache

from pavexl.cells.blanks import BadValue, has_no_value, says_none
from pavexl.cells.grid import Cell
from pavexl.cells.spelling import fold, is_prose
from pavexl.cells.values import parse_flag, parse_text
from pavexl.model.columns import COLUMNS, MARK_COLUMNS

_ORDER = "第?[123一二三]次"
_HINT = re.compile("(?i)緊急|バス|ﾊﾞｽ|通学|スクール|emergency|bus|school")
_SET = re.compile("[◎■☑レ]|該当|対象|指定(有り?|あり)?|t")
_DENIED = re.compile("[□☐]|非該当|該当(なし|無し?)|対象外|指定(なし|無し?|外)|未指定|f")
# What else sets one mark: the order of an emergency route, or the school that is served.
_SET_BY_KEY = {
    "emergency_route": re.compile(f"({_ORDER}|[23])(路線)?|primary|secondary|tertiary"),
    "school_route": re.compile(".+([小中]|学校|school)"),
}


def parse_mark(cell: Cell, key: str) -> float | None:
    text = fold(parse_text(cell) or "")
    if has_no_value(cell) or not text:
        return None
    if is_prose(cell):
        raise BadValue("not_a_mark")
    if named := marks_named_in(cell):
        return float(key in named)
    if _SET.fullmatch(text) or _SET_BY_KEY.get(key, _SET).fullmatch(text):
        return 1.0
    if _DENIED.fullmatch(text) or says_none(cell):
        return 0.0
    try:
        return float(bool(parse_flag(cell)))
    except BadValue:
        raise BadValue("not_a_mark") from None


def marks_named_in(cell: Cell) -> set[str]:
    """The marks in a list such as バス路線・通学路. A sentence that mentions one is no mark."""
    if not isinstance(cell, str) or not _HINT.search(cell):
        return set()
    parts = re.split(
        r"[,、;/・+&|\n]|(?<![ -~]) +| +(?![ -~])", unicodedata.normalize("NFKC", cell)
    )
    found = (_mark_words().fullmatch(fold(part)) for part in parts)
    return {each.lastgroup for each in found if each and each.lastgroup}


@cache
def _mark_words() -> re.Pattern[str]:
    groups = (f"(?P<{key}>{'|'.join(COLUMNS[key].names[0].split())})" for key in MARK_COLUMNS)
    return re.compile(f"(?:{_ORDER}|指定)?(?:{'|'.join(groups)})(?:{_ORDER}|指定)?")
