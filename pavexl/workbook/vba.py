"""What a macro workbook holds beside its sheets: the VBA project, and the settings it reads."""

import re
import zipfile
from functools import cache
from importlib.metadata import distribution
from pathlib import Path
from tempfile import TemporaryDirectory

from pavexl.words import Language, say

# Where the set-up scripts put Python. No user is named, so a colleague's PC finds its own.
WINDOWS_INTERPRETER = r"%USERPROFILE%\.pavexl\venv\Scripts\python.exe"
MAC_INTERPRETER = "$HOME/.pavexl/venv/bin/python"

# xlwings cuts a workbook's name at "=" and quotes it with "'". On a Mac the whole path also
# passes through a shell, in a list separated by "|".
UNSAFE_IN_NAME = "='"
UNSAFE_IN_MAC_PATH = '"$|`'

# Blanks and defaults are given too, or a user's own xlwings.conf file would decide them.
XLWINGS_SETTINGS = {
    "INTERPRETER_WIN": WINDOWS_INTERPRETER,
    "INTERPRETER_MAC": MAC_INTERPRETER,
    # xlwings cannot always find the folder of a workbook on OneDrive or SharePoint.
    "ADD_WORKBOOK_TO_PYTHONPATH": "false",
    "PYTHONPATH": "",
    "CONDA PATH": "",
    "CONDA ENV": "",
    "UDF MODULES": "pavexl.udfs",
    "USE UDF SERVER": "False",
    "DEBUG UDFS": "False",
    "SHOW CONSOLE": "False",
    "SHOW_ERROR_POPUPS": "True",
}
_VBA_MESSAGES = ("starting", "no_python", "unfinished", "bad_name", "bad_mac_path")
# A project that holds source only, which Excel compiles on opening. xlwings' own workbooks do this.
SOURCE_ONLY = bytes.fromhex("cc61ffff000100")


def config_rows(language: Language) -> tuple[tuple[str, str], ...]:
    """xlwings reads down to the blank row, many times a click. The rest is for pavexl.bas."""
    return (
        *XLWINGS_SETTINGS.items(),
        ("", ""),
        ("language", language),
        ("unsafe_in_name", UNSAFE_IN_NAME),
        ("unsafe_in_mac_path", UNSAFE_IN_MAC_PATH),
        *((name, say(language, f"excel.vba.{name}")) for name in _VBA_MESSAGES),
        *_function_help(language),
    )


def _function_help(language: Language) -> list[tuple[str, str]]:
    wrappers = (_template_folder() / "xlwings_udfs.bas").read_text(encoding="ascii")
    signatures = dict(re.findall(r"^Function (\w+)\((.*)\)", wrappers, re.MULTILINE))
    rows = [("functions", " ".join(signatures))]
    for name, signature in signatures.items():
        arguments = signature.replace("Optional ", "").split(", ")
        meanings = [say(language, f"functions.argument.{each}") for each in arguments]
        rows.append((name, say(language, f"functions.help.{name}")))
        rows.append((f"{name} arguments", "\n".join(meanings)))
    return rows


def module_sources(procedures: str) -> dict[str, str]:
    """By file name. With xlwings' two modules inside, a workbook needs no add-in or reference."""
    ours, xlwings = _template_folder(), Path(str(distribution("xlwings").locate_file("xlwings")))
    files = [ours / "pavexl.bas", ours / "xlwings_udfs.bas"]
    files += [xlwings / "xlwings.bas", xlwings / "addin" / "Dictionary.cls"]
    sources = {path.name: path.read_text(encoding="ascii") for path in files}
    sources["pavexl.bas"] += procedures
    return sources


@cache
def vba_project(procedures: str, sheet_count: int) -> bytes:
    """``vbaProject.bin``, with the buttons' ``procedures`` at the end of pavexl.bas."""
    import xlsxwriter
    from pyopenvba import ExcelFile
    from pyopenvba.cfb import CFB
    from pyopenvba.vba import VBAModuleKind

    with TemporaryDirectory() as folder:
        # pyOpenVBA gives a project one document module for each sheet of the file it starts from.
        scaffold, built = Path(folder, "scaffold.xlsm"), Path(folder, "built.xlsm")
        with xlsxwriter.Workbook(scaffold) as workbook:
            for _ in range(sheet_count):
                workbook.add_worksheet()
        with ExcelFile(scaffold) as file:
            project = file.add_vba_project()
            for name, source in module_sources(procedures).items():
                kind = VBAModuleKind.other if name.endswith(".cls") else VBAModuleKind.standard
                project.add_module(Path(name).stem, source.replace("\n", "\r\n"), kind=kind)
            file.save(built)
        with zipfile.ZipFile(built) as archive:
            storage = CFB.from_bytes(archive.read("xl/vbaProject.bin"))
    storage.write_stream_in_storage("VBA", "_VBA_PROJECT", SOURCE_ONLY)
    return bytes(storage.to_bytes())


def _template_folder() -> Path:
    """A wheel carries our VBA inside the package, and a checkout beside it."""
    package = Path(__file__).parents[1]
    inside = package / "templates" / "vba"
    return inside if inside.is_dir() else package.parent / "templates" / "vba"
