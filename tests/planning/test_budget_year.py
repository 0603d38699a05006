"""A year's money, from the request to the carry-over, on the paper's five sections."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pavexl.planning.amounts import check_amounts
from pavexl.planning.checks import check_study
from pavexl.planning.history import Balance, balance_of
from pavexl.planning.history.balance import shared_out
from pavexl.planning.history.journal import last_step, with_step
from pavexl.planning.history.revision import (
    replan,
    revise_plan,
    undo_plan,
    undo_revision,
    with_notified,
)
from pavexl.planning.steady.held import HeldPlan, PlannedWork
from pavexl.planning.study import Work
from pavexl.problems import InputError
from pavexl.progress import silent
from tests.studies import (
    FIRST,
    TODAY,
    R,
    names,
    office,
    paper,
    repair_years,
    revised,
    with_column,
    with_settings,
    with_works,
)


def edited(study, section_id, **changes):
    """With that section's last row of Works typed over."""
    row = [work for work in study.works if work.section_id == section_id][-1]
    return replace(
        study, works=tuple(replace(w, **changes) if w is row else w for w in study.works)
    )


def with_entry(study, year, **changes):
    return study.with_log_entry(replace(study.log_entry(year), **changes))


def rows(study):
    return [(w.section_id, w.year, w.status, w.price_yen) for w in study.works]


def asked(study, year):
    lines = [x for x in study.lines if x.year == year and x.requested_treatment]
    return [(x.section_id, x.requested_yen, x.reason, x.deferral_cost_yen) for x in lines]


def refusal(act, study):
    with pytest.raises(InputError) as caught:
        act(study)
    return caught.value


@pytest.fixture
def cut():
    """Year 4 asked for P-3 and P-5, and got enough for P-5."""
    return revised(paper(), {4: R}).study


@pytest.mark.parametrize("status", ["contracted", "done", "carried"])
def test_a_let_work_keeps_its_one_row_through_a_supplementary_budget(cut, status):
    typed_over = edited(cut, "P-5", status=status, price_yen=R - 9)
    added = with_works(cut, Work("P-5", 4, status, price_yen=R - 9))
    for study in (typed_over, added):
        after = revised(study, {4: 2 * R}).study
        assert rows(after) == [("P-5", 4, status, R - 9), ("P-3", 4, "allocated", R)]
        assert balance_of(after, 4).free_yen == 9


def test_a_fixed_work_becomes_allocated_in_its_own_row_and_undo_puts_it_back():
    start = replan(with_works(paper(), Work("P-1", 2, "fixed", note="promised"))).study
    after = revised(start, {2: R}).study
    assert (rows(after), after.works[0].note) == ([("P-1", 2, "allocated", R)], "promised")
    assert undo_revision(after) == start


def test_a_carry_over_keeps_its_money_and_is_in_neither_the_next_request_nor_the_next_cap(cut):
    carried = with_entry(edited(cut, "P-5", status="carried"), 5, cap_yen=R)
    outcome = revised(carried, {4: 2 * R - 1})
    assert balance_of(outcome.study, 4) == Balance(2 * R - 1, 0, R)
    assert outcome.request_yen[3:5].tolist() == [R, R]
    assert [line.section_id for line in outcome.request_lines] == ["P-3"]


def test_a_carry_over_stays_charged_to_its_year_however_it_is_marked_done(cut):
    later = replan(revised(edited(cut, "P-5", status="carried"), {5: R}).study).study
    for study in (
        edited(later, "P-5", status="done"),
        edited(later, "P-5", status="done", year=5),
        with_works(later, Work("P-5", 5, "done")),
    ):
        after = replan(study).study
        assert rows(after) == [("P-5", 4, "done", R), ("P-3", 5, "allocated", R)]
        assert (balance_of(after, 4), balance_of(after, 5)) == (Balance(R, 0, R), Balance(R, R, 0))
        assert check_study(after) == ((), ())


def test_a_slipped_work_is_built_and_paid_for_once_whenever_it_is_marked_done(cut):
    slipped = edited(cut, "P-5", status="slipped")
    later = revised(slipped, {5: R}).study
    assert rows(later) == [("P-5", 5, "allocated", R)]
    # As format 1 left it: the slipped row, now marked done, and next year's allocation of it.
    old_rows = (Work("P-5", 4, "done", "overlay", R), Work("P-5", 5, "allocated", "overlay", R))
    for study, year in (
        (edited(later, "P-5", status="done"), 5),
        (edited(later, "P-5", status="done", year=4), 4),
        (with_works(later, Work("P-5", 4, "done")), 4),
        (replace(later, works=old_rows), 4),
        (with_works(slipped, Work("P-5", 4, "done")), 4),
        (with_works(slipped, Work("P-5", 5, "done")), 5),
    ):
        outcome = replan(study)
        assert rows(outcome.study) == [("P-5", year, "done", R)]
        assert [each for each in repair_years(outcome)[4] if each < 7] == [year]
        assert check_study(outcome.study) == ((), ())


def test_two_rows_that_each_claim_the_work_are_pointed_out(cut):
    later = revised(cut, {5: 0}).study
    assert "worked_twice" in names(
        check_study(with_works(later, Work("P-5", 5, "done", "overlay", R)))[1]
    )


def test_savings_are_free_and_are_spent_only_when_asked():
    study = edited(
        revised(paper(), {4: 2 * R - 5}).study, "P-5", status="contracted", price_yen=R - 5
    )
    assert balance_of(study, 4).free_yen == R
    assert revise_plan(study).study.works == study.works
    spent = revise_plan(with_entry(study, 4, instruction="spend")).study
    assert rows(spent) == [("P-5", 4, "contracted", R - 5), ("P-3", 4, "allocated", R)]
    assert (spent.log_entry(4).earlier_amounts_yen, spent.log_entry(4).instruction) == ((), None)
    assert undo_revision(spent).works == study.works


def test_a_contract_typed_in_thousands_frees_no_money_until_it_is_confirmed(cut):
    study = with_entry(
        edited(cut, "P-5", status="done", price_yen=R // 1000), 4, instruction="spend"
    )
    assert names(refusal(revise_plan, study).problems) == ["price_slip"]
    outcome = revise_plan(edited(study, "P-5", confirmed=True))
    assert "nothing_to_spend_on" in names(outcome.notices)


def test_a_smaller_amount_keeps_what_is_let_and_names_the_excess_if_it_cannot():
    study = edited(revised(paper(), {4: 2 * R}).study, "P-3", status="contracted")
    assert rows(revised(study, {4: R}).study) == [("P-3", 4, "contracted", R)]
    assert "which is 7 more" in str(refusal(revise_plan, with_notified(study, {4: R - 7})))


def test_overspending_is_named_with_its_excess(cut):
    study = with_settings(
        edited(cut, "P-5", status="done", price_yen=R + 1234), total_budget=R + 34
    )
    warnings = check_study(study)[1]
    assert names(warnings) == ["overspent", "total_overspent"]
    assert [each.arguments["excess_yen"] for each in warnings] == [1234, 1200]
    assert "1,234 yen more" in str(refusal(lambda each: check_amounts(each, silent), study))
    assert check_study(edited(cut, "P-5", status="done")) == ((), ())


@pytest.mark.parametrize("amount_yen", [R // 1000, R * 1000])
@pytest.mark.parametrize("is_supplementary", [False, True])
def test_a_slip_of_unit_settles_nothing_until_it_is_confirmed(cut, amount_yen, is_supplementary):
    study = with_notified(cut if is_supplementary else paper(), {4: amount_yen})
    assert names(refusal(revise_plan, study).problems) == ["unit_slip"]
    confirmed = revise_plan(with_entry(study, 4, confirmed=True)).study
    assert confirmed.log_entry(4).settled_on_yen == amount_yen


@pytest.mark.parametrize(
    ("typo_yen", "instruction"),
    [(R // 10, None), (R * 10, None), (R // 1000 + 1, None), (2 * R, "correct")],
)
def test_a_corrected_typo_leaves_no_trace(cut, typo_yen, instruction):
    mistyped = revise_plan(
        with_entry(paper(), 4, notified_yen=typo_yen, confirmed=True), TODAY
    ).study
    study = with_entry(mistyped, 4, notified_yen=R, instruction=instruction)
    corrected = revise_plan(study, TODAY).study
    for records in ("log", "works", "lines", "revisions"):
        assert getattr(corrected, records) == getattr(cut, records)
    assert (undo_revision(corrected).log, undo_revision(corrected).works) == ((), ())


def test_a_supplementary_budget_does_not_rewrite_the_request(cut):
    dearer = tuple(replace(each, price_yen_m2=4100) for each in cut.treatments)
    after = revised(replace(cut, treatments=dearer), {4: 3 * R}).study
    assert (asked(after, 4), after.log_entry(4).requested_yen) == (asked(cut, 4), 2 * R)
    assert [line.verdict for line in after.lines] == ["funded", "funded"]
    assert after.log_entry(4).cut_cost_yen == 0


def test_a_request_that_was_handed_in_is_the_one_that_is_answered(cut):
    handed_in = replan(with_entry(cut, 5, instruction="hand_in"), TODAY).study
    request_yen = handed_in.log_entry(5).requested_yen
    assert "P-3" in [line[0] for line in asked(handed_in, 5)]
    # The supplementary budget does P-3 a year early, so the plan no longer asks for it.
    outcome = revised(handed_in, {4: 2 * R})
    assert "request_differs" in names(outcome.notices)
    after = revised(outcome.study, {5: request_yen}).study
    assert (asked(after, 5), after.log_entry(5).requested_yen) == (asked(handed_in, 5), request_yen)
    assert [work.year for work in after.works if work.section_id == "P-3"] == [4]
    line = next(x for x in after.lines if (x.year, x.section_id) == (5, "P-3"))
    assert (line.verdict, line.moved_to_year, line.funded_yen) == ("brought_forward", 4, 0)


def test_revising_only_to_record_a_request_does_not_ask_for_an_amount():
    assert revise_plan(with_entry(paper(), 4, instruction="hand_in")).notices == ()


def test_undo_restores_the_rows_that_were_there_and_computes_none(cut):
    more = revised(cut, {4: 2 * R}).study
    dearer = tuple(replace(each, price_yen_m2=9000) for each in cut.treatments)
    assert (
        replace(undo_revision(replace(more, treatments=dearer)), treatments=cut.treatments) == cut
    )


def test_undo_keeps_what_was_typed_since(cut):
    study = edited(revised(paper(), {4: 2 * R}).study, "P-3", status="contracted", price_yen=R - 1)
    assert rows(undo_revision(study)) == [("P-3", 4, "contracted", R - 1)]


@pytest.mark.parametrize("journal", [(), ("damaged",)])
def test_undo_does_without_a_journal(cut, journal):
    more = replace(revised(cut, {4: 2 * R}).study, journal=journal)
    once = undo_plan(more).study
    assert (rows(once), once.log_entry(4).settled_on_yen) == (rows(cut), R)
    assert (undo_plan(once).study.works, undo_plan(once).study.log) == ((), ())


def test_the_journal_holds_a_large_plan_once_however_many_revisions_there_are():
    years = np.random.default_rng(0).integers(1, 26, 5000).tolist()
    works = [PlannedWork(f"P-{n}", year, "overlay") for n, year in enumerate(years)]
    plans = [HeldPlan((PlannedWork("P-0", 30 + n, "overlay"), *works[9 * n :])) for n in range(4)]
    study = paper()
    for year, held in enumerate(plans, 1):
        study = with_step(replace(study, held=held), study, [year])
    *older, latest = map(len, study.journal)
    assert sum(older) < latest / 10
    for held in reversed(plans):
        step, journal = last_step(study)
        assert step.held == held
        study = replace(study, journal=journal)


def test_rolling_the_first_year_keeps_counting_the_total_budget():
    study = revised(paper(), {4: 2 * R}).study
    assert replan(with_settings(study, first_year=5, total_budget=5 * R)).request_yen.sum() == 3 * R


@pytest.mark.parametrize("column", [{"mci": 2.5}, {"age_years": 40}])
@pytest.mark.parametrize("knows_its_base_year", [True, False])
def test_rolling_the_first_year_erases_no_repair_and_stops_no_ageing(column, knows_its_base_year):
    study = with_works(office(2, **column), Work("S1", FIRST, "fixed", "reconstruction"))
    study = with_works(with_settings(study, years=6), Work("S2", FIRST + 3, "not_before"))
    before = revised(study, {FIRST: 90_000_000})
    study = before.study if knows_its_base_year else replace(before.study, base_year=None)
    after = replan(with_settings(study, first_year=FIRST + 1))
    assert after.simulation.psi_before[0] == pytest.approx(
        before.simulation.psi_before[1], abs=0.01
    )
    assert np.array_equal(replan(after.study).simulation.psi, after.simulation.psi)


def test_a_first_year_that_is_set_before_any_history_rewrites_nothing():
    study = replan(with_settings(office(mci=4, age_years=9), years=4)).study
    after = replan(with_settings(study, first_year=FIRST + 2)).study
    assert after.sections is study.sections


@pytest.mark.parametrize("act", [replan, revise_plan, lambda study: undo_plan(study)])
def test_a_plan_cannot_end_before_a_settled_year(act):
    study = with_settings(revised(paper(), {4: R, 6: R}).study, years=5)
    error = refusal(act, study)
    assert names(error.problems) == ["plan_ends_too_soon"]
    assert "at least 6 years" in str(error)


@pytest.fixture
def site():
    """Three units of unequal size, allocated as one site."""
    posts_m = {"start_m": [0, 70, 170], "end_m": [70, 170, 300]}
    study = office(3, name="High Street", length_m=[70, 100, 130], mci=2.5, **posts_m)
    study = revised(with_settings(study, years=8), {FIRST: 30_000_000}).study
    assert [work.site for work in study.works] == [1, 1, 1]
    return study


def test_a_site_has_one_contract_price_shared_out_to_the_yen(site):
    works = replan(edited(site, "S2", site_price_yen=3_000_001)).study.works
    assert [work.price_yen for work in works] == [700_000, 1_000_001, 1_300_000]
    assert {(work.status, work.site_price_yen) for work in works} == {("contracted", None)}


def test_a_site_has_one_status_but_for_a_row_that_has_slipped(site):
    study = edited(edited(site, "S3", status="slipped"), "S1", site_status="done")
    assert [work.status for work in replan(study).study.works] == ["done", "done", "slipped"]


def test_site_entries_that_contradict_each_other_or_have_no_site_are_refused(site):
    study = edited(edited(site, "S1", site_price_yen=5), "S2", site_price_yen=6)
    study = edited(study, "S3", site=None, site_status="done")
    assert names(check_study(study)[0]) == ["site_entries_differ", "site_entry_without_site"]


@given(st.integers(0, 10**13), st.lists(st.integers(0, 10**9), min_size=1, max_size=9))
def test_shares_add_up_and_are_each_within_a_yen(total_yen, weights):
    shares_yen = shared_out(total_yen, weights)
    weights = weights if any(weights) else [1] * len(weights)
    assert sum(shares_yen) == total_yen
    assert shares_yen == pytest.approx(
        [total_yen * w / sum(weights) for w in weights], abs=1.01, rel=0
    )


def test_a_work_overtaken_by_an_inspection_is_not_withdrawn():
    study = with_column(
        revised(paper(), {4: 2 * R}).study, "last_repair_year", [np.nan] * 2 + [4] + [np.nan] * 2
    )
    assert rows(revised(study, {4: R}).study) == [("P-3", 4, "allocated", R)]


def test_undo_does_not_reach_a_year_that_the_plan_has_rolled_past(cut):
    assert names(refusal(undo_plan, with_settings(cut, first_year=5)).problems) == [
        "undo_rolled_past"
    ]
    assert undo_plan(with_settings(cut, first_year=4)).study.works == ()


@pytest.mark.parametrize(
    ("year", "instruction", "problem"),
    [
        (4, "hand_in", "hand_in_misplaced"),
        (3, "spend", "instruction_misplaced"),
        (5, "correct", "instruction_misplaced"),
    ],
)
def test_an_instruction_in_the_wrong_year_is_refused(cut, year, instruction, problem):
    assert names(check_study(with_entry(cut, year, instruction=instruction))[0]) == [problem]


def test_a_survey_made_while_a_work_is_carried_does_not_plan_it_again(cut):
    carried = edited(cut, "P-5", status="carried")
    surveyed = with_column(carried, "psi", [*[np.nan] * 4, 1.5])
    surveyed = with_column(surveyed, "inspection_year", [*[np.nan] * 4, 5])
    assert repair_years(replan(surveyed))[4] == repair_years(replan(carried))[4]


def test_what_a_supplementary_budget_moves_is_listed_with_its_cause(cut):
    (change,) = revised(cut, {4: 2 * R}).changes
    assert (change.section_id, change.year_before, change.year_after) == ("P-3", 5, 4)
    assert change.cause == "more_money"
