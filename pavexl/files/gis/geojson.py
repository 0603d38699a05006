"""GeoJSON (RFC 7946), with the ``crs`` member that GIS programs still write."""

import json
import re
from dataclasses import dataclass
from itertools import islice
from typing import Any

import numpy as np

from pavexl.cells.grid import Cell
from pavexl.files.encoding import decode
from pavexl.files.gis import layer
from pavexl.files.gis.layer import Layer, Shape, attribute_cell, attribute_rows, line_of
from pavexl.files.limits import refusal

_POINT = re.compile(r"\[\s*-?\d")
_OTHER_KINDS = ("Point", "MultiPoint", "Polygon", "MultiPolygon")


@dataclass(frozen=True, slots=True)
class _ParsedShape:
    kind: str
    shape: Shape


def read_geojson(data: bytes, name: str, encoding: str | None) -> Layer:
    document, encoding = _parsed(data, name, encoding)
    kind = document.get("type") if isinstance(document, dict) else None
    if kind not in ("Feature", "FeatureCollection"):
        raise refusal("unknown_kind", name)
    features = [document] if kind == "Feature" else document.get("features")
    if not isinstance(features, list) or not all(isinstance(each, dict) for each in features):
        raise refusal("damaged", name)
    attributes = [each.get("properties") or {} for each in features]
    if not all(isinstance(each, dict) for each in attributes):
        raise refusal("damaged", name)
    keys = list(dict.fromkeys(key for each in attributes for key in each))
    layer.check_features(name, len(features), len(keys))

    shapes = [_as_shape(each.get("geometry")) for each in features]
    records = ([_cell(each.get(key)) for key in keys] for each in attributes)
    kinds = [each.kind if each else "null" for each in shapes]
    return Layer(
        name,
        attribute_rows([str(_cell(key) or "") for key in keys], records, kinds),
        encoding=encoding,
        shapes={row: each.shape for row, each in enumerate(shapes, 1) if each},
        shape_column=len(keys),
        crs=_stated_crs(document.get("crs")),
        degrees_by_default=True,
        feature_ids={row: _cell(f["id"]) for row, f in enumerate(features, 1) if "id" in f},
    )


def _parsed(data: bytes, name: str, encoding: str | None) -> tuple[Any, str]:
    text, encoding = decode(data, name, encoding)
    # Counting is many times faster than parsing, so an oversized file is refused at once.
    layer.check_features(name, text.count('"Feature"'))
    if text.count("[") > layer.MAX_POINTS:
        points = islice(_POINT.finditer(text), layer.MAX_POINTS + 1)
        layer.check_points(name, sum(1 for _ in points))
    try:
        return json.loads(text.lstrip("\ufeff"), object_hook=_packed, strict=False), encoding
    except json.JSONDecodeError as error:
        raise refusal("bad_json", name, line=error.lineno, column=error.colno) from None
    except (ValueError, RecursionError):
        raise refusal("damaged", name) from None


def _packed(member: dict[str, Any]) -> object:
    """Each geometry becomes arrays as soon as it is parsed, which takes a tenth of the memory."""
    kind = member.get("type")
    if kind == "GeometryCollection" and isinstance(members := member.get("geometries"), list):
        shapes = [each.shape for each in map(_as_shape, members) if each]
        if any(each == "damaged" for each in shapes):
            return _ParsedShape(kind, "damaged")
        parts = tuple(part for each in shapes if isinstance(each, tuple) for part in each)
        return _ParsedShape(kind, parts or "not_a_line")
    if "coordinates" not in member or kind not in ("LineString", "MultiLineString", *_OTHER_KINDS):
        return member
    if kind in _OTHER_KINDS:
        return _ParsedShape(kind, "not_a_line")
    listed = [member["coordinates"]] if kind == "LineString" else member["coordinates"]
    try:
        arrays = [np.array([point[:2] for point in part], dtype=float) for part in listed]
    except (TypeError, ValueError, KeyError, OverflowError):
        return _ParsedShape(kind, "damaged")
    if any(each.ndim != 2 for each in arrays if len(each)):
        return _ParsedShape(kind, "damaged")
    return _ParsedShape(kind, line_of(arrays))


def _as_shape(geometry: object) -> _ParsedShape | None:
    if geometry is None or isinstance(geometry, _ParsedShape):
        return geometry
    return _ParsedShape("?", "damaged")


def _cell(value: object) -> Cell:
    if isinstance(value, list | dict | _ParsedShape):
        value = json.dumps(value, ensure_ascii=False, default=lambda shape: shape.kind)
    return attribute_cell(value)


def _stated_crs(member: object) -> str:
    properties = member.get("properties") if isinstance(member, dict) else None
    if not isinstance(properties, dict):
        return ""
    if "code" in properties:
        return f"EPSG:{_cell(str(properties['code']))}"
    return str(_cell(properties.get("name") or properties.get("href")) or "")
