"""The commands that read an INPUT and work on it."""

import json
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

from pavexl.cli.importing import print_account
from pavexl.cli.input_flags import InputFlags
from pavexl.cli.options import (
    Appendix,
    Correction,
    Force,
    Fresh,
    HandIn,
    Input,
    Json,
    NoCompare,
    Notified,
    Output,
    SpendSavings,
)
from pavexl.cli.terminal import help_text, open_terminal, print_problems
from pavexl.operations import actions, files
from pavexl.operations.as_json import book_as_json
from pavexl.operations.safe_writing import check_destination
from pavexl.problems import InputError, Place, Problem
from pavexl.progress import Progress
from pavexl.workbook.book import Book

Action = Callable[[Book, Progress], Book]

SLOW_COMPARISON_SECTIONS = 1000


def plan(
    flags: InputFlags,
    path: Input,
    output: Output = None,
    force: Force = False,
    json: Json = False,
    fresh: Fresh = False,
    hand_in: HandIn = False,
) -> None:
    action, instruction = partial(actions.plan, fresh=fresh), "hand_in" if hand_in else None
    run_action(
        action, flags, path, output, force, as_json=json, records=hand_in, instruction=instruction
    )


def revise(
    flags: InputFlags,
    path: Input,
    notified: Notified = None,
    output: Output = None,
    force: Force = False,
    json: Json = False,
    fresh: Fresh = False,
    spend_savings: SpendSavings = False,
    correction: Correction = False,
) -> None:
    if spend_savings and correction:
        with open_terminal(flags.lang):
            place = Place("--spend-savings, --correction")
            raise InputError([Problem("cli.two_instructions", place)])
    instruction = "spend" if spend_savings else "correct" if correction else None
    own: dict[str, Any] = {"notified": notified or (), "instruction": instruction}
    action = partial(actions.revise, fresh=fresh)
    run_action(action, flags, path, output, force, as_json=json, **own)


def undo(flags: InputFlags, path: Input, output: Output = None, force: Force = False) -> None:
    run_action(actions.undo, flags, path, output, force)


def compare(
    flags: InputFlags, path: Input, output: Output = None, force: Force = False, json: Json = False
) -> None:
    run_action(actions.compare, flags, path, output, force, as_json=json, records=False)


def fit(flags: InputFlags, path: Input, output: Output = None, force: Force = False) -> None:
    run_action(actions.fit, flags, path, output, force)


def check(flags: InputFlags, path: Input) -> None:
    with open_terminal(flags.lang) as terminal:
        book = actions.check_with_amounts(flags.load(path, terminal))
        print_remarks(book)
        print(terminal.say("checked", sections=len(book.study.sections)))


def export(
    flags: InputFlags,
    path: Input,
    output: Annotated[
        Path, typer.Option("-o", "--output", metavar="PLAN.xlsx", help=help_text("export_to"))
    ],
    force: Force = False,
    no_compare: NoCompare = False,
    appendix: Appendix = False,
) -> None:
    with open_terminal(flags.lang) as terminal:
        check_destination(output, files.EXPORT_SUFFIXES, force=force, inputs=[path])
        with_comparison = not no_compare and output.suffix.lower() == ".xlsx"
        with terminal.progress_bar() as progress:
            book = flags.load(path, terminal)
            if output.suffix.lower() == ".geojson":
                from pavexl.export.geojson import require_lines

                require_lines(book.study)
            if with_comparison and len(book.study.sections) > SLOW_COMPARISON_SECTIONS:
                terminal.tell("comparison_is_slow")
            book = actions.for_export(book, progress, with_comparison=with_comparison)
            progress("common.stage.writing", 0)
            files.export(book, output, force=force, appendix=appendix)
        print_remarks(book)
        terminal.tell("written", path=output)


def print_remarks(book: Book) -> None:
    """The account of an import, and every warning, on standard error."""
    print_account(book)
    print_problems(actions.remarks(book), "warning", book.study.language)


def run_action(
    action: Action,
    flags: InputFlags,
    path: Path,
    output: Path | None,
    force: bool,
    *,
    as_json: bool = False,
    records: bool = True,
    **own: Any,
) -> None:
    """``records``: whether the user should be told that nothing was saved without ``-o``."""
    with open_terminal(flags.lang) as terminal:
        if output:
            check_destination(output, files.BOOK_SUFFIXES, force=force, inputs=[path])
        with terminal.progress_bar() as progress:
            book = action(flags.load(path, terminal, **own), progress)
            if as_json:
                book = actions.in_full(book, progress)
            if book.outcome:
                book.outcome.draft.release_memory()
            if output:
                progress("common.stage.writing", 0)
                files.save(book, output, force=force)
        if as_json:
            print(json.dumps(book_as_json(book), allow_nan=False, check_circular=False))
        else:
            from pavexl.cli.report import print_book

            print_book(book)
        print_remarks(book)
        if output:
            terminal.tell("written", path=output)
        elif records and not as_json:
            terminal.tell("not_saved")
