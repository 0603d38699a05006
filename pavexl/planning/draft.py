"""A study with its best schedule: what reports and revisions both start from."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pavexl.model.arrays import KEEP, Choices, Floats, Ints
from pavexl.model.simulation import LifeCycleCost, Simulation
from pavexl.planning.cases import case_of
from pavexl.planning.history import limits_of, retired_works, standing_works
from pavexl.planning.sites import SiteFinder
from pavexl.planning.steady.held import HeldPlan
from pavexl.planning.steady.updating import Update, fresh_solution
from pavexl.planning.study import Study, Work
from pavexl.problems import InputError, Problem, listed
from pavexl.progress import Progress
from pavexl.solver.case import Case
from pavexl.solver.limits import FixedWorksExceedLimit, Limits, Solution
from pavexl.solver.policy import solve
from pavexl.solver.walk import Walk, free_walk


@dataclass(frozen=True, eq=False)
class Draft:
    """Costs are present values. The total is life-cycle cost, loss and site cost together."""

    study: Study
    case: Case
    limits: Limits
    solution: Solution
    simulation: Simulation
    # The plan that the study held before this one.
    started_from: HeldPlan | None = None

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

    @cached_property
    def site_finder(self) -> SiteFinder:
        return SiteFinder(self.study, self.case.scenario.network)

    def life_cycle_cost(self, simulation: Simulation) -> LifeCycleCost:
        """Of any schedule for this study, with the works of sections that have since left it."""
        cost = simulation.life_cycle_cost
        return replace(cost, repair_yen=cost.repair_yen + float(self._retired_value_yen.sum()))

    def site_cost_by_year_yen(self, simulation: Simulation) -> Floats:
        """Of any plan for these sections, with this draft's years taken as the settled ones."""
        if simulation is self.simulation:
            return self._own_site_cost_by_year_yen
        return self._site_cost_by_year_yen(simulation)

    def _site_cost_by_year_yen(self, simulation: Simulation) -> Floats:
        case, settings = self.case, self.study.settings
        if not settings.site_cost:
            return np.zeros(case.years)
        schedule = case.jobs.most(simulation.treatments).copy()
        schedule[: case.open_year] = KEEP
        cost_yen = case.site_cost_by_year_yen(schedule)
        if case.open_year:
            settled = self.site_finder.of_plan(simulation, settings.fiscal_years[: case.open_year])
            for year in (site.year - settings.first_year for site in settled):
                cost_yen[year] += settings.site_cost * case.scenario.factors.discount[year]
        return cost_yen

    @cached_property
    def _own_site_cost_by_year_yen(self) -> Floats:
        return self._site_cost_by_year_yen(self.simulation)

    def totals_by_year_yen(self, simulation: Simulation) -> Floats:
        own_yen = simulation.cost_by_year_yen + simulation.loss_by_year_yen
        return own_yen + self.site_cost_by_year_yen(simulation) + self._retired_value_yen

    @cached_property
    def total_by_year_yen(self) -> Floats:
        return self.totals_by_year_yen(self.simulation)

    @property
    def total_yen(self) -> float:
        return float(self.total_by_year_yen.sum())

    def total_lower_bound_yen(self, solution: Solution, total_yen: float) -> float:
        """Rounding can put the bound of an optimal plan a hair above its total."""
        settled_yen = self.site_cost_by_year_yen(self.simulation)[: self.case.open_year].sum()
        bound_yen = solution.lower_bound_yen + self._retired_value_yen.sum() + settled_yen
        return min(float(bound_yen), total_yen)

    @cached_property
    def gap_yen(self) -> float:
        return self.total_yen - self.total_lower_bound_yen(self.solution, self.total_yen)

    def release_memory(self) -> None:
        """Free the solver's tables, which on a large network take more than the results."""
        vars(self).pop("_priced_start", None)
        self.case.forget()

    def free_walk(self, jobs: Ints, year: int) -> Walk:
        """Some jobs brought to a year by this schedule, with no limit on money from then on."""
        return self._brought(free_walk(self.case), jobs, year)

    def priced_walk(self, jobs: Ints, year: int) -> Walk:
        """The same, with later money as scarce as this plan finds it."""
        if not self.solution.shadow_prices.any():
            return self.free_walk(jobs, year)
        return self._brought(self._priced_start, jobs, year)

    @cached_property
    def _priced_start(self) -> Walk:
        return Walk(solve(self.case, self.solution.shadow_prices))

    def _brought(self, start: Walk, jobs: Ints, year: int) -> Walk:
        is_whole = np.array_equal(jobs, start.jobs)
        walk = start.fork() if is_whole else Walk(start.policy.part(jobs))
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
    def _retired_value_yen(self) -> Floats:
        return np.asarray(self.case.scenario.factors.discount[:-1] * self._retired_yen)


def draft_of(
    study: Study,
    progress: Progress,
    earlier: Draft | None = None,
    *,
    fresh: bool = False,
    this_year_yen: int | None = None,
    quick: bool = False,
    carried: Choices | None = None,
) -> Draft:
    """The plan that follows from the one that the study holds, or from none if ``fresh``.

    ``earlier`` is a draft of the same sections and settings, whose scenario can be reused.
    ``this_year_yen`` replaces the first open year's cap. ``quick`` repairs the plan held at the
    earlier draft's prices, and proves nothing. ``carried`` is as ``Update.found`` has it.
    """
    case = case_of(study, earlier.case.scenario if earlier else None)
    limits = limits_of(study, case)
    if this_year_yen is not None and case.open_years:
        is_this_year = np.arange(case.years) == case.open_year
        limits = replace(limits, caps_yen=np.where(is_this_year, this_year_yen, limits.caps_yen))
    try:
        if quick and earlier:
            return _repaired_draft(study, case, limits, earlier.solution.shadow_prices)
        return draft_under(study, case, limits, progress, fresh=fresh, carried=carried)
    except FixedWorksExceedLimit as excess:
        raise excess_error(study, excess) from None


def draft_under(
    study: Study,
    case: Case,
    limits: Limits,
    progress: Progress,
    *,
    fresh: bool = False,
    carried: Choices | None = None,
) -> Draft:
    """Raises FixedWorksExceedLimit."""
    update = Update(study, case, limits, progress)
    if not fresh and (saved := update.as_saved()):
        simulation = update.case.simulate(saved.schedule)
        return Draft(study, update.case, limits, saved, simulation, study.held)
    case, found = update.case, update.afresh() if fresh else update.found(carried)
    simulation = case.simulate(found.solution.schedule)
    held = update.held(found)
    return Draft(replace(study, held=held), case, limits, found.solution, simulation, study.held)


def free_draft(study: Study, case: Case, limits: Limits, progress: Progress) -> Draft:
    """The paper's plan: each job's own optimum, whatever the limits, with its sites."""
    solution = fresh_solution(case, Limits(np.full(case.years, np.inf)), progress)
    return Draft(study, case, limits, solution, case.simulate(solution.schedule))


def carried_on(draft: Draft, study: Study) -> Draft:
    """The same plan, for a study that has settled some more of its years exactly as planned."""
    case = case_of(study, draft.case.scenario)
    schedule = case.jobs.most(draft.simulation.treatments).copy()
    schedule[: case.open_year] = KEEP
    prices = draft.solution.shadow_prices * (np.arange(case.years) >= case.open_year)
    bound_yen = case.objective_yen(schedule) - draft.gap_yen
    solution = Solution(schedule, bound_yen, prices)
    return replace(draft, study=study, case=case, limits=limits_of(study, case), solution=solution)


def _repaired_draft(study: Study, case: Case, limits: Limits, shadow_prices: Floats) -> Draft:
    prices = shadow_prices * (np.arange(case.years) >= case.open_year) * (not limits.unlimited)
    solution = Solution(Update(study, case, limits).repaired(prices), -np.inf, prices)
    return Draft(study, case, limits, solution, case.simulate(solution.schedule))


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
        "excess_yen": excess.needed_yen - excess.limit_yen,
        "names": listed([work.section_id for work in works], study.language),
    }
    return InputError(
        [Problem(f"planning.fixed_exceed_{name}", place, None, arguments)], study.language
    )
