"""The search for a plan and its bound: dual prices, rollouts, recombination and packing."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from pavexl.model.arrays import KEEP, Choices, Floats
from pavexl.progress import Progress
from pavexl.solver.case import Case
from pavexl.solver.levelling.aggregation import Aggregation, sampled_prices
from pavexl.solver.levelling.fixed import fixed_works_alone, least_fixed_yen, require_within
from pavexl.solver.levelling.incumbent import Incumbents
from pavexl.solver.levelling.packing import ROUNDS, tightened
from pavexl.solver.levelling.pool import Pool
from pavexl.solver.levelling.prices import Relaxation, Stop, find_prices, relax
from pavexl.solver.levelling.resources import (
    TOTAL,
    YEARS,
    allowance_of,
    money_prices,
    resource_prices,
    supply_of,
    worth_yen,
)
from pavexl.solver.levelling.rolling import (
    STEERED_WORK_LIMIT,
    Steering,
    beam_search,
    cumulative_limit_yen,
    roll_forward,
)
from pavexl.solver.levelling.site_master import best_plan_with_sites
from pavexl.solver.limits import Limits, Solution
from pavexl.solver.policy import solve
from pavexl.solver.sites.layout import SiteLayout
from pavexl.solver.sites.prices import adjusted_prices
from pavexl.solver.walk import Walk

# How far the first step in prices may go.
COLD_WIDTH, WARM_WIDTH = 3.0, 1.0
# Of a search forward: the bonus, as a share of a job's size, by which ties go the way of the LP's
# plan; and the blur of its second choices. A second, looser beam is for a gap that stays wide.
ONE_WALK, FIRST_BEAM, SECOND_BEAM = (0.003, 0.0), (0.02, 0.015), (0.003, 0.035)
SECOND_BEAM_GAP = 0.025
# The fewer the jobs, the more a plan depends on luck, and the wider the beam.
JOBS_WALKED = 1500
# On so few, going a year at a time with no prices may happen to be best.
FEW_JOBS = 100
# A gap above the first share of the objective is worth a beam and a MIP; above the second, packing.
WIDE_GAP, PACKING_GAP = 0.001, 0.01
# A walk with sites takes three times as long.
WIDE_GAP_WITH_SITES = 0.005


@dataclass(frozen=True)
class Effort:
    """Counts, never seconds, so that a slow machine does the same work as a fast one."""

    passes: int
    # Of the beam, at most.
    width: int
    # Whether to use the MIP and the packing bound.
    thorough: bool
    # The rise in the bound, as a share of the objective, that is not worth a pass.
    tolerance: float
    # Of each knapsack.
    work_limit: int = STEERED_WORK_LIMIT


EFFORTS = {
    "full": Effort(passes=40, width=12, thorough=True, tolerance=5e-5),
    "quick": Effort(passes=12, width=1, thorough=False, tolerance=3e-3, work_limit=2000),
    # For a problem so like a solved one that its prices will do.
    "repair": Effort(passes=0, width=4, thorough=False, tolerance=0),
}


def free_walk(case: Case) -> Walk:
    """With no price on money. Fork it, since searches of one case share it."""
    walk: Walk | None = case.memo.get("free walk")
    if walk is None or walk.case is not case:
        walk = case.memo["free walk"] = Walk(solve(case))
    return walk


class Search:
    def __init__(
        self,
        case: Case,
        limits: Limits,
        effort: Effort,
        progress: Progress,
        earlier: Pool | None = None,
    ) -> None:
        """``earlier`` is the pool of a search of the same case under limits no looser."""
        self._case, self._limits, self._effort, self._progress = case, limits, effort, progress
        self._report(0)
        fixed_yen, allowance = least_fixed_yen(case), allowance_of(limits)
        require_within(limits, fixed_yen)
        spare_yen = np.minimum(allowance[YEARS] - fixed_yen, allowance[TOTAL] - fixed_yen.sum())
        self.pool = (
            earlier.under(case.within(spare_yen)) if earlier else Pool(case.within(spare_yen))
        )
        self._supply = supply_of(self.pool.case, limits)
        self._incumbents = Incumbents(self.pool, allowance)

        self._free = free_walk(case)
        self._aggregation = Aggregation(self.pool, self._free.least_objective_yen)
        self._bare_schedule, reserved_yen = fixed_works_alone(self._free.policy)
        self._cumulative_yen = cumulative_limit_yen(limits, reserved_yen)
        self._scale_yen = max(float(np.abs(self._free.least_objective_yen).sum()), 1)
        self._stop = Stop(effort.passes, effort.tolerance, self._scale_yen)

    def offer(self, schedule: Choices) -> None:
        """One that breaks a limit may hold works that are not open, so it stays out of the pool."""
        if self._limits.allow(self.pool.case.price(schedule).spending_yen.sum(axis=1)):
            self._incumbents.offer(schedule)

    def run(self, warm_prices: Floats | None) -> Solution:
        pool, incumbents, sites = self.pool, self._incumbents, self._case.sites
        relaxed, shares = self._find_prices(warm_prices)
        bound_yen = self._bound_yen(relaxed)
        # Where money is hardly short, a quick search does without prices adjusted for sites.
        scarce = self._effort.thorough or worth_yen(self._supply, relaxed.prices) > self._scale_yen
        if sites and self._effort.passes and scarce and relaxed.prices[YEARS].any():
            adjusted = self._adjusted(sites, relaxed, shares)
            if (adjusted_yen := self._bound_yen(adjusted)) > bound_yen:
                relaxed, bound_yen = adjusted, adjusted_yen
        self._roll(relaxed, shares, 1, *ONE_WALK)
        is_small = len(pool.case.jobs) <= FEW_JOBS
        is_wide = is_small or self._gap(bound_yen) > (WIDE_GAP_WITH_SITES if sites else WIDE_GAP)
        thorough = self._effort.thorough and is_wide
        width = min(JOBS_WALKED // len(pool.case.jobs), self._effort.width)
        if width > 1 and is_wide:
            self._roll(relaxed, shares, width, *FIRST_BEAM)
            if thorough and self._gap(bound_yen) > SECOND_BEAM_GAP:
                self._roll(relaxed, shares, width, *SECOND_BEAM)
        if is_small or np.isinf(incumbents.objective_yen):
            # Sites may be shorter under a tight cap, which only the pool's case knows of.
            walk = Walk(solve(pool.case)) if sites else self._free.fork()
            incumbents.offer(roll_forward(walk, self._limits.caps_yen, self._cumulative_yen))
        if np.isinf(incumbents.objective_yen):
            incumbents.offer(self._bare_schedule)
        if thorough and not sites and incumbents.objective_yen - bound_yen > 1:
            bound_yen = incumbents.recombine(relaxed, self._supply)
        elif thorough and sites and 1 < incumbents.objective_yen - bound_yen < np.inf:
            found = best_plan_with_sites(
                pool, sites, relaxed, self._supply, incumbents.objective_yen
            )
            if found:
                incumbents.offer(pool.schedule(found[0]))
                bound_yen = max(bound_yen, found[1])
        require_within(self._limits, pool.used(incumbents.best)[YEARS].astype(np.int64))
        if thorough:
            bound_yen = self._pack(relaxed, bound_yen)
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
        sampled, width = sampled_prices(pool, supply, prices, width, self._stop)
        # A quick search takes a sample's prices as they are.
        stop = (
            self._stop
            if self._effort.thorough or sampled is prices
            else replace(self._stop, passes=0)
        )
        best, shares = find_prices(
            pool, supply, relax(pool, sampled), width, stop, self._stage(0.2, 0.6)
        )
        return self._aggregation.for_all_jobs(best), shares

    def _adjusted(self, sites: SiteLayout, relaxed: Relaxation, shares: Floats) -> Relaxation:
        pool, columns = self._aggregation.pool, np.flatnonzero(shares)
        spending_yen = shares[columns, None] * pool.usage[columns, YEARS]
        is_next = (pool.schedules[columns] != KEEP).cumsum(axis=1) == 1
        on_chains = self._aggregation.share_among(sites.jobs)[pool.jobs[columns]]
        prices = relaxed.prices.copy()
        prices[YEARS] = adjusted_prices(
            sites,
            relaxed.walk,
            prices[YEARS],
            self._supply[YEARS],
            on_chains @ (spending_yen * is_next),
        )
        return relax(self.pool, prices)

    def _roll(
        self, relaxed: Relaxation, shares: Floats, width: int, tie_break: float, blur: float
    ) -> None:
        case, prices, cumulative_yen = self.pool.case, relaxed.prices, self._cumulative_yen
        waived = prices[YEARS]
        if prices[TOTAL] and self._effort.passes:
            # The total's price is waived too, once it is shared among the years as the LP has it.
            spent_yen = (shares @ self._aggregation.pool.usage[: len(shares), YEARS]).cumsum()
            shared_yen = self._supply[TOTAL] * (spent_yen / max(spent_yen[-1], 1))
            waived, cumulative_yen = money_prices(prices), np.minimum(cumulative_yen, shared_yen)
        options = np.arange(1 + len(case.scenario.treatments))[:, None]
        in_lp_plan = self._aggregation.rounded(shares)[:, None] + 1 == options
        tie_break_yen = tie_break * np.outer(relaxed.walk.policy.money_weights, self.pool.size_yen)
        steering = Steering(
            prices[YEARS],
            waived,
            in_lp_plan * tie_break_yen[:, None],
            self._effort.work_limit,
            blur,
        )
        caps_yen, walk = self._limits.caps_yen, relaxed.walk.fork()
        for schedule in beam_search(
            walk,
            caps_yen,
            cumulative_yen,
            steering,
            width,
            lambda _: self._report(0.6),
        ):
            self._incumbents.offer(schedule)

    def _pack(self, relaxed: Relaxation, bound_yen: float) -> float:
        """Raise the bound by penalties on large works, while the gap is worth it."""
        incumbents = self._incumbents
        rounds = tightened(self.pool, self._supply, relaxed, incumbents.objective_yen)
        for done in range(ROUNDS):
            if self._gap(bound_yen) <= PACKING_GAP:
                break
            self._stage(0.75, 1)(done / ROUNDS)
            if (found := next(rounds, None)) is None:
                break
            packed, knapsacks_yen = found
            bound_yen = max(bound_yen, self._bound_yen(packed) - knapsacks_yen)
        return bound_yen

    def _gap(self, bound_yen: float) -> float:
        objective_yen = self._incumbents.objective_yen
        return (
            1.0
            if np.isinf(objective_yen)
            else (objective_yen - bound_yen) / max(abs(objective_yen), 1)
        )

    def _bound_yen(self, relaxed: Relaxation) -> float:
        sites = self._case.sites
        return relaxed.bound_yen(self._supply) + (sites.best_years(relaxed.walk)[1] if sites else 0)

    def _report(self, share_done: float) -> None:
        self._progress("common.stage.levelling", share_done)

    def _stage(self, start: float, end: float) -> Callable[[float], None]:
        return lambda share_done: self._report(start + (end - start) * share_done)
