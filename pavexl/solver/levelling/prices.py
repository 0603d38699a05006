"""Dual prices of the limits, by column generation in a trust region.

For any prices p ≥ 0, no plan within the limits beats

    L(p) = Σ over jobs of min (cost + p·usage) − p·supply,

and one pass of the DP gives every minimum. The same sum over the pool alone is a model of L that an
LP can maximise. It is trusted only in a box around the best prices so far.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pavexl.model.arrays import Floats
from pavexl.solver.levelling.deviations import Paths, add_nearest, best_paths
from pavexl.solver.levelling.master import RestrictedMaster
from pavexl.solver.levelling.pool import Pool, least
from pavexl.solver.levelling.resources import TOTAL, allowance_of, money_prices, worth_yen
from pavexl.solver.limits import Limits
from pavexl.solver.policy import solve
from pavexl.solver.walk import Walk, free_schedule

# In a box of width w, the value of a yen may be multiplied or divided by 1 + w.
WIDEST_BOX = 8.0
FEWEST_DEVIATIONS = 700
FIRST_SWITCHES = 4000
MORE_SWITCHES = 2000
MOST_LP_ROUNDS = 8
# A last pass needs no new columns, so it is worth making for this share of the tolerance.
LAST_PASS_SHARE = 0.2
# The first guess at a shadow price, as a multiple of the last job's return over all its works.
FIRST_YEAR_FACTOR = 1.5


@dataclass(frozen=True, eq=False)
class Relaxation:
    """One pass of the DP."""

    prices: Floats
    # The sum of the jobs' minima.
    least_yen: float
    # Not yet begun.
    walk: Walk
    pool: Pool

    @cached_property
    def paths(self) -> Paths:
        """Each job's best schedule. Asking for them adds them to the pool."""
        paths = best_paths(self.walk)
        self.pool.add(paths.schedules, known=(self.walk.policy, self.walk.least_objective_yen))
        return paths

    def bound_yen(self, supply: Floats) -> float:
        return self.least_yen - worth_yen(supply, self.prices)


@dataclass(frozen=True)
class Stop:
    passes: int
    # Stop when the bound cannot rise by this share of itself, or of ``scale_yen`` if that is more.
    share: float
    scale_yen: float


def relax(pool: Pool, prices: Floats, penalties_yen: Floats | None = None) -> Relaxation:
    case = pool.case if penalties_yen is None else replace(pool.case, penalties_yen=penalties_yen)
    walk = Walk(solve(case, money_prices(prices)))
    return Relaxation(prices, float(pool.weights @ walk.least_objective_yen), walk, pool)


def first_guess(free: Walk, limits: Limits) -> Floats:
    """Shadow prices to start from: the return on the last job that the money would reach.

    A yen spent early goes on saving for longer, so the guess falls to nothing by the last year.
    """
    case, discount = free.case, free.case.scenario.factors.discount[:-1]
    spent_yen = discount @ case.spending_yen(free_schedule(case))
    never_yen = free.next_work_regrets_yen()[0][-1]
    jobs = np.flatnonzero((spent_yen > 0) & np.isfinite(never_yen))
    returns = np.sort(never_yen[jobs] / spent_yen[jobs])[::-1]
    needed_yen = spent_yen[jobs[np.argsort(-never_yen[jobs] / spent_yen[jobs])]].cumsum()
    yearly_yen = np.minimum(limits.caps_yen, allowance_of(limits)[TOTAL] / len(case.open_years))
    reached = np.searchsorted(needed_yen, (discount * yearly_yen)[case.open_year :].sum())
    if reached == len(jobs):
        return np.zeros(case.years)
    share_left = np.minimum((case.years - np.arange(case.years)) / len(case.open_years), 1)
    return np.asarray(FIRST_YEAR_FACTOR * returns[reached] * discount * share_left)


def find_prices(
    pool: Pool,
    supply: Floats,
    best: Relaxation,
    width: float,
    stop: Stop,
    report: Callable[[float], None],
) -> tuple[Relaxation, Floats]:
    """The pass with the highest bound, and the last LP's share of its job for each column."""
    latest = best
    for passes in range(stop.passes + 1):
        report(passes / max(stop.passes, 1))
        count = max(FEWEST_DEVIATIONS, len(pool.case.jobs) // 2)
        add_nearest(pool, latest.paths, count)
        tolerance_yen = stop.share * max(stop.scale_yen, abs(best.bound_yen(supply)))
        prices, shares, predicted_yen = best_in_box(pool, supply, best.prices, width, tolerance_yen)
        if predicted_yen <= LAST_PASS_SHARE * tolerance_yen or passes == stop.passes:
            break
        latest = relax(pool, prices)
        gain_yen = latest.bound_yen(supply) - best.bound_yen(supply)
        if gain_yen > 0:
            best = latest
        if predicted_yen <= tolerance_yen:
            break
        if gain_yen > 0.6 * predicted_yen:
            width = min(3 * width, WIDEST_BOX)
        elif gain_yen < 0.1 * predicted_yen:
            width /= 2
    return best, shares


def best_in_box(
    pool: Pool, supply: Floats, centre: Floats, width: float, tolerance_yen: float
) -> tuple[Floats, Floats, float]:
    """The pool's best prices near these, the LP's shares, and how far the bound may rise there."""
    weights = pool.case.scenario.factors.discount[:-1] + money_prices(centre)
    scale = np.append(weights, np.median(weights)) * np.isfinite(supply)
    lowest = np.maximum(centre - scale * width / (1 + width), 0)
    highest = centre + scale * width

    # Most jobs are far from a tie. The LP starts with the switches that the least change in prices
    # would bring about, and takes in others only when its answer shows that they matter.
    priced_yen = pool.priced_yen(centre)
    plan = pool.cheapest(priced_yen)
    now_yen = priced_yen[plan].sum() - worth_yen(supply, centre)
    swing_yen = np.abs(pool.usage - pool.usage[plan[pool.jobs]]) @ (highest - lowest)
    regret_yen = priced_yen - priced_yen[plan[pool.jobs]]
    near = np.flatnonzero(regret_yen < swing_yen)
    switches = near[least(regret_yen[near] / swing_yen[near], FIRST_SWITCHES)]
    for _ in range(MOST_LP_ROUNDS):
        prices, shares = RestrictedMaster(pool, plan, switches, supply).best_prices(
            centre, lowest, highest
        )
        priced_yen = pool.priced_yen(prices)
        cheapest = pool.cheapest(priced_yen)
        seen_yen = priced_yen[plan]
        np.minimum.at(seen_yen, pool.jobs[switches], priced_yen[switches])
        predicted_yen = float(seen_yen.sum() - worth_yen(supply, prices) - now_yen)
        missed_yen = seen_yen - priced_yen[cheapest]
        if missed_yen.sum() <= 0.1 * max(predicted_yen, tolerance_yen):
            break
        gains = (priced_yen - seen_yen[pool.jobs]) / (pool.weights * pool.size_yen)[pool.jobs]
        better = np.flatnonzero(gains < 0)
        more = better[least(gains[better], MORE_SWITCHES)]
        switches = np.append(switches, np.union1d(more, cheapest[missed_yen > 0]))
    return prices, shares, predicted_yen
