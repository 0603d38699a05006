"""Splits, merges and hand-overs keep a section's past, and an old ledger does not reverse them."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from pavexl.operations.importing import import_file
from pavexl.planning.forecasting.inspections import Inspection, Inspections
from pavexl.planning.geometry import LineArrays, Polyline
from pavexl.planning.history import balance_of
from pavexl.planning.history.revision import replan, undo_plan
from pavexl.planning.study import SectionChange, Work
from pavexl.problems import InputError
from pavexl.workbook.book import Book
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
    write_table,
)


def street():
    """S1 and S2 need repair at once, and S3 and S4 much later."""
    study = office(
        4,
        name="High Street",
        length_m=100,
        area_m2=[600, 700, 600, 600],
        start_m=[0, 100, 200, 300],
        end_m=[100, 200, 300, 400],
        mci=[2.5, 2.5, 7, 8],
        inspection_year=FIRST - 1,
    )
    ids = study.sections.ids
    ends = [np.array([[139 + n / 1000, 35], [139 + (n + 1) / 1000, 35]]) for n in range(4)]
    return replace(
        with_settings(study, years=20, site_cost=0),
        geometry={each: Polyline.of(points) for each, points in zip(ids, ends, strict=True)},
        inspections=Inspections().adding(Inspection(each, FIRST - 6, {"mci": 9}) for each in ids),
    )


@cache
def settled():
    outcome = revised(street(), {FIRST: 20_000_000})
    assert [work.section_id for work in outcome.study.works] == ["S1", "S2"]
    return outcome


def changed(*changes, study=None):
    return replan(replace(study or settled().study, section_changes=changes), TODAY)


def column(study, key):
    return study.sections.number(key).tolist()


def line_m(study, *ids):
    return LineArrays.of([study.geometry[each] for each in ids]).lengths_m()


def test_a_split_keeps_the_repair_the_money_the_plan_the_inspections_and_the_line():
    before = settled()
    after = changed(SectionChange("split", ("S1",), lengths_m=(30,)))
    study = after.study
    assert list(study.sections.ids) == ["S1-1", "S1-2", "S2", "S3", "S4"]
    assert column(study, "area_m2")[:2] == [180, 420]
    assert (column(study, "start_m")[:2], column(study, "end_m")[:2]) == ([0, 30], [30, 100])
    assert repair_years(after) == [repair_years(before)[0], *repair_years(before)]
    assert balance_of(study, FIRST) == balance_of(before.study, FIRST)
    assert study.lines == before.study.lines
    assert [each.year for each in study.inspections.of("S1-2")] == [FIRST - 6]
    whole_m = line_m(before.study, "S1")
    assert line_m(study, "S1-1", "S1-2") == pytest.approx(whole_m * [0.3, 0.7], abs=0.05)
    assert (names(after.notices), replan(study).study.works) == (names(before.notices), study.works)


def test_a_split_made_by_hand_in_projects_is_given_its_past():
    study = settled().study
    sections = replace(study.sections.only([0, 0, 1, 2, 3]), ids=["S1", "S1b", "S2", "S3", "S4"])
    study = with_column(replace(study, sections=sections), "length_m", [60, 40, 100, 100, 100])
    after = changed(SectionChange("split", ("S1",), ("S1", "S1b")), study=study)
    price_yen = study.works[0].price_yen
    assert [w.price_yen for w in after.study.works[:2]] == [0.6 * price_yen, 0.4 * price_yen]
    assert repair_years(after)[1][0] == FIRST


def test_a_merge_keeps_the_repair_the_money_the_inspections_and_the_line():
    before = settled()
    after = changed(
        SectionChange("merge", ("S2", "S1")), SectionChange("merge", ("S3", "S4"), ("M",))
    )
    study = after.study
    assert list(study.sections.ids) == ["S1+S2", "M"]
    assert (column(study, "area_m2"), column(study, "mci")) == ([1300, 1200], [2.5, 7.5])
    assert (column(study, "start_m"), column(study, "end_m")) == ([0, 200], [200, 400])
    assert [(w.section_id, w.price_yen) for w in study.works] == [("S1+S2", before.request_yen[0])]
    assert [each.year for each in study.inspections.of("M")] == [FIRST - 6]
    assert line_m(study, "M") == pytest.approx(line_m(before.study, "S3", "S4").sum())


def test_sections_with_different_repairs_merge_only_once_both_are_inspected_since():
    merge = SectionChange("merge", ("S2", "S3"))
    with pytest.raises(InputError, match="differ in their works of 2027"):
        changed(merge)
    study = with_column(settled().study, "inspection_year", [FIRST + 1] * 4)
    after = changed(merge, study=with_column(study, "mci", [9, 9, 7, 8]))
    assert after.request_yen[0] == settled().request_yen[0]


def test_a_hand_over_keeps_what_was_spent_and_drops_what_was_planned():
    study = with_works(settled().study, Work("S1", FIRST + 9, "fixed"))
    after = changed(SectionChange("hand_over", ("S1", "S4")), study=study)
    assert list(after.study.sections.ids) == ["S2", "S3"]
    assert (after.study.works, after.request_yen[0]) == (
        settled().study.works,
        settled().request_yen[0],
    )
    assert {work.section_id for work in after.study.held.works} <= {"S2", "S3"}


def test_a_supplementary_budget_and_undo_follow_a_split():
    cut = revised(with_works(street(), Work("S2", FIRST, "fixed")), {FIRST: 5_000_000}).study
    assert [work.section_id for work in cut.works] == ["S2"]
    splits = (SectionChange("split", (each,), lengths_m=(50,)) for each in ("S1", "S2"))
    more = revised(changed(*splits, study=cut).study, {FIRST: 20_000_000}).study
    assert [(x.section_id, x.verdict) for x in more.lines] == [("S1", "funded"), ("S2", "funded")]
    start = undo_plan(undo_plan(more).study).study
    assert [(w.section_id, w.status) for w in start.works] == [("S2-1", "fixed"), ("S2-2", "fixed")]


@pytest.mark.parametrize("new_ids", [(), ("S1", "S1b")])
def test_the_old_ledger_reverses_nothing_and_its_new_survey_reaches_the_heirs(tmp_path, new_ids):
    study = changed(
        SectionChange("split", ("S1",), new_ids, (30,)),
        SectionChange("hand_over", ("S2",)),
        SectionChange("merge", ("S3", "S4")),
    ).study
    survey = with_column(
        with_column(street(), "mci", [9, 9, 4, 6]), "inspection_year", [FIRST + 1] * 4
    )
    for ledger, mci in ((street(), [2.5, 2.5, 7.5]), (survey, [9, 9, 5])):
        after = import_file(Book(study), write_table(ledger, tmp_path / "ledger.csv")).study
        assert list(after.sections.ids) == list(study.sections.ids)
        for key in ("length_m", "area_m2", "start_m", "end_m"):
            assert column(after, key) == column(study, key)
        assert column(after, "mci") == mci


@pytest.mark.parametrize(
    ("change", "problem"),
    [
        (SectionChange("split", ("S9",), lengths_m=(30,)), "unknown_section"),
        (SectionChange("split", ("S1", "S2"), lengths_m=(30,)), "split_needs_one"),
        (SectionChange("split", ("S1",)), "split_lengths"),
        (SectionChange("split", ("S1",), lengths_m=(100,)), "split_lengths"),
        (SectionChange("split", ("S1",), lengths_m=(70, 40)), "split_lengths"),
        (SectionChange("split", ("S1",), lengths_m=(-5,)), "split_lengths"),
        (SectionChange("split", ("S1",), ("A",), (30,)), "new_id_count"),
        (SectionChange("split", ("S1",), ("A", "S3"), (30,)), "id_in_use"),
        (SectionChange("split", ("S1",), ("S3", "S4"), (30,)), "id_in_use"),
        (SectionChange("split", ("S1",), ("A", "A"), (30,)), "change_repeats_id"),
        (SectionChange("merge", ("S1",)), "merge_needs_two"),
        (SectionChange("merge", ("S1", "S4")), "merge_unlike"),
    ],
)
def test_a_change_that_makes_no_sense_is_refused_in_both_languages(change, problem):
    with pytest.raises(InputError) as caught:
        changed(change)
    assert names(caught.value.problems) == [problem]
    assert all(caught.value.problems[0].text(language) for language in ("ja", "en"))
