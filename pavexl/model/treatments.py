"""A kind of repair: its price, its effect, and when it may be used."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from pavexl.model.arrays import PSI_TOLERANCE, Choices, Flags, Floats
from pavexl.problems import Origin


@dataclass(frozen=True)
class Treatment:
    # Works and JSON refer to the key, so the name can be reworded freely.
    key: str
    name: str
    price_yen_m2: float
    # None: prices of the plan's first year.
    price_year: int | None = None

    # Equation 3: TA becomes added_cm + kept_share × TA.
    added_cm: float = 0.0
    kept_share: float = 1.0
    # True: TA becomes the design TA for the traffic, or the section's first TA if that is more.
    rebuilds: bool = False
    # None: as good as new.
    psi_after: float | None = None
    # 0.5 means that the surface wears twice as fast as a new pavement's.
    life_share: float = 1.0

    # The section's PSI before the work must lie in this range.
    min_psi: float | None = None
    max_psi: float | None = None
    # Keys of road classes. Empty: every class.
    road_classes: tuple[str, ...] = ()
    # Surface types, as in Projects. Empty: asphalt.
    surfaces: tuple[str, ...] = ()
    # Years since the section's last repair of any kind.
    least_interval_years: int = 0
    # False: another treatment must come between two of these.
    repeatable: bool = True
    # False: kept only so that past works can be read.
    available: bool = True

    # Where the figures came from, in the user's words.
    note: str = ""
    origin: Origin = field(default=Origin(), compare=False, repr=False)


DAMAGED_BASE = -1


class Layers(NamedTuple):
    """How many more new surfaces a base takes, and how many of them unmilled. inf: no limit.

    A damaged base has DAMAGED_BASE, and takes no work at all but rebuilding.
    """

    resurfacings: Floats
    overlays: Floats


class Effects:
    """A list of treatments as arrays, one entry a treatment."""

    def __init__(self, treatments: Sequence[Treatment], psi_new: float) -> None:
        def column(values: Sequence[float | None], blank: float = np.nan) -> Floats:
            return np.array([blank if value is None else value for value in values], dtype=float)

        self.added_cm = column([each.added_cm for each in treatments])
        self.kept_share = column([each.kept_share for each in treatments])
        self.rebuilds: Flags = np.array([each.rebuilds for each in treatments])
        self.psi_after = column([each.psi_after for each in treatments], psi_new)
        self.pace = 1 / column([each.life_share for each in treatments])
        self.min_psi = column([each.min_psi for each in treatments], -np.inf) - PSI_TOLERANCE
        self.max_psi = column([each.max_psi for each in treatments], np.inf) + PSI_TOLERANCE
        self.interval_years = column([each.least_interval_years for each in treatments])
        self.repeatable: Flags = np.array([each.repeatable for each in treatments])
        self.overlays: Flags = (self.added_cm > 0) & ~self.rebuilds
        # A surface treatment, which leaves the road worse than new, is neither.
        self.mills: Flags = (self.psi_after >= psi_new) & ~self.overlays & ~self.rebuilds

    def layers_after(self, treatment: Choices | int, left: Layers, new: Layers) -> Layers:
        """``new`` is what a rebuilt pavement takes."""
        rebuilds, mills, overlays = (
            f[treatment] for f in (self.rebuilds, self.mills, self.overlays)
        )
        used = (mills | overlays) & (left.resurfacings > 0)
        return Layers(
            np.where(rebuilds, new.resurfacings, left.resurfacings - used),
            np.where(rebuilds | mills, new.overlays, np.maximum(left.overlays - overlays, 0)),
        )

    def layers_allow(self, left: Layers) -> Flags:
        """By treatment, on a new axis before the last."""
        needed = (self.mills | self.overlays)[:, None]
        on_base = self.rebuilds[:, None] | (left.resurfacings[..., None, :] >= needed)
        return on_base & (~self.overlays[:, None] | (left.overlays[..., None, :] > 0))

    def permitted(
        self, cautious_psi: Floats, psi: Floats, years_since_repair: Floats, last: Choices
    ) -> Flags:
        """Whether each treatment's limits on use are met, on a new axis before the last.

        ``cautious_psi`` is the forecast less the margin for its error.
        """
        repeats = np.arange(len(self.pace))[:, None] == last
        permitted: Flags = (
            (cautious_psi[..., None, :] >= self.min_psi[:, None])
            & (psi[..., None, :] <= self.max_psi[:, None])
            & (years_since_repair[..., None, :] >= self.interval_years[:, None])
            & (self.repeatable[:, None] | ~repeats)
        )
        return permitted
