"""A calm workbook: few tabs, few settings, and a Start that says what to do next."""

import re
from dataclasses import replace

import openpyxl
import pytest

from pavexl.operations import actions
from pavexl.planning.history.revision import with_notified
from pavexl.planning.plan import make_plan
from pavexl.planning.presets import new_study
from pavexl.problems import Problem
from pavexl.words import LANGUAGES, say
from pavexl.workbook.book import Book
from pavexl.workbook.edits import changed_cells
from pavexl.workbook.reading import grids_of, read_book
from tests.studies import FIRST, R, office, paper, revised, with_settings
from tests.workbook.books import (
    apply_edits,
    book_of,
    cell_under,
    editing,
    headlines,
    opened,
    paper_book,
    places,
    saved,
    setting_cell,
    sheet,
    town_book,
)


def tabs(path):
    return [each.title for each in openpyxl.load_workbook(path) if each.sheet_state == "visible"]


def label(book, style):
    return next(each.value for each in sheet(book, "start").labels if each.style == style)


def test_a_blank_workbook_shows_only_what_is_to_be_filled_in(tmp_path):
    inputs = ["Start", "Settings", "Projects", "Treatments", "Road classes", "Budget log"]
    assert tabs(saved(Book(new_study("office", "en")), tmp_path)) == inputs
    results = ["This year", "Request vector", "Repair matrix", "Sections"]
    assert tabs(saved(book_of(make_plan(paper())), tmp_path)) == inputs + results


@pytest.mark.slow
def test_a_cut_brings_out_the_works_and_its_effects_but_no_record(tmp_path):
    shown = tabs(saved(paper_book(), tmp_path))
    assert {"Works", "Revisions"} <= set(shown)
    assert [name for name in shown if "record" in name or name.startswith("pavexl")] == []


def test_an_input_sheet_that_the_user_unhid_stays_in_view(tmp_path):
    path = saved(Book(office()), tmp_path)
    with editing(path) as workbook:
        workbook["Curves"].sheet_state = "visible"
    assert "Curves" in tabs(saved(opened(path), tmp_path, "again"))


@pytest.mark.slow
def test_only_a_few_settings_show_and_any_that_the_office_has_changed(tmp_path):
    def shown(study):
        workbook = openpyxl.load_workbook(saved(Book(study), tmp_path))
        heights = workbook["Settings"].row_dimensions
        keys = [row[5] for row in workbook["Settings"].iter_rows(min_row=6)]
        return [key.value for key in keys if key.value[0] != "[" and not heights[key.row].hidden]

    study = new_study("office", "en")
    assert shown(study)[:3] == ["title", "first_year", "annual_cap"]
    assert len(shown(study)) <= 10
    assert shown(with_settings(study, psi_new=4.2)) == [*shown(study), "psi_new"]


@pytest.mark.parametrize(
    ("make_book", "words"),
    [
        (lambda: Book(new_study("office", "en")), "Begin by listing your roads"),
        (lambda: Book(office()), f"Next comes the plan from {FIRST} on"),
        (lambda: book_of(make_plan(office())), f"request the budget for {FIRST}"),
        (lambda: book_of(make_plan(with_notified(paper(), {4: R}))), "for 4 is not in the plan"),
        (paper_book, "The works of 6 are under way (28,000,000 yen notified, 0 free"),
        (lambda: book_of(revised(paper(), {1: 0})), "request the budget for 2"),
        (lambda: book_of(revised(paper(), {25: 0})), "Every year is settled"),
    ],
)
def test_start_says_where_the_office_is_in_its_year(make_book, words):
    assert words in label(make_book(), "stage")


def test_start_gives_the_next_request_the_last_cut_and_the_proof():
    book = book_of(revised(paper(), {4: R}))
    figures = headlines(book)
    assert figures["5: Request (yen)"] == R
    assert figures["Total cost over the plan (yen)"] == pytest.approx(420_481_260, abs=1)
    cut_yen = figures["4: What the cut added to the total (yen)"]
    assert cut_yen == pytest.approx(420_481_260 - 419_761_139, abs=1)
    costs = [each.life_cycle_cost for each in (make_plan(paper()), book.outcome)]
    before_yen, after_yen = (each.repair_yen + each.maintenance_yen for each in costs)
    assert figures["Change in money spent"] == pytest.approx(after_yen - before_yen, abs=1)
    assert book.outcome.proof.text("en") in [each.value for each in sheet(book, "start").labels]


def test_the_parts_of_the_total_add_up_to_it():
    figures = headlines(town_book())
    at = list(figures).index("Total cost over the plan (yen)")
    total_yen, *parts_yen = list(figures.values())[at : at + 6]
    assert all(parts_yen)
    assert sum(parts_yen) == pytest.approx(total_yen)


def test_the_grades_are_shares_of_length():
    study = office(3, length_m=[500, 300, 200], soundness=["I", "II", "III"])
    shares = [v for name, v in headlines(book_of(make_plan(study))).items() if "grade" in name]
    assert shares == pytest.approx([0.5, 0.3, 0.2])


def test_the_banner_is_green_only_while_there_is_no_warning():
    book = book_of(make_plan(paper()))
    assert label(book, "status").cached.startswith("●")
    warned = replace(book, warnings=(Problem("workbook.not_a_setting"),))
    assert label(warned, "status").cached.startswith("▲")
    assert label(warned, "caution") == warned.warnings[0].text("en")


def test_no_headline_is_jargon():
    shown = [
        each.value for key in ("start", "request") for each in sheet(town_book("ja"), key).labels
    ]
    shown += [*headlines(town_book("ja")), *sheet(town_book("ja"), "request").tables[0].headers]
    assert not re.search("ベクトル|下限値|予算1円", str(shown))


@pytest.fixture
def planned(tmp_path):
    """The paper's case, with years 1 to 4 settled."""
    return saved(book_of(revised(paper(), {4: R})), tmp_path)


def type_on_start(path, amount, year=None):
    with editing(path) as workbook:
        cell = cell_under(workbook["Start"], "Notified (yen)", 1)
        cell.value = amount
        if year:
            cell.offset(0, -1).value = year


@pytest.mark.slow
@pytest.mark.parametrize("action", [actions.revise, actions.plan, actions.check])
def test_the_amount_typed_on_start_moves_to_the_log_once(action, planned):
    type_on_start(planned, "2,900万円")
    grids = grids_of(planned)
    before = read_book(grids)
    apply_edits(changed_cells(before, action(before)), before)
    after = read_book(grids)
    assert (after.problems, "start" in after.found) == ((), False)
    amounts_yen = {e.year: e.notified_yen for e in after.study.log if e.notified_yen}
    assert amounts_yen == {4: R, 5: 29_000_000}
    assert after.study.log_entry(5).settled == (action is actions.revise)


@pytest.mark.slow
def test_the_amount_reaches_a_new_file_and_its_cell_is_ready_for_the_next_year(planned, tmp_path):
    type_on_start(planned, 0)
    path = saved(actions.revise(opened(planned)), tmp_path, "next")
    assert opened(path).study.log_entry(5).settled_on_yen == 0
    cell = cell_under(openpyxl.load_workbook(path)["Start"], "Notified (yen)", 1)
    assert (cell.offset(0, -1).value, cell.value) == (6, None)


@pytest.mark.slow
def test_an_amount_left_in_its_cell_is_not_applied_to_the_year_after(planned, tmp_path):
    type_on_start(planned, R)
    path = saved(actions.revise(opened(planned)), tmp_path, "next")
    type_on_start(path, R, year=5)
    assert actions.revise(opened(path)).outcome.open_year == 6


def test_a_supplementary_budget_is_typed_with_the_settled_year(planned):
    type_on_start(planned, 2 * R, year=4)
    assert actions.revise(opened(planned)).study.log_entry(4).allocated_yen == 2 * R


def test_the_amount_is_found_after_rows_are_inserted_above_it(planned):
    type_on_start(planned, R)
    with editing(planned) as workbook:
        workbook["Start"].insert_rows(2, 3)
    assert opened(planned).study.log_entry(5).notified_yen == R


@pytest.mark.parametrize(
    ("amount", "year", "problem"),
    [
        ("plenty", None, ("not_money", "Start!B10")),
        (-1, None, ("out_of_range", "Start!B10")),
        (R, 6, ("year_not_next", "Start!A10")),
        (R, 3, ("year_not_next", "Start!A10")),
    ],
)
def test_a_bad_amount_or_year_on_start_is_named(amount, year, problem, planned):
    type_on_start(planned, amount, year)
    assert places(opened(planned).problems) == [problem]


@pytest.mark.slow
def test_two_amounts_for_one_year_are_refused(planned):
    type_on_start(planned, R)
    with editing(planned) as workbook:
        cell_under(workbook["Budget log"], "Notified (yen)", 5).value = 2 * R
    (problem,) = opened(planned).problems
    assert "56,000,000 yen, is in Budget log!E10" in problem.text("en")


def test_the_choice_of_export_is_read_and_kept(planned, tmp_path):
    with editing(planned) as workbook:
        cell_under(workbook["Start"], "Export as", 0).offset(0, 1).value = "Map data (GeoJSON)"
    assert opened(saved(opened(planned), tmp_path, "again")).export_choice == "geojson"


@pytest.mark.slow
@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize("word", ["allotted", "budgeted"])
def test_the_offices_word_for_the_budget_is_on_every_sheet(word, language, tmp_path):
    book = town_book(language)
    book = replace(book, study=with_settings(book.study, budget_word=word))
    path = saved(book, tmp_path)
    texts = [c for each in openpyxl.load_workbook(path) for row in each.values for c in row]
    said = " ".join(text for text in texts if isinstance(text, str))
    assert not re.search("示達|[Nn]otified", said)
    assert say(language, f"settings.choice.{word}") in said
    assert opened(path).study.log == book.study.log


def test_a_click_rewords_the_log_once_another_word_is_chosen(planned):
    with editing(planned) as workbook:
        setting_cell(workbook, "budget_word").value = "配当額"
    before = opened(planned)
    assert before.study.log_entry(4).notified_yen == R
    edits = changed_cells(before, actions.plan(before))["log"]
    assert edits[4, 4] == "Allotted (yen)"
    assert "allotted" in edits[1, 0]
