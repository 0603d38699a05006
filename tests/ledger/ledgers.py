"""Ledgers for the tests to read, most of them the paper's five projects in another dress."""

import csv
from datetime import date
from io import StringIO

import pytest
import xlsxwriter

from pavexl.cells.grid import Grid
from pavexl.files.text import read_text
from pavexl.ledger.flags import rules_of_flags
from pavexl.ledger.mapping import ColumnMapping
from pavexl.operations.importing import import_file, import_into
from pavexl.planning.presets import new_study
from pavexl.problems import InputError
from pavexl.words import LANGUAGES
from pavexl.workbook.book import Book

KEYS = ["id", "length_m", "width_m", "lanes", "ta_cm", "age_years"]
KEYS += ["traffic_per_lane", "wheel_loads", "cbr"]
JAPANESE = ["区間番号", "延長（ｍ）", "幅員(m)", "車線数", "TA(cm)", "供用年数"]
JAPANESE += ["交通量(台/日・車線)", "5t換算輪数", "設計CBR"]
ROWS = [
    ["P-1", 1000, 7, 2, 34, 0, 13000, 9600, 8],
    ["P-2", 1000, 7, 2, 26, 2, 9000, 1900, 8],
    ["P-3", 1000, 7, 2, 26, 5, 9000, 1900, 8],
    ["P-4", 1000, 7, 2, 19, 2, 5000, 270, 8],
    ["P-5", 1000, 7, 2, 19, 5, 5000, 270, 8],
]
PAPER = {key: [row[column] for row in ROWS] for column, key in enumerate(KEYS)}


def empty_book(preset="office"):
    return Book(new_study(preset, "en", today=date(2025, 10, 1)))


def options(maps=(), constants=(), translations=(), **others):
    return ColumnMapping(rules_of_flags(maps, constants, translations), **others)


def imported(table, book=None, **asked):
    """Import a file, a grid, rows of cells or the text of a CSV."""
    book = book or empty_book()
    if isinstance(table, str):
        table = read_text(table.encode(), "ledger.csv")
    elif isinstance(table, list):
        table = Grid("Ledger", table)
    if isinstance(table, Grid):
        book = import_into(book, [table], options(**asked))
    else:
        book = import_file(book, table, options(**asked))
    # Whatever an import has to say must be sayable in both languages.
    for language in LANGUAGES:
        assert all(book.account.lines(language))
        assert all(warning.text(language) for warning in book.warnings)
    return book


def refused(table, book=None, **asked):
    """Each problem as its name and its cell."""
    with pytest.raises(InputError) as caught:
        imported(table, book, **asked)
    problems = caught.value.problems
    assert all(problem.text(language) for problem in problems for language in LANGUAGES)
    return [each for each in named(problems) if each[0] != "bad_rows"]


def named(problems):
    return [(problem.key.split(".")[1], problem.place.cell) for problem in problems]


def values(book):
    """The table as plain lists, with None for a blank."""
    sections = book.study.sections
    numbers = {
        key: [None if each != each else each for each in figures.tolist()]
        for key, figures in sections.numbers.items()
    }
    texts = {key: [each or None for each in words] for key, words in sections.texts.items()}
    return {"id": list(sections.ids), **numbers, **texts}


def account(book):
    return "\n".join(book.account.lines("en"))


def as_csv(rows, delimiter=","):
    text = StringIO()
    csv.writer(text, delimiter=delimiter).writerows(rows)
    return text.getvalue()


def write_xlsx(path, sheets, then=None):
    """A cell given as ``(value, format)`` gets that number format."""
    with xlsxwriter.Workbook(path) as workbook:
        for name, rows in sheets.items():
            sheet = workbook.add_worksheet(name)
            for row, cells in enumerate(rows):
                for column, cell in enumerate(cells):
                    value, code = cell if isinstance(cell, tuple) else (cell, None)
                    style = code and workbook.add_format({"num_format": code})
                    sheet.write(row, column, value, style)
        if then:
            then(workbook)
    return path
