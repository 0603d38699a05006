"""The sections with every value that the method needs, whether given or assumed."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pavexl.model.arrays import Flags, Floats, Ints
from pavexl.model.condition import Index


@dataclass(frozen=True, eq=False)
class Network:
    """One entry a section. A value that a section's deterioration does not use may be NaN."""

    # A position in the list of road classes.
    road_class: Ints
    # The same, or NO_CURVE where the class follows AASHTO.
    curve_numbers: Ints
    # 0 where the class has no minimum.
    service_level_psi: Floats

    length_m: Floats
    width_m: Floats
    area_m2: Floats
    # "asphalt", "concrete", "gravel" or "other".
    surface: NDArray[np.str_]
    lanes: Floats
    traffic_per_lane: Floats
    wheel_loads: Floats
    cbr: Floats
    ta_cm: Floats
    rebuilt_ta_cm: Floats

    # At the start of the plan's first year.
    age_years: Floats
    # NaN where not known, as are the next two.
    last_repair_year: Floats
    measured_psi: Floats
    inspection_year: Floats
    # 健全性 as 1, 2 or 3; 0 where not inspected.
    inspected_grade: Ints
    # Diagnosed III-2, and not repaired since by what Projects says.
    base_damaged: Flags
    # The PSI below which grades II and III begin, on a first axis.
    grade_bounds_psi: Floats
    # What would bring measured_psi into its grade. It is 0 unless the preset is the paper's.
    grade_shift_psi: Floats

    # Which sections had a value filled in, by the name of its field here. Only fields that had.
    assumed: Mapping[str, Flags]
    # The index that the office uses, in which results are shown.
    index: Index

    def __len__(self) -> int:
        return len(self.area_m2)

    @property
    def assumed_count(self) -> int:
        return sum(int(flags.sum()) for flags in self.assumed.values())

    @property
    def latest_record_year(self) -> Floats:
        """The last year in which Projects shows an inspection or a repair; 0 if it shows none."""
        return np.nan_to_num(np.fmax(self.inspection_year, self.last_repair_year))

    @property
    def vehicle_km_a_year(self) -> Floats:
        return self.traffic_per_lane * self.lanes * 365 * self.length_m / 1000
