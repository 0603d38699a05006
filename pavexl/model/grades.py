"""健全性 by year and section, going on from the grade that was inspected."""

import numpy as np

from pavexl.model.arrays import KEEP, Ints
from pavexl.model.condition import grade_between
from pavexl.model.simulation import Simulation

GRADE_NAMES = ("I", "II", "III")


def grades_of(simulation: Simulation, *, after_works: bool = False) -> Ints:
    """1, 2 or 3 on 1 April of each year, or once that year's works are done.

    A grade found during one fiscal year is still the current one when the next begins. After
    that it follows the forecast condition, and only a repair can make it better.
    """
    scenario = simulation.scenario
    network, first_year = scenario.network, scenario.settings.first_year
    psi = simulation.psi if after_works else simulation.psi_before
    works = np.concatenate([scenario.earlier_works, simulation.treatments])
    years = first_year + np.arange(-len(scenario.earlier_works), len(psi))[:, None]

    # Within a year an inspection comes first, and a repair second.
    inspected = network.inspection_year
    treated = (works != KEEP) & (years >= inspected)
    repaired = treated.cumsum(axis=0) > (0 if after_works else treated)
    repaired |= (network.last_repair_year >= inspected) & (years >= network.last_repair_year)
    as_inspected = (~repaired & (years >= inspected))[-len(psi) :]

    grades = grade_between(psi + as_inspected * network.grade_shift_psi, network.grade_bounds_psi)
    is_current = as_inspected & (years[-len(psi) :] <= inspected + 1)
    return np.where(is_current, network.inspected_grade, grades)


def grade_names(grades: Ints) -> list[str]:
    return [GRADE_NAMES[grade - 1] for grade in grades.tolist()]
