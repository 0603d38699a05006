"""Feasible plans by rollout: go forward a year at a time, spending each by the knapsack."""

import numpy as np

from pavexl.model.arrays import Choices, Floats, Ints
from pavexl.solver.case import Case
from pavexl.solver.knapsack import WORK_LIMIT, allocate, cheapest_options
from pavexl.solver.levelling.fixed import fixed_works_alone, require_within
from pavexl.solver.levelling.resources import TOTAL, allowance_of
from pavexl.solver.limits import Limits
from pavexl.solver.policy import solve
from pavexl.solver.sites.allocation import SiteAllocator
from pavexl.solver.walk import Walk

# Under prices the last yen of a year matters little, and there are many walks.
STEERED_WORK_LIMIT = 30_000
# The share of a job's regret in one walk that is added to its bonus in the next.
REGRET_CARRIED = 0.5


def year_by_year(case: Case, limits: Limits) -> Choices:
    """The paper's rule: allocate each year as if every later request will be granted.

    A total goes to the earliest years, apart from what later fixed works need.
    """
    policy = solve(case)
    cumulative_yen = cumulative_limit_yen(limits, fixed_works_alone(policy)[1])
    schedule = roll_forward(Walk(policy), limits.caps_yen, cumulative_yen)
    require_within(limits, case.price(schedule).spending_yen.sum(axis=1))
    return schedule


def cumulative_limit_yen(limits: Limits, reserved_yen: Ints) -> Floats:
    """By year: the most that may be spent up to its end."""
    return np.asarray(allowance_of(limits)[TOTAL] - reserved_yen.sum() + reserved_yen.cumsum())


def roll_forward(
    walk: Walk, caps_yen: Floats, cumulative_yen: Floats, bonuses_yen: Floats | None = None
) -> Choices:
    """Finish a walk. It breaks a limit only where works that it cannot refuse do.

    ``bonuses_yen``, by year, option and job, come off the costs that the knapsack sees. Where a job
    is denied its best option that bonus is raised, so that another walk will try another plan.
    """
    jobs, spent_yen = np.arange(len(walk.case.jobs)), 0
    sites = SiteAllocator(walk.case.sites, walk) if walk.case.sites else None
    work_limit = WORK_LIMIT if bonuses_yen is None and not sites else STEERED_WORK_LIMIT
    while not walk.finished:
        year = walk.year
        prices_yen, costs_yen = walk.options()
        budget_yen = int(min(caps_yen[year], cumulative_yen[year] - spent_yen, prices_yen.sum()))
        seen_yen = costs_yen if bonuses_yen is None else costs_yen - bonuses_yen[year]
        if sites:
            choice, wanted = sites.allocate(prices_yen, seen_yen, budget_yen, work_limit)
        else:
            least_yen = int(prices_yen[cheapest_options(prices_yen, costs_yen), jobs].sum())
            choice = allocate(prices_yen, seen_yen, max(budget_yen, least_yen), work_limit).choice
            wanted = walk.best_options()
        if bonuses_yen is not None:
            regret_yen = np.abs(costs_yen[choice, jobs] - costs_yen[wanted, jobs])
            bonuses_yen[year, wanted, jobs] += REGRET_CARRIED * regret_yen
        spent_yen += int(prices_yen[choice, jobs].sum())
        walk.advance(choice)
    return walk.schedule
