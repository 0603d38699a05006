"""What each column of a table of sections holds: its kind, its unit and its likely values."""

from dataclasses import dataclass
from math import inf

from pavexl.model.sections import (
    NUMBER_COLUMNS,
    PRICE_PREFIX,
    PRICE_RANGE_YEN_M2,
    TEXT_COLUMNS,
    YEAR_COLUMNS,
)
from pavexl.words import Language, say

# Distances along the route. They are read only to work out a length.
POST_COLUMNS = ("start_m", "end_m")
COLUMN_KEYS = ("id", *TEXT_COLUMNS, *NUMBER_COLUMNS, *POST_COLUMNS)
CONDITION_COLUMNS = (
    *("psi", "mci", "iri", "cracking_pct", "rutting_mm", "roughness_mm"),
    *("rating", "soundness"),
)


@dataclass(frozen=True)
class Measure:
    unit: str
    # A value outside this range is warned of.
    likely: tuple[float, float] = (-inf, inf)
    # Under a header with no unit, the median must also reach this, or the unit is in doubt.
    least_median: float = -inf


_MEASURES = {
    "length_m": Measure("m", (3, 50_000), least_median=15),
    "width_m": Measure("m", (1.5, 40)),
    "area_m2": Measure("m2", (10, 1e6), least_median=40),
    "lanes": Measure("lanes", (1, 10)),
    "ta_cm": Measure("cm", (5, 80)),
    "age_years": Measure("years", (0, 80)),
    "traffic_per_lane": Measure("/day", (0, 35_000)),
    "traffic_total": Measure("/day", (0, 300_000)),
    "wheel_loads": Measure("/day", (0, 40_000)),
    "heavy_vehicles": Measure("/day", (0, 40_000)),
    "cbr": Measure("%", (1, 50)),
    "iri": Measure("mm/m", (0.2, 20)),
    "cracking_pct": Measure("%"),
    "rutting_mm": Measure("mm", (0, 100), least_median=2),
    "roughness_mm": Measure("mm", (0.2, 20)),
    "surface_cm": Measure("cm", (0, 20), least_median=1),
    "binder_cm": Measure("cm", (0, 30), least_median=1),
    "stabilised_cm": Measure("cm", (0, 40), least_median=1),
    "base_cm": Measure("cm", (0, 60), least_median=1),
    "subbase_cm": Measure("cm", (0, 90), least_median=1),
    "start_m": Measure("m"),
    "end_m": Measure("m"),
}
_SCORE = Measure("points")
_PRICE = Measure("yen", (300, 100_000))


def is_column_key(key: str) -> bool:
    return key in COLUMN_KEYS or (key.startswith(PRICE_PREFIX) and key != PRICE_PREFIX)


def holds_text(key: str) -> bool:
    return key == "id" or key in TEXT_COLUMNS


def is_measured(key: str) -> bool:
    return not holds_text(key) and key not in YEAR_COLUMNS


def measure_of(key: str) -> Measure:
    return _PRICE if key.startswith(PRICE_PREFIX) else _MEASURES.get(key, _SCORE)


def valid_range(key: str) -> tuple[float, float]:
    return PRICE_RANGE_YEN_M2 if key.startswith(PRICE_PREFIX) else NUMBER_COLUMNS[key]


def column_header(key: str, language: Language) -> str:
    """The header of a column such as ``length_m`` or ``price:overlay``."""
    if key.startswith(PRICE_PREFIX):
        return say(language, "columns.price", treatment=key.removeprefix(PRICE_PREFIX))
    return say(language, f"columns.{key}")
