"""Whether the buttons can work on this computer, and what to do if not."""

import json
import os
import re
import subprocess
import sys
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from zipfile import BadZipFile

from pavexl.cells.values import cell_text
from pavexl.files import read_grids
from pavexl.problems import InputError
from pavexl.version import __version__
from pavexl.words import Language, Message, say
from pavexl.workbook import vba
from pavexl.workbook.macros import CONFIG_SHEET

# The VBA inside every workbook names the DLL and the AppleScript of this version.
XLWINGS_VERSION = "0.37.8"
LONGEST_EXCEL_PATH = 218
START_TIMEOUT_S = 120
# pavexl.macros comes first: it takes away xlwings' exit hook, which kills Excel processes.
_PROBE = (
    "import json, pavexl.macros, xlwings, pavexl.version as v; "
    "print(json.dumps([v.__version__, xlwings.__version__, [e.name for e in xlwings.engines]]))"
)

# Whether all is well, the catalogue's name for what was found, and its fields.
_Check = tuple[bool, str, Mapping[str, object]]


@dataclass(frozen=True)
class Finding:
    ok: bool
    # With the remedy, if one is needed.
    text: str


def diagnose(
    book_path: Path | None, language: Language, platform: str = sys.platform
) -> list[Finding]:
    settings = dict(vba.XLWINGS_SETTINGS)
    checks = [_xlwings_version(version("xlwings"), Path(sys.executable))]
    if book_path is not None:
        checks += _check_workbook(book_path, platform, settings)
    if platform == "win32":
        checks += _check_windows(settings["INTERPRETER_WIN"])
    elif platform == "darwin":
        checks += _check_mac(settings["INTERPRETER_MAC"])
    else:
        checks.append((True, "no_excel", {}))
    texts = [(ok, say(language, f"doctor.{name}", **fields)) for ok, name, fields in checks]
    return [Finding(*each) for each in dict.fromkeys(texts)]


def _either(ok: bool, name: str, /, **fields: object) -> _Check:
    return ok, f"{name}.{'ok' if ok else 'bad'}", fields


def _xlwings_version(found: str, python: Path) -> _Check:
    fields = {"found": found, "wanted": XLWINGS_VERSION, "python": python}
    return _either(found == XLWINGS_VERSION, "xlwings", **fields)


def _check_windows(interpreter: str) -> Iterator[_Check]:
    expanded = re.sub(r"%(\w+)%", lambda name: os.environ.get(name[1], name[0]), interpreter)
    python = Path(expanded.replace("\\", "/"))
    yield from _check_interpreter(python)
    if python.is_file():
        # Which of the two Excel loads depends on Excel's bits, not on Python's.
        for name in (f"xlwings{bits}-{XLWINGS_VERSION}.dll" for bits in (64, 32)):
            found = any((folder / name).is_file() for folder in python.parents[:2])
            yield _either(found, "dll", name=name, folder=python.parent)


def _check_mac(interpreter: str) -> Iterator[_Check]:
    python = Path(os.path.expandvars(interpreter))
    yield from _check_interpreter(python)
    scripts = Path.home() / "Library/Application Scripts/com.microsoft.Excel"
    found = (scripts / f"xlwings-{XLWINGS_VERSION}.applescript").is_file()
    yield _either(found, "applescript", command=python.with_name("xlwings"))
    if " " in str(python):
        yield False, "space_in_interpreter", {"python": python}


def _check_interpreter(python: Path) -> Iterator[_Check]:
    """Start the Python that the buttons would start, which need not be this one."""
    yield _either(python.is_file(), "interpreter", python=python)
    if not python.is_file():
        return
    try:
        run = subprocess.run(
            [python, "-c", _PROBE],
            cwd=python.parent,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            text=True,
            errors="replace",
            timeout=START_TIMEOUT_S,
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        yield False, "cannot_start", {"reason": error}
        return
    try:
        pavexl_version, xlwings_version, engines = json.loads(run.stdout)
    except ValueError:
        yield False, "cannot_start", {"reason": run.stderr.strip().rpartition("\n")[2]}
        return
    yield _either(pavexl_version == __version__, "pavexl", found=pavexl_version, this=__version__)
    yield _xlwings_version(xlwings_version, python)
    yield _either("excel" in engines, "engine")


def _check_workbook(path: Path, platform: str, settings: dict[str, str]) -> Iterator[_Check]:
    """Also puts the workbook's own choice of interpreter into ``settings``."""
    try:
        grids = {grid.name: grid for grid in read_grids(path)}
    except InputError as error:
        problem = error.problems[0]
        cause = Message(f"{problem.key}.cause", problem.arguments)
        yield False, "unreadable", {"path": path, "reason": cause}
        return
    built_with = _xlwings_version_in(path)
    yield _either(built_with is not None, "macros", name=path.name)
    if built_with is None:
        return
    if built_with != XLWINGS_VERSION:
        yield False, "old_macros", {"found": built_with, "wanted": XLWINGS_VERSION}

    found: dict[str, str] = {}
    if sheet := grids.get(CONFIG_SHEET):
        while key := cell_text(sheet.cell(len(found), 0)).upper():
            if key in found:
                break
            found[key] = cell_text(sheet.cell(len(found), 1))
    # An office may point its workbooks at another Python.
    settings |= {key: found[key] for key in ("INTERPRETER_WIN", "INTERPRETER_MAC") if key in found}
    changed = [key for key in settings if found.get(key, "?").lower() != settings[key].lower()]
    yield _either(not changed, "config", keys=", ".join(changed))
    yield from ((False, "python_sheet", {"name": n}) for n in grids if n.endswith(".py"))
    yield from list(_check_path(path.absolute(), platform)) or [(True, "path", {})]


def _check_path(path: Path, platform: str) -> Iterator[_Check]:
    unsafe = set(path.name) & set(vba.UNSAFE_IN_NAME)
    if platform == "darwin":
        unsafe |= set(str(path)) & set(vba.UNSAFE_IN_MAC_PATH)
    if unsafe:
        yield False, "unsafe_path", {"marks": " ".join(sorted(unsafe))}
    if platform == "win32" and len(str(path)) > LONGEST_EXCEL_PATH:
        yield False, "long_path", {"most": LONGEST_EXCEL_PATH}
    # Resolving turns a mapped drive's letter into the share's name.
    if platform == "win32" and (server := _server_in_internet_zone(str(path.resolve()))):
        yield False, "internet_share", {"server": server}
    # Windows marks a file from the internet or from e-mail with a second stream.
    if platform == "win32" and Path(f"{path}:Zone.Identifier").exists():
        yield False, "blocked", {}


def _server_in_internet_zone(path: str) -> str | None:
    """Windows takes a server whose name has a dot, as an IP address has, for the internet."""
    found = re.match(r"\\\\([^\\]+\.[^\\]+)\\", path)
    return found[1] if found else None


def _xlwings_version_in(path: Path) -> str | None:
    from pyopenvba import ExcelFile
    from pyopenvba.exceptions import PyOpenVBAError

    try:
        with ExcelFile(path) as file:
            modules = file.vba_modules()
    except (PyOpenVBAError, BadZipFile):
        return None
    found = re.search(r'XLWINGS_VERSION As String = "(.*?)"', modules.get("xlwings", ""))
    return found[1] if found and "pavexl" in modules else None
