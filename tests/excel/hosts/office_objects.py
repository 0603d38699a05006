"""The part of Excel's object model that pavexl uses, over a LibreOffice document.

This runs in the Python that has ``uno``, not in the one under test.
"""

from datetime import datetime, timedelta

from com.sun.star.awt import Point, Size
from com.sun.star.beans.PropertyState import AMBIGUOUS_VALUE
from com.sun.star.lang import Locale
from com.sun.star.sheet.CellFlags import DATETIME
from com.sun.star.util.NumberFormat import DATE

EPOCH = datetime(1899, 12, 30)
# LibreOffice measures in hundredths of a millimetre.
PER_POINT = 2540 / 72
VALUE_ERROR = -2146826273
AUTOMATIC, MANUAL = -4105, -4135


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


class Application:
    Hwnd, ScreenUpdating, EnableEvents, StatusBar = 1, True, True, False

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
        url = f"vnd.sun.star.script:VBAProject.pavexl.{name}?language=Basic&location=document"
        return self.document.getScriptProvider().getScript(url).invoke(arguments, (), ())[0]


class Workbook:
    Date1904 = False

    def __init__(self, document, path):
        self.document, self.Application = document, Application(document)
        self.FullName, self.Name = str(path), path.name

    @property
    def Worksheets(self):
        return Collection([Worksheet(self, sheet) for sheet in self.document.Sheets], self)

    @property
    def ActiveSheet(self):
        return Worksheet(self, self.document.CurrentController.ActiveSheet)


class Worksheet:
    # Filters and merged cells are tested on pyOpenVBA's model, which treats them as Excel does.
    ListObjects, FilterMode = Collection([]), False

    def __init__(self, workbook, sheet):
        self.Parent, self.sheet, self.Name = workbook, sheet, sheet.Name

    @property
    def Visible(self):
        return -1 if self.sheet.IsVisible else 0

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
        return Collection([ChartObject(each) for each in shapes])

    def _between(self, first, last):
        corners = first.StartColumn, first.StartRow, last.EndColumn, last.EndRow
        return Range(self, self.sheet.getCellRangeByPosition(*corners))


class ChartObject:
    Chart = None

    def __init__(self, shape):
        self.shape = shape

    @property
    def Width(self):
        return self.shape.Size.Width / PER_POINT

    @Width.setter
    def Width(self, points):
        self.shape.Size = Size(round(points * PER_POINT), self.shape.Size.Height)

    @property
    def Top(self):
        return self.shape.Position.Y / PER_POINT

    @Top.setter
    def Top(self, points):
        self.shape.Position = Point(self.shape.Position.X, round(points * PER_POINT))

    @property
    def Height(self):
        return self.shape.Size.Height / PER_POINT

    @Height.setter
    def Height(self, points):
        self.shape.Size = Size(self.shape.Size.Width, round(points * PER_POINT))


class Range:
    MergeCells = False

    def __init__(self, worksheet, cells):
        self.Worksheet, self.cells, self.address = worksheet, cells, cells.RangeAddress
        self.Row, self.Column = self.address.StartRow + 1, self.address.StartColumn + 1
        self.Rows = Collection(range(self.Row, self.address.EndRow + 2))
        self.Rows.AutoFit = lambda: cells.Rows.setPropertyValue("OptimalHeight", True)
        self.Columns = Collection(range(self.Column, self.address.EndColumn + 2))
        self.EntireRow = self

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


def _stored(value):
    if isinstance(value, datetime):
        return (value - EPOCH) / timedelta(days=1)
    if isinstance(value, str):
        return value[1:] if value.startswith("'") else ""
    return float(value)


def _shaped(rows):
    return rows[0][0] if len(rows) == 1 and len(rows[0]) == 1 else rows
