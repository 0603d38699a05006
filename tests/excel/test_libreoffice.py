"""The file that ``pavexl new`` made, open in LibreOffice, with only xlwings' transport swapped."""

import json

import pytest

from pavexl.problems import cell_name
from pavexl.words import say
from pavexl.xlsx.colours import BLUE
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
    status,
    text,
)
from tests.excel.hosts.office import bars_above_the_table
from tests.studies import paper, write_table

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("libreoffice")]

PAPER = '$Projects.A1:AZ20;"paper"'
SHEETS = ";".join(
    f"$'{name}'.A1:AZ150"
    for name in ("Projects", "Settings", "Treatments", "Road classes", "Curves")
)


@pytest.fixture
def book(office, example):
    yield office.open(example)
    office.call("close")


def test_a_clerk_types_the_budget_and_clicks_revise_plan(office, made, tmp_path):
    path, revised = made("--example", "--lang", "ja"), tmp_path / "revised.xlsx"
    pavexl("revise", path, "--notified", f"4={OVERLAY_YEN}", "-o", revised)
    book = office.open(path)
    assert status(book, "current", "ja")

    notify(book, 4, OVERLAY_YEN)
    assert status(book, "changed", "ja")
    office.call("click", sheet(book, "log").name, "計画を修正")

    assert repair_years(book, "P-3") == [5, 12, 19]
    assert cell(book, "log", 4, "allocated_yen").value == OVERLAY_YEN
    assert status(book, "current", "ja")
    assert min(min(each.height, each.width) for each in sheet(book, "revisions").charts) > 100
    assert in_open(book) == in_file(revised)
    office.call("close")


def test_the_other_buttons_take_a_workbook_through_a_year(office, book, example, tmp_path):
    planned = in_open(book)
    notify(book, 4, "plenty")
    office.call("run", "PavexlCheck")
    assert status(book, "errors")

    notify(book, 4, "2,800万円")
    office.call("run", "PavexlRevise")
    assert repair_years(book, "P-3") == [5, 12, 19]
    office.call("run", "PavexlExport")
    (exported,) = example.parent.glob("*.xlsx")
    assert str(exported) in text(book, "start")
    office.call("run", "PavexlUndo")
    assert in_open(book) == planned

    pavexl("compare", example, "-o", tmp_path / "compared.xlsx")
    office.call("run", "PavexlCompare")
    assert in_open(book) == in_file(tmp_path / "compared.xlsx")

    (ledger := tmp_path / "ledger.csv").write_text("id,length_m\nP-1,2000\n", encoding="utf-8")
    office.call("run", "PavexlImportFrom", str(ledger))
    assert cell(book, "projects", "P-1", "length_m").value == 2000
    assert status(book, "changed")
    office.call("run", "PavexlFit")
    assert book.sheets.active.name == "Fit"
    assert 2.0 * OVERLAY_YEN in next(row for row in rows(book, "matrix") if "P-1" in row)


def test_the_chart_is_right_after_the_first_plan_in_a_blank_workbook(office, made, tmp_path):
    book = office.open(made("--preset", "paper", "--lang", "ja"))
    write_table(paper(), ledger := tmp_path / "ledger.csv")
    office.call("run", "PavexlImportFrom", str(ledger))
    office.call("click", sheet(book, "start").name, "計画を作成")
    picture = office.picture(sheet(book, "request"))
    years_with_works = {year for n in range(5) for year in repair_years(book, f"P-{n + 1}")}
    office.call("close")

    assert bars_above_the_table(picture, BLUE) == len(years_with_works)


def test_a_users_formula_that_shows_a_result_is_no_change_of_input(office, book):
    projects = sheet(book, "projects")
    projects.range("BH5:BH6").value = [["year 4"], [f"=$'{sheet(book, 'request').name}'.C29"]]
    cell(book, "projects", "P-3", "length_m").value = 500
    office.call("run", "PavexlPlan")
    assert projects.range("BH6").value == 1.5 * OVERLAY_YEN
    assert status(book, "current")


def test_the_self_test_passes_and_each_function_agrees_with_the_commands(office, book, example):
    def enter(address, formula):
        return office.call("enter", "xlwings.conf", address, formula)

    office.call("click", "Settings", "Self-test")
    assert say("en", "excel.note.self_test_passed") in text(book, "start")

    plan = json.loads(pavexl("plan", example, "--json"))
    ids = "$Projects.A6:A10"
    assert enter("H1", "=pavexl_psi(34;9600;5)") == [[pytest.approx(3.1349, abs=5e-5)]]
    assert enter("H1", "=pavexl_ta_after_overlay(30)") == [[29]]
    assert enter("H1:H5", f"=pavexl_repair_years({ids};{PAPER})") == [
        [", ".join(str(repair["year"]) for repair in each["repairs"])] for each in plan["projects"]
    ]
    costs_yen = enter("H1:H5", f"=pavexl_life_cycle_cost({ids};{SHEETS})")
    assert sum(row[0] for row in costs_yen) == pytest.approx(plan["life_cycle_cost"], abs=0.1)
    request = enter("H1:I25", f"=pavexl_request_vector({PAPER})")
    assert request == [list(each) for each in zip(plan["years"], plan["request"], strict=True)]
    matrix = enter("H1:AG6", f"=pavexl_repair_matrix({PAPER})")
    assert [sum(column[1:]) for column in list(zip(*matrix, strict=True))[1:]] == plan["request"]
    deferral = enter("H1", f'=pavexl_deferral_cost("P-3";4;{PAPER})')
    assert deferral == [[pytest.approx(420_481_260 - 419_761_139, abs=1)]]
    lengths, traffic = (
        cell_name(5, cell(book, "projects", "P-1", key).column - 1)[:-1]
        for key in ("length_m", "traffic_per_lane")
    )
    ranges = ";".join(f"$Projects.{each}6:{each}10" for each in (lengths, traffic))
    funded = enter("H1:H5", f"=pavexl_allocate({ranges};2000)")
    assert funded == [[1], [1], [0], [0], [0]]
    forecast = json.loads(pavexl("forecast", example, "--json"))["sections"][2]
    course = enter("H1:L25", f'=pavexl_forecast("P-3";{PAPER})')
    assert [row[1] for row in course] == pytest.approx(forecast["expected"], abs=0.01)
    assert enter("H1", '=pavexl_psi("thick";9600;5)')[0][0].startswith('#pavexl: ta_cm "thick"')
