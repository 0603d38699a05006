"""Signs that a ledger was not read as its keeper meant: in units, values and rows."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from pavexl.cells.grid import Cell
from pavexl.cells.numbers import DecimalMark
from pavexl.cells.units import UNITS, units_like
from pavexl.cells.values import BadValue, cell_text, is_blank
from pavexl.files.limits import MAX_CELL_CHARACTERS
from pavexl.ledger.account import remark
from pavexl.ledger.column_reader import ColumnReader
from pavexl.ledger.notation import Notation, is_bare_figure, parse_notation
from pavexl.ledger.sources import ColumnSource
from pavexl.model.arrays import Flags, Floats
from pavexl.model.columns import POST_COLUMNS, column_of, is_measured
from pavexl.model.sections import SectionTable
from pavexl.problems import Problem
from pavexl.words import Message

if TYPE_CHECKING:
    from pavexl.ledger.section_reader import SectionReader

_SIZES = ("length", "area")
# The paved width for each lane, shoulders and parking included.
_LIKELY_LANE_M = (2.0, 25.0)
# Widths are often a section's least or typical one, so the area may differ by this factor.
_AREA_TOLERANCE = 2.0
_STALE_AREA_SHARE = 0.15
# A ledger adds up figures that it then shows rounded.
_TOTAL_TOLERANCE = 0.005


def unit_in_doubt(source: ColumnSource, cells: list[Cell], figures: Floats) -> BadValue | None:
    """Japanese ledgers are metric, so their usual unit holds if the figures bear it out."""
    if source.unit or not is_measured(source.key) or not _lacks_unit(source.key, cells):
        return None
    measure = column_of(source.key)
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


def unit_of_posts(
    start: list[Cell], end: list[Cell], length_m: Floats, decimal: DecimalMark
) -> str:
    """The unit in which posts that are bare figures lie as far apart as the sections are long."""
    if not any(map(is_bare_figure, start)):
        return ""
    reader = ColumnReader("start_m", decimal=decimal)
    apart = np.abs(reader.figures(end) - reader.figures(start)) / length_m
    if not (apart > 0).any():
        return ""
    usual = float(np.median(apart[apart > 0]))
    fitting = (unit for unit in ("m", "km", "ft", "mi") if abs(usual * UNITS[unit].size - 1) < 0.1)
    return next(fitting, "")


def unit_remark(source: ColumnSource, notation: Notation, cells: list[Cell]) -> list[Message]:
    if not is_measured(source.key):
        return []
    ours = column_of(source.key).unit
    if source.key == "priority" and any(cells):
        return [remark("factor", header=source.label)]
    if notation.factor != 1:
        return [remark("multiplied", header=source.label, factor=notation.factor)]
    if notation.unit not in (None, ours):
        return [remark("converted", header=source.label, unit=source.unit, ours=ours)]
    if notation.unit is None and ours != "%" and _lacks_unit(source.key, cells):
        return [remark("unit_assumed", header=source.label, unit=ours)]
    return []


def _lacks_unit(key: str, cells: list[Cell]) -> bool:
    dimension = UNITS[column_of(key).unit].dimension
    return dimension in (*_SIZES, "slope", "ratio", "money") and any(map(is_bare_figure, cells))


def unlikely_values(sections: SectionTable) -> list[Problem]:
    warnings: list[Problem] = []

    def warn(name: str, key: str, flagged: Flags, values: Floats, **arguments: object) -> None:
        warnings.extend(
            Problem(
                f"importing.{name}",
                sections.place(section, key),
                sections.quoted(section, key),
                {"id": sections.ids[section], "read": values[section], **arguments},
            )
            for section in np.flatnonzero(flagged).tolist()
        )

    for key, values in sections.numbers.items():
        low, high = column_of(key).likely
        flagged = (values < low) | (values > high)
        if flagged.any():
            unit = column_of(key).unit
            unit = f" {unit}" if unit in ("m", "cm", "mm", "mm/m", "%") else ""
            warn("unlikely", key, flagged, values, low=f"{low:,g}", high=f"{high:,.7g}", unit=unit)

    number = sections.number
    for key in ("mci", "psi", "pci", "wheel_loads", "heavy_vehicles"):
        warn("zero_may_be_blank", key, number(key) == 0, number(key))
    base_cm = np.nansum([number(key) for key in ("stabilised_cm", "base_cm", "subbase_cm")], axis=0)
    warn(
        "zero_may_be_blank", "base_cm", (base_cm == 0) & (number("base_cm") == 0), number("base_cm")
    )
    flawless = (number("cracking_pct") == 0) & (number("rutting_mm") == 0)
    is_vouched = np.array([bool(each) for each in sections.text("soundness")], dtype=bool)
    for key in ("mci", "psi", "pci", "iri", "roughness_mm", "last_repair_year"):
        is_vouched |= number(key) > 0
    warn("zero_may_be_blank", "rutting_mm", flawless & ~is_vouched, number("rutting_mm"))
    width_m, area_m2, lanes = number("width_m"), number("area_m2"), number("lanes")
    lane_m = width_m / lanes
    odd_lanes = (lanes > 1) & ((lane_m < _LIKELY_LANE_M[0]) | (lane_m > _LIKELY_LANE_M[1]))
    warn("unlikely_lanes", "lanes", odd_lanes, lanes)
    ratio = area_m2 / (number("length_m") * width_m)
    odd_area = (ratio > _AREA_TOLERANCE) | (ratio < 1 / _AREA_TOLERANCE)
    if np.count_nonzero(abs(ratio - 1) < 0.02) >= 0.9 * (np.count_nonzero(ratio > 0) - 1) > 0:
        # Here areas are length times width, so one that is not has missed a change of either.
        odd_area |= abs(ratio - 1) > _STALE_AREA_SHARE
    warn("unlikely_area", "area_m2", odd_area, area_m2)
    total = number("traffic_total")
    crowded = total / lanes > column_of("traffic_per_lane").likely[1]
    warn("unlikely_traffic", "traffic_total", crowded, total)
    return warnings


def overlong_cells(reader: "SectionReader", sections: SectionTable) -> Iterator[Problem]:
    columns = sections.origin.columns
    # An own column's key is its header after a prefix. Lines are kept whole, elsewhere.
    kept = {
        at
        for key, at in columns.items()
        if key in sections.texts or key.partition(":")[2] in sections.own_columns
    }
    for column in sorted(kept.intersection(reader.body.filled)):
        for section, cell in enumerate(reader.body.columns[column]):
            if isinstance(cell, str) and len(cell) > MAX_CELL_CHARACTERS:
                error = BadValue("cell_too_long", limit=MAX_CELL_CHARACTERS)
                yield replace(reader.problem(section, column, error), value=f"{cell[:20]}…")


def refuse_shifted_rows(sections: "SectionReader") -> None:
    """An unquoted 1,200 in a CSV moves every later value one column on."""
    grid, width = sections.layout.grid, len(sections.layout.headers)
    if not grid.delimiter or all(len(grid.rows[row]) <= width for row in sections.body.rows):
        return
    rows = [grid.rows[row] for row in sections.body.rows]
    usual = max(width, *(length for length, _ in Counter(map(len, rows)).most_common(1)), 0)
    for section, cells in enumerate(rows):
        if not all(map(is_blank, cells[width:])) or (len(cells) > usual and _has_split(cells)):
            sections.refuse(section, len(cells) - 1, BadValue("extra_cells"))


def _has_split(cells: list[Cell]) -> bool:
    pairs = pairwise(map(cell_text, cells))
    return any(re.fullmatch(r"\d{1,3},\d{3}(\.\d+)?", f"{a},{b}") for a, b in pairs)


def differing_totals(sections: "SectionReader") -> Iterator[Problem]:
    """The ledger's last total must be the sum of its sections, or its subtotals must add up."""
    grid, rows = sections.layout.grid, sections.body.left_out.get("totals", [])
    for key in ("length_m", "area_m2"):
        source = sections.sources.get(key)
        if not rows or source is None or len(source.headers) > 1:
            continue
        cells = [grid.cell(row, source.column) for row in rows]
        reader = ColumnReader(key, parse_notation(source.unit, key), sections.decimal)
        totals, figures = np.nan_to_num(reader.figures(cells)), sections.sections.number(key)
        read = float(np.nansum(figures))
        candidates = [*totals, totals.sum(), totals.sum() - totals[-1]]
        is_complete = rows[-1] > sections.body.rows[-1] and not sections.section_problems
        if totals.max() < np.nanmax(figures, initial=0) or not is_complete:
            continue
        if not np.isclose(candidates, read, rtol=_TOTAL_TOLERANCE).any():
            largest = int(totals.argmax())
            place = grid.place(rows[largest], source.column)
            arguments = {"read": read, "unit": column_of(key).unit}
            yield Problem("importing.total_differs", place, cells[largest], arguments)
