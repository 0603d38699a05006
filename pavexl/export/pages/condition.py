"""Condition over time: the mean, the share in each 健全性 class, and the share below the level."""

import numpy as np

from pavexl.export.document import Block, Graph, GraphRow, GraphSeries, Page, PageTable, Text
from pavexl.export.report import PlanReport, values_of
from pavexl.model.condition import soundness_grade
from pavexl.model.costs import is_below
from pavexl.xlsx.colours import BLUE, GRADE_COLOURS


def condition_page(report: PlanReport) -> Page:
    network, years = report.network, report.outcome.years
    weights = network.area_m2 / network.area_m2.sum()
    psi_by_year = [report.simulation.psi_before[0], *report.simulation.psi]
    shares = np.array(
        [np.bincount(soundness_grade(psi, report.settings), weights, 4) for psi in psi_by_year]
    )
    when = report.year_columns([report.say("condition.outset"), *years])
    mean = report.condition("mean", [float(psi @ weights) for psi in psi_by_year])
    grades = [report.column(f"grade_{n}", values_of(shares[:, n]), "share") for n in (1, 2, 3)]
    columns = [*when, mean, *grades]
    if network.service_level_psi.any():
        below = [is_below(psi, network.service_level_psi) for psi in psi_by_year]
        columns += [
            report.column("below_share", [float(each @ weights) for each in below], "share"),
            report.column("below_sections", [int(each.sum()) for each in below], "count"),
        ]
    series = [GraphSeries(each, colour) for each, colour in zip(grades, GRADE_COLOURS, strict=True)]
    by_grade = Graph(
        report.say("condition.grades_chart"),
        when[0],
        # The worst at the foot, where a small share can be read against the axis.
        series[::-1],
        report.say("condition.of_area"),
        report.year_axis,
        stacked=True,
        y_range=(0, 1),
    )
    of_mean = Graph(
        report.say("condition.mean_chart"),
        when[0],
        [GraphSeries(mean, BLUE, "line")],
        mean.header,
        report.year_axis,
        y_range=(0, None),
    )
    blocks: list[Block] = [
        # The first goes on the summary too, and one class alone shows nothing.
        GraphRow([by_grade, of_mean] if shares[:, 2:].any() else [of_mean, by_grade], rows=18),
        PageTable(columns),
        report.note("condition.basis"),
        soundness_note(report),
    ]
    return report.page("condition", blocks, paper="A4", one_page=report.fits_years_on_a_page)


def soundness_note(report: PlanReport) -> Text:
    bounds_psi = [report.settings.soundness_ii_below, report.settings.soundness_iii_below]
    second, third = (report.condition_text(psi) for psi in bounds_psi)
    return report.note("condition.soundness", second=second, third=third)
