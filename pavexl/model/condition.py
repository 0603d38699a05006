"""The indices that offices measure, to and from the PSI in which the method works."""

from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np
from numpy.typing import NDArray

from pavexl.model.arrays import PSI_TOLERANCE, Floats, Ints
from pavexl.model.sections import SectionTable
from pavexl.model.settings import Settings

Index = Literal["psi", "mci", "pci", "paser", "iri", "rating", "soundness"]
INDICES: tuple[Index, ...] = get_args(Index)

# IRI = 1.33·σ + 0.24, with both in millimetres.
IRI_PER_ROUGHNESS, IRI_WHEN_SMOOTH = 1.33, 0.24
# The worst and the best of the scales that are the same in every office.
_KNOWN_SCALES = {"pci": (0.0, 100.0), "paser": (1.0, 10.0)}
_ROUGHEST_IRI = 50.0


@dataclass(frozen=True, eq=False)
class Readings:
    """What a table's rows say of condition, before any grading."""

    # The overall indices as given, and IRI as given or as roughness implies.
    overall: dict[Index, Floats]
    iri: Floats
    # Each row's PSI, and the index that it came from. NaN and "" where nothing was measured.
    psi: Floats
    source: NDArray[np.str_]
    # The index in which to show results: the one chosen in Settings, or else the commonest.
    index: Index


def mci_of_distress(cracking_pct: Floats, rutting_mm: Floats, roughness_mm: Floats) -> Floats:
    """The least of the four MCI formulas, among those whose inputs were measured."""
    cracking, rutting = cracking_pct**0.3, rutting_mm**0.7
    least: Floats = np.fmin.reduce(
        [
            10 - 1.48 * cracking - 0.29 * rutting - 0.47 * roughness_mm**0.2,
            10 - 1.51 * cracking - 0.30 * rutting,
            10 - 2.23 * cracking,
            10 - 0.54 * rutting,
        ]
    )
    return least


def to_psi(index: str, values: Floats | float, settings: Settings) -> Floats:
    """PSI of values in an index. 健全性 is given as 1, 2, 3, or 4 for III-2."""
    given = np.asarray(values, dtype=float)
    if index == "mci":
        given = given * settings.psi_per_mci
    elif index == "iri" and settings.iri_decay is not None:
        given = 5 * np.exp(-settings.iri_decay * given)
    elif index == "iri":
        given = np.exp(np.interp(given, *_iri_scale(settings)))
    elif index in ("rating", *_KNOWN_SCALES):
        worst, best = rating_scale(index, settings)
        span_psi = settings.psi_new - settings.psi_of_worst_rating
        given = settings.psi_of_worst_rating + span_psi * (given - worst) / (best - worst)
    elif index == "soundness":
        by_grade = [settings.psi_of_i, settings.psi_of_ii, settings.psi_of_iii_1]
        given = np.interp(given, [1, 2, 3, 4], [*by_grade, settings.psi_of_iii_2])
    return np.asarray(np.clip(given, 0, 5))


def from_psi(index: str, psi: Floats | float, settings: Settings) -> Floats:
    """PSI in an index. 健全性 comes back as 1, 2 or 3."""
    psi = np.asarray(psi, dtype=float)
    if index == "mci":
        return np.asarray(psi / settings.psi_per_mci)
    if index == "iri":
        # The conversion runs to infinity at PSI 0.
        psi = np.maximum(psi, 0.05)
        if settings.iri_decay is not None:
            return np.asarray(np.log(5 / psi) / settings.iri_decay)
        iri, log_psi = _iri_scale(settings)
        return np.asarray(np.interp(-np.log(psi), -log_psi, iri))
    if index in ("rating", *_KNOWN_SCALES):
        ends_psi = [settings.psi_of_worst_rating, settings.psi_new]
        return np.asarray(np.interp(psi, ends_psi, rating_scale(index, settings)))
    if index == "soundness":
        return np.asarray(soundness_grade(psi, settings), dtype=float)
    return psi


def continuous(index: Index) -> Index:
    """The index for means, curves and bands, which three grades are too coarse to show."""
    return "psi" if index == "soundness" else index


def grade_bounds_psi(index: str, settings: Settings) -> Floats:
    """The PSI below which a condition measured in this index is grade II, and grade III."""
    if index == "iri":
        return to_psi(index, np.array([settings.iri_ii, settings.iri_iii]), settings)
    return np.array([settings.soundness_ii_below, settings.soundness_iii_below])


def grade_between(psi: Floats, bounds_psi: Floats) -> Ints:
    """健全性 I, II or III, as 1, 2 or 3."""
    worse_than_i, worse_than_ii = (psi < bound - PSI_TOLERANCE for bound in bounds_psi)
    return np.asarray(1 + worse_than_i.astype(np.int64) + worse_than_ii)


def soundness_grade(psi: Floats, settings: Settings) -> Ints:
    """The grade of a PSI that belongs to no section. For sections, see ``grades.grades_of``."""
    return grade_between(psi, grade_bounds_psi("psi", settings))


def readings_of(table: SectionTable, settings: Settings) -> Readings:
    iri, roughness_mm = table.number("iri"), table.number("roughness_mm")
    roughness_of_iri = np.maximum(iri - IRI_WHEN_SMOOTH, 0) / IRI_PER_ROUGHNESS
    distress_mci = mci_of_distress(
        table.number("cracking_pct"),
        table.number("rutting_mm"),
        np.where(np.isnan(roughness_mm), roughness_of_iri, roughness_mm),
    )
    iri = np.where(np.isnan(iri), IRI_PER_ROUGHNESS * roughness_mm + IRI_WHEN_SMOOTH, iri)
    grades = {"I": 1, "II": 2, "III": 3, "III-1": 3, "III-2": 4}
    overall: dict[Index, Floats] = {k: table.number(k) for k in ("psi", "mci", "pci", "paser")}
    # A row's condition comes from the first of these that it has.
    measures: list[tuple[Index, Floats]] = [*overall.items(), ("mci", distress_mci), ("iri", iri)]
    if has_rating_scale(settings):
        overall["rating"] = table.number("rating")
        measures.append(("rating", overall["rating"]))
    diagnoses = [grades.get(text, np.nan) for text in table.text("soundness")]
    measures.append(("soundness", np.array(diagnoses, dtype=float)))

    psi, source = np.full(len(table), np.nan), np.full(len(table), "", dtype="U9")
    for index, values in measures:
        used = np.isnan(psi) & ~np.isnan(values)
        psi[used], source[used] = to_psi(index, values[used], settings), index
    commonest = max(INDICES, key=lambda index: int((source == index).sum()))
    shown = next((each for each in INDICES if each == settings.condition_index), commonest)
    if shown == "rating" and not has_rating_scale(settings):
        shown = "psi"
    return Readings(overall, iri, psi, source, shown)


def has_rating_scale(settings: Settings) -> bool:
    ends = {settings.rating_best, settings.rating_worst}
    return None not in ends and len(ends) == 2


def rating_scale(index: str, settings: Settings) -> tuple[float, float]:
    """The worst and the best of PCI, PASER or the office's own rating."""
    if index in _KNOWN_SCALES:
        return _KNOWN_SCALES[index]
    if settings.rating_worst is None or settings.rating_best is None:
        raise ValueError("rating_best and rating_worst are not set")
    return settings.rating_worst, settings.rating_best


def _iri_scale(settings: Settings) -> tuple[Floats, Floats]:
    """IRI against log PSI, through the grades' thresholds and on at the same slope."""
    # Steps of at least a little keep the scale invertible under any settings.
    steps_iri = np.maximum(np.diff([0, settings.iri_ii, settings.iri_iii]), 0.01)
    bounds_psi = np.maximum([5, settings.soundness_ii_below, settings.soundness_iii_below], 0.05)
    steps_log = np.minimum(np.diff(np.log(bounds_psi)), -0.01)
    iri = np.cumsum([0, *steps_iri, _ROUGHEST_IRI])
    log_psi = np.cumsum([np.log(5), *steps_log, _ROUGHEST_IRI * steps_log[1] / steps_iri[1]])
    return iri, log_psi
