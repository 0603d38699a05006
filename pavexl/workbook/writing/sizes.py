"""How wide columns and how tall rows must be for their words to show in full."""

from collections.abc import Mapping
from functools import lru_cache
from heapq import nlargest

from pavexl.workbook.content import Column, SheetContent, Table
from pavexl.xlsx.lettering import UNBROKEN_PIECE, shown_width, wrapped_lines

BUTTON_PIXELS, MAIN_BUTTON_PIXELS, BUTTON_GAP_PIXELS = (152, 26), (220, 40), 8
BAND_ROW_POINTS = 18
_LABEL_POINTS = {"title": 28, "status": 24, "stage": 22}
_WIDEST_TEXT = 44
_INDENT = 1.5
_LINE_POINTS, _MOST_LINES = 14, 25
# A Japanese header of up to this width is kept on one line, or it would break in mid-word.
_LONGEST_UNBROKEN = 22


def column_widths(content: SheetContent) -> dict[int, float]:
    """By column of the sheet, in characters."""
    widths: dict[int, float] = {}
    for table in content.tables if not content.hidden else ():
        for position, column in enumerate(table.columns):
            needed = max(column.width, _header_width(column), _value_width(table, position))
            number = table.left + position
            widths[number] = max(widths.get(number, 0), needed)
    return widths


def row_points(
    content: SheetContent, widths: Mapping[int, float], has_buttons: bool
) -> dict[int, int]:
    """The height of each row that needs its own."""
    if content.hidden:
        return {}
    points = {x.row: _LABEL_POINTS[x.style] for x in content.labels if x.style in _LABEL_POINTS}
    for table in content.tables:
        points |= {table.top: header_points(table, widths)} | prose_points(table, widths)
    for band in content.bands:
        points |= dict.fromkeys(range(band.top, band.top + band.rows), BAND_ROW_POINTS)
    if content.button_anchor and has_buttons:
        points[content.button_anchor[0]] = (BUTTON_PIXELS[1] + BUTTON_GAP_PIXELS) * 3 // 4
    if content.main_button_anchor:
        points[content.main_button_anchor[0]] = MAIN_BUTTON_PIXELS[1] * 3 // 4
    return points


def header_points(table: Table, widths: Mapping[int, float]) -> int:
    lines = max(
        _line_count(str(column.shown_header), widths[number])
        for number, column in enumerate(table.columns, table.left)
    )
    return (lines + table.filtered) * _LINE_POINTS + 6


def prose_points(table: Table, widths: Mapping[int, float]) -> dict[int, int]:
    """The height of each row whose text wraps. Excel would fit them, but LibreOffice does not."""
    points: dict[int, int] = {}
    for position, column in enumerate(table.columns):
        if column.kind != "prose":
            continue
        width = widths[table.left + position] - _INDENT
        for row, cells in enumerate(table.rows, table.top + 1):
            text = cells[position] if position < len(cells) else None
            if isinstance(text, str):
                lines = _line_count(text, width)
                if lines > 1:
                    points[row] = max(
                        points.get(row, 0), min(lines, _MOST_LINES) * _LINE_POINTS + 4
                    )
    return points


def _header_width(column: Column) -> float:
    """Enough for its longest word, and to keep it to about three lines."""
    header = str(column.shown_header)
    if "\n" in header:
        return max(map(_room, header.split("\n"))) + 1
    if " " not in header and shown_width(header) <= _LONGEST_UNBROKEN:
        return _room(header) + 1
    longest = max(map(_room, UNBROKEN_PIECE.findall(header)), default=0)
    return max(longest, _room(header) / 2.5) + 1


def _room(text: str) -> float:
    """Our type is smaller than the digits that measure a column, and letters are narrower."""
    return shown_width(text) * (0.9 if text.isascii() else 0.97)


@lru_cache(maxsize=1024)
def _line_count(text: str, width: float) -> int:
    return wrapped_lines(text, width - 0.5, _room)


def _value_width(table: Table, position: int) -> float:
    kind = table.columns[position].kind
    if kind == "yen" and table.totals and position < len(table.totals):
        total = table.totals[position]
        return len(f"{total:,.0f}") + 1 if isinstance(total, int | float) else 0
    if kind not in ("text", "any"):
        return 0
    cells = {row[position] for row in table.rows if position < len(row)}
    texts = nlargest(20, (cell for cell in cells if isinstance(cell, str)), key=len)
    return min(max(map(shown_width, texts), default=0) + _INDENT, _WIDEST_TEXT)
