"""Repair matrix: the paper's Table 1, spending by section and year."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np

from pavexl.cells.grid import Cell
from pavexl.model.arrays import KEEP
from pavexl.planning.outcome import Outcome
from pavexl.workbook.book import Book
from pavexl.workbook.content import Column, SheetContent, Table
from pavexl.workbook.sheets.parts import Names, Words
from pavexl.workbook.sheets.results import TOP, result_sheet
from pavexl.workbook.terms import Terms

# The id, the name, the treatments and the total.
_BEFORE_YEARS = 4


def content(book: Book, terms: Terms) -> SheetContent:
    words, outcome = Words(terms.language, "matrix"), book.outcome
    year_column = Column("year", "", "yen", 12, shaded=True)
    columns = [
        words.column("id", "text", 11),
        words.column("name", "text", 18),
        words.column("treatments", "text", 24),
        words.column("total", "yen", 15),
        *(replace(year_column, header=year) for year in terms.settings.fiscal_years),
    ]
    rows: list[Sequence[Cell]] = []
    totals: list[Cell] = []
    if outcome:
        rows = [*_sections(outcome), *_retired(outcome, words)]
        request_yen = outcome.request_yen.tolist()
        totals = [words("totals"), None, None, sum(request_yen), *request_yen]
    table = Table(
        "matrix", TOP + 1, columns, rows, spare_column=year_column, totals=totals, filtered=True
    )
    return result_sheet(book, words, [table], frozen=(TOP + 2, 2), paper="A3 landscape")


def _sections(outcome: Outcome) -> list[list[Cell]]:
    study, simulation = outcome.study, outcome.simulation
    names, blanks = study.sections.text("name"), [None] * len(outcome.years)
    totals_yen = simulation.spending_yen.sum(axis=0).tolist()
    rows: list[list[Cell]] = [
        [section_id, name or None, None, total_yen, *blanks]
        for section_id, name, total_yen in zip(study.sections.ids, names, totals_yen, strict=True)
    ]
    years, sections = np.nonzero(simulation.treatments != KEEP)
    treatments = simulation.treatments[years, sections].tolist()
    prices_yen = simulation.spending_yen[years, sections].tolist()
    in_order: dict[int, list[str]] = {}
    for year, section, treatment, price_yen in zip(
        years.tolist(), sections.tolist(), treatments, prices_yen, strict=True
    ):
        rows[section][_BEFORE_YEARS + year] = price_yen
        in_order.setdefault(section, []).append(study.treatments[treatment].name)
    for section, sequence in in_order.items():
        rows[section][2] = _sequence_text(sequence)
    return rows


def _sequence_text(names: list[str]) -> str:
    """``Overlay ×2 → Reconstruction``."""
    runs = [(name, len(list(run))) for name, run in groupby(names)]
    return " → ".join(name if count == 1 else f"{name} ×{count}" for name, count in runs)


def _retired(outcome: Outcome, words: Words) -> list[list[Cell]]:
    """Past works on sections that have been removed, without which the totals would not add up."""
    names, rows = Names(outcome.study), []
    works = sorted(outcome.retired_works, key=lambda work: (work.section_id, work.year))
    for section_id, group in groupby(works, key=lambda work: work.section_id):
        by_year = {work.year: work for work in group}
        prices_yen = [by_year[y].price_yen if y in by_year else None for y in outcome.years]
        sequence = _sequence_text([names.treatment(w.treatment) or "" for w in by_year.values()])
        total_yen = sum(filter(None, prices_yen))
        row: list[Cell] = [section_id, words("retired"), sequence, total_yen, *prices_yen]
        rows.append(row)
    return rows
