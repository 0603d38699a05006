"""A year's books as a clerk keeps them: typed in the sheets, and run by a command or a click."""

import shutil
from dataclasses import replace

import pytest

from pavexl.operations import actions, files
from pavexl.operations.overrides import Overrides
from pavexl.planning.history import Balance, balance_of
from pavexl.problems import InputError
from pavexl.workbook.book import FORMAT_VERSION
from pavexl.workbook.edits import changed_cells
from pavexl.workbook.reading import grids_of, read_book
from pavexl.workbook.sheets.section_changes import parse_ids, parse_lengths
from tests.studies import FIRST, R, names, office, paper, revised, with_settings
from tests.workbook.books import (
    FIXTURES,
    apply_edits,
    book_of,
    cell_under,
    comparable,
    editing,
    opened,
    places,
    records,
    saved,
)


def clicked(path, action):
    """The book after an action, and as it reads once only the changed cells have been written."""
    grids = grids_of(path)
    before = read_book(grids)
    after = action(before)
    apply_edits(changed_cells(before, after), before)
    next(grid for grid in grids if grid.name == "pavexl.format").rows[0][1] = FORMAT_VERSION
    return after, read_book(grids)


@pytest.fixture
def street(tmp_path):
    """One requested site of three units, of which the money pays for two."""
    posts_m = {"start_m": [0, 100, 200], "end_m": [100, 200, 300]}
    study = office(3, name="High Street", length_m=100, width_m=6, mci=[2.4, 2.5, 2.9], **posts_m)
    study = with_settings(study, years=8, least_site_m=None)
    return saved(book_of(revised(study, {FIRST: 6_500_000})), tmp_path)


def test_this_year_and_works_go_by_site(street):
    book = actions.plan(opened(street))
    keys = ("site", "verdict", "start_m", "end_m", "length_m", "area_m2", "ids")
    funded, deferred = ([row[key] for key in keys] for row in records(book, "this_year")[:2])
    assert funded == [1, "Funded", 0, 200, 200, 1200, "S1, S2"]
    assert deferred == [1, "Deferred", 200, 300, 100, 600, "S3"]
    keys = ("site", "site_total_yen", "end_m", "area_m2")
    first, second = ([row[key] for key in keys] for row in records(book, "works"))
    assert (first, second) == ([1, book.outcome.request_yen[0], 200, 1200], [1, None, None, None])


def test_a_price_and_a_status_typed_for_a_site_reach_its_rows_and_the_log(street):
    with editing(street) as workbook:
        cell_under(workbook["Works"], "Contract for the whole site (yen)", 2).value = "5,001千円"
        cell_under(workbook["Works"], "Status of the whole site", 1).value = "carried"
    after, read = clicked(street, actions.plan)
    assert read.study.works == after.study.works
    assert [(w.status, w.price_yen) for w in read.study.works] == [("carried", 2_500_500)] * 2
    year = records(after, "log")[0]
    keys = ("notified_yen", "committed_yen", "carried_yen", "free_yen")
    assert [year[key] for key in keys] == [6_500_000, 0, 5_001_000, 1_499_000]


def test_a_note_in_a_column_of_the_users_own_stays_with_a_work_that_slips(street):
    with editing(street) as workbook:
        works = workbook["Works"]
        cell_under(works, "Status", 2).value = "slipped"
        works.cell(5, 22).value, works.cell(7, 22).value = "Contractor", "B Ltd"
        cell_under(workbook["Budget log"], "Notified (yen)", 2).value = 9_000_000
    _, read = clicked(street, actions.revise)
    work = next(each for each in read.study.works if each.section_id == "S2")
    assert (work.year, work.status, work.slipped_from) == (FIRST + 1, "allocated", FIRST)
    assert read.found["works"].grid.cell(work.origin.row, 21) == "B Ltd"


@pytest.mark.slow
def test_a_split_typed_in_its_sheet_is_applied_once_and_comes_back_from_a_file(street, tmp_path):
    with editing(street) as workbook:
        for header, value in (("Change", "分割"), ("IDs", "S1"), ("Lengths (m)", 30)):
            cell_under(workbook["Section changes"], header, 1).value = value
    after, read = clicked(street, actions.plan)
    assert list(read.study.sections.ids) == ["S1-1", "S1-2", "S2", "S3"]
    assert (read.study.works, read.study.section_changes) == (
        after.study.works,
        after.study.section_changes,
    )
    again = actions.plan(opened(saved(actions.plan(opened(street)), tmp_path, "again")))
    assert comparable(again.study) == comparable(after.study)


@pytest.mark.slow
def test_undo_is_exact_through_files(tmp_path):
    books = [actions.plan(opened(saved(book_of(revised(paper(), {})), tmp_path)))]
    for number, amount in enumerate((f"4={R}", f"4={2 * R}", "7=0")):
        path = saved(books[-1], tmp_path, f"revised-{number}")
        books.append(actions.revise(files.load(path, Overrides(notified=[amount]))))
    book = books.pop()
    while books:
        book = actions.undo(opened(saved(book, tmp_path, "undone")))
        assert comparable(book.study) == comparable(books.pop().study)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("typed", "yen"), [("28,000円", 28_000), ("28000yen", 28_000), ("28000千円", R)]
)
def test_an_amount_far_from_the_request_stops_until_it_is_typed_with_its_unit(tmp_path, typed, yen):
    path = saved(book_of(revised(paper(), {})), tmp_path)
    flagged = actions.revise(files.load(path, Overrides(notified=[f"4={typed}"])))
    with editing(path) as workbook:
        cell_under(workbook["Budget log"], "Notified (yen)", 4).value = 28_000
    with pytest.raises(InputError) as caught:
        actions.revise(opened(path))
    assert places(caught.value.problems) == [("unit_slip", "Budget log!E9")]
    assert "its unit may be wrong" in str(caught.value)
    with editing(path) as workbook:
        cell_under(workbook["Budget log"], "Notified (yen)", 4).value = typed
    for book in (flagged, actions.revise(opened(path))):
        assert book.study.log_entry(4).settled_on_yen == yen


@pytest.mark.slow
def test_a_request_recorded_in_the_log_stays_when_the_plan_changes(street, tmp_path):
    with editing(street) as workbook:
        cell_under(workbook["Budget log"], "On the next run", 2).value = "要求を記録"
    after, read = clicked(street, actions.plan)
    entry = read.study.log_entry(FIRST + 1)
    assert (entry.requested_yen, entry.instruction) == (after.outcome.request_yen[1], None)
    path = saved(after, tmp_path, "handed-in")
    more = actions.revise(files.load(path, Overrides(notified=[f"{FIRST}=10000000"])))
    assert more.outcome.request_yen[1] == 0 < records(more, "log")[1]["requested_yen"]


@pytest.mark.slow
def test_a_supplementary_budget_ends_the_warning_of_overspending(street):
    with editing(street) as workbook:
        cell_under(workbook["Works"], "Contract for the whole site (yen)", 1).value = 7_000_000
    assert "overspent" in names(actions.plan(opened(street)).warnings)
    book = actions.revise(files.load(street, Overrides(notified=[f"{FIRST}=7000000"])))
    assert "overspent" not in names(book.warnings)
    assert "overspent" in names(actions.undo(book).warnings)


@pytest.fixture
def old(tmp_path):
    """Format 1, with a work of the latest year marked 繰越 in its own row."""
    path = shutil.copy(FIXTURES / "format-1-ja.xlsx", tmp_path / "old.xlsx")
    with editing(path) as workbook:
        assert cell_under(workbook["工事"], "区間ID", 9).value == "0017"
        cell_under(workbook["工事"], "区分", 9).value = "繰越"
    return path


def test_the_old_word_for_slipped_keeps_its_figures_through_either_upgrade(old, tmp_path):
    after, in_place = clicked(old, actions.plan)
    for book in (in_place, opened(saved(after, tmp_path))):
        assert [w.status for w in book.study.works if w.section_id == "0017"] == ["slipped"]
        assert balance_of(book.study, 2027) == Balance(14_000_000, 12_185_956, 0)
        assert balance_of(book.study, 2028) == Balance(20_000_000, 14_968_150, 0)
    lines = {line.section_id: line for line in after.outcome.request_lines}
    assert (lines["0017"].reason, lines["0017"].requested_yen) == ("slipped", 3_333_000)


@pytest.mark.slow
def test_a_format_1_workbook_takes_a_supplementary_budget_and_undoes_its_old_years(old):
    start = actions.plan(opened(old))
    # Sorted so that the old row of a fixed work follows its allocation.
    start = start.with_study(replace(start.study, works=start.study.works[::-1]))
    entry = replace(start.study.log_entry(2028), notified_yen=26_000_000)
    more = actions.revise(start.with_study(start.study.with_log_entry(entry)))
    assert set(start.study.works) < set(more.study.works)
    book = actions.undo(more)
    assert (book.study.log, book.study.works) == (start.study.log, start.study.works)
    works = actions.undo(book).study.works
    assert sorted((w.year, w.status) for w in works if w.section_id in ("0023", "0049")) == [
        (2027, "slipped"),
        (2028, "fixed"),
    ]


@pytest.mark.parametrize(
    ("parse", "typed", "expected"),
    [
        (parse_lengths, "60,40", (60, 40)),
        (parse_lengths, "1,200; 0.3km", (1200, 300)),
        (parse_lengths, "100, 250", (100, 250)),
        (parse_lengths, "６０、４０ｍ", (60, 40)),
        (parse_ids, "A-1、A-2", ("A-1", "A-2")),
        (parse_ids, "1,a; 1,b", ("1,a", "1,b")),
    ],
)
def test_lists_are_read_as_they_are_typed(parse, typed, expected):
    assert parse(typed) == expected


def test_a_work_on_a_section_that_was_handed_over_keeps_its_name(street):
    with editing(street) as workbook:
        for header, value in (("Change", "移管"), ("IDs", "S1")):
            cell_under(workbook["Section changes"], header, 1).value = value
    book = actions.plan(opened(street))
    assert [row["name"] for row in records(book, "works")] == ["High Street"] * 2
    assert "handed_over_unlet" in names(book.warnings)
