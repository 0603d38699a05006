"""The search for a plan and its bound: dual prices, rollouts, recombination and packing."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from pavexl.model.arrays import Choices, Floats
from pavexl.progress import Progress
from pavexl.solver.case import Case
from pavexl.solver.levelling.aggregation import Aggregation, sampled_prices
from pavexl.solver.levelling.fixed import fixed_works_alone, least_fixed_yen, require_within
from pavexl.solver.levelling.incumbent import Incumbents
from pavexl.solver.levelling.packing import packing_bound_yen
from pavexl.solver.levelling.pool import Pool
from pavexl.solver.levelling.prices import Relaxation, Stop, find_prices, relax
from pavexl.solver.levelling.resources import (
    TOTAL,
    YEARS,
    allowance_of,
    money_prices,
    resource_prices,
    supply_of,
)
from pavexl.solver.levelling.rolling import cumulative_limit_yen, roll_forward
from pavexl.solver.limits import Limits, Solution
from pavexl.solver.policy import solve
from pavexl.solver.walk import Walk

# How far the first step in prices may go.
COLD_WIDTH, WARM_WIDTH = 3.0, 1.0
# Ties go the way of the LP's plan: its options get a bonus of this share of the job's size.
TIE_BREAK = 0.003
# The fewer the jobs, the more a plan depends on luck, and the more walks are tried.
JOBS_WALKED, FEWEST_WALKS = 1500, 3
# A gap above this share of the cost is worth the packing bound.
PACKING_GAP = 0.01


@dataclass(frozen=True)
class Effort:
    """Counts, never seconds, so that a slow machine does the same work as a fast one."""

    passes: int
    walks: int
    # Whether to use the MIP and the packing bound.
    thorough: bool
    # Shares of the objective: the rise that is not worth a pass, and a gap that will do.
    tolerance: float
    small_gap: float = 2e-5


EFFORTS = {
    "full": Effort(passes=40, walks=24, thorough=True, tolerance=2e-5),
    # Prices too small to move the bound still steer work out of a crowded year, so they are
    # sought as finely as ever.
    "quick": Effort(passes=20, walks=3, thorough=False, tolerance=2e-5),
    # For a problem so like a solved one that its prices will do.
    "repair": Effort(passes=0, walks=6, thorough=False, tolerance=0),
}


class Search:
    def __init__(self, case: Case, limits: Limits, effort: Effort, progress: Progress) -> None:
        self._case, self._limits, self._effort, self._progress = case, limits, effort, progress
        self._report(0)
        fixed_yen, allowance = least_fixed_yen(case), allowance_of(limits)
        require_within(limits, fixed_yen)
        spare_yen = np.minimum(allowance[YEARS] - fixed_yen, allowance[TOTAL] - fixed_yen.sum())
        self._pool = Pool(case.within(spare_yen))
        self._supply = supply_of(self._pool.case, limits)
        self._incumbents = Incumbents(self._pool, allowance)

        walk = Walk(solve(case))
        self._aggregation = Aggregation(self._pool, walk.least_objective_yen)
        bare_schedule, reserved_yen = fixed_works_alone(walk.policy)
        self._cumulative_yen = cumulative_limit_yen(limits, reserved_yen)
        self._incumbents.offer(roll_forward(walk, limits.caps_yen, self._cumulative_yen))
        if np.isinf(self._incumbents.objective_yen):
            self._incumbents.offer(bare_schedule)
        self._scale_yen = max(
            float(np.abs(self._pool.objective_yen[self._incumbents.best]).sum()), 1
        )
        self._stop = Stop(effort.passes, effort.tolerance, self._scale_yen)

    def offer(self, schedule: Choices) -> None:
        """One that breaks a limit may hold works that are not open, so it stays out of the pool."""
        if self._limits.allow(self._pool.case.price(schedule).spending_yen.sum(axis=1)):
            self._incumbents.offer(schedule)

    def run(self, warm_prices: Floats | None) -> Solution:
        pool, incumbents, sites = self._pool, self._incumbents, self._case.sites
        relaxed, shares = self._find_prices(warm_prices)
        bound_yen = relaxed.bound_yen(self._supply)
        if sites:
            bound_yen += sites.best_years(relaxed.walk)[1]
        self._roll(relaxed, shares, bound_yen)
        if self._effort.thorough and not sites and incumbents.objective_yen - bound_yen > 1:
            bound_yen = incumbents.recombine(relaxed, self._supply)
        require_within(self._limits, pool.used(incumbents.best)[YEARS].astype(np.int64))

        enough_yen = incumbents.objective_yen - PACKING_GAP * abs(incumbents.objective_yen)
        if self._effort.thorough and not sites and bound_yen < enough_yen:
            plan, report = incumbents.best, self._stage(0.8, 1)
            packed_yen = packing_bound_yen(pool, self._supply, relaxed, plan, enough_yen, report)
            bound_yen = max(bound_yen, packed_yen)
        self._report(1)
        schedule, shadow_prices = pool.schedule(incumbents.best), money_prices(relaxed.prices)
        shadow_prices[: pool.case.open_year] = 0
        return Solution(schedule, float(bound_yen), shadow_prices)

    def _find_prices(self, warm_prices: Floats | None) -> tuple[Relaxation, Floats]:
        pool, supply = self._aggregation.pool, self._supply
        by_year = np.zeros(pool.case.years) if warm_prices is None else warm_prices
        prices = resource_prices(pool.case, supply, by_year)
        if np.isinf(supply).all() or not self._effort.passes:
            relaxed = relax(pool, prices)
            shares = np.zeros(len(pool))
            shares[pool.add(relaxed.paths.schedules)] = 1
            return self._aggregation.for_all_jobs(relaxed), shares
        self._report(0.1)
        width = COLD_WIDTH if warm_prices is None else WARM_WIDTH
        prices, width = sampled_prices(pool, supply, prices, width, self._stop)
        best, shares = find_prices(
            pool, supply, relax(pool, prices), width, self._stop, self._stage(0.2, 0.6)
        )
        return self._aggregation.for_all_jobs(best), shares

    def _roll(self, relaxed: Relaxation, shares: Floats, bound_yen: float) -> None:
        case, prices, cumulative_yen = self._pool.case, relaxed.prices, self._cumulative_yen
        # Money that a year does not spend is lost, so the year's own knapsack puts no price on it.
        refunded = prices[YEARS]
        if prices[TOTAL]:
            # So with the total, once it is shared among the years as the LP spends it.
            spent_yen = (shares @ self._aggregation.pool.usage[: len(shares), YEARS]).cumsum()
            shared_yen = self._supply[TOTAL] * (spent_yen / max(spent_yen[-1], 1))
            refunded, cumulative_yen = money_prices(prices), np.minimum(cumulative_yen, shared_yen)
        bonuses_yen = np.pad(refunded[:, None, None] * case.prices_yen, ((0, 0), (1, 0), (0, 0)))
        tie_break_yen = TIE_BREAK * np.outer(relaxed.walk.policy.money_weights, self._pool.size_yen)
        options = np.arange(bonuses_yen.shape[1])[:, None]
        bonuses_yen += (self._aggregation.rounded(shares)[:, None] + 1 == options) * tie_break_yen[
            :, None
        ]

        walks = min(max(JOBS_WALKED // len(case.jobs), FEWEST_WALKS), self._effort.walks)
        for done in range(walks):
            self._stage(0.6, 0.75)(done / walks)
            walk = relaxed.walk.fork()
            self._incumbents.offer(
                roll_forward(walk, self._limits.caps_yen, cumulative_yen, bonuses_yen)
            )
            if self._is_small(self._incumbents.objective_yen - bound_yen):
                break

    def _is_small(self, gap_yen: float) -> bool:
        return gap_yen <= self._effort.small_gap * self._scale_yen

    def _report(self, share_done: float) -> None:
        self._progress("common.stage.levelling", share_done)

    def _stage(self, start: float, end: float) -> Callable[[float], None]:
        return lambda share_done: self._report(start + (end - start) * share_done)
