"""Near matches between headers that were not recognised and the columns that are missing."""

from collections.abc import Iterator
from difflib import SequenceMatcher

from pavexl.cells.spelling import fold, without_brackets
from pavexl.cells.units import find_unit
from pavexl.ledger.columns import POST_COLUMNS
from pavexl.ledger.layout import Header
from pavexl.ledger.names import OTHER_SUBJECTS
from pavexl.ledger.recognition import VAGUE, known_names, our_headers, traffic_names
from pavexl.ledger.sources import Matching
from pavexl.problems import Problem
from pavexl.words import Message

_NEAR = 0.78
# A header that holds a whole name, as ASSIGNEDLENGTH does, is this near.
_CONTAINS = 0.8
_ACRONYMS = ("id", "psi", "mci", "iri", "cbr", "adt")
# Half the headers of a ledger end in 名 or "id".
_LABELS = ("id", "name", "job", "road_class")
_SAME_THING = (
    {"traffic_per_lane", "traffic_total"},
    {"age_years", "last_repair_year"},
)


def likeliest_headers(matching: Matching, key: str) -> str | Message:
    headers = sorted(_unread(matching), key=lambda header: -_likeness(header, _names(key)))
    return ", ".join(header.label for header in headers[:3]) or Message("importing.none")


def near_matches(matching: Matching) -> Iterator[Problem]:
    """For each column that is missing, the header most like it, if one is near."""
    read = set(matching.sources)
    read |= {key for group in _SAME_THING if group & read for key in group}
    missing = {each.key for each in our_headers().values()} - read - set(POST_COLUMNS)
    headers = _unread(matching)
    for key in sorted(key for key in missing if headers and key not in _LABELS):
        names = _names(key)
        likeness, column = max((_likeness(each, names), -each.column) for each in headers)
        if likeness >= _NEAR:
            label = matching.layout.headers[-column].label
            arguments = {"key": key, "header": label, "ours": Message(f"columns.{key}")}
            yield Problem("importing.near_match", matching.layout.place(-column), label, arguments)


def _unread(matching: Matching) -> list[Header]:
    return [
        header
        for header in matching.layout.headers
        if header.parts and header.column not in matching.settled
        if not any(word in fold(header.label) for word in OTHER_SUBJECTS.split("|"))
    ]


def _names(key: str) -> list[str]:
    known = known_names() | traffic_names() | our_headers()
    return [name for name, each in known.items() if each.key == key and each.rank < VAGUE]


def _likeness(header: Header, names: list[str]) -> float:
    named = [part for part in header.parts if not find_unit(fold(part))] or header.parts
    text = fold(without_brackets(named[-1]))[:40]
    matcher, best = SequenceMatcher(b=text), 0.0
    for name in names:
        if name.isascii() and name.startswith(text) and len(name) > len(text) + 2:
            # "pavement" is no slip for "pavement area".
            continue
        matcher.set_seq1(name)
        if matcher.real_quick_ratio() > best and matcher.quick_ratio() > best:
            best = max(best, matcher.ratio())
        is_telling = len(name) >= (5 if name.isascii() else 2) or name in _ACRONYMS
        if is_telling and (text.startswith(name) or text.endswith(name)):
            best = max(best, _CONTAINS)
    return best
