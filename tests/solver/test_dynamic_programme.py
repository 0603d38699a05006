"""The DP against trying every schedule."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from pavexl.model.arrays import KEEP
from pavexl.model.treatments import Treatment
from pavexl.planning.cases import case_of, case_of_whole_jobs
from pavexl.planning.checks import check_study
from pavexl.planning.examples import synthetic_network
from pavexl.planning.plan import make_plan
from pavexl.planning.study import LogEntry, Work
from pavexl.solver.policy import solve
from pavexl.solver.walk import Walk
from tests import plain_recursion
from tests.studies import FIRST, office, repair_years, with_settings

YEARS = 5


def one_of(*values):
    return st.sampled_from(values)


@st.composite
def treatments(draw, key):
    min_psi = draw(one_of(None, None, 1.0, 2.2))
    return Treatment(
        key,
        key,
        price_yen_m2=draw(one_of(40, 150, 600, 2500)),
        added_cm=draw(one_of(0, 2, 5)),
        kept_share=draw(one_of(1, 0.9, 0.7)),
        rebuilds=draw(one_of(False, False, True)),
        psi_after=draw(one_of(None, 3.6)),
        life_share=draw(one_of(1, 0.4, 0.08)),
        min_psi=min_psi,
        max_psi=draw(one_of(None, 3.9, 3.0)),
        least_interval_years=draw(one_of(0, 0, 2, 3)),
        repeatable=draw(one_of(True, True, False)),
    )


@st.composite
def one_job_studies(draw):
    """One job of one or two sections, with every feature that the DP has to respect."""
    count = draw(one_of(1, 2))

    def column(*values):
        return [draw(one_of(*values)) for _ in range(count)]

    study = office(
        count,
        job="J",
        road_class=column("A", "B", "C"),
        ta_cm=column(14, 22, 34),
        age_years=column(0, 4, 19),
        psi=column(np.nan, 1.2, 2.4, 3.5),
        inspection_year=column(FIRST - 2, FIRST, FIRST, FIRST + 1),
    )
    study = with_settings(
        study,
        years=YEARS,
        traffic_growth=draw(one_of(0, 0.08)),
        price_growth=draw(one_of(0, 0.03)),
        end_value_weight=draw(one_of(0, 1)),
        shortfall_charge=draw(one_of(None, 0, 300, 100_000)),
        margin_psi=draw(one_of(0, 0.3)),
        most_overlays=draw(one_of(None, 1, 2)),
        # A job's sections are divided into parts where their bases differ.
        base_life_years=draw(one_of(None, 5, 50)) if count == 1 else None,
    )
    kinds = tuple(draw(treatments(key)) for key in "abc"[: draw(st.integers(1, 3))])
    works = st.builds(
        Work,
        one_of(*study.sections.ids),
        st.integers(FIRST, FIRST + YEARS - 1),
        one_of("fixed", "fixed", "forbidden", "not_before", "done"),
        one_of("", *(each.key for each in kinds)),
        one_of(None, 500_000),
    )
    log = draw(one_of((), (LogEntry(FIRST, allocated_yen=0),)))
    study = replace(
        study, treatments=kinds, works=tuple(draw(st.lists(works, max_size=2))), log=log
    )
    assume(not check_study(study)[0])
    return study


def whole_case(study):
    case = case_of_whole_jobs(study)
    return replace(case, site_share_yen=case.site_share_yen + study.settings.site_cost)


class LayerCount:
    """The limits on overlays and on a base, restated from the manual."""

    def __init__(self, study, most_surfaces):
        can_strip = any(t.rebuilds or not (t.added_cm or t.psi_after) for t in study.treatments)
        self.most_overlays = (can_strip and study.settings.most_overlays) or np.inf
        self.most_surfaces, self.surfaces, self.overlays = most_surfaces, 0, 0

    def allows(self, treatment):
        if treatment.rebuilds or (treatment.psi_after and not treatment.added_cm):
            return True
        too_high = treatment.added_cm and self.overlays >= self.most_overlays
        return self.surfaces < self.most_surfaces and not too_high

    def add(self, treatment):
        if treatment.rebuilds:
            self.surfaces = self.overlays = 0
        elif treatment.added_cm or not treatment.psi_after:
            self.surfaces += 1
            self.overlays = self.overlays + 1 if treatment.added_cm else 0


def obeys_the_rules(study, open_year, schedule, psi_before, most_surfaces):
    """The limits on use, restated from the manual with none of the solver's code."""
    number = study.sections.number
    inspections = np.where(np.isnan(number("psi")), 0, number("inspection_year")) - FIRST
    inspected, layers = inspections.max(), LayerCount(study, most_surfaces)
    last_year, last = -number("age_years").min(), None
    treated = False
    for year, choice in enumerate(schedule):
        rows = [w for w in study.works if w.year == FIRST + year]
        if year < open_year:
            for work in (w for w in rows if w.status == "done"):
                last_year, last = year, work.treatment
            for key in {w.treatment for w in rows if w.status == "done"}:
                layers.add(next(each for each in study.treatments if each.key == key))
            continue
        done = {w.section_id for w in rows if w.status == "done" and w.treatment}
        fixed = [
            w
            for w in rows
            if w.status == "done" or (w.status == "fixed" and w.section_id not in done)
        ]
        if choice == KEEP:
            if fixed:
                return False
            continue
        treatment, psi = study.treatments[choice], psi_before[year].min()
        floor_psi = treatment.min_psi or -1
        if any(work.treatment for work in fixed):
            allowed = treatment.key in {work.treatment for work in fixed}
        elif fixed:
            heaviest = floor_psi == min(each.min_psi or -1 for each in study.treatments)
            allowed = heaviest or (psi >= floor_psi - 1e-9 and layers.allows(treatment))
        else:
            unsure = 1 if treated else np.clip((year - inspections) / 3, 0, 1)
            cautious_psi = (psi_before[year] - unsure * study.settings.margin_psi).min()
            allowed = (
                year >= inspected
                and not any(w.status == "forbidden" for w in rows)
                and not any(w.status == "not_before" and w.year > FIRST + year for w in study.works)
                and floor_psi - 1e-9 <= cautious_psi
                and psi <= (treatment.max_psi or 9) + 1e-9
                and layers.allows(treatment)
                and year - last_year >= treatment.least_interval_years
                and (treatment.repeatable or treatment.key != last)
            )
        if not allowed:
            return False
        last_year, last, treated = year, treatment.key, treated or year >= inspected
        layers.add(treatment)
    return True


def objective_of_every_schedule(study, money_prices):
    case = whole_case(study)
    choices = range(KEEP, len(study.treatments))
    schedules = list(product(*[choices if y >= case.open_year else [KEEP] for y in range(YEARS)]))
    copies = case.part(np.zeros(len(schedules), dtype=np.int64))
    table = np.array(schedules, dtype=np.int8).T
    pricing = copies.price(table)
    objectives_yen = pricing.objective_yen + money_prices @ pricing.spending_yen
    psi_before = copies.simulate(table).psi_before.reshape(YEARS, len(schedules), -1)
    return {
        schedule: objectives_yen[n]
        for n, schedule in enumerate(schedules)
        if obeys_the_rules(
            study, case.open_year, schedule, psi_before[:, n], case.scenario.layer_limits[0, 0]
        )
    }


money_prices = st.lists(one_of(0, 0, 0.4, 3), min_size=YEARS, max_size=YEARS).map(np.array)


@pytest.mark.slow
@settings(max_examples=400)
@given(one_job_studies(), money_prices)
def test_the_plan_and_its_bound_equal_the_best_of_all_schedules(study, prices):
    objectives_yen = objective_of_every_schedule(study, prices)
    walk = Walk(solve(whole_case(study), prices))
    least_yen = pytest.approx(min(objectives_yen.values()), rel=1e-9, abs=1e-3)
    assert walk.policy.exact
    assert objectives_yen[tuple(walk.finish()[:, 0])] == least_yen
    assert walk.least_objective_yen[0] == least_yen


@pytest.mark.slow
@settings(max_examples=200)
@given(one_job_studies(), money_prices, one_of(1, 25, 50))
def test_with_states_merged_the_plan_keeps_the_rules_and_the_bound_holds(study, prices, max_values):
    objectives_yen = objective_of_every_schedule(study, prices)
    walk = Walk(solve(whole_case(study), prices, max_values=max_values))
    least_yen = min(objectives_yen.values())
    assert tuple(walk.finish()[:, 0]) in objectives_yen
    assert walk.least_objective_yen[0] <= least_yen + 1e-9 * abs(least_yen) + 1e-3


@pytest.mark.parametrize("years", [1, 2, 40])
def test_unequal_projects_get_the_plans_of_a_plain_recursion(years):
    study = with_settings(synthetic_network(12, "paper", seed=3), years=years)
    sections = [plain_recursion.project_at(study.sections, row) for row in range(12)]
    costs_yen, plans = zip(*(plain_recursion.optimum(p, years) for p in sections), strict=True)
    outcome = make_plan(study)
    assert repair_years(outcome) == [list(plan) for plan in plans]
    assert outcome.life_cycle_cost.total_yen == pytest.approx(sum(costs_yen), rel=1e-12)


@pytest.mark.parametrize("preset", ["paper", "office"])
def test_a_job_is_planned_alike_alone_and_among_thousands(preset):
    case = case_of(with_settings(synthetic_network(2600, preset), years=15))
    some = np.array([2599, 0, 1300, 2100])
    among = Walk(solve(case)).finish()[:, some]
    assert (among != KEEP).any()
    assert np.array_equal(Walk(solve(case.part(some))).finish(), among)


def test_on_a_tie_the_pavement_is_kept():
    costless = dict.fromkeys(["maintenance_slope", "user_cost_weight", "shortfall_charge"], 0)
    study = with_settings(office(), maintenance_intercept=0, site_cost=0, **costless)
    outcome = make_plan(replace(study, treatments=(Treatment("free", "Free", 0),)))
    assert repair_years(outcome) == [[]]
