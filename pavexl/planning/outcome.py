"""A plan and all that is reported about it. Costs are present values unless they are spending."""

from dataclasses import dataclass
from functools import cached_property
from math import ceil, floor, log10

from pavexl.model.arrays import Floats, Ints
from pavexl.model.network import Network
from pavexl.model.simulation import LifeCycleCost, Simulation
from pavexl.planning.answers import Answers
from pavexl.planning.decisions import DecisionCost
from pavexl.planning.draft import Draft
from pavexl.planning.shortfalls import Shortfall
from pavexl.planning.sites import Site, SiteFinder
from pavexl.planning.steady.held import Change
from pavexl.planning.study import Line, Study, Work
from pavexl.problems import Problem
from pavexl.words import Message

# Two sums of the same costs in different orders differ by less than this share.
ROUNDING_GAP = 1e-11


@dataclass(frozen=True, eq=False)
class Outcome:
    # The inputs, with the records as this run leaves them.
    study: Study
    # Each section's values after blanks were filled, and which of them were assumed.
    network: Network
    # Treatment, spending and condition by year and section, in the order of study.projects.
    simulation: Simulation
    # Past works on sections since removed from Projects. They still count in the totals below.
    retired_works: tuple[Work, ...]

    # Equation 5: spending by year, not discounted.
    request_yen: Ints
    life_cycle_cost: LifeCycleCost
    # Neither is money that the office pays: the loss from pavement below its level, and the
    # burden of opening sites.
    shortfall_loss_yen: float
    site_cost_yen: float
    # No plan with the same limits and history has a lower total.
    total_lower_bound_yen: float
    # By year. Infinite where there is no cap, and in settled years.
    caps_yen: Floats
    # What one more yen in each year would save of the total.
    shadow_prices: Floats

    # The first year not settled; one past the last year when all are.
    open_year: int
    # The first year from open_year on that asks for money, and its lines. None if there is none.
    request_year: int | None
    request_lines: tuple[Line, ...]
    shortfalls: tuple[Shortfall, ...]
    decision_costs: tuple[DecisionCost, ...]
    answers: Answers
    notices: tuple[Problem, ...]
    # For the figures that are worked out only on request.
    draft: Draft

    @property
    def site_finder(self) -> SiteFinder:
        return self.draft.site_finder

    @property
    def total_cost_yen(self) -> float:
        """What the plan minimises."""
        return self.life_cycle_cost.total_yen + self.shortfall_loss_yen + self.site_cost_yen

    @property
    def lower_bound_yen(self) -> float:
        """On the life-cycle cost of the plans with no more loss and site cost than this one."""
        return self.life_cycle_cost.total_yen - self._gap_yen

    @property
    def fresh_saving_yen(self) -> float | None:
        """What ignoring the plan held would save of the total. None until it is asked for."""
        return self.study.held.fresh_saving_yen if self.study.held else None

    @property
    def changes(self) -> tuple[Change, ...]:
        """What the last run that moved any work did to the plan held before it."""
        return self.study.held.changes if self.study.held else ()

    @property
    def backlog_yen(self) -> Ints:
        return self.simulation.backlog_yen

    @cached_property
    def sites(self) -> tuple[Site, ...]:
        """Of every year."""
        return tuple(self.site_finder.of_plan(self.simulation, self.years))

    @property
    def _gap_yen(self) -> float:
        return max(0.0, self.total_cost_yen - self.total_lower_bound_yen)

    @property
    def years(self) -> range:
        return self.study.settings.fiscal_years

    @property
    def gap(self) -> float:
        """The most that any plan could save, as a share of this plan's total."""
        return self._gap_yen / abs(self.total_cost_yen) if self.total_cost_yen else 0.0

    @property
    def proof(self) -> Message:
        """The gap in plain words. It is rounded up, so that the sentence stays true."""
        if self.gap < ROUNDING_GAP:
            return Message("common.proof.optimal")
        decimals = min(4, max(1, 1 - floor(log10(100 * self.gap))))
        percent = ceil(100 * self.gap * 10**decimals) / 10**decimals
        return Message("common.proof.within", {"percent": f"{percent:g}"})

    @property
    def latest_lines(self) -> tuple[Line, ...]:
        """What the latest settled year funded and deferred."""
        return tuple(line for line in self.study.lines if line.year == self.open_year - 1)
