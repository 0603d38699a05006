"""Conditions in the office's own index: typed as ``MCI 3``, held as PSI, and shown again."""

import re
from collections.abc import Sequence
from typing import Literal

import numpy as np

from pavexl.cells.blanks import has_no_value
from pavexl.cells.grades import parse_soundness
from pavexl.cells.grid import Cell
from pavexl.cells.spelling import narrow
from pavexl.cells.values import check_range, parse_number, parse_text
from pavexl.model.arrays import Floats
from pavexl.model.condition import INDICES, Index, from_psi, has_rating_scale, to_psi
from pavexl.model.sections import NUMBER_COLUMNS
from pavexl.model.settings import Settings
from pavexl.words import LANGUAGES, say
from pavexl.workbook.terms import BadEntry, Terms

# A floor is "this or better". Only a floor can be a grade of 健全性, as a grade is a band.
Role = Literal["floor", "point"]
_GRADES = ("I", "II", "III")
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
    return float(to_psi(index, value, settings))


def condition_text(psi: float, terms: Terms) -> str:
    """Text that reads back as exactly this PSI: in the office's index where that can be done."""
    if terms.index != "soundness":
        value = round(float(from_psi(terms.index, psi, terms.settings)), 3)
        low, high = _valid_range(terms.index, terms.settings)
        if low <= value <= high and to_psi(terms.index, value, terms.settings) == psi:
            return f"{index_name(terms.index, terms)} {value:g}"
    return f"PSI {float(psi)!r}".removesuffix(".0")


def index_name(index: Index, terms: Terms) -> str:
    return say(terms.language, f"common.index.{index}")


def graded(psi: Floats | Sequence[float], terms: Terms) -> list[Cell]:
    """Sections' conditions in the office's index."""
    values = from_psi(terms.index, np.asarray(psi, dtype=float), terms.settings)
    if terms.index == "soundness":
        return [_GRADES[int(grade) - 1] for grade in values]
    return list(values.round(4).tolist())


def smooth_index(terms: Terms) -> Index:
    """The index for means and curves, which three grades are too coarse to show."""
    return "psi" if terms.index == "soundness" else terms.index


def smooth(psi: Floats | Sequence[float], terms: Terms) -> list[Cell]:
    values = from_psi(smooth_index(terms), np.asarray(psi, dtype=float), terms.settings)
    return list(values.round(4).tolist())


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
