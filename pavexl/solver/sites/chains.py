"""The cheapest way to divide chains of neighbours into sites: a shortest path along each.

With c(i, y) the cost of position i if its next work is in year y, s(y) the cost of opening a site,
and F(b) the least cost of a chain up to position b,

    F(b) = min over years y and starts a of  F(a − 1) + s(y) + c(a, y) + … + c(b, y).

Only the starts that the limits on a site's length tell apart are kept, so the work is linear.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pavexl.model.arrays import Flags, Floats, Ints

# Lengths are sums of typed figures, and rounding must not decide whether a limit is met.
LENGTH_TOLERANCE_M = 1e-6


class SiteYears(NamedTuple):
    """The years that a site may be given. The last stands for never, and costs nothing."""

    opening_yen: Floats
    # By position and year: whether a site that holds this position may be shorter than the least.
    may_be_short: Flags


class Division(NamedTuple):
    """By position and variant, for the chain up to there: F, and its last site's start and year."""

    least_yen: Floats
    start: Ints
    year: Ints


@dataclass(frozen=True, eq=False)
class Chains:
    """Positions laid end to end. All chains take each step of the path together."""

    # By position.
    begins_chain: Flags
    length_m: Floats
    least_m: Floats
    greatest_m: float

    @cached_property
    def firsts(self) -> Ints:
        return np.flatnonzero(self.begins_chain)

    @cached_property
    def lasts(self) -> Ints:
        return np.asarray(np.append(self.firsts[1:], len(self.length_m)) - 1)

    @cached_property
    def of_position(self) -> Ints:
        return np.asarray(self.begins_chain.cumsum() - 1)

    @cached_property
    def reversed(self) -> "Chains":
        begins_chain = np.append(self.begins_chain[1:], True)[::-1]
        return Chains(begins_chain, self.length_m[::-1], self.least_m[::-1], self.greatest_m)

    def sizes_allowed(self, starts: Ints, ends: Ints, shorts_before: Ints) -> Flags:
        """By pair and year. ``shorts_before`` counts ``may_be_short`` before each position."""
        length_m = self._before_m[ends + 1] - self._before_m[starts]
        short_enough = (length_m <= self.greatest_m + LENGTH_TOLERANCE_M) | (starts == ends)
        long_enough = length_m >= self.least_m[ends] - LENGTH_TOLERANCE_M
        excused = shorts_before[ends + 1] > shorts_before[starts]
        allowed: Flags = short_enough[..., None] & (long_enough[..., None] | excused)
        return allowed

    def divide(self, costs_yen: Floats, years: SiteYears) -> Division:
        """``costs_yen`` is c by position, variant and year. Each variant is a problem by itself."""
        count, variants, labels = costs_yen.shape
        found = Division(np.empty((count, variants)), *np.empty((2, count, variants), np.int64))
        slots, shorts_before = np.arange(self._slots), counts_before(years.may_be_short)
        # By chain, variant, slot and year: an open site of slot + 1 positions, or more in the last.
        open_yen = np.full((len(self.firsts), variants, len(slots), labels), np.inf)
        longest_start = np.zeros((len(self.firsts), variants, labels), dtype=np.int64)
        before_yen = np.zeros((len(self.firsts), variants))
        for at in self._steps:
            live = len(at)
            begun_yen = before_yen[:live, :, None, None] + years.opening_yen
            longer_yen = open_yen[:live, :, -1]
            open_yen = np.concatenate([begun_yen, open_yen[:live, :, :-1]], axis=2)
            longest_start, newest = longest_start[:live], (at - slots[-1])[:, None, None]
            if self._unbounded:
                longest_start = np.where(longer_yen <= open_yen[:, :, -1], longest_start, newest)
                np.minimum(open_yen[:, :, -1], longer_yen, out=open_yen[:, :, -1])
            open_yen += costs_yen[at][:, :, None]

            closed_yen: Floats = open_yen
            if len(slots) > 1:
                starts = np.maximum(at[:, None] - slots, 0)
                allowed = self.sizes_allowed(starts, at[:, None], shorts_before)
                closed_yen = np.where(allowed[:, None], open_yen, np.inf)
            closed_yen = closed_yen.reshape(live, variants, -1)
            # Of equals the last is taken, so that on a tie the pavement is kept for longer.
            best = closed_yen.shape[2] - 1 - closed_yen[:, :, ::-1].argmin(axis=2)
            slot, year = np.divmod(best, labels)
            chain, variant = np.arange(live)[:, None], np.arange(variants)
            before_yen = found.least_yen[at] = closed_yen[chain, variant, best]
            merged = (slot == slots[-1]) & self._unbounded
            found.start[at] = np.where(
                merged, longest_start[chain, variant, year], at[:, None] - slot
            )
            found.year[at] = year
        return found

    def years_of(self, division: Division) -> Ints:
        """By position and variant: its year in the best division of its whole chain."""
        years = np.empty_like(division.year)
        start = np.full((len(self.firsts), years.shape[1]), len(years))
        year = np.zeros_like(start)
        for at in reversed(self._steps):
            ends_site = at[:, None] < start[: len(at)]
            np.copyto(start[: len(at)], division.start[at], where=ends_site)
            np.copyto(year[: len(at)], division.year[at], where=ends_site)
            years[at] = year[: len(at)]
        return years

    @cached_property
    def _before_m(self) -> Floats:
        return np.append(0.0, self.length_m.cumsum())

    @cached_property
    def _steps(self) -> list[Ints]:
        """The first position of every chain, then the second, and so on. Longest chains first."""
        sizes = self.lasts + 1 - self.firsts
        order = np.argsort(-sizes, kind="stable")
        return [self.firsts[order[: (sizes > n).sum()]] + n for n in range(sizes.max())]

    @cached_property
    def _unbounded(self) -> bool:
        return bool(np.add.reduceat(self.length_m, self.firsts).max() <= self.greatest_m)

    @cached_property
    def _slots(self) -> int:
        """Enough for the longest site, or else for a site that is surely long enough."""
        if self._unbounded and not self.least_m.any():
            return 1
        reach_m = self.least_m if self._unbounded else self.greatest_m + LENGTH_TOLERANCE_M
        ends = np.searchsorted(self._before_m, self._before_m[:-1] + reach_m, side="right")
        return max(2, min(int((ends - np.arange(len(ends))).max()), len(self._steps)))


def counts_before(flags: Flags) -> Ints:
    return np.vstack([np.zeros((1, flags.shape[1]), dtype=np.int64), flags.cumsum(axis=0)])
