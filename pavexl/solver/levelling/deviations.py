"""Columns of low regret (reduced cost), enumerated from a DP that has already been run.

A schedule's *regret* is what it costs above its job's best under the policy's prices. Every
schedule is the best one with some deviations from it, and each deviation adds to the regret.
"""

from dataclasses import dataclass

import numpy as np

from pavexl.model.arrays import Choices, Floats, Ints
from pavexl.solver.levelling.pool import Pool, least
from pavexl.solver.policy import Policy
from pavexl.solver.walk import Walk


@dataclass(frozen=True, eq=False)
class Paths:
    """Schedules that follow the policy after their last deviation from it."""

    jobs: Ints
    schedules: Choices
    # By year, option and path: the regret after one more deviation; inf where there is none.
    regret_yen: Floats


def best_paths(walk: Walk) -> Paths:
    """Finish a fresh walk with no deviations."""
    count = len(walk.case.jobs)
    return _followed(walk, np.arange(count), walk.schedule, np.full(count, -1), np.zeros(count))


def add_nearest(pool: Pool, policy: Policy, best: Paths, count: int) -> None:
    """Pool the single deviations that cost least for their job's size."""
    regrets = (best.regret_yen / pool.size_yen).ravel()
    possible = np.flatnonzero(np.isfinite(regrets))
    if possible.size:
        _deviated(pool, policy, best, possible[least(regrets[possible], count)])


def add_all_within(pool: Pool, policy: Policy, best: Paths, regret_yen: float, most: int) -> bool:
    """Pool every schedule of less regret than this, or give up if there are too many."""
    paths = best
    while (deviations := np.flatnonzero(paths.regret_yen < regret_yen)).size:
        most -= len(deviations)
        if most < 0:
            return False
        paths = _deviated(pool, policy, paths, deviations)
    return True


def _deviated(pool: Pool, policy: Policy, paths: Paths, deviations: Ints) -> Paths:
    years, options, parents = np.unravel_index(deviations, paths.regret_yen.shape)
    jobs, schedules = paths.jobs[parents], paths.schedules[:, parents]
    schedules[years, np.arange(len(jobs))] = options - 1
    regret_yen, walk = paths.regret_yen[years, options, parents], Walk(policy.part(jobs))
    deviated = _followed(walk, jobs, schedules, years, regret_yen)
    pool.add(deviated.schedules, jobs, (policy, walk.least_objective_yen + regret_yen))
    return deviated


def _followed(
    walk: Walk, jobs: Ints, schedules: Choices, until_year: Ints, regret_yen: Floats
) -> Paths:
    case, paths = walk.case, np.arange(len(jobs))
    regrets_yen = np.full((case.years, 1 + len(case.scenario.treatments), len(jobs)), np.inf)
    for year in case.open_years:
        costs_yen, best = walk.options()[1], walk.best_options()
        free = year > until_year
        regrets_yen[year] = np.where(free, regret_yen + costs_yen - costs_yen[best, paths], np.inf)
        regrets_yen[year, best, paths] = np.inf
        walk.advance(np.where(free, best, schedules[year] + 1))
    return Paths(jobs, walk.schedule, regrets_yen)
