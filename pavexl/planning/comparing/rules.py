"""The rules of thumb that a plan is compared with, each given its best chance.

A rule decides only which jobs are repaired in a year. It keeps the same fixed works and limits on
use as the plan, gets the DP's choice of treatment, passes over a job that does not fit to fund the
next, and is reported at the best of several settings.
"""

from dataclasses import dataclass

import numpy as np

from pavexl.model.arrays import KEEP, PSI_TOLERANCE, Choices, Floats, Ints
from pavexl.model.pavements import Pavements
from pavexl.solver.limits import Limits
from pavexl.solver.walk import Walk

# How far above failure worst-first may start repairing.
TRIGGER_MARGINS_PSI = (0.1, 0.25, 0.5, 0.75, 1.0, 1.25, 1.5, 2.0)
# The plan knows when the period ends, so a rule may stop repairing this early too.
QUIET_FINAL_YEARS = (2, 4, 6)


@dataclass(frozen=True)
class _Setting:
    trigger_margin_psi: float
    quiet_final_years: int = 0


def worst_first(start: Walk, limits: Limits) -> Choices:
    """Repair the jobs nearest to failure, as far as the money goes."""
    return _at_its_best(start, limits, TRIGGER_MARGINS_PSI)


def on_failure(start: Walk, limits: Limits) -> Choices:
    """Repair a job once it is below its service level, or has failed if it has no level."""
    return _at_its_best(start, limits, (0.0,))


def _at_its_best(start: Walk, limits: Limits, margins_psi: tuple[float, ...]) -> Choices:
    schedules: dict[_Setting, Choices] = {}
    objectives_yen: dict[_Setting, float] = {}

    def best_after_trying(settings: list[_Setting]) -> _Setting:
        for setting in settings:
            schedules[setting] = _follow(start.fork(), limits, setting)
            objectives_yen[setting] = start.case.objective_yen(schedules[setting])
        return min(objectives_yen, key=objectives_yen.__getitem__)

    margin_psi = best_after_trying([_Setting(each) for each in margins_psi]).trigger_margin_psi
    return schedules[best_after_trying([_Setting(margin_psi, n) for n in QUIET_FINAL_YEARS])]


def _follow(walk: Walk, limits: Limits, setting: _Setting) -> Choices:
    case, scenario = walk.case, walk.case.scenario
    level_psi = scenario.network.service_level_psi
    failure_psi = np.where(level_psi > 0, level_psi, scenario.settings.psi_failed)
    pavements = Pavements(scenario)
    for treatments in case.commitments.treatments[: case.open_year]:
        pavements.treat(treatments)
        pavements.pass_year()

    spent_yen = 0
    for year in case.open_years:
        prices_yen, costs_yen = walk.options()
        margin_psi = case.jobs.least(pavements.psi() - failure_psi)
        due = margin_psi < setting.trigger_margin_psi - PSI_TOLERANCE
        due &= year < case.years - setting.quiet_final_years
        budget_yen = limits.caps_yen[year]
        if limits.total_yen is not None:
            # A total is released evenly, and what is not spent carries over.
            released_yen = limits.total_yen * (year + 1 - case.open_year) // len(case.open_years)
            later_fixed = case.fixed[year + 1 :] != KEEP
            reserved_yen = (case.prices_yen[year + 1 :].max(axis=1) * later_fixed).sum()
            released_yen = min(released_yen, limits.total_yen - reserved_yen)
            budget_yen = min(budget_yen, released_yen - spent_yen)
        queue = np.flatnonzero(due)[np.argsort(margin_psi[due], kind="stable")]
        options = _fund_in_order(prices_yen, costs_yen, queue, budget_yen)
        spent_yen += int(prices_yen[options, np.arange(len(options))].sum())
        walk.advance(options)
        pavements.treat(walk.schedule[year, case.jobs.of_section])
        pavements.pass_year()
    return walk.schedule


def _fund_in_order(prices_yen: Ints, costs_yen: Floats, queue: Ints, budget_yen: float) -> Ints:
    """Fixed works first. Then each job in the queue gets its best treatment that still fits."""
    open_prices_yen = np.where(np.isinf(costs_yen), np.inf, prices_yen)
    options: Ints = open_prices_yen.argmin(axis=0)
    left_yen = budget_yen - open_prices_yen.min(axis=0).sum()
    queue = queue[options[queue] == 0]
    by_merit = 1 + np.argsort(costs_yen[1:, queue], axis=0, kind="stable")
    by_merit_yen = open_prices_yen[by_merit, queue]
    for job, ranked, ranked_yen in zip(
        queue.tolist(), by_merit.T.tolist(), by_merit_yen.T.tolist(), strict=True
    ):
        for option, price_yen in zip(ranked, ranked_yen, strict=True):
            if price_yen <= left_yen and price_yen < np.inf:
                options[job] = option
                left_yen -= price_yen
                break
    return options
