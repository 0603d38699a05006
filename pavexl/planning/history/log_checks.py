"""Checks that the budget log fits the plan's years, and that its settled years stand."""

from collections import Counter

from pavexl.planning.checks.faults import Faults
from pavexl.planning.history.works import open_year_of
from pavexl.planning.study import LogEntry, Study
from pavexl.words import Message


def check_log(study: Study, faults: Faults) -> None:
    years, open_year = study.settings.fiscal_years, open_year_of(study)
    seen = set()
    for entry in study.log:
        place = entry.origin.place
        if entry.year in seen:
            faults.error("repeated_key", place("year"), entry.year)
        seen.add(entry.year)
        if entry.year not in years and not entry.settled:
            if entry.notified_yen is not None:
                faults.error("year_outside_plan", place("year"), year=entry.year)
            elif entry.cap_yen is not None:
                faults.warn("year_outside_plan", place("year"), year=entry.year)
        elif entry.year < open_year or entry.settled:
            latest = entry.year == open_year - 1 and entry.year in years
            _check_settled(entry, faults, correctable=latest)
    _check_recorded_works(study, faults)


def _check_settled(entry: LogEntry, faults: Faults, *, correctable: bool) -> None:
    if not entry.amount_changed:
        return
    place = entry.origin.place("notified_yen")
    blank = Message("planning.value.blank")
    was = blank if entry.settled_on_yen is None else f"{entry.settled_on_yen:,}"
    if entry.notified_yen is None:
        faults.error("settled_amount_cleared", place, year=entry.year, was=was)
    elif not correctable:
        faults.error("settled_amount_changed", place, entry.notified_yen, year=entry.year, was=was)


def _check_recorded_works(study: Study, faults: Faults) -> None:
    """A row lost from Works would turn a repaired road into one that never was."""
    listed_yen, listed_works = Counter[int](), Counter[int]()
    amended_years = set()
    for work in study.works:
        if work.status == "allocated":
            listed_yen[work.year] += work.price_yen or 0
        elif work.status in ("done", "slipped"):
            amended_years.add(work.year)
        listed_works[work.year] += work.status in ("allocated", "done", "slipped")
    funded_works = Counter(line.year for line in study.lines if line.funded_treatment)
    for entry in study.log:
        # Marking a row as done may change its price, but leaves the count of rows.
        unexplained = (
            entry.year not in amended_years and listed_yen[entry.year] != entry.allocated_yen
        )
        if entry.settled and (unexplained or listed_works[entry.year] < funded_works[entry.year]):
            place = entry.origin.place("allocated_yen")
            faults.warn("works_differ_from_log", place, entry.allocated_yen, year=entry.year)
