"""Searches of one worksheet's XML for the few cells that need more than their value.

Parsing every cell in Python would take several times as long as reading the values does.
"""

import re
from collections.abc import Collection, Iterator
from functools import cache
from html import unescape

from pavexl.cells.grid import Unreadable
from pavexl.problems import cell_name

_ADDRESS = re.compile(rb'<c r="([A-Z]+)(\d+)"')
_FILLED_CELL = re.compile(rb'<c r="([A-Z]+)(\d+)"([^>/]*>(?:[^<]++|<(?!/?c[ >]))++</c>)')
_SMALL_CELLS = 1_000_000
_FORMULA = re.compile(rb"<f(?: [^>]*)?(?:/>|>([^<]*)</f>)\s*(?:<v[^>/]*>([^<]*)</v>|(<is>))?")


@cache
def _column(letters: bytes) -> int:
    index = 0
    for letter in letters:
        index = index * 26 + letter - ord("A") + 1
    return index - 1


class SheetXml:
    def __init__(self, xml: bytes) -> None:
        self._xml = _as_excel_writes(xml)

    def extent(self) -> tuple[int, int]:
        """Rows and columns up to the last value, whatever the dimension tag claims."""
        last = max(self._xml.rfind(end) for end in (b"</v>", b"</is>", b"</f>"))
        if last < 0:
            return 0, 0
        far = set(re.findall(rb'<c r="([A-Z]{2,})\d+"[^>/]*>(?!</c>)', self._xml))
        row, column = self._cell_at(last)
        return row + 1, max([column, *map(_column, far)]) + 1

    def is_scattered(self) -> bool:
        """Whether the rectangle around the values is large and nearly all blank."""
        rows, columns = self.extent()
        return rows * max(columns, 26) > max(_SMALL_CELLS, 100 * self._xml.count(b"</c>"))

    def as_one_column(self) -> tuple[list[tuple[int, int]], bytes]:
        """The row and column of each cell with a value, and a sheet that has them down column A."""
        addresses, rows = [], []
        for cell in _FILLED_CELL.finditer(self._xml):
            addresses.append((int(cell[2]) - 1, _column(cell[1])))
            rows.append(
                b'<row r="%d"><c r="A%d"%s</row>' % (len(addresses), len(addresses), cell[3])
            )
        return addresses, b"<worksheet><sheetData>%s</sheetData></worksheet>" % b"".join(rows)

    def cells_styled(self, styles: Collection[int]) -> Iterator[tuple[int, int, int]]:
        if not styles:
            return
        wanted = "|".join(map(str, styles)).encode()
        for found in re.finditer(rb' s="(' + wanted + rb')"[^>/]*>', self._xml):
            if cell := _ADDRESS.match(self._xml, self._xml.rfind(b"<", 0, found.start())):
                yield int(cell[2]) - 1, _column(cell[1]), int(found[1])

    def unreadable_cells(self, never_calculated: bool) -> Iterator[tuple[int, int, Unreadable]]:
        for found in re.finditer(rb' t="e"[^>/]*>(?:(?!</c>).)*?<v>([^<]*)', self._xml, re.DOTALL):
            yield *self._cell_at(found.start()), Unreadable("error", found[1].decode())
        formulas = list(_FORMULA.finditer(self._xml))
        # Libraries that cannot calculate store 0 for every formula and ask Excel to put it right.
        placeholders = never_calculated and all(found[2] == b"0" for found in formulas)
        for found in formulas:
            if placeholders or not (found[2] or found[3] or self._gives_text(found)):
                shown = "=" + unescape((found[1] or b"").decode())
                yield *self._cell_at(found.start()), Unreadable("uncalculated", shown)

    def has_formulas(self) -> bool:
        return bool(_FORMULA.search(self._xml))

    def hidden_rows(self) -> frozenset[int]:
        if b' hidden="1"' not in self._xml and b' hidden="true"' not in self._xml:
            return frozenset()
        found = re.findall(rb'<row r="(\d+)"[^>]* hidden="(?:1|true)"', self._xml)
        return frozenset(int(row) - 1 for row in found)

    def merged(self) -> tuple[tuple[int, int, int, int], ...]:
        tail = self._xml[self._xml.rfind(b"</sheetData>") :]
        return tuple(
            (int(top) - 1, _column(left), int(bottom) - 1, _column(right))
            for left, top, right, bottom in re.findall(
                rb'<mergeCell ref="([A-Z]+)(\d+):([A-Z]+)(\d+)"', tail
            )
        )

    def _cell_at(self, position: int) -> tuple[int, int]:
        cell = _ADDRESS.match(self._xml, self._xml.rfind(b"<c ", 0, position + 1))
        if cell is None:
            raise ValueError("a value outside any cell")
        return int(cell[2]) - 1, _column(cell[1])

    def _gives_text(self, formula: re.Match[bytes]) -> bool:
        """A formula whose result is "" is calculated, and blank."""
        tag = self._xml[self._xml.rfind(b"<c ", 0, formula.start()) : formula.start()]
        has_result = formula[2] is not None or self._xml.startswith(b"<v", formula.end())
        return has_result and b't="str"' in tag


def _as_excel_writes(xml: bytes) -> bytes:
    """No namespace prefix, double quotes, and each row's and cell's address first."""
    if prefix := re.search(rb"<(\w+:)worksheet", xml[:2000]):
        xml = xml.replace(b"<" + prefix[1], b"<").replace(b"</" + prefix[1], b"</")
    if not re.search(rb'<c(?:>|\s(?!r="))', xml) and not re.search(rb'<row(?:>|\s(?!r="))', xml):
        return xml
    row = column = 0

    def addressed(tag: re.Match[bytes]) -> bytes:
        nonlocal row, column
        attributes = dict(re.findall(rb"""([\w:]+)\s*=\s*["']([^"']*)""", tag[2]))
        address = attributes.pop(b"r", b"")
        if tag[1] == b"row":
            row, column = int(address or row + 1), -1
            address = b"%d" % row
        else:
            column = _column(address.rstrip(b"0123456789")) if address else column + 1
            address = cell_name(row - 1, column).encode()
        rest = b"".join(b' %s="%s"' % pair for pair in attributes.items())
        return b'<%s r="%s"%s%s>' % (tag[1], address, rest, tag[3])

    return re.sub(rb"<(row|c)((?:\s[^>]*?)?)(/?)>", addressed, xml)
