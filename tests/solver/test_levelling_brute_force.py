"""Levelling against trying every combination of every job's schedules."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from pavexl.model.arrays import KEEP
from pavexl.model.treatments import Treatment
from pavexl.planning.cases import case_of_whole_jobs
from pavexl.planning.checks import check_study
from pavexl.planning.study import LogEntry, Work
from pavexl.solver.levelling import (
    Search,
    incumbent,
    level,
    packing,
    rounding,
    search,
    year_by_year,
)
from pavexl.solver.limits import FixedWorksExceedLimit, Limits
from tests.solver.searches import rough
from tests.studies import FIRST, office, with_settings

YEARS = 4


def one_of(*values):
    return st.sampled_from(values)


@st.composite
def problems(draw):
    """Two or three jobs, with treatments, service levels, fixed works and both kinds of limit."""
    jobs = draw(one_of(["", ""], ["", "", ""], ["J", "", "J", ""]))

    def column(*values):
        return [draw(one_of(*values)) for _ in jobs]

    study = office(
        len(jobs),
        job=jobs,
        length_m=column(100, 100, 170, 333),
        width_m=6,
        road_class=column("B", "C"),
        psi=column(1.2, 1.9, 2.1, 2.4),
        inspection_year=column(FIRST - 1, FIRST, FIRST + 1),
    )
    study = with_settings(
        study,
        years=YEARS,
        margin_psi=0,
        most_overlays=None,
        price_growth=draw(one_of(0, 0.03)),
        end_value_weight=draw(one_of(0, 1)),
        shortfall_charge=draw(one_of(None, 100_000, 300, 0)),
    )
    light = Treatment("light", "", 100, psi_after=3.0, life_share=0.3, min_psi=1.8, max_psi=2.9)
    heavy = Treatment("heavy", "", draw(one_of(250, 900)), added_cm=5, least_interval_years=2)
    treatments = draw(one_of((light, heavy), (heavy,)))
    works = st.builds(
        Work,
        one_of(*study.sections.ids),
        st.integers(FIRST + 1, FIRST + YEARS - 1),
        one_of("fixed", "forbidden"),
        one_of("", "heavy"),
        one_of(None, 150_000),
    )
    log = draw(one_of((), (LogEntry(FIRST, allocated_yen=0),)))
    study = replace(study, treatments=treatments, works=tuple(draw(st.lists(works, max_size=2))))
    study = replace(study, log=log)
    assume(not check_study(study)[0])
    case = case_of_whole_jobs(study)
    case = replace(case, site_share_yen=case.site_share_yen + draw(one_of(0, 50_000)))

    # The price of some works together, or a yen less: where rounding would show.
    prices = st.lists(one_of(*case.prices_yen.ravel().tolist()), min_size=1, max_size=3)
    amounts = st.builds(lambda some, less: sum(some) - less, prices, one_of(0, 1))
    caps = st.lists(amounts | one_of(0, np.inf), min_size=YEARS, max_size=YEARS)
    caps_yen = np.array(draw(caps | amounts.map(lambda yen: [yen] * YEARS)), dtype=float)
    caps_yen[: case.open_year] = np.inf
    return case, Limits(caps_yen, draw(st.none() | amounts))


def lawful_schedules(case, job):
    """By year and schedule, checked against the simulator with no use of the DP."""
    choices = range(KEEP, len(case.scenario.treatments))
    table = product(*[choices if year in case.open_years else [KEEP] for year in range(YEARS)])
    table = np.array(list(table), dtype=np.int8).T
    copies = case.part(np.full(table.shape[1], job))
    psi = copies.jobs.least(copies.simulate(table).psi_before)
    lawful, each = np.ones(table.shape[1], dtype=bool), np.arange(table.shape[1])
    last_repair = copies.jobs.most(copies.untouched.final.last_repair)
    last = np.full(len(each), KEEP)
    for year in case.open_years:
        is_open = case.scenario.effects.permitted(psi[year], psi[year], year - last_repair, last)
        is_fixed = case.fixed[year, job] != KEEP
        if is_fixed:
            is_open = psi[year] >= copies.fixed_min_psi(year, each)
        is_open &= copies.offered[year]
        lawful &= np.where(table[year] == KEEP, not is_fixed, is_open[table[year], each])
        last_repair = np.where(table[year] == KEEP, last_repair, year)
    return table[:, lawful]


def every_plan_within(case, limits):
    """The objective of each."""
    spending_yen, cost_yen = np.zeros((1, YEARS)), np.zeros(1)
    for job in range(len(case.jobs)):
        table = lawful_schedules(case, job)
        pricing = case.part(np.full(table.shape[1], job)).price(table)
        spending_yen = (spending_yen[:, None] + pricing.spending_yen.T).reshape(-1, YEARS)
        cost_yen = np.add.outer(cost_yen, pricing.objective_yen).ravel()
    fits = keeps(limits, spending_yen)
    return cost_yen[fits]


def keeps(limits, spending_yen):
    total_yen = np.inf if limits.total_yen is None else limits.total_yen
    return (spending_yen <= limits.caps_yen).all(axis=-1) & (spending_yen.sum(axis=-1) <= total_yen)


def checked(case, limits, solution, costs_yen):
    """What must hold at any effort. Returns the plan's objective."""
    pricing = case.price(solution.schedule)
    assert keeps(limits, pricing.spending_yen.sum(axis=1))
    for job, schedule in enumerate(solution.schedule.T):
        assert schedule.tolist() in lawful_schedules(case, job).T.tolist()
    assert solution.lower_bound_yen - 0.01 <= costs_yen.min() <= pricing.objective_yen.sum() + 0.01
    return pricing.objective_yen.sum()


@pytest.mark.slow
@settings(max_examples=150)
@given(problems())
def test_a_tiny_plan_is_the_best_of_all_and_is_proved_to_be(problem):
    case, limits = problem
    costs_yen = every_plan_within(case, limits)
    if not costs_yen.size:
        with pytest.raises(FixedWorksExceedLimit):
            level(case, limits)
        return
    solution = level(case, limits)
    objective_yen = checked(case, limits, solution, costs_yen)
    assert objective_yen == pytest.approx(costs_yen.min(), rel=1e-9, abs=1)
    assert solution.lower_bound_yen == pytest.approx(
        objective_yen, abs=1 + 1e-6 * abs(objective_yen)
    )


@pytest.mark.slow
@settings(max_examples=100)
@given(problems(), st.none() | st.lists(one_of(0, 0.3, 50), min_size=YEARS, max_size=YEARS))
def test_the_bound_of_a_quick_search_is_below_the_optimum_and_its_plan_above(problem, warm_prices):
    case, limits = problem
    try:
        yearly_yen = case.price(year_by_year(case, limits)).objective_yen.sum()
    except FixedWorksExceedLimit:
        assume(False)
    solution = rough(case, limits, warm_prices and np.array(warm_prices))
    objective_yen = checked(case, limits, solution, every_plan_within(case, limits))
    assert objective_yen <= yearly_yen + 0.01


@pytest.mark.slow
@settings(max_examples=100)
@given(problems())
def test_prices_and_packing_give_a_true_bound_without_the_help_of_the_mip(monkeypatch, problem):
    monkeypatch.setattr(incumbent, "MOST_SWITCHES", 0)
    monkeypatch.setattr(search, "PACKING_GAP", 0)
    monkeypatch.setattr(packing, "LEAST_GAIN", -1)
    case, limits = problem
    try:
        solution = level(case, limits)
    except FixedWorksExceedLimit:
        assume(False)
    checked(case, limits, solution, every_plan_within(case, limits))


@pytest.mark.slow
@settings(max_examples=150)
@given(problems(), st.lists(one_of(0, 0.3, 50), min_size=YEARS, max_size=YEARS))
def test_one_pass_at_any_prices_and_then_the_rounding_cuts_give_a_true_bound(
    monkeypatch, problem, prices
):
    monkeypatch.setattr(rounding, "LEAST_VIOLATION", 1e-6)
    case, limits = problem
    try:
        stages = Search(case, limits)
        stages.pass_at(np.array(prices))
        stages.roll()
        stages.tighten_by_rounding(enough_gap=-1)
        solution = stages.solution()
    except FixedWorksExceedLimit:
        assume(False)
    checked(case, limits, solution, every_plan_within(case, limits))
