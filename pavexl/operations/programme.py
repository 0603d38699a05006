"""Bring an office's own programme into a book: as the plan to start from, or as fixed works."""

from collections.abc import Sequence
from dataclasses import replace

from pavexl.ledger.account import ImportAccount, remark
from pavexl.ledger.mapping import ColumnMapping
from pavexl.ledger.programme import ProgrammeTable, read_programme
from pavexl.planning.checks import check_study
from pavexl.planning.history import open_year_of
from pavexl.planning.history.lineage import heirs_of
from pavexl.planning.steady.held import HeldPlan, PlannedWork
from pavexl.planning.study import Study, Work
from pavexl.problems import InputError, Place, Problem, first_few
from pavexl.words import Message
from pavexl.workbook.book import Book


def with_programme(book: Book, table: ProgrammeTable, mapping: ColumnMapping) -> Book:
    study, source = book.study, table.layout.grid.name
    read = read_programme(table, mapping, study)
    years = range(open_year_of(study), study.settings.fiscal_years.stop)
    recorded = {
        (each.section_id, each.year)
        for each in study.works
        if not each.is_ban and each.status != "fixed"
    }
    works: list[Work] = []
    left_out: dict[str, list[str]] = {}
    for work in _under_present_ids(read.works, study):
        if work.year in years and (work.section_id, work.year) not in recorded:
            works.append(work)
        else:
            why = "recorded" if work.year in years else "outside"
            left_out.setdefault(why, []).append(work.origin.place("year").cell)
    if not works:
        span = {"first": years.start, "last": years.stop - 1}
        raise InputError([Problem("importing.no_works", Place(source), None, span)])

    if mapping.fixed:
        study, warnings = _with_fixed_works(study, works, source)
    else:
        planned = (PlannedWork(each.section_id, each.year, each.treatment) for each in works)
        study, warnings = replace(study, held=HeldPlan(tuple(planned))), []
    remarks = [
        _summary(works, source, mapping.fixed),
        *(
            remark(f"programme_{why}", count=len(cells), cells=first_few(cells))
            for why, cells in left_out.items()
        ),
    ]
    if read.undated_rows:
        remarks.append(remark("programme_undated", rows=first_few(read.undated_rows)))
    headers = tuple(header.label for header in table.layout.headers)
    account = ImportAccount(
        source,
        len(works),
        0,
        0,
        tuple(remarks),
        headers=headers,
        set_aside=tuple(read.set_aside),
        has_totals=False,
    )
    return replace(book.with_study(study), warnings=tuple(warnings), account=account)


def _under_present_ids(works: Sequence[Work], study: Study) -> list[Work]:
    """A work on a section that was split goes to each piece, and one on a merged section once."""
    heirs, present = heirs_of(study), set(study.sections.ids)
    by_place = {
        (heir, work.year): replace(work, section_id=heir)
        for work in works
        for heir in heirs.get(work.section_id, (work.section_id,))
        if heir in present
    }
    return list(by_place.values())


def _with_fixed_works(
    study: Study, works: Sequence[Work], source: str
) -> tuple[Study, list[Problem]]:
    """A work that is fixed already takes the programme's treatment, and keeps its note."""
    new, kept = {(each.section_id, each.year): each for each in works}, []
    for old in study.works:
        same = new.pop((old.section_id, old.year), None) if old.status == "fixed" else None
        if same and same.treatment not in ("", old.treatment):
            kept.append(replace(old, treatment=same.treatment, price_yen=None))
        else:
            kept.append(old)
    fixed = replace(study, works=(*kept, *new.values()))
    known, (errors, warnings) = set(check_study(study)[0]), check_study(fixed)
    if caused := [each for each in errors if each not in known]:
        raise InputError(caused)
    return fixed, [each for each in warnings if each.place.sheet == source]


def _summary(works: Sequence[Work], source: str, fixed: bool) -> Message:
    years = [each.year for each in works]
    name = "programme_fixed" if fixed else "programme_held"
    return remark(name, source=source, works=len(works), first=min(years), last=max(years))
