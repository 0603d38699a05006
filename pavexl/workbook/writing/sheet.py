"""Write one of pavexl's sheets: its labels, tables, charts and buttons, and how it prints."""

from collections.abc import Mapping, Sequence
from math import ceil

from xlsxwriter import Workbook
from xlsxwriter.worksheet import Worksheet

from pavexl.workbook.content import ChartBand, Formula, Label, SheetContent
from pavexl.workbook.macros import Button
from pavexl.workbook.writing.rules import add_rules, add_validation
from pavexl.workbook.writing.sizes import (
    BAND_ROW_POINTS,
    BUTTON_GAP_PIXELS,
    BUTTON_PIXELS,
    MAIN_BUTTON_PIXELS,
    column_widths,
    row_points,
)
from pavexl.workbook.writing.styles import TAB_COLOURS, Styles
from pavexl.workbook.writing.tables import format_columns, write_table, write_typed_formulas
from pavexl.xlsx.cells import write_cell, write_formula
from pavexl.xlsx.charts import draw_chart
from pavexl.xlsx.colours import GOOD, MARKED
from pavexl.xlsx.long_sheets import LONG_ROWS, LongSheet

_MARGIN_PIXELS = 6
# Moves and sizes with its cells, and is placed as if none of them were hidden.
_HIDES_WITH_ITS_ROWS = 4
_WIDEST_PIXELS = 820
# Excel's number for each paper, and how many characters fit across it and can still be read.
_PAPERS = {"A4": (9, 175), "A4 landscape": (9, 240), "A3 landscape": (8, 290)}
# A status that starts with this says that all is well.
_ALL_WELL = "●"


def write_sheet(
    workbook: Workbook,
    content: SheetContent,
    styles: Styles,
    buttons: Sequence[Button],
    formulas: Mapping[tuple[int, int], Formula],
) -> None:
    charted = [x.rows for band in content.bands for chart in band.charts for x in chart.series]
    longest = max((len(each.rows) for each in content.tables), default=0)
    is_long = longest > LONG_ROWS >= max(charted, default=0)
    worksheet = workbook.add_worksheet(content.name, LongSheet if is_long else None)
    widths = column_widths(content)
    format_columns(worksheet, content, widths, styles)
    _set_rows(worksheet, content, widths, styles, bool(buttons))
    for table in content.tables:
        write_table(worksheet, table, content, styles)
        add_rules(worksheet, table, styles)
    for label in content.labels:
        _write_label(worksheet, label, styles, max(widths, default=0))
    write_typed_formulas(worksheet, content, formulas, styles)
    for band in content.bands:
        _add_band(workbook, worksheet, band, widths, styles.font)
    main = [each for each in buttons if each.main and content.main_button_anchor]
    _add_buttons(worksheet, content.main_button_anchor, main, MAIN_BUTTON_PIXELS)
    others = [each for each in buttons if each not in main]
    _add_buttons(worksheet, content.button_anchor, others, BUTTON_PIXELS)
    if content.hidden:
        worksheet.hide()
        return
    if content.quiet:
        worksheet.hide()
    worksheet.hide_gridlines(2)
    worksheet.set_tab_color(TAB_COLOURS[content.author])
    worksheet.freeze_panes(*content.frozen)
    # Ids such as 0012 are text on purpose.
    worksheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
    _set_up_page(worksheet, content, widths)


def _set_rows(
    worksheet: Worksheet,
    content: SheetContent,
    widths: Mapping[int, float],
    styles: Styles,
    has_buttons: bool,
) -> None:
    """Every row down to the last header has a format, which keeps that table's own from it."""
    if not content.tables:
        return
    last = content.tables[-1]
    points = row_points(content, widths, has_buttons)
    looks = {}
    if last.spare_column and not content.hidden:
        looks[last.top] = styles.header(last.spare_column, filtered=last.filtered)
        looks[last.top - 1] = styles.total(last.spare_column)
    spans = list(content.row_spans())
    hidden = {row for span in spans if span.hidden for row in range(span.first, span.last + 1)}
    hidden.update(() if has_buttons else content.rows_for_buttons)
    folded = {last.top + 1 + index for index in last.folded_rows}
    if folded:
        # The + that opens a group stands beside its heading, above it.
        worksheet.outline_settings(symbols_below=False)
    headings = {row - 1 for row in folded} - folded
    hidden |= folded
    for row in sorted({*range(last.top + 1), *hidden, *points, *headings}):
        look = looks.get(row, styles.plain()) if row <= last.top else None
        state = {"level": int(row in folded), "collapsed": row in headings}
        worksheet.set_row(row, points.get(row), look, state | {"hidden": row in hidden})


def _write_label(worksheet: Worksheet, label: Label, styles: Styles, last_column: int) -> None:
    row, column, look = label.row, label.column, styles.label(label)
    if isinstance(label.value, Formula):
        # LibreOffice loads an array formula as not yet calculated, and passes no edit on from
        # it until it is. So the formulas that depend on ours are arrays too.
        text = "{" + label.value.text.strip("{}") + "}"
        write_formula(worksheet, row, column, text, look, label.value.cached)
    else:
        write_cell(worksheet, row, column, label.value, look)
    if label.choices:
        add_validation(worksheet, row, row, column, label.as_column(), styles)
    if label.style == "status":
        for test, colours in (("=", GOOD), ("<>", MARKED)):
            criteria = f'=LEFT($A${row + 1},1){test}"{_ALL_WELL}"'
            rule = {"type": "formula", "criteria": criteria, "format": styles.exactly(**colours)}
            worksheet.conditional_format(row, column, row, last_column, rule)


def _add_band(
    workbook: Workbook,
    worksheet: Worksheet,
    band: ChartBand,
    widths: Mapping[int, float],
    font: str,
) -> None:
    room_pixels = sum(int(7 * width + 5) for number, width in widths.items() if number >= band.left)
    each_pixels = min(room_pixels // len(band.charts), _WIDEST_PIXELS)
    size = {
        "width": each_pixels - 2 * _MARGIN_PIXELS,
        # Whole rows, or LibreOffice leaves a sliver when they are hidden. The last is a margin.
        "height": (band.rows - 1) * BAND_ROW_POINTS * 4 // 3,
    }
    for number, chart in enumerate(band.charts):
        drawn = draw_chart(workbook, worksheet.name, chart, font)
        drawn.set_size(size)
        options: dict[str, int | str] = {
            "x_offset": number * each_pixels + _MARGIN_PIXELS,
            "object_position": _HIDES_WITH_ITS_ROWS,
        }
        if isinstance(chart.title, str):
            options["description"] = chart.title
        worksheet.insert_chart(band.top, band.left, drawn, options)


def _add_buttons(
    worksheet: Worksheet,
    anchor: tuple[int, int] | None,
    buttons: Sequence[Button],
    pixels: tuple[int, int],
) -> None:
    width, height = pixels
    if anchor is None:
        return
    for number, button in enumerate(buttons):
        options = {
            "macro": button.macro,
            "caption": button.caption,
            "description": button.caption,
            "width": width,
            "height": height,
            "x_offset": number * (width + BUTTON_GAP_PIXELS) + BUTTON_GAP_PIXELS // 2,
            "y_offset": 0 if pixels == MAIN_BUTTON_PIXELS else BUTTON_GAP_PIXELS // 2,
        }
        worksheet.insert_button(*anchor, options)


def _set_up_page(worksheet: Worksheet, content: SheetContent, widths: Mapping[int, float]) -> None:
    paper, characters = _PAPERS[content.paper]
    worksheet.set_paper(paper)
    if content.paper.endswith("landscape"):
        worksheet.set_landscape()
    worksheet.set_margins(0.5, 0.5, 0.6, 0.6)
    worksheet.set_footer("&L&8&A&R&8&P / &N")
    printed = content.tables[0] if content.last_printed_row else content.tables[-1]
    columns = [n for n, each in enumerate(printed.columns, printed.left) if not each.rarely_used]
    # A table is split across pages only if its first columns can be repeated on each.
    pages_across = ceil(sum(widths[n] for n in columns) / characters) if content.frozen[1] else 1
    worksheet.fit_to_pages(pages_across, 0)
    if content.last_printed_row:
        worksheet.print_area(0, 0, content.last_printed_row, columns[-1])
        # On one page, as a page break would cut a chart.
        worksheet.fit_to_pages(1, 1)
    if len(content.tables) == 1:
        worksheet.repeat_rows(printed.top)
        if content.frozen[1]:
            worksheet.repeat_columns(0, content.frozen[1] - 1)
