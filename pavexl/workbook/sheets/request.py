"""Request vector: the paper's Table 2, with each year's cap, condition, costs and backlog."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pavexl.cells.grid import Cell
from pavexl.model.arrays import KEEP
from pavexl.model.settings import MAX_YEARS
from pavexl.planning.outcome import Outcome
from pavexl.workbook.book import Book
from pavexl.workbook.conditions import index_name, smooth, smooth_index
from pavexl.workbook.content import ChartBand, Label, SheetContent, Table
from pavexl.workbook.sheets.log import stage_of
from pavexl.workbook.sheets.parts import CHART_ROWS, MILLIONS, Words, transposed
from pavexl.workbook.sheets.results import TOP, result_sheet
from pavexl.workbook.terms import Terms
from pavexl.xlsx.charts import Chart
from pavexl.xlsx.colours import BLUE, GREEN, GREY, ORANGE

_NOTES_ROW = TOP + CHART_ROWS


def content(book: Book, terms: Terms) -> SheetContent:
    words, outcome = Words(terms.language, "request"), book.outcome
    table = _empty_table(terms, words)
    if outcome:
        table = replace(table, rows=_rows(book, outcome, terms), totals=_totals(outcome, words))
    year, millions = words("column.year"), words("chart.millions")
    condition = words.series(table, "year", "condition", "line", GREEN)
    backlog = words.series(table, "year", "backlog", "column", GREY)
    charts = (
        request_chart(terms),
        Chart(
            words("chart.backlog"), year, millions, (backlog,), y_format=MILLIONS, y_range=(0, None)
        ),
        Chart(words("chart.condition"), year, "", (condition,), y_format="0.0"),
    )
    labels = [
        Label(_NOTES_ROW, 0, outcome.proof.text(terms.language) if outcome else None),
        Label(_NOTES_ROW + 1, 0, words("backlog_note"), "note"),
        Label(_NOTES_ROW + 2, 0, words("shadow_note"), "note"),
    ]
    band = ChartBand(TOP, CHART_ROWS, charts, empty=outcome is None)
    return result_sheet(book, words, [table], labels, bands=[band])


def request_chart(terms: Terms) -> Chart:
    words = Words(terms.language, "request")
    table = _empty_table(terms, words)
    series = (
        words.series(table, "year", "request", "column", BLUE),
        words.series(table, "year", "cap", "dashes", ORANGE),
    )
    titles = words("chart.request"), words("column.year"), words("chart.millions")
    return Chart(*titles, series, y_format=MILLIONS, y_range=(0, None))


def _empty_table(terms: Terms, words: Words) -> Table:
    """Users' formulas may refer to these columns, so new ones go on the right."""
    columns = [
        words.column("year", "year", 8),
        words.column("stage", "text", 12),
        words.column("request", "yen", 15),
        words.column("cap", "yen", 15),
        words.column("shadow_price", "hundredths", 14),
        words.column("sections", "count", 9),
        words.column("condition", "hundredths", 11, index=index_name(smooth_index(terms), terms)),
        words.column("below_level", "share", 12, marked_if="N({below_level})>0"),
        *words.alike(
            dict.fromkeys(("repair", "maintenance", "user", "loss", "backlog"), "yen"), 15
        ),
    ]
    return Table("request", _NOTES_ROW + 4, columns, [], reserved_rows=MAX_YEARS, totals=[])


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
        simulation.loss_by_year_yen.tolist(),
        outcome.backlog_yen.tolist(),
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
    costs_yen = cost.repair_yen, cost.maintenance_yen, cost.user_yen, outcome.shortfall_loss_yen
    return [*spending, None, None, *costs_yen]
