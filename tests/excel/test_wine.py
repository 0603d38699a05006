"""The zip under Wine, on Windows Python with pywin32 and xlwings' DLL. Excel is simulated."""

import shutil
import subprocess
import sys
import zipfile
from importlib.metadata import distributions

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from pavexl.operations import files
from pavexl.problems import cell_name
from pavexl.words import say
from pavexl.workbook.book import FORMAT_VERSION
from tests.excel.books import OVERLAY_YEN, in_file, pavexl
from tests.excel.format_1 import write_old_book
from tests.excel.hosts.wine import ROOT, TIMEOUT_S, Wine, stand_in_embeddable
from tests.gis.shapes import street, write_shapefile
from tests.rendering import require

pytestmark = [pytest.mark.wine, pytest.mark.timeout(3 * TIMEOUT_S)]


def ja(key):
    return say("ja", key)


@pytest.fixture(scope="module")
def archive(tmp_path_factory):
    folder = tmp_path_factory.mktemp("zip")
    embeddable, sha256 = stand_in_embeddable(folder)
    command = [sys.executable, ROOT / "tools" / "build_windows_zip.py", embeddable]
    subprocess.run([*command, "--sha256", sha256, "--into", folder], check=True, timeout=TIMEOUT_S)
    return next(folder.glob("pavexl-*-windows.zip"))


@pytest.fixture(scope="module")
def wine(archive, tmp_path_factory):
    require("wine", "Xvfb", "localedef", "ld")
    windows = Wine(tmp_path_factory.mktemp("wine"))
    try:
        windows.start(archive)
        yield windows
    finally:
        windows.stop()


@pytest.fixture(scope="module")
def folder(wine, archive):
    """Where set-up has put the workbooks. Documents is redirected, and an older pavexl is there."""
    (documents := wine.drive / "共有" / "書類").mkdir(parents=True)
    wine.act("redirect_documents", documents)
    (wine.environment / "Scripts").mkdir(parents=True)
    (wine.environment / "pyvenv.cfg").write_text("home = C:\\Python311\n")
    shutil.unpack_archive(archive, unpacked := wine.home / "配布 (R8)")
    told = wine.act("double_click", unpacked / "Setup.cmd")
    assert "セットアップが完了しました" in told
    shutil.rmtree(unpacked)
    return documents / ja("setup.folder")


@pytest.fixture
def example(folder, made, request):
    path = folder / f"{request.node.name[5:25]} 舗装&橋.xlsm"
    return shutil.copy(made("--example", "--lang", "ja"), path)


def test_the_zip_has_all_that_windows_needs_and_the_licence_of_each(wine):
    packages = list(distributions(path=[str(wine.unpacked / "python/Lib/site-packages")]))
    windows = {"sys_platform": "win32", "platform_system": "Windows", "os_name": "nt", "extra": ""}
    windows |= {"python_version": "3.13", "python_full_version": "3.13.0"}
    wanted = [Requirement(line) for package in packages for line in package.requires or ()]
    needed = {each.name for each in wanted if not each.marker or each.marker.evaluate(windows)}
    assert set(map(canonicalize_name, needed)) <= {canonicalize_name(p.name) for p in packages}
    licensed = {path.parent.name.rpartition("-")[0] for path in wine.unpacked.glob("licences/*/*")}
    assert licensed == {"Python", *(package.name for package in packages)} - {"pavexl"}
    assert not list(wine.unpacked.rglob("xlwings/pro"))


def test_one_double_click_gives_a_blank_workbook_and_the_town(wine, folder):
    assert wine.act("code_page") == 932
    assert not len(files.load(folder / ja("setup.blank_book")).study.sections)
    assert files.load(folder / ja("setup.town_book")).study.held
    assert not (wine.environment / "pyvenv.cfg").exists()


@pytest.mark.parametrize(("processor", "is_taken"), [("AMD64", True), ("ARM64", False)])
def test_set_up_from_the_source_takes_only_a_python_that_has_the_dll(processor, is_taken, wine):
    shutil.copytree(ROOT / "templates" / "setup", scripts := wine.drive / f"設定 ({processor})")
    (scripts / "install.py").write_text("print('installing')")
    # This is where Python tells its processor from.
    disguise = wine.unpacked / "python/Lib/site-packages/processor.pth"
    disguise.write_text(f"import sys; sys.version = sys.version.replace('AMD64', '{processor}')")
    try:
        printed = wine.run("cmd", "/c", "call", wine.path(scripts / "setup-windows.cmd"))
    finally:
        disguise.unlink()
    assert ("installing" in printed) == is_taken


def test_worksheet_functions_answer_through_the_dll(wine, example):
    calls = [["pavexl_psi", ta_cm, 9600.0, 5.0, None, None] for ta_cm in (34.0, "厚い")]
    psi, complaint = wine.act("call_functions", example, calls)
    assert psi == pytest.approx(3.1349, abs=5e-5)
    assert complaint.startswith("#pavexl: ta_cm")


def test_revise_through_com_gives_what_the_command_gives(wine, example, tmp_path):
    pavexl("revise", example, "--notified", f"4={OVERLAY_YEN}", "-o", tmp_path / "revised.xlsx")
    log = files.load(example).found["log"]
    address = cell_name(log.rows[4, 0], log.columns["notified_yen"])
    amount = f'Worksheets("{log.grid.name}").Range("{address}").Value = {OVERLAY_YEN}'
    clicked = wine.act("click", example, [amount], "PavexlRevise")
    assert (clicked["alerts"], clicked["refusals"]) == ([], [])
    assert clicked["after"] == in_file(tmp_path / "revised.xlsx")


def test_a_long_click_is_stopped_from_its_window_and_changes_nothing(wine, folder):
    town = folder / ja("setup.town_book")
    clicked = wine.act("click", town, [], "PavexlCompare", ja("excel.stop"))
    assert clicked["alerts"] == [ja("excel.stopped")]
    assert clicked["after"] == clicked["before"]


def test_the_buttons_of_format_1_find_the_new_python_and_upgrade(wine, folder):
    old = write_old_book(folder / "去年の計画.xlsm")
    clicked = wine.act("click", old, [], "PavexlPlan")
    assert clicked["alerts"] == []
    assert f"{ja('sheets.held.name')}!A1" in clicked["after"].keys() - clicked["before"].keys()


def test_a_workbook_dropped_on_the_shortcut_is_renewed(wine, folder):
    old = write_old_book(folder / "古い 計画.xlsm")
    told = wine.act("drop_on", folder / f"{ja('setup.renew')}.lnk", old)
    (renewed,) = folder.glob("古い 計画_*.xlsm")
    assert renewed.name in told
    book = files.load(renewed)
    assert (book.format_version, book.study.log_entry(4).settled) == (FORMAT_VERSION, True)


def test_the_command_maps_a_shapefile_in_a_plane_zone(wine, folder):
    write_shapefile(folder / "道路.shp", street())
    command, source, export = wine.environment / "Scripts/pavexl.cmd", "道路.shp", "地図.xlsx"
    paths = [wine.path(each) for each in (command, folder / source, folder / export)]
    wine.run("cmd", "/c", "call", paths[0], "export", paths[1], "--set", "years=10", "-o", paths[2])
    assert sum(name.endswith(".png") for name in zipfile.ZipFile(folder / export).namelist()) == 3
