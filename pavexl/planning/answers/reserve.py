"""The reserve list: the sites to do next if money is found, by what each yen of it saves.

Stretches that the plan has in one later year are ranked first, as they are small enough for a
left-over amount to buy. Those that make the list are then joined with neighbours of like rank.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from pavexl.model.arrays import KEEP, Choices, Floats, Ints
from pavexl.planning.answers.grouping import (
    NEVER,
    named_jobs,
    next_work_years,
    of_whole_job,
    spare_yen,
)
from pavexl.planning.draft import Draft
from pavexl.planning.history import balance_of
from pavexl.planning.routes import runs_of
from pavexl.planning.sites import Site
from pavexl.planning.steady.held import PlannedWork
from pavexl.planning.study import Work
from pavexl.solver.policy import solve
from pavexl.solver.sites.chains import LENGTH_TOLERANCE_M
from pavexl.solver.walk import Walk

# Besides those that the money left over can buy.
LISTED_STRETCHES = 30


@dataclass(frozen=True)
class ReserveSite:
    # Its number is its rank, from 1.
    site: Site
    works: tuple[PlannedWork, ...]
    # What doing it with new money takes off the total cost, after paying for it.
    saving_yen: float
    # When the plan would otherwise begin it. None: never.
    planned_year: int | None
    # Whether it was in the year's request.
    was_cut: bool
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


class _Offer(NamedTuple):
    """One section's best work in the reserve's year."""

    work: Work
    saving_yen: float
    planned_year: int | None
    was_cut: bool


def reserve_of(draft: Draft) -> Reserve:
    study, year = draft.study, max(draft.case.open_year - 1, 0)
    fiscal_year = study.settings.first_year + year
    if draft.case.open_year:
        left_over_yen = max(balance_of(study, fiscal_year).free_yen, 0)
    else:
        left_over_yen = 0 if np.isinf(spare_yen(draft)) else int(spare_yen(draft))
    offers = _offers(draft, year)
    least_m = _least_lengths_m(draft) if offers else {}

    def can_be_let(each: ReserveSite) -> bool:
        return each.was_cut or each.site.length_m >= least_m.get(each.site.section_ids[0], 0)

    # By being affordable, by having been cut, and by the years' spending it would take to reach.
    bands: dict[tuple[bool, bool, int], list[_Offer]] = defaultdict(list)
    left_yen, beyond_yen, yearly_yen = left_over_yen, 0, max(int(draft.request_yen[year:].max()), 1)
    for rank, each in enumerate(sorted(_stretches(draft, year, offers.values()), key=_rank)):
        own = [offers[section_id] for section_id in each.site.section_ids]
        if each.site.price_yen <= left_yen and can_be_let(each):
            left_yen -= each.site.price_yen
            bands[True, each.was_cut, 0] += own
        elif rank < LISTED_STRETCHES:
            beyond_yen += each.site.price_yen
            bands[False, each.was_cut, (beyond_yen - 1) // yearly_yen] += own
    joined = [
        replace(each, affordable=affordable)
        for (affordable, _, _), alike in bands.items()
        for each in _sites(draft, year, alike)
    ]
    sites = (
        replace(each, site=each.site._replace(number=rank))
        for rank, each in enumerate(sorted(filter(can_be_let, joined), key=_rank), 1)
    )
    return Reserve(fiscal_year, left_over_yen, tuple(sites))


def _rank(each: ReserveSite) -> tuple[bool, float]:
    return not each.was_cut, -each.saving_yen / max(each.site.price_yen, 1)


def _stretches(draft: Draft, year: int, offers: Iterable[_Offer]) -> Iterator[ReserveSite]:
    by_planned_year = defaultdict(list)
    for offer in offers:
        by_planned_year[offer.planned_year, offer.was_cut].append(offer)
    for alike in by_planned_year.values():
        yield from (each for each in _sites(draft, year, alike) if each.saving_yen > 0)


def _least_lengths_m(draft: Draft) -> dict[str, float]:
    """By section: the least length of a site there. A shorter run is a site as it stands."""
    study, length_m = draft.study, draft.case.scenario.network.length_m
    if not (study.settings.site_cost and study.settings.least_site_m):
        return {}
    least_m: dict[str, float] = {}
    for run in runs_of(study):
        run_m = min(float(length_m[run].sum()), study.settings.least_site_m) - LENGTH_TOLERANCE_M
        least_m |= {study.sections.ids[row]: run_m for row in run}
    return least_m


def _sites(draft: Draft, year: int, offers: Sequence[_Offer]) -> Iterator[ReserveSite]:
    settings, discount = draft.study.settings, draft.case.scenario.factors.discount
    by_id = {offer.work.section_id: offer for offer in offers}
    for site in draft.site_finder.of_year(settings.first_year + year, (x.work for x in offers)):
        own = [by_id[section_id] for section_id in site.section_ids]
        planned_year = min((x.planned_year for x in own if x.planned_year), default=None)
        # A site that the plan has anyway costs only the interest on opening it sooner.
        anyway = discount[planned_year - settings.first_year] if planned_year else 0
        opening_yen = settings.site_cost * float(discount[year] - anyway)
        works = (PlannedWork(x.work.section_id, site.year, x.work.treatment) for x in own)
        saving_yen = sum(x.saving_yen for x in own) - opening_yen
        yield ReserveSite(site, tuple(works), saving_yen, planned_year, own[0].was_cut)


def _offers(draft: Draft, year: int) -> dict[str, _Offer]:
    """By section, where a work would pay. A named job's saving is shared among its sections."""
    study, first_year = draft.study, draft.study.settings.first_year
    requested = {
        x.section_id for x in study.lines if x.year == first_year + year and x.requested_yen
    }
    waits = draft.simulation.treatments[year] == KEEP
    if draft.limits.unlimited:
        # With no limits, a job that was not requested has no use for money.
        waits &= np.array([each in requested for each in study.sections.ids])
    jobs = np.flatnonzero(draft.case.jobs.least(waits))
    if not jobs.size:
        return {}
    sections, part = draft.case.jobs.part(jobs)
    named = named_jobs(draft, sections)
    treatments, job_saving_yen = _best_buys(draft, year, jobs)
    treatments = treatments[part.of_section]
    prices_yen = draft.case.scenario.price_yen(year)[treatments, sections].tolist()
    savings_yen = of_whole_job(part, job_saving_yen, named)
    savings_yen /= np.bincount(named.of_section)[named.of_section]
    planned = next_work_years(draft.simulation, year)[sections].tolist()
    offers = {}
    for at in np.flatnonzero(savings_yen > 0).tolist():
        section_id, key = study.sections.ids[sections[at]], study.treatments[treatments[at]].key
        work = Work(section_id, first_year + year, "fixed", key, prices_yen[at])
        planned_year = None if planned[at] == NEVER else first_year + planned[at]
        offers[section_id] = _Offer(
            work, float(savings_yen[at]), planned_year, section_id in requested
        )
    return offers


def _best_buys(draft: Draft, year: int, jobs: Ints) -> tuple[Choices, Floats]:
    """By job: the treatment that saves most for each new yen, and its saving."""
    money_prices = draft.solution.shadow_prices * (np.arange(draft.case.years) > year)
    # The cost of opening each site is taken off later, so here a job bears no share of it.
    reopened = replace(draft.case.part(jobs), open_year=year, site_share_yen=np.zeros(len(jobs)))
    prices_yen, costs_yen = Walk(solve(reopened, money_prices)).options()
    savings_yen = costs_yen[0] - costs_yen[1:]
    best = (savings_yen / np.maximum(prices_yen[1:], 1)).argmax(axis=0)
    return best.astype(np.int8), savings_yen[best, np.arange(len(jobs))]
