"""A class of road: how it wears, the standard it is kept to, and values for blank cells."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from pavexl.problems import Origin

# Assumed, for the four classes of the office preset, whose service levels follow.
USUAL_LOSS_YEN_M2 = {"D": 500.0, "C": 600.0, "B": 2500.0, "A": 5000.0}
_USUAL_LEVELS_PSI = (1.5, 1.75, 2.0, 2.5)


@dataclass(frozen=True)
class RoadClass:
    key: str
    name: str
    # Other words that a ledger uses for this class, such as "Local".
    aliases: tuple[str, ...] = ()
    deterioration: Literal["aashto", "curve"] = "aashto"
    # (age in years, PSI) of a new pavement, by rising age. Used when deterioration is "curve".
    curve: tuple[tuple[float, float], ...] = ()
    # 管理水準. None: no minimum.
    service_level_psi: float | None = None
    # A year's loss from pavement just below that level. None: the usual one.
    loss_yen_m2: float | None = None
    # True: the class is only patched, and gets no planned works.
    patch_only: bool = False
    # The funding programme of its sections, unless they name their own.
    funding: str = ""
    # The forecast's measured band. None: it is assumed.
    spread_psi: float | None = None

    width_m: float | None = None
    lanes: float | None = None
    traffic_per_lane: float | None = None
    # "N1" to "N7".
    traffic_class: str = ""
    cbr: float | None = None
    age_years: float | None = None

    note: str = ""
    origin: Origin = field(default=Origin(), compare=False, repr=False)


def usual_loss_yen_m2(road_class: RoadClass) -> float:
    """The preset's loss for this key, or else for a class that is kept to a like level."""
    losses = list(USUAL_LOSS_YEN_M2.values())
    by_level = np.interp(road_class.service_level_psi or 0.0, _USUAL_LEVELS_PSI, losses)
    return USUAL_LOSS_YEN_M2.get(road_class.key, float(round(by_level, -2)))
