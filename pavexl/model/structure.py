"""Japanese design practice: traffic classes (交通区分) and the TA that they call for."""

import numpy as np

from pavexl.model.arrays import Floats
from pavexl.model.sections import SectionTable
from pavexl.model.settings import Settings

# 49 kN wheel loads in ten years.
DESIGN_LOADS = {"N1": 1.5e3, "N2": 7e3, "N3": 3e4, "N4": 1.5e5, "N5": 1e6, "N6": 7e6, "N7": 35e6}
DESIGN_DAYS = 3650
# Heavy vehicles a day in one direction at which N2 to N7 begin.
CLASS_STARTS = (15, 40, 100, 250, 1000, 3000)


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
    """NaN unless a layer under the asphalt is given: a surface alone says little about TA."""
    factors = {
        "surface_cm": 1.0,
        "binder_cm": 1.0,
        "stabilised_cm": settings.stabilised_factor,
        "base_cm": settings.base_factor,
        "subbase_cm": settings.subbase_factor,
    }
    layers_cm = np.array([sections.number(key) * factor for key, factor in factors.items()])
    ta_cm = np.nansum(layers_cm, axis=0)
    return np.where(np.isnan(layers_cm[2:]).all(axis=0) | (ta_cm == 0), np.nan, ta_cm)
