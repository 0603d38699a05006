"""The DP's forward pass: equation 11's K for each option, year by year, as choices are made.

The walk follows each section's true TA and condition and asks the policy only about what comes
after the next treatment. So its plans keep every limit on use, even where states were merged.
"""

from copy import copy

import numpy as np

from pavexl.model.arrays import KEEP, Choices, Floats, Ints
from pavexl.model.treatments import Layers
from pavexl.solver.case import ANY_TREATMENT
from pavexl.solver.jobs import Jobs
from pavexl.solver.policy import Policy
from pavexl.solver.running import RunningCost

# Bounds the memory that looking ahead takes, and keeps it in the processor's cache.
JOBS_AT_ONCE = 2048
# The margin for a forecast's error is whole so long after the inspection that it starts from.
YEARS_TO_FULL_MARGIN = 3


class Walk:
    """Option 0 is to keep, and option k + 1 is treatment k."""

    def __init__(self, policy: Policy) -> None:
        case = self.case = policy.case
        self.policy = policy
        self.year = case.open_year
        self.schedule: Choices = np.full((case.years, len(case.jobs)), KEEP, dtype=np.int8)
        self._states = policy.first_state.copy()
        self._ta_cm = case.untouched.final.ta_cm.copy()
        self._layers = np.array(case.untouched.final.layers)
        # Jobs just treated have no choice for some years, so their spells are begun in batches.
        self._treated_in = np.full(len(case.jobs), KEEP)
        self._batch_due = case.years
        self._least_wait = max(1, int(case.scenario.effects.interval_years.min()))
        self._fixed_years = (case.fixed != KEEP).any(axis=1)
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
        """By option and job: this year's price, and the least cost from here on (inf if closed).

        A job that can only keep, having just been treated, may show a cost of 0.
        """
        prices_yen = self.case.prices_yen[self.year]
        return np.vstack([0 * prices_yen[0], prices_yen]), self._options_yen[self.year].copy()

    def best_options(self) -> Ints:
        """By job. On a tie, keep."""
        return np.asarray(self._options_yen[self.year].argmin(axis=0))

    def advance(self, options: Ints) -> None:
        self.schedule[self.year] = options - 1
        # Before its start year a job's course is already known, fixed works and all.
        treated = np.flatnonzero((options > 0) & (self.case.start_year <= self.year))
        year = self.year = self.year + 1
        if self.finished:
            return
        if treated.size:
            self._treated_in[treated] = year - 1
            self._batch_due = min(self._batch_due, year - 1 + self._least_wait)
            closed = np.append(0, np.full(len(self.case.scenario.treatments), np.inf))
            self._options_yen[year : self._batch_due, :, treated] = closed[:, None]
        if year >= self._batch_due or self._fixed_years[year]:
            waiting = np.flatnonzero(self._treated_in != KEEP)
            for first in range(0, len(waiting), JOBS_AT_ONCE):
                self._begin_spells(waiting[first : first + JOBS_AT_ONCE])
            self._treated_in[waiting], self._batch_due = KEEP, self.case.years

    def follow(self, schedule: Choices) -> Choices:
        """Finish by a schedule, taking the best option wherever its own is not open."""
        jobs = np.arange(len(self.case.jobs))
        while not self.finished:
            best_work = 1 + self._options_yen[self.year, 1:].argmin(axis=0)
            options = np.where(
                schedule[self.year] == ANY_TREATMENT, best_work, schedule[self.year] + 1
            )
            is_open = np.isfinite(self._options_yen[self.year, options, jobs])
            self.advance(np.where(is_open, options, self.best_options()))
        return self.schedule

    def next_work_prices_yen(self) -> tuple[Floats, Floats]:
        """By year from now and job: the cheapest next work's price (or inf), and the best's."""
        options_yen = self._options_yen[self.year :, 1:]
        prices_yen = self.case.prices_yen[self.year :].astype(float)
        best_yen = np.take_along_axis(prices_yen, options_yen.argmin(axis=1)[:, None], axis=1)
        return np.where(np.isfinite(options_yen), prices_yen, np.inf).min(axis=1), best_yen[:, 0]

    def next_work_regrets_yen(self) -> tuple[Floats, Floats]:
        """By year from this one and job: the regret of keeping until then, and of working then.

        The first has a row more, for never working. Call it before any job has been treated.
        """
        options_yen = self._options_yen[self.year :]
        best_yen = options_yen.min(axis=1)
        waiting_yen = np.cumsum(options_yen[:, 0] - best_yen, axis=0)
        waiting_yen = np.vstack([np.zeros(len(self.case.jobs)), waiting_yen])
        return waiting_yen, waiting_yen[:-1] + options_yen[:, 1:].min(axis=1) - best_yen

    def finish(self) -> Choices:
        """Take the best option in every year left, and return the whole schedule."""
        while not self.finished:
            self.advance(self.best_options())
        return self.schedule

    def fork(self) -> "Walk":
        """A walk that goes on from here without disturbing this one."""
        other = copy(self)
        other.schedule, other._states = self.schedule.copy(), self._states.copy()
        other._layers, other._treated_in = self._layers.copy(), self._treated_in.copy()
        other._ta_cm, other._options_yen = self._ta_cm.copy(), self._options_yen.copy()
        return other

    def _start(self, jobs: Ints) -> None:
        case, untouched = self.case, self.case.untouched
        sections, part = case.jobs.part(jobs)
        running = RunningCost(case.scenario.part(sections), part)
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
        past_works = (case.fixed[:, jobs] != KEEP) & (years < case.start_year[jobs])
        running_yen += (
            past_works * case.scenario.factors.discount[years] * case.site_share_yen[jobs]
        )
        if case.penalties_yen is not None:
            rows, columns = np.nonzero(past_works)
            works = rows, case.fixed[rows, jobs[columns]], jobs[columns]
            running_yen[rows, columns] += case.penalties_yen[works]
        inspected = (
            case.scenario.network.inspection_year[sections] - case.scenario.settings.first_year
        )
        unsure = np.nan_to_num(np.clip((years - inspected) / YEARS_TO_FULL_MARGIN, 0, 1), nan=1)
        last_repair = untouched.final.last_repair[sections]
        latest = last_repair == part.most(last_repair)[part.of_section]
        to_go_yen = self._look_ahead(
            jobs,
            part,
            case.open_year,
            psi[case.open_year :],
            unsure[case.open_year :],
            running_yen[case.open_year :],
            untouched.end_value_by_section_yen[sections],
            part.most(last_repair),
            part.most(np.where(latest, untouched.final.last_treatment[sections], KEEP)),
        )
        self.least_objective_yen[jobs] = running_yen[: case.open_year].sum(axis=0) + to_go_yen

    def _begin_spells(self, jobs: Ints) -> None:
        case, treated_in = self.case, self._treated_in[jobs]
        sections, part = case.jobs.part(jobs)
        scenario, treatments = case.scenario.part(sections), self.schedule[treated_in, jobs]
        self._states[jobs] = self.policy.after(self._states[jobs], treatments)
        by_section, began = treatments[part.of_section], treated_in[part.of_section]
        self._ta_cm[sections] = scenario.ta_after(by_section, self._ta_cm[sections])
        before = Layers(*self._layers[:, sections])
        layers = scenario.effects.layers_after(by_section, before, scenario.new_layers)
        self._layers[:, sections] = layers

        wear = scenario.wear(self._ta_cm[sections])
        top_psi, pace = scenario.effects.psi_after[by_section], scenario.effects.pace[by_section]
        years = np.arange(self.year, case.years + 1)[:, None]
        traffic_before = scenario.factors.traffic_before
        exposure_years = wear.exposure(
            (years - began).astype(float), traffic_before[years] - traffic_before[began]
        )
        psi = np.maximum(top_psi - wear.loss(pace * exposure_years[:-1]), 0)
        self._look_ahead(
            jobs,
            part,
            self.year,
            psi,
            1.0,
            RunningCost(scenario, part).in_year(years[:-1]).least_yen(psi, psi),
            scenario.end_value_yen([wear], top_psi, pace, exposure_years[-1], layers),
            treated_in.astype(float),
            treatments,
        )

    def _look_ahead(
        self,
        jobs: Ints,
        part: Jobs,
        from_year: int,
        psi: Floats,
        share_of_margin: Floats | float,
        running_yen: Floats,
        end_value_yen: Floats,
        last_repair: Floats,
        last_treatment: Choices,
    ) -> Floats:
        """Work out some jobs' options for every year of their spell; return the cost to go."""
        case = self.case
        years = np.arange(from_year, case.years)
        job_psi, effects = part.least(psi), case.scenario.effects
        cautious_psi = part.least(psi - share_of_margin * case.scenario.settings.margin_psi)
        layers = Layers(*part.least(self._layers[:, case.jobs.part(jobs)[0]]))
        layers_allow = effects.layers_allow(layers)
        is_open = layers_allow & effects.permitted(
            cautious_psi,
            np.where(case.follows[jobs], -np.inf, job_psi),
            years[:, None] - last_repair,
            last_treatment,
        )
        fixed = case.fixed[from_year:].take(jobs, axis=-1) != KEEP
        for row in np.flatnonzero(fixed.any(axis=1)).tolist():
            at = fixed[row]
            min_psi = case.fixed_min_psi(years[row], jobs[at])
            is_open[row][:, at] = (job_psi[row, at] >= min_psi) & (
                layers_allow[:, at] | np.isinf(min_psi)
            )
        treated_yen = self.policy.outlay_yen[from_year:].take(jobs, axis=-1)
        is_open &= np.isfinite(treated_yen)

        options_yen = np.empty((len(years), 1 + is_open.shape[1], len(jobs)))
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
