"""Runs LibreOffice on a virtual screen for a test, which talks to it on standard input and output.

This runs in the Python that has ``uno``. Arguments: a scratch folder, and the Python under test.
As on Windows, ``RunPython`` starts a new process and waits, while that process calls back in.
"""

import os
import re
import signal
import subprocess
import sys
import threading
import time
import traceback
from pathlib import Path

import uno
import unohelper
import wire
from com.sun.star.beans import PropertyValue
from com.sun.star.connection import NoConnectException
from com.sun.star.task import XJob
from office_objects import Range, Workbook, Worksheet

MISSING_ARGUMENT = -2147352572
ALWAYS_RUN_MACROS = 4
# No tip of the day and no release notes: either would lie over the buttons.
SETTINGS = """<oor:items xmlns:oor="http://openoffice.org/2001/registry">
<item oor:path="/org.openoffice.Office.Common/Misc">
<prop oor:name="ShowTipOfTheDay"><value>false</value></prop></item>
<item oor:path="/org.openoffice.Setup/Product">
<prop oor:name="ooSetupLastVersion"><value>99.9</value></prop></item>
</oor:items>"""


class Office(unohelper.Base, XJob):
    def __init__(self, folder, python):
        self.python, self.objects, self.functions = python, [], None
        self.macro_began, self.macro_ended = threading.Event(), threading.Event()
        self.failures, self.refusals = [], []
        self.context = _start(folder)
        self.context.insertByName("pavexl.transport", self)
        services = self.context.ServiceManager
        self.desktop = services.createInstanceWithContext(
            "com.sun.star.frame.Desktop", self.context
        )

    # What the test asks for.

    def open(self, path):
        mode = PropertyValue(Name="MacroExecutionMode", Value=ALWAYS_RUN_MACROS)
        self.document = self.desktop.loadComponentFromURL(Path(path).as_uri(), "_blank", 0, (mode,))
        self.document.CurrentController.Frame.ContainerWindow.setPosSize(0, 0, 1600, 1000, 15)
        library = self.document.BasicLibraries.getByName("VBAProject")
        library.removeByName("Dictionary")
        library.replaceByName("xlwings", Path(__file__).with_name("transport.bas").read_text())
        library.replaceByName("xlwings_udfs", _for_libreoffice(library.getByName("xlwings_udfs")))
        self.workbook = Workbook(self.document, Path(path))
        return self.workbook

    def close(self):
        self.document.close(True)

    def run(self, macro, *arguments):
        self.workbook.Application.Run(macro, *arguments)
        self._raise_failures()

    def click(self, sheet_name, caption):
        """Press the button with that caption, by moving the X server's pointer."""
        sheet, view = self.document.Sheets.getByName(sheet_name), self.document.CurrentController
        view.setActiveSheet(sheet)
        shapes = [each for each in sheet.DrawPage if hasattr(each, "Control")]
        (model,) = [each.Control for each in shapes if each.Control.Label == caption]
        self.macro_began.clear()
        self.macro_ended.clear()
        # A window that is still being laid out can miss a click, and a missed click does nothing.
        while not self.macro_began.is_set():
            button = view.getControl(model).getAccessibleContext()
            corner, size = button.getLocationOnScreen(), button.getSize()
            x, y = corner.X + size.Width // 2, corner.Y + size.Height // 2
            _xdotool("mousemove", x, y, "sleep", 0.2, "click", 1)
            self.macro_began.wait(30)
        self.macro_ended.wait()
        self._raise_failures()

    def refused(self):
        """Every call that has failed since this was last asked, even if pavexl went on."""
        refusals, self.refusals = self.refusals, []
        return refusals

    def display(self):
        toolkit = self.context.ServiceManager.createInstance("com.sun.star.awt.Toolkit")
        toolkit.processEventsToIdle()
        return os.environ["DISPLAY"]

    def enter(self, sheet_name, address, formula):
        """Enter an array formula, in LibreOffice's own syntax, and give its values."""
        cells = self.document.Sheets.getByName(sheet_name).getCellRangeByName(address)
        cells.setArrayFormula(formula)
        values = cells.getDataArray()
        cells.setArrayFormula("")
        self._raise_failures()
        return values

    # What xlwings asks for, from the test or from a process that Basic started.

    def get(self, handle, name, arguments):
        member = getattr(self.objects[handle], name)
        return member(*map(self._decoded, arguments)) if callable(member) else member

    def put(self, handle, name, value):
        setattr(self.objects[handle], name, value)

    def items(self, handle):
        return self.objects[handle].members

    # What transport.bas asks for.

    def execute(self, fields):
        try:
            return getattr(self, f"_{fields[0].Name}")(fields[0].Value, *fields[1:])
        except Exception:
            # Raised into Basic, it would open a dialog that nobody is there to close.
            self.failures.append(traceback.format_exc())
            return ""

    def _interpreter(self, key):
        self.macro_began.set()
        return self.python

    def _code(self, code):
        try:
            with self._child() as child:
                self._ask(child, code=code)
        except EOFError:
            self.workbook.Application.Run("PavexlFinished", "Python crashed: see log.txt")
        finally:
            self.macro_ended.set()

    def _function(self, names, *fields):
        # As with xlwings' UDF server, one process serves every call.
        self.functions = self.functions or self._child()
        arguments = [self._encoded(self._argument(each)) for each in fields]
        answer = self._ask(self.functions, function=names.split(), arguments=arguments)
        if not isinstance(answer, list):
            return answer
        return tuple(map(tuple, answer if isinstance(answer[0], list) else [answer]))

    def _argument(self, field):
        if field.Name == "range":
            return Range(Worksheet(self.workbook, field.Value.Spreadsheet), field.Value)
        if field.Name == "missing":
            return MISSING_ARGUMENT
        return float(field.Value) if type(field.Value) is int else field.Value

    def _child(self):
        command = [self.python, "-m", "tests.excel.hosts.office_child"]
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        return subprocess.Popen(command, text=True, cwd=Path(__file__).parents[3], **pipes)

    def _ask(self, child, **task):
        wire.send(child.stdin, workbook=self._encoded(self.workbook), **task)
        return self.serve(child.stdout, child.stdin)

    def serve(self, requests, answers):
        """Answer calls until the other side gives its result."""
        while "call" in (request := wire.parse(requests.readline())):
            try:
                value = getattr(self, request["call"])(*request["arguments"])
                wire.send(answers, value=self._encoded(value))
            except Exception:
                self.refusals.append(traceback.format_exc())
                wire.send(answers, error=self.refusals[-1])
        return request["result"]

    def _encoded(self, value):
        if isinstance(value, list | tuple):
            return [self._encoded(each) for each in value]
        if type(value).__module__ != "office_objects":
            return value
        self.objects.append(value)
        return {"$handle": len(self.objects) - 1, "is_range": isinstance(value, Range)}

    def _decoded(self, value):
        return self.objects[value["$handle"]] if isinstance(value, dict) else value

    def _raise_failures(self):
        failures, self.failures = [*self.failures, *self.workbook.Application.alerts], []
        assert not failures, "\n".join(failures)


def _start(folder):
    read, write = os.pipe()
    screen = ["Xvfb", "-displayfd", str(write), "-screen", "0", "1600x1000x24", "-nolisten", "tcp"]
    subprocess.Popen(screen, pass_fds=[write], stdin=subprocess.DEVNULL, stdout=sys.stderr)
    os.close(write)
    with os.fdopen(read) as display:
        os.environ["DISPLAY"] = f":{int(display.readline())}"
    (folder / "user").mkdir(parents=True)
    (folder / "user" / "registrymodifications.xcu").write_text(SETTINGS)
    address = f"pipe,name=pavexl-{os.getpid()};urp;"
    profile = f"-env:UserInstallation={folder.as_uri()}"
    office = subprocess.Popen(
        ["soffice", profile, f"--accept={address}", "--norestore", "--nologo", "--nodefault"],
        env=os.environ | {"SAL_USE_VCLPLUGIN": "gen", "LC_ALL": "C.UTF-8", "TMPDIR": str(folder)},
        stdin=subprocess.DEVNULL,
        stdout=sys.stderr,
    )
    local = uno.getComponentContext()
    resolver = local.ServiceManager.createInstance("com.sun.star.bridge.UnoUrlResolver")
    while office.poll() is None:
        try:
            return resolver.resolve(f"uno:{address}StarOffice.ComponentContext")
        except NoConnectException:
            time.sleep(0.2)
    raise RuntimeError("LibreOffice did not start")


def _for_libreoffice(wrappers):
    """LibreOffice ignores #If, has no Application.Caller, and cannot load xlwings' DLL."""
    source = re.sub(r"^\s*#Else.*?#End If", "", wrappers, flags=re.DOTALL | re.MULTILINE)
    source = re.sub(r"^\s*(#|If TypeOf Application.Caller).*$", "", source, flags=re.MULTILINE)
    # Basic would let the screen repaint, and so calculate the same cell again, in mid-function.
    source = re.sub(r"^(Function .*)$", r"\1\nEnableReschedule(False)", source, flags=re.MULTILINE)
    return source.replace(", Application.Caller", "").replace("XLPy.CallUDF", "CallUDF")


def _xdotool(*arguments):
    subprocess.run(["xdotool", *map(str, arguments)], check=True, timeout=60, stdout=sys.stderr)


if __name__ == "__main__":
    try:
        Office(Path(sys.argv[1]), sys.argv[2]).serve(sys.stdin, sys.stdout)
    except BaseException:
        traceback.print_exc()
    # The test gave this process a group of its own, which holds all that it started.
    os.killpg(os.getpid(), signal.SIGKILL)
