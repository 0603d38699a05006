"""Worksheet functions, called through xlwings' own server code on an open workbook's ranges."""

import json
from pathlib import Path

import openpyxl
import pytest

from pavexl.operations.functions import equations
from pavexl.solver.knapsack import Allocation
from pavexl.words import say
from tests.excel.books import OVERLAY_YEN, cell, pavexl, sheet
from tests.excel.hosts.dispatch import call_udf
from tests.excel.hosts.simulated import SimulatedExcel

MISSING, NOT_AVAILABLE = -2147352572, -2146826246
# How many arguments the VBA wrapper passes, after the language.
ARITY = {"psi": 5, "ta_after_overlay": 3, "allocate": 3, "deferral_cost": 7}
ARITY |= {"repair_years": 6, "life_cycle_cost": 6, "repair_matrix": 5, "request_vector": 5}
ARITY |= {"forecast": 6}


@pytest.fixture(scope="module")
def book(made):
    return SimulatedExcel(made("--example", "--lang", "en")).book


def call(name, *arguments, language="en"):
    def passed(argument):
        return float(argument) if type(argument) is int and argument > -2e9 else argument

    given = [each.api._inner if hasattr(each, "api") else passed(each) for each in arguments]
    given += [MISSING] * (ARITY[name] - len(given))
    return call_udf("pavexl.udfs", f"pavexl_{name}", [language, *given], None)


def tables(book):
    keys = ("projects", "settings", "treatments", "road_classes", "curves")
    return [sheet(book, key).used_range for key in keys]


def test_psi_of_a_column_of_sections_against_a_row_of_ages_is_a_table():
    table = call("psi", ((34.0,), (26.0,)), ((9600.0,), (1900.0,)), (1.0, 5.0, 10.0))
    assert table[0] == pytest.approx([3.8371, 3.1349, 2.6367], abs=5e-5)
    assert table[1] == pytest.approx([3.8968, 3.0223, 2.3266], abs=5e-5)


def test_psi_runs_from_new_to_nothing_and_is_blank_for_a_blank():
    assert call("psi", 19, 270, (0.0, 200.0, None)) == [4.5, 0.0, ""]


def test_psi_follows_the_cbr_and_the_settings(excel):
    assert call("psi", 34, 9600, 5, 4) < call("psi", 34, 9600, 5, 8) == call("psi", 34, 9600, 5)
    cell(excel.book, "settings", "psi_new", "value").value = 4.2
    assert call("psi", 34, 9600, 0, MISSING, tables(excel.book)[1]) == 4.2


def test_ta_after_an_overlay_has_the_papers_constants_unless_told_otherwise():
    assert call("ta_after_overlay", (30.0, "20 cm")) == [29, 21]
    assert call("ta_after_overlay", 30, 4, "50%") == 19


def test_repair_years_are_the_papers_table_4_even_from_whole_columns(book):
    projects = sheet(book, "projects")
    years = call("repair_years", projects.range("A6:A11"), projects.range("A:AZ"), "Paper")
    assert years == [["12, 20"], ["6, 13, 20"], ["4, 12, 19"], ["6, 15"], ["4, 14"], [""]]


def whole_columns(book, treatments, road_classes):
    ends = {"Projects": "AZ", "Settings": "F", "Treatments": treatments}
    ends |= {"Road classes": road_classes, "Curves": "D"}
    return [book.sheets(name).range(f"A:{last}") for name, last in ends.items()]


def test_the_workbooks_own_sheets_can_be_given_as_whole_columns(book):
    assert call("request_vector", *whole_columns(book, "Z", "Z"))[3] == [4, 2 * OVERLAY_YEN]


@pytest.mark.slow
def test_a_formula_of_format_1_gives_the_same_before_and_after_the_workbook_is_upgraded(tmp_path):
    old = Path(__file__).parents[1] / "fixtures" / "format-1-en.xlsx"
    pavexl("plan", old, "-o", tmp_path / "upgraded.xlsm")
    upgraded = SimulatedExcel(tmp_path / "upgraded.xlsm").book
    after = call("request_vector", *whole_columns(upgraded, "P", "L"))
    values = openpyxl.load_workbook(old, data_only=True)
    names = ("Projects", "Settings", "Treatments", "Road classes", "Curves")
    before = call("request_vector", *(tuple(values[name].values) for name in names))
    assert before == after
    assert sum(yen for _, yen in before) > 0


def test_deferring_costs_what_the_revision_adds_and_nothing_where_no_repair_is_due(book):
    costs_yen = call("deferral_cost", ("P-3", "P-1"), 4, *tables(book))
    assert costs_yen == pytest.approx([420_481_260 - 419_761_139, 0], abs=1)


def test_allocating_one_overlay_in_year_4_funds_the_section_that_revise_funds(book):
    ids = ("P-1", "P-2", "P-3", "P-4", "P-5")
    prices_yen = [row[4] for row in call("repair_matrix", *tables(book))[1:]]
    costs_yen = call("deferral_cost", ids, 4, *tables(book))
    assert call("allocate", prices_yen, costs_yen, OVERLAY_YEN) == [0, 0, 0, 0, 1]
    assert call("allocate", prices_yen, costs_yen, "2,799万円") == [0] * 5


def test_allocation_is_exact_where_ranking_by_value_per_yen_is_not():
    assert call("allocate", (6.0, 5.0, 5.0), (9.0, 7.0, 7.0), 10) == [0, 1, 1]
    assert call("allocate", (None, None), (None, None), 10) == [0, 0]


def test_an_allocation_that_is_not_proven_is_not_shown(monkeypatch):
    monkeypatch.setattr(equations, "allocate", lambda *_: Allocation([1], 1234.0, proven=False))
    assert "1,234 yen" in call("allocate", 5, 7, 10)


@pytest.mark.slow
def test_an_offices_own_tables_give_the_commands_plan(made, tmp_path):
    ledger = tmp_path / "ledger.csv"
    ledger.write_text("id,road_class,length_m,mci\na,B,300,4\nb,C,200,3\nc,D,100,7\n")
    path = made("--from", str(ledger), "--lang", "ja")
    plan, given = json.loads(pavexl("plan", path, "--json")), tables(SimulatedExcel(path).book)
    assert [yen for _, yen in call("request_vector", *given)] == plan["request"]
    costs_yen = call("life_cycle_cost", ("a", "b", "c"), *given)
    assert sum(costs_yen) == pytest.approx(plan["life_cycle_cost"], abs=0.1)

    forecast = json.loads(pavexl("forecast", path, "--json"))
    years, expected, low, high, bands = zip(*call("forecast", "b", *given), strict=True)
    assert (list(years), set(bands)) == (forecast["years"], {"assumed"})
    for key, figures in {"expected": expected, "low": low, "high": high}.items():
        assert figures == pytest.approx(forecast["sections"][1][key], abs=1e-3)
    assert "No section" in call("forecast", "d", *given)


def test_a_function_sees_an_edit_even_to_a_format_alone(excel):
    length = cell(excel.book, "projects", "P-1", "length_m")
    length.value = 2
    before_yen = call("life_cycle_cost", "P-1", *tables(excel.book))
    length.number_format = '0"km"'
    after_yen = call("life_cycle_cost", "P-1", *tables(excel.book))
    assert after_yen == pytest.approx(1000 * before_yen)


@pytest.mark.parametrize(
    ("name", "arguments", "key"),
    [
        ("psi", ("thick", 9600, 5), "tables.not_a_number"),
        ("psi", (NOT_AVAILABLE, 9600, 5), "tables.error_value"),
        ("psi", (34, 9600, -1), "tables.out_of_range"),
        ("psi", ((34.0, 26.0), (1.0, 2.0, 3.0), 5), "functions.unequal_shapes"),
        ("psi", (34, 9600, 5, 8, "office"), "functions.not_settings"),
        ("ta_after_overlay", (30, 5, 80), "tables.out_of_range"),
        ("allocate", ((5.0, 6.0), 7, 10), "functions.unequal_shapes"),
        ("allocate", (5, None, 10), "tables.blank"),
        ("allocate", (5, 7, None), "tables.blank"),
        ("allocate", (5, 7, (1.0, 2.0)), "functions.not_single"),
        ("repair_matrix", (5, "paper"), "importing.no_table"),
    ],
)
@pytest.mark.parametrize("language", ["ja", "en"])
def test_a_bad_argument_gives_its_remedy_in_the_workbooks_language(name, arguments, key, language):
    answer = call(name, *arguments, language=language)
    assert answer.startswith("#pavexl: ")
    assert say(language, f"{key}.remedy")[:30] in answer


def test_what_is_wrong_with_a_table_is_said_with_its_cell(excel):
    projects, settings, *others = tables(excel.book)
    assert "No section" in call("repair_years", "P-9", projects, "paper")
    assert "from 1 to 25" in call("deferral_cost", "P-1", 26, projects, "paper")
    assert "treatments, road_classes, curves" in call("request_vector", projects, settings)
    assert call("request_vector", projects, settings[:20, :], *others).startswith(
        "#pavexl: Settings"
    )
    length = cell(excel.book, "projects", "P-2", "length_m")
    length.value = "long"
    assert f'Projects!{length.address.replace("$", "")} "long"' in call(
        "request_vector", projects, "paper"
    )
