"""OpenDocument spreadsheets. calamine would read their errors as blanks and 8% as 0.08."""

from collections.abc import Collection
from dataclasses import dataclass, field
from datetime import datetime
from xml.etree.ElementTree import Element, fromstring, iterparse
from zipfile import ZipFile

from pavexl.cells.formats import formatted
from pavexl.cells.grid import Cell, Grid, Quantity, Unreadable
from pavexl.files.limits import check_extent

_TABLE, _OFFICE, _TEXT, _STYLE, _NUMBER = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("table", "office", "text", "style", "datastyle")
)
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"


@dataclass
class _Styles:
    """By style name: number formats in Excel's notation, and the styles that hide a sheet."""

    formats: dict[str | None, str] = field(default_factory=dict)
    hiding: set[str | None] = field(default_factory=set)

    def add(self, styles: Element) -> None:
        for style in styles.iter(_NUMBER + "number-style"):
            # The format for positive numbers is the one that a style with several maps to.
            mapped = style.find(_STYLE + "map")
            positive = None if mapped is None else mapped.get(_STYLE + "apply-style-name")
            code = self.formats.get(positive) or "".join(map(_format_code, style))
            self.formats[style.get(_STYLE + "name")] = code
        for style in styles.iter(_STYLE + "style"):
            name = style.get(_STYLE + "name")
            source = style.get(_STYLE + "data-style-name") or style.get(
                _STYLE + "parent-style-name"
            )
            self.formats[name] = self.formats.get(source, "")
            if any(part.get(_TABLE + "display") == "false" for part in style):
                self.hiding.add(name)


@dataclass
class _Sheet:
    name: str
    styles: _Styles
    rows: list[list[Cell]] = field(default_factory=list)
    column_styles: list[str | None] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    merged: list[tuple[int, int, int, int]] = field(default_factory=list)
    next_row: int = 0
    cells: int = 0

    def add_row(self, row: Element) -> None:
        first = self.next_row
        self.next_row += _count(row, "rows-repeated")
        cells: list[Cell] = []
        column = 0
        for element in row:
            repeats = _count(element, "columns-repeated")
            if (value := self._value(element, column)) is not None:
                width = column + repeats
                check_extent(
                    self.name, self.next_row, width, self.cells + width * (self.next_row - first)
                )
                cells += [None] * (column - len(cells)) + [value] * repeats
                down, across = _count(element, "rows-spanned"), _count(element, "columns-spanned")
                if down * across > 1:
                    self.merged.append((first, column, first + down - 1, column + across - 1))
            column += repeats
        # A sheet ends with a million repeated blank rows, so blanks are added only before a value.
        if cells:
            self.cells += len(cells) * (self.next_row - first)
            self.rows += [[] for _ in range(first - len(self.rows))]
            self.rows += [cells.copy() for _ in range(first, self.next_row)]
            if row.get(_TABLE + "visibility", "visible") != "visible":
                self.hidden_rows.update(range(first, self.next_row))

    def _value(self, cell: Element, column: int) -> Cell:
        kind = cell.get(_OFFICE + "value-type")
        if cell.get(_CALC_TYPE) == "error":
            return Unreadable("error", _text(cell))
        if kind == "percentage":
            return Quantity(float(cell.attrib[_OFFICE + "value"]), "%", 100)
        if kind in ("float", "currency"):
            style = cell.get(_TABLE + "style-name")
            if style is None and column < len(self.column_styles):
                style = self.column_styles[column]
            number = float(cell.attrib[_OFFICE + "value"])
            return formatted(number, self.styles.formats.get(style, ""))
        if kind == "date":
            return datetime.fromisoformat(cell.attrib[_OFFICE + "date-value"])
        if kind == "boolean":
            return cell.get(_OFFICE + "boolean-value") == "true"
        if kind is None and not len(cell) and (formula := cell.get(_TABLE + "formula")):
            return Unreadable("uncalculated", formula.removeprefix("of:"))
        return cell.get(_OFFICE + "string-value") or _text(cell) or None


def read_ods(archive: ZipFile, skip: Collection[str]) -> list[Grid]:
    styles = _Styles()
    if "styles.xml" in archive.NameToInfo:
        styles.add(fromstring(archive.read("styles.xml")))
    grids = []
    sheet = _Sheet("", styles)
    with archive.open("content.xml") as content:
        for event, element in iterparse(content, ("start", "end")):
            if event == "start":
                if element.tag == _TABLE + "table":
                    sheet = _Sheet(element.get(_TABLE + "name", ""), styles)
            elif element.tag == _TABLE + "table-row":
                if sheet.name not in skip:
                    sheet.add_row(element)
                element.clear()
            elif element.tag == _TABLE + "table-column":
                repeats = min(_count(element, "columns-repeated"), 16_384)
                sheet.column_styles += [element.get(_TABLE + "default-cell-style-name")] * repeats
            elif element.tag == _OFFICE + "automatic-styles":
                styles.add(element)
            elif element.tag == _TABLE + "table":
                hidden = element.get(_TABLE + "style-name") in styles.hiding
                hidden_rows = frozenset(sheet.hidden_rows)
                grids.append(Grid(sheet.name, sheet.rows, hidden, hidden_rows, tuple(sheet.merged)))
    return grids


def _count(element: Element, what: str) -> int:
    return max(1, int(element.get(f"{_TABLE}number-{what}", 1)))


def _format_code(part: Element) -> str:
    if part.tag == _NUMBER + "text":
        return '"' + (part.text or "").replace('"', "") + '"'
    if part.tag != _NUMBER + "number":
        return ""
    digits = "0" * int(part.get(_NUMBER + "min-integer-digits", 1)) or "#"
    decimals = ".0" if part.get(_NUMBER + "decimal-places", "0") != "0" else ""
    return digits + decimals + "," * (part.get(_NUMBER + "display-factor", "1").count("0") // 3)


def _text(cell: Element) -> str:
    """The cell's own paragraphs: not its comment, nor the readings of its kanji."""
    return "\n".join(map(_run, cell.iterfind(_TEXT + "p")))


def _run(element: Element) -> str:
    if element.tag == _TEXT + "s":
        return " " * min(int(element.get(_TEXT + "c", 1)), 1000)
    if element.tag == _TEXT + "ruby-text":
        return ""
    return (element.text or "") + "".join(_run(part) + (part.tail or "") for part in element)
