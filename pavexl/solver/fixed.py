"""The least that fixed works cost in each year, which every limit must cover."""

import numpy as np

from pavexl.model.arrays import KEEP, Choices, Ints
from pavexl.solver.case import Case
from pavexl.solver.knapsack import cheapest_options
from pavexl.solver.limits import FixedWorksExceedLimit, Limits
from pavexl.solver.walk import Walk


def fixed_works_alone(start: Walk) -> tuple[Choices, Ints]:
    """The schedule that does nothing else, by the cheapest treatments, and its spending by year."""
    schedule = start.case.fixed.copy()
    jobs = np.flatnonzero((schedule != KEEP).any(axis=0))
    if not jobs.size:
        return schedule, np.zeros(len(schedule), dtype=np.int64)
    walk = start.branched(jobs)
    while not walk.finished:
        walk.advance(cheapest_options(*walk.options()))
    schedule[:, jobs] = walk.schedule
    return schedule, start.case.spending_yen(schedule).sum(axis=1)


def least_fixed_yen(case: Case) -> Ints:
    """By year: what they cost in any plan. Earlier work can keep a lighter treatment open."""
    years, jobs = np.nonzero(case.fixed != KEEP)
    prices_yen = case.prices_yen[years, :, jobs]
    offers_yen = np.where(case.offered[years, :, jobs], prices_yen, prices_yen.max(initial=0))
    least_yen = np.zeros(case.years, dtype=np.int64)
    np.add.at(least_yen, years, offers_yen.min(axis=1))
    return least_yen


def require_within(limits: Limits, spending_yen: Ints) -> None:
    over = np.flatnonzero(spending_yen > limits.caps_yen)
    if over.size:
        year = int(over[0])
        raise FixedWorksExceedLimit(year, int(spending_yen[year]), int(limits.caps_yen[year]))
    if limits.total_yen is not None and spending_yen.sum() > limits.total_yen:
        raise FixedWorksExceedLimit(None, int(spending_yen.sum()), limits.total_yen)
