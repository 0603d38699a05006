"""Conditions typed in the office's own index."""

import re
from dataclasses import replace

import pytest

from pavexl.cells.values import BadValue
from pavexl.model.settings import Settings
from pavexl.operations.importing import import_file
from pavexl.planning.presets import new_study
from pavexl.workbook.book import Book
from pavexl.workbook.conditions import condition_text, graded, parse_condition
from pavexl.workbook.terms import Terms
from tests.studies import office, with_settings, write_table
from tests.workbook.books import cell_under, editing, grid_named, opened, saved

SETTINGS = Settings(rating_best=10, rating_worst=0)


@pytest.mark.parametrize(
    ("typed", "psi"),
    [
        ("MCI 3", 1.5),
        ("ＭＣＩ３．５", 1.75),
        ("mci=4以上", 2.0),
        ("PSI 2.5", 2.5),
        ("IRI 0", 5.0),
        ("IRI 8mm/m以下", pytest.approx(0.62465, abs=1e-5)),
        ("健全性Ⅱ", 1.5),
        ("Soundness I", 2.5),
        ("独自評価 5", 2.5),
        ("なし", None),
        (None, None),
    ],
)
def test_a_service_level_is_read_in_the_index_that_it_names(typed, psi):
    assert parse_condition(typed, SETTINGS, "floor") == psi


@pytest.mark.parametrize(
    "typed", [3.0, "3", "MCI", "MCI -", "MCI 11", "PSI 6", "MCI 3以下", "健全性 III", "Rating 11"]
)
def test_an_unclear_or_impossible_level_is_refused(typed):
    with pytest.raises(BadValue):
        parse_condition(typed, SETTINGS, "floor")


def test_a_grade_is_no_point_on_a_curve_and_a_rating_needs_its_scale():
    with pytest.raises(BadValue, match="grade_unusable"):
        parse_condition("健全性 II", SETTINGS, "point")
    with pytest.raises(BadValue, match="no_rating_scale"):
        parse_condition("Rating 5", Settings(), "floor")


@pytest.mark.parametrize(
    ("index", "text", "shown"),
    [("mci", "MCI 4", 4), ("rating", "Rating 3.75", 3.75), ("soundness", "PSI 2", "II")],
)
def test_conditions_are_shown_in_the_offices_index(index, text, shown):
    terms = Terms("en", SETTINGS, index=index)
    assert (condition_text(2.0, terms), graded([2.0], terms)) == (text, [shown])


def test_a_level_stays_as_typed_for_as_long_as_that_means_the_same(tmp_path):
    path = saved(Book(office()), tmp_path)
    with editing(path) as workbook:
        cell_under(workbook["Road classes"], "Service level", 1).value = "MCI 3"
    book = opened(path)
    converted = replace(book, study=with_settings(book.study, psi_per_mci=0.4))
    written = [grid_named(saved(each, tmp_path, "b"), "Road classes") for each in (book, converted)]
    assert [grid.cell(5, 2) for grid in written] == ["MCI 3", "PSI 1.5"]


@pytest.mark.parametrize("index", ["mci", "pci", "paser", "iri", "rating"])
def test_every_limit_is_shown_in_the_offices_index_and_reads_back_exactly(index):
    settings = replace(office().settings, rating_best=1, rating_worst=5)
    for hundredths in range(50, 451):
        text = condition_text(hundredths / 100, Terms("en", settings, index=index))
        assert text.casefold().startswith(index)
        assert parse_condition(text, settings, "point") == hundredths / 100


def test_a_blank_workbook_takes_on_the_index_of_the_ledger_imported_into_it(tmp_path):
    blank = opened(saved(Book(new_study("office", "en")), tmp_path))
    path = saved(import_file(blank, write_table(office(mci=5), tmp_path / "a.csv")), tmp_path, "b")
    for sheet in ("Treatments", "Road classes", "Curves", "Settings"):
        texts = [str(cell) for row in grid_named(path, sheet).rows for cell in row]
        assert {found[1] for text in texts if (found := re.fullmatch(r"(\w{3}) [\d.]+", text))} == {
            "MCI"
        }
    study = opened(path).study
    assert (study.settings, study.treatments) == (blank.study.settings, blank.study.treatments)
    assert study.road_classes == blank.study.road_classes
