"""What is left to decide: the jobs, the years still open, and the choices open in each.

Years are counted from 0 throughout the solver. A *schedule* holds a treatment or KEEP by year and
job, and is KEEP in every settled year.
"""

from dataclasses import dataclass, field, replace
from functools import cached_property
from hashlib import blake2b
from typing import Any

import numpy as np

from pavexl.model.arrays import KEEP, Choices, Flags, Floats, Ints, take
from pavexl.model.scenario import Scenario
from pavexl.model.simulation import Simulation, simulate
from pavexl.solver.jobs import Jobs
from pavexl.solver.sites.layout import SiteLayout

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
    """A schedule as the solver scores it. Present values, apart from spending."""

    # By year and job; 0 in settled years.
    spending_yen: Ints
    # By job, over all years: the life-cycle cost, and that with loss, site costs and penalties.
    cost_yen: Floats
    objective_yen: Floats


@dataclass(frozen=True, eq=False)
class Case:
    scenario: Scenario
    jobs: Jobs
    commitments: Commitments
    open_year: int
    # By job: its share of a site's cost, borne by each of its works.
    site_share_yen: Floats
    # By job: whether it is repaired along with worse pavement, and so is never too good for that.
    follows: Flags
    # By year, if given. A work dearer than this is not open, unless it is fixed.
    dearest_work_yen: Floats | None = None
    # By year, treatment and job, if given: a present value that the DP adds to a work.
    penalties_yen: Floats | None = None
    # By job, if given: the only treatment open to it in the first open year, or KEEP.
    requested: Choices | None = None
    # By year and job, if given: the works that may be in a site under the least length.
    may_stay_short: Flags | None = None
    # None where no jobs can share a site, and in a part.
    sites: SiteLayout | None = None
    # What has been worked out about the pavements, shared by copies that differ only in money.
    memo: dict[object, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        subject = self.scenario, self.jobs, self.commitments, self.open_year, id(self.follows)
        if self.memo.setdefault("subject", subject) != subject:
            object.__setattr__(self, "memo", {"subject": subject})

    @cached_property
    def own_memo(self) -> dict[object, Any]:
        """What has been worked out for this very case, and holds for no copy of it."""
        return {}

    def forget(self) -> None:
        """Free the DP's tables. Whatever is asked for again is worked out again."""
        self.own_memo.clear()
        for key in self.memo.keys() - {"subject"}:
            del self.memo[key]
        for name in ("prices_yen", "offered"):
            vars(self).pop(name, None)

    @property
    def years(self) -> int:
        return self.scenario.settings.years

    @property
    def open_years(self) -> range:
        return range(self.open_year, self.years)

    def part(self, jobs: Ints) -> "Case":
        """The same case for some of its jobs, in the order given."""
        sections, fewer_jobs = self.jobs.part(jobs)
        part = replace(
            self,
            scenario=self.scenario.part(sections),
            jobs=fewer_jobs,
            commitments=take(self.commitments, sections),
            site_share_yen=self.site_share_yen[jobs],
            follows=self.follows[jobs],
            penalties_yen=None if self.penalties_yen is None else self.penalties_yen[:, :, jobs],
            requested=None if self.requested is None else self.requested[jobs],
            may_stay_short=None,
            sites=None,
            memo={},
        )
        if "untouched" in self.memo:
            part.memo["whole"] = self.memo["untouched"], sections
        return part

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
        if "prices" not in self.memo:
            prices_yen = self.scenario.price_yen(np.arange(self.years)[:, None, None])
            years, sections = np.nonzero(~np.isnan(self.commitments.agreed_yen))
            prices_yen[years, :, sections] = self.commitments.agreed_yen[years, sections, None]
            self.memo["prices"] = self.jobs.total(prices_yen)
        return np.asarray(self.memo["prices"])

    def outlay_yen(self, money_weights: Floats) -> Floats:
        """By year, treatment and job: what doing a work adds, and inf where it is not on offer."""
        outlay_yen = money_weights[:, None, None] * self.prices_yen
        if self.site_share_yen.any():
            outlay_yen += self.scenario.factors.discount[:-1, None, None] * self.site_share_yen
        if self.penalties_yen is not None:
            outlay_yen += self.penalties_yen
        outlay_yen[~self.offered] = np.inf
        return outlay_yen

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
        if self.requested is not None:
            free[self.open_year] &= self.requested == treatments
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
        if "whole" in self.memo:
            whole, sections = self.memo.pop("whole")
            self.memo["untouched"] = whole.part(self.scenario, sections)
        elif "untouched" not in self.memo:
            past = np.arange(self.years)[:, None] < self.start_year
            self.memo["untouched"] = self.simulate(np.where(past, self.fixed, KEEP).astype(np.int8))
        untouched: Simulation = self.memo["untouched"]
        return untouched

    def simulate(self, schedule: Choices) -> Simulation:
        treatments = schedule[:, self.jobs.of_section]
        treatments[: self.open_year] = self.commitments.treatments[: self.open_year]
        # The plan that a search ends on is weighed, proved and reported, each from its simulation.
        latest: Simulation | None = self.memo.get("latest simulation")
        if latest is None or not np.array_equal(latest.treatments, treatments):
            latest = simulate(self.scenario, treatments, self.commitments.agreed_yen)
            self.memo["latest simulation"] = latest
        return latest

    def site_cost_by_year_yen(self, schedule: Choices) -> Floats:
        """Present values, in the open years."""
        shares_yen = self.scenario.factors.discount[:-1] * (
            (schedule != KEEP) @ self.site_share_yen
        )
        return np.asarray(shares_yen + (self.sites.added_yen(self, schedule) if self.sites else 0))

    def objective_yen(self, schedule: Choices) -> float:
        """Of a whole schedule, with its sites."""
        if (key := ("objective", blake2b(schedule.tobytes()).digest())) not in self.own_memo:
            added_yen = self.sites.added_yen(self, schedule).sum() if self.sites else 0
            self.own_memo[key] = float(self.price(schedule).objective_yen.sum() + added_yen)
        return float(self.own_memo[key])

    def spending_yen(self, schedule: Choices) -> Ints:
        """By year and job."""
        years, jobs = np.ogrid[: self.years, : len(self.jobs)]
        return np.asarray(self.prices_yen[years, schedule, jobs] * (schedule != KEEP))

    def price(self, schedule: Choices) -> Pricing:
        simulation = self.simulate(schedule)
        spending_yen = self.jobs.total(simulation.spending_yen).copy()
        spending_yen[: self.open_year] = 0
        cost_yen = self.jobs.total(simulation.cost_by_section_yen)
        objective_yen = cost_yen + self.jobs.total(simulation.loss_by_section_yen)
        worked = schedule != KEEP
        objective_yen += self.site_share_yen * (self.scenario.factors.discount[:-1] @ worked)
        if self.penalties_yen is not None:
            years, jobs = np.nonzero(worked)
            np.add.at(objective_yen, jobs, self.penalties_yen[years, schedule[years, jobs], jobs])
        return Pricing(spending_yen, cost_yen, objective_yen)
