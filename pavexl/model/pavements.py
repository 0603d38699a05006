"""The state of every section, carried from one year to the next."""

import numpy as np

from pavexl.model.arrays import KEEP, Choices, Floats, Ints, take
from pavexl.model.scenario import Scenario
from pavexl.model.treatments import DAMAGED_BASE, Layers
from pavexl.model.wear import NO_CURVE


class Pavements:
    """PSI is ``top_psi`` less the loss after ``pace × exposure_years``, and never below 0.

    ``year`` is counted from 0, the plan's first year. Within a year an inspection comes first and
    a repair second, so a section repaired in the year of its inspection counts as repaired.
    """

    def __init__(self, scenario: Scenario) -> None:
        self._scenario = scenario
        network, settings = scenario.network, scenario.settings
        self._inspected_in = network.inspection_year - settings.first_year
        self._repaired_in = network.last_repair_year - settings.first_year
        first_inspection = int(np.nanmin(self._inspected_in, initial=0))
        self.year = min(first_inspection, -len(scenario.earlier_works))

        self.ta_cm = network.ta_cm
        self.wear = scenario.wear(self.ta_cm)
        self.top_psi = np.full(len(network), settings.psi_new)
        self.pace = np.ones(len(network))
        self.exposure_years = network.age_years + self.year
        self.last_treatment: Choices = np.full(len(network), KEEP, dtype=np.int8)
        self.last_repair = -network.age_years
        # A ledger does not say what a base has carried, so each starts as new.
        self.layers = scenario.new_layers
        self._base_damaged = network.base_damaged & scenario.suited[scenario.effects.rebuilds].any(
            0
        )

        self._take_in_ledger()
        while self.year < 0:
            if -self.year <= len(scenario.earlier_works):
                self.treat(scenario.earlier_works[self.year])
            self.pass_year()

    def part(self, scenario: Scenario, sections: Ints) -> "Pavements":
        part = take(self, sections)
        part._scenario, part.wear = scenario, take(self.wear, sections)
        part.layers = Layers(*(each[sections] for each in self.layers))
        return part

    def psi(self) -> Floats:
        loss = self.wear.loss(self.pace * self.exposure_years)
        return np.asarray(np.maximum(self.top_psi - loss, 0))

    def treat(self, treatments: Choices) -> None:
        treated = treatments != KEEP
        if not treated.any():
            return
        scenario = self._scenario
        ta_cm = np.where(treated, scenario.ta_after(treatments, self.ta_cm), self.ta_cm)
        # Only AASHTO's wear depends on TA, and most works leave that as it was.
        changed = np.flatnonzero((ta_cm != self.ta_cm) & (self.wear.curve_numbers == NO_CURVE))
        self.ta_cm = ta_cm
        if changed.size:
            self.wear = self.wear.renewed(changed, scenario.wear(ta_cm, changed))
        self.top_psi[treated] = scenario.effects.psi_after[treatments[treated]]
        self.pace[treated] = scenario.effects.pace[treatments[treated]]
        self.exposure_years[treated] = 0
        self.last_treatment[treated] = treatments[treated]
        self.last_repair[treated] = self.year
        after = scenario.effects.layers_after(treatments, self.layers, scenario.new_layers)
        self.layers = Layers(*np.where(treated, after, self.layers))

    def pass_year(self) -> None:
        traffic_years = self._scenario.factors.traffic[max(self.year, 0)]
        self.exposure_years += self.wear.exposure(1.0, traffic_years)
        self.year += 1
        if self.year < self._scenario.settings.years:
            self._take_in_ledger()

    def end_value_yen(self) -> Floats:
        return self._scenario.end_value_yen(
            [self.wear], self.top_psi, self.pace, self.exposure_years, self.layers
        )

    def _take_in_ledger(self) -> None:
        """Apply what Projects says happened this year: an inspection, or a repair of any kind."""
        inspected = self._inspected_in == self.year
        if inspected.any():
            # The forecast goes on from the point on the section's curve that has the measured PSI.
            measured_psi = self._scenario.network.measured_psi
            exposure_years = self.wear.exposure_at(self.top_psi - measured_psi)
            self.exposure_years[inspected] = (exposure_years / self.pace)[inspected]
            self.top_psi[inspected] = (measured_psi + self.wear.loss(exposure_years))[inspected]
            # A repair that Projects shows after the diagnosis is taken to have mended the base.
            spent = inspected & self._base_damaged & ~(self._repaired_in >= self.year)
            self.layers = Layers(
                np.where(spent, DAMAGED_BASE, self.layers.resurfacings), self.layers.overlays
            )
        repaired = self._repaired_in == self.year
        if not repaired.any():
            return
        self.top_psi[repaired] = self._scenario.settings.psi_new
        self.pace[repaired] = 1
        self.exposure_years[repaired] = 0
        self.last_treatment[repaired] = KEEP
        self.last_repair[repaired] = self.year
