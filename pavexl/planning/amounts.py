"""Checks of the amounts typed, which take a plan to judge but none of the work of levelling."""

from dataclasses import replace

from pavexl.planning.cases import case_of
from pavexl.planning.draft import excess_error, free_draft
from pavexl.planning.history import limits_of
from pavexl.planning.notices import is_unlikely, notice, notices_about_limits
from pavexl.planning.study import Study
from pavexl.problems import Problem
from pavexl.progress import Progress
from pavexl.solver.levelling.fixed import least_fixed_yen, require_within
from pavexl.solver.limits import FixedWorksExceedLimit


def check_amounts(study: Study, progress: Progress) -> list[Problem]:
    """Warnings about a sound study. Raises InputError if an amount cannot pay the fixed works."""
    case, first_year = case_of(study), study.settings.first_year
    limits = limits_of(study, case)
    waiting = [entry for entry in study.log if entry.amount_changed]
    if limits.unlimited and not waiting:
        return []
    amounts_yen = {e.year - first_year: e.notified_yen or 0 for e in waiting if not e.settled}
    caps_yen = limits.caps_yen.copy()
    caps_yen[list(amounts_yen)] = list(amounts_yen.values())
    try:
        require_within(replace(limits, caps_yen=caps_yen), least_fixed_yen(case))
    except FixedWorksExceedLimit as excess:
        year = first_year + (excess.year or 0)
        raise excess_error(study, excess, year if excess.year in amounts_yen else None) from None

    free = free_draft(study, case, limits, progress)
    warnings = list(notices_about_limits(free))
    for entry in waiting:
        request_yen = entry.requested_yen or int(free.request_yen[entry.year - first_year])
        if is_unlikely(entry.notified_yen or 0, request_yen):
            place = entry.origin.place("notified_yen")
            warnings.append(
                notice("unlikely_amount", place, entry.notified_yen, request_yen=request_yen)
            )
    return warnings
