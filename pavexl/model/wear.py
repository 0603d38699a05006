"""How much PSI a pavement has lost after so much exposure, by AASHTO or by a curve of age.

Exposure is in years. Under AASHTO they are years of the first year's wheel loads, so exposure
grows with traffic; on a curve they are plain years.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from pavexl.model import aashto
from pavexl.model.arrays import Floats, Ints
from pavexl.model.road_classes import RoadClass
from pavexl.model.settings import Settings

# In an array of curve numbers: the section follows AASHTO.
NO_CURVE = -1
# Keeps the life of a road with no heavy traffic finite.
LEAST_LOADS_A_DAY = 1e-6
WHOLE_SCALE_PSI = 5.0


class Curve:
    """A class's table of (age, PSI) as loss by age, carried on in a straight line to PSI 0."""

    def __init__(self, points: Sequence[tuple[float, float]], psi_new: float) -> None:
        if not points or points[0][0] > 0:
            points = [(0.0, max(psi_new, points[0][1]) if points else psi_new), *points]
        ages = [age for age, _ in points]
        losses = [psi_new - psi for _, psi in points]
        if losses[-1] > losses[0]:
            slope = (losses[-1] - losses[-2]) / (ages[-1] - ages[-2])
            slope = slope or (losses[-1] - losses[0]) / ages[-1]
            ages.append(ages[-1] + WHOLE_SCALE_PSI / slope)
            losses.append(losses[-1] + WHOLE_SCALE_PSI)
        self.ages_years, self.losses = np.array(ages), np.array(losses)


def curves_of(road_classes: Sequence[RoadClass], settings: Settings) -> tuple[Curve, ...]:
    return tuple(
        Curve(each.curve if each.deterioration == "curve" else (), settings.psi_new)
        for each in road_classes
    )


@dataclass(frozen=True, eq=False)
class Wear:
    # AASHTO's ρ in years of traffic, and its β. Not used for sections on a curve.
    life_years: Floats
    exponent: Floats
    loss_at_failure: float
    curve_numbers: Ints
    curves: tuple[Curve, ...]

    @classmethod
    def of(
        cls,
        settings: Settings,
        ta_cm: Floats,
        cbr: Floats,
        wheel_loads: Floats,
        curve_numbers: Ints,
        curves: tuple[Curve, ...],
    ) -> "Wear":
        sn = aashto.structural_number(ta_cm, settings.layer_coefficient)
        capacity_esal = aashto.esal_to_failure(
            sn,
            settings.modulus_per_cbr * cbr,
            aashto.normal_deviate(settings.reliability),
            settings.standard_deviation,
        )
        esal_a_year = settings.esal_per_load * np.maximum(wheel_loads, LEAST_LOADS_A_DAY) * 365
        return cls(
            capacity_esal / esal_a_year,
            aashto.shape_exponent(sn),
            settings.psi_new - settings.psi_failed,
            curve_numbers,
            curves,
        )

    def renewed(self, sections: Ints, theirs: "Wear") -> "Wear":
        """The same, with other wear for some sections."""
        life_years, exponent = self.life_years.copy(), self.exponent.copy()
        life_years[sections], exponent[sections] = theirs.life_years, theirs.exponent
        return replace(self, life_years=life_years, exponent=exponent)

    def exposure(self, years: Floats | float, traffic_years: Floats | float) -> Floats:
        """Each section's exposure over a time that carried so many years' worth of traffic."""
        return np.where(self.curve_numbers == NO_CURVE, traffic_years, years)

    def loss(self, exposure_years: Floats) -> Floats:
        curves = self._curves_in_use()
        if curve := self._curve_of_all(curves):
            ages_years = exposure_years + np.zeros(len(self.curve_numbers))
            return np.asarray(np.interp(ages_years, curve.ages_years, curve.losses))
        with np.errstate(divide="ignore"):
            # In logarithms, a column of ages against a row of sections costs one exp a cell.
            loss: Floats = np.log(exposure_years) - np.log(self.life_years)
        # In place, as this is the DP's largest table.
        loss *= self.exponent
        np.exp(np.minimum(loss, 50.0, out=loss), out=loss)
        loss *= self.loss_at_failure
        for curve, on_it in curves:
            is_shared = exposure_years.shape[-1] == 1
            ages_years = exposure_years if is_shared else exposure_years.take(on_it, axis=-1)
            loss[..., on_it] = np.interp(ages_years, curve.ages_years, curve.losses)
        return loss

    def exposure_at(self, loss: Floats) -> Floats:
        """The inverse of ``loss``."""
        curves = self._curves_in_use()
        if curve := self._curve_of_all(curves):
            return np.asarray(np.interp(loss, curve.losses, curve.ages_years))
        share = np.maximum(loss, 0) / self.loss_at_failure
        exposure_years: Floats = self.life_years * share ** (1 / self.exponent)
        for curve, on_it in curves:
            exposure_years[on_it] = np.interp(loss[on_it], curve.losses, curve.ages_years)
        return exposure_years

    def _curve_of_all(self, in_use: list[tuple[Curve, Ints]]) -> Curve | None:
        return next((c for c, on_it in in_use if len(on_it) == len(self.curve_numbers)), None)

    def _curves_in_use(self) -> list[tuple[Curve, Ints]]:
        in_use = np.bincount(self.curve_numbers.ravel() - NO_CURVE)[1:].nonzero()[0].tolist()
        return [(self.curves[n], (self.curve_numbers == n).nonzero()[0]) for n in in_use]
