"""The documents that an office hands in: a workbook with no macros, and the works as CSV."""

from pathlib import Path

from pavexl.export.csv_file import write_works
from pavexl.export.pages import pages_of
from pavexl.export.report import PlanReport
from pavexl.export.writing import write_pages
from pavexl.workbook.book import Book


def write_export(book: Book, path: Path, *, appendix: bool = False) -> None:
    """The plan of a book whose outcome is set, as an .xlsx file whatever the path's suffix."""
    report = PlanReport(book, appendix=appendix)
    write_pages(report, pages_of(report), path)


def write_csv(book: Book, path: Path) -> None:
    """Every work of the plan, a row each."""
    write_works(PlanReport(book), path)
