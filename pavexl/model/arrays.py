"""Names for the array types. Sections, or jobs, are always on the last axis."""

from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]
# Positions in the list of treatments, or KEEP.
Choices = NDArray[np.int8]

KEEP = -1

# A typed curve often meets a limit exactly, and rounding must not decide which side it is on.
PSI_TOLERANCE = 1e-9

Holder = TypeVar("Holder")


def kinds_of(traits: Floats) -> Ints:
    """By column: a number from 0 that it shares with the columns equal to it."""
    order = np.lexsort(traits)
    differs = (traits[:, order[1:]] != traits[:, order[:-1]]).any(axis=0)
    kinds = np.zeros(len(order), dtype=np.int64)
    kinds[order[1:]] = differs.cumsum()
    return kinds


def ranks_within(kinds: Floats | Ints, values: Floats) -> Ints:
    """By entry: how many of its kind have a lower value, or an equal one and come before it."""
    order = np.lexsort((values, kinds))
    ranks = np.empty(len(order), dtype=np.int64)
    ranks[order] = np.arange(len(order)) - np.searchsorted(kinds[order], kinds[order])
    return ranks


def take(holder: Holder, positions: Ints) -> Holder:
    """A copy of an object with each of its arrays cut down to these positions."""
    part, values = object.__new__(type(holder)), vars(holder).copy()
    for name in getattr(holder, "__dataclass_fields__", values):
        if isinstance(value := values[name], np.ndarray):
            values[name] = value.take(positions, -1)
    vars(part).update(values)
    return part
