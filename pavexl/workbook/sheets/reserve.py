"""Reserve: the sites to do next if money is found, and those that the money left over can buy."""

from pavexl.planning.answers.reserve import Reserve
from pavexl.words import say
from pavexl.workbook.book import Book
from pavexl.workbook.content import Label, SheetContent, Table
from pavexl.workbook.sheets.parts import Names, Words
from pavexl.workbook.sheets.results import TOP, result_sheet
from pavexl.workbook.terms import Terms


def content(book: Book, terms: Terms) -> SheetContent:
    words, names = Words(terms.language, "reserve"), Names(book.study)
    reserve = book.outcome.answers.reserve if book.outcome else None
    separator = say(terms.language, "common.list_separator")
    columns = [
        words.column("rank", "count", 6),
        words.column("route", "text", 20),
        words.column("start", "count", 9),
        words.column("end", "count", 9),
        words.column("length", "count", 9),
        words.column("treatments", "text", 22),
        words.column("price", "yen", 14),
        words.column("saving", "yen", 16),
        words.column("planned_year", "year", 11),
        words.column("affordable", "text", 11, marked_if='{affordable}<>""'),
        words.column("ids", "prose", 34),
    ]
    rows = [
        (
            each.site.number,
            names.section(each.site.section_ids[0]) or each.site.route or None,
            each.site.start_m,
            each.site.end_m,
            each.site.length_m,
            separator.join(names.treatment(key) or "" for key in each.site.treatments),
            each.site.price_yen,
            each.saving_yen,
            each.planned_year or words("never"),
            words("affordable") if each.affordable else None,
            separator.join(each.site.section_ids),
        )
        for each in (reserve.sites if reserve else ())
    ]
    summary = Label(TOP, 0, _summary(reserve, words) if reserve else None, "heading")
    table = Table("reserve", TOP + 1, columns, rows, filtered=True)
    return result_sheet(book, words, [table], [summary], frozen=(TOP + 2, 2))


def _summary(reserve: Reserve, words: Words) -> str:
    if not reserve.sites:
        return words("none", year=reserve.year)
    key = "buys" if reserve.affordable else "buys_none"
    return words(key, year=reserve.year, left=reserve.left_over_yen, count=len(reserve.affordable))
