"""Names for the array types. Sections, or jobs, are always on the last axis."""

from copy import copy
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


def take(holder: Holder, positions: Ints) -> Holder:
    """A copy of an object with each of its arrays cut down to these positions."""
    part = copy(holder)
    for name in getattr(holder, "__dataclass_fields__", vars(holder)):
        if isinstance(value := getattr(holder, name), np.ndarray):
            vars(part)[name] = value.take(positions, axis=-1)
    return part
