"""Which encoding a text file is in."""

import codecs
import re
from collections import Counter

from pavexl.files.limits import refusal

_MARKS = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WINDOWS_EUC = "pavexl.windows_euc"


def decode(data: bytes, name: str, encoding: str | None) -> tuple[str, str]:
    """The text and its encoding. What the file itself marks outranks what the user asks for."""
    chosen = next((each for mark, each in _MARKS if data.startswith(mark)), encoding)
    if chosen:
        return _decode_as(data, name, chosen), chosen
    # In UTF-16 every digit and comma brings a zero byte.
    if data.count(0, 0, 4000) > len(data[:4000]) / 20:
        odd, even = data[1:4000:2].count(0), data[0:4000:2].count(0)
        chosen = "utf-16-le" if odd > even else "utf-16-be"
        if min(odd, even) * 4 > max(odd, even):
            raise refusal("unknown_kind", name)
        return _decode_as(data, name, chosen), chosen
    for each in ("iso2022_jp", "utf-8") if b"\x1b$B" in data else ("utf-8",):
        if (text := _attempt(data, each)) is not None:
            return text, each

    damaged = data.decode("utf-8", "replace")
    if len(re.findall("[\u3000-\u9fff]", damaged)) > 4 * damaged.count("\ufffd"):
        # UTF-8 with a stray byte or two: the line can be named.
        return _decode_as(data, name, "utf-8"), "utf-8"
    readings = [(text, each) for each in ("cp932", "euc_jp") if (text := _attempt(data, each))]
    best = max(readings, key=lambda reading: _likeness_to_japanese(reading[0]), default=None)
    likeness = _likeness_to_japanese(best[0]) if best else 0
    # Western text has its accented letters one or two at a time, among ASCII ones.
    western = None if re.search(rb"[\x80-\xff]{3}", data) else _attempt(data, "cp1252")
    if best and likeness > (0.7 if western else 0.4):
        return best
    if western:
        return western, "cp1252"
    raise refusal("unknown_encoding", name)


def _decode_as(data: bytes, name: str, encoding: str) -> str:
    try:
        codec = codecs.lookup(encoding).name
        # What Windows calls Shift_JIS is cp932, which adds ① and 髙.
        codec = "cp932" if codec == "shift_jis" else codec
        return data.decode(codec, _WINDOWS_EUC if codec == "euc_jp" else "strict")
    except LookupError:
        raise refusal("no_such_encoding", name, encoding=encoding) from None
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise refusal("wrong_encoding", name, encoding=encoding, line=line) from None


def _attempt(data: bytes, encoding: str) -> str | None:
    try:
        return data.decode(encoding, _WINDOWS_EUC if encoding == "euc_jp" else "strict")
    except UnicodeError:
        return None


def _likeness_to_japanese(text: str) -> float:
    """The share of everyday characters. A wrong decoding gives rare kanji and half-width kana."""
    start = next(re.finditer(r"[^\x00-\x7f]", text)).start()
    counts = Counter(re.findall(r"[^\x00-\x7f]", text[start : start + 200_000]))
    score = 0.0
    for character, count in counts.items():
        code = character.encode("cp932", "ignore")
        if len(code) == 1:
            score += count / 2
        elif code and (code < b"\x98\x73" or character in "髙﨑"):
            score += count
    return score / counts.total()


def _windows_extras(error: UnicodeError) -> tuple[str, int]:
    """① and 髙 in EUC-JP, which Windows puts in the rows that they have in cp932."""
    assert isinstance(error, UnicodeDecodeError)
    pair = error.object[error.start : error.start + 2]
    if len(pair) < 2 or min(pair) < 0xA1 or max(pair) > 0xFE:
        raise error
    lead, trail = divmod((pair[0] - 0xA1) * 94 + pair[1] - 0xA1, 188)
    shifted = (lead + (0x81 if lead < 31 else 0xC1), trail + (0x40 if trail < 63 else 0x41))
    return bytes(shifted).decode("cp932"), error.start + 2


codecs.register_error(_WINDOWS_EUC, _windows_extras)
