"""A network under one set of treatments and settings: all that is needed to price a plan."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from pavexl.model import costs
from pavexl.model.arrays import KEEP, Choices, Flags, Floats, Ints, take
from pavexl.model.filling import class_numbers
from pavexl.model.network import Network
from pavexl.model.road_classes import RoadClass, usual_loss_yen_m2
from pavexl.model.sections import PRICE_PREFIX, SectionTable
from pavexl.model.settings import Settings
from pavexl.model.treatments import Effects, Layers, Treatment
from pavexl.model.wear import Curve, Wear, curves_of

# No pavement is credited with more life than this when the plan ends.
LONGEST_LIFE_YEARS = 60
# However fast a road wears, its base takes no more new surfaces than this.
MOST_RESURFACINGS = 4
# Columns of Projects that raise a section's loss, each by the setting ``<column>_factor``.
MARKS = ("emergency_route", "bus_route", "school_route")


def suited_treatments(
    network: Network, treatments: Sequence[Treatment], road_classes: Sequence[RoadClass]
) -> Flags:
    """By treatment and section: whether it is available, and suits the class and the surface."""
    suited = np.zeros((len(treatments), len(network)), dtype=bool)
    for number, treatment in enumerate(treatments):
        named = class_numbers(treatment.road_classes, road_classes)
        in_class = np.isin(network.road_class, named) | (not named.size)
        suited[number] = treatment.available & in_class & _on_surface(network, treatment)
    return suited


def offered_treatments(
    network: Network, treatments: Sequence[Treatment], road_classes: Sequence[RoadClass]
) -> Flags:
    """Those of the suited treatments that the plan may choose: none where a class is patched."""
    patched = np.array([each.patch_only for each in road_classes])[network.road_class]
    return np.asarray(suited_treatments(network, treatments, road_classes) & ~patched)


def _on_surface(network: Network, treatment: Treatment) -> Flags:
    return np.isin(network.surface, treatment.surfaces or ("asphalt",))


def _loss_yen(
    settings: Settings, network: Network, sections: SectionTable, classes: Sequence[RoadClass]
) -> Floats:
    by_class = [usual_loss_yen_m2(c) if c.loss_yen_m2 is None else c.loss_yen_m2 for c in classes]
    if settings.shortfall_charge is not None:
        by_class = [settings.shortfall_charge] * len(classes)
    factor = np.nan_to_num(sections.number("priority"), nan=1.0)
    for mark in MARKS:
        factor = factor * np.where(
            sections.number(mark) > 0, getattr(settings, f"{mark}_factor"), 1
        )
    return np.asarray(np.array(by_class)[network.road_class] * factor * network.area_m2)


@dataclass(frozen=True, eq=False)
class Scenario:
    settings: Settings
    network: Network
    treatments: tuple[Treatment, ...]
    effects: Effects
    curves: tuple[Curve, ...]
    factors: costs.YearFactors

    # By treatment and section: the price in the first year, whether it suits the section, and
    # whether the plan may choose it.
    base_price_yen: Floats
    suited: Flags
    offered: Flags
    # A year's loss just below the service level.
    loss_rate_yen: Floats
    # By field of Layers, and section: what a new pavement takes.
    layer_limits: Floats
    # By year and section: works done in the years just before the plan's first.
    earlier_works: Choices
    # By whole years of life left at the end, and section: its present value. No rows if none.
    life_value_yen: Floats
    # The PSI at which life is taken to end.
    renewal_psi: Floats
    # The present value, when the plan ends, of what rebuilding costs above a usual repair; and
    # the discount over one cycle of repair.
    rebuilding_premium_yen: Floats
    cycle_discount: Floats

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
            prices.append(price_yen_m2 * settings.paid_per_typed_yen * growth * network.area_m2)
        effects = Effects(treatments, settings.psi_new)
        suited = suited_treatments(network, treatments, road_classes)
        if (unsurfaced := ~np.any([_on_surface(network, each) for each in treatments], 0)).any():
            # Asphalt's curves say nothing of a surface that no treatment is meant for.
            level_psi = np.where(unsurfaced, 0.0, network.service_level_psi)
            network = replace(network, service_level_psi=level_psi)
        scenario = cls(
            settings,
            network,
            treatments,
            effects,
            curves_of(road_classes, settings),
            costs.YearFactors(settings),
            base_price_yen=np.array(prices),
            suited=suited,
            offered=offered_treatments(network, treatments, road_classes),
            loss_rate_yen=_loss_yen(settings, network, sections, road_classes),
            layer_limits=np.full((2, len(network)), np.inf),
            earlier_works=np.full((0, len(network)), KEEP, dtype=np.int8),
            life_value_yen=np.zeros((0, len(network))),
            renewal_psi=np.zeros(len(network)),
            rebuilding_premium_yen=np.zeros(len(network)),
            cycle_discount=np.zeros(len(network)),
        )
        return replace(scenario, layer_limits=scenario._limits_on_layers())

    def _limits_on_layers(self) -> Floats:
        """A limit holds only where a treatment can lift it again."""
        settings, effects = self.settings, self.effects
        rebuilt, milled = (self.suited[f].any(axis=0) for f in (effects.rebuilds, effects.mills))
        limits = self.layer_limits.copy()
        limits[1, rebuilt | milled] = settings.most_overlays or np.inf
        if settings.base_life_years:
            wear = self.wear(self.network.rebuilt_ta_cm)
            surface_life_years = np.maximum(wear.exposure_at(settings.psi_new - self._due_psi), 1)
            surfaces = np.rint(np.nan_to_num(settings.base_life_years / surface_life_years))
            limits[0, rebuilt] = np.clip(surfaces - 1, 1, MOST_RESURFACINGS)[rebuilt]
        return limits

    @property
    def _due_psi(self) -> Floats:
        """The service level. Where a class has none, failure stands in for it."""
        level_psi = self.network.service_level_psi
        return np.where(level_psi > 0, level_psi, self.settings.psi_failed)

    @property
    def planned(self) -> Flags:
        """By section: whether the plan may give it any work."""
        return np.asarray(self.offered.any(axis=0))

    @property
    def new_layers(self) -> Layers:
        return Layers(*self.layer_limits)

    def part(self, sections: Ints) -> "Scenario":
        return replace(take(self, sections), network=take(self.network, sections))

    def wear(self, ta_cm: Floats, sections: Ints | slice = slice(None)) -> Wear:
        network = self.network
        return Wear.of(
            self.settings,
            ta_cm[sections],
            network.cbr[sections],
            network.wheel_loads[sections],
            network.curve_numbers[sections],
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

    def loss_yen(self, psi: Floats) -> Floats:
        """A year's loss from pavement below its service level."""
        return self.loss_rate_yen * costs.shortfall(psi, self.network.service_level_psi)

    def backlog_yen(self, psi: Floats, left: Layers) -> Floats:
        """At first-year prices: the cheapest work that restores pavement below its level, or 0."""
        due_psi, effects = self._due_psi, self.effects
        lifts = self.suited & ~costs.is_below(effects.psi_after[:, None], due_psi)
        price_yen = (self.base_price_yen * lifts).max(axis=0)
        allowed = lifts & effects.layers_allow(left)
        for treatment, own_yen in enumerate(self.base_price_yen):
            cheaper = allowed[..., treatment, :] & (own_yen < price_yen)
            price_yen = np.where(cheaper & (psi >= effects.min_psi[treatment]), own_yen, price_yen)
        return np.asarray(price_yen * costs.is_below(psi, due_psi))

    def end_value_yen(
        self,
        wears: Sequence[Wear],
        top_psi: Floats | float,
        pace: Floats | float,
        exposure_years: Floats,
        left: Layers,
    ) -> Floats:
        """Present value of the life left at the end, less the debt on worn-out pavement.

        Given several kinds of wear, it is no less than the value under any between them.
        """
        if not len(self.life_value_yen):
            return np.zeros(np.broadcast_shapes(exposure_years.shape, self.renewal_psi.shape))
        factors, a_year = self.factors, wears[0].exposure(1.0, self.factors.traffic[-1])
        life_years = np.max([each.exposure_at(top_psi - self.renewal_psi) for each in wears], 0)
        years_left = np.clip((life_years / pace - exposure_years) / a_year, 0, LONGEST_LIFE_YEARS)
        whole_years = np.minimum(years_left.astype(np.int64), LONGEST_LIFE_YEARS - 1)
        count = len(self.network)
        cells = whole_years * count + np.arange(count)
        below_yen, above_yen = (self.life_value_yen.take(each) for each in (cells, cells + count))
        life_yen = below_yen + (years_left - whole_years) * (above_yen - below_yen)

        last_year = np.maximum(exposure_years - wears[0].exposure(1.0, factors.traffic[-2]), 0)
        last_psi = top_psi - np.min([each.loss(pace * last_year) for each in wears], axis=0)
        at_end = self.settings.end_value_weight * factors.discount[-1] * factors.price[-1]
        backlog_yen = at_end * self.backlog_yen(np.maximum(last_psi, 0), left)
        # The base is worth how far off its rebuilding is, against a new base whose surface is due.
        cycles_off = self.cycle_discount ** np.maximum(left.resurfacings, 0)
        rebuilding = cycles_off * np.exp(np.log(min(factors.real_discount, 1)) * years_left)
        usual = self.cycle_discount ** self.layer_limits[0]
        base_yen = self.rebuilding_premium_yen * (usual - rebuilding)
        owed_yen = np.where(backlog_yen > 0, np.minimum(base_yen, -backlog_yen), base_yen)
        return np.asarray(life_yen + owed_yen)
