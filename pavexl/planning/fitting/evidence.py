"""What the inspections say about wear: conditions at known ages, and falls between two visits."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from pavexl.model.arrays import Flags, Floats, Ints
from pavexl.model.condition import has_rating_scale, readings_of
from pavexl.model.settings import Settings
from pavexl.model.treatments import Treatment
from pavexl.planning.history import standing_works
from pavexl.planning.inspections import Inspection, inspections_in, table_of
from pavexl.planning.latest_inspections import all_inspections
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
    sections, settings = study.sections, study.settings
    kept, shown = all_inspections(study), inspections_in(sections)
    works = _works_by_section(study)
    rows: list[int] = []
    visits: list[Inspection] = []
    facts: list[tuple[float, float, float, float, float]] = []
    last_repairs, typed_ages = sections.number("last_repair_year"), sections.number("age_years")
    for row, section_id in enumerate(sections.ids):
        own = [each for each in kept.of(section_id) if each.year and _is_usable(each, settings)]
        repairs: dict[float, Treatment | None] = {
            year: None for each in own if (year := each.last_repair_year)
        }
        if not np.isnan(last_repairs[row]):
            repairs[last_repairs[row]] = None
        built = settings.first_year - typed_ages[row] if not repairs else np.nan
        repairs |= works.get(section_id, {})
        if row in shown and not shown[row].year and not own:
            own = [shown[row]]
        for each in own:
            year = each.year or settings.first_year
            # An inspection in the year of a repair counts as coming before it.
            repaired = max((at for at in repairs if at < year), default=built)
            treatment = repairs.get(repaired)
            head_start = settings.psi_new - (
                (treatment and treatment.psi_after) or settings.psi_new
            )
            pace = 1 / treatment.life_share if treatment else 1.0
            # But it may as well have come after, so its age is not known.
            age = np.nan if year in repairs and not repairs[year] else year - repaired
            facts.append((year, age if age >= 0 else np.nan, head_start, pace, repaired))
            rows.append(row)
            visits.append(each)

    years, ages, head_starts, paces, repaired_in = np.array(facts).reshape(-1, 5).T
    section, psi = np.array(rows, dtype=np.int64), readings_of(table_of(visits), settings).psi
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


def _is_usable(inspection: Inspection, settings: Settings) -> bool:
    return inspection.measures.keys() != {"rating"} or has_rating_scale(settings)


def _works_by_section(study: Study) -> dict[str, dict[float, Treatment | None]]:
    treatments = {each.key: each for each in study.treatments}
    works: dict[str, dict[float, Treatment | None]] = defaultdict(dict)
    for work in standing_works(study):
        works[work.section_id][work.year] = treatments.get(work.treatment)
    return works
