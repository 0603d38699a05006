"""The columns that say where a work site is and what is done there, alike in every list."""

from collections.abc import Sequence

from pavexl.export.document import PageColumn, Value, filled
from pavexl.export.report import PlanReport
from pavexl.planning.sites import Site
from pavexl.problems import listed

_MOST_IDS = 2


def site_columns(
    report: PlanReport, sites: Sequence[Site], *, in_full: bool = True
) -> list[PageColumn]:
    """Without ``in_full``, a site with posts is not also named by its sections."""
    rows = [report.rows_of(site.section_ids) for site in sites]
    starts: list[Value] = [site.start_m for site in sites]
    ids = [_ids(report, site.section_ids) for site in sites]
    names = [listed([*map(report.treatment_name, s.treatments)], report.language) for s in sites]
    columns = [
        report.column("route", [report.road_name(each) for each in rows], most_width=22),
        report.column("start_m", starts, "count"),
        report.column("end_m", [site.end_m for site in sites], "count"),
        report.column("site_sections", ids if in_full or None in starts else [], most_width=20),
        report.column("length_m", [site.length_m for site in sites], "count", totalled=True),
        report.column("area_m2", [s.area_m2 for s in sites if in_full], "count", totalled=True),
        report.column("treatment", names, most_width=18 if in_full else 36),
    ]
    return filled(columns)


def _ids(report: PlanReport, ids: Sequence[str]) -> str:
    if len(ids) <= _MOST_IDS:
        return listed(ids, report.language)
    return report.say("and_others", first=ids[0], others=len(ids) - 1)
