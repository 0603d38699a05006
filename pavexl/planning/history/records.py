"""Write a year into a study's history: its request, its works and its entry in the log."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from itertools import compress

import numpy as np

from pavexl.model.arrays import KEEP, Choices
from pavexl.planning.draft import Draft
from pavexl.planning.history.balance import shared_out
from pavexl.planning.history.lineage import heirs_of
from pavexl.planning.history.works import due_year_of, standing_works
from pavexl.planning.study import Line, Study, Verdict, Work, job_numbers
from pavexl.solver.jobs import Jobs


def with_notified(study: Study, amounts_yen: Mapping[int, int | None]) -> Study:
    """The study with these amounts typed into its budget log, by fiscal year."""
    for year, amount_yen in amounts_yen.items():
        study = study.with_log_entry(replace(study.log_entry(year), notified_yen=amount_yen))
    return study


def with_lines(study: Study, year: int, lines: Sequence[Line]) -> Study:
    others = [line for line in study.lines if line.year != year]
    return replace(study, lines=tuple(sorted([*others, *lines], key=lambda line: line.year)))


def recorded_request(study: Study, year: int) -> tuple[Line, ...] | None:
    """The lines of a year whose request is on record, with any works added to it since."""
    if study.log_entry(year).requested_yen is None:
        return None
    return tuple(line for line in study.lines if line.year == year)


def with_year_settled(study: Study, draft: Draft, year: int, chosen: Choices, today: date) -> Study:
    """Allocate each job's treatment in a year counted from 0, at the prices that it has today.

    A fixed or slipped work becomes allocated in its own row, and one that is let stays as it is.
    """
    case, fiscal_year = draft.case, study.settings.first_year + year
    treatments = chosen[case.jobs.of_section]
    sections = np.flatnonzero(treatments != KEEP)
    agreed_yen = case.commitments.agreed_yen[year, sections]
    listed_yen = case.scenario.price_yen(year)[treatments[sections], sections]
    prices_yen = np.where(np.isnan(agreed_yen), listed_yen, agreed_yen).astype(np.int64).tolist()
    works = list(study.works)
    due = [at for at, w in enumerate(works) if not w.is_ban and due_year_of(w) == fiscal_year]
    places = {works[at].section_id: at for at in sorted(due, key=lambda at: works[at].is_funded)}
    for section, price_yen in zip(sections.tolist(), prices_yen, strict=True):
        section_id, key = study.sections.ids[section], study.treatments[treatments[section]].key
        if section_id not in places:
            works.append(Work(section_id, fiscal_year, "allocated", key, price_yen))
            continue
        row = replace(works[places[section_id]], treatment=key, price_yen=price_yen)
        if row.status == "slipped":
            row = replace(row, slipped_from=row.slipped_from or row.year, site=None)
        status = row.status if row.is_let else "allocated"
        works[places[section_id]] = replace(row, year=fiscal_year, status=status)

    funded = [w for w in works if w.year == fiscal_year and w.is_funded]
    entry, requested_yen = study.log_entry(fiscal_year), int(draft.request_yen[year])
    entry = replace(
        entry,
        instruction=None,
        requested_yen=requested_yen if entry.requested_yen is None else entry.requested_yen,
        allocated_yen=sum(work.price_yen or 0 for work in funded),
        settled_on_yen=entry.notified_yen,
        revised_on=today,
    )
    return replace(study.with_log_entry(entry), works=tuple(works))


def answered(request: Sequence[Line], after: Draft, year: int) -> tuple[Line, ...]:
    """A recorded request with what has now become of each line. What was asked stays as it is."""
    study, at = after.study, year - after.study.settings.first_year
    row_of = {section_id: row for row, section_id in enumerate(study.sections.ids)}
    standing = standing_works(study)
    funded = {work.section_id: work for work in standing if work.year == year}
    heirs = heirs_of(study)
    ids_by_line = [heirs.get(line.section_id) or (line.section_id,) for line in request]
    claims = defaultdict(list)
    for number, ids in enumerate(ids_by_line):
        for section_id in funded.keys() & ids:
            claims[section_id].append(number)
    funded_yen, keys = [0] * len(request), [""] * len(request)
    for section_id, numbers in sorted(claims.items()):
        work, weights = funded[section_id], [request[number].requested_yen for number in numbers]
        for number, yen in zip(numbers, shared_out(work.price_yen or 0, weights), strict=True):
            funded_yen[number] += yen
            keys[number] = work.treatment

    done_early = {work.section_id for work in standing if work.year == year - 1}

    def answer(line: Line, ids: Sequence[str], key: str, yen: int) -> Line:
        line = replace(line, funded_treatment=key, funded_yen=yen, moved_to_year=None)
        if key:
            return replace(line, verdict=_verdict(line.requested_treatment, key))
        if done_early.issuperset(ids):
            return replace(line, verdict="brought_forward", moved_to_year=year - 1)
        rows = [row_of[each] for each in ids if each in row_of]
        later = np.flatnonzero((after.simulation.treatments[at:, rows] != KEEP).any(axis=1))
        moved_to_year = year + int(later[0]) if later.size else None
        return replace(line, verdict="deferred", moved_to_year=moved_to_year)

    lines = [
        answer(line, ids, key, yen)
        for line, ids, key, yen in zip(request, ids_by_line, keys, funded_yen, strict=True)
        if key or line.requested_treatment
    ]
    added = [work for each, work in funded.items() if each not in claims and each in row_of]
    return (*lines, *(_unrequested(work, after, row_of[work.section_id]) for work in added))


def _verdict(requested_key: str, funded_key: str) -> Verdict:
    if not requested_key:
        return "brought_forward"
    return "funded" if funded_key == requested_key else "changed"


def _unrequested(work: Work, after: Draft, row: int) -> Line:
    study = after.study
    return Line(
        year=work.year,
        section_id=work.section_id,
        job=study.sections.text("job")[row],
        verdict="brought_forward",
        reason="fixed" if work.is_let else "slipped" if work.slipped_from else "least_cost",
        requested_treatment="",
        requested_yen=0,
        funded_treatment=work.treatment,
        funded_yen=work.price_yen or 0,
        psi_before=float(after.simulation.psi_before[work.year - study.settings.first_year, row]),
        deferral_cost_yen=None,
        deferral_breaks_level=False,
        moved_to_year=None,
    )


def overtaken_sections(study: Study, year: int) -> set[str]:
    """Those whose job has been inspected after the year, or marked as repaired in or after it.

    Projects shows that the year is past for them, so their works count as let.
    """
    number, jobs = study.sections.number, Jobs(job_numbers(study))
    overtaken = jobs.most((number("inspection_year") > year) | (number("last_repair_year") >= year))
    return set(compress(study.sections.ids, overtaken[jobs.of_section]))
