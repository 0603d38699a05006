"""Settle each year that has been notified, and plan the years after it."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date

import numpy as np

from pavexl.planning.allocation import added_by_year_yen, allocate_year
from pavexl.planning.checks import require_sound
from pavexl.planning.draft import Draft, carried_on, draft_of, excess_error
from pavexl.planning.history.records import (
    reopened,
    undo_revision,
    with_notified,
    with_year_settled,
)
from pavexl.planning.history.works import open_year_of
from pavexl.planning.lines import settled_lines
from pavexl.planning.notices import notice
from pavexl.planning.outcome import Outcome
from pavexl.planning.plan import make_plan, outcome_of
from pavexl.planning.study import RevisionRow, Study
from pavexl.problems import Problem, listed
from pavexl.progress import Progress, silent
from pavexl.solver.limits import FixedWorksExceedLimit

__all__ = ["as_settled", "revise_plan", "undo_plan", "undo_revision", "with_notified"]


def revise_plan(study: Study, today: date | None = None, progress: Progress = silent) -> Outcome:
    """With no new amount in the log this is ``make_plan``, so revising twice changes nothing."""
    require_sound(study)
    today = today or date.today()
    draft = draft_of(_with_corrected_year_open(study), progress)
    notices: list[Problem] = []
    for entry in draft.study.log:
        if entry.notified_yen is not None and not entry.settled:
            draft = _granted_in_full_until(draft, entry.year, today)
            draft = _revised(draft, entry.notified_yen, today, progress, notices)
    notices += _withdrawn_works(study, draft.study)
    if all(entry.notified_yen is None for entry in study.log):
        notices.append(notice("nothing_notified"))
    return outcome_of(draft, notices)


def undo_plan(study: Study, progress: Progress = silent) -> Outcome:
    """The plan before the latest revision. An amount that it replaced is allocated again."""
    study = undo_revision(study)
    if any(entry.requested_yen is not None and not entry.settled for entry in study.log):
        waiting = {e.year: e.notified_yen for e in study.log if e.requested_yen is None}
        study = revise_plan(with_notified(study, dict.fromkeys(waiting)), progress=progress).study
        study = with_notified(study, waiting)
    return make_plan(study, progress)


def as_settled(study: Study) -> Study:
    """The study without whatever has been typed over the amounts of its settled years."""
    typed_over = [entry for entry in study.log if entry.settled and entry.amount_changed]
    return with_notified(study, {entry.year: entry.settled_on_yen for entry in typed_over})


def _with_corrected_year_open(study: Study) -> Study:
    latest = study.log_entry(open_year_of(study) - 1)
    if not (latest.settled and latest.amount_changed):
        return study
    replaced = () if latest.settled_on_yen is None else (latest.settled_on_yen,)
    earlier_yen = latest.earlier_amounts_yen + replaced
    return reopened(study, replace(latest, earlier_amounts_yen=earlier_yen))


def _granted_in_full_until(draft: Draft, fiscal_year: int, today: date) -> Draft:
    study = draft.study
    blank_years = range(draft.case.open_year, fiscal_year - study.settings.first_year)
    for year in blank_years:
        study = with_year_settled(study, draft, year, draft.schedule[year], today)
    return carried_on(draft, study) if blank_years else draft


def _revised(
    before: Draft, notified_yen: int, today: date, progress: Progress, notices: list[Problem]
) -> Draft:
    study, year = before.study, before.case.open_year
    fiscal_year = study.settings.first_year + year
    try:
        chosen, gap_yen = allocate_year(before, notified_yen, progress)
    except FixedWorksExceedLimit as excess:
        raise excess_error(study, excess, fiscal_year) from None
    if gap_yen:
        notices.append(notice("allocation_not_proven", year=fiscal_year, gap_yen=gap_yen))
    # Planned afresh, so that it is the very plan that the saved workbook will give.
    after = draft_of(with_year_settled(study, before, year, chosen, today), progress, before)

    added_yen = np.zeros(before.case.years)
    if not np.array_equal(chosen, before.schedule[year]):
        added_yen = added_by_year_yen(before, after)
    asked_yen = before.request_yen.tolist(), after.request_yen.tolist()
    rows = [
        RevisionRow(fiscal_year, fiscal_year - year + n, asked_yen[0][n], asked_yen[1][n], added)
        for n, added in enumerate(added_yen.tolist())
        if n >= year
    ]
    entry = replace(after.study.log_entry(fiscal_year), cut_cost_yen=float(added_yen.sum()))
    recorded = replace(
        after.study.with_log_entry(entry),
        lines=study.lines + settled_lines(before, after, year),
        revisions=(*study.revisions, *rows),
    )
    return replace(after, study=recorded)


def _withdrawn_works(old: Study, new: Study) -> Iterator[Problem]:
    """A larger amount can favour other works than a smaller one did, and some may be let."""
    kept = {(w.section_id, w.year, w.treatment) for w in new.works if w.status == "allocated"}
    year = open_year_of(old) - 1
    funded = [work for work in old.works if (work.status, work.year) == ("allocated", year)]
    lost = [w.section_id for w in funded if (w.section_id, year, w.treatment) not in kept]
    if lost:
        yield notice("allocation_withdrawn", year=year, names=listed(lost, old.language))
