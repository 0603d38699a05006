import os
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest

import pavexl
from pavexl.planning.examples import town_example
from tests.studies import R, paper, write_table

PAPER = "paper.csv --preset paper"


def cost_yen(result):
    return round(result["life_cycle_cost"])


def test_the_json_of_a_revision_keeps_its_contract(run_json):
    result = run_json(f"revise {PAPER} --notified 4=2,800万円")
    assert result["years"] == list(range(1, 26))
    assert result["projects"][0] == {
        "id": "P-1",
        "repairs": [{"year": year, "treatment": "overlay", "cost": R} for year in (12, 20)],
    }
    assert result["request"][:6] == [0, 0, 0, R, R, 2 * R]
    (entry,) = result["log"]
    assert entry.items() >= {"year": 4, "requested": 2 * R, "notified": R, "allocated": R}.items()
    assert cost_yen(result) == round(result["lower_bound"]) == 420_481_260
    costs = result["costs"]
    assert round(costs["repair"] + costs["maintenance"] + costs["user"]) == 420_481_260


def test_the_log_tells_what_was_allocated_from_what_is_left_over(run_json):
    (entry,) = run_json(f"revise {PAPER} --notified 4={R + 1000}")["log"]
    assert (entry["notified"], entry["allocated"], entry["left_over"]) == (R + 1000, R, 1000)


@pytest.mark.parametrize(
    ("flags", "expected_yen"),
    [
        (f"--annual-cap {R}", 420_293_639),
        (f"--set annual_cap={R} --cap 1=0", 420_293_639),
        ("--total-budget 2億2400万円", 442_585_346),
    ],
)
def test_limits_by_flag(run_json, flags, expected_yen):
    assert cost_yen(run_json(f"plan {PAPER} {flags}")) == expected_yen


def test_settings_by_flag(run_json):
    result = run_json(f"revise {PAPER} --set first_year=R9 --set years=10 --notified 令和12年度=0")
    assert result["years"] == list(range(2027, 2037))
    assert (result["log"][0]["year"], result["request"][3]) == (2030, 0)


@pytest.mark.parametrize("suffix", ["xlsx", "xlsm"])
def test_a_workbook_carries_on_from_year_to_year(run, run_json, suffix):
    run(f"new 0.{suffix} --example")
    for year in (1, 2, 3):
        amounts = " ".join(f"--notified {y}={R}" for y in range(8 * year - 7, 8 * year + 1))
        run(f"revise {year - 1}.{suffix} {amounts} -o {year}.{suffix}")
    result = run_json(f"revise 3.{suffix}")
    assert cost_yen(result) == 423_140_593
    assert result == run_json(f"plan 3.{suffix}")


def test_undo_takes_back_a_supplementary_budget_and_then_the_year(run, run_json):
    run(f"revise {PAPER} --notified 4={R} -o cut.xlsx")
    run(f"revise cut.xlsx --notified 4={2 * R} -o restored.xlsx")
    run("undo restored.xlsx -o once.xlsx")
    run("undo once.xlsx -o twice.xlsx")
    costs = [cost_yen(run_json(f"plan {name}.xlsx")) for name in ("restored", "once", "twice")]
    assert costs == [419_761_139, 420_481_260, 419_761_139]
    assert run_json("plan twice.xlsx")["log"] == []
    run("undo twice.xlsx", exit_code=2)


def test_the_demo_leaves_a_workbook_and_an_export(run, run_json):
    shown = run("demo here --lang en").stdout
    assert "419,761,139" in shown
    assert "423,140,593" in shown
    assert len(run_json("plan here/workbook.xlsm")["log"]) == 25
    assert openpyxl.load_workbook("here/export.xlsx").sheetnames
    assert "--force" in run("demo here", exit_code=2).stderr


@pytest.mark.parametrize(
    ("flag", "word"), [("", "修繕マトリックス"), ("--lang en", "Repair matrix")]
)
def test_tables_are_in_japanese_unless_asked(run, flag, word):
    shown = run(f"revise {PAPER} --notified 4={R} {flag}").stdout
    assert word in shown
    assert "5, 12, 19" in shown
    assert "720,122" in shown


def test_a_users_text_is_never_markup_on_the_terminal(run):
    ids = ["[bold]a[/x]", ":smile:", "=1+1", "0012", "1-2"]
    write_table(replace(paper(), sections=replace(paper().sections, ids=ids)), Path("odd.csv"))
    shown = run("plan odd.csv --preset paper").stdout
    assert all(each in shown for each in ids)


def test_compare_shows_cuts_and_rules(run, run_json):
    comparison = run_json(f"compare {PAPER} --annual-cap {2 * R}")["comparison"]
    assert [each["rule"] for each in comparison["rules"]] == [
        "optimised",
        "worst_first",
        "on_failure",
    ]
    shown = run(f"compare {PAPER} --annual-cap {2 * R} --lang en").stdout
    assert f"{round(comparison['rules'][1]['life_cycle_cost']):,}" in shown


def test_a_fitted_curve_is_kept_in_the_workbook(run, run_json):
    write_table(town_example("en", 120), Path("town.csv"))
    assert "Fitted" in run("fit town.csv --lang en -o fitted.xlsx").stdout
    assert cost_yen(run_json("plan fitted.xlsx")) != cost_yen(run_json("plan town.csv"))


def test_a_blank_workbook_asks_for_sections(run):
    run("new blank.xlsx --lang en")
    assert "no sections" in run("check blank.xlsx", exit_code=2).stderr


def test_the_town_is_labelled_synthetic(run):
    run("new town.xlsx --town --lang en")
    assert "300 sections" in run("check town.xlsx").stdout
    start = openpyxl.load_workbook("town.xlsx").worksheets[0]
    assert any("synthetic" in str(cell) for row in start.values for cell in row)


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--notified 26=1", "outside the plan"),
        ("--notified 4=-5", "--notified"),
        ("--notified 4=lots", "lots"),
        ("--notified 4", "YEAR=AMOUNT"),
        ("--notified 4=1 --notified 4=2", "two amounts"),
        ("--set discount=0.04", "discount_rate"),
        ("--set years=0", "--set years"),
        ("--set preset=office", "--preset"),
        ("-o paper.csv --force", "never overwritten"),
        ("-o plan.pdf", ".xlsm"),
        ("-o nowhere/plan.xlsx", "folder"),
    ],
)
def test_a_bad_flag_is_explained_and_nothing_is_written(run, flags, words):
    result = run(f"revise {PAPER} --lang en {flags}", exit_code=2)
    assert words in result.stderr
    assert result.stdout == ""
    assert [each.name for each in Path().iterdir()] == ["paper.csv"]


def test_every_problem_comes_at_once_in_the_workbooks_language(run):
    run("new book.xlsx --example --lang en")
    workbook = openpyxl.load_workbook("book.xlsx")
    cells = [cell for row in workbook["Projects"] for cell in row]
    bad, blank = (next(c for c in cells if c.value == value) for value in (13000, 1000))
    bad.value, blank.value = "many", None
    blank = blank.offset(row=1)
    blank.value = None
    workbook.save("book.xlsx")
    errors = run("plan book.xlsx --set years=x -o out.xlsx", exit_code=2).stderr
    assert f'Projects!{bad.coordinate} "many"' in errors
    assert f"Projects!{blank.coordinate}: The length is blank" in errors
    assert "--set years" in errors
    assert not Path("out.xlsx").exists()


def test_an_existing_file_is_replaced_only_with_force_and_an_input_never(run):
    run("new book.xlsx --example")
    before = Path("book.xlsx").read_bytes()
    for command in (
        "new book.xlsx",
        "plan book.xlsx -o ./book.xlsx --force",
        f"export {PAPER} -o book.xlsx",
    ):
        run(command, exit_code=2)
    assert Path("book.xlsx").read_bytes() == before
    run("new book.xlsx --force")
    assert Path("book.xlsx").read_bytes() != before


def test_a_console_that_lacks_a_character_still_gets_the_plan(run):
    environment = os.environ | {
        "PYTHONIOENCODING": "ascii",
        "PYTHONPATH": str(Path(pavexl.__file__).parents[1]),
    }
    command = [sys.executable, "-m", "pavexl", "plan", *PAPER.split()]
    child = subprocess.run(command, capture_output=True, env=environment, timeout=120, check=True)
    assert b"419,761,139" in child.stdout


def test_the_python_api_gives_what_the_commands_give(run_json):
    plan = pavexl.revise("paper.csv", {4: R}, preset="paper", settings={"discount_rate": 0.05})
    assert plan.to_dict() == run_json(f"revise {PAPER} --notified 4={R}")
    plan.save("next.xlsx")
    plan.export("plan.csv")
    again = pavexl.plan("next.xlsx")
    assert (again.request_yen, round(again.life_cycle_cost_yen)) == (plan.request_yen, 420_481_260)
    with pytest.raises(pavexl.InputError, match="never overwritten"):
        again.save("next.xlsx", force=True)


def test_what_would_be_silently_ignored_is_refused(run):
    run("demo . --lang en")
    assert "pavexl import" in run("plan workbook.xlsm --constant lanes=4", exit_code=2).stderr
    assert "exported plan" in run("plan export.xlsx --lang en", exit_code=2).stderr
    with pytest.raises(pavexl.InputError, match="paper, office"):
        pavexl.plan("paper.csv", preset="x")
