from itertools import pairwise

import numpy as np
import pytest

from pavexl.planning.cases import case_of
from pavexl.planning.comparing import rules
from pavexl.planning.comparing.comparison import compare, keeping, stored
from pavexl.planning.draft import draft_of
from pavexl.planning.examples import synthetic_network, town_example
from pavexl.planning.history import limits_of
from pavexl.planning.plan import make_plan
from pavexl.planning.study import Work
from pavexl.problems import InputError
from pavexl.progress import silent
from pavexl.solver import levelling
from pavexl.solver.levelling import Ladder, search
from pavexl.solver.limits import Limits
from pavexl.solver.policy import solve
from pavexl.solver.walk import Walk
from tests.studies import FIRST, TODAY, R, names, office, paper, with_settings, with_works


def by_rule(rule, study):
    case = case_of(study)
    return case.simulate(rule(Walk(solve(case)), limits_of(study, case)))


def cost_yen(trial):
    return trial.total_cost_yen


@pytest.mark.slow
def test_more_money_never_costs_more_and_no_rule_beats_the_plan():
    study = synthetic_network(20, "paper")
    comparison = compare(study)
    assert {0.7, 0.8, 0.9, 1.0} <= {trial.budget_share for trial in comparison.budgets}
    for poorer, richer in pairwise([*comparison.budgets, comparison.unlimited]):
        assert cost_yen(richer) <= cost_yen(poorer)
    plan, worst_first, on_failure = comparison.rules
    assert (
        plan.total_lower_bound_yen <= cost_yen(plan) < cost_yen(worst_first) < cost_yen(on_failure)
    )
    free = make_plan(study)
    assert plan.mean_cap_yen == max(
        int(free.request_yen.mean()), free.simulation.spending_yen.max()
    )
    for trial in (*comparison.budgets, *comparison.rules):
        assert trial.spending_yen.max() <= trial.mean_cap_yen
    assert comparison.least_level_budget_yen is None


@pytest.mark.slow
@pytest.mark.parametrize("limit", [{"annual_cap": R}, {"total_budget": 8 * R}])
def test_an_offices_own_limit_is_the_reference_and_binds_every_rule(limit):
    comparison = compare(paper(**limit))
    assert comparison.uses_own_limits
    assert comparison.rules[0].life_cycle_cost == make_plan(paper(**limit)).life_cycle_cost
    for trial in comparison.rules:
        assert 0 < trial.spending_yen.max() <= limit.get("annual_cap", np.inf)
        assert trial.spending_yen.sum() <= limit.get("total_budget", np.inf)


def test_worst_first_takes_the_worst_that_fits_and_then_the_next():
    study = office(4, psi=[1.5, 1.2, 1.3, 1.4], length_m=[100, 100, 900, 100], width_m=5)
    simulation = by_rule(rules.worst_first, with_settings(study, annual_cap=5_000_000))
    assert (simulation.spending_yen[0] > 0).tolist() == [False, True, False, True]


def test_repair_on_failure_waits_until_the_level_is_broken():
    simulation = by_rule(rules.on_failure, office(3, road_class=["B", "C", "D"], psi=3.0))
    treated = simulation.treatments >= 0
    assert treated.any(axis=0).all()
    assert (simulation.psi_before < [2.0, 1.75, 1.5])[treated].all()
    assert not simulation.below_level[:30].any()


def test_rules_keep_fixed_works_and_a_cut_still_pays_for_them():
    study = with_works(paper(annual_cap=R), Work("P-1", 2, "fixed"))
    comparison = compare(study)
    assert {t.spending_yen[1] for t in (*comparison.rules, *comparison.budgets)} == {R}
    assert names(comparison.notices) == ["fixed_raise_caps", "trials_too_dear"]


@pytest.fixture(scope="module")
def town():
    study = make_plan(with_settings(town_example("en", 24, TODAY), years=15)).study
    return study, compare(study)


@pytest.mark.parametrize("fresh", [False, True])
def test_a_least_budget_typed_in_as_the_cap_keeps_the_level_and_a_fifth_less_does_not(town, fresh):
    study, comparison = town

    def below_m2(cap_yen, excused_years):
        simulation = draft_of(
            with_settings(study, annual_cap=cap_yen), silent, fresh=fresh
        ).simulation
        return (simulation.below_level[excused_years:] @ simulation.scenario.network.area_m2).sum()

    excused_m2 = 0.0025 * make_plan(study).network.area_m2.sum()
    at_once_yen, later_yen = (
        comparison.least_level_budget_yen,
        comparison.least_budget_after_catch_up_yen,
    )
    assert later_yen <= at_once_yen
    for cap_yen, years in ((at_once_yen, 0), (later_yen, comparison.catch_up_years)):
        assert (
            below_m2(cap_yen, years)
            <= below_m2(None, years) + excused_m2 * (15 - years)
            < below_m2(int(0.8 * cap_yen), years)
        )


def test_every_cut_costs_more_in_total_though_it_spends_less(town):
    for poorer, richer in pairwise(town[1].budgets[:5]):
        assert cost_yen(poorer) > cost_yen(richer)
        assert poorer.mean_spending_yen <= poorer.mean_cap_yen


def test_a_comparison_is_kept_with_the_plan_until_an_input_changes(town):
    study = keeping(*town)
    assert (
        stored(make_plan(with_settings(study, title="Renamed")).study).as_text()
        == town[1].as_text()
    )
    assert stored(make_plan(with_settings(study, discount_rate=0.03)).study) is None


def test_a_richer_trial_starts_from_the_poorer_ones_plan(monkeypatch):
    ladder = Ladder(case_of(paper()))
    poorer, rollout = ladder.level(Limits(np.full(25, float(R)))), search.beam_search
    # A search that is given no money stands in for an unlucky one.
    monkeypatch.setattr(
        search, "beam_search", lambda walk, caps, *more: rollout(walk, 0 * caps, *more)
    )
    monkeypatch.setattr(search, "FEW_JOBS", 0)
    monkeypatch.setattr(levelling, "FULLY_SEARCHED_JOBS", 0)
    assert (poorer.schedule >= 0).any()
    assert np.array_equal(ladder.level(Limits(np.full(25, R + 1.0))).schedule, poorer.schedule)


def test_a_plan_that_asks_for_nothing_has_nothing_to_compare():
    study = with_settings(office(last_repair_year=FIRST - 1), years=3)
    with pytest.raises(InputError, match="no budget to compare"):
        compare(study)


def test_budgets_that_no_job_fits_are_said_to_overstate_the_cut():
    (caveat,) = compare(paper()).notices
    assert "At 90% of the budget and below, 5 or more jobs" in caveat.cause("en")


def test_the_papers_trial_at_one_overlay_a_year_is_the_reference_optimum():
    assert round(cost_yen(compare(paper()).rules[0])) == 420_293_639
