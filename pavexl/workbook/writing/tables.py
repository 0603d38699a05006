"""Write a table's cells, and the formats that wait for the cells still to come."""

from collections.abc import Mapping
from dataclasses import replace

from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

from pavexl.cells.grid import Cell
from pavexl.model.settings import MAX_YEARS
from pavexl.workbook.content import Column, Formula, SheetContent, Table
from pavexl.workbook.writing.styles import Styles, telling_format
from pavexl.xlsx.cells import write_cell, write_formula
from pavexl.xlsx.long_sheets import write_rows


def format_columns(
    worksheet: Worksheet, content: SheetContent, widths: Mapping[int, float], styles: Styles
) -> None:
    """The last table is formatted by column, unless it has a fixed number of rows."""
    if content.hidden:
        return
    last = content.tables[-1]
    growing = dict(enumerate(last.columns, last.left)) if last.reserved_rows is None else {}
    for number, width in widths.items():
        column = growing.get(number)
        look = styles.body(column, content.author) if column else styles.plain()
        folded = {"level": 1, "hidden": True} if column and column.rarely_used else {}
        worksheet.set_column(number, number, width, look, folded)
    if spare := last.spare_column:
        first, look = last.left + len(last.columns), styles.body(spare, content.author)
        worksheet.set_column(first, first + MAX_YEARS, spare.width, look)


def write_table(worksheet: Worksheet, table: Table, content: SheetContent, styles: Styles) -> None:
    top, left = table.top, table.left
    for position, column in enumerate(table.columns):
        look = styles.header(column, filtered=table.filtered)
        write_cell(worksheet, top, left + position, column.shown_header or None, look)
        if table.totals is not None:
            total = table.totals[position] if position < len(table.totals) else None
            write_cell(worksheet, top - 1, left + position, total, styles.total(column))
    if content.hidden:
        no_looks = [None] * max(map(len, table.rows), default=0)
        write_rows(worksheet, top + 1, left, table.rows, no_looks)
        return

    looks = [styles.body(column, content.author) for column in table.columns]
    for row in range(top + 1, top + 1 + (table.reserved_rows or 0)):
        for number, look in enumerate(looks, left):
            worksheet.write_blank(row, number, None, look)
    write_rows(worksheet, top + 1, left, table.rows, looks)
    for (index, position), column in (dict(table.exceptions) | _with_own_formats(table)).items():
        cell = _cell(table, index, position)
        look = _look(column, cell, content, styles)
        write_cell(worksheet, top + 1 + index, left + position, cell, look)
    for index in table.heading_rows:
        for position, column in enumerate(table.columns):
            # The key that marks the row is not for the reader.
            look = styles.group_heading(unseen=column.key == "key")
            cell = _cell(table, index, position)
            write_cell(worksheet, top + 1 + index, left + position, cell, look)
    if table.filtered:
        last_row = top + max(1, len(table.rows))
        worksheet.autofilter(top, left, last_row, left + len(table.columns) - 1)


def write_typed_formulas(
    worksheet: Worksheet,
    content: SheetContent,
    formulas: Mapping[tuple[int, int], Formula],
    styles: Styles,
) -> None:
    """Put the user's formulas back over their values in an input sheet."""
    for (row, position), formula in formulas.items():
        table = content.tables[0]
        index, look = row - table.top - 1, styles.plain()
        if index >= 0 and position < len(table.columns):
            column = table.exceptions.get((index, position), table.columns[position])
            # A formula in a cell formatted as text turns into text when it is next edited.
            column = replace(column, kind="any") if column.kind == "text" else column
            look = _look(column, _cell(table, index, position), content, styles)
        write_formula(worksheet, row, position, formula.text, look, formula.cached)


def _cell(table: Table, index: int, position: int) -> Cell:
    return table.rows[index][position] if index < len(table.rows) else None


def _look(column: Column, cell: Cell, content: SheetContent, styles: Styles) -> Format:
    if column.author == "own" and (number_format := telling_format(cell)):
        return styles.body(column, content.author, num_format=number_format)
    return styles.body(column, content.author)


def _with_own_formats(table: Table) -> dict[tuple[int, int], Column]:
    """The user's own dates and percentages, which a column of any kind must format one by one."""
    own = [(at, column) for at, column in enumerate(table.columns) if column.author == "own"]
    return {
        (index, at): column
        for at, column in own
        for index, cells in enumerate(table.rows)
        if telling_format(cells[at])
    }
