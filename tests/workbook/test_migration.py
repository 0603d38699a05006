"""A workbook of format 1, brought up to today's format in place or in a new file."""

import shutil

import pytest

from pavexl.model.road_classes import USUAL_LOSS_YEN_M2
from pavexl.model.settings import SPECS, Settings
from pavexl.operations import actions
from pavexl.words import LANGUAGES
from pavexl.workbook.book import FORMAT_VERSION
from pavexl.workbook.edits import changed_cells
from pavexl.workbook.forms import Reading
from pavexl.workbook.names import sheet_name
from pavexl.workbook.reading import grids_of, read_book
from pavexl.workbook.sheets import input_sheets, settings
from pavexl.workbook.terms import Terms
from tests.workbook.books import (
    FIXTURES,
    apply_edits,
    editing,
    grid_named,
    opened,
    places,
    saved,
    setting_cell,
)


@pytest.fixture
def old(tmp_path):
    return shutil.copy(FIXTURES / "format-1-en.xlsx", tmp_path / "old.xlsx")


def test_new_settings_take_their_defaults_under_one_notice(old):
    book = opened(old)
    read = book.study.settings
    assert (book.format_version, read.site_cost, read.shortfall_charge) == (1, 0, None)
    assert places(book.warnings) == [("upgraded", "Settings"), ("charge_replaced", "Settings!B21")]
    assert [each.loss_yen_m2 for each in book.study.road_classes] == [
        USUAL_LOSS_YEN_M2[key] for key in "ABCD"
    ]


def test_a_charge_that_the_office_set_keeps_its_meaning(old):
    with editing(old) as workbook:
        setting_cell(workbook, "shortfall_charge").value = 30_000
    book = opened(old)
    assert book.study.settings.shortfall_charge == 30_000
    assert places(book.warnings) == [("upgraded", "Settings")]


def test_format_1_is_known_by_its_settings_if_the_sheet_that_says_so_is_gone(old):
    with editing(old) as workbook:
        del workbook["pavexl.format"]
    assert opened(old).format_version == 1


def test_the_old_default_typed_into_an_upgraded_workbook_is_the_offices_own(old, tmp_path):
    path = saved(opened(old), tmp_path)
    with editing(path) as workbook:
        setting_cell(workbook, "shortfall_charge").value = 100_000
    book = opened(path)
    assert (book.study.settings.shortfall_charge, book.warnings) == (100_000, ())


@pytest.mark.parametrize("language", LANGUAGES)
def test_the_edits_of_a_click_make_the_inputs_read_alike_in_todays_format(language):
    grids = grids_of(FIXTURES / f"format-1-{language}.xlsx")
    before = read_book(grids)
    after = actions.plan(before)
    apply_edits(changed_cells(before, after), before)
    next(grid for grid in grids if grid.name == "pavexl.format").rows[0][1] = FORMAT_VERSION
    read = read_book(grids)
    assert (read.problems, read.warnings) == ((), ())
    for part in ("settings", "treatments", "road_classes", "log", "works"):
        assert getattr(read.study, part) == getattr(after.study, part)
    # A line that is not known as ours would be kept as the user's, in the words of format 1.
    labels = [label for each in input_sheets(read) for label in each.labels]
    assert [label.value for label in labels if label.style == "body"] == []


def keys_of_settings(path):
    return [row[5] for row in grid_named(path, "Settings").rows[5:]]


@pytest.mark.slow
def test_a_new_file_has_todays_order_of_settings_unless_a_formula_may_refer_to_them(old, tmp_path):
    with editing(old) as workbook:
        del workbook["Memo"]
    assert keys_of_settings(saved(opened(old), tmp_path))[:3] == ["[first]", "title", "first_year"]
    with editing(old) as workbook:
        workbook.create_sheet("Mine")["A1"] = "=Settings!B9"
    keys = keys_of_settings(saved(opened(old), tmp_path))
    assert (keys[:43], set(keys)) == (keys_of_settings(old), set(SPECS))


@pytest.mark.parametrize("key", ["funding", "forecast"])
def test_an_own_sheet_with_a_name_that_pavexl_has_since_taken_is_kept(key, old, tmp_path):
    name = sheet_name(key, "en")
    with editing(old) as workbook:
        workbook.create_sheet(name)["A1"] = "ours"
    book = opened(old)
    assert book.problems == ()
    assert grid_named(saved(book, tmp_path), f"{name} (2)").rows == [["ours"]]


def test_the_settings_of_format_1_are_whole_as_the_range_of_a_worksheet_function(old):
    reading = Reading({"settings": grid_named(old, "Settings")}, Terms("en", Settings()))
    assert settings.read(reading)[0] == opened(old).study.settings
    assert (reading.problems, reading.warnings) == ([], [])
