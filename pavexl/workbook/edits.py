"""The few cells of the input sheets that a run changes, for a workbook that is open."""

from collections.abc import Iterator, Sequence

from pavexl.cells.grid import Cell
from pavexl.cells.spelling import fold
from pavexl.cells.values import cell_text
from pavexl.workbook.book import Book, FoundTable
from pavexl.workbook.content import Table
from pavexl.workbook.sheets import input_sheets

# By row and column of the sheet. None clears a cell.
Edits = dict[tuple[int, int], Cell]


def changed_cells(before: Book, after: Book) -> dict[str, Edits]:
    """By sheet, what to write so that the workbook read as ``before`` will read as ``after``.

    A cell whose value stands is left as it was typed, be that ``2,800万円`` or a formula.
    """
    edits = {
        new.key: dict(_edits(old.tables[0], new.tables[0], before.found[new.key]))
        for old, new in zip(input_sheets(before), input_sheets(after), strict=True)
        if new.key in before.found
    }
    return {key: cells for key, cells in edits.items() if cells}


def _edits(old: Table, new: Table, found: FoundTable) -> Iterator[tuple[tuple[int, int], Cell]]:
    grid, top = found.grid, new.top + 1
    # Under a header of the user's, such as one in km, our values would be misread.
    retitled = {
        at
        for at, column in enumerate(new.columns)
        if (column.author != "own" or grid.cell(new.top, at) is None)
        and fold(cell_text(grid.cell(new.top, at))) != fold(str(column.header))
    }
    if list(map(list, old.rows)) == list(map(list, new.rows)):
        retitled.clear()
    yield from (((new.top, at), new.columns[at].shown_header) for at in retitled)

    as_read = dict(zip(old.row_keys, old.rows, strict=True))
    ours = retitled | {at for at, column in enumerate(new.columns) if column.author == "pavexl"}
    for row, (key, cells) in enumerate(zip(new.row_keys, new.rows, strict=True), top):
        positions: Sequence[int] = range(len(cells))
        if key is not None and found.rows.get(key) == row and key in as_read:
            was = [*as_read[key], *[None] * len(cells)]
            positions = [at for at in positions if cells[at] != was[at] or at in ours]
        yield from (((row, at), cells[at]) for at in positions if cells[at] != grid.cell(row, at))

    for row in range(top + len(new.rows), len(grid.rows)):
        yield from (((row, at), None) for at, cell in enumerate(grid.rows[row]) if cell is not None)
