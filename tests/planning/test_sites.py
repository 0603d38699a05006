from dataclasses import replace

import numpy as np
import pytest

from pavexl.planning.allocation import allocate_year
from pavexl.planning.draft import draft_of
from pavexl.planning.plan import make_plan
from pavexl.planning.study import Work
from pavexl.progress import silent
from tests.benchmarks.sites import city_figures
from tests.studies import FIRST, office, repair_years, route, with_settings, with_works

STAGGERED = [1.7, 1.9, 2.1, 1.8, 2.0, 1.7]


def plan(study, **settings):
    return make_plan(with_settings(study, **{"years": 8} | settings))


def sites(outcome):
    return [(site.year - FIRST, "".join(i[1:] for i in site.section_ids)) for site in outcome.sites]


def test_the_cost_of_a_site_draws_neighbours_into_one_year_and_is_part_of_the_total():
    apart, together = (plan(route(STAGGERED), site_cost=yen) for yen in (0, 1_000_000))
    assert len(apart.sites) > 3
    assert sites(together) == [(0, "123456")]
    assert (apart.site_cost_yen, together.site_cost_yen) == (0, pytest.approx(1_000_000))
    assert together.request_yen.sum() == together.sites[0].price_yen == 6 * 600 * 5000
    others_yen = together.life_cycle_cost.total_yen + together.shortfall_loss_yen
    assert together.total_cost_yen == pytest.approx(others_yen + 1_000_000)
    assert together.gap < 1e-9


def test_each_section_of_a_site_has_its_own_treatment():
    (site,) = plan(route([1.6, 0.7, 1.6])).sites
    assert site.treatments == ("mill_overlay", "reconstruction")
    assert (site.start_m, site.end_m, site.length_m, site.area_m2) == (0, 300, 300, 1800)
    assert site.price_yen == 600 * (2 * 5000 + 14000)


def test_a_named_job_mixes_treatments_and_keeps_its_years():
    study = office(3, job="J", psi=[0.6, 2.0, 3.4], width_m=5)
    for cap_yen in (None, 30_000_000):
        outcome = plan(study, years=40, site_cost=0, annual_cap=cap_yen)
        first, *others = repair_years(outcome)
        assert others == [first, first]
        rebuilt = outcome.simulation.treatments[first[0] - FIRST] == 3
        assert rebuilt.tolist() == [True, False, False]


def test_a_work_promised_to_one_section_binds_its_whole_job():
    study = with_works(office(2, job="J", psi=[0.6, 2.0]), Work("S2", FIRST + 3, "fixed"))
    assert repair_years(plan(study)) == [[FIRST + 3]] * 2


def test_a_run_longer_than_the_greatest_site_is_divided_evenly_and_pays_for_each():
    outcome = plan(route([1.6] * 7), greatest_site_m=500)
    assert sorted(site.length_m for site in outcome.sites) == [300, 400]
    assert outcome.site_cost_yen == pytest.approx(2_000_000)


@pytest.mark.parametrize(("least_m", "expected"), [(None, 100), (200, 200), (201, 300)])
def test_a_site_is_lengthened_to_the_least_size(least_m, expected):
    outcome = plan(
        route([3.0, 3.0, 1.3, 3.0, 3.0], road_class="B", age_years=12),
        years=2,
        least_site_m=least_m,
        end_value_weight=0,
    )
    assert [site.length_m for site in outcome.sites] == [expected]


def test_a_ruined_unit_between_new_ones_is_not_left_for_want_of_length():
    assert sites(plan(route([4.4, 0.8, 4.4]), least_site_m=300)) == [(0, "2")]


def test_a_fixed_work_may_be_a_short_site():
    study = with_works(route([3.0] * 4), Work("S2", FIRST, "fixed", "mill_overlay"))
    assert sites(plan(study, years=2, least_site_m=300, end_value_weight=0)) == [(0, "2")]


def test_a_work_after_the_programme_years_still_pays_for_its_site():
    outcome = plan(route([3.4] * 3, road_class="D"), years=30, programme_years=2)
    assert outcome.sites[0].year > FIRST + 2
    assert outcome.site_cost_yen >= 1_000_000 / 1.04 ** (outcome.sites[0].year - FIRST) - 1


@pytest.mark.parametrize("cap_yen", [None, 30_000_000])
@pytest.mark.parametrize("units", [2, 3, 5])
def test_a_cut_shortens_a_site_and_leaves_no_hole(units, cap_yen):
    """The ends are the most urgent, so funding them alone would tempt a plain knapsack."""
    study = with_settings(route([1.25, 1.7, 1.7, 1.7, 1.7, 1.25]), years=8, annual_cap=cap_yen)
    draft = draft_of(study, silent)
    assert (draft.schedule[0] >= 0).all()
    funded = np.flatnonzero(allocate_year(draft, units * 3_000_000, silent)[0] >= 0)
    assert len(funded) == funded[-1] - funded[0] + 1 == units


def test_sites_do_not_depend_on_the_order_of_rows():
    study = route(STAGGERED)
    shuffled = replace(study, sections=study.sections.only([4, 0, 5, 2, 1, 3]))
    assert sites(plan(shuffled)) == sites(plan(study))


@pytest.mark.parametrize("cap_yen", [30_000_000, 60_000_000])
def test_the_citys_sites_are_halved_at_little_cost(shared, cap_yen):
    grouped, apart, rise, gap = city_figures(cap_yen)
    assert grouped <= 0.55 * apart
    assert rise <= 0.06
    assert gap <= 0.03
