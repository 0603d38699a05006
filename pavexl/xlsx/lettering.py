"""How much room words take."""

import re
from collections.abc import Callable
from unicodedata import east_asian_width

# What is kept together at the end of a line: a word, or a Japanese character and its punctuation.
UNBROKEN_PIECE = re.compile(r"[(（]?[!-'*-~²σ–]+[)）]? ?|[(（「]?.[、。)）」ー]? ?")


def shown_width(text: str) -> int:
    """In the widths of a digit: a Japanese character takes two."""
    if text.isascii():
        return len(text)
    return sum(2 if east_asian_width(each) in "WFA" else 1 for each in text)


def wrapped_lines(text: str, room: float, width_of: Callable[[str], float]) -> int:
    lines = 0
    for paragraph in text.split("\n"):
        lines, used = lines + 1, 0.0
        for piece in UNBROKEN_PIECE.findall(paragraph):
            needed = width_of(piece.rstrip())
            if used and used + needed > room:
                lines, used = lines + 1, 0.0
            used += width_of(piece)
            if needed > room > 0:
                # A piece longer than the line is broken anywhere.
                lines, used = lines + int(needed // room), used % room
    return lines


def broken_before_unit(header: str, width: float) -> str:
    """Japanese has no spaces, so a long header would otherwise wrap in the middle of its unit."""
    name, bracket, unit = header.rpartition("(")
    if not name or name.endswith(" ") or shown_width(header) <= width + 2:
        return header
    return f"{name}\n{bracket}{unit}"
