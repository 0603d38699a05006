"""How the export's cells look: the workbook's type and colours, in tints that photocopy well."""

from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.format import Format

from pavexl.export.document import Kind, Look, PageColumn, Span, Text
from pavexl.export.report import PlanReport
from pavexl.xlsx.colours import ALERT, INK, MARKED, MIST, MUTED, NAVY, PALE_BLUE
from pavexl.xlsx.formats import DIGITS, Formats

_FRAME = {"border": 1, "border_color": "#AEB6BF"}
_TEXTS: dict[str, dict[str, Any]] = {
    "title": {"font_size": 16, "bold": True, "font_color": NAVY},
    "heading": {"font_size": 12, "bold": True, "font_color": NAVY},
    "body": {},
    "note": {"font_size": 9, "font_color": MUTED},
    "caution": {"font_color": ALERT},
    "unit": {"font_size": 9, "font_color": MUTED, "align": "right", "valign": "bottom"},
}
_SPANS: dict[str, dict[str, Any]] = {
    "name": {"bold": True, "font_size": 9, "align": "left"},
    "spot": {},
    "label": {"align": "right"},
    "box": {"border": 1, "border_color": MUTED, "align": "center"},
}


class PageFormats(Formats):
    def __init__(self, workbook: Workbook, report: PlanReport) -> None:
        super().__init__(workbook, report.language)
        self._minus = report.say("minus")
        self._digits = DIGITS | {
            "money": DIGITS["tenths" if report.money_decimals else "count"],
            "share": "0.0%",
            "fine_share": "0.00%",
        }

    def text(self, text: Text) -> Format:
        return self.plain(text_wrap=True, **_TEXTS[text.style])

    @staticmethod
    def type_scale(text: Text) -> float:
        return float(_TEXTS[text.style].get("font_size", 10) / 10)

    def header(self, *, has_filter: bool) -> Format:
        # A filter's button covers the foot of its header.
        where = {"align": "center", "valign": "top" if has_filter else "vcenter"}
        look = {"bold": True, "font_size": 9, "bg_color": PALE_BLUE, "text_wrap": True}
        return self.plain(**_FRAME, **where, **look)

    def span(self, span: Span) -> Format:
        look: dict[str, Any] = {"font_size": 8, "shrink": True, **_SPANS[span.style]}
        if span.fill:
            look |= {
                "bg_color": span.fill,
                "font_color": "#FFFFFF" if span.fill in (ALERT, NAVY) else INK,
            }
        return self.plain(**look)

    def frame(self) -> Format:
        return self.exactly(**_FRAME)

    def total(self, column: PageColumn) -> Format:
        return self.cell(column, Look(strong=True, fill=MIST))

    def cell(self, column: PageColumn, look: Look = Look()) -> Format:  # noqa: B008 - frozen
        kind = look.kind or column.kind
        properties: dict[str, Any] = {**_FRAME, "num_format": self.number_format(kind, look.mark)}
        if kind == "text":
            properties |= {"text_wrap": True, "align": "left", "indent": 1}
        elif kind == "centred":
            properties |= {"text_wrap": True, "align": "center"}
        elif kind == "plain":
            properties |= {"text_wrap": True, "align": "right"}
        else:
            # Never ####, even in a font that is wider than the one measured.
            properties |= {"shrink": True, "align": "right"}
        if look.strong:
            properties["bold"] = True
        if look.caution:
            properties["font_color"] = ALERT
        if look.assumed:
            properties |= {**MARKED, "italic": True}
        if look.fill:
            properties["bg_color"] = look.fill
        if look.link:
            properties |= {"font_color": "#1A5FB4", "underline": 1}
        return self.plain(**properties)

    def number_format(self, kind: Kind, mark: str = "") -> str:
        if kind not in self._digits:
            return "General"
        digits = self._digits[kind]
        if mark:
            return f'"{mark}"* {digits}_ '
        return (
            f'{digits}_ ;"{self._minus}"{digits}_ '
            if kind in ("money", "tenths", "count")
            else f"{digits}_ "
        )
