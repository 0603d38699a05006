"""Allocate one year's amount, for the first time or again, and record what that cost."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date

import numpy as np

from pavexl.model.arrays import Choices, Floats, Ints
from pavexl.planning.allocation import Allocation, added_by_year_yen, allocate_year
from pavexl.planning.answers.reserve import reserve_of
from pavexl.planning.cases import case_of
from pavexl.planning.draft import Draft, carried_on, draft_of, excess_error
from pavexl.planning.history.balance import balance_of
from pavexl.planning.history.commitments import limits_of
from pavexl.planning.history.contracts import with_request_sites, with_site_numbers
from pavexl.planning.history.lineage import heirs_of
from pavexl.planning.history.records import (
    answered,
    overtaken_sections,
    recorded_request,
    with_lines,
    with_year_settled,
)
from pavexl.planning.history.works import standing_works
from pavexl.planning.lines import settled_lines
from pavexl.planning.notices import notice
from pavexl.planning.steady.held import HeldPlan, PlannedWork
from pavexl.planning.study import Line, RevisionRow, Study, Work
from pavexl.problems import Problem, listed
from pavexl.progress import Progress
from pavexl.solver.fixed import least_fixed_yen
from pavexl.solver.limits import FixedWorksExceedLimit


@dataclass(eq=False)
class Settling:
    """Each method takes a draft, and gives the draft with its year on record."""

    today: date
    progress: Progress
    notices: list[Problem] = field(default_factory=list)

    def in_full_until(self, draft: Draft, fiscal_year: int) -> Draft:
        """The years left blank before this one were granted as the plan asks."""
        study, first_year = draft.study, draft.study.settings.first_year
        for year in range(draft.case.open_year, fiscal_year - first_year):
            study = with_year_settled(study, draft, year, draft.schedule[year], self.today)
        after = carried_on(draft, study)
        study = after.study
        for year in range(first_year + draft.case.open_year, fiscal_year):
            if request := recorded_request(study, year):
                study = with_lines(study, year, answered(request, after, year))
        return replace(after, study=with_site_numbers(study))

    def first(self, before: Draft) -> Draft:
        """The first open year, from the amount notified for it."""
        study, year = before.study, before.case.open_year
        fiscal_year = study.settings.first_year + year
        amount_yen = study.log_entry(fiscal_year).notified_yen or 0
        request, plan = recorded_request(study, fiscal_year), None
        if request is None or asks_the_same(request, before, year):
            offer, (chosen, _, plan) = before, self._allocation(before, amount_yen)
        else:
            wanted = _still_wanted(study, request, fiscal_year)
            offer, chosen = self._among(study, before, wanted, amount_yen, or_others=True)
        settled = with_year_settled(study, offer, year, chosen, self.today)
        after = draft_of(settled, self.progress, before, carried=plan)
        if request is None:
            lines = with_request_sites(before.site_finder, settled_lines(before, after, year))
        else:
            lines = answered(request, after, fiscal_year)
        before.release_memory()
        return _recorded(before, after, fiscal_year, lines)

    def again(self, before: Draft) -> Draft:
        """The latest settled year, after a supplementary budget or to spend what is free.

        More money keeps every work and adds to them. Less money keeps all that is let or promised.
        """
        study, year = before.study, before.case.open_year - 1
        fiscal_year = study.settings.first_year + year
        entry, request = study.log_entry(fiscal_year), recorded_request(study, fiscal_year) or ()
        amount_yen, was_yen = entry.notified_yen or 0, entry.settled_on_yen or 0
        wanted: list[PlannedWork] = []
        released: list[Work] = []
        is_more = amount_yen > was_yen
        if amount_yen < balance_of(study, fiscal_year).spent_yen:
            released, is_more = _not_yet_let(study, request, fiscal_year), False
            wanted = [PlannedWork(w.section_id, w.year, w.treatment) for w in released]
        elif is_more:
            wanted = _still_wanted(study, request, fiscal_year)
        elif entry.instruction == "spend":
            wanted = [w for each in reserve_of(before).sites if each.affordable for w in each.works]

        opened = replace(study, works=_without(study.works, released))
        opened = opened.with_log_entry(replace(entry, allocated_yen=None))
        offer, chosen = self._among(opened, before, wanted, amount_yen, or_others=is_more)
        # A work that keeps its money keeps its row, with its price, its site and its note.
        keys = _funded_keys(offer, chosen)
        lost = [work for work in released if keys.get(work.section_id) != work.treatment]
        if lost:
            names = listed([work.section_id for work in lost], study.language)
            self.notices.append(notice("allocation_withdrawn", year=fiscal_year, names=names))
        kept = _without(study.works, lost)
        if entry.amount_changed:
            entry = replace(entry, earlier_amounts_yen=(*entry.earlier_amounts_yen, was_yen))
        settled = replace(study.with_log_entry(entry), works=kept)
        settled = with_year_settled(settled, offer, year, chosen, self.today)
        after = draft_of(settled, self.progress, before)
        return _recorded(before, after, fiscal_year, answered(request, after, fiscal_year))

    def _among(
        self,
        study: Study,
        earlier: Draft,
        wanted: Sequence[PlannedWork],
        amount_yen: int,
        *,
        or_others: bool,
    ) -> tuple[Draft, Choices]:
        """Fund the first open year's standing works, and then as many of these as fit.

        ``or_others`` lets other works have what is left once all of these are paid for.
        """
        case = case_of(study, earlier.case.scenario)
        year, ids = case.open_year, study.sections.ids
        fiscal_year, row_of = study.settings.first_year + year, {i: n for n, i in enumerate(ids)}
        standing = [work for work in standing_works(study) if work.year == fiscal_year]
        amount_yen -= sum(w.price_yen or 0 for w in standing if w.section_id not in row_of)
        numbers = {each.key: number for number, each in enumerate(study.treatments)}
        is_free = case.offered[year][:, case.jobs.of_section]
        wanted = [w for w in wanted if is_free[numbers[w.treatment], row_of[w.section_id]]]
        listed_yen = case.scenario.price_yen(year)
        fixed_yen = int(least_fixed_yen(case)[year].sum())
        needed_yen = fixed_yen + sum(
            int(listed_yen[numbers[work.treatment], row_of[work.section_id]]) for work in wanted
        )
        if fixed_yen > amount_yen:
            excess = FixedWorksExceedLimit(year, fixed_yen, amount_yen)
            raise excess_error(study, excess, fiscal_year)

        total_yen = limits_of(study, case).total_yen
        later_yen = int(least_fixed_yen(case)[year + 1 :].sum())
        room_yen = amount_yen if total_yen is None else min(amount_yen, total_yen - later_yen)
        all_fit = needed_yen <= room_yen
        rows = [Work(w.section_id, w.year, "fixed", w.treatment) for w in wanted if all_fit]
        if not (all_fit and or_others):
            allowed = {w.section_id for w in wanted} | {w.section_id for w in standing}
            rows += [Work(each, fiscal_year, "forbidden") for each in ids if each not in allowed]
        held = study.held or HeldPlan()
        asking = replace(study, works=(*study.works, *rows), held=_seeded(held, wanted))
        cap_yen = amount_yen if all_fit else needed_yen
        offer = draft_of(asking, self.progress, earlier, this_year_yen=cap_yen, quick=True)
        return offer, self._allocation(offer, amount_yen).chosen

    def _allocation(self, offer: Draft, amount_yen: int) -> Allocation:
        fiscal_year = offer.study.settings.first_year + offer.case.open_year
        try:
            allocation = allocate_year(offer, amount_yen, self.progress)
        except FixedWorksExceedLimit as excess:
            raise excess_error(offer.study, excess, fiscal_year) from None
        if gap_yen := allocation.gap_yen:
            self.notices.append(notice("allocation_not_proven", year=fiscal_year, gap_yen=gap_yen))
        return allocation


def _without(works: Sequence[Work], others: Sequence[Work]) -> tuple[Work, ...]:
    gone = set(others)
    return tuple(work for work in works if work not in gone)


def _asked(request: Sequence[Line]) -> dict[str, str]:
    return {x.section_id: x.requested_treatment for x in request if x.requested_treatment}


def asks_the_same(request: Sequence[Line], draft: Draft, year: int) -> bool:
    """Whether the plan's works in a year counted from 0 are those of a recorded request."""
    return _asked(request) == _funded_keys(draft, draft.schedule[year])


def _funded_keys(draft: Draft, chosen: Choices) -> dict[str, str]:
    study, numbers = draft.study, chosen[draft.case.jobs.of_section].tolist()
    pairs = zip(study.sections.ids, numbers, strict=True)
    return {section_id: study.treatments[number].key for section_id, number in pairs if number >= 0}


def _still_wanted(study: Study, request: Sequence[Line], year: int) -> list[PlannedWork]:
    """The requested works that have no money yet, and were not done the year before after all."""
    worked = {work.section_id for work in standing_works(study) if year - 1 <= work.year <= year}
    waiting, heirs = set(study.sections.ids) - worked, heirs_of(study)
    keys = {each.key for each in study.treatments}
    wanted = {
        heir: PlannedWork(heir, year, key)
        for section_id, key in _asked(request).items()
        for heir in heirs.get(section_id, (section_id,))
        if heir in waiting and key in keys
    }
    return list(wanted.values())


def _not_yet_let(study: Study, request: Sequence[Line], year: int) -> list[Work]:
    heirs = heirs_of(study)
    promised = [line.section_id for line in request if line.reason in ("fixed", "slipped")]
    bound = {heir for each in promised for heir in heirs.get(each, (each,))}
    free = set(study.sections.ids) - bound - overtaken_sections(study, year)
    allocated = [work for work in study.works if (work.year, work.status) == (year, "allocated")]
    return [work for work in allocated if work.section_id in free]


def _seeded(held: HeldPlan, wanted: Sequence[PlannedWork]) -> HeldPlan:
    """The plan to search from: the held one, with these works in the year being allocated."""
    ids = {work.section_id for work in wanted}
    others = (work for work in held.works if work.section_id not in ids)
    return HeldPlan((*wanted, *others), held.short_works)


def _recorded(before: Draft, after: Draft, year: int, lines: Sequence[Line]) -> Draft:
    """Put on record a year's lines, and how the plan differs from the one before its request."""
    study, at = after.study, year - after.study.settings.first_year
    earlier = {row.year: row for row in study.revisions if row.revised_year == year}
    added_yen = added_by_year_yen(before, after)
    paid_yen = _paid_by_year_yen(after) - _paid_by_year_yen(before)
    below_before, below_after = _below_by_year(before, at), _below_by_year(after, at)
    rows = []
    for n, each_year in enumerate(study.settings.fiscal_years[at:], at):
        row = earlier.get(each_year) or RevisionRow(
            year, each_year, int(before.request_yen[n]), 0, 0.0, 0.0, int(below_before[n - at])
        )
        if row.added_spending_yen is not None:
            row = replace(row, added_spending_yen=row.added_spending_yen + float(paid_yen[n]))
        rows.append(
            replace(
                row,
                request_after_yen=int(after.request_yen[n]),
                added_cost_yen=row.added_cost_yen + float(added_yen[n]),
                below_after=int(below_after[n - at]),
            )
        )
    cost_yen = sum(row.added_cost_yen for row in rows)
    # Less money cannot really save, nor more cost: the plan before could have done the same.
    is_cut = any(line.verdict in ("deferred", "changed") for line in lines)
    has_more = any(not line.requested_treatment for line in lines)
    if not ((cost_yen > 0 and is_cut) or (cost_yen < 0 and has_more)):
        rows = [replace(row, added_cost_yen=0.0, added_spending_yen=0.0) for row in rows]
        cost_yen = 0.0
    study = with_lines(study, year, lines)
    others = [row for row in study.revisions if row.revised_year != year]
    entry = replace(study.log_entry(year), cut_cost_yen=cost_yen)
    study = replace(study.with_log_entry(entry), revisions=(*others, *rows))
    return replace(after, study=with_site_numbers(study))


def _paid_by_year_yen(draft: Draft) -> Floats:
    return draft.simulation.repair_by_year_yen + draft.simulation.maintenance_by_year_yen


def _below_by_year(draft: Draft, first: int) -> Ints:
    """How many sections have been below their level at some time, from one year to each later."""
    return np.asarray(np.logical_or.accumulate(draft.simulation.below_level[first:]).sum(axis=1))
