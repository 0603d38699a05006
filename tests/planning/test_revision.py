from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

from pavexl.model.sections import SectionTable
from pavexl.operations import actions
from pavexl.planning.examples import synthetic_network, town_example
from pavexl.planning.history.revision import revise_plan, undo_revision, with_notified
from pavexl.planning.plan import make_plan
from pavexl.planning.study import LogEntry, Work
from pavexl.problems import InputError
from pavexl.workbook.book import Book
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


def refusal(study, amounts_yen):
    with pytest.raises(InputError) as caught:
        revised(study, amounts_yen)
    return caught.value


@pytest.mark.parametrize(
    ("year", "notified", "requested", "allocated", "notices"),
    [
        (4, 0, 2 * R, 0, []),
        (4, R - 1, 2 * R, 0, ["nothing_affordable"]),
        (4, R, 2 * R, R, []),
        (4, 2 * R - 1, 2 * R, R, []),
        (4, 2 * R, 2 * R, 2 * R, []),
        (4, 5 * R, 2 * R, 2 * R, ["surplus"]),
        (2, R, 0, 0, ["surplus"]),
    ],
)
def test_a_year_spends_no_more_than_is_notified(year, notified, requested, allocated, notices):
    outcome = revised(paper(), {year: notified})
    entry = outcome.study.log_entry(year)
    assert (entry.requested_yen, entry.allocated_yen) == (requested, allocated)
    assert (entry.left_over_yen, entry.revised_on) == (notified - allocated, TODAY)
    assert outcome.request_yen[year - 1] == allocated
    assert names(outcome.notices) == notices


@pytest.mark.parametrize("year", [0, 26])
def test_a_year_outside_the_plan_is_refused(year):
    assert names(refusal(paper(), {year: R}).problems) == ["year_outside_plan"]


def test_the_cost_of_a_cut_is_the_cost_of_deferring_what_it_left_out():
    outcome = revised(paper(), {4: R})
    deferred, funded = outcome.latest_lines
    assert (deferred.section_id, deferred.verdict, deferred.moved_to_year) == ("P-3", "deferred", 5)
    assert (funded.section_id, funded.verdict, funded.funded_yen) == ("P-5", "funded", R)
    assert deferred.deferral_cost_yen == pytest.approx(420_481_260 - 419_761_139, abs=1)
    assert outcome.study.log_entry(4).cut_cost_yen == pytest.approx(deferred.deferral_cost_yen)
    assert funded.deferral_cost_yen > deferred.deferral_cost_yen


def test_the_allocation_is_the_best_set_and_not_a_ranking():
    study = synthetic_network(45, "paper", seed=5)
    plan = make_plan(study)
    lines = plan.request_lines
    subsets = [s for size in range(len(lines) + 1) for s in combinations(lines, size)]
    assert 5 < len(lines) < 14
    for share in (0.2, 0.45, 0.7):
        amount_yen = int(share * plan.request_yen[0])
        fits = [s for s in subsets if sum(line.requested_yen for line in s) <= amount_yen]
        saved_yen = max(sum(line.deferral_cost_yen for line in s) for s in fits)
        least_yen = sum(line.deferral_cost_yen for line in lines) - saved_yen
        assert revised(study, {1: amount_yen}).study.log[0].cut_cost_yen == pytest.approx(least_yen)


@pytest.mark.parametrize("study", [paper(), paper(annual_cap=R)])
def test_revising_twice_changes_nothing(study):
    first = revised(study, {4: 0, 6: R})
    second = revise_plan(first.study)
    assert second.study == first.study
    assert repair_years(second) == repair_years(first) == repair_years(make_plan(first.study))


def test_years_revised_together_end_as_if_revised_one_by_one():
    assert revised(paper(), {4: R, 6: 0}).study.works == (
        revised(revised(paper(), {4: R}).study, {6: 0}).study.works
    )


def test_planning_settles_nothing_and_says_so():
    outcome = make_plan(with_notified(paper(), {4: R}))
    assert (outcome.open_year, outcome.request_yen[3]) == (1, 2 * R)
    assert names(outcome.notices) == ["not_yet_revised"]


def test_a_supplementary_budget_allocates_the_latest_year_again():
    outcome = revised(revised(paper(), {4: 0}).study, {4: R})
    entry = outcome.study.log_entry(4)
    assert (entry.requested_yen, entry.allocated_yen, entry.earlier_amounts_yen) == (2 * R, R, (0,))
    assert round(outcome.life_cycle_cost.total_yen) == 420_481_260
    assert outcome.study.works == revised(paper(), {4: R}).study.works


def test_works_that_lose_their_money_in_a_correction_are_named():
    outcome = revised(revised(paper(), {4: 2 * R}).study, {4: R})
    assert "P-3" in outcome.notices[0].cause("en")


@pytest.mark.parametrize(
    ("amounts", "problem"),
    [({4: 0}, "settled_amount_changed"), ({6: None}, "settled_amount_cleared")],
)
def test_a_settled_amount_cannot_be_rewritten(amounts, problem):
    study = revised(paper(), {4: R, 6: R}).study
    assert names(refusal(study, amounts).problems) == [problem]


def test_later_edits_leave_a_settled_year_as_it_was():
    before = revised(paper(), {4: R, 6: R})
    dearer = tuple(replace(each, price_yen_m2=9000) for each in before.study.treatments)
    edited = with_column(replace(before.study, treatments=dearer), "length_m", [300] * 5)
    after = revise_plan(with_settings(edited, discount_rate=0.01))
    assert np.array_equal(after.simulation.spending_yen[:6], before.simulation.spending_yen[:6])
    assert (after.study.log, after.study.works) == (before.study.log, before.study.works)
    assert repair_years(after) != repair_years(before)


def test_a_removed_section_stays_in_the_history_and_an_added_one_has_none():
    study = revised(paper(), {4: R}).study
    renamed = replace(study.sections, ids=["P-1", "P-2", "P-3", "P-4", "new"])
    outcome = revise_plan(replace(study, sections=renamed))
    assert outcome.request_yen[3] == R
    assert repair_years(outcome)[4][0] == 5
    spending = outcome.request_yen / 1.05 ** np.arange(25)
    assert outcome.life_cycle_cost.repair_yen == pytest.approx(spending.sum())
    assert names(outcome.notices) == ["retired_works"]


def test_a_later_inspection_moves_the_forecast_and_not_the_past():
    before = revised(paper(), {4: R})
    study = with_column(before.study, "psi", [1.0, *[np.nan] * 4])
    after = make_plan(with_column(study, "inspection_year", [5, *[np.nan] * 4]))
    assert np.array_equal(after.simulation.psi[:4], before.simulation.psi[:4])
    assert (after.simulation.psi_before[4, 0], repair_years(after)[0][0]) == (pytest.approx(1), 5)


def test_undo_returns_to_the_study_before_the_revision():
    start = paper()
    once = revised(start, {4: R}).study
    assert undo_revision(revised(once, {7: 0}).study) == once
    assert undo_revision(once) == start
    with pytest.raises(InputError, match="nothing to undo"):
        undo_revision(start)


def test_undo_of_a_supplementary_budget_restores_the_amount_before_it():
    once = revised(paper(), {4: R}).study
    assert revise_plan(undo_revision(revised(once, {4: 2 * R}).study), TODAY).study == once


def test_slipped_work_is_paid_first_in_the_next_year():
    study = with_works(revised(paper(), {4: R}).study, Work("P-5", 4, "slipped"))
    outcome = revised(study, {5: R})
    assert outcome.request_yen[3:5].tolist() == [0, R]
    funded = [(line.section_id, line.reason) for line in outcome.latest_lines if line.funded_yen]
    assert funded == [("P-5", "slipped")]


def test_an_actual_price_replaces_the_allocated_one():
    study = with_works(revised(paper(), {4: R}).study, Work("P-5", 4, "done", price_yen=R - 5))
    assert make_plan(study).request_yen[3] == R - 5


@pytest.mark.parametrize("study", [paper(), paper(annual_cap=3 * R)])
def test_fixed_works_beyond_the_notified_amount_are_named(study):
    study = with_works(study, Work("P-1", 2, "fixed"), Work("P-4", 2, "fixed", "overlay"))
    error = refusal(study, {2: 2 * R - 1})
    assert names(error.problems) == ["fixed_exceed_notified"]
    assert "56,000,000" in str(error)
    assert "P-1, P-4" in str(error)
    assert revised(study, {2: 2 * R}).request_yen[1] == 2 * R


def test_a_surplus_brings_work_forward_only_when_later_years_are_capped():
    caps = tuple(LogEntry(year, cap_yen=2 * R * (year == 4)) for year in range(1, 10))
    capped = replace(paper(), log=caps)
    looking_ahead = revised(capped, {4: 5 * R})
    assert "brought_forward" in {line.verdict for line in looking_ahead.latest_lines}
    assert looking_ahead.study.log_entry(4).cut_cost_yen < 0
    assert revised(paper(), {4: 5 * R}).request_yen[3] == 2 * R


def test_what_settled_years_spent_comes_off_the_total_budget():
    assert revised(paper(total_budget=5 * R), {8: R}).request_yen.sum() == 5 * R


def test_a_deeper_cut_costs_more_and_what_the_office_pays_is_kept_apart():
    study = make_plan(with_settings(town_example("en", 40, TODAY), years=12)).study
    request_yen = int(make_plan(study).request_yen[0])
    cuts = [revised(study, {FIRST: int(request_yen * share)}).study for share in (1, 0.6, 0)]
    granted_yen, shallow_yen, deep_yen = (each.log[0].cut_cost_yen for each in cuts)
    assert granted_yen == 0 < shallow_yen < deep_yen
    assert sum(row.added_spending_yen for row in cuts[2].revisions) < deep_yen
    assert all(row.below_before <= row.below_after for row in cuts[2].revisions[:1])


def test_a_study_with_no_sections_is_refused():
    assert names(refusal(replace(paper(), sections=SectionTable()), {}).problems) == ["no_sections"]


def test_a_year_allocated_again_does_not_pay_for_work_that_slipped_from_it():
    slipped = with_works(revised(paper(), {4: R}).study, Work("P-5", 4, "slipped"))
    outcome = revised(slipped, {4: 2 * R})
    assert outcome.study.log_entry(4).allocated_yen == outcome.request_yen[3] == R
    assert repair_years(outcome)[4][0] == 5
    assert Work("P-5", 4, "slipped", "overlay", R, site=2) in outcome.study.works


def test_a_fixed_work_keeps_its_price_however_often_it_slips():
    slips = (Work("P-1", year, "slipped") for year in (3, 2))
    outcome = make_plan(with_works(paper(), Work("P-1", 2, "fixed", "overlay", R + 7), *slips))
    assert outcome.simulation.spending_yen[:4, 0].tolist() == [0, 0, 0, R + 7]


@pytest.mark.parametrize(("key", "year"), [("inspection_year", 5), ("last_repair_year", 4)])
def test_a_correction_keeps_a_work_that_projects_shows_to_be_past(key, year):
    study = with_column(revised(paper(), {4: R}).study, key, [*[np.nan] * 4, year])
    outcome = revised(with_column(study, "psi", [*[np.nan] * 4, 4.2]), {4: 2 * R})
    assert outcome.simulation.spending_yen[3].tolist() == [0, 0, R, 0, R]
    assert outcome.study.log_entry(4).allocated_yen == 2 * R


def test_a_supplementary_budget_still_pays_for_the_work_on_a_removed_section():
    study = revised(paper(), {4: R}).study
    study = replace(study, sections=replace(study.sections, ids=["P-1", "P-2", "P-3", "P-4", "x"]))
    assert revised(study, {4: 2 * R - 1}).request_yen[3] == R
    assert revised(study, {4: 2 * R}).request_yen[3] == 2 * R


def test_money_is_not_called_a_surplus_while_a_request_is_deferred():
    study = with_works(revised(paper(), {4: R}).study, Work("P-5", 4, "done", price_yen=R + 1))
    outcome = revised(study, {4: 2 * R})
    assert outcome.study.log_entry(4).left_over_yen == R - 1
    assert names(outcome.notices) == ["supplementary"]


def test_a_year_is_settled_at_its_own_prices():
    outcome = revised(paper(price_growth=0.02), {8: 9 * R})
    allocated = [work for work in outcome.study.works if work.status == "allocated"]
    assert allocated
    assert all(work.price_yen == round(R * 1.02 ** (work.year - 1)) for work in allocated)


def test_a_work_before_the_first_year_renews_the_road_that_the_plan_starts_from():
    worn = office(last_repair_year=FIRST - 25)
    repaired = with_works(worn, Work("S1", FIRST - 1, "done", "reconstruction"))
    before, after = (make_plan(each).simulation.psi_before[0, 0] for each in (worn, repaired))
    assert before < 3 < 4.2 < after


def test_what_a_removed_section_spent_comes_off_the_total_budget():
    study = revised(paper(), {4: R}).study
    study = replace(study, sections=replace(study.sections, ids=["P-1", "P-2", "P-3", "P-4", "x"]))
    assert make_plan(with_settings(study, total_budget=3 * R)).request_yen.sum() == 3 * R


def test_an_export_applies_an_amount_that_is_typed_but_not_yet_revised():
    book = actions.for_export(Book(with_notified(paper(), {4: R})), with_comparison=False)
    assert (book.outcome.request_yen[3], book.outcome.open_year) == (R, 5)
