"""A setting's value, from its cell in Settings or from ``--set KEY=VALUE``."""

from difflib import get_close_matches
from typing import Any

from pavexl.cells.blanks import has_no_value
from pavexl.cells.grid import Cell
from pavexl.cells.spelling import fold
from pavexl.cells.values import (
    BadValue,
    check_range,
    parse_integer,
    parse_number,
    parse_text,
    parse_year,
    parse_yen,
)
from pavexl.model.settings import SPECS, SettingSpec
from pavexl.words import LANGUAGES, catalogue

_UNITS = {"percent": "%", "years": "years", "yen_m2_year": "yen", "yen_vehicle_km": "yen"}


def parse_setting(key: str, cell: Cell) -> Any:
    """The value for that field of ``Settings``. A choice may be named in either language."""
    if key not in SPECS:
        nearest = get_close_matches(key, SPECS, n=3, cutoff=0)
        raise BadValue("unknown_setting", key=key, nearest=", ".join(nearest))
    spec = SPECS[key]
    if spec.kind == "text":
        return parse_text(cell) or ""
    if has_no_value(cell):
        if spec.optional:
            return None
        raise BadValue("blank")
    if spec.kind == "choice":
        return _choice(spec, parse_text(cell) or "")
    value = _figure(spec, cell)
    assert value is not None
    if spec.kind != "share":
        check_range(value, spec.low, spec.high)
    elif not spec.low <= value <= spec.high:
        raise BadValue("share_out_of_range", low=f"{spec.low * 100:g}", high=f"{spec.high * 100:g}")
    return value


def _figure(spec: SettingSpec, cell: Cell) -> float | None:
    if spec.kind == "yen":
        return parse_yen(cell)
    if spec.kind == "year":
        # A plan may count its years from 1, but a bare 7 is more likely 令和7.
        year = parse_year(cell, plan_years=True)
        return year if year == 1 else parse_year(cell)
    parse = parse_integer if spec.kind == "integer" else parse_number
    return parse(cell, _UNITS.get(spec.unit, ""))


def _choice(spec: SettingSpec, text: str) -> str:
    for choice in spec.choices:
        if fold(text) == fold(choice):
            return choice
    for language in LANGUAGES:
        names = catalogue(language, "settings")
        for choice in spec.choices:
            if fold(text) == fold(names.get(f"choice.{choice}", choice)):
                return choice
    raise BadValue("not_a_choice", choices=", ".join(spec.choices))
