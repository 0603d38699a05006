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
    """Rough searches of one case, each starting from what those under tighter limits have found."""

    def __init__(self, case: Case) -> None:
        self._case = case
        self._rungs: list[tuple[Limits, Pool, Solution]] = []

    def level(self, limits: Limits) -> Solution:
        """No worse than any plan found before under limits no looser."""
        tighter = [rung for rung in self._rungs if limits.covers(rung[0])]
        best = next((r for r in tighter if all(r[0].covers(other[0]) for other in tighter)), None)
        search = Search(self._case, limits, silent, best[1] if best else None)
        if best:
            search.offer(best[2].schedule)
        if len(self._case.jobs) <= FULLY_SEARCHED_JOBS:
            solution = _in_full(search)
        else:
            nearest = best or (self._rungs[-1] if self._rungs else None)
            search.find_prices(nearest[2].shadow_prices if nearest else None, roughly=True)
            search.roll(1)
            search.roll_without_prices()
            solution = search.solution()
        self._rungs.append((limits, search.pool, solution))
        return solution
