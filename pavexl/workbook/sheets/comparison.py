"""Comparison: other budgets, and other ways to spend the same money."""

from collections.abc import Sequence
from dataclasses import replace

from pavexl.cells.grid import Cell
from pavexl.model.settings import MAX_YEARS
from pavexl.planning.comparing.trials import Comparison, Trial
from pavexl.words import say
from pavexl.workbook.book import Book
from pavexl.workbook.conditions import index_name, smooth, smooth_index
from pavexl.workbook.content import ChartBand, Formula, Kind, Label, SheetContent, Table
from pavexl.workbook.sheets.meta import CAUTION_ROW, has_changed
from pavexl.workbook.sheets.parts import (
    CHART_ROWS,
    MILLIONS,
    Words,
    fixed_cell,
    transposed,
)
from pavexl.workbook.sheets.results import TOP
from pavexl.workbook.sheets.snapshot import stamp, stamp_cell
from pavexl.workbook.terms import Terms
from pavexl.xlsx.charts import Chart
from pavexl.xlsx.colours import BLUE, GREEN, GREY, ORANGE

_TRIAL: dict[str, Kind] = {
    "budget": "yen",
    "spending_mean": "yen",
    "cost": "yen",
    "loss": "yen",
    "added": "yen",
    "backlog": "yen",
    "mean": "hundredths",
    "below_level": "share",
    "gap": "yen",
}
_BY_YEAR: dict[str, Kind] = {"condition": "hundredths", "spending": "yen"}
_RULES = {"optimised": BLUE, "worst_first": ORANGE, "on_failure": GREY}
_WIDTH = 15
_MOST_BUDGETS, _MOST_LINES = 20, 7
_CHARTS_TOP = TOP + _MOST_LINES + 1
_BUDGETS_TOP = _CHARTS_TOP + 2 * CHART_ROWS + 2
_RULES_TOP = _BUDGETS_TOP + _MOST_BUDGETS + 3
_UNLIMITED_TOP = _RULES_TOP + len(_RULES) + 3
_YEARS_TOP = _UNLIMITED_TOP + 4


def content(book: Book, terms: Terms) -> SheetContent:
    words, comparison = Words(terms.language, "comparison"), book.comparison
    index = index_name(smooth_index(terms), terms)

    def trials(key: str, top: int, most: int, which: Sequence[Trial], kind: Kind) -> Table:
        columns = [words.column(key, kind, 24), *words.alike(_TRIAL, _WIDTH, index=index)]
        rows = [
            (_name(each, key, words), *_figures(each, comparison, terms))
            for each in which
            if comparison
        ]
        return Table(key, top, columns, rows, reserved_rows=most)

    budgets, rules = (comparison.budgets, comparison.rules) if comparison else ((), ())
    unlimited = [comparison.unlimited] if comparison else []
    tables = [
        trials("budgets", _BUDGETS_TOP, _MOST_BUDGETS, budgets, "share"),
        trials("rules", _RULES_TOP, len(_RULES), rules, "text"),
        trials("unlimited", _UNLIMITED_TOP, 1, unlimited, "text"),
        _years(rules, terms, words, index),
    ]
    lines: list[Cell] = [*_lines(comparison, words)] if comparison else []
    lines += [None] * _MOST_LINES
    labels = [
        *words.heading(),
        _caution(book, words),
        Label(TOP, 0, words("computed_at") if comparison else None, "note"),
        Label(TOP, 1, stamp(book.computed_at) if comparison else None, "note"),
        *(Label(TOP + 1 + number, 0, lines[number]) for number in range(_MOST_LINES)),
        *words.captions(tables),
    ]
    charts = _charts(tables[0], tables[1], tables[3], words)
    bands = [
        ChartBand(_CHARTS_TOP, CHART_ROWS, charts[:2], empty=not comparison),
        ChartBand(_CHARTS_TOP + CHART_ROWS, CHART_ROWS, charts[2:], empty=not comparison),
    ]
    return SheetContent(
        *(words.key, words.sheet, "pavexl", labels, tables, bands),
        frozen=(TOP, 0),
        paper="A4",
        still_current=not comparison,
    )


def _caution(book: Book, words: Words) -> Label:
    """An open workbook keeps a comparison through later runs, so it is dated against the plan."""
    computed_at, language = fixed_cell(TOP, 1), words.language
    is_stale = f"OR({computed_at}<>{stamp_cell(language)},{has_changed(language)})"
    text = f'=IF({computed_at}="","{words("none")}",IF({is_stale},"{words("stale")}",""))'
    cached = words("none") if not book.comparison else "" if book.outcome else words("stale")
    return Label(CAUTION_ROW, 0, Formula(text, cached), "caution")


def _lines(comparison: Comparison, words: Words) -> list[str]:
    basis = "own_limits" if comparison.uses_own_limits else "mean_request"
    lines = [words(f"basis.{basis}", budget=comparison.rules[0].mean_cap_yen)]
    if comparison.least_level_budget_yen is not None:
        lines.append(words("least_budget", budget=comparison.least_level_budget_yen))
    if (later_yen := comparison.least_budget_after_catch_up_yen) is not None:
        lines.append(words("after_catch_up", budget=later_yen, years=comparison.catch_up_years))
    return lines + [notice.cause(words.language) for notice in comparison.notices]


def _name(trial: Trial, table_key: str, words: Words) -> Cell:
    if table_key == "budgets":
        return trial.budget_share
    if table_key == "unlimited":
        return words("no_limit")
    return say(words.language, f"common.rule.{trial.rule}")


def _figures(trial: Trial, comparison: Comparison, terms: Terms) -> Sequence[Cell]:
    total_yen, bound_yen = trial.total_cost_yen, trial.total_lower_bound_yen
    return (
        None if trial is comparison.unlimited else trial.mean_cap_yen,
        trial.mean_spending_yen,
        total_yen,
        trial.shortfall_loss_yen,
        total_yen - comparison.rules[0].total_cost_yen,
        int(trial.backlog_yen[-1]),
        *smooth([trial.mean_psi], terms),
        trial.share_below_level,
        None if bound_yen is None else max(0.0, total_yen - bound_yen),
    )


def _years(rules: Sequence[Trial], terms: Terms, words: Words, index: str) -> Table:
    names = {rule: say(terms.language, f"common.rule.{rule}") for rule in _RULES}
    columns = [words.column("year", "year", 24)]
    for key, kind in _BY_YEAR.items():
        for rule, name in names.items():
            column = words.column(key, kind, _WIDTH, rule=name, index=index)
            columns.append(replace(column, key=f"{key} {rule}"))
    conditions = [smooth(each.psi_by_year, terms) for each in rules]
    spending = [each.spending_yen.tolist() for each in rules]
    rows = transposed(terms.settings.fiscal_years, *conditions, *spending) if rules else []
    return Table("years", _YEARS_TOP, columns, rows, reserved_rows=MAX_YEARS)


def _charts(budgets: Table, rules: Table, years: Table, words: Words) -> tuple[Chart, ...]:
    millions = say(words.language, "sheets.request.chart.millions")
    share, year = words("column.budgets"), words("column.year")
    by_budget = words.series(budgets, "budgets", "added", "line_and_points", BLUE)
    condition = words.series(budgets, "budgets", "mean", "line_and_points", GREEN)
    by_rule = words.series(rules, "rules", "added", "column", ORANGE)
    by_year = tuple(
        words.series(years, "year", f"condition {rule}", "line", colour)
        for rule, colour in _RULES.items()
    )
    return (
        Chart(words("chart.cost"), share, millions, (by_budget,), True, MILLIONS, "0%"),
        Chart(words("chart.condition"), share, "", (condition,), True, "0.0", "0%"),
        Chart(words("chart.rules"), "", millions, (by_rule,), y_format=MILLIONS),
        Chart(words("chart.years"), year, "", by_year, y_format="0.0"),
    )
