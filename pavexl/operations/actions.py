"""What each button and command does to a book. Each raises InputError, or returns a new book."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from pavexl.planning.checks import check_study, checked
from pavexl.planning.history.revision import replan, revise_plan, undo_plan
from pavexl.planning.history.undo import as_settled
from pavexl.planning.outcome import Outcome
from pavexl.planning.plan import with_decision_costs, with_fresh_saving
from pavexl.planning.study import Study
from pavexl.problems import InputError, Problem
from pavexl.progress import Progress, silent
from pavexl.words.budget_word import use_budget_word
from pavexl.workbook.book import Book


def check(book: Book, progress: Progress = silent) -> Book:
    """The book with what was typed since the last run taken in, and the warnings about it."""
    use_budget_word(book.study.settings.budget_word)
    if book.problems:
        raise InputError(_merged(book.problems, check_study(book.study)[0]), book.study.language)
    study, warnings = checked(book.study)
    return replace(book, study=study, warnings=_merged(book.warnings, warnings))


def check_with_amounts(book: Book, progress: Progress = silent) -> Book:
    """The Check button: also what otherwise shows only on planning. It changes no input."""
    from pavexl.planning.amounts import check_amounts

    sound = check(book)
    return replace(book, warnings=(*sound.warnings, *check_amounts(sound.study, progress)))


def plan(book: Book, progress: Progress = silent, *, fresh: bool = False) -> Book:
    book = check(book)
    return book.with_results(replan(book.study, progress=progress, fresh=fresh))


def fresh(book: Book, progress: Progress = silent) -> Book:
    """Search afresh, and hold that plan in place of the one in the workbook."""
    return plan(book, progress, fresh=True)


def revise(book: Book, progress: Progress = silent, *, fresh: bool = False) -> Book:
    return _after(book, lambda study: revise_plan(study, progress=progress, fresh=fresh))


def undo(book: Book, progress: Progress = silent) -> Book:
    """Whatever has been typed over the notified amounts since the last revision goes too."""
    return _after(book.with_study(as_settled(book.study)), lambda s: undo_plan(s, progress))


def _after(book: Book, revision: Callable[[Study], Outcome]) -> Book:
    """A revision can end what was warned of, such as overspending, or bring it back."""
    sound = check(book)
    outcome = revision(sound.study)
    ended = check_study(sound.study)[1]
    lasting = tuple(each for each in sound.warnings if each not in ended)
    warnings = _merged(lasting, check_study(outcome.study)[1])
    return replace(sound, warnings=warnings).with_results(outcome)


def compare(book: Book, progress: Progress = silent) -> Book:
    return _with_comparison(in_full(plan(book, progress), progress), progress, compute=True)


def in_full(planned: Book, progress: Progress = silent) -> Book:
    """With the figures that take searches of their own, which a revision leaves out."""
    planned = with_decisions_priced(planned, progress)
    assert planned.outcome is not None
    outcome = with_fresh_saving(planned.outcome, progress)
    return replace(planned, study=outcome.study, outcome=outcome)


def with_decisions_priced(planned: Book, progress: Progress = silent) -> Book:
    assert planned.outcome is not None
    outcome = with_decision_costs(planned.outcome, progress)
    return replace(planned, study=outcome.study, outcome=outcome)


def for_export(
    book: Book, progress: Progress = silent, *, with_comparison: bool | None = None
) -> Book:
    """The plan that the log calls for. An amount not yet revised is applied, but not saved.

    Unless a comparison is asked for or declined, it has the stored one if that is still valid.
    """
    pending = any(entry.amount_changed for entry in book.study.log)
    book = with_decisions_priced((revise if pending else plan)(book, progress), progress)
    if with_comparison is False:
        return book
    try:
        return _with_comparison(book, progress, compute=bool(with_comparison))
    except InputError as error:
        if error.problems[0].key != "planning.nothing_to_compare":
            raise
        return book


def _with_comparison(planned: Book, progress: Progress, *, compute: bool) -> Book:
    # HiGHS comes with it, and most clicks do without.
    from pavexl.planning.comparing import comparison

    assert planned.outcome is not None
    study, found = planned.study, comparison.stored(planned.study)
    if found is None and compute:
        found = comparison.compared(planned.outcome.draft, progress)
        study = comparison.keeping(study, found)
    return planned.with_results(replace(planned.outcome, study=study), comparison=found)


def fit(book: Book, progress: Progress = silent) -> Book:
    """Curves from the inspections, and the plan that follows from them."""
    from pavexl.planning.fitting import fit_curves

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
