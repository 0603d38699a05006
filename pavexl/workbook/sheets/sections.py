"""Sections: how each stands, its next work and why, and every value assumed for it."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from pavexl.cells.grid import Cell
from pavexl.model.arrays import KEEP, Flags
from pavexl.model.columns import column_header
from pavexl.model.grades import grade_names, grades_of
from pavexl.planning.answers.wording import reason_text, wait_text
from pavexl.planning.outcome import Outcome
from pavexl.workbook.book import Book
from pavexl.workbook.conditions import index_name, smooth, smooth_index
from pavexl.workbook.content import Column, Kind, SheetContent, Table
from pavexl.workbook.sheets.parts import Words, transposed
from pavexl.workbook.sheets.results import TOP, result_sheet
from pavexl.workbook.terms import Terms

_ASSUMABLE: dict[str, Kind] = {
    "road_class": "text",
    "length_m": "count",
    "width_m": "tenths",
    "lanes": "any",
    "age_years": "tenths",
    "inspection_year": "year",
    "traffic_per_lane": "count",
    "wheel_loads": "tenths",
    "ta_cm": "tenths",
    "cbr": "tenths",
}


def content(book: Book, terms: Terms) -> SheetContent:
    words, outcome = Words(terms.language, "sections"), book.outcome
    year = _shown_year(outcome) + outcome.years.start if outcome else terms.settings.first_year
    index = index_name(smooth_index(terms), terms)
    columns = [
        words.column("id", "text", 11),
        words.column("name", "text", 18),
        words.column("condition", "tenths", 11, index=index, year=year),
        words.column("grade", "text", 7),
        words.column("next_year", "year", 9),
        words.column("treatment", "text", 18),
        words.column("price", "yen", 14),
        words.column("why", "prose", 70, year=year),
    ]
    for key, kind in _ASSUMABLE.items():
        header = words("assumed", header=column_header(key, terms.language))
        columns.append(Column(key, header, kind, 11, marked_if=f'{{{key}}}<>""'))
    table = Table("sections", TOP, columns, _rows(outcome, terms) if outcome else [], filtered=True)
    return result_sheet(book, words, [table], frozen=(TOP + 1, 2), paper="A3 landscape")


def _shown_year(outcome: Outcome) -> int:
    return min(outcome.open_year, outcome.years[-1]) - outcome.years.start


def _rows(outcome: Outcome, terms: Terms) -> list[Sequence[Cell]]:
    study, simulation = outcome.study, outcome.simulation
    is_open = np.array(outcome.years)[:, None] >= outcome.open_year
    to_come = (simulation.treatments != KEEP) & is_open
    has_work, next_work = (
        to_come.any(axis=0),
        (to_come.argmax(axis=0), np.arange(len(study.sections))),
    )
    treatment_names = np.array([each.name for each in study.treatments], dtype=object)
    return transposed(
        study.sections.ids,
        [name or None for name in study.sections.text("name")],
        smooth(simulation.psi_before[_shown_year(outcome)], terms),
        grade_names(grades_of(simulation)[_shown_year(outcome)]),
        _only(next_work[0] + outcome.years.start, has_work),
        _only(treatment_names[simulation.treatments[next_work]], has_work),
        _only(simulation.spending_yen[next_work], has_work),
        _reasons(outcome, Words(terms.language, "sections")),
        *(_assumed(outcome, key) for key in _ASSUMABLE),
    )


def _reasons(outcome: Outcome, words: Words) -> list[Cell]:
    study, answers = outcome.study, outcome.answers
    if not answers.waits:
        return [None] * len(study.sections)
    texts = {
        section_id: wait_text(wait, words.language)
        for section_id, wait in zip(study.sections.ids, answers.waits, strict=True)
    }
    for each in answers.reserve.sites:
        rank, year = each.site.number, answers.reserve.year
        for section_id in each.site.section_ids:
            texts[section_id] = words("reserve", text=texts[section_id], rank=rank, year=year)
    for line in outcome.request_lines:
        if line.year == outcome.open_year:
            texts[line.section_id] = reason_text([line], study)
    return list(texts.values())


def _assumed(outcome: Outcome, key: str) -> list[Cell]:
    network = outcome.network
    if key not in network.assumed:
        return [None] * len(network)
    if key == "road_class":
        keys = np.array([each.key for each in outcome.study.road_classes], dtype=object)
        return _only(keys[network.road_class], network.assumed[key])
    return _only(getattr(network, key).round(2), network.assumed[key])


def _only(values: np.ndarray[Any, Any], where: Flags) -> list[Cell]:
    cells = values.astype(object)
    cells[~where] = None
    return list(cells.tolist())
