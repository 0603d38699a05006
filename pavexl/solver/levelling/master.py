"""The restricted master problem over the pool: an LP for dual prices, and a MIP for a plan.

Both start from a plan, and have a variable for each *switch* of a job to another of its columns.
"""

from typing import Any

import numpy as np

from pavexl.model.arrays import Floats, Ints
from pavexl.solver.levelling.pool import Pool

SIMPLEX_ITERATIONS = 50_000
# A lower price is rounding error, and would make a limit seem to bind.
LEAST_PRICE = 1e-12


def new_model(**options: object) -> Any:
    """Silent and serial. Limit its work by counts only, so that it gives the same answer twice."""
    import highspy

    highs = highspy.Highs()
    for name, value in {"output_flag": False, "parallel": "off", **options}.items():
        highs.setOptionValue(name, value)
    return highs


class RestrictedMaster:
    def __init__(self, pool: Pool, plan: Ints, columns: Ints, supply: Floats) -> None:
        self._pool, self._plan, self._columns = pool, plan, columns
        self._jobs = pool.jobs[columns]
        self._limited = np.flatnonzero(np.isfinite(supply))
        changes = (pool.usage[columns] - pool.usage[plan[self._jobs]])[:, self._limited]
        room = (supply - pool.used(plan))[self._limited]
        # HiGHS wants numbers near 1, so each resource is counted in its own typical change.
        counts = np.count_nonzero(changes, axis=0)
        typical = np.abs(changes).sum(axis=0) / np.maximum(counts, 1)
        self._units = np.maximum(np.where(counts, typical, np.abs(room)), 1)
        self._changes, self._room = changes / self._units, room / self._units

    def best_prices(self, prices: Floats, lowest: Floats, highest: Floats) -> tuple[Floats, Floats]:
        """The prices in a box that give the highest bound, and each column's share of its job."""
        # A resource may be sold at its lowest price and bought at its highest.
        margins_yen = np.array([prices - lowest, highest - prices])[:, self._limited] * self._units
        unit_yen = max(float(np.median(margins_yen[1])), 1)
        highs = new_model(presolve="off", simplex_iteration_limit=SIMPLEX_ITERATIONS)
        costs_yen = self._change_in(self._pool.priced_yen(prices))
        self._fill(highs, costs_yen / unit_yen, self._room, self._room)
        count, trades = len(self._limited), np.arange(margins_yen.size)
        highs.addCols(
            len(trades),
            margins_yen.ravel() / unit_yen,
            np.zeros(len(trades)),
            np.full(len(trades), np.inf),
            len(trades),
            trades,
            trades % count,
            np.repeat([1.0, -1.0], count),
        )
        highs.run()

        solution, better, shares = highs.getSolution(), prices.copy(), np.zeros(len(self._pool))
        if solution.dual_valid:
            better[self._limited] -= np.array(solution.row_dual[:count]) * unit_yen / self._units
            shares[self._columns] = np.clip(solution.col_value[: len(self._columns)], 0, 1)
        switched = np.bincount(self._pool.jobs, shares, len(self._plan))
        shares[self._plan] = np.maximum(1 - switched, 0)
        better = np.clip(better, lowest, highest)
        return better * (better > LEAST_PRICE), shares

    def best_plan(self, nodes: int) -> tuple[Ints, float]:
        """The best plan found, and the least objective that any switches could reach."""
        objective_yen = self._pool.objective_yen
        costs_yen = self._change_in(objective_yen)
        unit_yen, count = max(float(np.abs(costs_yen).mean()), 1), len(costs_yen)
        highs = new_model(mip_max_nodes=nodes, mip_rel_gap=0.0, mip_feasibility_tolerance=1e-9)
        # Spending is in whole yen, so half a yen more changes nothing but protects an exact fit.
        self._fill(highs, costs_yen / unit_yen, -np.inf, self._room + 0.5 / self._units)
        highs.changeColsIntegrality(count, np.arange(count), np.ones(count, dtype=np.uint8))
        if (self._room >= 0).all():
            highs.setSolution(count, np.arange(count), np.zeros(count))
        highs.run()

        plan, solution = self._plan.copy(), highs.getSolution()
        if not solution.value_valid:
            return plan, -np.inf
        taken = np.array(solution.col_value) > 0.5
        plan[self._jobs[taken]] = self._columns[taken]
        least_change_yen = highs.getInfo().mip_dual_bound * unit_yen
        return plan, float(objective_yen[self._plan].sum() + least_change_yen)

    def _change_in(self, by_column: Floats) -> Floats:
        return by_column[self._columns] - by_column[self._plan[self._jobs]]

    def _fill(self, highs: Any, costs: Floats, least: Floats | float, most: Floats) -> None:
        """A row for each limited resource, then one for each job that has several switches."""
        count = len(costs)
        highs.addVars(count, np.zeros(count), np.ones(count))
        highs.changeColsCost(count, np.arange(count), costs)

        rows, switches = np.nonzero(self._changes.T)
        starts, changes = np.searchsorted(rows, np.arange(len(most))), self._changes[switches, rows]
        highs.addRows(
            len(most), np.full(len(most), least), most, len(rows), starts, switches, changes
        )

        rivals = np.flatnonzero(np.bincount(self._jobs)[self._jobs] > 1)
        rivals = rivals[np.argsort(self._jobs[rivals], kind="stable")]
        starts = np.unique(self._jobs[rivals], return_index=True)[1]
        one, ones = np.ones(len(starts)), np.ones(len(rivals))
        highs.addRows(len(starts), -np.inf * one, one, len(rivals), starts, rivals, ones)
