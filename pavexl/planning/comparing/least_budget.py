"""The least flat budget whose plan keeps the service level as well as unlimited money does."""

from collections.abc import Iterator
from dataclasses import replace
from math import ceil, floor, log10, sqrt

import numpy as np

from pavexl.model.arrays import Choices, Floats
from pavexl.planning.cases import case_of
from pavexl.planning.draft import free_draft
from pavexl.planning.steady.holding import Holding
from pavexl.planning.study import Study
from pavexl.progress import silent
from pavexl.solver.levelling import Ladder, level
from pavexl.solver.limits import FixedWorksExceedLimit, Limits

# Bisection stops once a budget that keeps the level is this close to one that does not.
PRECISION = 0.08
# A budget that then fails its check is raised by this share, and each time by twice as much.
FIRST_RAISE = 0.04
# One short section that misses by a year must not set the whole budget. This is a share of the
# network's area, for one year.
EXCUSED_SHORTFALL = 0.001
# No budget below this share of the free plan's mean request is tried.
LOWEST_SHARE = 0.5


def least_budgets_yen(study: Study, excused_years: int) -> tuple[int, int]:
    """At once, and with so many years to catch up. The study holds its plan."""
    search = _BudgetSearch(study)
    at_once_yen = search.least_yen(0, search.peak_yen)
    return at_once_yen, search.least_yen(excused_years, at_once_yen)


class _BudgetSearch:
    """Quick plans find the amount. It is quoted only if the full plan under it keeps the level."""

    def __init__(self, study: Study) -> None:
        self._study = study
        case = self._case = case_of(study)
        free = free_draft(study, case, self._limits(np.inf), silent)
        request_yen = free.request_yen[case.open_year :]
        self.peak_yen, self._lowest_yen = int(request_yen.max()), LOWEST_SHARE * request_yen.mean()
        self._unavoidable_m2, self._ladder = self._below_m2(free.schedule), Ladder(case)
        self._quick: dict[int, Floats] = {}

    def least_yen(self, excused_years: int, enough_yen: int) -> int:
        years = slice(self._case.open_year + excused_years, None)
        area_m2 = self._case.scenario.network.area_m2.sum()
        allowed_m2 = self._unavoidable_m2[years].sum() + EXCUSED_SHORTFALL * area_m2
        while True:
            keeps = [cap for cap, m2 in self._quick.items() if m2[years].sum() <= allowed_m2]
            high_yen = min([enough_yen, *keeps])
            low_yen = max([self._lowest_yen, 1, *(cap for cap in self._quick if cap < high_yen)])
            middle_yen = _rounded_up(sqrt(low_yen * high_yen))
            if high_yen <= low_yen * (1 + PRECISION) or middle_yen >= high_yen:
                break
            self._quick[middle_yen] = self._quickly_below_m2(middle_yen)

        raised = FIRST_RAISE
        while high_yen < enough_yen:
            if all(m2[years].sum() <= allowed_m2 for m2 in self._as_typed_below_m2(high_yen)):
                return high_yen
            high_yen, raised = _rounded_up(high_yen * (1 + raised)), 2 * raised
        return enough_yen

    def _quickly_below_m2(self, cap_yen: int) -> Floats:
        try:
            return self._below_m2(self._ladder.level(self._limits(cap_yen)).schedule)
        except FixedWorksExceedLimit:
            return np.full(self._case.years, np.inf)

    def _as_typed_below_m2(self, cap_yen: int) -> Iterator[Floats]:
        """The plans that this cap gives: made afresh, and made from the plan held."""
        limits = self._limits(cap_yen)
        fresh = level(self._case, limits)
        yield self._below_m2(fresh.schedule)
        study = replace(self._study, settings=replace(self._study.settings, annual_cap=cap_yen))
        steadied = Holding(study, self._case, limits).steadied(fresh, silent)
        yield self._below_m2(steadied.solution.schedule)

    def _limits(self, cap_yen: float) -> Limits:
        return Limits(np.where(np.arange(self._case.years) < self._case.open_year, np.inf, cap_yen))

    def _below_m2(self, schedule: Choices) -> Floats:
        below_level = self._case.simulate(schedule).below_level
        return np.asarray(below_level @ self._case.scenario.network.area_m2)


def _rounded_up(amount_yen: float) -> int:
    """To three figures, so that it survives being quoted in thousands or millions."""
    unit_yen: int = 10 ** max(floor(log10(amount_yen)) - 2, 0)
    return ceil(amount_yen / unit_yen) * unit_yen
