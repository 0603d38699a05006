"""What history leaves the solver: the works that stand, and the money that is left."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from pavexl.model.arrays import Choices
from pavexl.model.sections import SectionTable
from pavexl.planning.history.balance import balances_of
from pavexl.planning.history.works import banned_years, retired_works, standing_works
from pavexl.planning.study import Study, Work
from pavexl.solver.case import ANY_TREATMENT, Case, Commitments
from pavexl.solver.limits import Limits


def commitments_of(study: Study) -> Commitments:
    """The works and bans of the plan's years."""
    standing, bans = standing_works(study), [work for work in study.works if work.is_ban]
    for work in standing:
        if work.status == "slipped" or work.slipped_from is not None:
            # The years that it slipped out of must not fund it again if they are reopened.
            since = work.slipped_from or work.year - 1
            bans.append(Work(work.section_id, since, "forbidden", until_year=work.year - 1))
        if work.was_carried:
            # It is being built in the next year, which therefore plans nothing else there.
            bans.append(Work(work.section_id, work.year + 1, "forbidden"))
    return _commitments(study, study.settings.fiscal_years, [*standing, *bans])


def earlier_works_of(study: Study) -> Choices:
    """By year and section, from the oldest work up to the year before the plan's first."""
    first_year = study.settings.first_year
    earlier = [work for work in standing_works(study) if work.year < first_year]
    years = range(min((work.year for work in earlier), default=first_year), first_year)
    return _commitments(study, years, earlier).treatments


def sections_for_planning(study: Study) -> SectionTable:
    """An inspection comes before a repair of the same year, and so before a carried work too.

    That work is planned in the year that paid for it, but is built in the next.
    """
    sections, carried = study.sections, [work for work in study.works if work.was_carried]
    if not carried:
        return sections
    years, built = sections.number("inspection_year"), {(w.section_id, w.year + 1) for w in carried}
    is_early = [each in built for each in zip(sections.ids, years.tolist(), strict=True)]
    return replace(sections, numbers={**sections.numbers, "inspection_year": years - is_early})


def _commitments(study: Study, years: range, works: Iterable[Work]) -> Commitments:
    commitments = Commitments.none(len(years), len(study.sections))
    sections = {section_id: row for row, section_id in enumerate(study.sections.ids)}
    treatments = {each.key: number for number, each in enumerate(study.treatments)}
    for work in works:
        section = sections.get(work.section_id)
        if section is None:
            continue
        if work.is_ban:
            rows = [year - years.start for year in banned_years(work, years)]
            commitments.forbidden[rows, section] = True
        elif work.year in years:
            cell = work.year - years.start, section
            commitments.treatments[cell] = treatments.get(work.treatment, ANY_TREATMENT)
            commitments.agreed_yen[cell] = np.nan if work.price_yen is None else work.price_yen
    return commitments


def limits_of(study: Study, case: Case) -> Limits:
    """A year's own cap beats the annual cap. Every settled year comes off the total budget."""
    settings = study.settings
    caps_yen = np.full(
        settings.years, np.inf if settings.annual_cap is None else settings.annual_cap
    )
    caps_yen = caps_yen.astype(float)
    for entry in study.log:
        if entry.cap_yen is not None and entry.year in settings.fiscal_years:
            caps_yen[entry.year - settings.first_year] = entry.cap_yen
    caps_yen[: case.open_year] = np.inf
    if settings.total_budget is None:
        return Limits(caps_yen)
    spent_yen = int(case.untouched.spending_yen[: case.open_year].sum())
    spent_yen += sum(b.spent_yen for y, b in balances_of(study).items() if y < settings.first_year)
    spent_yen += sum(work.price_yen or 0 for work in retired_works(study))
    return Limits(caps_yen, max(0, settings.total_budget - spent_yen))
