"""What each promise or ban in Works adds to the total cost, under the office's limits on money.

All are first estimated together: each job is planned with and without its decision, paying every
year's shadow price for the money it takes. With no limits and no sites that is exact. If there are
only a few, each is then dropped in turn and the whole plan is made again.
"""

from collections import defaultdict
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from pavexl.model.arrays import KEEP, Choices, Floats
from pavexl.planning.draft import Draft, draft_of
from pavexl.planning.history import banned_years, standing_works
from pavexl.planning.steady.held import Basis, PricedDecision
from pavexl.planning.study import Work, job_numbers
from pavexl.progress import Progress, silent
from pavexl.solver.case import Case
from pavexl.solver.jobs import Jobs
from pavexl.solver.policy import solve
from pavexl.solver.walk import Walk

# Planning again takes a search for each decision.
MOST_REPLANNED, MOST_REPLANNED_JOBS = 3, 3000
# Of the jobs waiting for a year's money, only the first few are near enough to get it.
QUEUE_LENGTH = 20


@dataclass(frozen=True)
class DecisionCost:
    work: Work
    # The money paid for the work itself. 0 for a ban.
    spending_yen: int
    # Present value, with the loss and the sites, against the plan without this one decision.
    # It and its basis are None until it is asked for.
    cost_yen: float | None = None
    basis: Basis | None = None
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
    """Every decision, with its cost if that is kept with the plan."""
    held, decisions = draft.study.held, _decisions(draft)
    if not decisions:
        return ()
    known = {each[:4]: each[4:] for each in (held.decision_costs if held else ())}
    if known.keys() != {_key(works[0]) for works in decisions.values()}:
        # Rows that overlap can come and go with no change to the plan, but each other's costs move.
        known = {}
    spent_yen = Jobs(job_numbers(draft.study)).total(draft.simulation.spending_yen)
    return tuple(
        DecisionCost(
            works[0],
            0 if decision.is_ban else int(spent_yen[decision.years[0], decision.job]),
            *known.get(_key(works[0]), ()),
        )
        for decision, works in decisions.items()
    )


def priced_decisions(draft: Draft, progress: Progress = silent) -> tuple[PricedDecision, ...]:
    decisions = _decisions(draft)
    if not decisions:
        return ()
    is_exact = draft.limits.unlimited and draft.case.sites is None
    costs = _estimated(draft, decisions, "exact" if is_exact else "estimate")
    # A slipped work has no row to drop, and a ban under limits takes no money from other works.
    statuses = ("fixed", "forbidden", "not_before") if draft.limits.unlimited else ("fixed",)
    count = sum(works[0].status in statuses for works in decisions.values())
    if is_exact or count > MOST_REPLANNED or count * len(draft.case.jobs) > MOST_REPLANNED_JOBS:
        return costs
    return tuple(
        _replanned(draft, cost, works, progress) if works[0].status in statuses else cost
        for cost, works in zip(costs, decisions.values(), strict=True)
    )


def _key(work: Work) -> tuple[str, int, bool, int | None]:
    return work.section_id, work.year, work.is_ban, work.until_year


def _decisions(draft: Draft) -> dict[_Decision, list[Work]]:
    study, case = draft.study, draft.case
    if not study.works:
        return {}
    first_year = study.settings.first_year
    open_years = study.settings.fiscal_years[case.open_year :]
    jobs = dict(zip(study.sections.ids, job_numbers(study).tolist(), strict=True))
    fixed = [w for w in standing_works(study) if not w.is_let and w.year in open_years]
    bans = [work for work in study.works if work.is_ban]
    decisions = defaultdict(list)
    for work in [*fixed, *bans]:
        years = banned_years(work, open_years) if work.is_ban else range(work.year, work.year + 1)
        if years and work.section_id in jobs:
            from_zero = range(years.start - first_year, years.stop - first_year)
            decisions[_Decision(jobs[work.section_id], work.is_ban, from_zero)].append(work)
    return decisions


def _replanned(
    draft: Draft, estimate: PricedDecision, works: list[Work], progress: Progress
) -> PricedDecision:
    study, year = draft.study, estimate.year - draft.study.settings.first_year
    others = tuple(work for work in study.works if work not in works)
    without = draft_of(replace(study, works=others), progress, draft, quick=True)
    cost_yen = draft.total_yen - without.total_yen
    is_sure = cost_yen > draft.gap_yen or draft.gap_yen < 1
    if not is_sure and cost_yen < estimate.cost_yen:
        # The search found too little use for the money set free, as it keeps works where they are.
        return estimate
    pushed_out: list[int] = []
    if not estimate.is_ban and not draft.limits.unlimited:
        before, after = (each.simulation.treatments[year] for each in (without, draft))
        pushed_out = np.flatnonzero((before != KEEP) & (after == KEEP)).tolist()
    return estimate._replace(
        cost_yen=cost_yen,
        basis="replanned" if is_sure else "within_margin",
        pushed_out=tuple(study.sections.ids[section] for section in pushed_out),
    )


def _estimated(
    draft: Draft, decisions: dict[_Decision, list[Work]], basis: Basis
) -> tuple[PricedDecision, ...]:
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
        queue = queues[takes_money[decision]] if decision in takes_money else []
        # The head of the queue, and as many more as it takes to use that money.
        ahead_yen = np.cumsum([0, *(price_yen for _, price_yen in queue)])
        pushed_out = [job for job, _ in queue[: np.searchsorted(ahead_yen, spending_yen)]]
        cost_yen = float(added_yen[copy])
        ids = _section_ids(draft, pushed_out)
        costs.append(PricedDecision(*_key(works[0]), cost_yen, basis, ids))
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
