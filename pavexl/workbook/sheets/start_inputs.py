"""The cells that are typed on Start: an amount with its year, and what Export is to write.

The amount is read as if it stood in the budget log, and the next write moves it there. It belongs
to the year shown beside it, so reading it twice gives the same log.
"""

from dataclasses import replace
from typing import Any, get_args

from pavexl.cells.values import BadValue, is_blank, states_unit
from pavexl.planning.history import open_year_of
from pavexl.planning.study import Study
from pavexl.problems import Origin, Problem
from pavexl.workbook.book import Book, ExportChoice, FoundTable
from pavexl.workbook.codecs import YEAR, YEN, Codec, choice
from pavexl.workbook.content import Label
from pavexl.workbook.forms import Reading, find_columns
from pavexl.workbook.names import spellings
from pavexl.workbook.sheets.parts import Words

KEY = "start"
AMOUNT_ROW, EXPORT_ROW = 9, 12
AMOUNT_COLUMN = 1
_EXPORT = choice("sheets.start.export", get_args(ExportChoice))


def labels(book: Book) -> list[Label]:
    words, study = Words(book.study.language, KEY), book.study
    year = min(open_year_of(study), study.settings.fiscal_years[-1])
    choices = _EXPORT.choices(words.language)
    return [
        Label(AMOUNT_ROW - 1, 0, words("typed.year"), "heading"),
        Label(AMOUNT_ROW - 1, AMOUNT_COLUMN, words("typed.amount"), "heading"),
        # Until there is a plan, the first year may yet be changed.
        Label(AMOUNT_ROW, 0, year if book.outcome else None, "input", "year"),
        Label(AMOUNT_ROW, AMOUNT_COLUMN, None, "input", "yen"),
        Label(AMOUNT_ROW + 1, 0, words("typed.note"), "note"),
        Label(EXPORT_ROW, 0, words("typed.export"), "note"),
        Label(EXPORT_ROW, 1, words(f"export.{book.export_choice}"), "input", "text", choices),
    ]


def read_amount(reading: Reading, study: Study) -> Study:
    """The study with the amount in its log."""
    grid = reading.grids[KEY]
    header_row, columns = _captions(reading, "year", "amount")
    if not columns:
        return study
    # Where one of the two captions has been typed over, the other still shows the place.
    year_column = columns["year"] if "year" in columns else columns["amount"] - 1
    columns = {"year": year_column, "amount": year_column + 1} | columns
    row, column = header_row + 1, columns["amount"]
    cell, place = grid.cell(row, column), grid.place(row, column)
    if is_blank(cell):
        return study
    known = len(reading.problems)
    amount_yen, years = _parsed(reading, YEN, row, column), _years_open_to_an_amount(study)
    year = _parsed(reading, YEAR, row, columns["year"]) or open_year_of(study)
    if amount_yen is None or len(reading.problems) > known:
        return study
    entry = study.log_entry(year)
    if year not in years:
        listed = {"years": ", ".join(map(str, years))}
        problem = Problem("workbook.year_not_next", grid.place(row, columns["year"]), year, listed)
        reading.problems.append(problem)
        return study
    if entry.amount_changed and entry.notified_yen not in (None, amount_yen):
        other = {"other": entry.origin.place("notified_yen"), "amount_yen": entry.notified_yen}
        reading.problems.append(Problem("workbook.two_amounts", place, cell, other))
        return study

    reading.found[KEY] = FoundTable(grid, header_row, {}, stale=frozenset({(row, column)}))
    if log := reading.found.get("log"):
        reading.found["log"] = log.with_stale([(year, 0)], "notified_yen")
    origin = Origin(grid.name, row, {"year": columns["year"], "notified_yen": column})
    entry = replace(entry, notified_yen=amount_yen, confirmed=states_unit(cell), origin=origin)
    return study.with_log_entry(entry)


def read_export_choice(reading: Reading) -> ExportChoice:
    row, columns = _captions(reading, "export")
    chosen: ExportChoice | None = None
    if columns:
        chosen = _parsed(reading, _EXPORT, row, columns["export"] + 1)
    return chosen or "plan"


def _captions(reading: Reading, *keys: str) -> tuple[int, dict[str, int]]:
    """Their row and columns, wherever the user's insertions have moved them."""
    captions = {key: spellings(f"sheets.{KEY}.typed.{key}") for key in keys}
    return find_columns(reading.grids[KEY], captions, ())[:2]


def _parsed(reading: Reading, codec: Codec, row: int, column: int) -> Any:
    grid = reading.grids[KEY]
    try:
        return codec.parse(grid.cell(row, column), reading.terms)
    except BadValue as error:
        reading.problems.append(error.at(grid.place(row, column), grid.cell(row, column)))
        return None


def _years_open_to_an_amount(study: Study) -> list[int]:
    """A later year would settle those before it as granted in full, which is left to the log."""
    last = open_year_of(study)
    first = last - 1
    while study.log_entry(last).notified_yen is not None:
        last += 1
    return [year for year in study.settings.fiscal_years if first <= year <= last]
