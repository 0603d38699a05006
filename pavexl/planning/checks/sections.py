"""Checks that every section can be planned, and can be repaired."""

from collections.abc import Iterator

import numpy as np

from pavexl.model.arrays import Flags
from pavexl.model.columns import PRICE_PREFIX, YEAR_COLUMNS
from pavexl.model.filling import UNKNOWN_CLASS, class_numbers
from pavexl.model.network import Network
from pavexl.model.scenario import Scenario, offered_treatments
from pavexl.model.settings import MAX_YEN
from pavexl.model.structure import lacks_asphalt
from pavexl.model.wear import NO_CURVE
from pavexl.planning.checks.faults import Faults
from pavexl.planning.history import open_year_of
from pavexl.planning.study import Study
from pavexl.problems import Place
from pavexl.words import Message

OLDEST_RECORD_YEARS = 200


def check_sections(study: Study, network: Network | None, faults: Faults) -> None:
    sections = study.sections
    if not len(sections):
        faults.error("no_sections", Place(sections.origin.sheet))
        return
    if len(set(sections.ids)) < len(sections):
        first_rows = {section_id: row for row, section_id in reversed([*enumerate(sections.ids)])}
        for row, section_id in enumerate(sections.ids):
            if first_rows[section_id] != row:
                faults.error("repeated_key", sections.place(row, "id"), section_id)
    _check_words(study, faults)
    _check_years(study, faults)
    _check_ratings(study, faults)
    _check_layers(study, faults)
    if network is not None:
        _check_gaps(study, network, faults)
        _check_repairable(study, network, faults)
        _check_scale(study, network, faults)


def _rows(flags: Flags) -> Iterator[int]:
    return iter(np.flatnonzero(flags).tolist())


def _check_words(study: Study, faults: Faults) -> None:
    sections, names = study.sections, study.sections.text("road_class")
    if len(study.road_classes) > 1:
        for row in _rows(class_numbers(names, study.road_classes) == UNKNOWN_CLASS):
            if names[row]:
                faults.error("unknown_class", sections.place(row, "road_class"), names[row])
    priced = {PRICE_PREFIX + each.key for each in study.treatments}
    for key, values in sections.numbers.items():
        if key.startswith(PRICE_PREFIX) and key not in priced:
            for row in np.flatnonzero(~np.isnan(values))[:1].tolist():
                faults.warn("price_of_unknown_treatment", sections.place(row, key), values[row])


def _check_years(study: Study, faults: Faults) -> None:
    sections, plan_years, open_year = (
        study.sections,
        study.settings.fiscal_years,
        open_year_of(study),
    )
    for key in YEAR_COLUMNS:
        years = sections.number(key)
        far = (years >= plan_years.stop) | (years < plan_years.start - OLDEST_RECORD_YEARS)
        for row in _rows(far):
            faults.error("year_far_from_plan", sections.place(row, key), sections.quoted(row, key))
        for row in _rows(~far & (years > open_year)):
            place = sections.place(row, key)
            faults.warn("ledger_year_ahead", place, sections.quoted(row, key), open_year=open_year)


def _check_ratings(study: Study, faults: Faults) -> None:
    best, worst = study.settings.rating_best, study.settings.rating_worst
    if best is None or worst is None or best == worst:
        return
    ratings = study.sections.number("rating")
    for row in _rows((ratings < min(best, worst)) | (ratings > max(best, worst))):
        place = study.sections.place(row, "rating")
        faults.error(
            "rating_off_scale", place, study.sections.quoted(row, "rating"), best=best, worst=worst
        )


def _check_layers(study: Study, faults: Faults) -> None:
    sections = study.sections
    is_asphalt = np.array([each in ("", "asphalt") for each in sections.text("surface")])
    for row in _rows(lacks_asphalt(sections) & is_asphalt):
        faults.warn("layers_lack_asphalt", sections.place(row, "surface_cm"))


def _check_gaps(study: Study, network: Network, faults: Faults) -> None:
    """Name only the root of a gap: a length follows from an area once the width is known."""
    no_area = np.isnan(study.sections.number("area_m2"))
    no_lanes = np.isnan(network.lanes)
    no_loads = np.isnan(network.wheel_loads) & (network.curve_numbers == NO_CURVE)
    has_total = ~np.isnan(study.sections.number("traffic_total"))
    gaps = {
        "length_m": np.isnan(network.length_m) & no_area,
        "width_m": np.isnan(network.width_m) & (no_area | np.isnan(network.length_m)),
        "lanes": no_lanes,
        "traffic_per_lane": np.isnan(network.traffic_per_lane) & ~has_total,
        "wheel_loads": no_loads,
        "age_years": np.isnan(network.age_years) & np.isnan(network.measured_psi),
    }
    for key, blank in gaps.items():
        what = Message(f"planning.value.{key}")
        for row in _rows(blank):
            faults.error("missing", study.sections.place(row, key), what=what)


def _check_repairable(study: Study, network: Network, faults: Faults) -> None:
    """Other surfaces are listed as not planned, and a class that is only patched needs none."""
    offered = offered_treatments(network, study.treatments, study.road_classes)
    for number, road_class in enumerate(study.road_classes):
        is_asphalt = (network.road_class == number) & (network.surface == "asphalt")
        if is_asphalt.any() and not (road_class.patch_only or offered[:, is_asphalt].any()):
            faults.warn("class_has_no_treatment", road_class.origin.place("key"), road_class.name)


def _check_scale(study: Study, network: Network, faults: Faults) -> None:
    """Sums of whole yen must stay exact."""
    scenario = Scenario.of(
        study.settings, network, study.sections, study.treatments, study.road_classes
    )
    if np.nansum(scenario.base_price_yen.max(axis=0)) * scenario.factors.price.max() > MAX_YEN:
        faults.error("prices_too_large", study.setting_place("price_growth"), limit_yen=MAX_YEN)
