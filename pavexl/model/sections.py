"""The table of sections as the office gave it: typed, in our units, with blanks left blank."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from pavexl.model.arrays import Floats
from pavexl.problems import Origin, Place

# traffic_class is "N1" to "N7"; soundness is "I", "II", "III", "III-1" or "III-2".
TEXT_COLUMNS = ("name", "job", "road_class", "traffic_class", "soundness")

# Lowest and highest valid value of each numeric column.
NUMBER_COLUMNS: dict[str, tuple[float, float]] = {
    "length_m": (0.01, 1e6),
    "width_m": (0.1, 200),
    "area_m2": (0.01, 1e8),
    "lanes": (1, 20),
    "ta_cm": (1, 200),
    "age_years": (0, 200),  # at the start of the plan's first year
    "last_repair_year": (1, 2200),
    "traffic_per_lane": (0, 2e5),
    "traffic_total": (0, 1e6),  # vehicles a day over all the section's lanes
    "wheel_loads": (0, 1e6),
    "heavy_vehicles": (0, 5e5),  # a day, one direction
    "cbr": (0.1, 100),
    "inspection_year": (1, 2200),
    "psi": (0, 5),
    "mci": (-5, 10),  # the formula falls below 0 on the worst roads
    "iri": (0, 50),  # mm/m
    "cracking_pct": (0, 100),
    "rutting_mm": (0, 300),
    "roughness_mm": (0, 50),
    "rating": (-1000, 1000),
    "surface_cm": (0, 100),
    "binder_cm": (0, 100),
    "stabilised_cm": (0, 100),
    "base_cm": (0, 200),
    "subbase_cm": (0, 200),
}
YEAR_COLUMNS = ("last_repair_year", "inspection_year")

# The column "price:overlay" holds a section's own price of that treatment, in yen per m².
PRICE_PREFIX = "price:"
PRICE_RANGE_YEN_M2 = (1.0, 1e6)


@dataclass(frozen=True, eq=False)
class SectionTable:
    """Columns of equal length. A blank is NaN or ""; a wholly blank column may be absent."""

    ids: Sequence[str] = ()
    numbers: Mapping[str, Floats] = field(default_factory=dict)
    texts: Mapping[str, Sequence[str]] = field(default_factory=dict)
    # The user's own columns by header, as they were typed.
    own_columns: Mapping[str, Sequence[object]] = field(default_factory=dict)
    origin: Origin = field(default_factory=Origin)
    # The sheet row of each section, counted from 0. Empty if the table came from no sheet.
    rows: Sequence[int] = ()

    def __len__(self) -> int:
        return len(self.ids)

    def number(self, key: str) -> Floats:
        return self.numbers[key] if key in self.numbers else np.full(len(self), np.nan)

    def text(self, key: str) -> Sequence[str]:
        return self.texts[key] if key in self.texts else [""] * len(self)

    def place(self, section: int, column_key: str) -> Place:
        row = self.rows[section] if len(self.rows) else None
        return replace(self.origin, row=row).place(column_key)
