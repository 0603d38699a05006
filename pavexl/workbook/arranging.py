"""Lay an input table out as the user left it: their order, their columns, their rows between."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from pavexl.cells.grid import Cell
from pavexl.cells.values import cell_text
from pavexl.workbook.book import FoundTable, RowKey
from pavexl.workbook.content import Column, Table

# Above it are the title, two lines of notes, and a line for buttons or a caution.
HEADER_ROW = 4


def arranged(
    key: str,
    columns: Sequence[Column],
    row_keys: Sequence[RowKey],
    cells: Mapping[str, Sequence[Cell]],
    found: FoundTable | None,
) -> Table:
    """The table of some records, whose cells are given column by column.

    A record stays on the row it was read from, beside the user's notes and under their formulas.
    New records go below the last row in use, and new columns to the right.
    """
    if found is None:
        rows = list(zip(*(cells[column.key] for column in columns), strict=True))
        return Table(key, HEADER_ROW, columns, rows, row_keys=row_keys)

    placed = _placed_columns(columns, found)
    top = found.header_row + 1
    is_ours = [column.key in cells for column in placed]
    own_cells = _own_cells(found, is_ours)
    keys_by_row = _placed_rows(row_keys, found, own_cells)
    numbers = {row_key: number for number, row_key in enumerate(row_keys)}
    blank = [None] * len(row_keys)
    records = list(zip(*(cells.get(column.key, blank) for column in placed), strict=True))
    laid_out: list[Sequence[Cell]] = []
    for row, row_key in enumerate(keys_by_row, top):
        record = [None] * len(placed) if row_key is None else list(records[numbers[row_key]])
        for column, cell in own_cells.get(row, ()):
            record[column] = cell
        laid_out.append(record)
    return Table(key, found.header_row, placed, laid_out, row_keys=keys_by_row)


def _placed_columns(columns: Sequence[Column], found: FoundTable) -> list[Column]:
    by_position = {found.columns[each.key]: each for each in columns if each.key in found.columns}
    width = max(map(len, found.grid.rows[found.header_row :]), default=0)
    while width and all(row[width - 1 : width] in ([], [None]) for row in _body(found, 0)):
        width -= 1

    def column_at(position: int) -> Column:
        column = by_position.get(position, Column(f"column {position}", "", author="own"))
        typed = cell_text(found.grid.cell(found.header_row, position))
        return replace(column, header=typed) if column.author == "own" else column

    placed = [column_at(position) for position in range(width)]
    return placed + [each for each in columns if each.key not in found.columns]


def _own_cells(found: FoundTable, is_ours: list[bool]) -> dict[int, list[tuple[int, Cell]]]:
    """By row, the cells below the header that belong to no record."""
    record_rows = set(found.rows.values())
    own_columns = [column for column, ours in enumerate(is_ours) if not ours]
    own_cells = {}
    for number, row in enumerate(_body(found, 1), found.header_row + 1):
        columns = own_columns if number in record_rows else range(len(row))
        if cells := [(c, row[c]) for c in columns if c < len(row) and row[c] is not None]:
            own_cells[number] = cells
    return own_cells


def _placed_rows(
    row_keys: Sequence[RowKey], found: FoundTable, own_cells: Mapping[int, object]
) -> list[RowKey | None]:
    only_added_to = found.rows.keys() == set(row_keys[: len(found.rows)])
    if not only_added_to and not own_cells:
        # Nothing of the user's is tied to a row, so gaps can be closed.
        return list(row_keys)
    kept = {found.rows[key]: key for key in row_keys if key in found.rows}
    last_row = max([found.header_row, *kept, *own_cells])
    rows = [kept.get(row) for row in range(found.header_row + 1, last_row + 1)]
    return rows + [key for key in row_keys if key not in found.rows]


def _body(found: FoundTable, skipped_rows: int) -> list[list[Cell]]:
    return found.grid.rows[found.header_row + skipped_rows :]
