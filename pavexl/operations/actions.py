"""What each button and command does to a book. Each raises InputError, or returns a new book."""

from collections.abc import Iterable
from dataclasses import replace

from pavexl.planning.checks import check_study
from pavexl.planning.fitting import fit_curves
from pavexl.planning.history.revision import as_settled, revise_plan, undo_plan
from pavexl.planning.plan import make_plan
from pavexl.problems import InputError, Problem
from pavexl.progress import Progress, silent
from pavexl.workbook.book import Book


def check(book: Book, progress: Progress = silent) -> Book:
    """The book with the warnings about it."""
    errors, warnings = check_study(book.study)
    if book.problems or errors:
        raise InputError(_merged(book.problems, errors), book.study.language)
    return replace(book, warnings=_merged(book.warnings, warnings))


def check_with_amounts(book: Book, progress: Progress = silent) -> Book:
    """The Check button: also what otherwise shows only on planning."""
    from pavexl.planning.amounts import check_amounts

    book = check(book)
    return replace(book, warnings=(*book.warnings, *check_amounts(book.study, progress)))


def plan(book: Book, progress: Progress = silent) -> Book:
    book = check(book)
    return book.with_results(make_plan(book.study, progress))


def revise(book: Book, progress: Progress = silent) -> Book:
    book = check(book)
    return book.with_results(revise_plan(book.study, progress=progress))


def undo(book: Book, progress: Progress = silent) -> Book:
    """Whatever has been typed over the notified amounts since the last revision goes too."""
    book = check(book.with_study(as_settled(book.study)))
    return book.with_results(undo_plan(book.study, progress))


def compare(book: Book, progress: Progress = silent) -> Book:
    # HiGHS comes with it, and most clicks do without.
    from pavexl.planning import comparison

    book = plan(book, progress)
    return book.with_results(book.outcome, comparison=comparison.compare(book.study, progress))


def for_export(book: Book, progress: Progress = silent, *, with_comparison: bool = True) -> Book:
    """The plan that the log calls for. An amount not yet revised is applied, but not saved."""
    pending = any(entry.amount_changed for entry in book.study.log)
    book = (revise if pending else plan)(book, progress)
    if not with_comparison:
        return book
    from pavexl.planning import comparison

    try:
        return book.with_results(book.outcome, comparison=comparison.compare(book.study, progress))
    except InputError as error:
        if error.problems[0].key != "planning.nothing_to_compare":
            raise
        return book


def fit(book: Book, progress: Progress = silent) -> Book:
    """Curves from the inspections, and the plan that follows from them."""
    if book.problems:
        check(book)
    study, fits = fit_curves(book.study)
    book = plan(book.with_study(study), progress)
    return book.with_results(book.outcome, fits=fits)


def remarks(book: Book) -> list[Problem]:
    """Every warning about the inputs, and every notice about the results."""
    notices = [n for result in (book.outcome, book.comparison) if result for n in result.notices]
    return [*book.warnings, *notices]


def _merged(read: tuple[Problem, ...], found: Iterable[Problem]) -> tuple[Problem, ...]:
    """A cell that could not be read counts as blank, and must not be reported again as such."""
    places = {problem.place for problem in read}
    rows = {_row_of(problem) for problem in read}

    def is_new(problem: Problem) -> bool:
        if problem.key == "planning.missing":
            return _row_of(problem) not in rows
        if problem.key.startswith("planning.no_") and not problem.place.cell:
            return not read
        return problem.place not in places if problem.place.cell else problem not in read

    return (*read, *filter(is_new, found))


def _row_of(problem: Problem) -> tuple[str, str]:
    cell = problem.place.cell.partition(":")[0]
    return problem.place.sheet, "".join(filter(str.isdigit, cell))
