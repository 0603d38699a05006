"""CSV and its relatives."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from io import StringIO
from itertools import islice

from pavexl.cells.grid import Cell, Grid
from pavexl.files.encoding import decode
from pavexl.files.limits import check_extent, refusal

_NOT_A_TABLE = re.compile(r"(?i)%PDF|\s*(<\?xml|<!doctype|<html|<table|\{\s*\"|\[\s*\{)")


def read_text(data: bytes, name: str, encoding: str | None = None) -> Grid:
    if _NOT_A_TABLE.match(data[:200].decode("latin-1")):
        raise refusal("unknown_kind", name)
    text, encoding = decode(data, name, encoding)
    # Old programs end a file with Ctrl-Z.
    text = text.lstrip("\ufeff").rstrip("\x1a\x00")
    if _NOT_A_TABLE.match(text):
        raise refusal("unknown_kind", name)
    if "\x00" in text:
        raise refusal("damaged", name)
    if hint := re.match(r'(?i)"?sep=(.)"?(?:\r\n?|\n)', text):
        delimiter, text = hint[1], text[hint.end() :]
    else:
        delimiter = max(",\t;|", key=lambda each: _fit(text[:100_000], each))
    lines = text.count("\n") or text.count("\r")
    check_extent(name, lines, text.count(delimiter) // (lines + 1) + 1)
    rows: list[list[Cell]] = [
        [cell or None for cell in row] for row in _rows(text, delimiter, name)
    ]
    check_extent(name, len(rows), max(map(len, rows), default=0), sum(map(len, rows)))
    if '="' in text:
        rows = [list(map(_unwrapped, row)) for row in rows]
    return Grid(name, rows, delimiter=delimiter, encoding=encoding)


def _fit(sample: str, delimiter: str) -> int:
    """Separators in the rows of the commonest width. Commas count half: figures hold them too."""
    rows = csv.reader(StringIO(sample, newline=""), delimiter=delimiter)
    widths = Counter(len(row) for row in islice(rows, 200) if row)
    separators = max(((width - 1) * count for width, count in widths.items()), default=0)
    return separators if delimiter == "," else 2 * separators


def _rows(text: str, delimiter: str, name: str) -> list[list[str]]:
    # A shape exported from a GIS can fill one cell with megabytes.
    csv.field_size_limit(max(csv.field_size_limit(), len(text)))
    rows: list[list[str]] = []
    try:
        rows.extend(_reader(text, delimiter, strict=True))
    except csv.Error:
        # Text after a closing quote is harmless. A quote left open swallows the rows below it.
        first_bad = len(rows)
        rows = list(_reader(text, delimiter, strict=False))
        for index in range(first_bad, len(rows)):
            if any("\n" in cell or "\r" in cell for cell in rows[index]):
                raise refusal("open_quote", name, row=index + 1) from None
    return rows


def _reader(text: str, delimiter: str, strict: bool) -> Iterator[list[str]]:
    lines = StringIO(text, newline="")
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)


def _unwrapped(cell: Cell) -> Cell:
    """``="0012"`` is how exporters stop Excel from dropping the zeros."""
    found = re.fullmatch(r'="([^"]*)"', cell) if isinstance(cell, str) else None
    return (found[1] or None) if found else cell
