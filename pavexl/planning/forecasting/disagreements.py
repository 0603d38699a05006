"""Point out the sections whose measures of condition contradict each other."""

import numpy as np

from pavexl.model.arrays import Flags
from pavexl.model.condition import to_psi
from pavexl.model.diagnosis import NO_GRADE, diagnose
from pavexl.planning.study import Study
from pavexl.problems import Problem, first_few

# A fifth of the way from new to failed: more than two surveys of one road usually differ by.
NOTABLE_PSI = 0.6


def disagreements_of(study: Study) -> list[Problem]:
    """At most one warning of each kind, which names the first few sections."""
    sections, settings = study.sections, study.settings
    found = diagnose(sections, settings)
    readings = found.readings
    overruled = (found.recorded_grade != NO_GRADE) & (found.measured_grade != NO_GRADE)
    overruled &= found.recorded_grade != found.measured_grade

    # A cracked road with no ruts is ordinary. One whose index is far from its grade is not.
    conflicting = ~overruled & (np.abs(found.psi - readings.psi) > NOTABLE_PSI)
    for index, values in readings.overall.items():
        conflicting |= np.abs(to_psi(index, values, settings) - readings.psi) > NOTABLE_PSI

    def warning(name: str, flags: Flags, column: str) -> Problem:
        rows = np.flatnonzero(flags).tolist()
        arguments = {"count": len(rows), "ids": first_few([sections.ids[row] for row in rows])}
        return Problem(f"forecast.{name}", sections.place(rows[0], column), None, arguments)

    kinds = (("diagnosis_differs", overruled, "soundness"), ("measures_differ", conflicting, "id"))
    return [warning(*kind) for kind in kinds if kind[1].any()]
