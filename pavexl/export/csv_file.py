"""The list of works as a CSV file that Japanese Excel opens with a double click."""

import csv
import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path

import numpy as np

from pavexl.export.document import PageColumn, Value
from pavexl.export.groups import as_text, public_columns
from pavexl.export.pages.lists import work_columns
from pavexl.export.report import PlanReport, values_of
from pavexl.ledger.wording import shown_cells
from pavexl.model.columns import MARK_COLUMNS, column_header

_MONTHS = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
# What Excel would run as a formula, or read as a truth value, an error, a number, a date or a time.
_NOT_LEFT_AS_TEXT = re.compile(
    r"[-=+@#'].*|true|false"
    rf"|(?=.*\d)(?:(?:[rhstm]|令和|平成|昭和|大正)(?=[\d元]+[./年-]))?"
    rf"(?:[\W\d元年月日時分秒]|(?<=\d)e|{_MONTHS}|[ap]m?$)+",
    re.DOTALL,
)
_PLAIN_NUMBER = re.compile("[1-9][0-9]{0,9}")
# Excel's longest string in a formula is 255 UTF-16 units.
_PIECE = 120


def write_works(report: PlanReport, path: Path) -> None:
    """In yen whatever the money unit. The byte order mark tells Excel that it is UTF-8."""
    works = report.works
    price = report.column("price_yen", values_of(works.price_yen), "count")
    columns = work_columns(report, np.arange(len(works.year)), price)
    shown, sections = {column.header for column in columns}, works.section.tolist()
    for header, values in _section_columns(report):
        if header in shown:
            continue
        padded = [*values, *[None] * len(works.retired_ids)]
        columns.append(PageColumn(header, [padded[section] for section in sections]))
    sites = report.sites_of(range(report.outcome.years.start, report.programme_years.stop))
    numbers = {(s.year, each): s.number for s in sites for each in s.section_ids}
    ids = [*report.study.sections.ids, *works.retired_ids]
    years = (works.year + report.settings.first_year).tolist()
    of_works = [numbers.get((year, ids[row])) for year, row in zip(years, sections, strict=True)]
    columns.append(report.column("site_number", of_works))
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(_field(column.header.replace("\n", " ")) for column in columns)
        writer.writerows(zip(*(map(_field, column.values) for column in columns), strict=True))


def _section_columns(report: PlanReport) -> list[tuple[str, Sequence[Value]]]:
    """The user's own, and those that say where a section is and what it serves, in sheet order."""
    sections, found = report.study.sections, report.book.found.get("projects")
    headers = [*map(as_text, found.grid.rows[found.header_row])] if found else []
    placed: list[tuple[int, str, Sequence[object]]] = [
        (headers.index(name) if name in headers else len(headers), name, sections.own_columns[name])
        for name in public_columns(report.study)
    ]
    for key in ("route", "direction", "start_m", "end_m", "surface", *MARK_COLUMNS, "funding"):
        cells = shown_cells(sections, key, report.language)
        if any(cell is not None for cell in cells):
            position = found.columns.get(key, len(headers)) if found else 0
            # A route's number is text to us, but Excel leaves a plain one as it is.
            plain = [
                int(c) if isinstance(c, str) and _PLAIN_NUMBER.fullmatch(c) else c for c in cells
            ]
            placed.append((position, column_header(key, report.language), plain))
    placed.sort(key=lambda each: each[0])
    return [(header, [*map(_own_value, cells)]) for _, header, cells in placed]


def _own_value(cell: object) -> Value:
    return cell if isinstance(cell, int | float) and type(cell) in (int, float) else as_text(cell)


def _field(value: Value) -> str:
    if isinstance(value, str):
        return _as_text_for_excel(value)
    return "" if value is None else f"{value:.15g}"


@lru_cache(maxsize=4096)
def _as_text_for_excel(text: str) -> str:
    """Excel converts even a quoted field. Only a formula that yields the text keeps it."""
    if not _NOT_LEFT_AS_TEXT.fullmatch(unicodedata.normalize("NFKC", text).strip().casefold()):
        return text
    pieces = (text[start : start + _PIECE] for start in range(0, len(text), _PIECE))
    return "=" + "&".join('"' + piece.replace('"', '""') + '"' for piece in pieces)
