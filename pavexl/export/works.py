"""Every work of the plan as arrays. Each table of spending is a sum over these, so all agree."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from pavexl.model.arrays import KEEP, Floats, Ints
from pavexl.planning.outcome import Outcome


@dataclass(frozen=True, eq=False)
class Works:
    """By year, and within a year in the order of Projects."""

    # Counted from 0.
    year: Ints
    # A section since removed from Projects is numbered on from the last that is still there.
    section: Ints
    treatment: Ints
    price_yen: Ints

    retired_ids: tuple[str, ...]
    treatment_names: tuple[str, ...]
    years: int

    @classmethod
    def of(cls, outcome: Outcome) -> Self:
        study, simulation, retired = outcome.study, outcome.simulation, outcome.retired_works
        retired_ids = tuple(dict.fromkeys(work.section_id for work in retired))
        sections = {each: n for n, each in enumerate(retired_ids, len(study.sections))}
        names = {each.key: each.name for each in study.treatments}
        names |= {w.treatment: w.treatment for w in retired if w.treatment not in names}
        treatments = {key: number for number, key in enumerate(names)}
        first_year = outcome.years.start
        past = [
            (w.year - first_year, sections[w.section_id], treatments[w.treatment], w.price_yen or 0)
            for w in retired
        ]
        cells = np.nonzero(simulation.treatments != KEEP)
        planned = np.stack([*cells, simulation.treatments[cells], simulation.spending_yen[cells]])
        every = np.hstack([planned, np.array(past, dtype=np.int64).reshape(-1, 4).T])
        year, section, treatment, price_yen = every[:, np.argsort(every[0], kind="stable")]
        named = tuple(names.values())
        return cls(year, section, treatment, price_yen, retired_ids, named, len(outcome.years))

    @property
    def treatments_used(self) -> list[int]:
        return list(np.unique(self.treatment).tolist())

    def spending_yen(self, group_of_work: Ints, groups: int) -> Ints:
        """By group and year."""
        spending_yen = np.zeros((groups, self.years), dtype=np.int64)
        np.add.at(spending_yen, (group_of_work, self.year), self.price_yen)
        return spending_yen

    def measured(self, by_section: Floats) -> Floats:
        """Each work's length or area. That of a removed section is no longer known, and is NaN."""
        return np.append(by_section, np.full(len(self.retired_ids), np.nan))[self.section]
