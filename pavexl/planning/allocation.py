"""Equations 8 to 13: what to do in the first open year with the amount notified for it."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pavexl.model.arrays import KEEP, Choices, Floats
from pavexl.planning.draft import Draft
from pavexl.planning.steady.baseline import Baseline
from pavexl.progress import Progress
from pavexl.solver.knapsack import allocate, cheapest_options
from pavexl.solver.limits import FULLY_SEARCHED_JOBS, FixedWorksExceedLimit


class Allocation(NamedTuple):
    # A treatment or KEEP for each job.
    chosen: Choices
    # The knapsack's, if it stopped at its work limit.
    gap_yen: float = 0.0
    # By year and section: the plan that goes with it, unless later years are yet to be planned.
    plan: Choices | None = None


def allocate_year(draft: Draft, notified_yen: int, progress: Progress) -> Allocation:
    """A cut funds only works that were requested."""
    case, limits, year = draft.case, draft.limits, draft.case.open_year
    is_cut = notified_yen < draft.request_yen[year]
    if not is_cut and notified_yen <= limits.caps_yen[year]:
        return Allocation(draft.schedule[year], plan=draft.simulation.treatments)
    caps_yen = limits.caps_yen.copy()
    caps_yen[year] = np.inf
    is_free_later = replace(limits, caps_yen=caps_yen.copy()).unlimited
    keeps_plan = bool(draft.study.settings.moving_cost)
    if is_free_later and not (keeps_plan or case.sites):
        return _assuming_later_requests_are_granted(draft, notified_yen, is_cut)

    from pavexl.solver.levelling import level, repaired

    caps_yen[year], prices = notified_yen, draft.solution.shadow_prices
    case = Baseline.of_sections(case, limits, draft.simulation.treatments).with_bonuses(prices)
    if case.sites:
        case = replace(case, may_stay_short=case.sites.short_works(draft.schedule))
    case = replace(case, requested=draft.schedule[year]) if is_cut else case
    limits, incumbent = replace(limits, caps_yen=caps_yen), None if is_cut else draft.schedule
    if not keeps_plan:
        return Allocation(level(case, limits, progress, incumbent=incumbent).schedule[year])
    schedule = repaired(case, limits, prices, progress, incumbent=incumbent)
    if is_free_later or len(case.jobs) <= FULLY_SEARCHED_JOBS:
        # The later years can then be planned exactly, in no time.
        return Allocation(schedule[year])
    return Allocation(schedule[year], plan=schedule[:, case.jobs.of_section])


def added_by_year_yen(before: Draft, after: Draft) -> Floats:
    """What settling a year added to the total, with both plans' sites costed alike."""
    return after.total_by_year_yen - after.totals_by_year_yen(before.simulation)


def _assuming_later_requests_are_granted(
    draft: Draft, notified_yen: int, is_cut: bool
) -> Allocation:
    """The paper's knapsack."""
    year, chosen = draft.case.open_year, draft.schedule[draft.case.open_year].copy()
    jobs = np.flatnonzero(chosen != KEEP) if is_cut else np.arange(len(chosen))
    prices_yen, costs_yen = draft.free_walk(jobs, year).options()
    if is_cut:
        not_requested = np.arange(len(costs_yen) - 1)[:, None] != chosen[jobs]
        costs_yen[1:][not_requested & (draft.case.fixed[year, jobs] == KEEP)] = np.inf
    needed_yen = int(
        prices_yen[cheapest_options(prices_yen, costs_yen), np.arange(len(jobs))].sum()
    )
    if needed_yen > notified_yen:
        raise FixedWorksExceedLimit(year, needed_yen, notified_yen)
    # Equation 10 leaves the settled years out of equation 8's minimum, as their cost is fixed.
    # What remains is equation 12's sum of K, subject to equation 9: prices within the amount.
    allocation = allocate(prices_yen, costs_yen, notified_yen)
    chosen[jobs] = allocation.choice - 1
    return Allocation(chosen, allocation.gap_yen)
