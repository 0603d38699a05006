"""Japanese design practice: traffic classes (交通区分) and the TA that they call for."""

import numpy as np

from pavexl.model.arrays import Flags, Floats
from pavexl.model.sections import SectionTable
from pavexl.model.settings import Settings

# 49 kN wheel loads in ten years.
DESIGN_LOADS = {"N1": 1.5e3, "N2": 7e3, "N3": 3e4, "N4": 1.5e5, "N5": 1e6, "N6": 7e6, "N7": 35e6}
DESIGN_DAYS = 3650
# Heavy vehicles a day in one direction at which N2 to N7 begin.
CLASS_STARTS = (15, 40, 100, 250, 1000, 3000)
_UNDER_ASPHALT = ("stabilised_cm", "base_cm", "subbase_cm")


def loads_of_class(traffic_class: str) -> float:
    """Wheel loads a day; NaN for a blank class."""
    return DESIGN_LOADS.get(traffic_class, np.nan) / DESIGN_DAYS


def loads_of_heavy_vehicles(heavy_vehicles: Floats) -> Floats:
    by_class = np.array([loads_of_class(each) for each in DESIGN_LOADS])
    loads = by_class[np.searchsorted(CLASS_STARTS, heavy_vehicles, side="right")]
    return np.where(np.isnan(heavy_vehicles), np.nan, loads)


def design_ta_cm(wheel_loads: Floats, cbr: Floats) -> Floats:
    """TA = 3.84·N^0.16 / CBR^0.3, at 90% reliability. Nothing is built thinner than for N1."""
    ten_year_loads = np.maximum(wheel_loads * DESIGN_DAYS, DESIGN_LOADS["N1"])
    return 3.84 * ten_year_loads**0.16 / cbr**0.3


def ta_of_layers(sections: SectionTable, settings: Settings) -> Floats:
    """NaN unless the asphalt and a layer under it are given: either alone says little about TA."""
    factors = (settings.stabilised_factor, settings.base_factor, settings.subbase_factor)
    under_cm = np.array([sections.number(key) for key in _UNDER_ASPHALT]).T * factors
    ta_cm = _asphalt_cm(sections) + np.nansum(under_cm, axis=1)
    return np.where(np.isnan(under_cm).all(axis=1), np.nan, ta_cm)


def lacks_asphalt(sections: SectionTable) -> Flags:
    """Where TA would come from the layers, if the asphalt over them were known."""
    has_base = np.any([sections.number(key) > 0 for key in _UNDER_ASPHALT], axis=0)
    return np.asarray(
        has_base & np.isnan(_asphalt_cm(sections)) & np.isnan(sections.number("ta_cm"))
    )


def _asphalt_cm(sections: SectionTable) -> Floats:
    """The total if it is given, or else the courses. A light road has no binder course."""
    courses_cm = sections.number("surface_cm") + np.nan_to_num(sections.number("binder_cm"))
    total_cm = sections.number("asphalt_cm")
    asphalt_cm = np.where(total_cm > 0, total_cm, courses_cm)
    return np.where(asphalt_cm > 0, asphalt_cm, np.nan)
