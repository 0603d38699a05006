"""Our VBA and xlwings' own, from the click to the command line and back."""

import shutil
import subprocess
import sys

import pytest

from pavexl.desktop.progress_window import ProgressWindow
from pavexl.operations import actions
from pavexl.words import say
from tests.excel.books import OVERLAY_YEN, in_open, notify
from tests.excel.hosts.simulated import HOME, INTERPRETER, SimulatedExcel

pytestmark = pytest.mark.slow


def says(excel, key):
    (alert,) = excel.alerts
    return alert.startswith(say("en", key))


def test_a_click_starts_the_python_in_this_users_own_folder(excel, example):
    excel.python = lambda code: None
    excel.click("PavexlRevise")
    (command,) = excel.commands
    assert command.startswith(
        f'cmd.exe /C C: & cd "{HOME}\\.pavexl\\venv\\Scripts" & "{INTERPRETER}" -B -c '
        '"import xlwings.utils;'
        f'xlwings.utils.prepare_sys_path(\\"false;{example};{example};;;;\\");'
        f' import pavexl.macros; pavexl.macros.revise()"  --wb="{example.name}" --from_xl=1 '
    )


def test_the_function_server_would_start_the_same_python(excel):
    assert excel.model.run("XLPyCommand").startswith(f'cmd.exe  /K ""{INTERPRETER}" -B -c ')
    assert excel.model.run("GetConfig", "UDF MODULES") == "pavexl.udfs"


def test_a_missing_python_is_reported_in_japanese_with_where_it_was_sought(made):
    excel = SimulatedExcel(made("--example", "--lang", "ja"))
    excel.files.clear()
    excel.click("PavexlPlan")
    assert excel.alerts == [f"{say('ja', 'excel.vba.no_python')}\n\n{INTERPRETER}"]
    assert not excel.commands


def test_a_python_that_dies_is_not_taken_for_success_and_excel_is_put_right(excel):
    def die(code):
        excel.book.app.calculation, excel.book.app.enable_events = "manual", False
        excel.book.app.screen_updating = False

    excel.click("PavexlCheck")
    excel.python = die
    excel.click("PavexlCheck")
    app = excel.book.app
    assert says(excel, "excel.vba.unfinished")
    assert (app.calculation, app.enable_events, app.screen_updating) == ("automatic", True, True)
    assert app.status_bar is False


@pytest.mark.parametrize("name", ["a=b.xlsm", "O'Neil.xlsm"])
def test_a_name_that_xlwings_would_misread_is_refused(name, example):
    excel = SimulatedExcel(shutil.copy(example, example.with_name(name)))
    excel.click("PavexlPlan")
    assert says(excel, "excel.vba.bad_name")
    assert not excel.commands


def test_a_name_with_other_punctuation_works(example):
    excel = SimulatedExcel(shutil.copy(example, example.with_name("R8 道路&橋 (10%減).xlsm")))
    excel.click("PavexlCheck")
    assert not excel.alerts
    assert "道路^&橋" in excel.commands[0]


def test_on_a_mac_the_other_interpreter_is_sought(excel):
    excel.system = "Macintosh (Intel)"
    excel.click("PavexlPlan")
    assert excel.alerts[0].endswith("/.pavexl/venv/bin/python")


def test_cancelling_the_import_dialog_does_nothing(excel):
    excel.click("PavexlImport")
    assert not excel.commands
    assert not excel.alerts


def test_progress_shows_in_the_status_bar_and_is_cleared(excel):
    excel.click("PavexlPlan")
    assert excel.statuses[0] == "pavexl: Reading 0%"
    assert excel.statuses[-2:] == ["pavexl: Writing 0%", False]


def test_a_click_gives_the_functions_their_help(excel):
    excel.click("PavexlCheck")
    description, arguments = excel.help["pavexl_allocate"]
    assert description == say("en", "functions.help.pavexl_allocate")
    assert arguments[2] == say("en", "functions.argument.budget")
    assert len(excel.help) == 9


def test_a_bug_gives_a_message_and_a_log_and_changes_nothing(excel, monkeypatch, tmp_path):
    monkeypatch.setattr(actions, "check", lambda *given: 1 / 0)
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    before = in_open(excel.book)
    excel.click("PavexlPlan")
    assert "ZeroDivisionError" in excel.alerts[0]
    assert "Traceback" in (tmp_path / "pavexl-error.log").read_text(encoding="utf-8")
    assert in_open(excel.book) == before


def test_a_workbook_of_a_newer_format_is_refused_in_a_message_box(excel):
    excel.book.sheets("pavexl.format").range("B1").value = 99
    excel.click("PavexlPlan")
    assert "99" in excel.alerts[0]


@pytest.mark.parametrize(("stage", "is_stopped"), [("Reading", True), ("Writing", False)])
def test_stop_leaves_the_workbook_as_it_was_unless_writing_has_begun(
    stage, is_stopped, excel, monkeypatch
):
    windows = []
    monkeypatch.setattr(ProgressWindow, "__enter__", lambda self: windows.append(self) or self)

    def press_stop(target, name, value):
        if value == f"pavexl: {stage} 0%":
            windows[0].ask_to_stop()

    notify(excel.book, 4, OVERLAY_YEN)
    before, excel.on_put = in_open(excel.book), press_stop
    excel.click("PavexlRevise")
    assert excel.alerts == [say("en", "excel.stopped")] * is_stopped
    assert (in_open(excel.book) == before) == is_stopped


def test_a_workbook_on_sharepoint_with_no_sync_exports_to_documents(excel, monkeypatch, tmp_path):
    (documents := tmp_path / "home" / "Documents").mkdir(parents=True)
    monkeypatch.setenv("HOME", str(documents.parent))
    monkeypatch.setattr("xlwings.utils.get_url_to_mount", dict)
    # xlwings only takes the address apart.
    url, get = "https://sharepoint.invalid/sites/roads/Shared/plan.xlsm", excel.get
    excel.get = lambda target, name, given: url if name == "FullName" else get(target, name, given)
    excel.click("PavexlExport")
    assert not excel.alerts
    assert len(list(documents.glob("*.xlsx"))) == 1


@pytest.mark.parametrize("module", ["pavexl.macros", "pavexl.udfs"])
def test_xlwings_is_not_left_to_kill_other_excels_on_exit(module):
    code = f"""
import atexit, sys, types, xlwings
hook = atexit.register(lambda: print("killed"))
sys.modules["xlwings._xlwindows"] = types.SimpleNamespace(cleanup=hook)
import {module}
print("done")
"""
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, timeout=240)
    assert run.stdout.split() == ["done"]
