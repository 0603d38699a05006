"""A tighter bound where works are large against the caps, by Lagrangian decomposition.

Dual prices treat money as divisible, so they miss that two works of 60% cannot share a year. Each
large work therefore gets a multiplier, which the DP pays as a penalty. From the DP's sum is taken
each year's knapsack value: the most penalties that works within its cap could carry. For any
multipliers ≥ 0 this is a bound. They are the duals of an LP in which a job's works must be covered
by the year's *patterns*, the sets of works that fit, as in cutting stock.
"""

from collections.abc import Callable

import numpy as np

from pavexl.model.arrays import KEEP, Flags, Floats, Ints
from pavexl.solver.knapsack import allocate
from pavexl.solver.levelling.master import new_model
from pavexl.solver.levelling.pool import Pool, least
from pavexl.solver.levelling.prices import Relaxation, relax
from pavexl.solver.levelling.resources import YEARS

# A work is large above this share of its year's money.
LARGE_SHARE = 0.1
MOST_LARGE_WORKS = 3000
ROUNDS = 40
FIRST_COLUMNS_A_JOB = 10
PATTERNS_A_ROUND = 3
KNAPSACK_WORK_LIMIT = 100_000
# Stop when no more than this share of the gap can still be closed.
TOLERANCE = 0.05


def packing_bound_yen(
    pool: Pool,
    supply: Floats,
    relaxed: Relaxation,
    plan: Ints,
    enough_yen: float,
    report: Callable[[float], None],
) -> float:
    """A bound no lower than the relaxation's. The plan must be within the supply."""
    case, bound_yen = pool.case, relaxed.bound_yen(supply)
    assert case.dearest_work_yen is not None
    room_yen = case.dearest_work_yen
    large = case.offered & (case.prices_yen > LARGE_SHARE * room_yen[:, None, None])
    large &= (case.fixed == KEEP)[:, None] & (relaxed.prices[YEARS] > 0)[:, None, None]
    if not 0 < large.sum() <= MOST_LARGE_WORKS:
        return bound_yen

    master = _Master(pool, supply, relaxed.prices, large, plan)
    regret_yen = pool.priced_yen(relaxed.prices) - relaxed.walk.least_objective_yen[pool.jobs]
    master.add_columns(
        least(regret_yen / pool.size_yen[pool.jobs], FIRST_COLUMNS_A_JOB * len(plan))
    )
    best_prices, best_penalties_yen = relaxed.prices, np.zeros(large.shape)
    for done in range(ROUNDS):
        report(done / ROUNDS)
        ceiling_yen = master.solve()
        hopeless = ceiling_yen - bound_yen <= TOLERANCE * (master.plan_yen - bound_yen)
        if hopeless or bound_yen >= enough_yen:
            break
        # The LP's duals swing widely, so go only half way to them.
        prices, penalties_yen = (
            (best_prices + master.prices) / 2,
            (best_penalties_yen + master.penalties_yen) / 2,
        )
        knapsack_yen, patterns = _best_patterns(case.prices_yen, penalties_yen, room_yen)
        master.add_patterns(patterns, room_yen)
        trial = relax(pool, prices, penalties_yen)
        master.add_columns(pool.add(trial.paths.schedules))
        if trial.bound_yen(supply) - knapsack_yen > bound_yen:
            bound_yen = trial.bound_yen(supply) - knapsack_yen
            best_prices, best_penalties_yen = prices, penalties_yen
    return bound_yen


def _best_patterns(
    prices_yen: Ints, penalties_yen: Floats, room_yen: Floats
) -> tuple[float, Flags]:
    """The sum of the years' knapsack values, and the patterns that reach it."""
    with_keep = ((0, 0), (1, 0), (0, 0))
    prices_yen, costs_yen = np.pad(prices_yen, with_keep), np.pad(-penalties_yen, with_keep)
    patterns, gap_yen = np.zeros(prices_yen.shape, dtype=bool), 0.0
    for year in np.flatnonzero(penalties_yen.any(axis=(1, 2))):
        best = allocate(prices_yen[year], costs_yen[year], int(room_yen[year]), KNAPSACK_WORK_LIMIT)
        patterns[year, best.choice, np.arange(len(best.choice))] = True
        gap_yen += best.gap_yen
    return gap_yen - float(costs_yen[patterns].sum()), patterns[:, 1:]


class _Master:
    """Rows: one for each job, then the resources, the years' patterns and large works."""

    def __init__(
        self, pool: Pool, supply: Floats, prices: Floats, large: Flags, plan: Ints
    ) -> None:
        self._pool, self._large, self._added = pool, large, set[int]()
        self._limited = np.flatnonzero(np.isfinite(supply))
        self._units = np.maximum(supply[self._limited], 1)
        self._charges = np.where(np.isfinite(supply), 0, prices)
        self.prices, self.penalties_yen = self._charges.copy(), np.zeros(large.shape)
        self._knapsacks_yen = np.zeros(len(large))
        self._plan_costs_yen = pool.priced_yen(self._charges)[plan]
        self.plan_yen = float(self._plan_costs_yen.sum())
        self._unit_yen = max(float(prices[self._limited] @ self._units) / len(plan), 1)

        self._first_pattern_row = len(plan) + len(self._limited)
        self._first_work_row = self._first_pattern_row + len(large)
        self._work_rows = self._first_work_row + large.cumsum().reshape(large.shape) - 1
        most = np.zeros(self._first_work_row + large.sum())
        most[: self._first_work_row] = 1
        most[len(plan) : self._first_pattern_row] = supply[self._limited] / self._units
        fewest = np.where(np.arange(len(most)) < len(plan), 1, -np.inf)
        # The primal simplex, since each round only adds columns.
        self._highs = new_model(simplex_strategy=4, simplex_iteration_limit=20_000)
        self._highs.addRows(len(most), fewest, most, 0, np.zeros(len(most)), [], [])
        self.add_columns(plan)
        treatments = np.arange(large.shape[1])[:, None]
        for year, chosen in enumerate(pool.schedule(plan)):
            self._add_pattern(year, chosen == treatments)

    def solve(self) -> float:
        """The LP's value, which no bound of this kind can exceed."""
        self._highs.run()
        duals_yen = np.maximum(-np.array(self._highs.getSolution().row_dual), 0) * self._unit_yen
        resources = slice(len(self._plan_costs_yen), self._first_pattern_row)
        self.prices[self._limited] = duals_yen[resources] / self._units
        self._knapsacks_yen = duals_yen[self._first_pattern_row : self._first_work_row]
        self.penalties_yen[self._large] = duals_yen[self._first_work_row :]
        return self.plan_yen + float(self._highs.getObjectiveValue()) * self._unit_yen

    def add_columns(self, columns: Ints) -> None:
        pool = self._pool
        for column in sorted(set(columns.tolist()) - self._added):
            self._added.add(column)
            job, schedule, usage = pool.jobs[column], pool.schedules[column], pool.usage[column]
            years = np.flatnonzero(schedule != KEEP)
            works = years, schedule[years], job
            work_rows = self._work_rows[works][self._large[works]]
            used = np.flatnonzero(usage[self._limited])
            rows = np.r_[job, len(self._plan_costs_yen) + used, work_rows]
            values = np.r_[1, (usage[self._limited] / self._units)[used], np.ones(len(work_rows))]
            cost_yen = (
                pool.objective_yen[column] + usage @ self._charges - self._plan_costs_yen[job]
            )
            self._highs.addCol(cost_yen / self._unit_yen, 0, np.inf, len(rows), rows, values)

    def add_patterns(self, patterns: Flags, room_yen: Floats) -> None:
        """A good pattern for one year is often good for others, so each is tried in all."""
        for year in np.flatnonzero(self._large.any(axis=(1, 2))).tolist():
            fits = (patterns * self._pool.case.prices_yen[year]).sum(axis=(1, 2)) <= room_yen[year]
            gains_yen = (patterns * self.penalties_yen[year]).sum(
                axis=(1, 2)
            ) - self._knapsacks_yen[year]
            best = least(-gains_yen * fits, PATTERNS_A_ROUND)
            for source in sorted({year, *best[(fits & (gains_yen > 1))[best]].tolist()}):
                self._add_pattern(year, patterns[source])

    def _add_pattern(self, year: int, pattern: Flags) -> None:
        work_rows = self._work_rows[year][pattern & self._large[year]]
        rows, values = (
            np.r_[self._first_pattern_row + year, work_rows],
            np.r_[1, -np.ones(len(work_rows))],
        )
        self._highs.addCol(0, 0, np.inf, len(rows), rows, values)
