"""Score three curves on later inspections that none of the fitted ones has seen.

The sections are dealt into folds. For each fold, its sections' last inspections are held out, the
curves are fitted to all that is left, and each foretells the held-out ones from earlier visits.
"""

from dataclasses import dataclass
from typing import Literal, get_args
from zlib import crc32

import numpy as np

from pavexl.model.arrays import Flags, Floats, Ints, take
from pavexl.model.band import measured_spread_psi
from pavexl.model.condition import continuous, from_psi
from pavexl.model.network import Network
from pavexl.model.wear import Curve, Wear, curves_of
from pavexl.planning.fitting.by_age import FOLDS, AgeFit, fit_by_age
from pavexl.planning.fitting.by_pairs import Falls, RateCurve, least_rates
from pavexl.planning.fitting.evidence import pairs_of, visits_of
from pavexl.planning.study import Study

Method = Literal["present", "age", "pairs"]
METHODS: tuple[Method, ...] = get_args(Method)
Points = tuple[tuple[float, float], ...]

LEAST_HELD_OUT_SECTIONS = 20
# Over a year or two a road falls by less than a survey's own error, so such pairs count for less.
FULL_WEIGHT_YEARS = 4
# A section of known age is a weak pair that starts from new. Without these, an office that has
# only surveyed old roads twice would be told that new ones wear as slowly.
AGE_WEIGHT = 0.01


@dataclass(frozen=True)
class Standing:
    # Root mean square errors in the office's index. A method that gave no curve is absent.
    errors: dict[Method, float]
    winner: Method
    spread_psi: float
    pairs: int
    jumps_set_aside: int


class Contest:
    """``fold`` is the fold that is held out; with None, nothing is."""

    def __init__(self, study: Study, network: Network) -> None:
        self._study, self._network, self._psi_new = study, network, study.settings.psi_new
        self._visits = visits = visits_of(study)
        self._pairs = pairs = pairs_of(visits)
        self._class_of_visit = network.road_class[visits.section]
        self._gap_years = visits.year[pairs.later] - visits.year[pairs.earlier]
        self._weights = np.minimum(self._gap_years / FULL_WEIGHT_YEARS, 1) ** 2
        self._index = continuous(network.index)

        # Dealt by id, so that the order of the rows is no matter.
        folds = np.array([crc32(each.encode()) % FOLDS for each in study.sections.ids])
        last = np.full(len(network), -1)
        np.maximum.at(last, visits.section[pairs.later], pairs.later)
        self._fold_of_visit = np.full(len(visits.psi), -1)
        self._fold_of_visit[last[last >= 0]] = folds[last >= 0]
        self._whole_network: dict[int | None, RateCurve] = {}

    def aged(self, class_number: int | None, fold: int | None = None) -> tuple[Floats, Floats]:
        """Age and PSI at each section's last visit, as a new pavement would have shown them."""
        visits = self._visits
        seen = np.flatnonzero(self._is_seen(class_number, fold))
        last = seen[np.diff(visits.section[seen], append=-1) != 0]
        last = last[~np.isnan(visits.age_years[last] + visits.psi[last])]
        return (visits.age_years * visits.pace)[last], (visits.psi + visits.head_start_psi)[last]

    def by_age(self, class_number: int, fold: int | None = None) -> AgeFit:
        return fit_by_age(*self.aged(class_number, fold), self._psi_new)

    def by_pairs(self, class_number: int, fold: int | None = None) -> Points:
        if fold not in self._whole_network:
            self._whole_network[fold] = self._rate_curve(None, fold, None)
        return self._rate_curve(class_number, fold, self._whole_network[fold]).points()

    def standing(self, class_number: int) -> Standing | None:
        later, settings = self._pairs.later, self._study.settings
        in_class = self._class_of_visit[later] == class_number
        tested = np.flatnonzero(in_class & (self._fold_of_visit[later] >= 0))
        folds = self._fold_of_visit[later[tested]]
        if len(np.unique(later[tested])) < LEAST_HELD_OUT_SECTIONS or np.ptp(folds) == 0:
            return None

        foretold: dict[Method, Floats] = {}
        road_class = self._study.road_classes[class_number]
        if road_class.curve or road_class.deterioration != "curve":
            foretold["present"] = self._foretold(tested, None)
        foretold |= {"age": np.full(len(tested), np.nan), "pairs": np.empty(len(tested))}
        has_age_curve = bool(self.by_age(class_number).curve)
        for fold in np.unique(folds).tolist():
            held = folds == fold
            foretold["pairs"][held] = self._foretold(
                tested[held], self.by_pairs(class_number, fold)
            )
            if has_age_curve and (curve := self.by_age(class_number, fold).curve):
                foretold["age"][held] = self._foretold(tested[held], curve)

        found_psi, weights = self._visits.psi[later[tested]], self._weights[tested]
        found = from_psi(self._index, found_psi, settings)
        misses = {
            key: from_psi(self._index, psi, settings) - found for key, psi in foretold.items()
        }
        errors = {
            method: float(np.sqrt(np.average(miss**2, weights=weights)))
            for method, miss in misses.items()
            if not np.isnan(miss).any()
        }
        winner = min(errors, key=errors.__getitem__)
        spread_psi = measured_spread_psi(foretold[winner] - found_psi, self._gap_years[tested])
        jumps = self._visits.after_jump & (self._class_of_visit == class_number)
        return Standing(errors, winner, spread_psi, int(in_class.sum()), int(jumps.sum()))

    def _is_seen(self, class_number: int | None, fold: int | None) -> Flags:
        """By visit. With no class, of the whole network."""
        in_class = (self._class_of_visit == class_number) | (class_number is None)
        return np.asarray(in_class & (self._fold_of_visit != fold))

    def _rate_curve(
        self, class_number: int | None, fold: int | None, like: RateCurve | None
    ) -> RateCurve:
        used = self._is_seen(class_number, fold)[self._pairs.later]
        visits, earlier, later = self._visits, self._pairs.earlier[used], self._pairs.later[used]
        gap_years, head_start_psi = self._gap_years[used], visits.head_start_psi[later]
        falls = Falls(
            visits.psi[earlier] + head_start_psi,
            gap_years * visits.pace[later],
            visits.psi[later] + head_start_psi,
            self._weights[used],
        )
        floor = least_rates(falls, self._index, self._study.settings)
        ages_years, psi = self.aged(class_number, fold)
        since_new = (
            np.full(len(psi), self._psi_new),
            ages_years,
            psi,
            np.full(len(psi), AGE_WEIGHT),
        )
        falls = Falls(*map(np.concatenate, zip(falls, since_new, strict=True)))
        return RateCurve.fitted(self._psi_new, falls, floor, like)

    def _foretold(self, pairs: Ints, curve: Points | None) -> Floats:
        """The later PSI of each pair as the plan would forecast it, by a curve or as it is now."""
        visits, earlier, settings = self._visits, self._pairs.earlier[pairs], self._study.settings
        network = take(self._network, visits.section[earlier])
        numbers, curves = network.curve_numbers, curves_of(self._study.road_classes, settings)
        if curve:
            numbers, curves = np.zeros_like(numbers), (Curve(curve, self._psi_new),)
        wear = Wear.of(settings, network.ta_cm, network.cbr, network.wheel_loads, numbers, curves)
        start_psi = visits.psi[earlier]
        exposure_years = wear.exposure_at(
            self._psi_new - visits.head_start_psi[earlier] - start_psi
        )
        later_years = exposure_years + visits.pace[earlier] * self._gap_years[pairs]
        return np.maximum(start_psi - wear.loss(later_years) + wear.loss(exposure_years), 0)
