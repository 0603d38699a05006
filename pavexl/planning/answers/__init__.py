"""What a chief is asked about a plan: why not this road, what comes next, and what is unsafe."""

from dataclasses import dataclass

from pavexl.planning.answers.reserve import Reserve, reserve_of
from pavexl.planning.answers.waiting import Wait, waits_of
from pavexl.planning.draft import Draft
from pavexl.planning.shortfalls import Emergency, emergencies_of


@dataclass(frozen=True, eq=False)
class Answers:
    # By section, about the first open year. Empty when every year is settled.
    waits: tuple[Wait, ...]
    reserve: Reserve
    emergencies: tuple[Emergency, ...]


def answers_of(draft: Draft) -> Answers:
    return Answers(waits_of(draft), reserve_of(draft), emergencies_of(draft))
