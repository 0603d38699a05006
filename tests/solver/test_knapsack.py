from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pavexl.solver.knapsack import allocate


def keep_or_repair(prices_yen, savings_yen):
    prices_yen, savings_yen = np.asarray(prices_yen), np.asarray(savings_yen, dtype=float)
    return np.array([0 * prices_yen, prices_yen]), np.array([savings_yen, 0 * savings_yen])


def total(by_option, choice):
    return by_option[choice, np.arange(len(choice))].sum()


def least_cost_by_table(prices_yen, costs_yen, budget_yen):
    least = np.zeros(budget_yen + 1)
    for prices, costs in zip(prices_yen.T, costs_yen.T, strict=True):
        shifted = [np.append(np.full(price, np.inf), least)[: len(least)] for price in prices]
        least = (np.array(shifted) + costs[:, None]).min(axis=0)
    return least[-1]


@st.composite
def knapsacks(draw):
    options = draw(st.integers(1, 4))
    top = draw(st.sampled_from([4, 30, 10**9]))
    option = st.tuples(st.integers(0, top), st.integers(-top, top) | st.just(np.inf))
    job = st.lists(option, min_size=options, max_size=options)
    kinds = draw(
        st.lists(job.filter(lambda j: min(c for _, c in j) < np.inf), min_size=1, max_size=6)
    )
    jobs = np.array(kinds + draw(st.lists(st.sampled_from(kinds), max_size=6 - len(kinds)))).T
    prices_yen, costs_yen = jobs[0].astype(np.int64), jobs[1] / 7
    least_yen = int(np.where(np.isinf(costs_yen), top, prices_yen).min(axis=0).sum())
    return prices_yen, costs_yen, draw(st.integers(least_yen, int(prices_yen.max(axis=0).sum())))


@pytest.mark.slow
@settings(max_examples=500)
@given(knapsacks(), st.sampled_from([0, 1000, 10**7]))
def test_brute_force_finds_nothing_better_than_the_gap_allows(knapsack, work_limit):
    prices_yen, costs_yen, budget_yen = knapsack
    jobs = np.arange(prices_yen.shape[1])
    choices = np.array(list(product(range(len(prices_yen)), repeat=len(jobs))))
    affordable = choices[prices_yen[choices, jobs].sum(axis=1) <= budget_yen]
    least_yen = costs_yen[affordable, jobs].sum(axis=1).min()

    allocation = allocate(prices_yen, costs_yen, budget_yen, work_limit)

    assert total(prices_yen, allocation.choice) <= budget_yen
    assert total(costs_yen, allocation.choice) - allocation.gap_yen <= least_yen + 1e-3
    assert allocation.proven == (allocation.gap_yen == 0)
    assert allocation.proven or work_limit < 10**7


@pytest.mark.parametrize("spread", [0, 0.02, 1])
@pytest.mark.parametrize("kinds", [3, 20, 150])
@pytest.mark.parametrize("seed", range(4))
def test_larger_cases_agree_with_a_table_of_every_budget(seed, kinds, spread):
    random = np.random.default_rng(seed)
    prices_yen = random.integers(1, 400, (4, kinds)) * np.array([[0], [1], [1], [1]])
    costs_yen = -prices_yen * (1 + spread * random.random((4, kinds))) - 9 * (seed % 2) * (
        prices_yen > 0
    )
    jobs = random.integers(kinds, size=150)
    prices_yen, costs_yen = prices_yen[:, jobs], costs_yen[:, jobs]
    budget_yen = int(prices_yen.max(axis=0).sum() * random.uniform(0.1, 0.9))

    allocation = allocate(prices_yen, costs_yen, budget_yen)

    assert allocation.proven
    assert total(prices_yen, allocation.choice) <= budget_yen
    least_yen = least_cost_by_table(prices_yen, costs_yen, budget_yen)
    assert total(costs_yen, allocation.choice) == pytest.approx(least_yen, abs=1e-6)


def test_two_small_repairs_beat_the_one_that_ranks_first():
    allocation = allocate(*keep_or_repair([6, 5, 5], [12, 9, 9]), 10)
    assert allocation.choice.tolist() == [0, 1, 1]


@pytest.mark.parametrize(
    ("budget_yen", "expected"), [(0, [0, 0]), (4, [0, 0]), (5, [0, 1]), (11, [1, 0]), (12, [1, 1])]
)
def test_a_repair_is_funded_from_the_very_yen_that_covers_it(budget_yen, expected):
    assert allocate(*keep_or_repair([7, 5], [9, 8]), budget_yen).choice.tolist() == expected


def test_a_repair_that_saves_nothing_is_not_bought_with_spare_money():
    assert allocate(*keep_or_repair([5, 5, 5], [0, -1, 1]), 100).choice.tolist() == [0, 0, 1]


def test_no_jobs_need_no_money():
    allocation = allocate(np.zeros((2, 0), dtype=np.int64), np.zeros((2, 0)), 0)
    assert allocation.proven
    assert allocation.choice.tolist() == []


def test_a_job_that_may_not_keep_is_paid_first_or_refused():
    prices_yen, costs_yen = keep_or_repair([5, 5], [100, np.nan])
    costs_yen[:, 1] = np.inf, 0
    assert allocate(prices_yen, costs_yen, 5).choice.tolist() == [0, 1]
    with pytest.raises(ValueError, match="need 5 yen of 4"):
        allocate(prices_yen, costs_yen, 4)


def test_a_job_with_every_option_closed_is_refused():
    with pytest.raises(ValueError, match="no open option"):
        allocate(np.array([[0], [1]]), np.full((2, 1), np.inf), 5)


def test_of_thousands_of_identical_units_the_earliest_are_funded():
    prices_yen, costs_yen = keep_or_repair([2_800_000] * 5000, [412_345.678] * 5000)
    allocation = allocate(prices_yen, costs_yen, 2_800_000 * 1234 + 2_799_999, work_limit=50_000)
    assert allocation.proven
    assert allocation.choice.tolist() == [1] * 1234 + [0] * 3766


def test_within_each_kind_of_unit_the_earlier_get_the_dearer_options():
    random = np.random.default_rng(0)
    kinds = random.integers(6, size=6000)
    prices_yen = np.outer([0, 1801, 4003, 5007], random.integers(500, 900, 6))
    costs_yen = -(prices_yen**0.97) * random.uniform(0.99, 1.01, prices_yen.shape)
    prices_yen, costs_yen = prices_yen[:, kinds], costs_yen[:, kinds]
    allocation = allocate(prices_yen, costs_yen, 9_876_543_210)
    assert allocation.proven
    assert len(set(allocation.choice)) > 1
    for kind in range(6):
        assert (np.diff(allocation.choice[kinds == kind]) <= 0).all()


@pytest.mark.parametrize("unit_yen", [1, 4000])
def test_thousands_of_equal_value_per_yen_spend_all_that_can_be_spent(unit_yen):
    prices = np.random.default_rng(1).integers(10**6, 5 * 10**7, 5000) // unit_yen * unit_yen
    prices_yen, costs_yen = keep_or_repair(prices, 0.137 * prices)
    budget_yen = 41_234_567_891
    allocation = allocate(prices_yen, costs_yen, budget_yen)
    assert allocation.proven
    assert total(prices_yen, allocation.choice) == budget_yen - budget_yen % unit_yen


def test_the_work_limit_stops_a_hard_case_at_the_same_place_with_a_true_gap():
    prices = np.random.default_rng(2).integers(10**6, 10**7, 400)
    prices_yen, costs_yen = keep_or_repair(prices, prices + 10**6)
    short, again, longer = (
        allocate(prices_yen, costs_yen, 10**9, limit) for limit in (2000, 2000, 2_000_000)
    )
    assert not short.proven
    assert short.choice.tolist() == again.choice.tolist()
    assert 0 < total(costs_yen, short.choice) - total(costs_yen, longer.choice) <= short.gap_yen
