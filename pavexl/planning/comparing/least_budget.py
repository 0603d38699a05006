"""The least flat budget whose plan keeps the service level nearly as unlimited money does."""

from math import ceil, floor, log10, sqrt

import numpy as np

from pavexl.model.arrays import Choices, Floats
from pavexl.planning.cases import case_of
from pavexl.planning.draft import free_draft
from pavexl.planning.steady.updating import Update
from pavexl.planning.study import Study
from pavexl.progress import silent
from pavexl.solver.limits import FixedWorksExceedLimit, Limits

# Bisection stops once a budget that keeps the level is this close to one that does not.
PRECISION = 0.08
# The least shadow price makes a few quiet streets wait, so to keep the level exactly as unlimited
# money does takes the peak request. This share of the area may be below it too, in the mean year.
EXCUSED_SHARE = 0.0025
# No budget below this share of the free plan's mean request is tried.
LOWEST_SHARE = 0.7


def least_budgets_yen(study: Study, excused_years: int) -> tuple[int, int]:
    """At once, and with so many years to catch up. The study holds its plan."""
    search = _BudgetSearch(study)
    at_once_yen = search.least_yen(0, search.peak_yen)
    return at_once_yen, search.least_yen(excused_years, at_once_yen)


class _BudgetSearch:
    """Bisection over the very plans that each cap gives when typed in, so its answer reproduces."""

    def __init__(self, study: Study) -> None:
        self._study = study
        case = self._case = case_of(study)
        free = free_draft(study, case, self._limits(np.inf), silent)
        request_yen = free.request_yen[case.open_year :]
        self.peak_yen, self._lowest_yen = int(request_yen.max()), LOWEST_SHARE * request_yen.mean()
        self._unavoidable_m2 = self._below_m2(free.schedule)
        # By cap, and then by year: the area below its level.
        self._tried: dict[int, Floats] = {}

    def least_yen(self, excused_years: int, enough_yen: int) -> int:
        years = slice(self._case.open_year + excused_years, None)
        excused_m2 = EXCUSED_SHARE * self._case.scenario.network.area_m2.sum()
        allowed_m2 = (self._unavoidable_m2[years] + excused_m2).sum()
        while True:
            tried = self._tried.items()
            keeps = [cap for cap, m2 in tried if m2[years].sum() <= allowed_m2]
            high_yen = min([enough_yen, *keeps])
            low_yen = max([self._lowest_yen, 1, *(cap for cap, _ in tried if cap < high_yen)])
            if high_yen <= low_yen * (1 + PRECISION):
                return high_yen
            middle_yen = _rounded_up(sqrt(low_yen * high_yen))
            self._tried[middle_yen] = self._as_typed_below_m2(middle_yen)

    def _as_typed_below_m2(self, cap_yen: int) -> Floats:
        try:
            schedule = Update(self._study, self._case, self._limits(cap_yen)).schedule_alone()
        except FixedWorksExceedLimit:
            return np.full(self._case.years, np.inf)
        return self._below_m2(schedule)

    def _limits(self, cap_yen: float) -> Limits:
        return Limits(np.where(np.arange(self._case.years) < self._case.open_year, np.inf, cap_yen))

    def _below_m2(self, schedule: Choices) -> Floats:
        below_level = self._case.simulate(schedule).below_level
        return np.asarray(below_level @ self._case.scenario.network.area_m2)


def _rounded_up(amount_yen: float) -> int:
    """To three figures, so that it survives being quoted in thousands or millions."""
    unit_yen: int = 10 ** max(floor(log10(amount_yen)) - 2, 0)
    return ceil(amount_yen / unit_yen) * unit_yen
