from dataclasses import replace

import numpy as np
import pytest

from pavexl.planning.amounts import check_amounts
from pavexl.planning.checks import check_study
from pavexl.planning.examples import town_example
from pavexl.planning.history.revision import with_notified
from pavexl.planning.study import LogEntry, Work
from pavexl.problems import InputError, Origin
from pavexl.progress import silent
from pavexl.words import LANGUAGES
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


def with_treatment(**changes):
    return replace(paper(), treatments=(replace(paper().treatments[0], **changes),))


def with_class(**changes):
    return replace(paper(), road_classes=(replace(paper().road_classes[0], **changes),))


def one_job(*works):
    return with_works(office(2, job="J"), *works)


ERRORS = [
    ("prices_too_large", with_settings(office(length_m=1e5), price_growth=0.15, years=100), 1),
    ("missing", with_column(paper(), "ta_cm", [np.nan] * 5), 0),
    ("missing", with_column(paper(), "width_m", [7, np.nan, 7, 7, 7]), 1),
    ("missing", with_column(paper(), "wheel_loads", [np.nan] * 5), 5),
    ("missing", office(length_m=np.nan), 1),
    ("unknown_class", office(road_class="Z"), 1),
    ("unknown_class", with_treatment(road_classes=("Z",)), 1),
    ("unknown_class", with_settings(office(), default_road_class="Z"), 1),
    ("no_treatments", with_treatment(available=False), 1),
    ("empty_range", with_treatment(min_psi=3, max_psi=2), 1),
    ("price_year_far", with_settings(office(), first_year=1), 4),
    ("repeated_key", replace(paper(), treatments=paper().treatments * 2), 1),
    ("repeated_key", replace(paper(), sections=replace(paper().sections, ids=list("abcda"))), 1),
    ("no_curve", with_class(deterioration="curve"), 1),
    ("curve_rises", with_class(deterioration="curve", curve=((0, 4), (5, 3), (9, 3.1))), 1),
    ("level_too_high", with_class(service_level_psi=4.5), 1),
    ("soundness_order", paper(soundness_iii_below=3), 1),
    ("no_rating_scale", office(rating=50), 1),
    ("rating_off_scale", with_settings(office(rating=6), rating_best=1, rating_worst=5), 1),
    ("year_far_from_plan", with_column(paper(), "last_repair_year", [2015] * 5), 5),
    ("unknown_section", with_works(paper(), Work("P-9", 3, "fixed")), 1),
    ("unknown_treatment", with_works(paper(), Work("P-1", 3, "fixed", "paint")), 1),
    ("treatment_needed", with_works(office(), Work("S1", FIRST - 1, "done")), 1),
    ("repeated_work", with_works(paper(), *[Work("P-1", 3, "fixed")] * 2), 1),
    ("period_reversed", with_works(paper(), Work("P-1", 3, "forbidden", until_year=2)), 1),
    ("fixed_but_forbidden", one_job(Work("S1", FIRST, "fixed"), Work("S2", FIRST, "forbidden")), 1),
    (
        "job_partly_slipped",
        one_job(Work("S1", FIRST, "slipped", "overlay"), Work("S2", FIRST, "done", "overlay")),
        1,
    ),
]
WARNINGS = [
    ("slip_too_late", with_works(revised(paper(), {4: R, 5: R}).study, Work("P-5", 4, "slipped"))),
    (
        "price_not_recorded",
        with_works(revised(paper(), {4: R}).study, Work("P-1", 3, "done", "overlay")),
    ),
    ("works_differ_from_log", replace(revised(paper(), {4: R}).study, works=())),
    ("ledger_year_ahead", office(psi=3, inspection_year=FIRST + 1)),
    ("year_outside_plan", replace(paper(), log=(LogEntry(26, cap_yen=R),))),
    ("work_after_plan", with_works(paper(), Work("P-1", 26, "fixed"))),
    ("work_too_late", with_works(revised(paper(), {4: R}).study, Work("P-1", 3, "fixed"))),
    ("unlikely_price", with_works(paper(), Work("P-1", 3, "fixed", "overlay", R // 1000))),
    ("price_of_unknown_treatment", with_column(paper(), "price:paint", [100] * 5)),
    (
        "class_has_no_treatment",
        replace(office(road_class="D"), treatments=office().treatments[1:2]),
    ),
]


@pytest.mark.parametrize(("name", "study", "count"), ERRORS)
def test_each_fault_is_an_error_in_both_languages(name, study, count):
    errors, _ = check_study(study)
    assert names(errors) == [name] * count
    assert all(
        error.remedy(language) and error.cause(language)
        for error in errors
        for language in LANGUAGES
    )


@pytest.mark.parametrize(("name", "study"), WARNINGS)
def test_what_is_only_doubtful_is_a_warning(name, study):
    errors, warnings = check_study(study)
    assert (errors, names(warnings)) == ((), [name])
    assert warnings[0].text("ja") != warnings[0].text("en")


@pytest.mark.parametrize("study", [paper(), town_example("ja")])
def test_the_examples_are_sound(study):
    assert check_study(study) == ((), ())


def test_every_problem_is_reported_at_once_with_its_cell():
    sections = replace(
        with_column(paper(), "lanes", [2, np.nan, 2, 2, 2]).sections,
        origin=Origin("Projects", None, {"lanes": 3}),
        rows=range(2, 7),
    )
    work = Work("P-9", 3, "fixed", origin=Origin("Works", 6, {"section_id": 0}))
    errors, _ = check_study(replace(paper(), sections=sections, works=(work,)))
    assert [str(error.place) for error in errors] == ["Projects!D4", "Works!A7"]


def test_amounts_are_checked_before_any_revision():
    assert check_amounts(with_notified(paper(annual_cap=R), {4: R}), silent) == []
    assert names(check_amounts(paper(total_budget=9000 * R), silent)) == ["unlikely_amount"]
    with pytest.raises(InputError, match="its unit may be wrong"):
        check_amounts(with_notified(paper(), {4: R // 1000}), silent)
    promised = with_works(paper(), Work("P-1", 4, "fixed"))
    with pytest.raises(InputError, match="yen notified: P-1"):
        check_amounts(with_notified(promised, {4: R - 1}), silent)
