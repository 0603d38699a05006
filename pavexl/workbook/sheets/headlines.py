"""What Start says of the plan: where the office is in its year, and the chief's figures."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from pavexl.cells.grid import Cell
from pavexl.model.grades import grades_of
from pavexl.planning.history import balance_of, open_year_of
from pavexl.planning.outcome import Outcome
from pavexl.planning.study import Study
from pavexl.workbook.book import Book
from pavexl.workbook.content import Kind
from pavexl.workbook.sheets.parts import Words

HEADLINES: dict[str, Kind] = {
    "request": "yen",
    "grade_1": "share",
    "grade_2": "share",
    "grade_3": "share",
    "backlog": "yen",
    "later_backlog": "yen",
    "cut_cost": "yen",
    "cut_spent": "yen",
    "total": "yen",
    "spent": "yen",
    "user": "yen",
    "loss": "yen",
    "sites": "yen",
    "end_value": "yen",
    "fresh_saving": "yen",
    "assumed": "count",
    "notices": "count",
}
_NONE = "—"
_YEARS_AHEAD = 10


def situation(book: Book, words: Words) -> list[str]:
    """Three lines: where the office stands, and what it does next."""
    stage, fields = _stage(book)
    return [words(f"stage.{stage}.{line}", **fields) for line in ("now", "next", "then")]


def headline_rows(outcome: Outcome | None, words: Words) -> Iterator[tuple[str, Cell]]:
    figures = _figures(outcome, words("not_asked")) if outcome else {}
    for key in HEADLINES:
        figure, year = figures.get(key, (_NONE, None))
        name = words(f"headline.{key}")
        yield (words("of_year", name=name, year=year) if year else name), figure


def _stage(book: Book) -> tuple[str, dict[str, Any]]:
    study = book.study
    year = open_year_of(study)
    if not len(study.sections):
        return "empty", {}
    if waiting := [entry.year for entry in study.log if entry.amount_changed]:
        return "waiting", {"year": waiting[0]}
    if year not in study.settings.fiscal_years:
        return "ended", {"year": year - 1}
    if study.log_entry(year).handed_in_on:
        return "handed_in", {"year": year, "amount_yen": study.log_entry(year).requested_yen}
    if study.log_entry(year - 1).settled:
        return _stage_of_works(study, year - 1)
    return ("requesting" if book.outcome or study.held else "unplanned"), {"year": year}


def _stage_of_works(study: Study, year: int) -> tuple[str, dict[str, Any]]:
    balance = balance_of(study, year)
    unfinished = sum(
        w.year == year and w.status in ("allocated", "contracted") for w in study.works
    )
    return "working" if unfinished else "worked", {
        "year": year,
        "next": year + 1,
        "amount_yen": balance.amount_yen,
        "free_yen": balance.free_yen,
        "works": unfinished,
    }


def _figures(outcome: Outcome, not_asked: str) -> dict[str, tuple[Cell, int | None]]:
    """Each with the fiscal year that it is of, if any."""
    cost, years, length_m = outcome.life_cycle_cost, outcome.years, outcome.network.length_m
    now = min(outcome.open_year - years.start, len(years) - 1)
    later = min(now + _YEARS_AHEAD - 1, len(years) - 1)
    grades = grades_of(outcome.simulation)[now]
    shares = np.bincount(grades, length_m, minlength=4) / length_m.sum()
    request_yen = sum(line.requested_yen for line in outcome.request_lines)
    saving_yen = outcome.fresh_saving_yen
    figures: dict[str, tuple[Cell, int | None]] = {
        "request": (request_yen, outcome.request_year),
        **{f"grade_{grade}": (float(shares[grade]), years[now]) for grade in (1, 2, 3)},
        "backlog": (float(outcome.backlog_yen[now]), years[now]),
        "later_backlog": (float(outcome.backlog_yen[later]), years[later]),
        "total": (outcome.total_cost_yen, None),
        "spent": (cost.repair_yen + cost.maintenance_yen, None),
        "user": (cost.user_yen, None),
        "loss": (outcome.shortfall_loss_yen, None),
        "sites": (outcome.site_cost_yen, None),
        "end_value": (0.0 - cost.end_value_yen, None),
        "fresh_saving": (not_asked if saving_yen is None else saving_yen, None),
        "assumed": (outcome.network.assumed_count, None),
        "notices": (len(outcome.notices), None),
    }
    return figures | _last_cut(outcome.study)


def _last_cut(study: Study) -> dict[str, tuple[Cell, int | None]]:
    cuts = [
        entry
        for entry in study.log
        if entry.settled_on_yen is not None and entry.settled_on_yen < (entry.requested_yen or 0)
    ]
    if not cuts:
        return {}
    year = cuts[-1].year
    parts_yen = [row.added_spending_yen for row in study.revisions if row.revised_year == year]
    # Records of format 1 do not have this part.
    spent_yen = _NONE if None in parts_yen else sum(filter(None, parts_yen))
    return {"cut_cost": (cuts[-1].cut_cost_yen, year), "cut_spent": (spent_yen, None)}
