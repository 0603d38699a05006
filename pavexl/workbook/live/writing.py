"""Changes to an open workbook, made all together or not at all."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from datetime import datetime

import xlwings as xw

from pavexl.cells.grid import Cell, Grid
from pavexl.problems import InputError, Place, Problem, cell_name
from pavexl.workbook.content import RowSpan
from pavexl.workbook.live.native import clear_filters, unprotected
from pavexl.workbook.live.patches import Patch, patches_of
from pavexl.workbook.live.placing import Strip
from pavexl.workbook.live.reading import Area, formula_cells, read_plain, read_values
from pavexl.workbook.live.values import all_hold, holds, typed

# In one call, as in xlwings' own writes.
MOST_CELLS_WRITTEN = 100_000


@dataclass(frozen=True)
class Edit:
    sheet: xw.Sheet
    # Given what the sheet holds now, says what to write. It may raise InputError.
    place: Callable[[Grid], list[Strip]]
    row_spans: Sequence[RowSpan] = ()
    # Blocks whose rows are fitted to their wrapped text, if this sheet has changed.
    wrapped: Sequence[Area] = ()
    may_hold_formulas: bool = True


@contextmanager
def quietly(app: xw.App) -> Iterator[None]:
    # With events off, a user's own Worksheet_Change cannot run between two writes.
    with app.properties(screen_updating=False, enable_events=False, calculation="manual"):
        yield
    # A workbook set to manual calculation would go on showing the old totals and status.
    if app.calculation == "manual":
        app.calculate()


def apply(app: xw.App, edits: Sequence[Edit]) -> None:
    """Raises InputError, with the workbook's values as they were, if any edit cannot be made."""
    with quietly(app), ExitStack() as stack:
        problems: list[Problem] = []
        prepared: list[tuple[Edit, list[Patch]]] = []
        for edit in edits:
            try:
                stack.enter_context(unprotected(edit.sheet))
                found = read_plain(edit.sheet)
                formulas = formula_cells(edit.sheet, found) if edit.may_hold_formulas else set()
                patches = patches_of(edit.place(found), found, formulas)
                prepared += [(edit, patches)] if patches else []
            except InputError as error:
                problems += error.problems
        if problems:
            raise InputError(problems)
        _write_or_restore(prepared)
        for edit, _ in prepared:
            # The height of a row is not worth undoing a plan for.
            with suppress(Exception):
                for area in edit.wrapped:
                    area.on(edit.sheet).rows.autofit()


def _write_or_restore(prepared: list[tuple[Edit, list[Patch]]]) -> None:
    begun: list[tuple[xw.Sheet, Patch]] = []
    place = Place()
    try:
        for edit, patches in prepared:
            place = Place(edit.sheet.name)
            clear_filters(edit.sheet)
            for patch in patches:
                begun.append((edit.sheet, patch))
                _write(edit.sheet, patch, patch.new)
        for edit, _ in prepared:
            for span in edit.row_spans:
                Area(span.first, 0, span.last, 0).on(edit.sheet).rows.hidden = span.hidden
    except Exception as error:
        _restore(begun)
        if isinstance(error, InputError):
            raise
        raise InputError([Problem("excel.write_failed", place, None, {"error": error})]) from error


def _restore(begun: list[tuple[xw.Sheet, Patch]]) -> None:
    lost = []
    for sheet, patch in reversed(begun):
        try:
            # The write that failed may have changed nothing, and would only fail again.
            if _first_difference(sheet, patch, patch.old):
                _write(sheet, patch, patch.old)
        except Exception:
            lost.append(Place(sheet.name, cell_name(patch.top, patch.left)))
    if lost:
        raise InputError(Problem("excel.not_restored", place) for place in lost)


def _write(sheet: xw.Sheet, patch: Patch, columns: list[list[Cell]]) -> None:
    rows = [[typed(cell) for cell in row] for row in zip(*columns, strict=True)]
    for part in _area(patch).slices(MOST_CELLS_WRITTEN):
        block = rows[part.top - patch.top : part.bottom - patch.top + 1]
        # xlwings' conversion costs some sixty calls into Excel, and only dates need it.
        if any(datetime in map(type, row) for row in block):
            part.on(sheet).value = block
        else:
            part.on(sheet).raw_value = block
    if cell := _first_difference(sheet, patch, columns):
        raise InputError([Problem("excel.not_kept", Place(sheet.name, cell))])


def _first_difference(sheet: xw.Sheet, patch: Patch, columns: list[list[Cell]]) -> str | None:
    found_columns = zip(*read_values(sheet, _area(patch)), strict=True)
    for column, (found, wanted) in enumerate(zip(found_columns, columns, strict=True), patch.left):
        if not all_hold(list(found), wanted):
            held = list(map(holds, found, wanted))
            return cell_name(patch.top + held.index(False), column)
    return None


def _area(patch: Patch) -> Area:
    bottom, right = patch.top + len(patch.new[0]) - 1, patch.left + len(patch.new) - 1
    return Area(patch.top, patch.left, bottom, right)
