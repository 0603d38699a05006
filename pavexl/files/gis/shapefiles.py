"""A shapefile, or its table of attributes alone, read with pyshp."""

import codecs
import re
import struct
import warnings
from collections.abc import Callable, Mapping
from contextlib import suppress
from io import BytesIO
from math import isfinite

import numpy as np
import shapefile

from pavexl.cells.grid import Cell
from pavexl.files.encoding import decode
from pavexl.files.gis import layer
from pavexl.files.gis.layer import Layer, Shape, attribute_rows, line_of
from pavexl.files.limits import refusal
from pavexl.problems import InputError

_DAMAGE = (shapefile.ShapefileException, struct.error, LookupError, ValueError, OverflowError)
_LINE_KINDS = (shapefile.POLYLINE, shapefile.POLYLINEM, shapefile.POLYLINEZ)
# Where a line's record says how many points it has, from the start of the record.
_POINT_COUNT_OFFSET = 48
# Byte 29 of a .dbf file can name its code page.
_CODE_PAGE_OFFSET, _JAPANESE_CODE_PAGES = 29, (0x13, 0x7B)


def read_shapefile(
    members: Mapping[str, Callable[[], bytes]], name: str, encoding: str | None
) -> Layer:
    """``members`` reads each of its files, by suffix."""
    if ".dbf" not in members:
        raise refusal("no_attributes", name)
    table = members[".dbf"]()
    try:
        with warnings.catch_warnings(action="ignore"):
            # Latin-1 keeps every byte, so the encoding can be settled from all the text at once.
            attributes = shapefile.DbfReader(BytesIO(table), encoding="latin-1")
            layer.check_features(name, len(attributes), len(attributes.data_fields))
            shapes = _shapes(members[".shp"](), name) if ".shp" in members else None
            if shapes is not None and len(shapes) != len(attributes):
                raise refusal("unmatched_shapes", name, shapes=len(shapes), rows=len(attributes))
            headers, records = _records(attributes)
    except InputError:
        raise
    except _DAMAGE:
        raise refusal("damaged", name) from None

    # Deleting a feature only marks its record.
    kept = [number for number, record in enumerate(records) if record is not None]
    rows = [headers, *(record for record in records if record is not None)]
    stated = None if encoding else _stated_encoding(members, table)
    try:
        rows, encoding = _decoded(rows, name, encoding or stated)
    except InputError:
        if not stated:
            raise
        file = ".cpg" if ".cpg" in members else ".dbf"
        seems = _decoded(rows, name, None)[1]
        raise refusal("wrong_code_page", name, file=file, stated=stated, seems=seems) from None
    if shapes is None:
        return Layer(name, rows, encoding=encoding)
    kinds = [shapes[number][0] for number in kept]
    return Layer(
        name,
        attribute_rows([str(each or "") for each in rows[0]], rows[1:], kinds),
        encoding=encoding,
        shapes={row: shape for row, n in enumerate(kept, 1) if (shape := shapes[n][1])},
        shape_column=len(headers),
        crs=members[".prj"]().decode("utf-8-sig", "replace").strip() if ".prj" in members else "",
    )


def _shapes(data: bytes, name: str) -> list[tuple[str, Shape | None]]:
    """The name of each record's kind, and its shape."""
    reader = shapefile.ShpReader(BytesIO(data))
    points, has_points = 0, []
    for count, (offset, length_bytes, _) in enumerate(reader.headers_gen(), 1):
        stated = 0
        if reader.shapeType in _LINE_KINDS and length_bytes > _POINT_COUNT_OFFSET:
            stated = struct.unpack_from("<i", data, offset + _POINT_COUNT_OFFSET)[0]
            if not 0 <= 16 * stated <= length_bytes <= len(data):
                raise refusal("damaged", name)
        points += stated
        has_points.append(stated > 0)
        layer.check_features(name, count)
        layer.check_points(name, points)
    if reader.shapeType not in _LINE_KINDS:
        return [(reader.shapeTypeName, "not_a_line")] * len(reader.offsets)
    # pyshp fails on a line with measures but no points, so such a record is not given to it.
    shapes = (reader.shape(number) if has else None for number, has in enumerate(has_points))
    return [(each.shapeTypeName, _line(each)) if each else ("NULL", None) for each in shapes]


def _line(shape: shapefile.Shape) -> Shape:
    points, starts = np.array(shape.points, dtype=float), list(shape.parts)
    if starts[:1] != [0] or starts != sorted(starts) or starts[-1] > len(points):
        return "damaged"
    return line_of(np.split(points, starts[1:]) if len(starts) > 1 else [points])


def _records(attributes: shapefile.DbfReader) -> tuple[list[Cell], list[list[Cell] | None]]:
    """None for a deleted record."""
    fields = attributes.data_fields
    numeric = [number for number, each in enumerate(fields) if each.field_type in ("N", "F")]
    # pyshp would cut 12.5 to 12 in a field with no decimals, and blank what it cannot read.
    for number in numeric:
        fields[number] = fields[number]._replace(field_type="C")
    records: list[list[Cell] | None] = []
    for record in attributes.iterRecords(deleted_as_None=True):
        cells = None if record is None else list(record)
        if cells:
            for number in numeric:
                cells[number] = _number(cells[number])
        records.append(cells)
    return [each.name for each in fields], records


def _number(text: str) -> Cell:
    # A blank is written as spaces or as stars.
    text = text.partition("\x00")[0].strip(" *")
    try:
        number = float(text)
    except ValueError:
        return text or None
    if abs(number) >= 10**15 and text.isdigit():
        return text
    return number if isfinite(number) else None


def _stated_encoding(members: Mapping[str, Callable[[], bytes]], table: bytes) -> str | None:
    """A Western mark is not believed, as programs write it whatever the text."""
    stated = members[".cpg"]().decode("latin-1").upper() if ".cpg" in members else ""
    if re.search("UTF-?8|65001", stated):
        return "utf-8"
    if re.search("932|S(HIFT)?[-_]?JIS|31J", stated):
        return "cp932"
    if code_page := re.search("874|936|949|950|125[013-8]", stated):
        return f"cp{code_page[0]}"
    return "cp932" if table[_CODE_PAGE_OFFSET] in _JAPANESE_CODE_PAGES else None


def _decoded(
    rows: list[list[Cell]], name: str, encoding: str | None
) -> tuple[list[list[Cell]], str]:
    """A field is cut at its width, often through its last character, which is then dropped."""
    texts = dict.fromkeys(cell for row in rows for cell in row if isinstance(cell, str))
    raw = [text.partition("\x00")[0].encode("latin-1") for text in texts]
    found = _encoding_of([each for each in raw if not each.isascii()], name, encoding)
    shown = {text: each.decode(found, "ignore") for text, each in zip(texts, raw, strict=True)}
    return [[shown[c] or None if isinstance(c, str) else c for c in row] for row in rows], found


def _encoding_of(texts: list[bytes], name: str, stated: str | None) -> str:
    def confirmed(pieces: list[bytes], encoding: str | None) -> str:
        # The leading spaces keep a field from passing for a byte order mark.
        found = codecs.lookup(decode(b"\n".join([b"   ", *pieces]), name, encoding)[1]).name
        return "cp932" if found == "shift_jis" else found

    if stated:
        stated = confirmed([], stated)
        return confirmed([_whole_characters(each, stated) for each in texts], stated)
    for candidate in ("utf-8", "cp932"):
        whole = [_whole_characters(each, candidate) for each in texts]
        # Western text would pass for UTF-8 once the accent at its end had been dropped.
        with suppress(InputError):
            if not all(map(bytes.isascii, whole)) and confirmed(whole, None) == candidate:
                return candidate
    return confirmed(texts, None)


def _whole_characters(text: bytes, encoding: str) -> bytes:
    try:
        decoder = codecs.getincrementaldecoder(encoding)()
        decoder.decode(text)
    except UnicodeError:
        return text
    return text[: len(text) - len(decoder.getstate()[0])]
