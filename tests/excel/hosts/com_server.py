"""The simulated Excel as a real COM server. This runs in a Windows Python.

The workbook's VBA builds the command line, and cmd.exe runs it. The Python that starts finds this
process as xlwings finds Excel, by asking a window for its object, and talks to it through pywin32.
"""

import ctypes
import os
import re
import subprocess
from datetime import UTC, datetime
from pathlib import Path

import pythoncom
import win32con
import win32event
import win32gui
import winerror
from pyopenvba.interpreter._objects import member
from pyopenvba.interpreter._values import VBAInt
from win32com.server import policy, util
from win32com.server.exception import COMException

from tests.excel.hosts import simulated
from tests.excel.hosts.dispatch import METHODS, ComError, Remote

_WM_GETOBJECT, _EXCELS_ERROR = 0x3D, -2146827284


class ComExcel(simulated.SimulatedExcel):
    def __init__(self, path):
        environment = {name: os.environ[name] for name in ("USERPROFILE", "TEMP")}
        simulated.ENVIRONMENT.update(environment)
        self.refusals = []
        super().__init__(path)
        self._root = self.served(Remote(self.model.workbook))
        self.window = _excels_windows(self._hand_over_root)

    def make_shell(self):
        return _RealShell(self)

    def has_file(self, path):
        return Path(path).exists()

    def served(self, value):
        if isinstance(value, Remote):
            return util.wrap(_Served(self, value.handle), usePolicy=policy.DynamicPolicy)
        if isinstance(value, list):
            return [self.served(each) for each in value]
        return value.replace(tzinfo=UTC) if isinstance(value, datetime) else value

    def _hand_over_root(self, window, message, flags, wanted):
        # pywin32 gives an interface's address only in its repr.
        address = int(re.search(r"obj at (\w+)", repr(self._root))[1], 16)
        interface = bytes(memoryview(pythoncom.IID_IDispatch))
        hand_over = ctypes.windll.oleacc.LresultFromObject
        hand_over.argtypes = ctypes.c_char_p, ctypes.c_size_t, ctypes.c_void_p
        hand_over.restype = ctypes.c_ssize_t
        return hand_over(interface, flags, address)


class _Served:
    def __init__(self, excel, handle):
        self.excel, self.handle = excel, handle

    def _dynamic_(self, name, locale, flags, arguments):
        excel, arguments = self.excel, _received(arguments)
        # pywin32 first tries every name as a property.
        if name in METHODS and not flags & pythoncom.DISPATCH_METHOD:
            raise COMException(scode=winerror.DISP_E_MEMBERNOTFOUND)
        try:
            if name == "_NewEnum":
                return util.NewEnum(excel.served(excel.items(self.handle)))
            if flags & pythoncom.DISPATCH_PROPERTYPUT:
                return excel.put(self.handle, name, arguments[0])
            name = "Item" if name == "_value_" else name
            return (excel.served(excel.get(self.handle, name, arguments)),)
        except ComError as error:
            if "error 449" in str(error):
                raise COMException(scode=winerror.DISP_E_BADPARAMCOUNT) from None
            excel.refusals.append(f"{name}: {error}")
            raise COMException(desc=str(error), scode=_EXCELS_ERROR) from None


class _RealShell(simulated.Shell):
    @member(kind="method")
    def Run(self, command, style, wait):
        """Like Excel, it serves COM calls while it waits."""
        child = subprocess.Popen(command, stdin=subprocess.DEVNULL)
        while child.poll() is None:
            win32event.MsgWaitForMultipleObjects([], False, 100, win32event.QS_ALLINPUT)
            pythoncom.PumpWaitingMessages()
        log = Path(re.search(r'2> "(.*)"', command)[1])
        assert child.returncode == 0, log.read_text(errors="replace")
        return VBAInt(0, "Long")


def _received(value):
    if isinstance(value, tuple):
        return [_received(each) for each in value]
    if isinstance(value, pythoncom.TypeIIDs[pythoncom.IID_IDispatch]):
        return Remote(util.unwrap(value).handle)
    return datetime.combine(value.date(), value.time()) if isinstance(value, datetime) else value


def _excels_windows(on_get_object):
    """The three, one inside the other, that xlwings walks down. Gives the outermost."""
    windows = []
    for name in ("XLMAIN", "XLDESK", "EXCEL7"):
        kind = win32gui.WNDCLASS()
        kind.lpszClassName, kind.lpfnWndProc = name, {_WM_GETOBJECT: on_get_object}
        style, parent = (win32con.WS_CHILD, windows[-1]) if windows else (0, 0)
        registered = win32gui.RegisterClass(kind)
        windows.append(
            win32gui.CreateWindow(registered, name, style, 0, 0, 9, 9, parent, 0, 0, None)
        )
    return windows[0]
