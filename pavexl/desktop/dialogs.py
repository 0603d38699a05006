"""Windows' own message box, file chooser and shortcuts, for work that has no terminal."""

from pathlib import Path

import pythoncom
import pywintypes
import win32api
import win32con
import win32gui
from win32com.shell import shell

from pavexl.desktop.progress_window import TITLE


def tell(text: str, *, failed: bool = False) -> None:
    icon = win32con.MB_ICONWARNING if failed else win32con.MB_ICONINFORMATION
    win32api.MessageBox(0, text, TITLE, icon | win32con.MB_SETFOREGROUND)


def choose_workbook(title: str) -> tuple[str, ...]:
    """Its path, or nothing."""
    try:
        chosen, _, _ = win32gui.GetOpenFileNameW(
            Title=title, Filter="Excel\0*.xlsm;*.xlsx\0", Flags=win32con.OFN_FILEMUSTEXIST
        )
    except pywintypes.error:
        # Cancel is reported as an error.
        return ()
    return (chosen,)


def open_folder(folder: Path) -> None:
    win32api.ShellExecute(0, "open", str(folder), None, None, win32con.SW_SHOWNORMAL)


def make_shortcut(path: Path, program: Path, arguments: str) -> None:
    """Windows adds to the arguments the path of each file that is dropped on it."""
    link = pythoncom.CoCreateInstance(
        shell.CLSID_ShellLink, None, pythoncom.CLSCTX_INPROC_SERVER, shell.IID_IShellLink
    )
    link.SetPath(str(program))
    link.SetArguments(arguments)
    link.QueryInterface(pythoncom.IID_IPersistFile).Save(str(path), False)
