"""Checks of the amounts typed, which take a plan to judge but none of the work of levelling."""

from dataclasses import replace

from pavexl.planning.cases import case_of
from pavexl.planning.draft import excess_error, free_draft
from pavexl.planning.history import limits_of, open_year_of
from pavexl.planning.history.balance import overspending
from pavexl.planning.history.slips import require_likely
from pavexl.planning.notices import notices_about_limits
from pavexl.planning.study import Study
from pavexl.problems import InputError, Problem
from pavexl.progress import Progress
from pavexl.solver.fixed import least_fixed_yen, require_within
from pavexl.solver.limits import FixedWorksExceedLimit


def check_amounts(study: Study, progress: Progress) -> list[Problem]:
    """Warnings about a sound study. Raises InputError for an amount that is mistyped or exceeded.

    Overspending stops no plan, as it may be a fact. Here it is an error while it can be mended.
    """
    latest_year = open_year_of(study) - 1
    if over := [p for p in overspending(study) if p.arguments.get("year") in (None, latest_year)]:
        raise InputError(over, study.language)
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
    for entry in waiting:
        request_yen = entry.requested_yen or int(free.request_yen[entry.year - first_year])
        require_likely(study, entry, request_yen)
    return list(notices_about_limits(free))
