"""The structure of the file, as a second reader sees it."""

from zipfile import ZipFile

import openpyxl

from pavexl.workbook.macros import Button, Macros
from pavexl.workbook.sheets import WATCHED, sheet_contents
from pavexl.workbook.writing import write_book
from tests.workbook.books import cell_under, grid_named, opened, paper_book, saved


def test_sheets_have_frozen_panes_page_set_up_and_no_merged_cells(tmp_path):
    workbook = openpyxl.load_workbook(saved(paper_book(), tmp_path))
    for sheet in (workbook[each.name] for each in sheet_contents(paper_book()) if not each.hidden):
        assert sheet.freeze_panes
        assert sheet.sheet_properties.pageSetUpPr.fitToPage
        assert not sheet.merged_cells.ranges
    assert workbook["Repair matrix"].print_title_rows == "$6:$6"


def test_cells_to_type_in_look_different_and_are_validated(tmp_path):
    workbook = openpyxl.load_workbook(saved(paper_book(), tmp_path))
    log = workbook["Budget log"]
    typed, written = (cell_under(log, name, 4) for name in ("Notified (yen)", "Allocated (yen)"))
    assert typed.fill.fgColor.rgb != written.fill.fgColor.rgb
    assert any(typed.coordinate in rule for rule in log.data_validations.dataValidation)
    assert not any(written.coordinate in rule for rule in log.data_validations.dataValidation)
    lists = [rule.formula1 for rule in workbook["Works"].data_validations.dataValidation]
    assert '"allocated,contracted,done,carried,slipped,fixed,forbidden,not before"' in lists
    assert "'Treatments'!$A$6:$A$26" in lists


def test_macros_add_the_project_the_buttons_and_a_sheet_that_is_not_the_users(tmp_path):
    macros = Macros(
        project=lambda sheets: f"{sheets} sheets".encode(),
        buttons={"log": (Button("Revise", "Revise plan"),)},
        config=(("Interpreter", "python"), ("", ""), ("Key", "=value")),
    )
    path = tmp_path / "book.xlsm"
    write_book(paper_book(), path, macros)
    workbook = openpyxl.load_workbook(path)
    count = len(workbook.sheetnames)
    with ZipFile(path) as archive:
        assert archive.read("xl/vbaProject.bin") == f"{count} sheets".encode()
        assert b"macroEnabled" in archive.read("[Content_Types].xml")
        assert b"[0]!Revise" in archive.read("xl/drawings/vmlDrawing1.vml")
    assert workbook.worksheets[-1].sheet_properties.codeName == f"Sheet{count}"
    assert workbook["xlwings.conf"]["B3"].data_type == "s"
    assert opened(path).own_sheets == ()


def test_the_extents_that_the_check_for_changes_reads_are_stored_as_results(tmp_path):
    """LibreOffice does not calculate on loading, so a wrong result would stay until a run."""
    path = saved(paper_book(), tmp_path)
    checked = [row for row in grid_named(path, "pavexl.format").rows[3:] if row[0]]
    copies = grid_named(path, "pavexl.inputs").rows[2 : 2 + len(WATCHED)]
    assert [[row[0], row[5], *row[7:9]] for row in checked] == [row[:4] for row in copies]
