"""Move the plan's first year without moving anything that was counted from it."""

from dataclasses import replace

import numpy as np

from pavexl.model.filling import fill_network
from pavexl.model.settings import MAX_YEARS
from pavexl.planning.history.balance import balances_of
from pavexl.planning.study import Study
from pavexl.problems import Problem


def rolled(study: Study) -> tuple[Study, list[Problem]]:
    """Write in the years that were only implied, and count typed ages from the new first year.

    Otherwise an undated inspection would move on with the plan, and outrank the repairs since.
    In a workbook with no history yet, a new first year is a correction, and nothing is rewritten.
    """
    first_year, settled = study.settings.first_year, [e.year for e in study.log if e.settled]
    # Format 1 kept no base year, but its settled years began with it.
    base_year = study.base_year or min([first_year, *settled])
    if study.base_year != first_year:
        study = replace(study, base_year=first_year)
    passed = range(base_year, first_year)
    has_history = settled or any(work.is_let and work.year in passed for work in study.works)
    if not (has_history and 0 < abs(first_year - base_year) <= MAX_YEARS):
        return study, []

    place = study.setting_place("first_year")
    notices = []
    if skipped := [year for year in passed if year > max(settled, default=0)]:
        notices.append(Problem("planning.years_skipped", place, None, {"year": skipped[0]}))
    spent_yen = sum(b.spent_yen for year, b in balances_of(study).items() if year < first_year)
    if study.settings.total_budget is not None and spent_yen:
        facts = {"first_year": first_year, "spent_yen": spent_yen}
        notices.append(Problem("planning.total_runs_on", place, None, facts))
    return _dated(study, base_year), notices


def _dated(study: Study, base_year: int) -> Study:
    sections, settings = study.sections, study.settings
    then = fill_network(sections, study.road_classes, replace(settings, first_year=base_year))
    inspected = then.inspection_year
    numbers = {
        **sections.numbers,
        "inspection_year": np.where(
            np.isnan(inspected), sections.number("inspection_year"), inspected
        ),
        "age_years": np.maximum(sections.number("age_years") + settings.first_year - base_year, 0),
    }
    treatments = tuple(
        replace(each, price_year=each.price_year or base_year) if settings.price_growth else each
        for each in study.treatments
    )
    return replace(study, sections=replace(sections, numbers=numbers), treatments=treatments)
