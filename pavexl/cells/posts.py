"""Distance posts (距離標), such as 12k+300."""

import re

from pavexl.cells.blanks import BadValue
from pavexl.cells.grid import Cell
from pavexl.cells.numbers import DecimalMark, parse_number
from pavexl.cells.spelling import is_prose, looks_numeric, narrow
from pavexl.cells.values import cell_text

# Without a k the metres have three digits: 12+30 may be a station of 20 m or of 100 ft.
_POST = re.compile(
    r"(?:kp)?(?P<km>\d+(?:\.\d+)?)"
    r"(?:k[mp]?(?:\+?(?P<metres>\d{1,4}(?:\.\d+)?)m?)?|\+(?P<padded>\d{3}(?:\.\d+)?)m?)"
    r"|kp(?P<only_km>\d+(?:\.\d+)?)",
    re.ASCII,
)
_STATION = re.compile(r"no\.?\d+(\+[\d.]+m?)?|\d+\+[\d.]+", re.ASCII)


def parse_post(
    cell: Cell, written_in: str | None = None, decimal: DecimalMark = "."
) -> float | None:
    """Metres along the route. A bare figure is taken to be ``written_in``."""
    text = _plain(cell)
    if found := _POST.fullmatch(text):
        # 12k3 may be 12.3 km, or 12 km and 3 m.
        if re.fullmatch(r"\d+k\d\d?", text) and int(found["metres"]):
            raise BadValue("not_a_post")
        metres = float(found["metres"] or found["padded"] or 0)
        return round(1000 * float(found["km"] or found["only_km"]) + metres, 6)
    if _STATION.fullmatch(text):
        raise BadValue("not_a_post")
    return parse_number(cell, "m", written_in=written_in, decimal=decimal)


def looks_like_post(cell: Cell) -> bool:
    """Under 起点 there is as often an address."""
    text = _plain(cell)
    return bool(_POST.fullmatch(text) or _STATION.fullmatch(text) or looks_numeric(text))


def _plain(cell: Cell) -> str:
    return "" if is_prose(cell) else narrow(cell_text(cell)).casefold().replace(" ", "")
