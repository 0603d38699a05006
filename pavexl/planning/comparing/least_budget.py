"""The least flat budget whose plan keeps the service level nearly as unlimited money does."""

from math import ceil, exp, floor, log, log10, sqrt

import numpy as np

from pavexl.model.arrays import Choices, Floats
from pavexl.planning.draft import Draft
from pavexl.planning.steady.updating import Update
from pavexl.solver.limits import FixedWorksExceedLimit, Limits

# The search stops once a budget that keeps the level is this close to one that does not.
PRECISION = 0.08
# The least shadow price makes a few quiet streets wait, so to keep the level exactly as unlimited
# money does takes the peak request. This share of the area may be below it too, in the mean year.
EXCUSED_SHARE = 0.0025
# No budget below this share of the free plan's mean request is tried.
LOWEST_SHARE = 0.7
# The area below its level falls as about this power of the cap, until two trials say otherwise.
USUAL_POWER = 2.5


def least_budgets_yen(free: Draft, excused_years: int) -> tuple[int, int]:
    """At once, and with so many years to catch up. ``free`` is the plan with no limits."""
    search = _BudgetSearch(free)
    at_once_yen = search.least_yen(0, search.peak_yen)
    return at_once_yen, search.least_yen(excused_years, at_once_yen)


class _BudgetSearch:
    """A search over the very plans that each cap gives when typed in, so its answer reproduces."""

    def __init__(self, free: Draft) -> None:
        self._study, self._case, case = free.study, free.case, free.case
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
            excesses = {cap: m2[years].sum() / allowed_m2 for cap, m2 in tried}
            cap_yen = _rounded_up(_next_cap_yen(low_yen, high_yen, excesses))
            self._tried[cap_yen] = self._as_typed_below_m2(cap_yen)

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


def _next_cap_yen(low_yen: float, high_yen: float, excesses: dict[int, float]) -> float:
    """Near where the level would just be kept, if the area below it follows a power of the cap.

    ``excesses`` gives that area at each cap tried, as a multiple of what is allowed.
    """
    logs = {log(cap): log(x) for cap, x in excesses.items() if 0 < x < np.inf}
    low, high = log(low_yen), log(high_yen)
    if not logs:
        return sqrt(low_yen * high_yen)
    nearest, *others = sorted(logs, key=lambda each: abs(logs[each]))
    power = USUAL_POWER
    if others:
        power = max((logs[others[0]] - logs[nearest]) / (nearest - others[0]), USUAL_POWER / 4)
    # A little less than the precision, to leave room for rounding the cap up.
    step = min(0.8 * log(1 + PRECISION), (high - low) / 2)
    guess = nearest + logs[nearest] / power + step / 2
    # The caps tried may mislead. A guess outside what they leave open halves that instead.
    if not low - step < guess < high + step:
        guess = (low + high) / 2
    return exp(min(max(guess, low + step), high - step))


def _rounded_up(amount_yen: float) -> int:
    """To three figures, so that it survives being quoted in thousands or millions."""
    unit_yen: int = 10 ** max(floor(log10(amount_yen)) - 2, 0)
    return ceil(amount_yen / unit_yen) * unit_yen
