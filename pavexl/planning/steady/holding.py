"""Keep a plan where it is: start from the one held, and move a work only where that pays.

A work that stays in its year earns a bonus, which falls with its distance in time. The bonus
steers the search alone. No reported cost includes it, and the bound is found without it.
"""

import json
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pavexl.model.arrays import KEEP, Choices, Flags, Floats, Ints
from pavexl.planning.steady.fingerprints import Fingerprint, digest
from pavexl.planning.steady.held import HeldPlan, PlannedWork
from pavexl.planning.study import Study
from pavexl.progress import Progress, silent
from pavexl.solver.case import ANY_TREATMENT, Case
from pavexl.solver.limits import FixedWorksExceedLimit, Limits, Solution
from pavexl.solver.policy import solve
from pavexl.solver.walk import Walk
from pavexl.version import __version__

# The bonus is whole in the years that an office publishes. It then falls, but not to nothing, or
# a search would reshuffle the far years for savings that are only its own noise.
PUBLISHED_YEARS, YEARLY_FALL, LEAST_SHARE = 5, 0.7, 0.1
# Of the bonus, for a work that keeps its year but changes its treatment.
OTHER_TREATMENT_SHARE = 0.7


class Found(NamedTuple):
    solution: Solution
    # What a search that ignored the plan held would save.
    fresh_saving_yen: float = 0.0


class Holding:
    """The plan that a study holds, set against the study as it is now."""

    def __init__(self, study: Study, case: Case, limits: Limits) -> None:
        self._study, self._case, self._limits = study, case, limits
        self.plan, self.fingerprint = study.held or HeldPlan(), Fingerprint(study, case, limits)
        self._by_section = matrix_of(self.plan, study)
        named = case.jobs.most(self._by_section)
        self.schedule = np.where(named >= 0, named, case.jobs.least(self._by_section))
        self.schedule[: case.open_year] = KEEP
        self.open_year = case.open_year

    @property
    def has_decision(self) -> Flags:
        """By section: whether Works binds it in a year still open."""
        commitments, years = self._case.commitments, slice(self.open_year, None)
        bound = (commitments.treatments[years] != KEEP) | commitments.forbidden[years]
        return np.asarray(bound.any(axis=0))

    def as_saved(self) -> Found | None:
        """The last run's answer, if nothing at all has changed since."""
        if self.plan.note("seal") != self._seal(self._by_section, self.plan.note("found")):
            return None
        bound_yen, saving_yen, prices = json.loads(self.plan.note("found"))
        return Found(Solution(self.schedule, bound_yen, np.array(prices)), saving_yen)

    def steadied(self, fresh: Solution, progress: Progress) -> Found:
        """The plan held, moved as far as the changes since call for."""
        case = self._case
        if self._had_no_limits() and not self._limits.allow(self._spending_yen()):
            # A plan made with no thought of money is no programme to keep.
            return Found(fresh)
        schedule = self.schedule
        if not self._only_time_has_passed():
            schedule = self.moved(fresh.shadow_prices, fresh.schedule, progress)
        saving_yen = case.objective_yen(schedule) - case.objective_yen(fresh.schedule)
        return Found(replace(fresh, schedule=schedule), saving_yen if saving_yen >= 1 else 0.0)

    def moved(
        self, shadow_prices: Floats, fresh: Choices | None = None, progress: Progress = silent
    ) -> Choices:
        """The best, with bonuses, of the plan held, a repair of it, and a fresh plan."""
        case, limits = with_bonuses(self._case, self.schedule, shadow_prices), self._limits
        plans = [] if fresh is None else [fresh]
        if case.penalties_yen is not None or not plans:
            try:
                plans.insert(0, repaired(case, limits, shadow_prices, progress))
            except FixedWorksExceedLimit:
                # A full search can find earlier work that keeps the fixed works affordable.
                if not plans:
                    raise
        walk = Walk(solve(case.within(limits.caps_yen), shadow_prices))
        kept = walk.fork().follow(self.schedule)
        lawful = limits.allow(case.price(kept).spending_yen.sum(axis=1))
        if lawful and case.sites:
            # A site that was long enough when it was planned stands, unless the rules have changed.
            stands = self.plan.note("standards") == self.fingerprint.standards
            lawful = case.sites.keeps_units(kept) and (
                stands or case.sites.keeps_lengths(walk, kept)
            )
        if lawful:
            plans.insert(0, kept)
        # Rounded, so that the plan held wins a tie.
        return min(plans, key=lambda plan: round(case.objective_yen(plan)))

    def held(self, found: Found, treatments: Choices, spending_yen: int) -> HeldPlan:
        """The plan to hold next. ``treatments`` is by year and section, settled years included."""
        study, prints, open_year = self._study, self.fingerprint, self._case.open_year
        by_section = np.where(np.arange(len(treatments))[:, None] < open_year, KEEP, treatments)
        years, rows = np.nonzero(by_section != KEEP)
        works = zip(
            map(study.sections.ids.__getitem__, rows.tolist()),
            (years + study.settings.first_year).tolist(),
            map([each.key for each in study.treatments].__getitem__, by_section[years, rows]),
            strict=True,
        )
        solution, total_yen = found.solution, self._limits.total_yen
        proved = [solution.lower_bound_yen, found.fresh_saving_yen, solution.shadow_prices.tolist()]
        seal = self._seal(by_section, json.dumps(proved))
        if seal == self.plan.note("seal"):
            return self.plan
        return HeldPlan(tuple(map(PlannedWork._make, works))).with_notes(
            seal=seal,
            found=json.dumps(proved),
            open_year=str(study.settings.first_year + open_year),
            standards=prints.standards,
            inspection=prints.packed("inspection"),
            price=prints.packed("price"),
            caps=" ".join(prints.caps),
            decisions=" ".join(prints.decisions),
            plan=" ".join(map(prints.of_works, treatments)),
            spare="" if total_yen is None else str(total_yen - spending_yen),
        )

    def _seal(self, by_section: Choices, proved: str) -> str:
        prints = self.fingerprint
        return digest(
            *(__version__, self._case.open_year, self._limits.total_yen, proved, prints.standards),
            *(prints.packed("inspection"), prints.packed("price"), prints.caps, prints.decisions),
            [prints.of_works(each) for each in by_section],
        )

    def _had_no_limits(self) -> bool:
        return set(self.plan.note("caps").split()) == {"inf"} and not self.plan.note("spare")

    def _spending_yen(self) -> Ints:
        return np.asarray(self._case.price(self.schedule).spending_yen.sum(axis=1))

    def _only_time_has_passed(self) -> bool:
        """Whether every year settled since went as planned, and all else is as it was."""
        note, prints, now = self.plan.note, self.fingerprint, self._case.open_year
        planned = [*prints.works[:now], *map(prints.of_works, self._by_section[now:])]
        if (
            note("standards") != prints.standards
            or any(note(key) != prints.packed(key) for key in prints.by_section)
            or note("caps").split()[now:] != prints.caps[now:]
            or note("decisions").split()[now:] != prints.decisions[now:]
            or note("plan").split() != planned
        ):
            return False
        if self._limits.total_yen is None:
            return not note("spare")
        spending_yen = int(self._spending_yen().sum())
        return note("spare") == str(self._limits.total_yen - spending_yen)


def matrix_of(plan: HeldPlan, study: Study) -> Choices:
    """By year and section. Works on sections or in years that the study lacks are left out."""
    years = study.settings.fiscal_years
    matrix = np.full((len(years), len(study.sections)), KEEP, dtype=np.int8)
    if plan.works:
        rows = {section_id: row for row, section_id in enumerate(study.sections.ids)}
        numbers = {each.key: number for number, each in enumerate(study.treatments)}
        for section_id, year, treatment in plan.works:
            if section_id in rows and year in years:
                matrix[year - years.start, rows[section_id]] = numbers.get(treatment, ANY_TREATMENT)
    return matrix


def with_bonuses(case: Case, schedule: Choices, shadow_prices: Floats) -> Case:
    """The case in which a schedule's works earn a bonus for staying."""
    share = case.scenario.settings.moving_cost
    if not share:
        return case
    beyond_years = np.maximum(np.arange(case.years) - case.open_year - PUBLISHED_YEARS, 0)
    shares = share * np.maximum(YEARLY_FALL**beyond_years, LEAST_SHARE)
    weights = shares * (case.scenario.factors.discount[:-1] + shadow_prices)
    is_held = schedule[:, None] == np.arange(len(case.scenario.treatments))[:, None]
    typical_yen = np.median(case.prices_yen, axis=1) * (schedule == ANY_TREATMENT)
    bonus_yen = weights[:, None] * ((case.prices_yen * is_held).sum(axis=1) + typical_yen)
    kept_shares = np.where(is_held, 1, OTHER_TREATMENT_SHARE)
    return replace(case, penalties_yen=-bonus_yen[:, None] * kept_shares)


def repaired(case: Case, limits: Limits, shadow_prices: Floats, progress: Progress) -> Choices:
    """The best plan that a few walks find at prices already known."""
    if limits.unlimited:
        walk = Walk(solve(case))
        return case.sites.finish(walk)[0] if case.sites else walk.finish()
    from pavexl.solver.levelling import level

    return level(case, limits, progress, warm_prices=shadow_prices, effort="repair").schedule
