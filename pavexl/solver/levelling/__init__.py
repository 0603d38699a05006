"""The best plan under limits on money, with a proof of how near the best it is.

Prices on each year's money turn the limits into costs that the DP can weigh job by job, and give a
lower bound. Rolling forward under those prices gives plans that keep the limits.
"""

from pavexl.model.arrays import Choices, Floats
from pavexl.progress import Progress, silent
from pavexl.solver.case import Case
from pavexl.solver.levelling.pool import Pool
from pavexl.solver.levelling.rolling import year_by_year
from pavexl.solver.levelling.search import WIDE_GAP, Search
from pavexl.solver.limits import FULLY_SEARCHED_JOBS, Limits, Solution

__all__ = ["Ladder", "Search", "level", "repaired", "year_by_year"]

# A repair has most of its plan already.
NARROW_BEAM = 16


def level(
    case: Case, limits: Limits, progress: Progress = silent, *, incumbent: Choices | None = None
) -> Solution:
    """A plan within the limits, no worse in objective than the incumbent.

    An incumbent that breaks a limit is passed over. Raises FixedWorksExceedLimit if no plan tried
    can pay for the fixed works.
    """
    search = Search(case, limits, progress)
    if incumbent is not None:
        search.offer(incumbent)
    return _in_full(search)


def _in_full(search: Search) -> Solution:
    search.find_prices()
    search.roll()
    search.roll_without_prices()
    search.recombine()
    search.tighten_by_rounding()
    if search.gap > WIDE_GAP:
        search.roll_again()
    search.tighten_by_packing()
    return search.solution()


def repaired(
    case: Case,
    limits: Limits,
    shadow_prices: Floats,
    progress: Progress = silent,
    *,
    incumbent: Choices | None = None,
) -> Choices:
    """The same for a problem so like a solved one that its prices will do. It proves nothing."""
    search = Search(case, limits, progress)
    if incumbent is not None:
        search.offer(incumbent)
    search.pass_at(shadow_prices)
    search.roll(NARROW_BEAM)
    search.roll_without_prices()
    return search.solution().schedule


class Ladder:
    """Rough searches of one case under rising limits, each starting from the one before."""

    def __init__(self, case: Case) -> None:
        self._case = case
        self._last: tuple[Limits, Pool, Solution] | None = None

    def level(self, limits: Limits) -> Solution:
        """No worse than the last plan, if that was under limits no looser."""
        pool = prices = schedule = None
        if self._last and limits.covers(self._last[0]):
            _, pool, last = self._last
            prices, schedule = last.shadow_prices, last.schedule
        search = Search(self._case, limits, silent, pool)
        if schedule is not None:
            search.offer(schedule)
        if len(self._case.jobs) <= FULLY_SEARCHED_JOBS:
            solution = _in_full(search)
        else:
            search.find_prices(prices, roughly=True)
            search.roll(1)
            search.roll_without_prices()
            solution = search.solution()
        self._last = limits, search.pool, solution
        return solution
