"""The commands for getting started: a demonstration, a new workbook, and a check of the PC."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from pavexl.cli.input_flags import InputFlags
from pavexl.cli.options import Force, Lang
from pavexl.cli.planning import print_remarks
from pavexl.cli.terminal import Terminal, help_text, open_terminal
from pavexl.operations import actions, files
from pavexl.operations.overrides import fresh_study, overridden
from pavexl.operations.safe_writing import check_destination, make_folder
from pavexl.planning.examples import PAPER_OVERLAY_YEN, paper_example, town_example
from pavexl.planning.history.revision import with_notified
from pavexl.problems import InputError, Place, Problem
from pavexl.workbook.book import Book

# About half of what the example town needs.
TOWN_CAP_YEN = 50_000_000


def demo(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help=help_text("folder"))] = Path(
        "pavexl-demo"
    ),
    lang: Lang = None,
    force: Force = False,
) -> None:
    from pavexl.cli.report import print_demo

    with open_terminal(lang) as terminal:
        names = ("workbook.xlsm", "export.xlsx", "town.xlsm", "town-export.xlsx")
        paths = [folder / name for name in names]
        make_folder(folder)
        for path in paths:
            check_destination(path, files.BOOK_SUFFIXES, force=force)
        study = paper_example(terminal.language)
        first = actions.plan(Book(study))
        one_overlay_a_year = dict.fromkeys(study.settings.fiscal_years, PAPER_OVERLAY_YEN)
        last = actions.revise(Book(with_notified(study, one_overlay_a_year)))
        with terminal.progress_bar() as progress:
            study = town_example(terminal.language)
            study = replace(study, settings=replace(study.settings, annual_cap=TOWN_CAP_YEN))
            town = actions.plan(Book(study), progress)
            progress("common.stage.writing", 0)
            for book, workbook, exported in zip((last, town), paths[::2], paths[1::2], strict=True):
                files.save(book, workbook, force=force)
                files.export(book, exported, force=force)
        print_demo(first, last, PAPER_OVERLAY_YEN, town)
        for path in paths:
            terminal.tell("written", path=path)


def new(
    flags: InputFlags,
    path: Annotated[Path, typer.Argument(metavar="BOOK", help=help_text("new_book"))],
    example: Annotated[bool, typer.Option("--example", help=help_text("example"))] = False,
    town: Annotated[bool, typer.Option("--town", help=help_text("town"))] = False,
    source: Annotated[
        Path | None, typer.Option("--from", metavar="INPUT", help=help_text("from"))
    ] = None,
    force: Force = False,
) -> None:
    with open_terminal(flags.lang) as terminal:
        if example + town + (source is not None) > 1:
            raise InputError([Problem("files.one_start", Place("--example, --town, --from"))])
        check_destination(path, files.BOOK_SUFFIXES, force=force, inputs=[source] if source else [])
        if source:
            book = actions.check(flags.load(source, terminal))
        else:
            book = _without_input(flags, terminal, example, town)
        files.save(book, path, force=force)
        print_remarks(book)
        terminal.tell("written", path=path)


def _without_input(flags: InputFlags, terminal: Terminal, example: bool, town: bool) -> Book:
    if example or town:
        study = (town_example if town else paper_example)(terminal.language)
        study, problems = overridden(study, flags.overrides())
        return actions.plan(Book(study, tuple(problems)))
    study, problems = fresh_study(flags.overrides())
    if problems:
        raise InputError(problems)
    return Book(study)


def doctor(
    path: Annotated[Path | None, typer.Argument(metavar="BOOK", help=help_text("book"))] = None,
    lang: Lang = None,
) -> None:
    from pavexl.operations.doctor import diagnose

    with open_terminal(lang) as terminal:
        findings = diagnose(path, terminal.language)
        for finding in findings:
            print(terminal.say("passed" if finding.ok else "failed", text=finding.text))
        if not all(finding.ok for finding in findings):
            raise typer.Exit(1)
