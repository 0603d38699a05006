"""The fewest rectangular writes that give a sheet its new values and touch no formula."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import groupby

from pavexl.cells.grid import Cell, Grid
from pavexl.problems import InputError, Problem
from pavexl.workbook.content import Formula
from pavexl.workbook.live.placing import Strip
from pavexl.workbook.live.values import all_hold, holds

# Writing so many blank rows over blank rows costs more than a second write.
WIDE_BAND_ROWS = 200


@dataclass(frozen=True)
class Patch:
    """A block's values by column, as they are to be and as they were."""

    top: int
    left: int
    new: list[list[Cell]]
    old: list[list[Cell]]


def patches_of(strips: Iterable[Strip], found: Grid, formulas: set[tuple[int, int]]) -> list[Patch]:
    problems: list[Problem] = []
    pieces = [piece for strip in strips for piece in _pieces(strip, found, formulas, problems)]
    if problems:
        raise InputError(problems)
    patches: list[Patch] = []
    for piece in sorted(pieces, key=lambda each: (each.top, len(each.new[0]), each.left)):
        if patches and _adjoins(patches[-1], piece):
            patches[-1].new.extend(piece.new)
            patches[-1].old.extend(piece.old)
        else:
            patches.append(piece)
    return [part for patch in patches for part in _changed_parts(patch)]


def _pieces(
    strip: Strip, found: Grid, formulas: set[tuple[int, int]], problems: list[Problem]
) -> Iterator[Patch]:
    """A strip cut at the user's formulas. One that is in the way of a new value is a problem."""
    column, rows = strip.column, range(len(strip.cells) + strip.leftover_rows)
    old = [found.cell(strip.top + row, column) for row in rows]
    new = [o if isinstance(n, Formula) else n for o, n in zip(old, strip.cells, strict=False)]
    new += [None] * strip.leftover_rows
    if rows and (strip.replaces_formulas or not formulas):
        yield Patch(strip.top, column, [new], [old])
        return
    for is_formula, group in groupby(rows, lambda row: (strip.top + row, column) in formulas):
        run = list(group)
        if not is_formula:
            part = slice(run[0], run[-1] + 1)
            yield Patch(strip.top + run[0], column, [new[part]], [old[part]])
            continue
        problems += [
            Problem("excel.formula_in_the_way", found.place(strip.top + row, column), old[row])
            for row in run
            if row < len(strip.cells) and not holds(old[row], new[row])
        ]


def _adjoins(patch: Patch, piece: Patch) -> bool:
    beside = (patch.top, len(patch.new[0]), patch.left + len(patch.new))
    return beside == (piece.top, len(piece.new[0]), piece.left)


def _changed_parts(patch: Patch) -> Iterator[Patch]:
    """The block cut at wide bands of blank rows, each part shrunk to the cells that change."""
    rows = zip(zip(*patch.old, strict=True), zip(*patch.new, strict=True), strict=True)
    blank = (None,) * len(patch.new)
    changed: list[int] = []
    blank_rows = 0
    for row, (old, new) in enumerate(rows):
        blank_rows = blank_rows + 1 if old == new == blank else 0
        if blank_rows == WIDE_BAND_ROWS and changed:
            yield _shrunk(patch, changed[0], changed[-1])
            changed = []
        elif not blank_rows and not all_hold(old, new):
            changed.append(row)
    if changed:
        yield _shrunk(patch, changed[0], changed[-1])


def _shrunk(patch: Patch, first_row: int, last_row: int) -> Patch:
    old, new = ([c[first_row : last_row + 1] for c in each] for each in (patch.old, patch.new))
    changed = [at for at, pair in enumerate(zip(old, new, strict=True)) if not all_hold(*pair)]
    columns = slice(changed[0], changed[-1] + 1)
    return Patch(patch.top + first_row, patch.left + changed[0], new[columns], old[columns])
