"""GIS files, through the same import as any ledger."""

import csv
import struct
from dataclasses import replace

import numpy as np
import openpyxl
import pytest
import shapefile

from pavexl.files import read_grids
from pavexl.files.gis import layer
from pavexl.ledger.mapping import ColumnMapping
from pavexl.operations import files
from pavexl.operations.importing import import_file
from pavexl.planning.geometry import LineArrays
from pavexl.planning.history.section_changes import with_changes_applied
from pavexl.planning.presets import new_study
from pavexl.planning.study import SectionChange
from pavexl.problems import InputError
from pavexl.workbook.book import Book
from tests.gis.shapes import (
    degrees,
    feature,
    projected,
    street,
    wkt,
    write_geojson,
    write_shapefile,
    zipped,
)


def imported(path, book=None, **options):
    return import_file(book or Book(new_study("office", "ja")), path, ColumnMapping(**options))


def refusal(path, book=None, **options):
    with pytest.raises(InputError) as caught:
        imported(path, book, **options)
    problem = caught.value.problems[0]
    assert problem.text("ja") != problem.text("en")
    return problem


def warnings_of(book):
    return {each.key.partition(".")[2]: each.text("en") for each in book.warnings}


def write_csv(path, features, shape=wkt, encoding="cp932"):
    with path.open("w", encoding=encoding, newline="") as file:
        rows = ([shape(f["geometry"]["coordinates"]), *f["properties"].values()] for f in features)
        csv.writer(file).writerows([["WKT", *features[0]["properties"]], *rows])
    return path


def in_zone(features):
    return [feature(projected(f["geometry"]["coordinates"]), **f["properties"]) for f in features]


def assert_is_the_street(book):
    sections = book.study.sections
    assert list(sections.ids) == ["001", "002", "003"]
    assert list(sections.text("name")) == ["髙台①号線"] * 3
    assert sections.number("width_m").tolist() == [6.5] * 3
    assert sections.number("length_m").tolist() == [100, 200, 500]
    assert not sections.own_columns
    for section_id, each in zip(sections.ids, street(), strict=True):
        (points,) = book.study.geometry[section_id].parts
        assert points == pytest.approx(np.array(each["geometry"]["coordinates"]), abs=2e-7)


ZONE_NAMED = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::6677"}}
FORMS = {
    "geojson": lambda d: write_geojson(d / "a.geojson", street()),
    "geojson with a mark": lambda d: write_geojson(d / "a.json", street(), "utf-8-sig"),
    "geojson in cp932": lambda d: write_geojson(d / "a.json", street(), "cp932"),
    "geojson in utf-16": lambda d: write_geojson(d / "a.json", street(), "utf-16"),
    "geojson in a zone": lambda d: write_geojson(d / "a.json", in_zone(street()), crs=ZONE_NAMED),
    "zipped geojson": lambda d: zipped(d / "b.zip", write_geojson(d / "a.geojson", street())),
    "shapefile": lambda d: write_shapefile(d / "道路.v2.shp", street()),
    "marked cp932": lambda d: write_shapefile(d / "a.shp", street(), cpg=True),
    "utf-8": lambda d: write_shapefile(d / "a.shp", street(), encoding="utf-8"),
    "marked utf-8": lambda d: write_shapefile(d / "a.shp", street(), encoding="utf-8", cpg=True),
    "jgd2011 degrees": lambda d: write_shapefile(d / "a.shp", street(), 6668),
    "tokyo datum": lambda d: write_shapefile(d / "a.shp", street(), 30169),
    "web mercator": lambda d: write_shapefile(d / "a.shp", street(), 3857),
    "its .dbf": lambda d: write_shapefile(d / "a.shp", street()).with_suffix(".dbf"),
    "its .prj": lambda d: write_shapefile(d / "a.shp", street()).with_suffix(".prj"),
    "zip": lambda d: zipped(d / "b.zip", write_shapefile(d / "a.shp", street()), folder="台帳"),
    "wkt": lambda d: write_csv(d / "a.csv", street()),
    "ewkt": lambda d: write_csv(d / "a.csv", in_zone(street()), lambda p: f"SRID=6677;{wkt(p)}"),
    "wkt with heights": lambda d: write_csv(
        d / "a.csv",
        street(),
        lambda p: f"MultiLineStringZ (({','.join(f'{x} {y} 12' for x, y in p)}))",
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_sections_lengths_and_lines(form, tmp_path):
    book = imported(FORMS[form](tmp_path))
    assert_is_the_street(book)
    assert "経度 139.602 度、緯度 35.900 度" in "".join(book.account.lines("ja"))


def test_a_bare_dbf_is_a_ledger_with_no_lines(tmp_path):
    features = [feature(degrees((0, 0), (9, 9)), 区間ID="0012", 延長=120.5, 幅員=5)]
    table = write_shapefile(tmp_path / "a.shp", features).with_suffix(".dbf")
    study = imported(table.rename(tmp_path / "alone.dbf")).study
    assert (list(study.sections.ids), study.sections.number("length_m")[0]) == (["0012"], 120.5)
    assert not study.geometry
    assert refusal(tmp_path / "a.shp").key == "tables.no_attributes"


@pytest.mark.parametrize("answer", ["IX", "9", "第Ⅸ系", "平面直角座標系 ９系", "EPSG:6677", "2451"])
def test_a_system_that_is_not_stated_is_asked_for(answer, tmp_path):
    paths = [
        write_shapefile(tmp_path / "a.shp", street(), prj=False),
        write_geojson(tmp_path / "b.geojson", in_zone(street())),
        write_csv(tmp_path / "c.csv", in_zone(street())),
    ]
    for path in paths:
        assert refusal(path).key == "tables.no_system"
        assert_is_the_street(imported(path, crs=answer))


def test_a_shapefile_in_degrees_is_asked_about_too_since_datums_differ(tmp_path):
    path = write_shapefile(tmp_path / "a.shp", street(), 4301, prj=False)
    assert refusal(path).key == "tables.no_system"
    assert_is_the_street(imported(path, crs="EPSG:4301"))
    assert refusal(path, crs="IX").key == "tables.wrong_system"


@pytest.mark.parametrize(
    ("answer", "key"),
    [("XX", "unknown"), ("EPSG:99999", "unknown"), ("+init=x", "unknown"), ("経緯度", "wrong")],
)
def test_an_answer_that_cannot_be_right_is_refused(answer, key, tmp_path):
    path = write_shapefile(tmp_path / "a.shp", street(), prj=False)
    assert refusal(path, crs=answer).key == f"tables.{key}_system"


@pytest.mark.parametrize("form", ["shapefile", "geojson", "wkt"])
def test_a_zone_given_for_other_files_does_not_move_one_that_needs_none(form, tmp_path):
    assert_is_the_street(imported(FORMS[form](tmp_path), crs="II"))


def test_a_whole_ledger_is_read_without_wkt_that_cannot_be_placed(tmp_path):
    features = [feature([(5000, 0), (5100, 0)], 区間ID="1", 延長=100, 幅員=5)]
    book = imported(write_csv(tmp_path / "a.csv", features))
    assert (len(book.study.sections), book.study.geometry) == (1, {})
    assert warnings_of(book).keys() >= {"no_system", "lines_left_out"}


def test_a_stated_length_is_kept_and_doubted_only_if_far_from_its_line(tmp_path):
    features = street()
    for each, length_m in zip(features, (120, None, 50), strict=True):
        each["properties"]["延長(m)"] = length_m
    book = imported(write_geojson(tmp_path / "a.geojson", features))
    assert book.study.sections.number("length_m").tolist() == [120, 200, 50]
    text = warnings_of(book)["length_far_from_line"]
    assert "003 is given as 50 m, and its line is 500 m" in text
    assert "001" not in text


@pytest.mark.parametrize("write", [write_geojson, write_csv])
def test_a_feature_whose_length_is_the_sum_of_others_is_still_a_section(write, tmp_path):
    features = [
        feature(degrees((0, n), (length_m, n)), 延長=length_m, 幅員=5, MCI=5)
        for n, length_m in enumerate((110, 230, 170, 510))
    ]
    assert len(imported(write(tmp_path / "a", features)).study.sections) == 4


def test_lines_alone_are_joined_by_id_and_change_nothing_else(tmp_path):
    ledger = tmp_path / "ledger.csv"
    ledger.write_text("区間ID,延長(m),幅員(m),MCI\n001,105,5,4\n002,210,5,4\n009,50,5,4\n", "utf-8")
    before = imported(ledger)
    lines = [
        feature(f["geometry"]["coordinates"], 区間ID=f["properties"]["区間ID"]) for f in street()
    ]
    after = imported(write_geojson(tmp_path / "a.geojson", lines), before)
    assert list(after.study.sections.ids) == ["001", "002", "009"]
    assert after.study.sections.number("length_m").tolist() == [105, 210, 50]
    assert after.study.geometry.keys() == {"001", "002"}
    assert "003" in warnings_of(after)["lines_of_other_roads"]
    assert "009" in warnings_of(after)["without_lines"]
    assert imported(ledger, after).study.geometry == after.study.geometry
    strangers = write_geojson(tmp_path / "b.geojson", lines[2:])
    assert refusal(strangers, before).key == "importing.lines_match_nothing"


def test_a_section_drawn_as_two_features_is_joined_as_one_line(tmp_path):
    before = imported(FORMS["geojson"](tmp_path))
    halves = [feature(degrees((x, 9), (x + 50, 9)), 区間ID="001") for x in (50, 0)]
    after = imported(write_geojson(tmp_path / "b.geojson", halves), before).study
    assert len(after.sections) == 3
    assert [len(part) for part in after.geometry["001"].parts] == [3]
    assert refusal(write_geojson(tmp_path / "c.geojson", street() * 2)).key == "tables.repeated_id"


@pytest.mark.parametrize("lines_only", [False, True])
@pytest.mark.parametrize(
    ("change", "lengths_m"),
    [
        (SectionChange("split", ("003",), ("3a", "3b"), (100, 400)), [100, 200, 100, 400]),
        (SectionChange("split", ("003",), ("003", "3b"), (100, 400)), [100, 200, 100, 400]),
        (SectionChange("merge", ("001", "002"), ("001",)), [300, 500]),
        (SectionChange("hand_over", ("002",)), [100, 500]),
    ],
)
def test_an_older_file_gives_lines_to_sections_as_they_now_are(
    change, lengths_m, lines_only, tmp_path
):
    path = FORMS["geojson"](tmp_path)
    study = replace(imported(path).study, geometry={}, section_changes=(change,))
    if lines_only:
        write_geojson(
            path, [f | {"properties": {"区間ID": f["properties"]["区間ID"]}} for f in street()]
        )
    after = imported(path, Book(with_changes_applied(study)[0]))
    lines = [after.study.geometry[each] for each in after.study.sections.ids]
    assert LineArrays.of(lines).lengths_m() == pytest.approx(lengths_m, abs=0.1)
    assert after.study.sections.number("length_m").tolist() == lengths_m
    assert not warnings_of(after).keys() & {"length_far_from_line", "lines_of_other_roads"}


def test_the_line_of_a_piece_that_kept_the_wholes_id_is_not_cut_again(tmp_path):
    change = SectionChange("split", ("003",), ("003", "3b"), (100, 400))
    study = replace(imported(FORMS["geojson"](tmp_path)).study, section_changes=(change,))
    study, redrawn = with_changes_applied(study)[0], degrees((0, 9), (99, 9))
    path = write_geojson(tmp_path / "b.geojson", [feature(redrawn, 区間ID="003")])
    after = imported(path, Book(study)).study
    assert after.geometry["003"].parts[0].tolist() == redrawn.tolist()
    assert after.geometry["3b"] == study.geometry["3b"]


def test_the_id_beside_a_features_attributes_serves_where_they_have_none(tmp_path):
    features = [feature(degrees((0, 0), (n, 0))) | {"id": f"R-{n}"} for n in (100, 200)]
    study = imported(write_geojson(tmp_path / "a.geojson", features)).study
    assert list(study.sections.ids) == list(study.geometry) == ["R-100", "R-200"]
    with_own = [each | {"id": "x"} for each in street()]
    assert_is_the_street(imported(write_geojson(tmp_path / "b.geojson", with_own)))


def test_a_shape_that_is_no_line_is_named_and_its_row_still_read(tmp_path):
    features = [feature(degrees((0, 0), (90, 0)), id=f"r{n}", length_m=90) for n in range(3)]
    features[1]["geometry"] = {"type": "Point", "coordinates": [139, 35]}
    features[2]["geometry"] = None
    book = imported(write_geojson(tmp_path / "a.geojson", features))
    assert (len(book.study.sections), list(book.study.geometry)) == (3, ["r0"])
    assert "r1" in warnings_of(book)["not_lines"]


@pytest.mark.parametrize(
    "damage",
    [
        lambda t: t[:-8],
        lambda t: t.replace(",", ";"),
        lambda t: t.replace("35.9", "nan"),
        lambda t: "?x",
    ],
)
def test_a_damaged_line_is_refused_at_its_cell_or_set_aside(damage, tmp_path):
    first = street()[0]["geometry"]["coordinates"]
    path = write_csv(
        tmp_path / "a.csv", street(), lambda p: damage(wkt(p)) if p == first else wkt(p)
    )
    problem = refusal(path)
    assert (problem.key, problem.place.cell) == ("tables.damaged_line", "A2")
    assert list(imported(path, set_aside=True).study.geometry) == ["002", "003"]


def test_a_deleted_record_takes_its_shape_with_it(tmp_path):
    path = write_shapefile(tmp_path / "a.shp", street())
    table = bytearray(path.with_suffix(".dbf").read_bytes())
    table[struct.unpack_from("<H", table, 8)[0]] = ord("*")
    path.with_suffix(".dbf").write_bytes(table)
    sections = imported(path).study.sections
    assert (list(sections.ids), sections.number("length_m").tolist()) == (
        ["002", "003"],
        [200, 500],
    )


def test_shapes_and_rows_that_differ_in_number_are_not_paired(tmp_path):
    path = write_shapefile(tmp_path / "a.shp", street())
    write_shapefile(tmp_path / "b.shp", street()[1:]).with_suffix(".dbf").replace(
        tmp_path / "a.dbf"
    )
    assert refusal(path).key == "tables.unmatched_shapes"


@pytest.mark.parametrize(
    ("encoding", "typed", "read"),
    [
        ("utf-8", "市道中央線", "市道中"),
        ("cp932", "1市道中央線", "1市道中央"),
        ("cp1252", "Rue Café", "Rue Café"),
    ],
)
def test_dbf_text_cut_through_a_character_and_undeclared_decimals_are_read(
    encoding, typed, read, tmp_path
):
    with shapefile.DbfWriter(str(tmp_path / "a.dbf")) as writer:
        writer.field("name", "C", 10)
        writer.field("width", "N", 4, 0)
        writer.record("x" * 10, 9999)
    data = (tmp_path / "a.dbf").read_bytes().replace(b"9999", b"12.5")
    (tmp_path / "a.dbf").write_bytes(data.replace(b"x" * 10, typed.encode(encoding)[:10].ljust(10)))
    assert read_grids(tmp_path / "a.dbf")[0].rows[1] == [read, 12.5]


def test_of_several_layers_in_a_zip_one_is_chosen_by_name(tmp_path):
    layers = [write_shapefile(tmp_path / f"{n}.shp", street()[:n]) for n in (2, 3)]
    path = zipped(tmp_path / "both.zip", *layers)
    assert refusal(path).key == "importing.which_sheet"
    assert_is_the_street(imported(path, sheet="3"))


@pytest.mark.parametrize("form", ["geojson", "shapefile", "zip", "wkt"])
def test_points_past_the_limit_are_refused_and_those_at_it_read(form, tmp_path, monkeypatch):
    path = FORMS[form](tmp_path)
    monkeypatch.setattr(layer, "MAX_POINTS", 6)
    assert_is_the_street(imported(path))
    monkeypatch.setattr(layer, "MAX_POINTS", 5)
    assert refusal(path).key == "tables.too_many_points"


@pytest.mark.parametrize("form", ["geojson", "shapefile"])
def test_features_past_the_limit_are_refused_before_they_are_parsed(form, tmp_path, monkeypatch):
    path = FORMS[form](tmp_path)
    path.write_bytes(path.read_bytes()[:-9])
    monkeypatch.setattr(layer, "MAX_FEATURES", 2)
    assert refusal(path).key == "tables.too_many_features"


def test_a_line_of_any_size_travels_whole_in_the_workbook(tmp_path):
    winding = degrees(*np.cumsum(np.random.default_rng(2).uniform(-1, 1, (30_000, 2)), axis=0))
    features = street()
    parts = [winding.tolist(), degrees((0, 0), (5, 5)).tolist()]
    features[1]["geometry"] = {"type": "MultiLineString", "coordinates": parts}
    book = imported(write_geojson(tmp_path / "a.geojson", features))
    files.save(book, tmp_path / "book.xlsx")
    again = files.load(tmp_path / "book.xlsx")
    assert again.study.geometry == book.study.geometry
    assert [each.tolist() for each in again.study.geometry["002"].parts] == parts


def test_a_line_that_was_edited_in_the_workbook_is_named_and_the_rest_kept(tmp_path):
    files.save(imported(FORMS["geojson"](tmp_path)), tmp_path / "book.xlsx")
    workbook = openpyxl.load_workbook(tmp_path / "book.xlsx")
    sheet = workbook["地図用の線形"]
    assert sheet.sheet_state != "visible"
    sheet["D3"] = sheet["D2"].value
    workbook.save(tmp_path / "edited.xlsx")
    book = files.load(tmp_path / "edited.xlsx")
    assert (list(book.study.geometry), book.problems) == (["001", "003"], ())
    assert "002" in warnings_of(book)["geometry.damaged"]
