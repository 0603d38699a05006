"""A survey by route and post, laid over the sections that a workbook has."""

from dataclasses import replace

import openpyxl
import pytest

from pavexl.cells.grid import Grid
from pavexl.ledger.own_sheet import read_sections
from pavexl.model.stretches import route_names
from pavexl.operations import actions, files
from pavexl.operations.importing import import_into
from pavexl.planning.study import SectionChange
from tests.ledger.ledgers import account, empty_book, imported, named, options, refused, values

LEDGER = """区間番号,路線番号,路線名,起点(m),終点(m),幅員(m),ひび割れ率(%),点検年度
A1,7,桜線,0,100,6,5,2020
A2,7,桜線,100,300,6,5,2020
B1,8,梅線,0,100,6,5,2020
"""
HEADER = "路線番号,上下,起点(m),終点(m),幅員(m),ひび割れ率(%),点検年度\n"


def laid(rows, header=HEADER, ledger=LEDGER, **asked):
    return imported(header + rows, imported(ledger), **asked)


def cracking(book):
    return values(book)["cracking_pct"]


def test_a_section_takes_the_mean_by_area_and_keeps_its_share_in_grade_iii():
    book = laid("7,上り,0,60,4,10,2025\n7,上り,60,300,4,50,2025\n7,下り,0,100,2,20,2025\n")
    assert cracking(book) == [(240 * 10 + 160 * 50 + 200 * 20) / 600, 50, 5]
    assert values(book)["grade_iii_pct"] == [20, 100, None]
    assert values(book)["inspection_year"] == [2025, 2025, 2020]
    assert values(book)["width_m"] == [6, 6, 6]
    assert [each.year for each in book.study.inspections.of("A1")] == [2020, 2025]


def test_a_survey_that_states_its_share_in_grade_iii_leaves_other_years_theirs():
    header = HEADER.replace("点検年度", "区分Ⅲの延長割合(%),点検年度")
    book = imported(HEADER + "7,,0,100,6,60,2026\n", laid("7,,0,100,6,10,15,2024\n", header))
    results = book.study.inspections.of("A1")
    assert [each.measures.get("grade_iii_pct") for each in results] == [None, 15, 100]


@pytest.mark.parametrize("header", ["路線枝番", "枝番", "Branch"])
def test_an_older_workbooks_own_branch_column_moves_no_route_and_stops_a_survey(header):
    def book_with(header):
        rows = [["ID", "路線番号", header, "起点(m)", "終点(m)"]]
        rows += [["M", 7, 0, 0, 100], ["S", 7, 2, 0, 100]]
        book = empty_book()
        sections = read_sections(Grid("区間", rows)).sections
        return replace(book, study=replace(book.study, sections=sections))

    older = book_with(header)
    assert route_names(older.study.sections) == ["7", "7"]
    assert list(older.study.sections.own_columns) == [header]
    survey = "路線番号,路線枝番,起点(m),終点(m),ひび割れ率(%),点検年度\n"
    survey += "7,0,0,100,10,2025\n7,2,0,100,70,2025\n"
    assert refused(survey, older) == [("branch_unread", "")]
    assert cracking(imported(survey, book_with("路線の枝番"))) == [10, 70]


def test_the_account_gives_what_was_covered_what_was_not_and_what_lay_off():
    book = laid("7,,0,150,6,10,2025\n8,,95,400,6,90,2025\n9,,0,200,6,10,2025\n")
    assert cracking(book) == [10, 10, 5]
    assert (
        "Covered: 0.150 km of the 0.400 km that have posts; 1 sections wholly and 1 in"
        in account(book)
    )
    assert "Not covered: 0.250 km. Sections with no result at all: 1." in account(book)
    off, thin = (each.text("en") for each in book.warnings)
    assert "0.500 km" in off
    assert "8 100–400 m, 9 0–200 m" in off
    assert "A2" in thin
    assert book.account.absent_ids == ("B1",)


def test_an_overlap_counts_once_and_the_later_day_wins():
    book = laid("7,上り,0,60,3,10,2025\n7,上り,50,100,3,30,2025\n")
    assert cracking(book)[0] == (50 * 10 + 10 * 20 + 40 * 30) / 100
    assert "overlap on 0.010 km" in account(book)
    book = laid("7,上り,50,100,3,30,2025-11-01\n7,上り,0,60,3,10,2025-10-01\n")
    assert cracking(book)[0] == 20


@pytest.mark.parametrize(
    ("header", "rows"),
    [
        ("路線番号,起点(km),終点(km)", ["007,0.1,0.05", "007,0.05,0"]),
        ("路線番号,起点,終点", ["7,0k+000,0k+050", "7,0k+050,0k+100"]),
        ("Route,Begin mile,End mile", ["7,0,0.03106856", "7,0.03106856,0.06213712"]),
        ("路線名,起点(m),延長(m)", ["桜線,0,50", "桜線,50,50"]),
        ("No.,路線番号,起点(m),終点(m)", ["1,7,0,50", "2,7,50,100"]),
        ("区間番号,路線番号,起点(m),終点(m)", ["U1,7,0,50", "U2,7,50,100"]),
        ("区間番号,路線番号,起点(m),終点(m)", ["A1,7,0,50", "A1,7,50,100"]),
        ("路線番号,路線枝番,上下,車線,起点(m),終点(m)", ["7,0,上り,91,0,100", "7,0,下り,91,0,100"]),
        ("路線番号,上下,車線,起点(m),終点(m)", ["7,上り,1,0,100", "7,上り,2,0,100"]),
    ],
)
def test_places_in_the_forms_that_firms_use(header, rows):
    book = laid(f"{rows[0]},10,2025\n{rows[1]},30,2025\n", f"{header},ひび割れ率(%),点検年度\n")
    assert cracking(book) == [20, 5, 5]
    assert not book.warnings


@pytest.mark.parametrize(("header", "ids"), [("No.", "12"), ("区間番号", "11")])
def test_inspections_are_not_matched_by_a_running_number_or_by_a_shared_id(header, ids):
    book = imported("ID,路線番号,起点(m),終点(m)\n1,7,0,100\n2,7,100,200\n")
    rows = [[ids[0], 7, 0, 50, 3, 2025], [ids[1], 7, 50, 100, 5, 2025]]
    grid = Grid("Survey", [[header, "路線番号", "起点(m)", "終点(m)", "MCI", "点検年度"], *rows])
    assert values(import_into(book, [grid], options(), "inspections"))["mci"] == [4, None]


@pytest.mark.parametrize("kind", ["any", "inspections"])
def test_units_numbered_like_the_sections_do_not_overwrite_them(kind):
    book = imported("区間番号,路線番号,起点(m),終点(m)\n1,7,0,100\n2,7,100,200\n3,8,0,100\n")
    rows = [[n + 1, 7, 20 * n, 20 * n + 20, n, 2025] for n in range(10)]
    grid = Grid(
        "Survey", [["区間番号", "路線番号", "起点(m)", "終点(m)", "PCI", "点検年度"], *rows]
    )
    found = values(import_into(book, [grid], options(), kind))
    assert (found["length_m"], found["pci"]) == ([100] * 3, [2, 7, None])


def test_a_branch_is_a_road_of_its_own_and_a_carriageway_takes_only_its_lanes():
    ledger = (
        "ID,路線番号,枝番,上下,起点(m),終点(m)\nU,7,0,上り,0,100\nD,7,,下り,0,100\nS,7,1,,0,100\n"
    )
    header = "路線番号,路線枝番,上下,車線,起点(m),終点(m),ひび割れ率(%),点検年度\n"
    rows = "7,0,上り,1,0,100,10,2025\n7,0,上り,2,0,100,20,2025\n7,0,下り,91,0,100,40,2025\n"
    assert cracking(laid(rows + "7,01,上り,1,0,100,70,2025\n", header, ledger)) == [15, 40, 70]


@pytest.mark.parametrize("kind", ["any", "inspections"])
@pytest.mark.parametrize(
    "table",
    [
        [["点検年度", "MCI"], [0, 100, 2015, 8], [0, 50, 2024, 3], [50, 100, 2024, 5]],
        [["MCI (H27)", "MCI (R6)"], [0, 50, 8, 3], [50, 100, 8, 5]],
    ],
)
def test_years_of_surveys_in_rows_or_in_columns(table, kind):
    rows = [["路線番号", "起点(m)", "終点(m)", *table[0]], *([7, *row] for row in table[1:])]
    book = import_into(imported(LEDGER), [Grid("Survey", rows)], options(), kind)
    found = [(each.year, each.measures.get("mci")) for each in book.study.inspections.of("A1")]
    assert found == [(2015, 8), (2020, None), (2024, 4)]
    assert values(book)["mci"] == [4, None, None]
    assert not book.warnings


def test_a_second_file_of_one_year_adds_its_lane_or_measure_and_corrects_the_rest():
    book = laid("7,上り,0,100,3,10,2025-10-01\n")
    book = imported(HEADER + "7,下り,0,100,3,30,2025-10-02\n", book)
    assert cracking(book)[0] == 20
    book = imported(HEADER + "7,下り,0,25,3,70,2025-10-02\n", book)
    assert not book.warnings
    book = imported("路線番号,起点(m),終点(m),IRI,点検年度\n7,0,100,4,2025\n", book)
    assert (cracking(book)[0], values(book)["iri"][0]) == (25, 4)
    assert len(book.study.inspections.of("A1")) == 2


def test_a_recorded_grade_is_that_of_half_the_area():
    header = "路線番号,起点(m),終点(m),健全性,点検年度\n"
    book = laid("7,0,20,III-2,2025\n7,20,60,II,2025\n7,60,100,I,2025\n", header)
    assert (values(book)["soundness"][0], values(book)["grade_iii_pct"][0]) == ("II", 20)


def test_a_survey_replaces_a_condition_that_had_no_year():
    ledger = "ID,路線番号,起点(m),終点(m),MCI\nA1,7,0,100,9\nA2,7,100,200,8\n"
    book = laid("7,,0,100,6,30,2025\n", ledger=ledger)
    assert (values(book)["mci"], cracking(book)) == ([None, 8], [30, None])


def test_what_cannot_be_laid_stops_the_import():
    book = imported(LEDGER)
    good = "7,,0,50,6,10,2025\n7,,50,100,6,10,2025\n"
    assert refused(HEADER + good + ",,0,20,6,10,2025\n", book) == [("no_place", "A4")]
    assert refused(HEADER + good + "8,,0,20,6,10,\n", book) == [("blank", "G4")]
    assert refused(HEADER + good.replace("7", "9"), book) == [("other_routes", "")]
    assert refused(HEADER + "7,,900,950,6,10,2025\n" * 2, book) == [("other_posts", "")]
    divided = imported("ID,路線番号,上下,起点(m),終点(m)\nA1,7,上り,0,100\n")
    assert refused(HEADER + good.replace(",,", ",1,"), divided) == [("other_directions", "")]
    twins = imported(LEDGER.replace("B1,8", "B1,7"))
    assert refused(HEADER + good, twins) == [("route_shared_in_projects", "B4")]
    undated = "路線番号,起点(m),終点(m),MCI\n7,0,50,4\n7,50,100,6\n"
    assert refused(undated, book) == [("no_date", "")]
    assert values(imported(undated, book, constants=["inspection_year=2025"]))["mci"][0] == 5
    no_posts = imported("ID,延長(m)\nA1,100\n")
    assert refused(HEADER + good, no_posts) == [("no_id_to_update", "")]


def test_routes_that_the_workbook_lacks_are_added_only_when_asked():
    rows = "7,,0,100,6,10,2025\n9,,0,60,6,20,2025\n9,,60,120,6,30,2025\n"
    assert named(laid(rows).warnings) == [("off_sections", "")]
    book = laid(rows, roll_up_m=100.0)
    assert (book.account.added_ids, cracking(book)) == (("9_01",), [10, 5, 5, 25])


def test_routes_can_be_added_from_units_that_have_no_results():
    book = laid("9,0,60\n9,60,120\n", "路線番号,起点(m),終点(m)\n", roll_up_m=100.0)
    assert (book.account.added_ids, values(book)["length_m"][-1]) == (("9_01",), 120)


def test_a_unit_that_shares_the_id_of_the_section_it_lies_in_is_still_a_unit():
    ledger = "区間番号,路線番号,起点(m),終点(m)\n1,7,0,100\n"
    rows = "".join(f"{n + 1},7,{20 * n},{20 * n + 20},{n},2025\n" for n in range(5))
    found = values(laid(rows, "区間番号,路線番号,起点(m),終点(m),PCI,点検年度\n", ledger))
    assert (found["length_m"], found["pci"]) == ([100], [2])


@pytest.mark.parametrize("files", [1, 2])
@pytest.mark.parametrize(
    ("first", "second", "mean"),
    [("7,,0,85,6,50", "7,,85,100,6,2", 42.8), ("7,上り,0,100,3,50", "7,下り,0,100,3,2", 26)],
)
def test_a_survey_that_goes_on_into_the_next_year_is_one_survey(first, second, mean, files):
    rows, book = [f"{first},2025-03-28\n", f"{second},2025-04-02\n"], imported(LEDGER)
    for each in rows if files == 2 else ["".join(rows)]:
        book = imported(HEADER + each, book)
    assert (cracking(book)[0], book.warnings) == (mean, ())
    assert [each.year for each in book.study.inspections.of("A1")] == [2020, 2025]


def test_a_short_check_in_a_later_year_stands_with_a_warning():
    book = laid("7,,0,100,6,50,2024\n7,,80,100,6,2,2025\n")
    assert (cracking(book)[0], named(book.warnings)) == (2, [("thinly_covered", "")])
    assert [each.year for each in book.study.inspections.of("A1")] == [2020, 2024, 2025]


@pytest.mark.parametrize(
    "rows", ["N1,7,桜線,100,450,6,9,2025\n", "N1,7,新線,0,90,6,9,2025\nN2,7,新線,90,180,6,9,2025\n"]
)
def test_a_new_road_with_ids_of_its_own_is_added_and_overwrites_nothing(rows):
    book = laid(rows, LEDGER.splitlines(keepends=True)[0])
    assert cracking(book) == [5, 5, 5, *[9] * rows.count("N")]


def test_corrections_by_id_stay_corrections():
    header = LEDGER.splitlines(keepends=True)[0]
    book = laid(
        "A1,7,桜線,0,100,7,9,2025\n" * 2 + "B1,8,梅線,0,300,7,9,2025\n", header, set_aside=True
    )
    assert (values(book)["width_m"], values(book)["length_m"]) == ([7, 6, 7], [100, 200, 300])


def test_a_route_with_another_name_is_pointed_out():
    header = "路線番号,路線名,起点(m),終点(m),MCI,点検年度\n"
    book = laid("7,新線,0,50,4,2025\n7,新線,50,100,4,2025\n", header)
    assert named(book.warnings) == [("other_names", "")]


def test_a_merge_takes_the_mean_by_area_and_can_be_split_again():
    book = laid("7,,0,100,5,10,2025\n7,,100,300,10,50,2025\n")
    changes = (SectionChange("merge", ("A1", "A2"), ("M",)),)
    book = actions.check(book.with_study(replace(book.study, section_changes=changes)))
    assert cracking(book)[0] == 42
    changes = (*book.study.section_changes, SectionChange("split", ("M",), lengths_m=(100,)))
    book = actions.check(book.with_study(replace(book.study, section_changes=changes)))
    assert cracking(book)[:2] == [10, 50]


def split(book):
    change = SectionChange("split", ("A2",), lengths_m=(50,))
    return actions.check(book.with_study(replace(book.study, section_changes=(change,))))


def test_a_split_section_gets_its_own_values_after_saving(tmp_path):
    book = laid("7,,100,150,6,60,2025\n7,,150,300,6,20,2025\n")
    files.save(book, tmp_path / "book.xlsx")
    after = split(files.load(tmp_path / "book.xlsx"))
    assert cracking(after) == [5, 60, 20, 5]
    assert values(after)["grade_iii_pct"][1:3] == [100, 0]
    assert [x.measures["cracking_pct"] for x in after.study.inspections.of("A2-1")] == [5, 60]


def test_a_result_that_was_corrected_by_id_is_not_overruled_by_a_split():
    book = laid("7,,100,150,6,60,2025\n7,,150,300,6,20,2025\n")
    book = imported("ID,ひび割れ率(%),点検年度\nA2,12,2025\n", book)
    assert cracking(split(book)) == [5, 12, 12, 5]


def test_damage_to_the_kept_values_is_only_a_warning(tmp_path):
    files.save(laid("7,,100,300,6,60,2025\n"), path := tmp_path / "book.xlsx")
    workbook = openpyxl.load_workbook(path)
    cell = workbook["Survey by posts"]["B2"]
    cell.value = cell.value[:200] + cell.value[204:]
    workbook.save(path)
    book = files.load(path)
    assert [each.key for each in book.warnings] == ["sheets.survey_units.damaged"]
    assert cracking(book) == [5, 60, 5]


def test_the_city_is_updated_and_minnesota_gives_sections_and_surveys(shared):
    city = imported(
        shared / "city" / "survey-2029-by-posts.csv", imported(shared / "city" / "ledger-2024.xlsx")
    )
    assert values(city)["inspection_year"].count(2029) == 164
    # Its first 100 m: three units of 30 m and a third of the next, in each direction.
    assert cracking(city)[0] == 34.48
    state = imported(shared / "data" / "minnesota-surveys.csv").study
    assert (len(state.sections), len(state.inspections)) == (355, 12 * 355)
    assert set(state.sections.text("direction")) == {"I", "D"}
