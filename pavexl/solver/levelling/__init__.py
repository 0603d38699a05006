"""The best plan under limits on money, with a proof of how near the best it is.

Prices on each year's money turn the limits into costs that the DP can weigh job by job, and give a
lower bound. Rolling forward under those prices gives plans that keep the limits.
"""

from typing import Literal

from pavexl.model.arrays import Choices, Floats
from pavexl.progress import Progress, silent
from pavexl.solver.case import Case
from pavexl.solver.levelling.pool import Pool
from pavexl.solver.levelling.rolling import year_by_year
from pavexl.solver.levelling.search import EFFORTS, Search
from pavexl.solver.limits import Limits, Solution

__all__ = ["Ladder", "level", "year_by_year"]

# On so few a quick search can be far from the best, and a full one takes little time.
FULLY_SEARCHED_JOBS = 20


def level(
    case: Case,
    limits: Limits,
    progress: Progress = silent,
    *,
    incumbent: Choices | None = None,
    warm_prices: Floats | None = None,
    effort: Literal["full", "quick", "repair"] = "full",
) -> Solution:
    """A plan within the limits, no worse in objective than the incumbent.

    An incumbent that breaks a limit is passed over. ``warm_prices`` are the shadow prices of a
    similar problem. Raises FixedWorksExceedLimit if no plan tried can pay for the fixed works.
    """
    search = Search(case, limits, EFFORTS[effort], progress)
    if incumbent is not None:
        search.offer(incumbent)
    return search.run(warm_prices)


class Ladder:
    """Quick searches of one case, each starting from what those under tighter limits have found."""

    def __init__(self, case: Case) -> None:
        self._case = case
        self._rungs: list[tuple[Limits, Pool, Solution]] = []

    def level(self, limits: Limits) -> Solution:
        """No worse than any plan found before under limits no looser."""
        tighter = [rung for rung in self._rungs if limits.covers(rung[0])]
        best = next((r for r in tighter if all(r[0].covers(other[0]) for other in tighter)), None)
        effort = EFFORTS["full" if len(self._case.jobs) <= FULLY_SEARCHED_JOBS else "quick"]
        search = Search(self._case, limits, effort, silent, best[1] if best else None)
        if best:
            search.offer(best[2].schedule)
        nearest = best or (self._rungs[-1] if self._rungs else None)
        solution = search.run(nearest[2].shadow_prices if nearest else None)
        self._rungs.append((limits, search.pool, solution))
        return solution
