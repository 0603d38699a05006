"""The treatments, road classes and curves, in the words of the working workbook."""

from collections.abc import Sequence
from dataclasses import replace
from typing import cast

from pavexl.export.document import Block, Kind, Look, Page, PageColumn, PageTable, Text, Value
from pavexl.export.report import PlanReport
from pavexl.model.road_classes import RoadClass
from pavexl.workbook import content
from pavexl.workbook.book import Book
from pavexl.workbook.sheets import road_classes, treatments

_KINDS: dict[content.Kind, Kind] = {"yen": "count", "count": "count", "share": "share"}


def standards_page(report: PlanReport) -> Page:
    # A book that was read from no sheet has our columns alone, in our order.
    book = Book(report.study)
    blocks: list[Block] = []
    for sheet in (treatments.content(book, report.terms), road_classes.content(book, report.terms)):
        blocks += [Text(sheet.name, "heading"), _turned(sheet.tables[0])]
    if curves := [each for each in report.study.road_classes if each.deterioration == "curve"]:
        blocks += [report.heading("standards.curves"), _curves(report, curves)]
    return report.page("standards", blocks, paper="A4", one_page=len(report.study.treatments) <= 6)


def _turned(table: content.Table) -> PageTable:
    """A column for each record, as there are few records and many fields."""
    name, *fields = table.columns
    # Aliases only help to read a ledger, and notes are the office's own.
    shown = [(at, each) for at, each in enumerate(fields, 1) if each.key not in ("aliases", "note")]
    looks = {row: Look(_KINDS[c.kind]) for row, (_, c) in enumerate(shown) if c.kind in _KINDS}
    records = [
        PageColumn(
            str(row[0]),
            [cast(Value, row[at]) for at, _ in shown],
            "plain",
            looks=looks,
            most_width=17,
        )
        for row in table.rows
    ]
    return PageTable(
        [PageColumn(str(name.header), [str(each.header) for _, each in shown]), *records]
    )


def _curves(report: PlanReport, classes: Sequence[RoadClass]) -> PageTable:
    ages_years = sorted({age_years for each in classes for age_years, _ in each.curve})
    columns = [report.column("age_years", ages_years, "centred")]
    for each in classes:
        points = report.condition("curve", [dict(each.curve).get(age) for age in ages_years])
        columns.append(replace(points, header=f"{each.name}\n{points.header}"))
    return PageTable(columns)
