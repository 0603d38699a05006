"""Which years are settled, and what has become of each work."""

from dataclasses import replace

from pavexl.planning.study import Study, Work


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


def banned_years(work: Work, years: range) -> range:
    """The years in which a "forbidden" or "not before" row allows no work."""
    if work.status == "not_before":
        return range(years.start, min(work.year, years.stop))
    last_year = work.until_year or work.year
    return range(max(work.year, years.start), min(last_year + 1, years.stop))
