"""The items of a year's knapsack where neighbours share sites, for several rival plans at once.

A stretch of neighbours that all await their next work is one item. So is a named job in several
parts, once it has had that work. Every other job is an item by itself.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pavexl.model.arrays import KEEP, Flags, Floats, Ints
from pavexl.solver.jobs import Jobs
from pavexl.solver.knapsack.rivals import Allocations, Items
from pavexl.solver.sites.chains import Chains
from pavexl.solver.sites.layout import SiteLayout
from pavexl.solver.sites.stretches import SiteCosts, Spans, Works, options_of
from pavexl.solver.walk import Walk

# What a yen of this year is taken to be worth, against its dual price. The first is the price
# itself, and the last leaves only fixed works, by their cheapest treatments.
WORTHS = np.array([1, 0.6, 0.88, 1.12, 1.5, 1e4])
# A longer chain is cut, since its spans grow with the square of its length.
LONGEST_CHAIN = 48
# A stretch is weighed only if it holds one of the best works that so many years' money would buy.
BUDGETS_IN_VIEW = 4
# An item with nothing to decide, which fills the slots that a plan has no use for.
_IDLE = Items(np.zeros((1, 1), dtype=np.int64), np.zeros((1, 1)))


class YearItems(NamedTuple):
    items: Items
    # By plan and slot.
    of_plan: Ints
    # Turns allocations into options by allocation and job.
    by_job: Callable[[Allocations], Ints]


class SiteItems:
    def __init__(self, layout: SiteLayout, start: Walk) -> None:
        """The walk has not begun, and is not changed."""
        self._layout, self._start = layout, start
        self._waiting_yen = start.next_work_regrets_yen()[0]
        requested = np.zeros(len(layout.units), dtype=bool)
        if start.case.requested is not None:
            requested = layout.units.most(start.case.requested[layout.jobs] != KEEP)
        self._begins_request = requested & ~np.roll(requested, 1)
        self._chains = _in_pieces(layout.chains, requested & ~self._begins_request)
        self._tied_parts = layout.units.part(layout.tied)
        regrets_yen = layout.regrets_yen(start)
        self._costs = SiteCosts(self._chains, regrets_yen, layout.years(start))
        # By year and position: the least regret of a next work in that year or later.
        self._least_from_yen = np.minimum.accumulate(regrets_yen.T[::-1])[::-1]

    def of_year(
        self, year: int, paths: Items, of_job: Ints, awaiting: Flags, off_yen: Floats, most_yen: int
    ) -> YearItems:
        """``of_job`` is each job's path, and ``awaiting`` whether it awaits its next work, by plan.

        ``off_yen``, by option and job, is what has been taken off the costs of the paths.
        """
        layout, case = self._layout, self._start.case
        awaiting = layout.units.least(awaiting[:, layout.jobs])
        discount = case.scenario.factors.discount[year]
        rates = np.maximum(self._start.policy.money_weights[year] * WORTHS - discount, 0)
        stretches = self._stretches(year, awaiting, rates, off_yen, most_yen)

        in_other_items = awaiting.copy()
        in_other_items[:, layout.tied] = True
        alone = of_job.copy()
        alone[:, layout.jobs] = np.where(
            in_other_items[:, layout.units.of_section], -1, of_job[:, layout.jobs]
        )
        groups = [YearItems(paths, alone, lambda each: each.choices), stretches]
        if layout.tied.size:
            groups.append(self._tied(paths, of_job, awaiting, rates))
        return _together(groups)

    def _stretches(
        self, year: int, awaiting: Flags, rates: Floats, off_yen: Floats, most_yen: int
    ) -> YearItems:
        layout, case, count = self._layout, self._start.case, awaiting.shape[1]
        is_cut = case.requested is not None and year == case.open_year
        breaks = self._chains.begins_chain | (self._begins_request & is_cut)
        if awaiting.any():
            works, treatments = self._works(year, rates, off_yen)
            tempting = self._tempting(works, awaiting.max(axis=0), most_yen)
            awaiting = _whole_stretches(awaiting, breaks, tempting)
        if not awaiting.any():
            return YearItems(_IDLE, np.empty((len(awaiting), 0), np.int64), lambda _: np.array(0))
        begins = awaiting & (breaks | ~np.roll(awaiting, 1, axis=1))
        ends = awaiting & np.roll(breaks | ~awaiting, -1, axis=1)
        (plans, firsts), lasts = np.nonzero(begins), np.nonzero(ends)[1]
        # Rival plans have most of their stretches in common, and each is worked out once. Its key
        # holds its length and its first position, and sorts the longest first.
        keys, numbers = np.unique((firsts - lasts) * count + firsts, return_inverse=True)
        slots = begins.cumsum(axis=1) - 1
        of_plan = np.full((len(awaiting), slots.max() + 1), -1)
        of_plan[plans, slots[plans, firsts]] = numbers
        firsts, sizes = keys % count, 1 - keys // count

        in_view = awaiting.max(axis=0)
        spans = Spans.of(breaks | ~np.roll(in_view, 1), in_view)
        found = options_of(self._costs, spans, firsts, sizes, works, most_yen)
        if is_cut:
            # A site may be shortened, but left with a hole only by fixed works.
            has_hole = found.site_counts > 1
            has_hole[len(rates) - 1] = False
            found.items.costs_yen[has_hole] = np.inf
        # From a position to its place among the stretches laid end to end.
        shifts = sizes.cumsum() - sizes - firsts

        def by_job(allocations: Allocations) -> Ints:
            rows, positions = np.nonzero(awaiting[allocations.plans])
            plans = allocations.plans[rows]
            slot = slots[plans, positions]
            taken = allocations.choices[rows, slot]
            worked = found.worked[taken, positions + shifts[of_plan[plans, slot]]]
            variants = np.full((len(allocations.plans), count), -1)
            variants[rows[worked], positions[worked]] = found.variants[taken[worked]]
            variants = variants[:, layout.units.of_section]
            options = np.zeros((len(variants), len(case.jobs)), dtype=np.int64)
            best = treatments[variants, np.arange(len(layout.jobs))]
            options[:, layout.jobs] = best * (variants >= 0)
            return options

        return YearItems(found.items, of_plan, by_job)

    def _tempting(self, works: Works, awaiting: Flags, budget_yen: int) -> Flags:
        """The positions that lose least, for each yen, by being worked now and not later."""
        prices_yen = works.prices_yen[:, 0]
        workable = np.flatnonzero(awaiting & np.isfinite(works.costs_yen[:, 0]))
        later_yen = self._least_from_yen[works.year + 1, workable]
        losses = (works.costs_yen[workable, 0] - later_yen) / np.maximum(prices_yen[workable], 1)
        in_order = workable[np.argsort(losses, kind="stable")]
        before_yen = prices_yen[in_order].cumsum() - prices_yen[in_order]
        tempting = works.held.copy()
        tempting[in_order[before_yen <= BUDGETS_IN_VIEW * budget_yen]] = True
        return tempting

    def _works(self, year: int, rates: Floats, off_yen: Floats) -> tuple[Works, Ints]:
        """With them comes each job's best treatment as an option, by variant and job on a chain."""
        layout, case, jobs = self._layout, self._start.case, self._layout.jobs
        costs_yen = self._start.costs_if_kept_yen(year).take(jobs, axis=1)
        share_yen = case.scenario.factors.discount[year] * case.site_share_yen[jobs]
        # As regrets, like the costs of later years.
        costs_yen += self._waiting_yen[year - case.open_year, jobs] - costs_yen.min(axis=0)
        costs_yen -= share_yen + off_yen.take(jobs, axis=1)
        offers = Items(case.prices_yen[year].take(jobs, axis=1), costs_yen[1:])
        best, work = _best_works(offers, rates, layout.units)
        held = case.fixed[year, jobs] != KEEP
        if case.penalties_yen is not None:
            held |= (case.penalties_yen[year][:, jobs] < 0).any(axis=0)
        is_open = np.isfinite(work.costs_yen[0])
        held = layout.units.most(held) & is_open
        prices_yen = work.prices_yen * is_open
        return Works(year - case.open_year, rates, prices_yen.T, work.costs_yen.T, held), best

    def _tied(self, paths: Items, of_job: Ints, awaiting: Flags, rates: Floats) -> YearItems:
        """A named job in several parts keeps, or works them all by one variant's treatments."""
        layout, count = self._layout, len(of_job)
        on_chain, units = self._tied_parts
        jobs = layout.jobs[on_chain]
        prices_yen, costs_yen = paths.at(slice(None), of_job[:, jobs])
        best, work = _best_works(Items(prices_yen[1:], costs_yen[1:]), rates, units)
        items = Items(
            np.vstack([0 * work.prices_yen[:1], work.prices_yen]).reshape(len(rates) + 1, -1),
            np.vstack([units.total(costs_yen[:1]), work.costs_yen]).reshape(len(rates) + 1, -1),
        )
        numbers = np.arange(count * len(units)).reshape(count, -1)
        of_plan = np.where(awaiting[:, layout.tied], -1, numbers)
        # An item that no plan has must still have an option open.
        items.costs_yen[0, numbers[of_plan < 0]] = 0

        def by_job(allocations: Allocations) -> Ints:
            taken = allocations.choices[:, units.of_section]
            options = np.zeros((len(taken), of_job.shape[1]), dtype=np.int64)
            cells = taken - 1, allocations.plans[:, None], np.arange(len(jobs))
            options[:, jobs] = best[cells] * (taken > 0)
            return options

        return YearItems(items, of_plan, by_job)


def _whole_stretches(awaiting: Flags, breaks: Flags, wanted: Flags) -> Flags:
    """By plan and position: the stretches that hold a wanted position."""
    numbers = (breaks | ~awaiting | ~np.roll(awaiting, 1, axis=1)).cumsum().reshape(awaiting.shape)
    has_one = np.zeros(numbers[-1, -1] + 1, dtype=bool)
    has_one[numbers[awaiting & wanted]] = True
    return np.asarray(has_one[numbers])


def _in_pieces(chains: Chains, uncut: Flags) -> Chains:
    """Long chains cut evenly, but never just before these positions."""
    sizes = (chains.lasts + 1 - chains.firsts)[chains.of_position]
    ranks = np.arange(len(sizes)) - chains.firsts[chains.of_position]
    piece_sizes = -(-sizes // -(-sizes // LONGEST_CHAIN))
    return replace(chains, begins_chain=chains.begins_chain | ((ranks % piece_sizes == 0) & ~uncut))


def _best_works(offers: Items, rates: Floats, units: Jobs) -> tuple[Ints, Items]:
    """By rate: each job's best treatment as an option, and what those come to by unit."""
    rates = rates.reshape(-1, *[1] * (offers.costs_yen.ndim - 1))
    # A loop over the few treatments is several times faster than argmin across them.
    best = np.zeros((len(rates), *offers.costs_yen.shape[1:]), dtype=np.int64)
    least_yen = np.full(best.shape, np.inf)
    for treatment, (prices_yen, costs_yen) in enumerate(zip(*offers, strict=True)):
        seen_yen = costs_yen + rates * prices_yen
        np.putmask(best, seen_yen < least_yen, treatment)
        least_yen = np.minimum(least_yen, seen_yen)
    taken = offers.at(best, *np.indices(best.shape[1:], sparse=True))
    return 1 + best, Items(units.total(taken.prices_yen), units.total(taken.costs_yen))


def _together(groups: list[YearItems]) -> YearItems:
    """Side by side. In each, -1 marks an empty slot, and a job of another group has option 0."""
    parts = [_IDLE, *(group.items for group in groups)]
    firsts = np.cumsum([0, *(each.prices_yen.shape[1] for each in parts)])
    shape = max(len(each.prices_yen) for each in parts), firsts[-1]
    items = Items(np.zeros(shape, np.int64), np.full(shape, np.inf))
    for first, (prices_yen, costs_yen) in zip(firsts, parts, strict=False):
        cells = slice(len(prices_yen)), slice(first, first + prices_yen.shape[1])
        items.prices_yen[cells], items.costs_yen[cells] = prices_yen, costs_yen
    slots = [(g.of_plan + n) * (g.of_plan >= 0) for g, n in zip(groups, firsts[1:], strict=False)]

    def by_job(allocations: Allocations) -> Ints:
        cuts = np.cumsum([each.shape[1] for each in slots[:-1]])
        pairs = zip(groups, np.split(allocations.choices, cuts, axis=1), strict=True)
        return np.asarray(sum(g.by_job(Allocations(allocations.plans, own)) for g, own in pairs))

    return YearItems(items, np.hstack(slots), by_job)
