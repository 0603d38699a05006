"""Short ways for tests to build studies and read plans."""

import csv
from dataclasses import replace
from datetime import date

import numpy as np

from pavexl.model.sections import SectionTable
from pavexl.planning.examples import PAPER_OVERLAY_YEN, paper_example
from pavexl.planning.history.revision import revise_plan, with_notified
from pavexl.planning.presets import new_study

R = PAPER_OVERLAY_YEN
TODAY = date(2026, 12, 20)
# The first year of an office study made on that day.
FIRST = 2027


def paper(**settings):
    return with_settings(paper_example("en"), **settings)


def office(sections=1, **columns):
    """Sections S1, S2, … under the office preset. A single value fills its whole column."""
    columns = {"length_m": 200, "road_class": "C"} | columns
    numbers, texts = {}, {}
    for key, given in columns.items():
        values = given if isinstance(given, list) else [given] * sections
        if any(isinstance(value, str) for value in values):
            texts[key] = values
        else:
            numbers[key] = np.array(values, dtype=float)
    section_table = SectionTable([f"S{n + 1}" for n in range(sections)], numbers, texts)
    return new_study("office", "en", section_table, TODAY)


def with_settings(study, **settings):
    return replace(study, settings=replace(study.settings, **settings))


def with_works(study, *works):
    return replace(study, works=(*study.works, *works))


def with_column(study, key, values):
    kind = "texts" if isinstance(values[0], str) else "numbers"
    column = values if kind == "texts" else np.array(values, dtype=float)
    changed = {kind: {**getattr(study.sections, kind), key: column}}
    return replace(study, sections=replace(study.sections, **changed))


def revised(study, amounts_yen):
    return revise_plan(with_notified(study, amounts_yen), TODAY)


def repair_years(outcome):
    treated = outcome.simulation.treatments.T >= 0
    return [[outcome.years[year] for year in np.flatnonzero(row)] for row in treated]


def names(problems):
    return [problem.key.partition(".")[2] for problem in problems]


def write_table(study, path):
    """A study's sections as a bare CSV with the column keys as headers."""
    sections = study.sections
    numbers = {
        key: ["" if np.isnan(value) else f"{value:g}" for value in values.tolist()]
        for key, values in sections.numbers.items()
    }
    columns = {"id": sections.ids, **sections.texts, **numbers}
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([columns, *zip(*columns.values(), strict=True)])
    return path


def route(psi, **columns):
    """Units of 100 m by 6 m along one route, inspected in the first year."""
    starts_m = [100 * n for n in range(len(psi))]
    posts = {"start_m": starts_m, "end_m": [each + 100 for each in starts_m]}
    return office(
        len(psi), **{"name": "R", "length_m": 100, "width_m": 6, "psi": psi} | posts | columns
    )
