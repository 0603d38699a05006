"""What headers, units and ids are taken to mean."""

import csv
from datetime import date

import pytest

from pavexl.cells.spelling import fold
from pavexl.ledger.flags import rules_of_flags
from pavexl.ledger.recognition import EXACT, recognise
from pavexl.model.columns import COLUMNS, column_header
from pavexl.words import LANGUAGES
from tests.ledger.ledgers import account, empty_book, imported, named, refused, values


def one_row(header, cell):
    return [["id", "area_m2", header], ["A", 700, cell]]


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize("key", [*COLUMNS, "price:overlay"])
def test_our_own_headers_are_recognised(key, language):
    meaning = recognise((column_header(key, language),))
    assert (meaning.key, meaning.rank) == (key, EXACT)


def test_every_listed_name_is_folded_and_means_its_column():
    for key, column in COLUMNS.items():
        for name in " ".join([*column.names, column.vague_names]).split():
            # "Surface" is a thickness only with a unit, or over figures.
            header = "surface (cm)" if name == "surface" else name
            assert (fold(name), recognise((header,)).key) == (name, key)


@pytest.mark.parametrize(
    ("header", "cell", "key", "value"),
    [
        ("延長(km)", "1.1", "length_m", 1100),
        ("延　長\n（ｍ）", 120, "length_m", 120),
        ("区間延長㎞", 0.5, "length_m", 500),
        ("length_ft", 1000, "length_m", 304.8),
        ("LENGTH [miles]", 1, "length_m", 1609.344),
        ("Length in km", 2, "length_m", 2000),
        ("Length", "1.2km", "length_m", 1200),
        ("延長(単位:km)", 2, "length_m", 2000),
        ("延長(km)", "300m", "length_m", 300),
        ("Width (ft)", 20, "width_m", 6.096),
        ("TA(mm)", 260, "ta_cm", 26),
        ("Ｔａ", 26, "ta_cm", 26),
        ("Age (months)", 18, "age_years", 1.5),
        ("IRI (in/mile)", 63.36, "iri", 1),
        ("IRI(m/km)", 3, "iri", 3),
        ("わだち掘れ量(cm)", 2, "rutting_mm", 20),
        ("平坦性(σ)(mm)", 2.4, "roughness_mm", 2.4),
        ("1車線あたり交通量", 900, "traffic_per_lane", 900),
        ("交通量(台/日・方向・車線)", 900, "traffic_per_lane", 900),
        ("Traffic (veh/day/lane)", 900, "traffic_per_lane", 900),
        ("AADT", 900, "traffic_total", 900),
        ("交通量(上下計)(百台/日)", 9, "traffic_total", 900),
        ("大型車交通量(台/日・方向)", 300, "heavy_vehicles", 300),
        ("大型車交通量(上下合計)", 300, "heavy_vehicles", 150),
        ("49kN換算輪数(回/日・車線)", 270, "wheel_loads", 270),
        ("最終補修年度", "H20", "last_repair_year", 2008),
        ("補修履歴 年度", "H22", "last_repair_year", 2010),
        ("施工年度(平成)", 20, "last_repair_year", 2008),
        ("点検年月日", date(2025, 2, 1), "inspection_year", 2024),
        ("交通区分", "Ｂ交通", "traffic_class", "N5"),
        ("交通量区分", "N6(C交通)", "traffic_class", "N6"),
        ("健全性", "Ⅲ－２", "soundness", "III-2"),
        ("診断区分", "Ⅱ（表層機能保持段階）", "soundness", "II"),
        ("健全性", 1.0, "soundness", "I"),
        ("分類", "Ｃ", "road_class", "Ｃ"),
        ("工区", "－", "job", None),
        ("単価：Mill and overlay（円/㎡）", "5,200円", "price:mill_overlay", 5200),
    ],
)
def test_a_header_is_matched_by_meaning_and_its_unit_converted(header, cell, key, value):
    assert values(imported(one_row(header, cell)))[key] == [value]


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        *[("歩道幅員(m)", 2), ("幅員(歩道)", 2), ("橋梁延長(m)", 20), ("延長(m2)", 20)],
        *[("12時間交通量", 900), ("大型車混入率(%)", 12), ("累積輪数", 1e6), ("ESAL", 1e6)],
        *[("crack", 3), ("健全度", 1), ("Surface", "Wet"), ("起点", "本町1丁目")],
        *[("前回MCI", 5), ("修繕予定年度", 2030), ("平成27年度／24時間自動車類交通量(台)", 900)],
    ],
)
def test_a_column_about_something_else_is_kept_as_the_users_own(header, cell):
    book = imported(one_row(header, cell))
    assert values(book) == {"id": ["A"], "area_m2": [700]}
    assert book.study.sections.own_columns == {header: [cell]}


def test_a_japanese_header_with_no_unit_is_metres_and_that_is_said():
    book = imported("区間番号,延長,幅員\nA,120,6\n")
    assert values(book) == {"id": ["A"], "length_m": [120], "width_m": [6]}
    assert '"延長" names no unit, and is read as m.' in account(book)


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("length", 528),
        ("width", 24),
        ("延長", 1.2),
        ("表層厚", 50),
        ("IRI", 45),
        ("ひび割れ率", 0.25),
    ],
)
def test_a_unit_in_doubt_is_asked_for_even_when_bad_rows_may_be_set_aside(header, cell):
    assert refused(one_row(header, cell), set_aside=True) == [("unit_unknown", "C1")]


@pytest.mark.parametrize("header", ["交通量", "交通量(台/日)", "Traffic", "交通量(台/日・方向)"])
def test_traffic_that_may_be_of_a_lane_or_of_the_road_is_asked_about(header):
    assert refused(one_row(header, 900)) == [("unclear_traffic", "C1")]
    book = imported(one_row(header, 900), maps=[f"traffic_per_lane={header}"])
    assert values(book)["traffic_per_lane"] == [900]


def test_the_paved_width_is_preferred_and_two_equal_claims_are_asked_about():
    book = imported("id,length_m,道路幅員(m),舗装幅員(m)\nA,100,12,7\n")
    assert values(book)["width_m"] == [7]
    assert "is read rather than: 道路幅員(m)" in account(book)
    assert refused("id,length_m,MCI,MCI\nA,100,5,6\n") == [("two_columns", "D1")]
    assert values(imported("id,length_m,MCI,MCI\nA,100,5,5\n"))["mci"] == [5]


def test_the_last_repair_is_the_latest_of_the_years_built_and_repaired():
    book = imported("id,length_m,施工年度,補修年度\nA,100,S60,H20\nB,100,H5,なし\n")
    assert values(book)["last_repair_year"] == [2008, 1993]


@pytest.mark.parametrize(
    ("cell", "form", "year"),
    [
        ("2/5/2026", "M/D/YY", 2025),
        ("2.5.26", "D/M/YY", 2026),
        (98, "YY", 1998),
        ("元", "令和", 2019),
    ],
)
def test_an_unclear_year_is_read_once_its_form_is_given(cell, form, year):
    book = imported(one_row("seen", cell), maps=[f"inspection_year=seen:{form}"])
    assert values(book)["inspection_year"] == [year]


def test_small_years_are_valid_only_where_the_plan_counts_from_1():
    table = "id,length_m,inspection_year\nA,100,1\n"
    assert values(imported(table, empty_book("paper")))["inspection_year"] == [1]
    assert refused(table) == [("two_digit_year", "C2")]


def test_length_comes_from_posts_in_either_direction():
    book = imported("id,起点,終点\nA,12k+300,12k+850\nB,13k+100,12k+850\n")
    assert values(book)["length_m"] == [550, 250]
    assert not book.study.sections.own_columns
    assert values(book)["start_m"][0] == 12_300
    assert values(imported("id,起点(km),終点(km)\nA,12.3,12.4\n"))["length_m"] == [100]
    assert refused("id,起点,終点\nA,12.3,12.4\n")[0] == ("unit_unknown", "B1")
    assert refused("id,起点,終点\nA,1k+000,1k+000\n") == [("posts_give_no_length", "C2")]


def test_posts_fill_only_the_lengths_that_are_blank():
    book = imported("id,起点,終点,延長(m)\nA,0k+000,0k+100,95\nB,0k+100,0k+300,\nC,橋,No.3,40\n")
    assert values(book)["length_m"] == [95, 200, 40]


def test_posts_with_no_unit_are_not_asked_about_where_the_area_is_given():
    assert "length_m" not in values(imported("id,起点,終点,面積(㎡)\nA,11,12,700\n"))


def test_ids_are_kept_exactly_as_text():
    ids = ["0012", "12", "1-2", "1①", "11", "Ａ１", "A1", "=1+1", "-5", "@x", "NA", "1E5"]
    assert values(imported([["id", "length_m"], *([each, 100] for each in ids)]))["id"] == ids


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        *[(date(2025, 1, 2), "id_is_date"), ("1月2日", "id_is_date"), ("2-Jan", "id_is_date")],
        *[(1.23456789012346e17, "id_rounded"), ("1.23457E+11", "id_rounded")],
        *[("A", "repeated_id"), (None, "blank_id"), ("〃", "repeated_id")],
    ],
)
def test_an_id_that_cannot_be_trusted_is_named_with_its_cell(cell, cause):
    assert refused([["id", "length_m"], ["A", 100], [cell, 100]]) == [(cause, "A3")]


def test_with_no_ids_unique_names_serve_and_otherwise_row_numbers_with_a_warning():
    assert values(imported("路線名,延長(m)\n一号,100\n二号,100\n"))["id"] == ["一号", "二号"]
    book = imported("路線番号,路線名,延長(m)\n1,一号,100\n1,一号,100\n")
    assert (values(book)["id"], named(book.warnings)) == (["2", "3"], [("ids_made", "")])


def test_route_numbers_with_dittos_are_not_taken_for_ids():
    assert values(imported("路線番号,No.,延長(m)\n101,1,100\n〃,2,100\n"))["id"] == ["1", "2"]


def test_a_misspelt_header_is_pointed_out():
    (warning,) = imported("id,length_m,Widht (m),District\nA,100,7,North\n").warnings
    assert '--map "width_m=Widht (m)"' in warning.text("en")
    assert not imported("id,length_m,Widht (m)\nA,100,7\n", maps=["own=Widht (m)"]).warnings


@pytest.mark.parametrize(
    "header", ["R5 MCI", "ひび割れ率(R5)", "上り わだち掘れ量", "H27交通量", "R5健全性"]
)
def test_a_column_that_may_matter_is_not_passed_over_in_silence(header):
    no_condition = [("condition_unread", "")] * header.startswith("上り")
    assert named(imported(one_row(header, 5)).warnings) == [("near_match", "C1"), *no_condition]


def test_words_that_are_no_road_class_are_kept_and_warned_of():
    book = imported("id,length_m,道路種別\nA,100,国道\nB,100,里道\n")
    assert values(book)["road_class"] == ["国道", None]
    assert book.study.sections.own_columns == {"道路種別": ["国道", "里道"]}
    assert named(book.warnings) == [("unknown_classes", "C1")]


CENSUS = {
    "交通調査基本区間番号": "01300050010",
    "道路種別": "3",
    "路線名": "一般国道５号",
    "区間延長（ｋｍ）": "1.2",
    "２４時間自動車類交通量（上下合計）／大型車（台）": "2400",
    "２４時間自動車類交通量（上下合計）／合計（台）": "20000",
    "幅員構成／車道部幅員（ｍ）": "16.5",
    "車線数": "4",
}
CENSUS_READ = {
    "id": ["01300050010"],
    "road_class": ["一般国道"],
    "name": ["一般国道５号"],
    "length_m": [1200],
    "heavy_vehicles": [1200],
    "traffic_total": [20000],
    "width_m": [16.5],
    "lanes": [4],
}


def test_census_traffic_is_of_both_directions():
    assert values(imported([list(CENSUS), list(CENSUS.values())])) == CENSUS_READ


@pytest.mark.parametrize("kind", ["4", 5.0, "5：主要地方道（指定市市道）"])
def test_a_census_kind_of_road_is_read_by_its_code_or_its_name(kind):
    row = CENSUS | {"道路種別": kind}
    assert values(imported([list(row), list(row.values())]))["road_class"] == ["主要地方道"]


def test_of_all_the_census_columns_only_the_right_ones_are_read(shared):
    with (shared / "data" / "traffic-census-columns.csv").open(encoding="utf-8-sig") as file:
        headers = [row["Name"].removesuffix(".1") for row in csv.DictReader(file)]
    book = imported([headers, [CENSUS.get(header, "9") for header in headers]])
    assert values(book) == CENSUS_READ | {"route": ["9"]}
    assert not book.warnings


def test_surface_with_a_unit_is_the_surface_course_and_not_its_type():
    rules = rules_of_flags(["surface=S:cm", "surface=Kind"], [], [])
    assert [rule.key for rule in rules] == ["surface_cm", "surface"]
