"""Signs that a ledger was not read as its keeper meant: in units, values, rows and headers."""

import re
from collections import Counter
from collections.abc import Iterator
from difflib import SequenceMatcher
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from pavexl.cells.grid import Cell
from pavexl.cells.numbers import DecimalMark
from pavexl.cells.spelling import fold, without_brackets
from pavexl.cells.units import UNITS, find_unit, units_like
from pavexl.cells.values import BadValue, cell_text, is_blank
from pavexl.ledger.account import remark
from pavexl.ledger.column_reader import ColumnReader
from pavexl.ledger.layout import Header
from pavexl.ledger.notation import Notation, is_bare_figure, parse_notation
from pavexl.ledger.recognition import OTHER_SUBJECTS, VAGUE, known_names, our_headers, traffic_names
from pavexl.ledger.sources import ColumnSource, Matching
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
# A ledger adds up figures that it then shows rounded.
_TOTAL_TOLERANCE = 0.005
_NEAR = 0.78
# A header that holds a whole name, as ASSIGNEDLENGTH does, is this near.
_CONTAINS = 0.8
_ACRONYMS = ("id", "psi", "mci", "iri", "cbr", "adt")
# Half the headers of a ledger end in 名 or "id".
_LABELS = ("id", "name", "job", "road_class")
_SAME_THING = (
    {"traffic_per_lane", "traffic_total"},
    {"age_years", "last_repair_year"},
)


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
    width_m, area_m2, lanes = number("width_m"), number("area_m2"), number("lanes")
    lane_m = width_m / lanes
    odd_lanes = (lanes > 1) & ((lane_m < _LIKELY_LANE_M[0]) | (lane_m > _LIKELY_LANE_M[1]))
    warn("unlikely_lanes", "lanes", odd_lanes, lanes)
    ratio = area_m2 / (number("length_m") * width_m)
    odd_area = (ratio > _AREA_TOLERANCE) | (ratio < 1 / _AREA_TOLERANCE)
    warn("unlikely_area", "area_m2", odd_area, area_m2)
    total = number("traffic_total")
    crowded = total / lanes > column_of("traffic_per_lane").likely[1]
    warn("unlikely_traffic", "traffic_total", crowded, total)
    return warnings


def refuse_shifted_rows(sections: "SectionReader") -> None:
    """An unquoted 1,200 in a CSV moves every later value one column on."""
    grid, width = sections.layout.grid, len(sections.layout.headers)
    if not grid.delimiter or len(sections.body.columns) == width:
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


def refuse_unlabelled_total(sections: "SectionReader") -> None:
    """A last row that adds up the others, and is nameless or half empty, may be no section."""
    section_table, rows = sections.sections, sections.layout.grid.rows
    if len(section_table) < 4 or len(section_table) - 1 in sections.section_problems:
        return
    before, last = (
        sum(not is_blank(cell) for cell in rows[row]) for row in section_table.rows[-2:]
    )
    if (section_table.ids[-1] or section_table.text("name")[-1]) and 2 * last > before:
        return
    for key in ("length_m", "area_m2"):
        figures = section_table.number(key)
        if key in sections.sources and np.isclose(np.nansum(figures[:-1]), figures[-1]):
            column = sections.sources[key].column
            sections.refuse(len(figures) - 1, column, BadValue("unlabelled_total"))
            return


def likeliest_headers(matching: Matching, key: str) -> str | Message:
    headers = sorted(_unread(matching), key=lambda header: -_likeness(header, _names(key)))
    return ", ".join(header.label for header in headers[:3]) or Message("importing.none")


def near_matches(matching: Matching) -> Iterator[Problem]:
    """For each column that is missing, the header most like it, if one is near."""
    read = set(matching.sources)
    read |= {key for group in _SAME_THING if group & read for key in group}
    missing = {each.key for each in our_headers().values()} - read - set(POST_COLUMNS)
    headers = _unread(matching)
    for key in sorted(key for key in missing if headers and key not in _LABELS):
        names = _names(key)
        likeness, column = max((_likeness(each, names), -each.column) for each in headers)
        if likeness >= _NEAR:
            label = matching.layout.headers[-column].label
            arguments = {"key": key, "header": label, "ours": Message(f"columns.{key}")}
            yield Problem("importing.near_match", matching.layout.place(-column), label, arguments)


def _unread(matching: Matching) -> list[Header]:
    return [
        header
        for header in matching.layout.headers
        if header.parts and header.column not in matching.settled
        if not any(word in fold(header.label) for word in OTHER_SUBJECTS.split("|"))
    ]


def _names(key: str) -> list[str]:
    known = known_names() | traffic_names() | our_headers()
    return [name for name, each in known.items() if each.key == key and each.rank < VAGUE]


def _likeness(header: Header, names: list[str]) -> float:
    named = [part for part in header.parts if not find_unit(fold(part))] or header.parts
    text = fold(without_brackets(named[-1]))[:40]
    matcher, best = SequenceMatcher(b=text), 0.0
    for name in names:
        if name.isascii() and name.startswith(text) and len(name) > len(text) + 2:
            # "pavement" is no slip for "pavement area".
            continue
        matcher.set_seq1(name)
        if matcher.real_quick_ratio() > best and matcher.quick_ratio() > best:
            best = max(best, matcher.ratio())
        is_telling = len(name) >= (5 if name.isascii() else 2) or name in _ACRONYMS
        if is_telling and (text.startswith(name) or text.endswith(name)):
            best = max(best, _CONTAINS)
    return best
