"""Road classes, and Curves: the points of each class's deterioration by age."""

from dataclasses import replace

from pavexl.model.road_classes import RoadClass
from pavexl.model.sections import NUMBER_COLUMNS
from pavexl.workbook import codecs
from pavexl.workbook.book import Book
from pavexl.workbook.codecs import PROSE, TEXT, condition, number
from pavexl.workbook.content import SheetContent
from pavexl.workbook.forms import Field, Form, Reading
from pavexl.workbook.sheets.parts import input_sheet
from pavexl.workbook.terms import Terms

_AGE = number(*NUMBER_COLUMNS["age_years"], "years")
CLASSES = Form(
    "road_classes",
    (
        Field("name", TEXT, 18, required=True),
        Field("key", TEXT, 8),
        Field("service_level_psi", condition("floor"), 12),
        Field("loss_yen_m2", number(0, 1e7, "yen", "yen"), 17, optional=True),
        Field("patch_only", codecs.FLAG, 9, optional=True),
        Field("funding", TEXT, 18, optional=True),
        Field("deterioration", codecs.choice("sheets.deterioration", ("aashto", "curve")), 14),
        Field("width_m", number(*NUMBER_COLUMNS["width_m"], "m"), 9),
        Field("lanes", number(*NUMBER_COLUMNS["lanes"], "lanes"), 9),
        Field("traffic_per_lane", number(*NUMBER_COLUMNS["traffic_per_lane"], "/day", "count"), 14),
        Field("traffic_class", codecs.TRAFFIC_CLASS, 11),
        Field("cbr", number(*NUMBER_COLUMNS["cbr"], "%"), 9),
        Field("age_years", _AGE, 10),
        Field("spread_psi", number(0.01, 5), 12, "both", rarely_used=True, optional=True),
        Field("aliases", codecs.WORDS, 36),
        Field("note", PROSE, 34),
    ),
    identity=("name",),
)
CURVES = Form(
    "curves",
    (
        Field("road_class", codecs.CLASS_KEY, 16, required=True, repeats=True),
        Field("name", TEXT, 36, shown_only=True),
        Field("age_years", _AGE, 22, required=True),
        Field("psi", condition("point"), 24, required=True),
    ),
    identity=("road_class", "age_years"),
)


def read(reading: Reading) -> tuple[RoadClass, ...]:
    classes = tuple(
        RoadClass(**{"key": row.values["name"], **row.values}, origin=row.origin)
        for row in CLASSES.read(reading)
    )
    reading.terms = replace(reading.terms, road_classes=classes)
    points: dict[str, list[tuple[float, float]]] = {each.key: [] for each in classes}
    for row in CURVES.read(reading):
        points[row.values["road_class"]].append((row.values["age_years"], row.values["psi"]))
    return tuple(replace(each, curve=tuple(sorted(points[each.key]))) for each in classes)


def content(book: Book, terms: Terms) -> SheetContent:
    found = book.found.get(CLASSES.key)
    table = CLASSES.table([vars(each) for each in terms.road_classes], terms, found)
    return input_sheet(table, terms.language, found, frozen_key="name")


def curves_content(book: Book, terms: Terms) -> SheetContent:
    points = [
        {"road_class": each.key, "name": each.name, "age_years": age_years, "psi": psi}
        for each in terms.road_classes
        for age_years, psi in each.curve
    ]
    found = book.found.get(CURVES.key)
    return input_sheet(CURVES.table(points, terms, found), terms.language, found, paper="A4")
