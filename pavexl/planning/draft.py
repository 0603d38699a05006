"""A study with its best schedule: what reports and revisions both start from."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pavexl.model.arrays import KEEP, Choices, Floats, Ints
from pavexl.model.simulation import LifeCycleCost, Simulation
from pavexl.planning.cases import case_of
from pavexl.planning.history import limits_of, retired_works, standing_works
from pavexl.planning.study import Study, Work
from pavexl.problems import InputError, Problem, listed
from pavexl.progress import Progress
from pavexl.solver.case import Case
from pavexl.solver.limits import FixedWorksExceedLimit, Limits, Solution
from pavexl.solver.policy import Policy, solve
from pavexl.solver.walk import Walk


@dataclass(frozen=True, eq=False)
class Draft:
    study: Study
    case: Case
    limits: Limits
    solution: Solution
    simulation: Simulation
    # The DP with no price on money, where finding the schedule has run it already.
    known_policy: Policy | None = None

    @property
    def schedule(self) -> Choices:
        return self.solution.schedule

    @cached_property
    def retired_works(self) -> tuple[Work, ...]:
        return retired_works(self.study)

    @cached_property
    def request_yen(self) -> Ints:
        """Equation 5."""
        return np.asarray(self.simulation.spending_yen.sum(axis=1) + self._retired_yen)

    def life_cycle_cost(self, simulation: Simulation) -> LifeCycleCost:
        """Of any schedule for this study, with the works of sections that have since left it."""
        cost = simulation.life_cycle_cost
        return replace(cost, repair_yen=cost.repair_yen + self._retired_value_yen)

    def lower_bound_yen(self, solution: Solution, cost: LifeCycleCost) -> float:
        """Rounding can put the bound of an optimal plan a hair above its cost."""
        return min(solution.lower_bound_yen + self._retired_value_yen, cost.total_yen)

    @property
    def gap_yen(self) -> float:
        cost = self.life_cycle_cost(self.simulation)
        return cost.total_yen - self.lower_bound_yen(self.solution, cost)

    def free_walk(self, jobs: Ints, year: int) -> Walk:
        """Some jobs brought to a year by this schedule, with no limit on money from then on."""
        policy = self.known_policy
        walk = Walk(solve(self.case.part(jobs)) if policy is None else policy.part(jobs))
        while walk.year < year:
            walk.advance(self.schedule[walk.year, jobs] + np.int64(1))
        return walk

    @cached_property
    def _retired_yen(self) -> Ints:
        spent_yen = np.zeros(self.case.years, dtype=np.int64)
        for work in self.retired_works:
            spent_yen[work.year - self.study.settings.first_year] += work.price_yen or 0
        return spent_yen

    @property
    def _retired_value_yen(self) -> float:
        discount: Floats = self.case.scenario.factors.discount[:-1]
        return float(discount @ self._retired_yen)


def draft_of(study: Study, progress: Progress, earlier: Draft | None = None) -> Draft:
    """``earlier`` is a draft of the same sections and settings, whose scenario can be reused."""
    case = case_of(study, earlier.case.scenario if earlier else None)
    limits = limits_of(study, case)
    if limits.unlimited or not case.open_years:
        return free_draft(study, case, limits, progress)
    from pavexl.solver.levelling import level

    try:
        solution = level(case, limits, progress)
    except FixedWorksExceedLimit as excess:
        raise excess_error(study, excess) from None
    return Draft(study, case, limits, solution, case.simulate(solution.schedule))


def free_draft(study: Study, case: Case, limits: Limits, progress: Progress) -> Draft:
    """The paper's plan: each job's own optimum, whatever the limits."""
    policy = solve(case, progress=progress)
    walk = Walk(policy)
    schedule = walk.finish()
    simulation = case.simulate(schedule)
    charge_yen = case.shortfall_charge * simulation.shortfall_by_section_m2.sum()
    bound_yen = float(walk.least_objective_yen.sum() - charge_yen)
    solution = Solution(schedule, bound_yen, np.zeros(case.years))
    return Draft(study, case, limits, solution, simulation, policy)


def carried_on(draft: Draft, study: Study) -> Draft:
    """The same plan, for a study that has settled some more of its years exactly as planned."""
    case = case_of(study, draft.case.scenario)
    schedule = draft.schedule.copy()
    schedule[: case.open_year] = KEEP
    solution = replace(draft.solution, schedule=schedule)
    return Draft(study, case, limits_of(study, case), solution, draft.simulation)


def excess_error(
    study: Study, excess: FixedWorksExceedLimit, notified_year: int | None = None
) -> InputError:
    """Name the fixed works that a limit cannot pay for, and the cell that holds the limit."""
    if excess.year is None:
        name, year, place = "total", None, study.setting_place("total_budget")
    else:
        entry = study.log_entry(study.settings.first_year + excess.year)
        name, year, place = "cap", entry.year, entry.origin.place("cap_yen")
        if year == notified_year:
            name, place = "notified", entry.origin.place("notified_yen")
        elif entry.cap_yen is None:
            place = study.setting_place("annual_cap")
    settled = {entry.year for entry in study.log if entry.settled}
    works = [w for w in standing_works(study) if year in (w.year, None) and w.year not in settled]
    arguments = {
        "year": year,
        "needed_yen": excess.needed_yen,
        "limit_yen": excess.limit_yen,
        "names": listed([work.section_id for work in works], study.language),
    }
    return InputError(
        [Problem(f"planning.fixed_exceed_{name}", place, None, arguments)], study.language
    )
