"""The pool of columns: priced schedules for single jobs. A plan is one column for each job."""

from copy import copy

import numpy as np

from pavexl.model.arrays import KEEP, Choices, Floats, Ints
from pavexl.solver.case import Case
from pavexl.solver.policy import Policy


class Pool:
    def __init__(self, case: Case, weights: Floats | None = None) -> None:
        """A job with a weight stands for so many times itself."""
        self.case = case
        self.weights = np.ones(len(case.jobs)) if weights is None else weights
        # By job: a typical price of its works, by which large and small jobs are compared.
        self.size_yen: Floats = np.maximum(case.prices_yen.mean(axis=(0, 1)), 1)
        self.jobs: Ints = np.empty(0, dtype=np.int64)
        self.objective_yen: Floats = np.empty(0)
        # By column and year, and by column and resource. Floats hold whole yen exactly.
        self.schedules: Choices = np.empty((0, case.years), dtype=np.int8)
        self.usage: Floats = np.empty((0, case.years + 1))
        self._numbers: dict[bytes, int] = {}

    def __len__(self) -> int:
        return len(self.jobs)

    def under(self, case: Case) -> "Pool":
        """The same columns, for the same jobs under limits no tighter."""
        other = copy(self)
        other.case, other._numbers = case, dict(self._numbers)
        return other

    def add(
        self,
        schedules: Choices,
        jobs: Ints | None = None,
        known: tuple[Policy, Floats] | None = None,
    ) -> Ints:
        """The columns of a whole schedule, or of schedules for these jobs. New ones are priced.

        ``known`` gives what each costs under a policy, which saves simulating it.
        """
        if jobs is None:
            jobs = np.arange(len(self.case.jobs))
        rows = np.hstack([jobs.astype(np.int32)[:, None].view(np.int8), schedules.T])
        keys = np.ascontiguousarray(rows).view(f"V{rows.shape[1]}").ravel().tolist()
        numbers = self._numbers
        columns = np.array([numbers.setdefault(key, len(numbers)) for key in keys], dtype=np.int64)
        distinct, firsts = np.unique(columns, return_index=True)
        new = firsts[distinct >= len(self)]
        if new.size:
            spending_yen, objective_yen = self._priced(
                schedules[:, new], jobs[new], known and (known[0], known[1][new])
            )
            usage = np.vstack([spending_yen, spending_yen.sum(axis=0)])
            weights = self.weights[jobs[new]]
            self.jobs = np.append(self.jobs, jobs[new])
            self.objective_yen = np.append(self.objective_yen, weights * objective_yen)
            self.schedules = np.vstack([self.schedules, schedules[:, new].T])
            self.usage = np.vstack([self.usage, (weights * usage).T])
        return columns

    def _priced(
        self, schedules: Choices, jobs: Ints, known: tuple[Policy, Floats] | None
    ) -> tuple[Ints, Floats]:
        case = self.case
        if not known or not known[0].exact or known[0].case is not case:
            pricing = case.part(jobs).price(schedules)
            return pricing.spending_yen, pricing.objective_yen
        spending_yen = case.prices_yen[np.arange(case.years)[:, None], schedules, jobs]
        spending_yen *= schedules != KEEP
        return spending_yen, known[1] - known[0].money_prices @ spending_yen

    def schedule(self, plan: Ints) -> Choices:
        return np.ascontiguousarray(self.schedules[plan].T)

    def used(self, plan: Ints) -> Floats:
        return np.asarray(self.usage[plan].sum(axis=0))

    def priced_yen(self, prices: Floats) -> Floats:
        """By column: its objective, with what it uses bought at these prices."""
        return self.objective_yen + self.usage @ prices

    def cheapest(self, priced_yen: Floats) -> Ints:
        """By job: its best column, and of equals the first found."""
        least_yen = np.full(len(self.case.jobs), np.inf)
        np.minimum.at(least_yen, self.jobs, priced_yen)
        best = np.flatnonzero(priced_yen == least_yen[self.jobs])
        plan = np.full(len(least_yen), len(self))
        np.minimum.at(plan, self.jobs[best], best)
        return plan


def least(values: Floats, count: int) -> Ints:
    """The positions of the least values, least first, and of equals the earliest."""
    near = np.arange(len(values))
    if len(values) > count:
        near = np.flatnonzero(values <= np.partition(values, count)[count])
    return near[np.argsort(values[near], kind="stable")[:count]]
