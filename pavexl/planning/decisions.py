"""What each promise or ban in Works costs, against the optimum without it."""

from collections import defaultdict

import numpy as np

from pavexl.model.arrays import KEEP
from pavexl.planning.draft import Draft
from pavexl.planning.history import banned_years, standing_works
from pavexl.planning.lines import SHORTFALL_TOLERANCE_M2
from pavexl.planning.outcome import DecisionCost
from pavexl.planning.study import Work
from pavexl.solver.case import Case, Pricing
from pavexl.solver.policy import solve
from pavexl.solver.walk import Walk


def decision_costs_of(draft: Draft) -> tuple[DecisionCost, ...]:
    """Rows that say the same of several sections of one job are one decision, under the first."""
    decisions = _decisions(draft)
    if not decisions:
        return ()
    # One copy of its job for each decision, so that a single run of the DP weighs them all.
    bound = draft.case.part(np.array([job for job, _, _ in decisions]))
    freed = bound.part(np.arange(len(decisions)))
    banned_by_job = defaultdict(list)
    for job, is_ban, years in decisions:
        if is_ban:
            banned_by_job[job].append(years)
    for copy, (job, is_ban, years) in enumerate(decisions):
        sections, commitments = freed.jobs.of_section == copy, freed.commitments
        if is_ban:
            others = {year for other in banned_by_job[job] if other != years for year in other}
            for year in set(years) - others:
                commitments.forbidden[year, sections] = False
        else:
            commitments.treatments[years[0], sections] = KEEP
            commitments.agreed_yen[years[0], sections] = np.nan

    kept, dropped = _optimum(bound), _optimum(freed)
    added_yen, added_m2 = kept.cost_yen - dropped.cost_yen, kept.shortfall_m2 - dropped.shortfall_m2
    return tuple(
        DecisionCost(work, float(added_yen[copy]), bool(added_m2[copy] > SHORTFALL_TOLERANCE_M2))
        for copy, work in enumerate(decisions.values())
    )


def _decisions(draft: Draft) -> dict[tuple[int, bool, range], Work]:
    """By job, whether it is a ban, and the open years that it binds, counted from 0."""
    study, case = draft.study, draft.case
    if not study.works:
        return {}
    first_year = study.settings.first_year
    open_years = study.settings.fiscal_years[case.open_year :]
    jobs = dict(zip(study.sections.ids, case.jobs.of_section.tolist(), strict=True))
    fixed = [w for w in standing_works(study) if w.status != "done" and w.year in open_years]
    bans = [work for work in study.works if work.is_ban]
    decisions: dict[tuple[int, bool, range], Work] = {}
    for work in [*fixed, *bans]:
        years = banned_years(work, open_years) if work.is_ban else range(work.year, work.year + 1)
        if years and work.section_id in jobs:
            from_zero = range(years.start - first_year, years.stop - first_year)
            decisions.setdefault((jobs[work.section_id], work.is_ban, from_zero), work)
    return decisions


def _optimum(case: Case) -> Pricing:
    return case.price(Walk(solve(case)).finish())
