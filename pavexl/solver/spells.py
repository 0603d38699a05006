"""PSI and end value of each *spell*: the time in one state from one treatment to the next."""

from dataclasses import replace

import numpy as np

from pavexl.model.arrays import Floats
from pavexl.model.scenario import Scenario
from pavexl.model.treatments import Layers
from pavexl.model.wear import NO_CURVE
from pavexl.solver.states import NO_STATE, StateGraph


def ta_ranges_cm(scenario: Scenario, graph: StateGraph, ta_cm: Floats) -> tuple[Floats, Floats]:
    """By state and section: the thinnest and the thickest TA that the state stands for."""
    thinnest = np.full((len(graph.successor), len(ta_cm)), np.nan)
    thinnest[: graph.starts] = ta_cm
    thickest = thinnest.copy()
    # States are in order of first arrival, so one sweep settles a graph in which none are merged.
    for _ in range(1 if graph.exact else scenario.settings.years):
        before = thinnest.copy(), thickest.copy()
        for state, successors in enumerate(graph.successor):
            for treatment, following in enumerate(successors):
                if following != NO_STATE:
                    thin_cm = scenario.ta_after(treatment, thinnest[state])
                    thick_cm = scenario.ta_after(treatment, thickest[state])
                    thinnest[following] = np.fmin(thinnest[following], thin_cm)
                    thickest[following] = np.fmax(thickest[following], thick_cm)
        if np.array_equal(before, (thinnest, thickest), equal_nan=True):
            break
    return thinnest, thickest


class Spells:
    """Row i is the spell that began in the state's earliest year plus i."""

    def __init__(
        self,
        scenario: Scenario,
        treatment: int,
        earliest_year: int,
        thin_cm: Floats,
        thick_cm: Floats,
    ) -> None:
        self.earliest_year = earliest_year
        self._top_psi = scenario.effects.psi_after[treatment]
        self._pace = scenario.effects.pace[treatment]

        self._wears = [scenario.wear(thin_cm)]
        on_aashto = scenario.network.curve_numbers == NO_CURVE
        if not np.array_equal(thin_cm[on_aashto], thick_cm[on_aashto], equal_nan=True):
            # PSI is not monotone in TA, but it is in ρ and in β: their corners bound it.
            ends = self._wears[0], scenario.wear(thick_cm)
            self._wears = [replace(one, exponent=other.exponent) for one in ends for other in ends]

        # Oldest first, so that any year's spells are the last rows.
        ages = np.arange(scenario.settings.years - earliest_year)[::-1, None]
        exposure_years = ages.astype(float)
        self._growth: list[Floats] = []
        if scenario.settings.traffic_growth and on_aashto.any():
            # A spell that starts later carries the same loads times one factor, so its loss is the
            # loss by age times a power of that factor.
            wear, factors = self._wears[0], scenario.factors
            exposure_years = wear.exposure(exposure_years, factors.traffic_before[ages])
            heavier = wear.exposure(1.0, factors.traffic[earliest_year:-1, None])
            self._growth = [heavier ** np.nan_to_num(each.exponent) for each in self._wears]
        self._losses = [wear.loss(self._pace * exposure_years) for wear in self._wears]
        self._steady_psi = None
        if not self._growth:
            self._steady_psi, self._losses = self._psi_range(self._losses), []

    def psi_range(self, year: int) -> tuple[Floats, Floats]:
        """By spell and section: the worst and best PSI. One array twice if TA is known."""
        count = year - self.earliest_year + 1
        if self._steady_psi is None:
            pairs = zip(self._losses, self._growth, strict=True)
            return self._psi_range([loss[-count:] * growth[:count] for loss, growth in pairs])
        worst, best = (psi[-count:] for psi in self._steady_psi)
        return (best, best) if len(self._wears) == 1 else (worst, best)

    def end_value_yen(self, scenario: Scenario, left: Layers) -> Floats:
        """By spell and section of the scenario: the most that is left if it lasts to the end."""
        years = scenario.settings.years
        starts = np.arange(self.earliest_year, years)[:, None]
        if not scenario.settings.end_value_weight:
            return np.zeros((len(starts), len(scenario.network)))
        traffic_before = scenario.factors.traffic_before
        exposure_years = self._wears[0].exposure(
            (years - starts).astype(float), traffic_before[years] - traffic_before[starts]
        )
        return scenario.end_value_yen(self._wears, self._top_psi, self._pace, exposure_years, left)

    def _psi_range(self, losses: list[Floats]) -> tuple[Floats, Floats]:
        """It uses the losses up."""
        if len(losses) == 1:
            psi = np.subtract(self._top_psi, losses[0], out=losses[0])
            np.maximum(psi, 0, out=psi)
            return psi, psi
        worst, best = self._top_psi - np.max(losses, axis=0), self._top_psi - np.min(losses, axis=0)
        return np.maximum(worst, 0), np.maximum(best, 0)
