import numpy as np
import pytest

from pavexl.model.condition import from_psi, readings_of, soundness_grade, to_psi
from pavexl.model.settings import Settings
from pavexl.planning.plan import make_plan
from pavexl.planning.study import Work
from tests.studies import FIRST, office, with_settings, with_works


@pytest.mark.parametrize(
    ("columns", "psi", "index"),
    [
        ({"psi": 3.1}, 3.1, "psi"),
        ({"mci": 5.0}, 2.5, "mci"),
        ({"iri": 3.0}, 2.292, "iri"),
        ({"roughness_mm": 2.0}, 2.352, "iri"),
        ({"pci": 50}, 2.5, "pci"),
        ({"paser": 10}, 4.5, "paser"),
        # 10 − 1.48·20^0.3 − 0.29·10^0.7 − 0.47·2^0.2 = 4.371
        ({"cracking_pct": 20, "rutting_mm": 10, "roughness_mm": 2}, 2.186, "mci"),
        # Rutting alone is the worst here: 10 − 0.54·40^0.7 = 2.858
        ({"cracking_pct": 1, "rutting_mm": 40}, 1.429, "mci"),
        ({"soundness": "III-2"}, 0.75, "soundness"),
        ({"soundness": "II", "mci": 4.4}, 2.2, "mci"),
    ],
)
def test_each_measure_becomes_psi_and_is_the_index_shown(columns, psi, index):
    read = readings_of(office(**columns).sections, Settings())
    assert (read.psi[0], read.index) == (pytest.approx(psi, abs=1e-3), index)


@pytest.mark.parametrize(("best", "worst"), [(100, 0), (1, 5)])
def test_an_offices_own_scale_may_run_either_way(best, worst):
    settings = Settings(rating_best=best, rating_worst=worst)
    ratings = np.array([best, (best + worst) / 2, worst])
    assert to_psi("rating", ratings, settings).tolist() == [4.5, 2.5, 0.5]
    assert from_psi("rating", np.array([4.5, 2.5, 0.5]), settings) == pytest.approx(ratings)


@pytest.mark.parametrize("index", ["mci", "pci", "paser", "iri", "soundness"])
def test_a_value_comes_back_in_its_own_index(index):
    values = np.array([1.0, 2.0, 3.0])
    assert from_psi(index, to_psi(index, values, Settings()), Settings()) == pytest.approx(values)


def test_a_grade_changes_just_below_its_boundary():
    assert soundness_grade(np.array([2.5, 2.499, 1.5, 1.499]), Settings()).tolist() == [1, 2, 2, 3]


@pytest.mark.parametrize("road_class", ["B", "C"])
def test_the_forecast_starts_from_what_was_measured_whatever_the_age(road_class):
    study = office(2, road_class=road_class, psi=3.3, age_years=[1, 30], inspection_year=FIRST)
    assert make_plan(study).simulation.psi_before[0] == pytest.approx([3.3, 3.3])


def test_an_old_inspection_is_aged_along_the_curve():
    # The class's curve has PSI 3.4 at age 10, and 2.8 at age 15.
    study = office(psi=3.4, inspection_year=FIRST - 5)
    assert make_plan(study).simulation.psi_before[0, 0] == pytest.approx(2.8)


def test_a_repair_since_the_inspection_replaces_it():
    study = office(psi=1.0, inspection_year=FIRST - 6, last_repair_year=FIRST - 5)
    assert make_plan(study).simulation.psi_before[0, 0] == pytest.approx(4.0)


def test_a_work_done_before_the_plan_sets_the_condition():
    study = office(psi=1.0, inspection_year=FIRST - 6)
    study = with_works(study, Work("S1", FIRST - 5, "done", "reconstruction"))
    assert make_plan(study).simulation.psi_before[0, 0] == pytest.approx(4.0)


def test_growing_traffic_wears_a_main_road_faster_but_not_a_street():
    study = with_works(
        office(2, road_class=["B", "D"], age_years=0),
        *(Work(each, FIRST + 10, "not_before") for each in ("S1", "S2")),
    )
    steady, growing = (
        make_plan(with_settings(study, traffic_growth=rate)).simulation.psi[9] for rate in (0, 0.05)
    )
    assert growing[0] < steady[0] - 0.1
    assert growing[1] == steady[1]
