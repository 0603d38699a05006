"""Load, save and export a book. Its parts are imported when used, to keep start-up short."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from pavexl.cells.grid import Grid
from pavexl.files import read_grids
from pavexl.ledger.mapping import ColumnMapping
from pavexl.operations.overrides import Overrides, fresh_study, overridden
from pavexl.operations.safe_writing import check_destination, write_whole
from pavexl.problems import InputError, Place, Problem
from pavexl.words import LANGUAGES, say
from pavexl.workbook.book import Book

BOOK_SUFFIXES = (".xlsm", ".xlsx")
EXPORT_SUFFIXES = (".xlsx", ".csv", ".geojson")


def load(
    path: Path, overrides: Overrides | None = None, mapping: ColumnMapping | None = None
) -> Book:
    """A pavexl workbook, or a bare table of projects in a new book."""
    overrides, mapping = overrides or Overrides(), mapping or ColumnMapping()
    encoding = mapping.encoding or None
    if path.suffix.lower() == ".csv" and len(grids := read_grids(path, encoding=encoding)) == 1:
        return _in_new_book(grids, overrides, mapping)

    from pavexl.workbook.reading import grids_of, is_pavexl_book, read_book

    grids = grids_of(path, encoding)
    if is_pavexl_book(grids):
        book = read_book(grids, source=path)
        if mapping != ColumnMapping():
            problem = Problem("files.mapping_on_workbook", Place(path.name))
            raise InputError([problem], book.study.language)
        study, problems = overridden(book.study, overrides)
        return replace(book.with_study(study), problems=(*problems, *book.problems))
    if _is_export({grid.name for grid in grids}):
        raise InputError([Problem("files.is_export", Place(path.name))])
    return _in_new_book(grids, overrides, mapping)


def _in_new_book(grids: Sequence[Grid], overrides: Overrides, mapping: ColumnMapping) -> Book:
    from pavexl.operations.importing import import_into

    study, problems = fresh_study(overrides)
    try:
        book = import_into(Book(study), grids, mapping)
    except InputError as error:
        raise InputError([*problems, *error.problems], study.language) from None
    return replace(book, problems=(*problems, *book.problems))


def save(book: Book, path: Path, *, force: bool = False) -> None:
    """A complete workbook: with the buttons if its name ends in .xlsm, and without if .xlsx."""
    from pavexl.workbook.writing import write_book

    check_destination(path, BOOK_SUFFIXES, force=force)
    macros = None
    if path.suffix.lower() == ".xlsm":
        from pavexl.operations.buttons import macros_for

        macros = macros_for(book)
    write_whole(path, lambda temporary: write_book(book, temporary, macros))


def export(book: Book, path: Path, *, force: bool = False, appendix: bool = False) -> None:
    """The documents to hand in, from a book that ``actions.for_export`` has prepared."""
    from pavexl.export import write_csv, write_export
    from pavexl.export.geojson import write_geojson

    check_destination(path, EXPORT_SUFFIXES, force=force)
    writers = {".csv": write_csv, ".geojson": write_geojson}
    write = writers.get(path.suffix.lower(), partial(write_export, appendix=appendix))
    write_whole(path, partial(write, book))


def _is_export(sheet_names: set[str]) -> bool:
    """An export is refused as input: read as a ledger, it would lose its settings and history."""
    pages = ("summary", "caveats")
    return len(sheet_names) > len(pages) and any(
        {say(language, f"export.{page}.sheet") for page in pages} <= sheet_names
        for language in LANGUAGES
    )
