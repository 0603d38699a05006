"""The few cells of the input sheets that a run changes, for a workbook that is open."""

from collections.abc import Iterator, Sequence

from pavexl.cells.grid import Cell
from pavexl.cells.spelling import fold
from pavexl.cells.values import cell_text
from pavexl.workbook.book import Book, FoundTable
from pavexl.workbook.content import SheetContent, Table
from pavexl.workbook.sheets import input_sheets

# By row and column of the sheet. None clears a cell.
Edits = dict[tuple[int, int], Cell]


def changed_cells(before: Book, after: Book) -> dict[str, Edits]:
    """By sheet, what to write so that the workbook read as ``before`` will read as ``after``.

    A cell whose value stands is left as it was typed, be that ``2,800万円`` or a formula.
    """
    upgrading = before.has_old_layout
    edits: dict[str, Edits] = {}
    for old, new in zip(input_sheets(before), input_sheets(after), strict=True):
        if found := before.found.get(new.key):
            edits[new.key] = dict(_edits(old.tables[0], new.tables[0], found, upgrading))
            edits[new.key] |= _reworded_labels(new, found)
    if "start" in before.found:
        # The amount typed there goes into the log in the same write.
        edits["start"] = dict.fromkeys(before.found["start"].stale)
    return {key: cells for key, cells in edits.items() if cells}


def _reworded_labels(sheet: SheetContent, found: FoundTable) -> Edits:
    return {
        (label.row, label.column): label.value
        for label in sheet.labels
        if isinstance(label.value, str) and label.value != found.grid.cell(label.row, label.column)
    }


def _edits(
    old: Table, new: Table, found: FoundTable, upgrading: bool
) -> Iterator[tuple[tuple[int, int], Cell]]:
    grid, top = found.grid, new.top + 1
    # Under a header of the user's, such as one in km, our values would be misread.
    retitled = {
        at
        for at, column in enumerate(new.columns)
        if (column.author != "own" or grid.cell(new.top, at) is None)
        and fold(cell_text(grid.cell(new.top, at))) != fold(str(column.header))
    }
    if list(map(list, old.rows)) == list(map(list, new.rows)):
        # A column that the sheet lacks is added only with a change, or with the new format.
        has_news = upgrading or bool(found.stale)
        retitled = {at for at in retitled if has_news and grid.cell(new.top, at) is None}
    reworded = {at for row, at in found.stale if row == new.top}
    yield from (((new.top, at), new.columns[at].shown_header) for at in retitled | reworded)

    as_read = dict(zip(old.row_keys, old.rows, strict=True))
    ours = retitled | {
        at for at, column in enumerate(new.columns) if column.author == "pavexl" or column.exact
    }
    stale = found.stale | {(top + row, at) for (row, at), x in new.exceptions.items() if x.exact}
    for row, (key, cells) in enumerate(zip(new.row_keys, new.rows, strict=True), top):
        positions: Sequence[int] = range(len(cells))
        if key is not None and found.rows.get(key) == row and key in as_read:
            was = [*as_read[key], *[None] * len(cells)]
            positions = [
                at for at in positions if cells[at] != was[at] or at in ours or (row, at) in stale
            ]
        yield from (((row, at), cells[at]) for at in positions if cells[at] != grid.cell(row, at))

    for row in range(top + len(new.rows), len(grid.rows)):
        yield from (((row, at), None) for at, cell in enumerate(grid.rows[row]) if cell is not None)
