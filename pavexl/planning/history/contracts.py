"""Works by site: their numbers, and a price or a status typed once for a whole site."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from pavexl.planning.history.balance import shared_out
from pavexl.planning.sites import Site, SiteFinder
from pavexl.planning.study import Line, Study, Work


def rows_by_site(works: tuple[Work, ...]) -> dict[tuple[int, int], list[int]]:
    """The places in Works of each site's rows, by year and site number."""
    places = defaultdict(list)
    for at, work in enumerate(works):
        if work.site is not None and not work.is_ban:
            places[work.year, work.site].append(at)
    return places


def with_site_entries_shared(study: Study) -> Study:
    """A price is shared in proportion to the rows' own, and makes an allocated work contracted.

    A row that has slipped out of its site takes no part, unless the whole site has.
    """
    if not any(work.site_status or work.site_price_yen is not None for work in study.works):
        return study
    works = [replace(work, site_status=None, site_price_yen=None) for work in study.works]
    for places in rows_by_site(study.works).values():
        typed = [study.works[at] for at in places]
        status = next((work.site_status for work in typed if work.site_status), None)
        priced = next((work for work in typed if work.site_price_yen is not None), None)
        places = [at for at in places if works[at].status != "slipped"] or places
        if priced is not None:
            weights = [works[at].price_yen or 0 for at in places]
            shares_yen = shared_out(priced.site_price_yen or 0, weights)
            for at, price_yen in zip(places, shares_yen, strict=True):
                works[at] = replace(works[at], price_yen=price_yen, confirmed=priced.confirmed)
                if works[at].status == "allocated":
                    works[at] = replace(works[at], status="contracted")
        for at in places if status else ():
            works[at] = replace(works[at], status=status or works[at].status)
    return replace(study, works=tuple(works))


def with_site_numbers(study: Study) -> Study:
    """Number the settled years' works that have no site: as in the request, or after all others."""
    settled, ids = {entry.year for entry in study.log if entry.settled}, set(study.sections.ids)
    # What is added to a site later is let separately, and so is a site of its own.
    begun = rows_by_site(study.works)
    requested = {
        (x.year, x.section_id): x.site for x in study.lines if (x.year, x.site) not in begun
    }
    works, unnumbered = list(study.works), defaultdict(list)
    for at, work in enumerate(works):
        if work.site is None and work.is_funded and work.year in settled and work.section_id in ids:
            works[at] = replace(work, site=requested.get((work.year, work.section_id)))
            if works[at].site is None:
                unnumbered[work.year].append(at)
    finder = SiteFinder(study) if unnumbered else None
    for year, places in unnumbered.items():
        assert finder is not None
        taken = [work.site for work in works if work.year == year]
        last = max(n or 0 for n in taken + [x.site for x in study.lines if x.year == year])
        numbers = _numbers(finder.of_year(year, [works[at] for at in places]))
        for at in places:
            works[at] = replace(works[at], site=last + numbers[works[at].section_id])
    return study if tuple(works) == study.works else replace(study, works=tuple(works))


def with_request_sites(finder: SiteFinder, lines: Sequence[Line]) -> tuple[Line, ...]:
    """One year's lines, with the number that each requested work's site has in the request."""
    asked = [Work(x.section_id, x.year, "fixed") for x in lines if x.requested_treatment]
    numbers = _numbers(finder.of_year(asked[0].year, asked)) if asked else {}
    return tuple(replace(line, site=numbers.get(line.section_id)) for line in lines)


def _numbers(sites: Sequence[Site]) -> dict[str, int]:
    return {section_id: site.number for site in sites for section_id in site.section_ids}
