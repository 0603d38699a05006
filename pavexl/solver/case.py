"""What is left to decide: the jobs, the years still open, and the choices open in each.

Years are counted from 0 throughout the solver. A *schedule* holds a treatment or KEEP by year and
job, and is KEEP in every settled year.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pavexl.model.arrays import KEEP, Choices, Flags, Floats, Ints, take
from pavexl.model.scenario import Scenario
from pavexl.model.simulation import Simulation, simulate
from pavexl.solver.jobs import Jobs

# Among fixed works: the year is fixed, and the treatment is left to the plan.
ANY_TREATMENT = -2


@dataclass(frozen=True, eq=False)
class Commitments:
    """By year and section: what has been done or promised."""

    # The works of settled years, and the fixed works of open ones.
    treatments: Choices
    # NaN where the price follows from the table of treatments.
    agreed_yen: Floats
    forbidden: Flags

    @classmethod
    def none(cls, years: int, sections: int) -> "Commitments":
        shape = (years, sections)
        return cls(np.full(shape, KEEP, np.int8), np.full(shape, np.nan), np.zeros(shape, bool))


@dataclass(frozen=True, eq=False)
class Pricing:
    """A schedule as the solver scores it. The objective is cost plus the shortfall charge."""

    # By year and job; 0 in settled years.
    spending_yen: Ints
    # By job, over all years.
    cost_yen: Floats
    shortfall_m2: Floats
    objective_yen: Floats


@dataclass(frozen=True, eq=False)
class Case:
    scenario: Scenario
    jobs: Jobs
    commitments: Commitments
    open_year: int
    # Yen for each m² of shortfall in a year.
    shortfall_charge: float
    # By year, if given. A work dearer than this is not open, unless it is fixed.
    dearest_work_yen: Floats | None = None
    # By year, treatment and job, if given: a present value that the DP adds to a work.
    penalties_yen: Floats | None = None

    @property
    def years(self) -> int:
        return self.scenario.settings.years

    @property
    def open_years(self) -> range:
        return range(self.open_year, self.years)

    def part(self, jobs: Ints) -> "Case":
        """The same case for some of its jobs, in the order given."""
        sections, fewer_jobs = self.jobs.part(jobs)
        return replace(
            self,
            scenario=self.scenario.part(sections),
            jobs=fewer_jobs,
            commitments=take(self.commitments, sections),
            penalties_yen=None if self.penalties_yen is None else self.penalties_yen[:, :, jobs],
        )

    def within(self, caps_yen: Floats) -> "Case":
        """The same case without the works that alone would exceed their year's cap."""
        return replace(self, dearest_work_yen=caps_yen)

    @cached_property
    def fixed(self) -> Choices:
        """By year and job: the treatment that must be done, ANY_TREATMENT, or KEEP if free."""
        named = self.jobs.most(self.commitments.treatments)
        fixed = np.where(named >= 0, named, self.jobs.least(self.commitments.treatments))
        fixed[: self.open_year] = KEEP
        return fixed

    @cached_property
    def start_year(self) -> Ints:
        """By job. An inspection or repair in Projects shows that the years before it are past."""
        latest = self.scenario.network.latest_record_year - self.scenario.settings.first_year
        return self.jobs.most(np.maximum(latest, self.open_year)).astype(np.int64)

    @cached_property
    def prices_yen(self) -> Ints:
        """By year, treatment and job."""
        by_year = []
        for year, agreed_yen in enumerate(self.commitments.agreed_yen):
            price_yen = self.scenario.price_yen(year)
            agreed = ~np.isnan(agreed_yen)
            price_yen[:, agreed] = agreed_yen[agreed]
            by_year.append(self.jobs.total(price_yen))
        return np.array(by_year)

    @cached_property
    def offered(self) -> Flags:
        """By year, treatment and job: what may be chosen, the state of the pavement aside."""
        treatments = np.arange(len(self.scenario.treatments))[:, None]
        fixed = self.fixed[:, None]
        in_class = self.jobs.least(self.scenario.offered)
        started = np.arange(self.years)[:, None] >= self.start_year
        free = (started & ~self.jobs.most(self.commitments.forbidden))[:, None] & in_class
        if self.dearest_work_yen is not None:
            free &= self.prices_yen <= self.dearest_work_yen[:, None, None]
        must = (fixed == treatments) | ((fixed == ANY_TREATMENT) & in_class)
        return np.where(fixed == KEEP, free, must)

    def fixed_min_psi(self, year: int, jobs: Ints) -> Floats:
        """By treatment, for jobs with a fixed work: the PSI below which it may not be the choice.

        A fixed work overrides the limits on use. But if the plan picks the treatment, it still may
        not put a light one on a ruined road. The heaviest on offer is always open.
        """
        min_psi = np.where(
            self.offered[year][:, jobs], self.scenario.effects.min_psi[:, None], np.inf
        )
        return np.where(min_psi == min_psi.min(axis=0), -np.inf, min_psi)

    @cached_property
    def untouched(self) -> Simulation:
        """What follows if no job is treated from its start year on."""
        past = np.arange(self.years)[:, None] < self.start_year
        return self.simulate(np.where(past, self.fixed, KEEP).astype(np.int8))

    def simulate(self, schedule: Choices) -> Simulation:
        treatments = schedule[:, self.jobs.of_section]
        treatments[: self.open_year] = self.commitments.treatments[: self.open_year]
        return simulate(self.scenario, treatments, self.commitments.agreed_yen)

    def price(self, schedule: Choices) -> Pricing:
        simulation = self.simulate(schedule)
        spending_yen = self.jobs.total(simulation.spending_yen)
        spending_yen[: self.open_year] = 0
        cost_yen = self.jobs.total(simulation.cost_by_section_yen)
        shortfall_m2 = self.jobs.total(simulation.shortfall_by_section_m2)
        objective_yen = cost_yen + self.shortfall_charge * shortfall_m2
        return Pricing(spending_yen, cost_yen, shortfall_m2, objective_yen)
