"""What is written is what is read."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pavexl.ledger.mapping import ColumnMapping, Rule
from pavexl.model.sections import NUMBER_COLUMNS, YEAR_COLUMNS
from pavexl.planning.history.revision import revise_plan, undo_revision
from pavexl.planning.presets import new_study
from pavexl.planning.study import LogEntry, Work
from pavexl.words import LANGUAGES
from pavexl.workbook.book import Book
from tests.studies import FIRST, TODAY, R, office, paper, revised, with_settings, with_works
from tests.workbook.books import book_of, comparable, opened, paper_book, saved, town_book

AWKWARD = ["=1+1", "+81", "-x", "@home", "0012", "1-2", "1①", "<r>a</r>", "http://a.b", "_x000D_"]


def through_a_file(study, folder):
    book = opened(saved(Book(study), folder))
    assert book.problems == ()
    return book.study


@pytest.mark.slow
@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize("make_book", [paper_book, town_book])
def test_a_study_and_its_history_come_back_exactly(make_book, language, tmp_path):
    book = make_book(language)
    assert book.study.lines
    assert book.study.revisions
    read = opened(saved(book, tmp_path))
    assert (read.problems, read.warnings, read.own_sheets, read.mapping) == ((), (), (), None)
    assert comparable(read.study) == comparable(book.study)


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize("preset", ["paper", "office"])
def test_a_workbook_with_no_sections_comes_back(preset, language, tmp_path):
    study = new_study(preset, language, today=TODAY)
    assert comparable(through_a_file(study, tmp_path)) == comparable(study)


def test_a_workbook_that_was_read_is_written_again_unchanged(tmp_path):
    again = opened(saved(opened(saved(town_book(), tmp_path)), tmp_path, "again"))
    assert comparable(again.study) == comparable(town_book().study)


@pytest.mark.slow
def test_a_workbook_can_be_written_in_the_other_language(tmp_path):
    read = opened(saved(town_book("ja"), tmp_path))
    english = read.with_study(replace(read.study, language="en"))
    again = opened(saved(english, tmp_path, "again"))
    assert (again.problems, again.own_sheets) == ((), ())
    assert comparable(again.study) == comparable(english.study)
    assert again.found["log"].grid.cell(0, 0) == "Budget log"


@pytest.mark.slow
def test_year_after_year_through_files_gives_what_one_revision_in_memory_gives(tmp_path):
    path = saved(Book(paper()), tmp_path)
    for year in range(4, 9):
        book = opened(path)
        path = saved(book.with_results(revised(book.study, {year: R})), tmp_path, f"year {year}")
    at_once = revised(paper(), dict.fromkeys(range(4, 9), R))
    # Five clicks are undone one by one, and one click at once.
    studies = [replace(each, journal=()) for each in (opened(path).study, at_once.study)]
    assert comparable(studies[0]) == comparable(studies[1])


def test_revising_a_saved_workbook_again_changes_nothing(tmp_path):
    outcome = revise_plan(opened(saved(town_book(), tmp_path)).study, TODAY)
    assert comparable(outcome.study) == comparable(town_book().study)
    assert outcome.life_cycle_cost == town_book().outcome.life_cycle_cost


def test_an_amount_put_back_by_undo_keeps_its_request(tmp_path):
    study = undo_revision(revised(revised(paper(), {4: R}).study, {4: 2 * R}).study)
    book = replace(book_of(revised(paper(), {})), study=study)
    assert (
        revise_plan(opened(saved(book, tmp_path)).study, TODAY).study.log[-1]
        == (revise_plan(study, TODAY).study.log[-1])
    )


def test_no_money_is_not_the_same_as_not_yet(tmp_path):
    log = (LogEntry(2, notified_yen=0), LogEntry(3, cap_yen=0), LogEntry(99, cap_yen=5))
    assert through_a_file(replace(paper(), log=log), tmp_path).log == log


def test_text_stays_text(tmp_path):
    study = office(len(AWKWARD), name=AWKWARD, job=AWKWARD)
    own_columns = {"=district": AWKWARD}
    study = replace(study, sections=replace(study.sections, ids=AWKWARD, own_columns=own_columns))
    study = with_works(study, *(Work(text, FIRST, "fixed", note=text) for text in AWKWARD))
    study = with_settings(study, title="=A1")
    assert comparable(through_a_file(study, tmp_path)) == comparable(study)


def test_every_column_of_projects_and_a_price_of_its_own_come_back(tmp_path):
    columns = {
        key: 2020 if key in YEAR_COLUMNS else min(3, high)
        for key, (_, high) in NUMBER_COLUMNS.items()
    }
    study = office(2, **columns, soundness="III-2", traffic_class="N3", **{"price:overlay": 3500})
    assert comparable(through_a_file(study, tmp_path)) == comparable(study)


@settings(max_examples=5)
@given(st.lists(st.floats(1, 5000), min_size=20, max_size=20), st.floats(0, 4))
def test_every_digit_of_a_number_comes_back(tmp_path, lengths_m, psi):
    study = office(20, length_m=lengths_m, mci=5)
    first, *others = study.road_classes
    study = replace(study, road_classes=(replace(first, service_level_psi=psi), *others))
    read = through_a_file(study, tmp_path)
    assert np.array_equal(read.sections.number("length_m"), lengths_m)
    assert read.road_classes == study.road_classes


def test_the_import_mapping_is_kept_for_next_year(tmp_path):
    rules = (Rule("length_m", "区間長", "km"), Rule("lanes", constant="2"))
    mapping = ColumnMapping(rules, sheet="台帳", encoding="cp932", set_aside=True)
    assert opened(saved(Book(office(), mapping=mapping), tmp_path)).mapping == mapping
