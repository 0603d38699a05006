"""Bring an open workbook of format 1 to today's format in place, all together or not at all.

Input sheets stay, and gain their new columns and rows. Each sheet that pavexl writes is made anew
beside the old one, which is deleted only when every value is in. Start keeps its buttons, so there
the new rows are inserted above the old. Each step registers how it is undone.
"""

from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack, suppress
from dataclasses import replace
from functools import partial

import xlwings as xw

from pavexl.problems import InputError, Problem, cell_name
from pavexl.workbook.book import Book
from pavexl.workbook.content import Formula, SheetContent
from pavexl.workbook.live import native
from pavexl.workbook.live.charting import draw_charts
from pavexl.workbook.live.painting import Painter, set_up_window
from pavexl.workbook.live.placing import strips_of_new_sheet
from pavexl.workbook.live.reading import Area, used_area
from pavexl.workbook.live.writing import Edit, apply, quietly
from pavexl.workbook.macros import CONFIG_SHEET
from pavexl.workbook.names import reference
from pavexl.workbook.sheets import WATCHED, start
from pavexl.workbook.writing.carrying import free_name
from pavexl.workbook.writing.sizes import BUTTON_GAP_PIXELS, BUTTON_PIXELS, MAIN_BUTTON_PIXELS

# Format 1's Start: the title, the line under it and the status are where they are today.
_SHARED_START_ROWS = 3
# A formula that reads any other result becomes #REF!, which is better than another cell's figure.
_LAID_OUT_AS_BEFORE = ("request", "matrix")
_POINTS_A_PIXEL, _PART_OF_A_CELL = 0.75, 2


class Upgrade:
    def __init__(self, book: xw.Book, before: Book) -> None:
        self._book, self._before = book, before
        self._sheets = {sheet.name.casefold(): sheet for sheet in book.sheets}
        self._undo, self._is_undone = ExitStack(), True
        # What can be neither undone nor worth undoing for, and so waits for the values.
        self._finishing: list[Callable[[], object]] = []

    def run(self, contents: Sequence[SheetContent], input_edits: Sequence[Edit]) -> None:
        """``contents`` is every sheet. Raises InputError, with the workbook as it was."""
        active_name = self._book.sheets.active.name
        with quietly(self._book.app), ExitStack() as protection:
            for content in contents:
                if content.key == start.KEY or self._stays(content):
                    protection.enter_context(native.unprotected(self._old(content)))
            try:
                with self._undo:
                    apply(self._book.app, [*input_edits, *self._prepare(contents)])
                    self._undo.pop_all()
            except Exception as error:
                raise self._refusal(error) from error
            else:
                for step in self._finishing:
                    with suppress(Exception):
                        step()
            finally:
                with suppress(Exception):
                    self._book.sheets(active_name).impl.activate()

    def _prepare(self, contents: Sequence[SheetContent]) -> list[Edit]:
        made, following = {}, self._sheets[CONFIG_SHEET]
        # From the last tab, so that each new sheet can go before the one that follows it.
        for content in reversed(contents):
            if content.key == start.KEY:
                made[content] = self._open_rows_on_start(content)
            elif self._stays(content):
                following = self._old(content)
                self._format_additions(following, content)
            else:
                following = made[content] = self._add_sheet(content, following)
        # A formula can name only sheets that exist.
        for content, sheet in made.items():
            self._enter_formulas(sheet, content)
        return [
            Edit(
                sheet,
                partial(strips_of_new_sheet, content),
                tuple(content.row_spans()),
                may_hold_formulas=False,
            )
            for content, sheet in made.items()
        ]

    def _stays(self, content: SheetContent) -> bool:
        return content.author != "pavexl" and content.key in self._before.found

    def _old(self, content: SheetContent) -> xw.Sheet:
        found = self._before.found.get(content.key)
        return self._sheets[(found.grid.name if found else content.name).casefold()]

    def _add_sheet(self, content: SheetContent, following: xw.Sheet) -> xw.Sheet:
        found = self._before.found.get(content.key)
        if old := self._sheets.get((found.grid.name if found else content.name).casefold()):
            is_users_own = any(grid.name == old.name for grid in self._before.own_sheets)
            self._change(old, "name", free_name(old.name, list(self._sheets)))
            if content.key in _LAID_OUT_AS_BEFORE:
                self._finishing.append(partial(self._repoint_formulas, old.name, content.name))
            if not is_users_own:
                self._finishing.append(old.delete)
        sheet = native.add_sheet(self._book, following)
        self._on_failure(sheet.delete)
        sheet.name = content.name
        if not content.hidden:
            with suppress(Exception):
                set_up_window(sheet, content)
            Painter(sheet, content, self._before.study.language).paint_whole()
            self._finishing.append(partial(draw_charts, sheet, content))
        if content.hidden or content.quiet:
            sheet.visible = False
        return sheet

    def _format_additions(self, sheet: xw.Sheet, content: SheetContent) -> None:
        """Number formats go in before the values, which a text format would turn into text."""
        painter = Painter(sheet, content, self._before.study.language)
        grid = self._before.found[content.key].grid
        for area, number_format in painter.formats_of_additions(grid):
            block = area.on(sheet)
            if block.number_format not in (None, number_format):
                self._change(block, "number_format", number_format)
        self._finishing.append(partial(painter.paint_additions, grid))
        if content.quiet:
            self._finishing.append(partial(setattr, sheet, "visible", False))

    def _open_rows_on_start(self, content: SheetContent) -> xw.Sheet:
        sheet, problems = self._old(content), content.tables[-1]
        # One blank row more, so that nothing new touches the old rows.
        first, last = _SHARED_START_ROWS, problems.top + len(problems.rows) + 1
        old_last = max(used_area(sheet).bottom, first) + last - first + 1
        self._finishing += [chart.delete for chart in sheet.charts]
        buttons = native.buttons_of(sheet)
        for button in buttons.values():
            self._on_failure(partial(_place, button, _place_of(button)))
        native.insert_rows(sheet, first, last)
        self._on_failure(partial(native.delete_rows, sheet, first, last))
        painter = Painter(sheet, content, self._before.study.language)
        painter.paint_rows(first, last)
        self._finishing += [
            painter.fit_columns,
            partial(_line_up, sheet, content, buttons),
            partial(native.delete_rows, sheet, last + 1, old_last),
            # Deleting rows has shortened the ranges that they name.
            partial(self._enter_formulas, sheet, content),
            partial(draw_charts, sheet, content),
        ]
        return sheet

    def _enter_formulas(self, sheet: xw.Sheet, content: SheetContent) -> None:
        for label in content.labels:
            if isinstance(label.value, Formula):
                cell, text = sheet.range(cell_name(label.row, label.column)), label.value.text
                if content.key == start.KEY:
                    self._change(cell, "formula", text)
                elif text.startswith("{"):
                    cell.formula_array = text[1:-1]
                else:
                    cell.formula = text

    def _repoint_formulas(self, old_name: str, name: str) -> None:
        """The user's formulas have followed the old sheet to its passing name."""
        inputs = (found.grid for key, found in self._before.found.items() if key in WATCHED)
        for grid in (*self._before.own_sheets, *inputs):
            cells = self._sheets[grid.name.casefold()].used_range
            cells.api.Replace(reference(old_name, ""), reference(name, ""), _PART_OF_A_CELL)

    def _change(self, target: object, attribute: str, value: object) -> None:
        was = getattr(target, attribute)
        setattr(target, attribute, value)
        self._on_failure(partial(setattr, target, attribute, was))

    def _on_failure(self, undo: Callable[[], object]) -> None:
        def attempt() -> None:
            try:
                undo()
            except Exception:
                self._is_undone = False

        self._undo.callback(attempt)

    def _refusal(self, error: Exception) -> InputError:
        if not self._is_undone:
            return InputError([Problem("excel.not_restored")])
        if isinstance(error, InputError):
            return error
        return InputError([Problem("excel.upgrade_failed", arguments={"error": error})])


def on_old_start(messages: SheetContent) -> SheetContent:
    """The line on the last click and the list of problems, where format 1's Start has them."""
    note_row, problems_top = 3, 31
    note = next(label for label in messages.labels if label.style == "body")
    problems = replace(messages.tables[0], top=problems_top)
    return replace(messages, labels=[replace(note, row=note_row)], tables=[problems])


def _line_up(sheet: xw.Sheet, content: SheetContent, buttons: Mapping[str, xw.Shape]) -> None:
    assert content.button_anchor
    assert content.main_button_anchor
    main, lesser = (
        Area(*anchor, *anchor).on(sheet)
        for anchor in (content.main_button_anchor, content.button_anchor)
    )
    gap, width, height, *main_size = (
        pixels * _POINTS_A_PIXEL
        for pixels in (BUTTON_GAP_PIXELS, *BUTTON_PIXELS, *MAIN_BUTTON_PIXELS)
    )
    left = lesser.left + gap / 2
    for macro, button in buttons.items():
        if macro == "PavexlRevise":
            _place(button, (main.left + gap / 2, main.top, *main_size))
        else:
            _place(button, (left, lesser.top + gap / 2, width, height))
            left += width + gap


def _place_of(shape: xw.Shape) -> tuple[float, ...]:
    return shape.left, shape.top, shape.width, shape.height


def _place(shape: xw.Shape, place: tuple[float, ...]) -> None:
    shape.left, shape.top, shape.width, shape.height = place
