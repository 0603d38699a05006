"""Sites against trying every division of a chain, and every plan of a small route."""

from dataclasses import replace
from itertools import groupby, product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pavexl.model.arrays import KEEP
from pavexl.planning.cases import case_of
from pavexl.planning.draft import draft_of
from pavexl.progress import silent
from pavexl.solver.levelling import site_master
from pavexl.solver.sites.chains import Chains, SiteYears
from tests.studies import route, with_settings

YEARS = 3


def one_of(*values):
    return st.sampled_from(values)


def fewest_sites(lengths_m, least_m, greatest_m):
    """Of one run, by trying every place for the first cut; inf if it cannot be divided."""
    ways = [
        1 + fewest_sites(lengths_m[cut:], least_m, greatest_m)
        for cut in range(1, len(lengths_m) + 1)
        if least_m <= sum(lengths_m[:cut]) and (sum(lengths_m[:cut]) <= greatest_m or cut == 1)
    ]
    return min(ways, default=np.inf if len(lengths_m) else 0)


def opening_yen(years, lengths_m, by_year_yen, least_m=0, greatest_m=np.inf):
    runs = groupby(zip(years, lengths_m, strict=True), lambda each: each[0])
    return sum(
        by_year_yen[year] * fewest_sites([m for _, m in run], least_m, greatest_m)
        for year, run in runs
        if year < len(by_year_yen)
    )


@pytest.mark.slow
@settings(max_examples=150)
@given(
    st.lists(one_of(1, 2, 5), min_size=1, max_size=3),
    one_of(0, 150, 260),
    one_of(np.inf, 120, 300),
    st.integers(0, 999),
)
def test_the_shortest_path_is_the_cheapest_of_all_divisions(sizes, least_m, greatest_m, seed):
    random, count = np.random.default_rng(seed), sum(sizes)
    lengths_m, costs_yen = random.choice([40.0, 100, 130], count), random.random((count, YEARS + 1))
    costs_yen[:, :-1][random.random((count, YEARS)) < 0.15] = np.inf
    costs_yen[:, -1] += 1
    by_year_yen, firsts = np.array([0.5, 0.4, 0.3]), np.cumsum([0, *sizes[:-1]])
    chains = Chains(
        np.isin(np.arange(count), firsts), lengths_m, np.full(count, least_m), greatest_m
    )
    may_be_short = np.tile(np.arange(YEARS + 1) == YEARS, (count, 1))
    division = chains.divide(costs_yen[:, None], SiteYears(np.append(by_year_yen, 0), may_be_short))
    found = chains.years_of(division)[:, 0]

    for first, size in zip(firsts, sizes, strict=True):
        at = np.arange(first, first + size)
        totals_yen = {
            years: costs_yen[at, years].sum()
            + opening_yen(years, lengths_m[at], by_year_yen, least_m, greatest_m)
            for years in product(range(YEARS + 1), repeat=size)
        }
        assert division.least_yen[at[-1], 0] == pytest.approx(min(totals_yen.values()))
        assert totals_yen[tuple(found[at])] == pytest.approx(min(totals_yen.values()))


@st.composite
def small_routes(draw):
    """Over so few years that each section is worked at most once."""
    psi = [draw(one_of(0.9, 1.3, 1.7, 1.9, 2.3, 3.6)) for _ in range(4)]
    study = route(psi, road_class=draw(one_of("B", "C")))
    study = replace(study, treatments=study.treatments[2:])
    return with_settings(
        study,
        years=YEARS,
        margin_psi=0,
        least_site_m=None,
        site_cost=draw(one_of(200_000, 1_000_000, 5_000_000)),
        greatest_site_m=draw(one_of(None, 200)),
        annual_cap=draw(one_of(None, 7_000_000, 13_000_000, 20_000_000)),
    )


def least_total_yen(study):
    """By the simulator and the manual's rules, with none of the search's code."""
    case, settings = case_of(with_settings(study, site_cost=0)), study.settings
    choices = [(YEARS, KEEP), *product(range(YEARS), range(len(study.treatments)))]
    table = np.full((YEARS + 1, len(choices)), KEEP, dtype=np.int8)
    for number, (year, treatment) in enumerate(choices):
        table[year, number] = treatment
    by_section = []
    for section in range(len(study.sections)):
        copies = case.part(np.full(len(choices), section))
        pricing, psi = copies.price(table[:-1]), case.untouched.psi[:, section]
        age_years = case.scenario.network.age_years[section]
        by_section.append(
            [
                (year, pricing.objective_yen[n], pricing.spending_yen[:, n])
                for n, (year, k) in enumerate(choices)
                if k == KEEP
                or (
                    (study.treatments[k].min_psi or 0) <= psi[year] <= study.treatments[k].max_psi
                    and age_years + year >= study.treatments[k].least_interval_years
                )
            ]
        )
    by_year_yen = settings.site_cost / (1 + settings.discount_rate) ** np.arange(YEARS)
    totals_yen = []
    for plan in product(*by_section):
        years, costs_yen, spending_yen = zip(*plan, strict=True)
        if sum(spending_yen).max() <= (settings.annual_cap or np.inf):
            greatest_m = settings.greatest_site_m or np.inf
            totals_yen.append(
                sum(costs_yen) + opening_yen(years, [100] * 4, by_year_yen, 0, greatest_m)
            )
    return min(totals_yen)


@pytest.mark.slow
@settings(max_examples=40)
@given(small_routes())
def test_a_small_routes_plan_is_the_best_of_all_and_is_proved_to_be(study):
    draft = draft_of(study, silent)
    assert draft.request_yen.max() <= (study.settings.annual_cap or np.inf)
    assert (draft.total_yen, draft.gap_yen) == pytest.approx((least_total_yen(study), 0), abs=20)


@settings(max_examples=30)
@given(small_routes())
def test_without_the_mip_the_bound_is_still_below_the_best_of_all(monkeypatch, study):
    monkeypatch.setattr(site_master, "MOST_JOBS", 0)
    draft = draft_of(study, silent)
    assert draft.total_yen - draft.gap_yen - 1 <= least_total_yen(study) <= draft.total_yen + 1
