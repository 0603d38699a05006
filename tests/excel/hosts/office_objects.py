"""The part of Excel's object model that pavexl uses, over a LibreOffice document.

Formats, formulas and rows are set through LibreOffice's own copy of that model, the one its VBA
uses. This runs in the Python that has ``uno``, not in the one under test.
"""

from datetime import datetime, timedelta

from com.sun.star.awt import Point, Rectangle, Size
from com.sun.star.beans.PropertyState import AMBIGUOUS_VALUE
from com.sun.star.lang import Locale
from com.sun.star.sheet.CellFlags import DATETIME
from com.sun.star.util.NumberFormat import DATE

EPOCH = datetime(1899, 12, 30)
# LibreOffice measures in hundredths of a millimetre.
PER_POINT = 2540 / 72
VALUE_ERROR = -2146826273
SET_IN_VBA = {"Formula", "NumberFormat", "ColumnWidth", "RowHeight", "WrapText"}
SET_IN_VBA |= {"ShrinkToFit", "HorizontalAlignment", "VerticalAlignment"}
SIDES = ("Left", "Top", "Width", "Height")
AUTOMATIC, MANUAL = -4105, -4135


class FromVba:
    """One of LibreOffice's VBA objects. Its methods want every argument, optional or not."""

    def __init__(self, inner):
        vars(self)["inner"] = inner

    def __getattr__(self, name):
        member = getattr(self.inner, name)
        if count := {"Add": 5, "Insert": 2, "Borders": 1}.get(name):
            return lambda *given: _from_vba(member(*given, *[None] * (count - len(given))))
        return _from_vba(member() if name in ("Font", "Interior") and callable(member) else member)

    def __setattr__(self, name, value):
        setattr(self.inner, name, value)


class Ignored:
    """What has no bearing on a cell, such as the colour of a tab."""

    def __getattr__(self, name):
        return Ignored()


class Collection:
    def __init__(self, members, parent=None):
        self.members, self.Parent = members, parent

    @property
    def Count(self):
        return len(self.members)

    def Item(self, key):
        if isinstance(key, int):
            return self.members[key - 1]
        return {member.Name: member for member in self.members}[key]


class Worksheets(Collection):
    def Add(self, before):
        sheets = self.Parent.document.Sheets
        sheets.insertNewByName("Sheet0", before.sheet.RangeAddress.Sheet)
        added = Worksheet(self.Parent, sheets.getByName("Sheet0"))
        added.Activate()
        return added


class Application:
    Hwnd, ScreenUpdating, EnableEvents, StatusBar, DisplayAlerts = 1, True, True, False, True
    ActiveWindow = Ignored()

    def __init__(self, document):
        self.document, self.alerts = document, []

    @property
    def Calculation(self):
        return AUTOMATIC if self.document.isAutomaticCalculationEnabled() else MANUAL

    @Calculation.setter
    def Calculation(self, mode):
        self.document.enableAutomaticCalculation(mode == AUTOMATIC)

    def Calculate(self):
        self.document.calculate()

    def Run(self, macro, *arguments):
        name = macro.rpartition("!")[2]
        if name == "PavexlFinished" and arguments[0]:
            # Nobody is there to close a message box.
            self.alerts.append(arguments[0])
            arguments = ("",)
        return _run(self.document, f"pavexl.{name}", *arguments)


class Workbook:
    Date1904 = False

    def __init__(self, document, path):
        self.document, self.Application = document, Application(document)
        self.FullName, self.Name = str(path), path.name

    @property
    def Worksheets(self):
        return Worksheets([Worksheet(self, sheet) for sheet in self.document.Sheets], self)

    @property
    def ActiveSheet(self):
        return Worksheet(self, self.document.CurrentController.ActiveSheet)


class Worksheet:
    # Filters and merged cells are tested on pyOpenVBA's model, which treats them as Excel does.
    ListObjects, FilterMode = Collection([]), False
    Tab = PageSetup = Ignored()

    def __init__(self, workbook, sheet):
        self.Parent, self.sheet = workbook, sheet

    @property
    def Name(self):
        return self.sheet.Name

    @Name.setter
    def Name(self, name):
        self.sheet.Name = name

    @property
    def Visible(self):
        return -1 if self.sheet.IsVisible else 0

    @Visible.setter
    def Visible(self, visible):
        self.sheet.IsVisible = bool(visible)

    @property
    def Shapes(self):
        return Collection(
            [Button(each) for each in self.sheet.DrawPage if hasattr(each, "Control")]
        )

    def Delete(self):
        self.Parent.document.Sheets.removeByName(self.Name)

    @property
    def ProtectContents(self):
        return self.sheet.isProtected()

    @property
    def Cells(self):
        return Range(self, self.sheet)

    @property
    def UsedRange(self):
        cursor = self.sheet.createCursor()
        cursor.gotoStartOfUsedArea(False)
        cursor.gotoEndOfUsedArea(True)
        return self._between(cursor.RangeAddress, cursor.RangeAddress)

    def Range(self, first, last=None):
        if last is None:
            return Range(self, self.sheet.getCellRangeByName(first))
        return self._between(first.address, last.address)

    def Activate(self):
        self.Parent.document.CurrentController.setActiveSheet(self.sheet)

    def ChartObjects(self):
        shapes = [each for each in self.sheet.DrawPage if each.ShapeType.endswith("OLE2Shape")]
        return ChartObjects([ChartObject(self, each) for each in shapes], self)

    def _between(self, first, last):
        corners = first.StartColumn, first.StartRow, last.EndColumn, last.EndRow
        return Range(self, self.sheet.getCellRangeByPosition(*corners))


class Shape:
    def __init__(self, shape):
        self.shape = shape

    def __getattr__(self, name):
        at, size = self.shape.Position, self.shape.Size
        found = {"Left": at.X, "Top": at.Y, "Width": size.Width, "Height": size.Height}
        return found[name] / PER_POINT

    def __setattr__(self, name, value):
        if name not in SIDES:
            return super().__setattr__(name, value)
        left, top, *size = (
            round(PER_POINT * (value if n == name else getattr(self, n))) for n in SIDES
        )
        self.shape.Position, self.shape.Size = Point(left, top), Size(*size)
        return None


class Button(Shape):
    Type = 8

    @property
    def OnAction(self):
        form = self.shape.Control.Parent
        (event,) = form.getScriptEvents(list(form).index(self.shape.Control))
        return event.ScriptCode.partition("?")[0].rpartition(".")[2]


class ChartObjects(Collection):
    def Add(self, *points):
        sheet = self.Parent.sheet
        place = Rectangle(*(round(each * PER_POINT) for each in points))
        sheet.Charts.addNewByName(f"{sheet.Name} new {self.Count}", place, (), True, True)
        return self.Parent.ChartObjects().members[-1]


class ChartObject(Shape):
    def __init__(self, worksheet, shape):
        self.worksheet, self.shape = worksheet, shape

    @property
    def Chart(self):
        return Chart(self.worksheet, self.shape)

    def Delete(self):
        self.worksheet.sheet.DrawPage.remove(self.shape)


class Chart(Ignored):
    """It plots the cells that it is given, though always as columns and with no titles."""

    Count = 0

    def __init__(self, worksheet, shape):
        self.worksheet, self.name, self.columns = worksheet, shape.PersistName, []
        self.place = Rectangle(
            shape.Position.X, shape.Position.Y, shape.Size.Width, shape.Size.Height
        )

    def SeriesCollection(self):
        return self

    def NewSeries(self):
        return self

    def Axes(self, number):
        return Ignored()

    def __setattr__(self, name, value):
        super().__setattr__(name, value)
        if name == "XValues":
            self.columns = [value, *self.columns[1:], self.Values]
            # A chart that was made with no cells cannot be given any.
            charts = self.worksheet.sheet.Charts
            charts.removeByName(self.name)
            ranges = tuple(map(self._with_header, self.columns))
            charts.addNewByName(self.name, self.place, ranges, True, True)
            # As in Excel.
            charts.getByName(self.name).EmbeddedObject.Diagram.IncludeHiddenCells = False

    def _with_header(self, reference):
        name, _, cells = reference.rpartition("!")
        sheet = self.worksheet.Parent.document.Sheets.getByName(name.strip("='"))
        address = sheet.getCellRangeByName(cells).RangeAddress
        address.StartRow -= 1
        return address


class Range:
    MergeCells = False

    def __init__(self, worksheet, cells):
        self.Worksheet, self.cells, self.address = worksheet, cells, cells.RangeAddress
        self.Row, self.Column = self.address.StartRow + 1, self.address.StartColumn + 1
        self.Rows = Collection(range(self.Row, self.address.EndRow + 2))
        self.Rows.AutoFit = lambda: cells.Rows.setPropertyValue("OptimalHeight", True)
        self.Columns = Collection(range(self.Column, self.address.EndColumn + 2))
        self.EntireRow = self

    def __getattr__(self, name):
        return getattr(self._in_vba(), name)

    def __setattr__(self, name, value):
        setattr(self._in_vba(), name, value) if name in SET_IN_VBA else super().__setattr__(
            name, value
        )

    def _enter_array(self, formula):
        # LibreOffice's own FormulaArray misreads the names of sheets.
        self.Formula = formula
        cell = self.cells.getCellByPosition(0, 0)
        tokens = cell.getTokens()
        cell.setFormula("")
        self.cells.setArrayTokens(tokens)

    FormulaArray = property(fset=_enter_array)

    def Replace(self, old, new, look_at):
        how = self.cells.createReplaceDescriptor()
        how.SearchString, how.ReplaceString = old, new
        self.cells.replaceAll(how)

    def Insert(self):
        self.Worksheet.sheet.Rows.insertByIndex(self.Row - 1, self.Rows.Count)

    def Delete(self):
        self.Worksheet.sheet.Rows.removeByIndex(self.Row - 1, self.Rows.Count)

    def _in_vba(self):
        address = self.cells.AbsoluteName.rpartition(".")[2]
        document = self.Worksheet.Parent.document
        return FromVba(_run(document, "xlwings.RangeInVba", self.Worksheet.Name, address))

    @property
    def Left(self):
        return self.cells.Position.X / PER_POINT

    def Item(self, row, column):
        column, row = self.Column + column - 2, self.Row + row - 2
        return Range(self.Worksheet, self.Worksheet.sheet.getCellByPosition(column, row))

    @property
    def Top(self):
        return self.cells.Position.Y / PER_POINT

    @property
    def Height(self):
        return self.cells.Size.Height / PER_POINT

    @property
    def Width(self):
        return self.cells.Size.Width / PER_POINT

    @property
    def Hidden(self):
        return not self.cells.Rows.IsVisible

    @Hidden.setter
    def Hidden(self, hidden):
        self.cells.Rows.IsVisible = not hidden

    @property
    def NumberFormat(self):
        if self.cells.getPropertyState("NumberFormat") == AMBIGUOUS_VALUE:
            return None
        return self._formats.getByKey(self.cells.NumberFormat).FormatString

    @property
    def Formula(self):
        rows = [[text.removeprefix("'") for text in row] for row in self.cells.getFormulaArray()]
        return _shaped(rows)

    @property
    def Value2(self):
        return _shaped(self._stored_rows())

    def _stored_rows(self):
        # LibreOffice gives nothing for an error and "" for a blank.
        plain = {None: VALUE_ERROR, "": None}
        return [[plain.get(value, value) for value in row] for row in self.cells.getDataArray()]

    @property
    def Value(self):
        rows = self._stored_rows()
        top, left = self.address.StartRow, self.address.StartColumn
        for dates in self.cells.queryContentCells(DATETIME).RangeAddresses:
            for row in rows[dates.StartRow - top : dates.EndRow - top + 1]:
                for column in range(dates.StartColumn - left, dates.EndColumn - left + 1):
                    row[column] = EPOCH + timedelta(days=row[column])
        return _shaped(rows)

    @Value.setter
    def Value(self, value):
        rows = (
            value if isinstance(value, list) else [[value] * self.Columns.Count] * self.Rows.Count
        )
        self.cells.setDataArray(tuple(tuple(map(_stored, row)) for row in rows))
        for row, values in enumerate(rows):
            for column, each in enumerate(values):
                if isinstance(each, str) and each and not each.startswith("'"):
                    # As in Excel, a string is parsed as if it were typed.
                    self.cells.getCellByPosition(column, row).FormulaLocal = each
                elif isinstance(each, datetime):
                    cell = self.cells.getCellByPosition(column, row)
                    if self._formats.getByKey(cell.NumberFormat).FormatString == "General":
                        cell.NumberFormat = self._formats.getStandardFormat(DATE, Locale())

    @property
    def _formats(self):
        return self.Worksheet.Parent.document.NumberFormats


def _run(document, macro, *arguments):
    url = f"vnd.sun.star.script:VBAProject.{macro}?language=Basic&location=document"
    return document.getScriptProvider().getScript(url).invoke(arguments, (), ())[0]


def _from_vba(value):
    return FromVba(value) if type(value).__name__ == "pyuno" else value


def _stored(value):
    if isinstance(value, datetime):
        return (value - EPOCH) / timedelta(days=1)
    if isinstance(value, str):
        return value[1:] if value.startswith("'") else ""
    return float(value)


def _shaped(rows):
    return rows[0][0] if len(rows) == 1 and len(rows[0]) == 1 else rows
