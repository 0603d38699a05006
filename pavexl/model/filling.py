"""Fill in what an office does not know, and remember which values were filled."""

import unicodedata
from collections.abc import Sequence

import numpy as np

from pavexl.model import structure
from pavexl.model.arrays import Flags, Floats, Ints
from pavexl.model.diagnosis import diagnose
from pavexl.model.network import Network
from pavexl.model.road_classes import RoadClass
from pavexl.model.sections import SectionTable
from pavexl.model.settings import Settings
from pavexl.model.wear import NO_CURVE, Wear, curves_of

UNKNOWN_CLASS = -1
# AASHTO can take centuries to bring a thick, quiet road down to a measured PSI.
OLDEST_INFERRED_YEARS = 100


def class_numbers(names: Sequence[str], road_classes: Sequence[RoadClass]) -> Ints:
    """The class that each name is the key, name or alias of; else UNKNOWN_CLASS."""
    number_by_word = {_plain(word): n for n, c in enumerate(road_classes) for word in c.aliases}
    number_by_word |= {_plain(each.name): n for n, each in enumerate(road_classes)}
    number_by_word |= {_plain(each.key): n for n, each in enumerate(road_classes)}
    number_by_word.pop("", None)
    number_by_name = {name: number_by_word.get(_plain(name), UNKNOWN_CLASS) for name in set(names)}
    return np.array([number_by_name[name] for name in names], dtype=np.int64)


def fill_network(
    sections: SectionTable, road_classes: Sequence[RoadClass], settings: Settings
) -> Network:
    """The network that a table describes. What could not be filled is left NaN."""
    filler = _Filler(sections)
    given, fill = sections.number, filler.fill

    traffic_classes = sections.text("traffic_class")
    loads_by_class = {each: structure.loads_of_class(each) for each in set(traffic_classes)}
    class_loads = np.array([loads_by_class[each] for each in traffic_classes])
    heavy_loads = structure.loads_of_heavy_vehicles(given("heavy_vehicles"))
    known_loads = _first_known(given("wheel_loads"), class_loads, heavy_loads)
    road_class = filler.road_class(road_classes, settings, known_loads)

    def by_class(values: Sequence[float | None]) -> Floats:
        return np.array(values, dtype=float)[road_class]

    on_curve = np.array([each.deterioration == "curve" for each in road_classes])[road_class]
    curve_numbers = np.where(on_curve, road_class, NO_CURVE)

    length_m, area_m2 = given("length_m"), given("area_m2")
    usual_lanes = by_class([c.lanes for c in road_classes])
    lanes = fill("lanes", usual_lanes)
    # A one-lane street is not half as wide as its class, but a four-lane road is twice as wide.
    usual_width_m = by_class([c.width_m for c in road_classes]) * np.fmax(lanes / usual_lanes, 1)
    width_m = fill("width_m", area_m2 / length_m, usual_width_m)
    length_m = fill("length_m", area_m2 / width_m)
    traffic_per_lane = fill(
        "traffic_per_lane",
        by_class([c.traffic_per_lane for c in road_classes]),
        given=_first_known(given("traffic_per_lane"), given("traffic_total") / lanes),
    )

    usual_loads = by_class([structure.loads_of_class(c.traffic_class) for c in road_classes])
    wheel_loads = fill("wheel_loads", known_loads, usual_loads, where=~on_curve)
    usual_cbr = by_class([c.cbr for c in road_classes])
    cbr = fill("cbr", usual_cbr, settings.default_cbr, where=~on_curve)
    design_ta_cm = structure.design_ta_cm(wheel_loads, cbr)
    ta_cm = fill("ta_cm", structure.ta_of_layers(sections, settings), design_ta_cm, where=~on_curve)

    diagnosis = diagnose(sections, settings)
    # The paper's method knows neither grades nor surfaces, so they must not move its results.
    as_in_paper = settings.preset == "paper"
    measured_psi = diagnosis.readings.psi if as_in_paper else diagnosis.psi
    surfaces = [""] * len(sections) if as_in_paper else sections.text("surface")
    measured = ~np.isnan(measured_psi)
    inspection_year = fill("inspection_year", settings.first_year, where=measured)
    wear = Wear.of(
        settings, ta_cm, cbr, wheel_loads, curve_numbers, curves_of(road_classes, settings)
    )
    inspected_age_years = wear.exposure_at(settings.psi_new - measured_psi)
    age_of_condition = inspected_age_years + settings.first_year - inspection_year
    age_of_repair = settings.first_year - given("last_repair_year")
    age_years = fill(
        "age_years",
        np.maximum(age_of_repair, 0),
        np.clip(age_of_condition, 0, OLDEST_INFERRED_YEARS),
        by_class([c.age_years for c in road_classes]),
    )

    repaired_since = given("last_repair_year") >= inspection_year
    return Network(
        road_class=road_class,
        curve_numbers=curve_numbers,
        service_level_psi=by_class([c.service_level_psi or 0.0 for c in road_classes]),
        length_m=length_m,
        width_m=width_m,
        area_m2=_first_known(area_m2, length_m * width_m),
        surface=np.array([each or "asphalt" for each in surfaces], dtype=str),
        lanes=lanes,
        traffic_per_lane=traffic_per_lane,
        wheel_loads=wheel_loads,
        cbr=cbr,
        ta_cm=ta_cm,
        rebuilt_ta_cm=np.maximum(ta_cm, design_ta_cm),
        # A year stays true as the plan's first year moves on; a typed age does not.
        age_years=np.where(age_of_repair >= 0, age_of_repair, age_years),
        last_repair_year=given("last_repair_year"),
        measured_psi=measured_psi,
        inspection_year=np.where(measured, inspection_year, np.nan),
        inspected_grade=diagnosis.grade,
        base_damaged=diagnosis.base_damaged & ~repaired_since & (not as_in_paper),
        grade_bounds_psi=diagnosis.bounds_psi,
        grade_shift_psi=np.nan_to_num(diagnosis.psi - measured_psi),
        assumed=filler.assumed,
        index=diagnosis.readings.index,
    )


class _Filler:
    def __init__(self, sections: SectionTable) -> None:
        self.sections = sections
        self.assumed: dict[str, Flags] = {}

    def fill(
        self,
        key: str,
        *fallbacks: Floats | float,
        given: Floats | None = None,
        where: Flags | bool = True,
    ) -> Floats:
        """A column, with its blanks taken from the first fallback that has a value."""
        given = self.sections.number(key) if given is None else given
        filled = np.where(where, _first_known(given, *fallbacks), given)
        self._mark(key, np.isnan(given) & ~np.isnan(filled))
        return filled

    def road_class(
        self, road_classes: Sequence[RoadClass], settings: Settings, wheel_loads: Floats
    ) -> Ints:
        """A blank class is the one whose usual traffic is nearest, or else the default class."""
        if len(road_classes) == 1:
            return np.zeros(len(self.sections), dtype=np.int64)
        given = self.sections.number
        two_or_given_lanes = _first_known(given("lanes"), 2)
        per_lane = _first_known(
            given("traffic_per_lane"), given("traffic_total") / two_or_given_lanes
        )
        numbers = class_numbers(self.sections.text("road_class"), road_classes)
        self._mark("road_class", numbers == UNKNOWN_CLASS)
        for guess in (
            _nearest(
                wheel_loads, [structure.loads_of_class(c.traffic_class) for c in road_classes]
            ),
            _nearest(per_lane, [c.traffic_per_lane for c in road_classes]),
            max(0, class_numbers([settings.default_road_class], road_classes)[0]),
        ):
            numbers = np.where(numbers == UNKNOWN_CLASS, guess, numbers)
        return numbers

    def _mark(self, key: str, assumed: Flags) -> None:
        if assumed.any():
            self.assumed[key] = assumed


def _first_known(first: Floats, *others: Floats | float) -> Floats:
    for other in others:
        first = np.where(np.isnan(first), other, first)
    return first


def _nearest(traffic: Floats, usual_by_class: Sequence[float | None]) -> Ints:
    usual = np.array(usual_by_class, dtype=float)[:, None]
    distance = np.nan_to_num(np.abs(np.log1p(traffic) - np.log1p(usual)), nan=np.inf, posinf=np.inf)
    return np.where(np.isinf(distance.min(axis=0)), UNKNOWN_CLASS, distance.argmin(axis=0))


def _plain(word: str) -> str:
    return "".join(unicodedata.normalize("NFKC", word).casefold().split())
