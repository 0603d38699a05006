"""The set-up scripts, as far as they run without Windows."""

import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
import xlwings

from pavexl.version import __version__
from pavexl.workbook.vba import MAC_INTERPRETER, WINDOWS_INTERPRETER

ROOT = Path(__file__).parents[2]
SCRIPTS = ROOT / "templates" / "setup"


def write_wheel(source, path):
    """pavexl, with a path to this Python's packages in place of dependencies to download."""
    info = f"pavexl-{__version__}.dist-info"
    with zipfile.ZipFile(path, "w") as wheel:
        for file in (source / "pavexl").rglob("*.*"):
            wheel.write(file, file.relative_to(source))
        for file in (source / "templates" / "vba").iterdir():
            wheel.write(file, f"pavexl/templates/vba/{file.name}")
        wheel.writestr("dependencies.pth", str(Path(xlwings.__file__).parents[1]))
        wheel.writestr(
            f"{info}/METADATA", f"Metadata-Version: 2.1\nName: pavexl\nVersion: {__version__}\n"
        )
        wheel.writestr(
            f"{info}/WHEEL", "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n"
        )
        wheel.writestr(f"{info}/RECORD", "")


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere it would change Excel's own set-up")
def test_offline_set_up_needs_its_wheels_then_makes_a_python_and_a_workbook(tmp_path):
    source, home = tmp_path / "pavexl 1", tmp_path / "山田 太郎"
    for name in ("pavexl", "templates"):
        shutil.copytree(ROOT / name, source / name, ignore=shutil.ignore_patterns("__pycache__"))
    (source / "wheels").mkdir()
    (home / "Documents").mkdir(parents=True)
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"

    def set_up():
        return subprocess.run(
            ["sh", source / "templates/setup/setup-mac.command"],
            env={"HOME": str(home), "PATH": path, "LC_ALL": "C.UTF-8"},
            capture_output=True,
            encoding="utf-8",
            timeout=280,
        )

    failed = set_up()
    assert failed.returncode == 1
    assert "could not be installed from the folder wheels" in failed.stdout

    write_wheel(source, source / "wheels" / f"pavexl-{__version__}-py3-none-any.whl")
    done = set_up()
    assert done.returncode == 0, done.stdout + done.stderr
    assert Path(MAC_INTERPRETER.replace("$HOME", str(home))).is_file()
    (book,) = (home / "Documents").iterdir()
    assert f"Open {book}" in done.stdout
    assert "xl/vbaProject.bin" in zipfile.ZipFile(book).namelist()


def test_on_windows_set_up_puts_python_where_workbooks_look_for_it():
    code = (
        "import install, importlib, sys; sys.platform = 'win32'; "
        "print(importlib.reload(install).PYTHON.relative_to(install.Path.home()).as_posix())"
    )
    run = subprocess.run(
        [sys.executable, "-B", "-c", code], cwd=SCRIPTS, capture_output=True, text=True, timeout=120
    )
    assert f"%USERPROFILE%/{run.stdout.strip()}".replace("/", "\\") == WINDOWS_INTERPRETER
