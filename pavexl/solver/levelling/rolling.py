"""Feasible plans by rollout: go forward a year at a time, spending each by the knapsack."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from pavexl.model.arrays import KEEP, Choices, Floats, Ints, ranks_within
from pavexl.solver.case import Case
from pavexl.solver.fixed import fixed_works_alone, require_within
from pavexl.solver.knapsack import allocate, cheapest_options
from pavexl.solver.knapsack.rivals import Items, best_allocations
from pavexl.solver.levelling.resources import TOTAL, allowance_of
from pavexl.solver.limits import Limits
from pavexl.solver.sites.allocation import SiteItems, YearItems
from pavexl.solver.walk import Walk, free_walk

# What a yen over a limit counts for against a plan. Only fixed works can take it there.
EXCESS_WEIGHT = 1e6
# A work is large above this share of its year's money. Such works decide what fits later, so the
# beam is chosen from more candidates than it holds, for their variety in these.
LARGE_SHARE, CANDIDATES_FOR_EACH = 0.25, 4
# A job is stranded if waiting a year loses this share of the plan's objective. In the next beam it
# earns this share of that loss for a work in that year, or in so many before it.
STRANDED_SHARE, HURRYING_SHARE, HURRYING_YEARS = 0.001, 0.4, 5


def year_by_year(case: Case, limits: Limits) -> Choices:
    """The paper's rule: allocate each year as if every later request will be granted.

    A total goes to the earliest years, apart from what later fixed works need.
    """
    start = free_walk(case)
    cumulative_yen = cumulative_limit_yen(limits, fixed_works_alone(start)[1])
    schedule = roll_forward(start, limits.caps_yen, cumulative_yen)
    require_within(limits, case.spending_yen(schedule).sum(axis=1))
    return schedule


def cumulative_limit_yen(limits: Limits, reserved_yen: Ints) -> Floats:
    """By year: the most that may be spent up to its end."""
    return np.asarray(allowance_of(limits)[TOTAL] - reserved_yen.sum() + reserved_yen.cumsum())


class Steering(NamedTuple):
    """What dual prices tell the knapsacks."""

    # By year: the price of its cap, and the price that its knapsack waives. Money that a year
    # does not spend is lost, so the knapsack itself puts no price on it.
    cap_prices: Floats
    waived_prices: Floats
    # By year, option and job: taken off the costs that the knapsack sees.
    bonuses_yen: Floats


def roll_forward(start: Walk, caps_yen: Floats, cumulative_yen: Floats) -> Choices:
    """A plan made with no prices. It breaks a limit only where works that it cannot refuse do."""
    case = start.case
    if case.sites:
        no_prices = np.zeros(case.years)
        nothing = Steering(no_prices, no_prices, np.zeros((case.years, 1, len(case.jobs))))
        return beam_search(start, caps_yen, cumulative_yen, nothing)
    walk, jobs, spent_yen = start.fork(), np.arange(len(case.jobs)), 0
    for year in case.open_years:
        prices_yen, costs_yen = walk.options()
        least_yen = prices_yen[cheapest_options(prices_yen, costs_yen), jobs].sum()
        budget_yen = min(caps_yen[year], cumulative_yen[year] - spent_yen, prices_yen.sum())
        options = allocate(prices_yen, costs_yen, int(max(budget_yen, least_yen))).choice
        spent_yen += int(prices_yen[options, jobs].sum())
        walk.advance(options)
    return walk.schedule


def beam_search(
    start: Walk,
    caps_yen: Floats,
    cumulative_yen: Floats,
    steering: Steering,
    width: int = 1,
    report: Callable[[float], None] = lambda share_done: None,
) -> Choices:
    """The best of so many rival plans, of which those of least regret go on each year.

    The best choice of a year can leave works that pack badly later, which one plan cannot see.
    Plans that have treated a job alike share its path, so a wide beam costs little more than one.
    """
    case, walk = start.case, start.fork()
    sites = SiteItems(case.sites, start) if case.sites else None
    # By plan and job.
    of_job, awaiting = walk.jobs[None], np.ones((1, len(case.jobs)), dtype=bool)
    # By plan: its spending, and how far it lies above the bound, give or take a constant.
    spent_yen, regrets_yen = np.zeros(1, dtype=np.int64), np.zeros(1)
    # By plan: a sum of random tags, which is equal only in plans with the same large works.
    large_works, random = np.zeros(1), np.random.default_rng(0)
    candidates = 1 + CANDIDATES_FOR_EACH * (width - 1)
    last_scarce_year = max(np.flatnonzero(start.policy.money_prices > 0), default=case.open_year)
    for year in case.open_years:
        report(year / case.years)
        cap_price, waived_price = steering.cap_prices[year], steering.waived_prices[year]
        prices_yen, costs_yen = walk.options()
        off_yen = waived_price * np.vstack([0 * start.jobs, case.prices_yen[year]])
        off_yen += steering.bonuses_yen[year]
        paths = Items(prices_yen, costs_yen - off_yen.take(walk.jobs, axis=1))
        most_yen = min(caps_yen[year], prices_yen.sum())
        budgets_yen = np.minimum(most_yen, cumulative_yen[year] - spent_yen).astype(np.int64)
        offer = YearItems(paths, of_job, lambda each: each.choices)
        if sites:
            offer = sites.of_year(year, paths, of_job, awaiting, off_yen, int(budgets_yen.max()))

        (prices_yen, costs_yen), of_plan = offer.items, offer.of_plan
        if len(of_job) > 1:
            costs_yen -= (costs_yen + waived_price * prices_yen).min(axis=0)
        cheapest = cheapest_options(prices_yen, costs_yen)
        least_yen = prices_yen[cheapest, np.arange(len(cheapest))][of_plan].sum(axis=1)
        regrets_yen += EXCESS_WEIGHT * np.maximum(least_yen - budgets_yen, 0)
        budgets_yen = np.maximum(budgets_yen, least_yen)
        # A total's price is not lost with the year, so a plan with more of it left gains nothing.
        handicaps_yen = regrets_yen + (waived_price - cap_price) * budgets_yen
        count = candidates if year <= last_scarce_year else 1
        found = best_allocations(offer.items, cheapest, of_plan, budgets_yen, handicaps_yen, count)

        taken = found.choices, of_plan[found.plans]
        paid_yen = prices_yen[taken].sum(axis=1)
        spent_yen = spent_yen[found.plans] + paid_yen
        regrets_yen = regrets_yen[found.plans] + costs_yen[taken].sum(axis=1)
        regrets_yen += (waived_price - cap_price) * paid_yen
        options = offer.by_job(found)
        is_large = case.prices_yen[year] > LARGE_SHARE * most_yen
        tags = np.vstack([0 * start.jobs, random.random(is_large.shape) * is_large])
        large_works = large_works[found.plans] + tags[options, start.jobs].sum(axis=1)

        # The best plan with each set of large works, then the second best with each, and so on.
        kept = np.lexsort((regrets_yen, ranks_within(large_works, regrets_yen)))[:width]
        spent_yen, regrets_yen, large_works = spent_yen[kept], regrets_yen[kept], large_works[kept]
        awaiting = awaiting[found.plans[kept]] & (options[kept] == 0)
        walk, of_job = _advanced(walk, of_job[found.plans[kept]], options[kept])
    return np.asarray(walk.schedule.take(of_job[regrets_yen.argmin()], axis=1))


def hurrying_yen(start: Walk, schedule: Choices, objective_yen: float) -> Floats:
    """Bonuses, by year and job, for working sooner the jobs that this schedule left too late."""
    walk, bonuses_yen = start.fork(), np.zeros(schedule.shape)
    for year in start.case.open_years:
        lost_yen = np.where(schedule[year] == KEEP, walk.costs_yen[0] - walk.costs_yen.min(0), 0)
        lost_yen[lost_yen < STRANDED_SHARE * abs(objective_yen)] = 0
        bonuses_yen[max(year - HURRYING_YEARS, 0) : year + 1] += HURRYING_SHARE * lost_yen
        walk.advance(schedule[year] + np.int64(1))
    return bonuses_yen


def _advanced(walk: Walk, of_job: Ints, options: Ints) -> tuple[Walk, Ints]:
    """A year on, with a path for each option that some plan took on each path."""
    count = len(walk.costs_yen)
    steps = of_job * count + options
    is_taken = np.bincount(steps.ravel()) > 0
    paths, taken = np.divmod(np.flatnonzero(is_taken), count)
    if not np.array_equal(paths, np.arange(len(walk.jobs))):
        walk = walk.branched(paths)
    walk.advance(taken)
    return walk, (is_taken.cumsum() - 1)[steps]
