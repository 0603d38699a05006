"""A curve from pairs of inspections: the PSI lost in a year, as a function of the PSI reached.

The logarithm of that rate is linear between a few knots. Integrating it gives the years from new to
each PSI, which is an ordinary curve by age, and no age need be known. The knots minimise Huber's
loss on the later inspection of each pair, by iteratively reweighted Gauss-Newton steps.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pavexl.model.arrays import Floats
from pavexl.model.condition import Index, from_psi, to_psi
from pavexl.model.settings import Settings

KNOTS = 7
# In PSI a year.
SLOWEST, FASTEST = 0.02, 1.0
# Poor roads that wore fast were repaired, and are in no pair. So that the survivors do not flatten
# the curve, a road worse than the average wears at no less than this share of the average rate.
TAIL_SHARE = 2 / 3
HUBER_PSI = 0.75
# The weights, in pairs, of a smooth rate and of a class's likeness to the whole network.
SMOOTHNESS, LIKENESS = 0.3, 0.3
STEPS = 12
_GRID_POINTS, _CURVE_POINTS = 61, 9


class Falls(NamedTuple):
    """By pair of inspections."""

    start_psi: Floats
    gap_years: Floats
    end_psi: Floats
    weights: Floats

    def merged(self) -> "Falls":
        """Like pairs as one, since ratings take few values."""
        keys = np.stack(self[:3]).round(2)
        _, first, alike = np.unique([1e8, 1e4, 1] @ keys, return_index=True, return_inverse=True)
        start_psi, gap_years, end_psi = keys[:, first]
        return Falls(start_psi, gap_years, end_psi, np.bincount(alike, self.weights).astype(float))


def least_rates(falls: Falls, index: Index, settings: Settings) -> Floats:
    """By knot. The tail's floor is even in the office's index, which need not be even in PSI."""
    start, end = (from_psi(index, psi, settings) for psi in (falls.start_psi, falls.end_psi))
    change = TAIL_SHARE * falls.weights @ (end - start) / (falls.weights @ falls.gap_years)
    knots_psi = np.linspace(settings.psi_new, 0, KNOTS)
    # Not every scale reaches down to PSI 0.
    at_psi = np.maximum(knots_psi, 1.0)
    rates = at_psi - to_psi(index, from_psi(index, at_psi, settings) + change, settings)
    in_tail = knots_psi < np.average(falls.start_psi, weights=falls.weights)
    return np.asarray(np.clip(rates * in_tail, SLOWEST, FASTEST))


@dataclass(frozen=True, eq=False)
class RateCurve:
    psi_new: float
    # At even steps of PSI, from new down to 0.
    log_rates: Floats

    @classmethod
    def fitted(
        cls,
        psi_new: float,
        falls: Falls,
        least_rates: Floats,
        like: "RateCurve | None" = None,
    ) -> "RateCurve":
        """``like`` is what the curve leans to where its own pairs say little."""
        start_psi, gap_years, end_psi, weights = falls.merged()
        mean_rate = float(weights @ (start_psi - end_psi) / (weights @ gap_years))
        least, most = np.log(least_rates), np.log(FASTEST)
        prior = like.log_rates if like else np.full(KNOTS, np.log(max(mean_rate, SLOWEST)))
        differences = np.diff(np.eye(KNOTS), axis=0)
        penalty = SMOOTHNESS * differences.T @ differences
        penalty += (LIKENESS if like else 1e-3) * np.eye(KNOTS) / KNOTS

        def ends(log_rates: Floats) -> Floats:
            return cls(psi_new, log_rates).after(start_psi, gap_years)

        log_rates, nudge = np.clip(prior, least, most), 0.01
        for _ in range(STEPS):
            predicted = ends(log_rates)
            slopes = (
                np.array([ends(log_rates + nudge * n) - predicted for n in np.eye(KNOTS)]) / nudge
            )
            misses = end_psi - predicted
            weighted = slopes * weights * HUBER_PSI / np.maximum(np.abs(misses), HUBER_PSI)
            gradient = weighted @ misses - penalty @ (log_rates - prior)
            # A knot that presses against a bound stays there, and the others move without it.
            free = np.where(gradient < 0, log_rates > least, log_rates < most)
            curvature, step = weighted @ slopes.T + penalty, np.zeros(KNOTS)
            step[free] = np.linalg.solve(curvature[np.ix_(free, free)], gradient[free])
            log_rates = np.clip(log_rates + np.clip(step, -0.5, 0.5), least, most)
        return cls(psi_new, log_rates)

    def after(self, start_psi: Floats, years: Floats) -> Floats:
        """As in the plan, a road that is better than new keeps its lead."""
        losses, ages_years = self._by_age()
        start_loss = np.maximum(self.psi_new - start_psi, 0)
        end_loss = np.interp(np.interp(start_loss, losses, ages_years) + years, ages_years, losses)
        return np.asarray(start_psi - (end_loss - start_loss))

    def points(self) -> tuple[tuple[float, float], ...]:
        """(age, PSI), at round conditions, which read back exactly in any index."""
        losses, ages_years = self._by_age()
        psi = np.linspace(self.psi_new, 0.5, _CURVE_POINTS).round(2)
        ages = np.interp(self.psi_new - psi, losses, ages_years).round(1)
        return tuple(zip(ages.tolist(), psi.tolist(), strict=True))

    def _by_age(self) -> tuple[Floats, Floats]:
        losses = np.linspace(0, self.psi_new, _GRID_POINTS)
        knots = np.linspace(0, self.psi_new, KNOTS)
        rates = np.exp(np.interp((losses[1:] + losses[:-1]) / 2, knots, self.log_rates))
        return losses, np.concatenate([[0], np.cumsum(np.diff(losses) / rates)])
