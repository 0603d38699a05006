"""The hidden sheet that holds the plan: its works and what is kept with them, as text in pieces."""

import json
from collections import defaultdict
from collections.abc import Iterator, Sequence
from zlib import crc32

from pavexl.cells.grid import Cell
from pavexl.cells.values import cell_text
from pavexl.planning.steady.held import HeldPlan
from pavexl.planning.steady.storing import plan_of, texts_of
from pavexl.problems import Place, Problem
from pavexl.workbook.book import Book
from pavexl.workbook.content import SheetContent, Table
from pavexl.workbook.forms import Reading
from pavexl.workbook.sheets.parts import Words, cell_pieces
from pavexl.workbook.terms import Terms

KEY = "held"
# Around each piece, so that none looks like a number or loses a space at its end.
_FENCE = "|"


def read(reading: Reading) -> HeldPlan | None:
    grid, pieces = reading.grids[KEY], defaultdict(list)
    for row in grid.rows[1:]:
        item, number, text = map(cell_text, [*row, None, None, None][:3])
        if item:
            pieces[item].append((number.zfill(9), text[1:-1]))
    if not pieces:
        return None
    texts = {item: "".join(text for _, text in sorted(each)) for item, each in pieces.items()}
    if texts.pop("checksum", "") != _checksum(texts):
        reading.warnings.append(Problem("sheets.held.damaged", Place(grid.name)))
        return None
    items = {item: json.loads(text) for item, text in texts.items()}
    return plan_of(items.pop("works"), items)


def content(book: Book, terms: Terms) -> SheetContent:
    words = Words(terms.language, KEY)
    columns = words.alike({"item": "text", "piece": "any", "text": "text"}, 14)
    table = Table(KEY, 0, columns, list(_rows(book.study.held)) if book.study.held else [])
    return SheetContent(KEY, words.sheet, "pavexl", (), [table], hidden=True)


def _rows(held: HeldPlan) -> Iterator[Sequence[Cell]]:
    # As JSON in ASCII, which no program that saves the workbook has reason to alter.
    items = {"works": held.works, **texts_of(held)}
    texts = {item: json.dumps(value, separators=(",", ":")) for item, value in items.items()}
    for item, text in (texts | {"checksum": _checksum(texts)}).items():
        for number, piece in enumerate(cell_pieces(text), 1):
            yield item, number, _FENCE + piece + _FENCE


def _checksum(texts: dict[str, str]) -> str:
    return str(crc32(repr(sorted(texts.items())).encode(errors="replace")))
