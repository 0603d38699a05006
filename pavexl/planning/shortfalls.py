"""The sections that a plan leaves below their service level, and the money to lift them."""

import numpy as np

from pavexl.model.costs import is_below
from pavexl.planning.draft import Draft
from pavexl.planning.outcome import Shortfall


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
        scenario.offered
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
