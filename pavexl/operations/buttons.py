"""The buttons of a macro workbook. Each is declared once, in ``BUTTONS``.

Writing a workbook imports this module too, so xlwings is loaded only inside the actions.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import datetime
from functools import partial
from pathlib import Path

from pavexl.desktop.user import unused_path
from pavexl.operations import actions
from pavexl.progress import WRITING, Progress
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
    # The key of a hidden sheet that the user needs when the click fails.
    remedy_on: str | None = None
    asks_for_file: bool = False
    main: bool = False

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
    progress(WRITING, 0.0)
    stem = Path(caller.book.name).stem
    name = say(book.study.language, "excel.export_name", book=stem, time=datetime.now())
    path = unused_path(
        caller.folder(), name, ".geojson" if book.export_choice == "geojson" else ".xlsx"
    )
    files.export(prepared, path, appendix=book.export_choice == "appendix")
    note = Message("excel.note.exported", {"path": path})
    notices = prepared.outcome.notices if prepared.outcome else ()
    return replace(book, warnings=(*prepared.warnings, *notices), note=note)


def _import(book: Book, progress: Progress) -> Book:
    from pavexl.operations.importing import import_file
    from pavexl.workbook.live.caller import Caller

    imported = import_file(book, Caller().chosen_file())
    return replace(imported, note=Message("excel.note.imported"))


def _invite_changes(book: Book, progress: Progress) -> Book:
    """The click has nothing to compute: it only brings out a hidden sheet."""
    return replace(book, note=Message("excel.note.section_changes"))


def _self_test(book: Book, progress: Progress) -> Book:
    from pavexl.operations.self_test import self_test

    return self_test(book, progress)


# In the order in which they stand on a sheet.
BUTTONS = (
    ButtonSpec("Revise", "revise", actions.revise, ("start", "log"), main=True),
    ButtonSpec("Export", "export", _export, then_show="start"),
    ButtonSpec("Plan", "plan", actions.plan),
    ButtonSpec(
        "Import",
        "import_ledger",
        _import,
        then_show="account",
        remedy_on="mapping",
        asks_for_file=True,
    ),
    ButtonSpec("Undo", "undo", actions.undo, ("start", "log")),
    ButtonSpec("Compare", "compare", actions.compare, then_show="comparison"),
    ButtonSpec("Fresh", "fresh", actions.fresh),
    ButtonSpec("Split", "split", _invite_changes, ("projects",), then_show="section_changes"),
    ButtonSpec("Check", "check", _check, ("settings",), then_show="start"),
    ButtonSpec("Fit", "fit", actions.fit, ("settings",), then_show="fit"),
    ButtonSpec("SelfTest", "self_test", _self_test, ("settings",), then_show="start"),
)
PROCEDURES = "".join(button.procedure for button in BUTTONS)


def macros_for(book: Book) -> Macros:
    language = book.study.language
    by_sheet: dict[str, tuple[Button, ...]] = {}
    for each in BUTTONS:
        button = Button(f"Pavexl{each.name}", say(language, f"excel.button.{each.name}"), each.main)
        by_sheet |= {sheet: (*by_sheet.get(sheet, ()), button) for sheet in each.sheets}
    return Macros(partial(vba_project, PROCEDURES), by_sheet, config_rows(language))
