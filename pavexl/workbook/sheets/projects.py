"""Projects: a row for each section, read as any ledger is."""

from collections.abc import Sequence
from dataclasses import replace
from typing import cast

from pavexl.cells.grid import Cell
from pavexl.ledger.own_sheet import read_sections
from pavexl.ledger.section_reader import OWN_PREFIX
from pavexl.ledger.wording import choice_words, key_named, shown_cells
from pavexl.model.columns import COLUMNS, column_header, column_of
from pavexl.model.sections import (
    NUMBER_COLUMNS,
    TEXT_COLUMNS,
    SectionTable,
)
from pavexl.model.settings import MAX_YEARS
from pavexl.model.treatments import Treatment
from pavexl.words import Language, catalogue
from pavexl.workbook.arranging import arranged
from pavexl.workbook.book import Book, FoundTable, RowKey
from pavexl.workbook.content import Column, Kind, SheetContent
from pavexl.workbook.forms import Reading
from pavexl.workbook.sheets.parts import input_sheet
from pavexl.workbook.terms import Terms

KEY = "projects"
_USUAL = sorted((k for k in COLUMNS if COLUMNS[k].position), key=lambda k: COLUMNS[k].position or 0)
_SINCE_FORMAT_2 = (*(key for key, each in COLUMNS.items() if each.is_tolerant), "priority")
_KINDS: dict[str, Kind] = {"year": "year", "count": "count"}


def read(reading: Reading, treatments: tuple[Treatment, ...]) -> SectionTable:
    grid, plan_years = reading.grids[KEY], reading.terms.settings.first_year <= MAX_YEARS
    result = read_sections(grid, treatments=treatments, plan_years=plan_years)
    reading.problems += result.problems
    reading.warnings += result.warnings
    sections = result.sections
    if "id" in sections.origin.columns:
        # A column that only contributes to one of ours, as 施工年度 may, stays the user's.
        columns = sections.origin.columns
        own = {at for key, at in columns.items() if key.startswith(OWN_PREFIX)}
        placed = {k: at for k, at in columns.items() if k.startswith(OWN_PREFIX) or at not in own}
        if "end_m" in placed and placed.get("length_m") == placed["end_m"]:
            del placed["length_m"]
        rows = dict(zip(_row_keys(sections), sections.rows, strict=True))
        reading.found[KEY] = FoundTable(grid, result.header_row, placed, rows)
    return sections


def content(book: Book, terms: Terms) -> SheetContent:
    sections, found = book.study.sections, book.found.get(KEY)
    given: dict[str, Sequence[Cell]] = {"id": sections.ids}
    keys = dict.fromkeys([*sections.texts, *sections.numbers, *sections.wording])
    given |= {key: shown_cells(sections, key, terms.language) for key in keys}
    used = {key for key, cells in given.items() if cells.count(None) < len(cells)}
    own = {OWN_PREFIX + h: cast(Sequence[Cell], c) for h, c in sections.own_columns.items()}

    others = [k for k in dict.fromkeys([*NUMBER_COLUMNS, *TEXT_COLUMNS, *given]) if k not in _USUAL]
    shown = [*_USUAL, *(key for key in others if key in used)]
    unused = [key for key in others if key not in used]
    if found:
        # A column that the user deleted comes back only to hold something.
        kept = {*found.columns, *used}
        if book.format_version < 2:
            kept |= {*_SINCE_FORMAT_2} - set(map(key_named, sections.own_columns))
        shown, unused = ([key for key in keys if key in kept] for keys in (shown, unused))
    columns = [_column(key, terms.language) for key in shown]
    columns += [Column(key, key.removeprefix(OWN_PREFIX), author="own") for key in own]
    # In a workbook with no sections yet, any column may be the one that the office has.
    columns += [replace(_column(k, terms.language), rarely_used=bool(used)) for k in unused]

    cells = {column.key: [None] * len(sections) for column in columns} | given | own
    table = replace(arranged(KEY, columns, _row_keys(sections), cells, found), filtered=True)
    frozen_key = "id" if found else "name"
    return input_sheet(table, terms.language, found, frozen_key=frozen_key, paper="A3 landscape")


def _row_keys(sections: SectionTable) -> list[RowKey]:
    if len(set(sections.ids)) == len(sections):
        return list(zip(sections.ids))
    return list(zip(sections.ids, range(len(sections)), strict=True))


def _column(key: str, language: Language) -> Column:
    header, declared = column_header(key, language), column_of(key)
    hint = catalogue(language, "sheets").get(f"{KEY}.hint.{key}", "")
    if declared.holds_text or declared.kind == "mark":
        width = {"id": 11, "name": 20}.get(key, 9)
        choices = tuple(choice_words(key, language).values())
        return Column(key, header, "text", width, "user", choices, hint=hint)
    kind = _KINDS.get(declared.kind, "any")
    return Column(key, header, kind, 9, "user", limits=declared.valid, hint=hint)
