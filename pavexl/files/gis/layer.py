"""A table whose rows have shapes, and how much of that pavexl will read."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from math import isfinite
from typing import Literal

import numpy as np

from pavexl.cells.grid import Cell, Grid
from pavexl.files.limits import MAX_SECTIONS, check_extent, refusal
from pavexl.model.arrays import Floats

MAX_FEATURES = MAX_SECTIONS
MAX_POINTS = 3_000_000
# The most columns that a sheet can hold beside pavexl's own.
MAX_ATTRIBUTES = 16_000
SHAPE_HEADER = "geometry"
_HALF_CHARACTER = re.compile("[\ud800-\udfff]")

# The parts of a line, each a row of x and y for each point; or why there is no line.
Shape = tuple[Floats, ...] | Literal["not_a_line", "damaged"]


@dataclass(frozen=True, eq=False)
class Layer(Grid):
    # By row, in the file's own coordinates. A row with no shape is absent.
    shapes: Mapping[int, Shape] = field(default_factory=dict)
    # The column that stands for the shapes, so that a problem with one has a cell to name.
    shape_column: int | None = None
    # The coordinate system as the file states it. Blank if it states none.
    crs: str = ""
    # Whether the format's own rule is that unmarked degrees are longitude and latitude.
    degrees_by_default: bool = False
    # True: row 0 is the header, and each other row a feature. False: a ledger with a WKT column.
    is_attribute_table: bool = True
    # GeoJSON can keep an id beside a feature's attributes. By row.
    feature_ids: Mapping[int, Cell] = field(default_factory=dict)


def line_of(parts: Iterable[Floats]) -> Shape:
    """Heights and measures are dropped, and so is a part that goes nowhere."""
    flat = [np.ascontiguousarray(part[:, :2]) for part in parts if len(part)]
    if any(part.shape[1] != 2 or not np.isfinite(part).all() for part in flat):
        return "damaged"
    return tuple(part for part in flat if (part != part[0]).any()) or "not_a_line"


def attribute_cell(value: object) -> Cell:
    """A typed attribute as a sheet would hold it. What a sheet cannot hold is blank."""
    if isinstance(value, float):
        return value if isfinite(value) else None
    if isinstance(value, bool):
        return value
    if isinstance(value, int):
        # A sheet keeps fifteen digits, and a longer number is an id.
        return float(value) if abs(value) < 10**15 else str(value)
    if not isinstance(value, str):
        return None
    return (value if value.isascii() else _HALF_CHARACTER.sub("\ufffd", value)) or None


def attribute_rows(
    headers: Sequence[str], records: Iterable[Sequence[Cell]], kinds: Sequence[str]
) -> list[list[Cell]]:
    """The header and the records, each followed by the name of its kind of shape."""
    pairs = zip(records, kinds, strict=True)
    return [[*headers, SHAPE_HEADER], *([*record, kind] for record, kind in pairs)]


def check_features(name: str, features: int, attributes: int = 0) -> None:
    if features > MAX_FEATURES:
        raise refusal("too_many_features", name, features=features, limit=MAX_FEATURES)
    if attributes > MAX_ATTRIBUTES:
        raise refusal("too_many_attributes", name, limit=MAX_ATTRIBUTES)
    check_extent(name, features, attributes)


def check_points(name: str, points: int) -> None:
    if points > MAX_POINTS:
        raise refusal("too_many_points", name, limit=MAX_POINTS)
