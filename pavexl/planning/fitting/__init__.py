"""Give each road class the curve that best foretells its own inspections."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from pavexl.model.arrays import Floats
from pavexl.model.filling import fill_network
from pavexl.model.road_classes import RoadClass
from pavexl.planning.checks import check_study
from pavexl.planning.fitting.contest import Contest, Method, Points, Standing
from pavexl.planning.study import Study
from pavexl.problems import InputError
from pavexl.words import Language, Message, say


@dataclass(frozen=True, eq=False)
class CurveFit:
    """A deterioration curve for one road class, from the office's own inspections."""

    road_class: str
    # Only a "fitted" curve is put into the study; with the other verdicts, curve is empty.
    verdict: Literal["fitted", "present_is_best", "too_few_rows", "too_few_ages", "no_trend"]
    # The latest inspection of each section whose age is known.
    ages_years: Floats
    psi: Floats
    curve: Points
    # Of the curve by age. Root mean square errors in PSI on held-out rows, with and without age.
    held_out_error: float | None
    error_without_age: float | None
    # None where too few sections were inspected twice for the methods to be compared.
    standing: Standing | None = None

    @property
    def method(self) -> Method:
        if self.standing:
            return self.standing.winner
        return "age" if self.curve else "present"

    @property
    def finding(self) -> Message:
        """Which curve is used, and by how much it won."""
        if self.standing is None:
            saved = 1 - (self.held_out_error or 0) / (self.error_without_age or 1)
            return Message(f"forecast.fit.{self.verdict}", {"saved": saved})
        errors, winner = self.standing.errors, self.standing.winner
        rivals = [each for each in errors if each != winner]
        if not rivals:
            return Message("forecast.fit.unopposed")
        rival = min(rivals, key=errors.__getitem__)
        saved = 1 - errors[winner] / errors[rival] if errors[rival] else 0.0
        names = {"winner": winner, "rival": rival}
        words = {key: Message(f"forecast.method.{each}") for key, each in names.items()}
        return Message("forecast.fit.won", {**words, "saved": saved})


def fit_curves(study: Study) -> tuple[Study, tuple[CurveFit, ...]]:
    """The study with each winning curve in use, and the fit of every class with sections."""
    # A class that waits for its curve is what this is for.
    errors = [each for each in check_study(study)[0] if each.key != "planning.no_curve"]
    if errors:
        raise InputError(errors, study.language)
    network = fill_network(study.sections, study.road_classes, study.settings)
    contest = Contest(study, network)
    fits, road_classes = [], list(study.road_classes)
    for number in np.unique(network.road_class).tolist():
        fits.append(_fit(contest, number, road_classes[number].key))
        road_classes[number] = _using(fits[-1], road_classes[number], study.language)
    return replace(study, road_classes=tuple(road_classes)), tuple(fits)


def _fit(contest: Contest, class_number: int, key: str) -> CurveFit:
    ages_years, psi = contest.aged(class_number)
    by_age, standing = contest.by_age(class_number), contest.standing(class_number)
    errors = by_age.held_out_error, by_age.error_without_age
    fit = CurveFit(key, by_age.verdict, ages_years, psi, by_age.curve, *errors, standing)
    if standing and standing.winner == "present":
        return replace(fit, verdict="present_is_best", curve=())
    if standing and standing.winner == "pairs":
        return replace(fit, verdict="fitted", curve=contest.by_pairs(class_number))
    return fit


def _using(fit: CurveFit, road_class: RoadClass, language: Language) -> RoadClass:
    if fit.curve:
        rows = fit.standing.pairs if fit.standing and fit.method == "pairs" else len(fit.psi)
        note = say(language, f"forecast.note.{fit.method}", rows=rows)
        # A band that was measured belongs to the curve that it was measured on.
        road_class = replace(
            road_class, deterioration="curve", curve=fit.curve, note=note, spread_psi=None
        )
    return replace(road_class, spread_psi=fit.standing.spread_psi) if fit.standing else road_class
