"""Every sheet, declared once: its place among the tabs, its role, its writer and its reader."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from pavexl.planning.study import Study
from pavexl.words.budget_word import use_budget_word
from pavexl.workbook.book import Book
from pavexl.workbook.content import SheetContent
from pavexl.workbook.forms import Reading
from pavexl.workbook.names import sheet_key
from pavexl.workbook.sheets import (
    comparison,
    consequences,
    fit,
    forecast,
    funding,
    geometry,
    held,
    imports,
    inspections,
    journal,
    log,
    matrix,
    meta,
    projects,
    records,
    request,
    reserve,
    revisions,
    road_classes,
    section_changes,
    sections,
    settings,
    snapshot,
    start,
    survey_units,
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
    # For each column whose list offers a column of another sheet: that sheet's key and column's.
    offers: Mapping[str, tuple[str, str]] = field(default_factory=dict)
    # Whether its tab shows. None: always, unless it is a record.
    shown: Callable[[Book], object] | None = None
    # Of an input: whether an edit puts the plan out of date, and whether it has thousands of rows.
    watched: bool = True
    long: bool = False


def _planned(book: Book) -> bool:
    return book.outcome is not None


def _has_settled(book: Book) -> bool:
    return any(entry.settled for entry in book.study.log)


def _assigns_funding(book: Book) -> bool:
    """Whether the office has named a programme. The example town's are not its own."""
    names = [
        *(each.funding for each in book.study.road_classes),
        *book.study.sections.text("funding"),
    ]
    return bool(book.found) and any(names)


def _read_records(reading: Reading, study: Study) -> dict[str, Any]:
    return dict(zip(("lines", "revisions"), records.read(reading), strict=True))


_CLASSES, _FUNDING = {"road_class": ("road_classes", "key")}, {"funding": ("funding", "name")}
SHEETS = (
    SheetKind("start", "result", start.content),
    SheetKind("settings", "input", settings.content),
    SheetKind(
        "projects",
        "input",
        projects.content,
        lambda reading, study: {"sections": projects.read(reading, study.treatments)},
        offers=_CLASSES | _FUNDING,
        long=True,
    ),
    SheetKind(
        "inspections",
        "input",
        inspections.content,
        inspections.read,
        optional=True,
        shown=lambda book: book.study.inspections.has_past,
        long=True,
    ),
    SheetKind("treatments", "input", treatments.content),
    SheetKind("road_classes", "input", road_classes.content, offers=_FUNDING),
    SheetKind(
        "curves",
        "input",
        road_classes.curves_content,
        offers=_CLASSES,
        shown=lambda book: book.fits,
    ),
    SheetKind("log", "input", log.content, lambda reading, _: {"log": log.read(reading)}),
    SheetKind(
        "works",
        "input",
        works.content,
        lambda reading, study: {"works": works.read(reading, study.treatments)},
        offers={"treatment": ("treatments", "name")},
        shown=lambda book: book.study.works,
    ),
    SheetKind(
        "section_changes",
        "input",
        section_changes.content,
        section_changes.read,
        optional=True,
        shown=lambda book: book.study.section_changes,
    ),
    SheetKind(
        "funding",
        "input",
        funding.content,
        lambda reading, _: {"programmes": funding.read(reading)},
        optional=True,
        shown=_assigns_funding,
    ),
    SheetKind("this_year", "result", this_year.content, shown=_planned),
    SheetKind("request", "result", request.content, shown=_planned),
    SheetKind("matrix", "result", matrix.content, shown=_planned),
    SheetKind("sections", "result", sections.content, shown=_planned),
    SheetKind(
        "revisions",
        "result",
        revisions.content,
        shown=lambda book: book.outcome and revisions.has_news(book.outcome),
    ),
    SheetKind(
        "shortfalls",
        "result",
        consequences.shortfalls_content,
        shown=lambda book: (
            book.outcome and (book.outcome.shortfalls or book.outcome.answers.emergencies)
        ),
    ),
    SheetKind(
        "reserve",
        "result",
        reserve.content,
        shown=lambda book: (
            _has_settled(book) and book.outcome and book.outcome.answers.reserve.sites
        ),
    ),
    SheetKind(
        "decisions",
        "result",
        consequences.decisions_content,
        shown=lambda book: book.outcome and book.outcome.decision_costs,
    ),
    SheetKind("forecast", "result", forecast.content, shown=forecast.has_evidence),
    SheetKind("comparison", "result", comparison.content, shown=lambda book: book.comparison),
    SheetKind("fit", "result", fit.content, shown=lambda book: book.fits),
    SheetKind(
        "mapping",
        "input",
        imports.mapping_content,
        optional=True,
        offers={"item": ("meta", "item")},
        shown=lambda book: any(each.key.startswith("importing.") for each in book.problems),
        watched=False,
    ),
    SheetKind(
        "account", "record", imports.account_content, optional=True, shown=lambda book: book.account
    ),
    SheetKind("lines", "record", records.lines_content, _read_records),
    SheetKind("revision_record", "record", records.revisions_content),
    SheetKind(
        "geometry",
        "record",
        geometry.content,
        lambda reading, _: {"geometry": geometry.read(reading)},
        optional=True,
    ),
    SheetKind(
        "survey_units",
        "record",
        survey_units.content,
        lambda reading, _: {"survey_units": survey_units.read(reading)},
        optional=True,
    ),
    SheetKind(
        "held",
        "record",
        held.content,
        lambda reading, _: {"held": held.read(reading)},
        optional=True,
    ),
    SheetKind("journal", "record", journal.content, journal.read, optional=True),
    SheetKind("meta", "record", lambda book, _: meta.content(book, {}, ()), optional=True),
)
_BY_KEY = {sheet.key: sheet for sheet in SHEETS}
RESULTS = (*(sheet.key for sheet in SHEETS if sheet.role == "result"), snapshot.KEY)
# Start is a result too, but for the amount that is typed on it.
UNREAD = tuple(key for key in RESULTS if key != start.KEY)
WATCHED: tuple[str, ...] = tuple(s.key for s in SHEETS if s.role == "input" and s.watched)
_LONG: tuple[str, ...] = tuple(sheet.key for sheet in SHEETS if sheet.long)


def is_read(name: str) -> bool:
    return sheet_key(name) not in (None, *UNREAD)


def sheet_contents(book: Book) -> list[SheetContent]:
    """Every sheet, in the order of its tab. The last is the copy of the inputs."""
    use_budget_word(book.study.settings.budget_word)
    terms = Terms.of(book.study)
    contents = {sheet.key: _content(sheet, book, terms) for sheet in SHEETS}
    copies = {key: snapshot.cells_of(contents[key]) if book.outcome else [] for key in WATCHED}
    contents[meta.KEY] = meta.content(book, snapshot.extents_of(copies), _LONG)
    computed_at = book.computed_at if book.outcome else None
    return [*contents.values(), snapshot.snapshot(terms.language, copies, computed_at)]


def input_sheets(book: Book) -> list[SheetContent]:
    """The sheets that the user types in, laid out as they were found."""
    use_budget_word(book.study.settings.budget_word)
    terms = Terms.of(book.study)
    return [_content(sheet, book, terms) for sheet in SHEETS if sheet.role == "input"]


def _content(sheet: SheetKind, book: Book, terms: Terms) -> SheetContent:
    content = replace(sheet.content(book, terms), quiet=not _is_shown(sheet, book))
    for column_key, (source, source_key) in sheet.offers.items():
        content = offering(content, column_key, _BY_KEY[source].content(book, terms), source_key)
    return content


def _is_shown(sheet: SheetKind, book: Book) -> bool:
    found = book.found.get(sheet.key)
    # In format 1 every tab showed, so that does not mean that the user wants it.
    if sheet.role == "input" and found and not book.has_old_layout and not found.grid.hidden:
        return True
    return bool(sheet.shown(book)) if sheet.shown else sheet.role != "record"
