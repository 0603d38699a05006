"""Each section's course if no further work is done, with an 80% band."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from pavexl.model.arrays import KEEP, Flags, Floats
from pavexl.model.band import spreads_psi, widening
from pavexl.model.condition import Index, continuous, from_psi
from pavexl.model.grades import grade_names, grades_of
from pavexl.model.scenario import Scenario
from pavexl.model.simulation import Simulation, simulate
from pavexl.planning.cases import scenario_of
from pavexl.planning.history import commitments_of, open_year_of
from pavexl.planning.study import Study
from pavexl.words import Message


@dataclass(frozen=True, eq=False)
class Forecast:
    # From the first year not settled.
    years: range
    index: Index
    ids: Sequence[str]
    # Today's grade: "I", "II" or "III".
    soundness: Sequence[str]
    # By year and section, on 1 April, in the index. Of an IRI, high is the worse end.
    expected: Floats
    low: Floats
    high: Floats
    # By section: whether its band was measured on the office's inspections, or is assumed.
    band_measured: Flags

    @property
    def milestones(self) -> list[int]:
        """The positions of three years to show where there is no room for all."""
        last = min(len(self.years) - 1, 10)
        return [0, last // 2, last]


def forecast_of(study: Study, scenario: Scenario | None = None) -> Forecast:
    """Pass the scenario of the study's plan where there is one."""
    settings = study.settings
    open_year = open_year_of(study)
    shown = slice(min(open_year - settings.first_year, settings.years - 1), None)
    simulation = left_alone(study, open_year, scenario)
    network = simulation.scenario.network
    index = continuous(network.index)
    expected, worse, better = (
        from_psi(index, psi[shown], settings) for psi in banded_psi(study, simulation)
    )
    return Forecast(
        settings.fiscal_years[shown],
        index,
        study.sections.ids,
        grade_names(grades_of(simulation)[shown][0]),
        expected,
        np.minimum(worse, better),
        np.maximum(worse, better),
        bands_measured(study)[network.road_class],
    )


def left_alone(study: Study, from_year: int, scenario: Scenario | None = None) -> Simulation:
    """The network with the works that stand before that fiscal year, and no others."""
    if scenario is None:
        # Only conditions are wanted, and the end value is slow to work out.
        scenario = scenario_of(replace(study, settings=replace(study.settings, end_value_weight=0)))
    treatments = np.maximum(commitments_of(study).treatments, KEEP).astype(np.int8)
    treatments[max(from_year - study.settings.first_year, 0) :] = KEEP
    return simulate(scenario, treatments)


def banded_psi(study: Study, simulation: Simulation) -> tuple[Floats, Floats, Floats]:
    """PSI on 1 April by year and section, and the worse and the better end of its band."""
    psi, network = simulation.psi_before, simulation.scenario.network
    spread_psi = spreads_psi(study.road_classes)[network.road_class]
    unseen_years = _years_unseen(simulation)
    half_psi = spread_psi * widening(unseen_years)
    better_psi = np.minimum(psi + half_psi, np.maximum(psi, study.settings.psi_new))
    # However wide the band grows, a road that is left alone does not get better.
    for year in range(1, len(psi)):
        goes_on = unseen_years[year] > unseen_years[year - 1]
        least_psi = np.maximum(np.minimum(better_psi[year], better_psi[year - 1]), psi[year])
        better_psi[year] = np.where(goes_on, least_psi, better_psi[year])
    return psi, np.maximum(psi - half_psi, 0), better_psi


def bands_measured(study: Study) -> Flags:
    """By road class."""
    return np.array([bool(each.spread_psi) for each in study.road_classes])


def band_note(measured: Flags) -> Message:
    """Whether the sections' bands were measured or are assumed."""
    name = "measured" if measured.all() else "partly_assumed" if measured.any() else "assumed"
    return Message(f"forecast.band.{name}", {"count": int((~measured).sum())})


def _years_unseen(simulation: Simulation) -> Floats:
    """By year and section: the time since its condition was known, by inspection or by repair."""
    scenario = simulation.scenario
    network, first_year = scenario.network, scenario.settings.first_year
    works = np.concatenate([scenario.earlier_works, simulation.treatments])
    years = first_year + np.arange(-len(scenario.earlier_works), len(simulation.psi))[:, None]
    known = np.where(np.roll(works != KEEP, 1, axis=0) & (years > years[0]), years - 1.0, -np.inf)
    built = np.fmin(first_year - network.age_years, network.inspection_year)
    known = np.maximum(np.maximum.accumulate(known), built)
    for recorded in (network.inspection_year, network.last_repair_year):
        known = np.where(years >= recorded, np.maximum(known, recorded), known)
    return np.maximum(years - known, 0)[len(scenario.earlier_works) :]
