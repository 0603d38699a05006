"""This year, site by site: what the latest amount funded and deferred, and the next request."""

from collections.abc import Iterator, Sequence

from pavexl.cells.grid import Cell
from pavexl.planning.answers.wording import reason_text
from pavexl.planning.history import balance_of
from pavexl.planning.history.request_sites import RequestSite, next_request, request_sites
from pavexl.planning.outcome import Outcome
from pavexl.problems import listed
from pavexl.words import say
from pavexl.workbook.book import Book
from pavexl.workbook.conditions import graded, index_name
from pavexl.workbook.content import Label, SheetContent, Table
from pavexl.workbook.sheets.parts import Names, Words
from pavexl.workbook.sheets.results import TOP, result_sheet
from pavexl.workbook.terms import Terms


def content(book: Book, terms: Terms) -> SheetContent:
    words, outcome = Words(terms.language, "this_year"), book.outcome
    deferred = say(terms.language, "common.verdict.deferred")
    columns = [
        words.column("year", "year", 6),
        words.column("site", "count", 5),
        words.column("route", "text", 16),
        words.column("verdict", "text", 10, marked_if=f'{{verdict}}="{deferred}"'),
        *(words.column(key, "count", 7) for key in ("start_m", "end_m", "length_m", "area_m2")),
        words.column("treatments", "prose", 18),
        words.column("condition", "tenths", 8, index=index_name(terms.index, terms)),
        words.column("requested", "yen", 13),
        words.column("funded", "yen", 13),
        words.column("deferral_cost", "yen", 13),
        words.column("moved_to", "year", 9),
        words.column("reason", "prose", 50),
        words.column("ids", "prose", 24),
    ]
    rows, labels = [], [Label(TOP + n, 0, None, "heading") for n in range(2)]
    if outcome:
        settled = request_sites(outcome.study, outcome.site_finder, outcome.latest_lines)
        asked = request_sites(outcome.study, outcome.site_finder, next_request(outcome))
        rows = list(_rows(outcome, [*settled, *asked], terms, words))
        texts = _allocation_line(outcome, words), _request_line(outcome, asked, words)
        labels = [Label(TOP + n, 0, text, "heading") for n, text in enumerate(texts)]
    table = Table("lines", TOP + 2, columns, rows, filtered=True)
    return result_sheet(book, words, [table], labels, frozen=(TOP + 3, 3))


def _allocation_line(outcome: Outcome, words: Words) -> str:
    entry = outcome.study.log_entry(outcome.open_year - 1)
    if entry.settled_on_yen is None:
        return words("nothing_notified")
    balance = balance_of(outcome.study, entry.year)
    return words(
        "allocation",
        year=entry.year,
        requested=entry.requested_yen or 0,
        free=balance.free_yen,
        **vars(balance),
    )


def _request_line(outcome: Outcome, sites: Sequence[RequestSite], words: Words) -> str:
    if not sites:
        return words("nothing_to_request")
    year = sites[0].site.year
    total_yen = sum(line.requested_yen for each in sites for line in each.lines)
    key = "handed_in" if outcome.study.log_entry(year).handed_in_on else "request"
    return words(key, year=year, sites=len(sites), requested=total_yen)


def _rows(
    outcome: Outcome, sites: Sequence[RequestSite], terms: Terms, words: Words
) -> Iterator[Sequence[Cell]]:
    names, language = Names(outcome.study), terms.language
    conditions = graded([min(line.psi_before for line in each.lines) for each in sites], terms)
    for (site, lines), condition in zip(sites, conditions, strict=True):
        verdicts = {line.verdict for line in lines}
        verdict = "changed" if "changed" in verdicts else lines[0].verdict
        costs_yen = [x.deferral_cost_yen for x in lines if x.deferral_cost_yen is not None]
        later_years = [line.moved_to_year for line in lines if line.moved_to_year]
        is_added = all(x.reason == "least_cost" and not (x.requested_yen or x.why) for x in lines)
        route = names.section(site.section_ids[0]) or site.route
        yield (
            site.year,
            site.number,
            f"{route} {site.direction}".strip() or None,
            say(language, f"common.verdict.{verdict}"),
            site.start_m,
            site.end_m,
            site.length_m or None,
            site.area_m2 or None,
            listed([names.treatment(key) or "" for key in site.treatments], language),
            condition,
            sum(line.requested_yen for line in lines) or None,
            sum(line.funded_yen for line in lines) or None,
            sum(costs_yen) if costs_yen else None,
            min(later_years, default=words("beyond_plan") if verdict == "deferred" else None),
            words("added") if is_added else reason_text(lines, outcome.study),
            listed(site.section_ids, language),
        )
