"""Write a table row by row, with each total a formula that carries its value."""

from xlsxwriter.format import Format
from xlsxwriter.utility import xl_range, xl_rowcol_to_cell
from xlsxwriter.worksheet import Worksheet

from pavexl.export.document import PageColumn, PageTable, Value, total_of
from pavexl.export.writing.formats import PageFormats
from pavexl.export.writing.layout import (
    LINE_POINTS,
    ROW_POINTS,
    PageLayout,
    line_count,
    longest_texts,
)
from pavexl.workbook.names import reference
from pavexl.xlsx.cells import write_cell

_MOST_ROW_POINTS = 409


class TableWriter:
    def __init__(
        self,
        worksheet: Worksheet,
        layout: PageLayout,
        formats: PageFormats,
        table: PageTable,
        header_row: int,
    ) -> None:
        self._worksheet, self._layout, self._formats = worksheet, layout, formats
        self._table, self._header_row = table, header_row
        self._first_row, self._last_row = header_row + 1, header_row + len(table)

    def write(self, total_label: str) -> None:
        table = self._table
        if table.has_totals and table.is_list:
            self._write_totals(self._header_row - 1, total_label)
        self._write_header()
        self._write_rows()
        if table.has_totals and not table.is_list:
            self._write_totals(self._last_row + 1, total_label)
        if table.is_list:
            right = len(table.columns) - 1
            self._worksheet.autofilter(self._header_row, 0, self._last_row, right)
            # One rule frames a list's blanks, which in a matrix are millions.
            frame = {"type": "formula", "criteria": "=TRUE", "format": self._formats.frame()}
            self._worksheet.conditional_format(self._first_row, 0, self._last_row, right, frame)

    def _write_header(self) -> None:
        columns, has_filter = self._table.columns, self._table.is_list
        lines = max(
            line_count(c.header, self._layout.width_of(n, c)) for n, c in enumerate(columns)
        )
        self._set_lines(self._header_row, lines + has_filter)
        look = self._formats.header(has_filter=has_filter)
        for position, column in enumerate(columns):
            self._put(self._header_row, position, column, column.header, look)

    def _write_totals(self, row: int, label: str) -> None:
        for position, column in enumerate(self._table.columns):
            look = self._formats.total(column)
            if column.totalled:
                cells = xl_range(self._first_row, position, self._last_row, position)
                total = total_of(column.values)
                self._worksheet.write_formula(row, position, f"=SUM({cells})", look, total)
            else:
                self._put(row, position, column, None if position else label, look)

    def _write_rows(self) -> None:
        table, worksheet = self._table, self._worksheet
        columns = list(enumerate(table.columns))
        usual = [self._formats.cell(column) for column in table.columns]
        special = [
            {look: self._formats.cell(c, look) for look in set(c.looks.values())}
            for c in table.columns
        ]
        wrapped = [
            (n, width) for n, c in columns if _wraps(c, width := self._layout.width_of(n, c))
        ]
        parts = {n: _span(table, column) for n, column in columns if column.parts}
        for index, values in enumerate(zip(*(c.values for c in table.columns), strict=True)):
            row = self._first_row + index
            if wrapped:
                self._set_lines(row, max(line_count(str(values[n] or ""), w) for n, w in wrapped))
            for position, column in columns:
                value = values[position]
                if value is None and table.is_list:
                    continue
                own = column.looks.get(index)
                look = usual[position] if own is None else special[position][own]
                if position in parts:
                    first, last = parts[position]
                    formula = (
                        f"=SUM({xl_rowcol_to_cell(row, first)}:{xl_rowcol_to_cell(row, last)})"
                    )
                    worksheet.write_formula(row, position, formula, look, value)
                elif own and own.link:
                    worksheet.write_url(
                        row, position, f"internal:{reference(own.link, 'A1')}", look, value
                    )
                else:
                    self._put(row, position, column, value, look)

    def _put(self, row: int, position: int, column: PageColumn, value: Value, look: Format) -> None:
        if column.to_edge and position < self._layout.last_column:
            self._worksheet.merge_range(row, position, row, self._layout.last_column, "", look)
        write_cell(self._worksheet, row, position, None if value == "" else value, look)

    def _set_lines(self, row: int, lines: int) -> None:
        if lines > 1:
            points = ROW_POINTS + LINE_POINTS * (lines - 1)
            self._worksheet.set_row(row, min(points, _MOST_ROW_POINTS))


def _wraps(column: PageColumn, width: float) -> bool:
    return any(line_count(text, width) > 1 for text in longest_texts(column))


def _span(table: PageTable, column: PageColumn) -> tuple[int, int]:
    return table.columns.index(column.parts[0]), table.columns.index(column.parts[-1])
