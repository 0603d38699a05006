"""Request vector: the paper's Table 2, with each year's cap, shadow price and condition."""

from collections.abc import Sequence

import numpy as np

from pavexl.cells.grid import Cell
from pavexl.model.arrays import KEEP
from pavexl.model.settings import MAX_YEARS
from pavexl.planning.outcome import Outcome
from pavexl.workbook.book import Book
from pavexl.workbook.conditions import index_name, smooth, smooth_index
from pavexl.workbook.content import Chart, ChartBand, Label, SheetContent, Table
from pavexl.workbook.sheets.log import stage_of
from pavexl.workbook.sheets.parts import (
    BLUE,
    CHART_ROWS,
    GREEN,
    MILLIONS,
    ORANGE,
    Words,
    transposed,
)
from pavexl.workbook.sheets.results import TOP, result_sheet
from pavexl.workbook.terms import Terms

_NOTES_ROW = TOP + CHART_ROWS


def content(book: Book, terms: Terms) -> SheetContent:
    words, outcome = Words(terms.language, "request"), book.outcome
    columns = [
        words.column("year", "year", 8),
        words.column("stage", "text", 16),
        words.column("request", "yen", 17),
        words.column("cap", "yen", 16),
        words.column("shadow_price", "hundredths", 13),
        words.column("sections", "count", 9),
        words.column("condition", "hundredths", 11, index=index_name(smooth_index(terms), terms)),
        words.column("below_level", "share", 12, marked_if="N({below_level})>0"),
        words.column("repair", "yen", 16),
        words.column("maintenance", "yen", 16),
        words.column("user", "yen", 16),
    ]
    rows = _rows(book, outcome, terms) if outcome else []
    totals = _totals(outcome, words) if outcome else []
    table = Table("request", _NOTES_ROW + 4, columns, rows, reserved_rows=MAX_YEARS, totals=totals)
    condition = words.series(table, "year", "condition", "line", GREEN)
    charts = (
        request_chart(table, words),
        Chart(words("chart.condition"), words("column.year"), "", (condition,), y_format="0.0"),
    )
    charged = outcome is not None and outcome.shadow_prices_include_charge
    labels = [
        Label(_NOTES_ROW, 0, outcome.proof.text(terms.language) if outcome else None),
        Label(_NOTES_ROW + 1, 0, words("shadow_note"), "note"),
        Label(_NOTES_ROW + 2, 0, words("charge_note") if charged else None, "note"),
    ]
    band = ChartBand(TOP, CHART_ROWS, charts, empty=outcome is None)
    return result_sheet(book, words, [table], labels, bands=[band], paper="A4")


def request_chart(table: Table, words: Words) -> Chart:
    series = (
        words.series(table, "year", "request", "column", BLUE),
        words.series(table, "year", "cap", "dashes", ORANGE),
    )
    titles = words("chart.request"), words("column.year"), words("chart.millions")
    return Chart(*titles, series, y_format=MILLIONS)


def _rows(book: Book, outcome: Outcome, terms: Terms) -> list[Sequence[Cell]]:
    simulation, area_m2 = outcome.simulation, outcome.network.area_m2
    weights, is_capped = area_m2 / area_m2.sum(), np.isfinite(outcome.caps_yen)
    is_open = np.array(outcome.years) >= outcome.open_year
    is_limited = is_capped | (is_open & (terms.settings.total_budget is not None))
    below_share = (simulation.below_level @ weights).tolist()
    has_level = outcome.network.service_level_psi.any()
    return transposed(
        outcome.years,
        [stage_of(book, book.study.log_entry(year), terms.language) for year in outcome.years],
        outcome.request_yen.tolist(),
        [int(cap) if np.isfinite(cap) else None for cap in outcome.caps_yen],
        [float(p) if on else None for p, on in zip(outcome.shadow_prices, is_limited, strict=True)],
        (simulation.treatments != KEEP).sum(axis=1).tolist(),
        smooth(simulation.psi @ weights, terms),
        below_share if has_level else [None] * len(below_share),
        _repair_by_year_yen(outcome),
        simulation.maintenance_by_year_yen.tolist(),
        simulation.user_by_year_yen.tolist(),
    )


def _repair_by_year_yen(outcome: Outcome) -> list[float]:
    """Equation 1's first term, with the past works on sections that have been removed."""
    discount = (1 + outcome.study.settings.discount_rate) ** -np.arange(
        len(outcome.years), dtype=float
    )
    return list((outcome.request_yen * discount).tolist())


def _totals(outcome: Outcome, words: Words) -> list[Cell]:
    cost, works = outcome.life_cycle_cost, int((outcome.simulation.treatments != KEEP).sum())
    spending: list[Cell] = [
        words("totals"),
        None,
        int(outcome.request_yen.sum()),
        None,
        None,
        works,
    ]
    return [*spending, None, None, cost.repair_yen, cost.maintenance_yen, cost.user_yen]
