"""Building the Windows zip and installing from it, where that needs no Wine and no index."""

import hashlib
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from pavexl.operations import files, installing
from pavexl.problems import InputError
from pavexl.progress import Stopped, silent
from tests.excel.books import pavexl

ROOT = Path(__file__).parents[2]
X86, X64 = b"\x4c\x01", b"\x64\x86"


@pytest.mark.parametrize(
    ("machine", "is_intact", "expected"),
    [(X64, False, "does not have the SHA-256"), (X86, True, "not the embeddable package for 64")],
)
def test_a_python_that_is_not_the_one_wanted_is_refused(machine, is_intact, expected, tmp_path):
    with zipfile.ZipFile(path := tmp_path / "python.zip", "w") as archive:
        archive.writestr("python313._pth", "")
        archive.writestr("python.exe", bytes(0x3C) + b"\x40\0\0\0PE\0\0" + machine)
    sha256 = hashlib.sha256(path.read_bytes() + (b"" if is_intact else b"!")).hexdigest()
    command = [sys.executable, ROOT / "tools/build_windows_zip.py", path, "--sha256", sha256]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=120)
    assert (run.returncode, list(tmp_path.iterdir())) == (1, [path])
    assert expected in run.stderr


@pytest.mark.parametrize(
    "path", sorted(ROOT.glob("templates/**/*.cmd")), ids=lambda path: path.name
)
def test_a_script_has_the_line_ends_that_cmd_needs_and_no_path_outside_ascii(path):
    script = path.read_bytes()
    assert script.count(b"\n") == script.count(b"\r\n") > 0
    assert script.partition(b"chcp 65001")[0].isascii()


@pytest.fixture
def folders(tmp_path):
    """The unpacked Python, and an environment that holds an older one."""
    unpacked, environment = tmp_path / "zip", tmp_path / ".pavexl" / "venv"
    for folder, names in ((unpacked, "python.exe new.py"), (environment / "Scripts", "old.py")):
        folder.mkdir(parents=True)
        for name in names.split():
            (folder / name).touch()
    return unpacked, environment


def installed(environment):
    return {str(path.relative_to(environment)) for path in environment.parent.rglob("*.*")}


def test_an_update_leaves_nothing_of_the_old_python(folders):
    installing.install_python(*folders, silent)
    assert installed(folders[1]) == {"Scripts/python.exe", "Scripts/new.py"}


def test_an_update_that_is_stopped_leaves_only_the_old_python(folders):
    def stop(stage_key, share_done):
        if share_done:
            raise Stopped

    with pytest.raises(Stopped):
        installing.install_python(*folders, stop)
    assert installed(folders[1]) == {"Scripts/old.py"}


@pytest.mark.parametrize("refused", ["venv", "new"])
def test_an_update_that_windows_refuses_leaves_only_the_old_python(refused, folders, monkeypatch):
    def rename(path, target, rename=Path.rename):
        if path.name == refused:
            raise PermissionError("in use")
        return rename(path, target)

    monkeypatch.setattr(Path, "rename", rename)
    with pytest.raises(InputError, match="Close Excel"):
        installing.install_python(*folders, silent)
    assert installed(folders[1]) == {"Scripts/old.py"}


def test_set_up_never_writes_over_a_workbook(tmp_path):
    paths = [tmp_path / "Pavement plan.xlsm", tmp_path / "Example town (synthetic).xlsm"]
    for path in paths:
        path.write_text("mine")
    assert installing.write_first_books(tmp_path, "en", silent) == paths
    assert [path.read_text() for path in paths] == ["mine", "mine"]


@pytest.mark.slow
def test_a_blank_workbook_can_be_renewed_twice(tmp_path):
    pavexl("new", path := tmp_path / "a.xlsx", "--lang", "en", "--set", "years=7")
    renewed = [installing.renew_book(path, silent) for _ in range(2)]
    assert [each.name for each in renewed] == ["a renewed.xlsm", "a renewed (2).xlsm"]
    assert files.load(renewed[1]).study.settings.years == 7
