"""Worksheet functions. Each depends on its arguments alone, and no plan depends on them.

``templates/vba/xlwings_udfs.bas`` is generated from this module: see docs/functions.md.
"""

from collections.abc import Callable
from functools import wraps
from typing import Any

import xlwings as xw

from pavexl.operations.functions import Answer, equations, plans
from pavexl.operations.functions.tables import Tables
from pavexl.problems import InputError
from pavexl.words import Language, say
from pavexl.workbook.live.arguments import OMITTED, Block

# A longer string in an array turns into #VALUE! in older versions of Excel.
LONGEST_TEXT = 255


def _language(code: str) -> Language:
    return "en" if code == "en" else "ja"


def _complaint(error: InputError, language: Language) -> Answer:
    first, *others = error.problems
    key = "functions.complaints" if others else "functions.complaint"
    return [[say(language, key, problem=first.text(language), count=len(others))[:LONGEST_TEXT]]]


def _worksheet_function(function: Callable[..., Answer]) -> Any:
    """The VBA wrapper supplies the workbook's language, in which bad input is answered."""

    @wraps(function)
    def answering(language: str, *arguments: Block) -> Answer:
        try:
            return function(language, *arguments)
        except InputError as error:
            return _complaint(error, _language(language))

    return xw.func(xw.arg("language", vba='PavexlText("language")')(answering))


@_worksheet_function
def pavexl_psi(
    language: str,
    ta_cm: Block,
    wheel_loads: Block,
    age_years: Block,
    cbr: Block = OMITTED,
    settings: Block = OMITTED,
) -> Answer:
    """PSI at an age, by the AASHTO equation."""
    return equations.psi(ta_cm, wheel_loads, age_years, cbr, settings)


@_worksheet_function
def pavexl_ta_after_overlay(
    language: str, ta_cm: Block, added_cm: Block = OMITTED, kept_share: Block = OMITTED
) -> Answer:
    """TA after an overlay."""
    return equations.ta_after_overlay(ta_cm, added_cm, kept_share)


@_worksheet_function
def pavexl_repair_years(
    language: str,
    section_id: Block,
    projects: Block,
    settings: Block,
    treatments: Block = OMITTED,
    road_classes: Block = OMITTED,
    curves: Block = OMITTED,
) -> Answer:
    """A section's optimal repair years."""
    tables = Tables(projects, settings, treatments, road_classes, curves)
    return plans.repair_years(section_id, tables)


@_worksheet_function
def pavexl_life_cycle_cost(
    language: str,
    section_id: Block,
    projects: Block,
    settings: Block,
    treatments: Block = OMITTED,
    road_classes: Block = OMITTED,
    curves: Block = OMITTED,
) -> Answer:
    """A section's least life-cycle cost."""
    tables = Tables(projects, settings, treatments, road_classes, curves)
    return plans.life_cycle_cost(section_id, tables)


@_worksheet_function
def pavexl_deferral_cost(
    language: str,
    section_id: Block,
    fiscal_year: Block,
    projects: Block,
    settings: Block,
    treatments: Block = OMITTED,
    road_classes: Block = OMITTED,
    curves: Block = OMITTED,
) -> Answer:
    """What putting off a section's repair in a year adds to its life-cycle cost."""
    tables = Tables(projects, settings, treatments, road_classes, curves)
    return plans.deferral_cost(section_id, fiscal_year, tables)


@_worksheet_function
def pavexl_repair_matrix(
    language: str,
    projects: Block,
    settings: Block,
    treatments: Block = OMITTED,
    road_classes: Block = OMITTED,
    curves: Block = OMITTED,
) -> Answer:
    """Spending by section and year."""
    return plans.repair_matrix(Tables(projects, settings, treatments, road_classes, curves))


@_worksheet_function
def pavexl_request_vector(
    language: str,
    projects: Block,
    settings: Block,
    treatments: Block = OMITTED,
    road_classes: Block = OMITTED,
    curves: Block = OMITTED,
) -> Answer:
    """Spending by year."""
    return plans.request_vector(Tables(projects, settings, treatments, road_classes, curves))


@_worksheet_function
def pavexl_allocate(language: str, prices: Block, deferral_costs: Block, budget: Block) -> Answer:
    """Which repairs to fund from a budget."""
    return equations.allocation(prices, deferral_costs, budget)


@_worksheet_function
def pavexl_forecast(
    language: str,
    section_id: Block,
    projects: Block,
    settings: Block,
    treatments: Block = OMITTED,
    road_classes: Block = OMITTED,
    curves: Block = OMITTED,
) -> Answer:
    """A section's condition by year with no work, and its 80% band."""
    tables = Tables(projects, settings, treatments, road_classes, curves)
    return plans.forecast(section_id, tables, _language(language))
