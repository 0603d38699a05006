"""What the sheets of results say."""

from dataclasses import replace

import pytest

from pavexl.model.settings import MAX_YEARS
from pavexl.operations import actions
from pavexl.planning.plan import make_plan
from pavexl.planning.presets import new_study
from pavexl.problems import Place, Problem
from pavexl.workbook.book import Book
from pavexl.workbook.content import Formula
from pavexl.workbook.sheets import sheet_contents
from pavexl.workbook.sheets.start import messages
from tests.studies import FIRST, R, office, paper, revised, with_settings
from tests.workbook.books import (
    book_of,
    fitted_book,
    headlines,
    paper_book,
    records,
    sheet,
    town_book,
)


def test_the_matrix_is_the_papers_table():
    table = sheet(book_of(make_plan(paper())), "matrix").tables[0]
    years = {
        row[0]: [year for year, yen in zip(table.headers[4:], row[4:], strict=True) if yen == R]
        for row in table.rows
    }
    assert years == {
        "P-1": [12, 20],
        "P-2": [6, 13, 20],
        "P-3": [4, 12, 19],
        "P-4": [6, 15],
        "P-5": [4, 14],
    }
    assert list(table.totals[3:8]) == [12 * R, 0, 0, 0, 2 * R]


def test_totals_add_up_even_after_a_repaired_section_is_removed():
    study = paper_book().study
    kept = {key: values[:4] for key, values in study.sections.numbers.items()}
    sections = replace(study.sections, ids=study.sections.ids[:4], numbers=kept)
    book = book_of(make_plan(replace(study, sections=sections)))
    assert sheet(book, "matrix").tables[0].rows[-1][:4] == [
        "P-5",
        "(removed section)",
        "Overlay",
        R,
    ]
    for key, columns in (("matrix", range(3, 29)), ("request", (2, 5, 8, 9, 10, 11))):
        table = sheet(book, key).tables[0]
        sums = [sum(row[column] or 0 for row in table.rows) for column in columns]
        assert sums == pytest.approx([table.totals[column] for column in columns], abs=1e-3)


def test_each_assumed_value_is_shown_and_counted():
    book = book_of(make_plan(office(2, width_m=[4.0, float("nan")], mci=6)))
    rows = records(book, "sections")
    assert [row["width_m"] for row in rows] == [None, 6]
    shown = sum(cell is not None for row in rows for cell in list(row.values())[8:])
    assert headlines(book)["Values assumed (see Sections)"] == shown


def test_results_are_in_the_index_that_the_office_measures():
    for column, value, shown in (
        ("mci", 6, "condition"),
        ("iri", 3, "condition"),
        ("soundness", "II", "grade"),
    ):
        book = book_of(make_plan(office(**{column: value})))
        assert records(book, "sections")[0][shown] == value


def test_this_year_gives_what_was_funded_what_waits_and_what_waiting_costs():
    rows = records(book_of(revised(paper(), {4: R})), "this_year")
    assert [(row["year"], row["verdict"], row["ids"], row["moved_to"]) for row in rows] == [
        (4, "Funded", "P-5", None),
        (4, "Deferred", "P-3", 5),
        (5, "Requested", "P-3", None),
    ]
    assert rows[1]["deferral_cost"] == pytest.approx(420_481_260 - 419_761_139, abs=1)


def test_figures_2_to_4_end_at_the_cost_of_the_cuts_per_square_metre():
    book = book_of(revised(paper(), dict.fromkeys(range(1, 26), R)))
    first, every = ((cost - 419_761_139) / 35_000 for cost in (420_481_260, 423_140_593))
    last_year = records(book, "revisions", 1)[-1]
    assert (last_year["first"], last_year["all"]) == pytest.approx((first, every), abs=1e-3)
    assert records(book, "revisions")[-1]["final"] == pytest.approx(every, abs=1e-3)


def test_a_short_budget_shows_caps_shadow_prices_and_the_sections_left_below():
    study = with_settings(office(3, mci=3), annual_cap=7_000_000, years=8)
    book = book_of(make_plan(study))
    first_year = records(book, "request")[0]
    assert first_year["cap"] == 7_000_000
    assert first_year["shadow_price"] == book.outcome.shadow_prices[0] > 0
    assert first_year["backlog"] == 12_000_000
    assert first_year["loss"] > 0
    below = records(book, "shortfalls")
    assert [(row["first_year"], row["level"], row["needed"]) for row in below] == (
        [(FIRST, 3.5, 6_000_000)] * 2
    )
    assert headlines(book)[f"{FIRST}: Backlog (yen)"] == 12_000_000


def test_each_decision_is_listed_with_its_cost():
    costs_yen = [each.cost_yen for each in town_book().outcome.decision_costs]
    assert [row["cost"] for row in records(town_book(), "decisions")] == costs_yen != []


def test_the_comparison_measures_everything_against_the_reference_plan():
    book = actions.compare(Book(with_settings(paper(), annual_cap=2 * R, years=12)))
    plan_yen = book.outcome.life_cycle_cost.total_yen
    rows = records(book, "comparison", 0) + records(book, "comparison", 1)
    assert {0.7, 0.8, 0.9, 1.0} <= {row.get("budgets") for row in rows}
    assert [row["cost"] - row["added"] for row in rows] == pytest.approx([plan_yen] * len(rows))


def test_the_fit_gives_its_points_its_curve_and_its_finding():
    book = fitted_book()
    number, fit = next((n, each) for n, each in enumerate(book.fits) if each.verdict == "fitted")
    assert records(book, "fit")[number]["verdict"] == fit.finding.text("en")
    points = records(book, "fit", 1)
    inspected = [row[f"inspected {number}"] for row in points][: len(fit.psi)]
    assert sorted(inspected) == pytest.approx(sorted(2 * fit.psi), abs=1e-3)
    assert points[0][f"curve {number}"] == 9


def test_thousands_of_problems_take_one_row_for_each_cause():
    bad = [
        Problem("tables.not_a_number", Place("Projects", f"E{row}"), "x") for row in range(6, 3006)
    ]
    (row,) = messages(Book(paper(), problems=tuple(bad))).tables[0].rows
    assert row[:3] == ("Error", "Projects!E6, E7, E8, E9, E10 and 2,995 more", "x")


def layout(book):
    """All that an open workbook cannot change."""
    return [
        (
            (each.name, each.hidden, each.frozen),
            [
                (a.row, a.column, a.style, isinstance(a.value, Formula) and a.value.text)
                for a in each.labels
            ],
            [
                (t.top, t.left, t.reserved_rows, [c.kind for c in t.columns[:5]])
                for t in each.tables
            ],
            [replace(band, empty=False) for band in each.bands],
        )
        for each in sheet_contents(book)
    ]


def test_the_layout_does_not_depend_on_the_data():
    longest = book_of(revised(with_settings(paper(), years=MAX_YEARS), {4: 0}))
    books = [town_book(), fitted_book(), longest]
    for book in books:
        assert layout(book) == layout(Book(new_study("office", "en")))
        tables = [table for each in sheet_contents(book) for table in each.tables]
        assert all(len(t.rows) <= t.reserved_rows for t in tables if t.reserved_rows)
