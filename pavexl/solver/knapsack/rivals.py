"""One year's knapsack for many rival plans at once, and the best few allocations among them all.

A beam search needs many good allocations quickly, where ``allocate`` proves one. Each plan's items
far from the rate at which money runs out are settled by that rate. For the rest, its *core*, a
table in coarse units of money says what they can still save. The table only guides the choice:
every allocation is added up in whole yen, and keeps its budget.
"""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from pavexl.model.arrays import Floats, Ints, ranks_within
from pavexl.solver.knapsack.ranking import Ranking

# A core has so many items that could spend less, and so many that could spend more.
CORE_DOWN, CORE_UP = 14, 22
# A single plan's core takes no more than so many each way whose moves are of one size.
MOST_OF_ONE_SIZE = 7
# Of each item in a core, besides its cheapest; and the same where there is only one plan.
CORE_OPTIONS, OPTIONS_ALONE = 4, 6
# The fewer the plans, the finer their tables: the cells for them all, and the range for each.
TABLE_CELLS, TABLE_UNITS = 8000, (160, 1000)
# The table is coarse, so even for one allocation this many are followed to the end.
FEWEST_FOLLOWED = 48


class Items(NamedTuple):
    """By option and item. An infinite cost closes an option."""

    prices_yen: Ints
    costs_yen: Floats

    def at(self, *cells: Ints | slice) -> "Items":
        return Items(self.prices_yen[cells], self.costs_yen[cells])


class Allocations(NamedTuple):
    """The best first."""

    plans: Ints
    # By allocation and slot: the option taken.
    choices: Ints


def best_allocations(
    items: Items,
    cheapest: Ints,
    of_plan: Ints,
    budgets_yen: Ints,
    handicaps_yen: Floats,
    count: int,
) -> Allocations:
    """At most ``count``, by cost plus the plan's handicap.

    ``of_plan`` gives, by plan and slot, the items among which that plan shares its budget. Each
    budget must cover the options that ``cheapest`` gives by item.
    """
    every = np.arange(len(cheapest))
    too_dear = items.prices_yen > np.maximum(budgets_yen.max(), items.prices_yen[cheapest, every])
    items = Items(items.prices_yen, np.where(too_dear, np.inf, items.costs_yen))
    start, rate = _start(items, cheapest, of_plan[0], int(budgets_yen[0]))
    extra_yen = items.prices_yen - items.prices_yen[start, every]
    regret_yen = items.costs_yen - items.costs_yen[start, every] + rate * extra_yen

    room_yen = budgets_yen - items.prices_yen[start, every][of_plan].sum(axis=1)
    if count == len(of_plan) == 1:
        # The start loses only the money that it leaves over, and one move that fits may lose less.
        # No move that alone loses more than that can pay.
        fits = (extra_yen <= room_yen[0]) & np.isin(every, of_plan)
        least_yen = rate * room_yen[0] + (regret_yen - rate * extra_yen)[fits].min()
        regret_yen[regret_yen > least_yen + 1] = np.inf
        regret_yen[start, every] = np.inf
        if np.isinf(regret_yen).all():
            return Allocations(np.zeros(1, dtype=np.int64), start[of_plan])
        regret_yen[start, every] = 0

    slots = _core_slots(extra_yen, regret_yen, of_plan)
    in_core = np.take_along_axis(of_plan, slots, axis=1).T
    options = _core_options(extra_yen, regret_yen, start, cheapest, in_core)
    # By slot of the core, option and plan.
    core = Items(extra_yen, regret_yen).at(options, in_core[:, None])
    # An item with few options fills its places with repeats, which would give one allocation twice.
    for later in range(1, options.shape[1]):
        is_repeat = (options[:, :later] == options[:, later, None]).any(axis=1)
        core.costs_yen[:, later][is_repeat] = np.inf

    so_far_yen = handicaps_yen + items.costs_yen[start, every][of_plan].sum(axis=1)
    plans, taken = _best_of_cores(core, room_yen, so_far_yen - rate * room_yen, rate, count)
    choices, rows = start[of_plan[plans]], np.arange(len(plans))
    choices[rows, slots[plans].T] = options[np.arange(len(options))[:, None], taken, plans]
    return Allocations(plans, choices)


def _start(items: Items, cheapest: Ints, own: Ints, budget_yen: int) -> tuple[Ints, float]:
    """The rate at which one plan's money runs out, and every item's option at that rate."""
    least = items.at(cheapest[own], own)
    asking = np.flatnonzero(items.costs_yen.min(axis=0)[own] < least.costs_yen)
    room_yen = budget_yen - int(least.prices_yen.sum())
    prices_yen = items.prices_yen[:, own[asking]] - least.prices_yen[asking]
    costs_yen = items.costs_yen[:, own[asking]] - least.costs_yen[asking]
    if prices_yen[costs_yen.argmin(axis=0), np.arange(len(asking))].sum() <= room_yen:
        return items.costs_yen.argmin(axis=0), 0.0
    # The ranking knows the cheapest option by its cost of 0, which no dearer one may share.
    costs_yen[(prices_yen > 0) & (costs_yen >= 0)] = np.inf
    reached, rate = Ranking(prices_yen, costs_yen).until_money_runs_out(room_yen)
    start = (items.costs_yen + rate * items.prices_yen).argmin(axis=0)
    # Many items may tie at the rate, and the money reaches only some of them.
    start[own] = cheapest[own]
    start[own[asking]] = reached
    return start, rate


def _core_slots(extra_yen: Ints, regret_yen: Floats, of_plan: Ints) -> Ints:
    """By plan: the slots whose items lose least by a move, those that move most money first."""
    # By regret alone the core would hold only tiny works, and by regret per yen too few of them.
    cells = np.flatnonzero((regret_yen < np.inf) & (extra_yen != 0))
    moved_yen, movers = extra_yen.take(cells), cells % extra_yen.shape[1]
    keys = regret_yen.take(cells) / np.sqrt(np.abs(moved_yen))
    # By direction and item: the least key of a move that way.
    nearest = np.full((2, extra_yen.shape[1]), np.inf)
    np.minimum.at(nearest, ((moved_yen > 0) * 1, movers), keys)
    is_nearest, sizes_yen = keys == nearest.min(axis=0)[movers], np.zeros(extra_yen.shape[1])
    sizes_yen[movers[is_nearest]] = np.abs(moved_yen[is_nearest])

    # By plan and slot: 1 if it is in the core, and then the size of its move.
    ranks, plans = np.zeros(of_plan.shape), np.arange(len(of_plan))[:, None]
    for by_item, count in zip(nearest, (CORE_DOWN, CORE_UP), strict=True):
        by_slot = np.where(ranks > 0, np.inf, by_item[of_plan])
        if len(of_plan) == 1:
            # It takes works of several sizes to use up the money, and many may be of one.
            near = np.flatnonzero(by_slot[0] < np.inf)
            ranks_in_size = ranks_within(sizes_yen[of_plan[0, near]], by_slot[0, near])
            by_slot[0, near[ranks_in_size >= MOST_OF_ONE_SIZE]] = np.inf
        slots = np.argsort(by_slot, axis=1, kind="stable")[:, :count]
        ranks[plans, slots] += np.isfinite(by_slot[plans, slots])
    ranks *= sizes_yen[of_plan]
    size = max(int(np.count_nonzero(ranks, axis=1).max()), 1)
    return np.argsort(-ranks, axis=1, kind="stable")[:, :size]


def _core_options(
    extra_yen: Ints, regret_yen: Floats, start: Ints, cheapest: Ints, in_core: Ints
) -> Ints:
    """By slot, option and plan: the start, the others of least regret, and the cheapest."""
    distinct, places = np.unique(in_core, return_inverse=True)
    extra_yen, regret_yen = extra_yen[:, distinct], regret_yen[:, distinct]
    options, columns = [start[distinct]], np.arange(len(distinct))
    count = CORE_OPTIONS if in_core.shape[1] > 1 else OPTIONS_ALONE
    for _ in range(min(count, len(extra_yen)) - 1):
        # Of the options at one price only the best is worth having.
        regret_yen[extra_yen == extra_yen[options[-1], columns]] = np.inf
        best = regret_yen.argmin(axis=0)
        options.append(np.where(np.isinf(regret_yen[best, columns]), options[0], best))
    if len(extra_yen) > count:
        is_new = (extra_yen[options, columns] != extra_yen[cheapest[distinct], columns]).all(axis=0)
        options.append(np.where(is_new, cheapest[distinct], options[0]))
    return np.array(options)[:, places.reshape(in_core.shape)].transpose(1, 0, 2)


def _best_of_cores(
    core: Items, room_yen: Ints, so_far_yen: Floats, rate: float, count: int
) -> tuple[Ints, Ints]:
    """The plan of each allocation, and by slot and allocation the option taken.

    The core's costs are regrets, with money valued at the rate. So what is left over is a loss.
    """
    is_open = np.isfinite(core.costs_yen)
    least_yen = np.where(is_open, core.prices_yen, 0).min(axis=1, keepdims=True)
    prices_yen = np.where(is_open, core.prices_yen - least_yen, 0)
    left_yen = room_yen - least_yen.sum(axis=(0, 1))
    unusable_yen = np.maximum(left_yen - prices_yen.max(axis=1).sum(axis=0), 0)
    left_yen, so_far_yen = left_yen - unusable_yen, so_far_yen + rate * unusable_yen
    size = int(np.clip(TABLE_CELLS // len(room_yen), *TABLE_UNITS))
    unit_yen = max(int(left_yen.max()), 1) / size
    units = np.minimum(np.rint(prices_yen / unit_yen), size + 1).astype(np.int64)
    ahead_yen = _least_ahead(
        units, core.costs_yen, np.linspace(0, rate * unit_yen * size, size + 1)
    )

    plans = np.flatnonzero(left_yen >= 0)
    left_yen, costs_yen = left_yen[plans], so_far_yen[plans]
    steps, followed = [], max(count, FEWEST_FOLLOWED)
    for slot in range(len(prices_yen)):
        left_yen = left_yen - prices_yen[slot].take(plans, 1)
        costs_yen = costs_yen + core.costs_yen[slot].take(plans, 1)
        # The cell of each plan's row for the money left. An overspent allocation reads some other
        # cell, and is dropped below.
        cells = (left_yen / unit_yen + 0.5).astype(np.int64) + (2 * plans + 1) * (size + 1)
        is_last = slot == len(prices_yen) - 1
        rest_yen = rate * left_yen if is_last else ahead_yen[slot + 1].take(cells, mode="clip")
        totals_yen = (costs_yen + rest_yen).ravel()
        best = ((left_yen.ravel() >= 0) & (totals_yen < np.inf)).nonzero()[0]
        if is_last or len(best) > followed:
            best = best[totals_yen[best].argsort(kind="stable")[:followed]]
        options, earlier = divmod(best, len(plans))
        steps.append((options, earlier))
        plans, left_yen, costs_yen = plans[earlier], left_yen.take(best), costs_yen.take(best)

    entries, taken = np.arange(min(count, len(plans))), []
    for options, earlier in reversed(steps):
        taken.append(options[entries])
        entries = earlier[entries]
    return plans[:count], np.array(taken[::-1])


def _least_ahead(units: Ints, costs_yen: Floats, left_over_yen: Floats) -> Floats:
    """By slot, plan and units of money: the least cost of the slots from that one on.

    The first half of each row stands for money overspent.
    """
    (slots, _, count), size = units.shape, len(left_over_yen)
    table = np.empty((slots + 1, count, 2 * size), dtype=np.float32)
    table[:, :, :size] = np.inf
    within = table[:, :, size:]
    within[-1] = left_over_yen
    shifted, plans = sliding_window_view(table, size, axis=2), np.arange(count)
    costs = costs_yen.astype(np.float32)[..., None]
    for slot in reversed(range(1, slots)):
        used = costs_yen[slot].min(axis=1) < np.inf
        ways = shifted[slot + 1][plans, size - units[slot, used]]
        ways += costs[slot, used]
        ways.min(axis=0, out=within[slot])
    return table
