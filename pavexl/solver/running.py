"""A year's running cost as the solver scores it: discounted, with the loss below the level."""

import numpy as np

from pavexl.model.arrays import Floats, Ints
from pavexl.model.costs import shortfall
from pavexl.model.scenario import Scenario
from pavexl.solver.jobs import Jobs


class RunningCost:
    """Equations 14 and 15 gathered into one quadratic in PSI for each year and section."""

    def __init__(self, scenario: Scenario, jobs: Jobs) -> None:
        settings = scenario.settings
        self._scenario, self._jobs = scenario, jobs
        self._area_m2 = scenario.network.area_m2
        self._vehicle_km = settings.user_cost_weight * scenario.network.vehicle_km_a_year
        self._has_loss = bool(scenario.network.service_level_psi.any())

    def in_year(self, year: Ints | int) -> "YearCost":
        """``year`` may be a column of years, to go with a row of PSI for each."""
        scenario, settings = self._scenario, self._scenario.settings
        discount = scenario.factors.discount[year]
        area_m2 = self._area_m2 * (discount * scenario.factors.price[year])
        vehicle_km = self._vehicle_km * (discount * scenario.factors.traffic[year])
        return YearCost(
            self._jobs,
            scenario.network.service_level_psi,
            settings.maintenance_intercept * area_m2 + settings.user_cost_intercept * vehicle_km,
            settings.maintenance_slope * area_m2 + settings.user_cost_slope * vehicle_km,
            settings.user_cost_curvature * vehicle_km,
            discount * scenario.loss_rate_yen if self._has_loss else None,
        )


class YearCost:
    def __init__(
        self,
        jobs: Jobs,
        level_psi: Floats,
        constant: Floats,
        linear: Floats,
        square: Floats,
        loss_yen: Floats | None,
    ) -> None:
        self._jobs, self._level_psi = jobs, level_psi
        self._constant, self._linear, self._square = constant, linear, square
        self._loss_yen = loss_yen

    def least_yen(self, worst_psi: Floats, best_psi: Floats) -> Floats:
        """By job: the least cost of any PSI in a range. Pass one array twice if PSI is known."""
        psi = best_psi
        if worst_psi is not best_psi:
            # Cost is not monotone in PSI, so its least may lie inside the range.
            cheapest_psi = -self._linear / np.maximum(2 * self._square, 1e-200)
            psi = np.clip(cheapest_psi, worst_psi, best_psi)
        cost_yen = self._square * psi
        cost_yen += self._linear
        cost_yen *= psi
        cost_yen += self._constant
        if self._loss_yen is not None:
            loss_yen = shortfall(best_psi, self._level_psi)
            loss_yen *= self._loss_yen
            cost_yen += loss_yen
        return self._jobs.total(cost_yen)

    def by_term_yen(self) -> Floats:
        """By term and job: what multiplies each of ``terms_of`` a PSI that its sections share."""
        loss_yen = 0 * self._constant if self._loss_yen is None else self._loss_yen
        return self._jobs.total(np.array([self._constant, self._linear, self._square, loss_yen]))


def terms_of(psi: Floats, level_psi: Floats) -> Floats:
    """For a column of PSI, the four columns of which a year's cost is a weighted sum."""
    return np.hstack([np.ones_like(psi), psi, psi**2, shortfall(psi, level_psi)])
