import subprocess
import sys
from dataclasses import replace
from functools import partial

import numpy as np
import pytest

from pavexl.model.arrays import KEEP
from pavexl.model.sections import SectionTable
from pavexl.planning.cases import case_of
from pavexl.planning.examples import synthetic_network, town_example
from pavexl.planning.study import LogEntry, Work
from pavexl.solver.levelling import incumbent, level, packing, prices, search, year_by_year
from pavexl.solver.limits import FixedWorksExceedLimit, Limits
from pavexl.solver.policy import solve
from pavexl.solver.walk import Walk
from tests.benchmarks.levelling import direct_mip, flat_caps
from tests.solver.searches import rough
from tests.studies import FIRST, TODAY, R, office, paper, with_settings, with_works


def caps(yen, total_yen=None, years=25):
    return Limits(np.full(years, float(yen)), total_yen)


def cost_yen(case, schedule):
    return case.objective_yen(schedule)


def gap(case, limits, **options):
    """The proven gap of a plan that is first checked against its limits."""
    solution = level(case, limits, **options)
    spending_yen = case.price(solution.schedule).spending_yen.sum(axis=1)
    assert (spending_yen <= limits.caps_yen).all()
    assert limits.total_yen is None or spending_yen.sum() <= limits.total_yen
    return 1 - solution.lower_bound_yen / cost_yen(case, solution.schedule)


def test_a_year_at_a_time_gives_the_reference_plan():
    case = case_of(paper())
    schedule = year_by_year(case, caps(R))
    years = [(np.flatnonzero(column != KEEP) + 1).tolist() for column in schedule.T]
    assert years == [[12, 20], [7, 14, 22], [5, 13, 21], [6, 16], [4, 15]]
    assert round(cost_yen(case, schedule)) == 423_140_593


@pytest.mark.parametrize(
    ("limits", "expected_yen"),
    [(caps(R), 420_293_639), (caps(np.inf, 8 * R), 442_585_346), (caps(np.inf), 419_761_139)],
)
def test_the_reference_optima_are_found_and_proved(limits, expected_yen):
    case = case_of(paper())
    solution = level(case, limits)
    assert round(cost_yen(case, solution.schedule)) == expected_yen
    assert solution.lower_bound_yen == pytest.approx(expected_yen, abs=2)


@pytest.mark.slow
@pytest.mark.parametrize("share", [0.5, 0.75, 1.0])
@pytest.mark.parametrize(("sections", "target"), [(40, 0.015), (200, 0.003), (2000, 0.0005)])
def test_the_proven_gap_is_within_its_target(sections, target, share):
    case = case_of(synthetic_network(sections, "paper", seed=1))
    assert 0 <= gap(case, flat_caps(case, share)) <= target


@pytest.mark.parametrize("cap_share", [0.9, np.inf])
def test_a_total_is_spread_over_the_years_with_or_without_caps(cap_share):
    case = case_of(synthetic_network(200, "paper"))
    total_yen = int(flat_caps(case, 0.7).caps_yen.sum())
    assert gap(case, replace(flat_caps(case, cap_share), total_yen=total_yen)) <= 0.001


@pytest.mark.parametrize("lengths_m", [[100], range(50, 900)])
def test_thousands_of_sections_of_a_few_kinds_are_levelled_as_well(lengths_m):
    study, random = synthetic_network(6, "paper"), np.random.default_rng(0)
    kinds = random.integers(6, size=2000)
    numbers = {key: values[kinds] for key, values in study.sections.numbers.items()}
    numbers["length_m"] = random.choice(lengths_m, 2000).astype(float)
    case = case_of(replace(study, sections=SectionTable([str(n) for n in range(2000)], numbers)))
    assert gap(case, flat_caps(case, 0.7)) <= 0.0005


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_the_packing_bound_is_tighter_and_still_below_the_optimum_of_a_direct_mip(
    seed, monkeypatch
):
    study = with_settings(synthetic_network(14, "paper", seed), years=12)
    case = case_of(study)
    limits = caps(np.median(case.prices_yen) * 1.7, years=12)
    optimum_yen, _ = direct_mip(study, limits.caps_yen[0], most_repairs=12)
    # Leave the proof to prices and packing alone.
    monkeypatch.setattr(incumbent, "MOST_SWITCHES", 0)
    monkeypatch.setattr(search, "PACKING_GAP", 1)
    by_prices_yen = level(case, limits).lower_bound_yen
    monkeypatch.setattr(search, "PACKING_GAP", 0)
    monkeypatch.setattr(packing, "LEAST_GAIN", 0)
    solution = level(case, limits)
    assert by_prices_yen < solution.lower_bound_yen <= optimum_yen + 1
    assert optimum_yen <= cost_yen(case, solution.schedule) + 1


def test_the_rounding_cuts_close_much_of_the_gap_where_a_year_buys_two_or_three_works():
    case = case_of(town_example("en", 100, TODAY))
    stages = search.Search(case, caps(17_000_000, years=case.years))
    stages.find_prices()
    stages.roll()
    by_prices = stages.gap
    stages.tighten_by_rounding(enough_gap=0)
    assert 0 < stages.gap < 0.6 * by_prices


def test_a_town_too_poor_for_its_service_level_still_gets_a_useful_bound():
    case = case_of(town_example("en", today=TODAY))
    limits = flat_caps(case, 0.8)
    solution = level(case, limits)
    plan = case.price(solution.schedule)
    assert (plan.spending_yen.sum(axis=1) <= limits.caps_yen).all()
    assert (solution.schedule == case.fixed)[case.fixed != KEEP].all()
    total_yen = cost_yen(case, solution.schedule)
    assert cost_yen(case, Walk(solve(case)).finish()) < 0.99 * total_yen < solution.lower_bound_yen
    assert solution.lower_bound_yen < total_yen < cost_yen(case, year_by_year(case, limits))


@pytest.mark.slow
def test_with_states_merged_the_bound_stays_below_a_plan_found_with_none_merged(monkeypatch):
    case = case_of(with_settings(synthetic_network(30, "office"), years=25, shortfall_charge=0))
    limits = flat_caps(case, 0.8)
    plan_yen = cost_yen(case, rough(case, limits).schedule)
    assert not solve(case, max_values=60).exact
    monkeypatch.setattr(prices, "solve", partial(solve, max_values=60))
    assert level(case, limits).lower_bound_yen <= plan_yen


@pytest.mark.slow
def test_a_shadow_price_is_what_more_money_in_that_year_saves():
    case = case_of(synthetic_network(1000, "paper"))
    limits = flat_caps(case, 0.7)
    solution, more_yen = level(case, limits), np.zeros(25)
    more_yen[2] = limits.caps_yen[2] // 10
    richer = level(case, Limits(limits.caps_yen + more_yen))
    saved_yen = cost_yen(case, solution.schedule) - cost_yen(case, richer.schedule)
    assert saved_yen / more_yen[2] == pytest.approx(solution.shadow_prices[2], rel=0.05)


def test_limits_that_do_not_bind_have_no_price_and_leave_the_free_plan():
    case = case_of(paper())
    solution = level(case, caps(2 * R, 12 * R))
    assert np.array_equal(solution.schedule, Walk(solve(case)).finish())
    assert not solution.shadow_prices.any()


@pytest.mark.parametrize("limits", [caps(0), caps(R - 1), caps(np.inf, 0), caps(R, R - 1)])
def test_works_dearer_than_the_limit_are_out_of_the_plan_and_of_the_bound(limits):
    case = case_of(paper())
    solution = rough(case, limits)
    assert (solution.schedule == KEEP).all()
    assert solution.lower_bound_yen == pytest.approx(cost_yen(case, solution.schedule))


@pytest.mark.parametrize("solver", [level, year_by_year])
@pytest.mark.parametrize(
    ("limits", "expected"),
    [(caps(2 * R - 1), (8, 2 * R, 2 * R - 1)), (caps(2 * R, 3 * R - 1), (None, 3 * R, 3 * R - 1))],
)
def test_fixed_works_a_yen_over_a_limit_are_refused_with_the_amounts(solver, limits, expected):
    works = Work("P-1", 9, "fixed"), Work("P-2", 9, "fixed"), Work("P-1", 24, "fixed")
    with pytest.raises(FixedWorksExceedLimit) as refusal:
        solver(case_of(with_works(paper(), *works)), limits)
    assert refusal.value.args == expected


def test_a_total_holds_back_what_a_late_fixed_work_needs():
    case = case_of(with_works(paper(), Work("P-1", 25, "fixed")))
    limits = caps(R, 3 * R)
    for schedule in (year_by_year(case, limits), level(case, limits).schedule):
        assert schedule[24, 0] == 0
        assert (schedule != KEEP).sum() == 3


def test_earlier_work_keeps_a_fixed_work_within_its_cap():
    """Left alone, the road would be past all but reconstruction by the year that was promised."""
    study = office(psi=1.5, inspection_year=FIRST)
    study = with_settings(
        study, years=12, shortfall_charge=0, user_cost_weight=0, discount_rate=0.3
    )
    case = case_of(with_works(study, Work("S1", FIRST + 10, "fixed")))
    limits = caps(case.prices_yen[0, -1, 0] // 2, years=12)
    with pytest.raises(FixedWorksExceedLimit):
        year_by_year(case, limits)
    assert gap(case, limits) == pytest.approx(0, abs=1e-6)
    assert (level(case, limits).schedule[:10] != KEEP).any()


def test_settled_years_are_left_alone():
    case = case_of(replace(paper(), log=(LogEntry(5, allocated_yen=0),)))
    solution = level(case, Limits(np.where(np.arange(25) < 5, np.inf, R), 7 * R))
    assert (solution.schedule[:5] == KEEP).all()
    assert (solution.schedule != KEEP).sum() == 7
    assert not solution.shadow_prices[:5].any()


def test_an_incumbent_is_kept_if_better_and_passed_over_if_it_breaks_a_limit():
    case = case_of(synthetic_network(25, "paper"))
    limits = flat_caps(case, 1.0)
    best, quick = level(case, limits).schedule, partial(rough, case, limits)
    assert cost_yen(case, quick().schedule) > cost_yen(case, best)
    assert np.array_equal(quick(incumbent=best).schedule, best)
    assert np.array_equal(quick(incumbent=Walk(solve(case)).finish()).schedule, quick().schedule)


def test_the_same_problem_gives_the_same_answer_and_reports_its_progress():
    case, reports = case_of(synthetic_network(100, "paper")), []
    limits = flat_caps(case, 0.7)
    first, second = level(case, limits), level(case, limits, lambda *each: reports.append(each))
    assert np.array_equal(first.schedule, second.schedule)
    assert first.lower_bound_yen == second.lower_bound_yen
    keys, shares = zip(*reports, strict=True)
    assert set(keys) == {"common.stage.levelling"}
    assert list(shares) == sorted(shares)
    assert (shares[0], shares[-1]) == (0, 1)


def test_highs_is_not_loaded_until_it_is_needed():
    code = "import sys, pavexl.solver.levelling; print('highspy' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"
