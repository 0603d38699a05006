"""Workbooks as users leave them."""

from dataclasses import replace

import openpyxl
import pytest

from pavexl.cells.grid import Grid
from pavexl.problems import InputError
from pavexl.words import say
from pavexl.workbook.book import FORMAT_VERSION, Book
from pavexl.workbook.reading import grids_of, is_pavexl_book
from tests.studies import FIRST, office
from tests.workbook.books import (
    HEADER_ROW,
    cell_under,
    comparable,
    editing,
    opened,
    paper_book,
    places,
    reverse_rows,
    saved,
    setting_cell,
    town_book,
)

INPUT_SHEETS = [
    "Settings",
    "Projects",
    "Treatments",
    "Road classes",
    "Curves",
    "Budget log",
    "Works",
]


@pytest.fixture
def town(tmp_path):
    """Saved once by the tests' editor, which keeps only 16 digits of a number."""
    with editing(path := saved(town_book(), tmp_path)):
        return path


@pytest.fixture
def unedited(town):
    return comparable(opened(town).study)


@pytest.fixture
def fresh(tmp_path):
    return saved(Book(office(3)), tmp_path)


@pytest.mark.slow
def test_sheets_and_columns_are_found_wherever_they_have_moved(town, unedited):
    with editing(town) as workbook:
        for name in INPUT_SHEETS:
            workbook[name].insert_cols(2)
            workbook[name].insert_cols(1)
            workbook[name].insert_rows(HEADER_ROW + 2)
            workbook[name].insert_rows(1, 3)
        workbook.move_sheet("Works", -5)
    book = opened(town)
    assert book.problems == ()
    assert comparable(book.study) == unedited


@pytest.mark.slow
def test_sorting_rows_changes_nothing_but_their_order(town, unedited):
    with editing(town) as workbook:
        for name in ("Settings", "Curves", "Budget log", "Works", "Revision record"):
            reverse_rows(workbook[name])
    study = opened(town).study
    assert comparable(replace(study, works=study.works[::-1])) == unedited


@pytest.mark.slow
def test_a_sheet_a_header_and_a_word_may_be_in_the_other_language(town, unedited):
    with editing(town) as workbook:
        cell_under(workbook["Budget log"], "Notified (yen)", 0).value = "示達額（円）"
        status = cell_under(workbook["Works"], "Status", 1)
        status.value = say("ja", f"common.status.{unedited['works'][0].status}")
        workbook["Budget log"].title = "予算記録"
    assert comparable(opened(town).study) == unedited


def test_money_and_years_are_read_as_people_type_them(fresh):
    with editing(fresh) as workbook:
        log = workbook["Budget log"]
        cell_under(log, "Year", 1).value = "令和9年度"
        cell_under(log, "Notified (yen)", 1).value = "２，８００万円"
        in_thousands = cell_under(log, "Expected cap (yen)", 2)
        in_thousands.value, in_thousands.number_format = 30_000_000, '#,##0,"千円"'
        cell_under(log, "Expected cap (yen)", 3).value = "〃"
        log.append(["合計", None, None, 60_000_000])
        setting_cell(workbook, "discount_rate").value = "3%"
    book = opened(fresh)
    assert book.problems == ()
    assert book.study.settings.discount_rate == 0.03
    assert [(each.year, each.cap_yen, each.notified_yen) for each in book.study.log] == [
        (FIRST, None, 28_000_000),
        (FIRST + 1, 30_000_000, None),
        (FIRST + 2, 30_000_000, None),
    ]


def test_a_cell_of_works_merged_downward_is_the_value_above(fresh):
    with editing(fresh) as workbook:
        workbook["Works"].append(["S1", None, FIRST, "fixed", "Mill and overlay"])
        workbook["Works"].append(["S2", None, None, "同上"])
        workbook["Works"].merge_cells("C6:C7")
    works = [(w.section_id, w.year, w.status, w.treatment) for w in opened(fresh).study.works]
    assert works == [("S1", FIRST, "fixed", "mill_overlay"), ("S2", FIRST, "fixed", "")]


def test_every_problem_is_reported_at_once_with_its_cell(fresh):
    with editing(fresh) as workbook:
        years, length = (
            setting_cell(workbook, "years"),
            cell_under(workbook["Projects"], "Length (m)", 3),
        )
        years.value, length.value = 500, "long"
        cell_under(workbook["Road classes"], "Service level", 1).value = 3
        cell_under(workbook["Curves"], "Road class", 1).value = "Z"
        cell_under(workbook["Treatments"], "Price (yen/m²)", 2).value = None
        cell_under(workbook["Budget log"], "Notified (yen)", 1).value = -5
        cell_under(workbook["Budget log"], "Expected cap (yen)", 2).value = "#N/A"
        cell_under(workbook["Budget log"], "Year", 4).value = FIRST
        cell_under(workbook["Budget log"], "Allocated (yen)", 5).value = 1000
        workbook["Works"].append(["S1", None, None, "maybe"])
    book = opened(fresh)
    assert places(book.problems) == [
        ("out_of_range", f"Settings!{years.coordinate}"),
        ("not_a_condition", "Road classes!C6"),
        ("unknown_class", "Curves!A6"),
        ("blank", "Treatments!C7"),
        ("not_a_number", f"Projects!{length.coordinate}"),
        ("out_of_range", "Budget log!E6"),
        ("error_value", "Budget log!D7"),
        ("repeated_row", "Budget log!A9"),
        ("allocation_typed", "Budget log!K10"),
        ("blank", "Works!C6"),
        ("not_a_choice", "Works!D6"),
    ]
    assert all(each.cause("ja") and each.remedy("en") for each in book.problems)
    assert len(book.study.treatments) == 4


def test_a_header_given_another_unit_is_refused_and_not_misread(fresh):
    with editing(fresh) as workbook:
        cell_under(workbook["Budget log"], "Notified (yen)", 0).value = "Notified (thousand yen)"
    (problem,) = opened(fresh).problems
    assert '"Notified (yen)"' in problem.text("en")


def test_two_columns_under_one_of_our_headers_are_refused(fresh):
    with editing(fresh) as workbook:
        workbook["Budget log"].cell(HEADER_ROW, 26).value = "Notified (yen)"
    assert places(opened(fresh).problems) == [("repeated_column", "Budget log!Z5")]


def test_a_missing_setting_is_said_to_take_its_default_but_the_first_year_is_needed(fresh):
    with editing(fresh) as workbook:
        for key in ("discount_rate", "first_year"):
            workbook["Settings"].delete_rows(setting_cell(workbook, key).row)
    book = opened(fresh)
    assert places(book.problems) == [("setting_needed", "Settings")]
    assert "0.04" in book.warnings[0].cause("en")
    assert book.study.settings.discount_rate == 0.04


def test_a_setting_whose_key_was_cleared_is_found_by_its_name(fresh):
    with editing(fresh) as workbook:
        value = setting_cell(workbook, "years")
        value.value, value.offset(0, 4).value = 12, None
    assert opened(fresh).study.settings.years == 12


def test_history_outlives_the_renaming_of_a_treatment(tmp_path):
    path = saved(paper_book("ja"), tmp_path)
    with editing(path) as workbook:
        cell_under(workbook["工法"], "工法名", 1).value = "薄層オーバーレイ"
    book = opened(path)
    assert book.study.works == paper_book().study.works
    assert {key for key, _ in places(book.warnings)} == {"treatment_renamed"}


def test_a_treatment_picked_in_works_beats_the_key_beside_it(town):
    with editing(town) as workbook:
        cell_under(workbook["Works"], "Treatment", 1).value = "Reconstruction"
    assert opened(town).study.works[0].treatment == "reconstruction"


def test_missing_sheets_are_all_named(fresh):
    with editing(fresh) as workbook:
        workbook["Works"].title = "Jobs"
        del workbook["Allocation record"]
    with pytest.raises(InputError) as caught:
        opened(fresh)
    assert [str(each.place) for each in caught.value.problems] == ["Works", "Allocation record"]


def test_a_workbook_is_whole_without_its_results_and_hidden_sheets(town, unedited):
    with editing(town) as workbook:
        for name in set(workbook.sheetnames) - {
            *INPUT_SHEETS,
            "Allocation record",
            "Revision record",
        }:
            del workbook[name]
    assert is_pavexl_book(grids_of(town))
    optional = dict.fromkeys(("inspections", "geometry", "programmes", "held", "journal"))
    assert comparable(opened(town).study) | optional == unedited | optional


def test_a_newer_format_is_refused_before_anything_else_is_found_wrong(fresh):
    with editing(fresh) as workbook:
        workbook["pavexl.format"]["B1"] = FORMAT_VERSION + 1
        workbook["pavexl.format"]["B2"] = "9.1.0"
        del workbook["Works"]
    with pytest.raises(InputError, match=r"made by pavexl 9\.1\.0.*Update pavexl"):
        opened(fresh)


def test_a_ledger_is_no_workbook_of_ours_and_keeps_sheets_named_like_ours(tmp_path):
    ledger = openpyxl.Workbook()
    ledger.active.title = "Sections"
    ledger.active.append(["id", "length_m"])
    ledger.save(tmp_path / "ledger.xlsx")
    (grid,) = grids_of(tmp_path / "ledger.xlsx")
    assert grid.rows == [["id", "length_m"]]
    assert not is_pavexl_book([grid, Grid("Projects", []), Grid("Settings", [])])


@pytest.mark.parametrize("cell", ["C200000", "XFD9"])
def test_a_stray_cell_far_from_an_input_table_is_named(cell, fresh):
    with editing(fresh) as workbook:
        workbook["Treatments"][cell] = "memo"
    with pytest.raises(InputError) as caught:
        opened(fresh)
    assert places(caught.value.problems) == [("far_cell", f"Treatments!{cell}")]
