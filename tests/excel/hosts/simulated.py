"""pyOpenVBA's model of Excel, running a workbook's real VBA, xlwings' included.

It types values, and writes to filtered and protected sheets, as its authors measured Excel to do.
The Windows shell is replaced: the command that xlwings builds is noted, then run in this process.
"""

import re
import zipfile
from datetime import datetime
from decimal import Decimal

from pyopenvba import ExcelFile
from pyopenvba.apps.excel import Application, ExcelApplication, Range, Workbook
from pyopenvba.exceptions import VBARuntimeError
from pyopenvba.interpreter._objects import MemberSpec, VBACollection, VBAObject, member
from pyopenvba.interpreter._values import (
    EMPTY,
    MISSING,
    NULL,
    VBAArray,
    VBADate,
    VBAErrorValue,
    VBAInt,
    error,
)

from tests.excel.hosts.dispatch import ComError, Connection, Remote, book_of

HOME = r"C:\Users\山田 太郎"
ENVIRONMENT = {"USERPROFILE": HOME, "TEMP": rf"{HOME}\AppData\Local\Temp"}
INTERPRETER = rf"{HOME}\.pavexl\venv\Scripts\python.exe"
COM_ERROR = -2146828288
# The model is slow over looks, which LibreOffice tests.
LOOKS = ("HorizontalAlignment", "VerticalAlignment", "ShrinkToFit", "WrapText", "RowHeight")
UNSEEN = object()

# Members that the model lacks.
for _name, _getter, _varargs in (
    ("Hwnd", lambda app: VBAInt(app.simulated.window, "Long"), False),
    ("OperatingSystem", lambda app: app.simulated.system, False),
    ("GetOpenFilename", lambda app: app.simulated.chosen_file, False),
):
    Application.vba_add_member(MemberSpec(_name, "property", _getter, varargs=_varargs))
for _name in ("VBASigned", "Date1904"):
    Workbook.vba_add_member(MemberSpec(_name, "property", lambda book: False))
Application.vba_add_member(
    MemberSpec(
        "MacroOptions",
        "method",
        lambda app, macro, _, text, arguments: app.simulated.help.update(
            {macro: (text, arguments.elements())}
        ),
        parameters=("Macro", "Category", "Description", "ArgumentDescriptions"),
    )
)


class Shell(VBAObject):
    """``WScript.Shell``."""

    def __init__(self, excel):
        self.excel = excel

    @member(kind="method")
    def ExpandEnvironmentStrings(self, text):
        return re.sub("%(\\w+)%", lambda found: ENVIRONMENT[found[1].upper()], text)

    @member(kind="method")
    def Run(self, command, style, wait):
        self.excel.commands.append(command)
        self.excel.python(re.search(r'\\"\); (.*?)" ', command)[1])
        return VBAInt(0, "Long")


class NoCharts(VBACollection):
    """The model cannot draw one. LibreOffice tests them."""

    def vba_items(self):
        return []


class SimulatedExcel:
    window = 4242

    def __init__(self, path):
        self.files, self.system, self.chosen_file = {INTERPRETER}, "Windows (64-bit)", False
        self.commands, self.help, self.statuses, self.fitted_rows = [], {}, [], []
        # Called with each assignment that Python makes, before it takes effect.
        self.on_put = lambda target, name, value: None

        self.model = ExcelApplication.open(path, with_vba=False)
        self.model.application.simulated = self
        self._load_vba(path)
        # The model takes seconds over the formulas that watch the inputs. LibreOffice tests them.
        self.vba('Worksheets("pavexl.format").Range("B3:B99,F3:CZ99").ClearContents')
        for sheet in self.model.workbook.sheets_:
            # It cannot insert a row or a column in a sheet that has buttons or charts.
            sheet.shapes_.clear()
        # It opens every sheet as shown.
        with zipfile.ZipFile(path) as file:
            tabs = re.findall("<sheet .*?>", file.read("xl/workbook.xml").decode())
        hidden = [number for number, tab in enumerate(tabs, 1) if 'state="hidden"' in tab]
        self.vba(*(f"Worksheets({number}).Visible = False" for number in hidden))
        self.connection = Connection(self)
        self.book = book_of(self.connection.wrap(Remote(self.model.workbook)))

    def click(self, macro):
        self.model.run(macro)

    def vba(self, *statements):
        """Do something to the workbook, as its user might."""
        self.model.add_module("\n".join(["Sub Act()", *statements, "End Sub"]), name="User")
        self.model.run("Act")

    @property
    def alerts(self):
        return [text for _, text, _, _ in self.model.dialogs]

    def make_shell(self):
        return Shell(self)

    def has_file(self, path):
        return path in self.files

    def python(self, code):
        self.book.set_mock_caller()
        exec(code, {})

    def get(self, target, name, arguments):
        if name in ("Font", "Interior", "Borders", "Tab", "PageSetup"):
            return Remote(UNSEEN)
        if name == "AutoFit":
            return self.fitted_rows.append(int(target.vba_get("Count")))
        if name == "ChartObjects":
            return Remote(NoCharts())
        if name == "Run":
            assert arguments[0].lower().startswith(f"'{self.model.workbook.name.lower()}'!")
            arguments = [arguments[0].rpartition("!")[2], *arguments[1:]]
        try:
            if name in ("Value", "Value2") and not target.single:
                return _block_of(target, raw=name == "Value2")
            return _to_python(target.vba_get(name, [_to_vba(each) for each in arguments]))
        except VBARuntimeError as refusal:
            raise ComError(str(refusal)) from refusal

    def put(self, target, name, value):
        self.on_put(target, name, value)
        # Array formulas are those that watch the inputs.
        if name in (*LOOKS, "FormulaArray") or target is UNSEEN:
            return
        if name == "StatusBar":
            self.statuses.append(value)
        try:
            target.vba_set(name, _to_vba(value))
        except VBARuntimeError as refusal:
            raise ComError(str(refusal)) from refusal

    def items(self, target):
        return [_to_python(each) for each in target.vba_iterate()]

    def _load_vba(self, path):
        interpreter, shell = self.model.interpreter, self.make_shell()
        interpreter.host.create = lambda name: shell
        interpreter._intrinsics = interpreter._intrinsics | {
            "environ": lambda _, arguments, named: ENVIRONMENT.get(arguments[0].upper(), ""),
            "getattr": lambda _, arguments, named: self._attributes(arguments[0]),
        }
        with ExcelFile(path) as file:
            for name in ("pavexl", "xlwings"):
                self.model.add_module(_for_the_model(file.get_module(name)), name=name)

    def _attributes(self, path):
        if not self.has_file(path):
            raise error(53)
        return VBAInt(0, "Integer")


def _for_the_model(source):
    """It has no files, takes no comment after a directive, and cannot compare "False" with True."""
    source = re.sub("^( *#.*?) '.*", r"\1", source, flags=re.MULTILINE).replace("Kill LOG_FILE", "")
    return re.sub(r'(GetConfig\("SHOW CONSOLE", False\)) = True', r"CBool(\1)", source)


def _to_python(value):
    """A value as pywin32 gives it."""
    if isinstance(value, VBAArray):
        (top, bottom), (left, right) = value.bounds
        columns = range(left, right + 1)
        return [[_in_cell(value.get([r, c])) for c in columns] for r in range(top, bottom + 1)]
    if isinstance(value, VBAObject):
        return Remote(value, isinstance(value, Range))
    return int(value) if isinstance(value, VBAInt) else _in_cell(value)


def _block_of(block, raw):
    """The model would visit every blank, and leave out those beyond the cells in use."""
    area = block.first
    rows = [[None] * area.columns for _ in range(area.rows)]
    for row, column in list(block.sheet.cells_):
        if area.contains(row, column):
            rows[row - area.top][column - area.left] = _in_cell(block._read(row, column, raw=raw))
    return rows


def _in_cell(value):
    if value is EMPTY or value is NULL or value is MISSING:
        return None
    if isinstance(value, VBADate):
        return value.to_datetime()
    if isinstance(value, VBAErrorValue):
        return COM_ERROR + value.number
    if isinstance(value, Decimal):
        return Decimal(value)
    return float(value) if isinstance(value, VBAInt) else value


def _to_vba(value):
    if isinstance(value, list):
        by_column = [_to_vba(cell) for column in zip(*value, strict=True) for cell in column]
        return VBAArray([(1, len(value)), (1, len(value[0]))], items=by_column)
    if isinstance(value, datetime):
        return VBADate.from_datetime(value)
    if type(value) is int:
        return VBAInt(value, "Long")
    return value.handle if isinstance(value, Remote) else value
