"""The pages of the export, in the order in which they are handed in."""

from collections.abc import Iterator

from pavexl.export.document import Page
from pavexl.export.pages import assumptions, history, lists, programme, spending
from pavexl.export.pages.annual import annual_page
from pavexl.export.pages.caveats import caveats_page
from pavexl.export.pages.changes import changes_pages, verdict_pages
from pavexl.export.pages.comparison import comparison_page
from pavexl.export.pages.maps import location_pages, network_map_pages
from pavexl.export.pages.matrix import matrix_page
from pavexl.export.pages.outline import contents_page, outline_page
from pavexl.export.pages.outlook import outlook_pages
from pavexl.export.pages.request import request_pages
from pavexl.export.pages.standards import standards_page
from pavexl.export.pages.strips import strip_pages
from pavexl.export.pages.summary import summary_page
from pavexl.export.report import PlanReport


def pages_of(report: PlanReport) -> list[Page]:
    """A page that would have nothing to say is left out, but for the request."""
    annual, graphs = annual_page(report)
    comparison = report.book.comparison
    pages = [
        summary_page(report, graphs),
        *request_pages(report),
        *location_pages(report),
        outline_page(report),
        *programme.programme_pages(report),
        *strip_pages(report),
        *network_map_pages(report),
        *programme.unfunded_pages(report),
        annual,
        *outlook_pages(report),
        *([comparison_page(report, comparison)] if comparison else []),
        *spending.grouped_pages(report, asked=True),
        *([history.log_page(report)] if report.settled_years else []),
        *verdict_pages(report),
        *changes_pages(report),
        caveats_page(report),
    ]
    if not report.has_appendix:
        return pages
    appendix = list(_appendix(report))
    return [*pages, contents_page(report, [*pages, *appendix]), *appendix]


def _appendix(report: PlanReport) -> Iterator[Page]:
    yield spending.spending_page(report)
    yield from spending.grouped_pages(report, asked=False)
    yield from history.vector_pages(report)
    yield from history.cut_cost_pages(report)
    yield from programme.all_sites_pages(report)
    yield from programme.emergency_pages(report)
    yield from lists.shortfall_pages(report)
    yield from lists.works_pages(report)
    yield matrix_page(report)
    yield lists.sections_page(report)
    yield assumptions.settings_page(report)
    yield standards_page(report)
    yield from assumptions.decisions_pages(report)
    yield assumptions.inputs_page(report)
