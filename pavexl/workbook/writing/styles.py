"""How cells look. What the user types is on cream; what pavexl writes is on white or grey."""

from datetime import date, datetime, time
from typing import Any

from xlsxwriter.format import Format

from pavexl.cells.grid import Cell, Quantity
from pavexl.workbook.content import Author, Column, Label, LabelStyle
from pavexl.xlsx.colours import ALERT, BLUE, CREAM, INK, MIST, MUTED, NAVY, PALE_BLUE, RULE
from pavexl.xlsx.formats import DATE_FORMAT, DIGITS, Formats

TAB_COLOURS: dict[Author, str] = {"user": "#E8B931", "both": "#E8B931", "pavexl": BLUE}
_NUMBER_FORMATS = DIGITS | {
    "text": "@",
    "year": "0",
    "yen": "#,##0",
    "share": "0.0#%",
    "date": DATE_FORMAT,
}
_HEADER_COLOURS: dict[Author, tuple[str, str]] = {
    "user": ("#F6DF8D", INK),
    "both": ("#F6DF8D", INK),
    "pavexl": (NAVY, "#FFFFFF"),
    "own": ("#DDE1E5", INK),
}
_LABELS: dict[LabelStyle, dict[str, Any]] = {
    "title": {"font_size": 15, "bold": True, "font_color": NAVY},
    "heading": {"bold": True, "font_color": NAVY},
    "stage": {"font_size": 12, "bold": True, "font_color": NAVY},
    "note": {"font_size": 9, "font_color": MUTED},
    "body": {},
    "status": {"font_size": 11, "bold": True},
    "caution": {"bold": True, "font_color": ALERT},
}


class Styles(Formats):
    def label(self, label: Label) -> Format:
        if label.style == "input":
            size = 10 if label.choices else 13
            return self.body(label.as_column(), "user", font_size=size, border_color=MUTED)
        return self.plain(**_LABELS[label.style])

    def group_heading(self, *, unseen: bool) -> Format:
        return self.plain(bold=True, font_color=PALE_BLUE if unseen else NAVY, bg_color=PALE_BLUE)

    def header(self, column: Column, *, filtered: bool) -> Format:
        fill, ink = _HEADER_COLOURS[column.author]
        return self.plain(
            bold=True,
            font_size=9,
            font_color=ink,
            bg_color=fill,
            border=1,
            border_color=RULE,
            text_wrap=True,
            align="center",
            # A filter's button covers the foot of its header.
            valign="top" if filtered else "vcenter",
        )

    def body(self, column: Column, sheet_author: Author, **properties: Any) -> Format:
        look: dict[str, Any] = {"border": 1, "border_color": RULE}
        # Shrinking keeps #### and clipped words out of a column whose width is already set.
        look["text_wrap" if column.kind == "prose" else "shrink"] = True
        look["num_format"] = _NUMBER_FORMATS.get(column.kind, "General")
        if column.kind == "share" and column.author == "pavexl":
            look["num_format"] = "0.0%"
        if column.kind in ("year", "date"):
            look["align"] = "center"
        elif column.kind in ("text", "prose"):
            look |= {"align": "left", "indent": 1}
        elif column.kind != "any":
            look["align"] = "right"
        if column.author in ("user", "both"):
            look["bg_color"] = CREAM
        elif column.author == "pavexl" and sheet_author != "pavexl":
            look["bg_color"] = MIST
        return self.plain(**look | properties)

    def total(self, column: Column) -> Format:
        return self.body(column, "pavexl", bold=True, bg_color=PALE_BLUE)


def telling_format(cell: Cell) -> str | None:
    """The number format without which one of the user's own cells would lose its meaning."""
    if isinstance(cell, date):
        has_time = isinstance(cell, datetime) and cell.time() != time()
        return f"{DATE_FORMAT} hh:mm" if has_time else DATE_FORMAT
    if not isinstance(cell, Quantity):
        return None
    if cell.label:
        prefix = cell.label.rstrip("0123456789")
        return (f'"{prefix}"' if prefix else "") + "0" * (len(cell.label) - len(prefix))
    if cell.unit == "%" and cell.scale == 100:
        return "0.0#%"
    thousands = {1: "", 1e-3: ",", 1e-6: ",,"}.get(cell.scale)
    if thousands is None or not cell.unit:
        return None
    return f'#,##0{"" if cell.is_integer() else ".0##"}{thousands}"{cell.unit}"'
