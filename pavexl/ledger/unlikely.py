"""Values that are possible, but more often a slip of the finger or of the unit."""

import numpy as np

from pavexl.ledger.columns import measure_of
from pavexl.model.arrays import Flags, Floats
from pavexl.model.sections import SectionTable
from pavexl.problems import Problem

# The paved width for each lane, shoulders and parking included.
_LIKELY_LANE_M = (2.0, 25.0)
# Widths are often a section's least or typical one, so the area may differ by this factor.
_AREA_TOLERANCE = 2.0


def unlikely_values(sections: SectionTable) -> list[Problem]:
    warnings: list[Problem] = []

    def warn(name: str, key: str, flagged: Flags, values: Floats, **arguments: object) -> None:
        warnings.extend(
            Problem(
                f"importing.{name}",
                sections.place(section, key),
                float(f"{values[section]:.6g}"),
                {"id": sections.ids[section], **arguments},
            )
            for section in np.flatnonzero(flagged).tolist()
        )

    for key, values in sections.numbers.items():
        low, high = measure_of(key).likely
        flagged = (values < low) | (values > high)
        if flagged.any():
            unit = measure_of(key).unit
            unit = f" {unit}" if unit in ("m", "cm", "mm", "mm/m", "%") else ""
            warn("unlikely", key, flagged, values, low=f"{low:,g}", high=f"{high:,.7g}{unit}")

    number = sections.number
    width_m, area_m2, lanes = number("width_m"), number("area_m2"), number("lanes")
    lane_m = width_m / lanes
    odd_lanes = (lanes > 1) & ((lane_m < _LIKELY_LANE_M[0]) | (lane_m > _LIKELY_LANE_M[1]))
    warn("unlikely_lanes", "lanes", odd_lanes, lanes)
    ratio = area_m2 / (number("length_m") * width_m)
    odd_area = (ratio > _AREA_TOLERANCE) | (ratio < 1 / _AREA_TOLERANCE)
    warn("unlikely_area", "area_m2", odd_area, area_m2)
    total = number("traffic_total")
    crowded = total / lanes > measure_of("traffic_per_lane").likely[1]
    warn("unlikely_traffic", "traffic_total", crowded, total)
    return warnings
