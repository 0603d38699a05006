"""Imports as the manual gives them, from file to file."""

import json
import re
import shlex
import shutil
from pathlib import Path

import openpyxl
import pytest
from typer.testing import CliRunner

from pavexl.cli.app import app
from pavexl.operations import files
from tests.ledger.ledgers import KEYS, ROWS, as_csv, values

MANUAL = Path(__file__).parents[2] / "docs" / "import.md"


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("PAVEXL_LANG", raising=False)

    def run(command_line, exit_code=0):
        result = CliRunner().invoke(app, shlex.split(command_line), catch_exceptions=False)
        assert result.exit_code == exit_code, result.output
        return result

    return run


def cells_of(path):
    workbook = openpyxl.load_workbook(path, read_only=True)
    cells = {cell for sheet in workbook for row in sheet.values for cell in row}
    workbook.close()
    return cells


@pytest.mark.parametrize(
    "name", ["ledger-cp932.csv", "semicolons-utf16.csv", "two-row-header.xlsx"]
)
def test_each_sample_gives_the_papers_plan(run, shared, name):
    shutil.copy(shared / "inputs" / name, name)
    plan = json.loads(run(f"plan {name} --preset paper --json").stdout)
    years = [[repair["year"] for repair in project["repairs"]] for project in plan["projects"]]
    assert years == [[12, 20], [6, 13, 20], [4, 12, 19], [6, 15], [4, 14]]
    assert round(plan["life_cycle_cost"]) == 419_761_139


@pytest.mark.slow
@pytest.mark.parametrize(
    ("city", "name", "sections", "length_km"),
    [
        ("syracuse", "syracuse-2015.csv", 4749, 809),
        ("boston", "boston-interstates-2015.csv", 865, 586),
    ],
)
def test_a_real_inventory_goes_to_a_capped_plan_and_an_export_as_the_manual_says(
    run, shared, city, name, sections, length_km
):
    shutil.copy(shared / "data" / name, name)
    manual = MANUAL.read_text(encoding="utf-8").replace("\\\n", "")
    new, plan, export = re.findall(rf"^pavexl (\w+ {city}.*)", manual, re.MULTILINE)
    # Five years, for forty take minutes.
    assert f"Read {sections:,} sections" in run(f"{new} --set years=5").stderr
    assert round(sum(values(files.load(Path(f"{city}.xlsx")))["length_m"]) / 1000) == length_km
    request = json.loads(run(f"{plan} --json").stdout)["request"]
    assert 0 < max(request) <= int(re.search(r"--annual-cap (\d+)", plan)[1])
    run(export)
    assert len(openpyxl.load_workbook(f"{city}-export.xlsx", read_only=True).sheetnames) > 1


@pytest.mark.parametrize("language", ["ja", "en"])
def test_a_workbook_in_use_takes_next_years_file_by_its_kept_mapping(run, language):
    Path("ledger.csv").write_text("ref,dist,MCI,ward\n001,1.2,6,=North\n002,0.4,5,South\n")
    Path("next.csv").write_text("ref,dist,MCI,点検年度\n002,0.4,3.5,R7\n003,0.1,9,R7\n", "cp932")
    flags = "--map id=ref --map length_m=dist:km --set first_year=2026"
    run(f"new a.xlsx --from ledger.csv --lang {language} {flags}")
    run("revise a.xlsx --notified 2026=1000万円 -o b.xlsx")

    shown = run("import b.xlsx --from next.csv").stderr
    assert "002  MCI: 5 → 3.5" in shown
    assert "002  MCI: 5 → 3.5" in run("import b.xlsx --from next.csv -o c.xlsx").stderr
    before, after = files.load(Path("b.xlsx")), files.load(Path("c.xlsx"))
    assert not after.problems
    assert values(after)["id"] == ["001", "002", "003"]
    assert values(after)["length_m"] == [1200, 400, 100]
    assert values(after)["mci"] == [6, 3.5, 9]
    assert after.study.sections.own_columns == {"ward": ["=North", "South", None]}
    assert before.study.log[0].notified_yen == 10_000_000
    assert (after.study.log, after.study.works) == (before.study.log, before.study.works)


def test_a_programme_is_imported_as_the_plan_or_as_fixed_works(run):
    Path("ledger.csv").write_text("id,length_m,MCI\nA,100,5\nB,200,6\n")
    Path("works.csv").write_text("id,R9,R10\nA,切削OL,\nB,,overlay\n", "cp932")
    run("new a.xlsx --from ledger.csv --lang en --set first_year=2026 --set years=6")
    run("import a.xlsx --programme works.csv -o held.xlsx")
    works = (("A", 2027, "mill_overlay"), ("B", 2028, "overlay"))
    assert files.load(Path("held.xlsx")).study.held.works == works
    run("import a.xlsx --programme works.csv --fixed -o fixed.xlsx")
    plan = json.loads(run("plan fixed.xlsx --json").stdout)
    assert [project["repairs"][0]["year"] for project in plan["projects"]] == [2027, 2028]
    assert "one file" in run("import a.xlsx", exit_code=2).stderr
    assert "--programme" in run("import a.xlsx --from ledger.csv --fixed", exit_code=2).stderr


def test_rows_set_aside_stay_listed_in_the_workbook(run):
    Path("ledger.csv").write_text("id,length_m\nA,100\nB-bad,about 90\n")
    refusal = run("new a.xlsx --from ledger.csv --lang en", exit_code=2).stderr
    assert 'ledger.csv!B3 "about 90"' in refusal
    assert "--set-aside" in refusal
    assert not Path("a.xlsx").exists()
    run("new a.xlsx --from ledger.csv --set-aside")
    run("plan a.xlsx -o b.xlsx")
    assert "B-bad" in cells_of("a.xlsx") & cells_of("b.xlsx")


def test_import_overwrites_neither_input_and_wants_a_workbook(run):
    Path("ledger.csv").write_text(as_csv([KEYS, *ROWS]))
    run("new a.xlsx --from ledger.csv")
    before = Path("a.xlsx").read_bytes()
    run("import a.xlsx --from ledger.csv -o a.xlsx --force", exit_code=2)
    assert Path("a.xlsx").read_bytes() == before
    refusal = run("import ledger.csv --from ledger.csv --lang en", exit_code=2).stderr
    assert "not a pavexl workbook" in refusal
