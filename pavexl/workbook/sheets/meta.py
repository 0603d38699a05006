"""The hidden sheet that gives the format version and counts the inputs that have changed."""

from pavexl.cells.grid import Grid
from pavexl.ledger.mapping_rows import item_choices
from pavexl.problems import InputError, Problem
from pavexl.version import __version__
from pavexl.words import Language, say
from pavexl.workbook.book import FORMAT_VERSION, Book
from pavexl.workbook.content import Column, Formula, Label, SheetContent, Table
from pavexl.workbook.names import reference, sheet_name
from pavexl.workbook.sheets.parts import fixed_cell
from pavexl.workbook.sheets.snapshot import WATCHED, differences, stamp_cell

KEY = "meta"
# Every release, whatever else it changes, keeps these two rows.
FORMAT_ROW, RELEASE_ROW = 0, 1
FORMAT_LABEL = "pavexl format"
_FIRST_COUNT_ROW = 3
CAUTION_ROW = 3


def check_format(grid: Grid, language: Language | None) -> None:
    version, place = grid.cell(FORMAT_ROW, 1), grid.place(FORMAT_ROW, 1)
    if not isinstance(version, int | float) or version < 1:
        raise InputError([Problem("workbook.no_format", place, version)], language)
    if version > FORMAT_VERSION:
        fields = {
            "format": f"{version:g}",
            "release": grid.cell(RELEASE_ROW, 1) or "?",
            "our_format": FORMAT_VERSION,
            "our_release": __version__,
        }
        raise InputError([Problem("workbook.newer_format", arguments=fields)], language)


def content(book: Book) -> SheetContent:
    language = book.study.language
    labels = [
        Label(FORMAT_ROW, 0, FORMAT_LABEL),
        Label(FORMAT_ROW, 1, FORMAT_VERSION),
        Label(RELEASE_ROW, 0, "pavexl release"),
        Label(RELEASE_ROW, 1, __version__),
    ]
    for row, key in enumerate(WATCHED, _FIRST_COUNT_ROW):
        labels += [Label(row, 0, key), Label(row, 1, differences(key, language))]
    name = sheet_name(KEY, language)
    # Too long a list to be written into a validation rule.
    items = Table("items", 0, [Column("item", "mapping")], list(zip(item_choices(language))), 3)
    return SheetContent(KEY, name, "pavexl", labels, [items], hidden=True, still_current=True)


def has_changed(language: Language, *keys: str) -> str:
    """A condition that holds if any of these sheets, or else any at all, has been edited."""
    rows = [_FIRST_COUNT_ROW + WATCHED.index(key) for key in keys or WATCHED]
    cells = f"{fixed_cell(rows[0], 1)}:{fixed_cell(rows[-1], 1)}"
    # A deleted sheet gives an error, and is a change too.
    return f"IFERROR(SUM({reference(sheet_name(KEY, language), cells)}),1)>0"


def caution(book: Book) -> Label:
    """The line over a result that says when it is missing or out of date."""
    language = book.study.language
    none, changed = (say(language, f"sheets.caution.{name}") for name in ("none", "changed"))
    text = f'=IF({stamp_cell(language)}="","{none}",IF({has_changed(language)},"{changed}",""))'
    return Label(CAUTION_ROW, 0, Formula(text, "" if book.outcome else none), "caution")
