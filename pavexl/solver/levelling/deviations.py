"""Columns of low regret (reduced cost), enumerated from a DP that has already been run.

A schedule's *regret* is what it costs above its job's best under the policy's prices. Every
schedule is the best one with some deviations from it, and each deviation adds to the regret.
"""

from dataclasses import dataclass

import numpy as np

from pavexl.model.arrays import Choices, Floats, Ints
from pavexl.solver.levelling.pool import Pool, least
from pavexl.solver.walk import Walk


@dataclass(frozen=True, eq=False)
class Paths:
    """Schedules that follow the policy after their last deviation from it."""

    # Not yet begun.
    walk: Walk
    jobs: Ints
    schedules: Choices
    # By year, option and path: the regret after one more deviation; inf where there is none.
    regret_yen: Floats


def best_paths(walk: Walk) -> Paths:
    """Each job's schedule with no deviations, from a walk not yet begun."""
    count = len(walk.jobs)
    return _followed(walk, walk.jobs, walk.schedule, np.full(count, -1), np.zeros(count))


def add_nearest(pool: Pool, best: Paths, count: int) -> None:
    """Pool the single deviations that cost least for their job's size."""
    regrets = (best.regret_yen / pool.size_yen).ravel()
    possible = np.flatnonzero(np.isfinite(regrets))
    if possible.size:
        _deviated(pool, best, possible[least(regrets[possible], count)])


def add_all_within(pool: Pool, best: Paths, regret_yen: float, most: int) -> bool:
    """Pool every schedule of less regret than this, or give up if there are too many."""
    paths = best
    while (deviations := np.flatnonzero(paths.regret_yen < regret_yen)).size:
        most -= len(deviations)
        if most < 0:
            return False
        paths = _deviated(pool, paths, deviations)
    return True


def _deviated(pool: Pool, paths: Paths, deviations: Ints) -> Paths:
    years, options, parents = np.unravel_index(deviations, paths.regret_yen.shape)
    jobs, schedules = paths.jobs[parents], paths.schedules[:, parents]
    schedules[years, np.arange(len(jobs))] = options - 1
    regret_yen, start = paths.regret_yen[years, options, parents], paths.walk
    deviated = _followed(start, jobs, schedules, years, regret_yen)
    pool.add(deviated.schedules, jobs, (start.policy, start.least_objective_yen[jobs] + regret_yen))
    return deviated


def _followed(
    start: Walk, jobs: Ints, schedules: Choices, until_year: Ints, regret_yen: Floats
) -> Paths:
    case, walk, paths = start.case, start.branched(jobs), np.arange(len(jobs))
    costs_yen = np.full((case.years, 1 + len(case.scenario.treatments), len(jobs)), np.inf)
    for year in case.open_years:
        costs_yen[year] = walk.costs_yen
        walk.advance(np.where(year > until_year, walk.best_options(), schedules[year] + 1))
    opened = costs_yen[case.open_year :]
    opened += (regret_yen - opened.min(axis=1))[:, None]
    years = np.arange(case.years)[:, None]
    costs_yen[years, walk.schedule + 1, paths] = np.inf
    np.copyto(costs_yen, np.inf, where=(years <= until_year)[:, None])
    return Paths(start, jobs, walk.schedule, costs_yen)
