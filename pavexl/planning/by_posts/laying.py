"""Surveyed units laid over sections: each section's inspections, and where its bad spots lie."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from math import isnan

import numpy as np

from pavexl.model.arrays import Flags, Floats, Ints
from pavexl.model.diagnosis import NO_GRADE, diagnose
from pavexl.model.sections import SectionTable
from pavexl.model.settings import Settings
from pavexl.model.stretches import Overlay, Stretch, overlay, pieces_of, posts_of, stretches_of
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


def inspections_of(
    units: SurveyUnits, ids: Sequence[str], places: Sequence[Stretch], settings: Settings
) -> list[Inspection]:
    """One for each section and year: the mean by area of the units that cover it."""
    laid = overlay(units.stretches, places)
    if not len(laid.section):
        return []
    year, width_m = units.columns["year"][laid.stretch], units.columns["width_m"][laid.stretch]
    visits, visit = np.unique(laid.section * 10_000 + year, return_inverse=True)
    sections, years, count = *np.divmod(visits, 10_000), len(visits)
    usual_width_m = np.nan_to_num(mean_by(visit, width_m, laid.length_m, count), nan=1)
    area_m2 = laid.length_m * np.where(np.isnan(width_m), usual_width_m[visit], width_m)

    means = {
        key: _middle_grade(visit, values[laid.stretch], area_m2, count)
        if key == "soundness"
        else mean_by(visit, values[laid.stretch], area_m2, count)
        for key, values in units.measures.items()
    }
    if SHARE_KEY not in means:
        grade = diagnose(units.as_table(), settings).grade[laid.stretch]
        percent = np.where(grade == NO_GRADE, np.nan, 100.0 * (grade == 3))
        means[SHARE_KEY] = mean_by(visit, percent, laid.length_m, count).round(1)
    days = np.zeros(count, dtype=np.int64)
    np.maximum.at(days, visit, units.columns["day"][laid.stretch])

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


def with_surveyed(study: Study, found: Sequence[Inspection]) -> Study:
    """Each takes the place of the section's inspections of its year."""
    dated = [each for each in found if each.year]
    study = showing_latest(study, all_inspections(study).replacing(dated))
    # A result with no year is taken as today's, unless the section has one with a year.
    undated = {
        x.section_id: x for x in found if not x.year and not study.inspections.of(x.section_id)
    }
    by_row = {row: undated[each] for row, each in enumerate(study.sections.ids) if each in undated}
    return replace(study, sections=with_rows(study.sections, by_row))


def with_own_results(study: Study, piece_ids: Sequence[str]) -> Study:
    """The pieces of a split get what was measured on each, in place of the mean of the whole.

    A year whose result for the whole came from elsewhere, or has been retyped, stays as it is.
    """
    units, settings, sections = study.survey_units, study.settings, study.sections
    if not len(units):
        return study
    pieces = sections.only([sections.ids.index(each) for each in piece_ids])
    places = stretches_of(pieces)
    start_m, end_m = posts_of(places)
    whole = places[0]._replace(start_m=start_m.min(), end_m=end_m.max())
    inherited = [*study.inspections.of(piece_ids[0]), *inspections_in(pieces).values()]
    years = {
        mean.year
        for mean in inspections_of(units, [""], [whole], settings)
        if any(_result(each) == _result(mean) for each in inherited)
    }
    own = inspections_of(units, piece_ids, places, settings)
    return with_surveyed(study, [each for each in own if each.year in years])


def spots_in_grade_iii(
    units: SurveyUnits, sections: SectionTable, settings: Settings, wanted: Flags
) -> dict[int, list[tuple[float, float]]]:
    """By row: the posts between which a lane was grade III, at the section's latest inspection."""
    if not len(units):
        return {}
    laid = overlay(units.stretches, stretches_of(sections))
    latest = np.nan_to_num(sections.number("inspection_year"))[laid.section]
    is_bad = diagnose(units.as_table(), settings).grade[laid.stretch] == 3
    is_bad &= (units.columns["year"][laid.stretch] == latest) & wanted[laid.section]
    pieces = pieces_of(laid.section[is_bad], laid.start_m[is_bad], laid.end_m[is_bad])
    spots = defaultdict(list)
    for row, *posts_m in zip(pieces.group.tolist(), pieces.start_m, pieces.end_m, strict=True):
        spots[row].append((float(posts_m[0]), float(posts_m[1])))
    return spots


def _result(inspection: Inspection) -> object:
    """Without the share in grade III, which moves with the thresholds in Settings."""
    return inspection.year, {k: v for k, v in inspection.measures.items() if k != SHARE_KEY}


def _middle_grade(groups: Ints, grades: Floats, area_m2: Floats, count: int) -> Floats:
    """Grades have no mean. This is the worst one that at least half of the area is in, or below."""
    middle = np.full(count, np.nan)
    for grade in range(len(GRADES)):
        is_as_bad = np.where(np.isnan(grades), np.nan, grades >= grade)
        middle[mean_by(groups, is_as_bad, area_m2, count) >= 0.5 - 1e-9] = grade
    return middle
