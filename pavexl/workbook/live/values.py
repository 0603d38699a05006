"""Cells as Excel hands them over, and as it must be handed them.

xlwings' own conversion is not used for reading: it turns an error such as ``#N/A`` into a blank,
and the option that prevents this fails on a Mac for any block of several rows.
"""

import math
from collections.abc import Sequence
from datetime import date, datetime, timedelta
from decimal import Decimal

from pavexl.cells.formats import EPOCH_1900
from pavexl.cells.grid import Cell, Unreadable
from pavexl.cells.values import cell_text

# On Windows a number always arrives as a float, and an error as this plus Excel's error number.
_COM_ERROR = -2146828288
_ERROR_NAMES = {
    2000: "#NULL!",
    2007: "#DIV/0!",
    2015: "#VALUE!",
    2023: "#REF!",
    2029: "#NAME?",
    2036: "#NUM!",
    2042: "#N/A",
    2045: "#SPILL!",
    2050: "#CALC!",
}


def rows_of(raw: object) -> list[list[object]]:
    """A range's values by row. One cell arrives bare, and on a Mac one row arrives flat."""
    if not isinstance(raw, list | tuple):
        return [[raw]]
    if raw and isinstance(raw[0], list | tuple):
        return [list(row) for row in raw]
    return [list(raw)]


def cell_of(raw: object) -> Cell:
    if raw is None or isinstance(raw, float | bool):
        return raw
    if isinstance(raw, str):
        return raw or None
    if isinstance(raw, datetime):
        # pywin32 labels the time on the sheet as UTC.
        return datetime.combine(raw.date(), raw.time())
    if isinstance(raw, int) and 2000 <= raw - _COM_ERROR < 2100:
        return Unreadable("error", _ERROR_NAMES.get(raw - _COM_ERROR, "#VALUE!"))
    if isinstance(raw, int | Decimal):
        return float(raw)
    # A Mac gives "missing value" for every error.
    return Unreadable("error", "#N/A")


def typed(cell: Cell) -> str | float | bool | datetime:
    """What to assign so that a cell holds this. Excel parses a string as if it were typed."""
    if isinstance(cell, Unreadable):
        return cell.shown
    if isinstance(cell, str):
        return f"'{cell}" if cell else ""
    if cell is None:
        return ""
    if isinstance(cell, bool):
        return cell
    if isinstance(cell, date):
        return _moment(cell)
    return float(cell) if math.isfinite(cell) else ""


def holds(found: Cell, wanted: Cell) -> bool:
    """Whether a cell that was read has the wanted value, as nearly as Excel hands it back."""
    if type(found) is type(wanted) and found == wanted:
        return True
    if found is None or typed(wanted) == "":
        return typed(found) == typed(wanted)
    if isinstance(found, Unreadable) or isinstance(wanted, Unreadable):
        return type(found) is type(wanted)
    if isinstance(wanted, str):
        # Excel keeps a line break as a line feed alone.
        return isinstance(found, str) and found.splitlines() == wanted.splitlines()
    if isinstance(found, str):
        # A cell formatted as text turns a number into text.
        return found == cell_text(wanted)
    if isinstance(found, bool) or isinstance(wanted, bool) or wanted is None:
        return False
    # A date comes back as its serial number, and on a Mac currency comes with four decimals.
    return math.isclose(_serial(found), _serial(wanted), rel_tol=1e-13, abs_tol=5e-5)


def all_hold(found: Sequence[Cell], wanted: Sequence[Cell]) -> bool:
    return found == wanted or all(map(holds, found, wanted))


def _serial(value: float | date) -> float:
    """The number that a cell holds: for a date, its days since Excel's epoch."""
    if isinstance(value, date):
        return (_moment(value) - EPOCH_1900) / timedelta(days=1)
    return value


def _moment(day: date) -> datetime:
    return day if isinstance(day, datetime) else datetime(day.year, day.month, day.day)
