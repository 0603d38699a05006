"""Bring inspections into a book: those of an ordinary ledger, or years of them at once."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pavexl.cells.grid import Grid
from pavexl.cells.years import LAST_PLAN_YEAR
from pavexl.ledger.account import ImportAccount
from pavexl.ledger.by_posts import is_by_posts, with_places
from pavexl.ledger.inspections import (
    days_of,
    has_a_row_for_each_visit,
    inspection_layouts,
    read_inspections,
)
from pavexl.ledger.ledger import Ledger
from pavexl.ledger.mapping import ColumnMapping
from pavexl.ledger.recognition import recognise
from pavexl.ledger.section_reader import SectionReader
from pavexl.ledger.sources import Matching
from pavexl.ledger.update import update_by_id
from pavexl.ledger.year_columns import layouts_by_year
from pavexl.model.columns import CONDITION_COLUMNS, YEAR_COLUMNS, column_header
from pavexl.model.filling import fill_network
from pavexl.model.sections import SectionTable
from pavexl.model.stretches import has_place
from pavexl.planning.forecasting.inspections import Inspection, Inspections, inspections_in
from pavexl.planning.forecasting.latest_inspections import all_inspections, showing_latest
from pavexl.planning.forecasting.survey import forecast_score, under_present_ids
from pavexl.planning.study import Study
from pavexl.problems import InputError, Place, Problem, first_few
from pavexl.words import Message
from pavexl.workbook.book import Book


class LedgerSurvey:
    """The inspections in a ledger that is being laid over a study's sections."""

    def __init__(self, before: Study, ledger: Ledger, mapping: ColumnMapping) -> None:
        self.table, grid = ledger.sections, ledger.layout.grid
        self.remarks: list[Message] = []
        self._kept = all_inspections(before)
        self._new: list[Inspection] = []
        days = days_of(self.table, grid)
        # A first ledger's inspections stand in Projects, which lacks only their days.
        if len(before.sections) or any(days):
            self._add_rows(before, inspections_in(self.table, days))
        if before.settings.preset != "paper":
            self._add_year_columns(replace(before, sections=ledger.sections), grid, mapping)

    def kept_in(self, updated: Study) -> Study:
        if not self._new and not len(self._kept):
            return updated
        return showing_latest(updated, self._kept.adding(self._new))

    def _add_rows(self, before: Study, found: dict[int, Inspection]) -> None:
        superseded = [
            row
            for row, new in found.items()
            if new.year
            and (visits := self._kept.of(new.section_id))
            and new.order < visits[-1].order
            and not new.is_same_visit(visits[-1])
        ]
        # The ledger without what later inspections have overtaken.
        self.table = without_inspections(self.table, superseded, CONDITION_COLUMNS + YEAR_COLUMNS)
        self.remarks = forecast_score(before, list(found.values()))
        if superseded:
            self.remarks.append(Message("forecast.survey.older", {"count": len(superseded)}))
        new_measures = {each.section_id: each.measures for each in found.values()}
        replaced_undated = [
            each
            for each in inspections_in(before.sections).values()
            if not each.year and new_measures.get(each.section_id, each.measures) != each.measures
        ]
        self._new = [*replaced_undated, *(each for each in found.values() if each.year)]

    def _add_year_columns(self, study: Study, grid: Grid, mapping: ColumnMapping) -> None:
        """A ledger may keep earlier surveys beside the latest, under headers such as MCI (R1)."""
        layouts = layouts_by_year(grid, [rule.header for rule in mapping.rules if rule.key == "id"])
        if dated := {year: layout for year, layout in layouts.items() if year}:
            try:
                read = read_inspections(dated, mapping, study)
            except InputError as error:
                cause = error.problems[0].text(study.language)
                self.remarks.append(Message("forecast.survey.years_unread", {"cause": cause}))
                return
            self._new = [*read.inspections, *self._new]
            years = ", ".join(map(str, dated))
            self.remarks.append(Message("forecast.survey.year_columns", {"years": years}))


def holds_years_of_inspections(grids: Sequence[Grid], mapping: ColumnMapping, study: Study) -> bool:
    """Whether a file given to the Import button is of past inspections, and no ledger."""
    if not len(study.sections):
        return False
    layouts = inspection_layouts(grids, mapping, study)
    if None in layouts and len(layouts) == 1:
        return has_a_row_for_each_visit(layouts[None], mapping)
    meanings = [recognise(header.parts) for header in next(iter(layouts.values())).headers]
    return not any(each and each.key in ("length_m", "area_m2", "end_m") for each in meanings)


def is_known_by_posts(grids: Sequence[Grid], mapping: ColumnMapping, study: Study) -> bool:
    """Whether a table of inspections is to be matched to the sections by posts, and not by ids."""
    layout = next(iter(inspection_layouts(grids, mapping, study).values()))
    matching = Matching(layout, study.treatments, study.road_classes)
    matching.follow(mapping)
    matching.recognise()
    if "start_m" not in matching.sources or not has_place(study.sections).any():
        return False
    reader = SectionReader(layout, mapping, (), study.settings.first_year <= LAST_PLAN_YEAR)
    # With no ids, the reader of posts can best say what is wrong.
    has_ids = "id" in reader.sources or {*study.sections.ids} & {*reader.sections.text("name")}
    return not has_ids or is_by_posts(reader, with_places(reader), study, True)


def with_inspections(book: Book, grids: Sequence[Grid], mapping: ColumnMapping) -> Book:
    """The book with a table's inspections. No section is added, and no size is changed."""
    before = book.study
    if not len(before.sections):
        raise InputError([Problem("forecast.no_sections_yet")])
    read = read_inspections(inspection_layouts(grids, mapping, before), mapping, before)
    place, new = Place(read.source), under_present_ids(before, read.inspections)
    known = {*before.sections.ids, *(i for each in before.section_changes for i in each.old_ids)}
    unknown = list(
        dict.fromkeys(e.section_id for e in read.inspections if e.section_id not in known)
    )
    strangers = {"count": len(unknown), "ids": first_few(unknown)}
    if not new:
        raise InputError([Problem("forecast.unknown_ids", place, None, strangers)])
    warnings = [Problem("forecast.unknown_ids", place, None, strangers)] * bool(unknown)
    distinct = Inspections().adding(new)
    if overruled := [
        each.section_id
        for each in new
        if all(
            (v.year, v.measures) != (each.year, each.measures) for v in distinct.of(each.section_id)
        )
    ]:
        repeats = {"count": len(overruled), "ids": first_few(list(dict.fromkeys(overruled)))}
        warnings.append(Problem("forecast.repeated_visit", place, None, repeats))

    kept = all_inspections(before)
    study = showing_latest(before, kept.adding(distinct))
    years = [each.year for each in distinct if each.year]
    summary = {
        "count": len(distinct),
        "first": min(years),
        "last": max(years),
        "added": len(study.inspections) - len(kept),
        "measures": ", ".join(column_header(k, study.language) for k in sorted(read.measures)),
    }
    rows = [row for row, each in enumerate(study.sections.ids) if each in distinct.by_section]
    network = fill_network(study.sections.only(rows), study.road_classes, study.settings)
    account = ImportAccount(
        read.source,
        len(rows),
        float(np.nansum(network.length_m)),
        float(np.nansum(network.area_m2)),
        (Message("forecast.survey.read", summary), *forecast_score(before, new)),
        headers=read.headers,
        set_aside=tuple(read.set_aside),
        is_update=True,
        changes=update_by_id(before.sections, study.sections).changes,
    )
    return replace(book.with_study(study), warnings=tuple(warnings), account=account)


def without_inspections(
    table: SectionTable, rows: Sequence[int], columns: Sequence[str]
) -> SectionTable:
    keys, blank = set(columns), np.isin(np.arange(len(table)), rows)
    numbers = {k: np.where(blank, np.nan, table.numbers[k]) for k in keys & table.numbers.keys()}
    texts = {k: np.where(blank, "", table.texts[k]).tolist() for k in keys & table.texts.keys()}
    return replace(table, numbers={**table.numbers, **numbers}, texts={**table.texts, **texts})
