"""Works: one row for each work, by site, and for each decision about the years to come."""

from dataclasses import replace
from typing import Any, get_args

from pavexl.cells.grid import Cell
from pavexl.cells.spelling import fold
from pavexl.cells.values import cell_text, states_unit
from pavexl.model.treatments import Treatment
from pavexl.planning.history import former_ids
from pavexl.planning.history.contracts import rows_by_site
from pavexl.planning.sites import SiteFinder
from pavexl.planning.study import Work, WorkStatus
from pavexl.problems import Problem
from pavexl.workbook.book import Book
from pavexl.workbook.codecs import ID, PROSE, TEXT, YEAR, YEN, Codec, choice, integer
from pavexl.workbook.content import SheetContent
from pavexl.workbook.forms import Field, Form, Reading, Row
from pavexl.workbook.sheets.parts import Names, input_sheet
from pavexl.workbook.terms import Terms

_STATUS = choice("common.status", get_args(WorkStatus))
_SITE_STATUS = choice("common.status", ("allocated", "contracted", "done", "carried", "slipped"))
_SIZE = Codec("count", TEXT.parse)
FORM = Form(
    "works",
    (
        Field("section_id", ID, 12, "both", required=True, repeats=True),
        Field("name", TEXT, 18, shown_only=True),
        Field("year", YEAR, 7, "both", required=True, repeats=True),
        Field("status", _STATUS, 13, "both", required=True, repeats=True),
        Field("treatment", TEXT, 18, "both", repeats=True),
        Field("price_yen", YEN, 13, "both"),
        Field("site", integer(1, 10**7), 7, "both", repeats=True, optional=True),
        Field("site_status", _SITE_STATUS, 12, "both", optional=True),
        Field("site_price_yen", YEN, 14, "both", optional=True),
        Field("site_total_yen", YEN, 13, shown_only=True),
        *(
            Field(key, _SIZE, 8, shown_only=True)
            for key in ("start_m", "end_m", "length_m", "area_m2")
        ),
        Field("until_year", YEAR, 9, repeats=True),
        Field("note", PROSE, 30),
        # Users know a treatment by its name. The key lets history outlive a change of that name.
        Field("treatment_key", TEXT, 15, "pavexl", rarely_used=True),
        Field("slipped_from", YEAR, 10, "pavexl", rarely_used=True, optional=True),
        Field("carried_from", YEAR, 10, "pavexl", rarely_used=True, optional=True),
    ),
    # A work's year and status both change, so only the row it was read from says where it belongs.
    identity=("row",),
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

    works, grid = [], reading.grids[FORM.key]
    # Format 1 called a slipped work 繰越, which now means one that takes its money with it.
    is_old, reworded = reading.format_version == 1, []
    for row in FORM.read(reading):
        values, number = dict(row.values), row.origin.row or 0
        typed = {key: grid.cell(number, column) for key, column in row.origin.columns.items()}
        if (
            is_old
            and values["status"] == "carried"
            and fold(cell_text(typed["status"])) != "carried"
        ):
            values["status"] = "slipped"
            reworded.append((number, 0))
        treatment = treatment_of(row, values.pop("treatment", ""), values.pop("treatment_key", ""))
        confirmed = states_unit(typed.get("site_price_yen") or typed["price_yen"])
        works.append(Work(**values, treatment=treatment, confirmed=confirmed, origin=row.origin))
    if found := reading.found.get(FORM.key):
        found = replace(found, rows={(number, 0): number for number in found.rows.values()})
        reading.found[FORM.key] = found.with_stale(reworded, "status")
    return tuple(works)


def content(book: Book, terms: Terms) -> SheetContent:
    names, sites, found = Names(book.study), _sites(book), book.found.get(FORM.key)
    former = former_ids(book.study)

    def name_of(work: Work) -> Cell:
        """A section that was handed over keeps the name that its row had."""
        if found and work.section_id in former:
            return found.cell((work.origin.row, 0), "name")
        return names.section(work.section_id)

    records = [
        vars(work)
        | sites.get(at, {})
        | {
            "row": work.origin.row,
            "name": name_of(work),
            "treatment": names.treatment(work.treatment),
            "treatment_key": work.treatment,
        }
        for at, work in enumerate(book.study.works)
    ]
    table = replace(FORM.table(records, terms, found), filtered=True)
    return input_sheet(
        table, terms.language, found, author="both", frozen_key="section_id", paper="A3 landscape"
    )


def _sites(book: Book) -> dict[int, dict[str, Any]]:
    """What is shown of each site, by the place of its first row. Slipped rows have left it."""
    study, by_site = book.study, rows_by_site(book.study.works)
    if not (by_site and study.road_classes):
        return {}
    finder = book.outcome.site_finder if book.outcome else SiteFinder(study)
    shown = {}
    for (year, _), places in by_site.items():
        places = [at for at in places if study.works[at].status != "slipped"]
        if not (parts := finder.of_year(year, [study.works[at] for at in places])):
            continue
        posts_m = [
            post for part in parts for post in (part.start_m, part.end_m) if post is not None
        ]
        is_one_road = len({(part.route, part.direction) for part in parts}) == 1
        shown[places[0]] = {
            "site_total_yen": sum(part.price_yen for part in parts),
            "start_m": min(posts_m, default=None) if is_one_road else None,
            "end_m": max(posts_m, default=None) if is_one_road else None,
            "length_m": _size(sum(part.length_m for part in parts)),
            "area_m2": _size(sum(part.area_m2 for part in parts)),
        }
    return shown


def _size(amount: float) -> float | None:
    """None for a section that has left Projects, or whose size cannot be worked out."""
    return round(amount, 1) if amount > 0 else None
