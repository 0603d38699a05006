"""The least flat budget that keeps the service level as well as unlimited money does."""

from collections.abc import Callable
from math import ceil, sqrt

import numpy as np

from pavexl.model.arrays import Floats
from pavexl.model.simulation import Simulation
from pavexl.planning.draft import Draft
from pavexl.progress import silent
from pavexl.solver.levelling import level
from pavexl.solver.limits import FixedWorksExceedLimit, Limits

# The search stops once a budget that keeps the level is this close to one that does not.
PRECISION = 0.01
# One short section that misses by a year must not set the whole budget. This is a share of the
# network's area, for one year.
EXCUSED_SHORTFALL = 0.001
# No budget below this share of the free plan's mean request is tried.
LOWEST_SHARE = 0.05


class BudgetSearch:
    """Bisection. Each answer comes with a plan that shows it; a better search might find less."""

    def __init__(self, free: Draft, on_trial: Callable[[], None]) -> None:
        self._case, self._on_trial = free.case, on_trial
        self._request_yen = free.request_yen[free.case.open_year :]
        self._unavoidable_m2 = self._shortfall_by_year_m2(free.simulation)
        self._tried = {int(self._request_yen.max()): self._unavoidable_m2}
        self._prices: Floats | None = None

    def learn(self, limits: Limits, simulation: Simulation) -> None:
        """Take in a plan made for another purpose, if its budget is flat."""
        caps_yen = set(limits.caps_yen[self._case.open_year :].tolist())
        if limits.total_yen is None and len(caps_yen) == 1:
            self._tried.setdefault(int(caps_yen.pop()), self._shortfall_by_year_m2(simulation))

    def least_budget_yen(self, excused_years: int) -> int:
        years = slice(self._case.open_year + excused_years, None)
        area_m2 = self._case.scenario.network.area_m2.sum()
        allowed_m2 = self._unavoidable_m2[years].sum() + EXCUSED_SHORTFALL * area_m2
        while True:
            high_yen = min(cap for cap, m2 in self._tried.items() if m2[years].sum() <= allowed_m2)
            failed_yen = [cap for cap in self._tried if cap < high_yen]
            low_yen = max(failed_yen, default=LOWEST_SHARE * self._request_yen.mean())
            middle_yen = ceil(sqrt(low_yen * high_yen))
            if high_yen <= low_yen * (1 + PRECISION) or middle_yen >= high_yen:
                return high_yen
            self._tried[middle_yen] = self._shortfall_under_m2(middle_yen)
            self._on_trial()

    def _shortfall_under_m2(self, cap_yen: int) -> Floats:
        case = self._case
        limits = Limits(np.where(np.arange(case.years) < case.open_year, np.inf, cap_yen))
        try:
            solution = level(case, limits, silent, warm_prices=self._prices, effort="quick")
        except FixedWorksExceedLimit:
            return np.full(case.years, np.inf)
        self._prices = solution.shadow_prices
        return self._shortfall_by_year_m2(case.simulate(solution.schedule))

    def _shortfall_by_year_m2(self, simulation: Simulation) -> Floats:
        return np.asarray(simulation.below_level @ self._case.scenario.network.area_m2)
