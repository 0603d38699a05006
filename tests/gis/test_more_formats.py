"""KML, KMZ and GeoPackage, and shapefiles with an empty line or a wrong code page."""

import sqlite3
import struct
from contextlib import closing, suppress
from random import Random
from zipfile import ZipFile

import pytest
import shapefile

from pavexl.problems import InputError
from tests.ledger.ledgers import imported, named, refused, values

LINE = "<LineString><coordinates>139.5,35.7,0\n 139.501, 35.7,0</coordinates></LineString>"
ATTRIBUTES = {
    "data": '<ExtendedData><Data name="区間番号"><value>001</value></Data></ExtendedData>',
    "schema": '<ExtendedData><SchemaData><SimpleData name="区間番号">001</SimpleData>'
    "</SchemaData></ExtendedData>",
    "table": "<description><![CDATA[<table><tr><td>区間番号</td><td>001</td></tr>"
    "</table>]]></description>",
}


def kml(placemark, encoding="UTF-8"):
    text = f'<?xml version="1.0" encoding="{encoding}"?>\n<!-- roads -->'
    text += '<kml xmlns="http://www.opengis.net/kml/2.2"><Folder>'
    return f"{text}<Placemark><name>桜線</name>{placemark}</Placemark></Folder></kml>".encode(
        encoding
    )


@pytest.mark.parametrize("encoding", ["UTF-8", "Shift_JIS", "UTF-16"])
@pytest.mark.parametrize("attributes", ATTRIBUTES)
def test_kml_keeps_its_attributes_wherever_they_stand(tmp_path, attributes, encoding):
    (path := tmp_path / "roads.kml").write_bytes(kml(ATTRIBUTES[attributes] + LINE, encoding))
    book = imported(path)
    assert values(book) == {"id": ["001"], "length_m": [90.5], "name": ["桜線"]}
    assert list(book.study.geometry) == ["001"]


def test_kmz_with_a_line_of_two_parts(tmp_path):
    with ZipFile(path := tmp_path / "roads.kmz", "w") as archive:
        parts = LINE + LINE.replace("35.7", "35.70001")
        archive.writestr("doc.kml", kml(f"<MultiGeometry>{parts}</MultiGeometry>"))
        archive.writestr("files/pin.png", b"")
    assert values(imported(path))["length_m"] == [181]


@pytest.mark.parametrize(
    ("data", "problem"),
    [
        (kml(LINE)[:-20], "bad_kml"),
        (b"<kml><NetworkLink/></kml>", "no_placemarks"),
        (kml(LINE).replace(b"<!-- roads -->", b'<!DOCTYPE kml [<!ENTITY a "b">]>'), "damaged"),
    ],
)
def test_kml_that_cannot_be_read(tmp_path, data, problem):
    (path := tmp_path / "roads.kml").write_bytes(data)
    assert refused(path) == [(problem, "")]


def blob(kind, body, order="<"):
    return b"GP\0\3" + bytes(4 + 32) + struct.pack(f"{order}BI", order == "<", kind) + body


def geopackage(path):
    """Roads in zone IX, beside a layer of points that has as many known columns."""
    line = struct.pack("<I4d", 2, 0, -30_000, 120, -30_000)
    with_heights = struct.pack(">IBII6d", 1, 0, 1002, 2, 0, -30_100, 5, 80, -30_100, 5)
    with closing(sqlite3.connect(path)) as database, database:
        database.executescript(
            """PRAGMA journal_mode = WAL;
            CREATE TABLE gpkg_contents (table_name, data_type);
            CREATE TABLE gpkg_geometry_columns
                (table_name, column_name, geometry_type_name, srs_id);
            CREATE TABLE gpkg_spatial_ref_sys
                (srs_id, organization, organization_coordsys_id, definition);
            INSERT INTO gpkg_spatial_ref_sys VALUES (1, 'EPSG', 6677, '');
            INSERT INTO gpkg_contents VALUES ('標識', 'features'), ('道路', 'features');
            INSERT INTO gpkg_geometry_columns
                VALUES ('標識', 'geom', 'POINT', 1), ('道路', 'geom', 'GEOMETRY', 1);
            CREATE TABLE 標識 (fid INTEGER PRIMARY KEY, geom, 区間番号, MCI);
            INSERT INTO 標識 VALUES (1, NULL, 'x', 1);
            CREATE TABLE 道路 (fid INTEGER PRIMARY KEY, geom, 区間番号, MCI);"""
        )
        rows = [(4, blob(2, line), "001", 3.5), (9, blob(1005, with_heights, ">"), "002", None)]
        database.executemany("INSERT INTO 道路 VALUES (?, ?, ?, ?)", rows)
    return path


def test_a_geopackage_gives_its_layer_of_lines(tmp_path):
    book = imported(geopackage(tmp_path / "roads.gpkg"))
    assert values(book) == {"id": ["001", "002"], "mci": [3.5, None], "length_m": [120, 80]}
    assert not book.study.sections.own_columns


def test_a_damaged_geopackage_is_read_or_refused_and_never_crashes(tmp_path):
    data, chance = geopackage(path := tmp_path / "roads.gpkg").read_bytes(), Random(1)
    filled = [at for at, byte in enumerate(data) if byte]
    for _ in range(150):
        damaged = bytearray(data)
        damaged[chance.choice(filled)] = chance.randrange(256)
        path.write_bytes(damaged)
        with suppress(InputError):
            imported(path)
    path.write_bytes(data[:5000])
    assert refused(path) == [("damaged_geopackage", "")]


def measured_lines(folder):
    with shapefile.Writer(folder / "roads", shapefile.POLYLINEM, encoding="cp932") as writer:
        writer.field("ID", "C")
        writer.field("延長", "N")
        for name in ("桜", "梅"):
            writer.linem([[[139.5, 35.7, 0], [139.501, 35.7, 90]]])
            writer.record(name, 90)
    return folder / "roads.shp"


def test_a_line_with_no_points_is_as_a_null_shape(tmp_path):
    data = (path := measured_lines(tmp_path)).read_bytes()
    first_stop = 108 + 2 * struct.unpack_from(">i", data, 104)[0]
    data = data[:first_stop] + struct.pack(">2i", 2, 22) + struct.pack("<i", 23) + bytes(40)
    path.write_bytes(data[:24] + struct.pack(">i", len(data) // 2) + data[28:])
    book = imported(path, crs="lonlat")
    assert list(book.study.geometry) == ["桜"]
    assert ("without_lines", "") in named(book.warnings)


def test_a_wrong_code_page_is_named_with_the_encoding_that_works(tmp_path):
    (path := measured_lines(tmp_path)).with_suffix(".cpg").write_text("UTF-8")
    with pytest.raises(InputError, match=r"\.cpg file says.*--encoding cp932"):
        imported(path, crs="lonlat")
    assert values(imported(path, crs="lonlat", encoding="cp932"))["id"] == ["桜", "梅"]
