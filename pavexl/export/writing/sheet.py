"""Write one page as a sheet, and set it up for printing."""

from collections.abc import Mapping
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.worksheet import Worksheet

from pavexl.export.document import GraphRow, PageColumn, Text
from pavexl.export.report import PlanReport
from pavexl.export.writing.charts import ColumnPlace, chart_of
from pavexl.export.writing.formats import PageFormats
from pavexl.export.writing.layout import LINE_POINTS, ROW_POINTS, PageLayout, line_count
from pavexl.export.writing.tables import TableWriter
from pavexl.version import __version__
from pavexl.xlsx.cells import write_cell
from pavexl.xlsx.charts import draw_chart

_PAPER_CODES = {"A4": 9, "A3": 8}
# Frozen rows that fill the window would leave nothing to scroll.
_MOST_FROZEN_ROWS = 7
# A header holds 255 characters, and each & takes two.
_MOST_TITLE = 90


def write_sheet(
    workbook: Workbook,
    report: PlanReport,
    layout: PageLayout,
    formats: PageFormats,
    places: Mapping[PageColumn, ColumnPlace],
) -> None:
    worksheet = workbook.add_worksheet(layout.page.name)
    worksheet.hide_gridlines(2)
    worksheet.set_default_row(ROW_POINTS)
    # Excel would flag each id such as 0012.
    worksheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
    for number, width in enumerate(layout.widths):
        worksheet.set_column_pixels(number, number, _pixels(width))
    header_rows = dict(layout.tables())
    for block, top in zip(layout.page.blocks, layout.tops, strict=False):
        if isinstance(block, Text):
            _write_text(worksheet, layout, formats, block, top)
        elif isinstance(block, GraphRow):
            charts = [chart_of(each, places) for each in block.charts]
            drawn = [draw_chart(workbook, worksheet.name, each, formats.font) for each in charts]
            _place_charts(worksheet, layout, block, top, drawn)
        else:
            TableWriter(worksheet, layout, formats, block, header_rows[block]).write(
                report.say("total")
            )
    _set_up_printing(worksheet, report, layout, formats.font)


def _pixels(width: float) -> int:
    return round(7 * width)


def _write_text(
    worksheet: Worksheet, layout: PageLayout, formats: PageFormats, text: Text, row: int
) -> None:
    last, look, scale = layout.last_text_column, formats.text(text), formats.type_scale(text)
    lines = line_count(text.text, sum(layout.widths[: last + 1]) / scale)
    worksheet.set_row(row, round(scale * (ROW_POINTS + LINE_POINTS * (lines - 1))) + 2)
    if last:
        worksheet.merge_range(row, 0, row, last, "", look)
    write_cell(worksheet, row, 0, text.text, look)


def _place_charts(
    worksheet: Worksheet, layout: PageLayout, block: GraphRow, top: int, drawn: list[Any]
) -> None:
    width = sum(map(_pixels, layout.widths[: layout.last_text_column + 1])) // len(drawn)
    for number, (chart, each) in enumerate(zip(block.charts, drawn, strict=True)):
        each.set_size({"width": width - 4, "height": block.rows * ROW_POINTS * 4 // 3 - 12})
        options = {"x_offset": number * width + 2, "y_offset": 8, "description": chart.title}
        worksheet.insert_chart(top, 0, each, options)


def _set_up_printing(
    worksheet: Worksheet, report: PlanReport, layout: PageLayout, font: str
) -> None:
    page = layout.page
    size, _, turned = layout.paper.partition(" ")
    worksheet.set_paper(_PAPER_CODES[size])
    if turned:
        worksheet.set_landscape()
    worksheet.set_margins(0.6, 0.6, 0.75, 0.7)
    worksheet.center_horizontally()
    small = f'&8&"{font},Regular"'
    title = " ".join(report.title.split())[:_MOST_TITLE].replace("&", "&&")
    worksheet.set_header(f"&L{small}{title}&R{small}&A")
    footer = f"&L{small}pavexl {__version__}  {report.computed_at:%Y-%m-%d}&C{small}&P / &N"
    if any(column.kind == "money" for table in page.tables for column in table.columns):
        # The line above the table is on its first sheet of paper only.
        footer += f"&R{small}{report.say('unit_footer', unit=report.unit)}"
    worksheet.set_footer(footer)
    if page.one_page:
        # LibreOffice can drop the last row of a page that only just fits. Let it be this one.
        worksheet.write_string(layout.tops[-1], 0, " ")
    worksheet.print_area(0, 0, layout.tops[-1] - (not page.one_page), layout.last_column)
    worksheet.fit_to_pages(layout.pages_across, 1 if page.one_page else 0)
    tables = list(layout.tables())
    if not tables or page.one_page:
        return
    table, header_row = tables[-1]
    worksheet.repeat_rows(header_row)
    if table.key_columns:
        worksheet.repeat_columns(0, table.key_columns - 1)
    if header_row < _MOST_FROZEN_ROWS and len(tables) == 1:
        worksheet.freeze_panes(header_row + 1, table.key_columns)
