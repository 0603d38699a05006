"""``pavexl doctor``, on make-believe Windows and Mac homes whose Python is a shell script."""

import json
import shutil
import sys
import zipfile
from pathlib import Path

import pytest

from pavexl.operations import doctor
from pavexl.operations.doctor import XLWINGS_VERSION, diagnose
from pavexl.version import __version__
from tests.excel.books import pavexl

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="the stand-in is a shell script")

WINDOWS_PYTHON, MAC_PYTHON = ".pavexl/venv/Scripts/python.exe", ".pavexl/venv/bin/python"
DLL = f".pavexl/venv/xlwings64-{XLWINGS_VERSION}.dll"
APPLESCRIPT = (
    f"Library/Application Scripts/com.microsoft.Excel/xlwings-{XLWINGS_VERSION}.applescript"
)


def answering(*answer):
    return f"#!/bin/sh\necho '{json.dumps(answer)}'\n"


@pytest.fixture
def home(tmp_path, monkeypatch):
    """A home on which the set-up scripts have done their work."""
    folder = tmp_path / "山田"
    for name in ("USERPROFILE", "HOME"):
        monkeypatch.setenv(name, str(folder))
    for name in (WINDOWS_PYTHON, MAC_PYTHON, DLL, DLL.replace("64", "32"), APPLESCRIPT):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(answering(__version__, XLWINGS_VERSION, ["excel"]))
        (folder / name).chmod(0o755)
    return folder


def complaints(path, platform="win32"):
    found = [each.text for each in diagnose(path, "en", platform) if not each.ok]
    assert sum(not each.ok for each in diagnose(path, "ja", platform)) == len(found)
    return found


def edited(path, old, new):
    copy = path.with_name("edited.xlsm")
    with zipfile.ZipFile(path) as source, zipfile.ZipFile(copy, "w") as target:
        for name in source.namelist():
            content = source.read(name)
            target.writestr(name, content.replace(old, new) if name.endswith(".xml") else content)
    return copy


@pytest.mark.parametrize("platform", ["win32", "darwin", "linux"])
def test_a_computer_that_is_set_up_has_nothing_to_mend(platform, home, example):
    assert complaints(example, platform) == complaints(None, platform) == []


@pytest.mark.parametrize(
    ("platform", "lost", "remedy"),
    [
        ("win32", WINDOWS_PYTHON, "setup-windows.cmd"),
        ("win32", DLL, "worksheet functions do not"),
        ("darwin", MAC_PYTHON, "setup-mac.command"),
        ("darwin", APPLESCRIPT, "runpython install"),
    ],
)
def test_a_missing_part_is_named_with_its_remedy(platform, lost, remedy, home):
    (home / lost).unlink()
    (text,) = complaints(None, platform)
    assert remedy in text


@pytest.mark.parametrize(
    ("script", "expected"),
    [
        (answering("0.0.1", XLWINGS_VERSION, ["excel"]), "pavexl 0.0.1"),
        (answering(__version__, "0.30.0", ["excel"]), f"xlwings=={XLWINGS_VERSION}"),
        (answering(__version__, XLWINGS_VERSION, []), "pywin32"),
        ("#!/bin/sh\necho No module named pavexl >&2\nexit 1\n", "No module named pavexl"),
        ("not a program", "cannot start"),
    ],
)
def test_the_buttons_python_is_started_and_judged(script, expected, home):
    (home / WINDOWS_PYTHON).write_text(script)
    (text,) = complaints(None)
    assert expected in text


def test_a_real_python_answers_the_probe(home, request):
    root = request.config.rootpath
    (home / WINDOWS_PYTHON).write_text(f'#!/bin/sh\nPYTHONPATH="{root}" "{sys.executable}" "$@"\n')
    assert f"The buttons use pavexl {__version__}." in [
        f.text for f in diagnose(None, "en", "win32")
    ]


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        (b"USE UDF SERVER", b"", "USE UDF SERVER, DEBUG UDFS"),
        (b"%USERPROFILE%", b"/elsewhere", "/elsewhere/.pavexl"),
        (b'name="Fit"', b'name="Fit.py"', "Fit.py"),
    ],
)
def test_the_workbooks_own_config_is_what_counts(old, new, expected, home, example):
    (text,) = complaints(edited(example, old, new))
    assert expected in text


@pytest.mark.parametrize(
    ("platform", "name", "expected"),
    [
        ("win32", "a=b.xlsm", "= ."),
        ("win32", "a" * 220 + ".xlsm", "218"),
        ("darwin", "$5.xlsm", "$ ."),
    ],
)
def test_a_path_that_xlwings_or_excel_cannot_take_is_named(platform, name, expected, home, example):
    (text,) = complaints(shutil.copy(example, example.with_name(name)), platform)
    assert expected in text


@pytest.mark.parametrize(
    ("path", "server"),
    [
        (r"\\192.0.2.7\道路\計画.xlsm", "192.0.2.7"),
        (r"\\files.example.invalid\roads\a.xlsm", "files.example.invalid"),
        (r"\\files\v1.2\a.xlsm", None),
        (r"C:\v1.2\a.xlsm", None),
    ],
)
def test_a_share_that_windows_takes_for_the_internet_is_named(
    path, server, home, example, monkeypatch
):
    # As a mapped drive resolves. Nothing is opened there.
    monkeypatch.setattr(Path, "resolve", lambda self: path if self == example else self)
    assert [server in text for text in complaints(example)] == [True] * bool(server)


def test_a_workbook_marked_as_from_the_internet_is_named(home, example):
    example.with_name(f"{example.name}:Zone.Identifier").touch()
    assert "Unblock" in complaints(example)[0]


def test_a_workbook_for_another_xlwings_is_named(example, monkeypatch):
    monkeypatch.setattr(doctor, "XLWINGS_VERSION", "9.9")
    assert any("macros are for xlwings" in text for text in complaints(example, "linux"))


def test_a_file_that_is_absent_or_has_no_macros_is_named(tmp_path):
    pavexl("new", plain := tmp_path / "plain.xlsx")
    (table := tmp_path / "table.csv").write_text("id,length_m\na,1\n")
    assert "cannot be read" in complaints(tmp_path / "absent.xlsm", "linux")[0]
    for path in (plain, table, shutil.copy(table, tmp_path / "table.xlsm")):
        assert "does not have pavexl's macros" in complaints(path, "linux")[0]
