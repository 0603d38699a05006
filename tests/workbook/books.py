"""Books for the tests, and edits to their files such as a user would make."""

from contextlib import contextmanager
from dataclasses import fields, replace
from datetime import datetime
from functools import cache
from pathlib import Path

import numpy as np
import openpyxl

from pavexl.cells.spelling import fold
from pavexl.files import read_grids
from pavexl.operations import actions
from pavexl.planning.examples import paper_example, town_example
from pavexl.planning.forecasting.latest_inspections import reconciled
from pavexl.planning.study import LogEntry, Work
from pavexl.workbook.book import Book
from pavexl.workbook.reading import grids_of, read_book
from pavexl.workbook.sheets import sheet_contents
from pavexl.workbook.writing import write_book
from tests.studies import FIRST, TODAY, R, revised, with_settings, with_works

FIXTURES = Path(__file__).parents[1] / "fixtures"
NOW = datetime(2026, 12, 20, 9, 30)
# Of every input table, counted from 1 as Excel counts.
HEADER_ROW = 5


def book_of(outcome, **results):
    return Book(outcome.study).with_results(outcome, now=NOW, **results)


@cache
def paper_book(language="en"):
    """The paper's case with one overlay's money in years 4 to 6."""
    return book_of(revised(paper_example(language), dict.fromkeys((4, 5, 6), R)))


@cache
def town_book(language="en", sections=30):
    """A synthetic town after a cut, a supplementary budget, a second cut and some decisions."""
    study = revised(
        with_settings(town_example(language, sections, TODAY), years=12), {FIRST: 8_000_000}
    ).study
    study = revised(study, {FIRST: 14_000_000}).study
    first, second, *_ = (
        w for w in study.works if w.status == "allocated" and w.section_id > "0002"
    )
    study = with_works(
        study,
        Work(first.section_id, FIRST, "done", price_yen=first.price_yen + 123_456),
        Work(second.section_id, FIRST, "slipped"),
        Work("0010", FIRST + 3, "forbidden", until_year=FIRST + 5),
    )
    return book_of(revised(study, {FIRST + 1: 20_000_000}))


@cache
def fitted_book(language="en"):
    return actions.fit(Book(with_settings(town_example(language, 60, TODAY), years=6)))


def saved(book, folder, name="book"):
    path = folder / f"{name}.xlsx"
    write_book(book, path)
    return path


def opened(path):
    return read_book(grids_of(path), path)


@contextmanager
def editing(path):
    workbook = openpyxl.load_workbook(path)
    yield workbook
    workbook.save(path)


def cell_under(sheet, header, row):
    """The cell so many rows below a header."""
    found = next(c for cells in sheet.iter_rows(max_row=20) for c in cells if is_word(c, header))
    return sheet.cell(found.row + row, found.column)


def is_word(cell, word):
    return isinstance(cell.value, str) and fold(cell.value) == fold(word)


def setting_cell(workbook, key):
    sheet = workbook["Settings"]
    return next(row[1] for row in sheet.iter_rows() if row[5].value == key)


def reverse_rows(sheet):
    rows = [[cell.value for cell in row] for row in sheet.iter_rows(min_row=HEADER_ROW + 1)]
    for number, values in enumerate(reversed(rows), HEADER_ROW + 1):
        for column, value in enumerate(values, 1):
            sheet.cell(number, column).value = value


def grid_named(path, name):
    return next(grid for grid in read_grids(path) if grid.name == name)


def comparable(study):
    """A study as plain values. A column or a year with nothing in it is the same as none."""
    sections = study.sections
    # Reading lists each section's latest inspection among the others.
    study = replace(study, inspections=reconciled(study)[0].inspections)
    numbers = {
        key: [None if np.isnan(value) else value for value in values.tolist()]
        for key, values in sections.numbers.items()
    }
    columns = {"id": sections.ids, **numbers, **sections.texts, **sections.own_columns}
    used = {k: list(cells) for k, cells in columns.items() if set(cells) - {None, ""}}
    log = tuple(entry for entry in study.log if entry != LogEntry(entry.year))
    study = replace(study, sections=used, log=log)
    return {each.name: getattr(study, each.name) for each in fields(study) if each.compare}


def places(problems):
    return [(problem.key.partition(".")[2], str(problem.place)) for problem in problems]


def apply_edits(edits, before):
    """Write into the grids that a book was read from, as a click writes into the open sheets."""
    for key, cells in edits.items():
        rows = before.found[key].grid.rows
        for (row, column), cell in cells.items():
            rows.extend([] for _ in range(row + 1 - len(rows)))
            rows[row].extend([None] * (column + 1 - len(rows[row])))
            rows[row][column] = cell


def sheet(book, key):
    return next(each for each in sheet_contents(book) if each.key == key)


def records(book, key, table=0):
    found = sheet(book, key).tables[table]
    keys = [column.key for column in found.columns]
    return [dict(zip(keys, row, strict=False)) for row in found.rows]


def headlines(book):
    return {row["item"].strip(): row["figure"] for row in records(book, "start")}
