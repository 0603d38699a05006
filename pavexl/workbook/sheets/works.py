"""Works: what was allocated, done, fixed or forbidden."""

from dataclasses import replace
from typing import get_args

from pavexl.cells.spelling import fold
from pavexl.model.treatments import Treatment
from pavexl.planning.study import Work, WorkStatus
from pavexl.problems import Problem
from pavexl.workbook.book import Book
from pavexl.workbook.codecs import ID, PROSE, TEXT, YEAR, YEN, choice
from pavexl.workbook.content import SheetContent
from pavexl.workbook.forms import Field, Form, Reading, Row
from pavexl.workbook.sheets.parts import Names, input_sheet
from pavexl.workbook.terms import Terms

_STATUS = choice("common.status", get_args(WorkStatus))
FORM = Form(
    "works",
    (
        Field("section_id", ID, 12, "both", required=True, repeats=True),
        Field("name", TEXT, 22, shown_only=True),
        Field("year", YEAR, 9, "both", required=True, repeats=True),
        Field("status", _STATUS, 16, "both", required=True, repeats=True),
        Field("treatment", TEXT, 20, "both", repeats=True),
        Field("price_yen", YEN, 16, "both"),
        Field("until_year", YEAR, 12, repeats=True),
        Field("note", PROSE, 40),
        # Users know a treatment by its name. The key lets history outlive a change of that name.
        Field("treatment_key", TEXT, 15, "pavexl", rarely_used=True),
    ),
    identity=("section_id", "year", "status"),
)


def read(reading: Reading, treatments: tuple[Treatment, ...]) -> tuple[Work, ...]:
    names = {each.key: each.name for each in treatments}
    keys = {fold(each.key): each.key for each in treatments}
    keys |= {fold(each.name): each.key for each in reversed(treatments)}

    def treatment_of(row: Row, typed: str, kept_key: str) -> str:
        if not typed or typed == names.get(kept_key):
            return typed and kept_key
        if fold(typed) in keys or kept_key not in names:
            return keys.get(fold(typed), typed)
        place, now = row.origin.place("treatment"), {"name": names[kept_key]}
        reading.warnings.append(Problem("workbook.treatment_renamed", place, typed, now))
        return kept_key

    works = []
    for row in FORM.read(reading):
        values = dict(row.values)
        treatment = treatment_of(row, values.pop("treatment", ""), values.pop("treatment_key", ""))
        works.append(Work(**values, treatment=treatment, origin=row.origin))
    return tuple(works)


def content(book: Book, terms: Terms) -> SheetContent:
    names = Names(book.study)
    records = [
        vars(work)
        | {
            "name": names.section(work.section_id),
            "treatment": names.treatment(work.treatment),
            "treatment_key": work.treatment,
        }
        for work in book.study.works
    ]
    found = book.found.get(FORM.key)
    table = replace(FORM.table(records, terms, found), filtered=True)
    return input_sheet(table, terms.language, found, author="both", frozen_key="section_id")
