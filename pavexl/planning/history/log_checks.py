"""Checks that the budget log fits the plan's years, and that its settled years stand."""

from collections import Counter
from itertools import product

from pavexl.planning.checks.faults import Faults
from pavexl.planning.history.balance import overspending
from pavexl.planning.history.lineage import heirs_of
from pavexl.planning.history.works import open_year_of
from pavexl.planning.study import Line, LogEntry, Study
from pavexl.words import Message


def check_log(study: Study, faults: Faults) -> None:
    years, open_year = study.settings.fiscal_years, open_year_of(study)
    last_settled = max((entry.year for entry in study.log if entry.settled), default=0)
    if last_settled >= years.stop:
        facts = {"year": last_settled, "least_years": last_settled - years.start + 1}
        faults.error("plan_ends_too_soon", study.setting_place("years"), len(years), **facts)
    seen = set()
    for entry in study.log:
        place = entry.origin.place
        if entry.year in seen:
            faults.error("repeated_key", place("year"), entry.year)
        seen.add(entry.year)
        latest = entry.year == open_year - 1 and entry.year in years
        _check_instruction(entry, faults, range(open_year, years.stop), latest)
        if entry.year not in years and not entry.settled:
            if entry.notified_yen is not None:
                faults.error("year_outside_plan", place("year"), year=entry.year)
            elif entry.cap_yen is not None:
                faults.warn("year_outside_plan", place("year"), year=entry.year)
        elif entry.year < open_year or entry.settled:
            _check_settled(entry, faults, correctable=latest)
    _check_recorded_works(study, faults)
    faults.warnings += overspending(study)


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


def _check_instruction(entry: LogEntry, faults: Faults, open_years: range, latest: bool) -> None:
    place = entry.origin.place("instruction")
    if entry.instruction == "hand_in" and entry.year not in open_years:
        faults.error("hand_in_misplaced", place, year=entry.year)
    elif entry.instruction in ("spend", "correct") and not (latest and entry.settled):
        faults.error("instruction_misplaced", place, year=entry.year)


def _check_recorded_works(study: Study, faults: Faults) -> None:
    """A row lost from Works would turn a repaired road into one that never was."""
    allocated_yen, listed = Counter[int](), set()
    amended_years = {line.year for line in study.lines if line.reason == "slipped"}
    for work in study.works:
        if work.is_funded or work.status == "slipped":
            years = range(work.slipped_from or work.year, work.year + 1)
            listed |= {(work.section_id, year) for year in (*years, work.year)}
            allocated_yen[work.year] += work.price_yen or 0
            if work.status != "allocated" or len(years) > 1:
                amended_years.update(years)
    heirs = heirs_of(study)

    def is_lost(line: Line) -> bool:
        # A work that had slipped may turn out to have been done the year before.
        years = (line.year, line.year - (line.reason == "slipped"))
        return listed.isdisjoint(product((line.section_id, *heirs.get(line.section_id, ())), years))

    lost_years = {line.year for line in study.lines if line.funded_treatment and is_lost(line)}
    for entry in study.log:
        is_off = (
            entry.year not in amended_years and allocated_yen[entry.year] != entry.allocated_yen
        )
        if entry.settled and (is_off or entry.year in lost_years):
            place = entry.origin.place("allocated_yen")
            faults.warn("works_differ_from_log", place, entry.allocated_yen, year=entry.year)
