"""Set up from the Windows zip, and renew a workbook: the work behind the two double-clicks."""

import os
import shutil
from itertools import count
from pathlib import Path

from pavexl.desktop.user import unused_path
from pavexl.operations import actions, files
from pavexl.operations.overrides import Overrides, fresh_study
from pavexl.operations.safe_writing import make_folder
from pavexl.planning.examples import town_example
from pavexl.problems import InputError, Place, Problem
from pavexl.progress import WRITING, Progress
from pavexl.words import Language, say
from pavexl.workbook.book import Book


def install_python(unpacked: Path, environment: Path, progress: Progress) -> None:
    """Make a copy of the zip's Python the buttons' own. Until it is whole, the old one stays."""
    new, old = environment.with_name("new"), environment.with_name("old")
    try:
        for left_behind in (new, old):
            shutil.rmtree(left_behind, ignore_errors=True)
        # A virtual environment has its python.exe in Scripts, and every workbook looks there.
        _copy_folder(unpacked, new / "Scripts", progress)
        progress(WRITING, 0.0)
        _swap(environment, new, old)
    except OSError as error:
        problem = Problem("setup.cannot_copy", Place(str(environment)), None, {"error": error})
        raise InputError([problem]) from None
    finally:
        shutil.rmtree(new, ignore_errors=True)
    shutil.rmtree(old, ignore_errors=True)


def write_first_books(folder: Path, language: Language, progress: Progress) -> list[Path]:
    """A blank workbook and the example town. One that is there already is the user's, and stays."""
    blank, town = (folder / say(language, f"setup.{name}_book") for name in ("blank", "town"))
    make_folder(folder)
    if not blank.exists():
        files.save(Book(fresh_study(Overrides(language=language))[0]), blank)
    if not town.exists():
        files.save(actions.plan(Book(town_example(language)), progress), town)
    return [blank, town]


def renew_book(path: Path, progress: Progress) -> Path:
    """A copy beside the workbook, with this release's sheets and buttons."""
    book = files.load(path)
    if len(book.study.sections) or book.problems:
        book = actions.plan(book, progress)
    progress(WRITING, 0.0)
    stem = say(book.study.language, "setup.renewed_name", book=path.stem)
    files.save(book, renewed := unused_path(path.parent, stem, ".xlsm"))
    return renewed


def _copy_folder(source: Path, target: Path, progress: Progress) -> None:
    total, done = sum(len(names) for _, _, names in os.walk(source)), count()

    def copy(path: str, to: str) -> None:
        progress("setup.stage.copying", min(1, next(done) / total))
        shutil.copyfile(path, to)

    shutil.copytree(source, target, copy_function=copy)


def _swap(environment: Path, new: Path, old: Path) -> None:
    """Windows refuses the first renaming while Excel has a file of the old Python open."""
    if environment.exists():
        environment.rename(old)
    try:
        new.rename(environment)
    except OSError:
        if old.exists():
            old.rename(environment)
        raise
