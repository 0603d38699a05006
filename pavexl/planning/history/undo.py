"""Take the latest revision back, and keep whatever the user has typed since."""

from dataclasses import replace
from itertools import chain

from pavexl.planning.history.journal import Step, last_step
from pavexl.planning.history.lineage import applied_changes, inherited_plan, inherited_works
from pavexl.planning.history.records import overtaken_sections, with_notified
from pavexl.planning.history.works import due_year_of, open_year_of
from pavexl.planning.study import Line, LogEntry, SectionChange, Study, Work
from pavexl.problems import InputError, Problem, listed


def as_settled(study: Study) -> Study:
    """The study without whatever has been typed over the amounts of its settled years."""
    typed_over = [entry for entry in study.log if entry.settled and entry.amount_changed]
    return with_notified(study, {entry.year: entry.settled_on_yen for entry in typed_over})


def undo_revision(study: Study) -> Study:
    """Take back the latest amount, and the blank years that were settled along with it.

    Format 1 kept no journal. There, an amount that a supplementary budget had replaced is put back
    in an open year, and waits for ``revise_plan``.
    """
    latest_year = max((entry.year for entry in study.log if entry.settled), default=None)
    if latest_year is None:
        raise InputError([Problem("planning.nothing_to_undo")], study.language)
    if latest_year < study.settings.first_year:
        facts = {"year": latest_year}
        problem = Problem(
            "planning.undo_rolled_past", study.setting_place("first_year"), None, facts
        )
        raise InputError([problem], study.language)
    study = taken_back(study)
    while study.log_entry(latest_year).notified_yen is None:
        entry = study.log_entry(open_year_of(study) - 1)
        is_blank = entry.settled and entry.settled_on_yen is None
        if not is_blank or entry.year < study.settings.first_year:
            break
        study = taken_back(study)
    unused = [e for e in study.log if e == LogEntry(e.year) and e.origin.row is None]
    return replace(study, log=tuple(entry for entry in study.log if entry not in unused))


def taken_back(study: Study) -> Study:
    """The study one step earlier: before the latest settling of its latest settled year."""
    year, found = open_year_of(study) - 1, last_step(study)
    step, journal = found if found and found[0].log[-1].year == year else (_guessed(study), ())
    for change in applied_changes(study)[step.changes_applied :]:
        step = _inherited(step, change)
    years = {entry.year for entry in step.log}
    works = _works_before(study, step)
    for entry in step.log:
        now = study.log_entry(entry.year)
        study = study.with_log_entry(replace(entry, cap_yen=now.cap_yen, origin=now.origin))
    study = replace(
        study,
        works=works,
        lines=_in_order([x for x in study.lines if x.year not in years], step.lines),
        revisions=(*(r for r in study.revisions if r.revised_year not in years), *step.revisions),
        held=step.held,
        journal=journal,
    )
    ids, open_year = set(study.sections.ids), open_year_of(study)
    reopened = [w for w in works if w.is_let and open_year <= w.year <= year]
    if orphans := [work.section_id for work in reopened if work.section_id not in ids]:
        facts = {"year": year, "names": listed(orphans, study.language)}
        place = study.log_entry(year).origin.place("year")
        raise InputError(
            [Problem("planning.reopening_retired", place, None, facts)], study.language
        )
    return study


def _in_order(kept: list[Line], restored: tuple[Line, ...]) -> tuple[Line, ...]:
    return tuple(sorted([*kept, *restored], key=lambda line: line.year))


def _works_before(study: Study, step: Step) -> tuple[Work, ...]:
    """A row that the user has moved on since stays, and the one that it replaced stays away."""
    overtaken = {entry.year: overtaken_sections(study, entry.year) for entry in step.log}
    allocated = {
        (work.section_id, work.year)
        for work in step.added_works
        if work.status == "allocated" and work.section_id not in overtaken.get(work.year, ())
    }
    works = [
        work
        for work in study.works
        if work.status != "allocated" or (work.section_id, work.year) not in allocated
    ]
    present = {(work.section_id, work.year) for work in works if not work.is_ban}
    # A let work was only given a site or a price, which go again if it has not been touched.
    unchanged = set(step.added_works)
    replaced = {(w.section_id, w.year): w for w in step.removed_works if w.is_let}
    works = [replaced.get((w.section_id, w.year), w) if w in unchanged else w for w in works]
    # A row that comes back takes the place on the sheet of the one that it had become.
    origins = {(w.section_id, w.year): w.origin for w in study.works if w.status == "allocated"}
    for at, work in zip(step.places, step.removed_works, strict=True):
        if not {(work.section_id, work.year), (work.section_id, due_year_of(work))} & present:
            origin = origins.get((work.section_id, due_year_of(work)), work.origin)
            works.insert(at, replace(work, origin=origin))
    return tuple(works)


def _inherited(step: Step, change: SectionChange) -> Step:
    removed = inherited_works(step.removed_works, change)
    return replace(
        step,
        added_works=tuple(chain.from_iterable(inherited_works(step.added_works, change))),
        removed_works=tuple(chain.from_iterable(removed)),
        places=tuple(
            at + n for at, rows in zip(step.places, removed, strict=True) for n in range(len(rows))
        ),
        held=inherited_plan(step.held, change),
    )


def _guessed(study: Study) -> Step:
    """The step that opens the latest settled year again, for want of a record of it."""
    entry = study.log_entry(open_year_of(study) - 1)
    year, earlier_yen = entry.year, entry.earlier_amounts_yen
    opened = LogEntry(year)
    if earlier_yen:
        opened = replace(
            opened,
            notified_yen=earlier_yen[-1],
            requested_yen=entry.requested_yen,
            earlier_amounts_yen=earlier_yen[:-1],
        )
    promised = {x.section_id for x in study.lines if (x.year, x.reason) == (year, "fixed")}
    added, removed = [], {}
    for at, work in enumerate(study.works):
        if (work.year, work.status) != (year, "allocated"):
            continue
        added.append(work)
        if work.slipped_from is not None:
            since = work.slipped_from if work.slipped_from < year - 1 else None
            removed[at] = replace(work, year=year - 1, status="slipped", slipped_from=since)
        elif work.section_id in promised:
            removed[at] = replace(work, status="fixed", site=None)
    return Step(
        log=(opened,),
        lines=tuple(line for line in study.lines if line.year == year and earlier_yen),
        revisions=(),
        added_works=tuple(added),
        removed_works=tuple(removed.values()),
        places=tuple(removed),
        held=study.held,
        changes_applied=len(applied_changes(study)),
    )
