"""What each revision replaced, kept so that Undo can put it back without computing it again.

A step holds only the rows that its revision touched, and the plan that was held before it. The
latest step has that plan whole; each older one refers to the works of the step after it.
"""

import base64
import binascii
import json
import zlib
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from datetime import date
from typing import Any

from pavexl.planning.history.lineage import applied_changes
from pavexl.planning.steady.held import HeldPlan
from pavexl.planning.steady.storing import plan_of, texts_of
from pavexl.planning.study import Line, LogEntry, RevisionRow, Study, Work

_MOST_BYTES = 200_000_000
_Packed = dict[str, Any]


@dataclass(frozen=True)
class Step:
    """Each record is as it was before the revision, and is of the years that it settled."""

    log: tuple[LogEntry, ...]
    lines: tuple[Line, ...]
    revisions: tuple[RevisionRow, ...]
    added_works: tuple[Work, ...]
    removed_works: tuple[Work, ...]
    # Where each removed work stood in Works.
    places: tuple[int, ...]
    held: HeldPlan | None
    # Section changes after this many came later, and must be applied to what is put back.
    changes_applied: int


_RECORDS: dict[str, type] = {
    "log": LogEntry,
    "lines": Line,
    "revisions": RevisionRow,
    "added_works": Work,
    "removed_works": Work,
}


def with_step(before: Study, after: Study, years: Sequence[int]) -> Study:
    """``after``, able to return to ``before``. The amount that led to it is not kept."""
    entries = [before.log_entry(year) for year in years]
    if any(entry.earlier_amounts_yen and not entry.settled for entry in entries):
        # Format 1's supplementary budgets lie before this step, and have no steps of their own.
        return replace(after, journal=())
    # A year's request is on record before it is settled only if it was handed in.
    entries = [e if e.settled or e.handed_in_on else LogEntry(e.year) for e in entries]
    recorded = {entry.year for entry in entries if entry.requested_yen is not None}
    had, has = set(before.works), set(after.works)
    removed = {at: work for at, work in enumerate(before.works) if work not in has}
    records: dict[str, Sequence[object]] = {
        "log": [replace(e, notified_yen=e.settled_on_yen, instruction=None) for e in entries],
        "lines": [line for line in before.lines if line.year in recorded],
        "revisions": [row for row in before.revisions if row.revised_year in years],
        "added_works": [work for work in after.works if work not in had],
        "removed_works": list(removed.values()),
    }
    packed: _Packed = {key: list(map(_as_dict, rows)) for key, rows in records.items()}
    held, works = before.held, [list(work) for work in before.held.works] if before.held else []
    packed |= {
        "places": list(removed),
        "changes_applied": len(applied_changes(before)),
        "held_notes": list(texts_of(held).items()) if held else None,
        "held_works": works,
    }
    older = list(before.journal)
    if older and (previous := _unzipped(older.pop())):
        older.append(_zipped(previous | {"held_works": _referred(previous["held_works"], works)}))
    else:
        older = []
    return replace(after, journal=(*older, _zipped(packed)))


def last_step(study: Study) -> tuple[Step, tuple[str, ...]] | None:
    """The latest step and the journal without it. None if there is none that can be read."""
    packed = _unzipped(study.journal[-1]) if study.journal else None
    if packed is None:
        return None
    works, notes = packed["held_works"], packed["held_notes"]
    if any(isinstance(work, int) for work in works):
        # The step after it has been deleted.
        return None
    held = None if notes is None else plan_of(works, dict(notes))
    records = {k: tuple(_from_dict(kind, x) for x in packed[k]) for k, kind in _RECORDS.items()}
    step = Step(
        **records,
        places=tuple(packed["places"]),
        held=held,
        changes_applied=packed["changes_applied"],
    )
    if len(study.journal) < 2 or (previous := _unzipped(study.journal[-2])) is None:
        return step, ()
    whole = previous | {"held_works": _resolved(previous["held_works"], works)}
    return step, (*study.journal[:-2], _zipped(whole))


def _referred(works: list[Any], later: list[Any]) -> list[Any]:
    """A work that the later plan has too becomes the stride to it there, which is mostly 1."""
    places = {tuple(work): at for at, work in enumerate(later)}
    referred, last = [], 0
    for work in works:
        at = places.get(tuple(work))
        referred.append(work if at is None else at - last)
        last = last if at is None else at
    return referred


def _resolved(referred: list[Any], later: list[Any]) -> list[Any]:
    works, at = [], 0
    for each in referred:
        at += each if isinstance(each, int) else 0
        works.append(later[at] if isinstance(each, int) else each)
    return works


def _as_dict(record: Any) -> _Packed:
    values = {each: getattr(record, each.name) for each in fields(record) if each.compare}
    return {each.name: value for each, value in values.items() if value != each.default}


def _from_dict(kind: type, values: _Packed) -> Any:
    def restored(name: str, value: Any) -> Any:
        if name.endswith("_on"):
            return date.fromisoformat(value)
        return tuple(value) if isinstance(value, list) else value

    return kind(**{name: restored(name, value) for name, value in values.items()})


def _zipped(packed: _Packed) -> str:
    text = json.dumps(packed, separators=(",", ":"), default=date.isoformat)
    return base64.b64encode(zlib.compress(text.encode())).decode()


def _unzipped(text: str) -> _Packed | None:
    """None for text that has been edited, which zlib's checksum shows."""
    try:
        unzipper = zlib.decompressobj()
        data = unzipper.decompress(base64.b64decode(text), _MOST_BYTES)
        return dict(json.loads(data)) if unzipper.eof else None
    except (binascii.Error, zlib.error, ValueError):
        return None
