"""The ways to spend one year's money on stretches of neighbours that still await their next work.

A stretch's options are its best divisions into sites at several prices of this year's money, and
its best single sites. Each is costed with the rest of the stretch grouped as well as it can be in
later years. A *span* is some positions side by side, which could be one site.
"""

from typing import NamedTuple

import numpy as np

from pavexl.model.arrays import Flags, Floats, Ints, ranks_within
from pavexl.solver.knapsack.rivals import Items
from pavexl.solver.sites.chains import Chains, SiteYears, counts_before

SINGLE_SITES = 8
# Bounds the memory that pricing spans in every year takes.
SPANS_AT_ONCE = 20_000


class _Sums:
    """Sums of costs over spans, by position on the first axis. A cost may be infinite."""

    def __init__(self, costs_yen: Floats) -> None:
        closed = np.isinf(costs_yen)
        self._closed_before = counts_before(closed)
        self._before_yen = np.zeros(self._closed_before.shape)
        np.cumsum(np.where(closed, 0, costs_yen), axis=0, out=self._before_yen[1:])

    def of(self, starts: Ints, ends: Ints, columns: slice = slice(None)) -> Floats:
        before_yen, closed_before = self._before_yen[:, columns], self._closed_before[:, columns]
        sums_yen: Floats = before_yen[ends + 1] - before_yen[starts]
        sums_yen[closed_before[ends + 1] > closed_before[starts]] = np.inf
        return sums_yen


class Spans(NamedTuple):
    """Those that end at one position are numbered together, the shortest first."""

    starts: Ints
    ends: Ints
    first_ending_at: Ints

    @classmethod
    def of(cls, begins: Flags, inside: Flags) -> "Spans":
        """Every span of the runs that begin at those positions and hold only these."""
        positions = np.arange(len(begins))
        sizes = (1 + positions - np.maximum.accumulate(positions * begins)) * inside
        first_ending_at, ends = sizes.cumsum() - sizes, np.repeat(positions, sizes)
        return cls(ends - (np.arange(len(ends)) - first_ending_at[ends]), ends, first_ending_at)

    def number(self, starts: Ints, ends: Ints) -> Ints:
        return np.asarray(self.first_ending_at[ends] + ends - starts)

    def flagged(self, flags: Flags) -> Ints:
        """By span: how many of its positions are flagged."""
        before = np.append(0, flags.cumsum())
        return np.asarray(before[self.ends + 1] - before[self.starts])


class SiteCosts:
    """What each span of some chains costs as a site. Years are counted from the first open one."""

    def __init__(self, chains: Chains, regrets_yen: Floats, years: SiteYears) -> None:
        self._chains, self._opening_yen = chains, years.opening_yen
        self._regrets, self._shorts_before = _Sums(regrets_yen), counts_before(years.may_be_short)
        self._all = Spans.of(chains.begins_chain, np.ones(len(regrets_yen), dtype=bool))
        # By span: its best year after the one last asked about, and its cost then.
        self._best_year = np.zeros(len(self._all.ends), dtype=np.int64)
        self._best_yen = np.empty(len(self._all.ends))

    def after_yen(self, now: int, spans: Spans) -> Floats:
        """In the best year after this one. Ask about the years in order."""
        numbers, later = self._all.number(spans.starts, spans.ends), slice(now + 1, None)
        stale = numbers[self._best_year[numbers] <= now]
        for first in range(0, len(stale), SPANS_AT_ONCE):
            some = stale[first : first + SPANS_AT_ONCE]
            starts, ends = self._all.starts[some], self._all.ends[some]
            costs_yen = self._regrets.of(starts, ends, later) + self._opened_yen(
                starts, ends, later
            )
            best = costs_yen.argmin(axis=1)
            self._best_yen[some] = costs_yen[np.arange(len(some)), best]
            self._best_year[some] = now + 1 + best
        return self._best_yen[numbers]

    def in_year_yen(self, now: int, spans: Spans, costs_yen: Floats) -> Floats:
        """By span and variant, from this year's costs by position and variant."""
        sums_yen = _Sums(costs_yen).of(spans.starts, spans.ends)
        return sums_yen + self._opened_yen(spans.starts, spans.ends, slice(now, now + 1))

    def _opened_yen(self, starts: Ints, ends: Ints, years: slice) -> Floats:
        allowed = self._chains.sizes_allowed(starts, ends, self._shorts_before[:, years])
        return np.where(allowed, self._opening_yen[years], np.inf)


class Works(NamedTuple):
    """What working each position costs this year. Each variant has its own worth of a yen."""

    # Counted from the first open year.
    year: int
    # By variant.
    rates: Floats
    # By position and variant. A cost leaves out the price put on this year's money.
    prices_yen: Ints
    costs_yen: Floats
    # By position: whether the plan held works it this year.
    held: Flags


class Options(NamedTuple):
    items: Items
    # By option: the variant of its treatments.
    variants: Ints
    # By option, and by position of the stretches laid end to end: whether it is worked.
    worked: Flags
    # By option and stretch.
    site_counts: Ints


def options_of(
    costs: SiteCosts, spans: Spans, firsts: Ints, sizes: Ints, works: Works, budget_yen: int
) -> Options:
    """The stretches come longest first, and all their spans are among those given.

    The options are one for each variant, the plan held, no work at all, and the single sites.
    """
    variants = np.append(np.arange(len(works.rates)), [0, 0])
    # By span and division: its cost as a site of this year, and as one of a later year.
    now_yen = np.full((len(spans.ends), len(variants)), np.inf)
    priced_yen = works.costs_yen + works.rates * works.prices_yen
    now_yen[:, :-2] = costs.in_year_yen(works.year, spans, priced_yen)
    later_yen = np.repeat(costs.after_yen(works.year, spans)[:, None], len(variants), axis=1)
    now_yen[:, -2] = np.where(spans.flagged(~works.held), np.inf, now_yen[:, 0])
    later_yen[spans.flagged(works.held) > 0, -2] = np.inf

    before_yen, last_starts = _divided(spans, firsts, sizes, np.minimum(now_yen, later_yen))
    stretch, division, starts, ends = _sites_of(firsts, sizes, last_starts)
    cells = spans.number(starts, ends), division
    is_now = now_yen[cells] < later_yen[cells]
    sites = [each[is_now] for each in (division, stretch, starts, ends)]
    costs_yen = np.full((len(variants) + SINGLE_SITES, len(firsts)), np.inf)
    costs_yen[: len(variants)] = before_yen[np.arange(len(firsts)), sizes].T

    paid_before_yen = np.vstack([0 * works.prices_yen[0], works.prices_yen.cumsum(axis=0)])
    prices_yen = paid_before_yen[spans.ends + 1, 0] - paid_before_yen[spans.starts, 0]
    alone_yen = np.where(prices_yen <= budget_yen, now_yen[:, 0], np.inf)
    rank, *singles, single_yen = _single_sites(
        spans, firsts, sizes, (alone_yen, later_yen[:, -1]), before_yen[..., -1]
    )
    costs_yen[len(variants) + rank, singles[0]] = single_yen
    option, stretch, starts, ends = map(np.append, sites, (len(variants) + rank, *singles))
    variants = np.append(variants, np.zeros(SINGLE_SITES, dtype=np.int64))

    spent_yen, site_counts = np.zeros((2, *costs_yen.shape), dtype=np.int64)
    site_yen = (
        paid_before_yen[ends + 1, variants[option]] - paid_before_yen[starts, variants[option]]
    )
    np.add.at(spent_yen, (option, stretch), site_yen)
    costs_yen -= works.rates[variants, None] * spent_yen
    edges = np.zeros((len(variants), sizes.sum() + 1), dtype=np.int8)
    shift = (sizes.cumsum() - sizes - firsts)[stretch]
    edges[option, starts + shift] = 1
    edges[option, ends + shift + 1] -= 1
    # Two sites that touch leave no hole between them.
    begins = (edges[option, starts + shift] > 0) | (starts == firsts[stretch])
    np.add.at(site_counts, (option, stretch), begins)
    worked = edges.cumsum(axis=1, dtype=np.int8)[:, :-1] > 0
    return Options(Items(spent_yen, costs_yen), variants, worked, site_counts)


def _divided(spans: Spans, firsts: Ints, sizes: Ints, costs_yen: Floats) -> tuple[Floats, Ints]:
    """By stretch, count of its first positions, and division: their least cost, and where the last
    site among them starts. It is the shortest path of ``chains``, with each span's cost known."""
    least_yen = np.zeros((len(firsts), sizes[0] + 1, costs_yen.shape[1]))
    last_starts = np.zeros(least_yen.shape, dtype=np.int64)
    steps = np.arange(sizes[0])
    for end, live in enumerate(_live_counts(sizes)):
        # The longest span first, which starts at the stretch's first position.
        ways_yen = costs_yen[spans.first_ending_at[firsts[:live] + end, None] + steps[end::-1]]
        ways_yen += least_yen[:live, : end + 1]
        ways_yen.argmin(axis=1, out=last_starts[:live, end + 1])
        ways_yen.min(axis=1, out=least_yen[:live, end + 1])
    return least_yen, last_starts


def _sites_of(firsts: Ints, sizes: Ints, last_starts: Ints) -> tuple[Ints, Ints, Ints, Ints]:
    """The stretch, division, start and end of every site, found from each stretch's far end."""
    stretch, division = np.divmod(np.arange(last_starts[:, 0].size), last_starts.shape[2])
    stops, found = sizes[stretch], []
    while stops.size:
        starts = last_starts[stretch, stops, division]
        found.append((stretch, division, firsts[stretch] + starts, firsts[stretch] + stops - 1))
        stretch, division, stops = (each[starts > 0] for each in (stretch, division, starts))
    stretch, division, starts, ends = np.concatenate(found, axis=1)
    return stretch, division, starts, ends


def _single_sites(
    spans: Spans, firsts: Ints, sizes: Ints, costs_yen: tuple[Floats, Floats], before_yen: Floats
) -> tuple[Ints, Ints, Ints, Ints, Floats]:
    """Each stretch's best options with one site this year: rank, stretch, start, end and cost.

    ``costs_yen`` are by span: as this year's site, and as a later year's. ``before_yen`` is the
    cost of so many of a stretch's first positions with no work this year.
    """
    (now_yen, later_yen), lasts = costs_yen, firsts + sizes - 1
    # The same for so many of its last positions.
    after_yen, steps = np.zeros(before_yen.shape), np.arange(sizes[0])
    for count, live in enumerate(_live_counts(sizes), 1):
        ends = lasts[:live, None] - steps[:count]
        ways_yen = later_yen[spans.number(ends[:, -1:], ends)] + after_yen[:live, :count]
        ways_yen.min(axis=1, out=after_yen[:live, count])

    own = Spans.of(*_laid_end_to_end(sizes))
    stretch = np.repeat(np.arange(len(sizes)), sizes)[own.ends]
    shift = (firsts - (sizes.cumsum() - sizes))[stretch]
    starts, ends = own.starts + shift, own.ends + shift
    totals_yen = now_yen[spans.number(starts, ends)] + before_yen[stretch, starts - firsts[stretch]]
    totals_yen += after_yen[stretch, lasts[stretch] - ends]
    possible = np.flatnonzero(totals_yen < np.inf)
    rank = ranks_within(stretch[possible], totals_yen[possible])
    best = possible[rank < SINGLE_SITES]
    return rank[rank < SINGLE_SITES], stretch[best], starts[best], ends[best], totals_yen[best]


def _laid_end_to_end(sizes: Ints) -> tuple[Flags, Flags]:
    begins = np.zeros(sizes.sum(), dtype=bool)
    begins[sizes.cumsum() - sizes] = True
    return begins, np.ones(len(begins), dtype=bool)


def _live_counts(sizes: Ints) -> list[int]:
    """How many stretches have a first position, how many a second, and so on."""
    return list(np.bincount(sizes)[:0:-1].cumsum()[::-1].tolist())
