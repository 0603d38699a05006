"""Surveyed units laid over sections: each section's inspections, and where its bad spots lie."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import replace
from datetime import date
from math import isnan

import numpy as np

from pavexl.model.arrays import Flags, Floats, Ints
from pavexl.model.diagnosis import NO_GRADE, diagnose
from pavexl.model.sections import SectionTable
from pavexl.model.settings import Settings
from pavexl.model.stretches import (
    Overlay,
    Stretch,
    lane_of,
    numbered,
    overlay,
    pieces_of,
    posts_of,
    stretches_of,
)
from pavexl.planning.by_posts.units import GRADES, SurveyUnits, mean_by
from pavexl.planning.forecasting.inspections import Inspection, inspections_in
from pavexl.planning.forecasting.latest_inspections import (
    all_inspections,
    showing_latest,
    with_rows,
)
from pavexl.planning.study import Study

# A survey that runs a few metres into the next section has not inspected it.
LEAST_COVERED_SHARE = 0.1
SHARE_KEY = "grade_iii_pct"
# A section and a year are sorted as one number: section 12 in 2025 is 122025.
_YEARS = 10_000


def laid_by_survey(units: SurveyUnits, places: Sequence[Stretch]) -> tuple[Overlay, Ints]:
    """The overlay, and for each of its entries the year of the survey that it belongs to.

    A survey may stop partway along a section in March, or do the other direction next year. So
    where a year's units hardly repeat those of the year before, both are the later year's survey.
    """
    laid = overlay(units.stretches, places)
    if not len(laid.section):
        return laid, laid.section
    year = units.columns["year"][laid.stretch]
    visits, visit = np.unique(laid.section * _YEARS + year, return_inverse=True)
    is_followed = np.isin(visits + 1, visits)
    if not is_followed.any():
        return laid, year

    # Which directions were surveyed on each piece of road in each year, as the bits of a number.
    # A row for the whole road sets every bit.
    pieces = pieces_of(laid.section, laid.start_m, laid.end_m)
    side = numbered(["", *(lane_of(each.direction).side for each in units.stretches)])[1:]
    bits = np.where(side == 0, -1, 1 << side % 60)[laid.stretch[pieces.stretch]]
    cells, cell = np.unique(pieces.piece * _YEARS + year[pieces.stretch], return_inverse=True)
    sides, of_visit = np.zeros((2, len(cells)), dtype=np.int64)
    np.bitwise_or.at(sides, cell, bits)
    of_visit[cell] = visit[pieces.stretch]
    is_repeated = (np.roll(cells, -1) == cells + 1) & (np.roll(sides, -1) & sides != 0)
    length_m = pieces.length_m[cells // _YEARS]
    repeated_m = np.bincount(of_visit, length_m * is_repeated, len(visits))
    # The repeat is held against the shorter of the two years. Otherwise a spot check of a road
    # that was surveyed last year would pass for the rest of that survey.
    whole_m = np.bincount(of_visit, length_m, len(visits))
    goes_on = is_followed & (repeated_m < np.minimum(whole_m, np.roll(whole_m, -1)) / 2)
    for at in np.flatnonzero(goes_on).tolist():
        # The year that ends one survey does not also begin the next.
        goes_on[at] = not (at and goes_on[at - 1])
    return laid, year + goes_on[visit]


def inspections_of(
    units: SurveyUnits, ids: Sequence[str], places: Sequence[Stretch], settings: Settings
) -> list[Inspection]:
    """One for each section and year: the mean by area of the units that cover it."""
    laid, year = laid_by_survey(units, places)
    if not len(laid.section):
        return []
    width_m = units.columns["width_m"][laid.stretch]
    visits, visit = np.unique(laid.section * _YEARS + year, return_inverse=True)
    sections, years, count = *np.divmod(visits, _YEARS), len(visits)
    usual_width_m = np.nan_to_num(mean_by(visit, width_m, laid.length_m, count), nan=1)
    area_m2 = laid.length_m * np.where(np.isnan(width_m), usual_width_m[visit], width_m)

    means = {
        key: _middle_grade(visit, values[laid.stretch], area_m2, count)
        if key == "soundness"
        else mean_by(visit, values[laid.stretch], area_m2, count)
        for key, values in units.measures.items()
    }
    grade = diagnose(units.as_table(), settings).grade[laid.stretch]
    percent = np.where(grade == NO_GRADE, np.nan, 100.0 * (grade == 3))
    if SHARE_KEY in means:
        # A unit that comes with a share of its own knows more than its mean can show.
        stated = units.columns[SHARE_KEY][laid.stretch]
        percent = np.where(np.isnan(stated), percent, stated)
    means[SHARE_KEY] = mean_by(visit, percent, laid.length_m, count).round(1)
    days = np.zeros(count, dtype=np.int64)
    is_of_that_year = units.columns["year"][laid.stretch] == year
    np.maximum.at(days, visit, units.columns["day"][laid.stretch] * is_of_that_year)

    start_m, end_m = posts_of(places)
    share = covered_m(visit, laid, count) / (end_m - start_m)[sections]
    rows = list(zip(*(each.round(2).tolist() for each in means.values()), strict=True))
    return [
        Inspection(
            ids[sections[at]],
            int(years[at]) or None,
            {
                key: GRADES[int(value)] if key == "soundness" else value
                for key, value in zip(means, rows[at], strict=True)
                if not isnan(value)
            },
            date.fromordinal(days[at]) if days[at] else None,
        )
        for at in np.flatnonzero(share >= LEAST_COVERED_SHARE - 1e-9).tolist()
    ]


def covered_m(groups: Ints, laid: Overlay, count: int) -> Floats:
    """By group of the overlay's entries: the length that they cover, in one lane or in several."""
    pieces = pieces_of(groups, laid.start_m, laid.end_m)
    return np.bincount(pieces.group, pieces.length_m, count).astype(float)


def with_surveyed(
    study: Study, found: Sequence[Inspection], outdated: Sequence[Inspection] = ()
) -> Study:
    """The study with ``found`` in place of any results of the same years, less ``outdated``."""
    dated = [each for each in found if each.year]
    kept = all_inspections(study).without_years_of([*dated, *outdated])
    study = showing_latest(study, kept.adding(dated))
    # A result with no year is taken as today's, unless the section has one with a year.
    undated = {
        x.section_id: x for x in found if not x.year and not study.inspections.of(x.section_id)
    }
    by_row = {row: undated[each] for row, each in enumerate(study.sections.ids) if each in undated}
    return replace(study, sections=with_rows(study.sections, by_row))


def surveyed_years(study: Study, section_id: str, place: Stretch) -> set[int | None]:
    """The years whose result for a section is what the kept units give for this place.

    The others came from elsewhere, or have been retyped.
    """
    sections = study.sections
    shown = sections.only([row for row, each in enumerate(sections.ids) if each == section_id])
    results = [*map(_result, (*study.inspections.of(section_id), *inspections_in(shown).values()))]
    means = inspections_of(study.survey_units, [section_id], [place], study.settings)
    return {each.year for each in means if _result(each) in results}


def with_own_results(study: Study, ids: Sequence[str], years: Collection[int | None]) -> Study:
    """New sections get what was measured on each in those years, in place of what they inherit."""
    if not years:
        return study
    places = dict(zip(study.sections.ids, stretches_of(study.sections), strict=True))
    own = inspections_of(study.survey_units, ids, [places[each] for each in ids], study.settings)
    return with_surveyed(study, [each for each in own if each.year in years])


def spots_in_grade_iii(
    units: SurveyUnits, sections: SectionTable, settings: Settings, wanted: Flags
) -> dict[int, list[tuple[float, float]]]:
    """By row: the posts between which a lane was grade III, at the section's latest inspection."""
    if not len(units):
        return {}
    laid, year = laid_by_survey(units, stretches_of(sections))
    latest = np.nan_to_num(sections.number("inspection_year"))[laid.section]
    is_bad = diagnose(units.as_table(), settings).grade[laid.stretch] == 3
    is_bad &= (year == latest) & wanted[laid.section]
    pieces = pieces_of(laid.section[is_bad], laid.start_m[is_bad], laid.end_m[is_bad])
    spots = defaultdict(list)
    for row, *posts_m in zip(pieces.group.tolist(), pieces.start_m, pieces.end_m, strict=True):
        spots[row].append((float(posts_m[0]), float(posts_m[1])))
    return spots


def _result(inspection: Inspection) -> object:
    """Without the share in grade III, which moves with the thresholds in Settings."""
    return inspection.year, {k: v for k, v in inspection.measures.items() if k != SHARE_KEY}


def _middle_grade(groups: Ints, grades: Floats, area_m2: Floats, count: int) -> Floats:
    """Grades have no mean, so this is their median by area. A tie goes to the worse grade."""
    middle = np.full(count, np.nan)
    for grade in range(len(GRADES)):
        is_as_bad = np.where(np.isnan(grades), np.nan, grades >= grade)
        middle[mean_by(groups, is_as_bad, area_m2, count) >= 0.5 - 1e-9] = grade
    return middle
