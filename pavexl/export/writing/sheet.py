"""Write one page as a sheet, and set it up for printing."""

from collections.abc import Mapping
from io import BytesIO
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.image import Image
from xlsxwriter.worksheet import Worksheet

from pavexl.export.document import Diagram, GraphRow, PageColumn, Picture, Text
from pavexl.export.report import PlanReport
from pavexl.export.writing.charts import ColumnPlace, chart_of
from pavexl.export.writing.formats import PageFormats
from pavexl.export.writing.layout import LINE_POINTS, ROW_POINTS, PageLayout, line_count, pixels
from pavexl.export.writing.tables import TableWriter
from pavexl.version import __version__
from pavexl.xlsx.cells import write_cell
from pavexl.xlsx.charts import draw_chart

_PAPER_CODES = {"A4": 9, "A3": 8}
# Frozen rows that fill the window would leave nothing to scroll.
_MOST_FROZEN_ROWS = 7
# A header holds 255 characters, and each & takes two.
_MOST_TITLE = 90
_DIAGRAM_ROW_POINTS, _DIAGRAM_GAP_POINTS = 12, 4
# What an upright A4 holds, and a generous height for each row of text above a diagram.
_PAGE_POINTS, _TEXT_ABOVE_POINTS = 810, 28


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
        worksheet.set_column_pixels(number, number, pixels(width))
    header_rows = dict(layout.tables())
    for block, top in zip(layout.page.blocks, layout.tops, strict=False):
        if isinstance(block, Text):
            _write_text(worksheet, layout, formats, block, top)
        elif isinstance(block, GraphRow):
            charts = [chart_of(each, places) for each in block.charts]
            drawn = [draw_chart(workbook, worksheet.name, each, formats.font) for each in charts]
            _place_charts(worksheet, layout, block, top, drawn)
        elif isinstance(block, Picture):
            _place_picture(worksheet, layout, block, top)
        elif isinstance(block, Diagram):
            _write_diagram(worksheet, formats, block, top)
        else:
            TableWriter(worksheet, layout, formats, block, header_rows[block]).write(
                report.say("total")
            )
    _set_up_printing(worksheet, report, layout, formats.font)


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
    width = sum(map(pixels, layout.widths[: layout.last_text_column + 1])) // len(drawn)
    for number, (chart, each) in enumerate(zip(block.charts, drawn, strict=True)):
        each.set_size({"width": width - 4, "height": block.rows * ROW_POINTS * 4 // 3 - 12})
        options = {"x_offset": number * width + 2, "y_offset": 8, "description": chart.title}
        worksheet.insert_chart(top, 0, each, options)


def _place_picture(worksheet: Worksheet, layout: PageLayout, picture: Picture, top: int) -> None:
    data = BytesIO(picture.png)
    # XlsxWriter sizes an image by the resolution that its file states.
    scale = (sum(map(pixels, layout.widths)) - 2) / picture.width_px * Image(data).x_dpi / 96
    options = {"image_data": data, "description": picture.description, "object_position": 3}
    worksheet.insert_image(top, 0, "map.png", options | {"x_scale": scale, "y_scale": scale})


def _write_diagram(worksheet: Worksheet, formats: PageFormats, diagram: Diagram, top: int) -> None:
    row, used_points, breaks = top, top * _TEXT_ABOVE_POINTS, []
    for band in diagram.bands:
        heights = [
            _DIAGRAM_GAP_POINTS if number == diagram.low_row else _DIAGRAM_ROW_POINTS
            for number in range(len(band))
        ]
        points = sum(heights) + _DIAGRAM_GAP_POINTS
        if used_points + points > _PAGE_POINTS:
            breaks.append(row)
            used_points = 0
        used_points += points
        for spans, height in zip(band, heights, strict=True):
            worksheet.set_row(row, height)
            if not spans:
                worksheet.write_blank(row, 0, None, formats.plain())
            for span in spans:
                look = formats.span(span)
                if span.stop - span.start > 1:
                    worksheet.merge_range(row, span.start, row, span.stop - 1, "", look)
                write_cell(worksheet, row, span.start, span.text or None, look)
            row += 1
        worksheet.set_row(row, _DIAGRAM_GAP_POINTS)
        # A streamed row with no cell loses its height.
        worksheet.write_blank(row, 0, None, formats.plain())
        row += 1
    worksheet.set_h_pagebreaks(breaks)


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
