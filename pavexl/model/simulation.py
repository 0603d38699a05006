"""Price a plan by living through it. Every cost that pavexl reports comes from here."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pavexl.model.arrays import KEEP, Choices, Flags, Floats, Ints, take
from pavexl.model.costs import is_below
from pavexl.model.pavements import Pavements
from pavexl.model.scenario import Scenario
from pavexl.model.treatments import Layers


@dataclass(frozen=True)
class LifeCycleCost:
    """Equation 7, in present value at the plan's first year."""

    repair_yen: float
    maintenance_yen: float
    user_yen: float
    # The life left when the plan ends, less the debt on worn-out pavement. It is subtracted.
    end_value_yen: float

    @property
    def total_yen(self) -> float:
        return self.repair_yen + self.maintenance_yen + self.user_yen - self.end_value_yen


class _Costs(NamedTuple):
    """Present values. Equation 1 is the sum of the first three."""

    repair_by_year_yen: Floats
    maintenance_by_year_yen: Floats
    user_by_year_yen: Floats
    by_section_yen: Floats


@dataclass(frozen=True, eq=False)
class Simulation:
    """Costs are worked out when first asked for, since the solver often needs only conditions."""

    scenario: Scenario
    # By year and section. Spending is the repair matrix, and is not discounted.
    treatments: Choices
    spending_yen: Ints
    # At the start of the year, and as the year runs once its work is done.
    psi_before: Floats
    psi: Floats
    # As each year's work leaves them.
    layers: Layers
    # The sections as the plan leaves them.
    final: Pavements

    def part(self, scenario: Scenario, sections: Ints) -> "Simulation":
        """The same for some sections, whose scenario is given."""
        layers = Layers(*(each[:, sections] for each in self.layers))
        final = self.final.part(scenario, sections)
        return replace(take(self, sections), scenario=scenario, layers=layers, final=final)

    @cached_property
    def below_level(self) -> Flags:
        return is_below(self.psi, self.scenario.network.service_level_psi)

    @cached_property
    def end_value_by_section_yen(self) -> Floats:
        return self.final.end_value_yen()

    @cached_property
    def unsafe(self) -> Flags:
        """By year and section. A surface that no treatment is meant for has no forecast."""
        forecast = self.scenario.suited.any(axis=0) | (self.scenario.network.surface == "asphalt")
        return is_below(self.psi, self.scenario.settings.unsafe_psi * forecast)

    @cached_property
    def backlog_yen(self) -> Ints:
        """積み残し, by year: what the works still overdue would cost then. Not discounted."""
        at_first_yen = self.scenario.backlog_yen(self.psi, self.layers).sum(axis=1)
        return np.asarray(np.rint(at_first_yen * self.scenario.factors.price[:-1]), dtype=np.int64)

    @property
    def loss_by_year_yen(self) -> Floats:
        return self._losses_yen[0]

    @property
    def loss_by_section_yen(self) -> Floats:
        return self._losses_yen[1]

    @cached_property
    def _losses_yen(self) -> tuple[Floats, Floats]:
        """Present values of the loss from pavement below its level."""
        if not self.scenario.network.service_level_psi.any():
            return np.zeros(len(self.psi)), np.zeros(self.psi.shape[1])
        loss_yen = self.scenario.factors.discount[:-1, None] * self.scenario.loss_yen(self.psi)
        return loss_yen.sum(axis=1), loss_yen.sum(axis=0)

    @property
    def repair_by_year_yen(self) -> Floats:
        return self._costs.repair_by_year_yen

    @property
    def maintenance_by_year_yen(self) -> Floats:
        return self._costs.maintenance_by_year_yen

    @property
    def user_by_year_yen(self) -> Floats:
        return self._costs.user_by_year_yen

    @property
    def cost_by_section_yen(self) -> Floats:
        """Equation 6, with the end value taken off."""
        return self._costs.by_section_yen

    @cached_property
    def _costs(self) -> _Costs:
        scenario, years = self.scenario, np.arange(len(self.psi))[:, None]
        discount = scenario.factors.discount[years]
        repair_yen = discount * self.spending_yen
        maintenance_yen = discount * scenario.maintenance_yen(self.psi, years)
        user_yen = discount * scenario.user_yen(self.psi, years)
        return _Costs(
            repair_yen.sum(axis=1),
            maintenance_yen.sum(axis=1),
            user_yen.sum(axis=1),
            (repair_yen + maintenance_yen + user_yen).sum(axis=0) - self.end_value_by_section_yen,
        )

    @property
    def life_cycle_cost(self) -> LifeCycleCost:
        return LifeCycleCost(
            float(self.repair_by_year_yen.sum()),
            float(self.maintenance_by_year_yen.sum()),
            float(self.user_by_year_yen.sum()),
            float(self.end_value_by_section_yen.sum()),
        )

    @property
    def cost_by_year_yen(self) -> Floats:
        """Present values that add up to the life-cycle cost: the last year bears the end value."""
        cost_yen = self.repair_by_year_yen + self.maintenance_by_year_yen + self.user_by_year_yen
        cost_yen[-1] -= self.end_value_by_section_yen.sum()
        return cost_yen


def simulate(
    scenario: Scenario, treatments: Choices, agreed_yen: Floats | None = None
) -> Simulation:
    """Follow treatments by year and section. ``agreed_yen``, where not NaN, replaces a price."""
    psi_before, psi = np.empty(treatments.shape), np.empty(treatments.shape)
    spending_yen = np.zeros(treatments.shape, dtype=np.int64)
    layers = np.empty((2, *treatments.shape), dtype=np.float32)
    pavements = Pavements(scenario)
    for year, chosen in enumerate(treatments):
        psi[year] = psi_before[year] = pavements.psi()
        treated = np.flatnonzero(chosen != KEEP)
        if treated.size:
            pavements.treat(chosen)
            psi[year] = pavements.psi()
            # Equation 2: x is the work's price where there is one, and 0 elsewhere.
            spending_yen[year, treated] = scenario.price_yen(year)[chosen[treated], treated]
        layers[:, year] = pavements.layers
        pavements.pass_year()
    if agreed_yen is not None:
        agreed = ~np.isnan(agreed_yen) & (treatments != KEEP)
        spending_yen[agreed] = agreed_yen[agreed]
    return Simulation(
        scenario, treatments, spending_yen, psi_before, psi, Layers(*layers), pavements
    )
