"""One year's request section by section: why each is there, and what deferring it costs."""

from dataclasses import dataclass

import numpy as np

from pavexl.model.arrays import KEEP, Choices, Flags, Floats, Ints
from pavexl.planning.draft import Draft
from pavexl.planning.history import standing_works
from pavexl.planning.study import Line, Reason, Verdict

# Less added shortfall than this is rounding.
SHORTFALL_TOLERANCE_M2 = 1e-6


@dataclass(frozen=True, eq=False)
class Deferral:
    """By section: waiting at least a year against going ahead, with later requests granted."""

    sections: Ints
    # Equation 12's K(keep) − K(repair).
    cost_yen: Floats
    breaks_level: Flags
    # True where deferring the section's whole job would save money.
    saves: Flags


def request_lines(draft: Draft, year: int) -> tuple[Line, ...]:
    """The lines of a year that is still to be notified. Years are counted from 0."""
    return _lines(draft, None, year)


def settled_lines(before: Draft, after: Draft, year: int) -> tuple[Line, ...]:
    """What became of a year's request, given the plans before and after it was settled."""
    return _lines(before, after, year)


def _lines(before: Draft, after: Draft | None, year: int) -> tuple[Line, ...]:
    study, jobs = before.study, before.case.jobs
    asked = before.simulation.treatments[year]
    funded = np.full_like(asked, KEEP) if after is None else after.simulation.treatments[year]
    weighed = jobs.most(np.where(asked == KEEP, funded, asked))
    if (weighed == KEEP).all():
        return ()
    deferral = _deferral(before, year, weighed)

    fiscal_year = study.settings.first_year + year
    keys = [*(each.key for each in study.treatments), ""]  # KEEP is -1
    names = study.sections.text("job")
    is_fixed = before.case.fixed[year, jobs.of_section] != KEEP
    works = [work for work in standing_works(study) if work.year == fiscal_year]
    slipped = {work.section_id for work in works if work.status == "slipped"}
    funded_yen = 0 * asked if after is None else after.simulation.spending_yen[year]
    lines = []
    for at in np.argsort(deferral.sections).tolist():
        section = int(deferral.sections[at])
        section_id = study.sections.ids[section]
        verdict = "requested" if after is None else _verdict(asked[section], funded[section])
        reason: Reason = "levelling" if deferral.saves[at] else "least_cost"
        if is_fixed[section]:
            reason = "slipped" if section_id in slipped else "fixed"
        elif deferral.breaks_level[at]:
            reason = "service_level"
        moved_to_year = None
        if after is not None and verdict == "deferred":
            later = np.flatnonzero(after.simulation.treatments[year:, section] != KEEP)
            moved_to_year = fiscal_year + int(later[0]) if later.size else None
        lines.append(
            Line(
                year=fiscal_year,
                section_id=section_id,
                job=names[section],
                verdict=verdict,
                reason=reason,
                requested_treatment=keys[asked[section]],
                requested_yen=int(before.simulation.spending_yen[year, section]),
                funded_treatment=keys[funded[section]],
                funded_yen=int(funded_yen[section]),
                psi_before=float(before.simulation.psi_before[year, section]),
                deferral_cost_yen=None if is_fixed[section] else float(deferral.cost_yen[at]),
                deferral_breaks_level=bool(deferral.breaks_level[at]),
                moved_to_year=moved_to_year,
            )
        )
    return tuple(lines)


def _verdict(asked: int, funded: int) -> Verdict:
    if funded == KEEP:
        return "deferred"
    if asked == KEEP:
        return "brought_forward"
    return "funded" if funded == asked else "changed"


def _deferral(draft: Draft, year: int, treatments: Choices) -> Deferral:
    jobs = np.flatnonzero(treatments != KEEP)
    going_ahead = draft.free_walk(jobs, year)
    waiting, part = going_ahead.fork(), going_ahead.case
    options = treatments[jobs] + np.int64(1)
    waiting.advance(np.where(part.fixed[year] == KEEP, 0, options))
    later = part.simulate(waiting.finish())
    sections = draft.case.jobs.part(jobs)[0]
    # With no limits, going ahead is the plan itself.
    now, rows = draft.simulation, sections
    if not draft.limits.unlimited:
        going_ahead.advance(options)
        now, rows = part.simulate(going_ahead.finish()), np.arange(len(sections))

    cost_yen = later.cost_by_section_yen - now.cost_by_section_yen[rows]
    added_m2 = part.jobs.total(later.shortfall_by_section_m2 - now.shortfall_by_section_m2[rows])
    return Deferral(
        sections,
        cost_yen,
        (added_m2 > SHORTFALL_TOLERANCE_M2)[part.jobs.of_section],
        (part.jobs.total(cost_yen) < 0)[part.jobs.of_section] & (not draft.limits.unlimited),
    )
