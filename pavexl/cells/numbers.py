"""Figures and sums of money, as people type them."""

import math
import re
from datetime import date
from decimal import Decimal
from typing import Literal

from pavexl.cells.blanks import BadValue, has_no_value, refuse_errors
from pavexl.cells.grid import Cell, Quantity
from pavexl.cells.spelling import is_prose, narrow
from pavexl.cells.units import UNITS, Unit, convert, find_unit

# "?" is a file that does not show whether its commas are decimal.
DecimalMark = Literal[".", ",", "?"]

_SIGN = re.compile(r"([-△▲+]?) *(.*)", re.DOTALL)
# As on a drawing: L=120m, W=7.0m.
_SYMBOL = re.compile(r"^[LWAt] ?= ?")
# Two figures in one cell, which must not pass for thousands set off by a space.
_TWO_FIGURES = re.compile(r"\d *[\n\r\t\u3000]\s*\d")
_FIGURE = re.compile(r"([0-9.,](?:[0-9.,]|[ '](?=[0-9]))*(?:[eE][-+]?[0-9]{1,3})?) *(.*)")
# 18'4", 18'-4" and 18 ft 4 in. In 1'200 the mark sets off thousands.
_FEET = re.compile(
    r"(\d{1,6}(?:\.\d+)?) ?(?:['′]|ft)(?:[ -]*((?:1[01]|0?\d)(?:\.\d+)?) ?(?:[\"″”]|''|in)?)?",
    re.ASCII,
)
_SHAPES = {
    mark: re.compile(
        rf"([0-9]*|[1-9][0-9]{{0,2}}(?:[{group} '][0-9]{{3}})+)(?:[{mark}]([0-9]*))?([eE].*)?"
    )
    for mark, group in ((".", ","), (",", "."))
}
_MULTIPLES = {"兆": 10**12, "億": 10**8, "万": 10**4}
_SMALL_MULTIPLES = {"千": 1000, "百": 100}
_ENGLISH_MULTIPLES = {"thousand": 10**3, "million": 10**6, "billion": 10**9}
_CURRENCY = re.compile(r"^(?:[¥\\]|jpy|金) *| *(?:円也?|yen|jpy)(?: */ *(?:m2|m²|㎡))?$|(?<=\d)-$")


def parse_number(
    cell: Cell, unit: str = "", *, written_in: str | None = None, decimal: DecimalMark = "."
) -> float | None:
    """The cell's figure in ``unit``. One with no unit of its own is taken to be ``written_in``."""
    if not _holds_figure(cell):
        return None
    target = UNITS[unit]
    source = target if written_in is None else UNITS[written_in]
    if isinstance(cell, str) and target.dimension == "money":
        value = float(_yen_of_text(cell, source.size, decimal)) / target.size
    elif target.dimension == "length" and (feet := _FEET.fullmatch(narrow(str(cell)))):
        value = convert(12 * float(feet[1]) + float(feet[2] or 0), UNITS["in"], target)
    elif isinstance(cell, str):
        sign, text = _split_sign(_SYMBOL.sub("", narrow(cell)))
        found = _FIGURE.fullmatch(text)
        if not found:
            raise BadValue("not_a_number")
        figure = sign * float(_decimal(found[1], decimal))
        value = convert(figure, _unit_like(target, found[2]) if found[2] else source, target)
    else:
        assert isinstance(cell, int | float)
        value = _stored_number(cell, source, target)
    if not math.isfinite(value):
        raise BadValue("not_a_number")
    return value + 0.0


def parse_integer(cell: Cell, unit: str = "") -> int | None:
    value = parse_number(cell, unit)
    if value is not None and not value.is_integer():
        raise BadValue("not_whole")
    return None if value is None else int(value)


def parse_yen(cell: Cell, scale: int = 1) -> int | None:
    """Whole yen. A figure with no unit of its own is times ``scale``: 1000 under (千円)."""
    if not _holds_figure(cell):
        return None
    if isinstance(cell, str):
        yen = _yen_of_text(cell, scale, ".")
    else:
        assert isinstance(cell, int | float)
        yen = Decimal(str(_stored_number(cell, Unit("?", "money", scale), UNITS["yen"])))
    if not yen.is_finite() or abs(yen) >= 10**20:
        raise BadValue("not_money")
    # Part of a yen cannot be spent, but a formula's 27999999.999999996 is 28,000,000.
    return int(round(yen, 3))


def _holds_figure(cell: Cell) -> bool:
    refuse_errors(cell)
    if isinstance(cell, date):
        raise BadValue("date_for_number")
    if (
        isinstance(cell, bool)
        or is_prose(cell)
        or (isinstance(cell, str) and _TWO_FIGURES.search(cell))
    ):
        raise BadValue("not_a_number")
    return not has_no_value(cell)


def _stored_number(number: float, source: Unit, target: Unit) -> float:
    if isinstance(number, Quantity):
        if number.unit:
            shown = float(f"{number * number.scale:.15g}")
            return convert(shown, _unit_like(target, number.unit), target)
        if source.size * number.scale >= 1:
            # The format divides by the thousands that the header speaks of: do not scale twice.
            return convert(number * number.scale, source, target)
    return convert(float(number), source, target)


def _unit_like(target: Unit, text: str) -> Unit:
    unit = find_unit(text)
    if unit is None:
        raise BadValue("not_a_number")
    if unit.dimension != target.dimension:
        raise BadValue("wrong_unit", unit=text)
    return unit


def _split_sign(text: str) -> tuple[int, str]:
    found = _SIGN.fullmatch(text.removeprefix("'"))
    assert found
    return (1 if found[1] in ("", "+") else -1), found[2]


def _decimal(digits: str, mark: DecimalMark) -> Decimal:
    readings = {each: _reading(digits, each) for each in ".,"}
    if mark == "?":
        possible = {value for value in readings.values() if value is not None}
        if len(possible) > 1:
            raise BadValue("unclear_comma")
        if possible:
            return possible.pop()
    elif (value := readings[mark]) is not None:
        return value
    elif mark == "," and readings["."] is not None:
        return readings["."]
    raise BadValue("unclear_comma" if readings[","] is not None else "not_a_number")


def _reading(digits: str, mark: str) -> Decimal | None:
    found = _SHAPES[mark].fullmatch(digits)
    if not found or not (found[1] or found[2]):
        return None
    whole = re.sub(r"\D", "", found[1])
    return Decimal(f"{whole or 0}.{found[2] or 0}{found[3] or ''}")


def _yen_of_text(cell: str, scale: float, mark: DecimalMark) -> Decimal:
    sign, signed = _split_sign(narrow(cell).casefold())
    text = _CURRENCY.sub("", signed)
    says_yen = text != signed
    if sign == 1:
        sign, text = _split_sign(text)
    for word, multiple in _ENGLISH_MULTIPLES.items():
        if text.endswith(word):
            return sign * _money_figure(text.removesuffix(word), mark) * multiple
    if not re.search("[兆億万千百]", text):
        return sign * _money_figure(text, mark) * (1 if says_yen else Decimal(str(scale)))
    return sign * _sum_of_parts(text, _MULTIPLES, mark)


def _sum_of_parts(text: str, multiples: dict[str, int], mark: DecimalMark) -> Decimal:
    """``1億2,000万``, and within each part ``2千8百``. A part is smaller than the one before."""
    total, ceiling = Decimal(0), math.inf
    for word, multiple in (*multiples.items(), ("", 1)):
        figure, found, rest = text.partition(word) if word else (text, text.strip(), "")
        if not found:
            continue
        if multiples is _MULTIPLES:
            part = _sum_of_parts(figure, _SMALL_MULTIPLES, mark) * multiple
        else:
            part = _money_figure(figure, mark) * multiple
        if part >= ceiling:
            raise BadValue("not_money")
        total, ceiling, text = total + part, multiple, rest
    if ceiling == math.inf:
        raise BadValue("not_money")
    return total


def _money_figure(text: str, mark: DecimalMark) -> Decimal:
    found = _FIGURE.fullmatch(text.strip())
    if not found or found[2]:
        raise BadValue("not_money")
    return _decimal(found[1], mark)
