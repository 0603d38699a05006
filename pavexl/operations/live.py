"""A click: read the open workbook, act on it as the command line would, and write it back."""

import tempfile
import traceback
from collections.abc import Callable
from dataclasses import replace
from datetime import datetime
from itertools import count
from pathlib import Path

from pavexl.operations import actions
from pavexl.problems import InputError, Problem, group_problems
from pavexl.progress import Progress
from pavexl.words import Language, Message, say
from pavexl.workbook.book import Book
from pavexl.workbook.live.caller import Caller
from pavexl.workbook.live.open_book import OpenBook

Action = Callable[[Book, Progress], Book]

# A message box shows about 1,000 characters.
MOST_ALERT_LINES = 4


def click(action: Action, then_show: str | None = None) -> None:
    """``then_show`` is the key of a sheet. What cannot be said on Start goes in a message box."""
    caller = Caller()
    try:
        _act(OpenBook(caller.book), action, caller.progress, then_show)
        alert = ""
    except InputError as error:
        alert = _alert(error.problems, caller.language)
    except Exception as error:
        log = Path(tempfile.gettempdir(), "pavexl-error.log")
        log.write_text(traceback.format_exc(), encoding="utf-8")
        alert = say(caller.language, "excel.crashed", path=log, error=repr(error)[:300])
    caller.finish(alert)


def check(book: Book, progress: Progress) -> Book:
    note = Message("excel.note.checked", {"time": datetime.now()})
    return replace(actions.check_with_amounts(book, progress), note=note)


def export(book: Book, progress: Progress) -> Book:
    """Save the documents beside the workbook, under a new name. The workbook stays as it is."""
    from pavexl.operations import files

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


def import_ledger(book: Book, progress: Progress) -> Book:
    from pavexl.operations.importing import import_file

    imported = import_file(book, Caller().chosen_file())
    return replace(imported, note=Message("excel.note.imported"))


def _act(workbook: OpenBook, action: Action, progress: Progress, then_show: str | None) -> None:
    progress("common.stage.reading", 0.0)
    before = workbook.read()
    try:
        after = action(before, progress)
        progress("common.stage.writing", 0.0)
        workbook.write(before, after)
    except InputError as error:
        if any(problem.key == "excel.not_restored" for problem in error.problems):
            raise
        # On a small screen the list of problems starts below the foot of the window.
        first = error.problems[0].text(before.study.language)
        note = Message("excel.note.failed", {"first": first})
        failed = replace(before, problems=error.problems, note=note)
        try:
            workbook.write_messages(failed)
        except InputError as second:
            raise InputError(dict.fromkeys([*second.problems, *error.problems])) from None
        then_show = "start"
    if then_show:
        workbook.show(then_show)


def _alert(problems: tuple[Problem, ...], language: Language) -> str:
    groups = group_problems(problems)[:MOST_ALERT_LINES]
    return "\n\n".join(group.text(language) for group in groups)
