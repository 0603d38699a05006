"""A click: read the open workbook, act on it as the command line would, and write it back."""

import tempfile
import traceback
from dataclasses import replace
from pathlib import Path

from pavexl.operations.buttons import ButtonSpec
from pavexl.problems import InputError, Problem, group_problems
from pavexl.progress import Progress
from pavexl.words import Language, Message, say
from pavexl.workbook.live.caller import Caller
from pavexl.workbook.live.open_book import OpenBook

# A message box shows about 1,000 characters.
MOST_ALERT_LINES = 4


def click(button: ButtonSpec) -> None:
    """What cannot be said on Start goes in a message box."""
    caller = Caller()
    try:
        _act(OpenBook(caller.book), button, caller.progress)
        alert = ""
    except InputError as error:
        alert = _alert(error.problems, caller.language)
    except Exception as error:
        log = Path(tempfile.gettempdir(), "pavexl-error.log")
        log.write_text(traceback.format_exc(), encoding="utf-8")
        alert = say(caller.language, "excel.crashed", path=log, error=repr(error)[:300])
    caller.finish(alert)


def _act(workbook: OpenBook, button: ButtonSpec, progress: Progress) -> None:
    then_show = button.then_show
    progress("common.stage.reading", 0.0)
    before = workbook.read()
    try:
        after = button.action(before, progress)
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
