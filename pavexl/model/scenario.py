"""A network under one set of treatments and settings: all that is needed to price a plan."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from pavexl.model import costs
from pavexl.model.arrays import KEEP, Choices, Flags, Floats, Ints, take
from pavexl.model.filling import class_numbers
from pavexl.model.network import Network
from pavexl.model.road_classes import RoadClass
from pavexl.model.sections import PRICE_PREFIX, SectionTable
from pavexl.model.settings import Settings
from pavexl.model.treatments import Effects, Treatment
from pavexl.model.wear import Curve, Wear, curves_of

# No pavement is credited with more life than this when the plan ends.
LONGEST_LIFE_YEARS = 60


def offered_treatments(
    network: Network, treatments: Sequence[Treatment], road_classes: Sequence[RoadClass]
) -> Flags:
    """By treatment and section: whether it is available, and allowed on the section's class."""
    offered = np.zeros((len(treatments), len(road_classes)), dtype=bool)
    for number, treatment in enumerate(treatments):
        named = class_numbers(treatment.road_classes, road_classes)
        offered[number, named if named.size else slice(None)] = treatment.available
    return offered[:, network.road_class]


@dataclass(frozen=True, eq=False)
class Scenario:
    settings: Settings
    network: Network
    treatments: tuple[Treatment, ...]
    effects: Effects
    curves: tuple[Curve, ...]
    factors: costs.YearFactors

    # By treatment and section: the price in the first year, and whether the class allows it.
    base_price_yen: Floats
    offered: Flags
    # By year and section: works done in the years just before the plan's first.
    earlier_works: Choices
    # By whole years of life left at the end, and section: its present value. No rows if none.
    life_value_yen: Floats
    # The PSI at which life is taken to end.
    renewal_psi: Floats

    @classmethod
    def of(
        cls,
        settings: Settings,
        network: Network,
        sections: SectionTable,
        treatments: tuple[Treatment, ...],
        road_classes: Sequence[RoadClass],
    ) -> "Scenario":
        """A scenario with no earlier works and no value left at the end."""
        prices = []
        for treatment in treatments:
            own_price = sections.number(PRICE_PREFIX + treatment.key)
            price_yen_m2 = np.where(np.isnan(own_price), treatment.price_yen_m2, own_price)
            price_age_years = settings.first_year - (treatment.price_year or settings.first_year)
            growth = (1 + settings.price_growth) ** price_age_years
            prices.append(price_yen_m2 * growth * network.area_m2)
        return cls(
            settings,
            network,
            treatments,
            Effects(treatments, settings.psi_new),
            curves_of(road_classes, settings),
            costs.YearFactors(settings),
            base_price_yen=np.array(prices),
            offered=offered_treatments(network, treatments, road_classes),
            earlier_works=np.full((0, len(network)), KEEP, dtype=np.int8),
            life_value_yen=np.zeros((0, len(network))),
            renewal_psi=np.zeros(len(network)),
        )

    def part(self, sections: Ints) -> "Scenario":
        return replace(take(self, sections), network=take(self.network, sections))

    def wear(self, ta_cm: Floats) -> Wear:
        network = self.network
        return Wear.of(
            self.settings,
            ta_cm,
            network.cbr,
            network.wheel_loads,
            network.curve_numbers,
            self.curves,
        )

    def ta_after(self, treatment: Choices | int, ta_cm: Floats) -> Floats:
        """Equation 3, or the TA of a rebuilt pavement."""
        effects = self.effects
        overlaid_cm = effects.added_cm[treatment] + effects.kept_share[treatment] * ta_cm
        return np.where(effects.rebuilds[treatment], self.network.rebuilt_ta_cm, overlaid_cm)

    def price_yen(self, year: Ints | int) -> Ints:
        """By treatment and section, in whole yen, for a year counted from 0."""
        return np.rint(self.base_price_yen * self.factors.price[year]).astype(np.int64)

    def maintenance_yen(self, psi: Floats, year: Ints | int) -> Floats:
        yen_m2 = costs.maintenance_yen_m2(psi, self.settings)
        return np.asarray(yen_m2 * self.network.area_m2 * self.factors.price[year])

    def user_yen(self, psi: Floats, year: Ints | int) -> Floats:
        vehicle_km = self.network.vehicle_km_a_year * self.factors.traffic[year]
        yen_vehicle_km = costs.user_yen_vehicle_km(psi, self.settings)
        return np.asarray(self.settings.user_cost_weight * yen_vehicle_km * vehicle_km)

    def shortfall_m2(self, psi: Floats) -> Floats:
        return self.network.area_m2 * costs.shortfall(psi, self.network.service_level_psi)

    def end_value_yen(
        self, wear: Wear, top_psi: Floats | float, pace: Floats | float, exposure_years: Floats
    ) -> Floats:
        """Present value of the life left in pavements that end the plan with this exposure."""
        if not len(self.life_value_yen):
            return np.zeros(np.broadcast_shapes(exposure_years.shape, self.renewal_psi.shape))
        exposure_left = wear.exposure_at(top_psi - self.renewal_psi) / pace - exposure_years
        years_left = np.maximum(exposure_left, 0) / wear.exposure(1.0, self.factors.traffic[-1])
        years_left = np.minimum(years_left, LONGEST_LIFE_YEARS)
        whole_years = np.minimum(years_left.astype(np.int64), LONGEST_LIFE_YEARS - 1)
        sections = np.arange(len(self.network))
        below_yen, above_yen = (self.life_value_yen[whole_years + n, sections] for n in (0, 1))
        return np.asarray(below_yen + (years_left - whole_years) * (above_yen - below_yen))
