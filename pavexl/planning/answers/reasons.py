"""Why each work is in its year, and what deferring it costs.

Both come from living through two futures of the job: one that goes ahead, and one that waits at
least a year. Under limits, each later yen is charged its year's shadow price.
"""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from pavexl.model.arrays import KEEP, Choices, Floats, Ints
from pavexl.model.costs import shortfall
from pavexl.model.simulation import Simulation
from pavexl.planning.answers.grouping import NEVER, named_jobs, next_work_years
from pavexl.planning.draft import Draft
from pavexl.planning.study import Reason, Work
from pavexl.solver.jobs import Jobs
from pavexl.solver.walk import Walk

# The most pressing first.
Why = Literal[
    "fixed",
    "slipped",
    "last_chance",
    "below_level",
    "falls_below",
    "cheaper_now",
    "levelling",
    "site",
    "as_planned",
]

# Less added shortfall than this is rounding.
_TOLERANCE_M2 = 1e-6
# Shadow prices are rough, so a work within this share of its charged price pays its own way.
_PAYS_WITHIN = 0.05


class Grounds(NamedTuple):
    """One section's. ``reason`` is the coarse one, which is judged with no limit on money."""

    reason: Reason
    why: Why
    # Present value, with the loss. None for a fixed work.
    deferral_cost_yen: float | None
    yen: int | None = None
    year: int | None = None
    treatment: str = ""


@dataclass(frozen=True, eq=False)
class _Futures:
    """Of some jobs, whose sections are in the order of ``Jobs.part``."""

    now: Simulation
    later: Simulation
    # By section: its share of the cost of a site.
    site_share_yen: Floats

    @classmethod
    def of(cls, walk: Walk, treatments: Choices) -> "_Futures":
        options, ahead, waiting = treatments + np.int64(1), walk.fork(), walk.fork()
        ahead.advance(options)
        waiting.advance(np.where(walk.case.fixed[walk.year] == KEEP, 0, options))
        case, job = walk.case, walk.case.jobs.of_section
        share_yen = (case.site_share_yen / np.bincount(job))[job]
        return cls(case.simulate(ahead.finish()), case.simulate(waiting.finish()), share_yen)

    def added_yen(self, money_prices: Floats) -> Floats:
        """By section: what waiting adds to the total, with these prices on each year's money."""
        now, later = self.now, self.later
        added_yen = later.cost_by_section_yen - now.cost_by_section_yen
        added_yen += later.loss_by_section_yen - now.loss_by_section_yen
        added_works = (later.treatments != KEEP).astype(float) - (now.treatments != KEEP)
        added_yen += self.site_share_yen * (now.scenario.factors.discount[:-1] @ added_works)
        return np.asarray(added_yen + money_prices @ (later.spending_yen - now.spending_yen))

    @property
    def added_shortfall(self) -> Floats:
        scenario = self.now.scenario
        added = _shortfall_m2(self.later) - _shortfall_m2(self.now)
        return np.asarray(scenario.factors.discount[:-1] @ added)


def _shortfall_m2(simulation: Simulation) -> Floats:
    network = simulation.scenario.network
    return network.area_m2 * shortfall(simulation.psi, network.service_level_psi)


def grounds_of(draft: Draft, year: int, treatments: Choices) -> dict[int, Grounds]:
    """By section, for the jobs that have a treatment. Years are counted from 0."""
    jobs = np.flatnonzero(treatments != KEEP)
    sections, part = draft.case.jobs.part(jobs)
    limited, first_year = not draft.limits.unlimited, draft.study.settings.first_year
    walk = draft.free_walk(jobs, year)
    free = _Futures.of(walk, treatments[jobs])
    priced = _Futures.of(draft.priced_walk(jobs, year), treatments[jobs]) if limited else free

    named = named_jobs(draft, sections)

    def by_job(values: Floats) -> Floats:
        return named.total(values)[named.of_section]

    # A work that is not funded loses its money, so its own year's money earns nothing by waiting.
    money_prices = draft.solution.shadow_prices
    deferral_yen = priced.added_yen(money_prices * (np.arange(len(money_prices)) > year))
    price_yen = priced.now.spending_yen[year]
    discount = walk.case.scenario.factors.discount[year]
    # What a yen of this year's budget is worth, in yen of loss.
    scarcity = 1 + money_prices[year] / discount
    charged_yen = price_yen * discount * scarcity
    pays = by_job(priced.added_yen(money_prices) + _PAYS_WITHIN * limited * charged_yen) >= 0
    saves = by_job(free.added_yen(0 * money_prices)) < 0
    breaks_level = by_job(free.added_shortfall) > _TOLERANCE_M2
    is_fixed = (walk.case.fixed[year] != KEEP)[part.of_section]
    leads, sites = pays | is_fixed, _sites(draft, year, sections)
    follows = ~leads & sites.most(leads)[sites.of_section]
    has_company = np.bincount(sites.of_section)[sites.of_section] > 1

    loss_now_yen, loss_next_yen = _losses_if_idle(walk)
    has_loss = by_job(loss_now_yen + loss_next_yen) > 0
    heavier = _heavier_next_year(walk, treatments[jobs])[part.of_section]
    next_prices_yen = walk.case.scenario.price_yen(year + 1)
    share_of_job = walk.case.scenario.network.area_m2 / by_job(walk.case.scenario.network.area_m2)
    if limited:
        # Losing a work's money saves nothing. Prices can say so only where works fit them badly.
        deferral_yen[(by_job(deferral_yen) < 0) & ~follows] = 0
    job_deferral_yen = by_job(deferral_yen)
    free_year = next_work_years(free.later, year)

    def why(at: int) -> tuple[Why, float | None, int | None, str]:
        if follows[at]:
            return "site", None, None, ""
        more_yen = next_prices_yen[heavier[at], at] - price_yen[at]
        if heavier[at] != KEEP and more_yen * scarcity >= loss_next_yen[at]:
            return "last_chance", more_yen, None, draft.study.treatments[heavier[at]].key
        if loss_now_yen[at]:
            return "below_level", loss_now_yen[at], None, ""
        if loss_next_yen[at]:
            return "falls_below", loss_next_yen[at], first_year + year + 1, ""
        if has_loss[at]:
            return "site", None, None, ""
        if limited and saves[at] and free_year[at] != NEVER:
            return "levelling", None, first_year + int(free_year[at]), ""
        if job_deferral_yen[at] > 0:
            return "cheaper_now", job_deferral_yen[at] * share_of_job[at], None, ""
        return "site" if has_company[at] else "as_planned", None, None, ""

    grounds = {}
    for at, section in enumerate(sections.tolist()):
        if is_fixed[at]:
            grounds[section] = Grounds("fixed", "fixed", None)
            continue
        reason: Reason = "levelling" if limited and saves[at] else "least_cost"
        kind, yen, when, treatment = why(at)
        grounds[section] = Grounds(
            "service_level" if breaks_level[at] else reason,
            kind,
            float(deferral_yen[at]),
            None if yen is None else round(yen),
            when,
            treatment,
        )
    return grounds


def _sites(draft: Draft, year: int, sections: Ints) -> Jobs:
    """These sections, gathered into the sites that works on them all would form."""
    ids, fiscal_year = draft.study.sections.ids, draft.study.settings.first_year + year
    works = [Work(ids[section], fiscal_year, "fixed") for section in sections.tolist()]
    sites = draft.site_finder.of_year(fiscal_year, works)
    numbers = {section_id: site.number - 1 for site in sites for section_id in site.section_ids}
    return Jobs(np.array([numbers[work.section_id] for work in works]))


def _losses_if_idle(walk: Walk) -> tuple[Floats, Floats]:
    """By section: this year's loss and next year's, with no work in either."""
    case = walk.case
    loss_yen = case.scenario.loss_yen(case.simulate(walk.schedule).psi[walk.year : walk.year + 2])
    return loss_yen[0], loss_yen[-1]


def _heavier_next_year(walk: Walk, treatments: Choices) -> Choices:
    """By job: the cheapest treatment open next year, if this year's is closed by then and cheaper.

    KEEP elsewhere. A treatment that a fixed work rules out next year is not closed by wear.
    """
    jobs, waiting = np.arange(len(treatments)), walk.fork()
    waiting.advance(np.zeros_like(jobs))
    if waiting.finished:
        return np.full_like(treatments, KEEP)
    prices_yen, costs_yen = (each[1:] for each in waiting.options())
    open_yen = np.where(np.isfinite(costs_yen), prices_yen, np.inf)
    cheapest_yen = open_yen.min(axis=0)
    closes = np.isfinite(cheapest_yen) & (cheapest_yen > prices_yen[treatments, jobs])
    closes &= walk.case.fixed[waiting.year] == KEEP
    return np.where(closes, open_yen.argmin(axis=0), KEEP).astype(np.int8)
