"""What a column that was not read may be. A hint is given only where the table bears it out."""

import re
import unicodedata
from collections.abc import Hashable, Iterator, Sequence
from difflib import SequenceMatcher
from functools import cache
from itertools import islice, permutations

import numpy as np

from pavexl.cells.grid import Cell
from pavexl.cells.spelling import fold, without_brackets
from pavexl.cells.units import find_unit
from pavexl.cells.values import cell_text
from pavexl.ledger.column_reader import ColumnReader
from pavexl.ledger.layout import Header
from pavexl.ledger.recognition import OTHER_SUBJECTS, VAGUE, known_names, our_headers, traffic_names
from pavexl.ledger.section_reader import SectionReader
from pavexl.ledger.sources import Matching
from pavexl.model.columns import COLUMNS, CONDITION_COLUMNS, POST_COLUMNS, column_of
from pavexl.problems import Problem
from pavexl.words import Message

_NEAR = 0.78
# A header that holds a whole name, as ASSIGNEDLENGTH does, is this near.
_CONTAINS = 0.8
_HAS_WORD = 0.85
_MOST_HEADERS_COMPARED = 500
_IDENTIFIER = re.compile("(番号|コード|(?<![a-z])id|(object|global|feature)id)$")
_IDENTIFIER_WORDS = frozenset({"id", "fid", "oid", "no", "code", "key", "ref"})
_UNITS_OF_SIZE = dict.fromkeys(("miles", "mileage", "km", "kilometres", "kilometers"), "length_m")
_UNITS_OF_SIZE |= dict.fromkeys(("m2", "sqm", "sqft", "sqyd", "sy", "ft2", "yd2"), "area_m2")
_ACRONYMS = ("id", "psi", "mci", "iri", "cbr", "adt", "pci")
# No near match is offered for these. Too many headers are like them: half end in 名 or "id".
_LABELS = (
    "id",
    "name",
    "job",
    "road_class",
    "route",
    "branch",
    "direction",
    "divided",
    "grade_iii_pct",
    "funding",
    "priority",
    *POST_COLUMNS,
)
_SAME_THING = (
    {"traffic_per_lane", "traffic_total"},
    {"age_years", "last_repair_year"},
)
# A shapefile cuts its headers at so many characters.
_CUT_HEADER = 10
_START = re.compile("beg|start|from|bmp|起|始|自")
_END = re.compile("end|^to|to$|emp|終|至")
_OF_CONDITION = re.compile(
    "cond|index|rating|score|grade|distress|crack|rut|rough|^(o[cq]i|p[cqs][ir]|rqi|rsl|ccs|sr)"
    "|評価|評点|健全|判定|診断|劣化|損傷|破損|ランク|指数|ひび|わだち|状態"
)
_AMOUNT_OF_DAMAGE = re.compile(
    "(crack|patch|rut|ひび|わだち|損傷|破損|パッチ|補修|修繕).*(area|len|width|面積|延長|長さ|幅|数)"
)
_GRADE_WORDS = {"excellent", "good", "fair", "poor", "failed", "良", "良好", "不良", "要補修"}
_KNOWN_MEASURES = ("psi", "mci", "pci", "paser", "iri", "cracking_pct", "rutting_mm")
_ROWS_LOOKED_AT = 500


def post_headers(reader: SectionReader) -> tuple[str, str] | None:
    """Two columns that were not read as posts, but are named like them or follow on like them."""
    matching, length = reader.matching, reader.sources.get("length_m")
    if reader.sources.keys() >= {*POST_COLUMNS}:
        return None
    read = [reader.sources[key].headers[0] for key in POST_COLUMNS if key in reader.sources]
    headers = [*_unread(matching), *read, *(length.headers if length else ())]
    figures = {
        header: ColumnReader("start_m").figures(
            reader.body.columns[header.column][:_ROWS_LOOKED_AT]
        )
        for header in headers[:40]
        if matching.could_hold(header, "start_m")
    }
    for (start, starts), (end, ends) in permutations(figures.items(), 2):
        is_named = _START.search(fold(start.label)) and _END.search(fold(end.label))
        follows_on = np.count_nonzero((starts[1:] == ends[:-1]) & (ends[1:] > starts[1:]))
        if follows_on > (0 if is_named else max(2, len(ends) / 2)) or (is_named and not length):
            return start.label, end.label
    return None


def condition_headers(matching: Matching) -> list[Header]:
    """Unread columns that may tell of condition, by their headers or their words."""

    def is_likely(header: Header) -> bool:
        cells = list(islice(filter(None, matching.layout.cells_under(header)), _ROWS_LOOKED_AT))
        graded = sum(fold(cell_text(cell)).removeprefix("very") in _GRADE_WORDS for cell in cells)
        is_near = any(_likeness(header, key) >= _NEAR for key in CONDITION_COLUMNS)
        is_named = is_near or _OF_CONDITION.search(fold(header.label))
        return bool(cells) and bool(is_named or 2 * graded > len(cells))

    return list(filter(is_likely, _unread(matching)))


def how_to_read_condition(matching: Matching, likely: Sequence[Header]) -> Message:
    """For the best of those columns: one like a measure that pavexl knows, or else a score."""
    for header, key in likeliest_headers(matching, *_KNOWN_MEASURES)[:1]:
        return Message("importing.condition_how.known", {"header": header, "key": key})
    if not (likely := [each for each in likely if not _AMOUNT_OF_DAMAGE.search(fold(each.label))]):
        return Message("importing.condition_how.other")
    scores = [each for each in likely if matching.could_hold(each, "rating")]
    how = "score" if scores else "words"
    return Message(f"importing.condition_how.{how}", {"header": (scores or likely)[0].label})


def repeat_on_purpose(ids: Sequence[Hashable]) -> bool:
    """Whether a fifth of them or more are repeats, which is too many to be slips."""
    return len(set(ids)) <= 0.8 * len(ids)


def joined_id(reader: SectionReader) -> str:
    """Such as "BRANCH+SECTION", where the id tells rows apart only within another column."""
    source, columns = reader.sources["id"], reader.body.columns
    ids = list(zip(*(columns[each.column] for each in source.headers), strict=True))
    # Any column would tell a few mistaken repeats apart.
    if not repeat_on_purpose(ids):
        return ""
    naming = [reader.sources[k].headers[0] for k in ("route", "name") if k in reader.sources]
    coded = [each for each in _unread(reader.matching) if _likeness(each, "id") >= _NEAR]
    for header in sorted([*naming, *coded], key=lambda each: each not in naming):
        cells: Sequence[Cell] = columns[header.column]
        if len(set(zip(ids, cells, strict=True))) == len(ids) > len(set(cells)):
            parts = sorted([header, *source.headers], key=lambda each: each.column)
            return "+".join(each.label for each in parts)
    return ""


def likeliest_headers(matching: Matching, *keys: str) -> list[tuple[str, str]]:
    """Up to three unread headers that are like one of these keys, each with that key."""
    scored = [
        (_likeness(header, key), -header.column, key, header.label)
        for header in _unread(matching)
        for key in keys
        if matching.could_hold(header, key)
    ]
    best: dict[str, str] = {}
    for likeness, _, key, label in sorted(scored, key=lambda each: each[:2], reverse=True):
        if likeness >= _NEAR:
            best.setdefault(label, key)
    return list(best.items())[:3]


def near_matches(matching: Matching) -> Iterator[Problem]:
    """For each column that is missing, the header most like it, if one is near."""
    read = set(matching.sources)
    read |= {key for group in _SAME_THING if group & read for key in group}
    missing = [key for key, each in COLUMNS.items() if key not in read and key not in _LABELS]
    # A survey may give one post for each unit, and its length.
    missing += ["start_m"] * (not read & {"id", *POST_COLUMNS})
    headers, named = _unread(matching), set()
    scored = [
        (likeness, key, header)
        for key in missing
        for header in headers
        if (likeness := _likeness(header, key)) >= _NEAR and matching.could_hold(header, key)
    ]
    for _, key, header in sorted(scored, key=lambda each: -each[0]):
        if key not in named and header.label not in named:
            named |= {key, header.label}
            arguments = {"key": key, "header": header.label, "ours": Message(f"columns.{key}")}
            place = matching.layout.place(header.column)
            yield Problem("importing.near_match", place, header.label, arguments)


def _unread(matching: Matching) -> list[Header]:
    unread = (
        header
        for header in matching.layout.headers
        if header.parts and header.column not in matching.settled
        if not re.search(OTHER_SUBJECTS, fold(header.label)) or _unit_among(_words_of(header))
    )
    return list(islice(unread, _MOST_HEADERS_COMPARED))


@cache
def _names(key: str) -> list[str]:
    known = known_names() | traffic_names() | our_headers()
    return [name for name, each in known.items() if each.key == key and each.rank < VAGUE]


def _words_of(header: Header) -> list[str]:
    """START_IRI_Avg and RoadwayID as the words that they are made of."""
    text = unicodedata.normalize("NFKC", header.label)
    return [each.lower() for each in re.findall(r"[A-Z]+(?![a-z])\d*|[A-Z]?[a-z]+\d*", text)]


def _unit_among(words: list[str]) -> str:
    """The size that a word such as Miles or sqft stands for."""
    telling = (word for word in words if word in _UNITS_OF_SIZE)
    return _UNITS_OF_SIZE.get(next(telling, ""), "")


def _likeness(header: Header, key: str) -> float:
    named = [part for part in header.parts if not find_unit(fold(part))] or header.parts
    text, words = fold(without_brackets(named[-1]))[:40], _words_of(header)
    if _IDENTIFIER.search(text) or _IDENTIFIER_WORDS.intersection(words[-1:]):
        return _CONTAINS if key == "id" else 0.0
    if key in ("length_m", "width_m", "area_m2", "cracking_pct") and _AMOUNT_OF_DAMAGE.search(text):
        return 0.0
    if text.startswith("shape") or (column_of(key).kind == "mark" and "率" in text):
        # A GIS gives a shape's length in the units of its map, which may be degrees.
        return 0.0
    matcher, best = SequenceMatcher(b=text), 0.0
    for name in _names(key):
        if name.startswith(text) and len(header.label) == len(text) == _CUT_HEADER:
            best = max(best, _HAS_WORD)
        if name.isascii() and name.startswith(text) and len(name) > len(text) + 2:
            # "pavement" is no slip for "pavement area".
            continue
        matcher.set_seq1(name)
        if matcher.real_quick_ratio() > best and matcher.quick_ratio() > best:
            best = max(best, matcher.ratio())
        is_telling = len(name) >= (5 if name.isascii() else 2) or name in _ACRONYMS
        if is_telling and (text.startswith(name) or text.endswith(name)):
            best = max(best, _CONTAINS)
        if name in words or (key == "area_m2" and "area" in words):
            best = max(best, _HAS_WORD)
    is_rate = {"in", "per", "iri"}.intersection(words) or "/" in header.label
    return max(best, _NEAR) if _unit_among(words) == key and not is_rate else best
