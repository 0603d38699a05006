"""How a whole column or table is written: its unit, its form of years, its decimal mark."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date

from pavexl.cells.blanks import BadValue
from pavexl.cells.grid import Cell, Quantity
from pavexl.cells.numbers import DecimalMark
from pavexl.cells.spelling import is_prose, narrow
from pavexl.cells.units import UNITS, find_unit, units_like
from pavexl.cells.values import cell_text
from pavexl.model.columns import YEAR_COLUMNS, column_of

# Ways to read a year of two digits: Western, alone or in a date, or of an era.
YEAR_FORMS = ("YY", "M/YY", "M/D/YY", "D/M/YY", "YY/M/D", "R", "H", "S")
_ERAS = {"令和": "R", "平成": "H", "昭和": "S"}
_FACTOR = re.compile(r"[x×*] *(\d+\.?\d*|\.\d+)", re.ASCII)
_YEAR_LAST = re.compile(r"(\d\d?)[-/.](\d\d?)[-/.]\d{4}( .*)?", re.ASCII)
_GROUPED = re.compile(r"[1-9]\d{0,2}[.,]\d\d0")
_COMMA_IS_DECIMAL = re.compile(r"\d,(\d\d?|\d{4,})(?![\d,])|^-?0,\d|\.\d{3},\d")
_POINT_IS_DECIMAL = re.compile(r"\.(\d\d?|\d{4,})(?![\d.])|^-?0\.\d|,\d{3}[.,]\d")


@dataclass(frozen=True)
class Notation:
    # The unit of a bare figure, or a form of years. None: the column's own.
    unit: str | None = None
    factor: float = 1.0


def is_notation(text: str) -> bool:
    """Whether text could follow a header in ``--map KEY=HEADER:UNIT``."""
    plain = narrow(text)
    is_year_form = _ERAS.get(plain, plain.upper()) in YEAR_FORMS
    return bool(find_unit(plain) or _FACTOR.fullmatch(plain.lower()) or is_year_form)


def parse_notation(text: str, key: str) -> Notation:
    plain = narrow(text)
    if not plain:
        return Notation()
    if column_of(key).holds_text or column_of(key).kind == "mark":
        raise BadValue("takes_no_unit")
    if key in YEAR_COLUMNS:
        if (form := _ERAS.get(plain, plain.upper())) not in YEAR_FORMS:
            raise BadValue("unit_not_for_column", units=", ".join(YEAR_FORMS))
        return Notation(form)
    target = UNITS[column_of(key).unit]
    if (factor := _FACTOR.fullmatch(plain.lower())) and float(factor[1]):
        return Notation(target.symbol, float(factor[1]))
    unit = find_unit(plain)
    if unit is None or unit.dimension != target.dimension:
        raise BadValue("unit_not_for_column", units=", ".join([*units_like(target), "x0.5"]))
    return Notation(unit.symbol)


def with_full_year(cell: Cell, form: str) -> Cell:
    """A cell written in that form, as ``parse_year`` can read it. Any other is left as it is."""
    text = narrow(cell_text(cell))
    if isinstance(cell, date) or not re.match(r"(\d\d?|元)(?!\d)", text):
        return cell
    if form in _ERAS.values():
        return form + text
    text = re.sub(r"年度?$| +\d\d?:\d\d.*", "", text)
    names, figures = form.split("/"), re.split("[-/.]", text)
    parts = dict(zip(names, figures, strict=False))
    if len(figures) != len(names) or not re.fullmatch(
        r"\d\d(\d\d)?" if names[1:] else r"\d\d?", parts["YY"]
    ):
        return cell
    year = int(parts["YY"])
    if year < 100:
        # Inspections and repairs are not far in the future, so 98 is 1998.
        year += 2000 if 2000 + year <= date.today().year + 1 else 1900
    return "-".join([str(year), *([parts["M"], parts.get("D", "1")] if "M" in parts else [])])


def order_of_dates(cells: Iterable[Cell]) -> str:
    """The form of a column such as 07/21/2025 and 10/03/2025, if some date allows only one."""
    texts = (narrow(cell) for cell in set(cells) if isinstance(cell, str) and not is_prose(cell))
    dates = [found for text in texts if (found := _YEAR_LAST.fullmatch(text))]
    is_day_first, is_month_first = (any(int(each[at]) > 12 for each in dates) for at in (1, 2))
    return "" if is_day_first == is_month_first else "D/M/YY" if is_day_first else "M/D/YY"


def decimal_mark(delimiter: str, columns: Iterable[list[Cell]]) -> DecimalMark:
    """What the figures themselves show. 1,200 alone shows nothing."""
    commas = points = rows = 0
    for cells in columns:
        texts = [cell for cell in cells[:2000] if isinstance(cell, str) and not cell.isdigit()]
        commas += sum(bool(_COMMA_IS_DECIMAL.search(text)) for text in texts if "," in text)
        points += sum(bool(_POINT_IS_DECIMAL.search(text)) for text in texts if "." in text)
        rows = len(cells[:2000])
    if delimiter == ";":
        return "?" if bool(commas) == bool(points) else "," if commas else "."
    # Elsewhere a decimal comma is rare, and one 1,20 mistyped must not turn 13,000 into 13.
    return "," if not points and commas >= max(3, rows / 3) else "."


def mark_in_counts(cells: Sequence[Cell], mark: DecimalMark) -> DecimalMark:
    """13,000 vehicles are not 13, whatever the other columns show, unless this one shows it too."""
    texts = [cell for cell in set(cells) if isinstance(cell, str) and mark in cell]
    return "?" if texts and all(_GROUPED.fullmatch(text.strip()) for text in texts) else mark


def is_bare_figure(cell: Cell) -> bool:
    """Whether a cell holds a figure with no unit of its own."""
    if isinstance(cell, str):
        return not is_prose(cell) and bool(
            re.fullmatch(r"(['+]|[LWAt] ?=)?[\d., ]*\d[\d., ]*", narrow(cell))
        )
    return isinstance(cell, int | float) and not (isinstance(cell, Quantity) and cell.unit)
