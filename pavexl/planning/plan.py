"""The plan of least total cost for a study as it stands. It settles no year."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from pavexl.model.arrays import KEEP
from pavexl.planning.answers import answers_of
from pavexl.planning.checks import require_sound
from pavexl.planning.decisions import decision_costs_of, priced_decisions
from pavexl.planning.draft import Draft, draft_of
from pavexl.planning.lines import request_lines
from pavexl.planning.notices import notices_of
from pavexl.planning.outcome import Outcome
from pavexl.planning.shortfalls import shortfalls_of
from pavexl.planning.steady.changes import with_changes
from pavexl.planning.steady.held import Cause, HeldPlan
from pavexl.planning.steady.updating import fresh_solution, saving_yen
from pavexl.planning.study import Study
from pavexl.problems import Problem
from pavexl.progress import Progress, silent
from pavexl.solver.limits import FixedWorksExceedLimit


def make_plan(study: Study, progress: Progress = silent, *, fresh: bool = False) -> Outcome:
    require_sound(study)
    return outcome_of(draft_of(study, progress, fresh=fresh), cause="fresh" if fresh else None)


def with_decision_costs(outcome: Outcome, progress: Progress = silent) -> Outcome:
    """The same plan, with what each decision costs. It may take a search for each."""
    if all(each.basis for each in outcome.decision_costs):
        return outcome
    draft, held = outcome.draft, outcome.study.held
    assert held is not None
    held = replace(held, decision_costs=priced_decisions(draft, progress))
    study = replace(outcome.study, held=held)
    costs = decision_costs_of(replace(draft, study=study))
    return replace(outcome, study=study, decision_costs=costs)


def with_fresh_saving(outcome: Outcome, progress: Progress = silent) -> Outcome:
    """The same plan, with what a fresh one would save. It takes a whole search."""
    if outcome.fresh_saving_yen is not None:
        return outcome
    draft, held = outcome.draft, outcome.study.held
    assert held is not None
    try:
        fresh = fresh_solution(draft.case, draft.limits, progress).schedule
    except FixedWorksExceedLimit:
        fresh = draft.schedule
    held = replace(held, fresh_saving_yen=saving_yen(draft.case, draft.schedule, fresh))
    return replace(outcome, study=replace(outcome.study, held=held))


def outcome_of(
    draft: Draft,
    notices: Iterable[Problem] = (),
    *,
    since: HeldPlan | None = None,
    cause: Cause | None = None,
) -> Outcome:
    """Changes are listed against ``since``, or else the plan that the draft started from."""
    first_year, simulation = draft.study.settings.first_year, draft.simulation
    cost, loss_yen = draft.life_cycle_cost(simulation), float(simulation.loss_by_year_yen.sum())
    sites_yen = float(draft.site_cost_by_year_yen(simulation).sum())
    total_yen = cost.total_yen + loss_yen + sites_yen
    shortfalls, answers = shortfalls_of(draft), answers_of(draft)
    asking = np.flatnonzero((draft.schedule != KEEP).any(axis=1)).tolist()
    return Outcome(
        study=with_changes(draft, since or draft.started_from, cause),
        network=draft.case.scenario.network,
        simulation=simulation,
        retired_works=draft.retired_works,
        request_yen=draft.request_yen,
        life_cycle_cost=cost,
        shortfall_loss_yen=loss_yen,
        site_cost_yen=sites_yen,
        total_lower_bound_yen=draft.total_lower_bound_yen(draft.solution, total_yen),
        caps_yen=draft.limits.caps_yen,
        shadow_prices=draft.solution.shadow_prices,
        open_year=first_year + draft.case.open_year,
        request_year=first_year + asking[0] if asking else None,
        request_lines=request_lines(draft, asking[0]) if asking else (),
        shortfalls=shortfalls,
        decision_costs=decision_costs_of(draft),
        answers=answers,
        notices=(*notices, *notices_of(draft, shortfalls, answers)),
        draft=draft,
    )
