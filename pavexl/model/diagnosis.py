"""An inspection's grade, as the 舗装点検要領 finds it, and a condition that agrees with the grade.

Cracking, rutting and IRI are graded by their thresholds, an overall index by its PSI, and the worst
counts. A recorded diagnosis overrules them all.
"""

from dataclasses import dataclass

import numpy as np

from pavexl.model.arrays import Flags, Floats, Ints
from pavexl.model.condition import (
    Readings,
    grade_between,
    grade_bounds_psi,
    readings_of,
    to_psi,
)
from pavexl.model.sections import SectionTable
from pavexl.model.settings import Settings

NO_GRADE = 0
# A condition that is moved into its grade goes this far in, so that it shows so when rounded.
INSIDE_GRADE_PSI = 0.05
_RECORDED = {"I": 1, "II": 2, "III": 3, "III-1": 3, "III-2": 3}


@dataclass(frozen=True, eq=False)
class Diagnosis:
    """By row of the table. Where nothing was inspected, a grade is NO_GRADE and a PSI is NaN."""

    readings: Readings
    measured_grade: Ints
    recorded_grade: Ints
    grade: Ints
    base_damaged: Flags
    # The PSI below which II and III begin, on a first axis.
    bounds_psi: Floats
    # The reading, moved into its grade if it lay outside.
    psi: Floats


def diagnose(table: SectionTable, settings: Settings) -> Diagnosis:
    readings = readings_of(table, settings)
    from_iri = readings.source == "iri"
    bounds_psi = np.where(
        from_iri,
        grade_bounds_psi("iri", settings)[:, None],
        grade_bounds_psi("psi", settings)[:, None],
    )
    grades = _grades_of_indices(table, readings, settings)
    worst_psi = readings.psi
    for values, ii, iii in (
        (table.number("cracking_pct"), settings.cracking_ii, settings.cracking_iii),
        (table.number("rutting_mm"), settings.rutting_ii, settings.rutting_iii),
        (readings.iri, settings.iri_ii, settings.iri_iii),
    ):
        grades.append(~np.isnan(values) * (1 + (values >= ii) + (values >= iii)))
        # As far through the grades in PSI as the measure is through its own thresholds.
        through = np.minimum((values - ii) / max(iii - ii, 1e-9), 1.25)
        own_psi = bounds_psi[0] - through * (bounds_psi[0] - bounds_psi[1])
        worst_psi = np.fmin(worst_psi, np.where(values >= ii, own_psi, np.nan))

    diagnoses = np.array(table.text("soundness"), dtype=str)
    recorded = np.array([_RECORDED.get(each, NO_GRADE) for each in diagnoses.tolist()], np.int64)
    measured = np.max(grades, axis=0)
    grade = np.where(recorded == NO_GRADE, measured, recorded)

    # An IRI on a threshold lies on the bound itself, and must keep its value.
    inside_psi = np.where(from_iri, 1e-6, INSIDE_GRADE_PSI)
    edges_psi = np.array([np.full(len(table), np.inf), *bounds_psi, np.full(len(table), -np.inf)])
    above, below = (edges_psi[at, np.arange(len(table))] for at in (grade - 1, grade))
    grade_of_reading = grade_between(readings.psi, bounds_psi)
    moved_psi = np.where(grade > grade_of_reading, worst_psi, readings.psi)
    moved_psi = np.maximum(
        np.minimum(np.maximum(moved_psi, below + inside_psi), above - inside_psi), 0
    )
    agrees = (grade == grade_of_reading) | (grade == NO_GRADE)
    psi = np.where(agrees, readings.psi, moved_psi)
    return Diagnosis(readings, measured, recorded, grade, diagnoses == "III-2", bounds_psi, psi)


def _grades_of_indices(table: SectionTable, readings: Readings, settings: Settings) -> list[Ints]:
    bounds_psi, grades = grade_bounds_psi("psi", settings), []
    for index, values in readings.overall.items():
        counts = ~np.isnan(values)
        if index == "mci":
            # MCI is made from cracking, and is harsher on it than the guideline's thresholds are.
            counts &= np.isnan(table.number("cracking_pct"))
        grades.append(counts * grade_between(to_psi(index, values, settings), bounds_psi))
    return grades
