"""Functions of a table of sections: its optimal plan, and its course with no work."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from pavexl.cells.grid import Cell
from pavexl.cells.values import BadValue, parse_id, parse_year
from pavexl.model.settings import MAX_YEARS
from pavexl.operations.functions import Answer
from pavexl.operations.functions.tables import Tables
from pavexl.planning.checks import require_sound
from pavexl.planning.draft import Draft, draft_of
from pavexl.planning.forecasting.forecast import Forecast, forecast_of
from pavexl.planning.lines import request_lines
from pavexl.problems import InputError, Place, Problem
from pavexl.progress import silent
from pavexl.words import Language, say
from pavexl.workbook.live.arguments import Block


class _UnknownSection(BadValue):
    def __init__(self) -> None:
        super().__init__("unknown_section")
        self.key = "functions.unknown_section"


def repair_years(section_id: Block, tables: Tables) -> Answer:
    draft = _optimum(tables)
    years, spending_yen = draft.study.settings.fiscal_years, draft.simulation.spending_yen

    def listed(section: int) -> str:
        return ", ".join(str(years[at]) for at in np.flatnonzero(spending_yen[:, section]))

    return _by_section(section_id, draft, listed)


def life_cycle_cost(section_id: Block, tables: Tables) -> Answer:
    """Equation 6."""
    draft = _optimum(tables)
    costs_yen = draft.simulation.cost_by_section_yen
    return _by_section(section_id, draft, lambda section: float(costs_yen[section]))


def deferral_cost(section_id: Block, fiscal_year: Block, tables: Tables) -> Answer:
    """Equation 12, after the optimal plan's earlier years."""
    draft = _optimum(tables)
    years, ids = draft.study.settings.fiscal_years, draft.study.sections.ids
    plan_years = years.start <= MAX_YEARS
    year = fiscal_year.single("fiscal_year", lambda cell: parse_year(cell, plan_years=plan_years))
    if year is None or year not in years:
        period = {"first": years[0], "last": years[-1]}
        raise InputError(
            [Problem("functions.year_outside_plan", Place("fiscal_year"), year, period)]
        )
    lines = request_lines(draft, years.index(year))
    costs_yen = {line.section_id: line.deferral_cost_yen for line in lines}
    return _by_section(section_id, draft, lambda section: costs_yen.get(ids[section]) or 0.0)


def repair_matrix(tables: Tables) -> Answer:
    """The years across the top, and the ids down the side."""
    draft = _optimum(tables)
    by_section = draft.simulation.spending_yen.T.astype(float).tolist()
    return [
        ["", *map(float, draft.study.settings.fiscal_years)],
        *([name, *row] for name, row in zip(draft.study.sections.ids, by_section, strict=True)),
    ]


def request_vector(tables: Tables) -> Answer:
    """Equation 5."""
    draft = _optimum(tables)
    years = draft.study.settings.fiscal_years
    return [[float(year), float(yen)] for year, yen in zip(years, draft.request_yen, strict=True)]


def forecast(section_id: Block, tables: Tables, language: Language) -> Answer:
    """A row a year: the year, the condition expected, its 80% band, and whether that is assumed."""
    course = _forecast(tables)

    def look_up(cell: Cell) -> int:
        if (name := parse_id(cell)) not in course.ids:
            raise _UnknownSection
        return course.ids.index(name)

    section = section_id.single("section_id", look_up)
    band = say(
        language, f"functions.band.{'measured' if course.band_measured[section] else 'assumed'}"
    )
    figures = np.array([course.expected, course.low, course.high])[:, :, section].T.tolist()
    return [[float(year), *row, band] for year, row in zip(course.years, figures, strict=True)]


@lru_cache(maxsize=4)
def _forecast(tables: Tables) -> Forecast:
    study = tables.study()
    require_sound(study)
    return forecast_of(study)


@lru_cache(maxsize=4)
def _optimum(tables: Tables) -> Draft:
    study = tables.study()
    require_sound(study)
    return draft_of(study, silent)


def _by_section(section_id: Block, draft: Draft, answer: Callable[[int], str | float]) -> Answer:
    sections = {name: at for at, name in enumerate(draft.study.sections.ids)}

    def look_up(cell: Cell) -> str | float:
        name = parse_id(cell)
        if name is None:
            return ""
        if name not in sections:
            raise _UnknownSection
        return answer(sections[name])

    return section_id.parsed("section_id", look_up)
