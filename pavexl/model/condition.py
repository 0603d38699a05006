"""The indices that offices measure, to and from the PSI in which the method works."""

from typing import Literal, get_args

import numpy as np

from pavexl.model.arrays import PSI_TOLERANCE, Floats, Ints
from pavexl.model.sections import SectionTable
from pavexl.model.settings import Settings

Index = Literal["psi", "mci", "iri", "rating", "soundness"]
# Where a section has several, the first of these is used.
INDICES: tuple[Index, ...] = get_args(Index)

# IRI = 1.33·σ + 0.24, with both in millimetres.
IRI_PER_ROUGHNESS, IRI_WHEN_SMOOTH = 1.33, 0.24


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
    elif index == "iri":
        given = 5 * np.exp(-settings.iri_decay * given)
    elif index == "rating":
        worst, best = _rating_scale(settings)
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
        return np.asarray(np.log(5 / np.maximum(psi, 0.05)) / settings.iri_decay)
    if index == "rating":
        ends_psi = [settings.psi_of_worst_rating, settings.psi_new]
        return np.asarray(np.interp(psi, ends_psi, _rating_scale(settings)))
    if index == "soundness":
        return np.asarray(soundness_grade(psi, settings), dtype=float)
    return psi


def soundness_grade(psi: Floats, settings: Settings) -> Ints:
    """健全性 I, II or III, as 1, 2 or 3."""
    worse_than_i = psi < settings.soundness_ii_below - PSI_TOLERANCE
    worse_than_ii = psi < settings.soundness_iii_below - PSI_TOLERANCE
    return 1 + worse_than_i.astype(np.int64) + worse_than_ii


def measured_condition(sections: SectionTable, settings: Settings) -> tuple[Floats, Index]:
    """Each section's inspected PSI (NaN if none), and the index in which to show results."""
    psi = np.full(len(sections), np.nan)
    sections_by_index = dict.fromkeys(INDICES, 0)
    for index, values in _measurements(sections).items():
        if index == "rating" and not has_rating_scale(settings):
            continue
        used = np.isnan(psi) & ~np.isnan(values)
        psi[used] = to_psi(index, values[used], settings)
        sections_by_index[index] = int(used.sum())
    commonest = max(INDICES, key=sections_by_index.__getitem__)
    return psi, next((each for each in INDICES if each == settings.condition_index), commonest)


def has_rating_scale(settings: Settings) -> bool:
    ends = {settings.rating_best, settings.rating_worst}
    return None not in ends and len(ends) == 2


def _rating_scale(settings: Settings) -> tuple[float, float]:
    if settings.rating_worst is None or settings.rating_best is None:
        raise ValueError("rating_best and rating_worst are not set")
    return settings.rating_worst, settings.rating_best


def _measurements(sections: SectionTable) -> dict[Index, Floats]:
    iri, roughness_mm = sections.number("iri"), sections.number("roughness_mm")
    roughness_of_iri = np.maximum(iri - IRI_WHEN_SMOOTH, 0) / IRI_PER_ROUGHNESS
    distress_mci = mci_of_distress(
        sections.number("cracking_pct"),
        sections.number("rutting_mm"),
        np.where(np.isnan(roughness_mm), roughness_of_iri, roughness_mm),
    )
    mci = sections.number("mci")
    grades = {"I": 1, "II": 2, "III": 3, "III-1": 3, "III-2": 4}
    return {
        "psi": sections.number("psi"),
        "mci": np.where(np.isnan(mci), distress_mci, mci),
        "iri": np.where(np.isnan(iri), IRI_PER_ROUGHNESS * roughness_mm + IRI_WHEN_SMOOTH, iri),
        "rating": sections.number("rating"),
        "soundness": np.array([grades.get(text, np.nan) for text in sections.text("soundness")]),
    }
