"""Which years are settled, and what has become of each work.

A work has one row. Users also add a row where they could have changed one, and format 1 asked them
to, so rows that tell of the same work are read as one.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from functools import reduce

from pavexl.planning.study import Study, Work

# Of two rows for one section and year, the one further along here has the last word.
_PROGRESS = ("fixed", "allocated", "slipped", "contracted", "carried", "done")


def open_year_of(study: Study) -> int:
    """The first fiscal year not settled; one past the last when all are."""
    years = study.settings.fiscal_years
    latest = max((entry.year for entry in study.log if entry.settled), default=years.start - 1)
    return min(max(latest + 1, years.start), years.stop)


def standing_works(study: Study) -> list[Work]:
    """Each work once, in the year that pays for it.

    A fixed or slipped work stands only in an open year. Settling that year allocates it.
    """
    open_year = open_year_of(study)
    works = [work for work in one_row_each(study) if not work.is_ban]
    funded = {(work.section_id, work.year) for work in works if work.is_funded}
    due = [replace(w, year=w.year + 1) if w.status == "slipped" else w for w in works]
    return [
        work
        for work in due
        if work.is_funded or (work.year >= open_year and (work.section_id, work.year) not in funded)
    ]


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


def due_year_of(work: Work) -> int:
    return work.year + (work.status == "slipped")


def one_row_each(study: Study) -> tuple[Work, ...]:
    """The rows of Works, with those of one work joined in the place of the first."""
    rows: list[Work | None] = list(study.works)
    by_section = defaultdict(list)
    for at, work in enumerate(study.works):
        if not work.is_ban:
            by_section[work.section_id].append(at)
    slips = {(line.section_id, line.year) for line in study.lines if line.reason == "slipped"}
    for places in by_section.values():
        for chain in _chains(study.works, places, slips):
            works = [study.works[at] for at in chain]
            # Format 1 kept a fixed work beside its allocation, and Undo needs that row.
            if [work.status for work in works] == ["fixed", "allocated"]:
                continue
            for at in chain:
                rows[at] = None
            rows[min(chain)] = _charged(reduce(_followed_by, works))
    return tuple(row for row in rows if row is not None)


def _chains(
    works: tuple[Work, ...], places: list[int], slips: set[tuple[str, int]]
) -> Iterable[list[int]]:
    """The places of one section's rows, grouped by work and in the order of events."""
    places.sort(key=lambda at: (works[at].year, _PROGRESS.index(works[at].status)))
    chains = [places[:1]]
    for at in places[1:]:
        last, row = works[chains[-1][-1]], works[at]
        is_next_year = row.year == last.year + 1
        is_slip_of_last = (row.slipped_from or row.year) <= last.year or (
            is_next_year and (last.status == "slipped" or (row.section_id, row.year) in slips)
        )
        ends_carry_over = is_next_year and last.status == "carried" and row.is_let
        # Two rows that each claim a contract stay two works, and the checks ask about them.
        both_let = last.is_let and row.is_let
        if row.year == last.year or ends_carry_over or (is_slip_of_last and not both_let):
            chains[-1].append(at)
        else:
            chains.append([at])
    return chains


def _followed_by(work: Work, row: Work) -> Work:
    """What a work has become, given one more row about it."""
    note = "; ".join(dict.fromkeys(filter(None, (work.note, row.note))))
    is_later = row.year > work.year
    if is_later and work.status == "carried" and row.is_let:
        row = replace(row, year=work.year, carried_from=work.year)
    elif is_later and work.status == "slipped" and row.status != "fixed":
        row = replace(row, slipped_from=work.slipped_from or work.year)
    elif is_later and work.status != "fixed" and not row.is_let:
        # It did not slip after all, so the later year's money for it is free again.
        return replace(_completed(work, row), note=note)
    return replace(
        _completed(row, work),
        note=note,
        site=row.site or (None if row.year > work.year else work.site),
        slipped_from=row.slipped_from or work.slipped_from,
        carried_from=row.carried_from or work.carried_from,
    )


def _completed(row: Work, other: Work) -> Work:
    """A row with its blanks filled from another. A price is only that of its own treatment."""
    if row.treatment not in ("", other.treatment):
        return row
    price_yen = other.price_yen if row.price_yen is None else row.price_yen
    return replace(row, treatment=other.treatment, price_yen=price_yen)


def _charged(work: Work) -> Work:
    """A carried work stays with the year that pays, even if it is dated by its completion."""
    if work.carried_from is None:
        return work
    if work.is_let and work.year - work.carried_from in (0, 1):
        return replace(work, year=work.carried_from)
    return replace(work, carried_from=None)
