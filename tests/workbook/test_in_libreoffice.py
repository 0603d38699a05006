"""The workbook as a real spreadsheet program calculates, saves and prints it."""

import re
import shutil
from dataclasses import replace

import pytest

from pavexl.operations import actions, files
from pavexl.problems import Place, Problem
from pavexl.words import LANGUAGES, say
from pavexl.workbook.book import Book
from pavexl.workbook.sheets import sheet_contents
from pavexl.workbook.sheets.headlines import HEADLINES
from tests.excel.hosts.office import Office
from tests.rendering import convert, page_texts, require, to_pdf
from tests.studies import paper
from tests.workbook.books import (
    cell_under,
    editing,
    fitted_book,
    grid_named,
    opened,
    paper_book,
    saved,
    setting_cell,
    town_book,
)


def type_no_money(workbook):
    cell_under(workbook["Budget log"], "Notified (yen)", 9).value = 0


def add_one_yen_and_change_the_rate(workbook):
    setting_cell(workbook, "discount_rate").value = 0.0501
    cell_under(workbook["Budget log"], "Notified (yen)", 6).value += 1


def change_a_letter_and_add_a_work(workbook):
    cell_under(workbook["Projects"], "ID", 5).value = "p-5"
    workbook["Works"].append(["P-1", None, 9, "fixed"])


EDITS = {
    type_no_money: "[Budget log]",
    add_one_yen_and_change_the_rate: "[Settings] [Budget log]",
    change_a_letter_and_add_a_work: "[Projects] [Works]",
}


@pytest.mark.slow
def test_start_names_the_sheets_that_have_changed_since_the_run(tmp_path):
    untouched = saved(paper_book(), tmp_path)
    paths = [shutil.copy(untouched, tmp_path / f"{edit.__name__}.xlsx") for edit in EDITS]
    for path, edit in zip(paths, EDITS, strict=True):
        with editing(path) as workbook:
            edit(workbook)
    wrong = replace(paper_book(), problems=(Problem("tables.blank", Place("Works", "A6")),))
    warned = replace(paper_book(), warnings=(Problem("workbook.not_a_setting"),))
    books = {"new": Book(paper()), "wrong": wrong, "warned": warned}
    others = [untouched, *(saved(book, tmp_path, name) for name, book in books.items())]
    typed, checked = (shutil.copy(untouched, tmp_path / f"{n}.xlsx") for n in ("typed", "checked"))
    with editing(typed) as workbook:
        cell_under(workbook["Start"], "Notified (yen)", 1).value = 0
    with editing(checked) as workbook:
        # As after Check inputs, which replaces the list but makes no plan.
        cell_under(workbook["Start"], "Figure", len(HEADLINES)).value = 1
    calculated = convert([*paths, typed, checked, *others], "xlsx", tmp_path / "calculated")

    def status(name):
        return say("en", f"sheets.start.status.{name}", count=1)

    expected = [f"{status('changed')} {sheets}" for sheets in EDITS.values()]
    expected += map(status, ("typed", "notices", "current", "none", "errors", "warnings"))
    assert [grid_named(path, "Start").cell(2, 0) for path in calculated] == expected
    assert [grid_named(path, "Start").cell(2, 0) for path in others] == expected[-4:]
    cautions = [grid_named(calculated[n], "Repair matrix").cell(3, 0) for n in (0, -4)]
    assert cautions == [say("en", "sheets.caution.changed"), None]


@pytest.mark.slow
def test_the_first_edit_after_opening_turns_the_banner(tmp_path):
    """With LibreOffice's usual settings, which trust the results that the file has stored."""
    require("soffice", "Xvfb")
    files.save(actions.plan(Book(paper())), path := tmp_path / "book.xlsm")
    office = Office(tmp_path)
    try:
        book = office.open(path)
        book.sheets["Projects"].range("B7").raw_value = "renamed"
        assert book.sheets["Start"].range("A3").raw_value.endswith("Changed: [Projects]")
    finally:
        office.stop()


@pytest.mark.slow
def test_an_edit_is_noticed_in_a_sheet_too_wide_to_be_compared_by_column(tmp_path):
    own_columns = {f"mine {number}": ["x"] * 5 for number in range(70)}
    study = replace(paper(), sections=replace(paper().sections, own_columns=own_columns))
    untouched = saved(actions.plan(Book(study)), tmp_path)
    with editing(edited := shutil.copy(untouched, tmp_path / "edited.xlsx")) as workbook:
        cell_under(workbook["Projects"], "mine 69", 2).value = "y"
    calculated = convert([untouched, edited], "xlsx", tmp_path / "calculated")
    assert ["[Projects]" in grid_named(path, "Start").cell(2, 0) for path in calculated] == [
        False,
        True,
    ]


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["xlsx", "ods"])
def test_a_workbook_saved_by_libreoffice_gives_the_same_plan_and_history(kind, tmp_path):
    book = town_book("ja")
    read = opened(convert([saved(book, tmp_path)], kind, tmp_path / "saved")[0])
    assert (read.problems, read.own_sheets) == ((), ())
    assert (read.study.settings, read.study.works) == (book.study.settings, book.study.works)
    assert len(read.study.lines) == len(book.study.lines)
    assert actions.revise(read).outcome.life_cycle_cost == book.outcome.life_cycle_cost


@pytest.mark.slow
@pytest.mark.parametrize("language", LANGUAGES)
def test_every_sheet_prints_with_its_charts_and_no_overflow_or_error(language, tmp_path):
    book = replace(actions.compare(town_book(language)), fits=fitted_book(language).fits)
    text = "".join(page_texts(to_pdf(saved(book, tmp_path), tmp_path)))
    assert not re.search(r"##|#[A-Z/]+[!?]|#N/A|Err:|入力が変わ|inputs have changed", text)

    sheets = [each for each in sheet_contents(book) if not (each.hidden or each.quiet)]
    charts = [c for each in sheets for band in each.bands if not band.empty for c in band.charts]
    titles = [each.labels[0].value for each in sheets]
    titles += [chart.title for chart in charts if isinstance(chart.title, str)]
    printed = "".join(text.split())
    assert [title for title in titles if "".join(title.split()) not in printed] == []
    assert len(charts) > 11
