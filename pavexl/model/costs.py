"""What a year at a given condition costs, and how money and traffic change over the years."""

import numpy as np

from pavexl.model.arrays import PSI_TOLERANCE, Flags, Floats
from pavexl.model.settings import Settings


def maintenance_yen_m2(psi: Floats, settings: Settings) -> Floats:
    """Equation 14: a year's routine maintenance."""
    return settings.maintenance_intercept + settings.maintenance_slope * psi


def user_yen_vehicle_km(psi: Floats, settings: Settings) -> Floats:
    """Equation 15. It dips just below zero near PSI 4.3, and is left so, as in the paper."""
    return (
        settings.user_cost_intercept
        + settings.user_cost_slope * psi
        + settings.user_cost_curvature * psi**2
    )


def is_below(psi: Floats, service_level_psi: Floats) -> Flags:
    return psi < service_level_psi - PSI_TOLERANCE


def shortfall(psi: Floats, service_level_psi: Floats) -> Floats:
    """0 at or above the level. Below it, 1 plus the PSI missing, so that worse counts for more."""
    shortfalls = (1 + service_level_psi) - psi
    shortfalls *= is_below(psi, service_level_psi)
    return shortfalls


class YearFactors:
    """Factors by year of the plan, with one entry more for the moment the plan ends."""

    def __init__(self, settings: Settings) -> None:
        elapsed_years = np.arange(settings.years + 1.0)
        self.discount: Floats = (1 + settings.discount_rate) ** -elapsed_years
        self.price: Floats = (1 + settings.price_growth) ** elapsed_years
        self.traffic: Floats = (1 + settings.traffic_growth) ** elapsed_years
        # Traffic carried before each year, in years of the first year's traffic.
        self.traffic_before: Floats = np.concatenate([[0.0], np.cumsum(self.traffic[:-1])])
        # Of a repair one year later: rising prices offset part of the discounting.
        self.real_discount = (1 + settings.price_growth) / (1 + settings.discount_rate)
