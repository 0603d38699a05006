"""Everything that a plan is computed from: an office's inputs, and its records of past years."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from typing import TYPE_CHECKING, Literal

import numpy as np

from pavexl.model.arrays import Ints
from pavexl.model.road_classes import RoadClass
from pavexl.model.sections import SectionTable
from pavexl.model.settings import Settings
from pavexl.model.treatments import Treatment
from pavexl.planning.by_posts.units import SurveyUnits
from pavexl.planning.forecasting.inspections import Inspections
from pavexl.planning.steady.held import HeldPlan
from pavexl.problems import Origin, Place
from pavexl.words import Language

if TYPE_CHECKING:
    from pavexl.planning.funding import FundingProgramme
    from pavexl.planning.geometry import Geometry

WorkStatus = Literal[
    "allocated", "contracted", "done", "carried", "slipped", "fixed", "forbidden", "not_before"
]
Verdict = Literal["requested", "funded", "deferred", "changed", "brought_forward"]
# What the user asks of the next run, for one year of the log.
Instruction = Literal["hand_in", "spend", "correct"]
ChangeKind = Literal["split", "merge", "hand_over"]
Reason = Literal["fixed", "slipped", "service_level", "least_cost", "levelling"]


@dataclass(frozen=True)
class LogEntry:
    """One fiscal year of the budget log. The user types the cap and the notified amount."""

    year: int
    cap_yen: int | None = None
    # None is "not yet"; 0 is no money.
    notified_yen: int | None = None
    instruction: Instruction | None = None
    # Whether the notified amount was typed with its unit, which rules out a slip of unit.
    confirmed: bool = field(default=False, compare=False)
    # Whether it came from a flag or an argument, where a number is yen and no one can be asked.
    from_flag: bool = field(default=False, compare=False)

    # Recorded when the request is handed in, or else when the year is settled.
    requested_yen: int | None = None
    handed_in_on: date | None = None
    # The rest is the record of a revision, and blank until the year is settled.
    allocated_yen: int | None = None
    # The amount that the allocation was made from. None in a year granted in full.
    settled_on_yen: int | None = None
    # Amounts that a supplementary budget replaced, oldest first.
    earlier_amounts_yen: tuple[int, ...] = ()
    cut_cost_yen: float | None = None
    revised_on: date | None = None

    origin: Origin = field(default=Origin(), compare=False, repr=False)

    @property
    def settled(self) -> bool:
        return self.allocated_yen is not None

    @property
    def amount_changed(self) -> bool:
        """Whether the notified amount is other than the one that the year was settled on."""
        if self.settled_on_yen is None and self.allocated_yen is not None:
            # A year granted in full stands under any amount that covers it.
            return self.notified_yen is not None and self.notified_yen < self.allocated_yen
        return self.notified_yen != self.settled_on_yen

    @property
    def left_over_yen(self) -> int | None:
        if self.settled_on_yen is None or self.allocated_yen is None:
            return None
        return self.settled_on_yen - self.allocated_yen


@dataclass(frozen=True)
class Work:
    """A row of Works. A revision sets "allocated", and every other status is the user's."""

    section_id: str
    year: int
    status: WorkStatus
    # A treatment's key. Blank in a fixed work leaves the choice to the plan.
    treatment: str = ""
    price_yen: int | None = None
    # The last year of a "forbidden" period. None: that one year.
    until_year: int | None = None
    note: str = ""
    # The number of its site within the year, from the time it is allocated.
    site: int | None = None
    # The year that first funded a work which has since slipped.
    slipped_from: int | None = None
    # The year that pays for a work which was carried into the next.
    carried_from: int | None = None
    # Typed for the whole site. The next run shares them out and clears them.
    site_status: WorkStatus | None = None
    site_price_yen: int | None = None
    # Whether the price was typed with its unit.
    confirmed: bool = field(default=False, compare=False)
    origin: Origin = field(default=Origin(), compare=False, repr=False)

    @property
    def is_ban(self) -> bool:
        return self.status in ("forbidden", "not_before")

    @property
    def is_let(self) -> bool:
        """Whether a contract binds the office, so that no revision may take the work back."""
        return self.status in ("contracted", "carried", "done")

    @property
    def is_funded(self) -> bool:
        return self.is_let or self.status == "allocated"

    @property
    def was_carried(self) -> bool:
        return self.status == "carried" or self.carried_from is not None


@dataclass(frozen=True)
class Line:
    """One section in one year's request, and what became of it."""

    year: int
    section_id: str
    job: str
    verdict: Verdict
    reason: Reason
    # Blank and 0 where the section was not requested, or not funded.
    requested_treatment: str
    requested_yen: int
    funded_treatment: str
    funded_yen: int
    psi_before: float
    # Present value added by leaving the section for at least this year, if every later request
    # is granted. None for a fixed work.
    deferral_cost_yen: float | None
    # Whether leaving it adds time below the service level.
    deferral_breaks_level: bool
    # The year to which a deferred work moved. None if it left the plan, or was not deferred.
    moved_to_year: int | None
    # The reason in full, which ``answers.wording`` puts into words. Blank in old records.
    why: str = ""
    why_yen: int | None = None
    why_year: int | None = None
    why_treatment: str = ""
    # The number of its site in the recorded request.
    site: int | None = None


@dataclass(frozen=True)
class RevisionRow:
    """What the revision of one year did to one year of the plan."""

    revised_year: int
    year: int
    request_before_yen: int
    request_after_yen: int
    # Present value of that year's total cost, after minus before.
    added_cost_yen: float
    # The part of it that the office pays: repairs and maintenance. None in old records.
    added_spending_yen: float | None = None
    # Sections below their level at some time from the revised year to this one.
    below_before: int | None = None
    below_after: int | None = None


@dataclass(frozen=True)
class SectionChange:
    """A split, a merge or a hand-over. The user types it, and the next run applies it."""

    kind: ChangeKind
    old_ids: tuple[str, ...]
    # A run names them if they are blank.
    new_ids: tuple[str, ...] = ()
    # Of the pieces of a split, whose last may be left out; and once applied, of a merge's members.
    lengths_m: tuple[float, ...] = ()
    note: str = ""
    # Its place in the order of applying, from 1. None while it waits.
    number: int | None = None
    origin: Origin = field(default=Origin(), compare=False, repr=False)


@dataclass(frozen=True)
class Study:
    language: Language
    settings: Settings
    sections: SectionTable
    treatments: tuple[Treatment, ...]
    road_classes: tuple[RoadClass, ...]
    # By rising year. A year with nothing in it may be absent.
    log: tuple[LogEntry, ...] = ()
    works: tuple[Work, ...] = ()
    lines: tuple[Line, ...] = ()
    revisions: tuple[RevisionRow, ...] = ()
    setting_places: Mapping[str, Place] = field(default_factory=dict, compare=False, repr=False)
    geometry: "Geometry" = field(default_factory=dict, repr=False)
    # The plan as the last run left it.
    held: HeldPlan | None = field(default=None, repr=False)
    inspections: Inspections = field(default=Inspections(), repr=False)
    survey_units: SurveyUnits = field(default_factory=SurveyUnits, repr=False)
    programmes: "tuple[FundingProgramme, ...]" = ()
    section_changes: tuple[SectionChange, ...] = ()
    # What undoes each revision, oldest first, as ``history.journal`` packs it.
    journal: tuple[str, ...] = field(default=(), repr=False)
    # The first year at the last run, which typed ages and undated values are counted from.
    base_year: int | None = field(default=None, compare=False)

    def setting_place(self, key: str) -> Place:
        """The cell or flag that gave a setting, or else its key."""
        return self.setting_places.get(key, Place(key))

    def log_entry(self, year: int) -> LogEntry:
        return next((entry for entry in self.log if entry.year == year), LogEntry(year))

    def with_log_entry(self, entry: LogEntry) -> "Study":
        others = [each for each in self.log if each.year != entry.year]
        return replace(self, log=tuple(sorted([*others, entry], key=lambda each: each.year)))


def job_numbers(study: Study) -> Ints:
    """By section. Sections with one job name share a number, and each other has its own."""
    numbers: dict[str | int, int] = {}
    names = study.sections.text("job")
    by_section = [numbers.setdefault(name or row, len(numbers)) for row, name in enumerate(names)]
    return np.array(by_section, dtype=np.int64)
