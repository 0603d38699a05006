"""Values that a ledger puts where it has none, such as 0, -1, 9999 and the year 1900."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import date

import numpy as np

from pavexl.cells.blanks import has_no_value
from pavexl.cells.grid import Cell
from pavexl.cells.spelling import narrow
from pavexl.cells.values import cell_text
from pavexl.model.arrays import Flags, Floats
from pavexl.model.columns import CONDITION_COLUMNS, POST_COLUMNS, column_of
from pavexl.model.sections import SectionTable

_NINES = re.compile(r"-?9{2,}(\.9+|\.0+)?")
# Day 0 of Excel, of a database and of a GIS, and the last day that they can hold.
_NO_DATE = re.compile(
    r"(1899[-/]12[-/]3[01]|19[07]0[-/]0?1[-/]0?[01]|9999[-/]12[-/]31|0+[-/]0+[-/]0+)([ T].*)?"
    r"|(0?1[-/.]0?[01][-/.]19[07]0|(12[-/.]3[01]|3[01][-/.]12)[-/.](1899|9999))([ T].*)?"
    r"|0{4,}|1900|9{4,}|19000101"
)
_NO_LABEL = re.compile(r"0+|-1|-?9{3,}|[?？*＊.．×]+")
# No road measures 0 on these.
_NEVER_ZERO = ("iri", "roughness_mm", "traffic_per_lane", "traffic_total")
# The worst road can score 0, but then others come near it. This is the best score of each.
_BEST_SCORES = {"mci": 10, "psi": 5, "pci": 100}
_DISTRESSES = ("cracking_pct", "rutting_mm")
_HEAVY_TRAFFIC = ("heavy_vehicles", "wheel_loads")


def stand_in_cells(key: str, cells: Sequence[Cell], figures: Floats) -> Flags:
    """``figures`` are the cells as read, before the check of their range."""
    column = column_of(key)
    if column.kind == "year":
        # In a column whose years are given as YY, 0 has been read as 2000.
        unread = {cells[at] for at in np.flatnonzero(np.isnan(figures)).tolist()}
        odd = {cell for cell in set(cells) if _is_no_date(cell)} | (unread & {0, -1, "0", "-1"})
    elif column.kind in ("measure", "count"):
        odd = set(_odd_nines(key, cells, figures))
    else:
        odd = set()
    flags = (
        np.array([cell in odd for cell in cells], dtype=bool) if odd else np.zeros(len(cells), bool)
    )
    if key in _NEVER_ZERO:
        flags |= figures == 0
    elif key in _BEST_SCORES:
        near = np.count_nonzero(
            (abs(figures) <= _BEST_SCORES[key] / 10) & ~np.isin(figures, (0, -1))
        )
        for value in (0, -1) if key == "mci" else (0,):
            flags |= (figures == value) & (np.count_nonzero(figures == value) > near)
    return flags


def stand_in_labels(key: str, texts: Sequence[str]) -> set[str]:
    """A job numbered 0 would tie together every section that has none."""
    counts = Counter(texts)
    if key == "name":
        return {text for text in counts if text and has_no_value(text)}
    if key not in ("job", "route", "funding"):
        return set()
    odd = {text for text in counts if _NO_LABEL.fullmatch(text)}
    largest = max((count for text, count in counts.items() if text and text not in odd), default=0)
    return {text for text in odd if counts[text] > max(largest, 1) or not text.isdigit()}


def unsurveyed_zeros(sections: SectionTable, stand_ins: dict[str, Flags]) -> dict[str, Flags]:
    """Zeros that the rest of their row betrays, as no cracks beside an index of 0."""
    nowhere = np.zeros(len(sections), dtype=bool)

    def stood_in(keys: Sequence[str]) -> Flags:
        return np.asarray(np.any([stand_ins.get(key, nowhere) for key in keys], axis=0))

    has_distress = np.any([sections.number(key) > 0 for key in _DISTRESSES], axis=0)
    by_key = dict.fromkeys(_DISTRESSES, stood_in(CONDITION_COLUMNS) & ~has_distress)
    by_key |= dict.fromkeys(_HEAVY_TRAFFIC, stood_in(("traffic_total", "traffic_per_lane")))
    zeros = {key: flags & (sections.number(key) == 0) for key, flags in by_key.items()}
    # A section cannot end where it starts.
    start_m = sections.number("start_m")
    no_posts = (start_m == sections.number("end_m")) & (start_m <= 0)
    return zeros | dict.fromkeys(POST_COLUMNS, no_posts)


def _is_no_date(cell: Cell) -> bool:
    if isinstance(cell, date):
        return (cell.year, cell.month, cell.day) in (
            (1899, 12, 30),
            (1899, 12, 31),
            (1900, 1, 1),
            (1970, 1, 1),
            (9999, 12, 31),
        )
    return bool(_NO_DATE.fullmatch(narrow(cell_text(cell))))


def _odd_nines(key: str, cells: Sequence[Cell], figures: Floats) -> Iterator[Cell]:
    """999 m is a fair length among others like it, and no length among sections of 100 m."""
    column = column_of(key)
    low, high = column.valid
    suspects = (abs(figures) >= 9) & ~np.isnan(figures)
    by_cell = {cells[at]: figures[at] for at in np.flatnonzero(suspects).tolist()}
    for cell, value in by_cell.items():
        digits = cell_text(cell).replace(",", "")
        if "99" not in digits or not _NINES.fullmatch(narrow(digits)):
            continue
        count = np.count_nonzero(figures == value)
        others = figures[(figures != value) & (low <= figures) & (figures <= high)]
        is_alone = len(others) > 0 and value > 2 * others.max()
        is_spike = count >= 3 and count > np.count_nonzero(abs(others - value) < 0.15 * value)
        if column.unit == "points" and low <= value <= min(high, 100):
            # 99 is a score like any other, unless the others are out of ten.
            is_stand_in = is_alone and others.max() <= 10
        elif not low <= value <= high:
            is_stand_in = True
        elif value > 0.9 * min(high, column.likely[1]):
            is_stand_in = is_alone or is_spike or not len(others)
        else:
            is_sized = key in ("length_m", "area_m2")
            is_stand_in = (is_alone and digits.count("9") > 3) or (
                len(others) > 0 and ((is_alone and count > 1) or (is_spike and not is_sized))
            )
        if is_stand_in:
            yield cell
