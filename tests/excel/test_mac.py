"""What differs on a Mac. Its engine needs AppleScript, so these read xlwings' source and terms."""

import ast
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import Mock

import pytest
import xlwings
from xlwings import mac_dict

from pavexl.cells.grid import Unreadable
from pavexl.problems import InputError
from pavexl.workbook.live.native import clear_filters, unprotected
from pavexl.workbook.live.values import cell_of, rows_of
from tests.excel.books import OVERLAY_YEN, notify
from tests.excel.hosts.dispatch import windows_engine

CLASSES = ("App", "Book", "Sheets", "Sheet", "Range")


def mac_sheet(filtered=False, protected=False):
    """A sheet whose ``api`` has only the terms of Excel's AppleScript dictionary."""
    api = Mock(spec=[term[0] for term in (*mac_dict.properties, *mac_dict.commands)])
    api.filter_mode.get = lambda: filtered and not api.show_all_data.called
    api.protect_contents.get = lambda: protected
    impl = type("Sheet", (), {"__module__": "xlwings._xlmac"})()
    return SimpleNamespace(name="Start", api=api, impl=impl)


@pytest.mark.slow
def test_all_that_a_click_uses_of_the_windows_engine_is_in_the_mac_engine(excel, monkeypatch):
    used = set()

    def watched(kind, name):
        def get(self, member):
            used.add((name, member))
            return object.__getattribute__(self, member)

        def put(self, member, value):
            used.add((name, member))
            object.__setattr__(self, member, value)

        monkeypatch.setattr(kind, "__getattribute__", get)
        monkeypatch.setattr(kind, "__setattr__", put)

    notify(excel.book, 4, OVERLAY_YEN)
    for name in CLASSES:
        watched(getattr(windows_engine(), name), name)
    for macro in ("PavexlRevise", "PavexlSelfTest"):
        excel.click(macro)

    tree = ast.parse(Path(xlwings.__file__).with_name("_xlmac.py").read_text(encoding="utf-8"))
    on_mac = {
        (kind.name, member.name)
        for kind in tree.body
        if isinstance(kind, ast.ClassDef)
        for member in kind.body
        if isinstance(member, ast.FunctionDef) and "NotImplemented" not in ast.unparse(member)
    }
    public = {(kind, name) for kind, name in used if not name.startswith("_")}
    # Plain attributes there, or inherited.
    others = {"xl", "options", "sheet", "max_cells_per_write"}
    assert {("Range", "raw_value"), ("Range", "row_hidden"), ("App", "run")} <= public
    assert {each for each in public - on_mac if each[1] not in others} == set()


@pytest.mark.parametrize("filtered", [True, False])
def test_a_filter_is_cleared_only_if_there_is_one(filtered):
    sheet = mac_sheet(filtered)
    clear_filters(sheet)
    assert sheet.api.show_all_data.called == filtered


def test_a_protected_sheet_is_refused():
    with unprotected(mac_sheet()), pytest.raises(InputError, match="Unprotect it"):
        unprotected(mac_sheet(protected=True)).__enter__()


def test_an_error_is_not_read_as_a_blank():
    missing_value = object()
    (row,) = rows_of(["", missing_value, 3])
    assert list(map(cell_of, row)) == [None, Unreadable("error", "#N/A"), 3.0]
