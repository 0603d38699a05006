"""The answers as sentences, the same on every sheet and page and on the terminal."""

from collections.abc import Sequence
from functools import lru_cache
from typing import get_args

import numpy as np

from pavexl.model.scenario import MARKS
from pavexl.model.sections import SectionTable
from pavexl.model.settings import Settings
from pavexl.planning.answers.reasons import Why
from pavexl.planning.answers.waiting import Wait
from pavexl.planning.decisions import DecisionCost
from pavexl.planning.study import Line, Study
from pavexl.problems import listed
from pavexl.words import Language, say

_PRESSING = {why: rank for rank, why in enumerate(get_args(Why))}
# The units in which an amount is spoken, largest first.
_UNITS_YEN = {"ja": (10**8, 10**4), "en": (10**9, 10**6)}


def rough_yen(yen: float, language: Language) -> str:
    """An amount to three figures, as one would say it: "630万円" or "6.3 million yen"."""
    return _spoken_yen(float(f"{yen:.3g}"), language)


# Thousands of sections each have a sentence, and three figures allow few amounts.
@lru_cache(maxsize=4096)
def _spoken_yen(rounded_yen: float, language: Language) -> str:
    for name, unit_yen in zip(("large", "middle"), _UNITS_YEN[language], strict=True):
        if abs(rounded_yen) >= unit_yen:
            return say(language, f"answers.yen.{name}", amount=f"{rounded_yen / unit_yen:,g}")
    return say(language, "answers.yen.small", amount=f"{round(rounded_yen):,}")


def urgency(lines: Sequence[Line]) -> tuple[bool, float]:
    """A sort key for sites: fixed works, then by the cost of deferring for each yen asked."""
    costs_yen = [line.deferral_cost_yen for line in lines if line.deferral_cost_yen is not None]
    price_yen = sum(line.requested_yen or line.funded_yen for line in lines)
    return len(costs_yen) == len(lines), -sum(costs_yen) / max(price_yen, 1)


def reason_text(lines: Sequence[Line], study: Study) -> str:
    """Why one section, or one site, is requested: its most pressing reason, with the figure."""
    language = study.language
    first = min(lines, key=lambda line: _PRESSING.get(line.why, len(_PRESSING)))
    if first.why not in _PRESSING:
        return say(language, f"common.reason.{first.reason}")
    alike = [x for x in lines if (x.why, x.why_treatment) == (first.why, first.why_treatment)]
    names = {each.key: each.name for each in study.treatments}
    treatment = first.requested_treatment or first.funded_treatment
    text = say(
        language,
        f"answers.why.{first.why}",
        amount=rough_yen(sum(line.why_yen or 0 for line in alike), language),
        year=first.why_year,
        treatment=names.get(treatment, treatment),
        heavier=names.get(first.why_treatment, first.why_treatment),
    )
    if len(alike) < len(lines):
        text = say(language, "answers.part_of_site", text=text, count=len(alike), of=len(lines))
    marks = [
        say(language, f"answers.mark.{key}")
        for key, ids in _marked_sections(study.sections, study.settings).items()
        if any(line.section_id in ids for line in lines)
    ]
    if not marks:
        return text
    return say(language, "answers.marked", text=text, marks=listed(marks, language))


@lru_cache(maxsize=1)
def _marked_sections(sections: SectionTable, settings: Settings) -> dict[str, set[str]]:
    """By column: the sections whose loss it raises above their class's."""
    factors = {mark: sections.number(mark) * getattr(settings, f"{mark}_factor") for mark in MARKS}
    factors["priority"] = sections.number("priority")
    return {
        key: {sections.ids[row] for row in np.flatnonzero(by_section > 1).tolist()}
        for key, by_section in factors.items()
    }


def wait_text(wait: Wait, language: Language) -> str:
    amount = rough_yen(wait.yen, language)
    return say(language, f"answers.wait.{wait.kind}", amount=amount, year=wait.next_year)


def decision_text(cost: DecisionCost, language: Language) -> str:
    """How sure the figure is, and the works that the decision pushes out."""
    text = say(language, f"answers.basis.{cost.basis or 'not_asked'}")
    if not cost.pushed_out:
        return text
    key = "answers.likely_pushed_out" if cost.basis == "estimate" else "answers.pushed_out"
    return say(language, key, text=text, names=listed(cost.pushed_out, language))
