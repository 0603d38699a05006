"""Limits on money, and the plan that the solver returns under them."""

from dataclasses import dataclass

import numpy as np

from pavexl.model.arrays import Choices, Floats, Ints

# On so few a shortened search can be far from the best, and a full one takes little time.
FULLY_SEARCHED_JOBS = 20


@dataclass(frozen=True, eq=False)
class Limits:
    # By year. Infinite where there is none, and in settled years.
    caps_yen: Floats
    # What may still be spent in the open years together, not discounted.
    total_yen: int | None = None

    @property
    def unlimited(self) -> bool:
        return self.total_yen is None and bool(np.isinf(self.caps_yen).all())

    def covers(self, other: "Limits") -> bool:
        """Whether every plan within the other limits is within these."""
        totals_yen = [
            np.inf if each.total_yen is None else each.total_yen for each in (self, other)
        ]
        return bool(totals_yen[0] >= totals_yen[1] and (self.caps_yen >= other.caps_yen).all())

    def allow(self, spending_yen: Ints) -> bool:
        """Spending is by year, and 0 in settled years."""
        within_total = self.total_yen is None or spending_yen.sum() <= self.total_yen
        return bool(within_total and (spending_yen <= self.caps_yen).all())


@dataclass(frozen=True, eq=False)
class Solution:
    schedule: Choices
    # On the objective of any plan within the limits.
    lower_bound_yen: float
    # By year: the objective saved by one more yen, through that year's cap and the total together.
    shadow_prices: Floats
    # The least objective of any plan, limits aside, with its spending charged at those prices.
    least_priced_yen: float = np.nan


class FixedWorksExceedLimit(Exception):
    """The fixed works alone cost more than a year's cap, or than the total if ``year`` is None."""

    def __init__(self, year: int | None, needed_yen: int, limit_yen: int) -> None:
        super().__init__(year, needed_yen, limit_yen)
        self.year, self.needed_yen, self.limit_yen = year, needed_yen, limit_yen
