"""Synthetic lines, and GIS files made of them."""

import json
import zipfile
from functools import cache
from pathlib import Path

import numpy as np
import shapefile
from pyproj import CRS, Transformer

from pavexl.planning.geometry import Polyline, metres_per_degree

# In zone IX of the plane rectangular system.
ORIGIN = np.array([139.6, 35.9])
ZONE_IX = 6677


def degrees(*points_m):
    """Points so many metres east and north of the origin."""
    return (ORIGIN + np.array(points_m, dtype=float) / metres_per_degree(ORIGIN[1])).round(7)


def line(*points_m):
    return Polyline.of(degrees(*points_m))


@cache
def transformer_to(epsg):
    return Transformer.from_crs(4326, epsg, always_xy=True)


def projected(points, epsg=ZONE_IX):
    return np.column_stack(transformer_to(epsg).transform(*np.asarray(points).T))


def feature(points, **properties):
    geometry = {"type": "LineString", "coordinates": np.asarray(points).tolist()}
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def write_geojson(path, features, encoding="utf-8", **members):
    document = {"type": "FeatureCollection", **members, "features": features}
    path.write_text(json.dumps(document, ensure_ascii=False), encoding=encoding)
    return path


def write_shapefile(path, features, epsg=ZONE_IX, encoding="cp932", prj=True, cpg=False):
    with shapefile.Writer(str(path), shapeType=shapefile.POLYLINE, encoding=encoding) as writer:
        for name, value in features[0]["properties"].items():
            writer.field(name, *(("C", 40) if isinstance(value, str) else ("N", 12, 2)))
        for each in features:
            writer.line([projected(each["geometry"]["coordinates"], epsg).tolist()])
            writer.record(*each["properties"].values())
    if prj:
        path.with_suffix(".prj").write_text(CRS(epsg).to_wkt("WKT1_ESRI"))
    if cpg:
        path.with_suffix(".cpg").write_text(encoding)
    return path


def zipped(path, *shapefiles, folder=""):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for member in (m for each in shapefiles for m in each.parent.glob(f"{each.stem}.*")):
            if member != path:
                archive.write(member, Path(folder, member.name))
    return path


def wkt(points):
    return f"LINESTRING ({', '.join(f'{x} {y}' for x, y in np.asarray(points).tolist())})"


def street():
    """Three sections of one street, 100, 200 and 500 m long, with no stated length."""
    corners = [[(0, 0), (100, 0)], [(100, 0), (300, 0)], [(300, 0), (600, 400)]]
    return [
        feature(degrees(*each), 区間ID=f"00{n}", 路線名="髙台①号線", 幅員=6.5, MCI=2.5 + n)
        for n, each in enumerate(corners, 1)
    ]
