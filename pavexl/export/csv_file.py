"""The list of works as a CSV file that Japanese Excel opens with a double click."""

import csv
import re
import unicodedata
from collections.abc import Iterator, Sequence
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
# Excel's longest string in a formula is 255 UTF-16 units.
_PIECE = 120


def write_works(report: PlanReport, path: Path) -> None:
    """In yen whatever the money unit. The byte order mark tells Excel that it is UTF-8."""
    works = report.works
    price = report.column("price_yen", values_of(works.price_yen), "count")
    columns = work_columns(report, np.arange(len(works.year)), price)
    shown, sections = {column.header for column in columns}, works.section.tolist()
    own = {
        header: [*map(_own_value, report.study.sections.own_columns[header])]
        for header in public_columns(report.study)
        if header not in shown
    }
    for header, values in (*own.items(), *_ledger_columns(report)):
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


def _ledger_columns(report: PlanReport) -> Iterator[tuple[str, Sequence[Value]]]:
    """Those that say where a section is and what it serves, if they hold anything."""
    for key in ("route", "direction", "start_m", "end_m", "surface", *MARK_COLUMNS, "funding"):
        cells = shown_cells(report.study.sections, key, report.language)
        if any(cell is not None for cell in cells):
            yield column_header(key, report.language), [*map(_own_value, cells)]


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
