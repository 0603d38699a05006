"""Stand-ins for a blank, the forms of a GIS, hints, and messages that quote the cell."""

from datetime import date

import pytest

from pavexl.model.columns import COLUMNS
from pavexl.model.filling import fill_network
from pavexl.planning.checks import check_study
from tests.ledger.ledgers import imported, named, refused, values
from tests.ledger.test_route_columns import column


def warning_text(book):
    return "\n".join(each.text("en") for each in book.warnings)


@pytest.mark.parametrize(
    ("key", "usual", "stand_in"),
    [
        ("mci", [5.5, 4.2], 0),
        ("mci", [5.5, 4.2], -1),
        ("mci", [5.5, 4.2], 99),
        ("psi", [3.1, 2.5], "0.0"),
        ("pci", [75, 40], 0),
        ("iri", [2.5, 6], 0),
        ("rating", [7, 4], 99),
        ("traffic_total", [800, 12_000], 0),
        ("traffic_total", [800, 12_000], "99,999"),
        ("traffic_per_lane", [800, 1200], 9999),
        ("width_m", [4, 7], 99.9),
        ("width_m", [4, 7], -9999),
        ("cracking_pct", [4, 31], 99),
        ("rutting_mm", [4, 17], 99),
        ("age_years", [4, 27], 99),
        ("cbr", [4, 8], 99),
        ("last_repair_year", [2010, 1998], 1900),
        ("last_repair_year", [2010, 1998], 9999),
        ("last_repair_year", [2010, 1998], "0"),
        ("inspection_year", [2020, 2021], date(1970, 1, 1)),
        ("inspection_year", [2020, 2021], "1900/1/0"),
    ],
)
def test_a_stand_in_is_a_blank_and_its_cell_is_named(key, usual, stand_in):
    book = column(key, [*usual, stand_in])
    assert values(book)[key] == [*usual, None]
    assert named(book.warnings) == [("stand_in", "C4")]


@pytest.mark.parametrize(
    ("key", "cells"),
    [
        ("pci", [99, 99, 99, 40]),
        ("mci", [0.4, 0.9, 0, 5]),
        ("cracking_pct", [0, 70, 99]),
        ("age_years", [0, 12]),
        ("area_m2", [300, 999, 400]),
        ("traffic_per_lane", [7000, 9999, 12_000]),
    ],
)
def test_the_same_figures_are_facts_among_others_like_them(key, cells):
    assert values(column(key, cells))[key] == cells


def test_a_row_of_zeros_is_a_section_that_was_not_surveyed():
    table = "id,length_m,mci,cracking_pct,rutting_mm\nA,100,0,0,0\nB,100,8,0,3\n"
    assert values(imported(table))["cracking_pct"] == [None, 0]
    table = "id,length_m,cracking_pct,rutting_mm\nA,100,0,0\nB,100,20,3\n"
    assert named(imported(table).warnings) == [("zero_may_be_blank", "D2")]


def test_zeros_beside_no_traffic_and_posts_that_go_nowhere_are_blanks():
    table = "id,length_m,traffic_total,heavy_vehicles,start_m,end_m\n"
    table += "A,100,0,0,0,0\nB,100,900,40,0,100\n"
    read = values(imported(table))
    assert (read["heavy_vehicles"], read["start_m"]) == ([None, 40], [None, 0])


def test_a_stand_in_does_not_overwrite_what_the_workbook_knows():
    book = imported("id,mci\nS0,0\nS1,4\n", column("mci", [5, 6]))
    assert values(book)["mci"] == [5, 4]


@pytest.mark.parametrize("word", ["<Null>", "NULL", "0", "不明", "?", "TBD"])
def test_sections_with_no_job_are_not_tied_into_one(word):
    assert values(column("job", [word, word, word, "1", "1"]))["job"] == [None] * 3 + ["1"] * 2


def test_null_is_neither_a_name_nor_an_id():
    assert values(column("name", ["<Null>", "甲線"]))["name"] == [None, "甲線"]
    assert refused("id,length_m\nA,100\n<Null>,90\n") == [("blank_id", "A3")]


@pytest.mark.parametrize("cell", ["18'4\"", "18' 4\"", "18'-4\"", "18 ft 4 in", "18′4″"])
def test_feet_and_inches_are_read(cell):
    assert values(column("Width (ft)", [cell]))["width_m"] == [5.588]


@pytest.mark.parametrize(
    ("cell", "year"),
    [("1696291200000", 2023), (1696291200.0, 2023), (1680274800000, 2023), (631152000000, 1989)],
)
def test_time_counted_from_1970_gives_the_fiscal_year(cell, year):
    assert values(column("Inspection date", [cell]))["inspection_year"] == [year]


def test_layers_add_up_only_with_the_asphalt():
    def ta_and_warnings(header):
        table = f"id,length_m,road_class,age_years,{header} (cm),Base (cm),Subbase (cm)\n"
        study = imported(table + "A,500,B,3,25,20,20\n").study
        network = fill_network(study.sections, study.road_classes, study.settings)
        warned = [name for name, _ in named(check_study(study)[1])]
        return network.ta_cm[0], "layers_lack_asphalt" in warned

    assert ta_and_warnings("Asphalt thickness") == (37, False)
    assumed_cm, is_warned = ta_and_warnings("Blacktop")
    assert is_warned
    assert assumed_cm > 15


@pytest.mark.parametrize(
    ("header", "advice"),
    [("gis_area_sqft", "area_m2=gis_area_sqft"), ("Project Miles", "length_m=Project Miles")],
)
def test_the_likely_column_of_sizes_is_named(header, advice):
    with pytest.raises(ValueError, match=advice):
        imported(f"RoadwayID,Segment From,{header},Length class\n1,10,785,long\n2,20,365,short\n")


def test_a_measure_is_found_inside_a_long_header_and_an_id_is_no_measure():
    book = imported("id,length_m,Mean_IRI_Left,RoadwayID,Shape_Area\nA,100,159,9001,0.1\n")
    assert named(book.warnings) == [("near_match", "C1"), ("condition_unread", "")]
    assert "iri=Mean_IRI_Left" in warning_text(book)


def test_a_warning_quotes_the_cell_and_says_how_it_was_read():
    book = imported("id,Length (km)\nA,1.2\nB,75\n")
    assert 'B3 "75": This is read as 75,000 m' in warning_text(book)
    warnings = check_study(column("点検年度", ["R20"]).study)[1]
    assert [each.value for each in warnings if each.place.cell == "C2"] == ["R20"]


def test_a_cell_that_does_not_fit_the_given_form_is_said_not_to():
    table = "id,length_m,Rated\nA,100,4/15\nB,100,6/1\n"
    assert refused(table, maps=["inspection_year=Rated:M/YY"]) == [("not_in_form", "C3")]


def test_a_text_too_long_for_a_workbook_is_pointed_out():
    assert named(column("備考", ["あ" * 32_767, "あ" * 32_768]).warnings) == [
        ("cell_too_long", "C3")
    ]


def test_a_page_of_figures_in_every_cell_is_refused_cell_by_cell():
    keys = [key for key, each in COLUMNS.items() if not each.holds_text and not each.is_tolerant]
    keys.remove("priority")
    problems = refused([["id", *keys], ["A", *["1" * 100_000 + "x"] * len(keys)]])
    assert len({cell for _, cell in problems}) == len(keys)


def test_an_area_left_behind_by_a_shortened_section_is_pointed_out():
    table = "id,length_m,width_m,area_m2\nA,100,7,700\nB,100,7,{}\nC,70,7,700\n"
    assert named(imported(table.format(700)).warnings) == [("unlikely_area", "D4")]
    assert not imported(table.format(900)).warnings


def test_a_gravel_section_does_not_leave_its_class_without_treatments():
    study = column("舗装種別", ["As", "砂利"]).study
    assert "class_has_no_treatment" not in dict(named(check_study(study)[1]))


def test_the_citys_ledger_and_survey_are_read_right(shared):
    book = imported(shared / "city" / "ledger-2024.xlsx")
    first = {key: cells[0] for key, cells in values(book).items()}
    expected = {
        "route": "101",
        "road_class": "B",
        "end_m": 100,
        "surface": "asphalt",
        "bus_route": 1,
    }
    assert expected.items() <= first.items()
    assert (book.account.length_m, book.warnings) == (24_576, ())
    assert values(book)["surface"][-1] == "gravel"
    surveyed = values(imported(shared / "city" / "survey-2027.csv", book))
    assert [surveyed[key][0] for key in ("inspection_year", "mci", "soundness")] == [
        2027,
        3.5,
        "II",
    ]
