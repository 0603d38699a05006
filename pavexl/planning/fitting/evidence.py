"""What the inspections say about wear: conditions at known ages, and falls between two visits."""

from collections import defaultdict
from dataclasses import dataclass
from math import isnan

import numpy as np

from pavexl.model.arrays import Flags, Floats, Ints
from pavexl.model.condition import has_rating_scale, readings_of
from pavexl.model.treatments import Treatment
from pavexl.planning.forecasting.inspections import Inspection, inspections_in, table_of
from pavexl.planning.forecasting.latest_inspections import all_inspections
from pavexl.planning.history import standing_works
from pavexl.planning.study import Study

# Surveys are noisy, and a road may seem to get a little better. More than this is a repair.
JUMP_PSI = 0.75
LONGEST_GAP_YEARS = 10


@dataclass(frozen=True, eq=False)
class Visits:
    """The inspections in order of section and year. Each array has one entry a visit."""

    section: Ints
    year: Floats
    psi: Floats
    # Years since the last repair, or NaN. An age worked out from condition would prove nothing.
    age_years: Floats
    # Of the last treatment, if known: how far below new it leaves a road, and how fast it wears.
    head_start_psi: Floats
    pace: Floats
    # The same number for visits with no repair between them, whether recorded or betrayed.
    spell: Ints
    after_jump: Flags


@dataclass(frozen=True, eq=False)
class Pairs:
    """Two visits of one spell, as positions in ``Visits``."""

    earlier: Ints
    later: Ints


def visits_of(study: Study) -> Visits:
    settings = study.settings
    rows, inspections = _usable_inspections(study)
    section, psi = np.array(rows, dtype=np.int64), readings_of(table_of(inspections), settings).psi
    repairs = _repairs_by_row(study, rows, inspections)
    built = settings.first_year - study.sections.number("age_years")
    built[~np.isnan(study.sections.number("last_repair_year"))] = np.nan
    facts = []
    for row, inspection, is_new in zip(
        rows, inspections, psi > settings.psi_new - JUMP_PSI, strict=True
    ):
        year = inspection.year or settings.first_year
        # An inspection in the year of a repair came before it, unless it found a new road.
        repaired = max((at for at in repairs[row] if at < year + is_new), default=built[row])
        treatment = repairs[row].get(repaired)
        head_start = settings.psi_new - ((treatment and treatment.psi_after) or settings.psi_new)
        age = np.nan if year in repairs[row] or year < repaired else year - repaired
        facts.append(
            (year, age, head_start, 1 / treatment.life_share if treatment else 1, repaired)
        )

    years, ages, head_starts, paces, repaired_in = np.array(facts).reshape(-1, 5).T
    goes_on = np.diff(section, prepend=-1) == 0
    goes_on &= np.diff(np.nan_to_num(repaired_in), prepend=0) == 0
    after_jump = goes_on & (np.diff(psi, prepend=0) > JUMP_PSI)
    spell = np.cumsum(~goes_on | after_jump)
    # After an unrecorded repair, the age on record is wrong.
    begins = np.maximum.accumulate(np.where(goes_on & ~after_jump, 0, np.arange(len(psi))))
    ages = np.where(after_jump[begins], np.nan, ages)
    return Visits(section, years, psi, ages, head_starts, paces, spell, after_jump)


def pairs_of(visits: Visits) -> Pairs:
    earlier, later = [np.zeros(0, np.int64)], [np.zeros(0, np.int64)]
    for step in range(1, len(visits.spell)):
        first = np.flatnonzero(visits.spell[:-step] == visits.spell[step:])
        if not first.size:
            break
        gap_years = visits.year[first + step] - visits.year[first]
        first = first[(gap_years >= 1) & (gap_years <= LONGEST_GAP_YEARS)]
        earlier.append(first)
        later.append(first + step)
    return Pairs(np.concatenate(earlier), np.concatenate(later))


def _usable_inspections(study: Study) -> tuple[list[int], list[Inspection]]:
    """Each with its section's row. An undated one counts only where it is the only one."""
    kept, shown = all_inspections(study), inspections_in(study.sections)
    unreadable = set() if has_rating_scale(study.settings) else {"rating"}
    rows, inspections = [], []
    for row, section_id in enumerate(study.sections.ids):
        dated = [each for each in kept.of(section_id) if each.year]
        for each in dated or ([shown[row]] if row in shown else []):
            if each.measures.keys() - unreadable:
                rows.append(row)
                inspections.append(each)
    return rows, inspections


def _repairs_by_row(
    study: Study, rows: list[int], inspections: list[Inspection]
) -> dict[int, dict[float, Treatment | None]]:
    """The years of every repair on record, with the treatment where Works gives it."""
    repairs: dict[int, dict[float, Treatment | None]] = defaultdict(dict)
    last_repairs = study.sections.number("last_repair_year").tolist()
    for row, inspection in zip(rows, inspections, strict=True):
        for year in (inspection.last_repair_year, last_repairs[row]):
            if year and not isnan(year):
                repairs[row][year] = None
    treatments = {each.key: each for each in study.treatments}
    row_by_id = {section_id: row for row, section_id in enumerate(study.sections.ids)}
    for work in standing_works(study):
        if work.section_id in row_by_id:
            repairs[row_by_id[work.section_id]][work.year] = treatments.get(work.treatment)
    return repairs
