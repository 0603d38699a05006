"""The hidden sheet that carries each section's line, so that the workbook needs no GIS file.

A line is its packed parts in Base64, cut into pieces of a row each. A checksum of the id and the
whole text shows any row that was lost or changed.
"""

from base64 import b64decode, b64encode
from collections import defaultdict
from collections.abc import Iterator, Sequence
from zlib import crc32

from pavexl.cells.grid import Cell
from pavexl.cells.values import cell_text
from pavexl.planning.geometry import POINT_BYTES, Geometry, Polyline
from pavexl.problems import Place, Problem, first_few
from pavexl.workbook.book import Book
from pavexl.workbook.content import SheetContent, Table
from pavexl.workbook.forms import Reading
from pavexl.workbook.sheets.parts import Words, cell_pieces
from pavexl.workbook.terms import Terms

KEY = "geometry"
# It leads each piece, so that none looks like a number or a formula.
_LEAD = "L"


def read(reading: Reading) -> Geometry:
    """A damaged line is left out with a warning: no figure in the plan depends on it."""
    grid = reading.grids[KEY]
    pieces: dict[str, list[tuple[str, str, str]]] = defaultdict(list)
    for row in grid.rows[1:]:
        section_id, number, checksum, text = map(cell_text, [*row, *[None] * 4][:4])
        if section_id:
            pieces[section_id].append((number.zfill(9), checksum, text))
    lines = {key: line for key, each in pieces.items() if (line := _line(key, sorted(each)))}
    if damaged := [each for each in pieces if each not in lines]:
        arguments = {"count": len(damaged), "ids": first_few(damaged)}
        reading.warnings.append(
            Problem("sheets.geometry.damaged", Place(grid.name), None, arguments)
        )
    return lines


def content(book: Book, terms: Terms) -> SheetContent:
    words = Words(terms.language, KEY)
    columns = words.alike({"id": "text", "piece": "any", "checksum": "any", "points": "text"}, 14)
    table = Table(KEY, 0, columns, list(_rows(book.study.geometry)))
    return SheetContent(KEY, words.sheet, "pavexl", (), [table], hidden=True)


def _rows(geometry: Geometry) -> Iterator[Sequence[Cell]]:
    for section_id, line in geometry.items():
        text = b",".join(map(b64encode, line.packed_parts)).decode()
        checksum = _checksum(section_id, text)
        for number, piece in enumerate(cell_pieces(text), 1):
            yield section_id, number, checksum, _LEAD + piece


def _line(section_id: str, pieces: Sequence[tuple[str, str, str]]) -> Polyline | None:
    text = "".join(piece.removeprefix(_LEAD) for _, _, piece in pieces)
    if pieces[0][1] != str(_checksum(section_id, text)):
        return None
    try:
        parts = tuple(b64decode(each, validate=True) for each in text.split(","))
    except ValueError:
        return None
    is_whole = all(len(each) > POINT_BYTES and len(each) % POINT_BYTES == 0 for each in parts)
    return Polyline(parts) if is_whole else None


def _checksum(section_id: str, text: str) -> int:
    return crc32(f"{section_id} {text}".encode(errors="replace"))
