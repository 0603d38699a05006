"""Amounts that look mistyped. One that is typed with its unit, as 45,000円, is taken as meant."""

from math import log10

from pavexl.model.network import Network
from pavexl.planning.study import LogEntry, Study
from pavexl.problems import InputError, Problem

# Offices get a twentieth of a request or more, and 千円 for 円 is out by a thousand.
SLIP_RATIO = 100


def looks_like_a_slip(amount_yen: float, expected_yen: float) -> bool:
    low_yen, high_yen = sorted((amount_yen, expected_yen))
    return 0 < low_yen * SLIP_RATIO < high_yen


def require_likely(study: Study, entry: LogEntry, request_yen: int) -> list[Problem]:
    """A doubtful amount in a cell stops the run. For one in a flag this returns a warning."""
    amount_yen, place = entry.notified_yen or 0, entry.origin.place("notified_yen")
    if entry.confirmed or not looks_like_a_slip(amount_yen, request_yen):
        return []
    facts = {"year": entry.year, "amount_yen": amount_yen, "request_yen": request_yen}
    if entry.from_flag:
        return [Problem("planning.unlikely_amount", place, amount_yen, facts)]
    raise InputError([Problem("planning.unit_slip", place, amount_yen, facts)], study.language)


def require_likely_prices(study: Study, year: int, network: Network) -> None:
    """A contract typed in thousands would free money that is not there."""
    areas_m2 = dict(zip(study.sections.ids, network.area_m2.tolist(), strict=True))
    prices_yen_m2 = {each.key: each.price_yen_m2 for each in study.treatments}
    problems = []
    for work in study.works:
        usual_yen = round(prices_yen_m2.get(work.treatment, 0) * areas_m2.get(work.section_id, 0))
        is_doubted = work.year == year and work.is_let and not work.confirmed
        if is_doubted and looks_like_a_slip(work.price_yen or 0, usual_yen):
            facts = {"usual_yen": usual_yen, "amount_yen": work.price_yen}
            place = work.origin.place("price_yen")
            problems.append(Problem("planning.price_slip", place, work.price_yen, facts))
    if problems:
        raise InputError(problems, study.language)


def is_typo(entry: LogEntry) -> bool:
    """Whether a settled year's new amount corrects the old one, and is no supplementary budget."""
    was_yen, now_yen = entry.settled_on_yen or 0, entry.notified_yen or 0
    has_other_zeros = bool(was_yen and now_yen) and log10(now_yen / was_yen).is_integer()
    was_a_slip = looks_like_a_slip(was_yen, now_yen)
    was_a_slip &= looks_like_a_slip(was_yen, entry.requested_yen or now_yen)
    return entry.instruction == "correct" or has_other_zeros or was_a_slip
