"""A curve from condition against age: PSI = PSI when new − a·age^b."""

from dataclasses import dataclass
from math import ceil
from typing import Literal

import numpy as np

from pavexl.model.arrays import Floats

LEAST_ROWS = 20
LEAST_AGES = 4
FOLDS = 5
# A curve is used only if it predicts held-out rows this much better than their mean does.
LEAST_IMPROVEMENT = 0.05
EXPONENTS = np.linspace(0.3, 3.0, 55)
CURVE_POINTS = 10


@dataclass(frozen=True)
class AgeFit:
    verdict: Literal["fitted", "too_few_rows", "too_few_ages", "no_trend"]
    # Empty unless the verdict is "fitted".
    curve: tuple[tuple[float, float], ...] = ()
    # Root mean square errors in PSI on held-out rows: of the curve, and of ignoring age.
    held_out_error: float | None = None
    error_without_age: float | None = None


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


def fit_by_age(ages_years: Floats, psi: Floats, psi_new: float) -> AgeFit:
    if len(psi) < LEAST_ROWS:
        return AgeFit("too_few_rows")
    if len(np.unique(ages_years)) < LEAST_AGES:
        return AgeFit("too_few_ages")

    losses = psi_new - psi
    error, error_without_age = _held_out_errors(ages_years, losses)
    law = _PowerLaw.fitted(ages_years, losses)
    step_years = ceil(ages_years.max() / CURVE_POINTS)
    curve_ages = np.arange(0, ages_years.max() + step_years, step_years)
    curve_psi = np.round(psi_new - law.loss(curve_ages), 2)
    curve = [(a, p) for a, p in zip(curve_ages.tolist(), curve_psi.tolist(), strict=True) if p >= 0]
    if error >= (1 - LEAST_IMPROVEMENT) * error_without_age or curve[-1][1] >= curve[0][1]:
        return AgeFit("no_trend", (), error, error_without_age)
    return AgeFit("fitted", tuple(curve), error, error_without_age)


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
