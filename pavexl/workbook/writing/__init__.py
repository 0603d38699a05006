"""Write a book as a new .xlsx file, or with its macros as an .xlsm."""

from io import BytesIO
from pathlib import Path

from xlsxwriter import Workbook

from pavexl.workbook.book import Book
from pavexl.workbook.macros import CONFIG_SHEET, Macros
from pavexl.workbook.migration import with_new_look
from pavexl.workbook.sheets import sheet_contents
from pavexl.workbook.writing.carrying import SourceFile, free_name, write_own_sheet
from pavexl.workbook.writing.sheet import write_sheet
from pavexl.workbook.writing.styles import Styles


def write_book(book: Book, path: Path, macros: Macros | None = None) -> None:
    # Built in memory, so that a failing disk gives one plain OSError and leaves no parts behind.
    data = BytesIO()
    book = with_new_look(book)
    workbook = Workbook(data, {"in_memory": True, "remove_timezone": True})
    workbook.set_properties({"title": book.study.settings.title})
    workbook.set_tab_ratio(85)
    styles, contents = Styles(workbook, book.study.language), sheet_contents(book)
    names = [each.name for each in contents] + [grid.name for grid in book.own_sheets]
    source = SourceFile(book, names)

    for content in contents:
        buttons = macros.buttons.get(content.key, ()) if macros else ()
        write_sheet(workbook, content, styles, buttons, source.formulas_in(content))
    for grid in book.own_sheets:
        worksheet = workbook.add_worksheet(free_name(grid.name, workbook.sheetnames))
        write_own_sheet(worksheet, grid, styles, source)
    if macros:
        _add_macros(workbook, macros)
    workbook.close()
    path.write_bytes(data.getbuffer())


def _add_macros(workbook: Workbook, macros: Macros) -> None:
    config = workbook.add_worksheet(CONFIG_SHEET)
    config.hide()
    for row, pair in enumerate(macros.config):
        for column, text in enumerate(pair):
            if text:
                config.write_string(row, column, text)
    workbook.set_vba_name("ThisWorkbook")
    for number, worksheet in enumerate(workbook.worksheets(), 1):
        worksheet.set_vba_name(f"Sheet{number}")
    workbook.add_vba_project(BytesIO(macros.project(len(workbook.worksheets()))), is_stream=True)
