"""The long lists: the coming works, every section, and the sections left below their level."""

from collections.abc import Iterator

import numpy as np

from pavexl.export.document import Block, Page, PageColumn, PageTable, Text, filled
from pavexl.export.report import PlanReport, values_of
from pavexl.model.arrays import KEEP, Ints
from pavexl.planning.answers.wording import wait_text

COMING_YEARS = 5
# So few are listed whatever their year.
FEW_WORKS = 100


def works_pages(report: PlanReport) -> Iterator[Page]:
    """The year being carried out, and the next few."""
    years, works = report.outcome.years, report.works
    stop = min(report.outcome.open_year + COMING_YEARS, years.stop)
    shown = range(max(years.start, stop - COMING_YEARS - 1), stop)
    if len(works.year) <= FEW_WORKS:
        shown = years
    chosen = np.flatnonzero(np.isin(works.year + years.start, shown))
    if not chosen.size:
        return
    price = report.money("spending", works.price_yen[chosen], totalled=True)
    blocks: list[Block] = [
        Text(
            report.say(
                "works.whole" if shown == years else "works.lead", years=report.years.period(shown)
            )
        ),
        report.unit_line(),
        PageTable(work_columns(report, chosen, price), is_list=True),
    ]
    yield report.page("works", blocks)


def work_columns(report: PlanReport, chosen: Ints, price: PageColumn) -> list[PageColumn]:
    works, network = report.works, report.network
    year, section = works.year[chosen], works.section[chosen]
    years = (year + report.settings.first_year).tolist()
    states = report.say("planned"), report.say("settled")
    known = section < len(network)
    psi = np.where(known, report.simulation.psi_before[year, section * known], np.nan)
    treatments = [works.treatment_names[number] for number in works.treatment[chosen].tolist()]
    return [
        *report.year_columns(years),
        report.column("state", [states[y < report.outcome.open_year] for y in years], "centred"),
        *report.identity(section),
        report.column("treatment", treatments),
        report.column(
            "length_m", values_of(works.measured(network.length_m)[chosen]), "count", totalled=True
        ),
        report.column(
            "area_m2", values_of(works.measured(network.area_m2)[chosen]), "count", totalled=True
        ),
        price,
        report.condition("before_work", psi),
    ]


def sections_page(report: PlanReport) -> Page:
    network, simulation = report.network, report.simulation
    sections = np.arange(len(network))
    columns = [
        *report.identity(sections),
        report.column("length_m", values_of(network.length_m), "count", totalled=True),
        report.column("area_m2", values_of(network.area_m2), "count", totalled=True),
    ]
    if np.isfinite(network.measured_psi).any():
        # An assumed year of inspection is not a fact about the section.
        inspected = report.study.sections.number("inspection_year")
        columns += filled(report.year_columns(values_of(inspected), "inspection_year"))
        if report.terms.index != "soundness":
            columns.append(report.condition("inspected", network.measured_psi))
    if any(diagnosed := report.study.sections.text("soundness")):
        columns.append(report.column("diagnosed", diagnosed, "centred"))
    now = report.present_year - report.settings.first_year
    grades = [report.worst_grade(now, [row]) for row in range(len(network))]
    columns += [
        report.condition("present", report.present_psi),
        report.column("present_soundness", grades, "centred"),
    ]
    if report.open_years:
        ahead = simulation.treatments[len(report.settled_years) :] != KEEP
        year, has_work = len(report.settled_years) + ahead.argmax(axis=0), ahead.any(axis=0)
        names = [*report.works.treatment_names, report.say("none_planned")]  # KEEP is -1
        waits = [wait_text(each, report.language) for each in report.outcome.answers.waits]
        fiscal_years = np.where(has_work, year + report.settings.first_year, np.nan)
        columns += [
            *report.year_columns(values_of(fiscal_years), "next_year"),
            report.column(
                "next_treatment", [names[n] for n in simulation.treatments[year, sections].tolist()]
            ),
            report.money(
                "next_price", np.where(has_work, simulation.spending_yen[year, sections], np.nan)
            ),
            report.column("why_not", waits, most_width=60),
        ]
    blocks: list[Block] = [
        report.note("sections.basis", year=report.years.name(report.present_year)),
        report.unit_line(),
        PageTable(columns, is_list=True, key_columns=1),
    ]
    return report.page("sections", blocks)


def shortfall_pages(report: PlanReport) -> Iterator[Page]:
    shortfalls = report.outcome.shortfalls
    if not shortfalls:
        return
    none = report.say("shortfalls.no_treatment")
    columns = [
        *report.identity(report.sections_of([each.section_id for each in shortfalls])),
        *report.year_columns([each.first_year for each in shortfalls], "first_below"),
        report.column("years_below", [each.years_below for each in shortfalls], "count"),
        report.condition("level", [each.service_level_psi for each in shortfalls]),
        report.condition("worst", [each.lowest_psi for each in shortfalls]),
        report.column(
            "lifting_treatment", [report.treatment_name(s.treatment) or none for s in shortfalls]
        ),
        report.money("needed", [each.needed_yen for each in shortfalls], totalled=True),
    ]
    blocks: list[Block] = [
        Text(report.say("shortfalls.lead")),
        report.unit_line(),
        PageTable(columns, is_list=True),
    ]
    yield report.page("shortfalls", blocks)
