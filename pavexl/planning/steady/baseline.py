"""The plan held as a *baseline*: a work moves from it only where that pays.

A work that stays in its year earns a bonus, which falls with its distance in time. The bonus
steers the search alone. No reported cost includes it, and the bound is found without it.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from pavexl.model.arrays import KEEP, Choices, Floats
from pavexl.planning.steady.held import PlannedWork
from pavexl.planning.study import Study
from pavexl.progress import Progress, silent
from pavexl.solver.case import ANY_TREATMENT, Case
from pavexl.solver.limits import FixedWorksExceedLimit, Limits
from pavexl.solver.policy import solve
from pavexl.solver.walk import Walk

# The bonus is whole in the years that an office publishes. It then falls, but not to nothing, or
# a search would reshuffle the far years for savings that are only its own noise.
PUBLISHED_YEARS, YEARLY_FALL, LEAST_SHARE = 5, 0.7, 0.1
# Of the bonus, for a work that keeps its year but changes its treatment.
OTHER_TREATMENT_SHARE = 0.7


@dataclass(frozen=True, eq=False)
class Baseline:
    case: Case
    limits: Limits
    # It may break any rule, and may leave a work's treatment open.
    schedule: Choices

    @classmethod
    def of_sections(cls, case: Case, limits: Limits, by_section: Choices) -> "Baseline":
        named = case.jobs.most(by_section)
        schedule = np.where(named >= 0, named, case.jobs.least(by_section))
        schedule[: case.open_year] = KEEP
        return cls(case, limits, schedule)

    @property
    def keeps_money_limits(self) -> bool:
        return self.limits.allow(self.case.spending_yen(self.schedule).sum(axis=1))

    def lawful(self, start: Walk) -> Choices | None:
        """The schedule, with the best option wherever its own is not open, if that keeps every
        limit on money and on sites. The walk has not begun."""
        schedule, sites = start.fork().follow(self.schedule), self.case.sites
        if not self.limits.allow(self.case.spending_yen(schedule).sum(axis=1)):
            return None
        if sites and not (sites.keeps_units(schedule) and sites.keeps_lengths(start, schedule)):
            return None
        return schedule

    def with_bonuses(self, shadow_prices: Floats) -> Case:
        """The case in which the schedule's works earn a bonus for staying."""
        case, schedule = self.case, self.schedule
        share = case.scenario.settings.moving_cost
        if not share:
            return case
        beyond_years = np.maximum(np.arange(case.years) - case.open_year - PUBLISHED_YEARS, 0)
        shares = share * np.maximum(YEARLY_FALL**beyond_years, LEAST_SHARE)
        weights = shares * (case.scenario.factors.discount[:-1] + shadow_prices)
        is_held = schedule[:, None] == np.arange(len(case.scenario.treatments))[:, None]
        price_yen = case.spending_yen(schedule).astype(float)
        years, jobs = np.nonzero(schedule == ANY_TREATMENT)
        price_yen[years, jobs] = np.median(case.prices_yen[years, :, jobs], axis=1)
        kept_shares = np.where(is_held, 1, OTHER_TREATMENT_SHARE)
        penalties_yen = -(weights[:, None] * price_yen)[:, None] * kept_shares
        return replace(case, penalties_yen=penalties_yen)

    def moved(
        self, start: Walk, fresh: Choices | None = None, progress: Progress = silent
    ) -> Choices:
        """The best, with bonuses, of the schedule as it is, a repair of it, and a fresh plan.

        The walk has not begun, and is at the shadow prices.
        """
        prices = start.policy.money_prices
        case, plans = self.with_bonuses(prices), [self.lawful(start), fresh]
        if case.penalties_yen is not None or fresh is None:
            try:
                plans.insert(1, self._repaired(case, prices, progress))
            except FixedWorksExceedLimit:
                # A full search can find earlier work that keeps the fixed works affordable.
                if all(plan is None for plan in plans):
                    raise
        found = [plan for plan in plans if plan is not None]
        # Rounded, so that the plan held wins a tie.
        return (
            found[0] if len(found) == 1 else min(found, key=lambda x: round(case.objective_yen(x)))
        )

    def _repaired(self, case: Case, shadow_prices: Floats, progress: Progress) -> Choices:
        if self.limits.unlimited:
            walk = Walk(solve(case))
            return case.sites.finish(walk)[0] if case.sites else walk.finish()
        from pavexl.solver.levelling import repaired

        return repaired(case, self.limits, shadow_prices, progress)


def matrix_of(works: Iterable[PlannedWork], study: Study) -> Choices:
    """By year and section. Works on sections or in years that the study lacks are left out."""
    years = study.settings.fiscal_years
    matrix = np.full((len(years), len(study.sections)), KEEP, dtype=np.int8)
    rows = {section_id: row for row, section_id in enumerate(study.sections.ids)}
    numbers = {each.key: number for number, each in enumerate(study.treatments)}
    for section_id, year, treatment in works:
        if section_id in rows and year in years:
            matrix[year - years.start, rows[section_id]] = numbers.get(treatment, ANY_TREATMENT)
    return matrix


def works_of(matrix: Choices, study: Study) -> tuple[PlannedWork, ...]:
    """The inverse of ``matrix_of``."""
    years, rows = np.nonzero(matrix != KEEP)
    works = zip(
        map(study.sections.ids.__getitem__, rows.tolist()),
        (years + study.settings.first_year).tolist(),
        map([each.key for each in study.treatments].__getitem__, matrix[years, rows].tolist()),
        strict=True,
    )
    return tuple(map(PlannedWork._make, works))
