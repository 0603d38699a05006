"""The paper's case, run through the cells of the open workbook and compared with known answers."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date

import numpy as np
import xlwings as xw

from pavexl.cells.grid import Cell, Grid
from pavexl.ledger.own_sheet import read_sections
from pavexl.planning.examples import paper_example
from pavexl.planning.plan import make_plan
from pavexl.problems import InputError, Problem
from pavexl.progress import Progress
from pavexl.words import Message
from pavexl.workbook.book import Book
from pavexl.workbook.live.caller import Caller
from pavexl.workbook.live.native import on_mac
from pavexl.workbook.live.placing import Strip
from pavexl.workbook.live.reading import Area, read_grid, read_values
from pavexl.workbook.live.writing import Edit, apply
from pavexl.workbook.macros import CONFIG_SHEET

# The paper's Table 4, and what a separate plain implementation gives for it.
REPAIR_YEARS = [[12, 20], [6, 13, 20], [4, 12, 19], [6, 15], [4, 14]]
LIFE_CYCLE_COST_YEN = 419_761_139
PSI_FORMULA, PSI = "=pavexl_psi(34,9600,5)", 3.1349
# What Excel, or the way to it, is most apt to change.
AWKWARD: list[Cell] = ["1-2", "=1+1", "0012", "舗装", 28_000_000_000, date(2026, 4, 1)]
_LEFT = 4
_SPARE = Area(0, _LEFT, 19, _LEFT + 19)


class Scratch:
    """Spare cells of the hidden settings sheet, where the test can write without harm."""

    def __init__(self, book: xw.Book) -> None:
        self._app, self._sheet = book.app, book.sheets(CONFIG_SHEET)
        self.has_functions = not on_mac(self._sheet)
        self._next_row = 0

    def round_trip(self, rows: Sequence[Sequence[Cell]]) -> Grid:
        """Write and read as a click does. Raises InputError if a cell does not keep its value."""
        top, self._next_row = self._next_row, self._next_row + len(rows)
        columns = enumerate(zip(*rows, strict=True), _LEFT)
        strips = [Strip(column, top, cells) for column, cells in columns]
        apply(self._app, [Edit(self._sheet, lambda found: strips)])
        return read_grid(self._sheet, Area(top, _LEFT, self._next_row - 1, strips[-1].column))

    def evaluate(self, formula: str) -> Cell:
        cell = Area(self._next_row, _LEFT, self._next_row, _LEFT)
        cell.on(self._sheet).value = formula
        return read_values(self._sheet, cell)[0][0]

    def clear(self) -> None:
        _SPARE.on(self._sheet).value = None


def self_test(book: Book, progress: Progress) -> Book:
    """The book with the verdict as its note. Its own inputs play no part."""
    scratch = Scratch(Caller().book)
    try:
        problems = tuple(_failures(scratch, progress))
    except InputError as error:
        problems = error.problems
    finally:
        scratch.clear()
    verdict = "failed" if problems else "passed" if scratch.has_functions else "passed_on_mac"
    note = Message(f"excel.note.self_test_{verdict}")
    # The buttons' results stand even where worksheet functions do not work.
    warnings = tuple(each for each in problems if each.key == "excel.self_test_function")
    errors = tuple(each for each in problems if each not in warnings)
    return replace(book, problems=errors, warnings=warnings, note=note)


def _failures(scratch: Scratch, progress: Progress) -> Iterator[Problem]:
    scratch.round_trip([AWKWARD])
    study = paper_example("en")
    given = study.sections
    columns = [given.ids, *(values.tolist() for values in given.numbers.values())]
    grid = scratch.round_trip([["id", *given.numbers], *zip(*columns, strict=True)])
    outcome = make_plan(replace(study, sections=read_sections(grid).sections), progress)

    years = [(np.flatnonzero(each) + 1).tolist() for each in outcome.simulation.spending_yen.T]
    cost_yen = round(outcome.life_cycle_cost.total_yen)
    if (years, cost_yen) != (REPAIR_YEARS, LIFE_CYCLE_COST_YEN):
        arguments = {"wanted": LIFE_CYCLE_COST_YEN}
        yield Problem("excel.self_test_plan", value=cost_yen, arguments=arguments)
    if scratch.has_functions:
        psi = scratch.evaluate(PSI_FORMULA)
        if not isinstance(psi, float) or round(psi, 4) != PSI:
            yield Problem("excel.self_test_function", value=psi, arguments={"wanted": PSI})
