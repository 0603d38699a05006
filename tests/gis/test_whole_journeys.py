"""From a GIS file to maps: by the buttons, and by the manual's commands on a real network."""

import json
import re
import shlex
import shutil
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from zipfile import ZipFile

import numpy as np
import pytest
import xlwings as xw
from typer.testing import CliRunner

from pavexl.cli.app import app
from pavexl.operations import files
from pavexl.planning.routes import runs_of
from pavexl.workbook.live.open_book import OpenBook
from pavexl.workbook.sheets.start_inputs import EXPORT_ROW
from tests.excel.books import pavexl, text
from tests.excel.hosts.simulated import SimulatedExcel
from tests.gis.shapes import street, write_shapefile
from tests.gis.test_importing import assert_is_the_street

MANUAL = Path(__file__).parents[2] / "docs" / "gis.md"
BOSTON = "boston-interstates-2015.geojson"


def pictures_in(path):
    with ZipFile(path) as archive:
        return sum(name.endswith(".png") for name in archive.namelist())


@pytest.mark.slow
def test_the_import_button_asks_for_the_system_and_the_lines_stay_through_later_clicks(tmp_path):
    pavexl("new", tmp_path / "計画.xlsm", "--lang", "ja", "--set", "years=10")
    excel = SimulatedExcel(tmp_path / "計画.xlsm")
    try:
        excel.chosen_file = str(write_shapefile(tmp_path / "道路.shp", street(), prj=False))
        excel.click("PavexlImport")
        assert "座標系の記載がありません" in text(excel.book, "start")
        mapping = excel.book.sheets["取込設定"]
        row = mapping.range("A1:A20").value.index("座標系") + 1
        mapping.range(f"D{row}").value = 9
        for button in ("PavexlImport", "PavexlPlan", "PavexlExport"):
            excel.click(button)
        excel.book.sheets[0].range(f"B{EXPORT_ROW + 1}").value = "地図データ（GeoJSON）"
        excel.click("PavexlExport")
        assert_is_the_street(OpenBook(excel.book).read())
    finally:
        del xw.Book._mock_caller
    (export,) = tmp_path.glob("*.xlsx")
    assert pictures_in(export) == 3
    (plan,) = tmp_path.glob("*.geojson")
    assert len(json.loads(plan.read_bytes())["features"]) == 3


@pytest.mark.slow
def test_boston_goes_to_a_capped_plan_and_maps_as_the_manual_says(shared, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(shared / "data" / BOSTON, BOSTON)
    manual = MANUAL.read_text(encoding="utf-8").replace("\\\n", "")
    new, *others = map(shlex.split, re.findall(r"^pavexl (\w+ boston.*)", manual, re.MULTILINE))
    for command in ([*new, "--set", "years=5"], *others):
        assert CliRunner().invoke(app, command, catch_exceptions=False).exit_code == 0
    assert pictures_in("boston-export.xlsx") == 3
    raw, written = (
        json.loads(Path(x).read_bytes())["features"] for x in (BOSTON, "boston.geojson")
    )
    for before, after in zip(raw, written, strict=True):
        assert after["properties"]["id"] == str(before["properties"]["ROADINVENTORY_ID"])
        points = [np.vstack(each["geometry"]["coordinates"]) for each in (before, after)]
        assert np.abs(points[0] - points[1]).max() < 1e-7
    first = [x["properties"]["next_cost"] for x in written if x["properties"]["next_year"] == 2016]
    assert 0 < sum(first) <= int(re.search(r"--annual-cap (\d+)", manual)[1])

    # The file has mileposts too, which the commands leave unread, so they can judge the lines.
    study = files.load(Path("boston.xlsx")).study
    posts = {
        key: np.array([each["properties"].get(name, np.nan) for each in raw]) * 1609.344
        for key, name in (("start_m", "ROUTEFROM"), ("end_m", "ROUTETO"))
    }
    by_posts = replace(study, geometry={}, sections=replace(study.sections, numbers=posts))
    met, posted = (
        {frozenset(p) for r in runs_of(x) for p in pairwise(r)} for x in (study, by_posts)
    )
    assert len(posted) == 785
    assert {pair for pair in met if not np.isnan(posts["end_m"][list(pair)]).any()} == posted
