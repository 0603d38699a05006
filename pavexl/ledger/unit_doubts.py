"""A header that names no unit: when the usual one may be assumed, and saying that it was."""

import numpy as np

from pavexl.cells.blanks import BadValue
from pavexl.cells.grid import Cell
from pavexl.cells.units import UNITS, units_like
from pavexl.ledger.account import remark
from pavexl.ledger.columns import POST_COLUMNS, is_measured, measure_of
from pavexl.ledger.notation import Notation, is_bare_figure
from pavexl.ledger.sources import Source
from pavexl.model.arrays import Floats
from pavexl.words import Message

_SIZES = ("length", "area")


def unit_in_doubt(source: Source, cells: list[Cell], figures: Floats) -> BadValue | None:
    """Japanese ledgers are metric, so their usual unit holds if the figures bear it out."""
    if source.unit or not is_measured(source.key) or not _lacks_unit(source.key, cells):
        return None
    measure = measure_of(source.key)
    unit, positive = UNITS[measure.unit], figures[figures > 0]
    if not positive.size:
        return None
    low, high = measure.likely
    if source.key == "cracking_pct":
        # 0.25 may be a quarter.
        in_doubt = positive.max() <= 1 and positive.min() < 1
    else:
        may_be_feet = source.label.isascii() and unit.dimension in _SIZES and source.key != "ta_cm"
        is_usual = max(low, measure.least_median) <= np.median(positive) <= high
        in_doubt = source.key in POST_COLUMNS or may_be_feet or not is_usual
    if not in_doubt:
        return None
    units = ", ".join(units_like(unit))
    return BadValue("unit_unknown", key=source.key, header=source.label, units=units)


def unit_remark(source: Source, notation: Notation, cells: list[Cell]) -> list[Message]:
    if not is_measured(source.key):
        return []
    ours = measure_of(source.key).unit
    if notation.factor != 1:
        return [remark("multiplied", header=source.label, factor=notation.factor)]
    if notation.unit not in (None, ours):
        return [remark("converted", header=source.label, unit=source.unit, ours=ours)]
    if notation.unit is None and ours != "%" and _lacks_unit(source.key, cells):
        return [remark("unit_assumed", header=source.label, unit=ours)]
    return []


def _lacks_unit(key: str, cells: list[Cell]) -> bool:
    dimension = UNITS[measure_of(key).unit].dimension
    return dimension in (*_SIZES, "slope", "ratio", "money") and any(map(is_bare_figure, cells))
