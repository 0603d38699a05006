"""The hidden sheet that gives the format version and counts the inputs that have changed."""

from collections.abc import Collection, Iterator, Mapping

from pavexl.cells.grid import Grid
from pavexl.ledger.mapping_rows import item_choices
from pavexl.problems import InputError, Problem, cell_name
from pavexl.version import __version__
from pavexl.words import Language, say
from pavexl.workbook.book import FORMAT_VERSION, Book
from pavexl.workbook.content import Column, Formula, Label, SheetContent, Table
from pavexl.workbook.names import reference, sheet_name
from pavexl.workbook.sheets.parts import fixed_cell
from pavexl.workbook.sheets.snapshot import ERROR_MARK, Extent, extent_cells, stamp_cell

KEY = "meta"
# Every release, whatever else it changes, keeps these two rows.
FORMAT_ROW, RELEASE_ROW = 0, 1
FORMAT_LABEL = "pavexl format"
_CHANGED_ROW, _FIRST_COUNT_ROW = 2, 3
# Columns: a copy's first row, last row, height and width; then a count for each of its columns.
_EXTENTS, _BY_COLUMN = 5, 10
_MOST_COLUMNS = 64
CAUTION_ROW = 3


def format_of(grid: Grid, language: Language | None) -> int:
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
    return int(version)


def content(book: Book, extents: Mapping[str, Extent], long: Collection[str]) -> SheetContent:
    """``extents`` are those of the copies in the snapshot. Some are of ``long`` sheets."""
    language = book.study.language
    rows = dict(enumerate(extents, _FIRST_COUNT_ROW))
    changed = "&".join(
        f'IF(IFERROR({fixed_cell(row, 1)},1)>0," [{sheet_name(key, language)}]","")'
        for row, key in rows.items()
    )
    labels = [
        Label(FORMAT_ROW, 0, FORMAT_LABEL),
        Label(FORMAT_ROW, 1, FORMAT_VERSION),
        Label(RELEASE_ROW, 0, "pavexl release"),
        Label(RELEASE_ROW, 1, __version__),
        Label(_CHANGED_ROW, 0, "changed"),
        Label(_CHANGED_ROW, 1, Formula(f"={changed}")),
    ]
    for row, key in rows.items():
        labels += [Label(row, 0, key), *_extent(row, extents[key], language)]
        labels += _counts(row, key, language, key in long)
    name = sheet_name(KEY, language)
    # Too long a list to be written into a validation rule.
    items = Table("items", 0, [Column("item", "mapping")], list(zip(item_choices(language))), 3)
    return SheetContent(KEY, name, "pavexl", labels, [items], hidden=True, still_current=True)


def changed_sheets(language: Language) -> str:
    """The cell that names the sheets edited since the last plan."""
    return reference(sheet_name(KEY, language), fixed_cell(_CHANGED_ROW, 1))


def has_changed(language: Language) -> str:
    return f'IFERROR({changed_sheets(language)},"?")<>""'


def _extent(row: int, extent: Extent, language: Language) -> Iterator[Label]:
    """With true results, since LibreOffice does not calculate them on loading."""
    top, height, width = extent_cells(row - _FIRST_COUNT_ROW, language)
    formulas = (top, f"{top}+{height}-1", height, width)
    results = (extent.top, extent.top + extent.height - 1, extent.height, extent.width)
    for column, (text, result) in enumerate(zip(formulas, results, strict=True), _EXTENTS):
        yield Label(row, column, Formula(f"={text}", result))


def _counts(row: int, key: str, language: Language, is_long: bool) -> Iterator[Label]:
    """The formulas that count a sheet's cells that differ from the copy.

    A long sheet is counted column by column, so that an edit has only its own column compared.
    Once a column is inserted, moved or deleted those counts fail, and the whole sheet is compared:
    a reference to a whole sheet is the only kind that survives any such change.
    """
    top, bottom, height, width = (cell_name(row, _EXTENTS + n) for n in range(4))
    name, copies = sheet_name(key, language), sheet_name("snapshot", language)

    def differing(cells: str, last_column: str) -> str:
        live, kept = reference(name, cells), reference(copies, cells)
        now = f"INDEX({live},1,1):INDEX({live},{height},{last_column})"
        then = f"INDEX({kept},{top},1):INDEX({kept},{bottom},{last_column})"
        # As text, so that a blank differs from 0.
        return f'SUM(1-EXACT(IFERROR({now}&"","{ERROR_MARK}"),{then}&""))'

    whole = differing("$1:$1048576", width)
    if not is_long:
        yield Label(row, 1, Formula(f"{{={whole}}}", 0))
        return
    yield Label(row, _BY_COLUMN - 1, Formula(f"=IF({width}>{_MOST_COLUMNS},NA(),0)", 0))
    for number in range(1, _MOST_COLUMNS + 1):
        letters = cell_name(0, number - 1)[:-1]
        cells = f"${letters}:${letters}"
        has_moved = f"SUM(COLUMN({reference(name, cells)}))<>{number}"
        count = f"IF({has_moved},NA(),IF({width}<{number},0,{differing(cells, '1')}))"
        yield Label(row, _BY_COLUMN + number - 1, Formula(f"{{={count}}}", 0))
    counts = f"{cell_name(row, _BY_COLUMN - 1)}:{cell_name(row, _BY_COLUMN + _MOST_COLUMNS - 1)}"
    yield Label(row, 1, Formula(f"{{=IFERROR(SUM({counts}),{whole})}}", 0))


def caution(book: Book) -> Label:
    """The line over a result that says when it is missing or out of date."""
    language = book.study.language
    none, changed = (say(language, f"sheets.caution.{name}") for name in ("none", "changed"))
    text = f'=IF({stamp_cell(language)}="","{none}",IF({has_changed(language)},"{changed}",""))'
    return Label(CAUTION_ROW, 0, Formula(text, "" if book.outcome else none), "caution")
