"""Each button leaves in the open workbook what its command writes to a file."""

import json
import shutil

import pytest

from pavexl.files import read_grids
from pavexl.operations import self_test
from pavexl.words import say
from pavexl.workbook.live.open_book import OpenBook
from pavexl.workbook.live.reading import is_shown
from pavexl.workbook.names import sheet_key
from pavexl.workbook.sheets.start_inputs import AMOUNT_COLUMN, AMOUNT_ROW, EXPORT_ROW
from tests.excel.books import (
    OVERLAY_YEN,
    cell,
    in_file,
    in_open,
    notify,
    pavexl,
    repair_years,
    rows,
    sheet,
    text,
)
from tests.excel.hosts.simulated import SimulatedExcel

LEDGER = """id,name,length_m,width_m,lanes,ta_cm,age_years,traffic_per_lane,wheel_loads,cbr,district
P-2,=SUM(1),1200,7,2,26,2,9000,1900,8,0012
1-2,TRUE,500,7,2,19,5,5000,270,8,'east
"""


@pytest.fixture
def written(example, tmp_path):
    """What a command writes from the example."""

    def write(command, *flags, source=example, leaving_out=()):
        path = tmp_path / f"{command}.xlsx"
        pavexl(command, source, *flags, "-o", path)
        return in_file(path, leaving_out)

    return write


def active(excel):
    return excel.book.sheets.active.name


@pytest.mark.slow
def test_revise_writes_what_the_command_writes_and_twice_changes_nothing(excel, written):
    expected = written("revise", "--notified", f"4={OVERLAY_YEN}")
    notify(excel.book, 4, OVERLAY_YEN)
    for _ in range(2):
        excel.click("PavexlRevise")
        assert in_open(excel.book) == expected
    assert repair_years(excel.book, "P-3") == [5, 12, 19]
    assert not excel.alerts


@pytest.mark.slow
def test_undo_brings_back_the_workbook_as_it_was_before_the_revision(excel):
    before = in_open(excel.book)
    notify(excel.book, 4, OVERLAY_YEN)
    excel.click("PavexlRevise")
    assert in_open(excel.book) != before
    excel.click("PavexlUndo")
    assert in_open(excel.book) == before


@pytest.mark.slow
@pytest.mark.parametrize(("key", "value"), [("years", 12), ("years", 30), ("first_year", 2029)])
def test_a_plan_for_other_years_leaves_none_of_the_old_ones(key, value, made, written):
    path = made("--example", "--lang", "en", "--set", "first_year=2027")
    excel = SimulatedExcel(path)
    cell(excel.book, "settings", key, "value").value = value
    excel.click("PavexlPlan")
    assert in_open(excel.book) == written("plan", "--set", f"{key}={value}", source=path)


@pytest.mark.slow
def test_results_can_change_to_another_condition_index(excel, written):
    cell(excel.book, "settings", "condition_index", "value").value = "MCI"
    excel.click("PavexlPlan")
    # Until their own buttons are clicked, these two keep their empty tables' old headers.
    others = ["comparison", "fit"]
    expected = written("plan", "--set", "condition_index=mci", leaving_out=others)
    assert in_open(excel.book, others) == expected


@pytest.mark.slow
def test_a_removed_section_leaves_no_row_behind(excel):
    excel.vba(
        f'Worksheets("Projects").Rows({cell(excel.book, "projects", "P-2", "id").row}).Delete'
    )
    excel.click("PavexlPlan")
    assert "P-2" not in in_open(excel.book).values()
    assert text(excel.book, "matrix").count("P-5") == 1


@pytest.mark.slow
def test_compare_fills_its_sheet_and_shows_it(excel, written):
    excel.click("PavexlCompare")
    assert in_open(excel.book) == written("compare")
    assert active(excel) == "Comparison"


@pytest.mark.slow
def test_fit_changes_the_towns_curves_as_the_command_does(made, written):
    town = made("--town", "--lang", "ja", "--set", "years=10")
    excel = SimulatedExcel(town)
    curves = rows(excel.book, "curves")
    excel.click("PavexlFit")
    assert rows(excel.book, "curves") != curves
    assert in_open(excel.book) == written("fit", source=town)


@pytest.mark.slow
def test_import_updates_by_id_and_keeps_awkward_text_as_text(excel, tmp_path):
    excel.chosen_file = str(ledger := tmp_path / "台帳.csv")
    ledger.write_text(LEDGER, encoding="utf-8")
    excel.click("PavexlImport")
    assert active(excel) == "Import account"
    excel.click("PavexlPlan")
    assert cell(excel.book, "projects", "P-2", "length_m").value == 1200
    assert cell(excel.book, "projects", "P-1", "length_m").value == 1000
    assert ["P-2", "=SUM(1)"] in [row[:2] for row in rows(excel.book, "matrix")]
    assert ["1-2", "TRUE"] in [row[:2] for row in rows(excel.book, "matrix")]
    assert cell(excel.book, "projects", "P-2", "own:district").value == "0012"
    assert cell(excel.book, "projects", "1-2", "own:district").value == "'east"


@pytest.mark.slow
def test_the_button_makes_sections_of_one_survey_and_lays_the_next_over_them(made, tmp_path):
    excel = SimulatedExcel(made("--lang", "ja"))
    excel.chosen_file = str(survey := tmp_path / "調査.csv")
    for unit_m, year in ((20, 2020), (25, 2025)):
        units = (
            f"7,{at},{at + unit_m},{year - 2015 + at // 100 * 40},{year}\n"
            for at in range(0, 200, unit_m)
        )
        survey.write_text(
            "路線番号,起点(m),終点(m),ひび割れ率(%),点検年度\n" + "".join(units), "cp932"
        )
        excel.click("PavexlImport")
        excel.click("PavexlPlan")
        assert cell(excel.book, "projects", "7_02", "cracking_pct").value == year - 2015 + 40
    assert cell(excel.book, "projects", "7_02", "grade_iii_pct").value == 100
    assert len(OpenBook(excel.book).read().study.survey_units) == 10 + 8
    assert not excel.alerts


@pytest.mark.slow
def test_a_blank_workbook_goes_from_a_ledger_to_a_plan(made, tmp_path):
    excel = SimulatedExcel(made("--preset", "paper", "--lang", "ja"))
    excel.chosen_file = str(ledger := tmp_path / "台帳.csv")
    ledger.write_text(LEDGER, encoding="cp932")
    excel.click("PavexlImport")
    excel.click("PavexlPlan")
    assert repair_years(excel.book, "1-2") == [4, 14]
    assert not excel.alerts


def test_a_bad_ledger_is_named_on_start_and_nothing_is_imported(excel, tmp_path):
    excel.chosen_file = str(ledger := tmp_path / "bad.csv")
    ledger.write_text(LEDGER.replace("1200", "long"), encoding="utf-8")
    before = in_open(excel.book, ["start"])
    excel.click("PavexlImport")
    assert "C2 | long" in text(excel.book, "start")
    assert in_open(excel.book, ["start"]) == before


def test_export_saves_beside_the_workbook_and_never_over_an_earlier_one(excel, example):
    before = in_open(excel.book, ["start"])
    excel.click("PavexlExport")
    excel.click("PavexlExport")
    exports = list(example.parent.glob("*.xlsx"))
    assert len(exports) == 2
    assert any(str(path) in text(excel.book, "start") for path in exports)
    assert any("P-3" in row for grid in read_grids(exports[0]) for row in grid.rows)
    assert in_open(excel.book, ["start"]) == before


@pytest.mark.parametrize("typed", [OVERLAY_YEN, "=28000*1000"])
def test_an_amount_typed_on_start_moves_to_the_log(typed, excel):
    amount = sheet(excel.book, "start").range((AMOUNT_ROW + 1, AMOUNT_COLUMN + 1))
    amount.value = typed
    excel.click("PavexlRevise")
    assert cell(excel.book, "log", 1, "notified_yen").value == OVERLAY_YEN
    assert amount.formula == ""


@pytest.mark.slow
def test_export_writes_what_start_asks_for_and_starts_no_comparison(made, tmp_path, monkeypatch):
    town = shutil.copy(made("--town", "--lang", "ja", "--set", "years=10"), tmp_path)
    excel = SimulatedExcel(town)
    monkeypatch.setattr("pavexl.planning.comparing.comparison.compare", lambda *given: 1 / 0)
    for choice in ("plan", "appendix", "geojson"):
        words = say("ja", f"sheets.start.export.{choice}")
        sheet(excel.book, "start").range((EXPORT_ROW + 1, 2)).value = words
        excel.click("PavexlExport")
    assert not excel.alerts
    short, long = sorted(tmp_path.glob("*.xlsx"), key=lambda path: path.stat().st_mtime_ns)
    assert len(read_grids(short)) < len(read_grids(long))
    (lines,) = tmp_path.glob("*.geojson")
    assert json.loads(lines.read_bytes())["features"]


@pytest.mark.slow
def test_tabs_show_when_they_have_something_to_say(made, tmp_path):
    def tabs():
        return {sheet_key(each.name) for each in excel.book.sheets if is_shown(each)}

    excel = SimulatedExcel(made("--preset", "paper", "--lang", "ja"))
    at_first = tabs()
    excel.chosen_file = str(ledger := tmp_path / "台帳.csv")
    ledger.write_text(LEDGER, encoding="cp932")
    excel.click("PavexlImport")
    assert "account" in tabs() - at_first
    excel.click("PavexlPlan")
    assert {"request", "matrix"} <= tabs() - at_first
    assert not {"account", "comparison", "section_changes"} & tabs()
    excel.click("PavexlSplit")
    assert sheet_key(active(excel)) == "section_changes"


def test_every_problem_is_listed_on_start_with_its_cell_until_it_is_mended(excel):
    book = excel.book
    length, notified = (
        cell(book, "projects", "P-2", "length_m"),
        cell(book, "log", 4, "notified_yen"),
    )
    length.value, notified.value = "=NA()", "plenty"
    before = in_open(book, ["start"])
    excel.vba('Worksheets("Budget log").Activate')
    excel.click("PavexlRevise")
    assert f"Projects!{length.address.replace('$', '')} | #N/A" in text(book, "start")
    assert f"Budget log!{notified.address.replace('$', '')} | plenty" in text(book, "start")
    assert active(excel) == "Start"
    assert excel.fitted_rows == [2]
    assert in_open(book, ["start"]) == before

    length.value, notified.value = 1000, None
    excel.click("PavexlCheck")
    assert "Projects!" not in text(book, "start")
    assert "can be planned" in text(book, "start")


def test_the_self_test_fails_on_a_wrong_answer_and_where_functions_cannot_run(excel, monkeypatch):
    monkeypatch.setattr(self_test, "LIFE_CYCLE_COST_YEN", 1)
    excel.click("PavexlSelfTest")
    assert say("en", "excel.note.self_test_failed") in text(excel.book, "start")
    assert "419761139" in text(excel.book, "start")
    assert "PAVEXL_PSI" in text(excel.book, "start")
