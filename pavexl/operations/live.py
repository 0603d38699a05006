"""A click: read the open workbook, act on it as the command line would, and write it back."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path

from pavexl.desktop.user import unused_path
from pavexl.operations.alerts import alert_for
from pavexl.operations.buttons import ButtonSpec
from pavexl.operations.safe_writing import write_whole
from pavexl.problems import InputError, Problem
from pavexl.progress import WRITING, Progress
from pavexl.words import Language, Message, say
from pavexl.workbook.live.caller import Caller
from pavexl.workbook.live.open_book import OpenBook, changes_only_messages


def click(button: ButtonSpec) -> None:
    """What cannot be said on Start goes in a message box."""
    caller, alert = Caller(), ""
    try:
        with caller.showing_progress() as progress:
            _act(caller, button, progress)
    except Exception as error:
        alert = alert_for(error, caller.language)
    caller.finish(alert)


def _act(caller: Caller, button: ButtonSpec, progress: Progress) -> None:
    workbook, then_show = OpenBook(caller.book), button.then_show
    progress("common.stage.reading", 0.0)
    before = workbook.read()
    try:
        after = button.action(before, progress)
        progress(WRITING, 0.0)
        if not before.has_old_layout or changes_only_messages(before, after):
            workbook.write(before, after)
        else:
            with _kept_copy(caller.saved_file(), after.study.language) as notice:
                workbook.write(before, replace(after, warnings=(notice, *after.warnings)))
    except InputError as error:
        if _is_half_written(error):
            raise
        # On a small screen the list of problems starts below the foot of the window.
        first = error.problems[0].text(before.study.language)
        note = Message("excel.note.failed", {"first": first})
        failed = replace(before, problems=error.problems, note=note)
        try:
            workbook.write_messages(failed)
        except InputError as second:
            raise InputError(dict.fromkeys([*second.problems, *error.problems])) from None
        if button.remedy_on:
            workbook.unhide(button.remedy_on)
        then_show = "start"
    if then_show:
        workbook.show(then_show)


@contextmanager
def _kept_copy(saved: Path | None, language: Language) -> Iterator[Problem]:
    """An upgrade replaces the result sheets, with whatever the user had added to them."""
    if saved is None:
        yield Problem("excel.upgraded_online")
        return
    stem = say(language, "excel.old_copy_name", book=saved.stem)
    copy = unused_path(saved.parent, stem, saved.suffix)
    write_whole(copy, partial(_copy, saved))
    try:
        yield Problem("excel.upgraded", arguments={"copy": copy.name})
    except InputError as error:
        if not _is_half_written(error):
            copy.unlink()
        raise


def _is_half_written(error: InputError) -> bool:
    return any(problem.key == "excel.not_restored" for problem in error.problems)


def _copy(source: Path, target: Path) -> None:
    target.write_bytes(source.read_bytes())
