"""What each promise or ban in Works adds to the total cost, under the office's limits on money.

A few decisions are each dropped and the plan is made again. Many are estimated together: each job
is planned with and without its decision, paying every year's shadow price for the money it takes.
With no limits and no sites, jobs do not compete, and that estimate is exact.
"""

from collections import defaultdict
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np

from pavexl.model.arrays import KEEP, Choices, Floats
from pavexl.planning.draft import Draft, draft_of
from pavexl.planning.history import banned_years, standing_works
from pavexl.planning.study import Work, job_numbers
from pavexl.progress import silent
from pavexl.solver.case import Case
from pavexl.solver.jobs import Jobs
from pavexl.solver.policy import solve
from pavexl.solver.walk import Walk

# Planning again takes a search for each decision, on every click.
MOST_REPLANNED, MOST_REPLANNED_JOBS = 3, 3000
# Of the jobs waiting for a year's money, only the first few are near enough to get it.
QUEUE_LENGTH = 20

Basis = Literal["exact", "replanned", "within_margin", "estimate"]


@dataclass(frozen=True)
class DecisionCost:
    work: Work
    # Present value, with the loss and the sites, against the plan without this one decision.
    cost_yen: float
    # The money paid for the work itself. 0 for a ban.
    spending_yen: int
    basis: Basis
    # The sections that its money would otherwise repair in its year.
    pushed_out: tuple[str, ...] = ()


class _Decision(NamedTuple):
    """Rows that say the same of several sections of one job are one decision."""

    # As Projects names it. The solver may hold it in several parts.
    job: int
    is_ban: bool
    # The open years that it binds, counted from 0.
    years: range


def decision_costs_of(draft: Draft) -> tuple[DecisionCost, ...]:
    decisions = _decisions(draft)
    if not decisions:
        return ()
    count = len(decisions)
    is_exact = draft.limits.unlimited and draft.case.sites is None
    are_few = count <= MOST_REPLANNED and count * len(draft.case.jobs) <= MOST_REPLANNED_JOBS
    # A slipped work is no row that could be dropped: it would then count as built.
    are_rows = all(work.status != "slipped" for works in decisions.values() for work in works)
    if are_few and are_rows and not is_exact:
        return tuple(_replanned(draft, *each) for each in decisions.items())
    return _estimated(draft, decisions, "exact" if is_exact else "estimate")


def _decisions(draft: Draft) -> dict[_Decision, list[Work]]:
    study, case = draft.study, draft.case
    if not study.works:
        return {}
    first_year = study.settings.first_year
    open_years = study.settings.fiscal_years[case.open_year :]
    jobs = dict(zip(study.sections.ids, job_numbers(study).tolist(), strict=True))
    fixed = [w for w in standing_works(study) if w.status != "done" and w.year in open_years]
    bans = [work for work in study.works if work.is_ban]
    decisions = defaultdict(list)
    for work in [*fixed, *bans]:
        years = banned_years(work, open_years) if work.is_ban else range(work.year, work.year + 1)
        if years and work.section_id in jobs:
            from_zero = range(years.start - first_year, years.stop - first_year)
            decisions[_Decision(jobs[work.section_id], work.is_ban, from_zero)].append(work)
    return decisions


def _replanned(draft: Draft, decision: _Decision, works: list[Work]) -> DecisionCost:
    study, year = draft.study, decision.years[0]
    others = tuple(work for work in study.works if work not in works)
    without = draft_of(replace(study, works=others), silent, draft, quick=True)
    cost_yen = draft.total_yen - without.total_yen
    is_sure = abs(cost_yen) > max(draft.gap_yen, without.gap_yen)
    is_own = job_numbers(study) == decision.job
    gained = (without.schedule[year] != KEEP) & (draft.schedule[year] == KEEP)
    return DecisionCost(
        works[0],
        cost_yen,
        0 if decision.is_ban else int(draft.simulation.spending_yen[year, is_own].sum()),
        "replanned" if is_sure else "within_margin",
        () if decision.is_ban else _section_ids(draft, np.flatnonzero(gained).tolist()),
    )


def _estimated(
    draft: Draft, decisions: dict[_Decision, list[Work]], basis: Basis
) -> tuple[DecisionCost, ...]:
    # One copy of its job for each decision, so that a single run of the DP weighs them all.
    parts = Jobs(draft.case.jobs.least(job_numbers(draft.study)))
    jobs, copies = parts.part(np.array([each.job for each in decisions]))
    bound = draft.case.part(jobs)
    # A case of its own, which remembers nothing worked out under the decisions.
    freed = replace(bound.part(np.arange(len(jobs))), memo={})
    copy_of_section = copies.of_section[freed.jobs.of_section]
    banned_by_job = defaultdict(list)
    for job, is_ban, years in decisions:
        if is_ban:
            banned_by_job[job].append(years)
    for copy, (job, is_ban, years) in enumerate(decisions):
        sections, commitments = copy_of_section == copy, freed.commitments
        if is_ban:
            others = {year for other in banned_by_job[job] if other != years for year in other}
            for year in set(years) - others:
                commitments.forbidden[year, sections] = False
        else:
            commitments.treatments[years[0], sections] = KEEP
            commitments.agreed_yen[years[0], sections] = np.nan

    money_prices = draft.solution.shadow_prices
    kept_yen, _ = _optimum(bound, money_prices)
    dropped_yen, dropped = _optimum(freed, money_prices)
    added_yen, dropped = copies.total(kept_yen - dropped_yen), copies.most(dropped)
    spent_yen = parts.total(draft.case.jobs.total(draft.simulation.spending_yen))
    takes_money = {
        each: each.years[0]
        for copy, each in enumerate(decisions)
        if not each.is_ban and money_prices[each.years[0]] and dropped[each.years[0], copy] == KEEP
    }
    queues = _queues(draft, set(takes_money.values()))
    costs = []
    for copy, (decision, works) in enumerate(decisions.items()):
        spending_yen = 0 if decision.is_ban else int(spent_yen[decision.years[0], decision.job])
        left_yen = spending_yen
        pushed_out = []
        for job, price_yen in queues[takes_money[decision]] if decision in takes_money else ():
            if price_yen <= left_yen:
                pushed_out.append(job)
                left_yen -= price_yen
        cost_yen = float(added_yen[copy])
        costs.append(
            DecisionCost(works[0], cost_yen, spending_yen, basis, _section_ids(draft, pushed_out))
        )
    return tuple(costs)


def _optimum(case: Case, money_prices: Floats) -> tuple[Floats, Choices]:
    """Each job's least total with the prices on money added, and the schedule that gives it."""
    schedule = Walk(solve(case, money_prices)).finish()
    pricing = case.price(schedule)
    return pricing.objective_yen + money_prices @ pricing.spending_yen, schedule


def _queues(draft: Draft, years: set[int]) -> dict[int, list[tuple[int, int]]]:
    """By year: the jobs that would next get its money, best first, each with its price."""
    queues: dict[int, list[tuple[int, int]]] = {}
    if not years:
        return queues
    walk = draft.priced_walk(np.arange(len(draft.case.jobs)), min(years))
    while walk.year <= max(years):
        chosen = draft.schedule[walk.year]
        if walk.year in years:
            jobs = np.flatnonzero(chosen == KEEP)
            prices_yen, costs_yen = (each[:, jobs] for each in walk.options())
            per_yen = (costs_yen[0] - costs_yen[1:]) / np.maximum(prices_yen[1:], 1)
            per_yen += draft.solution.shadow_prices[walk.year]
            best, order = 1 + per_yen.argmax(axis=0), np.argsort(-per_yen.max(axis=0))
            order = order[per_yen.max(axis=0)[order] > 0][:QUEUE_LENGTH]
            queues[walk.year] = [(int(jobs[at]), int(prices_yen[best[at], at])) for at in order]
        walk.advance(chosen + np.int64(1))
    return queues


def _section_ids(draft: Draft, jobs: list[int]) -> tuple[str, ...]:
    sections = draft.case.jobs.part(np.array(jobs, dtype=np.int64))[0] if jobs else ()
    return tuple(draft.study.sections.ids[section] for section in sections)
