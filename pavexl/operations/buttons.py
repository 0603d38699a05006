"""The buttons of a macro workbook. Each is declared once, in ``BUTTONS``.

Writing a workbook imports this module too, so xlwings is loaded only inside the actions.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import datetime
from functools import partial
from itertools import count
from pathlib import Path

from pavexl.operations import actions
from pavexl.progress import Progress
from pavexl.words import Message, say
from pavexl.workbook.book import Book
from pavexl.workbook.macros import Button, Macros
from pavexl.workbook.vba import config_rows, vba_project


@dataclass(frozen=True)
class ButtonSpec:
    # The VBA procedure is "Pavexl" and this. The caption is ``excel.button.<name>``.
    name: str
    # Its name in ``pavexl.macros``. Workbooks in use call it, so it never changes.
    function: str
    action: Callable[[Book, Progress], Book]
    # The keys of the sheets that have the button, and of the one to go to after the click.
    sheets: tuple[str, ...] = ("start",)
    then_show: str | None = None
    asks_for_file: bool = False

    @property
    def procedure(self) -> str:
        launch = "LaunchWithFile" if self.asks_for_file else "Launch"
        return f'\nPublic Sub Pavexl{self.name}()\n    {launch} "{self.function}"\nEnd Sub\n'


def _check(book: Book, progress: Progress) -> Book:
    note = Message("excel.note.checked", {"time": datetime.now()})
    return replace(actions.check_with_amounts(book, progress), note=note)


def _export(book: Book, progress: Progress) -> Book:
    """Save the documents beside the workbook, under a new name. The workbook stays as it is."""
    from pavexl.operations import files
    from pavexl.workbook.live.caller import Caller

    caller = Caller()
    prepared = actions.for_export(book, progress)
    progress("common.stage.writing", 0.0)
    stem = Path(caller.book.name).stem
    name = say(book.study.language, "excel.export_name", book=stem, time=datetime.now())
    paths = (caller.folder() / f"{name}{f' ({n})' if n > 1 else ''}.xlsx" for n in count(1))
    path = next(each for each in paths if not each.exists())
    files.export(prepared, path)
    note = Message("excel.note.exported", {"path": path})
    notices = prepared.outcome.notices if prepared.outcome else ()
    return replace(book, warnings=(*prepared.warnings, *notices), note=note)


def _import(book: Book, progress: Progress) -> Book:
    from pavexl.operations.importing import import_file
    from pavexl.workbook.live.caller import Caller

    imported = import_file(book, Caller().chosen_file())
    return replace(imported, note=Message("excel.note.imported"))


def _self_test(book: Book, progress: Progress) -> Book:
    from pavexl.operations.self_test import self_test

    return self_test(book, progress)


BUTTONS = (
    ButtonSpec("Plan", "plan", actions.plan),
    ButtonSpec("Revise", "revise", actions.revise, ("start", "log")),
    ButtonSpec("Undo", "undo", actions.undo, ("start", "log")),
    ButtonSpec("Check", "check", _check, then_show="start"),
    ButtonSpec("Export", "export", _export, then_show="start"),
    ButtonSpec("Import", "import_ledger", _import, then_show="account", asks_for_file=True),
    ButtonSpec("Fit", "fit", actions.fit, then_show="fit"),
    ButtonSpec("Compare", "compare", actions.compare, then_show="comparison"),
    ButtonSpec("SelfTest", "self_test", _self_test, then_show="start"),
)
PROCEDURES = "".join(button.procedure for button in BUTTONS)


def macros_for(book: Book) -> Macros:
    language = book.study.language
    by_sheet: dict[str, tuple[Button, ...]] = {}
    for each in BUTTONS:
        button = Button(f"Pavexl{each.name}", say(language, f"excel.button.{each.name}"))
        by_sheet |= {sheet: (*by_sheet.get(sheet, ()), button) for sheet in each.sheets}
    return Macros(partial(vba_project, PROCEDURES), by_sheet, config_rows(language))
