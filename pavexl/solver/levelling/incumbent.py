"""The best plan so far, and the MIP that may prove it or beat it."""

import numpy as np

from pavexl.model.arrays import Choices, Floats
from pavexl.solver.case import Case
from pavexl.solver.levelling.deviations import add_all_within
from pavexl.solver.levelling.master import RestrictedMaster
from pavexl.solver.levelling.prices import Relaxation

MOST_SWITCHES, NODES = 500, 500


class Incumbent:
    """Of the plans offered: the least excess over the limits, then the least objective."""

    def __init__(self, case: Case, allowance: Floats) -> None:
        self._case, self._allowance = case, allowance
        self._excess_yen = np.inf
        self.schedule: Choices

    @property
    def keeps_limits(self) -> bool:
        return not self._excess_yen

    @property
    def objective_yen(self) -> float:
        """Infinite until a plan keeps the limits."""
        return self._case.objective_yen(self.schedule) if self.keeps_limits else np.inf

    def offer(self, schedule: Choices) -> None:
        case = self._case
        spending_yen = case.spending_yen(schedule).sum(axis=1)
        over_yen = np.append(spending_yen, spending_yen.sum()) - self._allowance
        excess_yen = float(np.maximum(over_yen, 0).sum())
        if excess_yen < self._excess_yen or (
            excess_yen == self._excess_yen
            and case.objective_yen(schedule) < case.objective_yen(self.schedule)
        ):
            self._excess_yen, self.schedule = excess_yen, schedule

    def recombine(self, relaxed: Relaxation, supply: Floats) -> float:
        """Try for a better plan by a MIP, and return a bound on the objective.

        A better plan has no schedule whose regret is as much as the gap. If those with less are
        few, the MIP takes them all, and its own bound holds for every plan.
        """
        pool, bound_yen = relaxed.pool, relaxed.bound_yen(supply)
        plan, gap_yen = pool.add(self.schedule), self.objective_yen - bound_yen
        if not add_all_within(pool, relaxed.paths, gap_yen, MOST_SWITCHES):
            return bound_yen
        regret_yen = pool.priced_yen(relaxed.prices) - relaxed.walk.least_objective_yen[pool.jobs]
        regret_yen[plan] = np.inf
        columns, least_yen = np.flatnonzero(regret_yen < gap_yen), self.objective_yen
        if columns.size:
            better, least_yen = RestrictedMaster(pool, plan, columns, supply).best_plan(NODES)
            self.offer(pool.schedule(better))
        return max(bound_yen, min(least_yen, self.objective_yen))
