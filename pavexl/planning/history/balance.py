"""A settled year's money as it stands today, with contracts at their own prices."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise

from pavexl.planning.history.works import standing_works
from pavexl.planning.study import Study
from pavexl.problems import Problem


@dataclass(frozen=True)
class Balance:
    # The amount notified, or the request in a year granted in full.
    amount_yen: int
    # Allocated, contracted or done within the year.
    committed_yen: int
    carried_yen: int

    @property
    def spent_yen(self) -> int:
        return self.committed_yen + self.carried_yen

    @property
    def free_yen(self) -> int:
        """Negative in a year that is overspent."""
        return self.amount_yen - self.spent_yen


def balances_of(study: Study) -> dict[int, Balance]:
    """By settled year, including those that the plan has rolled past."""
    amounts_yen = {
        e.year: e.notified_yen or e.allocated_yen if e.settled_on_yen is None else e.settled_on_yen
        for e in study.log
        if e.settled
    }
    committed_yen, carried_yen = dict.fromkeys(amounts_yen, 0), dict.fromkeys(amounts_yen, 0)
    for work in standing_works(study):
        if work.year in amounts_yen:
            (carried_yen if work.was_carried else committed_yen)[work.year] += work.price_yen or 0
    return {
        year: Balance(amount_yen or 0, committed_yen[year], carried_yen[year])
        for year, amount_yen in amounts_yen.items()
    }


def balance_of(study: Study, year: int) -> Balance:
    """All 0 for a year that is not settled."""
    return balances_of(study).get(year, Balance(0, 0, 0))


def overspending(study: Study) -> Iterator[Problem]:
    """Each settled year that has spent more than its amount, and then the total budget."""
    balances, total_yen = balances_of(study), study.settings.total_budget
    for year, balance in balances.items():
        entry = study.log_entry(year)
        if balance.free_yen < 0 and not entry.amount_changed:
            facts = {"year": year, **_excess(balance.spent_yen, balance.amount_yen)}
            yield Problem("planning.overspent", entry.origin.place("notified_yen"), None, facts)
    spent_yen = sum(balance.spent_yen for balance in balances.values())
    if total_yen is not None and spent_yen > total_yen:
        place = study.setting_place("total_budget")
        yield Problem("planning.total_overspent", place, None, _excess(spent_yen, total_yen))


def _excess(spent_yen: int, limit_yen: int) -> dict[str, int]:
    return {"spent_yen": spent_yen, "limit_yen": limit_yen, "excess_yen": spent_yen - limit_yen}


def shared_out(total_yen: int, weights: Sequence[float]) -> list[int]:
    """Whole yen in proportion to the weights, adding up to the total exactly."""
    running = list(accumulate(weights if any(weights) else [1] * len(weights)))
    bounds_yen = [0, *(round(total_yen * each / running[-1]) for each in running[:-1]), total_yen]
    return [upper - lower for lower, upper in pairwise(bounds_yen)]
