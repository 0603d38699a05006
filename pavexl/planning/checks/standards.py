"""Checks of the settings, the treatments and the road classes."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from pavexl.model.condition import has_rating_scale
from pavexl.model.filling import UNKNOWN_CLASS, class_numbers
from pavexl.model.road_classes import RoadClass
from pavexl.model.treatments import Treatment
from pavexl.planning.checks.faults import Faults
from pavexl.planning.study import Study
from pavexl.problems import NOWHERE

FARTHEST_PRICE_YEARS = 100


def check_standards(study: Study, faults: Faults) -> None:
    _check_settings(study, faults)
    if not any(each.available for each in study.treatments):
        faults.error("no_treatments", NOWHERE)
    if not study.road_classes:
        faults.error("no_road_classes", NOWHERE)
    _check_keys(study.treatments, faults)
    _check_keys(study.road_classes, faults)
    for treatment in study.treatments:
        _check_treatment(study, treatment, faults)
    for road_class in study.road_classes:
        _check_class(study, road_class, faults)


def _check_settings(study: Study, faults: Faults) -> None:
    settings = study.settings
    if settings.soundness_iii_below > settings.soundness_ii_below:
        place = study.setting_place("soundness_iii_below")
        faults.error("soundness_order", place, settings.soundness_iii_below)
    for measure in ("cracking", "rutting", "iri"):
        limit_ii, limit_iii = (getattr(settings, f"{measure}_{grade}") for grade in ("ii", "iii"))
        if limit_iii < limit_ii:
            faults.error("threshold_order", study.setting_place(f"{measure}_iii"), limit_iii)
    ratings = study.sections.number("rating")
    uses_ratings = settings.condition_index == "rating" or not np.isnan(ratings).all()
    if uses_ratings and not has_rating_scale(settings):
        faults.error("no_rating_scale", study.setting_place("rating_best"))
    default = settings.default_road_class
    if default and len(study.road_classes) > 1 and _is_unknown(study, default):
        faults.error("unknown_class", study.setting_place("default_road_class"), default)


def _check_keys(rows: Sequence[Treatment | RoadClass], faults: Faults) -> None:
    seen = set()
    for row in rows:
        if row.key in seen:
            faults.error("repeated_key", row.origin.place("key"), row.key)
        seen.add(row.key)


def _check_treatment(study: Study, treatment: Treatment, faults: Faults) -> None:
    place = treatment.origin.place
    for name in treatment.road_classes:
        if _is_unknown(study, name):
            faults.error("unknown_class", place("road_classes"), name)
    if treatment.max_psi is not None and (treatment.min_psi or 0) > treatment.max_psi:
        faults.error("empty_range", place("min_psi"), treatment.name)
    price_year = treatment.price_year or study.settings.first_year
    far = abs(price_year - study.settings.first_year) > FARTHEST_PRICE_YEARS
    if far and study.settings.price_growth:
        faults.error("price_year_far", place("price_year"), price_year, years=FARTHEST_PRICE_YEARS)


def _check_class(study: Study, road_class: RoadClass, faults: Faults) -> None:
    place, psi_new = road_class.origin.place, study.settings.psi_new
    if (road_class.service_level_psi or 0) >= psi_new:
        faults.error("level_too_high", place("service_level_psi"), road_class.name)
    if road_class.deterioration != "curve":
        return
    points = road_class.curve
    if any(later[0] <= first[0] or later[1] > first[1] for first, later in pairwise(points)):
        faults.error("curve_rises", place("deterioration"), road_class.name)
    elif not points or points[-1][1] >= (psi_new if points[0][0] else points[0][1]):
        faults.error("no_curve", place("deterioration"), road_class.name)


def _is_unknown(study: Study, name: str) -> bool:
    return bool(class_numbers([name], study.road_classes)[0] == UNKNOWN_CLASS)
