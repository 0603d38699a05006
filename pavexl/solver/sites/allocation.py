"""The items of a year's knapsack where neighbours share sites. Each chain is one item.

A chain's options are its best divisions at several prices of this year's money, and its best
single sites. Each is costed with the rest of the chain grouped as well as it can be in later years.
"""

from collections.abc import Callable
from copy import copy
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pavexl.model.arrays import KEEP, Flags, Floats, Ints
from pavexl.solver.sites.chains import Chains, SiteYears, counts_before
from pavexl.solver.sites.layout import SiteLayout
from pavexl.solver.walk import Walk

# What a yen of this year is taken to be worth, against its dual price. The first is the price
# itself, and the last leaves only fixed works, by their cheapest treatments.
WORTHS = np.array([1, 0.5, 0.8, 0.93, 1.07, 1.25, 1.7, 1e4])
SINGLE_SITES = 12
LONGEST_SINGLE_SITE = 24
# A longer chain is cut, since each of its positions is a step in every year's paths.
LONGEST_CHAIN = 48


class Items(NamedTuple):
    """By option and item."""

    prices_yen: Ints
    costs_yen: Floats


class SiteItems:
    def __init__(self, layout: SiteLayout, walk: Walk) -> None:
        """The walk has not begun."""
        self._layout, self._walk = layout, walk
        self._regrets_yen, self._years = layout.regrets_yen(walk), layout.years(walk)
        self._waiting_yen = walk.next_work_regrets_yen()[0]
        self._pending = np.ones(len(layout.units), dtype=bool)
        chains = layout.chains
        sizes = (chains.lasts + 1 - chains.firsts)[chains.of_position]
        ranks = np.arange(len(sizes)) - chains.firsts[chains.of_position]
        piece_sizes = -(-sizes // -(-sizes // LONGEST_CHAIN))
        self._chains = replace(chains, begins_chain=ranks % piece_sizes == 0)

    def after(self, walk: Walk, options: Ints) -> "SiteItems":
        """The same for a walk that has taken these options."""
        other = copy(self)
        other._walk = walk
        other._pending = self._pending & ~self._layout.units.most(options[self._layout.jobs] > 0)
        return other

    def of_year(
        self, prices_yen: Ints, costs_yen: Floats, budget_yen: int
    ) -> tuple[Items, Callable[[Ints], Ints]]:
        """The items made of the jobs' options, and what turns a choice of them back into those."""
        layout, walk = self._layout, self._walk
        units, weight = layout.units, walk.policy.money_weights[walk.year]
        discount = walk.case.scenario.factors.discount[walk.year]
        rates = np.maximum(weight * WORTHS - discount, 0)
        # By variant and job on a chain: its best treatment, as an option.
        seen_yen = costs_yen[1:, layout.jobs] + rates[:, None, None] * prices_yen[1:, layout.jobs]
        best = 1 + seen_yen.argmin(axis=1)
        work = Items(*(units.total(each[best, layout.jobs]) for each in (prices_yen, costs_yen)))

        tied = layout.tied[~self._pending[layout.tied]]
        bound = self._pending.copy()
        bound[tied] = True
        alone = np.setdiff1d(np.arange(prices_yen.shape[1]), layout.jobs[bound[units.of_section]])
        keep_yen = layout.total(costs_yen[0])[tied]
        chain_items, members, variants, chains = self._chain_items(work, rates, budget_yen)
        items = _side_by_side(
            Items(prices_yen[:, alone], costs_yen[:, alone]),
            Items(
                np.vstack([0 * tied, work.prices_yen[:, tied]]),
                np.vstack([keep_yen, work.costs_yen[:, tied]]),
            ),
            chain_items,
        )

        def by_job(choice: Ints) -> Ints:
            of_alone, of_tied, of_chains = np.split(choice, [len(alone), len(alone) + len(tied)])
            taken = of_chains[chains.of_position]
            works, variant = members[taken, np.arange(len(taken))], variants[taken]
            works[tied], variant[tied] = of_tied > 0, of_tied - 1
            options = np.zeros(prices_yen.shape[1], dtype=np.int64)
            treatments = best[variant[units.of_section], np.arange(len(layout.jobs))]
            options[layout.jobs] = works[units.of_section] * treatments
            options[alone] = of_alone
            return options

        return items, by_job

    def _chain_items(
        self, work: Items, rates: Floats, budget_yen: int
    ) -> tuple[Items, Flags, Ints, Chains]:
        """The items; by option, the positions worked and the variant of their treatments."""
        layout, walk, case = self._layout, self._walk, self._walk.case
        now, pending, chains = walk.year - case.open_year, self._pending, self._chains
        share_yen = case.scenario.factors.discount[walk.year] * case.site_share_yen
        with np.errstate(invalid="ignore"):
            offset_yen = self._waiting_yen[now] - walk.options()[1].min(axis=0) - share_yen
            now_yen = np.where(pending, work.costs_yen + layout.total(offset_yen), np.inf)
        if np.isinf(now_yen).all():
            nothing = Items(
                np.zeros((1, len(chains.firsts)), np.int64), np.zeros((1, len(chains.firsts)))
            )
            return nothing, np.zeros((1, len(pending)), bool), np.zeros(1, np.int64), chains
        prices_yen = np.where(np.isfinite(now_yen), work.prices_yen, 0)
        is_cut = case.requested is not None and not now
        if is_cut:
            chains = _one_site_each(layout.chains, np.isfinite(now_yen[0]))

        # After the variants by price come the plan held, if any, and no work at all.
        variants = np.append(np.arange(len(rates)), [0, 0])
        years = SiteYears(self._years.opening_yen[now:], self._years.may_be_short[:, now:])
        later_yen = np.where(pending[:, None], self._regrets_yen[:, now:], np.inf)
        later_yen[~pending, -1] = 0
        costs_yen = np.repeat(later_yen[:, None], len(variants), axis=1)
        costs_yen[:, :, 0] = (now_yen + rates[:, None] * prices_yen)[variants].T
        held = self._held() & np.isfinite(now_yen[0])
        costs_yen[held, -2, 1:] = costs_yen[~held, -2, 0] = costs_yen[:, -1, 0] = np.inf

        division = chains.divide(costs_yen, years)
        members = (chains.years_of(division) == 0).T
        spent_yen = np.add.reduceat(members * prices_yen[variants], chains.firsts, axis=1)
        least_yen = division.least_yen[chains.lasts].T - rates[variants, None] * spent_yen
        if is_cut:
            # A site may be shortened, but not left with a hole.
            begins = members & (chains.begins_chain | ~np.roll(members, 1, axis=1))
            has_hole = np.add.reduceat(begins, chains.firsts, axis=1, dtype=np.int64) > 1
            has_hole[len(rates) - 1] = False
            least_yen[has_hole] = np.inf

        backwards = SiteYears(years.opening_yen, years.may_be_short[::-1])
        after_yen = chains.reversed.divide(costs_yen[::-1, -1:], backwards).least_yen[::-1, 0]
        singles, single_members = _single_sites(
            chains,
            Items(prices_yen[0], now_yen[0]),
            SiteYears(years.opening_yen[:1], years.may_be_short[:, :1]),
            (division.least_yen[:, -1], after_yen),
            rates[0],
            budget_yen,
        )
        items = Items(np.vstack([spent_yen, singles[0]]), np.vstack([least_yen, singles[1]]))
        variants = np.append(variants, np.zeros(len(single_members), dtype=np.int64))
        return items, np.vstack([members, single_members]), variants, chains

    def _held(self) -> Flags:
        """The positions with a fixed work this year, or one that a penalty favours."""
        case, year, jobs = self._walk.case, self._walk.year, self._layout.jobs
        held = case.fixed[year, jobs] != KEEP
        if case.penalties_yen is not None:
            held |= (case.penalties_yen[year][:, jobs] < 0).any(axis=0)
        return self._layout.units.most(held)


def _one_site_each(chains: Chains, requested: Flags) -> Chains:
    """The chains cut where each requested site begins."""
    begins_site = requested & ~np.roll(requested, 1)
    return replace(chains, begins_chain=chains.begins_chain | begins_site)


def _single_sites(
    chains: Chains,
    work: Items,
    year: SiteYears,
    rest_yen: tuple[Floats, Floats],
    rate: float,
    budget_yen: int,
) -> tuple[Items, Flags]:
    """Each chain's best options with one site this year, and the positions of each.

    ``rest_yen`` is, by position, the least cost up to it and from it on, with no work this year.
    """
    before_yen = np.where(chains.begins_chain, 0, np.roll(rest_yen[0], 1))
    after_yen = np.where(np.roll(chains.begins_chain, -1), 0, np.roll(rest_yen[1], -1))
    starts = ends = np.flatnonzero(np.isfinite(work.costs_yen))
    prices_yen, costs_yen = work.prices_yen[starts], work.costs_yen[starts]
    found = []
    for _ in range(LONGEST_SINGLE_SITE):
        found.append((starts, ends, prices_yen, costs_yen))
        grows = (ends < chains.lasts[chains.of_position[ends]]) & (prices_yen <= budget_yen)
        grows &= np.isfinite(costs_yen)
        if not grows.any():
            break
        starts, ends = starts[grows], ends[grows] + 1
        prices_yen = prices_yen[grows] + work.prices_yen[ends]
        costs_yen = costs_yen[grows] + work.costs_yen[ends]
    starts, ends, prices_yen, costs_yen = (
        np.concatenate(each) for each in zip(*found, strict=True)
    )
    costs_yen = costs_yen + year.opening_yen[0] + before_yen[starts] + after_yen[ends]
    allowed = chains.sizes_allowed(starts, ends, counts_before(year.may_be_short))[:, 0]
    costs_yen[~allowed | (prices_yen > budget_yen)] = np.inf

    order = np.lexsort((costs_yen + rate * prices_yen, chains.of_position[starts]))
    chain = chains.of_position[starts[order]]
    rank = np.arange(len(order)) - np.searchsorted(chain, chain)
    taken, cells = (
        order[rank < SINGLE_SITES],
        (rank[rank < SINGLE_SITES], chain[rank < SINGLE_SITES]),
    )
    shape = (SINGLE_SITES, len(chains.firsts))
    items = Items(np.zeros(shape, np.int64), np.full(shape, np.inf))
    first, last = np.zeros(shape, np.int64), np.full(shape, -1)
    items.prices_yen[cells], items.costs_yen[cells] = prices_yen[taken], costs_yen[taken]
    first[cells], last[cells] = starts[taken], ends[taken]
    positions = np.arange(len(chains.length_m))
    members = (first[:, chains.of_position] <= positions) & (
        positions <= last[:, chains.of_position]
    )
    return items, members


def _side_by_side(*groups: Items) -> Items:
    shape = max(len(g.prices_yen) for g in groups), sum(g.prices_yen.shape[1] for g in groups)
    items, left = Items(np.zeros(shape, np.int64), np.full(shape, np.inf)), 0
    for prices_yen, costs_yen in groups:
        cells = slice(len(prices_yen)), slice(left, left := left + prices_yen.shape[1])
        items.prices_yen[cells], items.costs_yen[cells] = prices_yen, costs_yen
    return items
