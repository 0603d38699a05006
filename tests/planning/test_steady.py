"""A plan stays where it is unless moving a work pays."""

from dataclasses import replace

import numpy as np
import openpyxl
import pytest

from pavexl.planning import decisions
from pavexl.planning.allocation import allocate_year
from pavexl.planning.draft import draft_of
from pavexl.planning.examples import town_example
from pavexl.planning.plan import make_plan, with_fresh_saving
from pavexl.planning.steady.held import HeldPlan, PlannedWork
from pavexl.planning.study import Work
from pavexl.progress import silent
from pavexl.solver import levelling
from pavexl.workbook.book import Book
from tests.benchmarks.steady import moved_share
from tests.studies import (
    FIRST,
    TODAY,
    names,
    office,
    repair_years,
    revised,
    with_column,
    with_settings,
    with_works,
)
from tests.workbook.books import opened, saved

CAP_YEN = 30_000_000


@pytest.fixture(scope="module")
def before():
    return make_plan(with_settings(town_example("en", 100, TODAY), years=15, annual_cap=CAP_YEN))


def test_a_saved_plan_is_taken_up_again_with_no_search(before, tmp_path, monkeypatch):
    study = opened(saved(Book(before.study).with_results(before), tmp_path)).study
    assert study.held == before.study.held
    monkeypatch.setattr(levelling, "Search", None)
    again = make_plan(replace(study, sections=study.sections.only(list(range(100))[::-1])))
    assert repair_years(again)[::-1] == repair_years(before)
    assert again.total_lower_bound_yen == pytest.approx(before.total_lower_bound_yen, rel=1e-12)


def test_a_cut_is_proved_with_no_search_for_prices_and_prices_no_decision(before, monkeypatch):
    monkeypatch.setattr(levelling.Search, "find_prices", None)
    monkeypatch.setattr(decisions, "_estimated", None)
    after = revised(before.study, {FIRST: int(0.93 * before.request_yen[0])})
    assert after.gap < before.gap + 0.005
    assert [each.cost_yen for each in after.decision_costs] == [None, None]
    monkeypatch.undo()
    assert after.total_lower_bound_yen <= make_plan(after.study, fresh=True).total_cost_yen


def test_prices_are_searched_for_again_once_they_have_gone_stale(before):
    proof = before.study.held.proof
    stale = replace(proof, shadow_prices=tuple(0.3 * each for each in proof.shadow_prices))
    study = replace(before.study, held=replace(before.study.held, proof=stale))
    assert revised(study, {FIRST: int(before.request_yen[0])}).gap < before.gap + 0.01


def test_granted_as_requested_nothing_moves(before):
    after = revised(before.study, {FIRST: int(before.request_yen[0])})
    assert np.array_equal(after.simulation.treatments, before.simulation.treatments)
    assert (after.changes, after.study.log_entry(FIRST).cut_cost_yen) == ((), 0)


@pytest.mark.parametrize("factor", [1.001, 1.05, 1.5])
def test_more_money_never_gives_a_worse_plan(before, factor):
    after = make_plan(with_settings(before.study, annual_cap=int(factor * CAP_YEN)))
    assert after.total_cost_yen <= before.total_cost_yen
    assert {change.cause for change in after.changes} <= {"budget", "decision"}
    assert factor > 1.01 or moved_share(before, after) < 0.1
    assert factor < 1.5 or after.total_cost_yen < 0.97 * before.total_cost_yen


def test_a_larger_amount_keeps_the_plan_held_if_the_search_finds_none_better(before, monkeypatch):
    """A search that is given no money stands in for an unlucky one."""
    draft, search = draft_of(before.study, silent), levelling.search.beam_search
    monkeypatch.setattr(
        levelling.search,
        "beam_search",
        lambda walk, caps_yen, *more: search(walk, 0 * caps_yen, *more),
    )
    monkeypatch.setattr(levelling.search, "FEW_JOBS", 0)
    assert np.array_equal(allocate_year(draft, CAP_YEN + 1, silent)[0], draft.schedule[0])


def test_a_cut_funds_only_what_was_requested_and_costs_something(before):
    after = revised(before.study, {FIRST: int(0.8 * before.request_yen[0])})
    asked, funded = before.simulation.treatments[0], after.simulation.treatments[0]
    assert ((funded == asked) | (funded < 0)).all()
    assert after.study.log_entry(FIRST).cut_cost_yen > 0
    deferred = {before.study.sections.ids[row] for row in np.flatnonzero(funded != asked)}
    assert (
        {change.section_id for change in after.changes if change.cause == "cut"}
        == deferred
        != set()
    )


def test_the_saving_shown_is_what_a_fresh_plan_saves(before):
    kept = make_plan(with_settings(before.study, annual_cap=int(1.2 * CAP_YEN), moving_cost=5))
    assert kept.fresh_saving_yen is None
    kept, fresh = with_fresh_saving(kept), make_plan(kept.study, fresh=True)
    assert make_plan(kept.study).fresh_saving_yen == kept.fresh_saving_yen
    assert kept.fresh_saving_yen == pytest.approx(kept.total_cost_yen - fresh.total_cost_yen)
    assert (kept.fresh_saving_yen > 0, fresh.fresh_saving_yen) == (True, 0)
    assert {change.cause for change in fresh.changes} == {"fresh"}


def test_a_new_inspection_moves_a_work_only_if_it_is_worth_it_and_is_named_as_the_cause():
    first = make_plan(with_settings(office(2, psi=[2.2, 2.2]), years=8))
    surveyed = with_column(first.study, "psi", [2.32, 1.3])
    (year,), _ = repair_years(first)
    assert repair_years(make_plan(surveyed, fresh=True)) == [[year + 1], [FIRST]]
    after = make_plan(surveyed)
    assert repair_years(after) == [[year], [FIRST]]
    assert [(c.section_id, c.year_before, c.year_after, c.cause) for c in after.changes] == [
        ("S2", year, FIRST, "inspection")
    ]
    assert make_plan(after.study).changes == after.changes


def test_a_ban_moves_a_work_however_firmly_it_is_held():
    first = make_plan(with_settings(office(psi=1.7), years=8, moving_cost=10))
    after = make_plan(with_works(first.study, Work("S1", FIRST, "forbidden")))
    assert [(c.year_before, c.year_after, c.cause) for c in after.changes] == [
        (FIRST, FIRST + 1, "decision")
    ]


def test_an_imported_programme_is_kept_where_it_is_lawful():
    programme = HeldPlan(
        (PlannedWork("S1", FIRST + 1, ""), PlannedWork("S2", FIRST, "mill_overlay"))
    )
    study = with_settings(office(2, psi=[2.0, 4.4]), years=8)
    assert repair_years(make_plan(study))[0] != [FIRST + 1]
    outcome = make_plan(replace(study, held=programme))
    assert repair_years(outcome) == [[FIRST + 1], []]
    assert [(change.section_id, change.cause) for change in outcome.changes] == [("S2", "imported")]


def test_a_damaged_plan_is_dropped_with_a_warning(before, tmp_path):
    path = saved(Book(before.study).with_results(before), tmp_path)
    workbook = openpyxl.load_workbook(path)
    workbook["pavexl.plan"].delete_rows(2)
    workbook.save(path)
    book = opened(path)
    assert book.study.held is None
    assert "held.damaged" in names(book.warnings)


def test_a_plan_made_with_no_limits_does_not_bind_the_first_plan_under_a_cap(before):
    unlimited = make_plan(with_settings(before.study, annual_cap=None), fresh=True)
    capped = make_plan(with_settings(unlimited.study, annual_cap=CAP_YEN))
    assert repair_years(capped) == repair_years(before)
