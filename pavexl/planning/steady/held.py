"""The plan that a workbook holds, from which the next run starts, and all that is kept with it."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from pavexl.planning.comparing.trials import Comparison

Cause = Literal[
    "cut", "more_money", "budget", "inspection", "price", "decision", "settings", "imported",
    "fresh", "knock_on",
]  # fmt: skip
Basis = Literal["exact", "replanned", "within_margin", "estimate"]


class PlannedWork(NamedTuple):
    section_id: str
    year: int
    # A key. An imported programme may leave it blank.
    treatment: str


@dataclass(frozen=True)
class Change:
    """A section's first work that differs from the plan held before. None and "": no such work."""

    section_id: str
    year_before: int | None
    year_after: int | None
    treatment_before: str
    treatment_after: str
    cause: Cause


@dataclass(frozen=True)
class MadeFrom:
    """Enough of what the office had typed to say later why a work has moved. It proves nothing."""

    open_year: int
    # Digests: of the settings, treatments and classes; of each section's data, and of its prices.
    standards: str
    inspections: str
    prices: str
    # By year of the plan: the cap, and a digest of the works and bans.
    caps_yen: tuple[int | None, ...]
    decisions: tuple[str, ...]
    # What the plan leaves of the total budget.
    spare_yen: int | None


@dataclass(frozen=True)
class Proof:
    # Of exactly what the solver was given, and of the plan. The bound holds for that alone.
    digest: str
    lower_bound_yen: float
    # By year from ``first_year``. They give a true bound for any problem.
    first_year: int
    shadow_prices: tuple[float, ...]
    # What the plan costs above the best that each job could do at those prices. Format 2 lacks it.
    regret_yen: float | None
    # A digest of which sections can share a site, and by what rules.
    grouping: str
    # The gap when prices were last searched for.
    searched_gap: float


class PricedDecision(NamedTuple):
    """What a row of Works adds to the total cost."""

    section_id: str
    year: int
    is_ban: bool
    until_year: int | None
    cost_yen: float
    basis: Basis
    pushed_out: tuple[str, ...]


@dataclass(frozen=True)
class HeldPlan:
    works: tuple[PlannedWork, ...] = ()
    # Those of them in a site under the least length. None: not recorded.
    short_works: tuple[PlannedWork, ...] | None = ()
    # The works that were short when this year was opened, and so may be in any plan made in it.
    excused_works: tuple[PlannedWork, ...] = ()
    # An imported programme has neither.
    made_from: MadeFrom | None = None
    proof: Proof | None = None
    # What the run that made it did to the plan held before.
    changes: tuple[Change, ...] = ()

    # Worked out on request, and kept for as long as the proof's digest holds.
    fresh_saving_yen: float | None = None
    decision_costs: tuple[PricedDecision, ...] = ()
    comparison: Comparison | None = field(default=None, compare=False)
