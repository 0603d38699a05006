"""Feasible plans by rollout: go forward a year at a time, spending each by the knapsack."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from pavexl.model.arrays import Choices, Floats, Ints
from pavexl.solver.case import Case
from pavexl.solver.knapsack import WORK_LIMIT, allocate, cheapest_options
from pavexl.solver.levelling.fixed import fixed_works_alone, require_within
from pavexl.solver.levelling.resources import TOTAL, allowance_of
from pavexl.solver.limits import Limits
from pavexl.solver.policy import solve
from pavexl.solver.sites.allocation import SiteItems
from pavexl.solver.walk import Walk

# Under prices the last yen of a year matters little, and there are many walks.
STEERED_WORK_LIMIT = 15_000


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


class Steering(NamedTuple):
    """What dual prices tell the knapsacks."""

    # By year: the price of its cap, and the price that its knapsack waives. Money that a year
    # does not spend is lost, so the knapsack itself puts no price on it.
    cap_prices: Floats
    waived_prices: Floats
    # By year, option and job: taken off the costs that the knapsack sees.
    bonuses_yen: Floats
    work_limit: int
    # A second choice is made with each option's cost blurred by this share of its price's worth.
    blur: float


class _Partial(NamedTuple):
    """A plan up to some year."""

    # How far it lies above the bound so far, give or take a constant.
    regret_yen: float
    spent_yen: int
    walk: Walk
    sites: SiteItems | None


def roll_forward(walk: Walk, caps_yen: Floats, cumulative_yen: Floats) -> Choices:
    """Finish a walk. It breaks a limit only where works that it cannot refuse do."""
    return beam_search(walk, caps_yen, cumulative_yen)[0]


def beam_search(
    walk: Walk,
    caps_yen: Floats,
    cumulative_yen: Floats,
    steering: Steering | None = None,
    width: int = 1,
    report: Callable[[float], None] = lambda share_done: None,
) -> list[Choices]:
    """So many walks side by side. Each makes two choices a year, and those of least regret go on.

    The best choice of a year can leave works that pack badly later, which a single walk cannot see.
    """
    sites = SiteItems(walk.case.sites, walk) if walk.case.sites else None
    beam, random = [_Partial(0.0, 0, walk, sites)], np.random.default_rng(0)
    for year in walk.case.open_years:
        report(year / walk.case.years)
        branches = []
        for partial in beam:
            budget_yen = min(caps_yen[year], cumulative_yen[year] - partial.spent_yen)
            blurs = (width > 1) * (1 if len(beam) == width else 2)
            branches += [
                (*each, partial) for each in _choices(partial, budget_yen, steering, blurs, random)
            ]
        branches.sort(key=lambda each: each[0])
        beam = []
        for regret_yen, spent_yen, options, partial in branches[:width]:
            walk = partial.walk.fork() if width > 1 else partial.walk
            walk.advance(options)
            sites = partial.sites.after(walk, options) if partial.sites else None
            beam.append(_Partial(regret_yen, spent_yen, walk, sites))
    return [partial.walk.schedule for partial in beam]


def _choices(
    partial: _Partial,
    budget_yen: float,
    steering: Steering | None,
    blurs: int,
    random: np.random.Generator,
) -> Iterator[tuple[float, int, Ints]]:
    """Distinct options for the jobs this year, each with the regret and spending that follow."""
    year, (prices_yen, costs_yen) = partial.walk.year, partial.walk.options()
    budget_yen = int(min(budget_yen, prices_yen.sum()))
    cap_price = waived_price = 0.0
    if steering:
        cap_price, waived_price = steering.cap_prices[year], steering.waived_prices[year]
        costs_yen -= waived_price * prices_yen + steering.bonuses_yen[year]
    by_job: Callable[[Ints], Ints] = np.asarray
    if partial.sites:
        (prices_yen, costs_yen), by_job = partial.sites.of_year(prices_yen, costs_yen, budget_yen)

    items, priced_yen = np.arange(prices_yen.shape[1]), costs_yen + waived_price * prices_yen
    least_yen = int(prices_yen[cheapest_options(prices_yen, costs_yen), items].sum())
    work_limit = (
        steering.work_limit if steering else STEERED_WORK_LIMIT if partial.sites else WORK_LIMIT
    )
    worth_yen, seen = partial.walk.policy.money_weights[year] * prices_yen, set()
    for blur in [0] + [steering.blur] * blurs if steering else [0]:
        seen_yen = (
            costs_yen + blur * worth_yen * random.standard_normal(len(items)) if blur else costs_yen
        )
        choice = allocate(prices_yen, seen_yen, max(budget_yen, least_yen), work_limit).choice
        options, spent_yen = by_job(choice), int(prices_yen[choice, items].sum())
        if options.tobytes() not in seen:
            seen.add(options.tobytes())
            regret_yen = (priced_yen[choice, items] - priced_yen.min(axis=0)).sum()
            regret_yen += partial.regret_yen - cap_price * min(spent_yen, budget_yen)
            yield float(regret_yen), partial.spent_yen + spent_yen, options
