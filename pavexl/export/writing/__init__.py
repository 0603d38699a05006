"""Write pages as an .xlsx file. Rows are streamed, so memory does not grow with the network."""

from collections.abc import Sequence
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory
from traceback import clear_frames

from xlsxwriter import Workbook
from xlsxwriter.exceptions import FileCreateError

from pavexl.export.document import Page
from pavexl.export.report import PlanReport
from pavexl.export.writing.charts import ColumnPlace
from pavexl.export.writing.formats import PageFormats
from pavexl.export.writing.layout import PageLayout
from pavexl.export.writing.sheet import write_sheet
from pavexl.version import __version__


def write_pages(report: PlanReport, pages: Sequence[Page], path: Path) -> None:
    layouts = [PageLayout(page) for page in pages]
    places = {
        column: ColumnPlace(layout.page.name, header_row, position)
        for layout in layouts
        for table, header_row in layout.tables()
        for position, column in enumerate(table.columns)
    }
    data = BytesIO()
    with TemporaryDirectory(prefix="pavexl-", ignore_cleanup_errors=True) as parts:
        workbook = Workbook(data, {"constant_memory": True, "tmpdir": parts})
        workbook.set_properties({"title": report.title, "comments": f"pavexl {__version__}"})
        workbook.set_tab_ratio(85)
        formats = PageFormats(workbook, report)
        for layout in layouts:
            write_sheet(workbook, report, layout, formats, places)
        try:
            workbook.close()
        except FileCreateError as error:
            cause: OSError = error.args[0]
            # Its frames hold an open archive, which would complain if closed after ``data``.
            clear_frames(cause.__traceback__)
            raise cause from None
    path.write_bytes(data.getbuffer())
