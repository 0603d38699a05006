"""A survey arrives: keep it, let the latest count, and score the last forecast against it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pavexl.model.condition import continuous, from_psi, readings_of
from pavexl.planning.forecasting.inspections import (
    Inspection,
    Inspections,
    inspections_in,
    table_of,
)
from pavexl.planning.history import open_year_of, standing_works
from pavexl.planning.history.lineage import applied_changes
from pavexl.planning.study import Study
from pavexl.words import Message


def under_present_ids(study: Study, inspections: Sequence[Inspection]) -> list[Inspection]:
    """A survey may still use the ids from before a split or a merge."""
    present = set(study.sections.ids)
    former = Inspections().adding(each for each in inspections if each.section_id not in present)
    for change in applied_changes(study):
        if change.new_ids:
            former = former.inherited(change.old_ids, change.new_ids, change.lengths_m)
    return [each for each in (*former, *inspections) if each.section_id in present]


def forecast_score(before: Study, survey: Sequence[Inspection]) -> list[Message]:
    """How the forecast from the inspections before did, on sections with no repair since."""
    latest = {each.section_id: each for each in sorted(survey, key=lambda each: each.order)}
    works = {(work.section_id, work.year) for work in standing_works(before)}
    last_repairs, rows, found = before.sections.number("last_repair_year"), [], []
    for row, last in inspections_in(before.sections).items():
        new = latest.get(last.section_id)
        if new is None or not last.year or not new.year or new.year <= last.year:
            continue
        repaired = any((last.section_id, year) in works for year in range(last.year, new.year + 1))
        if not repaired and np.fmax(last_repairs[row], new.last_repair_year or 0) < last.year:
            rows.append(row)
            found.append(new)
    if not rows:
        return []

    # Every import comes through here, and only a second survey needs these.
    from pavexl.planning.fitting.evidence import JUMP_PSI
    from pavexl.planning.forecasting.forecast import banded_psi, left_alone

    years, settings = np.array([each.year for each in found]), before.settings
    first_year = min(settings.first_year, int(years.min()))
    settings = replace(settings, first_year=first_year, years=int(years.max()) - first_year + 1)
    study = replace(before, settings=settings)
    simulation = left_alone(study, open_year_of(before))
    network, found_psi = simulation.scenario.network, readings_of(table_of(found), settings).psi
    expected, worse, better = (
        psi[years - first_year, rows] for psi in banded_psi(study, simulation)
    )
    last_psi = readings_of(before.sections, settings).psi[rows]
    jumped = found_psi - last_psi > JUMP_PSI
    scored = ~jumped & ~np.isnan(found_psi + expected)
    if not scored.any():
        return []

    index = continuous(network.index)
    seen, foretold, unchanged = (
        from_psi(index, psi[scored], settings) for psi in (found_psi, expected, last_psi)
    )
    figures = {
        "count": int(scored.sum()),
        "index": Message(f"common.index.{index}"),
        "foretold": float(foretold.mean()),
        "found": float(seen.mean()),
        "error": float(np.abs(foretold - seen).mean()),
        "unchanged": float(np.abs(unchanged - seen).mean()),
        "covered": float(((worse <= found_psi) & (found_psi <= better))[scored].mean()),
    }
    jumps = [Message("forecast.survey.jumps", {"count": int(jumped.sum())})] * bool(jumped.any())
    return [Message("forecast.survey.score", figures), *jumps]
