"""A year's lines as sites. A site that a cut shortened is a funded part and a deferred one."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from pavexl.planning.history.lineage import heirs_of
from pavexl.planning.history.records import recorded_request
from pavexl.planning.outcome import Outcome
from pavexl.planning.sites import Site, SiteFinder
from pavexl.planning.study import Line, Study, Work


class RequestSite(NamedTuple):
    # Numbered as in Works where it is funded, and else as in the request.
    site: Site
    lines: tuple[Line, ...]


def next_request(outcome: Outcome) -> tuple[Line, ...]:
    """The first open year's request as it was handed in, or else the next that the plan makes."""
    return recorded_request(outcome.study, outcome.open_year) or outcome.request_lines


def request_sites(study: Study, finder: SiteFinder, lines: Sequence[Line]) -> list[RequestSite]:
    """Of one year, with the funded ones first. Their sections are those of today."""
    if not lines:
        return []
    year, heirs = lines[0].year, heirs_of(study)
    in_works = {work.section_id: work.site for work in study.works if work.year == year}
    groups: dict[tuple[bool, int, bool], dict[str, list[Line]]] = defaultdict(
        lambda: defaultdict(list)
    )
    for line in lines:
        ids = heirs.get(line.section_id) or (line.section_id,)
        number = (in_works.get(ids[0]) if line.funded_treatment else None) or line.site or 0
        for section_id in ids:
            groups[not line.funded_treatment, number, line.verdict == "deferred"][
                section_id
            ].append(line)
    sites = []
    for (_, number, _), by_id in sorted(groups.items()):
        works = [
            Work(each, year, "fixed", own[0].funded_treatment or own[0].requested_treatment)
            for each, own in by_id.items()
        ]
        counted: set[Line] = set()
        for site in finder.of_year(year, works):
            own = dict.fromkeys(x for each in site.section_ids for x in by_id[each])
            if uncounted := tuple(line for line in own if line not in counted):
                sites.append(RequestSite(site._replace(number=number or site.number), uncounted))
            counted.update(own)
    return sites
