"""The incumbent and its runners-up, and the MIP that recombines their columns."""

import numpy as np

from pavexl.model.arrays import Choices, Floats, Ints
from pavexl.solver.levelling.deviations import add_all_within
from pavexl.solver.levelling.master import RestrictedMaster
from pavexl.solver.levelling.pool import Pool, least
from pavexl.solver.levelling.prices import Relaxation

PLANS_CROSSED = 4
CROSSING_SWITCHES = 120
CROSSING_NODES = 100
COMPLETE_SWITCHES = 500
COMPLETE_NODES = 500


class Incumbents:
    def __init__(self, pool: Pool, allowance: Floats) -> None:
        self._pool, self._allowance = pool, allowance
        # Least excess over the limits, then least objective, then the first tried.
        self._ranked: list[tuple[float, float, Ints]] = []

    @property
    def best(self) -> Ints:
        return self._ranked[0][2]

    @property
    def objective_yen(self) -> float:
        """Of the best plan within the limits."""
        excess_yen, objective_yen, _ = self._ranked[0]
        return np.inf if excess_yen else objective_yen

    def offer(self, schedule: Choices) -> None:
        self._rank(self._pool.add(schedule))

    def recombine(self, relaxed: Relaxation, supply: Floats) -> float:
        """Try for a better plan by a MIP, and return a bound on the objective.

        A better plan has no schedule whose regret is as much as the gap. If those with less are
        few, the MIP takes them all, and its own bound holds for every plan.
        """
        pool, plan, bound_yen = self._pool, self.best, relaxed.bound_yen(supply)
        gap_yen = self.objective_yen - bound_yen
        policy = relaxed.walk.policy
        complete = add_all_within(pool, policy, relaxed.paths, gap_yen, COMPLETE_SWITCHES)
        regret_yen = pool.priced_yen(relaxed.prices) - relaxed.walk.least_objective_yen[pool.jobs]
        regret_yen[plan] = np.inf
        columns = np.flatnonzero(regret_yen < gap_yen)
        if not complete:
            tried = np.concatenate([each for *_, each in self._ranked[:PLANS_CROSSED]])
            regret_yen[tried] = -np.inf
            columns = columns[least(regret_yen[columns], CROSSING_SWITCHES)]
        least_yen = self.objective_yen
        if columns.size:
            nodes = COMPLETE_NODES if complete else CROSSING_NODES
            better, least_yen = RestrictedMaster(pool, plan, columns, supply).best_plan(nodes)
            self._rank(better)
        return max(bound_yen, min(least_yen, self.objective_yen)) if complete else bound_yen

    def _rank(self, plan: Ints) -> None:
        excess_yen = float(np.maximum(self._pool.used(plan) - self._allowance, 0).sum())
        objective_yen, case = float(self._pool.objective_yen[plan].sum()), self._pool.case
        if case.sites:
            objective_yen += float(case.sites.added_yen(case, self._pool.schedule(plan)).sum())
        self._ranked.append((excess_yen, objective_yen, plan))
        self._ranked.sort(key=lambda each: each[:2])
