"""The pages that hold maps. A workbook with no lines has none, and does not load Pillow."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from pavexl.export.document import Block, Page, Picture, Text
from pavexl.export.report import PlanReport
from pavexl.problems import first_few

if TYPE_CHECKING:
    from pavexl.export.maps.drawing import MapDrawing
    from pavexl.export.maps.subjects import PlanMaps


def location_pages(report: PlanReport) -> list[Page]:
    """位置図: the requested sites, under their numbers in the request."""
    geometry, sites = report.study.geometry, report.request_sites
    undrawn = [site.number for site in sites if geometry.keys().isdisjoint(site.section_ids)]
    if len(undrawn) == len(sites):
        return []
    pages = []
    for sheet in _maps(report).location():
        kind = "key" if sheet.is_key else "part" if sheet.part else "whole"
        notes = [report.note(f"location.numbers.{kind}")]
        for name, numbers in (("undrawn", undrawn), ("unlabelled", sheet.unlabelled)):
            if numbers:
                notes.append(report.note(f"location.{name}", numbers=first_few(numbers, 20)))
        pages.append(_page(report, "location", sheet.drawing, notes, sheet.part))
    return pages


def network_map_pages(report: PlanReport) -> list[Page]:
    """Today's condition, and the programme by year."""
    if report.study.geometry.keys().isdisjoint(report.study.sections.ids):
        return []
    maps = _maps(report)
    basis = report.note("condition_map.basis", year=report.years.name(report.present_year))
    pages = [_page(report, "condition_map", maps.condition(), [basis])]
    if report.programme_sites:
        basis = report.note("programme_map.basis")
        pages.append(_page(report, "programme_map", maps.programme(), [basis]))
    return pages


def _maps(report: PlanReport) -> "PlanMaps":
    from pavexl.export.maps.subjects import PlanMaps

    return PlanMaps(report)


def _page(
    report: PlanReport, key: str, drawing: "MapDrawing", notes: Sequence[Text], part: str = ""
) -> Page:
    title = f"{report.say(f'{key}.title')} {part}".strip()
    blocks: list[Block] = [Text(title, "title"), Picture(*drawing.finished(), title), *notes]
    blocks += _gaps(report)
    page = report.page(key, (), paper="A4", one_page=True)
    return replace(page, name=f"{page.name} {part}".strip(), blocks=blocks)


def _gaps(report: PlanReport) -> Iterator[Text]:
    if count := sum(each not in report.study.geometry for each in report.study.sections.ids):
        yield report.note("map_legend.without_lines", count=count)
