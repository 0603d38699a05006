"""The many ways in which one word or figure is typed."""

import re
import unicodedata

# NFKC is too eager for figures: it turns 1① into 11 and 10² into 102.
_NARROW: dict[int, str] = {code: chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)}
_NARROW |= dict.fromkeys(map(ord, "\u3000\u00a0\u2009\u202f\t\r\n"), " ")
_NARROW |= dict.fromkeys(map(ord, "−‐‑‒–—―﹣"), "-")
_NARROW |= {ord("￥"): "¥", ord("’"): "'"}

INVISIBLE = "\ufeff\u200b\u200c\u200d\u200e\u200f\u202a\u202c\u2060"
_NARROW |= dict.fromkeys(map(ord, INVISIBLE), "")

_LONGEST_VALUE = 200

_SEPARATORS = re.compile(rf"[\s_\-‐−–—.,:;/・、*※#'\"()\[\]{{}}<>【】〔〕「」{INVISIBLE}]+")
_NUMERIC = re.compile(r"(?:[-+△▲¥]|[LWAt] ?=)? *\.?\d[-+\d.,/: ]*(?:[a-zA-Z%]{0,2}2?|[^\d ]{0,2})")


def narrow(text: str) -> str:
    """Full-width letters and digits as ASCII, with one kind of space and of minus."""
    return text.translate(_NARROW).strip()


def fold(text: str) -> str:
    """A word without its case, width, spaces or punctuation, for comparing names."""
    return _SEPARATORS.sub("", unicodedata.normalize("NFKC", text).casefold())


def is_prose(cell: object) -> bool:
    """Whether a cell is too long to be a figure or a code. Patterns are slow on such text."""
    return (
        isinstance(cell, str) and len(cell) > _LONGEST_VALUE and len(cell.strip()) > _LONGEST_VALUE
    )


def looks_numeric(text: str) -> bool:
    """Whether text is a figure, perhaps with a short unit, and not words that start with one."""
    return not is_prose(text) and bool(_NUMERIC.fullmatch(narrow(text)))


def without_brackets(text: str) -> str:
    return re.sub(r"\([^()]*\)|\[[^][]*\]", "", narrow(text))
