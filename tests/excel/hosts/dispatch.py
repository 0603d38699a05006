"""Just enough of pywin32 for xlwings' Windows engine, with its COM calls sent to a host.

A host has ``get(handle, name, arguments)``, ``put(handle, name, value)`` and ``items(handle)``.
"""

import atexit
import ctypes
import importlib
import sys
from collections import Counter
from contextlib import ExitStack
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cache
from types import MethodType, SimpleNamespace
from unittest.mock import MagicMock, patch

import xlwings as xw

RANGE_INTERFACE = "{00020846-0000-0000-C000-000000000046}"
# The rest of what is used are properties, which are read without being called.
METHODS = {"Range", "Run", "Activate", "AutoFit", "Calculate", "ShowAllData"}
METHODS |= {"ChartObjects", "Protect", "Unprotect", "Add", "Insert", "Delete", "ClearFormats"}
METHODS |= {"SeriesCollection", "NewSeries", "Axes", "Replace"}


class ComError(Exception):
    """What Excel's run-time error 1004 looks like through pywin32."""

    hresult = -2147352567

    def __init__(self, text):
        details = (0, "Microsoft Excel", text, None, 0, -2146827284)
        super().__init__(self.hresult, "Exception occurred.", details, None)


@dataclass(frozen=True)
class Remote:
    """An object that lives in the host."""

    handle: object
    is_range: bool = False


class Connection:
    """Counts the calls that would each cross from Python to Excel."""

    def __init__(self, host):
        self.host, self.calls = host, Counter()

    def get(self, remote, name, arguments=()):
        self.calls[name] += 1
        return self.wrap(self.host.get(remote.handle, name, [_unwrap(a) for a in arguments]))

    def put(self, remote, name, value):
        self.calls[f"{name}="] += 1
        self.host.put(remote.handle, name, _unwrap(value))

    def wrap(self, value):
        if isinstance(value, list):
            return tuple(map(self.wrap, value))
        if isinstance(value, datetime):
            return value.replace(tzinfo=UTC)
        return Dispatch(self, value) if isinstance(value, Remote) else value


class Dispatch:
    def __init__(self, connection, remote):
        attributes = SimpleNamespace(iid=RANGE_INTERFACE if remote.is_range else "")
        type_info = SimpleNamespace(GetTypeAttr=lambda: attributes)
        oleobj = SimpleNamespace(GetTypeInfo=lambda: type_info)
        vars(self).update(_connection=connection, _remote=remote, _oleobj_=oleobj)

    def __getattr__(self, name):
        if name in METHODS:
            return MethodType(lambda _, *a: self._connection.get(self._remote, name, a), self)
        return self._connection.get(self._remote, name)

    def __setattr__(self, name, value):
        self._connection.put(self._remote, name, value)

    def __call__(self, *arguments):
        return self._connection.get(self._remote, "Item", arguments)

    def __iter__(self):
        return iter(self._connection.wrap(self._connection.host.items(self._remote.handle)))


def _unwrap(value):
    value = vars(value).get("_inner", value) if hasattr(value, "__dict__") else value
    if isinstance(value, list | tuple):
        return [_unwrap(each) for each in value]
    if isinstance(value, datetime):
        # pywin32 would shift a time with no zone, and Excel would show the day before.
        assert value.tzinfo is UTC
        return value.replace(tzinfo=None)
    return value._remote if isinstance(value, Dispatch) else value


@cache
def windows_engine():
    """``xlwings._xlwindows``, with ``xlwings.udfs`` and ``xlwings.com_server`` imported too."""
    if sys.platform == "win32":
        return importlib.import_module("xlwings._xlwindows")
    client = MagicMock(CDispatch=Dispatch, DispatchBaseClass=Dispatch, Dispatch=lambda each: each)
    win32com = MagicMock(client=client)
    win32com.server.util.unwrap.side_effect = ValueError
    stubs = {
        "pywintypes": MagicMock(com_error=ComError, TimeType=datetime, IID=str),
        "pythoncom": SimpleNamespace(
            __file__="", CoInitialize=lambda: None, IID_IDispatch=0, TypeIIDs={0: None}
        ),
        "win32process": SimpleNamespace(GetWindowThreadProcessId=lambda hwnd: (1, 1)),
        "win32timezone": SimpleNamespace(TimeZoneInfo=SimpleNamespace(utc=lambda: UTC)),
        "win32com": win32com,
        "win32com.client": client,
    }
    others = ["win32api", "win32con", "win32event", "win32gui", "win32com.server"]
    others += [f"win32com.server.{name}" for name in ("dispatcher", "policy", "util")]
    stubs |= {name: MagicMock() for name in others}
    sys.modules.update(stubs)
    with ExitStack() as stack:
        for name in ("oledll", "windll", "PyDLL"):
            stack.enter_context(patch.object(ctypes, name, MagicMock(), create=True))
        engine = importlib.import_module("xlwings._xlwindows")
        importlib.import_module("xlwings.com_server")
    for name in stubs:
        del sys.modules[name]
    atexit.unregister(engine.cleanup)
    xw.engines.add(xw.Engine(impl=engine.engine))
    return engine


@cache
def windows_udfs():
    """``pavexl.udfs`` as Windows imports it. Elsewhere xlwings' decorators do nothing."""
    windows_engine()
    sys.modules.pop("pavexl.udfs", None)
    with patch.multiple(xw, func=xw.udfs.xlfunc, arg=xw.udfs.xlarg, ret=xw.udfs.xlret):
        return importlib.import_module("pavexl.udfs")


def book_of(workbook):
    engine = windows_engine()
    return xw.Book(impl=engine.Book(engine.COMRetryObjectWrapper(workbook)))


def call_udf(module, name, arguments, workbook):
    """What xlwings' DLL does for a wrapper's ``XLPy.CallUDF``."""
    windows_udfs()
    return xw.com_server.XLPython().CallUDF(module, name, arguments, workbook)
