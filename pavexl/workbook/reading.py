"""Read a workbook's sheets, found by name, into a study and all that the user added around it."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from pavexl.cells.grid import Grid
from pavexl.cells.spelling import fold
from pavexl.files import read_grids
from pavexl.model.sections import SectionTable
from pavexl.model.settings import Settings
from pavexl.planning.study import Study
from pavexl.problems import InputError, Place, Problem
from pavexl.words import LANGUAGES, Language
from pavexl.workbook.book import FORMAT_VERSION, Book
from pavexl.workbook.forms import Reading
from pavexl.workbook.macros import CONFIG_SHEET
from pavexl.workbook.names import sheet_key, sheet_name
from pavexl.workbook.sheets import (
    RESULTS,
    SHEETS,
    UNREAD,
    imports,
    meta,
    road_classes,
    settings,
    treatments,
)
from pavexl.workbook.terms import Terms


def grids_of(path: Path, encoding: str | None = None) -> list[Grid]:
    """A file's sheets. Those that hold pavexl's results come back empty, being large and unused."""
    skipped = {sheet_name(key, language) for key in UNREAD for language in LANGUAGES}
    grids = read_grids(path, encoding=encoding, skip=skipped)
    ours: set[str] = set()
    if is_pavexl_book(grids):
        ours = {sheet_name(key, _language_of(grids)) for key in UNREAD}
    if any(grid.name in skipped - ours and not grid.rows for grid in grids):
        return read_grids(path, encoding=encoding, skip=ours)
    return grids


def is_pavexl_book(grids: Sequence[Grid]) -> bool:
    by_key = {sheet_key(grid.name): grid for grid in grids}
    is_marked = meta.KEY in by_key and by_key[meta.KEY].cell(0, 0) == meta.FORMAT_LABEL
    return is_marked or by_key.keys() >= {"settings", "projects", "log", "works"}


def read_book(grids: Sequence[Grid], source: Path | None = None) -> Book:
    """Problems with cells come back in the book. A missing sheet or a newer format is raised."""
    language = _language_of(grids)
    ours = _our_sheets(grids, language)
    version = meta.format_of(ours[meta.KEY], language) if meta.KEY in ours else FORMAT_VERSION
    if missing := [s.key for s in SHEETS if s.key not in (*ours, *RESULTS) and not s.optional]:
        places = [Place(sheet_name(key, language)) for key in missing]
        raise InputError([Problem("workbook.missing_sheet", place) for place in places], language)

    reading = Reading(ours, Terms(language, Settings()), version)
    constants, setting_places = settings.read(reading)
    reading.terms = replace(reading.terms, settings=constants)
    classes = road_classes.read(reading)
    study = Study(
        language,
        constants,
        SectionTable(),
        treatments.read(reading),
        classes,
        setting_places=setting_places,
    )
    for sheet in SHEETS:
        if sheet.read and sheet.key in ours:
            study = replace(study, **sheet.read(reading, study))
    mapping = imports.read(reading)
    return Book(
        study,
        tuple(reading.problems),
        tuple(reading.warnings),
        mapping,
        format_version=reading.format_version,
        found=reading.found,
        own_sheets=tuple(g for g in grids if g not in ours.values() and g.name != CONFIG_SHEET),
        source=source,
    )


def _language_of(grids: Sequence[Grid]) -> Language:
    """The language in which most sheets are named."""
    names = {fold(grid.name) for grid in grids}
    return max(
        LANGUAGES,
        key=lambda each: sum(fold(sheet_name(sheet.key, each)) in names for sheet in SHEETS),
    )


def _our_sheets(grids: Sequence[Grid], language: Language) -> dict[str, Grid]:
    """Where several could be meant, the exact name wins, and the others are the user's own."""
    ours: dict[str, Grid] = {}
    for grid in grids:
        key = sheet_key(grid.name)
        if key is None:
            continue
        is_exact = grid.name.casefold() == sheet_name(key, language).casefold()
        if is_exact or (key not in (*RESULTS, *ours)):
            ours[key] = grid
    return ours
