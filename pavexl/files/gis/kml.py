"""KML, as Google Earth, a GIS or 地理院地図 writes it. Its lines are in longitude and latitude."""

import re
from html import unescape
from io import StringIO
from xml.etree.ElementTree import Element, ParseError, iterparse

import numpy as np

from pavexl.cells.grid import Cell
from pavexl.files.encoding import decode
from pavexl.files.gis import layer
from pavexl.files.gis.coordinates import LONGITUDE_AND_LATITUDE
from pavexl.files.gis.layer import Layer, Shape, attribute_rows, line_of
from pavexl.files.limits import refusal

_OTHER_KINDS = ("Point", "Polygon", "Track", "Model")
_DECLARED_ENCODING = re.compile(rb"""<\?xml[^>]*encoding=["']([\w-]+)""")
# ArcGIS and 地理院地図 keep the attributes as an HTML table of two columns, in the description.
_TABLE_ROW = re.compile(r"(?i)<t[dh][^<>]*>([^<]*)</t[dh]>\s*<td[^<>]*>([^<]*)</td>\s*</tr>")


def read_kml(data: bytes, name: str, encoding: str | None) -> Layer:
    """A row for each placemark, whatever folder it is in."""
    declared = _DECLARED_ENCODING.search(data[:200])
    if declared and re.search(b"(?i)s(hift)?[-_]?jis|31j|932", declared[1]):
        encoding = encoding or "cp932"
    text, encoding = decode(data, name, encoding)
    layer.check_features(name, text.count("Placemark>") // 2)
    attributes, kinds, shapes, points = [], [], {}, 0
    if "<!ENTITY" in text:
        # No GIS declares entities, and they can unfold to fill the memory.
        raise refusal("damaged", name)
    try:
        for _, element in iterparse(StringIO(text.lstrip("\ufeff \r\n"))):
            element.tag = element.tag.rpartition("}")[2]
            if element.tag != "Placemark":
                continue
            lines = [each.findtext("coordinates") or "" for each in element.iter("LineString")]
            points += sum(each.count(",") for each in lines) // 2
            layer.check_points(name, points)
            attributes.append(_attributes(element))
            others = [each.tag for each in element.iter() if each.tag in _OTHER_KINDS]
            kinds.append("LineString" if lines else others[0] if others else "null")
            if any(map(str.strip, lines)) or others:
                shapes[len(kinds)] = _line(lines)
            element.clear()
    except ParseError as error:
        raise refusal("bad_kml", name, line=error.position[0]) from None
    if not attributes:
        raise refusal("no_placemarks", name)
    keys = list(dict.fromkeys(key for each in attributes for key in each))
    layer.check_features(name, len(attributes), len(keys))
    return Layer(
        name,
        attribute_rows(keys, ([each.get(key) for key in keys] for each in attributes), kinds),
        encoding=encoding,
        shapes=shapes,
        shape_column=len(keys),
        crs=LONGITUDE_AND_LATITUDE,
    )


def _attributes(placemark: Element) -> dict[str, Cell]:
    description = placemark.findtext("description") or ""
    pairs = [(unescape(key), unescape(value)) for key, value in _TABLE_ROW.findall(description)]
    if description.strip() and not pairs:
        pairs.append(("description", description))
    pairs += [(x.get("name", ""), x.findtext("value") or "") for x in placemark.iter("Data")]
    pairs += [(x.get("name", ""), x.text or "") for x in placemark.iter("SimpleData")]
    found: dict[str, Cell] = {key.strip(): value.strip() or None for key, value in pairs}
    if label := (placemark.findtext("name") or "").strip():
        found.setdefault("name", label)
    return found


def _line(parts: list[str]) -> Shape:
    """Points are parted by spaces, and a point's figures by commas."""
    listed = (re.sub(r"\s*,\s*", ",", each).split() for each in parts)
    try:
        return line_of([np.array([x.split(",")[:2] for x in part], float) for part in listed])
    except ValueError:
        return "damaged"
