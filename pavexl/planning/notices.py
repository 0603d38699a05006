"""What a user should know about a plan that its tables do not say outright."""

from collections.abc import Iterator, Sequence

import numpy as np

from pavexl.planning.answers import Answers
from pavexl.planning.draft import Draft
from pavexl.planning.history import balance_of, former_ids
from pavexl.planning.routes import row_order_notices
from pavexl.planning.shortfalls import Shortfall
from pavexl.planning.study import job_numbers
from pavexl.problems import NOWHERE, Place, Problem, listed
from pavexl.solver.jobs import Jobs
from pavexl.solver.walk import free_schedule

# An amount this many times above or below the request is more likely in the wrong unit.
UNLIKELY_RATIO = 200
# Of the year's amount. A smaller remainder is shown in the log, and is nothing to act on.
NOTABLE_SURPLUS = 0.05


def notice(
    name: str, /, place: Place = NOWHERE, value: object = None, **arguments: object
) -> Problem:
    return Problem(f"planning.{name}", place, value, arguments)


def notices_of(
    draft: Draft, shortfalls: Sequence[Shortfall], answers: Answers
) -> Iterator[Problem]:
    study = draft.study
    yield from _about_notified_amounts(draft, answers)
    yield from notices_about_limits(draft)
    yield from row_order_notices(study)
    yield from _about_answers(draft, answers)
    if shortfalls:
        needed_yen = sum(each.needed_yen or 0 for each in shortfalls)
        year = shortfalls[0].first_year
        yield notice("below_level", sections=len(shortfalls), year=year, needed_yen=needed_yen)
    accounted_for = former_ids(study)
    if ids := [w.section_id for w in draft.retired_works if w.section_id not in accounted_for]:
        names = listed(list(dict.fromkeys(ids)), study.language)
        yield notice("retired_works", works=len(ids), names=names)
    if not draft.case.open_years:
        yield notice("all_settled")


def _about_answers(draft: Draft, answers: Answers) -> Iterator[Problem]:
    reserve, emergencies = answers.reserve, answers.emergencies
    if draft.case.open_year and (sites := reserve.affordable):
        ids = [section_id for site in sites for section_id in site.section_ids]
        facts = {
            "year": reserve.year,
            "left_yen": reserve.left_over_yen,
            "price_yen": sum(site.price_yen for site in sites),
            "names": listed(ids, draft.study.language),
        }
        yield Problem("answers.reserve_affordable", arguments=facts)
    if emergencies:
        year = emergencies[0].year
        facts = {
            "sections": len({each.section_id for each in emergencies}),
            "year": year,
            "first_sections": sum(each.year == year for each in emergencies),
        }
        yield Problem("answers.emergencies", arguments=facts)


def _about_notified_amounts(draft: Draft, answers: Answers) -> Iterator[Problem]:
    study = draft.study
    for entry in study.log:
        if entry.amount_changed:
            yield notice("not_yet_revised", entry.origin.place("notified_yen"), year=entry.year)
    latest = study.log_entry(study.settings.first_year + draft.case.open_year - 1)
    amount_yen, requested_yen = latest.settled_on_yen, latest.requested_yen or 0
    if not amount_yen:
        return
    place = latest.origin.place("notified_yen")
    unmet = any(x.year == latest.year and x.verdict in ("deferred", "changed") for x in study.lines)
    free_yen = balance_of(study, latest.year).free_yen
    if amount_yen >= requested_yen and free_yen > 0 and not unmet:
        # Where it can buy reserve works, the notice that names them says more.
        if not answers.reserve.affordable and free_yen > NOTABLE_SURPLUS * amount_yen:
            yield notice("surplus", place, year=latest.year, left_yen=free_yen)
    elif not latest.allocated_yen:
        yield notice("nothing_affordable", place, year=latest.year, notified_yen=amount_yen)


def notices_about_limits(draft: Draft) -> Iterator[Problem]:
    """Limits that look mistyped, and works that no plan can fit under their year's cap."""
    study, case, caps_yen = draft.study, draft.case, draft.limits.caps_yen
    if draft.limits.unlimited or not case.open_years:
        return
    by_job_yen = case.spending_yen(free_schedule(case))
    total_yen = int(by_job_yen.sum())
    mean_yen = total_yen // len(case.open_years)
    settings = study.settings
    limits = [
        (study.setting_place("total_budget"), settings.total_budget, total_yen),
        (study.setting_place("annual_cap"), settings.annual_cap, mean_yen),
        *((e.origin.place("cap_yen"), e.cap_yen, mean_yen) for e in study.log if not e.settled),
    ]
    for place, limit_yen, request_yen in limits:
        if limit_yen and is_unlikely(limit_yen, request_yen):
            yield notice("unlikely_amount", place, limit_yen, request_yen=request_yen)

    named = Jobs(job_numbers(study))
    wanted_yen = Jobs(case.jobs.least(named.of_section)).total(by_job_yen)
    # A job can be split in good time for works after its next, unless they are in the programme.
    is_near = np.arange(case.years) < case.open_year + settings.programme_years
    matters = is_near[:, None] | ((wanted_yen > 0).cumsum(axis=0) == 1)
    # A cap of 0 is meant to stop all work.
    too_dear = matters & (wanted_yen > caps_yen[:, None]) & (caps_yen[:, None] > 0)
    names = study.sections.text("job")
    first_sections = named.least(np.arange(len(study.sections)))
    for job in np.flatnonzero(too_dear.any(axis=0)).tolist():
        year, section = int(too_dear[:, job].argmax()), int(first_sections[job])
        yield notice(
            "too_dear",
            study.sections.place(section, "id"),
            name=names[section] or study.sections.ids[section],
            year=settings.first_year + year,
            price_yen=int(wanted_yen[year, job]),
            cap_yen=int(caps_yen[year]),
        )


def is_unlikely(amount_yen: int, request_yen: int) -> bool:
    low_yen, high_yen = sorted((amount_yen, request_yen))
    return 0 < low_yen * UNLIKELY_RATIO < high_yen
