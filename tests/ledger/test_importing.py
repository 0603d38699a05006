"""The user's mapping, the account, rows set aside, and next year's update."""

from dataclasses import replace

import pytest

from pavexl.cells.grid import Grid
from pavexl.ledger.account import ValueChange
from pavexl.ledger.mapping import ColumnMapping
from pavexl.ledger.mapping_rows import MAPPING_COLUMNS, mapping_rows, read_mapping
from pavexl.ledger.own_sheet import read_sections
from pavexl.planning.history.upkeep import up_to_date
from pavexl.planning.study import LogEntry, SectionChange, Work
from pavexl.problems import MOST_LISTED_SINGLY, InputError, Origin, Place, Problem, group_problems
from pavexl.words import LANGUAGES
from tests.ledger.ledgers import account, empty_book, imported, named, refused, values

STREETS = "road,block,dist,w,kind,seen,score\nElm,1,1000,20,MA,2/15,3\nElm,2,500,0,XX,4/98,4\n"
ASKED = {
    "maps": [
        *("id=road+block", "length_m=dist:ft", "幅員=w:ft", "road_class=kind"),
        *("inspection_year=seen:M/YY", "psi=score:x0.5"),
    ],
    "constants": ["width_m=5", "lanes=２"],
    "translations": ["road_class:MA=B", "road_class:xx=D", "width_m:0="],
}
STREETS_READ = {
    "id": ["Elm-1", "Elm-2"],
    "length_m": [304.8, 152.4],
    "width_m": [6.096, 5],
    "lanes": [2, 2],
    "road_class": ["B", "D"],
    "inspection_year": [2014, 1998],
    "psi": [1.5, 2],
}


def through_the_sheet(mapping, language):
    rows = enumerate(mapping_rows(mapping, language))
    return read_mapping(
        (Origin("Mapping", n), dict(zip(MAPPING_COLUMNS, row, strict=True))) for n, row in rows
    )


def reshaped(book):
    changes = (
        SectionChange("split", ("A",), ("A1", "A2"), (40,)),
        SectionChange("merge", ("B", "C"), ("BC",)),
        SectionChange("hand_over", ("D",)),
    )
    return book.with_study(up_to_date(replace(book.study, section_changes=changes))[0])


def test_the_old_ledger_does_not_reverse_a_split_a_merge_or_a_hand_over():
    ledger = "id,length_m,mci,inspection_year\n" + "".join(f"{x},100,6,2020\n" for x in "ABCD")
    book = imported(ledger, reshaped(imported(ledger)))
    assert (values(book)["id"], values(book)["length_m"]) == (["A1", "A2", "BC"], [40, 60, 200])
    assert "not brought back (4)" in account(book)
    survey = "id,mci,inspection_year\nA,5,2025\nB,4,2025\nC,3,2025\nD,2,2025\n"
    assert values(imported(survey, book))["mci"] == [5, 5, 3.5]
    assert values(imported("id,mci\nD,2\n", book)) == values(book)
    programme = imported("id,year,treatment\nA,2027,overlay\nD,2027,overlay\n", book)
    assert [work.section_id for work in programme.study.held.works] == ["A1", "A2"]


def test_an_old_ledger_does_not_overwrite_a_newer_result():
    ledger = "id,length_m,mci,inspection_year\nA,100,6,2020\n"
    book = imported(ledger, imported("id,mci,inspection_year\nA,4,2025\n", imported(ledger)))
    assert values(book)["mci"] == [4]
    assert [each.year for each in book.study.inspections] == [2020, 2025]


def test_a_shortened_section_with_no_width_loses_area_in_proportion():
    book = imported("id,length_m\nA,60\n", imported("id,length_m,area_m2\nA,100,700\n"))
    assert values(book)["area_m2"] == [420]


def test_flags_map_columns_give_units_fill_blanks_and_replace_values():
    book = imported(STREETS, **ASKED)
    assert values(book) == STREETS_READ
    for line in (
        "Read 2 sections from ledger.csv.",
        "Total length 0.457 km, total area 2,620 m².",
        '"dist" is converted from ft to m.',
        '"score" is multiplied by 0.5.',
        "Width (m) is set to 5 in 1 sections.",
        "Traffic per lane (vehicles/day) 2",
    ):
        assert line in account(book)


@pytest.mark.parametrize("language", LANGUAGES)
def test_the_mapping_kept_in_its_sheet_reads_next_years_file_with_no_flags(language):
    mapping, problems = through_the_sheet(imported(STREETS, **ASKED).mapping, language)
    assert not problems
    book = imported(STREETS, replace(empty_book(), mapping=mapping))
    assert values(book) == STREETS_READ
    assert set(book.mapping.rules) == set(mapping.rules)


def test_the_sheets_options_come_back_and_its_faults_are_named():
    mapping = ColumnMapping(sheet="R7", encoding="cp932", set_aside=True)
    assert through_the_sheet(mapping, "ja") == (mapping, [])
    columns = {key: number for number, key in enumerate(MAPPING_COLUMNS)}
    rows = [{"item": "lenght", "header": "L"}, {"item": "延長", "unit": "km"}, {"item": "延長"}]
    _, problems = read_mapping((Origin("Mapping", n, columns), row) for n, row in enumerate(rows))
    assert named(problems) == [("unknown_column", "A1"), ("blank", "B2")]


def test_a_flag_overrules_the_kept_mapping():
    book = imported("id,a,b\nA,100,200\n", maps=["length_m=a:m"])
    book = imported("id,a,b\nA,100,200\n", book, maps=["length_m=b:m"])
    assert values(book)["length_m"] == [200]
    assert values(imported("id,a,b\nA,100,300\n", book))["length_m"] == [300]


@pytest.mark.parametrize(
    ("asked", "cause"),
    [
        ({"maps": ["width_m=breadth:m"]}, "no_header"),
        ({"maps": ["width_m=w:furlong"]}, "unknown_unit"),
        ({"maps": ["width_m=w:m2"]}, "unit_not_for_column"),
        ({"maps": ["width_m=w"]}, "unit_unknown"),
        ({"maps": ["name=w:m"]}, "takes_no_unit"),
        ({"maps": ["wdth=w"]}, "unknown_column"),
        ({"maps": ["width_m"]}, "bad_flag"),
        ({"translations": ["width_m=0"]}, "bad_flag"),
        ({"constants": ["lanes=two"]}, "not_a_number"),
        ({"constants": ["lanes=0"]}, "out_of_range"),
        ({"constants": ["id=A"]}, "takes_no_constant"),
    ],
)
def test_a_flag_that_cannot_be_followed_is_refused(asked, cause):
    assert [name for name, _ in refused("id,length_m,w\nA,100,7\n", **asked)] == [cause]


def test_a_missing_length_comes_with_the_likeliest_headers():
    with pytest.raises(InputError, match="likeliest headers are: ASSIGNEDLENGTH"):
        imported("id,CITY,ASSIGNEDLENGTH\nA,1,0.2\n")


BAD_ROWS = "id,length_m,width_m\nA,100,7\nB,x,-1\nA,300,7\nC,,7\nD,200,7\n"


def test_bad_rows_stop_the_import_with_every_problem_at_once():
    assert refused(BAD_ROWS) == [
        ("not_a_number", "B3"),
        ("out_of_range", "C3"),
        ("repeated_id", "A4"),
        ("no_size", "B5"),
    ]


def test_rows_set_aside_are_listed_whole_and_are_not_in_the_totals():
    book = imported(BAD_ROWS, set_aside=True)
    assert values(book) == {"id": ["A", "D"], "length_m": [100, 200], "width_m": [7, 7]}
    assert [(row.row_number, row.cells) for row in book.account.set_aside] == [
        (3, ("B", "x", "-1")),
        (4, ("A", "300", "7")),
        (5, ("C", None, "7")),
    ]
    assert (book.account.length_m, book.account.area_m2) == (300, 2100)
    assert book.study.sections.place(1, "length_m") == Place("ledger.csv", "B6")
    assert not book.mapping.set_aside


def test_a_row_that_the_settings_rule_out_is_set_aside_too():
    book = imported("id,length_m,road_class\nA,100,B\nB,100,Z\n", set_aside=True)
    assert [row.section_id for row in book.account.set_aside] == ["B"]


def test_setting_every_row_aside_is_a_failure():
    assert refused("id,length_m\nA,x\n", set_aside=True) == [("not_a_number", "B2")]


def test_many_problems_are_grouped_by_cause_and_column_and_a_few_are_not():
    def problems(count):
        cells = [f"{column}{row}" for row in range(2, count + 2) for column in "BC"]
        return [Problem("tables.not_a_number", Place("Ledger", cell), "x") for cell in cells]

    assert len(group_problems(problems(MOST_LISTED_SINGLY // 2))) == MOST_LISTED_SINGLY
    first, second = group_problems(problems(3000))
    assert (first.count, second.first.place.cell) == (3000, "C2")
    assert first.text("en").endswith("(3,000 cells: B2, B3, B4, B5, B6 and 2,995 more)")


@pytest.mark.parametrize(
    ("row", "warnings"),
    [
        ("100,7,2,700,8,9000", []),
        ("1,7,2,,8,9000", [("unlikely", "B2")]),
        ("100,7,2,700,0.12,9000", [("unlikely", "F2")]),
        ("100,3.5,4,350,8,9000", [("unlikely_lanes", "D2")]),
        ("100,7,2,7000,8,9000", [("unlikely_area", "E2")]),
        ("100,7,2,700,8,150000", [("unlikely_traffic", "G2")]),
    ],
)
def test_a_value_that_is_possible_but_unlikely_is_warned_of(row, warnings):
    book = imported(f"id,length_m,width_m,lanes,area_m2,cbr,traffic_total\nA,{row}\n")
    assert named(book.warnings) == warnings


@pytest.fixture
def in_use():
    book = imported(
        "id,length_m,width_m,psi,inspection_year,note\n"
        "001,100,7,3.5,2020,mine\n002,200,7,3,2020,\n003,300,7,2.5,2020,\n"
    )
    log, works = (LogEntry(2026, notified_yen=10**7),), (Work("001", 2027, "fixed"),)
    return book.with_study(replace(book.study, log=log, works=works))


def test_an_update_goes_by_id_and_keeps_the_log_the_works_and_own_columns(in_use):
    book = imported(
        "区間番号,PSI,点検年度,延長(m),note\n004,4,R7,50,new\n002,,,,filled\n001,2.9,R7,100,theirs\n",
        in_use,
    )
    assert values(book) == {
        "id": ["001", "002", "003", "004"],
        "length_m": [100, 200, 300, 50],
        "width_m": [7, 7, 7, None],
        "psi": [2.9, 3, 2.5, 4],
        "inspection_year": [2025, 2020, 2020, 2025],
    }
    assert book.study.sections.own_columns == {"note": ["mine", "filled", None, "new"]}
    assert (book.study.log, book.study.works) == (in_use.study.log, in_use.study.works)
    assert book.account.changes == (
        ValueChange("001", "psi", 3.5, 2.9),
        ValueChange("001", "inspection_year", 2020, 2025),
    )
    assert (book.account.added_ids, book.account.absent_ids) == (("004",), ("003",))
    assert "changed: 1; unchanged: 1; added: 1" in account(book)
    assert '"note" differs from the file in 1 sections' in account(book)
    assert not book.warnings


def test_importing_the_same_file_again_changes_nothing():
    first = imported(STREETS, **ASKED)
    again = imported(STREETS, first)
    assert (values(again), again.account.changes) == (STREETS_READ, ())


def test_a_new_inspection_in_another_index_is_not_outranked_by_the_old(in_use):
    read = values(imported("id,MCI\n001,4\n002,\n", in_use, constants=["inspection_year=R7"]))
    assert (read["psi"], read["mci"]) == ([None, 3, 2.5], [4, None, None])
    assert read["inspection_year"] == [2025, 2020, 2020]


def test_a_new_inspection_never_takes_an_old_ones_year():
    book = imported("id,length_m,psi\nA,100,3\n", constants=["inspection_year=2020"])
    book = imported("id,psi\nA,2\n", book)
    assert values(book)["inspection_year"] == [None]
    assert named(book.warnings) == [("year_unchanged", "")]


def test_a_corrected_length_is_not_outranked_by_the_old_area():
    book = imported("id,length_m,width_m,area_m2\nA,100,7,700\nB,100,7,700\n")
    assert values(imported("id,length_m\nA,200\nB,100\n", book))["area_m2"] == [None, 700]


def test_a_section_known_only_by_its_area_keeps_it_when_a_width_arrives():
    book = imported("id,width_m\nA,7\n", imported("id,area_m2\nA,700\n"))
    assert values(book)["area_m2"] == [700]


def test_a_constant_does_not_replace_what_the_workbook_knows(in_use):
    book = imported("id,length_m\n001,100\n004,50\n", in_use, constants=["width_m=4"])
    assert values(book)["width_m"] == [7, 7, 7, 4]


def test_an_update_refuses_what_would_add_a_section_twice_or_by_mistake(in_use):
    assert refused("id,length_m\n1,100\n002,200\n", in_use) == [("id_respelt", "A2")]
    assert refused("id,psi\n001,3\n009,3\n", in_use) == [("id_unknown", "A3")]
    assert refused("length_m,psi\n100,3\n", in_use) == [("no_id_to_update", "")]
    assert named(imported("id,length_m\nX,100\n", in_use).warnings) == [("no_id_matches", "")]


def test_running_numbers_update_only_a_workbook_whose_ids_came_from_them():
    inspection = "No.,psi\n1,3\n"
    assert refused(inspection, imported("id,length_m\n1,100\n")) == [("no_id_to_update", "")]
    assert values(imported(inspection, imported("No.,length_m\n1,100\n")))["psi"] == [3]


def test_a_workbook_with_unreadable_cells_is_not_updated_over_them(in_use):
    problem = Problem("tables.not_a_number", Place("Projects", "B2"), "x")
    assert refused("id,psi\n001,3\n", replace(in_use, problems=(problem,))) == named([problem])


def test_our_own_sheet_keeps_every_row_and_names_each_bad_cell():
    rows = [["区間"], [], ["区間ID", "メモ", "延長(m)"], ["A", "=x", "1.2km"], [], ["B", None, "?"]]
    read = read_sections(Grid("区間", rows))
    assert (read.header_row, read.sections.ids, read.sections.rows) == (2, ["A", "B"], [3, 5])
    assert read.sections.number("length_m")[0] == 1200
    assert read.sections.origin.columns == {"id": 0, "own:メモ": 1, "length_m": 2}
    assert named(read.problems) == [("not_a_number", "C6")]


def test_a_running_number_that_names_another_road_does_not_overwrite_it():
    book = imported("No.,路線名,延長(m)\n1,A線,100\n2,B線,100\n")
    inspection = "No.,路線名,MCI,点検年度\n1,B線,2.1,R7\n"
    assert refused(inspection, book) == [("id_of_another_road", "A2")]
    renamed = imported(inspection.replace("No.", "区間ID"), book)
    assert named(renamed.warnings) == [("names_changed", "")]


def test_design_traffic_may_be_a_class_or_a_count():
    ledger = "区間ID,延長(m),舗装計画交通量\na,100,{}\nb,100,{}\n"
    assert values(imported(ledger.format("N5", "C交通")))["traffic_class"] == ["N5", "N6"]
    assert values(imported(ledger.format(300, 1200)))["heavy_vehicles"] == [300, 1200]


def test_cracking_in_doubt_may_be_said_to_be_a_fraction():
    with pytest.raises(InputError, match="fraction"):
        imported("区間ID,延長(m),ひび割れ率\na,100,0.35\nb,100,0.12\n")
