"""The DP's forward pass: equation 11's K for each option, year by year, as choices are made.

The walk follows each section's true TA and condition and asks the policy only about what comes
after the next treatment. So its plans keep every limit on use, even where states were merged.
"""

from copy import copy

import numpy as np

from pavexl.model.arrays import KEEP, Choices, Floats, Ints
from pavexl.solver.jobs import Jobs
from pavexl.solver.policy import Policy
from pavexl.solver.running import RunningCost

# Bounds the memory that looking ahead takes, and keeps it in the processor's cache.
JOBS_AT_ONCE = 2048


class Walk:
    """Option 0 is to keep, and option k + 1 is treatment k."""

    def __init__(self, policy: Policy) -> None:
        case = self.case = policy.case
        self.policy = policy
        self.year = case.open_year
        self.schedule: Choices = np.full((case.years, len(case.jobs)), KEEP, dtype=np.int8)
        self._states = policy.first_state.copy()
        self._ta_cm = case.untouched.final.ta_cm.copy()
        # Equation 11's K by year, option and job, for the spell that each job is in.
        self._options_yen = np.empty(
            (case.years, 1 + len(case.scenario.treatments), len(case.jobs))
        )
        # By job: its least objective over all years, with the money prices added. A true bound.
        self.least_objective_yen = np.empty(len(case.jobs))
        for first in range(0, len(case.jobs), JOBS_AT_ONCE):
            self._start(np.arange(first, min(first + JOBS_AT_ONCE, len(case.jobs))))

    @property
    def finished(self) -> bool:
        return self.year == self.case.years

    def options(self) -> tuple[Ints, Floats]:
        """By option and job: this year's price, and the least cost from here on (inf if closed)."""
        prices_yen = self.case.prices_yen[self.year]
        return np.vstack([0 * prices_yen[0], prices_yen]), self._options_yen[self.year].copy()

    def best_options(self) -> Ints:
        """By job. On a tie, keep."""
        return np.asarray(self._options_yen[self.year].argmin(axis=0))

    def advance(self, options: Ints) -> None:
        self.schedule[self.year] = options - 1
        # Before its start year a job's course is already known, fixed works and all.
        treated = np.flatnonzero((options > 0) & (self.case.start_year <= self.year))
        if self.year + 1 < self.case.years:
            for first in range(0, len(treated), JOBS_AT_ONCE):
                self._begin_spell(treated[first : first + JOBS_AT_ONCE])
        self.year += 1

    def finish(self) -> Choices:
        """Take the best option in every year left, and return the whole schedule."""
        while not self.finished:
            self.advance(self.best_options())
        return self.schedule

    def fork(self) -> "Walk":
        """A walk that goes on from here without disturbing this one."""
        other = copy(self)
        other.schedule, other._states = self.schedule.copy(), self._states.copy()
        other._ta_cm, other._options_yen = self._ta_cm.copy(), self._options_yen.copy()
        return other

    def _start(self, jobs: Ints) -> None:
        case, untouched = self.case, self.case.untouched
        sections, part = case.jobs.part(jobs)
        running = RunningCost(case.scenario.part(sections), part, case.shortfall_charge)
        psi = untouched.psi[:, sections]
        years = np.arange(case.years)[:, None]
        running_yen = running.in_year(years).least_yen(psi, psi)
        spent_yen = part.total(untouched.spending_yen[:, sections])
        # Spending before a job's start year is part of its course, not an option.
        weights = np.where(
            years < case.open_year,
            case.scenario.factors.discount[years],
            self.policy.money_weights[years],
        )
        running_yen += weights * spent_yen
        last_repair = untouched.final.last_repair[sections]
        latest = last_repair == part.most(last_repair)[part.of_section]
        to_go_yen = self._look_ahead(
            jobs,
            part,
            case.open_year,
            psi[case.open_year :],
            running_yen[case.open_year :],
            untouched.end_value_by_section_yen[sections],
            part.most(last_repair),
            part.most(np.where(latest, untouched.final.last_treatment[sections], KEEP)),
        )
        self.least_objective_yen[jobs] = running_yen[: case.open_year].sum(axis=0) + to_go_yen

    def _begin_spell(self, jobs: Ints) -> None:
        case, year = self.case, self.year
        sections, part = case.jobs.part(jobs)
        scenario, treatments = case.scenario.part(sections), self.schedule[year, jobs]
        self._states[jobs] = self.policy.after(self._states[jobs], treatments)
        by_section = treatments[part.of_section]
        self._ta_cm[sections] = scenario.ta_after(by_section, self._ta_cm[sections])

        wear = scenario.wear(self._ta_cm[sections])
        top_psi, pace = scenario.effects.psi_after[by_section], scenario.effects.pace[by_section]
        years = np.arange(year + 1, case.years + 1)[:, None]
        traffic_before = scenario.factors.traffic_before
        exposure_years = wear.exposure(
            (years - year).astype(float), traffic_before[years] - traffic_before[year]
        )
        psi = np.maximum(top_psi - wear.loss(pace * exposure_years[:-1]), 0)
        running = RunningCost(scenario, part, case.shortfall_charge)
        self._look_ahead(
            jobs,
            part,
            year + 1,
            psi,
            running.in_year(years[:-1]).least_yen(psi, psi),
            scenario.end_value_yen(wear, top_psi, pace, exposure_years[-1]),
            np.full(len(jobs), float(year)),
            treatments,
        )

    def _look_ahead(
        self,
        jobs: Ints,
        part: Jobs,
        from_year: int,
        psi: Floats,
        running_yen: Floats,
        end_value_yen: Floats,
        last_repair: Floats,
        last_treatment: Choices,
    ) -> Floats:
        """Work out some jobs' options for every year of their spell; return the cost to go."""
        case = self.case
        years = np.arange(from_year, case.years)
        job_psi = part.least(psi)
        is_open = case.scenario.effects.permitted(
            job_psi, years[:, None] - last_repair, last_treatment
        )
        fixed = case.fixed[from_year:].take(jobs, axis=-1) != KEEP
        for row in np.flatnonzero(fixed.any(axis=1)).tolist():
            min_psi = case.fixed_min_psi(years[row], jobs[fixed[row]])
            is_open[row][:, fixed[row]] = job_psi[row, fixed[row]] >= min_psi
        is_open &= case.offered[from_year:].take(jobs, axis=-1)

        options_yen = np.empty((len(years), 1 + is_open.shape[1], len(jobs)))
        weights = self.policy.money_weights[years, None, None]
        treated_yen = weights * case.prices_yen[from_year:].take(jobs, axis=-1)
        if case.penalties_yen is not None:
            treated_yen += case.penalties_yen[from_year:, :, jobs]
        treated_yen += self.policy.treated_value_yen(jobs, self._states[jobs], years)
        past = years[:, None] < case.start_year[jobs]
        options_yen[:, 1:] = np.where(is_open & ~past[:, None], treated_yen, np.inf)
        best_treated_yen = options_yen[:, 1:].min(axis=1)

        running_yen = np.where(fixed & ~past, np.inf, running_yen)
        to_go_yen = -part.total(end_value_yen)
        for row in reversed(range(len(years))):
            np.add(running_yen[row], to_go_yen, out=options_yen[row, 0])
            to_go_yen = np.minimum(options_yen[row, 0], best_treated_yen[row])

        # A fixed work before the start year is shown as the only option, at the cost of the course.
        rows, columns = np.nonzero(fixed & past)
        known = 1 + case.fixed[from_year + rows, jobs[columns]]
        options_yen[rows, known, columns] = options_yen[rows, 0, columns]
        options_yen[rows, 0, columns] = np.inf
        self._options_yen[from_year:, :, jobs] = options_yen
        return to_go_yen
