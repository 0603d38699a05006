"""Which jobs can share a site, and what a schedule's sites cost beyond the jobs' own shares.

Every work bears its job's share of a site's cost, which the DP can weigh job by job. For the next
work of a job that has neighbours, that share is replaced by the cost of the sites really opened.
A *unit* is what shares its years: a section, or all the parts of a job that the office has named.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from pavexl.model.arrays import KEEP, Choices, Flags, Floats, Ints
from pavexl.solver.jobs import Jobs
from pavexl.solver.sites.chains import LENGTH_TOLERANCE_M, Chains, Division, SiteYears

if TYPE_CHECKING:
    from pavexl.solver.case import Case
    from pavexl.solver.walk import Walk


@dataclass(frozen=True, eq=False)
class SiteLayout:
    # The jobs on chains, in order, and the unit of each. A unit's number is its position.
    jobs: Ints
    units: Jobs
    chains: Chains
    site_yen: float
    # The least length holds for so many open years.
    programme_years: int

    @cached_property
    def tied(self) -> Ints:
        """The positions of units of several jobs."""
        return np.flatnonzero(np.bincount(self.units.of_section) > 1)

    def total(self, by_job: Floats) -> Floats:
        return self.units.total(by_job[..., self.jobs])

    def years(self, walk: "Walk") -> SiteYears:
        """The open years, and never, for a walk not yet begun.

        A site may be short if it holds a fixed work, if too little road beside it can be worked
        that year, or if a site of the least length would cost more than the year's cap.
        """
        case, chains = walk.case, self.chains
        may_be_short = np.ones((len(case.open_years) + 1, len(chains.length_m)), dtype=bool)
        if chains.least_m.any():
            prices_yen = self.total(walk.next_work_prices_yen()[0])
            may_be_short[:-1] = self._in_short_run(np.isfinite(prices_yen))
            may_be_short[:-1] |= self._by_open_year(case, case.fixed != KEEP)
            if case.dearest_work_yen is not None:
                least_site_yen = prices_yen * np.maximum(chains.least_m / chains.length_m, 1)
                may_be_short[:-1] |= least_site_yen > case.dearest_work_yen[case.open_year :, None]
            if case.requested is not None:
                # What a cut leaves of a site will have new pavement beside it.
                may_be_short[1:] |= self.units.most(case.requested[self.jobs] != KEEP)
            if case.may_stay_short is not None:
                may_be_short[:-1] |= self._by_open_year(case, case.may_stay_short)
            may_be_short[self.programme_years :] = True
        return SiteYears(self._opening_yen(case), may_be_short.T)

    def _by_open_year(self, case: "Case", by_job: Flags) -> Flags:
        return self.units.most(by_job[case.open_year :, self.jobs])

    def _opening_yen(self, case: "Case") -> Floats:
        return np.append(self.site_yen * case.scenario.factors.discount[case.open_year : -1], 0)

    def regrets_yen(self, walk: "Walk") -> Floats:
        """c by position and year, from a walk not yet begun, without the shares that it holds."""
        case = walk.case
        waiting_yen, working_yen = walk.next_work_regrets_yen()
        discount = case.scenario.factors.discount[case.open_year : -1, None]
        by_job_yen = np.vstack([working_yen - discount * case.site_share_yen, waiting_yen[-1]])
        return np.ascontiguousarray(self.total(by_job_yen).T)

    def best_years(self, walk: "Walk") -> tuple[Ints, float]:
        """Each unit's best year for its next work, and what grouping adds to the walk's bound."""
        division = self.chains.divide(self.regrets_yen(walk)[:, None], self.years(walk))
        years = walk.case.open_year + self.chains.years_of(division)[:, 0]
        return years, float(division.least_yen[self.chains.lasts].sum())

    def next_years(self, schedule: Choices) -> Ints:
        """By position. One past the last year where there is no work."""
        worked = self.units.most(schedule[:, self.jobs] != KEEP)
        return np.where(worked.any(axis=0), worked.argmax(axis=0), len(schedule))

    def added_yen(self, case: "Case", schedule: Choices) -> Floats:
        """By year: the cost of the next works' sites, less the shares that it replaces."""
        years, chains = self.next_years(schedule), self.chains
        discount = np.append(case.scenario.factors.discount[:-1], 0)
        added_yen = np.zeros(case.years + 1)
        np.subtract.at(added_yen, years, self.total(case.site_share_yen))
        opening_yen = self._opening_yen(case)
        any_length = SiteYears(opening_yen, np.ones((len(years), len(opening_yen)), dtype=bool))
        starts = self._division(years - case.open_year, any_length).start[:, 0]
        ends, firsts = chains.lasts, chains.firsts
        while ends.size:
            added_yen += self.site_yen * np.bincount(years[ends], minlength=case.years + 1)
            more = starts[ends] > firsts
            ends, firsts = starts[ends][more] - 1, firsts[more]
        return np.asarray((discount * added_yen)[:-1])

    def keeps_units(self, schedule: Choices) -> bool:
        """Whether the parts of each named job are worked in the same years."""
        worked = schedule[:, self.jobs] != KEEP
        return np.array_equal(self.units.most(worked), self.units.least(worked))

    def short_works(self, schedule: Choices) -> Flags:
        """By year and job: the works, next or later, in a run under the least length."""
        worked = self.units.most(schedule[:, self.jobs] != KEEP)
        is_short = worked & self._in_short_run(worked)
        by_job = np.zeros(schedule.shape, dtype=bool)
        by_job[:, self.jobs] = is_short[:, self.units.of_section]
        return by_job

    def _in_short_run(self, flags: Flags) -> Flags:
        """By year and position: whether its run of flagged neighbours is under the least length."""
        chains = self.chains
        runs = (chains.begins_chain | ~flags | ~np.roll(flags, 1, axis=1)).cumsum()
        run_m = np.bincount(runs, np.tile(chains.length_m, len(flags)))[runs].reshape(flags.shape)
        return np.asarray(run_m < chains.least_m - LENGTH_TOLERANCE_M)

    def keeps_lengths(self, walk: "Walk", schedule: Choices) -> bool:
        division = self._division(self.next_years(schedule) - walk.year, self.years(walk))
        return bool(np.isfinite(division.least_yen[self.chains.lasts]).all())

    def _division(self, taken: Ints, years: SiteYears) -> Division:
        """Into the fewest sites, with each position in the year given for it."""
        costs_yen = np.full((len(taken), 1, len(years.opening_yen)), np.inf)
        costs_yen[np.arange(len(taken)), 0, taken] = 0
        return self.chains.divide(costs_yen, years)

    def finish(self, walk: "Walk") -> tuple[Choices, float]:
        """The best schedule with no limit on money, and what grouping adds to the walk's bound."""
        next_years, added_yen = self.best_years(walk)
        is_tied = np.isin(np.arange(len(next_years)), self.tied)
        while not walk.finished:
            costs_yen, options = walk.options()[1], walk.best_options()
            saves = self.total(costs_yen[1:].min(axis=0)) < self.total(costs_yen[0])
            works = np.where(next_years < walk.year, saves, next_years == walk.year)
            ruled = ((next_years >= walk.year) | is_tied)[self.units.of_section]
            grouped = works[self.units.of_section] * (1 + costs_yen[1:, self.jobs].argmin(axis=0))
            options[self.jobs[ruled]] = grouped[ruled]
            walk.advance(options)
        return walk.schedule, added_yen
