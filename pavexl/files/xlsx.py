"""Office Open XML workbooks, Strict ones included.

calamine reads the values. It reads errors and uncalculated formulas as blanks and knows nothing of
formats or hidden rows, so those come from a search of the sheet's XML.
"""

from collections.abc import Collection
from dataclasses import replace
from datetime import datetime
from io import BytesIO
from xml.etree.ElementTree import Element, fromstring
from zipfile import ZipFile

from python_calamine import CalamineError, CalamineWorkbook

from pavexl.cells.formats import BUILT_IN, EPOCH_1900, EPOCH_1904, formatted, meaning_of
from pavexl.cells.grid import Cell, Grid
from pavexl.files.limits import check_extent
from pavexl.files.sheet_xml import SheetXml


def read_xlsx(archive: ZipFile, data: bytes, skip: Collection[str]) -> list[Grid]:
    workbook = fromstring(archive.read("xl/workbook.xml"))
    epoch = EPOCH_1904 if _is_on(workbook, "workbookPr", "date1904") else EPOCH_1900
    never_calculated = _is_on(workbook, "calcPr", "fullCalcOnLoad")
    parts, formats = _sheet_parts(archive), _telling_formats(archive)
    grids = []
    try:
        values = CalamineWorkbook.from_filelike(BytesIO(data))
        for sheet in workbook.iterfind("{*}sheets/{*}sheet"):
            name, hidden = sheet.attrib["name"], sheet.get("state", "visible") != "visible"
            part = parts.get(
                next((sheet.get(key) for key in sheet.attrib if key[-3:] == "}id"), "")
            )
            if name in skip or part is None:
                grids.append(Grid(name, [], hidden))
                continue
            xml = SheetXml(archive.read(part))
            if xml.is_scattered():
                rows = _scattered_rows(archive, part, xml, name)
            else:
                check_extent(name, *xml.extent())
                rows = _rows(values, name)
            _apply_formats(rows, xml, formats, epoch)
            for row, column, unreadable in xml.unreadable_cells(never_calculated):
                _put(rows, row, column, unreadable)
            grid = Grid(name, rows, hidden, xml.hidden_rows(), xml.merged())
            grids.append(replace(grid, has_formulas=xml.has_formulas()))
    except CalamineError as error:
        raise ValueError(error) from error
    return grids


def _rows(values: CalamineWorkbook, name: str) -> list[list[Cell]]:
    rows = values.get_sheet_by_name(name).to_python(skip_empty_area=False)
    # Times and durations are not Cells, but _apply_formats turns them into text.
    return [[None if cell == "" else cell for cell in row] for row in rows]  # type: ignore[misc]


def _scattered_rows(archive: ZipFile, part: str, xml: SheetXml, name: str) -> list[list[Cell]]:
    """calamine fills the rectangle around the values, so it is given them in a single column."""
    addresses, column_xml = xml.as_one_column()
    widths: dict[int, int] = {}
    for row, column in addresses:
        widths[row] = max(widths.get(row, 0), column + 1)
    height = max(widths, default=-1) + 1
    check_extent(name, height, max(widths.values(), default=0), sum(widths.values()))
    with ZipFile(packed := BytesIO(), "w") as copy:
        for other in archive.NameToInfo:
            if other.endswith((".xml", ".rels")) and not other.startswith("xl/worksheets/"):
                copy.writestr(other, archive.read(other) if other != part else column_xml)
        if part not in copy.NameToInfo:
            copy.writestr(part, column_xml)
    values = _rows(CalamineWorkbook.from_filelike(BytesIO(packed.getvalue())), name)
    # The blank rows are one list, which nothing writes to.
    blank: list[Cell] = []
    rows = [blank] * height
    for row, width in widths.items():
        rows[row] = [None] * width
    for (row, column), cells in zip(addresses, values, strict=False):
        rows[row][column] = cells[0]
    return rows


def _apply_formats(
    rows: list[list[Cell]], xml: SheetXml, formats: dict[int, str], epoch: datetime
) -> None:
    for row, column, style in xml.cells_styled(formats):
        if row < len(rows) and column < len(rows[row]):
            rows[row][column] = formatted(rows[row][column], formats[style], epoch)


def _put(rows: list[list[Cell]], row: int, column: int, cell: Cell) -> None:
    rows.extend([] for _ in range(row + 1 - len(rows)))
    rows[row] = rows[row] or []
    rows[row].extend([None] * (column + 1 - len(rows[row])))
    rows[row][column] = cell


def _is_on(workbook: Element, tag: str, attribute: str) -> bool:
    return any(each.get(attribute) in ("1", "true") for each in workbook.iterfind("{*}" + tag))


def _sheet_parts(archive: ZipFile) -> dict[str | None, str]:
    """Worksheets by relationship id. Chart sheets and the like have no cells."""
    return {
        link.get("Id"): target[1:]
        if (target := link.attrib["Target"])[0] == "/"
        else f"xl/{target}"
        for link in fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        if link.attrib["Type"].endswith("/worksheet")
    }


def _telling_formats(archive: ZipFile) -> dict[int, str]:
    """By cell style, the number formats that bear on a number's meaning."""
    if "xl/styles.xml" not in archive.NameToInfo:
        return {}
    styles = fromstring(archive.read("xl/styles.xml"))
    codes = BUILT_IN | {
        int(each.attrib["numFmtId"]): each.attrib["formatCode"]
        for each in styles.iterfind("{*}numFmts/{*}numFmt")
    }
    return {
        index: code
        for index, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
        if meaning_of(code := codes.get(int(style.get("numFmtId", 0)), ""))
    }
