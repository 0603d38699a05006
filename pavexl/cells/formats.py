"""What a cell's number format adds to the meaning of its number."""

import re
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from functools import cache

from pavexl.cells.grid import Cell, Quantity
from pavexl.cells.spelling import narrow
from pavexl.cells.units import find_unit

EPOCH_1900, EPOCH_1904 = datetime(1899, 12, 30), datetime(1904, 1, 1)

# Formats that a file names only by number. 27 to 36 and 50 to 58 are Japanese Excel's dates.
BUILT_IN = {9: "0%", 10: "0.00%"} | dict.fromkeys(
    (*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59)), "yyyy-mm-dd"
)
_TOKEN = re.compile(r'"(?P<quoted>[^"]*)"|[\\!](?P<escaped>.)|\[[^]]*\]|[_*].|(?P<plain>.)')
_ERA = re.compile("令和|平成|昭和|[RHS]")


@dataclass(frozen=True)
class FormatMeaning:
    is_date: bool = False
    unit: str = ""
    scale: float = 1.0
    # An id such as P-007, kept as the number 7.
    prefix: str = ""
    least_digits: int = 1


def formatted(value: object, number_format: str, epoch: datetime = EPOCH_1900) -> Cell:
    """A stored value as the cell that the parsers expect."""
    if isinstance(value, time | timedelta):
        return str(value)
    meaning = meaning_of(number_format)
    if meaning is None or isinstance(value, bool) or not isinstance(value, int | float):
        return value  # type: ignore[return-value]
    if meaning.is_date:
        return epoch + timedelta(seconds=round(value * 86_400)) if 0 <= value < 2e6 else value
    label = ""
    if (meaning.prefix or meaning.least_digits > 1) and float(value).is_integer():
        label = f"{meaning.prefix}{int(value):0{meaning.least_digits}}"
    return Quantity(value, meaning.unit, meaning.scale, label)


@cache
def meaning_of(number_format: str) -> FormatMeaning | None:
    """None if the format changes only how the number looks."""
    code, literals = _split(re.sub("(?i)general|G/標準", "#", number_format))
    if re.search(r"(?i)[ymdghs]|e(?![-+])", code):
        return FormatMeaning(is_date=True)
    digits = [found.start() for found in re.finditer("[0#?]", code)]
    if not digits:
        return None
    prefix = "".join(text for at, text in literals if at <= digits[0]).strip()
    suffix = "".join(text for at, text in literals if at > digits[-1]).strip()
    inner = [(at, text) for at, text in literals if digits[0] < at <= digits[-1]]
    if "%" in code:
        return FormatMeaning(unit="%", scale=100)
    if any(re.fullmatch(r"(?i)k?\+|km?\+?", text) for _, text in inner):
        return FormatMeaning(unit="m")
    if _ERA.fullmatch(prefix):
        return FormatMeaning(unit=prefix.lower(), prefix=prefix, least_digits=code.count("0") or 1)

    # Commas after the digits divide by 1000 each, and 0"."0 moves the point by hand.
    shift = 3 * len(re.findall(r"(?<=[0#?,]),(?=,*(?:[^0#?,]|$))", code))
    shift += sum(sum(each >= at for each in digits) for at, text in inner if text == ".")
    unit = suffix if find_unit(suffix) else ""
    if unit or shift:
        return FormatMeaning(unit=unit, scale=10.0**-shift)
    is_label = (
        not inner and re.fullmatch("#*0*", code.strip()) and not re.search("[¥$€\\\\]", prefix)
    )
    if is_label and (prefix or code.count("0") > 1):
        return FormatMeaning(prefix=prefix, least_digits=code.count("0") or 1)
    return None


def _split(number_format: str) -> tuple[str, list[tuple[int, str]]]:
    """The codes of the section for positive numbers, and each literal with its place among them."""
    code = ""
    literals: list[tuple[int, str]] = []
    for token in _TOKEN.finditer(number_format):
        plain = token["plain"] or ""
        if plain == ";":
            break
        if plain.isascii() and plain not in ("", "-", "+", "$", "k"):
            code += plain
        elif text := token["quoted"] or token["escaped"] or plain:
            literals.append((len(code), narrow(text)))
    return code, literals
