"""The plan that a workbook holds, from which the next run starts."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

Cause = Literal[
    "cut", "more_money", "budget", "inspection", "price", "decision", "settings", "imported",
    "fresh", "knock_on",
]  # fmt: skip


class PlannedWork(NamedTuple):
    section_id: str
    year: int
    # A key. An imported programme may leave it blank.
    treatment: str


@dataclass(frozen=True)
class HeldPlan:
    works: tuple[PlannedWork, ...] = ()
    # What the plan was made from and what was proved of it. An imported programme has none.
    notes: tuple[tuple[str, str], ...] = ()

    def note(self, key: str) -> str:
        return next((text for each, text in self.notes if each == key), "")

    def with_notes(self, **notes: str) -> "HeldPlan":
        """A blank note is dropped."""
        merged = dict(self.notes) | notes
        return HeldPlan(self.works, tuple(sorted((k, text) for k, text in merged.items() if text)))


@dataclass(frozen=True)
class Change:
    """A section's first work that differs from the plan held before. None and "": no such work."""

    section_id: str
    year_before: int | None
    year_after: int | None
    treatment_before: str
    treatment_after: str
    cause: Cause
