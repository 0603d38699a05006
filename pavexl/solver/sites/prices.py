"""Dual prices adjusted for sites, by a subgradient method over the chains' shortest paths.

Prices found job by job draw the right spending into each year, but grouping then moves next works
between years. The adjustment brings their spending back, holding all later works where they are.
"""

import numpy as np

from pavexl.model.arrays import Floats
from pavexl.solver.sites.layout import SiteLayout
from pavexl.solver.walk import Walk

# On many positions the steps are dear, and less noisy.
MOST_STEPS, FEWEST_STEPS, POSITIONS_STEPPED = 60, 20, 40_000
# The first step, as a share of a yen's worth, for an excess of a whole year's money.
FIRST_STEP = 0.04
# The newest subgradient's weight in the direction.
DEFLECTION = 0.4


def adjusted_prices(
    layout: SiteLayout, walk: Walk, prices: Floats, caps_yen: Floats, next_works_yen: Floats
) -> Floats:
    """All are by year. ``next_works_yen`` is what the chains' next works should spend."""
    opened, chains, years = slice(walk.year, None), layout.chains, layout.years(walk)
    regrets_yen, positions = layout.regrets_yen(walk), np.arange(len(chains.length_m))
    prices_yen = np.pad(layout.total(walk.next_work_prices_yen()[1]).T, ((0, 0), (0, 1)))
    steps = FIRST_STEP * walk.policy.money_weights[opened] / np.maximum(caps_yen[opened], 1)
    # Where later works take most of the money, they would answer a change that this cannot see.
    steps *= np.minimum(next_works_yen[opened] / np.maximum(caps_yen[opened], 1), 1)

    change = best = direction = np.zeros(len(steps))
    best_yen = -np.inf
    count = int(np.clip(POSITIONS_STEPPED // len(positions), FEWEST_STEPS, MOST_STEPS))
    for done in range(count):
        costs_yen = regrets_yen + np.append(change, 0) * prices_yen
        division = chains.divide(costs_yen[:, None], years)
        bound_yen = division.least_yen[chains.lasts].sum() - change @ next_works_yen[opened]
        if bound_yen > best_yen:
            best, best_yen = change, bound_yen
        taken = chains.years_of(division)[:, 0]
        spent_yen = np.bincount(taken, prices_yen[positions, taken], len(steps) + 1)[:-1]
        direction = direction + DEFLECTION * (spent_yen - next_works_yen[opened] - direction)
        change = np.maximum(change + (1 - done / count) * steps * direction, -prices[opened])
    return prices + np.pad(best, (walk.year, 0))
