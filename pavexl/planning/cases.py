"""Turn a study into the solver's terms: a scenario, a case, and limits on money."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from pavexl.model.arrays import Ints
from pavexl.model.filling import fill_network
from pavexl.model.renewal import with_end_value
from pavexl.model.scenario import Scenario
from pavexl.planning.study import Study, Work
from pavexl.solver.case import ANY_TREATMENT, Case, Commitments
from pavexl.solver.jobs import Jobs
from pavexl.solver.limits import Limits


def open_year_of(study: Study) -> int:
    """The first fiscal year not settled; one past the last when all are."""
    years = study.settings.fiscal_years
    latest = max((entry.year for entry in study.log if entry.settled), default=years.start - 1)
    return min(max(latest + 1, years.start), years.stop)


def standing_works(study: Study) -> list[Work]:
    """One work for each section and year that has any, in the year when it happens.

    The user's word beats the plan's: "done" replaces "allocated", and "slipped" moves it on.
    A fixed work of a settled year counts only through the row that allocated it.
    """
    open_year = open_year_of(study)
    by_status = {
        status: {
            (work.section_id, work.year): work for work in study.works if work.status == status
        }
        for status in ("allocated", "done", "fixed", "slipped")
    }
    allocated, fixed = by_status["allocated"], by_status["fixed"]
    standing = {key: work for key, work in fixed.items() if work.year >= open_year} | allocated
    # Year by year, since a work may slip twice.
    for key, slipped in sorted(by_status["slipped"].items(), key=lambda item: item[1].year):
        moved = completed(slipped, standing.pop(key, None) or fixed.get(key))
        next_key = slipped.section_id, slipped.year + 1
        if slipped.year + 1 >= open_year and next_key not in allocated:
            standing[next_key] = replace(moved, year=slipped.year + 1)
    for key, done in by_status["done"].items():
        standing[key] = completed(done, standing.get(key))
    return list(standing.values())


def completed(work: Work, earlier: Work | None) -> Work:
    """A work with its blanks filled from the row that it replaces."""
    if earlier is None or work.treatment not in ("", earlier.treatment):
        return work
    price_yen = earlier.price_yen if work.price_yen is None else work.price_yen
    return replace(work, treatment=earlier.treatment, price_yen=price_yen)


def retired_works(study: Study) -> tuple[Work, ...]:
    """Works of the plan's settled years on sections that are no longer in Projects."""
    settled, ids = range(study.settings.first_year, open_year_of(study)), set(study.sections.ids)
    return tuple(w for w in standing_works(study) if w.year in settled and w.section_id not in ids)


def job_numbers(study: Study) -> Ints:
    numbers: dict[str | int, int] = {}
    names = study.sections.text("job")
    by_section = [numbers.setdefault(name or row, len(numbers)) for row, name in enumerate(names)]
    return np.array(by_section, dtype=np.int64)


def scenario_of(study: Study) -> Scenario:
    settings, sections = study.settings, study.sections
    network = fill_network(sections, study.road_classes, settings)
    scenario = Scenario.of(settings, network, sections, study.treatments, study.road_classes)
    earlier = [work for work in standing_works(study) if work.year < settings.first_year]
    years = range(min((w.year for w in earlier), default=settings.first_year), settings.first_year)
    earlier_works = _commitments(study, years, earlier).treatments
    return with_end_value(replace(scenario, earlier_works=earlier_works))


def case_of(study: Study, scenario: Scenario | None = None) -> Case:
    """Pass the scenario again when only the works and the log have changed."""
    settings = study.settings
    bans = [work for work in study.works if work.is_ban]
    # Or a year that is allocated again would pay for the work that it has just let go.
    bans += [Work(w.section_id, w.year, "forbidden") for w in study.works if w.status == "slipped"]
    return Case(
        scenario or scenario_of(study),
        Jobs(job_numbers(study)),
        _commitments(study, settings.fiscal_years, [*standing_works(study), *bans]),
        open_year_of(study) - settings.first_year,
        settings.shortfall_charge,
    )


def banned_years(work: Work, years: range) -> range:
    """The years in which a "forbidden" or "not before" row allows no work."""
    if work.status == "not_before":
        return range(years.start, min(work.year, years.stop))
    last_year = work.until_year or work.year
    return range(max(work.year, years.start), min(last_year + 1, years.stop))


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
    """A year's own cap beats the annual cap. What settled years spent comes off the total."""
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
    spent_yen += sum(work.price_yen or 0 for work in retired_works(study))
    return Limits(caps_yen, max(0, settings.total_budget - spent_yen))
