"""A tighter bound where works are large against the caps, by mixed-integer rounding.

Dual prices treat money as divisible, so they miss that two works of 60% of a cap cannot share a
year. Count money in steps of 60%, and the cap holds only one whole step while each of those works
takes one. For any step, a year's works cannot take more steps than its cap holds. Each such *cut*
is one more limit with a price of its own, which the DP pays as a penalty on works.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from pavexl.model.arrays import KEEP, Floats, Ints
from pavexl.solver.levelling.deviations import add_nearest
from pavexl.solver.levelling.master import new_model
from pavexl.solver.levelling.pool import Pool, least
from pavexl.solver.levelling.prices import Relaxation, relax

# Of the DP. Before each, the LP is cut and solved again so many times.
PASSES, ROUNDS_A_PASS = 6, 2
FIRST_COLUMNS, MORE_COLUMNS = 2000, 600
# A cut is added if the LP's plan takes this share of its steps, or more.
LEAST_VIOLATION = 1.01
# A step is never less than this share of the cap. Smaller ones round too little off.
SMALLEST_STEP = 0.1


class _Cuts(NamedTuple):
    years: Ints
    steps_yen: Floats
    # What the year's cap leaves for works that are not fixed.
    room_yen: Floats

    @classmethod
    def of(cls, rows: list[tuple[int, float, float]]) -> "_Cuts":
        years, steps_yen, room_yen = np.reshape(rows, (-1, 3)).T
        return cls(years.astype(np.int64), steps_yen, room_yen)

    def shares(self, prices_yen: Floats) -> Floats:
        """Of each cut's whole steps, what works of these prices take. Cuts are on the last axis.

        A work's part step counts only so far as it exceeds the part step that the cap has spare.
        """
        held, spare = np.divmod(self.room_yen / self.steps_yen, 1)
        whole, part = np.divmod(prices_yen / self.steps_yen, 1)
        return np.asarray((whole + np.maximum(part - spare, 0) / (1 - spare)) / held)


def rounded(
    pool: Pool, supply: Floats, relaxed: Relaxation, plan: Ints
) -> Iterator[tuple[Relaxation, float]]:
    """Each pass, and the worth of the cuts to take off its bound. ``plan`` keeps the limits."""
    master = _Master(pool, supply)
    master.add_columns(plan)
    for count in (FIRST_COLUMNS, *[MORE_COLUMNS] * (PASSES - 1)):
        add_nearest(pool, relaxed.paths, count)
        master.add_columns(master.most_promising(relaxed, count))
        for _ in range(ROUNDS_A_PASS):
            master.add_cuts(master.solved()[0])
        if not len(master.cuts.years):
            return
        _, prices, cut_prices_yen = master.solved()
        relaxed = relax(pool, prices, master.penalties_yen(cut_prices_yen))
        yield relaxed, float(cut_prices_yen.sum())


class _Master:
    """The LP over some of the pool's columns. Its rows are the jobs, the limits and the cuts."""

    def __init__(self, pool: Pool, supply: Floats) -> None:
        self._pool, self._supply = pool, supply
        self._limited = np.flatnonzero(np.isfinite(supply))
        self._units_yen = np.maximum(supply[self._limited], 1)
        self._unit_yen = float(pool.size_yen.mean())
        self._columns: Ints = np.empty(0, dtype=np.int64)
        self._found: list[tuple[int, float, float]] = []
        self.cuts = _Cuts.of(self._found)
        self._highs: Any = new_model(presolve="off")
        ones, nothing = np.ones(len(pool.case.jobs)), np.empty((len(supply), 0))
        self._add_rows(ones, ones, np.empty((len(ones), 0)))
        most = supply[self._limited] / self._units_yen
        self._add_rows(np.full(len(most), -np.inf), most, nothing[self._limited])

    def most_promising(self, relaxed: Relaxation, count: int) -> Ints:
        """The columns not yet taken whose regret in that pass is least."""
        pool, penalties_yen = self._pool, relaxed.walk.case.penalties_yen
        regret_yen = pool.priced_yen(relaxed.prices) - relaxed.walk.least_objective_yen[pool.jobs]
        if penalties_yen is not None:
            columns, years = np.nonzero(pool.schedules != KEEP)
            works = years, pool.schedules[columns, years], pool.jobs[columns]
            regret_yen += np.bincount(columns, penalties_yen[works], len(pool))
        others = np.setdiff1d(np.arange(len(pool)), self._columns)
        return others[least((regret_yen / pool.size_yen[pool.jobs])[others], count)]

    def add_columns(self, columns: Ints) -> None:
        pool, count = self._pool, len(columns)
        entries = np.hstack(
            [
                pool.jobs[columns, None] == np.arange(len(pool.case.jobs)),
                pool.usage[columns][:, self._limited] / self._units_yen,
                self.cuts.shares(self._free_yen(columns)[:, self.cuts.years]),
            ]
        )
        costs = pool.objective_yen[columns] / self._unit_yen
        self._highs.addCols(count, costs, np.zeros(count), np.ones(count), *_sparse(entries))
        self._columns = np.append(self._columns, columns)

    def add_cuts(self, shares: Floats) -> None:
        """For each year, the cut that the LP's plan breaks most."""
        room_yen, spending_yen = self._pool.case.dearest_work_yen, self._free_yen(self._columns)
        assert room_yen is not None
        in_plan, found = np.flatnonzero(shares > 1e-9), []
        for year in np.flatnonzero(np.isfinite(room_yen)).tolist():
            works = in_plan[spending_yen[in_plan, year] > 0]
            prices_yen = spending_yen[works, year]
            # A quarter of a yen less, so that rounding error never costs a work its whole step.
            steps_yen = (np.unique(prices_yen)[:, None] - 0.25) / [1, 2, 3]
            steps_yen = steps_yen[steps_yen > SMALLEST_STEP * room_yen[year]]
            tried = _Cuts(np.array(year), steps_yen, np.array(room_yen[year]))
            taken = shares[works] @ tried.shares(prices_yen[:, None])
            if taken.max(initial=0) >= LEAST_VIOLATION:
                found.append((year, steps_yen[taken.argmax()], room_yen[year]))
        if found:
            self._found += found
            self.cuts, new = _Cuts.of(self._found), _Cuts.of(found)
            ones = np.ones(len(found))
            self._add_rows(-np.inf * ones, ones, new.shares(spending_yen[:, new.years]).T)

    def solved(self) -> tuple[Floats, Floats, Floats]:
        """Each column's share, the price of each resource, and the price of each whole cut."""
        self._highs.run()
        solution, prices = self._highs.getSolution(), np.zeros(len(self._supply))
        duals_yen = -self._unit_yen * np.array(solution.row_dual[len(self._pool.case.jobs) :])
        of_limits, of_cuts = np.split(np.maximum(duals_yen, 0), [len(self._limited)])
        prices[self._limited] = of_limits / self._units_yen
        return np.array(solution.col_value), prices, of_cuts

    def penalties_yen(self, cut_prices_yen: Floats) -> Floats:
        """By year, treatment and job."""
        case = self._pool.case
        penalties_yen = np.zeros(case.prices_yen.shape)
        for year in np.unique(self.cuts.years[cut_prices_yen > 0]).tolist():
            own = self.cuts.years == year
            cuts = _Cuts(*(each[own] for each in self.cuts))
            penalties_yen[year] = (
                cuts.shares(case.prices_yen[year][..., None]) @ cut_prices_yen[own]
            )
        return np.asarray(penalties_yen * (case.fixed == KEEP)[:, None])

    def _free_yen(self, columns: Ints) -> Floats:
        """By column and year: what it spends on works that are not fixed."""
        pool = self._pool
        return np.asarray(
            pool.usage[columns, :-1] * (pool.case.fixed.T == KEEP)[pool.jobs[columns]]
        )

    def _add_rows(self, least: Floats, most: Floats, entries: Floats) -> None:
        self._highs.addRows(len(most), least, most, *_sparse(entries))


def _sparse(entries: Floats) -> tuple[int, Ints, Ints, Floats]:
    """As HiGHS takes them: how many are not 0, where each row's begin, their places and values."""
    rows, places = np.nonzero(entries)
    return len(rows), np.searchsorted(rows, np.arange(len(entries))), places, entries[rows, places]
