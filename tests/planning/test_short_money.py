"""One objective, read as an engineer would read its plans."""

from dataclasses import replace
from itertools import groupby, pairwise

import numpy as np
import pytest

from pavexl.planning.draft import draft_of
from pavexl.planning.examples import town_example
from pavexl.planning.plan import make_plan
from pavexl.progress import silent
from tests.benchmarks.short_money import SHARES, below_by_class, need_yen
from tests.studies import FIRST, TODAY, office, repair_years, with_settings


def treatments_of(outcome, section=0):
    return [
        outcome.study.treatments[k].key for k in outcome.simulation.treatments[:, section] if k >= 0
    ]


def with_class(study, key, **changes):
    classes = [replace(c, **changes) if c.key == key else c for c in study.road_classes]
    return replace(study, road_classes=tuple(classes))


@pytest.mark.slow
def test_the_town_short_of_money_keeps_its_main_roads_first_and_is_proved():
    study = town_example("en", today=TODAY)
    yen = need_yen(study)
    drafts = [draft_of(with_settings(study, annual_cap=int(s * yen)), silent) for s in SHARES]
    for poorer, richer in pairwise(drafts):
        assert richer.total_yen < poorer.total_yen
    for share, most_gap, draft in zip(SHARES, (0.02, 0.02, 0.01, 0.01, 0.01), drafts, strict=True):
        main, *lesser = below_by_class(draft).values()
        assert main <= min(*lesser, 0.05 if share >= 0.5 else 1)
        assert draft.gap_yen <= most_gap * draft.total_yen


@pytest.mark.parametrize(
    ("columns", "settings", "yen_m2"),
    [
        ({}, {}, 600),
        ({"road_class": "D"}, {}, 500),
        ({"priority": 3}, {}, 1800),
        ({"emergency_route": 1, "school_route": 1, "bus_route": 0}, {}, 600 * 1.5 * 1.2),
        ({"bus_route": 1}, {"bus_route_factor": 4}, 2400),
        ({}, {"shortfall_charge": 77}, 77),
    ],
)
def test_the_loss_goes_by_class_priority_marks_and_depth(columns, settings, yen_m2):
    study = with_settings(office(psi=1.2, width_m=5, **columns), years=1, annual_cap=0, **settings)
    outcome = make_plan(study)
    missing_psi = outcome.network.service_level_psi[0] - 1.2
    assert outcome.shortfall_loss_yen == pytest.approx(1000 * yen_m2 * (1 + missing_psi))
    assert outcome.total_cost_yen == outcome.life_cycle_cost.total_yen + outcome.shortfall_loss_yen


def test_priority_decides_between_two_streets_alike():
    study = office(2, psi=1.6, width_m=5, priority=[1, 2])
    outcome = make_plan(with_settings(study, years=4, annual_cap=5_200_000))
    assert repair_years(outcome) == [[FIRST + 1], [FIRST]]


@pytest.mark.parametrize(("psi", "yen_m2"), [(1.6, 5000), (0.8, 14000)])
def test_worn_out_pavement_is_a_backlog_and_ends_as_a_debt(psi, yen_m2):
    outcome = make_plan(with_settings(office(psi=psi, width_m=5), years=2, annual_cap=0))
    assert outcome.backlog_yen.tolist() == [1000 * yen_m2, 1010 * yen_m2]
    debt_yen = 1000 * yen_m2 * (1.01 / 1.04) ** 2
    assert outcome.life_cycle_cost.end_value_yen == pytest.approx(-debt_yen)


def test_a_class_that_is_only_patched_gets_no_work_and_keeps_its_loss():
    study = with_class(office(2, psi=1.2, road_class=["C", "D"]), "D", patch_only=True)
    outcome = make_plan(with_settings(study, years=10))
    assert repair_years(outcome) == [[FIRST], []]
    assert outcome.simulation.loss_by_section_yen[1] > 0
    assert outcome.simulation.unsafe[-1].tolist() == [False, True]


@pytest.mark.parametrize("margin_psi", [0, 0.2, 0.4])
def test_milling_is_planned_a_margin_before_it_is_barred(margin_psi):
    """With no loss to hurry it, the work waits for as long as it may."""
    study = with_settings(office(psi=2.2), years=14, shortfall_charge=0, user_cost_weight=0)
    outcome = make_plan(with_settings(study, margin_psi=margin_psi))
    assert treatments_of(outcome) == ["mill_overlay"]
    psi = outcome.simulation.psi_before[repair_years(outcome)[0][0] - FIRST, 0]
    assert 1 + margin_psi - 1e-6 <= psi < 1.13 + margin_psi


@pytest.mark.parametrize("most", [1, 2, None])
def test_cheap_overlays_stop_at_their_limit(most):
    study = with_settings(office(psi=2.4), years=80, most_overlays=most, base_life_years=None)
    _, overlay, *heavier = study.treatments
    study = replace(study, treatments=(replace(overlay, price_yen_m2=1000), *heavier))
    runs = [
        len(list(run)) for key, run in groupby(treatments_of(make_plan(study))) if key == "overlay"
    ]
    assert max(runs) == most if most else max(runs) > 2


@pytest.mark.parametrize(("road_class", "surfaces"), [("B", 2), ("C", 1)])
def test_reconstruction_comes_round_as_the_base_ages(road_class, surfaces):
    study = with_settings(office(road_class=road_class, psi=2.1), years=70)
    assert "reconstruction" not in treatments_of(
        make_plan(with_settings(study, base_life_years=None))
    )
    keys = [key for key in treatments_of(make_plan(study)) if key != "surface"]
    assert keys.index("reconstruction") == surfaces


def test_a_damaged_base_is_rebuilt_whatever_its_surface_shows():
    outcome = make_plan(with_settings(office(2, soundness=["III-1", "III-2"], psi=1.4), years=5))
    assert [treatments_of(outcome, n) for n in (0, 1)] == [["mill_overlay"], ["reconstruction"]]


def test_a_surface_that_no_treatment_suits_has_no_work_loss_or_backlog():
    outcome = make_plan(with_settings(office(psi=1.2, surface="gravel"), years=5))
    assert repair_years(outcome) == [[]]
    assert (outcome.shortfall_loss_yen, outcome.backlog_yen.sum()) == (0, 0)


@pytest.mark.parametrize(
    ("typed", "factor"), [("everything", 1), ("overheads", 1.1), ("direct_cost", 1.76)]
)
def test_what_a_unit_price_leaves_out_is_added(typed, factor):
    outcome = make_plan(with_settings(office(psi=1.3, width_m=5), years=3, prices_include=typed))
    assert np.max(outcome.request_yen) == round(5_000_000 * factor)


def test_a_work_due_in_the_last_year_is_not_dodged_for_the_wear_on_its_base():
    study = with_settings(office(psi=2.0), years=4)
    assert treatments_of(make_plan(study)) == ["mill_overlay"]
    assert make_plan(study).life_cycle_cost.end_value_yen > 0
