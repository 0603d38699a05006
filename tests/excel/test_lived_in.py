"""Workbooks that their users have filtered, sorted, protected, reformatted and added to."""

from dataclasses import replace

import numpy as np
import pytest

from pavexl.model.sections import SectionTable
from pavexl.operations import files
from pavexl.planning.examples import paper_example
from pavexl.words import say
from pavexl.workbook.book import Book
from pavexl.workbook.live.open_book import OpenBook
from pavexl.workbook.live.reading import read_plain
from tests.excel.books import OVERLAY_YEN, cell, in_open, notify, repair_years, rows, sheet, text
from tests.excel.hosts.dispatch import ComError
from tests.excel.hosts.simulated import SimulatedExcel

pytestmark = pytest.mark.slow

REVISED = [5, 12, 19]


@pytest.fixture
def excel(excel):
    notify(excel.book, 4, OVERLAY_YEN)
    return excel


def row_of(excel, key, content):
    return next(number for number, row in enumerate(rows(excel.book, key), 1) if content in row)


def revise(excel):
    excel.click("PavexlRevise")
    assert not excel.alerts
    assert repair_years(excel.book, "P-3") == REVISED
    assert cell(excel.book, "log", 4, "allocated_yen").value == OVERLAY_YEN


def refuses(excel, name):
    before = in_open(excel.book, ["start"])
    excel.click("PavexlRevise")
    assert say("en", f"excel.{name}.remedy") in text(excel.book, "start") + "".join(excel.alerts)
    assert in_open(excel.book, ["start"]) == before


def test_filtered_rows_are_written_too(excel):
    top, log_top = row_of(excel, "matrix", "P-1") - 1, row_of(excel, "log", 1.0) - 1
    excel.vba(
        f'Worksheets("Repair matrix").Range("A{top}:AC{top + 5}").AutoFilter 1, "P-5"',
        f'Worksheets("Budget log").Range("A{log_top}:K{log_top + 25}").AutoFilter 1, ">5"',
    )
    assert sheet(excel.book, "matrix").api.FilterMode
    revise(excel)


def test_sorted_rows_keep_the_users_notes_beside_their_own_year(excel):
    top = row_of(excel, "log", 1.0) - 1
    excel.vba(
        'With Worksheets("Budget log")',
        f'.Range("L{top}").Value = "memo": .Range("L{top + 4}").Value = "cut by the council"',
        f'.Range("A{top + 1}:L{top + 25}").Sort .Range("A{top + 1}"), xlDescending',
        "End With",
    )
    revise(excel)
    assert row_of(excel, "log", "cut by the council") == cell(excel.book, "log", 4, "year").row


def test_inserted_columns_and_the_formulas_in_them_are_left_alone(excel):
    places = {"Budget log": "F9", "Repair matrix": "G9", "Projects": "C7", "Request vector": "A1"}
    for name, address in places.items():
        excel.vba(
            f'Worksheets("{name}").Range("{address}").EntireColumn.Insert',
            f'Worksheets("{name}").Range("{address}").Formula = "=ROW()*2"',
        )
    revise(excel)
    for name, address in places.items():
        assert excel.book.sheets(name).range(address).formula == "=ROW()*2"
    assert {row[0] for row in rows(excel.book, "request")[1:]} == {None}


def test_rows_inserted_above_an_input_table_do_no_harm(excel):
    excel.vba('Worksheets("Budget log").Rows("2:4").Insert')
    revise(excel)


def test_a_formula_under_the_matrix_and_the_users_own_sheet_are_kept(excel):
    excel.vba(
        'Worksheets("Repair matrix").Range("D20").Formula = "=SUM(D8:D12)"',
        'Worksheets.Add.Name = "Mine"',
        'Worksheets("Mine").Range("A1").Formula = "=1/0"',
    )
    revise(excel)
    assert sheet(excel.book, "matrix").range("D20").formula == "=SUM(D8:D12)"
    assert excel.book.sheets("Mine").range("A1").formula == "=1/0"


@pytest.mark.parametrize("typed", ["=56000000/2", "2,800万円"])
def test_an_amount_stays_as_it_was_typed(typed, excel):
    notify(excel.book, 4, typed)
    revise(excel)
    assert cell(excel.book, "log", 4, "notified_yen").formula == typed


def test_a_formula_where_a_result_belongs_stops_the_write_and_is_named(excel):
    target = cell(excel.book, "log", 4, "allocated_yen")
    target.formula = '=""'
    refuses(excel, "formula_in_the_way")
    assert f"Budget log!{target.address.replace('$', '')}" in text(excel.book, "start")


def test_protection_without_a_password_is_put_back_with_its_options(excel):
    excel.vba(
        "For Each s In Worksheets: s.Protect: Next",
        'Worksheets("Repair matrix").Unprotect',
        'Worksheets("Repair matrix").Protect DrawingObjects:=False, AllowFiltering:=True',
    )
    revise(excel)
    assert all(each.api.ProtectContents for each in excel.book.sheets)
    matrix = sheet(excel.book, "matrix").api
    assert (matrix.Protection.AllowFiltering, matrix.Protection.AllowSorting) == (True, False)
    assert not matrix.ProtectDrawingObjects


@pytest.mark.parametrize("name", ["This year", "Start"])
def test_a_password_stops_the_write_before_it_begins(name, excel):
    excel.vba(f'Worksheets("{name}").Protect "secret"')
    refuses(excel, "password")


@pytest.mark.parametrize(
    ("change", "name"),
    [
        ('Worksheets("Request vector").Rows(2).Insert', "rows_moved"),
        ('Worksheets("Repair matrix").Columns(2).Delete', "column_missing"),
        ('Worksheets("Repair matrix").Name = "Old"', "sheet_missing"),
    ],
)
def test_results_are_not_written_to_a_sheet_that_has_lost_its_shape(change, name, excel):
    excel.vba(change)
    refuses(excel, name)


@pytest.mark.parametrize("failing", [1, 6, 15])
def test_a_write_that_fails_is_undone_and_excel_is_left_as_it_was(failing, excel):
    writes = []

    def refuse_one(target, name, value):
        writes.append(name)
        if name == "Value" and writes.count(name) == failing:
            raise ComError("out of memory")

    excel.on_put = refuse_one
    refuses(excel, "write_failed")
    app = excel.book.app
    assert (app.calculation, app.enable_events, app.screen_updating) == ("automatic", True, True)


def test_a_write_that_excel_garbles_is_noticed_and_undone(excel):
    garbled = []

    def garble_one(target, name, value):
        if name == "Value" and target.sheet.name == "Repair matrix" and not garbled:
            garbled.append(value)
            value[0][0] = 1.0

    excel.on_put = garble_one
    refuses(excel, "not_kept")


def test_when_the_old_values_cannot_be_put_back_the_user_is_told_not_to_save(excel):
    writes = []

    def refuse_after_two(target, name, value):
        writes.append(name)
        if name == "Value" and writes.count(name) > 2:
            raise ComError("out of memory")

    excel.on_put = refuse_after_two
    excel.click("PavexlRevise")
    assert say("en", "excel.not_restored.remedy") in excel.alerts[0]


def test_an_edit_made_while_python_computes_is_not_overwritten(excel):
    amount = cell(excel.book, "log", 4, "notified_yen")

    def type_meanwhile(target, name, value):
        if value == "pavexl: Writing 0%":
            amount.value = 0

    excel.on_put = type_meanwhile
    excel.click("PavexlRevise")
    assert say("en", "excel.edited_meanwhile.cause") in text(excel.book, "start")
    assert cell(excel.book, "log", 4, "allocated_yen").value is None


def test_a_clock_beside_the_log_is_not_taken_for_an_edit(excel):
    clock = sheet(excel.book, "log").range("M1")
    clock.value = 1
    excel.on_put = lambda target, name, value: (
        value == "pavexl: Writing 0%" and setattr(clock, "value", None)
    )
    revise(excel)
    assert clock.value is None


@pytest.mark.parametrize(
    ("header", "number_format", "expected_m"),
    [("Length (km)", "0.0", [1000, 800, 1000, 1000, 1000, 300]), (None, '0.0"km"', [1000] * 5)],
)
def test_an_import_does_not_put_metres_where_kilometres_are_kept(
    header, number_format, expected_m, excel, tmp_path
):
    lengths = cell(excel.book, "projects", "P-1", "length_m").resize(5, 1)
    lengths.number_format, lengths.value = number_format, 1
    if header:
        lengths[0].offset(-1).value = header
    excel.chosen_file = str(ledger := tmp_path / "ledger.csv")
    ledger.write_text("id,length_m\nP-2,800\nP-6,300\n")
    excel.click("PavexlImport")
    assert OpenBook(excel.book).read().study.sections.number("length_m").tolist() == expected_m
    assert ("another unit" in text(excel.book, "start")) == (header is None)


@pytest.mark.parametrize("number_format", ['#,##0"円"', '#,##0,"千円"'])
def test_the_log_may_show_its_yen_with_a_unit(number_format, excel):
    sheet(excel.book, "log").range("C6:H30").number_format = number_format
    revise(excel)


def test_yen_are_not_written_where_a_format_would_make_them_thousands(excel):
    cell(excel.book, "log", 4, "allocated_yen").number_format = '#,##0"千円"'
    refuses(excel, "misleading_format")


def test_manual_calculation_is_brought_up_to_date_and_stays_manual(excel):
    notify(excel.book, 4, "=M1")
    excel.vba("Application.Calculation = xlCalculationManual")
    sheet(excel.book, "log").range("M1").value = OVERLAY_YEN
    revise(excel)
    assert excel.book.app.calculation == "manual"


def test_formats_and_merges_are_read_as_in_the_saved_file(excel, tmp_path):
    formats = {
        ("P-1", "cracking_pct"): (0.25, "0%"),
        ("P-2", "cracking_pct"): (25, "0.0"),
        ("P-3", "length_m"): (1.5, '0.0"km"'),
        ("P-4", "width_m"): (7.25, "$#,##0.00"),
        ("P-5", "id"): (7, "0000"),
    }
    targets = {place: cell(excel.book, "projects", *place) for place in formats}
    for place, (value, number_format) in formats.items():
        targets[place].number_format = number_format
        targets[place].value = value
    excel.vba(
        'With Worksheets("Projects").Range("B6:B7")', '.Merge: .Cells(1).Value = "A"', "End With"
    )
    live = OpenBook(excel.book).read().study.sections
    saved = files.load(excel.model.save(tmp_path / "saved.xlsm")).study.sections
    assert live.number("cracking_pct")[:2].tolist() == [25, 25]
    assert (live.number("length_m")[2], live.ids[4]) == (1500, "0007")
    assert (live.ids, live.text("name")) == (saved.ids, saved.text("name"))
    np.testing.assert_equal(dict(live.numbers), dict(saved.numbers))


def test_a_date_typed_as_eight_digits_and_a_currency_cell_are_read_whole(excel):
    notes = sheet(excel.book, "projects").range("BA6:BB6")
    notes[0].number_format, notes[1].number_format = "yyyy/mm/dd", "$#,##0.00"
    notes.value = [20240401, 1.23456789]
    revise(excel)
    assert [20240401, 1.23456789] in [
        row[52:54] for row in read_plain(sheet(excel.book, "snapshot")).rows
    ]


@pytest.mark.slow
def test_the_calls_into_excel_do_not_grow_with_the_sections(tmp_path):
    def calls(copies):
        study = paper_example("en")
        numbers = {key: np.tile(each, copies) for key, each in study.sections.numbers.items()}
        projects = SectionTable([f"P-{n + 1}" for n in range(5 * copies)], numbers)
        files.save(Book(replace(study, sections=projects)), path := tmp_path / f"{copies}.xlsm")
        excel = SimulatedExcel(path)
        notify(excel.book, 4, OVERLAY_YEN * copies)
        excel.connection.calls.clear()
        excel.click("PavexlRevise")
        # The status bar is updated by the clock.
        del excel.connection.calls["StatusBar="]
        count = excel.connection.calls.total()
        assert repair_years(excel.book, f"P-{5 * copies - 2}") == REVISED
        return count

    assert calls(40) == calls(2) < 1600
