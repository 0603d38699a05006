"""What is inside the .xlsm that ``pavexl new`` makes, as independent readers see it."""

import re
import tomllib
import zipfile
from pathlib import Path

import olefile
import pytest
import pyvbaanalysis
from oletools.olevba import VBA_Parser
from pyvbaanalysis import ModuleInput, ModuleSymbolKind

from pavexl import macros
from pavexl.files import read_grids
from pavexl.operations.buttons import BUTTONS, PROCEDURES
from pavexl.operations.doctor import XLWINGS_VERSION
from pavexl.words import LANGUAGES
from pavexl.workbook.vba import SOURCE_ONLY, config_rows, module_sources
from tests.excel import wrappers

ROOT = Path(__file__).parents[2]
SOURCES = {Path(name).stem: source for name, source in module_sources(PROCEDURES).items()}


@pytest.fixture(scope="module")
def parts(made):
    with zipfile.ZipFile(made("--example", "--lang", "ja")) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


@pytest.fixture(scope="module")
def modules(made):
    found = VBA_Parser(str(made("--example", "--lang", "ja"))).extract_macros()
    return {Path(name).stem: source.replace("\r\n", "\n") for _, _, name, source in found}


def code_of(source):
    """Less the header, which a class has in one form in a file and in another in a project."""
    return re.sub(r"\A(.*\n)*?Attribute VB_Name.*\n(Attribute .*\n)*", "", source)


def errors_in(sources):
    kinds = {"Dictionary": ModuleSymbolKind.CLASS}
    inputs = [
        ModuleInput(n, kinds.get(n, ModuleSymbolKind.STANDARD), s) for n, s in sources.items()
    ]
    found = pyvbaanalysis.analyze_project(inputs, only=["pavexl", "xlwings_udfs"])
    return [d.message for each in found.values() for d in each if d.severity.value == "error"]


def test_the_file_declares_itself_macro_enabled(parts):
    types = parts["[Content_Types].xml"].decode()
    assert "application/vnd.ms-excel.sheet.macroEnabled.main+xml" in types
    assert "application/vnd.ms-office.vbaProject" in types


def test_the_workbook_and_every_sheet_have_a_module_of_their_code_name(parts, modules):
    pages = [
        xml for name, xml in parts.items() if re.match(r"xl/(workbook|worksheets/\w+)\.", name)
    ]
    names = [re.search(rb'codeName="(\w+)"', xml)[1].decode() for xml in pages]
    assert sorted(names) == sorted(set(modules) - set(SOURCES))
    assert len(names) > 20


def test_the_project_is_source_only_so_that_any_excel_compiles_it(parts):
    project = olefile.OleFileIO(parts["xl/vbaProject.bin"])
    assert project.openstream("VBA/_VBA_PROJECT").read() == SOURCE_ONLY
    assert not [path for path in project.listdir() if path[-1].startswith("__SRP_")]


@pytest.mark.parametrize("name", SOURCES)
def test_a_module_reads_back_as_its_source(name, modules):
    assert code_of(modules[name]) == code_of(SOURCES[name])


def test_every_button_runs_a_procedure_that_exists(parts, modules):
    drawings = b"".join(xml for name, xml in parts.items() if name.endswith(".vml")).decode()
    assigned = re.findall(r"<x:FmlaMacro>\[0\]!(\w+)<", drawings)
    assert len(assigned) == sum(len(button.sheets) for button in BUTTONS)
    assert set(assigned) == set(re.findall(r"^Public Sub (\w+)\(\)", modules["pavexl"], re.M))
    assert "計画を修正" in drawings


def test_the_vba_launches_only_macros_that_exist_and_every_released_one(modules):
    launched = set(re.findall(r'Launch\w* "(\w+)"', modules["pavexl"]))
    assert all(callable(getattr(macros, name)) for name in launched)
    released = {"plan", "revise", "undo", "check", "fit", "compare", "export", "import_ledger"}
    assert launched >= {*released, "self_test"}


def test_nothing_runs_when_the_workbook_opens(modules):
    assert not re.search(r"(?i)Auto_Open|Workbook_Open", "".join(modules.values()))


def test_the_wrappers_are_what_xlwings_generates():
    assert wrappers.PATH.read_text(encoding="ascii") == wrappers.generated()


def test_static_analysis_passes_our_vba_and_would_catch_a_slip(modules):
    sources = {name: modules[name] for name in SOURCES}
    assert errors_in(sources) == []
    assert errors_in(sources | {"pavexl": sources["pavexl"].replace("If finished", "If finishd")})


@pytest.mark.parametrize("language", LANGUAGES)
def test_the_vba_finds_every_text_that_it_asks_for(language, modules):
    rows = config_rows(language)
    asked = set(re.findall(r'PavexlText\("(\w+)"\)', modules["pavexl"] + modules["xlwings_udfs"]))
    assert asked <= dict(rows).keys()
    assert len(rows) <= int(re.search(r"CONFIG_ROWS As Long = (\d+)", modules["pavexl"])[1])
    # Excel refuses longer help.
    helps = [line for key, text in rows if key.startswith("pavexl_") for line in text.split("\n")]
    assert 0 < max(map(len, helps)) <= 255


def test_the_config_sheet_is_hidden_and_names_no_user(made):
    grids = read_grids(made("--example", "--lang", "ja"))
    config = next(grid for grid in grids if grid.name == "xlwings.conf")
    assert config.hidden
    written = [(config.cell(r, 0) or "", config.cell(r, 1) or "") for r in range(len(config.rows))]
    assert written == list(config_rows("ja"))
    assert str(Path.home()) not in str(written)


def test_the_version_of_xlwings_is_the_same_wherever_it_is_named(modules):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    assert f"xlwings=={XLWINGS_VERSION}" in project["dependencies"]
    assert f'XLWINGS_VERSION As String = "{XLWINGS_VERSION}"' in modules["xlwings"]
