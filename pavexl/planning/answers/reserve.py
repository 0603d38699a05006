"""The reserve list: the sites to do next if money is found, by what each yen of it saves."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from pavexl.model.arrays import KEEP, Choices, Floats, Ints
from pavexl.planning.answers.grouping import (
    NEVER,
    named_jobs,
    next_work_years,
    of_whole_job,
    sites_among,
    spare_yen,
)
from pavexl.planning.draft import Draft
from pavexl.planning.held import PlannedWork
from pavexl.planning.history import balance_of
from pavexl.planning.sites import Site
from pavexl.solver.policy import solve
from pavexl.solver.walk import Walk

# The list goes on past this only with sites that the money left over can buy.
LISTED_SITES = 20


@dataclass(frozen=True)
class ReserveSite:
    # Its number is its rank, from 1.
    site: Site
    works: tuple[PlannedWork, ...]
    # What doing it with new money takes off the total cost, after paying for it.
    saving_yen: float
    # When the plan does it otherwise. None: never.
    planned_year: int | None
    # Whether the money left over reaches it, going down the list and passing over what is too dear.
    affordable: bool = False


@dataclass(frozen=True)
class Reserve:
    # The year being carried out: the latest settled one, or else the plan's first.
    year: int
    left_over_yen: int
    sites: tuple[ReserveSite, ...]

    @property
    def affordable(self) -> list[Site]:
        return [each.site for each in self.sites if each.affordable]


def reserve_of(draft: Draft) -> Reserve:
    study, year = draft.study, max(draft.case.open_year - 1, 0)
    fiscal_year = study.settings.first_year + year
    if draft.case.open_year:
        left_over_yen = max(balance_of(study, fiscal_year).free_yen, 0)
    else:
        left_over_yen = 0 if np.isinf(spare_yen(draft)) else int(spare_yen(draft))
    ranked = sorted(
        _candidates(draft, year), key=lambda each: -each.saving_yen / max(each.site.price_yen, 1)
    )
    sites: list[ReserveSite] = []
    left_yen = left_over_yen
    for rank, each in enumerate(ranked, 1):
        affordable = each.site.price_yen <= left_yen
        left_yen -= affordable * each.site.price_yen
        if affordable or rank <= LISTED_SITES:
            sites.append(replace(each, site=each.site._replace(number=rank), affordable=affordable))
    return Reserve(fiscal_year, left_over_yen, tuple(sites))


def _candidates(draft: Draft, year: int) -> Iterator[ReserveSite]:
    """Neighbours make one site only if the plan would also do them in one later year."""
    study, case, settings = draft.study, draft.case, draft.study.settings
    jobs = _waiting_jobs(draft, year)
    if not jobs.size:
        return
    sections, part = case.jobs.part(jobs)
    treatments, job_saving_yen = _best_buys(draft, year, jobs)
    treatments = treatments[part.of_section]
    prices_yen = case.scenario.price_yen(year)[treatments, sections]
    named = named_jobs(draft, sections)
    shares_yen = of_whole_job(part, job_saving_yen, named)
    shares_yen /= np.bincount(named.of_section)[named.of_section]
    positions = {study.sections.ids[section]: at for at, section in enumerate(sections.tolist())}
    keys = [study.treatments[number].key for number in treatments.tolist()]
    planned_years = next_work_years(draft.simulation, year)[sections]
    discount = case.scenario.factors.discount
    for planned in np.unique(planned_years[shares_yen > 0]).tolist():
        alike = (planned_years == planned) & (shares_yen > 0)
        # A site that the plan has anyway costs only the interest on opening it sooner.
        opening_yen = settings.site_cost * (discount[year] - (planned != NEVER) * discount[planned])
        for site in sites_among(draft, year, sections[alike], treatments[alike], prices_yen[alike]):
            saving_yen = float(
                sum(shares_yen[positions[each]] for each in site.section_ids) - opening_yen
            )
            if saving_yen > 0 and site.length_m >= (settings.least_site_m or 0):
                planned_year = None if planned == NEVER else settings.first_year + planned
                works = (
                    PlannedWork(each, site.year, keys[positions[each]]) for each in site.section_ids
                )
                yield ReserveSite(site, tuple(works), saving_yen, planned_year)


def _waiting_jobs(draft: Draft, year: int) -> Ints:
    """With no limits, a job that was not requested has no use for money."""
    study, case = draft.study, draft.case
    waits = draft.simulation.treatments[year] == KEEP
    if draft.limits.unlimited:
        fiscal_year = study.settings.first_year + year
        requested = {line.section_id for line in study.lines if line.year == fiscal_year}
        waits &= np.array([each in requested for each in study.sections.ids])
    return np.flatnonzero(case.jobs.least(waits))


def _best_buys(draft: Draft, year: int, jobs: Ints) -> tuple[Choices, Floats]:
    """By job: the treatment that saves most for each new yen, and its saving."""
    money_prices = draft.solution.shadow_prices * (np.arange(draft.case.years) > year)
    # The cost of opening each site is taken off later, so here a job bears no share of it.
    reopened = replace(draft.case.part(jobs), open_year=year, site_share_yen=np.zeros(len(jobs)))
    prices_yen, costs_yen = Walk(solve(reopened, money_prices)).options()
    savings_yen = costs_yen[0] - costs_yen[1:]
    best = (savings_yen / np.maximum(prices_yen[1:], 1)).argmax(axis=0)
    return best.astype(np.int8), savings_yen[best, np.arange(len(jobs))]
