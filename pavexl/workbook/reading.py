"""Read a workbook's sheets, found by name, into a study and all that the user added around it."""

from collections.abc import Iterator, Sequence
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
from pavexl.words.budget_word import use_budget_word
from pavexl.workbook.book import FORMAT_VERSION, Book, ExportChoice
from pavexl.workbook.forms import Reading
from pavexl.workbook.macros import CONFIG_SHEET
from pavexl.workbook.migration import had_sheet, migrated_study
from pavexl.workbook.names import sheet_key, sheet_name
from pavexl.workbook.sheets import (
    RESULTS,
    SHEETS,
    UNREAD,
    WATCHED,
    imports,
    meta,
    road_classes,
    settings,
    start_inputs,
    treatments,
)
from pavexl.workbook.terms import Terms

_MOST_BLANK_ROWS, _MOST_COLUMNS = 100_000, 2_000


def grids_of(path: Path, encoding: str | None = None) -> list[Grid]:
    """A file's sheets. Those that hold pavexl's results come back empty, being large and unused."""
    skipped = {sheet_name(key, language) for key in UNREAD for language in LANGUAGES}
    grids = read_grids(path, encoding=encoding, skip=skipped)
    ours: set[str] = set()
    if is_pavexl_book(grids):
        language = _language_of(grids)
        version = _format_of(grids, language)
        ours = {sheet_name(key, language) for key in UNREAD if had_sheet(version, key)}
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
    version = _format_of(grids, language)
    ours = {key: g for key, g in _our_sheets(grids, language).items() if had_sheet(version, key)}
    if missing := [s.key for s in SHEETS if s.key not in (*ours, *RESULTS) and not s.optional]:
        places = [Place(sheet_name(key, language)) for key in missing]
        raise InputError([Problem("workbook.missing_sheet", place) for place in places], language)

    if strays := [each for key in WATCHED if key in ours for each in _far_cell(ours[key])]:
        raise InputError(strays, language)

    reading = Reading(ours, Terms(language, Settings()), version)
    constants, setting_places = settings.read(reading)
    reading.terms = replace(reading.terms, settings=constants)
    use_budget_word(constants.budget_word)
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
    export_choice: ExportChoice = "plan"
    if reading.format_version == 1:
        study = migrated_study(study, reading)
    elif start_inputs.KEY in ours:
        study = start_inputs.read_amount(reading, study)
        export_choice = start_inputs.read_export_choice(reading)
    return Book(
        study,
        tuple(reading.problems),
        tuple(reading.warnings),
        mapping,
        export_choice=export_choice,
        format_version=reading.format_version,
        found=reading.found,
        own_sheets=tuple(g for g in grids if g not in ours.values() and g.name != CONFIG_SHEET),
        source=source,
    )


def _far_cell(grid: Grid) -> Iterator[Problem]:
    """An input sheet is copied and written back as one table, out to its furthest cell."""
    if len(grid.rows) < _MOST_BLANK_ROWS and max(map(len, grid.rows), default=0) < _MOST_COLUMNS:
        return
    ends = [
        (row, max(at for at, cell in enumerate(cells) if cell is not None))
        for row, cells in enumerate(grid.rows)
        if cells.count(None) < len(cells)
    ]
    for number, (row, column) in enumerate(ends):
        if row - number > _MOST_BLANK_ROWS or column >= _MOST_COLUMNS:
            yield Problem("workbook.far_cell", grid.place(row, column), grid.cell(row, column))
            return


def _format_of(grids: Sequence[Grid], language: Language) -> int:
    """If the sheet that says so is gone, the settings will show whether it is format 1."""
    marked = _our_sheets(grids, language).get(meta.KEY)
    return meta.format_of(marked, language) if marked else FORMAT_VERSION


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
