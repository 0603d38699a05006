"""The cells to write into a workbook that is open."""

from dataclasses import replace

import pytest

from pavexl.cells.grid import Grid
from pavexl.ledger.mapping import ColumnMapping
from pavexl.operations import actions
from pavexl.operations.importing import import_into
from pavexl.planning.examples import town_example
from pavexl.planning.presets import new_study
from pavexl.workbook.book import Book
from pavexl.workbook.edits import changed_cells
from pavexl.workbook.reading import grids_of, read_book
from tests.studies import FIRST, TODAY, paper, revised, with_settings
from tests.workbook.books import (
    apply_edits,
    cell_under,
    comparable,
    editing,
    paper_book,
    saved,
    setting_cell,
    town_book,
)

RECORDS = ("lines", "revisions", "held", "journal")


def applied(path, action):
    """The edits of an action, the book that it gave, and the book that the edited sheets give."""
    grids = grids_of(path)
    before = read_book(grids)
    after = action(before)
    edits = changed_cells(before, after)
    apply_edits(edits, before)
    read = read_book(grids)
    assert read.problems == ()
    # The records are written whole, not by edits.
    records = {key: value for key, value in vars(after.study).items() if key in RECORDS}
    study = replace(read.study, **records)
    assert comparable(study) == comparable(after.study)
    return edits


def notified(amounts_yen):
    return lambda book: book.with_results(revised(book.study, amounts_yen))


@pytest.mark.slow
def test_planning_again_writes_nothing(tmp_path):
    assert applied(saved(town_book(), tmp_path), actions.plan) == {}


@pytest.mark.slow
@pytest.mark.parametrize(
    "action",
    [notified({FIRST + 2: 9_000_000}), notified({FIRST + 1: 40_000_000}), actions.undo],
    ids=["a new year", "a supplementary budget", "undo"],
)
def test_a_revision_touches_only_the_log_and_the_works(action, tmp_path):
    assert applied(saved(town_book(), tmp_path), action).keys() == {"log", "works"}


def test_an_amount_is_left_as_it_was_typed(tmp_path):
    path = saved(paper_book(), tmp_path)
    with editing(path) as workbook:
        typed = cell_under(workbook["Budget log"], "Notified (yen)", 7)
        typed.value = "2,800万円"
        allocated = cell_under(workbook["Budget log"], "Allocated (yen)", 7)
    edits = applied(path, actions.revise)["log"]
    assert (typed.row - 1, typed.column - 1) not in edits
    assert edits[typed.row - 1, allocated.column - 1] == 28_000_000


def test_fitting_writes_the_curves(tmp_path):
    town = Book(with_settings(town_example("en", 60, TODAY), years=3))
    assert {"curves", "road_classes"} <= applied(saved(town, tmp_path), actions.fit).keys()


def test_a_shorter_plan_clears_the_years_that_it_no_longer_has(tmp_path):
    def shortened(book):
        return book.with_study(with_settings(book.study, years=24))

    edits = applied(saved(Book(paper_book().study), tmp_path), shortened)
    assert edits["log"] == {(29, 0): None}


def test_the_example_can_be_moved_to_real_years(tmp_path):
    path = saved(actions.plan(Book(paper())), tmp_path)
    with editing(path) as workbook:
        setting_cell(workbook, "first_year").value = 2030
    edits = applied(path, actions.plan)["log"]
    assert [edits[row, 0] for row in range(5, 30)] == list(range(2030, 2055))


def test_an_import_never_puts_metres_under_a_header_in_km(tmp_path):
    path = saved(paper_book(), tmp_path)
    with editing(path) as workbook:
        for row in range(1, 6):
            cell_under(workbook["Projects"], "Length (m)", row).value = 1
        header = cell_under(workbook["Projects"], "Length (m)", 0)
        header.value = "Length (km)"
    ledger = Grid("ledger", [["id", "length_m", "Ward"], ["P-2", 1200, "North"]])
    edits = applied(path, lambda book: import_into(book, [ledger], ColumnMapping()))
    assert edits["projects"][4, header.column - 1] == "Length (m)"


def test_levels_turn_into_the_offices_index_once_it_is_known(tmp_path):
    path = saved(Book(new_study("office", "en", today=TODAY)), tmp_path)
    ledger = Grid("ledger", [["id", "length_m", "mci"], ["a", 100, 5], ["b", 100, 6]])
    edits = applied(path, lambda book: import_into(book, [ledger], ColumnMapping()))
    assert edits["road_classes"][5, 2] == "MCI 5"
    assert "MCI 3" in edits["settings"].values()
