"""The stages of the search for a plan and its bound, and when each is worth its time."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from pavexl.model.arrays import KEEP, Choices, Floats, Ints
from pavexl.progress import Progress, silent
from pavexl.solver.case import Case
from pavexl.solver.fixed import fixed_works_alone, least_fixed_yen, require_within
from pavexl.solver.levelling import packing, rounding
from pavexl.solver.levelling.aggregation import Aggregation, sampled_prices
from pavexl.solver.levelling.incumbent import Incumbent
from pavexl.solver.levelling.pool import Pool
from pavexl.solver.levelling.prices import (
    Relaxation,
    Stop,
    best_in_box,
    find_prices,
    first_guess,
    relax,
)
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
    Steering,
    beam_search,
    cumulative_limit_yen,
    hurrying_yen,
    roll_forward,
)
from pavexl.solver.levelling.site_master import best_plan_with_sites
from pavexl.solver.limits import Limits, Solution
from pavexl.solver.sites.layout import SiteLayout
from pavexl.solver.sites.prices import adjusted_prices
from pavexl.solver.walk import Walk, free_walk

# Every limit on work is a count, never seconds, so that a slow machine gives the same plan.
MOST_PASSES = 40
# The rise in the bound, as a share of the objective, that is not worth a pass. With sites the
# prices are only a guide, since the LP knows nothing of grouping.
TOLERANCE, TOLERANCE_WITH_SITES = 5e-5, 1e-3
# The same for a comparison's trials, and for a network so large that a sample is priced first.
ROUGH_TOLERANCE = SAMPLED_TOLERANCE_WITH_SITES = 8e-3
# How far the first step in prices may go.
FIRST_WIDTH = 0.5
# Prices are adjusted for sites where grouping adds the first share to the bound, and the money
# allowed is worth the second at its prices.
GROUPING_SHARE, SCARCE_SHARE = 0.009, 0.3
# The bonus, as a share of a job's size, by which ties go the way of the LP's plan.
TIE_BREAK = 0.003
# The fewer the jobs, the more a plan depends on luck, and the wider the beam.
JOBS_IN_THE_BEAM, WIDEST_BEAM, FEWEST_FOR_A_BEAM = 18_000, 64, 12
# Above this gap a second beam and the rounding cuts are tried. They gain little on more jobs.
WIDE_GAP, MOST_JOBS_ROUNDED = 0.018, 1500
# On so few, going a year at a time with no prices may happen to be best, and a MIP may prove it.
FEW_JOBS = 100
# On so few, a gap above this share is worth the packing bound. It knows nothing of sites, and
# there gains only on a wide gap.
MOST_JOBS_PACKED, PACKING_GAP, PACKING_GAP_WITH_SITES = 60, 0.012, 0.025


class Search:
    """It keeps the best plan offered, and the highest bound. Begin with a pass or with prices."""

    def __init__(
        self, case: Case, limits: Limits, progress: Progress = silent, earlier: Pool | None = None
    ) -> None:
        """``earlier`` is the pool of a search of the same case under limits no looser."""
        self._case, self._limits, self._progress = case, limits, progress
        self._share_done = 0.0
        self._report(0)
        fixed_yen, allowance = least_fixed_yen(case), allowance_of(limits)
        require_within(limits, fixed_yen)
        spare_yen = np.minimum(allowance[YEARS] - fixed_yen, allowance[TOTAL] - fixed_yen.sum())
        self.pool = (
            earlier.under(case.within(spare_yen)) if earlier else Pool(case.within(spare_yen))
        )
        self._supply = supply_of(self.pool.case, limits)
        self._incumbent = Incumbent(case, allowance)
        self._relaxed: Relaxation
        # The last LP's share of its job for each column, if prices were searched for.
        self._shares: Floats | None = None
        self.bound_yen = self.least_priced_yen = -np.inf

    @property
    def walk(self) -> Walk:
        """Not yet begun, at the best prices so far."""
        return self._relaxed.walk

    @property
    def shadow_prices(self) -> Floats:
        is_open = np.arange(self._case.years) >= self._case.open_year
        return np.asarray(money_prices(self._relaxed.prices) * is_open)

    @property
    def gap(self) -> float:
        objective_yen = self._incumbent.objective_yen
        if np.isinf(objective_yen):
            return 1.0
        return (objective_yen - self.bound_yen) / max(abs(objective_yen), 1)

    def pass_at(self, shadow_prices: Floats) -> None:
        """One pass of the DP. Any prices give a true bound."""
        self._take(relax(self.pool, resource_prices(self._case, self._supply, shadow_prices)))

    def find_prices(self, warm_prices: Floats | None = None, *, roughly: bool = False) -> None:
        """``warm_prices`` are the shadow prices of a similar problem."""
        case, supply, sites = self._case, self._supply, self._case.sites
        if np.isinf(supply).all():
            self.pass_at(np.zeros(case.years))
            return
        self._report(0.1)
        free, pool = free_walk(case), self._aggregation.pool
        if warm_prices is None or not warm_prices.any():
            warm_prices = first_guess(free, self._limits)
        tolerance = ROUGH_TOLERANCE if roughly else TOLERANCE_WITH_SITES if sites else TOLERANCE
        stop = Stop(MOST_PASSES, tolerance, max(float(np.abs(free.least_objective_yen).sum()), 1))
        prices = resource_prices(case, supply, warm_prices)
        if len(pool) > 2 * len(pool.case.jobs):
            # The columns of an earlier search already show which way the prices should go.
            prices = best_in_box(pool, supply, prices, FIRST_WIDTH, tolerance * stop.scale_yen)[0]
        sampled, width = sampled_prices(pool, supply, prices, FIRST_WIDTH, stop)
        if sites and sampled is not prices:
            stop = replace(stop, share=SAMPLED_TOLERANCE_WITH_SITES)
        best, self._shares = find_prices(
            pool, supply, relax(pool, sampled), width, stop, self._stage(0.2, 0.5)
        )
        relaxed = self._aggregation.for_all_jobs(best)
        grouped_yen = self._take(relaxed)
        added_yen = grouped_yen - relaxed.bound_yen(supply)
        is_scarce = worth_yen(supply, relaxed.prices) > SCARCE_SHARE * abs(grouped_yen)
        if sites and is_scarce and not roughly and added_yen > GROUPING_SHARE * abs(grouped_yen):
            adjusted = self._adjusted(sites, self._shares)
            if self._take(adjusted) < grouped_yen:
                self._take(relaxed)

    def offer(self, schedule: Choices) -> None:
        """One that breaks a limit may hold works that are not open, so it is passed over."""
        if self._limits.allow(self._case.spending_yen(schedule).sum(axis=1)):
            self._incumbent.offer(schedule)

    def roll(self, widest: int = WIDEST_BEAM) -> None:
        """Find a plan at the prices so far."""
        case, bonuses_yen = self._case, np.zeros((self._case.years, 1, len(self._case.jobs)))
        if self._shares is not None:
            options = np.arange(1 + len(case.scenario.treatments))[:, None]
            in_lp_plan = self._aggregation.rounded(self._shares)[:, None] + 1 == options
            sizes_yen = np.outer(self.walk.policy.money_weights, self.pool.size_yen)
            bonuses_yen = TIE_BREAK * in_lp_plan * sizes_yen[:, None]
        self._roll(bonuses_yen, widest)

    def roll_again(self) -> None:
        """Try for a plan that does not leave the same jobs too late."""
        incumbent, options = self._incumbent, np.arange(1 + len(self._case.scenario.treatments))
        if incumbent.keeps_limits:
            bonuses_yen = hurrying_yen(self.walk, incumbent.schedule, incumbent.objective_yen)
            self._roll(bonuses_yen[:, None] * (options > 0)[:, None], WIDEST_BEAM)

    def _roll(self, bonuses_yen: Floats, widest: int) -> None:
        prices, cumulative_yen, shares = self._relaxed.prices, self._cumulative_yen, self._shares
        waived = prices[YEARS]
        if shares is not None and prices[TOTAL]:
            # The total's price is waived too, once it is shared among the years as the LP has it.
            spent_yen = (shares @ self._aggregation.pool.usage[: len(shares), YEARS]).cumsum()
            shared_yen = self._supply[TOTAL] * (spent_yen / max(spent_yen[-1], 1))
            waived, cumulative_yen = money_prices(prices), np.minimum(cumulative_yen, shared_yen)
        width = min(JOBS_IN_THE_BEAM // len(self._case.jobs), widest)
        schedule = beam_search(
            self.walk,
            self._limits.caps_yen,
            cumulative_yen,
            Steering(prices[YEARS], waived, bonuses_yen),
            width if width >= min(FEWEST_FOR_A_BEAM, widest) else 1,
            self._stage(0.5, 0.8),
        )
        self._incumbent.offer(schedule)

    def roll_without_prices(self) -> None:
        """The paper's rule, where it could be best or nothing else has kept the limits."""
        incumbent, case = self._incumbent, self.pool.case
        if len(case.jobs) <= FEW_JOBS or not incumbent.keeps_limits:
            # Sites may be shorter under a tight cap, which only the pool's case knows of.
            walk = free_walk(case if case.sites else self._case)
            incumbent.offer(roll_forward(walk, self._limits.caps_yen, self._cumulative_yen))
        if not incumbent.keeps_limits:
            incumbent.offer(self._fixed_alone[0])

    def recombine(self) -> None:
        """A MIP over the columns that a better plan could use, where those may be few."""
        incumbent, sites = self._incumbent, self._case.sites
        if len(self._case.jobs) > FEW_JOBS or incumbent.objective_yen - self.bound_yen <= 1:
            return
        if not sites:
            self.bound_yen = max(self.bound_yen, incumbent.recombine(self._relaxed, self._supply))
        elif incumbent.keeps_limits and (
            found := best_plan_with_sites(
                self.pool, sites, self._relaxed, self._supply, incumbent.objective_yen
            )
        ):
            incumbent.offer(self.pool.schedule(found[0]))
            self.bound_yen = max(self.bound_yen, found[1])

    def tighten_by_rounding(self, enough_gap: float = WIDE_GAP) -> None:
        if len(self._case.jobs) <= MOST_JOBS_ROUNDED and enough_gap < self.gap < 1:
            plan = self.pool.add(self._incumbent.schedule)
            passes = rounding.rounded(self.pool, self._supply, self._relaxed, plan)
            self._tighten(passes, enough_gap)

    def tighten_by_packing(self) -> None:
        if len(self._case.jobs) <= MOST_JOBS_PACKED and self._incumbent.keeps_limits:
            target_yen = self._incumbent.objective_yen
            passes = packing.tightened(self.pool, self._supply, self._relaxed, target_yen)
            self._tighten(passes, PACKING_GAP_WITH_SITES if self._case.sites else PACKING_GAP)

    def solution(self) -> Solution:
        """Raises FixedWorksExceedLimit if no plan tried can pay for the fixed works."""
        schedule, bound_yen = self._incumbent.schedule, float(self.bound_yen)
        require_within(self._limits, self._case.spending_yen(schedule).sum(axis=1))
        self._report(1)
        return Solution(schedule, bound_yen, self.shadow_prices, self.least_priced_yen)

    @cached_property
    def _aggregation(self) -> Aggregation:
        return Aggregation(self.pool, free_walk(self._case).least_objective_yen)

    @cached_property
    def _fixed_alone(self) -> tuple[Choices, Ints]:
        return fixed_works_alone(self.walk)

    @cached_property
    def _cumulative_yen(self) -> Floats:
        if self._limits.total_yen is None:
            return np.full(self._case.years, np.inf)
        return cumulative_limit_yen(self._limits, self._fixed_alone[1])

    def _take(self, relaxed: Relaxation) -> float:
        """Go on from this pass. Returns its bound."""
        self._relaxed, bound_yen = relaxed, self._bound_of_yen(relaxed)
        self.bound_yen = max(self.bound_yen, bound_yen)
        self.least_priced_yen = bound_yen + worth_yen(self._supply, relaxed.prices)
        return bound_yen

    def _bound_of_yen(self, relaxed: Relaxation) -> float:
        sites = self._case.sites
        return relaxed.bound_yen(self._supply) + (sites.best_years(relaxed.walk)[1] if sites else 0)

    def _adjusted(self, sites: SiteLayout, shares: Floats) -> Relaxation:
        pool, columns = self._aggregation.pool, np.flatnonzero(shares)
        spending_yen = shares[columns, None] * pool.usage[columns, YEARS]
        is_next = (pool.schedules[columns] != KEEP).cumsum(axis=1) == 1
        on_chains = self._aggregation.share_among(sites.jobs)[pool.jobs[columns]]
        prices = self._relaxed.prices.copy()
        prices[YEARS] = adjusted_prices(
            sites,
            self.walk,
            prices[YEARS],
            self._supply[YEARS],
            on_chains @ (spending_yen * is_next),
        )
        return relax(self.pool, prices)

    def _tighten(self, passes: Iterator[tuple[Relaxation, float]], enough_gap: float) -> None:
        """Each pass bears penalties on works, and comes with what they could add up to."""
        while self.gap > enough_gap and (found := next(passes, None)):
            self._report(0.9)
            self.bound_yen = max(self.bound_yen, self._bound_of_yen(found[0]) - found[1])

    def _report(self, share_done: float) -> None:
        self._share_done = max(self._share_done, share_done)
        self._progress("common.stage.levelling", self._share_done)

    def _stage(self, start: float, end: float) -> Callable[[float], None]:
        return lambda share_done: self._report(start + (end - start) * share_done)
