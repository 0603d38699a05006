"""GeoPackage: an SQLite database with a table for each layer, and shapes in well-known binary."""

import sqlite3
import struct
from contextlib import closing

import numpy as np

from pavexl.cells.grid import Grid
from pavexl.files.gis import layer
from pavexl.files.gis.layer import Layer, Shape, attribute_cell, attribute_rows, line_of
from pavexl.files.limits import refusal
from pavexl.model.arrays import Floats

# A GIS numbers the features afresh under these names, so they are no ids.
_ROW_NUMBERS = ("fid", "ogc_fid", "objectid")
# Views are passed over: reading one would run a query that the file's maker wrote.
_LAYERS = """
    SELECT c.table_name, g.column_name, g.geometry_type_name,
           s.organization, s.organization_coordsys_id, s.definition
    FROM gpkg_contents c
    JOIN sqlite_master m ON m.name = c.table_name COLLATE NOCASE AND m.type = 'table'
    LEFT JOIN gpkg_geometry_columns g ON g.table_name = c.table_name
    LEFT JOIN gpkg_spatial_ref_sys s ON s.srs_id = g.srs_id
    WHERE c.data_type IN ('features', 'attributes') AND c.table_name != 'layer_styles'
"""
_LINE, _MULTI_LINE, _COLLECTION, _MULTI_CURVE, _COMPOUND_CURVE = 2, 5, 7, 11, 9
_KIND_NAMES = {1: "Point", 2: "LineString", 3: "Polygon", 4: "MultiPoint", 5: "MultiLineString"}
# By bits 1 to 3 of a shape's flags: the size of the bounding box that follows its header.
_BOX_BYTES = (0, 32, 48, 48, 64)
_HEADER_BYTES, _IS_EMPTY = 8, 0x10


def read_geopackage(data: bytes, name: str) -> list[Grid]:
    """Layers of points or areas count as hidden sheets, so that one of lines is preferred."""
    try:
        with closing(sqlite3.connect(":memory:")) as database:
            # Bytes 18 and 19 may ask for a write-ahead log, which a database in memory cannot have.
            database.deserialize(data[:18] + b"\x01\x01" + data[20:])
            database.execute("PRAGMA trusted_schema = OFF")
            database.text_factory = lambda text: text.decode("utf-8", "replace")
            tables = {row[0] for row in database.execute("SELECT name FROM sqlite_master")}
            if "gpkg_geometry_columns" not in tables:
                raise refusal("unknown_kind", name)
            layers = [_layer(database, *each) for each in database.execute(_LAYERS).fetchall()]
    except (sqlite3.Error, UnicodeError):
        raise refusal("damaged_geopackage", name) from None
    if not layers:
        raise refusal("unknown_kind", name)
    return [*layers]


def _layer(
    database: sqlite3.Connection,
    table: str,
    shape_field: str | None,
    kind: str | None,
    authority: str | None,
    code: int | None,
    definition: str | None,
) -> Layer:
    quoted = '"' + str(table).replace('"', '""') + '"'
    count = database.execute(f"SELECT count(*) FROM {quoted}").fetchone()[0]
    rows = database.execute(f"SELECT * FROM {quoted}")
    fields = [each[0] for each in rows.description]
    layer.check_features(table, count, len(fields))
    folded, shape_field = [each.lower() for each in fields], str(shape_field).lower()
    kept = [at for at, each in enumerate(folded) if each not in (shape_field, *_ROW_NUMBERS)]
    records = rows.fetchall()
    headers = [fields[at] for at in kept]
    cells = [[attribute_cell(record[at]) for at in kept] for record in records]
    if shape_field not in folded:
        return Layer(table, [[*headers], *cells], hidden=True)

    found = [_shape(record[folded.index(shape_field)]) for record in records]
    lines = [shape for _, shape in found if isinstance(shape, tuple)]
    layer.check_points(table, sum(len(part) for line in lines for part in line))
    stated = str(definition) if "[" in str(definition) else ""
    return Layer(
        table,
        attribute_rows(headers, cells, [each for each, _ in found]),
        hidden=any(each in str(kind).upper() for each in ("POINT", "POLYGON", "SURFACE")),
        shapes={row: shape for row, (_, shape) in enumerate(found, 1) if shape},
        shape_column=len(headers),
        crs=f"EPSG:{code}" if str(authority).upper() == "EPSG" else stated,
    )


def _shape(blob: object) -> tuple[str, Shape | None]:
    """The name of its kind, and the shape."""
    if blob is None:
        return "null", None
    if not isinstance(blob, bytes) or not blob.startswith(b"GP"):
        return "?", "damaged"
    try:
        if blob[3] & _IS_EMPTY:
            return "null", None
        reader = _BinaryReader(blob, _HEADER_BYTES + _BOX_BYTES[blob[3] >> 1 & 7])
        kind, parts = reader.geometry()
    except (struct.error, ValueError, IndexError, RecursionError):
        return "?", "damaged"
    return _KIND_NAMES.get(kind, "Geometry"), "not_a_line" if parts is None else line_of(parts)


class _BinaryReader:
    def __init__(self, blob: bytes, offset: int) -> None:
        self._blob, self._offset = blob, offset

    def geometry(self) -> tuple[int, list[Floats] | None]:
        """Its kind, and its parts if it is made of straight lines only."""
        order = "<" if self._blob[self._offset] else ">"
        (code,) = struct.unpack_from(f"{order}I", self._blob, self._offset + 1)
        # 1000 is added to the kind for a height, 2000 for a measure, and 3000 for both.
        extras, kind = divmod(code, 1000)
        if kind not in (_LINE, _MULTI_LINE, _COLLECTION, _MULTI_CURVE, _COMPOUND_CURVE):
            return kind, None
        (count,) = struct.unpack_from(f"{order}I", self._blob, self._offset + 5)
        self._offset += 9
        if kind == _LINE:
            figures = (2, 3, 3, 4)[extras]
            points = np.frombuffer(self._blob, f"{order}f8", count * figures, self._offset)
            self._offset += points.nbytes
            return kind, [points.reshape(count, figures).astype(float)]
        parts: list[Floats] = []
        for _ in range(count):
            if (member := self.geometry()[1]) is None:
                return kind, None
            parts += member
        return kind, parts
