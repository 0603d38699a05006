from dataclasses import astuple, replace

import numpy as np
import pytest

from pavexl.planning.fitting import fit_curves
from pavexl.planning.fitting.evidence import pairs_of, visits_of
from pavexl.planning.forecasting.forecast import forecast_of
from pavexl.planning.forecasting.inspections import Inspection, Inspections
from pavexl.planning.forecasting.latest_inspections import showing_latest
from pavexl.planning.study import Work
from tests.panels import iri_panel
from tests.studies import FIRST, office, with_works


def inspected(ages_years, psi):
    last_repair_year = (FIRST - 1 - np.asarray(ages_years)).tolist()
    columns = {"last_repair_year": last_repair_year, "inspection_year": FIRST - 1}
    return office(len(psi), road_class="B", psi=list(psi), **columns)


def test_a_known_curve_is_recovered_from_noisy_inspections():
    random = np.random.default_rng(1)
    ages_years = random.integers(1, 31, 4000)
    psi = 4.5 - 0.02 * ages_years**1.4 + random.normal(0, 0.2, 4000)
    study, (fit,) = fit_curves(inspected(ages_years, psi))
    curve_ages, curve_psi = np.array(fit.curve).T
    assert curve_psi == pytest.approx(4.5 - 0.02 * curve_ages**1.4, abs=0.06)
    assert fit.held_out_error == pytest.approx(0.2, abs=0.03)
    assert fit.error_without_age > 0.6
    assert (study.road_classes[1].deterioration, study.road_classes[1].curve) == (
        "curve",
        fit.curve,
    )


@pytest.mark.parametrize(
    ("ages_years", "psi", "verdict"),
    [
        (range(1, 20), np.linspace(4.4, 2, 19), "too_few_rows"),
        (range(1, 21), np.linspace(4.4, 2, 20), "fitted"),
        ([3, 9, 20] * 10, [4, 3, 2] * 10, "too_few_ages"),
        (range(1, 41), np.random.default_rng(2).uniform(2, 4, 40), "no_trend"),
    ],
)
def test_a_curve_is_used_only_when_the_data_bear_it(ages_years, psi, verdict):
    before = inspected(ages_years, psi)
    after, (fit,) = fit_curves(before)
    assert fit.verdict == verdict
    assert (after.road_classes != before.road_classes) == (verdict == "fitted")


def test_an_age_worked_out_from_condition_is_not_evidence():
    _, (fit,) = fit_curves(office(50, psi=np.linspace(4, 2, 50).tolist()))
    assert (fit.verdict, len(fit.psi)) == ("too_few_rows", 0)


def surveyed(inspections, sections=400):
    return showing_latest(office(sections), Inspections().adding(inspections))


def falling(sections, psi_a_year, noise=0.1, years=(2016, 2020, 2024)):
    random = np.random.default_rng(3)
    return [
        Inspection(f"S{n + 1}", year, {"psi": round(psi, 2)})
        for n, start in enumerate(random.uniform(2.6, 4.2, sections))
        for year in years
        for psi in [start - psi_a_year * (year - years[0]) + random.normal(0, noise)]
    ]


def test_the_rate_of_wear_is_learnt_from_pairs_with_no_age_known():
    study, (fit,) = fit_curves(surveyed(falling(400, 0.2)))
    ages_years = {psi: age for age, psi in fit.curve}
    assert ages_years[1.5] - ages_years[3.5] == pytest.approx(10, abs=0.6)
    assert (fit.method, fit.standing.pairs) == ("pairs", 1200)
    assert fit.standing.errors["pairs"] == pytest.approx(0.14, abs=0.02)
    assert "less than that of the present curve" in fit.finding.text("en")
    assert (study.road_classes[2].curve, study.road_classes[2].spread_psi < 0.25) == (
        fit.curve,
        True,
    )


def test_a_curve_that_is_right_already_is_kept_and_gets_its_band():
    # The class loses 0.12 a year from PSI 4 down, and no fit can beat that on exact readings.
    inspections = [e for e in falling(60, 0.12, 0) if e.year > 2016]
    before = surveyed(inspections, 60)
    after, (fit,) = fit_curves(before)
    assert (fit.verdict, fit.method) == ("present_is_best", "present")
    assert after.road_classes[2] == replace(before.road_classes[2], spread_psi=0.01)


def test_no_pair_spans_a_repair_whether_recorded_or_betrayed_by_a_jump():
    def visits(section_id, *psi, repaired=None):
        years = (2016, 2020, 2024)
        return [
            Inspection(section_id, year, {"psi": each}, None, repaired if year == 2024 else None)
            for year, each in zip(years, psi, strict=True)
        ]

    inspections = [
        *visits("S1", 3.0, 3.3, 2.6),
        *visits("S2", 2.0, 4.2, 3.9),
        *visits("S3", 3.5, 3.0, 3.2, repaired=2021),
        *visits("S4", 3.5, 3.0, 3.2),
    ]
    study = with_works(surveyed(inspections, 4), Work("S4", 2017, "done", "surface"))
    found = visits_of(study)
    pairs = sorted(zip(*(each.tolist() for each in astuple(pairs_of(found))), strict=True))
    assert pairs == [(0, 1), (0, 2), (1, 2), (4, 5), (6, 7), (10, 11)]
    assert np.flatnonzero(found.after_jump).tolist() == [4]


def test_survivors_do_not_stop_a_curve_from_falling():
    survivors = [
        Inspection(f"S{n}", y, {"psi": 2.0}) for n in range(201, 301) for y in (2019, 2024)
    ]
    _, (fit,) = fit_curves(surveyed([*falling(200, 0.12, years=(2019, 2024)), *survivors], 300))
    ages_years = {psi: age for age, psi in fit.curve}
    assert ages_years[1.0] - ages_years[2.0] < 20


def test_a_measured_band_covers_four_fifths_of_a_later_survey():
    inspections, repairs = iri_panel(years=(2018, 2021, 2024, 2028))
    study, _ = fit_curves(surveyed(each for each in inspections if each.year < 2028))
    found = forecast_of(study)
    covered = [
        found.low[1, row] <= each.measures["iri"] <= found.high[1, row]
        for row, each in enumerate(each for each in inspections if each.year == 2028)
        if max(repairs[each.section_id], default=0) < 2024
    ]
    assert found.band_measured.all()
    assert 0.75 < np.mean(covered) < 0.85
