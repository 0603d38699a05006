"""What a plan uses up. Usage, supply and prices are vectors over the same *resources*.

They are each year's money, and then money in total.
"""

import numpy as np

from pavexl.model.arrays import Floats
from pavexl.solver.case import Case
from pavexl.solver.limits import Limits

YEARS = slice(None, -1)
TOTAL = -1


def allowance_of(limits: Limits) -> Floats:
    total_yen = np.inf if limits.total_yen is None else limits.total_yen
    return np.append(limits.caps_yen, total_yen)


def supply_of(case: Case, limits: Limits) -> Floats:
    """The allowance without the limits that no plan could reach, whose price must stay 0."""
    supply = allowance_of(limits)
    most_yen = np.where(case.offered, case.prices_yen, 0).max(axis=1).sum(axis=1)
    if supply[TOTAL] >= np.minimum(most_yen, limits.caps_yen).sum():
        supply[TOTAL] = np.inf
    supply[YEARS][limits.caps_yen >= most_yen] = np.inf
    return supply


def worth_yen(supply: Floats, prices: Floats) -> float:
    limited = np.isfinite(supply)
    return float(prices[limited] @ supply[limited])


def money_prices(prices: Floats) -> Floats:
    """By year: the price of a yen, through its cap and the total together."""
    return np.asarray(prices[YEARS] + prices[TOTAL])


def resource_prices(case: Case, supply: Floats, by_year: Floats) -> Floats:
    """The inverse of ``money_prices``. What all open years have in common is the total's price."""
    prices = np.zeros(len(supply))
    if np.isfinite(supply[TOTAL]):
        prices[TOTAL] = by_year[case.open_year :].min()
    prices[YEARS] = by_year - prices[TOTAL]
    return np.where(np.isfinite(supply), np.maximum(prices, 0), 0)
