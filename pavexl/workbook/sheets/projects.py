"""Projects: a row for each section, read as any ledger is."""

from collections.abc import Sequence
from dataclasses import replace
from typing import cast

import numpy as np

from pavexl.cells.grid import Cell
from pavexl.ledger.columns import column_header
from pavexl.ledger.own_sheet import read_sections
from pavexl.ledger.section_reader import OWN_PREFIX
from pavexl.model.arrays import Floats
from pavexl.model.sections import (
    NUMBER_COLUMNS,
    PRICE_PREFIX,
    PRICE_RANGE_YEN_M2,
    TEXT_COLUMNS,
    YEAR_COLUMNS,
    SectionTable,
)
from pavexl.model.settings import MAX_YEARS
from pavexl.model.treatments import Treatment
from pavexl.words import Language, catalogue
from pavexl.workbook.arranging import arranged
from pavexl.workbook.book import Book, FoundTable, RowKey
from pavexl.workbook.codecs import TRAFFIC_CLASSES
from pavexl.workbook.content import Column, Kind, SheetContent
from pavexl.workbook.forms import Reading
from pavexl.workbook.sheets.parts import input_sheet
from pavexl.workbook.terms import Terms

KEY = "projects"
# In the order in which an office would fill them: what it is, how big, how worn, how loaded.
_USUAL = (
    *("id", "name", "road_class", "job", "length_m", "width_m", "lanes"),
    *("last_repair_year", "age_years", "inspection_year", "mci", "soundness"),
    *("traffic_per_lane", "traffic_class", "wheel_loads", "ta_cm", "cbr"),
)
_CHOICES = {"traffic_class": TRAFFIC_CLASSES, "soundness": ("I", "II", "III", "III-1", "III-2")}
_COUNTS = ("traffic_per_lane", "traffic_total", "heavy_vehicles")


def read(reading: Reading, treatments: tuple[Treatment, ...]) -> SectionTable:
    grid, plan_years = reading.grids[KEY], reading.terms.settings.first_year <= MAX_YEARS
    result = read_sections(grid, treatments=treatments, plan_years=plan_years)
    reading.problems += result.problems
    reading.warnings += result.warnings
    sections = result.sections
    if "id" in sections.origin.columns:
        # A column that only contributes to one of ours, as an end post does, stays the user's.
        columns = sections.origin.columns
        own = {at for key, at in columns.items() if key.startswith(OWN_PREFIX)}
        placed = {k: at for k, at in columns.items() if k.startswith(OWN_PREFIX) or at not in own}
        rows = dict(zip(_row_keys(sections), sections.rows, strict=True))
        reading.found[KEY] = FoundTable(grid, result.header_row, placed, rows)
    return sections


def content(book: Book, terms: Terms) -> SheetContent:
    sections, found = book.study.sections, book.found.get(KEY)
    given: dict[str, Sequence[Cell]] = {"id": sections.ids}
    given |= {key: [text or None for text in texts] for key, texts in sections.texts.items()}
    given |= {key: _figures(numbers) for key, numbers in sections.numbers.items()}
    used = {key for key, cells in given.items() if cells.count(None) < len(cells)}
    own = {OWN_PREFIX + h: cast(Sequence[Cell], c) for h, c in sections.own_columns.items()}

    others = [k for k in dict.fromkeys([*NUMBER_COLUMNS, *TEXT_COLUMNS, *given]) if k not in _USUAL]
    shown = [*_USUAL, *(key for key in others if key in used)]
    unused = [key for key in others if key not in used]
    if found:
        # A column that the user deleted comes back only to hold something.
        shown = [key for key in shown if key in found.columns or key in used]
        unused = [key for key in unused if key in found.columns]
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


def _figures(numbers: Floats) -> list[Cell]:
    cells = numbers.astype(object)
    cells[np.isnan(numbers)] = None
    return list(cells.tolist())


def _column(key: str, language: Language) -> Column:
    header, hint = column_header(key, language), catalogue(language, "sheets").get(_hint(key), "")
    if key == "id" or key in TEXT_COLUMNS:
        width = {"id": 11, "name": 20}.get(key, 9)
        return Column(key, header, "text", width, "user", _CHOICES.get(key, ()), hint=hint)
    kind: Kind = "year" if key in YEAR_COLUMNS else "count" if key in _COUNTS else "any"
    limits = PRICE_RANGE_YEN_M2 if key.startswith(PRICE_PREFIX) else NUMBER_COLUMNS[key]
    return Column(key, header, kind, 9, "user", limits=limits, hint=hint)


def _hint(key: str) -> str:
    return f"{KEY}.hint.{key}"
