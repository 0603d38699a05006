"""Equation 13: one option for each job, at the least cost that a year's money can buy.

This is a multiple-choice knapsack. Taking steps in order of saving per yen solves it if the last
step may be cut to fit, and gives the *rate* at which money runs out. The true optimum differs from
that only in a *core* of jobs near the rate, which a dynamic programme searches outwards from it.
"""

from dataclasses import dataclass

import numpy as np

from pavexl.model.arrays import Flags, Floats, Ints
from pavexl.solver.knapsack.core import Core, alike
from pavexl.solver.knapsack.ranking import Ranking
from pavexl.solver.knapsack.search import search

# Partial allocations looked at. A count, so that the answer does not depend on the machine's speed.
WORK_LIMIT = 10_000_000
# Differences below this share of all the savings on offer are rounding error.
TOLERANCE = 1e-12


@dataclass(frozen=True, eq=False)
class Allocation:
    # An option for each job.
    choice: Ints
    # No allocation within the budget is cheaper by more than this.
    gap_yen: float
    # False if the search stopped at its work limit.
    proven: bool


def allocate(
    prices_yen: Ints, costs_yen: Floats, budget_yen: int, work_limit: int = WORK_LIMIT
) -> Allocation:
    """Both arrays are by option and job. An infinite cost closes an option.

    No job pays for an option that saves nothing, and of two alike the earlier gets the dearer one.
    """
    is_open = np.isfinite(costs_yen)
    if not is_open.any(axis=0).all():
        raise ValueError("a job has no open option")
    choice = cheapest_options(prices_yen, costs_yen)
    jobs = np.arange(len(choice))
    least_yen = prices_yen[choice, jobs]
    room_yen = int(budget_yen) - int(least_yen.sum())
    if room_yen < 0:
        raise ValueError(f"the cheapest options need {least_yen.sum()} yen of {budget_yen}")

    extra_yen, change_yen = prices_yen - least_yen, costs_yen - costs_yen[choice, jobs]
    useful = (extra_yen <= room_yen) & ~_dominated(extra_yen, change_yen)
    asking = np.flatnonzero(useful.sum(axis=0) > 1)
    if not asking.size:
        return Allocation(choice, 0.0, True)
    choice[asking], gap_yen = _share_out(
        np.where(useful, extra_yen, 0)[:, asking],
        np.where(useful, change_yen, np.inf)[:, asking],
        room_yen,
        work_limit,
    )
    return Allocation(choice, gap_yen, proven=not gap_yen)


def cheapest_options(prices_yen: Ints, costs_yen: Floats) -> Ints:
    """By job: the open option of the lowest price, and of those the lowest cost."""
    open_prices_yen = np.where(np.isfinite(costs_yen), prices_yen, np.iinfo(np.int64).max)
    cheapest = open_prices_yen == open_prices_yen.min(axis=0)
    return np.asarray(np.where(cheapest, costs_yen, np.inf).argmin(axis=0))


def _dominated(prices_yen: Ints, costs_yen: Floats) -> Flags:
    """Where another option is as good for no more money. Of equals, the first stands."""
    dominated = np.isinf(costs_yen)
    options = np.arange(len(costs_yen))[:, None]
    for option, (price_yen, cost_yen) in enumerate(zip(prices_yen, costs_yen, strict=True)):
        wins = (price_yen < prices_yen) | (cost_yen < costs_yen) | (option < options)
        dominated |= (price_yen <= prices_yen) & (cost_yen <= costs_yen) & wins
    return dominated


def _share_out(
    prices_yen: Ints, costs_yen: Floats, budget_yen: int, work_limit: int
) -> tuple[Ints, float]:
    """The choice and its gap, where each job's cheapest option has a price and a cost of 0."""
    jobs = np.arange(prices_yen.shape[1])
    wanted = costs_yen.argmin(axis=0)
    if prices_yen[wanted, jobs].sum() <= budget_yen:
        return wanted, 0.0

    ranking = Ranking(prices_yen, costs_yen)
    start, rate = ranking.until_money_runs_out(budget_yen)
    choice = ranking.filled(start, budget_yen)
    room_yen = budget_yen - int(prices_yen[start, jobs].sum())
    extra_yen, change_yen = prices_yen - prices_yen[start, jobs], costs_yen - costs_yen[start, jobs]
    to_beat_yen = float(change_yen[choice, jobs].sum())

    core = Core(extra_yen, change_yen, rate, gap_yen=to_beat_yen + rate * room_yen)
    tolerance_yen = -TOLERANCE * float(costs_yen[wanted, jobs].sum())
    moves, gap_yen = search(core, room_yen, to_beat_yen, tolerance_yen, work_limit)
    if moves is not None:
        choice = core.applied(moves, start)

    kinds = alike(prices_yen, costs_yen)
    dearest_first = np.lexsort((-prices_yen[choice, jobs], kinds))
    choice[np.argsort(kinds, kind="stable")] = choice[dearest_first]
    return choice, gap_yen
