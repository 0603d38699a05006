"""From a file's coordinates to longitude and latitude, in a system that is stated or asked for."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import TYPE_CHECKING
from unicodedata import normalize

import numpy as np

from pavexl.files.gis.layer import Layer
from pavexl.files.limits import refusal
from pavexl.model.arrays import Floats
from pavexl.planning.geometry import Polyline

if TYPE_CHECKING:
    from pyproj import CRS, Transformer

LONGITUDE_AND_LATITUDE = "EPSG:4326"
_DEGREES = re.compile(r"lonlat|経緯度|緯度経度|wgs84|.*crs:?84|epsg:4326")
# 平面直角座標系: zone n is EPSG 6668 + n on JGD2011, and 30160 + n on the Tokyo datum.
_ZONES = "i ii iii iv v vi vii viii ix x xi xii xiii xiv xv xvi xvii xviii xix".split()  # noqa: SIM905
_BEFORE_FIRST_ZONE, _BEFORE_FIRST_TOKYO_ZONE = 6668, 30160
_ZONE = re.compile(
    r"(?:(?P<tokyo>tokyo|旧?日本測地系)|jgd20\d\d|世界測地系)?"
    r"(?:平面直角座標系?|zone)?第?(?P<zone>[ivx]+|\d\d?)系?"
)
_EPSG_CODE = re.compile(r"(?:.*epsg.*[:/]|epsg)?(\d{4,6})")
# Lines may lie so far outside the area that their system is meant for.
_AREA_MARGIN_DEGREES = 3


def located(
    layer: Layer, shapes: Sequence[tuple[Floats, ...]], answer: str
) -> tuple[list[Polyline], str]:
    """The lines, and the name of the system. ``answer`` serves only a file that states none."""
    parts = [part for shape in shapes for part in shape]
    points = np.concatenate(parts)
    stated = layer.crs
    if not stated and layer.degrees_by_default and _are_degrees(points):
        # A zone that was given for other files cannot be meant, but another datum can.
        stated = answer if answer and _is_in_degrees(layer.name, answer) else LONGITUDE_AND_LATITUDE
    if not (stated or answer):
        raise refusal("no_system", layer.name, x=points[0, 0], y=points[0, 1])
    degrees, name = _in_degrees(layer.name, points, stated or answer)
    pieces = iter(np.split(degrees, np.cumsum([len(part) for part in parts[:-1]], dtype=int)))
    return [Polyline.of(*(next(pieces) for _ in shape)) for shape in shapes], name


def _are_degrees(points: Floats) -> bool:
    return bool((np.abs(points) <= (180, 90)).all())


def _definition(text: str) -> str:
    """An EPSG code or the text of a .prj file. Blank if the text is neither."""
    if "[" in text:
        return text
    plain = re.sub(r"[\s()・,]", "", normalize("NFKC", text).casefold())[:200]
    if _DEGREES.fullmatch(plain):
        return LONGITUDE_AND_LATITUDE
    if zone := _ZONE.fullmatch(plain):
        numbers = {name: n for n, roman in enumerate(_ZONES, 1) for name in (roman, str(n))}
        before = _BEFORE_FIRST_TOKYO_ZONE if zone["tokyo"] else _BEFORE_FIRST_ZONE
        number = numbers.get(zone["zone"].lstrip("0"))
        return f"EPSG:{before + number}" if number else ""
    return f"EPSG:{code[1]}" if (code := _EPSG_CODE.fullmatch(plain)) else ""


def _is_in_degrees(source: str, system: str) -> bool:
    return _definition(system) == LONGITUDE_AND_LATITUDE or _known(source, system)[0].is_geographic


def _known(source: str, system: str) -> tuple["CRS", "Transformer"]:
    if found := _looked_up(_definition(system)):
        return found
    raise refusal("unknown_system", source, system=system[:60])


@lru_cache(maxsize=8)
def _looked_up(definition: str) -> tuple["CRS", "Transformer"] | None:
    from pyproj import CRS, Transformer, network
    from pyproj.exceptions import ProjError

    network.set_network_enabled(False)  # type: ignore[attr-defined]
    try:
        crs = CRS.from_wkt(definition) if "[" in definition else CRS(definition)
        # A GIS stores the easting first, though the Japanese system calls the northing X.
        transformer = Transformer.from_crs(crs, LONGITUDE_AND_LATITUDE, always_xy=True)
    except (ProjError, ValueError):
        return None
    return (crs, transformer) if crs.is_geographic or crs.is_projected else None


def _in_degrees(source: str, points: Floats, system: str) -> tuple[Floats, str]:
    name, degrees, fits = "WGS 84", points, True
    if _definition(system) != LONGITUDE_AND_LATITUDE:
        crs, transformer = _known(source, system)
        name, degrees = crs.name, np.column_stack(transformer.transform(points[:, 0], points[:, 1]))
        # Degrees that were taken for metres would put a whole town within a few metres.
        fits = crs.is_geographic or not (_are_degrees(points) and np.ptp(points, axis=0).max() < 5)
        if (area := crs.area_of_use) and area.west < area.east:
            low, high = np.array(area.bounds).reshape(2, 2)
            margin = _AREA_MARGIN_DEGREES
            fits = fits and bool(((low - margin < degrees) & (degrees < high + margin)).all())
    if not (fits and _are_degrees(degrees)):
        raise refusal("wrong_system", source, system=name, x=points[0, 0], y=points[0, 1])
    return degrees, name
