"""The questions that offices ask about money: other budgets, and other ways to spend the same."""

from dataclasses import replace

import numpy as np

from pavexl.model.arrays import Choices
from pavexl.model.simulation import Simulation
from pavexl.planning.cases import case_of
from pavexl.planning.checks import require_sound
from pavexl.planning.comparing import rules
from pavexl.planning.comparing.least_budget import least_budgets_yen
from pavexl.planning.comparing.trials import Comparison, Rule, Trial
from pavexl.planning.draft import Draft, draft_of, free_draft
from pavexl.planning.notices import notice
from pavexl.planning.study import Study
from pavexl.problems import InputError, Problem
from pavexl.progress import Progress, silent
from pavexl.second_core import meanwhile
from pavexl.solver.levelling import Ladder
from pavexl.solver.limits import FixedWorksExceedLimit, Limits, Solution
from pavexl.solver.walk import free_walk

BUDGET_SHARES = (0.5, 0.7, 0.8, 0.9, 1.0, 1.1, 1.25, 1.5)
# An office with a backlog cannot meet its level at once on any flat budget that it could get.
CATCH_UP_YEARS = 5
_OF_THE_BUDGET = ("budget_share", "mean_cap_yen", "total_lower_bound_yen")


def compare(study: Study, progress: Progress = silent) -> Comparison:
    require_sound(study)
    return compared(draft_of(study, progress), progress)


def compared(own: Draft, progress: Progress = silent) -> Comparison:
    comparer = _Comparer(own, free_draft(own.study, own.case, own.limits, progress), progress)
    catch_up_years = min(CATCH_UP_YEARS, len(own.case.open_years) - 1)
    at_once_yen = after_catch_up_yen = None
    aside = own.study, comparer.reference, catch_up_years
    if own.case.scenario.network.service_level_psi.any():
        with meanwhile(_rules_and_least_budgets, *aside, waiting=comparer.report) as found:
            budgets = comparer.budgets()
            by_rule, (at_once_yen, after_catch_up_yen) = found()
    else:
        budgets, by_rule = comparer.budgets(), _by_rule(comparer.free, comparer.reference)

    notices = [notice("fixed_raise_caps")] if comparer.raised_limits else []
    return Comparison(
        uses_own_limits=not own.limits.unlimited,
        unlimited=comparer.unlimited(),
        budgets=budgets,
        rules=(budgets[BUDGET_SHARES.index(1.0)], *comparer.rules_of_thumb(by_rule)),
        least_level_budget_yen=at_once_yen,
        least_budget_after_catch_up_yen=after_catch_up_yen,
        catch_up_years=catch_up_years,
        notices=(*notices, *comparer.budgets_too_small_for_a_job()),
    )


def _rules_and_least_budgets(
    study: Study, reference: Limits, catch_up_years: int
) -> tuple[dict[Rule, Choices], tuple[int, int]]:
    """What a second core does while the first plans the other budgets."""
    free = free_draft(study, case_of(study), reference, silent)
    return _by_rule(free, reference), least_budgets_yen(free, catch_up_years)


def _by_rule(free: Draft, limits: Limits) -> dict[Rule, Choices]:
    start = free_walk(free.case)
    worst_first, on_failure = rules.worst_first(start, limits), rules.on_failure(start, limits)
    return {"worst_first": worst_first, "on_failure": on_failure}


def keeping(study: Study, comparison: Comparison) -> Study:
    """The study with the comparison kept with its plan, until any input changes."""
    assert study.held is not None
    return replace(study, held=replace(study.held, comparison=comparison))


def stored(study: Study) -> Comparison | None:
    """The comparison kept with the plan. Plan first, so that one out of date has been dropped."""
    return study.held.comparison if study.held else None


class _Comparer:
    def __init__(self, own: Draft, free: Draft, progress: Progress) -> None:
        self.own, self.free, self.case = own, free, free.case
        self.progress, self.trials_done = progress, 0
        self.raised_limits = False
        self.is_open = np.arange(self.case.years) >= self.case.open_year
        self.mean_request_yen = int(free.request_yen[self.is_open].sum()) // max(
            1, len(self.case.open_years)
        )
        self.free_spending_yen = self.case.spending_yen(free.schedule)
        self.reference = free.limits
        if free.limits.unlimited:
            # On a few large jobs the mean would pay for none of them.
            cap_yen = max(self.mean_request_yen, self.free_spending_yen.max())
            self.reference = Limits(np.where(self.is_open, cap_yen, np.inf))
        if not self.case.open_years or not self._mean_cap_yen():
            raise InputError([notice("nothing_to_compare")], free.study.language)
        self.limits_by_share: dict[float, Limits] = {}
        self.ladder = Ladder(self.case)

    def count_trial(self) -> None:
        self.trials_done += 1
        self.report()

    def report(self) -> None:
        # One more for the rules of thumb and the least budgets.
        self.progress("common.stage.comparing", self.trials_done / (len(BUDGET_SHARES) + 1))

    def unlimited(self) -> Trial:
        share = self.mean_request_yen / self._mean_cap_yen()
        return self._trial("optimised", share, self.free.simulation, self.free.solution)

    def budgets(self) -> tuple[Trial, ...]:
        """By rising budget, each search starting from the last plan, so more is never worse."""
        trials: list[Trial] = []
        for share in BUDGET_SHARES:
            if share == 1 and not self.free.limits.unlimited:
                self.limits_by_share[share], solution = self.reference, self.own.solution
            else:
                solution = self._levelled(share)
            trial = self._trial("optimised", share, self.case.simulate(solution.schedule), solution)
            # The office's own plan, being kept in place, may be beaten by one on less money.
            if trials and trials[-1].total_cost_yen < trial.total_cost_yen:
                kept = {key: getattr(trial, key) for key in _OF_THE_BUDGET}
                trial = replace(trials[-1], **kept)
            trials.append(trial)
            self.count_trial()
        return tuple(trials)

    def rules_of_thumb(self, by_rule: dict[Rule, Choices]) -> list[Trial]:
        return [self._trial(rule, 1.0, self.case.simulate(each)) for rule, each in by_rule.items()]

    def budgets_too_small_for_a_job(self) -> list[Problem]:
        """Such a trial never repairs the job, where an office would split it."""
        for share in reversed(BUDGET_SHARES):
            too_dear = self.free_spending_yen.max(axis=0) > self._usual_cap_yen(share)
            if too_dear.any():
                return [notice("trials_too_dear", share=share, jobs=int(too_dear.sum()))]
        return []

    def _usual_cap_yen(self, share: float) -> float:
        caps_yen = np.sort(self.limits_by_share[share].caps_yen[self.is_open])
        return float(caps_yen[len(caps_yen) // 2])

    def _levelled(self, share: float) -> Solution:
        total_yen = self.reference.total_yen
        limits = Limits(
            np.floor(self.reference.caps_yen * share + 1e-6),
            None if total_yen is None else int(total_yen * share),
        )
        while True:
            self.limits_by_share[share] = limits
            try:
                return self.ladder.level(limits)
            except FixedWorksExceedLimit as excess:
                self.raised_limits = True
                limits = _raised(limits, excess)

    def _mean_cap_yen(self) -> int:
        """Of the reference. A year with no cap counts at the free plan's mean request."""
        limits = self.reference
        caps_yen = limits.caps_yen[self.is_open]
        if limits.total_yen is not None:
            return int(min(caps_yen.sum(), limits.total_yen)) // len(caps_yen)
        return int(np.where(np.isinf(caps_yen), self.mean_request_yen, caps_yen).mean())

    def _trial(
        self, rule: Rule, share: float, simulation: Simulation, solution: Solution | None = None
    ) -> Trial:
        area_m2 = self.case.scenario.network.area_m2
        weights = area_m2 / area_m2.sum()
        psi_by_year = simulation.psi @ weights
        cost = self.free.life_cycle_cost(simulation)
        spending_yen, loss_yen = (
            simulation.spending_yen.sum(axis=1),
            float(simulation.loss_by_year_yen.sum()),
        )
        sites_yen = float(self.free.site_cost_by_year_yen(simulation).sum())
        total_yen = cost.total_yen + loss_yen + sites_yen
        return Trial(
            rule=rule,
            budget_share=share,
            mean_cap_yen=round(share * self._mean_cap_yen()),
            life_cycle_cost=cost,
            shortfall_loss_yen=loss_yen,
            site_cost_yen=sites_yen,
            total_lower_bound_yen=self.free.total_lower_bound_yen(solution, total_yen)
            if solution
            else None,
            mean_spending_yen=int(spending_yen[self.is_open].mean()),
            mean_psi=float(psi_by_year[self.is_open].mean()),
            final_psi=float(psi_by_year[-1]),
            share_below_level=float((simulation.below_level[self.is_open] @ weights).mean()),
            spending_yen=np.where(self.is_open, spending_yen, self.free.request_yen),
            backlog_yen=simulation.backlog_yen,
            psi_by_year=psi_by_year,
        )


def _raised(limits: Limits, excess: FixedWorksExceedLimit) -> Limits:
    """Fixed works are paid whatever the cut."""
    if excess.year is None:
        return replace(limits, total_yen=excess.needed_yen)
    caps_yen = limits.caps_yen.copy()
    caps_yen[excess.year] = excess.needed_yen
    return replace(limits, caps_yen=caps_yen)
