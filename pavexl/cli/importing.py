"""The flags that say how to read a ledger, the account of an import, and ``pavexl import``."""

import sys
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from pavexl.cells.values import cell_text
from pavexl.cli.options import Force, Lang
from pavexl.cli.terminal import open_terminal, print_problems, printable
from pavexl.desktop.user import system_language
from pavexl.ledger.account import ImportAccount
from pavexl.ledger.flags import option_of_flag, rules_of_flags
from pavexl.ledger.mapping import ColumnMapping, FileKind
from pavexl.ledger.mapping_rows import parse_roll_up_m, parse_sum_rows
from pavexl.model.columns import column_header
from pavexl.operations import files
from pavexl.operations.overrides import Overrides
from pavexl.operations.safe_writing import check_destination
from pavexl.problems import InputError, Place, Problem
from pavexl.words import Language, say
from pavexl.workbook.book import Book

MOST_CHANGES_SHOWN = 10


def _help(key: str) -> str:
    return say(system_language(), f"importing.help.{key}")


Texts = list[str] | None
MapOption = Annotated[Texts, typer.Option("--map", metavar="KEY=HEADER[:UNIT]", help=_help("map"))]
ConstantOption = Annotated[
    Texts, typer.Option("--constant", metavar="KEY=VALUE", help=_help("constant"))
]
TranslateOption = Annotated[
    Texts, typer.Option("--translate", metavar="KEY:OLD=NEW", help=_help("translate"))
]
SheetOption = Annotated[str, typer.Option("--sheet", metavar="NAME", help=_help("sheet"))]
EncodingOption = Annotated[str, typer.Option("--encoding", metavar="NAME", help=_help("encoding"))]
CrsOption = Annotated[str, typer.Option("--crs", metavar="NAME", help=_help("crs"))]
SetAsideOption = Annotated[bool, typer.Option("--set-aside", help=_help("set_aside"))]
RollUpOption = Annotated[str, typer.Option("--roll-up", metavar="METRES", help=_help("roll_up"))]
SumsOption = Annotated[str, typer.Option("--sums", metavar="ROWS", help=_help("sums"))]


def import_options(
    maps: Sequence[str] | None,
    constants: Sequence[str] | None,
    translations: Sequence[str] | None,
    sheet: str,
    encoding: str,
    set_aside: bool,
    crs: str = "",
    roll_up: str = "",
    sums: str = "",
) -> ColumnMapping:
    rules = rules_of_flags(maps or (), constants or (), translations or ())
    return replace(
        ColumnMapping(rules, sheet, encoding, set_aside, crs),
        roll_up_m=option_of_flag("--roll-up", roll_up, parse_roll_up_m),
        sums=option_of_flag("--sums", sums, parse_sum_rows),
    )


def import_command(
    path: Annotated[Path, typer.Argument(metavar="BOOK", help=_help("book"))],
    ledger: Annotated[
        Path | None, typer.Option("--from", metavar="FILE", help=_help("from"))
    ] = None,
    inspections: Annotated[
        Path | None, typer.Option("--inspections", metavar="FILE", help=_help("inspections"))
    ] = None,
    programme: Annotated[
        Path | None,
        typer.Option("--programme", "--program", metavar="FILE", help=_help("programme")),
    ] = None,
    fixed: Annotated[bool, typer.Option("--fixed", help=_help("fixed"))] = False,
    output: Annotated[
        Path | None, typer.Option("-o", "--output", metavar="NEW", help=_help("output"))
    ] = None,
    maps: MapOption = None,
    constants: ConstantOption = None,
    translations: TranslateOption = None,
    sheet: SheetOption = "",
    encoding: EncodingOption = "",
    set_aside: SetAsideOption = False,
    crs: CrsOption = "",
    roll_up: RollUpOption = "",
    sums: SumsOption = "",
    lang: Lang = None,
    force: Force = False,
) -> None:
    from pavexl.operations.importing import import_file

    with open_terminal(lang) as terminal:
        book = files.load(path, Overrides(language=lang))
        terminal.language = book.study.language
        if not book.found:
            raise InputError([Problem("importing.not_a_book", Place(path.name))])
        by_kind: dict[FileKind, Path | None] = {
            "any": ledger,
            "inspections": inspections,
            "programme": programme,
        }
        given = [(kind, file) for kind, file in by_kind.items() if file]
        if len(given) != 1:
            raise InputError([Problem("importing.one_file")])
        kind, file = given[0]
        if output:
            check_destination(output, files.BOOK_SUFFIXES, force=force, inputs=[path, file])
        options = import_options(
            maps, constants, translations, sheet, encoding, set_aside, crs, roll_up, sums
        )
        book = import_file(book, file, replace(options, fixed=fixed), kind)
        if output:
            files.save(book, output, force=force)
        print_account(book)
        print_problems(book.warnings, "warning", terminal.language)
        if output:
            terminal.tell("written", path=output)
        else:
            print(say(terminal.language, "importing.nothing_written"), file=sys.stderr)


def print_account(book: Book) -> None:
    if book.account:
        language = book.study.language
        for line in (*book.account.lines(language), *_changes(book.account, language)):
            print(printable(line), file=sys.stderr)


def _changes(account: ImportAccount, language: Language) -> Iterator[str]:
    def shown(value: object) -> str:
        return cell_text(value) or say(language, "importing.account.blank")

    for change in account.changes[:MOST_CHANGES_SHOWN]:
        yield say(
            language,
            "importing.account.change",
            id=change.section_id,
            ours=column_header(change.key, language),
            before=shown(change.before),
            after=shown(change.after),
        )
    if len(account.changes) > MOST_CHANGES_SHOWN:
        yield say(language, "importing.account.more_changes", count=len(account.changes))
