"""The terminal: its language, its progress bar, and how problems are shown on it."""

import io
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import typer

from pavexl.desktop.user import system_language
from pavexl.problems import InputError, Problem, group_problems
from pavexl.progress import Progress, silent
from pavexl.words import Language, say

BAD_INPUT = 2


def help_text(key: str) -> str:
    """Help is built before any flag or workbook is read, so it follows the computer's language."""
    return say(system_language(), f"cli.help.{key}")


def tolerate_any_character() -> None:
    """A Japanese Windows console has no ², and must not stop a command over it."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")


def printable(text: str) -> str:
    """A user's text with nothing in it that a terminal would obey."""
    if text.isprintable():
        return text
    return "".join(each if each.isprintable() or each == "\u3000" else " " for each in text)


def print_problems(problems: Iterable[Problem], kind: str, language: Language) -> None:
    for group in group_problems(tuple(problems)):
        text = printable(group.text(language))
        print(say(language, f"cli.{kind}", text=text), file=sys.stderr)


@dataclass
class Terminal:
    """One command's terminal. Its language is the flag's, or the workbook's once that is read."""

    language: Language

    def say(self, key: str, /, **arguments: object) -> str:
        return printable(say(self.language, f"cli.{key}", **arguments))

    def tell(self, key: str, /, **arguments: object) -> None:
        """Say what was done. It goes to standard error, so that ``--json`` stays alone."""
        print(self.say(key, **arguments), file=sys.stderr)

    @contextmanager
    def progress_bar(self) -> Iterator[Progress]:
        if not sys.stderr.isatty():
            yield silent
            return
        from rich.console import Console
        from rich.progress import Progress as Bar

        with Bar(console=Console(stderr=True), transient=True) as bar:
            task = bar.add_task(say(self.language, "common.stage.reading"), total=None)

            def show(stage_key: str, share_done: float) -> None:
                # Rich will not move a finished task, and one bar serves every stage.
                bar.reset(task, description=say(self.language, stage_key), total=1)
                bar.update(task, completed=min(share_done, 0.99))

            yield show


@contextmanager
def open_terminal(language: Language | None) -> Iterator[Terminal]:
    """Bad input inside ends the command with every problem listed, and no traceback."""
    terminal = Terminal(language or "ja")
    try:
        yield terminal
    except InputError as error:
        print_problems(error.problems, "error", language or error.language or terminal.language)
        raise typer.Exit(BAD_INPUT) from None
    except MemoryError:
        print_problems([Problem("tables.out_of_memory")], "error", terminal.language)
        raise typer.Exit(BAD_INPUT) from None
