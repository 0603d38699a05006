"""Whatever is edited after a run, the next run's bound is true and its plan keeps the limits."""

from dataclasses import fields, replace
from functools import cache

import numpy as np
import pytest

from pavexl.model.columns import COLUMNS
from pavexl.model.road_classes import RoadClass
from pavexl.model.settings import SPECS
from pavexl.model.treatments import Treatment
from pavexl.planning.checks import check_study
from pavexl.planning.draft import draft_of
from pavexl.planning.plan import make_plan
from pavexl.planning.steady import updating
from pavexl.planning.study import LogEntry, Work
from pavexl.problems import InputError
from pavexl.progress import silent
from tests.studies import (
    FIRST,
    repair_years,
    revised,
    route,
    with_column,
    with_settings,
    with_works,
)

PSI = [1.3, 2.4, 1.5, 1.9, 1.4, 2.9, 1.7, 2.1]
CAP_YEN = 9_000_000
# For a blank that is edited.
USUAL = {
    "total_budget": 20_000_000,
    "greatest_site_m": 250,
    "shortfall_charge": 900,
    "psi_after": 4,
}
USUAL |= {"price_year": FIRST - 3, "min_psi": 1.6, "last_repair_year": FIRST - 4, "ta_cm": 15}
USUAL |= {"inspection_year": FIRST - 2, "area_m2": 900, "wheel_loads": 900, "traffic_total": 9000}


@cache
def planned():
    study = route(PSI, road_class=list("BBBBCCCC"))
    return make_plan(with_settings(study, years=6, annual_cap=CAP_YEN)).study


def other_value(key, value, random, choices=()):
    """Sometimes far from the old one, and sometimes other only in its tenth digit."""
    if choices:
        return str(random.choice([each for each in choices if each != value]))
    if isinstance(value, bool):
        return not value
    if isinstance(value, str):
        return value + "x"
    if isinstance(value, tuple):
        return value[1:] or ("C",)
    if value is None or value != value:
        return USUAL.get(key, 1)
    if isinstance(value, int):
        return value + int(random.choice([-1, 1])) * max(value // 3 * (value > 3000), 1)
    return value * float(random.choice([0.6, 1.4, 1 + 1e-10])) or 0.02


def edited(study, kind, key, random):
    if kind == "settings":
        value = other_value(key, getattr(study.settings, key), random, SPECS[key].choices)
        return with_settings(study, **{key: value})
    if kind == "sections":
        column, row = COLUMNS.get(key), random.integers(len(PSI))
        is_text = column is not None and column.holds_text
        values = list(study.sections.text(key) if is_text else study.sections.number(key).tolist())
        choices = {"road_class": "BCD"}.get(key, tuple(column.choices) if is_text else ())
        values[row] = other_value(key, values[row], random, choices) if column else 3000.0
        return with_column(study, key, values)
    if kind == "works":
        year = FIRST + int(random.integers(1, 4))
        return with_works(study, Work(f"S{random.integers(1, 9)}", year, key))
    if kind == "log":
        return study.with_log_entry(LogEntry(FIRST + int(random.integers(3)), cap_yen=5_999_999))
    # Milling, and the class B or C: those that the plan uses.
    rows, at = list(getattr(study, kind)), 2 if kind == "treatments" else random.integers(1, 3)
    choices = ("aashto", "curve") * (key == "deterioration")
    rows[at] = replace(rows[at], **{key: other_value(key, getattr(rows[at], key), random, choices)})
    return replace(study, **{kind: tuple(rows)})


INPUTS = [
    *(("settings", key) for key in SPECS),
    *(("sections", key) for key in (*COLUMNS, "price:mill_overlay") if key != "id"),
    *(("treatments", each.name) for each in fields(Treatment) if each.compare),
    *(("road_classes", each.name) for each in fields(RoadClass) if each.compare),
    *(("works", status) for status in ("fixed", "forbidden", "not_before")),
    ("log", "cap_yen"),
]


def holds_after_an_edit(kind, key, seed):
    """False if the edit made a study that is refused."""
    study = edited(planned(), kind, key, np.random.default_rng(seed))
    if check_study(study)[0]:
        return False
    try:
        fresh = draft_of(study, silent, fresh=True)
    except InputError:
        return False
    kept = draft_of(study, silent)
    assert kept.total_yen - kept.gap_yen <= fresh.total_yen + 1, (kind, key)
    assert fresh.total_yen - fresh.gap_yen <= kept.total_yen + 1, (kind, key)
    assert (kept.request_yen <= kept.limits.caps_yen).all(), (kind, key)
    assert kept.request_yen.sum() <= (study.settings.total_budget or np.inf), (kind, key)
    years, jobs = np.nonzero(kept.schedule >= 0)
    assert kept.case.offered[years, kept.schedule[years, jobs], jobs].all(), (kind, key)
    assert (kept.schedule >= 0)[kept.case.fixed != -1].all(), (kind, key)
    if kept.study.held.proof.digest == planned().held.proof.digest:
        # The old proof was taken up, so the edit must have changed nothing at all.
        assert fresh.total_yen == draft_of(planned(), silent).total_yen, (kind, key)
    return True


@pytest.fixture(params=["beside a fresh search", "by the prices held"])
def either_proof(request, monkeypatch):
    if request.param == "by the prices held":
        monkeypatch.setattr(updating, "FULLY_SEARCHED_JOBS", 0)


def test_after_some_edits_the_bound_is_true_and_the_limits_are_kept(either_proof):
    picks = np.random.default_rng(0).choice(len(INPUTS), 12, replace=False)
    assert sum(holds_after_an_edit(*INPUTS[pick], seed=pick) for pick in picks) >= 8


@pytest.mark.slow
def test_after_an_edit_of_any_one_input_the_bound_is_true_and_the_limits_are_kept(either_proof):
    tried = [holds_after_an_edit(*each, seed) for seed, each in enumerate(INPUTS, 1000)]
    assert sum(tried) > 0.8 * len(INPUTS)


def test_sections_that_are_given_one_name_are_not_said_to_have_the_best_plan_still(either_proof):
    study = route([1.7, 1.9, 2.1, 1.8, 2.0, 1.7, 2.2, 1.9], name=list("ABCDEFGH"))
    apart = make_plan(with_settings(study, years=8, annual_cap=30_000_000))
    renamed = with_column(apart.study, "name", ["R"] * 8)
    kept, fresh = make_plan(renamed), make_plan(renamed, fresh=True)
    assert fresh.total_cost_yen < 0.95 * apart.total_cost_yen
    assert kept.total_lower_bound_yen <= fresh.total_cost_yen + 0.01
    assert min(site.length_m for site in kept.sites) >= 120


def test_a_price_that_rises_by_a_fraction_of_a_yen_does_not_take_the_plan_over_its_cap(
    either_proof,
):
    assert make_plan(planned()).request_yen.max() == CAP_YEN
    dearer = [replace(t, price_yen_m2=t.price_yen_m2 + 0.004) for t in planned().treatments]
    outcome = make_plan(replace(planned(), treatments=tuple(dearer)))
    assert 0 < outcome.request_yen.max() <= CAP_YEN


def test_a_plan_over_its_cap_is_not_taken_up_even_if_the_digest_agrees(monkeypatch):
    monkeypatch.setattr(updating, "digest_of", lambda *_: "the same")
    held = make_plan(planned(), fresh=True).study
    assert make_plan(with_settings(held, annual_cap=CAP_YEN - 1)).request_yen.max() < CAP_YEN


def test_a_number_that_a_sheet_has_rounded_moves_no_work(either_proof):
    study = with_settings(planned(), moving_cost=1e-9)
    before = make_plan(study)
    after = make_plan(with_column(before.study, "width_m", [6 * (1 + 1e-14)] * 8))
    assert after.study.held.proof.digest != before.study.held.proof.digest
    assert repair_years(after) == repair_years(before)


def two_roads():
    """Under a cap that pays for two sections a year, after a first year that was cut."""
    job = ["", "J", "J", "", "", "", "", ""]
    study = route([np.nan] * 8, name=list("AAAAABBB"), road_class=["C"] * 8, job=job)
    study = with_column(study, "mci", [3.6, 4, 4.2, 3.4, 5, 3.8, 3.5, 6])
    planned = make_plan(with_settings(study, years=20, annual_cap=7_000_000))
    return revised(planned.study, {FIRST: 6_100_000}).study


def test_sections_that_are_no_longer_one_job_are_grouped_anew(either_proof):
    tied = two_roads()
    untied = make_plan(with_column(tied, "job", [""] * 8))
    assert untied.total_cost_yen < 0.9 * make_plan(tied).total_cost_yen


def test_a_short_site_that_has_come_into_the_programme_does_not_undercut_a_fresh_bound():
    study = with_settings(two_roads(), annual_cap=4_000_000)
    kept, fresh = make_plan(study), make_plan(study, fresh=True)
    assert any(site.length_m < 120 and site.year == FIRST + 10 for site in kept.sites)
    assert fresh.total_lower_bound_yen <= kept.total_cost_yen + 0.01
