"""Bring a survey by posts into a book: make sections of it, or lay it over those that there are."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from pavexl.cells.values import cell_text
from pavexl.ledger import coverage
from pavexl.ledger.account import ImportAccount, remark
from pavexl.ledger.by_posts import are_short, on_known_routes
from pavexl.ledger.doubts import unlikely_values
from pavexl.ledger.inspections import days_of
from pavexl.ledger.ledger import Ledger
from pavexl.ledger.recognition import VAGUE, recognise
from pavexl.ledger.update import has_condition, update_by_id
from pavexl.model.columns import CONDITION_COLUMNS
from pavexl.model.filling import fill_network
from pavexl.model.sections import SectionTable
from pavexl.model.stretches import (
    SAME_POST_M,
    Stretch,
    branches_of,
    has_place,
    is_branch,
    overlay,
    route_key,
    route_names,
    stretches_of,
)
from pavexl.operations.inspections import without_inspections
from pavexl.planning.by_posts.deliveries import two_roads_on_one_route
from pavexl.planning.by_posts.laying import inspections_of, with_surveyed
from pavexl.planning.by_posts.roll_up import USUAL_LEAST_M, RolledUp, rolled_up
from pavexl.planning.by_posts.units import SurveyUnits
from pavexl.planning.forecasting.inspections import Inspection, inspections_in
from pavexl.planning.forecasting.survey import forecast_score
from pavexl.planning.history.lineage import former_ids
from pavexl.planning.study import Study
from pavexl.problems import InputError, Place, Problem


class SurveyImport:
    """``study`` has the survey in it. Raises ``InputError`` if none of it could be used."""

    def __init__(self, ledger: Ledger) -> None:
        self._ledger, self._before, self._place = ledger, ledger.study, Place(ledger.source)
        self.study = ledger.study
        rows = ledger.year_columns.spread(ledger.sections)
        self._rows, self._is_update = rows, len(ledger.study.sections) > 0
        if self._is_update and np.isnan(rows.number("inspection_year")[has_condition(rows)]).any():
            raise InputError([Problem("forecast.no_date", self._place)])
        stretches = on_known_routes(rows, self.study.sections)
        self._require_one_road_a_route({route_key(each.route) for each in stretches})
        delivered = SurveyUnits.of(rows, stretches, days_of(rows, ledger.layout.grid))
        self._remarks, doubts = coverage.overlaps(delivered, self._place)
        self.warnings = [*ledger.warnings, *_unlikely_in_units(ledger.sections), *doubts]
        self._made_ids = self._make_sections(stretches)
        self._inspected = self._lay(SurveyUnits().adding(delivered))

    def account(self) -> ImportAccount:
        ledger, study, ids = self._ledger, self.study, self.study.sections.ids
        read = {*self._inspected, *self._made_ids}
        table = study.sections.only([row for row, each in enumerate(ids) if each in read])
        network = fill_network(table, study.road_classes, study.settings)
        length_m, area_m2 = float(np.nansum(network.length_m)), float(np.nansum(network.area_m2))
        heading = [remark("read_by_posts", source=ledger.source, rows=len(ledger.sections))]
        years = sorted({int(x) for x in self._rows.number("inspection_year").tolist() if x > 0})
        if len(years) > 1:
            heading.append(remark("survey_years", count=len(years), first=years[0], last=years[-1]))
        if not self._is_update:
            heading.append(remark("totals", length_km=length_m / 1000, area_m2=area_m2))
        account = ImportAccount(
            ledger.source,
            len(table),
            length_m,
            area_m2,
            (*heading, *self._remarks, *ledger.remarks()),
            headers=tuple(header.label for header in ledger.layout.headers),
            set_aside=ledger.set_aside,
            has_totals=False,
        )
        if not self._is_update:
            return replace(account, assumed={k: int(x.sum()) for k, x in network.assumed.items()})
        return replace(
            account,
            is_update=True,
            changes=update_by_id(self._before.sections, study.sections).changes,
            added_ids=self._made_ids,
            absent_ids=tuple(each for each in ids if each not in read),
        )

    def _require_one_road_a_route(self, routes: set[str]) -> None:
        sections = self.study.sections
        is_surveyed = np.isin([route_key(each) for each in route_names(sections)], list(routes))
        surveyed = sections.only(np.flatnonzero(has_place(sections) & is_surveyed).tolist())
        problems = [
            *_unread_branches(surveyed, self._rows),
            *_shared_route(self._rows, "route_shared", by_year=True),
            *_shared_route(surveyed, "route_shared_in_projects", by_year=False),
        ]
        if problems:
            raise InputError(problems)

    def _make_sections(self, stretches: list[Stretch]) -> tuple[str, ...]:
        """Make sections of the routes that the workbook lacks, and return their ids.

        A workbook that has sections already gains more only if a least length was given.
        """
        study, least_m = self.study, self._ledger.mapping.roll_up_m
        known = set(map(route_key, route_names(study.sections)))
        new = [row for row, each in enumerate(stretches) if route_key(each.route) not in known]
        if not new or (self._is_update and least_m is None):
            return ()
        units = self._rows.only(new)
        least_m = USUAL_LEAST_M * are_short(units) if least_m is None else least_m
        taken = {*study.sections.ids, *former_ids(study), *(x.section_id for x in study.works)}
        made = rolled_up(units, least_m, study.settings, taken)
        sections = made.sections
        if self._is_update:
            sections = update_by_id(study.sections, sections).sections
        self._join_lines(replace(study, sections=sections), made, units.ids)
        self._remarks += coverage.about_sections(made, least_m)
        self.warnings += coverage.doubts_about_sections(made, self._place)
        return tuple(made.sections.ids)

    def _join_lines(self, study: Study, made: RolledUp, unit_ids: Sequence[str]) -> None:
        along = ([unit_ids[row] for row in rows] for rows in made.units_along)
        self._ledger.lines.regroup(dict(zip(made.sections.ids, along, strict=True)))
        self.study, doubts = self._ledger.lines.joined_to(study, made.sections.ids)
        self.warnings += doubts

    def _lay(self, new: SurveyUnits) -> set[str]:
        """Lay the new units over the sections, and return the ids of those that get a result."""
        study, sections = self.study, self.study.sections
        kept = study.survey_units.adding(new)
        found, outdated = self._results(new, kept)
        inspected = {each.section_id for each in found}
        if self._is_update:
            if not found and not self._made_ids:
                raise InputError([coverage.nothing_covered(new, sections, self._place)])
            covered = coverage.Coverage(new, sections, inspected)
            self._remarks += [*covered.remarks(), remark("results_only")]
            self._remarks += forecast_score(self._before, found)
            self.warnings += covered.lying_off(self._place)
            self.warnings += coverage.other_names(self._rows, self._before.sections, self._place)
        latest = coverage.LatestSurveys(kept, sections, found)
        self._remarks += latest.remarks()
        self.warnings += latest.warnings(self._place)
        self.study = with_surveyed(replace(self._dated(found), survey_units=kept), found, outdated)
        return inspected

    def _results(
        self, new: SurveyUnits, kept: SurveyUnits
    ) -> tuple[list[Inspection], list[Inspection]]:
        """The inspections that the new units add or change, and those that they outdate.

        One is outdated when the new units finish its survey, which then takes the later year.
        """
        study, ids, places = self.study, self.study.sections.ids, stretches_of(self.study.sections)
        after = inspections_of(kept, ids, places, study.settings)
        if not len(study.survey_units):
            return after, []
        laid = overlay(new.stretches, places)
        counts = laid.length_m > SAME_POST_M
        years = new.columns["year"][laid.stretch[counts]].tolist() if counts.any() else []
        touched = set(zip((ids[row] for row in laid.section[counts].tolist()), years, strict=True))
        visits = {(each.section_id, each.year or 0) for each in after}
        touched |= {(section_id, year + 1) for section_id, year in touched - visits}
        before = inspections_of(study.survey_units, ids, places, study.settings)
        return (
            [each for each in after if (each.section_id, each.year or 0) in touched],
            [each for each in before if (each.section_id, each.year or 0) not in visits],
        )

    def _dated(self, found: list[Inspection]) -> Study:
        """A condition with no year counts as today's, but yields to a new survey and is kept."""
        study = self.study
        since = study.settings.first_year - 1 if self._ledger.is_survey else 0
        surveyed = {each.section_id for each in found if each.year and each.year >= since}
        shown = inspections_in(study.sections)
        undated = {row: x for row, x in shown.items() if not x.year and x.section_id in surveyed}
        return replace(
            study,
            sections=without_inspections(study.sections, list(undated), CONDITION_COLUMNS),
            inspections=study.inspections.adding(undated.values()),
        )


def _unread_branches(sections: SectionTable, units: SectionTable) -> Iterator[Problem]:
    """While the branches are in an own column, each would take the results of its main line."""
    if any(sections.text("branch")):
        return
    for header, cells in sections.own_columns.items():
        meaning = recognise((header,))
        if meaning is None or meaning.key != "branch":
            continue
        is_likely = meaning.rank != VAGUE or any(branches_of(units))
        if is_likely and any(is_branch(cell_text(cell)) for cell in cells):
            yield Problem("importing.branch_unread", Place(sections.origin.sheet), header)


def _shared_route(table: SectionTable, name: str, *, by_year: bool) -> Iterator[Problem]:
    if rows := two_roads_on_one_route(table, by_year=by_year):
        one, other = (
            f"{table.text('name')[x]} {table.text('road_class')[x]}".strip() for x in rows
        )
        place, route = table.place(rows[1], "route"), route_names(table)[rows[1]]
        yield Problem(f"importing.{name}", place, route, {"one": one, "other": other})


def _unlikely_in_units(units: SectionTable) -> list[Problem]:
    """Each unit is named by its place. Its width is one lane's, and its lanes the whole road's."""
    names = [f"{each.route} {each.start_m:,.0f} m" for each in stretches_of(units)]
    found = unlikely_values(replace(units, ids=names))
    return [each for each in found if each.key != "importing.unlikely_lanes"]
