"""Validation of what is typed, and the conditional formats that make cells stand out."""

from typing import Any

from xlsxwriter.worksheet import Worksheet

from pavexl.model.settings import MAX_YEARS
from pavexl.problems import cell_name
from pavexl.words import say
from pavexl.workbook.content import MAX_ROWS, Column, Table
from pavexl.workbook.writing.styles import Styles
from pavexl.xlsx.colours import MARKED, PALE_BLUE


def add_rules(worksheet: Worksheet, table: Table, styles: Styles) -> None:
    first = table.top + 1
    last = MAX_ROWS - 1 if table.reserved_rows is None else table.top + table.reserved_rows
    cells = {
        each.key: f"${cell_name(first, n)}" for n, each in enumerate(table.columns, table.left)
    }
    for number, column in enumerate(table.columns, table.left):
        add_validation(worksheet, first, last, number, column, styles)
        if column.marked_if:
            criteria, look = column.marked_if.format_map(cells), styles.exactly(**MARKED)
            rule = {"type": "formula", "criteria": f"={criteria}", "format": look}
            worksheet.conditional_format(first, number, last, number, rule)
    for (index, position), column in table.exceptions.items():
        add_validation(
            worksheet, first + index, first + index, table.left + position, column, styles
        )
    if shaded := [n for n, each in enumerate(table.columns, table.left) if each.shaded]:
        rule = {"type": "no_blanks", "format": styles.exactly(bg_color=PALE_BLUE)}
        worksheet.conditional_format(first, shaded[0], last, shaded[0] + MAX_YEARS, rule)


def add_validation(
    worksheet: Worksheet, first_row: int, last_row: int, number: int, column: Column, styles: Styles
) -> None:
    if rule := _validation(column, cell_name(first_row, number), styles):
        worksheet.data_validation(first_row, number, last_row, number, rule)


def _validation(column: Column, cell: str, styles: Styles) -> dict[str, Any] | None:
    """Only ever a warning: pavexl reads more spellings than a rule knows, and checks them all."""
    if column.author not in ("user", "both"):
        return None
    hint = {"input_message": column.hint} if column.hint else {}
    if column.choices:
        source = column.choices if isinstance(column.choices, str) else list(column.choices)
        message = say(styles.language, "sheets.validation.not_listed")
        rule = {"validate": "list", "source": source, "error_message": message}
    elif column.limits:
        low, high = column.limits
        scale, unit = (100, "%") if column.kind == "share" else (1, "")
        ends = {"low": f"{low * scale:,.12g}{unit}", "high": f"{high * scale:,.12g}{unit}"}
        message = say(styles.language, "sheets.validation.out_of_range", **ends)
        # Text may be a figure with its unit, such as 2,800万円 or R7.
        test = f"=OR(ISTEXT({cell}),AND({cell}>={low:.15G},{cell}<={high:.15G}))"
        rule = {"validate": "custom", "value": test, "error_message": message}
    else:
        return {"validate": "any", **hint} if hint else None
    return {**rule, **hint, "error_type": "warning"}
