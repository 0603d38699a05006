"""Equations 8 to 13: what to do in the first open year with the amount notified for it."""

from dataclasses import replace

import numpy as np

from pavexl.model.arrays import KEEP, Choices
from pavexl.planning.draft import Draft
from pavexl.progress import Progress
from pavexl.solver.knapsack import allocate, cheapest_options
from pavexl.solver.limits import FixedWorksExceedLimit


def allocate_year(draft: Draft, notified_yen: int, progress: Progress) -> tuple[Choices, float]:
    """A treatment or KEEP for each job, and the knapsack's gap if it stopped at its work limit."""
    year, limits = draft.case.open_year, draft.limits
    if draft.request_yen[year] <= notified_yen <= limits.caps_yen[year]:
        return draft.schedule[year], 0.0
    caps_yen = limits.caps_yen.copy()
    caps_yen[year] = np.inf
    if replace(limits, caps_yen=caps_yen).unlimited:
        return _assuming_later_requests_are_granted(draft, notified_yen)

    from pavexl.solver.levelling import level

    caps_yen[year] = notified_yen
    still_fits = draft.request_yen[year] <= notified_yen
    solution = level(
        draft.case,
        replace(limits, caps_yen=caps_yen),
        progress,
        incumbent=draft.schedule if still_fits else None,
    )
    return solution.schedule[year], 0.0


def _assuming_later_requests_are_granted(draft: Draft, notified_yen: int) -> tuple[Choices, float]:
    """The paper's knapsack. A job that would keep with money to spare keeps when it is short."""
    year, chosen = draft.case.open_year, draft.schedule[draft.case.open_year].copy()
    jobs = np.flatnonzero(chosen != KEEP) if draft.limits.unlimited else np.arange(len(chosen))
    prices_yen, costs_yen = draft.free_walk(jobs, year).options()
    needed_yen = int(
        prices_yen[cheapest_options(prices_yen, costs_yen), np.arange(len(jobs))].sum()
    )
    if needed_yen > notified_yen:
        raise FixedWorksExceedLimit(year, needed_yen, notified_yen)
    # Equation 10 leaves the settled years out of equation 8's minimum, as their cost is fixed.
    # What remains is equation 12's sum of K, subject to equation 9: prices within the amount.
    allocation = allocate(prices_yen, costs_yen, notified_yen)
    chosen[jobs] = allocation.choice - 1
    return chosen, 0.0 if allocation.proven else allocation.gap_yen
