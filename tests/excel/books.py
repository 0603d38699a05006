"""Making workbooks as users do, and looking at what an open one holds."""

import re
import subprocess
import sys
from pathlib import Path

from pavexl.cells.grid import Grid
from pavexl.cells.values import cell_text
from pavexl.files import read_grids
from pavexl.words import say
from pavexl.workbook.live.open_book import OpenBook
from pavexl.workbook.live.reading import used_area
from pavexl.workbook.live.values import cell_of, rows_of
from pavexl.workbook.names import sheet_key

OVERLAY_YEN = 28_000_000
_TIME = re.compile(r"\d{4}-\d\d-\d\d( \d\d:\d\d:\d\d)?")


def pavexl(*arguments):
    command = [sys.executable, "-m", "pavexl", *map(str, arguments)]
    run = subprocess.run(
        command, cwd=Path(__file__).parents[2], capture_output=True, encoding="utf-8", timeout=240
    )
    assert run.returncode == 0, run.stderr
    return run.stdout


def sheet(book, key):
    return next(each for each in book.sheets if sheet_key(each.name) == key)


def cell(book, key, row_key, column_key):
    """An input cell, by the year or id of its row."""
    found = OpenBook(book).read().found[key]
    row = next(row for each, row in found.rows.items() if each[0] == row_key)
    return sheet(book, key).range((row + 1, found.columns[column_key] + 1))


def notify(book, year, amount):
    cell(book, "log", year, "notified_yen").value = amount


def as_displayed(of):
    """Not read as pavexl reads, so that a date shows as one only if it is formatted as one."""
    values = rows_of(used_area(of).on(of).raw_value)
    return Grid(of.name, [list(map(cell_of, row)) for row in values])


def rows(book, key):
    return as_displayed(sheet(book, key)).rows


def text(book, key):
    return "\n".join(" | ".join(cell_text(each) for each in row) for row in rows(book, key))


def repair_years(book, section_id):
    """From the repair matrix, as it stands on the sheet."""
    matrix = rows(book, "matrix")
    header = next(row for row in matrix if 1.0 in row and 2.0 in row)
    row = next(row for row in matrix if section_id in row)
    return [year for year, yen in zip(header, row, strict=True) if type(year) is float and yen]


def status(book, name, language="en"):
    return say(language, f"sheets.start.status.{name}") in text(book, "start")


def shown(grids, leaving_out=()):
    """Every cell as text, with no times of day and no noise in the last digits."""

    def as_text(value):
        return f"{value:.11g}" if isinstance(value, float) else _TIME.sub("when", cell_text(value))

    return {
        str(grid.place(row, column)): as_text(value)
        for grid in grids
        if sheet_key(grid.name) not in (None, "snapshot", "meta", *leaving_out)
        for row, cells in enumerate(grid.rows)
        for column, value in enumerate(cells)
        # In a file, a formula whose value is "" looks as if it had never been calculated.
        if cell_text(value) and getattr(value, "kind", "") != "uncalculated"
    }


def in_open(book, leaving_out=()):
    return shown(map(as_displayed, book.sheets), leaving_out)


def in_file(path, leaving_out=()):
    return shown(read_grids(path), leaving_out)
