"""Conditions in the office's own index: typed as ``MCI 3``, held as PSI, and shown again."""

import re
from collections.abc import Sequence
from contextlib import suppress
from typing import Literal

import numpy as np

from pavexl.cells.blanks import has_no_value
from pavexl.cells.grades import parse_soundness
from pavexl.cells.grid import Cell
from pavexl.cells.spelling import looks_numeric, narrow
from pavexl.cells.values import BadValue, check_range, parse_number, parse_text
from pavexl.model.arrays import Floats
from pavexl.model.condition import INDICES, Index, continuous, from_psi, has_rating_scale, to_psi
from pavexl.model.grades import GRADE_NAMES
from pavexl.model.sections import NUMBER_COLUMNS
from pavexl.model.settings import Settings
from pavexl.words import LANGUAGES, say
from pavexl.workbook.terms import BadEntry, Terms

# A floor is "this or better". Only a floor can be a grade of 健全性, as a grade is a band.
Role = Literal["floor", "point"]
# In the order of reading, since an IRI is converted through the first two.
CONDITION_SETTINGS = ("soundness_ii_below", "soundness_iii_below", "unsafe_psi")
_NONE = ("なし", "無し", "none")


def parse_condition(cell: Cell, settings: Settings, role: Role) -> float | None:
    """The PSI of ``MCI 3``. A bare 3 is refused: it is fair as a PSI and urgent as an MCI."""
    text = narrow(parse_text(cell) or "")
    if has_no_value(cell) or text.casefold() in _NONE:
        return None
    index, figure = _split(text)
    if role == "floor":
        worse = "以下" if index == "iri" else "以上"
        figure = figure.removesuffix(worse)
    if index == "soundness":
        floors_psi = {"I": settings.soundness_ii_below, "II": settings.soundness_iii_below}
        grade = parse_soundness(figure) if role == "floor" else None
        if grade not in floors_psi:
            raise BadEntry("grade_unusable")
        return floors_psi[grade]
    value = parse_number(figure, "mm/m" if index == "iri" else "")
    if value is None:
        raise BadEntry("not_a_condition")
    check_range(value, *_valid_range(index, settings))
    return _unrounded(index, value, settings)


def condition_text(psi: float, terms: Terms, role: Role = "point") -> str:
    """Text that reads back as exactly this PSI: in the office's index where that can be done."""
    settings, name = terms.settings, index_name(terms.index, terms)
    if terms.index == "soundness":
        texts = [f"{name} {grade}" for grade in GRADE_NAMES]
    else:
        value = float(from_psi(terms.index, psi, settings))
        texts = [f"{name} {round(value, decimals):g}" for decimals in range(5)]
    for text in texts:
        with suppress(BadValue):
            if parse_condition(text, settings, role) == psi:
                return text
    return f"PSI {float(psi)!r}".removesuffix(".0")


def is_kept_as_typed(cell: Cell, terms: Terms) -> bool:
    """A new workbook is written in PSI, before its index is known. It must not stay so."""
    return terms.index == "psi" or not narrow(parse_text(cell) or "").upper().startswith("PSI")


def setting_text(key: str, terms: Terms) -> str | None:
    """A setting that is a condition, in the office's index. None if it is to stay a number."""
    # The IRI scale is drawn through the grades' bounds, so they cannot be stated on it.
    is_circular = terms.index == "iri" and key != "unsafe_psi"
    if key not in CONDITION_SETTINGS or is_circular or terms.index in ("psi", "soundness"):
        return None
    return condition_text(getattr(terms.settings, key), terms)


def names_an_index(key: str, cell: Cell) -> bool:
    """Whether a setting is to be read as a condition. A bare number there is a PSI."""
    return key in CONDITION_SETTINGS and isinstance(cell, str) and not looks_numeric(cell)


def index_name(index: Index, terms: Terms) -> str:
    return say(terms.language, f"common.index.{index}")


def graded(psi: Floats | Sequence[float], terms: Terms) -> list[Cell]:
    """Sections' conditions in the office's index."""
    values = from_psi(terms.index, np.asarray(psi, dtype=float), terms.settings)
    if terms.index == "soundness":
        return [GRADE_NAMES[int(grade) - 1] for grade in values]
    return list(values.round(4).tolist())


def smooth_index(terms: Terms) -> Index:
    return continuous(terms.index)


def smooth(psi: Floats | Sequence[float], terms: Terms) -> list[Cell]:
    values = from_psi(smooth_index(terms), np.asarray(psi, dtype=float), terms.settings)
    return list(values.round(4).tolist())


def _unrounded(index: Index, value: float, settings: Settings) -> float:
    """PSI 2 is IRI 5.1843…, which is shown as IRI 5.18 and must come back as PSI 2."""
    psi = float(to_psi(index, value, settings))
    # The paper's results must stay as they are, to the last digit.
    if index == "psi" or settings.preset == "paper":
        return psi
    decimals = len(f"{value:.10f}".rstrip("0").partition(".")[2])
    # A figure with fewer decimals was typed, and means just what it says.
    is_rounded = decimals >= {"pci": 1, "mci": 3}.get(index, 2)
    if is_rounded and round(float(from_psi(index, round(psi, 2), settings)), decimals) == value:
        return round(psi, 2)
    return round(psi, 12)


def _split(text: str) -> tuple[Index, str]:
    for index in INDICES:
        names = "|".join(re.escape(say(each, f"common.index.{index}")) for each in LANGUAGES)
        if found := re.fullmatch(rf"(?i)(?:{names})[ :=]*(.+)", text):
            return index, found[1]
    raise BadEntry("not_a_condition")


def _valid_range(index: Index, settings: Settings) -> tuple[float, float]:
    if index != "rating":
        return NUMBER_COLUMNS[index]
    if not has_rating_scale(settings):
        raise BadEntry("no_rating_scale")
    low, high = sorted((settings.rating_best or 0.0, settings.rating_worst or 0.0))
    return low, high
