"""The repair matrix: spending by section and year, each amount marked with its treatment."""

from collections.abc import Sequence

import numpy as np

from pavexl.export.document import Block, Look, Page, PageColumn, PageTable, Text, Value
from pavexl.export.report import PlanReport
from pavexl.problems import cell_name
from pavexl.xlsx.colours import treatment_fill


def matrix_page(report: PlanReport) -> Page:
    works = report.works
    sections = len(report.study.sections) + len(works.retired_ids)
    names, used = works.treatment_names, works.treatments_used
    marks = _marks(names) if len(used) > 1 else [""] * len(names)
    looks = [Look(fill=treatment_fill(number), mark=mark) for number, mark in enumerate(marks)]

    def of_year(number: int, year: int) -> PageColumn:
        done = works.year == number
        rows = works.section[done].tolist()
        values: list[Value] = [None] * sections
        for row, amount in zip(rows, report.in_unit(works.price_yen[done]), strict=True):
            values[row] = amount
        by_row = dict(zip(rows, (looks[n] for n in works.treatment[done].tolist()), strict=True))
        header = report.years.header(year)
        if year < report.outcome.open_year:
            header = report.say("settled_header", years=header)
        return PageColumn(header, values, "money", totalled=True, looks=by_row)

    years = [of_year(number, year) for number, year in enumerate(report.outcome.years)]
    totals_yen = np.bincount(works.section, works.price_yen, sections)
    identity = report.identity(np.arange(sections), in_full=False)
    total = report.money("total", totals_yen, totalled=True, parts=years)
    legend = [f"{marks[n]} = {names[n]}" if marks[n] else names[n] for n in used]
    blocks: list[Block] = [
        Text(
            report.say("matrix.legend", treatments=report.common("list_separator").join(legend))
            if used
            else report.say("matrix.empty")
        ),
        report.unit_line(),
        PageTable([*identity, total, *years], is_list=True, key_columns=len(identity)),
    ]
    return report.page("matrix", blocks, paper="A3 landscape")


def _marks(names: Sequence[str]) -> list[str]:
    """Initials where they tell the treatments apart, and else letters in order."""
    initials = [name[:1].upper() for name in names]
    if len(set(initials)) == len(names) and all(map(str.isalpha, initials)):
        return initials
    return [cell_name(0, number).removesuffix("1") for number in range(len(names))]
