"""Promises, bans, jobs, service levels and the end of the period, as a plan reports them."""

from dataclasses import replace

import numpy as np
import pytest

from pavexl.planning import decisions
from pavexl.planning.answers.wording import decision_text
from pavexl.planning.examples import synthetic_network, town_example
from pavexl.planning.plan import make_plan, with_decision_costs
from pavexl.planning.study import Work
from pavexl.problems import InputError
from tests.studies import (
    FIRST,
    TODAY,
    R,
    names,
    office,
    paper,
    repair_years,
    with_column,
    with_settings,
    with_works,
)


def priced(study):
    return with_decision_costs(make_plan(study))


def cost_yen(study):
    return make_plan(study).life_cycle_cost.total_yen


def test_each_decision_costs_what_dropping_it_alone_would_save():
    works = (
        Work("P-1", 3, "fixed"),
        Work("P-3", 3, "forbidden", until_year=6),
        Work("P-3", 6, "not_before"),
        Work("P-3", 14, "fixed", "overlay", R + 1000),
    )
    outcome = priced(with_works(paper(), *works))
    assert len(outcome.decision_costs) == 4
    for decision in outcome.decision_costs:
        without = with_works(paper(), *(work for work in works if work != decision.work))
        saved_yen = outcome.life_cycle_cost.total_yen - cost_yen(without)
        assert decision.cost_yen == pytest.approx(saved_yen, abs=0.01)
    assert outcome.decision_costs[0].cost_yen > 1e6


def councillors_street():
    """One street a year is affordable, and S1 needs rebuilding if it waits."""
    study = office(3, psi=[1.05, 1.5, 2.4], width_m=5)
    study = with_settings(study, years=15, annual_cap=5_900_000, site_cost=0, margin_psi=0)
    return study, Work("S3", FIRST, "fixed", "mill_overlay")


def test_a_decision_under_a_cap_costs_what_two_real_plans_differ_by():
    study, promise = councillors_street()
    promised = priced(with_works(study, promise))
    # As the office would get it, by deleting the row and planning again from the plan held.
    without = make_plan(replace(promised.study, works=()))
    (decision,) = promised.decision_costs
    assert decision.cost_yen == pytest.approx(promised.total_cost_yen - without.total_cost_yen)
    assert (decision.basis, decision.pushed_out) == ("replanned", ("S1",))
    assert decision.spending_yen == 5_000_000
    unlimited = priced(with_works(with_settings(study, annual_cap=None), promise))
    assert decision.cost_yen > 5 * unlimited.decision_costs[0].cost_yen


def test_a_decision_is_not_planned_again_while_the_plan_stands(monkeypatch):
    first = priced(with_works(*councillors_street()))
    monkeypatch.setattr(decisions, "draft_of", None)
    assert priced(first.study).decision_costs == first.decision_costs
    monkeypatch.undo()
    dearer = priced(with_column(first.study, "priority", [2, 1, 1]))
    assert dearer.decision_costs[0].cost_yen > first.decision_costs[0].cost_yen


def test_a_cost_that_is_kept_goes_when_a_ban_that_overlapped_it_is_deleted():
    ban, twin = Work("P-3", 3, "forbidden", until_year=6), Work("P-3", 4, "forbidden")
    both = priced(with_works(paper(), ban, twin))
    (alone,) = make_plan(replace(both.study, works=(ban,))).decision_costs
    assert (alone.cost_yen, decision_text(alone, "en")) == (
        None,
        "Click Compare budgets, or export the plan, to work out its cost.",
    )


def test_many_decisions_are_estimated_at_the_shadow_prices_and_say_so():
    psi = np.linspace(1.1, 2.6, 60).tolist()
    study = office(60, psi=psi, width_m=5, length_m=40)
    study = with_settings(study, years=15, annual_cap=6_000_000, site_cost=0, price_growth=0)
    promises = [Work(f"S{60 - n}", FIRST, "fixed", "mill_overlay") for n in range(4)]
    promised = priced(with_works(study, *promises))
    first = promised.decision_costs[0]
    added_yen = promised.total_cost_yen - make_plan(with_works(study, *promises[1:])).total_cost_yen
    assert first.cost_yen == pytest.approx(added_yen, rel=0.25)
    assert first.pushed_out
    assert "estimate" in decision_text(first, "en")


def test_the_sections_of_a_job_are_repaired_together():
    plans = repair_years(make_plan(with_column(paper(), "job", ["a", "", "", "", "a"])))
    assert plans[0] == plans[4] != []
    assert plans[1:4] == repair_years(make_plan(paper()))[1:4]


def test_a_section_kept_below_its_level_is_listed_with_the_money_needed():
    # From PSI 1.6 the class's curve loses 0.12 a year, and its level is 1.75.
    study = with_works(office(psi=1.6, width_m=5), Work("S1", FIRST + 3, "not_before"))
    outcome = make_plan(study)
    (shortfall,) = outcome.shortfalls
    assert (shortfall.first_year, shortfall.years_below) == (FIRST, 3)
    assert (shortfall.treatment, shortfall.needed_yen) == ("mill_overlay", 5000 * 1000)
    assert shortfall.lowest_psi == pytest.approx(1.36)
    assert with_decision_costs(outcome).decision_costs[0].cost_yen > 0


def test_the_money_needed_is_priced_in_the_year_that_the_section_falls_below():
    study = with_settings(office(psi=2.2, width_m=5), annual_cap=0, price_growth=0.1)
    (shortfall,) = make_plan(study).shortfalls
    waited_years = shortfall.first_year - FIRST
    (treatment,) = (each for each in study.treatments if each.key == shortfall.treatment)
    assert waited_years > 1
    assert shortfall.needed_yen == round(1000 * treatment.price_yen_m2 * 1.1**waited_years)


def test_no_money_at_all_gives_a_plan_and_the_sections_that_suffer():
    outcome = make_plan(with_settings(office(3, psi=2.0), annual_cap=0))
    assert (outcome.request_yen.sum(), len(outcome.shortfalls)) == (0, 3)
    assert names(outcome.notices) == ["emergencies", "below_level"]


def test_a_project_dearer_than_the_cap_is_to_be_split():
    study = with_column(paper(annual_cap=R), "length_m", [1000, 1001, 1000, 1000, 1000])
    outcome = make_plan(study)
    assert repair_years(outcome)[1] == []
    assert names(outcome.notices) == ["too_dear", "emergencies"]
    assert "P-2" in outcome.notices[0].cause("en")


@pytest.mark.parametrize(
    ("limit", "problem"),
    [("annual_cap", "fixed_exceed_cap"), ("total_budget", "fixed_exceed_total")],
)
def test_a_limit_below_the_fixed_works_names_them(limit, problem):
    with pytest.raises(InputError, match="P-2") as caught:
        make_plan(with_works(paper(**{limit: R - 1}), Work("P-2", 9, "fixed")))
    assert names(caught.value.problems) == [problem]


def test_an_end_value_keeps_the_last_years_requests_from_vanishing():
    study = synthetic_network(300, "paper")
    without, valued = (
        make_plan(with_settings(study, end_value_weight=weight)).request_yen for weight in (0, 1)
    )
    assert without[-1] < 0.1 * without[5:].mean()
    assert valued[-3:].min() > 0.6 * valued[5:].mean()


def test_the_towns_plan_is_one_that_an_engineer_would_accept():
    # A side street may rightly wait below its level for its site, or for a new base.
    town = with_settings(town_example("en", today=TODAY), site_cost=0, base_life_years=None)
    outcome = make_plan(town)
    intervals = np.concatenate([np.diff(years) for years in repair_years(outcome)])
    assert intervals.min() >= 5
    assert 10 <= np.median(intervals) <= 25
    assert all(repair_years(outcome))
    assert {each.section_id for each in outcome.shortfalls} <= {
        w.section_id for w in outcome.study.works
    }
    assert outcome.request_yen[-5:].mean() > 0.6 * outcome.request_yen[5:].mean()


@pytest.mark.parametrize(
    ("gap", "words"),
    [(0, "is cheaper"), (0.000301, "0.031%"), (1e-9, "0.0001%"), (0.1234, "12.4%")],
)
def test_the_gap_is_rounded_up_when_put_in_words(gap, words):
    outcome = make_plan(paper())
    bound_yen = outcome.life_cycle_cost.total_yen * (1 - gap)
    assert words in replace(outcome, total_lower_bound_yen=bound_yen).proof.text("en")
