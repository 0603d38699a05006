"""One cell to one typed value. Each parser gives None for a blank, or raises ``BadValue``."""

import re
from datetime import date, datetime, time

from pavexl.cells.blanks import BadValue, has_no_value, is_blank, refuse_errors, says_none
from pavexl.cells.grid import Cell, Quantity
from pavexl.cells.numbers import parse_integer, parse_number, parse_yen
from pavexl.cells.spelling import INVISIBLE, fold
from pavexl.cells.years import parse_date, parse_year

__all__ = [
    "BadValue",
    "cell_text",
    "check_range",
    "is_blank",
    "out_of_range",
    "parse_date",
    "parse_flag",
    "parse_id",
    "parse_integer",
    "parse_label",
    "parse_number",
    "parse_text",
    "parse_year",
    "parse_yen",
]

_YES = {"yes", "y", "true", "1", "on", "はい", "可", "有", "あり", "有り", "する", *"○〇◯●✓✔"}
_NO = {
    "no",
    "n",
    "false",
    "0",
    "off",
    "いいえ",
    "不可",
    "否",
    "無",
    "なし",
    "無し",
    "しない",
    *"×✕✗",
}

# What is left in a CSV of the ids 1-2 and 12345678901234 once Excel has opened and saved it.
_MONTH = "(Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)"
_SAVED_AS_DATE = re.compile(
    rf"(\d{{4}}年)?\d\d?月\d\d?日|\d\d?-{_MONTH}|{_MONTH}-\d\d|(19|20)\d\d/1?\d/[1-3]?\d"
)
_SAVED_ROUNDED = re.compile(r"\d(\.\d+)?E\+\d\d")


def cell_text(cell: object) -> str:
    """Any cell as text, the way a sheet would show it: 12.0 is ``12``."""
    if isinstance(cell, str):
        return cell.strip().strip(INVISIBLE).strip()
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, Quantity) and cell.label:
        return cell.label
    if isinstance(cell, float):
        return f"{cell:.15g}"
    if isinstance(cell, datetime) and cell.time() == time():
        return str(cell.date())
    return "" if cell is None else str(cell)


def parse_text(cell: Cell) -> str | None:
    refuse_errors(cell)
    return cell_text(cell) or None


def parse_id(cell: Cell) -> str | None:
    """An id exactly as typed. One that Excel has rewritten cannot be brought back."""
    text = parse_text(cell)
    if text and text.casefold().strip("<>()") == "null":
        raise BadValue("blank_id")
    if isinstance(cell, date) or _SAVED_AS_DATE.fullmatch(text or ""):
        raise BadValue("id_is_date")
    if (isinstance(cell, float) and abs(cell) >= 1e15) or _SAVED_ROUNDED.fullmatch(text or ""):
        raise BadValue("id_rounded")
    return text


def parse_label(cell: Cell) -> str | None:
    """A word that ties rows together, such as a job. A dash or なし ties none."""
    text = parse_text(cell)
    return None if has_no_value(text) or says_none(text) else text


def parse_flag(cell: Cell) -> bool | None:
    text = parse_text(cell)
    if text is None:
        return None
    if fold(text) not in _YES | _NO:
        raise BadValue("not_a_flag")
    return fold(text) in _YES


def check_range(value: float, low: float, high: float, unit: str = "") -> None:
    if not low <= value <= high:
        raise out_of_range(low, high, unit)


def out_of_range(low: float, high: float, unit: str = "") -> BadValue:
    return BadValue("out_of_range", low=f"{low:,.15g}{unit}", high=f"{high:,.15g}{unit}")


def states_unit(cell: Cell) -> bool:
    """Whether an amount was typed with its unit, as ``45,000円`` or ``45千``."""
    return isinstance(cell, str) and any(each.isalpha() or each == "¥" for each in fold(cell))
