"""Which jobs can share a site, and what a schedule's sites cost beyond the jobs' own shares.

Every work bears its job's share of a site's cost, which the DP can weigh job by job. For the next
work of a job that has neighbours, that share is replaced by the cost of the sites really opened.
A *unit* is what shares its years: a section, or all the parts of a job that the office has named.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from pavexl.model.arrays import KEEP, Choices, Floats, Ints
from pavexl.solver.jobs import Jobs
from pavexl.solver.sites.chains import Chains, Division, SiteYears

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

    @cached_property
    def tied(self) -> Ints:
        """The positions of units of several jobs."""
        return np.flatnonzero(np.bincount(self.units.of_section) > 1)

    def total(self, by_job: Floats) -> Floats:
        return self.units.total(by_job[..., self.jobs])

    def years(self, case: "Case") -> SiteYears:
        """The open years, and never."""
        discount = case.scenario.factors.discount[case.open_year : -1]
        fixed = self.units.most(case.fixed[case.open_year :, self.jobs] != KEEP)
        may_be_short = np.pad(fixed, ((0, 1), (0, 0)), constant_values=True)
        return SiteYears(np.append(self.site_yen * discount, 0), may_be_short.T)

    def regrets_yen(self, walk: "Walk") -> Floats:
        """c by position and year, from a walk not yet begun, without the shares that it holds."""
        case = walk.case
        waiting_yen, working_yen = walk.next_work_regrets_yen()
        discount = case.scenario.factors.discount[case.open_year : -1, None]
        by_job_yen = np.vstack([working_yen - discount * case.site_share_yen, waiting_yen[-1]])
        return np.ascontiguousarray(self.total(by_job_yen).T)

    def best_years(self, walk: "Walk") -> tuple[Ints, float]:
        """Each unit's best year for its next work, and what grouping adds to the walk's bound."""
        division = self.chains.divide(self.regrets_yen(walk)[:, None], self.years(walk.case))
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
        starts = self._division(case, years, any_length=True).start[:, 0]
        ends, firsts = chains.lasts, chains.firsts
        while ends.size:
            added_yen += self.site_yen * np.bincount(years[ends], minlength=case.years + 1)
            more = starts[ends] > firsts
            ends, firsts = starts[ends][more] - 1, firsts[more]
        return np.asarray((discount * added_yen)[:-1])

    def allows(self, case: "Case", schedule: Choices) -> bool:
        """Whether every unit is worked as one, and no site is too short."""
        worked = schedule[:, self.jobs] != KEEP
        division = self._division(case, self.next_years(schedule), any_length=False)
        in_step = np.array_equal(self.units.most(worked), self.units.least(worked))
        return in_step and bool(np.isfinite(division.least_yen[self.chains.lasts]).all())

    def _division(self, case: "Case", next_years: Ints, *, any_length: bool) -> Division:
        opening_yen, may_be_short = self.years(case)
        costs_yen = np.full((len(next_years), 1, len(opening_yen)), np.inf)
        costs_yen[np.arange(len(next_years)), 0, next_years - case.open_year] = 0
        return self.chains.divide(costs_yen, SiteYears(opening_yen, may_be_short | any_length))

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
