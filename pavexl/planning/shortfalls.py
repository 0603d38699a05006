"""The sections that a plan leaves below their service level, and those it lets become unsafe."""

from dataclasses import dataclass

import numpy as np

from pavexl.model.arrays import KEEP
from pavexl.model.costs import is_below
from pavexl.model.treatments import Layers
from pavexl.planning.draft import Draft


@dataclass(frozen=True)
class Shortfall:
    """A section that the plan leaves below its service level, from the current year on."""

    section_id: str
    first_year: int
    years_below: int
    lowest_psi: float
    service_level_psi: float
    # The cheapest work that would lift it in first_year. Blank and None if no treatment may.
    treatment: str
    needed_yen: int | None


@dataclass(frozen=True)
class Emergency:
    """A section that becomes unsafe in a year, or is so already in the first open year."""

    section_id: str
    year: int
    psi: float
    # None if the plan never repairs it after that.
    repaired_year: int | None


def shortfalls_of(draft: Draft) -> tuple[Shortfall, ...]:
    """Earliest first, and worst first within a year."""
    case, simulation, study = draft.case, draft.simulation, draft.study
    below = simulation.below_level[case.open_year :]
    sections = np.flatnonzero(below.any(axis=0))
    if not sections.size:
        return ()
    scenario = case.scenario.part(sections)
    first_year = case.open_year + below[:, sections].argmax(axis=0)
    years_below = below[:, sections].sum(axis=0)
    lowest_psi = simulation.psi[case.open_year :, sections].min(axis=0)
    level_psi = scenario.network.service_level_psi

    effects, psi = scenario.effects, simulation.psi[first_year, sections]
    lifts = (
        scenario.suited
        & effects.layers_allow(Layers(*(each[first_year, sections] for each in simulation.layers)))
        & (psi >= effects.min_psi[:, None])
        & (psi <= effects.max_psi[:, None])
        & ~is_below(effects.psi_after[:, None], level_psi)
    )
    prices_yen = np.where(lifts, scenario.price_yen(first_year), np.inf)
    cheapest, needed_yen = prices_yen.argmin(axis=0), prices_yen.min(axis=0)
    return tuple(
        Shortfall(
            section_id=study.sections.ids[sections[at]],
            first_year=study.settings.first_year + int(first_year[at]),
            years_below=int(years_below[at]),
            lowest_psi=float(lowest_psi[at]),
            service_level_psi=float(level_psi[at]),
            treatment=study.treatments[cheapest[at]].key if lifts[:, at].any() else "",
            needed_yen=int(needed_yen[at]) if lifts[:, at].any() else None,
        )
        for at in np.lexsort((psi, first_year)).tolist()
    )


def emergencies_of(draft: Draft) -> tuple[Emergency, ...]:
    """By year, and worst first. Of two as bad, the one with the greater loss comes first."""
    simulation, open_year = draft.simulation, draft.case.open_year
    unsafe = simulation.unsafe[open_year:]
    years, sections = np.nonzero(np.diff(unsafe.astype(np.int8), axis=0, prepend=0) > 0)
    years += open_year
    psi, scenario = simulation.psi[years, sections], simulation.scenario
    loss_yen_m2 = (scenario.loss_rate_yen / scenario.network.area_m2)[sections]
    is_later = np.arange(draft.case.years)[:, None] > years
    repairs = (simulation.treatments[:, sections] != KEEP) & is_later
    first_year = draft.study.settings.first_year
    repaired_years = np.where(repairs.any(axis=0), first_year + repairs.argmax(axis=0), 0)
    return tuple(
        Emergency(
            draft.study.sections.ids[sections[at]],
            first_year + int(years[at]),
            float(psi[at]),
            int(repaired_years[at]) or None,
        )
        for at in np.lexsort((-loss_yen_m2, psi, years)).tolist()
    )
