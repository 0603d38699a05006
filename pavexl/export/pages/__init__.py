"""The pages of the export, in the order in which they are handed in."""

from pavexl.export.document import Page
from pavexl.export.pages import assumptions, history, lists
from pavexl.export.pages.annual import annual_page
from pavexl.export.pages.caveats import caveats_page
from pavexl.export.pages.changes import changes_pages
from pavexl.export.pages.comparison import comparison_page
from pavexl.export.pages.condition import condition_page
from pavexl.export.pages.matrix import matrix_page
from pavexl.export.pages.outline import contents_page, outline_page
from pavexl.export.pages.request import request_page
from pavexl.export.pages.spending import spending_pages
from pavexl.export.pages.standards import standards_page
from pavexl.export.pages.summary import summary_page
from pavexl.export.report import PlanReport


def pages_of(report: PlanReport) -> list[Page]:
    """A page that would have nothing to say is left out, but for the request."""
    annual, condition, comparison = (
        annual_page(report),
        condition_page(report),
        report.book.comparison,
    )
    summary = summary_page(report, [annual.charts[0], condition.charts[0]])
    body = [
        outline_page(report),
        request_page(report),
        annual,
        *spending_pages(report),
        condition,
        *([comparison_page(report, comparison)] if comparison else []),
        *([history.log_page(report)] if report.settled_years else []),
        *changes_pages(report),
        *history.vector_pages(report),
        *history.cut_cost_pages(report),
        *lists.shortfall_pages(report),
        *lists.works_pages(report),
        matrix_page(report),
        lists.sections_page(report),
        caveats_page(report),
        assumptions.settings_page(report),
        standards_page(report),
        *assumptions.decisions_pages(report),
        assumptions.inputs_page(report),
    ]
    return [summary, contents_page(report, [summary, *body]), *body]
