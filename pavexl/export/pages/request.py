"""予算要求書: the next year that asks for money, a row a site; then its tax and who pays for it."""

from collections.abc import Iterator, Sequence

import numpy as np

from pavexl.export.document import Block, Page, PageColumn, PageTable, Text, filled
from pavexl.export.report import PlanReport
from pavexl.export.sites import site_columns
from pavexl.model.arrays import Ints
from pavexl.planning.answers.wording import reason_text
from pavexl.planning.funding import STEP_YEN, Funding
from pavexl.problems import listed
from pavexl.words import say


def request_pages(report: PlanReport) -> Iterator[Page]:
    outcome, year = report.outcome, report.request_year
    if year is None:
        log = [Text(report.say("request.see_log"))] if report.settled_years else []
        yield report.page("request", [Text(no_request(report)), *log], paper="A4")
        return
    sites, name = report.request_sites, report.years.name(year)
    total_yen = sum(site.price_yen for site in sites)
    length_m = sum(site.length_m for site in sites)
    size = {"sites": len(sites), "length_m": length_m, "yen": total_yen}
    blocks: list[Block] = [
        Text(report.say("request.title_of_year", year=name), "title"),
        report.heading("request.total", **size),
    ]
    if year > outcome.open_year:
        idle = report.years.period(range(outcome.open_year, year))
        blocks.append(Text(report.say("request.idle", years=idle)))
    if report.handed_in_on:
        blocks.append(
            Text(report.say("request.handed_in", day=report.years.day(report.handed_in_on)))
        )
        planned_yen = int(outcome.request_yen[year - outcome.years.start])
        if planned_yen != total_yen:
            blocks.append(Text(report.say("request.since_changed", yen=planned_yen), "caution"))
    # Each site's grant and bond are whole 千円, so in a coarser unit they could not add up.
    unit_yen = min(report.unit_yen, STEP_YEN)
    blocks += [
        _unit_line(report, unit_yen),
        _site_table(report, unit_yen),
        Text(report.say("note", text=price_basis(report)), "note"),
        report.note("request.basis"),
    ]
    yield Page("request", report.say("request.sheet"), blocks)
    yield _funding_page(report, name, unit_yen)


def no_request(report: PlanReport) -> str:
    return report.say("request.none_needed" if report.open_years else "request.all_settled")


def price_basis(report: PlanReport) -> str:
    """Whether unit prices include overheads and tax, and what was added if they do not."""
    settings = report.settings
    rates = {
        "tax": f"{100 * settings.tax_rate:g}",
        "overheads": f"{100 * settings.overhead_rate:g}",
    }
    return report.say(f"request.prices.{settings.prices_include}", **rates)


def apportioned(amounts_yen: Sequence[int], unit_yen: int) -> list[int]:
    """In whole units that add up to the rounded total: the largest remainders are rounded up."""
    units, remainders = np.divmod(np.array(amounts_yen, dtype=np.int64), unit_yen)
    raised = (int(remainders.sum()) + unit_yen // 2) // unit_yen
    units[np.argsort(-remainders, kind="stable")[:raised]] += 1
    return list(units.tolist())


def _unit_line(report: PlanReport, unit_yen: int) -> Text:
    unit = say(report.language, f"settings.choice.{'yen' if unit_yen == 1 else 'thousand_yen'}")
    return Text(report.say("unit" if unit_yen == 1 else "unit_apportioned", unit=unit), "unit")


def _site_table(report: PlanReport, unit_yen: int) -> PageTable:
    sites = report.request_sites
    lines = [each.lines for each in report.request]
    rows = [report.rows_of(site.section_ids) for site in sites]
    year = sites[0].year - report.settings.first_year
    prices = apportioned([site.price_yen for site in sites], unit_yen)
    columns = [
        report.column("number", [site.number for site in sites], "centred"),
        *site_columns(report, sites),
        report.column("soundness", [report.worst_grade(year, each) for each in rows], "centred"),
        report.condition("before_work", [min(line.psi_before for line in each) for each in lines]),
        report.column("request", prices, "count", totalled=True),
        report.column("reason", [reason_text(each, report.study) for each in lines], most_width=46),
    ]
    return PageTable(filled(columns))


def _funding_page(report: PlanReport, year: str, unit_yen: int) -> Page:
    fundings = report.request_fundings
    used = list(dict.fromkeys(each for funding in fundings for each in funding.programmes))
    blocks: list[Block] = [Text(report.say("funding.title_of_year", year=year), "title")]
    blocks.append(Text(price_basis(report)))
    for each in used:
        shares = {"grant": f"{100 * each.grant_share:.4g}", "bond": f"{100 * each.bond_share:.4g}"}
        key = "funding.assumed_shares" if each.is_assumed else "funding.shares"
        text = report.say("bullet", text=report.say(key, name=each.name, **shares))
        blocks.append(Text(text, "caution" if each.is_assumed else "body"))
    if used:
        blocks.append(report.note("funding.basis"))
    if not all(funding.programmes for funding in fundings):
        blocks.append(report.note("funding.unassigned"))
    for each_unit_yen in dict.fromkeys((unit_yen, 1)):
        blocks += [
            _unit_line(report, each_unit_yen),
            _funding_table(report, fundings, each_unit_yen),
        ]
    return Page("funding", report.say("funding.sheet"), blocks, "A4")


def _funding_table(report: PlanReport, fundings: Sequence[Funding], unit_yen: int) -> PageTable:
    """Every row and every column adds up as shown."""

    def column(key: str, amounts: Ints, parts: Sequence[PageColumn] = ()) -> PageColumn:
        return report.column(key, amounts.tolist(), "count", totalled=True, parts=parts)

    price, tax, grant, bond = (
        np.array(apportioned([getattr(each, f"{key}_yen") for each in fundings], unit_yen))
        for key in ("price", "tax", "grant", "bond")
    )
    by_tax = [column("before_tax", price - tax), column("tax", tax)]
    sites = report.request_sites
    routes = [report.road_name(report.rows_of(site.section_ids)) for site in sites]
    names = [listed([p.name for p in each.programmes], report.language) for each in fundings]
    columns = [
        report.column("number", [site.number for site in sites], "centred"),
        report.column("route", routes, most_width=22),
        report.column("programme", names, most_width=16),
        *by_tax,
        column("request", price, by_tax),
        column("grant", grant),
        column("bond", bond),
        column("general", price - grant - bond),
    ]
    return PageTable(filled(columns))
