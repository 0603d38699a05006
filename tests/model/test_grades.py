"""健全性 by the national thresholds, and a starting condition that agrees with it."""

import numpy as np
import pytest

from pavexl.model.condition import from_psi
from pavexl.model.diagnosis import diagnose
from pavexl.model.filling import fill_network
from pavexl.model.grades import grades_of
from pavexl.model.simulation import simulate
from pavexl.planning.cases import scenario_of
from pavexl.planning.forecasting.disagreements import disagreements_of
from tests.studies import FIRST, names, office, paper, with_column, with_settings


def network_of(study):
    return fill_network(study.sections, study.road_classes, study.settings)


def lived(study, *works):
    """Each work is a year counted from 0 and a treatment's position, for the first section."""
    treatments = np.full((study.settings.years, len(study.sections)), -1, np.int8)
    for year, treatment in works:
        treatments[year, 0] = treatment
    return simulate(scenario_of(study), treatments)


@pytest.mark.parametrize(
    ("columns", "grade"),
    [
        ({"cracking_pct": 19.9, "rutting_mm": 19.9, "iri": 2.99}, 1),
        ({"cracking_pct": 20}, 2),
        ({"cracking_pct": 39.9}, 2),
        ({"cracking_pct": 40}, 3),
        ({"cracking_pct": 45, "rutting_mm": 5}, 3),
        ({"rutting_mm": 20, "cracking_pct": 0}, 2),
        ({"rutting_mm": 40, "cracking_pct": 0}, 3),
        ({"iri": 3}, 2),
        ({"iri": 7.9}, 2),
        ({"iri": 8}, 3),
        ({"iri": 9, "cracking_pct": 2}, 3),
        ({"iri": 9, "psi": 4}, 3),
        ({"roughness_mm": 6, "mci": 7}, 3),
        ({"mci": 2.5, "iri": 1}, 3),
        ({"mci": 4.3, "cracking_pct": 19.8}, 1),
        ({"psi": 4, "pci": 20}, 3),
        ({"paser": 5}, 2),
        ({"mci": 8, "soundness": "III-2"}, 3),
        ({"cracking_pct": 45, "soundness": "II"}, 2),
        ({"iri": 9, "soundness": "I"}, 1),
    ],
)
def test_the_worst_measure_or_the_diagnosis_gives_the_grade_and_the_start(columns, grade):
    simulation = lived(office(inspection_year=FIRST, **columns))
    network, start_psi = simulation.scenario.network, simulation.psi_before[0, 0]
    assert grades_of(simulation)[0, 0] == network.inspected_grade[0] == grade
    assert 1 + (start_psi < network.grade_bounds_psi[:, 0] - 1e-9).sum() == grade
    assert set(np.diff(grades_of(simulation)[:, 0])) <= {0, 1}


def test_the_office_can_edit_the_thresholds():
    study = with_settings(office(2, cracking_pct=[30, 36]), cracking_iii=35)
    assert network_of(study).inspected_grade.tolist() == [2, 3]


@pytest.mark.parametrize("iri_decay", [None, 0.26])
def test_an_iri_is_not_moved_by_its_own_grade(iri_decay):
    iri = [1, 2.9, 3, 6, 7.9, 8, 12]
    study = with_settings(office(7, iri=iri), iri_decay=iri_decay)
    psi = network_of(study).measured_psi
    assert from_psi("iri", psi, study.settings) == pytest.approx(iri, abs=1e-4)


def test_a_worse_measure_never_starts_a_section_in_better_condition():
    study = office(5, cracking_pct=2, iri=[2, 4, 7, 9, 14])
    assert (np.diff(diagnose(study.sections, study.settings).psi) < 0).all()


def test_last_years_grade_is_todays_and_an_older_one_has_aged():
    study = office(2, mci=5.05, inspection_year=[FIRST - 1, FIRST - 3])
    assert grades_of(lived(study))[0].tolist() == [1, 2]


def test_a_repair_lifts_the_grade_from_when_it_is_done():
    simulation = lived(office(cracking_pct=60, inspection_year=FIRST), (0, 3))
    assert grades_of(simulation)[:2, 0].tolist() == [3, 1]
    assert grades_of(simulation, after_works=True)[0, 0] == 1


def test_a_base_is_damaged_until_the_ledger_shows_a_later_repair():
    repaired = [FIRST - 9, FIRST - 1, FIRST - 9]
    soundness = ["III-2", "III-2", "III-1"]
    study = office(3, soundness=soundness, inspection_year=FIRST - 2, last_repair_year=repaired)
    assert network_of(study).base_damaged.tolist() == [True, False, False]


def test_the_papers_method_starts_from_the_reading_and_still_shows_the_grade():
    study = with_column(with_column(paper(), "mci", [8] * 5), "soundness", ["III-2"] * 5)
    simulation = lived(study)
    assert simulation.psi_before[0] == pytest.approx([4] * 5)
    assert not simulation.scenario.network.base_damaged.any()
    assert (grades_of(simulation) == 3).all()


def test_disagreements_come_as_one_warning_of_each_kind():
    soundness = ["I"] * 40 + [""] * 40 + ["II"] * 20
    study = office(100, cracking_pct=[45] * 40 + [2] * 40 + [25] * 20, soundness=soundness)
    study = with_column(study, "iri", [4] * 40 + [9] * 40 + [4] * 20)
    warnings = disagreements_of(study)
    assert names(warnings) == ["diagnosis_differs", "measures_differ"]
    assert [each.arguments["count"] for each in warnings] == [40, 40]
    assert "S41" in warnings[1].text("ja")


def test_measures_that_agree_raise_nothing():
    study = office(mci=4.4, cracking_pct=22, rutting_mm=9, iri=4.6, soundness="II")
    assert disagreements_of(study) == []
