"""Every sheet, declared once: its place among the tabs, its role, its writer and its reader."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

from pavexl.planning.study import Study
from pavexl.workbook.book import Book
from pavexl.workbook.content import SheetContent
from pavexl.workbook.forms import Reading
from pavexl.workbook.names import sheet_key
from pavexl.workbook.sheets import (
    comparison,
    consequences,
    fit,
    imports,
    log,
    matrix,
    meta,
    projects,
    records,
    request,
    revisions,
    road_classes,
    sections,
    settings,
    snapshot,
    start,
    this_year,
    treatments,
    works,
)
from pavexl.workbook.sheets.parts import offering
from pavexl.workbook.terms import Terms


@dataclass(frozen=True)
class SheetKind:
    key: str
    # Users type in an input. pavexl writes a record and reads it back. A result is never read.
    role: Literal["input", "record", "result"]
    content: Callable[[Book, Terms], SheetContent]
    # Gives fields of the study. It is passed the settings, the treatments and the road classes,
    # which are read first because they give the other sheets' cells their meaning.
    read: Callable[[Reading, Study], Mapping[str, Any]] | None = None
    # Whether a workbook is whole without it. Its reader is then called only if it is there.
    optional: bool = False
    # A column whose list offers a column of another sheet: its key, that sheet's, that column's.
    offers: tuple[str, str, str] | None = None


def _read_records(reading: Reading, study: Study) -> dict[str, Any]:
    return dict(zip(("lines", "revisions"), records.read(reading), strict=True))


_CLASS_KEYS = ("road_class", "road_classes", "key")
SHEETS = (
    SheetKind("start", "result", start.content),
    SheetKind("settings", "input", settings.content),
    SheetKind(
        "projects",
        "input",
        projects.content,
        lambda reading, study: {"sections": projects.read(reading, study.treatments)},
        offers=_CLASS_KEYS,
    ),
    SheetKind("treatments", "input", treatments.content),
    SheetKind("road_classes", "input", road_classes.content),
    SheetKind("curves", "input", road_classes.curves_content, offers=_CLASS_KEYS),
    SheetKind("log", "input", log.content, lambda reading, _: {"log": log.read(reading)}),
    SheetKind(
        "works",
        "input",
        works.content,
        lambda reading, study: {"works": works.read(reading, study.treatments)},
        offers=("treatment", "treatments", "name"),
    ),
    SheetKind("matrix", "result", matrix.content),
    SheetKind("request", "result", request.content),
    SheetKind("this_year", "result", this_year.content),
    SheetKind("revisions", "result", revisions.content),
    SheetKind("sections", "result", sections.content),
    SheetKind("shortfalls", "result", consequences.shortfalls_content),
    SheetKind("decisions", "result", consequences.decisions_content),
    SheetKind("comparison", "result", comparison.content),
    SheetKind("fit", "result", fit.content),
    SheetKind(
        "mapping", "input", imports.mapping_content, optional=True, offers=("item", "meta", "item")
    ),
    SheetKind("account", "record", imports.account_content, optional=True),
    SheetKind("lines", "record", records.lines_content, _read_records),
    SheetKind("revision_record", "record", records.revisions_content),
    SheetKind("meta", "record", lambda book, _: meta.content(book), optional=True),
)
_BY_KEY = {sheet.key: sheet for sheet in SHEETS}
RESULTS = (*(sheet.key for sheet in SHEETS if sheet.role == "result"), snapshot.KEY)


def is_read(name: str) -> bool:
    return sheet_key(name) not in (None, *RESULTS)


def sheet_contents(book: Book) -> list[SheetContent]:
    """Every sheet, in the order of its tab. The last is the copy of the inputs."""
    terms = Terms.of(book.study)
    contents = {sheet.key: _content(sheet, book, terms) for sheet in SHEETS}
    copies = {key: snapshot.cells_of(contents[key]) for key in snapshot.WATCHED if book.outcome}
    computed_at = book.computed_at if book.outcome else None
    return [*contents.values(), snapshot.snapshot(terms.language, copies, computed_at)]


def input_sheets(book: Book) -> list[SheetContent]:
    """The sheets that the user types in, laid out as they were found."""
    terms = Terms.of(book.study)
    return [_content(sheet, book, terms) for sheet in SHEETS if sheet.role == "input"]


def _content(sheet: SheetKind, book: Book, terms: Terms) -> SheetContent:
    content = sheet.content(book, terms)
    if sheet.offers is None:
        return content
    column_key, source, source_key = sheet.offers
    return offering(content, column_key, _BY_KEY[source].content(book, terms), source_key)
