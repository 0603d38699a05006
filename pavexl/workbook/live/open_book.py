"""An open workbook read as a Book, and given the results of a run."""

from collections.abc import Mapping
from contextlib import suppress
from functools import partial

import xlwings as xw

from pavexl.cells.grid import Grid
from pavexl.problems import InputError, Place, Problem
from pavexl.workbook.book import Book, FoundTable
from pavexl.workbook.content import SheetContent
from pavexl.workbook.edits import Edits, changed_cells
from pavexl.workbook.live.changes import check_formats, differences, edited, is_input
from pavexl.workbook.live.looks import tidy
from pavexl.workbook.live.placing import (
    Strip,
    strips_of_changes,
    strips_of_content,
    strips_of_whole_sheet,
)
from pavexl.workbook.live.reading import read_grid, read_plain
from pavexl.workbook.live.writing import Edit, apply
from pavexl.workbook.names import is_read, sheet_key
from pavexl.workbook.reading import read_book
from pavexl.workbook.sheets import sheet_contents, snapshot, start


class OpenBook:
    def __init__(self, book: xw.Book) -> None:
        self._app = book.app
        self._sheets: dict[str, xw.Sheet] = {sheet.name: sheet for sheet in book.sheets}
        self._grids: list[Grid] = []

    def read(self) -> Book:
        if self._app.calculation == "manual":
            self._app.calculate()
        sheets = self._sheets.items()
        self._grids = [read_grid(s) if is_read(name) else Grid(name, []) for name, s in sheets]
        return read_book(self._grids)

    def write(self, before: Book, after: Book) -> None:
        """``before`` is the book as it was read. Raises InputError if nothing could be changed."""
        if after.outcome is None and after.study is before.study:
            self.write_messages(after)
            return
        changes = changed_cells(before, after)
        check_formats(self._sheets, self._grids, after, changes)
        edits = [self._input_edit(before.found[key], cells) for key, cells in changes.items()]
        contents = [
            content
            for content in sheet_contents(after)
            if content.author == "pavexl" and not content.still_current
        ]
        if after.outcome is None:
            edits += map(self._result_edit, [*contents, start.messages(after)])
            apply(self._app, edits)
            return
        edits += (self._result_edit(each) for each in contents if each.key != snapshot.KEY)
        copies = {k: edited(before.found[k].grid, changes.get(k, {})) for k in snapshot.WATCHED}
        apply(self._app, [*edits, self._snapshot_edit(after, copies)])
        self._follow_own_formulas(after, copies)

    def write_messages(self, book: Book) -> None:
        apply(self._app, [self._result_edit(start.messages(book))])

    def show(self, key: str) -> None:
        for name, sheet in self._sheets.items():
            # xlwings gives -1 for visible on Windows and True on a Mac; 2 is "very hidden".
            if sheet_key(name) == key and sheet.visible in (-1, True):
                # Sheet.activate() would first raise Excel's window, and fails if another
                # instance of Excel stays in front.
                sheet.impl.activate()
                return

    def _input_edit(self, table: FoundTable, changes: Edits) -> Edit:
        def place(now: Grid) -> list[Strip]:
            # On a Mac the user can go on typing while Python runs.
            for cell in differences(table.grid, now):
                if cell in changes or is_input(table, *cell):
                    raise InputError([Problem("excel.edited_meanwhile", now.place(*cell))])
            return strips_of_changes(changes)

        return Edit(self._sheets[table.grid.name], place)

    def _result_edit(self, content: SheetContent) -> Edit:
        sheet, spans = self._sheet_of(content), tuple(content.row_spans())
        return Edit(
            sheet, partial(strips_of_content, content), spans, partial(tidy, sheet, content)
        )

    def _snapshot_edit(self, book: Book, copies: Mapping[str, Grid]) -> Edit:
        rows = {key: copy.rows for key, copy in copies.items()}
        content = snapshot.snapshot(book.study.language, rows, book.computed_at)
        place = partial(strips_of_whole_sheet, content)
        return Edit(self._sheet_of(content), place, may_hold_formulas=False)

    def _follow_own_formulas(self, book: Book, copies: Mapping[str, Grid]) -> None:
        """A user's formula beside an input table may show a result. That is no change of input."""
        followed = dict(copies)
        for key, copy in copies.items():
            now = read_plain(self._sheets[copy.name])
            beside = [at for at in differences(copy, now) if not is_input(book.found[key], *at)]
            if beside:
                followed[key] = edited(copy, {at: now.cell(*at) for at in beside})
        if followed != copies:
            # The plan is written. At worst, Start will say that its inputs have changed.
            with suppress(InputError):
                apply(self._app, [self._snapshot_edit(book, followed)])

    def _sheet_of(self, content: SheetContent) -> xw.Sheet:
        for name, sheet in self._sheets.items():
            if name.casefold() == content.name.casefold():
                return sheet
        raise InputError([Problem("excel.sheet_missing", Place(content.name))])
