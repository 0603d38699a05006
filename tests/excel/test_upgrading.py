"""A workbook of format 1, with its old buttons, carries on from a click."""

import pytest

from pavexl.operations import actions, files
from pavexl.problems import cell_name
from pavexl.version import __version__
from pavexl.words import say
from pavexl.workbook.book import FORMAT_VERSION
from pavexl.workbook.content import Formula
from pavexl.workbook.live.open_book import OpenBook
from pavexl.workbook.live.reading import is_shown
from pavexl.workbook.names import sheet_key
from pavexl.workbook.sheets import WATCHED, sheet_contents
from pavexl.workbook.sheets.start_inputs import AMOUNT_COLUMN, AMOUNT_ROW
from tests.excel.books import (
    OVERLAY_YEN,
    cell,
    in_file,
    in_open,
    notify,
    pavexl,
    repair_years,
    rows,
    sheet,
    status,
    text,
)
from tests.excel.format_1 import write_old_book
from tests.excel.hosts.dispatch import ComError
from tests.excel.hosts.office import bars_above_the_table
from tests.excel.hosts.simulated import SimulatedExcel
from tests.workbook.books import FIXTURES, grid_named

# A new file has today's order of rows and columns there, and Start has a line on the copy.
LAID_OUT_OTHERWISE = ("start", "mapping", *WATCHED)


@pytest.fixture
def old(tmp_path):
    return write_old_book(tmp_path / "計画.xlsm")


@pytest.fixture
def excel(old):
    return SimulatedExcel(old)


@pytest.fixture
def revised(old, tmp_path):
    """The results that the command gives for the same amount."""
    pavexl("revise", old, "--notified", f"5={OVERLAY_YEN}", "-o", path := tmp_path / "by.xlsx")
    return in_file(path, LAID_OUT_OTHERWISE)


def format_of(book):
    return OpenBook(book).read().format_version


def whole_state(book):
    tabs = [(each.name, is_shown(each)) for each in book.sheets]
    return tabs, in_open(book, ["start"]), rows(book, "start")[4:30], format_of(book)


@pytest.mark.slow
def test_revise_upgrades_in_place_keeps_a_copy_and_the_next_click_goes_on(excel, old, revised):
    saved = old.read_bytes()
    notify(excel.book, 5, OVERLAY_YEN)
    excel.click("PavexlRevise")
    assert not excel.alerts
    assert format_of(excel.book) == FORMAT_VERSION
    assert in_open(excel.book, LAID_OUT_OTHERWISE) == revised
    (copy,) = set(old.parent.glob("*.xlsm")) - {old}
    assert copy.read_bytes() == saved
    assert copy.name in text(excel.book, "start")

    matrix = rows(excel.book, "matrix")
    row = next(number for number, cells in enumerate(matrix) if "P-3" in cells)
    amount = sheet(excel.book, "matrix").range((row + 1, matrix[row].index(OVERLAY_YEN) + 1))
    assert amount.number_format == "#,##0"
    assert cell(excel.book, "projects", "P-1", "route").number_format == "@"
    assert not is_shown(sheet(excel.book, "journal"))
    assert all(sheet_key(each.name) for each in excel.book.sheets if each.name != "xlwings.conf")

    excel.click("PavexlUndo")
    assert not excel.alerts
    assert cell(excel.book, "log", 5, "allocated_yen").value is None
    assert cell(excel.book, "log", 4, "allocated_yen").value == OVERLAY_YEN
    assert len(list(old.parent.glob("*.xlsm"))) == 2


@pytest.mark.slow
def test_a_click_makes_a_workbook_of_format_2_one_of_todays_and_keeps_its_plan(tmp_path):
    """The sheets of the two lie alike, so today's stand in, with format 2's number and plan."""
    old = files.load(FIXTURES / "format-2-en.xlsx")
    files.save(actions.plan(old), path := tmp_path / "town.xlsm")
    excel = SimulatedExcel(path)
    sheet(excel.book, "meta").range("B1").value = [[2], ["0.1.0"]]
    held = sheet(excel.book, "held")
    held.range("A1:C99").value = [[None] * 3] * 99
    held.range("A1").value = grid_named(FIXTURES / "format-2-en.xlsx", held.name).rows
    assert OpenBook(excel.book).read().study.held == old.study.held
    excel.click("PavexlPlan")
    new = OpenBook(excel.book).read()
    assert (excel.alerts, new.format_version) == ([], FORMAT_VERSION)
    assert sheet(excel.book, "meta").range("B2").value == __version__
    assert new.study.held.works == old.study.held.works
    assert new.study.held.proof.digest


@pytest.mark.slow
def test_the_users_own_sheet_with_the_name_of_a_new_one_is_renamed_and_kept(excel):
    name = say("ja", "sheets.funding.name")
    excel.vba(f'Worksheets.Add.Name = "{name}"', f'Worksheets("{name}").Range("A1").Value = 7')
    excel.click("PavexlPlan")
    assert excel.book.sheets(f"{name} (2)").range("A1").value == 7
    assert excel.book.sheets(name).range("A1").value != 7


@pytest.mark.slow
@pytest.mark.parametrize("key", ["request", "matrix"])
def test_a_formula_that_reads_the_request_or_the_matrix_goes_on_reading_its_figure(key, excel):
    results = sheet(excel.book, key)
    row, column = next(
        (row, cells.index(OVERLAY_YEN))
        for row, cells in enumerate(rows(excel.book, key))
        if OVERLAY_YEN in cells
    )
    formula = f"={results.name}!{cell_name(row, column)}"
    excel.vba(
        'Worksheets.Add.Name = "Mine"', f'Worksheets("Mine").Range("A1").Formula = "{formula}"'
    )
    excel.click("PavexlPlan")
    mine = excel.book.sheets("Mine").range("A1")
    assert (mine.formula.replace("'", ""), mine.value) == (formula, OVERLAY_YEN)


@pytest.mark.slow
@pytest.mark.parametrize(("name", "failing"), [("Name", 9), ("NumberFormat", 40), ("Value", 25)])
def test_an_upgrade_that_fails_leaves_the_old_workbook_whole(name, failing, excel, old):
    notify(excel.book, 5, OVERLAY_YEN)
    before, assigned = whole_state(excel.book), []

    def refuse_one(target, member, value):
        assigned.append(member)
        if member == name and assigned.count(name) == failing:
            raise ComError("out of memory")

    excel.on_put = refuse_one
    excel.click("PavexlRevise")
    assert whole_state(excel.book) == before
    assert "out of memory" in text(excel.book, "start")
    assert list(old.parent.glob("*.xlsm")) == [old]


def test_check_export_and_a_bad_cell_leave_the_format_as_it_is(excel, old):
    before = whole_state(excel.book)
    excel.click("PavexlCheck")
    excel.click("PavexlExport")
    (exported,) = old.parent.glob("*.xlsx")
    assert exported.name in text(excel.book, "start")
    assert whole_state(excel.book) == before

    notify(excel.book, 5, "たくさん")
    excel.click("PavexlRevise")
    assert "たくさん" in text(excel.book, "start")
    assert (format_of(excel.book), excel.alerts) == (1, [])


def test_no_array_formula_is_longer_than_excel_lets_a_program_enter(example):
    labels = [label for content in sheet_contents(files.load(example)) for label in content.labels]
    texts = [label.value.text for label in labels if isinstance(label.value, Formula)]
    assert 0 < max(len(each) for each in texts if each.startswith("{")) <= 255


@pytest.mark.slow
@pytest.mark.xdist_group("libreoffice")
def test_in_libreoffice_the_old_buttons_go_on_and_the_new_start_works(office, old, revised):
    book = office.open(old)
    office.call("refused")
    notify(book, 5, OVERLAY_YEN)
    office.call("click", sheet(book, "start").name, "計画を修正")
    assert office.call("refused") == []
    assert in_open(book, LAID_OUT_OTHERWISE) == revised
    assert len(sheet(book, "start").charts) == 1
    years_with_works = {year for n in range(5) for year in repair_years(book, f"P-{n + 1}")}
    picture, libreoffices_blue = office.picture(sheet(book, "request")), "#004586"
    first_chart = picture.crop((0, 0, picture.width // 2, picture.height))
    assert bars_above_the_table(first_chart, libreoffices_blue) == len(years_with_works)

    sheet(book, "start").range((AMOUNT_ROW + 1, AMOUNT_COLUMN + 1)).value = 0
    office.call("click", sheet(book, "start").name, "計画を修正")
    assert cell(book, "log", 6, "allocated_yen").value == 0
    assert 6 not in repair_years(book, "P-2")
    assert not status(book, "changed", "ja")
    cell(book, "projects", "P-1", "length_m").value = 900
    assert status(book, "changed", "ja")
    office.call("close")
