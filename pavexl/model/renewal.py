"""What the life left at the end of the plan is worth.

Without such a value, no repair pays for itself in the last years and the request falls to zero.
Each section is given its cheapest steady cycle: one treatment, repeated for ever at one interval.
Life runs until the section is down to the condition at which the cycle would repair it. Each year
of it saves the cycle's cost a year, less what running on the older pavement costs in that year.
Pavement that ends below its level is a debt instead: see ``Scenario.end_value_yen``.
"""

from dataclasses import dataclass, replace

import numpy as np

from pavexl.model.arrays import Floats
from pavexl.model.scenario import LONGEST_LIFE_YEARS, Scenario

# The cycle runs on the TA that its treatment has built up by the end of the plan.
USUAL_INTERVAL_YEARS, MOST_REPAIRS_COUNTED = 10, 4
# With no discounting, a rebuilding that comes sooner must still count for something.
MOST_CYCLE_DISCOUNT = 0.8
_AGES_YEARS = np.arange(LONGEST_LIFE_YEARS + 1)[:, None]


@dataclass(frozen=True, eq=False)
class _Cycle:
    """By section. The yearly cost is infinite where the treatment allows no cycle."""

    yen_a_year: Floats
    psi_at_repair: Floats
    interval_years: Floats
    # By whole years of life left.
    value_yen: Floats


def with_end_value(scenario: Scenario) -> Scenario:
    if not scenario.settings.end_value_weight:
        return scenario
    least_yen_a_year = np.full(len(scenario.network), np.inf)
    renewal_psi, interval_years, usual_yen = np.zeros((3, len(scenario.network)))
    value_yen = np.zeros((len(_AGES_YEARS), len(scenario.network)))
    for treatment in np.flatnonzero(scenario.effects.repeatable).tolist():
        cycle = _cheapest_cycle(scenario, treatment)
        cheaper = cycle.yen_a_year < least_yen_a_year
        least_yen_a_year = np.where(cheaper, cycle.yen_a_year, least_yen_a_year)
        renewal_psi = np.where(cheaper, cycle.psi_at_repair, renewal_psi)
        interval_years = np.where(cheaper, cycle.interval_years, interval_years)
        usual_yen = np.where(cheaper, scenario.base_price_yen[treatment], usual_yen)
        value_yen = np.where(cheaper, cycle.value_yen, value_yen)
    factors = scenario.factors
    weight = scenario.settings.end_value_weight * factors.discount[-1]
    rebuilds = scenario.suited & scenario.effects.rebuilds[:, None]
    rebuilding_yen = np.where(rebuilds, scenario.base_price_yen, np.inf).min(axis=0)
    premium_yen = np.where(rebuilds.any(axis=0), np.maximum(rebuilding_yen - usual_yen, 0), 0)
    return replace(
        scenario,
        life_value_yen=weight * value_yen,
        renewal_psi=renewal_psi,
        rebuilding_premium_yen=weight * factors.price[-1] * premium_yen,
        cycle_discount=np.minimum(factors.real_discount**interval_years, MOST_CYCLE_DISCOUNT),
    )


def _cheapest_cycle(scenario: Scenario, treatment: int) -> _Cycle:
    settings, effects, end = scenario.settings, scenario.effects, scenario.settings.years
    ta_cm = scenario.network.ta_cm
    for _ in range(min(1 + end // USUAL_INTERVAL_YEARS, MOST_REPAIRS_COUNTED)):
        ta_cm = scenario.ta_after(treatment, ta_cm)
    wear = scenario.wear(ta_cm)
    ages_years = _AGES_YEARS.astype(float)
    exposure_years = wear.exposure(ages_years, ages_years * scenario.factors.traffic[end])
    loss = wear.loss(exposure_years * effects.pace[treatment])
    psi = np.maximum(effects.psi_after[treatment] - loss, 0)
    in_service, at_repair = psi[:-1], psi[1:]
    running_yen = scenario.maintenance_yen(in_service, end) + scenario.user_yen(in_service, end)
    loss_yen = scenario.loss_yen(in_service)

    yearly_discount = scenario.factors.real_discount
    discount = yearly_discount ** ages_years[:-1]
    annuities = discount.cumsum(axis=0)
    price_yen = scenario.price_yen(end)[treatment]
    real_yen = (price_yen + (running_yen * discount).cumsum(axis=0)) / annuities
    permitted = (
        scenario.suited[treatment]
        & (at_repair - settings.margin_psi >= effects.min_psi[treatment])
        & (at_repair <= effects.max_psi[treatment])
        & (ages_years[1:] >= effects.interval_years[treatment])
    )
    # The loss decides which cycle is followed. The value of life is in money alone.
    total_yen = real_yen + (loss_yen * discount).cumsum(axis=0) / annuities
    yen_a_year = np.where(permitted, total_yen, np.inf)
    last_age, sections = yen_a_year.argmin(axis=0), np.arange(len(price_yen))

    ages = last_age - _AGES_YEARS[:-1]
    saved_yen = real_yen[last_age, sections] - running_yen[np.maximum(ages, 0), sections]
    # Life beyond a whole cycle's saves only the repairs.
    saved_yen = np.where(ages < 0, price_yen / annuities[last_age, 0], np.maximum(saved_yen, 0))
    value_yen = np.zeros(psi.shape)
    for years_left, saved in enumerate(saved_yen):
        value_yen[years_left + 1] = saved + yearly_discount * value_yen[years_left]
    # More life is never worth less, which the DP's bound on merged states relies on.
    value_yen = np.maximum.accumulate(value_yen)
    return _Cycle(
        yen_a_year[last_age, sections], at_repair[last_age, sections], last_age + 1.0, value_yen
    )
