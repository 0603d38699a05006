"""An office's own programme comes in as the plan to start from, or as fixed works."""

from dataclasses import replace

import pytest

from pavexl.cells.grid import Grid
from pavexl.files.text import read_text
from pavexl.operations.importing import import_into
from pavexl.planning.plan import make_plan
from pavexl.planning.study import Work
from pavexl.problems import InputError
from pavexl.words import LANGUAGES
from tests.ledger.ledgers import account, imported, named, options, values

LEDGER = "id,name,length_m,width_m,mci\nA,甲線,100,6,5\nB,乙線,200,6,6\nC,丙線,300,6,7\n"
WORKS = {("A", 2027, "mill_overlay"), ("B", 2028, "overlay"), ("A", 2036, "reconstruction")}
LONG = "id,year,treatment\nA,2027,mill_overlay\nB,2028,Overlay\nA,2036,reconstruction\n"


def with_programme(table, book=None, kind="programme", **asked):
    grid = read_text(table.encode(), "plan.csv") if isinstance(table, str) else table
    book = import_into(book or imported(LEDGER), [grid], options(**asked), kind)
    assert all(line for language in LANGUAGES for line in book.account.lines(language))
    return book


def refusal(table, **asked):
    with pytest.raises(InputError) as caught:
        with_programme(table, **asked)
    assert all(each.text(language) for each in caught.value.problems for language in LANGUAGES)
    return [each for each in named(caught.value.problems) if each[0] != "bad_rows"]


@pytest.mark.parametrize("kind", ["programme", "any"])
@pytest.mark.parametrize(
    "table",
    [
        LONG,
        "舗装修繕計画\n\nNo.,区間番号,延長(m),実施年度,工法\n1,A,100,R9,切削OL\n"
        "2,〃,100,令和18年度,打換え工\n3,B,200,2028,オーバーレイ(4cm)\n合計,,400,,\n",
        "ID,2027,2028,2036\nA,Mill & overlay,,打換え\nB,-,overlay,\nC,,,\n",
        "区間番号,路線名,R9年度,R10年度,R18年度\nA,甲線,切削オーバーレイ,,打換え\nB,乙線,,オーバーレイ,\n",
        "id,Treatment_2027,Treatment_2028,Treatment_2036\nA,mill_overlay,,reconstruction\nB,,overlay,\n",
        '区間番号,工法,実施年度,,\n,,R9,R10,R18\nA,切削OL,○,,\nB,OL,,"2,400",0\nA,打換え,,,●\n',
    ],
)
def test_a_programme_in_either_form_becomes_the_plan_to_start_from(table, kind):
    book = with_programme(table, kind=kind)
    assert set(book.study.held.works) == WORKS
    assert (book.study.held.made_from, book.study.held.proof, book.study.works) == (None, None, ())
    assert values(book) == values(imported(LEDGER))


def test_fixed_works_are_planned_as_given_and_a_second_import_adds_none():
    book = with_programme(LONG, with_programme(LONG, fixed=True), fixed=True)
    assert {(w.section_id, w.year, w.treatment) for w in book.study.works} == WORKS
    assert [each.status for each in book.study.works] == ["fixed"] * 3
    study = replace(book.study, settings=replace(book.study.settings, years=12))
    assert set(make_plan(study).study.held.works) >= WORKS


def test_the_button_fixes_works_if_the_mapping_sheet_says_so():
    book = imported(LEDGER)
    book = replace(book, mapping=replace(book.mapping, fixed=True))
    assert len(with_programme(LONG, book, "any").study.works) == 3
    assert imported(LEDGER, book).study.works == ()


def test_works_of_past_years_and_recorded_ones_are_left_out_and_listed():
    book = imported(LEDGER)
    done = Work("C", 2026, "done", "overlay")
    book = book.with_study(replace(book.study, works=(done,)))
    book = with_programme(
        LONG + "C,2020,overlay\nC,2026,overlay\nC,未定,overlay\n", book, fixed=True
    )
    assert len(book.study.works) == 4
    assert "outside the plan (1): B5" in account(book)
    assert "already (1): B6" in account(book)
    assert "no year: row 7" in account(book)


@pytest.mark.parametrize(
    ("row", "problem"),
    [
        ("Z,2027,overlay", ("not_in_projects", "A5")),
        (",2027,overlay", ("blank_id", "A5")),
        ("C,soon,overlay", ("not_a_year", "B5")),
        ("C,2027,Fog seal", ("not_a_treatment", "C5")),
        ("A,2027,overlay", ("two_works_in_a_year", "B5")),
    ],
)
def test_a_bad_row_is_named_and_can_be_set_aside(row, problem):
    assert refusal(LONG + row) == [problem]
    assert set(with_programme(LONG + row, set_aside=True).study.held.works) == WORKS


def test_other_headers_and_treatments_can_be_named_and_are_kept_for_next_time():
    table = "箇所,いつ,何を\nA,9,薄層\n"
    maps = ["id=箇所", "year=いつ:R", "treatment=何を"]
    assert refusal(table) == [("no_programme", "")]
    book = with_programme(table, maps=maps, translations=["treatment:薄層=surface"])
    again = with_programme("id,いつ,何を\nB,10,薄層\n", imported(LEDGER, book), "any")
    assert book.study.held.works + again.study.held.works == (
        ("A", 2027, "surface"),
        ("B", 2028, "surface"),
    )


def test_a_programme_wholly_in_the_past_is_refused():
    assert refusal("id,year,treatment\nA,2010,overlay\n") == [("no_works", "")]


@pytest.mark.parametrize(
    "rows",
    [
        [["id", "MCI", "予定年度", "予定工法"], ["A", 4, 2027, "overlay"]],
        [["id", "補修年度", "工法"], ["A", 2020, "overlay"]],
        [["id", "年度", "備考"], ["A", 2027, "overlay"]],
    ],
)
def test_a_ledger_that_mentions_works_is_still_a_ledger(rows):
    assert with_programme(Grid("Ledger", rows), kind="any").study.held is None
