"""What the answers read from a plan alike: next works, whole jobs, and spare money."""

import numpy as np

from pavexl.model.arrays import KEEP, Floats, Ints
from pavexl.model.simulation import Simulation
from pavexl.planning.draft import Draft
from pavexl.planning.study import job_numbers
from pavexl.solver.jobs import Jobs

NEVER = -1


def next_work_years(simulation: Simulation, year: int) -> Ints:
    """By section: the first year from this one with a work, or NEVER. Years are counted from 0."""
    treated = simulation.treatments[year:] != KEEP
    return np.where(treated.any(axis=0), year + treated.argmax(axis=0), NEVER)


def named_jobs(draft: Draft, sections: Ints | slice = slice(None)) -> Jobs:
    """Some sections by the job that Projects gives them, which the solver may hold in parts."""
    return Jobs(np.unique(job_numbers(draft.study)[sections], return_inverse=True)[1])


def of_whole_job(part: Jobs, by_part: Floats, named: Jobs) -> Floats:
    """By section: the sum over the parts of its named job."""
    each = (by_part / np.bincount(part.of_section))[part.of_section]
    return named.total(each)[named.of_section]


def spare_yen(draft: Draft) -> float:
    """What the limits would let the first open year spend beyond its request."""
    year, limits = draft.case.open_year, draft.limits
    in_total_yen = np.inf if limits.total_yen is None else limits.total_yen
    in_total_yen -= draft.request_yen[year:].sum()
    return float(min(limits.caps_yen[year] - draft.request_yen[year], in_total_yen))
