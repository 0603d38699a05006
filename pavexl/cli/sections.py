"""The commands that split, merge and hand over sections: each adds a row to Section changes."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import typer

from pavexl.cells.values import BadValue
from pavexl.cli.input_flags import InputFlags
from pavexl.cli.options import Force, Input, Json
from pavexl.cli.planning import run_action
from pavexl.cli.terminal import help_text
from pavexl.operations import actions
from pavexl.planning.study import SectionChange
from pavexl.problems import InputError, Origin, Place
from pavexl.progress import Progress
from pavexl.workbook.book import Book
from pavexl.workbook.sheets.section_changes import parse_ids, parse_lengths

Ids = Annotated[list[str], typer.Argument(metavar="ID...", help=help_text("section_ids"))]
NewIds = Annotated[str, typer.Option("--as", metavar="IDS", help=help_text("new_ids"))]
NewBook = Annotated[Path, typer.Option("-o", "--output", metavar="BOOK", help=help_text("output"))]


def split(
    flags: InputFlags,
    path: Input,
    section_id: Annotated[str, typer.Argument(metavar="ID", help=help_text("section_id"))],
    output: NewBook,
    lengths: Annotated[
        str, typer.Option("--lengths", metavar="60,40", help=help_text("lengths"))
    ] = "",
    new_ids: NewIds = "",
    force: Force = False,
    json: Json = False,
) -> None:
    change = SectionChange("split", (section_id,), origin=Origin("split"))
    run_action(_changing(change, new_ids, lengths), flags, path, output, force, as_json=json)


def merge(
    flags: InputFlags,
    path: Input,
    ids: Ids,
    output: NewBook,
    new_ids: NewIds = "",
    force: Force = False,
    json: Json = False,
) -> None:
    change = SectionChange("merge", tuple(ids), origin=Origin("merge"))
    run_action(_changing(change, new_ids), flags, path, output, force, as_json=json)


def hand_over(
    flags: InputFlags,
    path: Input,
    ids: Ids,
    output: NewBook,
    force: Force = False,
    json: Json = False,
) -> None:
    change = SectionChange("hand_over", tuple(ids), origin=Origin("hand-over"))
    run_action(_changing(change), flags, path, output, force, as_json=json)


def _changing(
    change: SectionChange, new_ids: str = "", lengths: str = ""
) -> Callable[[Book, Progress], Book]:
    def action(book: Book, progress: Progress) -> Book:
        def read(parse: Callable[[str], Any], flag: str, text: str) -> Any:
            try:
                return parse(text) or ()
            except BadValue as error:
                raise InputError([error.at(Place(flag), text)], book.study.language) from None

        ids, lengths_m = read(parse_ids, "--as", new_ids), read(parse_lengths, "--lengths", lengths)
        changes = (*book.study.section_changes, replace(change, new_ids=ids, lengths_m=lengths_m))
        return actions.plan(book.with_study(replace(book.study, section_changes=changes)), progress)

    return action
