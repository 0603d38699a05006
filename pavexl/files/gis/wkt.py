"""A column of shapes in well-known text (WKT), in a table of any kind."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from pavexl.cells.blanks import has_no_value
from pavexl.cells.grid import Cell, Grid
from pavexl.files.gis import layer
from pavexl.files.gis.layer import Layer, Shape, line_of
from pavexl.files.limits import refusal

_START = re.compile(
    r"(?i)\s*(?:SRID=(?P<srid>\d{1,9});\s*)?"
    r"(?P<kind>(?:MULTI)?(?:LINESTRING|POINT|POLYGON|CURVE|SURFACE)"
    r"|GEOMETRYCOLLECTION|CIRCULARSTRING|COMPOUNDCURVE|CURVEPOLYGON)"
    r"\s*(?:(?:ZM|Z|M)\s*)?(?=\(|EMPTY)"
)
_PART = r"\s*\([^()]*\)\s*"
_BODIES = {
    "LINESTRING": re.compile(_PART),
    "MULTILINESTRING": re.compile(rf"\({_PART}(?:,{_PART})*+\)\s*"),
}
_HEADER = re.compile(r"(?i)wkt|wkt_geom|(the_)?geom(etry)?|shape|ジオメトリ|形状|線形")
# The column is looked for by its header, or by a line among so many first rows.
_ROWS_SEARCHED = 200
_SHOWN_CHARACTERS = 30


def with_wkt_shapes(grid: Grid) -> Grid:
    """A layer if the grid has a column of lines. Each cell of it keeps only its first words."""
    column = next((each for each in _candidates(grid) if _has_lines(grid, each)), None)
    if column is None:
        return grid
    cells = [grid.cell(row, column) for row in range(len(grid.rows))]
    layer.check_points(grid.name, sum(str(each).count(",") + 1 for each in cells if _is_line(each)))
    rows, shapes, srids = list(grid.rows), {}, set()
    for row, cell in enumerate(cells):
        start = _start_of(cell)
        if start and start["srid"] and int(start["srid"]):
            srids.add(f"EPSG:{int(start['srid'])}")
        if start and isinstance(cell, str):
            rows[row] = [*rows[row][:column], _shortened(cell), *rows[row][column + 1 :]]
            if not cell[start.end() :].upper().startswith("EMPTY"):
                shapes[row] = _shape(start["kind"].upper(), cell[start.end() :])
        elif not has_no_value(cell):
            shapes[row] = "damaged"
    if len(srids) > 1:
        raise refusal("mixed_systems", grid.name, systems=", ".join(sorted(srids)[:5]))
    return Layer(
        **vars(replace(grid, rows=rows)),
        shapes=shapes,
        shape_column=column,
        crs="".join(srids),
        degrees_by_default=True,
        is_attribute_table=False,
    )


def _candidates(grid: Grid) -> Iterator[int]:
    seen = set()
    for row in grid.rows[:_ROWS_SEARCHED]:
        for column, cell in enumerate(row):
            is_header = isinstance(cell, str) and _HEADER.fullmatch(cell.strip())
            if column not in seen and (is_header or _is_line(cell)):
                seen.add(column)
                yield column


def _has_lines(grid: Grid, column: int) -> bool:
    return any(_is_line(row[column]) for row in grid.rows if column < len(row))


def _start_of(cell: Cell) -> re.Match[str] | None:
    return _START.match(cell) if isinstance(cell, str) else None


def _is_line(cell: Cell) -> bool:
    return (start := _start_of(cell)) is not None and start["kind"].upper() in _BODIES


def _shortened(text: str) -> str:
    return text if len(text) <= _SHOWN_CHARACTERS else f"{text[:_SHOWN_CHARACTERS]}…"


def _shape(kind: str, body: str) -> Shape:
    if kind not in _BODIES:
        return "not_a_line"
    if not _BODIES[kind].fullmatch(body):
        return "damaged"
    listed = re.findall(r"\(([^()]*)\)", body)
    try:
        parts = [np.array([each.split() for each in part.split(",")], float) for part in listed]
    except ValueError:
        return "damaged"
    # A comma that is missing would otherwise make one point of two.
    return line_of(parts) if all(part.shape[1] <= 4 for part in parts) else "damaged"
