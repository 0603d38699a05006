"""The 80% band around a forecast, and how it widens with the years since a road was last seen.

Part of the error is the surveys' own, and is there from the start. The rest comes from a road's
wearing faster or slower than its class, and grows in proportion to time. The two add in quadrature:

    half-width = spread · √(s + (1 − s)·(years / 5)²)
"""

from collections.abc import Sequence

import numpy as np

from pavexl.model.arrays import Floats
from pavexl.model.road_classes import RoadClass

COVERAGE = 0.8
# A class's spread is the half-width after this long.
SPREAD_YEARS = 5
ASSUMED_SPREAD_PSI = 0.5
# s above: the surveys' share of the variance after SPREAD_YEARS.
SURVEY_SHARE = 0.5


def widening(years: Floats) -> Floats:
    return np.sqrt(SURVEY_SHARE + (1 - SURVEY_SHARE) * (years / SPREAD_YEARS) ** 2)


def measured_spread_psi(misses_psi: Floats, years: Floats) -> float:
    """The spread whose band covers 80% of these errors."""
    return max(0.01, round(float(np.quantile(np.abs(misses_psi) / widening(years), COVERAGE)), 2))


def spreads_psi(road_classes: Sequence[RoadClass]) -> Floats:
    return np.array([each.spread_psi or ASSUMED_SPREAD_PSI for each in road_classes])
