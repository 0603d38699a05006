"""Write a year into a study's history, and take one out again."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from itertools import compress

import numpy as np

from pavexl.model.arrays import KEEP, Choices
from pavexl.planning.draft import Draft
from pavexl.planning.history.works import completed, open_year_of, retired_works
from pavexl.planning.study import LogEntry, Study, Work, job_numbers
from pavexl.problems import InputError, Problem, listed
from pavexl.solver.jobs import Jobs


def with_notified(study: Study, amounts_yen: Mapping[int, int | None]) -> Study:
    """The study with these amounts typed into its budget log, by fiscal year."""
    for year, amount_yen in amounts_yen.items():
        study = study.with_log_entry(replace(study.log_entry(year), notified_yen=amount_yen))
    return study


def with_year_settled(study: Study, draft: Draft, year: int, chosen: Choices, today: date) -> Study:
    """Record each job's treatment in a year counted from 0, at the prices that it has today."""
    case, fiscal_year = draft.case, study.settings.first_year + year
    treatments = chosen[case.jobs.of_section]
    sections = np.flatnonzero(treatments != KEEP)
    agreed_yen = case.commitments.agreed_yen[year, sections]
    listed_yen = case.scenario.price_yen(year)[treatments[sections], sections]
    prices_yen = np.where(np.isnan(agreed_yen), listed_yen, agreed_yen).astype(np.int64).tolist()
    keys = [study.treatments[number].key for number in treatments[sections]]
    works = [
        Work(study.sections.ids[section], fiscal_year, "allocated", key, price_yen)
        for section, key, price_yen in zip(sections.tolist(), keys, prices_yen, strict=True)
    ]
    entry = study.log_entry(fiscal_year)
    requested_yen = int(draft.request_yen[year])
    entry = replace(
        entry,
        # A year that is settled again keeps the request that was first handed in.
        requested_yen=requested_yen if entry.requested_yen is None else entry.requested_yen,
        allocated_yen=sum(prices_yen),
        settled_on_yen=entry.notified_yen,
        revised_on=today,
    )
    others = [w for w in study.works if (w.year, w.status) != (fiscal_year, "allocated")]
    return replace(study.with_log_entry(entry), works=(*others, *works))


def reopened(study: Study, entry: LogEntry) -> Study:
    """The study with its latest settled year open again, and this as that year's log entry.

    An allocated work stays, and so counts as fixed, where Projects shows that its year is past.
    """
    year = entry.year
    if orphans := [work.section_id for work in retired_works(study) if work.year == year]:
        facts = {"year": year, "names": listed(orphans, study.language)}
        problem = Problem("planning.reopening_retired", entry.origin.place("year"), None, facts)
        raise InputError([problem], study.language)
    allocated = {w.section_id: w for w in study.works if (w.year, w.status) == (year, "allocated")}
    overtaken = _overtaken_sections(study, year)

    def kept(work: Work) -> Work:
        replaces_allocated = work.year == year and work.status in ("done", "slipped")
        return completed(work, allocated.get(work.section_id)) if replaces_allocated else work

    released = {work for section_id, work in allocated.items() if section_id not in overtaken}
    entry = replace(
        entry, allocated_yen=None, settled_on_yen=None, cut_cost_yen=None, revised_on=None
    )
    return replace(
        study.with_log_entry(entry),
        works=tuple(kept(work) for work in study.works if work not in released),
        lines=tuple(line for line in study.lines if line.year != year),
        revisions=tuple(row for row in study.revisions if row.revised_year != year),
    )


def undo_revision(study: Study) -> Study:
    """Take back the latest notified amount.

    If it replaced an earlier amount, that one is put back and waits for ``revise_plan``. If not,
    the year is open again, and so are the blank years that were settled along with it.
    """
    latest = study.log_entry(open_year_of(study) - 1)
    if not latest.settled or latest.year not in study.settings.fiscal_years:
        raise InputError([Problem("planning.nothing_to_undo")], study.language)
    if latest.earlier_amounts_yen:
        *earlier_yen, restored_yen = latest.earlier_amounts_yen
        entry = replace(latest, notified_yen=restored_yen, earlier_amounts_yen=tuple(earlier_yen))
        return reopened(study, entry)
    study = reopened(study, replace(latest, notified_yen=None, requested_yen=None))
    for year in reversed(range(study.settings.first_year, latest.year)):
        entry = study.log_entry(year)
        if entry.settled_on_yen is not None:
            break
        study = reopened(study, replace(entry, requested_yen=None))
    unused = [e for e in study.log if e == LogEntry(e.year) and e.origin.row is None]
    return replace(study, log=tuple(entry for entry in study.log if entry not in unused))


def _overtaken_sections(study: Study, year: int) -> set[str]:
    """Those whose job has been inspected after the year, or marked as repaired in or after it."""
    number, jobs = study.sections.number, Jobs(job_numbers(study))
    overtaken = jobs.most((number("inspection_year") > year) | (number("last_repair_year") >= year))
    return set(compress(study.sections.ids, overtaken[jobs.of_section]))
