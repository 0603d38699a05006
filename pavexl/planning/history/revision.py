"""What Make plan, Revise plan and Undo do to a study's history."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from pavexl.planning.checks import checked
from pavexl.planning.draft import Draft, draft_of
from pavexl.planning.history.contracts import with_request_sites
from pavexl.planning.history.journal import with_step
from pavexl.planning.history.records import recorded_request, with_lines, with_notified
from pavexl.planning.history.settling import Settling, asks_the_same
from pavexl.planning.history.slips import is_typo, require_likely, require_likely_prices
from pavexl.planning.history.undo import taken_back, undo_revision
from pavexl.planning.history.works import open_year_of
from pavexl.planning.lines import request_lines
from pavexl.planning.notices import notice
from pavexl.planning.outcome import Outcome
from pavexl.planning.plan import outcome_of
from pavexl.planning.steady.held import Cause, HeldPlan, PlannedWork
from pavexl.planning.study import LogEntry, Study
from pavexl.problems import Problem
from pavexl.progress import Progress, silent

__all__ = ["replan", "revise_plan", "undo_plan", "undo_revision", "with_notified"]


def replan(
    study: Study, today: date | None = None, progress: Progress = silent, *, fresh: bool = False
) -> Outcome:
    """The plan for the study as it stands. It settles no year, but may put a request on record."""
    study, _ = checked(study)
    draft, notices = _with_requests_recorded(draft_of(study, progress, fresh=fresh), today)
    return outcome_of(draft, notices, cause="fresh" if fresh else None)


def revise_plan(
    study: Study, today: date | None = None, progress: Progress = silent, *, fresh: bool = False
) -> Outcome:
    """With nothing new in the log this is ``replan``, so revising twice changes nothing."""
    typed, _ = checked(study)
    settling = Settling(today or date.today(), progress)
    study, draft = _with_latest_year_revised(typed, settling)
    for entry in study.log:
        if entry.notified_yen is not None and not entry.settled:
            study, draft = _with_year_revised(study, draft, entry, settling)
    if fresh:
        draft = draft_of(draft.study, progress, draft, fresh=True)
    has_news = any(e.notified_yen is not None or e.instruction for e in typed.log)
    if not (has_news or typed.section_changes):
        settling.notices.append(notice("nothing_notified"))
    latest = draft.study.log_entry(open_year_of(draft.study) - 1)
    was_yen = typed.log_entry(latest.year).allocated_yen or latest.requested_yen or 0
    cause: Cause | None = "more_money" if (latest.allocated_yen or 0) > was_yen else None
    draft, notices = _with_requests_recorded(draft, today)
    notices = [*settling.notices, *notices]
    return outcome_of(
        draft, notices, since=_plan_before(typed, draft.study), cause="fresh" if fresh else cause
    )


def undo_plan(study: Study, progress: Progress = silent) -> Outcome:
    """The plan that was held before the latest revision."""
    study, _ = checked(study)
    year = open_year_of(study) - 1
    undone = undo_revision(study)
    entry = undone.log_entry(year)
    if entry.notified_yen is not None and not entry.settled:
        # No journal held the allocation that the supplementary budget replaced.
        draft = Settling(date.today(), progress).first(draft_of(undone, progress))
        return outcome_of(draft)
    return replan(undone, progress=progress)


def _plan_before(typed: Study, revised: Study) -> HeldPlan | None:
    """The plan to list changes against. It starts a year earlier if that was allocated again."""
    year, held = open_year_of(typed) - 1, typed.held

    def funded(study: Study) -> set[PlannedWork]:
        works = [work for work in study.works if work.year == year and work.is_funded]
        return {PlannedWork(work.section_id, year, work.treatment) for work in works}

    if held is None or funded(typed) == funded(revised):
        return held
    made_from = held.made_from and replace(held.made_from, open_year=year)
    return replace(held, works=(*funded(typed), *held.works), made_from=made_from)


def _with_latest_year_revised(study: Study, settling: Settling) -> tuple[Study, Draft]:
    """The study that the next step starts from, and its draft."""
    latest = study.log_entry(open_year_of(study) - 1)
    if latest.settled and latest.amount_changed:
        expected_yen = latest.requested_yen or latest.settled_on_yen or 0
        settling.notices += require_likely(study, latest, expected_yen)
        if is_typo(latest):
            study = _without_typo(study, latest)
            latest = study.log_entry(latest.year)
    draft = draft_of(study, settling.progress)
    if not (latest.settled and (latest.amount_changed or latest.instruction == "spend")):
        return study, draft
    require_likely_prices(study, latest.year, draft.case.scenario.network)
    draft = settling.again(draft)
    if latest.amount_changed:
        change_yen = (latest.notified_yen or 0) - (latest.settled_on_yen or 0)
        settling.notices.append(notice("supplementary", year=latest.year, change_yen=change_yen))
    elif draft.study.works == study.works:
        settling.notices.append(notice("nothing_to_spend_on", year=latest.year))
        study = study.with_log_entry(replace(latest, instruction=None))
        return study, draft_of(study, settling.progress, draft)
    return _journalled(study, draft, [latest.year])


def _without_typo(study: Study, latest: LogEntry) -> Study:
    """The study as if the mistyped amount had never been revised. Its request stays on record."""
    year, request = latest.year, recorded_request(study, latest.year) or ()
    while (
        entry := study.log_entry(year)
    ).settled and entry.settled_on_yen == latest.settled_on_yen:
        study = taken_back(study)
    entry = replace(
        entry,
        notified_yen=latest.notified_yen,
        confirmed=True,
        requested_yen=latest.requested_yen,
    )
    return (study if entry.settled else with_lines(study, year, request)).with_log_entry(entry)


def _with_year_revised(
    study: Study, draft: Draft, entry: LogEntry, settling: Settling
) -> tuple[Study, Draft]:
    first_year = study.settings.first_year
    later_yen = draft.request_yen[draft.case.open_year :]
    request_yen = entry.requested_yen or draft.request_yen[entry.year - first_year]
    settling.notices += require_likely(study, entry, int(request_yen or later_yen.mean()))
    if blank_years := range(open_year_of(study), entry.year):
        study, draft = _journalled(study, settling.in_full_until(draft, entry.year), blank_years)
    return _journalled(study, settling.first(draft), [entry.year])


def _journalled(before: Study, draft: Draft, years: Sequence[int]) -> tuple[Study, Draft]:
    study = with_step(before, draft.study, years)
    return study, replace(draft, study=study)


def _with_requests_recorded(draft: Draft, today: date | None) -> tuple[Draft, list[Problem]]:
    """Put on record the requests that the user says are handed in."""
    study, today, notices = draft.study, today or date.today(), []
    for entry in study.log:
        year = entry.year - study.settings.first_year
        if entry.instruction == "hand_in":
            lines = with_request_sites(draft.site_finder, request_lines(draft, year))
            requested_yen = int(draft.request_yen[year])
            entry = replace(
                entry, instruction=None, requested_yen=requested_yen, handed_in_on=today
            )
            study = with_lines(study, entry.year, lines).with_log_entry(entry)
        elif entry.instruction == "correct" and not entry.amount_changed:
            study = study.with_log_entry(replace(entry, instruction=None))
        elif entry.handed_in_on and year in draft.case.open_years:
            request = recorded_request(study, entry.year) or ()
            if not asks_the_same(request, draft, year):
                facts = {"year": entry.year, "planned_yen": int(draft.request_yen[year])}
                place = entry.origin.place("requested_yen")
                notices.append(notice("request_differs", place, entry.requested_yen, **facts))
    return replace(draft, study=study), notices
