"""An office's years, lived through at random: what must hold whatever it does."""

from collections import Counter
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from hypothesis import Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from pavexl.ledger.update import update_by_id
from pavexl.planning.history import balances_of
from pavexl.planning.history.lineage import as_now
from pavexl.planning.history.revision import replan, revise_plan, undo_plan, with_notified
from pavexl.planning.study import SectionChange, Work
from pavexl.problems import InputError
from tests.studies import FIRST, TODAY, names, office, with_column, with_settings, with_works

PICK = st.integers(0, 99)
SHARE = st.sampled_from([0.7, 1, 0.35, 1.4, 0])
FUNDED = ("allocated", "contracted", "done", "carried")
# Reasons for which an event may rightly be refused. The study then stays as it was.
REFUSALS = {
    *("fixed_exceed_notified", "fixed_exceed_cap", "fixed_exceed_total"),
    *("merge_unlike", "merge_past_differs", "reopening_retired"),
}


@cache
def street(**limits):
    """Eight units along one street, in every state of wear."""
    posts_m = np.arange(9) * 100
    study = office(
        8,
        name="High Street",
        length_m=100,
        width_m=6,
        start_m=list(posts_m[:-1]),
        end_m=list(posts_m[1:]),
        mci=[2.5, 2.8, 5.5, 3.0, 4.2, 2.6, 3.6, 4.8],
        road_class="B",
    )
    return replan(with_settings(study, years=9, site_cost=100_000, **limits), TODAY)


def spending_yen(study):
    """By year, straight from the rows of Works."""
    spent_yen = Counter()
    for work in study.works:
        if work.status in FUNDED:
            spent_yen[work.year] += work.price_yen
    return spent_yen


def request_of(study, year):
    asked = [x for x in study.lines if x.year == year and x.requested_treatment]
    lines = [(x.section_id, x.requested_treatment, x.requested_yen, x.reason) for x in asked]
    return study.log_entry(year).requested_yen, lines


def records_before(study, year):
    return (
        [entry for entry in study.log if entry.year < year and entry.settled],
        [line for line in study.lines if line.year < year],
        [row for row in study.revisions if row.revised_year < year],
    )


class Office(RuleBasedStateMachine):
    def __init__(self, start, events):
        super().__init__()
        self.outcome, self.ledger, self.events = start, start.study.sections, events
        # The records before each revision that Undo can still reach.
        self.earlier, self.last_event = [], None

    @property
    def study(self):
        return self.outcome.study

    @property
    def latest(self):
        return self.study.log_entry(self.outcome.open_year - 1)

    def is_under_way(self):
        return self.latest.settled and self.latest.year in self.outcome.years

    def has_years_left(self):
        return self.outcome.open_year + 2 < self.outcome.years.stop

    def unfinished(self):
        return [w for w in self.study.works if w.status in ("allocated", "contracted", "carried")]

    def attempt(self, event, act, *arguments):
        try:
            self.outcome = act(*arguments)
        except InputError as error:
            if not set(names(error.problems)) <= REFUSALS:
                raise
            return False
        self.events[event] += 1
        self.last_event = event
        return True

    def edit(self, event, study, changes_yen=()):
        """An edit moves only the money that it is about, and no record at all."""
        before, year = self.study, self.outcome.open_year
        if self.attempt(event, replan, study, TODAY):
            expected_yen = spending_yen(before)
            expected_yen.update(dict(changes_yen))
            assert spending_yen(self.study) == expected_yen
            assert records_before(self.study, year) == records_before(before, year)

    def revise(self, event, year, study):
        before, requested = self.study, request_of(self.study, year)
        if not self.attempt(event, revise_plan, study, TODAY):
            return False
        after, first = self.study, min(year, before.log_entry(year).year)
        first = min(first, self.first_open_year(before))
        assert spending_yen(after)[year] <= after.log_entry(year).notified_yen
        assert records_before(after, first) == records_before(before, first)
        assert {w for w in before.works if w.is_let} <= set(after.works)
        assert requested[0] is None or request_of(after, year) == requested
        assert revise_plan(after, TODAY).study == after
        if len(after.journal) > len(before.journal):
            assert undo_plan(after).study == before
            self.earlier.append(records_before(before, np.inf)[0::2])
        return True

    def first_open_year(self, study):
        return max([FIRST - 1, *(entry.year for entry in study.log if entry.settled)]) + 1

    @initialize(share=st.sampled_from([0.7, 0.35, 1]))
    def begin(self, share):
        self.notify(share, 0)

    @precondition(has_years_left)
    @rule(share=SHARE, blank_years=st.sampled_from([0, 0, 0, 1]))
    def notify(self, share, blank_years):
        year = self.outcome.open_year + blank_years
        planned_yen = int(self.outcome.request_yen[year - self.outcome.years.start])
        request_yen = self.study.log_entry(year).requested_yen
        request_yen = planned_yen if request_yen is None else request_yen
        amount_yen = int(request_yen * share)
        if self.revise("notify", year, with_notified(self.study, {year: amount_yen})):
            lines = self.outcome.latest_lines
            assert self.latest.requested_yen == request_yen == sum(x.requested_yen for x in lines)
            assert self.latest.allocated_yen == sum(line.funded_yen for line in lines)
            if share < 1 and request_yen:
                added = [x for x in lines if x.verdict == "brought_forward"]
                assert all(line.reason in ("fixed", "slipped") for line in added)

    @precondition(is_under_way)
    @rule(change_yen=st.sampled_from([-2_100_001, 1_300_003, 4_000_007]), is_typo=st.booleans())
    def change_the_amount(self, change_yen, is_typo):
        latest, kept = self.latest, [w for w in self.study.works if w.status in FUNDED]
        entry = replace(latest, notified_yen=max(latest.notified_yen + change_yen, 500_009))
        entry = replace(entry, instruction="correct" if is_typo else None)
        steps = len(self.study.journal)
        if entry.notified_yen == latest.notified_yen:
            return
        event = "typo" if is_typo else "supplementary"
        if not self.revise(event, latest.year, self.study.with_log_entry(entry)):
            return
        if is_typo:
            del self.earlier[len(self.earlier) - (steps - len(self.study.journal)) :]
            assert len(self.latest.earlier_amounts_yen) <= len(latest.earlier_amounts_yen)
        else:
            assert self.latest.earlier_amounts_yen[-1] == latest.notified_yen
            if entry.notified_yen >= sum(w.price_yen for w in kept if w.year == latest.year):
                assert set(kept) <= set(self.study.works)

    @precondition(is_under_way)
    @rule()
    def spend_what_is_free(self):
        entry = replace(self.latest, instruction="spend")
        self.revise("spend", entry.year, self.study.with_log_entry(entry))

    @precondition(has_years_left)
    @precondition(lambda self: not self.study.log_entry(self.outcome.open_year).handed_in_on)
    @rule()
    def hand_in(self):
        entry = replace(self.study.log_entry(self.outcome.open_year), instruction="hand_in")
        self.edit("hand_in", self.study.with_log_entry(entry))

    @precondition(lambda self: self.earlier and self.is_under_way())
    @rule()
    def undo(self):
        let = {work for work in self.study.works if work.is_let}
        if any(work.status == "carried" and work.year >= self.latest.year - 1 for work in let):
            return
        if self.attempt("undo", undo_plan, self.study):
            assert records_before(self.study, np.inf)[0::2] == self.earlier.pop()
            assert let <= set(self.study.works)

    @precondition(unfinished)
    @rule(pick=PICK, share=st.sampled_from([0.55, 0.9, 1.1]))
    def contract_a_site(self, pick, share):
        work = self.unfinished()[pick % len(self.unfinished())]
        if work.site is None:
            return
        site = [w for w in self.study.works if (w.year, w.site) == (work.year, work.site)]
        was_yen = sum(w.price_yen for w in site if w.status in FUNDED)
        typed = replace(work, site_price_yen=int(was_yen * share))
        self.edit(
            "contract", self.with_row(work, typed), {work.year: int(was_yen * share) - was_yen}
        )

    @precondition(unfinished)
    @rule(
        pick=PICK, status=st.sampled_from(["done", "carried", "slipped"]), adds_a_row=st.booleans()
    )
    def mark(self, pick, status, adds_a_row):
        work = self.unfinished()[pick % len(self.unfinished())]
        if status != "done" and (work.status == "carried" or work.year != self.latest.year):
            return
        if adds_a_row and work.status == "allocated":
            study = with_works(self.study, Work(work.section_id, work.year, status))
        else:
            study = self.with_row(work, replace(work, status=status))
        self.edit(status, study, {work.year: -work.price_yen * (status == "slipped")})

    @precondition(
        lambda self: any(w.slipped_from and w.status == "allocated" for w in self.study.works)
    )
    @rule()
    def find_that_a_slipped_work_was_done_in_time(self):
        work = next(w for w in self.study.works if w.slipped_from and w.status == "allocated")
        study = with_works(self.study, Work(work.section_id, work.slipped_from, "done"))
        moved_yen = {work.year: -work.price_yen, work.slipped_from: work.price_yen}
        self.edit("done_after_all", study, moved_yen)

    @precondition(lambda self: self.last_event != "inspect")
    @rule(pick=PICK, mci=st.sampled_from([2.5, 4.0, 7.0]))
    def inspect(self, pick, mci):
        study, row = self.study, pick % len(self.study.sections)
        for key, value in (("mci", mci), ("inspection_year", max(self.latest.year, FIRST))):
            column = study.sections.number(key).copy()
            column[row] = value
            study = with_column(study, key, column)
        self.edit("inspect", study)

    @precondition(is_under_way)
    @rule()
    def roll(self):
        before, first_year = self.outcome, self.outcome.years.start + 1
        self.edit("roll", with_settings(self.study, first_year=first_year))
        if self.outcome is not before:
            today = self.outcome.open_year - first_year
            assert self.outcome.simulation.psi_before[today] == pytest.approx(
                before.simulation.psi_before[today + 1], abs=0.02
            )

    @precondition(lambda self: len(self.study.section_changes) < 3)
    @rule(pick=PICK, kind=st.sampled_from(["split", "merge", "hand_over"]))
    def change_sections(self, pick, kind):
        sections = self.study.sections
        row = pick % (len(sections) - 1)
        ids = tuple(sections.ids[row : row + 1 + (kind == "merge")])
        lengths_m = sections.number("length_m")
        change = SectionChange(kind, ids, lengths_m=(0.4 * lengths_m[row],) * (kind == "split"))
        self.edit(kind, replace(self.study, section_changes=(*self.study.section_changes, change)))
        if self.study.sections is not sections:
            left_m = lengths_m.sum() - lengths_m[row] * (kind == "hand_over")
            assert self.study.sections.number("length_m").sum() == pytest.approx(left_m)

    def with_row(self, old, new):
        return replace(self.study, works=tuple(new if w is old else w for w in self.study.works))

    @invariant()
    def money_is_conserved(self):
        spent_yen, outcome = spending_yen(self.study), self.outcome
        for year, balance in balances_of(self.study).items():
            assert balance.committed_yen + balance.carried_yen == spent_yen[year]
            if year in outcome.years:
                assert outcome.request_yen[year - outcome.years.start] == spent_yen[year]
        asked_yen = outcome.request_yen[outcome.open_year - outcome.years.start :]
        limits = self.study.settings
        assert asked_yen.max(initial=0) <= (limits.annual_cap or np.inf)
        past_yen = sum(yen for year, yen in spent_yen.items() if year < outcome.open_year)
        assert asked_yen.sum() <= max((limits.total_budget or np.inf) - past_yen, 0)

    @invariant()
    def no_work_counts_twice(self):
        years = [(work.section_id, work.year) for work in self.study.works]
        assert len(years) == len(set(years))
        carried = {(w.section_id, w.year + 1) for w in self.study.works if w.status == "carried"}
        asked = {(line.section_id, line.year) for line in self.outcome.request_lines}
        assert not carried & {*asked, *years}

    @invariant()
    def the_first_ledger_reverses_nothing(self):
        sections = self.study.sections
        again = update_by_id(sections, as_now(self.study, self.ledger)[0]).sections
        assert again.ids == sections.ids
        assert again.number("length_m") == pytest.approx(sections.number("length_m"))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("limits", "examples"),
    [({}, 25), ({"annual_cap": 7_000_000}, 5), ({"total_budget": 22_000_000}, 4)],
)
def test_the_books_balance_whatever_an_office_does(limits, examples):
    events = Counter()
    run_state_machine_as_test(
        lambda: Office(street(**limits), events),
        settings=settings(max_examples=examples, stateful_step_count=25, phases=[Phase.generate]),
    )
    assert {"notify", "contract", "undo"} <= events.keys()
