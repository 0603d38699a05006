"""One year's request section by section: why each is there, and what became of it."""

import numpy as np

from pavexl.model.arrays import KEEP
from pavexl.planning.answers.grouping import NEVER, next_work_years
from pavexl.planning.answers.reasons import grounds_of
from pavexl.planning.draft import Draft
from pavexl.planning.history import standing_works
from pavexl.planning.study import Line, Verdict


def request_lines(draft: Draft, year: int) -> tuple[Line, ...]:
    """The lines of a year that is still to be notified. Years are counted from 0."""
    return _lines(draft, None, year)


def settled_lines(before: Draft, after: Draft, year: int) -> tuple[Line, ...]:
    """What became of a year's request, given the plans before and after it was settled."""
    return _lines(before, after, year)


def _lines(before: Draft, after: Draft | None, year: int) -> tuple[Line, ...]:
    study, asked = before.study, before.simulation.treatments[year]
    funded = np.full_like(asked, KEEP) if after is None else after.simulation.treatments[year]
    weighed = before.case.jobs.most(np.where(asked == KEEP, funded, asked))
    if (weighed == KEEP).all():
        return ()

    first_year = study.settings.first_year
    keys = [*(each.key for each in study.treatments), ""]  # KEEP is -1
    names = study.sections.text("job")
    works = [work for work in standing_works(study) if work.year == first_year + year]
    slipped = {work.section_id for work in works if work.status == "slipped"}
    funded_yen = 0 * asked if after is None else after.simulation.spending_yen[year]
    next_years = next_work_years((after or before).simulation, year)
    lines = []
    for section, grounds in sorted(grounds_of(before, year, weighed).items()):
        section_id = study.sections.ids[section]
        verdict = "requested" if after is None else _verdict(asked[section], funded[section])
        has_slipped = grounds.reason == "fixed" and section_id in slipped
        has_moved = verdict == "deferred" and next_years[section] != NEVER
        lines.append(
            Line(
                year=first_year + year,
                section_id=section_id,
                job=names[section],
                verdict=verdict,
                reason="slipped" if has_slipped else grounds.reason,
                requested_treatment=keys[asked[section]],
                requested_yen=int(before.simulation.spending_yen[year, section]),
                funded_treatment=keys[funded[section]],
                funded_yen=int(funded_yen[section]),
                psi_before=float(before.simulation.psi_before[year, section]),
                deferral_cost_yen=grounds.deferral_cost_yen,
                deferral_breaks_level=grounds.reason == "service_level",
                moved_to_year=first_year + int(next_years[section]) if has_moved else None,
                why="slipped" if has_slipped else grounds.why,
                why_yen=grounds.yen,
                why_year=grounds.year,
                why_treatment=grounds.treatment,
            )
        )
    return tuple(lines)


def _verdict(asked: int, funded: int) -> Verdict:
    if funded == KEEP:
        return "deferred"
    if asked == KEEP:
        return "brought_forward"
    return "funded" if funded == asked else "changed"
