"""Fit each road class's curve, PSI = PSI when new − a·age^b, to the office's own inspections."""

from dataclasses import dataclass, replace
from math import ceil

import numpy as np

from pavexl.model.arrays import Floats
from pavexl.model.filling import fill_network
from pavexl.model.network import Network
from pavexl.model.road_classes import RoadClass
from pavexl.planning.cases import standing_works
from pavexl.planning.checks import check_study
from pavexl.planning.findings import CurveFit
from pavexl.planning.study import Study
from pavexl.problems import InputError
from pavexl.words import say

LEAST_ROWS = 20
LEAST_AGES = 4
FOLDS = 5
# A curve is used only if it predicts held-out rows this much better than their mean does.
LEAST_IMPROVEMENT = 0.05
EXPONENTS = np.linspace(0.3, 3.0, 55)
CURVE_POINTS = 10


@dataclass(frozen=True)
class _PowerLaw:
    scale: float
    exponent: float

    @classmethod
    def fitted(cls, ages_years: Floats, losses: Floats) -> "_PowerLaw":
        """Least squares: for each exponent the best scale has a closed form."""
        powers = ages_years ** EXPONENTS[:, None]
        scales = np.maximum(powers @ losses, 0) / np.maximum((powers**2).sum(axis=1), 1e-12)
        best = ((scales[:, None] * powers - losses) ** 2).sum(axis=1).argmin()
        return cls(float(scales[best]), float(EXPONENTS[best]))

    def loss(self, ages_years: Floats) -> Floats:
        return self.scale * ages_years**self.exponent


def fit_curves(study: Study) -> tuple[Study, tuple[CurveFit, ...]]:
    """The study with each well-fitted curve in use, and the fit of every class with sections."""
    # A class that waits for its curve is what this is for.
    errors = [each for each in check_study(study)[0] if each.key != "planning.no_curve"]
    if errors:
        raise InputError(errors, study.language)
    network = fill_network(study.sections, study.road_classes, study.settings)
    ages_years, psi = _observations(study, network)
    fits, road_classes = [], list(study.road_classes)
    for number in np.unique(network.road_class).tolist():
        rows = (network.road_class == number) & (ages_years >= 0) & ~np.isnan(psi)
        fit = _fit(road_classes[number], ages_years[rows], psi[rows], study.settings.psi_new)
        fits.append(fit)
        if fit.verdict == "fitted":
            note = say(study.language, "presets.note.fitted", rows=int(rows.sum()))
            road_classes[number] = replace(
                road_classes[number], deterioration="curve", curve=fit.curve, note=note
            )
    return replace(study, road_classes=tuple(road_classes)), tuple(fits)


def _observations(study: Study, network: Network) -> tuple[Floats, Floats]:
    """Age and PSI at each inspection. An age worked out from condition would prove nothing."""
    settings, inspected = study.settings, network.inspection_year
    typed_age_years = study.sections.number("age_years") + inspected - settings.first_year
    repaired = network.last_repair_year.copy()
    # An inspection in the year of a repair comes before it.
    since_repair_years = np.where(inspected > repaired, inspected - repaired, -1)
    ages_years = np.where(np.isnan(repaired), typed_age_years, since_repair_years)
    psi = network.measured_psi.copy()

    rows = {section_id: row for row, section_id in enumerate(study.sections.ids)}
    treatments = {each.key: each for each in study.treatments}
    for work in sorted(standing_works(study), key=lambda work: work.year):
        row, treatment = rows.get(work.section_id), treatments.get(work.treatment)
        if row is None or treatment is None or work.year < repaired[row]:
            continue
        if work.year < inspected[row]:
            # What a new pavement would show, had it worn as this treatment has.
            ages_years[row] = (inspected[row] - work.year) / treatment.life_share
            head_start_psi = settings.psi_new - (treatment.psi_after or settings.psi_new)
            psi[row] = network.measured_psi[row] + head_start_psi
    return ages_years, psi


def _fit(road_class: RoadClass, ages_years: Floats, psi: Floats, psi_new: float) -> CurveFit:
    unfitted = CurveFit(road_class.key, "too_few_rows", ages_years, psi, (), None, None)
    if len(psi) < LEAST_ROWS:
        return unfitted
    if len(np.unique(ages_years)) < LEAST_AGES:
        return replace(unfitted, verdict="too_few_ages")

    losses = psi_new - psi
    error, error_without_age = _held_out_errors(ages_years, losses)
    unfitted = replace(unfitted, held_out_error=error, error_without_age=error_without_age)
    law = _PowerLaw.fitted(ages_years, losses)
    step_years = ceil(ages_years.max() / CURVE_POINTS)
    curve_ages = np.arange(0, ages_years.max() + step_years, step_years)
    curve_psi = np.round(psi_new - law.loss(curve_ages), 2)
    curve = [(a, p) for a, p in zip(curve_ages.tolist(), curve_psi.tolist(), strict=True) if p >= 0]
    if error >= (1 - LEAST_IMPROVEMENT) * error_without_age or curve[-1][1] >= curve[0][1]:
        return replace(unfitted, verdict="no_trend")
    return replace(unfitted, verdict="fitted", curve=tuple(curve))


def _held_out_errors(ages_years: Floats, losses: Floats) -> tuple[float, float]:
    """Cross-validation. Folds are dealt by age and condition, so the order of rows is no matter."""
    folds = np.lexsort((losses, ages_years)).argsort() % FOLDS
    misses = np.empty((2, len(losses)))
    for fold in range(FOLDS):
        held = folds == fold
        law = _PowerLaw.fitted(ages_years[~held], losses[~held])
        misses[0, held] = law.loss(ages_years[held]) - losses[held]
        misses[1, held] = losses[~held].mean() - losses[held]
    with_age, without_age = np.sqrt((misses**2).mean(axis=1)).tolist()
    return with_age, without_age
