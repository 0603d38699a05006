"""Number formats, and a workbook's cell formats in the type of its language."""

from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.format import Format

from pavexl.words import Language
from pavexl.xlsx.colours import INK

DATE_FORMAT = "yyyy/mm/dd"
DIGITS = {"count": "#,##0", "tenths": "#,##0.0", "hundredths": "#,##0.00"}
_FONTS: dict[Language, str] = {"ja": "Yu Gothic", "en": "Calibri"}


class Formats:
    """One workbook's formats, each made once."""

    def __init__(self, workbook: Workbook, language: Language) -> None:
        self.language, self.font = language, _FONTS[language]
        self._workbook = workbook
        self._formats: dict[frozenset[tuple[str, Any]], Format] = {}

    def exactly(self, **properties: Any) -> Format:
        key = frozenset(properties.items())
        if key not in self._formats:
            self._formats[key] = self._workbook.add_format(properties)
        return self._formats[key]

    def plain(self, **properties: Any) -> Format:
        base = {"font_name": self.font, "font_size": 10, "font_color": INK, "valign": "vcenter"}
        return self.exactly(**base | properties)
