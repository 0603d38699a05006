"""Start: what to do next, the buttons, the headline figures, and whatever needs attention."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from pavexl.cells.grid import Cell
from pavexl.problems import Problem, group_problems
from pavexl.version import __version__
from pavexl.workbook.book import FORMAT_VERSION, Book
from pavexl.workbook.content import ChartBand, Column, Formula, Label, SheetContent, Table
from pavexl.workbook.sheets import request, start_inputs
from pavexl.workbook.sheets.headlines import HEADLINES, headline_rows, situation
from pavexl.workbook.sheets.meta import changed_sheets, has_changed
from pavexl.workbook.sheets.parts import Words, fixed_cell
from pavexl.workbook.sheets.snapshot import stamp, stamp_cell
from pavexl.workbook.sheets.start_inputs import AMOUNT_COLUMN, AMOUNT_ROW, EXPORT_ROW
from pavexl.workbook.terms import Terms
from pavexl.xlsx.lettering import shown_width

KEY = "start"
_STATUS_ROW, _NOTE_ROW, _SITUATION_ROW = 2, 3, 5
_BUTTON_ROW = EXPORT_ROW - 1
_HEADLINES_TOP = EXPORT_ROW + 3
_PROOF_ROW = _HEADLINES_TOP + len(HEADLINES) + 1
_PROBLEMS_TOP = _PROOF_ROW + 6
_MOST_PROBLEMS = 1000
# In the widths of a digit.
_LONGEST_LINE = 160


def content(book: Book, terms: Terms) -> SheetContent:
    words, outcome, said = Words(terms.language, KEY), book.outcome, messages(book)
    years = terms.settings.fiscal_years
    about = words("about", first=years[0], last=years[-1], release=__version__, n=FORMAT_VERSION)
    dated = words("results", time=stamp(book.computed_at)) if outcome else words("no_results")
    labels = [
        Label(0, 0, terms.settings.title or words("title"), "title"),
        Label(1, 0, about, "note"),
        Label(_STATUS_ROW, 0, _status(book, said.tables[0], words), "status"),
        *said.labels,
        *start_inputs.labels(book),
        Label(_HEADLINES_TOP - 1, 0, dated, "heading"),
        Label(_PROOF_ROW, 0, outcome.proof.text(words.language) if outcome else None),
        *(Label(_PROOF_ROW + n, 0, words(f"footnote{n}"), "note") for n in (1, 2, 3)),
        Label(_PROBLEMS_TOP - 1, 0, words("problems"), "heading"),
    ]
    headlines = Table(
        "headlines",
        _HEADLINES_TOP,
        [words.column("item", "text", 46), words.column("figure", "any", 20)],
        list(headline_rows(outcome, words)),
        left=1,
        reserved_rows=len(HEADLINES),
        exceptions={(n, 1): Column("figure", "", k) for n, k in enumerate(HEADLINES.values())},
    )
    chart = request.request_chart(terms)
    return replace(
        said,
        labels=labels,
        tables=[headlines, *said.tables],
        bands=[ChartBand(headlines.top, len(HEADLINES) + 1, (chart,), not outcome, left=3)],
        frozen=(_STATUS_ROW + 1, 0),
        button_anchor=(_BUTTON_ROW, 0),
        main_button_anchor=(AMOUNT_ROW, AMOUNT_COLUMN + 1),
        rows_for_buttons=(_BUTTON_ROW, EXPORT_ROW),
        paper="A4",
        still_current=not outcome,
    )


def messages(book: Book) -> SheetContent:
    """Only what a run that made no plan can say: what it did, what comes next, and the problems."""
    words = Words(book.study.language, KEY)
    columns = [
        words.column("severity", "text", 9, marked_if=f'{{severity}}="{words("severity.error")}"'),
        words.column("place", "prose", 46),
        words.column("value", "prose", 20),
        words.column("cause", "prose", 46),
        words.column("remedy", "prose", 40),
    ]
    # What the run found comes before what is said of the inputs at every run.
    notices = book.outcome.notices if book.outcome else ()
    warnings = list(dict.fromkeys((*notices, *book.warnings)))
    rows = [
        *_problem_rows(book.problems, "error", words),
        *_problem_rows(warnings, "warning", words),
    ]
    table = Table("problems", _PROBLEMS_TOP, columns, rows or [(None, words("no_problems"))])
    # The list is below the foot of most windows, so its first warning is repeated at the top.
    first = _shortened(warnings[0].text(words.language)) if warnings else None
    labels = [
        Label(_NOTE_ROW, 0, None if book.problems else first, "caution"),
        Label(_NOTE_ROW + 1, 0, book.note.text(words.language) if book.note else None),
    ]
    if not book.problems:
        lines = enumerate(situation(book, words))
        labels += [Label(_SITUATION_ROW + n, 0, x, "body" if n else "stage") for n, x in lines]
    return SheetContent(KEY, words.sheet, "pavexl", labels, [table])


def _status(book: Book, problems: Table, words: Words) -> Formula:
    """The first of the states that holds. Only the last one is green."""
    language = words.language
    severities = f"{fixed_cell(_PROBLEMS_TOP, 0)}:{fixed_cell(_PROBLEMS_TOP + _MOST_PROBLEMS, 0)}"
    errors, warnings = (
        f'COUNTIF({severities},"{words(f"severity.{each}")}")' for each in ("error", "warning")
    )
    # A click that makes no plan replaces the list, but the plan's own notices still stand.
    notices = fixed_cell(_HEADLINES_TOP + 1 + list(HEADLINES).index("notices"), 2)
    tests = {
        "errors": f"{errors}>0",
        "typed": f'{fixed_cell(AMOUNT_ROW, AMOUNT_COLUMN)}<>""',
        "none": f'{stamp_cell(language)}=""',
        "changed": has_changed(language),
        "warnings": f"{warnings}>0",
        "notices": f"N({notices})>0",
    }
    texts = {name: f'"{words(f"status.{name}", count="{}")}"' for name in (*tests, "current")}
    texts["changed"] += f"&{changed_sheets(language)}"
    texts["warnings"] = texts["warnings"].format(f'"&{warnings}&"')
    formula = "".join(f"IF({test},{texts[name]}," for name, test in tests.items())

    count = sum(row[0] == words("severity.warning") for row in problems.rows)
    state = "warnings" if count else "current"
    state = "errors" if book.problems else state if book.outcome else "none"
    cached = words(f"status.{state}", count=count)
    return Formula(f"={formula}{texts['current']}{')' * len(tests)}", cached)


def _shortened(line: str) -> str:
    kept = line[:_LONGEST_LINE]
    while shown_width(kept) > _LONGEST_LINE:
        kept = kept[:-1]
    return line if kept == line else f"{kept}…"


def _problem_rows(
    problems: Sequence[Problem], severity: str, words: Words
) -> Iterator[Sequence[Cell]]:
    language = words.language
    for group in group_problems(problems):
        first, place = group.first, str(group.first.place)
        if group.count > 1:
            place = f"{first.place.sheet}!{group.cells(language)}"
        texts = place, first.shown_value(), first.cause(language), first.remedy(language)
        yield words(f"severity.{severity}"), *(text or None for text in texts)
