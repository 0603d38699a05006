import json
import os
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest

import pavexl
from pavexl.cli.starting import TOWN_CAP_YEN
from pavexl.operations import files
from pavexl.planning.examples import town_example
from pavexl.planning.plan import make_plan
from pavexl.workbook.book import Book
from tests.studies import FIRST, TODAY, R, paper, with_settings, write_table

PAPER = "paper.csv --preset paper"


def cost_yen(result):
    return round(result["life_cycle_cost"])


def test_the_json_of_a_revision_keeps_its_contract(run_json):
    result = run_json(f"revise {PAPER} --notified 4=2,800万円")
    assert result["years"] == list(range(1, 26))
    assert result["projects"][0] == {
        "id": "P-1",
        **{"route": "", "direction": "", "start_m": None, "end_m": None},
        **{"length_m": 1000, "area_m2": 7000},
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


@pytest.mark.slow
@pytest.mark.parametrize("suffix", ["xlsx", "xlsm"])
def test_a_workbook_carries_on_from_year_to_year(run, run_json, suffix):
    run(f"new 0.{suffix} --example")
    for year in (1, 2, 3):
        amounts = " ".join(f"--notified {y}={R}" for y in range(8 * year - 7, 8 * year + 1))
        run(f"revise {year - 1}.{suffix} {amounts} -o {year}.{suffix}")
    result = run_json(f"revise 3.{suffix}")
    assert cost_yen(result) == 423_140_593
    assert result == run_json(f"plan 3.{suffix}")


@pytest.mark.slow
def test_undo_takes_back_a_supplementary_budget_and_then_the_year(run, run_json):
    run(f"revise {PAPER} --notified 4={R} -o cut.xlsx")
    run(f"revise cut.xlsx --notified 4={2 * R} -o restored.xlsx")
    run("undo restored.xlsx -o once.xlsx")
    run("undo once.xlsx -o twice.xlsx")
    costs = [cost_yen(run_json(f"plan {name}.xlsx")) for name in ("restored", "once", "twice")]
    assert costs == [419_761_139, 420_481_260, 419_761_139]
    assert run_json("plan twice.xlsx")["log"] == []
    run("undo twice.xlsx", exit_code=2)


@pytest.mark.slow
def test_the_demo_leaves_a_workbook_and_an_export(run, run_json):
    shown = run("demo here --lang en").stdout
    assert "419,761,139" in shown
    assert "423,140,593" in shown
    assert len(run_json("plan here/workbook.xlsm")["log"]) == 25
    assert openpyxl.load_workbook("here/export.xlsx").sheetnames
    assert openpyxl.load_workbook("here/town-export.xlsx").sheetnames
    town = run_json("plan here/town.xlsm")
    assert max(town["request"]) <= TOWN_CAP_YEN
    assert town["reserve"]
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


@pytest.mark.slow
def test_compare_shows_cuts_and_rules(run, run_json):
    comparison = run_json(f"compare {PAPER} --annual-cap {2 * R}")["comparison"]
    assert [each["rule"] for each in comparison["rules"]] == [
        "optimised",
        "worst_first",
        "on_failure",
    ]
    shown = run(f"compare {PAPER} --annual-cap {2 * R} --lang en").stdout
    assert f"{round(comparison['rules'][1]['total_cost']):,}" in shown


def test_a_comparison_keeps_caps_and_spending_in_columns_of_their_own(run, run_json):
    small = f"{PAPER} --set years=8 --annual-cap {2 * R} --lang en"
    unlimited = run_json(f"compare {small} -o compared.xlsx")["comparison"]["unlimited"]
    rows = list(openpyxl.load_workbook("compared.xlsx")["Comparison"].values)
    plan, free = (next(r for r in rows if r[0] == name) for name in (1, "No limit"))
    assert plan[1] == 2 * R > plan[2]
    assert free[1:4] == (None, unlimited["mean_spending"], pytest.approx(unlimited["total_cost"]))


@pytest.fixture
def street(run):
    """A route of six sections in two worn stretches, with money for one of them a year."""
    rows = [
        f"{n},1,{100 * n},{100 * n + 100},5,C,{psi}"
        for n, psi in enumerate([1.3, 1.3, 4.4, 1.6, 1.6, 0.5])
    ]
    Path("street.csv").write_text(
        "\n".join(["id,route,start_m,end_m,width_m,road_class,psi", *rows])
    )
    return "street.csv --set first_year=2027 --set years=12 --annual-cap 5100000 --lang en"


@pytest.mark.slow
def test_the_json_of_a_plan_that_is_short_of_money_adds_up_and_answers(run, run_json, street):
    result = run_json(f"plan {street} -o planned.xlsx")
    parts = [result[key] for key in ("life_cycle_cost", "shortfall_loss", "site_cost")]
    assert min(parts) > 0
    assert result["total_lower_bound"] <= result["total_cost"] == pytest.approx(sum(parts))
    first = {"year": 2027, "ids": ["0", "1"], "length_m": 200, "cost": 5_000_000}
    assert result["sites"][0].items() >= first.items()
    assert sum(site["cost"] for site in result["sites"]) == sum(result["request"])
    assert result["backlog"][0] == 2 * 2_500_000 + 7_000_000
    whys = {each["id"]: each["why"] for each in result["why_not"]}
    assert whys == {"2": "sound", "3": "money", "4": "money", "5": "too_dear"}
    assert result["reserve"][0]["ids"] == ["3", "4"]
    assert result["emergencies"][0] == {"id": "5", "year": 2027, "psi": 0.5, "repaired_year": None}

    book = openpyxl.load_workbook("planned.xlsx")
    shown = {name: str(list(book[name].values)) for name in ("Sections", "Reserve")}
    assert all(x["text"] in shown["Sections"] for x in result["why_not"] + result["next_request"])
    assert "'3, 4'" in shown["Reserve"]
    assert next(r for r in book["Below level"].values if r[0] in whys)[:4] == ("5", "1", 2027, 0.5)
    assert "0 to 1" in run(f"plan {street}").stdout


@pytest.mark.slow
def test_fresh_ignores_the_plan_that_the_workbook_holds(run, run_json):
    run(f"plan {PAPER} --annual-cap {R} --set moving_cost=100% -o held.xlsx")
    kept, fresh = (run_json(f"plan held.xlsx --annual-cap {2 * R} {f}") for f in ("", "--fresh"))
    assert kept["fresh_saving"] == pytest.approx(kept["total_cost"] - fresh["total_cost"])
    assert kept["fresh_saving"] > fresh["fresh_saving"] == 0
    assert {each["cause"] for each in fresh["changes"]} == {"fresh"}
    by_api = pavexl.plan("held.xlsx", settings={"annual_cap": 2 * R}, fresh=True)
    assert by_api.total_cost_yen == fresh["total_cost"]


@pytest.mark.slow
def test_a_corrected_amount_is_no_supplementary_budget(run, run_json):
    run(f"revise {PAPER} --notified 4={R} -o cut.xlsx")
    run(f"revise cut.xlsx --notified 4={2 * R} --correction -o corrected.xlsx")
    (entry,) = run_json("plan corrected.xlsx")["log"]
    assert (entry["committed"], entry["carried"], entry["free"]) == (2 * R, 0, 0)
    assert files.load(Path("corrected.xlsx")).study.log_entry(4).earlier_amounts_yen == ()


def test_a_fitted_curve_is_kept_in_the_workbook(run, run_json):
    rows = [f"{age},100,C,{age},{4.5 - age / 20}" for age in range(60)]
    Path("slow.csv").write_text("\n".join(["id,length_m,road_class,age_years,psi", *rows]))
    assert "PSI" in run("fit slow.csv --lang en -o fitted.xlsx").stdout
    fitted, usual = (run_json(f"forecast {name}") for name in ("fitted.xlsx", "slow.csv"))
    assert fitted["sections"][0]["expected"][20] == pytest.approx(3.5, abs=0.2)
    assert usual["sections"][0]["expected"][20] < 2.5


def test_a_blank_workbook_asks_for_sections(run):
    run("new blank.xlsx --lang en")
    assert "no sections" in run("check blank.xlsx", exit_code=2).stderr


@pytest.mark.slow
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
        ("--correction --spend-savings", "Correct the amount first"),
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
    assert pavexl.forecast("paper.csv", preset="paper") == run_json(f"forecast {PAPER}")
    plan.save("next.xlsx")
    plan.export("plan.csv")
    again = pavexl.plan("next.xlsx")
    assert (again.request_yen, round(again.life_cycle_cost_yen)) == (plan.request_yen, 420_481_260)
    with pytest.raises(pavexl.InputError, match="never overwritten"):
        again.save("next.xlsx", force=True)


def test_what_would_be_silently_ignored_is_refused(run):
    run("new workbook.xlsm --example --lang en")
    run("export workbook.xlsm -o export.xlsx --no-compare --appendix")
    assert "pavexl import" in run("plan workbook.xlsm --constant lanes=4", exit_code=2).stderr
    assert "exported plan" in run("plan export.xlsx --lang en", exit_code=2).stderr
    with pytest.raises(pavexl.InputError, match="paper, office"):
        pavexl.plan("paper.csv", preset="x")


@pytest.mark.parametrize("amount_yen", [9_999_999_999, 28_000])
def test_a_number_in_a_flag_or_an_argument_is_yen_however_unlikely(run, amount_yen):
    result = run(f"revise paper.csv --preset paper --lang en --notified 4={amount_yen} --json")
    plan = pavexl.revise("paper.csv", {4: amount_yen}, preset="paper", language="en")
    for log in (json.loads(result.stdout)["log"], plan.to_dict()["log"]):
        assert [(entry["year"], entry["notified"]) for entry in log] == [(4, amount_yen)]
    for said in (result.stderr, " ".join(plan.warnings)):
        assert "far from the 56,000,000 yen" in said


@pytest.mark.slow
def test_json_asks_for_what_a_revision_leaves_out_and_changes_nothing_else(run, run_json, tmp_path):
    study = with_settings(town_example("en", 40, TODAY), years=8, annual_cap=15_000_000)
    files.save(Book(make_plan(study).study), tmp_path / "town.xlsx")
    cut = f"revise town.xlsx --notified {FIRST}=9000000"
    run(f"{cut} -o plain.xlsx")
    asked = run_json(f"{cut} -o asked.xlsx")
    plain, kept = (files.load(tmp_path / f"{name}.xlsx").study.held for name in ("plain", "asked"))
    assert (plain.fresh_saving_yen, plain.decision_costs) == (None, ())
    assert replace(kept, fresh_saving_yen=None, decision_costs=()) == plain
    fresh = run_json("plan plain.xlsx --fresh")
    saved_yen = max(asked["total_cost"] - fresh["total_cost"], 0)
    assert asked["fresh_saving"] == kept.fresh_saving_yen == pytest.approx(saved_yen, abs=1)
    assert [each["cost"] for each in asked["decisions"]] == [
        x.cost_yen for x in kept.decision_costs
    ]
    assert len(kept.decision_costs) == 2
    assert pavexl.revise("town.xlsx", {FIRST: 9_000_000}).to_dict() == asked
