"""The jobs that a better allocation might treat differently, those nearest the rate first."""

from collections.abc import Iterator

import numpy as np

from pavexl.model.arrays import Floats, Ints, kinds_of

# Pairs of a bundle and the option that its jobs take.
Moves = list[tuple[int, int]]


def alike(prices_yen: Ints, costs_yen: Floats) -> Ints:
    """By job: a number that it shares with the jobs that have the very same options."""
    return kinds_of(np.vstack([prices_yen, np.round(costs_yen, 6)]))


class Core:
    """Alike jobs move in bundles. Arrays are by option and bundle, and relative to the start."""

    def __init__(self, extra_yen: Ints, change_yen: Floats, rate: float, gap_yen: float) -> None:
        self.rate = rate
        # A move that loses more than the whole gap, with money valued at the rate, cannot pay.
        possible = (change_yen + rate * extra_yen < gap_yen) | (change_yen == 0)
        jobs = np.flatnonzero(possible.sum(axis=0) > 1)
        extra_yen = np.where(possible, extra_yen, 0)[:, jobs]
        change_yen = np.where(possible, change_yen, np.inf)[:, jobs]

        bundles = list(_bundles(alike(extra_yen, change_yen), possible[:, jobs].sum(axis=0)))
        firsts = np.array([bundle[0] for bundle in bundles], dtype=np.int64)
        sizes = np.array([len(bundle) for bundle in bundles], dtype=np.int64)
        extra_yen, change_yen = extra_yen[:, firsts] * sizes, change_yen[:, firsts] * sizes

        rates = -change_yen / np.where(extra_yen == 0, 1, extra_yen)
        gain = np.where(extra_yen > 0, rates, 0).max(axis=0)
        loss = np.where(extra_yen < 0, rates, np.inf).min(axis=0)
        # Take turns between spending more and spending less, so that the two can make up a sum.
        turns = np.minimum(
            np.where(gain > 0, np.lexsort((firsts, -gain)).argsort(), len(bundles)),
            np.where(loss < np.inf, np.lexsort((-firsts, loss)).argsort(), len(bundles)),
        )
        order = np.argsort(turns, kind="stable")
        self._jobs = [jobs[bundles[each]] for each in order]
        self.extra_yen, self.change_yen = extra_yen[:, order], change_yen[:, order]
        self.regret_yen = self.change_yen + rate * self.extra_yen

        # Entry n is for the bundles from n on: the most that they save with a yen, the least that
        # they lose by giving one up, and the unit in which their spending moves.
        self._gain = _from_each_on(np.maximum, gain[order], 0)
        self._loss = _from_each_on(np.minimum, loss[order], np.inf)
        units_yen = np.gcd.reduce(self.extra_yen, axis=0)
        self._unit_yen = np.maximum(np.append(np.gcd.accumulate(units_yen[::-1])[::-1], 1), 1)

    def __len__(self) -> int:
        return len(self._jobs)

    def least_change_yen(self, first: int, room_yen: Ints) -> Floats:
        """A bound on what the bundles from ``first`` on can do with this much, or this debt."""
        usable_yen = room_yen - room_yen % self._unit_yen[first]
        rates = np.where(usable_yen < 0, self._loss[first], self._gain[first])
        return np.asarray(-usable_yen * rates)

    def applied(self, moves: Moves, start: Ints) -> Ints:
        choice = start.copy()
        for bundle, option in moves:
            choice[self._jobs[bundle]] = option
        return choice


def _from_each_on(combine: np.ufunc, values: Floats, of_none: float) -> Floats:
    return combine.accumulate(np.append(values, of_none)[::-1])[::-1]


def _bundles(kinds: Ints, option_counts: Ints) -> Iterator[Ints]:
    """Split each kind so that its bundles can make up any division of it among its options.

    However n jobs are divided among k options, one option has at least n/k of them.
    """
    order = np.argsort(kinds, kind="stable")
    for jobs in np.split(order, np.flatnonzero(np.diff(kinds[order])) + 1):
        while len(jobs):
            size = -(-len(jobs) // option_counts[jobs[0]])
            yield jobs[:size]
            jobs = jobs[size:]
