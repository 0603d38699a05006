"""``pavexl forecast``, and what ``pavexl fit`` prints."""

from json import dumps

from pavexl.cells.grid import Cell
from pavexl.cli.input_flags import InputFlags
from pavexl.cli.options import Input, Json
from pavexl.cli.planning import print_remarks
from pavexl.cli.terminal import open_terminal, printable
from pavexl.operations import actions
from pavexl.operations.as_json import forecast_as_json
from pavexl.planning.forecasting.forecast import Forecast, band_note, forecast_of
from pavexl.words import Language, say
from pavexl.workbook.book import Book
from pavexl.workbook.conditions import condition_text
from pavexl.workbook.sheets.fit import summary_of
from pavexl.workbook.terms import Terms

MOST_SECTIONS_SHOWN = 15


def forecast(flags: InputFlags, path: Input, json: Json = False) -> None:
    with open_terminal(flags.lang) as terminal:
        book = actions.check(flags.load(path, terminal))
        found = forecast_of(book.study)
        if json:
            print(dumps(forecast_as_json(found), allow_nan=False))
        else:
            _print_forecast(found, terminal.language)
        print_remarks(book)


def print_fits(book: Book) -> None:
    terms, fits = Terms.of(book.study), book.fits or ()
    columns, rows = summary_of(fits, terms)
    for fit, (name, finding, *figures) in zip(fits, rows, strict=True):
        print(printable(f"{name}: {finding}"))
        for column, figure in zip(columns[2:], figures, strict=False):
            if figure is not None:
                print(f"  {column.header}: {_figure(figure)}")
        if fit.curve:
            points = ", ".join(f"{age:g}: {condition_text(psi, terms)}" for age, psi in fit.curve)
            print("  " + say(terms.language, "forecast.report.curve", points=points))
        print()


def _print_forecast(found: Forecast, language: Language) -> None:
    from rich.console import Console
    from rich.table import Table

    index = say(language, f"common.index.{found.index}")
    headers = [say(language, f"sheets.forecast.column.{key}") for key in ("id", "soundness")]
    table = Table(*headers, *(str(found.years[at]) for at in found.milestones), box=None)
    for row, section_id in enumerate(found.ids[:MOST_SECTIONS_SHOWN]):
        ends = (found.expected[:, row], found.low[:, row], found.high[:, row])
        cells = ["{:.1f} ({:.1f}-{:.1f})".format(*(e[at] for e in ends)) for at in found.milestones]
        table.add_row(printable(section_id), found.soundness[row], *cells)
    console = Console(markup=False, emoji=False, highlight=False)
    if not console.is_terminal:
        console.width = 200
    print(say(language, "forecast.report.title", index=index))
    console.print(table)
    if (rest := len(found.ids) - MOST_SECTIONS_SHOWN) > 0:
        print(say(language, "forecast.report.more", count=rest))
    print(band_note(found.band_measured).text(language))


def _figure(cell: Cell) -> str:
    return f"{cell:.2f}" if isinstance(cell, float) else f"{cell:,}"
