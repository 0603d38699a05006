"""What the user added is still there in the next workbook."""

from dataclasses import replace
from datetime import date

import openpyxl
import pytest
from openpyxl.styles import Font

from pavexl.cells.grid import Grid
from pavexl.ledger.mapping import ColumnMapping
from pavexl.operations.importing import import_into
from pavexl.planning.history.revision import undo_revision
from pavexl.planning.plan import make_plan
from pavexl.workbook.book import Book
from tests.rendering import convert
from tests.studies import R, office, revised
from tests.workbook.books import (
    HEADER_ROW,
    cell_under,
    comparable,
    editing,
    grid_named,
    opened,
    paper_book,
    reverse_rows,
    saved,
)


@pytest.fixture
def paper(tmp_path):
    return saved(paper_book(), tmp_path)


def next_year(path):
    book = opened(path)
    assert book.problems == ()
    return saved(book.with_results(revised(book.study, {7: R})), path.parent, "next")


def add_column(sheet, position, *values):
    sheet.insert_cols(position)
    for row, value in enumerate(values, HEADER_ROW):
        sheet.cell(row, position).value = value


@pytest.mark.slow
def test_own_columns_keep_their_place_and_stay_beside_their_rows(paper):
    with editing(paper) as workbook:
        add_column(workbook["Works"], 2, "Contractor", "Aoki", None, "Baba")
        reverse_rows(workbook["Works"])
        add_column(workbook["Projects"], 1, "Surveyed", date(2026, 5, 1), 0.25)
        workbook["Projects"]["A7"].number_format = "0%"
        workbook["Budget log"]["D4"] = "Ask finance"
    workbook = openpyxl.load_workbook(next_year(paper))
    works = [row[:2] + row[3:4] for row in workbook["Works"].values][HEADER_ROW:]
    assert works == [("P-4", "Baba", 6), ("P-3", None, 5), ("P-5", "Aoki", 4), ("P-2", None, 7)]
    surveyed = [workbook["Projects"][name] for name in ("A5", "A6", "A7")]
    assert (surveyed[0].value, surveyed[1].value.date()) == ("Surveyed", date(2026, 5, 1))
    assert (surveyed[2].value, surveyed[2].number_format[-1]) == (0.25, "%")
    assert workbook["Budget log"]["D4"].value == "Ask finance"


@pytest.mark.slow
def test_a_note_beside_a_work_that_is_undone_is_not_lost_or_given_to_another(paper):
    with editing(paper) as workbook:
        add_column(workbook["Works"], 1, "Contractor", "Aoki", "Abe", "Baba")
    book = opened(paper)
    undone = saved(book.with_results(make_plan(undo_revision(book.study))), paper.parent, "undone")
    rows = [row[:2] for row in grid_named(next_year(undone), "Works").rows[HEADER_ROW:]]
    assert rows[:3] == [["Aoki", "P-5"], ["Abe", "P-3"], ["Baba", None]]
    assert [row[0] for row in rows[3:]] == [None] * len(rows[3:]) != []


@pytest.mark.slow
def test_a_total_under_projects_stays_and_is_still_no_section(paper):
    with editing(paper) as workbook:
        workbook["Projects"].append(["Total", None, None, None, 5000])
    after = next_year(paper)
    assert grid_named(after, "Projects").rows[-1][:5] == ["Total", None, None, None, 5000]
    assert len(opened(after).study.sections) == 5


@pytest.mark.slow
def test_a_column_retitled_to_km_is_written_in_metres_under_our_header(paper):
    with editing(paper) as workbook:
        for row in range(1, 6):
            cell_under(workbook["Projects"], "Length (m)", row).value = 1
        cell_under(workbook["Projects"], "Length (m)", 0).value = "Length (km)"
    assert opened(next_year(paper)).study.sections.number("length_m").tolist() == [1000] * 5


@pytest.mark.slow
def test_own_sheets_and_formulas_are_carried_and_still_calculate(paper, tmp_path):
    with editing(paper) as workbook:
        length = cell_under(workbook["Projects"], "Length (m)", 1).column_letter
        memo = workbook.create_sheet("Memo")
        memo.append(["Notified", "=SUM('Budget log'!E6:E30)", "=Rate*2", "'=text"])
        memo["A1"].font, memo["B1"].number_format = Font(bold=True, color="FF0000"), "#,##0"
        memo.merge_cells("A3:B3")
        workbook.defined_names["Rate"] = openpyxl.workbook.defined_name.DefinedName(
            "Rate", attr_text=f"Projects!${length}$6"
        )
        cell_under(workbook["Budget log"], "Notified (yen)", 4).value = "=2800*10000"
        # Filled down beyond the last section, as people do.
        for row, header in enumerate(["Twice", *[None] * 8], HEADER_ROW):
            workbook["Projects"].cell(row, 60).value = (
                header or f'=IF(A{row}="","",{length}{row}*2)'
            )
    (calculated,) = convert([paper], "xlsx", tmp_path / "calculated")
    after = next_year(calculated)

    workbook = openpyxl.load_workbook(after)
    memo = workbook["Memo"]
    assert [cell.value for cell in memo[1]] == [
        "Notified",
        "=SUM('Budget log'!E6:E30)",
        2000,
        "'=text",
    ]
    assert (memo["A1"].font.bold, memo["A1"].font.color.rgb) == (True, "FFFF0000")
    assert (memo["B1"].number_format, str(memo.merged_cells)) == ("#,##0", "A3:B3")
    assert workbook["Budget log"]["E9"].value == "=2800*10000"
    assert workbook["Projects"].cell(13, 60).value == f'=IF(A13="","",{length}13*2)'
    book = opened(after)
    assert (book.problems, book.warnings) == ((), ())
    assert book.study.sections.own_columns["Twice"] == [2000] * 5
    (calculated,) = convert([after], "xlsx", tmp_path / "again")
    assert grid_named(calculated, "Memo").cell(0, 1) == 4 * R


def test_an_own_sheet_with_the_name_of_ours_in_the_other_language_is_kept(tmp_path):
    path = saved(paper_book("ja"), tmp_path)
    with editing(path) as workbook:
        for name in ("Fit", "Works"):
            workbook.create_sheet(name)["A1"] = f"my {name}"
    book = opened(path)
    english = saved(book.with_study(replace(book.study, language="en")), tmp_path, "english")
    kept = {grid.name: grid.rows for grid in opened(english).own_sheets}
    assert kept == {"Fit (2)": [["my Fit"]], "Works (2)": [["my Works"]]}
    assert opened(english).study.works == book.study.works


def test_rows_set_aside_are_listed_until_the_next_import(tmp_path):
    ledger = Grid("ledger", [["id", "length_m"], ["S1", 250], ["S8", "about 9"], ["S9", 90]])
    before = opened(saved(Book(office(2)), tmp_path))
    imported = import_into(before, [ledger], ColumnMapping(set_aside=True))
    first = saved(imported, tmp_path, "first")
    assert comparable(opened(first).study) == comparable(imported.study)
    rows = grid_named(first, "Import account").rows
    (aside,) = (row for row in rows if row[0] == "Set aside")
    assert (aside[1:3], aside[6]) == ([3, "S8"], "id: S8 | length_m: about 9")
    assert ["Changed", None, "S1", "Length (m)", 200, 250, None] in rows
    assert grid_named(saved(opened(first), tmp_path, "second"), "Import account").rows == rows
