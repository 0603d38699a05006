"""Revising a 10,000-project workbook, file to file, beside merely copying its cells."""

import pickle
import tempfile
from pathlib import Path

import openpyxl

from pavexl.operations import actions, files
from pavexl.planning.examples import synthetic_network
from pavexl.workbook.book import Book
from tests.benchmarks.measuring import measure
from tests.studies import with_settings

# Values only: it reads just the sheets that revise reads, and writes the cells that revise wrote.
COPY_CELLS = """
import pickle, sys, openpyxl, xlsxwriter
from pavexl.workbook.sheets import is_read
for sheet in openpyxl.load_workbook(sys.argv[1], read_only=True, data_only=True):
    if is_read(sheet.title):
        list(sheet.values)
with open(sys.argv[2], "rb") as file, xlsxwriter.Workbook(sys.argv[3]) as book:
    for cells in pickle.load(file):
        sheet = book.add_worksheet()
        for cell in cells:
            sheet.write(*cell)
"""


def cells_by_sheet(path):
    return [
        [
            (r, c, v)
            for r, row in enumerate(sheet.values)
            for c, v in enumerate(row)
            if v is not None
        ]
        for sheet in openpyxl.load_workbook(path, read_only=True, data_only=True)
    ]


def main():
    for preset in ("paper", "office"):
        book = actions.plan(Book(with_settings(synthetic_network(10_000, preset), years=40)))
        cut = f"{book.outcome.years[0]}={book.outcome.request_yen[0] // 2}"
        with tempfile.TemporaryDirectory() as folder:
            before, after, cells, copy = (Path(folder) / f"{name}.xlsx" for name in "abcd")
            files.save(book, before)
            revising = measure(
                "-m", "pavexl", "revise", before, "--notified", cut, "-o", after, "--force"
            )
            cells.write_bytes(pickle.dumps(cells_by_sheet(after)))
            copying = measure("-c", COPY_CELLS, before, cells, copy)
        ratio = revising.seconds / copying.seconds
        print(f"{preset} preset: revise {revising}; copy cells {copying}; ratio {ratio:.2f}")
