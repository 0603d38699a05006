"""An open workbook read as a Book, and given the results of a run."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

import xlwings as xw

from pavexl.cells.grid import Grid
from pavexl.problems import InputError, Place, Problem
from pavexl.version import __version__
from pavexl.workbook.book import FORMAT_VERSION, Book, FoundTable
from pavexl.workbook.content import SheetContent
from pavexl.workbook.edits import Edits, changed_cells
from pavexl.workbook.live.changes import check_formats, differences, edited, is_input
from pavexl.workbook.live.placing import (
    Strip,
    strips_of_changes,
    strips_of_content,
    strips_of_whole_sheet,
)
from pavexl.workbook.live.reading import Area, is_shown, read_grid, read_plain
from pavexl.workbook.live.writing import Edit, apply
from pavexl.workbook.names import sheet_key
from pavexl.workbook.reading import read_book
from pavexl.workbook.sheets import RESULTS, WATCHED, is_read, meta, sheet_contents, snapshot, start


def changes_only_messages(before: Book, after: Book) -> bool:
    return after.outcome is None and after.study is before.study


class OpenBook:
    def __init__(self, book: xw.Book) -> None:
        self._book, self._app = book, book.app
        self._sheets: dict[str, xw.Sheet] = {sheet.name: sheet for sheet in book.sheets}
        self._grids: list[Grid] = []

    def read(self) -> Book:
        if self._app.calculation == "manual":
            self._app.calculate()
        self._grids = [
            replace(read_grid(sheet), hidden=not is_shown(sheet))
            if is_read(name)
            else Grid(name, [])
            for name, sheet in self._sheets.items()
        ]
        return read_book(self._grids)

    def write(self, before: Book, after: Book) -> None:
        """``before`` is the book as it was read. Raises InputError if nothing could be changed."""
        if changes_only_messages(before, after):
            self.write_messages(after)
            return
        changes = changed_cells(before, after)
        typed_on_start = changes.pop(start.KEY, {})
        check_formats(self._sheets, self._grids, after, changes)
        edits = [self._input_edit(before.found[key], cells) for key, cells in changes.items()]
        *contents, copy_of_inputs = sheet_contents(after)
        copies = _copies_of_inputs(before, contents, changes)
        if after.outcome:
            copy_of_inputs = _snapshot(after, copies)
        if before.has_old_layout:
            # It loads the file writer's styles, which no other click needs.
            from pavexl.workbook.live.upgrading import Upgrade

            Upgrade(self._book, before).run([*contents, copy_of_inputs], edits)
            self._sheets = {sheet.name: sheet for sheet in self._book.sheets}
        else:
            _check_no_input_is_homeless(before, contents)
            fresh = [
                each for each in contents if each.author == "pavexl" and not each.still_current
            ]
            edits += map(self._result_edit, fresh)
            if after.outcome:
                edits.append(self._snapshot_edit(copy_of_inputs))
            else:
                cleared = [Strip(column, row, [None], 0, True) for row, column in typed_on_start]
                edits.append(self._result_edit(start.messages(after), cleared))
            if before.format_version < FORMAT_VERSION:
                edits.append(self._version_edit(contents))
            apply(self._app, edits)
            self._show_tabs(contents, planned=after.outcome is not None)
        if after.outcome:
            self._follow_own_formulas(after, copies)

    def write_messages(self, book: Book) -> None:
        messages = start.messages(book)
        if book.has_old_layout:
            from pavexl.workbook.live.upgrading import on_old_start

            messages = on_old_start(messages)
        apply(self._app, [self._result_edit(messages)])
        # A cell that must be mended cannot be on a hidden tab.
        for name in {problem.place.sheet for problem in book.problems}:
            if (key := sheet_key(name)) and key in book.found:
                self.unhide(key)

    def unhide(self, key: str) -> None:
        if sheet := self._sheet_with(key):
            _set_shown(sheet, True)

    def show(self, key: str) -> None:
        self.unhide(key)
        if (sheet := self._sheet_with(key)) and is_shown(sheet):
            # Sheet.activate() would first raise Excel's window, and fails if another instance of
            # Excel stays in front.
            sheet.impl.activate()

    def _sheet_with(self, key: str) -> xw.Sheet | None:
        return next((each for name, each in self._sheets.items() if sheet_key(name) == key), None)

    def _show_tabs(self, contents: Sequence[SheetContent], *, planned: bool) -> None:
        """A result that this run did not compute keeps its tab, as it keeps its values."""
        for content in contents:
            if content.hidden or content.name not in self._sheets:
                continue
            if not content.quiet:
                _set_shown(self._sheets[content.name], True)
            elif planned and not (content.still_current and content.key in RESULTS):
                _set_shown(self._sheets[content.name], False)

    def _input_edit(self, table: FoundTable, changes: Edits) -> Edit:
        def place(now: Grid) -> list[Strip]:
            # On a Mac the user can go on typing while Python runs.
            for cell in differences(table.grid, now):
                if cell in changes or is_input(table, *cell):
                    raise InputError([Problem("excel.edited_meanwhile", now.place(*cell))])
            return strips_of_changes(changes)

        return Edit(self._sheets[table.grid.name], place)

    def _result_edit(self, content: SheetContent, more: Sequence[Strip] = ()) -> Edit:
        def place(now: Grid) -> list[Strip]:
            return [*strips_of_content(content, now), *more]

        spans, wrapped = tuple(content.row_spans()), tuple(_wrapped_blocks(content))
        return Edit(self._sheet_of(content), place, spans, wrapped, not content.hidden)

    def _version_edit(self, contents: Sequence[SheetContent]) -> Edit:
        """All that a workbook of today's layout lacks to be of today's format."""
        sheet = self._sheet_of(next(each for each in contents if each.key == meta.KEY))
        return Edit(sheet, lambda _: [Strip(1, meta.FORMAT_ROW, [FORMAT_VERSION, __version__])])

    def _snapshot_edit(self, content: SheetContent) -> Edit:
        place = partial(strips_of_whole_sheet, content)
        return Edit(self._sheet_of(content), place, may_hold_formulas=False)

    def _follow_own_formulas(self, book: Book, copies: Mapping[str, Grid]) -> None:
        """A user's formula beside an input table may show a result. That is no change of input."""
        followed = dict(copies)
        for key in copies.keys() & book.found.keys():
            copy = copies[key]
            now = read_plain(self._sheets[copy.name])
            beside = [at for at in differences(copy, now) if not is_input(book.found[key], *at)]
            if beside:
                followed[key] = edited(copy, {at: now.cell(*at) for at in beside})
        if followed != copies:
            # The plan is written. At worst, Start will say that its inputs have changed.
            with suppress(InputError):
                apply(self._app, [self._snapshot_edit(_snapshot(book, followed))])

    def _sheet_of(self, content: SheetContent) -> xw.Sheet:
        for name, sheet in self._sheets.items():
            if name.casefold() == content.name.casefold():
                return sheet
        raise InputError([Problem("excel.sheet_missing", Place(content.name))])


def _copies_of_inputs(
    before: Book, contents: Sequence[SheetContent], changes: Mapping[str, Edits]
) -> dict[str, Grid]:
    """Each watched sheet as it will be. One that the workbook lacks is as an upgrade adds it."""
    by_key = {content.key: content for content in contents}
    return {
        key: edited(before.found[key].grid, changes.get(key, {}))
        if key in before.found
        else Grid(by_key[key].name, [list(row) for row in snapshot.cells_of(by_key[key])])
        for key in WATCHED
    }


def _snapshot(book: Book, copies: Mapping[str, Grid]) -> SheetContent:
    rows = {key: copy.rows for key, copy in copies.items()}
    return snapshot.snapshot(book.study.language, rows, book.computed_at)


def _check_no_input_is_homeless(before: Book, contents: Sequence[SheetContent]) -> None:
    """A workbook can do without some input sheets, but not once there are rows to put on them."""
    for content in contents:
        if content.key in WATCHED and content.key not in before.found and content.tables[0].rows:
            raise InputError([Problem("excel.sheet_missing", Place(content.name))])


def _wrapped_blocks(content: SheetContent) -> Iterator[Area]:
    for table in content.tables:
        if table.rows and any(column.kind == "prose" for column in table.columns):
            bottom, right = table.top + len(table.rows), table.left + len(table.columns) - 1
            yield Area(table.top + 1, 0, bottom, right)


def _set_shown(sheet: xw.Sheet, shown: bool) -> None:
    # Excel refuses if the workbook's structure is protected, which is no reason to fail a plan.
    with suppress(Exception):
        if is_shown(sheet) != shown:
            sheet.visible = shown
