"""Treatments: each kind of repair, its price, its effect and when it may be used."""

from pavexl.model.sections import PRICE_RANGE_YEN_M2
from pavexl.model.treatments import Treatment
from pavexl.workbook.book import Book
from pavexl.workbook.codecs import (
    CLASS_KEYS,
    FLAG,
    PROSE,
    TEXT,
    YEAR,
    choice,
    condition,
    integer,
    number,
    several,
)
from pavexl.workbook.content import SheetContent
from pavexl.workbook.forms import Field, Form, Reading
from pavexl.workbook.sheets.parts import input_sheet
from pavexl.workbook.terms import Terms

_SURFACES = several(choice("columns.choice", ("asphalt", "concrete", "gravel", "other")))
FORM = Form(
    "treatments",
    (
        Field("name", TEXT, 20, required=True),
        Field("key", TEXT, 15),
        Field(
            "price_yen_m2", number(*PRICE_RANGE_YEN_M2, "yen", "yen"), required=True, stand_in=1.0
        ),
        Field("price_year", YEAR, 11),
        Field("added_cm", number(0, 100, "cm"), 9),
        Field("kept_share", number(0, 1, kind="share"), 9),
        Field("rebuilds", FLAG, 9),
        Field("psi_after", condition("point")),
        Field("life_share", number(0.05, 5, kind="share"), 9),
        Field("min_psi", condition("floor"), 11),
        Field("max_psi", condition("point"), 11),
        Field("road_classes", CLASS_KEYS, 11),
        Field("surfaces", _SURFACES, 16, optional=True),
        Field("least_interval_years", integer(0, 100, "years"), 9),
        Field("repeatable", FLAG, 11),
        Field("available", FLAG, 9),
        Field("note", PROSE, 28),
    ),
    identity=("name",),
)


def read(reading: Reading) -> tuple[Treatment, ...]:
    return tuple(
        Treatment(**{"key": row.values["name"], **row.values}, origin=row.origin)
        for row in FORM.read(reading)
    )


def content(book: Book, terms: Terms) -> SheetContent:
    found = book.found.get(FORM.key)
    table = FORM.table([vars(each) for each in book.study.treatments], terms, found)
    return input_sheet(table, terms.language, found, frozen_key="name")
