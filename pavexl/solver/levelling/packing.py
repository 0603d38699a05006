"""A tighter bound where works are large against the caps.

Dual prices treat money as divisible, so they miss that two works of 60% cannot share a year. In
this Lagrangian decomposition each large work has a multiplier of its own, which the DP pays as a
penalty. From the DP's sum is taken each year's knapsack value: the most penalties that works within
its cap could carry. For any penalties ≥ 0 that is a bound.

The multipliers are found by a deflected subgradient method, on a model made of the
pool's columns and coarse knapsacks. Each round ends in a true pass, which gives the bound.
"""

from collections.abc import Iterator

import numpy as np

from pavexl.model.arrays import KEEP, Flags, Floats, Ints
from pavexl.solver.knapsack import allocate
from pavexl.solver.levelling.deviations import add_nearest
from pavexl.solver.levelling.pool import Pool, least
from pavexl.solver.levelling.prices import Relaxation, relax
from pavexl.solver.levelling.resources import YEARS, worth_yen

# A work is large above this share of its year's money.
LARGE_SHARE = 0.04
ROUNDS, STEPS_A_ROUND = 9, 70
NEW_COLUMNS, MODEL_COLUMNS = 2000, 6000
# A coarse knapsack has so many works, and counts its year's money in so many units.
KNAPSACK_WORKS, KNAPSACK_UNITS = 120, 200
KNAPSACK_WORK_LIMIT = 100_000
# The share of a year's price that starts as penalties: so many times the gap's share, at most this.
MOVED_PER_GAP, MOST_MOVED = 10, 0.7
REGRET_SHARE = 0.4
# The search stops if its model promises less than this share of the objective.
LEAST_GAIN = 0.002
# The newest subgradient's weight in the direction.
DEFLECTION = 0.3
# Steps, as shares of what was moved: a work's first, what each round keeps, and a price's of that.
FIRST_STEP, STEP_KEPT, PRICE_STEP = 0.1, 0.85, 0.2


def tightened(
    pool: Pool, supply: Floats, relaxed: Relaxation, target_yen: float
) -> Iterator[tuple[Relaxation, float]]:
    """Each round's pass, and the knapsacks' value to take off its bound.

    ``target_yen`` is the objective of a known plan.
    """
    case = pool.case
    assert case.dearest_work_yen is not None
    room_yen = case.dearest_work_yen
    large = case.offered & (case.prices_yen > LARGE_SHARE * room_yen[:, None, None])
    large &= (case.fixed == KEEP)[:, None] & (relaxed.prices[YEARS] > 0)[:, None, None]
    if not large.any():
        return
    model = _Model(pool, supply, relaxed, large, target_yen - relaxed.bound_yen(supply))
    least_worthwhile_yen = relaxed.bound_yen(supply) + LEAST_GAIN * abs(target_yen)
    for done in range(ROUNDS):
        add_nearest(pool, relaxed.paths, NEW_COLUMNS)
        prices, penalties_yen, most_yen = model.improved(FIRST_STEP * STEP_KEPT**done)
        if most_yen < least_worthwhile_yen:
            return
        relaxed = relax(pool, prices, penalties_yen)
        yield relaxed, _knapsacks_yen(case.prices_yen, penalties_yen, room_yen)


def _knapsacks_yen(prices_yen: Ints, penalties_yen: Floats, room_yen: Floats) -> float:
    total_yen = 0.0
    for year in np.flatnonzero(penalties_yen.any(axis=(1, 2))):
        jobs, with_keep = np.flatnonzero(penalties_yen[year].any(axis=0)), ((1, 0), (0, 0))
        costs_yen = np.pad(-penalties_yen[year][:, jobs], with_keep)
        prices = np.pad(prices_yen[year][:, jobs], with_keep)
        best = allocate(prices, costs_yen, int(room_yen[year]), KNAPSACK_WORK_LIMIT)
        total_yen += best.gap_yen - costs_yen[best.choice, np.arange(len(jobs))].sum()
    return total_yen


class _Model:
    """Its variables are rates per yen: each resource's price, and each large work's whole price."""

    def __init__(
        self, pool: Pool, supply: Floats, relaxed: Relaxation, large: Flags, gap_yen: float
    ) -> None:
        self._pool, self._supply, self._large, self._start = pool, supply, large, relaxed
        # The wider the gap, the less of a year's price is left to money that packs like a fluid.
        gap_share = gap_yen / worth_yen(supply, relaxed.prices)
        self._moved = min(MOVED_PER_GAP * gap_share, MOST_MOVED)
        self._prices = relaxed.prices.copy()
        self._prices[YEARS] *= 1 - self._moved
        # By year, treatment and job. NaN until a column has that work.
        self._rates = np.full(large.shape, np.nan)

    def improved(self, step: float) -> tuple[Floats, Floats, float]:
        """Prices, penalties and the model's bound, after some steps over the pool as it is now."""
        self._take_columns()
        case, years, count = self._pool.case, self._works[0], len(self._prices)
        worth = (
            step * self._moved * (case.scenario.factors.discount[:-1] + self._start.prices[YEARS])
        )
        steps = np.concatenate([PRICE_STEP * worth, [PRICE_STEP * worth.mean()], worth[years]])
        steps /= np.maximum(np.append(self._supply, self._price_yen), 1)

        point = best = np.append(self._prices, self._rates[self._works])
        best_yen, direction = -np.inf, np.zeros(len(point))
        for done in range(STEPS_A_ROUND):
            value_yen, subgradient = self._value(point)
            if value_yen > best_yen:
                best, best_yen = point, value_yen
            direction += DEFLECTION * (subgradient - direction)
            point = np.maximum(point + (1 - done / STEPS_A_ROUND) * steps * direction, 0)
            point[count:] = np.maximum(point[count:], point[years])
        self._prices, self._rates[self._works] = best[:count], best[count:]
        above = np.fmax(self._rates - self._prices[YEARS][:, None, None], 0)
        return self._prices, above * case.prices_yen, best_yen

    def _take_columns(self) -> None:
        """Those of least regret, in order of their jobs, and the large works that they hold."""
        pool, case = self._pool, self._pool.case
        columns, years = np.nonzero(pool.schedules != KEEP)
        cells = years, pool.schedules[columns, years], pool.jobs[columns]
        # A new work starts at its year's dual price, less some of the regret that it has there.
        start, regrets_yen = self._start, np.full(self._large.shape, np.inf)
        regret_yen = pool.priced_yen(start.prices) - start.walk.least_objective_yen[pool.jobs]
        np.minimum.at(regrets_yen, cells, regret_yen[columns])
        new = np.nonzero(self._large & np.isnan(self._rates) & np.isfinite(regrets_yen))
        slack = REGRET_SHARE * regrets_yen[new] / case.prices_yen[new]
        self._rates[new] = np.maximum(start.prices[new[0]] - slack, 0)

        above = np.fmax(self._rates[cells] - self._prices[years], 0) * case.prices_yen[cells]
        priced_yen = pool.priced_yen(self._prices) + np.bincount(columns, above, len(pool))
        regret_yen = priced_yen - priced_yen[pool.cheapest(priced_yen)][pool.jobs]
        taken = least(regret_yen / pool.size_yen[pool.jobs], MODEL_COLUMNS)
        taken = taken[np.argsort(pool.jobs[taken], kind="stable")]
        self._objective_yen, self._usage = pool.objective_yen[taken], pool.usage[taken]
        self._jobs = pool.jobs[taken]
        self._firsts = np.flatnonzero(np.diff(self._jobs, prepend=-1))

        columns, years = np.nonzero(pool.schedules[taken] != KEEP)
        cells = years, pool.schedules[taken][columns, years], self._jobs[columns]
        is_large = self._large[cells]
        flat = np.ravel_multi_index(cells, self._large.shape)[is_large]
        flat_works = np.union1d(
            flat, np.flatnonzero(self._rates > self._prices[YEARS][:, None, None])
        )
        self._works = np.unravel_index(flat_works, self._large.shape)
        self._entries = columns[is_large], np.searchsorted(flat_works, flat)
        self._price_yen = case.prices_yen[self._works].astype(float)
        self._rates[self._works] = np.maximum(
            self._rates[self._works], self._prices[self._works[0]]
        )

        assert case.dearest_work_yen is not None
        units = self._price_yen / case.dearest_work_yen[self._works[0]] * KNAPSACK_UNITS
        self._units = np.rint(units).astype(np.int64)
        ranks = np.arange(len(units)) - np.searchsorted(self._works[0], self._works[0])
        self._places, self._most_a_year = (self._works[0], ranks), int(ranks.max(initial=0)) + 1

    def _value(self, point: Floats) -> tuple[float, Floats]:
        """The model's bound, and a subgradient."""
        prices, rates = np.split(point, [len(self._prices)])
        (columns, works), years = self._entries, self._works[0]
        penalties_yen = np.maximum(rates - prices[years], 0) * self._price_yen
        priced_yen = self._objective_yen + self._usage @ prices
        priced_yen += np.bincount(columns, penalties_yen[works], len(priced_yen))
        least_yen = np.minimum.reduceat(priced_yen, self._firsts)
        ties = np.flatnonzero(priced_yen == least_yen[self._jobs])
        plan = ties[np.diff(self._jobs[ties], prepend=-1) > 0]
        in_plan = np.zeros(len(priced_yen), dtype=bool)
        in_plan[plan] = True

        packed = self._packed(penalties_yen)
        excess_yen = self._price_yen * (np.bincount(works, in_plan[columns], len(rates)) - packed)
        # A work with no penalty moves with its year's price.
        penalised = rates > prices[years]
        used_yen = self._usage[plan].sum(axis=0) - np.nan_to_num(self._supply, posinf=0)
        used_yen[YEARS] -= np.bincount(years, excess_yen * penalised, len(prices) - 1)
        value_yen = least_yen.sum() - worth_yen(self._supply, prices) - penalties_yen @ packed
        return float(value_yen), np.append(used_yen, excess_yen)

    def _packed(self, penalties_yen: Floats) -> Floats:
        """By work: 1 if it is in its year's best set. All the years are solved together."""
        shape = (len(self._large), self._most_a_year)
        numbers, per_yen = np.zeros(shape, dtype=np.int64), np.zeros(shape)
        numbers[self._places], per_yen[self._places] = (
            np.arange(len(penalties_yen)),
            penalties_yen / self._price_yen,
        )
        rows = np.arange(len(numbers))
        order = np.argsort(-per_yen, axis=1, kind="stable")[:, :KNAPSACK_WORKS]
        numbers, worthy = numbers[rows[:, None], order].T, (per_yen[rows[:, None], order] > 0).T
        values, units = penalties_yen[numbers] * worthy, self._units[numbers]

        # The left half stands for money overspent.
        best = np.full((len(rows), 2 * KNAPSACK_UNITS + 1), -np.inf)
        best[:, KNAPSACK_UNITS:] = 0
        shifted = np.lib.stride_tricks.sliding_window_view(best, KNAPSACK_UNITS + 1, axis=1)
        within, takes = best[:, KNAPSACK_UNITS:], []
        for item in range(int(worthy.any(axis=1).sum())):
            with_it = shifted[rows, KNAPSACK_UNITS - units[item]] + values[item][:, None]
            takes.append(with_it > within)
            np.maximum(within, with_it, out=within)
        packed, left = np.zeros(len(penalties_yen)), np.full(len(rows), KNAPSACK_UNITS)
        for item in reversed(range(len(takes))):
            taken = takes[item][rows, left]
            packed[numbers[item][taken]] = 1
            left -= taken * units[item]
        return packed
