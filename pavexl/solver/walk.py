"""The DP's forward pass: equation 11's K for each option, year by year, as choices are made.

The walk follows each section's true TA and condition and asks the policy only about what comes
after the next treatment. So its plans keep every limit on use, even where states were merged.
"""

from copy import copy
from typing import NamedTuple

import numpy as np

from pavexl.model.arrays import KEEP, Choices, Flags, Floats, Ints
from pavexl.model.treatments import Layers
from pavexl.progress import Progress, silent
from pavexl.solver.case import ANY_TREATMENT, Case
from pavexl.solver.policy import Policy, solve
from pavexl.solver.running import RunningCost

# Bounds the memory that looking ahead takes, and keeps it in the processor's cache.
JOBS_AT_ONCE = 2048
# The margin for a forecast's error is whole so long after the inspection that it starts from.
YEARS_TO_FULL_MARGIN = 3


class _Spell(NamedTuple):
    """What lies ahead of some jobs until their next treatment, whatever money is worth."""

    # By year from the first that is still to be decided, and job.
    running_yen: Floats
    # By year, treatment and job: whether the pavement allows it.
    is_open: Flags
    end_value_yen: Floats


class Walk:
    """Option 0 is to keep, and option k + 1 is treatment k.

    It starts with a *path* for each job. ``branched`` lets one job follow several side by side.
    """

    def __init__(self, policy: Policy) -> None:
        case = self.case = policy.case
        self.policy = policy
        self.year = case.open_year
        # By path. The sections of the paths, of which TA and layers are kept, go by ``_paths``.
        self.jobs: Ints = np.arange(len(case.jobs))
        self.schedule: Choices = np.full((case.years, len(case.jobs)), KEEP, dtype=np.int8)
        self._states, self._paths = policy.first_state.copy(), case.jobs
        self._ta_cm = case.untouched.final.ta_cm.copy()
        self._layers = np.array(case.untouched.final.layers)
        # Jobs just treated have no choice for some years, so their spells are begun in batches.
        self._treated_in = np.full(len(case.jobs), KEEP)
        self._batch_due = case.years
        self._least_wait = max(1, int(case.scenario.effects.interval_years.min()))
        self._fixed_years = (case.fixed != KEEP).any(axis=1)
        # Equation 11's K by year, option and path, for the spell that each is in.
        self._options_yen = np.empty(
            (case.years, 1 + len(case.scenario.treatments), len(case.jobs))
        )
        # By job: its least objective over all years, with the money prices added. A true bound.
        self.least_objective_yen = np.empty(len(case.jobs))
        for first in range(0, len(case.jobs), JOBS_AT_ONCE):
            self._start(self.jobs[first : first + JOBS_AT_ONCE])

    @property
    def finished(self) -> bool:
        return self.year == self.case.years

    @property
    def costs_yen(self) -> Floats:
        """By option and path: the least cost from here on; inf where the option is closed.

        A job that can only keep, having just been treated, may show a cost of 0.
        """
        return np.asarray(self._options_yen[self.year])

    def costs_if_kept_yen(self, year: int) -> Floats:
        """The same for a later year, if nothing is done until then. The walk has not begun."""
        return np.asarray(self._options_yen[year])

    def options(self) -> tuple[Ints, Floats]:
        """By option and path: this year's price, and a copy of ``costs_yen``."""
        prices_yen = self.case.prices_yen[self.year].take(self.jobs, axis=1)
        return np.vstack([0 * prices_yen[0], prices_yen]), self.costs_yen.copy()

    def best_options(self) -> Ints:
        """By path. On a tie, keep."""
        return np.asarray(self.costs_yen.argmin(axis=0))

    def advance(self, options: Ints) -> None:
        self.schedule[self.year] = options - 1
        # Before its start year a job's course is already known, fixed works and all.
        treated = np.flatnonzero((options > 0) & (self.case.start_year[self.jobs] <= self.year))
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
        paths = np.arange(len(self.jobs))
        while not self.finished:
            options, costs_yen = schedule[self.year] + np.int64(1), self.costs_yen
            any_work = np.flatnonzero(schedule[self.year] == ANY_TREATMENT)
            options[any_work] = 1 + costs_yen[1:, any_work].argmin(axis=0)
            closed = np.flatnonzero(np.isinf(costs_yen[options, paths]))
            options[closed] = costs_yen[:, closed].argmin(axis=0)
            self.advance(options)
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
        waiting_yen = np.vstack([np.zeros(len(self.jobs)), waiting_yen])
        return waiting_yen, waiting_yen[:-1] + options_yen[:, 1:].min(axis=1) - best_yen

    def finish(self) -> Choices:
        """Take the best option in every year left, and return the whole schedule."""
        while not self.finished:
            self.advance(self.best_options())
        return self.schedule

    def fork(self) -> "Walk":
        """A walk that goes on from here without disturbing this one."""
        return self.branched(np.arange(len(self.jobs)))

    def branched(self, paths: Ints) -> "Walk":
        """A walk that goes on from here along these paths. One may be named several times."""
        other = copy(self)
        sections, other._paths = self._paths.part(paths)
        other._ta_cm, other._layers = self._ta_cm[sections], self._layers[:, sections]
        other.jobs, other.schedule = self.jobs[paths], self.schedule.take(paths, axis=1)
        other._states, other._treated_in = self._states[paths], self._treated_in[paths]
        other._options_yen = np.empty((*self._options_yen.shape[:2], len(paths)))
        ahead = slice(self.year, None)
        self._options_yen[ahead].take(paths, axis=2, out=other._options_yen[ahead], mode="clip")
        return other

    def _start(self, jobs: Ints) -> None:
        case = self.case
        if (key := ("first spell", int(jobs[0]))) not in case.memo:
            case.memo[key] = self._first_spell(jobs)
        spell, known_yen, spent_yen = case.memo[key]
        # Spending before a job's start year is part of its course, not an option.
        years, discount = np.arange(case.years)[:, None], case.scenario.factors.discount[:-1]
        weights = np.where(years[:, 0] < case.open_year, discount, self.policy.money_weights)
        running_yen = known_yen + weights[:, None] * spent_yen
        rows, at = np.nonzero((case.fixed[:, jobs] != KEEP) & (years < case.start_year[jobs]))
        running_yen[rows, at] += discount[rows] * case.site_share_yen[jobs[at]]
        if case.penalties_yen is not None:
            running_yen[rows, at] += case.penalties_yen[rows, case.fixed[rows, jobs[at]], jobs[at]]
        to_go_yen = self._look_ahead(
            jobs, spell._replace(running_yen=running_yen[case.open_year :])
        )
        self.least_objective_yen[jobs] = running_yen[: case.open_year].sum(axis=0) + to_go_yen

    def _first_spell(self, jobs: Ints) -> tuple[_Spell, Floats, Ints]:
        """With it come the running cost and the spending of every year, settled ones too."""
        case, untouched = self.case, self.case.untouched
        sections, part = case.jobs.part(jobs)
        scenario, psi = case.scenario.part(sections), untouched.psi[:, sections]
        years = np.arange(case.years)[:, None]
        running_yen = RunningCost(scenario, part).in_year(years).least_yen(psi, psi)
        inspected = scenario.network.inspection_year - scenario.settings.first_year
        unsure = np.nan_to_num(np.clip((years - inspected) / YEARS_TO_FULL_MARGIN, 0, 1), nan=1)
        last_repair = untouched.final.last_repair[sections]
        latest = last_repair == part.most(last_repair)[part.of_section]
        is_open = self._open_treatments(
            jobs,
            part.least(psi[case.open_year :]),
            part.least((psi - unsure * scenario.settings.margin_psi)[case.open_year :]),
            Layers(*part.least(self._layers[:, sections])),
            part.most(last_repair),
            part.most(np.where(latest, untouched.final.last_treatment[sections], KEEP)),
        )
        end_value_yen = part.total(untouched.end_value_by_section_yen[sections])
        spell = _Spell(running_yen[case.open_year :], is_open, end_value_yen)
        return spell, running_yen, part.total(untouched.spending_yen[:, sections])

    def _begin_spells(self, paths: Ints) -> None:
        case, jobs, treated_in = self.case, self.jobs[paths], self._treated_in[paths]
        own, part = self._paths.part(paths)
        scenario = case.scenario.part(case.jobs.part(jobs)[0])
        treatments = self.schedule[treated_in, paths]
        self._states[paths] = self.policy.after(self._states[paths], treatments)
        by_section, began = treatments[part.of_section], treated_in[part.of_section]
        self._ta_cm[own] = scenario.ta_after(by_section, self._ta_cm[own])
        before = Layers(*self._layers[:, own])
        layers = scenario.effects.layers_after(by_section, before, scenario.new_layers)
        self._layers[:, own] = layers

        wear = scenario.wear(self._ta_cm[own])
        top_psi, pace = scenario.effects.psi_after[by_section], scenario.effects.pace[by_section]
        years = np.arange(self.year, case.years + 1)[:, None]
        traffic_before = scenario.factors.traffic_before
        exposure_years = wear.exposure(
            (years - began).astype(float), traffic_before[years] - traffic_before[began]
        )
        psi = np.maximum(top_psi - wear.loss(pace * exposure_years[:-1]), 0)
        job_psi = part.least(psi)
        is_open = self._open_treatments(
            jobs,
            job_psi,
            job_psi - scenario.settings.margin_psi,
            Layers(*part.least(self._layers[:, own])),
            treated_in.astype(float),
            treatments,
        )
        running_yen = RunningCost(scenario, part).in_year(years[:-1]).least_yen(psi, psi)
        end_value_yen = scenario.end_value_yen([wear], top_psi, pace, exposure_years[-1], layers)
        self._look_ahead(paths, _Spell(running_yen, is_open, part.total(end_value_yen)))

    def _open_treatments(
        self,
        jobs: Ints,
        psi: Floats,
        cautious_psi: Floats,
        layers: Layers,
        last_repair: Floats,
        last_treatment: Choices,
    ) -> Flags:
        """By year from this one, treatment and job: what the pavement allows."""
        case, effects = self.case, self.case.scenario.effects
        years, layers_allow = np.arange(self.year, case.years), effects.layers_allow(layers)
        is_open = layers_allow & effects.permitted(
            cautious_psi,
            np.where(case.follows[jobs], -np.inf, psi),
            years[:, None] - last_repair,
            last_treatment,
        )
        for row in np.flatnonzero(self._fixed_years[self.year :]).tolist():
            at = case.fixed[years[row], jobs] != KEEP
            min_psi = case.fixed_min_psi(years[row], jobs[at])
            is_open[row][:, at] = (psi[row, at] >= min_psi) & (
                layers_allow[:, at] | np.isinf(min_psi)
            )
        is_open &= (years[:, None] >= case.start_year[jobs])[:, None]
        return is_open

    def _look_ahead(self, paths: Ints, spell: _Spell) -> Floats:
        """Work out some paths' options for every year of their spell; return the cost to go."""
        case, jobs, years = self.case, self.jobs[paths], np.arange(self.year, self.case.years)
        treated_yen = self.policy.outlay_yen[self.year :].take(jobs, axis=-1)
        is_open = spell.is_open & (treated_yen < np.inf)
        treated_yen += self.policy.treated_value_yen(jobs, self._states[paths], years)
        options_yen = np.empty((len(years), 1 + is_open.shape[1], len(paths)))
        options_yen[:, 1:] = np.where(is_open, treated_yen, np.inf)
        best_treated_yen = options_yen[:, 1:].min(axis=1)

        fixed = case.fixed[self.year :].take(jobs, axis=-1) != KEEP
        past = years[:, None] < case.start_year[jobs]
        running_yen = np.where(fixed & ~past, np.inf, spell.running_yen)
        to_go_yen = -spell.end_value_yen
        for row in reversed(range(len(years))):
            np.add(running_yen[row], to_go_yen, out=options_yen[row, 0])
            to_go_yen = np.minimum(options_yen[row, 0], best_treated_yen[row])

        # A fixed work before the start year is shown as the only option, at the cost of the course.
        rows, columns = np.nonzero(fixed & past)
        known = 1 + case.fixed[self.year + rows, jobs[columns]]
        options_yen[rows, known, columns] = options_yen[rows, 0, columns]
        options_yen[rows, 0, columns] = np.inf
        self._options_yen[self.year :, :, paths] = options_yen
        return to_go_yen


def free_walk(case: Case, progress: Progress = silent) -> Walk:
    """Not yet begun, with no price on money. Fork it, since all who ask for it share it."""
    if "free walk" not in case.own_memo:
        case.own_memo["free walk"] = Walk(solve(case, progress=progress))
    walk: Walk = case.own_memo["free walk"]
    return walk


def free_schedule(case: Case) -> Choices:
    """Each job's own best, with no price on money and no regard to its neighbours."""
    if "free schedule" not in case.own_memo:
        case.own_memo["free schedule"] = free_walk(case).fork().finish()
    return np.asarray(case.own_memo["free schedule"])
