"""A digest of all that the solver is given, to the last bit, so that no proof outlives its problem.

It walks the fields of a case, and keeps no list of what matters: a field added later is in it
without anyone's remembering. Only the order of the sections and the wording are left out.
"""

import hashlib
from collections.abc import Iterator
from dataclasses import fields, is_dataclass
from typing import Any
from zlib import crc32

import numpy as np
from numpy.typing import NDArray

from pavexl.model.arrays import Choices
from pavexl.solver.case import Case
from pavexl.solver.limits import Limits

Hashes = NDArray[np.uint64]

# Fields that are only shown, or that are worked out from the others.
_NO_BEARING = frozenset(
    {"title", "name", "note", "origin", "group_by", "money_unit", "budget_word", "assumed", "memo"}
)
_ODD_FACTORS = np.uint64(0xBF58476D1CE4E5B9), np.uint64(0x94D049BB133111EB)


def digest_of(case: Case, limits: Limits, schedule: Choices) -> str:
    """Of a case as ``planning`` makes it, before a search has put limits or bonuses into it."""
    scenario, network = case.scenario, case.scenario.network
    shared = [_plain(limits)]
    by_section = _mixed(
        _by_column(shared, len(network), scenario, network),
        _by_column(shared, len(network), network),
        _by_column(shared, len(network), case.commitments),
    )
    own = _by_column(
        shared, len(case.jobs), case, scenario, case.commitments, case.jobs, case.sites
    )
    by_job = _mixed(case.jobs.total(by_section), own, schedule)
    return _with_sites(case, by_job, [*shared, int(by_job.sum())])


def grouping_digest_of(case: Case) -> str:
    """Of the runs of neighbours, the named jobs in them and the rules on sites, alone."""
    return _with_sites(case, np.ones(len(case.jobs), dtype=np.uint64), [])


def _with_sites(case: Case, by_job: Hashes, shared: list[object]) -> str:
    if layout := case.sites:
        chains, units = layout.chains, layout.units.total(by_job[layout.jobs])
        ranks = np.arange(len(units)) - chains.firsts[chains.of_position]
        own = _by_column(shared, len(units), layout, layout.jobs, layout.units, chains)
        by_position = _mixed(units, ranks, own, _by_column(shared, len(units), chains))
        shared.append(int(_mixed(np.add.reduceat(by_position, chains.firsts), 0).sum()))
    return hashlib.blake2s(repr(shared).encode(), digest_size=12).hexdigest()


def _by_column(shared: list[object], count: int, holder: Any, *taken_apart: Any) -> Hashes:
    """Of the holder's arrays, by their last axis. Its other fields are added to ``shared``."""
    hashes = np.zeros(count, dtype=np.uint64)
    for value in _values(holder):
        if any(value is each for each in taken_apart):
            continue
        if isinstance(value, np.ndarray):
            hashes = _mixed(hashes, value)
        else:
            shared.append(_plain(value))
    return hashes


def _values(holder: Any) -> Iterator[Any]:
    names = [each.name for each in fields(holder)] if is_dataclass(holder) else vars(holder)
    return (getattr(holder, name) for name in names if name not in _NO_BEARING)


def _plain(value: Any) -> object:
    """What ``repr`` gives in full. A sheet may hand back 5.0 for 5."""
    if isinstance(value, np.ndarray | tuple):
        return [_plain(each) for each in value]
    if isinstance(value, int | float | np.number | np.bool):
        return float(value)
    if value is None or isinstance(value, str):
        return value
    return [_plain(each) for each in _values(value)]


def _mixed(hashes: Hashes, *arrays: Any) -> Hashes:
    """With each array's rows stirred in, by the mixing steps of the SplitMix64 generator."""
    for array in map(np.asarray, arrays):
        if array.dtype.kind == "U":
            array = np.array([crc32(text.encode()) for text in array.tolist()])
        bits = array
        if array.dtype != np.uint64:
            # One bit pattern for every NaN, and for both zeros.
            bits = np.where(np.isnan(array), np.nan, array + 0.0).astype(float).view(np.uint64)
        for row in np.broadcast_to(bits, (*bits.shape[:-1], len(hashes))).reshape(-1, len(hashes)):
            hashes = (hashes ^ row) + _ODD_FACTORS[0]
            hashes = (hashes ^ hashes >> np.uint64(30)) * _ODD_FACTORS[0]
            hashes = (hashes ^ hashes >> np.uint64(27)) * _ODD_FACTORS[1]
            hashes ^= hashes >> np.uint64(31)
    return hashes
