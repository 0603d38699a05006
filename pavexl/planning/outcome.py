"""A plan and all that is reported about it. Costs are present values unless they are spending."""

from dataclasses import dataclass
from math import ceil, floor, log10

from pavexl.model.arrays import Floats, Ints
from pavexl.model.network import Network
from pavexl.model.simulation import LifeCycleCost, Simulation
from pavexl.planning.study import Line, Study, Work
from pavexl.problems import Problem
from pavexl.words import Message

# Two sums of the same costs in different orders differ by less than this share.
ROUNDING_GAP = 1e-11


@dataclass(frozen=True)
class Shortfall:
    """A section that the plan leaves below its service level, from the current year on."""

    section_id: str
    first_year: int
    years_below: int
    lowest_psi: float
    service_level_psi: float
    # The cheapest work that would lift it in first_year. Blank and None if no treatment may.
    treatment: str
    needed_yen: int | None


@dataclass(frozen=True)
class DecisionCost:
    """What one row of Works adds to the life-cycle cost, money limits aside."""

    work: Work
    cost_yen: float
    # Whether the decision adds time below the service level, which can make it look cheap.
    breaks_level: bool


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
    # No plan with the same limits and history, and no more shortfall, costs less.
    lower_bound_yen: float
    # By year. Infinite where there is no cap, and in settled years.
    caps_yen: Floats
    # Present value saved by one more yen in each year. Where money is too short for the service
    # level it includes the shortfall charge, and shadow_prices_include_charge is true.
    shadow_prices: Floats
    shadow_prices_include_charge: bool

    # The first year not settled; one past the last year when all are.
    open_year: int
    # The first year from open_year on that asks for money, and its lines. None if there is none.
    request_year: int | None
    request_lines: tuple[Line, ...]
    shortfalls: tuple[Shortfall, ...]
    decision_costs: tuple[DecisionCost, ...]
    notices: tuple[Problem, ...]

    @property
    def years(self) -> range:
        return self.study.settings.fiscal_years

    @property
    def gap(self) -> float:
        """The most that any plan could save, as a share of this plan's cost."""
        total_yen = self.life_cycle_cost.total_yen
        return max(0.0, total_yen - self.lower_bound_yen) / abs(total_yen) if total_yen else 0.0

    @property
    def proof(self) -> Message:
        """The gap in plain words. It is rounded up, so that the sentence stays true."""
        suffix = "_at_level" if self.network.service_level_psi.any() else ""
        if self.gap < ROUNDING_GAP:
            return Message(f"common.proof.optimal{suffix}")
        decimals = min(4, max(1, 1 - floor(log10(100 * self.gap))))
        percent = ceil(100 * self.gap * 10**decimals) / 10**decimals
        return Message(f"common.proof.within{suffix}", {"percent": f"{percent:g}"})

    @property
    def latest_lines(self) -> tuple[Line, ...]:
        """What the latest settled year funded and deferred."""
        return tuple(line for line in self.study.lines if line.year == self.open_year - 1)
