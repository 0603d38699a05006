"""What the answers read from a plan alike: next works, spare money, and sites."""

import numpy as np

from pavexl.model.arrays import KEEP, Choices, Ints
from pavexl.model.simulation import Simulation
from pavexl.planning.draft import Draft

NEVER = -1


def next_work_years(simulation: Simulation, year: int) -> Ints:
    """By section: the first year from this one with a work, or NEVER. Years are counted from 0."""
    treated = simulation.treatments[year:] != KEEP
    return np.where(treated.any(axis=0), year + treated.argmax(axis=0), NEVER)


def spare_yen(draft: Draft) -> float:
    """What the limits would let the first open year spend beyond its request."""
    year, limits = draft.case.open_year, draft.limits
    in_total_yen = np.inf if limits.total_yen is None else limits.total_yen
    in_total_yen -= draft.request_yen[year:].sum()
    return float(min(limits.caps_yen[year] - draft.request_yen[year], in_total_yen))
