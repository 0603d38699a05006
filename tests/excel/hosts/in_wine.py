"""What a clerk and Excel do, on the Windows side. Arguments: a function's name, and JSON for it."""

import ctypes
import json
import os
import subprocess
import sys
import threading
import time
from pathlib import Path

import pythoncom
import win32con
import win32gui
from win32com.shell import shell, shellcon

# Last, so that pavexl is the zip's and not the checkout's.
sys.path.append(str(Path(__file__).parents[3]))
sys.pycache_prefix = str(Path(os.environ["TEMP"], "bytecode"))

PATIENCE_S = 500
MISSING_ARGUMENT = -2147352572


def redirect_documents(folder):
    import winreg

    path = r"Software\Microsoft\Windows\CurrentVersion\Explorer\User Shell Folders"
    with winreg.CreateKey(winreg.HKEY_CURRENT_USER, path) as key:
        winreg.SetValueEx(key, "Personal", 0, winreg.REG_EXPAND_SZ, folder)
    return shell.SHGetFolderPath(0, shellcon.CSIDL_PERSONAL, 0, 0)


def code_page():
    return ctypes.windll.kernel32.GetACP()


def double_click(script):
    """Gives the text of the message box that it ends in."""
    subprocess.run(f'cmd /c ""{script}""', check=True, timeout=PATIENCE_S)
    return _press("OK")


def drop_on(shortcut, path):
    link = pythoncom.CoCreateInstance(
        shell.CLSID_ShellLink, None, pythoncom.CLSCTX_INPROC_SERVER, shell.IID_IShellLink
    )
    link.QueryInterface(pythoncom.IID_IPersistFile).Load(shortcut)
    with subprocess.Popen(f'"{link.GetPath(0)[0]}" {link.GetArguments()} "{path}"'):
        return _press("OK")


def call_functions(path, calls):
    """As the wrappers do: xlwings' DLL starts the server, with the VBA's own command line."""
    from tests.excel.hosts.com_server import ComExcel

    model = ComExcel(Path(path)).model
    command = model.run("XLPyCommand").encode("mbcs")
    python = Path(os.path.expandvars(model.run("GetConfig", "INTERPRETER_WIN")))
    activate = ctypes.WinDLL(str(next(python.parent.glob("xlwings64-*.dll")))).XLPyDLLActivateAuto
    variant = (ctypes.c_uint64 * 3)()
    assert activate(variant, command, 1) == 0, ctypes.wstring_at(variant[1])
    server = pythoncom.ObjectFromAddress(variant[1], pythoncom.IID_IDispatch)
    call = server.GetIDsOfNames("CallUDF")
    try:
        return [
            server.Invoke(call, 0, pythoncom.DISPATCH_METHOD, True, "pavexl.udfs", name, given)
            for name, *arguments in calls
            for given in [["ja", *(MISSING_ARGUMENT if a is None else a for a in arguments)]]
        ]
    finally:
        activate(variant, command, -1)


def click(path, statements, macro, press=None):
    """Do some VBA, run a macro, and meanwhile perhaps press a button. Gives cells and alerts."""
    from tests.excel.books import in_open
    from tests.excel.hosts.com_server import ComExcel

    excel = ComExcel(Path(path))
    excel.vba(*statements)
    before = in_open(excel.book)
    if press:
        threading.Thread(target=_press, args=[press], daemon=True).start()
    excel.click(macro)
    after = in_open(excel.book)
    return {"before": before, "after": after, "alerts": excel.alerts, "refusals": excel.refusals}


def _press(caption):
    """Wait for a window of pavexl's that has this button, press it, and give the window's text."""
    deadline_s = time.monotonic() + PATIENCE_S
    while time.monotonic() < deadline_s:
        window = win32gui.FindWindow(None, "pavexl")
        controls = []
        if window and win32gui.IsWindowVisible(window):
            win32gui.EnumChildWindows(window, lambda each, found: found.append(each), controls)
        texts = {_text_of(control): control for control in controls}
        if caption in texts:
            win32gui.PostMessage(window, win32con.WM_COMMAND, win32gui.GetDlgCtrlID(texts[caption]))
            return "\n".join(texts)
        time.sleep(0.1)
    raise TimeoutError(f"no window had a button {caption}")


def _text_of(control):
    text = ctypes.create_unicode_buffer(2000)
    ctypes.windll.user32.SendMessageW(control, win32con.WM_GETTEXT, len(text), text)
    return text.value


if __name__ == "__main__":
    print("=>" + json.dumps(globals()[sys.argv[1]](*json.loads(sys.argv[2]))))
