"""The sites of the coming years, and what the money does not reach: reserves and emergencies."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate

from pavexl.export.document import Block, Look, Page, PageTable, Text, filled
from pavexl.export.report import PlanReport, values_of
from pavexl.export.sites import site_columns
from pavexl.planning.shortfalls import Emergency
from pavexl.planning.sites import Site

# Offices publish so many years.
PUBLISHED_YEARS = 5
# The most rows of each list outside the appendix.
MOST_SITES, MOST_RESERVES, MOST_EMERGENCIES = 100, 10, 25


def programme_pages(report: PlanReport) -> Iterator[Page]:
    """As many whole years as are few enough to read."""
    years = report.programme_years[:PUBLISHED_YEARS]
    counts = accumulate(sum(s.year == year for s in report.programme_sites) for year in years)
    shown = years[: sum(count <= MOST_SITES for count in counts)]
    if sites := [site for site in report.programme_sites if site.year in shown]:
        lead = report.say("programme.lead", years=report.years.period(shown))
        blocks: list[Block] = [Text(lead), report.unit_line(), _site_table(report, sites)]
        yield report.page("programme", blocks, paper="A4")


def all_sites_pages(report: PlanReport) -> Iterator[Page]:
    if sites := report.programme_sites:
        table = _site_table(report, sites, is_list=True)
        lead = report.say("programme.lead", years=report.years.period(report.programme_years))
        yield report.page("all_sites", [Text(lead), report.unit_line(), table])


def unfunded_pages(report: PlanReport) -> Iterator[Page]:
    blocks = [*_reserve(report), *_emergencies(report)]
    if blocks:
        yield report.page("unfunded", blocks, paper="A4", one_page=True)


def emergency_pages(report: PlanReport) -> Iterator[Page]:
    if emergencies := report.outcome.answers.emergencies:
        table = _emergency_table(report, emergencies, is_list=True)
        yield report.page("emergencies", [_emergency_lead(report), table], paper="A4")


def _site_table(report: PlanReport, sites: Sequence[Site], *, is_list: bool = False) -> PageTable:
    firsts = {n: Look(strong=True) for n, site in enumerate(sites) if site.number == 1}
    year, *era = report.year_columns([site.year for site in sites])
    columns = [
        replace(year, looks=firsts),
        *era,
        report.column("number", [site.number for site in sites], "centred"),
        *site_columns(report, sites, in_full=is_list),
        report.money("spending", [site.price_yen for site in sites], totalled=True),
    ]
    return PageTable(columns, is_list=is_list)


def _reserve(report: PlanReport) -> Iterator[Block]:
    reserve = report.outcome.answers.reserve
    shown = reserve.sites[:MOST_RESERVES]
    if not shown:
        return
    never = report.say("none_planned")
    columns = [
        report.column("rank", [each.site.number for each in shown], "centred"),
        *site_columns(report, [each.site for each in shown], in_full=False),
        report.money("spending", [each.site.price_yen for each in shown], totalled=True),
        report.money("saving", [each.saving_yen for each in shown]),
        report.column("planned_year", [each.planned_year or never for each in shown], "centred"),
    ]
    yield report.heading("unfunded.reserve")
    yield Text(report.say("unfunded.reserve_lead", year=report.years.name(reserve.year)))
    yield report.unit_line()
    yield PageTable(columns)


def _emergencies(report: PlanReport) -> Iterator[Block]:
    emergencies = report.outcome.answers.emergencies
    if not emergencies:
        return
    yield report.heading("emergencies.title")
    yield _emergency_lead(report)
    yield _emergency_table(report, emergencies[:MOST_EMERGENCIES])
    if len(emergencies) > MOST_EMERGENCIES:
        yield report.note("unfunded.more", count=len(emergencies) - MOST_EMERGENCIES)


def _emergency_lead(report: PlanReport) -> Text:
    limit = report.condition_text(report.settings.unsafe_psi)
    return Text(report.say("emergencies.lead", limit=limit))


def _emergency_table(
    report: PlanReport, emergencies: Sequence[Emergency], *, is_list: bool = False
) -> PageTable:
    """Its columns stand under those of the reserve list."""
    ids, sections = [each.section_id for each in emergencies], report.study.sections
    rows, never = report.sections_of(ids), report.say("none_planned")
    classes = [report.study.road_classes[n].name for n in report.network.road_class[rows].tolist()]
    repaired = [each.repaired_year or never for each in emergencies]
    columns = [
        report.column("year", [each.year for each in emergencies], "centred"),
        report.column("route", [report.road_name([row]) for row in rows.tolist()], most_width=22),
        *(
            report.column(k, values_of(sections.number(k)[rows]), "count")
            for k in ("start_m", "end_m")
        ),
        report.column("length_m", values_of(report.network.length_m[rows]), "count"),
        report.sections_column("road_class", classes),
        report.sections_column("id", ids),
        report.condition("present", [each.psi for each in emergencies]),
        report.column("planned_year", repaired, "centred"),
    ]
    return PageTable(filled(columns), is_list=is_list)
