"""A curve from pairs of inspections: the PSI lost in a year, as a function of the PSI reached.

The logarithm of that rate is linear between a few knots. Integrating it gives the years from new to
each PSI, which is an ordinary curve by age, and no age need be known. The knots minimise Huber's
loss on the later inspection of each pair, by iteratively reweighted Gauss-Newton steps.
"""

from dataclasses import dataclass

import numpy as np

from pavexl.model.arrays import Floats

KNOTS = 7
# In PSI a year. The floor keeps a curve falling where only the survivors were seen.
SLOWEST, FASTEST = 0.02, 1.0
HUBER_PSI = 0.3
# The weights, in pairs, of a smooth rate and of a class's likeness to the whole network.
SMOOTHNESS, LIKENESS = 0.3, 0.3
STEPS = 12
_GRID_POINTS, _CURVE_POINTS = 61, 9


@dataclass(frozen=True, eq=False)
class RateCurve:
    psi_new: float
    # At even steps of PSI, from new down to 0.
    log_rates: Floats

    @classmethod
    def fitted(
        cls,
        psi_new: float,
        start_psi: Floats,
        gap_years: Floats,
        end_psi: Floats,
        weights: Floats,
        like: "RateCurve | None" = None,
    ) -> "RateCurve":
        """``like`` is what the curve leans to where its own pairs say little."""
        mean_rate = np.clip(
            weights @ (start_psi - end_psi) / (weights @ gap_years), SLOWEST, FASTEST
        )
        prior = like.log_rates if like else np.full(KNOTS, np.log(mean_rate))
        differences = np.diff(np.eye(KNOTS), axis=0)
        penalty = SMOOTHNESS * differences.T @ differences
        penalty += (LIKENESS if like else 1e-3) * np.eye(KNOTS) / KNOTS

        def ends(log_rates: Floats) -> Floats:
            return cls(psi_new, log_rates).after(start_psi, gap_years)

        log_rates, nudge = prior, 0.01
        for _ in range(STEPS):
            predicted = ends(log_rates)
            slopes = (
                np.array([ends(log_rates + nudge * n) - predicted for n in np.eye(KNOTS)]) / nudge
            )
            misses = end_psi - predicted
            weighted = slopes * weights * HUBER_PSI / np.maximum(np.abs(misses), HUBER_PSI)
            gradient = weighted @ misses - penalty @ (log_rates - prior)
            step = np.linalg.solve(weighted @ slopes.T + penalty, gradient)
            log_rates = np.clip(log_rates + np.clip(step, -0.5, 0.5), *np.log([SLOWEST, FASTEST]))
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
