"""対策費用: spending by treatment, by road class, and by the user's own columns."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from pavexl.export.document import (
    Block,
    Graph,
    GraphRow,
    GraphSeries,
    Page,
    PageColumn,
    PageTable,
    Text,
)
from pavexl.export.report import PlanReport, values_of
from pavexl.model.arrays import Ints
from pavexl.model.columns import column_header
from pavexl.workbook.writing.carrying import free_name
from pavexl.xlsx.colours import BLUE

# So many coming years have a column each. Later ones are added up in periods.
SINGLE_YEARS = 5
_MOST_BARS = 12


def spending_page(report: PlanReport) -> Page:
    works, classes = report.works, report.study.road_classes
    names = works.treatment_names
    spending_yen = works.spending_yen(works.treatment, len(names))
    used = works.treatments_used or list(range(len(names)))
    treatments = report.column("treatment", [names[number] for number in used])
    counts = np.bincount(works.treatment, minlength=len(names))[used]
    by_treatment = _table(report, treatments, counts, spending_yen[used])
    order = np.argsort(report.network.road_class, kind="stable")
    labels = [classes[number].name for number in report.network.road_class.tolist()]
    header = column_header("road_class", report.language)
    by_class = _by_section_label(report, header, labels, [labels[n] for n in order.tolist()])
    blocks: list[Block] = [
        *_charts(report, by_treatment, by_class),
        report.unit_line(),
        report.heading("spending.by", column=treatments.header),
        by_treatment,
        report.heading("spending.by", column=header),
        by_class,
        report.note("spending.basis"),
    ]
    return report.page("spending", blocks)


def grouped_pages(report: PlanReport, *, asked: bool) -> Iterator[Page]:
    """By the columns that the office named, or else by those that were guessed."""
    taken: set[str] = set()
    for grouping in (each for each in report.groupings if each.is_asked == asked):
        title = Text(report.say("grouped.title", column=grouping.header), "title")
        table = _by_section_label(report, grouping.header, grouping.labels, grouping.labels)
        name = free_name(
            report.say("grouped.sheet", column=" ".join(grouping.header.split())), taken
        )
        taken.add(name)
        yield Page(
            "grouped",
            name,
            [
                title,
                *_charts(report, table),
                report.unit_line(),
                table,
                report.note("spending.basis"),
            ],
        )


def periods_of(years: range, first_length: int) -> list[range]:
    """A first period, and then the rest in at most four of a round length."""
    first, rest = years[:first_length], years[first_length:]
    length = next(each for each in (5, 10, 20, 25) if 4 * each >= len(rest))
    later = [rest[start : start + length] for start in range(0, len(rest), length)]
    return [period for period in (first, *later) if period]


def _periods(report: PlanReport) -> list[range]:
    coming = report.open_years
    if not coming:
        return periods_of(report.settled_years, SINGLE_YEARS)
    singles = [range(year, year + 1) for year in coming[:SINGLE_YEARS]]
    later = periods_of(coming[SINGLE_YEARS:], SINGLE_YEARS)
    return [period for period in (report.settled_years, *singles, *later) if period]


def _by_section_label(
    report: PlanReport, header: str, labels: Sequence[str], in_order: Sequence[str]
) -> PageTable:
    numbers = {label: n for n, label in enumerate(sorted(dict.fromkeys(in_order), key="".__eq__))}
    names = [label or report.say("spending.blank") for label in numbers]
    retired = [len(names)] * len(report.works.retired_ids)
    if retired:
        names.append(report.say("retired"))
    group_of_work = np.array([numbers[label] for label in labels] + retired)[report.works.section]
    counts = np.bincount(group_of_work, minlength=len(names))
    spending_yen = report.works.spending_yen(group_of_work, len(names))
    return _table(report, PageColumn(header, names), counts, spending_yen)


def _table(report: PlanReport, groups: PageColumn, counts: Ints, spending_yen: Ints) -> PageTable:
    def in_period(period: range) -> PageColumn:
        start = period.start - report.settings.first_year
        amounts = report.in_unit(spending_yen[:, start : start + len(period)].sum(axis=1))
        header = report.years.period_header(period)
        if period[-1] < report.outcome.open_year:
            header = report.say("settled_header", years=header)
        return PageColumn(header, amounts, "money", totalled=True)

    periods = [in_period(period) for period in _periods(report)]
    totals_yen = spending_yen.sum(axis=1)
    shares = values_of(totals_yen / max(1, totals_yen.sum()))
    return PageTable(
        [
            replace(groups, most_width=28),
            report.column("works", values_of(counts), "count", totalled=True),
            report.money("total", totals_yen, totalled=True, parts=periods),
            report.column("share", shares, "share", totalled=True),
            *periods,
        ]
    )


def _charts(report: PlanReport, *tables: PageTable) -> list[GraphRow]:
    """One bar says nothing, and too many cannot be told apart."""
    charts = []
    for table in tables:
        groups, _, total, *_ = table.columns
        if 1 < len(table) <= _MOST_BARS:
            title = report.say("spending.chart", column=groups.header)
            charts.append(
                Graph(title, groups, [GraphSeries(total, BLUE)], report.unit, y_range=(0, None))
            )
    return [GraphRow(charts, rows=13)] if charts else []
