"""Why a work is requested, why a section is not, what comes next, and what becomes unsafe."""

from dataclasses import replace

import pytest

from pavexl.planning.answers.wording import reason_text, rough_yen, wait_text
from pavexl.planning.plan import make_plan
from pavexl.planning.study import Work
from tests.studies import (
    FIRST,
    R,
    names,
    office,
    paper,
    revised,
    with_column,
    with_settings,
    with_works,
)

# A section of 1,000 m².
MILLING_YEN, REBUILDING_YEN = 5_000_000, 14_000_000


def streets(sections=1, /, settings=(), **columns):
    """Class C, which loses 0.12 PSI a year about its level of 1.75. Prices do not rise."""
    study = office(sections, width_m=5, **columns)
    plain = {"years": 20, "price_growth": 0, "margin_psi": 0, "site_cost": 0}
    return with_settings(study, **plain | dict(settings))


def with_class(study, key, **changes):
    classes = [replace(c, **changes) if c.key == key else c for c in study.road_classes]
    return replace(study, road_classes=tuple(classes))


def only_milling(study):
    heavy = ("mill_overlay", "reconstruction")
    return replace(study, treatments=tuple(t for t in study.treatments if t.key in heavy))


def whys(outcome):
    return [line.why for line in outcome.request_lines]


def waits(outcome):
    return [wait.kind for wait in outcome.answers.waits]


def test_the_last_year_for_milling_is_given_with_what_rebuilding_costs_more():
    study = streets(psi=1.05)
    (line,) = make_plan(study).request_lines
    assert (line.why, line.why_yen) == ("last_chance", REBUILDING_YEN - MILLING_YEN)
    assert reason_text([line], study).endswith("9 million yen more.")
    put_off = make_plan(with_works(study, Work("S1", FIRST + 1, "not_before")))
    assert put_off.request_lines[0].requested_yen == REBUILDING_YEN


def test_a_loss_greater_than_the_dearer_treatment_is_the_reason_instead():
    assert whys(make_plan(streets(psi=1.05, priority=10))) == ["below_level"]


def test_a_ban_next_year_is_not_mistaken_for_wear():
    study = with_works(streets(psi=1.5), Work("S1", FIRST + 1, "forbidden"))
    assert whys(make_plan(study)) == ["below_level"]


def test_a_section_below_its_level_gives_its_yearly_loss_and_its_marks():
    study = with_class(streets(2, psi=1.5, emergency_route=[0, 1]), "C", loss_yen_m2=1500)
    plain, marked = make_plan(study).request_lines
    assert (plain.reason, plain.why) == ("service_level", "below_level")
    assert plain.why_yen == 1500 * 1000 * 1.25
    assert marked.why_yen == round(plain.why_yen * study.settings.emergency_route_factor)
    assert "emergency route" in reason_text([marked], study)
    assert "emergency route" not in reason_text([plain], study)


def test_a_section_about_to_fall_below_its_level_gives_the_year():
    (line,) = make_plan(only_milling(streets(psi=1.8, traffic_per_lane=6000))).request_lines
    assert (line.year, line.why, line.why_year) == (FIRST, "falls_below", FIRST + 1)


def test_the_papers_works_are_simply_cheaper_now():
    study = paper()
    lines = make_plan(study).request_lines
    assert [(line.reason, line.why) for line in lines] == [("least_cost", "cheaper_now")] * 2
    assert lines[0].why_yen == 720_122
    both_yen = sum(line.deferral_cost_yen for line in lines)
    assert rough_yen(both_yen, "en") in reason_text(lines, study)


def test_a_work_brought_forward_names_the_year_it_was_due():
    (line,) = make_plan(paper(annual_cap=R)).request_lines
    assert (line.reason, line.why) == ("levelling", "levelling")
    assert line.why_year == 4 > line.year


def test_a_fair_section_between_two_poor_ones_is_done_with_its_neighbours():
    posts = {"route": "1", "start_m": [0, 200, 400], "end_m": [200, 400, 600]}
    study = only_milling(streets(3, {"site_cost": 3_000_000}, psi=[1.5, 2.5, 1.5], **posts))
    outcome = make_plan(study)
    assert whys(outcome) == ["below_level", "site", "below_level"]
    assert reason_text(outcome.request_lines, study).startswith("2 of 3 sections: Already below")
    assert waits(make_plan(with_settings(study, site_cost=0)))[1] == "not_due"


def test_deferring_costs_what_a_ban_on_this_year_adds_to_the_total():
    study = streets(psi=1.5)
    outcome = make_plan(study)
    put_off = make_plan(with_works(study, Work("S1", FIRST, "forbidden")))
    added_yen = put_off.total_cost_yen - outcome.total_cost_yen
    assert outcome.request_lines[0].deferral_cost_yen == pytest.approx(added_yen)


def test_each_section_says_why_it_is_not_repaired_this_year():
    cases = {
        "requested": (1.05, 200, "C", ""),
        "money": (1.5, 200, "C", ""),
        "too_dear": (1.5, 400, "C", ""),
        "sound": (4.4, 200, "C", ""),
        "not_due": (3.2, 200, "C", ""),
        "patch_only": (1.2, 200, "D", ""),
        "surface": (1.2, 200, "C", "gravel"),
        "forbidden": (1.5, 200, "C", ""),
        "fixed_later": (3.2, 200, "C", ""),
    }
    columns = map(list, zip(*cases.values(), strict=True))
    columns = dict(zip(("psi", "length_m", "road_class", "surface"), columns, strict=True))
    study = with_class(streets(9, {"annual_cap": MILLING_YEN}, **columns), "D", patch_only=True)
    works = Work("S8", FIRST, "forbidden"), Work("S9", FIRST + 5, "fixed")
    outcome = make_plan(with_works(only_milling(study), *works))
    assert waits(outcome) == list(cases)
    texts = [wait_text(wait, "en") for wait in outcome.answers.waits]
    assert "5 million yen" in texts[1]
    assert str(FIRST + 5) in texts[8]


def test_not_due_gives_what_a_repair_now_would_add():
    outcome = make_plan(paper())
    fixed = make_plan(with_works(paper(), Work("P-1", 1, "fixed")))
    wait = outcome.answers.waits[0]
    assert (wait.kind, wait.next_year) == ("not_due", 12)
    assert wait.yen == round(fixed.total_cost_yen - outcome.total_cost_yen)


def test_the_reserve_is_ranked_by_what_each_yen_saves_and_holds_nothing_requested():
    study = streets(4, {"annual_cap": MILLING_YEN}, psi=1.5, priority=[1, 9, 3, 5])
    outcome = make_plan(study)
    assert [line.section_id for line in outcome.request_lines] == ["S2"]
    reserve = outcome.answers.reserve
    assert [each.site.section_ids for each in reserve.sites] == [("S4",), ("S3",), ("S1",)]
    assert [each.site.number for each in reserve.sites] == [1, 2, 3]
    assert not reserve.affordable


def test_neighbours_in_the_reserve_are_one_site_though_planned_for_different_years():
    posts = {"route": "1", "start_m": [0, 200, 400], "end_m": [200, 400, 600]}
    study = streets(3, {"annual_cap": MILLING_YEN}, psi=1.5, priority=[9, 3, 2], **posts)
    study = with_column(study, "width_m", [5, 2.5, 2.5])
    (first,) = make_plan(
        with_works(study, Work("S3", FIRST + 1, "forbidden"))
    ).answers.reserve.sites
    assert (first.site.section_ids, first.planned_year) == (("S2", "S3"), FIRST + 1)
    assert first.site.price_yen == MILLING_YEN


def test_the_reserve_has_no_site_under_the_least_length_unless_its_whole_run_is():
    posts = {"route": ["1", "1", "2"], "start_m": [0, 100, 0], "end_m": [100, 200, 100]}
    settings = {"annual_cap": 0, "site_cost": 100_000, "least_site_m": 150}
    study = streets(3, settings, psi=[1.5, 4.4, 1.5], length_m=100, **posts)
    assert [each.site.section_ids for each in make_plan(study).answers.reserve.sites] == [("S3",)]
    assert len(make_plan(with_settings(study, least_site_m=100)).answers.reserve.sites) == 2


def test_after_a_cut_the_reserve_is_the_work_that_was_cut_and_saves_what_the_cut_cost():
    reserve = revised(paper(), {4: R + 1000}).answers.reserve
    (first,) = reserve.sites
    assert (reserve.year, reserve.left_over_yen, first.planned_year) == (4, 1000, 5)
    assert (first.site.section_ids, round(first.saving_yen)) == (("P-3",), 720_122)


def test_a_work_that_was_cut_heads_the_reserve_before_a_better_one_that_was_never_asked_for():
    study = streets(2, {"annual_cap": MILLING_YEN}, psi=1.5, length_m=[200, 300], priority=[1, 9])
    cut, too_dear = revised(study, {FIRST: 0}).answers.reserve.sites
    assert (cut.site.section_ids, cut.was_cut, too_dear.was_cut) == (("S1",), True, False)
    assert cut.saving_yen / cut.site.price_yen < too_dear.saving_yen / too_dear.site.price_yen


def test_what_a_cut_leaves_over_is_offered_the_reserve_works_that_it_could_buy():
    study = streets(3, {"annual_cap": MILLING_YEN}, psi=[1.05, 1.5, 1.5], length_m=[200, 150, 40])
    outcome = revised(study, {FIRST: 2_000_000})
    assert [site.section_ids for site in outcome.answers.reserve.affordable] == [("S3",)]
    assert "reserve_affordable" in names(outcome.notices)


def test_with_all_the_money_it_asks_for_a_plan_has_no_reserve():
    assert make_plan(streets(2, psi=[1.5, 2.6])).answers.reserve.sites == ()


def test_emergencies_are_listed_by_year_and_worst_first():
    study = streets(4, {"annual_cap": 0, "unsafe_psi": 1.0}, psi=[1.3, 0.9, 0.5, 4.5])
    outcome = make_plan(with_settings(study, years=10))
    listed = [(x.section_id, x.year, x.repaired_year) for x in outcome.answers.emergencies]
    assert listed == [("S3", FIRST, None), ("S2", FIRST, None), ("S1", FIRST + 3, None)]
    assert "emergencies" in names(outcome.notices)


def test_an_emergency_ends_with_the_planned_repair():
    study = with_works(
        streets(1, {"unsafe_psi": 1.0}, psi=0.9), Work("S1", FIRST + 2, "not_before")
    )
    (emergency,) = make_plan(study).answers.emergencies
    assert (emergency.year, emergency.repaired_year) == (FIRST, FIRST + 2)


@pytest.mark.parametrize(
    ("yen", "japanese", "english"),
    [
        (6_304_000, "630万円", "6.3 million yen"),
        (63_049_000, "6,300万円", "63 million yen"),
        (99_990_000, "1億円", "100 million yen"),
        (1_234_000_000, "12.3億円", "1.23 billion yen"),
        (720_122, "72万円", "720,000 yen"),
        (950.4, "950円", "950 yen"),
    ],
)
def test_an_amount_is_said_as_one_would_say_it(yen, japanese, english):
    assert (rough_yen(yen, "ja"), rough_yen(yen, "en")) == (japanese, english)
