"""Bring the plan held, and its proof, up to date with the study, by no more work than that takes.

| what the solver is given now | the plan | its bound |
| --- | --- | --- |
| exactly what it was given then | stays | stays |
| the same money and grouping, and no job has more or less to gain | stays | at the prices held |
| anything else | moves where that pays | new prices, found from those held |

Where a fresh search takes no time, its bound is used in place of the last two.
"""

from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from pavexl.model.arrays import KEEP, Choices, Floats
from pavexl.planning.steady.baseline import Baseline, matrix_of, works_of
from pavexl.planning.steady.fingerprints import Fingerprint
from pavexl.planning.steady.held import HeldPlan, PlannedWork, Proof
from pavexl.planning.study import Study
from pavexl.progress import Progress, silent
from pavexl.solver.case import Case
from pavexl.solver.digest import digest_of, grouping_digest_of
from pavexl.solver.limits import FULLY_SEARCHED_JOBS, FixedWorksExceedLimit, Limits, Solution
from pavexl.solver.policy import solve
from pavexl.solver.walk import Walk, free_walk
from pavexl.version import __version__

if TYPE_CHECKING:
    from pavexl.solver.levelling import Search

# Two regrets are the same if they differ by less than this share of the objective: a sheet may
# lose a number's last digits, and another processor rounds differently.
SAME_REGRET = 1e-9
# Prices are searched for again once the gap has grown by this share of the objective.
STALE_PRICES_GAP = 0.005
# The gap of a plan that is kept includes the price of staying put, which no bound can close.
ENOUGH_GAP = 0.025


class Found(NamedTuple):
    solution: Solution
    # None if no fresh search was made.
    fresh_saving_yen: float | None = 0.0
    # The gap when the prices were searched for. None: just now.
    searched_gap: float | None = None


def fresh_solution(case: Case, limits: Limits, progress: Progress = silent) -> Solution:
    """With no regard to the plan held. Under no limits it is the paper's plan."""
    if case.open_years and not limits.unlimited:
        from pavexl.solver.levelling import level

        return level(case, limits, progress)
    walk = free_walk(case, progress).fork()
    schedule, sites_yen = case.sites.finish(walk) if case.sites else (walk.finish(), 0.0)
    bound_yen = float(walk.least_objective_yen.sum() + sites_yen)
    return Solution(schedule, bound_yen, np.zeros(case.years), bound_yen)


class Update:
    """Its methods raise FixedWorksExceedLimit."""

    def __init__(
        self, study: Study, case: Case, limits: Limits, progress: Progress = silent
    ) -> None:
        self._study, self._limits, self._progress = study, limits, progress
        self._held = study.held or HeldPlan()
        # The problem that is solved and proved: the case given, with its short sites excused.
        self.case = case
        self._excused_works = self._works_to_excuse()
        if self._excused_works:
            flags = case.jobs.most(matrix_of(self._excused_works, study) != KEEP)
            self.case = replace(case, may_stay_short=flags, memo={})
        elif case.may_stay_short is not None:
            self.case = replace(case, may_stay_short=None, memo={})

    def as_saved(self) -> Solution | None:
        """The last run's answer, if the solver would be given exactly what it was given then."""
        proof = self._held.proof
        if proof is None:
            return None
        schedule = self._baseline.schedule
        if proof.digest != self._digest(schedule) or not self._baseline.keeps_money_limits:
            return None
        return Solution(schedule, proof.lower_bound_yen, np.array(proof.shadow_prices))

    def afresh(self) -> Found:
        return Found(self._fresh)

    def found(self, carried: Choices | None = None) -> Found:
        """``carried``, by year and section, is a plan that this very run has just made or taken
        up for the years still open. It stays if it is lawful."""
        case, proof, is_carried = self.case, self._held.proof, carried is not None
        if not (self._study.held and case.open_years) or self._is_first_limit():
            return self.afresh()
        baseline = self._baseline
        if carried is not None:
            baseline = Baseline.of_sections(case, self._limits, carried)

        stays = False
        if proof and (is_carried or self._has_the_same_money(baseline)):
            if self._limits.unlimited:
                stays = self._stays(
                    baseline, free_walk(case), self._fresh.lower_bound_yen, is_carried
                )
            else:
                search = self._search()
                search.pass_at(self._held_prices(proof))
                stays = self._stays(baseline, search.walk, search.least_priced_yen, is_carried)
                if stays and not self._fresh_takes_no_time:
                    return _proved(search, baseline.schedule, proof.searched_gap)
        if not stays and self._is_repaired:
            # If the repair cannot pay for the fixed works, a full search may still find earlier
            # work that keeps them affordable.
            with suppress(FixedWorksExceedLimit):
                search = self._moved(baseline)
                search.tighten_by_rounding(ENOUGH_GAP)
                return Found(search.solution(), None)

        fresh, schedule = self._fresh, baseline.schedule
        if not stays:
            start = self._walk_at(fresh.shadow_prices)
            schedule = baseline.moved(start, fresh.schedule, self._progress)
        return Found(replace(fresh, schedule=schedule), saving_yen(case, schedule, fresh.schedule))

    def schedule_alone(self) -> Choices:
        """The schedule that ``found`` gives under new limits, with no time spent on its proof."""
        if self._is_repaired and not self._is_first_limit():
            return self._moved(self._baseline).solution().schedule
        return self.found().solution.schedule

    def repaired(self, shadow_prices: Floats) -> Choices:
        """The plan held, moved at prices already known. It proves nothing."""
        return self._baseline.moved(self._walk_at(shadow_prices))

    def held(self, found: Found) -> HeldPlan:
        """The plan to hold next."""
        study, case, solution = self._study, self.case, found.solution
        by_section = solution.schedule[:, case.jobs.of_section]
        objective_yen = case.objective_yen(solution.schedule)
        gap = (objective_yen - solution.lower_bound_yen) / max(abs(objective_yen), 1)
        proof = Proof(
            self._digest(solution.schedule),
            solution.lower_bound_yen,
            study.settings.first_year,
            tuple(solution.shadow_prices.tolist()),
            self._regret_yen(solution),
            grouping_digest_of(case),
            gap if found.searched_gap is None else found.searched_gap,
        )
        if proof == self._held.proof and found.fresh_saving_yen == self._held.fresh_saving_yen:
            # A fresh search has found the plan held again, so what was asked about it stands.
            return self._held
        return HeldPlan(
            works_of(by_section, study),
            self._short_works(by_section),
            self._excused_works,
            self._fingerprint.made_from(self._spare_yen(solution.schedule)),
            proof,
            fresh_saving_yen=found.fresh_saving_yen,
        )

    @property
    def _fresh_takes_no_time(self) -> bool:
        return self._limits.unlimited or len(self.case.jobs) <= FULLY_SEARCHED_JOBS

    @property
    def _is_repaired(self) -> bool:
        """Whether a plan that must move is repaired, and no fresh one is made to set beside it."""
        return bool(self.case.scenario.settings.moving_cost) and not self._fresh_takes_no_time

    def _search(self) -> "Search":
        # A plan with no limits, or one taken up as it was saved, does without these modules.
        from pavexl.solver.levelling import Search

        return Search(self.case, self._limits, self._progress)

    def _moved(self, baseline: Baseline) -> "Search":
        search, proof = self._search(), self._held.proof
        search.find_prices(
            self._held_prices(proof) if proof and self._has_the_same_caps() else None
        )
        search.offer(baseline.moved(search.walk, progress=self._progress))
        return search

    def _stays(self, baseline: Baseline, start: Walk, least_yen: float, is_carried: bool) -> bool:
        """The walk is at the prices held, at which the least objective is ``least_yen``."""
        schedule, proof, made_from = baseline.lawful(start), self._held.proof, self._held.made_from
        if schedule is None or not np.array_equal(schedule, baseline.schedule):
            return False
        if is_carried:
            return True
        if proof is None or proof.regret_yen is None:
            # An upgrade changes no plan. Only what the office has typed since may move it.
            return made_from is not None and self._fingerprint.agrees_with(made_from)
        if proof.grouping != grouping_digest_of(self.case):
            # Prices cannot see that other groups of sections would fit the caps better.
            return False
        now = Solution(schedule, -np.inf, start.policy.money_prices, least_yen)
        change_yen = self._regret_yen(now) - proof.regret_yen
        return abs(change_yen) <= SAME_REGRET * max(abs(self.case.objective_yen(schedule)), 1)

    def _regret_yen(self, solution: Solution) -> float:
        spending_yen = self.case.spending_yen(solution.schedule).sum(axis=1)
        priced_yen = (
            self.case.objective_yen(solution.schedule) + solution.shadow_prices @ spending_yen
        )
        return float(priced_yen - solution.least_priced_yen)

    def _works_to_excuse(self) -> tuple[PlannedWork, ...]:
        """The works that may stay in a site under the least length.

        The length holds only in the programme years, which move on. What was short when they last
        did so is excused until they do so again, or a year granted in full would move works.
        """
        study, held, case = self._study, self._held, self.case
        if not (case.sites and held.works):
            return ()
        open_year = study.settings.first_year + case.open_year
        if held.made_from and held.made_from.standards != self._fingerprint.standards:
            # The rules on sites may be what has changed.
            return ()
        if held.short_works is None:
            works = self._short_works(matrix_of(held.works, study))
        elif held.made_from and held.made_from.open_year == open_year:
            works = held.excused_works
        else:
            works = held.short_works
        years = range(open_year, open_year + case.sites.programme_years)
        return tuple(work for work in works if work.year in years)

    def _short_works(self, by_section: Choices) -> tuple[PlannedWork, ...]:
        case = self.case
        if not case.sites:
            return ()
        is_short = case.sites.short_works(case.jobs.most(by_section))[:, case.jobs.of_section]
        return works_of(np.where(is_short, by_section, KEEP), self._study)

    @cached_property
    def _baseline(self) -> Baseline:
        return Baseline.of_sections(
            self.case, self._limits, matrix_of(self._held.works, self._study)
        )

    @cached_property
    def _fingerprint(self) -> Fingerprint:
        return Fingerprint(self._study, self.case, self._limits)

    @cached_property
    def _fresh(self) -> Solution:
        return fresh_solution(self.case, self._limits, self._progress)

    def _digest(self, schedule: Choices) -> str:
        return f"{__version__} {digest_of(self.case, self._limits, schedule)}"

    def _walk_at(self, shadow_prices: Floats) -> Walk:
        if self._limits.unlimited and not shadow_prices.any():
            return free_walk(self.case)
        return Walk(solve(self.case.within(self._limits.caps_yen), shadow_prices))

    def _held_prices(self, proof: Proof) -> Floats:
        """For today's years. A year that the plan held did not reach takes its last year's."""
        settings, years = self._study.settings, np.arange(self.case.years)
        moved_on = settings.first_year - (proof.first_year or settings.first_year)
        prices = np.take(proof.shadow_prices, years + moved_on, mode="clip")
        is_open = years >= self.case.open_year
        return np.asarray(
            prices * is_open * (1 + settings.discount_rate) ** np.clip(moved_on, 0, 99)
        )

    def _spare_yen(self, schedule: Choices) -> int | None:
        total_yen = self._limits.total_yen
        return (
            None if total_yen is None else total_yen - int(self.case.spending_yen(schedule).sum())
        )

    def _has_the_same_caps(self) -> bool:
        made_from, now = self._held.made_from, self.case.open_year
        return bool(made_from and made_from.caps_yen[now:] == self._fingerprint.caps_yen[now:])

    def _has_the_same_money(self, baseline: Baseline) -> bool:
        made_from, spare_yen = self._held.made_from, self._spare_yen(baseline.schedule)
        return bool(made_from and made_from.spare_yen == spare_yen and self._has_the_same_caps())

    def _is_first_limit(self) -> bool:
        """A plan made with no thought of money is no programme to keep."""
        made_from = self._held.made_from
        had_none = made_from and {made_from.spare_yen, *made_from.caps_yen} == {None}
        return bool(had_none) and not self._baseline.keeps_money_limits


def _proved(search: "Search", schedule: Choices, searched_gap: float) -> Found:
    """A plan that stays, by the pass that the search has made, unless its prices are stale."""
    search.offer(schedule)
    if search.gap <= searched_gap + STALE_PRICES_GAP:
        return Found(search.solution(), None, searched_gap)
    search.find_prices(search.shadow_prices)
    search.tighten_by_rounding(ENOUGH_GAP)
    return Found(search.solution(), None)


def saving_yen(case: Case, kept: Choices, fresh: Choices) -> float:
    """What the fresh schedule saves. Less than a yen is rounding."""
    difference_yen = case.objective_yen(kept) - case.objective_yen(fresh)
    return difference_yen if difference_yen >= 1 else 0.0
