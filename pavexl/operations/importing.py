"""Bring an office's file into a book: its first sections, this year's update, or its programme."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import numpy as np

from pavexl.cells.grid import Grid
from pavexl.files import read_grids
from pavexl.files.limits import MAX_SECTIONS, refusal
from pavexl.ledger.account import ImportAccount, remark
from pavexl.ledger.doubts import unlikely_values
from pavexl.ledger.ledger import Ledger
from pavexl.ledger.mapping import PROGRAMME_KEYS, ColumnMapping, FileKind
from pavexl.ledger.programme import ProgrammeTable, find_programme, is_only_programme
from pavexl.ledger.update import Update, update_by_id
from pavexl.model.columns import CONDITION_COLUMNS
from pavexl.model.filling import fill_network
from pavexl.model.sections import SectionTable
from pavexl.operations.inspections import (
    LedgerSurvey,
    holds_years_of_inspections,
    is_known_by_posts,
    with_inspections,
)
from pavexl.planning.checks import check_study
from pavexl.planning.history.rolling import rolled
from pavexl.planning.study import Study
from pavexl.problems import InputError, Place, Problem, first_few
from pavexl.words import Message
from pavexl.workbook.book import Book

NO_OPTIONS = ColumnMapping()


def import_file(
    book: Book, path: Path, options: ColumnMapping = NO_OPTIONS, kind: FileKind = "any"
) -> Book:
    encoding = (book.mapping or NO_OPTIONS).under(options).encoding
    with _in_language_of(book):
        grids = read_grids(path, encoding=encoding or None)
    return import_into(book, grids, options, kind)


def import_into(
    book: Book, grids: Sequence[Grid], options: ColumnMapping = NO_OPTIONS, kind: FileKind = "any"
) -> Book:
    """The book with the file's sections, inspections or programme. Its log is untouched."""
    with _in_language_of(book):
        _require_readable(book)
        study, notices = rolled(book.study)
        imported = _with_file(book.with_study(study), grids, options, kind)
    return replace(imported, warnings=(*notices, *imported.warnings))


def _with_file(book: Book, grids: Sequence[Grid], options: ColumnMapping, kind: FileKind) -> Book:
    kept = book.mapping or NO_OPTIONS
    mapping = kept.under(options)
    if table := _programme_in(grids, mapping, book.study, kind):
        from pavexl.operations.programme import with_programme

        # The ledger's header for its ids is kept, though the programme has another.
        own = ColumnMapping(tuple(rule for rule in mapping.rules if rule.key in PROGRAMME_KEYS))
        others = [rule for rule in kept.rules if rule.key not in PROGRAMME_KEYS]
        kept = replace(kept, rules=(*others, *own.to_keep(())))
        return replace(with_programme(book, table, mapping), mapping=kept)
    if options.fixed:
        raise InputError([Problem("importing.fixed_needs_programme", Place("--fixed"))])
    if kind == "inspections" or holds_years_of_inspections(grids, mapping, book.study):
        if not is_known_by_posts(grids, mapping, book.study):
            return with_inspections(book, grids, mapping)
        return _with_ledger(book, grids, mapping, is_survey=True)
    return _with_ledger(book, grids, mapping)


def _programme_in(
    grids: Sequence[Grid], mapping: ColumnMapping, study: Study, kind: FileKind
) -> ProgrammeTable | None:
    if kind == "programme":
        if table := find_programme(grids, mapping, study):
            return table
        names = ", ".join(grid.name for grid in grids)
        raise InputError([Problem("importing.no_programme", Place(names))])
    if kind != "any" or not len(study.sections):
        return None
    table = find_programme(grids, mapping, study)
    return table if table and is_only_programme(table, grids, mapping, study) else None


@contextmanager
def _in_language_of(book: Book) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(error.problems, book.study.language) from None
    except MemoryError:
        raise InputError([Problem("tables.out_of_memory")], book.study.language) from None


def _with_ledger(
    book: Book, grids: Sequence[Grid], mapping: ColumnMapping, *, is_survey: bool = False
) -> Book:
    ledger = Ledger(grids, mapping, book.study, is_survey=is_survey)
    ledger.settle(_faults_in_study(ledger))
    if ledger.by_posts:
        from pavexl.operations.by_posts import SurveyImport

        survey = SurveyImport(ledger)
        study, warnings, account = survey.study, survey.warnings, survey.account()
    else:
        study, warnings, account = _by_id(ledger)
    if (count := len(study.sections)) > MAX_SECTIONS:
        raise refusal("too_many_sections", ledger.source, rows=count, limit=MAX_SECTIONS)
    columns = tuple(
        source.as_rule() for source in ledger.reader.sources.values() if not source.is_among_words
    )
    # The flags' other options were asked for this file alone, and so are its rows of sums.
    kept = replace(book.mapping or NO_OPTIONS, rules=ledger.mapping.to_keep(columns), sums=None)
    return replace(book.with_study(study), warnings=tuple(warnings), mapping=kept, account=account)


def _by_id(ledger: Ledger) -> tuple[Study, list[Problem], ImportAccount]:
    study = ledger.study
    survey = LedgerSurvey(study, ledger, ledger.mapping)
    update = update_by_id(study.sections, survey.table) if len(study.sections) else None
    study = survey.kept_in(replace(study, sections=update.sections if update else ledger.sections))
    study, about_lines = ledger.lines.joined_to(study, ledger.sections.ids)
    warnings = [*ledger.warnings, *unlikely_values(ledger.sections), *about_lines]
    if update:
        warnings += _doubts_about(update, ledger)
    return study, warnings, _account(ledger, study, update, survey.remarks)


def _require_readable(book: Book) -> None:
    """A cell of the book that could not be read would be lost, and bad standards fill no blanks."""
    errors, _ = check_study(replace(book.study, sections=SectionTable(), works=(), log=()))
    problems = [*book.problems, *(each for each in errors if each.key != "planning.no_sections")]
    if problems:
        raise InputError(problems)


def _faults_in_study(ledger: Ledger) -> list[Problem]:
    """What only the book's settings show, such as a rating off their scale."""
    if ledger.lines.only_joins:
        # Such a file gives no values, and may draw one section as several features.
        return []
    is_update = len(ledger.study.sections) > 0
    if not (is_update or ledger.mapping.set_aside or ledger.by_posts):
        # Whatever the book is used for will check it, and name the same cells.
        return []
    errors, _ = check_study(replace(ledger.study, sections=ledger.sections, works=(), log=()))
    return [each for each in errors if not (is_update and each.key == "planning.missing")]


def _doubts_about(update: Update, ledger: Ledger) -> Iterator[Problem]:
    place = Place(ledger.source)
    if len(update.added_ids) == len(ledger.sections) and not ledger.former_ids:
        yield Problem("importing.no_id_matches", place)
    if renamed := [c.section_id for c in update.changes if c.key == "name" and c.before]:
        arguments = {"count": len(renamed), "ids": first_few(renamed)}
        yield Problem("importing.names_changed", place, None, arguments)
    years = dict(zip(update.sections.ids, update.sections.number("inspection_year"), strict=True))
    old = ledger.study.sections
    old_years = dict(zip(old.ids, old.number("inspection_year"), strict=True))
    inspected = dict.fromkeys(c.section_id for c in update.changes if c.key in CONDITION_COLUMNS)
    undated = [
        each for each in inspected if np.isnan(years[each]) or years[each] <= old_years[each]
    ]
    if undated:
        arguments = {"count": len(undated), "ids": first_few(undated)}
        yield Problem("importing.year_unchanged", place, None, arguments)


def _account(
    ledger: Ledger, study: Study, update: Update | None, survey_remarks: Sequence[Message]
) -> ImportAccount:
    read, remarks = ledger.sections, list(ledger.remarks())
    if update:
        positions = {section_id: section for section, section_id in enumerate(study.sections.ids)}
        read = study.sections.only([positions[each] for each in read.ids])
        remarks += (
            remark("own_kept", header=header, count=count)
            for header, count in update.own_differences.items()
        )
    network = fill_network(read, study.road_classes, study.settings)
    account = ImportAccount(
        ledger.source,
        len(read),
        float(np.nansum(network.length_m)),
        float(np.nansum(network.area_m2)),
        (*remarks, *survey_remarks),
        {key: int(flags.sum()) for key, flags in network.assumed.items()},
        tuple(header.label for header in ledger.layout.headers),
        ledger.set_aside,
    )
    if update is None:
        return account
    set_aside = {row.section_id for row in ledger.set_aside}
    return replace(
        account,
        is_update=True,
        changes=update.changes,
        added_ids=update.added_ids,
        absent_ids=tuple(each for each in update.absent_ids if each not in set_aside),
    )
