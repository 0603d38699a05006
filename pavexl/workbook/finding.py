"""Find one of our tables in its sheet by its headers, wherever they have been moved."""

from collections.abc import Collection, Iterator, Mapping, Sequence

from pavexl.cells.grid import Cell, Grid
from pavexl.cells.spelling import fold
from pavexl.problems import Place, Problem

# How far down a header is looked for, as users insert rows above it.
HEADER_ROWS = 100


def find_columns(
    grid: Grid, headers: Mapping[str, Sequence[str]], needed: Collection[str]
) -> tuple[int, dict[str, int], list[Problem]]:
    """The row with most of the headers, and each key's column. A key's first spelling wins."""
    words = {key: [fold(each) for each in spellings] for key, spellings in headers.items()}
    matches = [dict(_matching(row, words)) for row in grid.rows[:HEADER_ROWS]] or [{}]
    row = max(range(len(matches)), key=lambda number: len(matches[number]))
    whole_row = Place(grid.name, f"{row + 1}:{row + 1}")
    missing = [
        Problem("workbook.missing_column", whole_row, None, {"header": headers[key][0]})
        for key in needed
        if key not in matches[row]
    ]
    repeated = [
        Problem("workbook.repeated_column", grid.place(row, column), grid.cell(row, column))
        for columns in matches[row].values()
        for column in columns[1:]
    ]
    return row, {key: columns[0] for key, columns in matches[row].items()}, missing + repeated


def _matching(row: list[Cell], words: dict[str, list[str]]) -> Iterator[tuple[str, list[int]]]:
    columns: dict[str, list[int]] = {}
    for column, cell in enumerate(row):
        if isinstance(cell, str):
            columns.setdefault(fold(cell), []).append(column)
    for key, spellings in words.items():
        if found := next((columns[word] for word in spellings if word in columns), None):
            yield key, found
