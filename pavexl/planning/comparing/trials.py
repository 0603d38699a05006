"""The answers of ``compare``, as data for the sheets and the terminal."""

import json
from dataclasses import asdict, dataclass
from typing import Any, Literal

import numpy as np

from pavexl.model.arrays import Floats, Ints
from pavexl.model.simulation import LifeCycleCost
from pavexl.problems import Problem

Rule = Literal["optimised", "worst_first", "on_failure"]


@dataclass(frozen=True, eq=False)
class Trial:
    """One rule under one budget. Condition is weighted by area, over the years not settled."""

    rule: Rule
    # Of the reference budget: 0.9 is a cut of 10%.
    budget_share: float
    mean_cap_yen: int
    life_cycle_cost: LifeCycleCost
    shortfall_loss_yen: float
    site_cost_yen: float
    # None for a rule that does not optimise.
    total_lower_bound_yen: float | None
    mean_spending_yen: int
    mean_psi: float
    final_psi: float
    share_below_level: float
    # Over all the plan's years.
    spending_yen: Ints
    backlog_yen: Ints
    psi_by_year: Floats

    @property
    def total_cost_yen(self) -> float:
        return self.life_cycle_cost.total_yen + self.shortfall_loss_yen + self.site_cost_yen

    @property
    def lower_bound_yen(self) -> float | None:
        """On the life-cycle cost of the plans with no more loss and site cost than this one."""
        if self.total_lower_bound_yen is None:
            return None
        return self.life_cycle_cost.total_yen - (self.total_cost_yen - self.total_lower_bound_yen)


@dataclass(frozen=True, eq=False)
class Comparison:
    # True if the reference budget is the office's own limits; False if it is the free plan's mean
    # request, or its dearest work where that is more.
    uses_own_limits: bool
    # The plan with no limit on money. Its mean_cap_yen is its mean request.
    unlimited: Trial
    # The optimised plan by rising budget. Shares 0.7, 0.8, 0.9 and 1.0 are always present.
    budgets: tuple[Trial, ...]
    # The three rules at share 1.0, the optimised one first.
    rules: tuple[Trial, ...]
    # The least flat cap found that keeps the service level as well as unlimited money does.
    # None if no class in use has a service level.
    least_level_budget_yen: int | None
    # The same once the backlog of the first catch_up_years years is excused.
    least_budget_after_catch_up_yen: int | None
    catch_up_years: int
    notices: tuple[Problem, ...]

    def as_text(self) -> str:
        notices = [(each.key, dict(each.arguments)) for each in self.notices]
        return json.dumps(asdict(self) | {"notices": notices}, default=np.ndarray.tolist)

    @classmethod
    def from_text(cls, text: str) -> "Comparison":
        def trial(fields: dict[str, Any]) -> Trial:
            fields |= {
                key: np.array(each) for key, each in fields.items() if isinstance(each, list)
            }
            fields["life_cycle_cost"] = LifeCycleCost(**fields["life_cycle_cost"])
            return Trial(**fields)

        fields = json.loads(text)
        fields |= {key: tuple(map(trial, fields[key])) for key in ("budgets", "rules")}
        notices = tuple(Problem(key, arguments=each) for key, each in fields["notices"])
        return cls(**fields | {"unlimited": trial(fields["unlimited"]), "notices": notices})
