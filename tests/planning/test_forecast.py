"""Each section's course with its band, and the range of the plan."""

import json
from dataclasses import replace

import numpy as np
import pytest
from typer.testing import CliRunner

from pavexl.cli.app import app
from pavexl.planning.examples import town_example
from pavexl.planning.forecasting.forecast import band_note, forecast_of
from pavexl.planning.forecasting.plan_range import _Rehearsal, granted_share_of, range_of
from pavexl.planning.plan import make_plan
from pavexl.planning.study import LogEntry, Work
from tests.studies import (
    FIRST,
    TODAY,
    office,
    paper,
    revised,
    with_settings,
    with_works,
    write_table,
)


def test_a_section_follows_its_curve_within_a_band_that_widens():
    found = forecast_of(office(mci=6.8, inspection_year=FIRST))
    assert (found.index, found.years[0], found.soundness) == ("mci", FIRST, ["I"])
    assert found.expected[[0, 5, 10], 0] == pytest.approx([6.8, 5.6, 4.4])
    assert (found.low[5, 0], found.high[5, 0]) == pytest.approx((4.6, 6.6))
    assert (np.diff((found.expected - found.low)[:12, 0]) > 0).all()
    assert (np.diff(found.high[:, 0]) <= 0).all()
    assert "assumed" in band_note(found.band_measured).text("en")


def test_an_old_inspection_or_none_leaves_more_doubt():
    study = office(
        3, psi=[3.4, 4.0, np.nan], inspection_year=[FIRST, FIRST - 5, np.nan], age_years=10
    )
    found = forecast_of(study)
    assert found.expected[0] == pytest.approx([3.4] * 3)
    assert (np.diff(found.low[0]) < 0).all()


def test_iri_rises_and_its_band_still_runs_from_low_to_high():
    found = forecast_of(office(iri=4.0, inspection_year=FIRST))
    assert found.expected[0, 0] == pytest.approx(4)
    assert (np.diff(found.expected[:15, 0]) > 0).all()
    assert ((found.low <= found.expected) & (found.expected <= found.high)).all()


def test_works_done_count_and_works_to_come_do_not():
    study = with_works(
        office(2, psi=2.0, inspection_year=FIRST - 3),
        Work("S1", FIRST - 1, "done", "reconstruction"),
        Work("S2", FIRST + 1, "fixed", "reconstruction"),
    )
    found = forecast_of(study)
    assert found.soundness == ["I", "II"]
    assert (np.diff(found.expected, axis=0) <= 0).all()


@pytest.mark.parametrize(("index", "value"), [("pci", 62), ("paser", 7)])
def test_the_command_gives_the_contracts_json_with_no_settings(tmp_path, index, value):
    table = write_table(office(**{index: value}), tmp_path / "roads.csv")
    result = CliRunner().invoke(app, ["forecast", str(table), "--json", "--preset", "office"])
    found = json.loads(result.stdout)
    (section,) = found["sections"]
    assert (found["index"], section["id"], section["soundness"]) == (index, "S1", "I")
    assert (section["expected"][0], section["band"]) == (value, "assumed")
    assert {len(section[key]) for key in ("expected", "low", "high")} == {len(found["years"])}


@pytest.fixture(scope="module")
def after_a_cut():
    study = replace(town_example("en", 60, TODAY), works=())
    study = with_settings(study, years=14, annual_cap=12_000_000, site_cost=0)
    return revised(study, {FIRST: int(0.7 * make_plan(study).request_yen[0])})


def test_the_plan_lies_between_slower_and_faster_wear_and_a_cut_makes_it_worse(after_a_cut):
    found = range_of(after_a_cut)
    assert (found.years, round(found.granted_share, 2)) == (range(FIRST + 1, FIRST + 11), 0.7)
    for key in ("share_below_level", "backlog_yen"):
        totals = {name: getattr(course, key).sum() for name, course in found.courses.items()}
        assert totals["slower"] < totals["planned"] < min(totals["faster"], totals["cut"])
    assert "70%" in found.notes()[-1].text("en")


def test_a_rehearsal_with_nothing_changed_is_the_plan_itself(after_a_cut):
    rehearsal = _Rehearsal(after_a_cut, range(FIRST + 1, FIRST + 11))
    lived, planned = rehearsal.course(), rehearsal.as_planned()
    assert lived.backlog_yen == pytest.approx(planned.backlog_yen, abs=1)
    assert lived.share_below_level == pytest.approx(planned.share_below_level)


def test_no_cut_is_made_up_and_no_range_is_given_without_levels():
    found = range_of(make_plan(with_settings(office(psi=2.0), years=6)))
    assert (found.granted_share, list(found.courses)) == (None, ["planned", "faster", "slower"])
    assert range_of(make_plan(paper())) is None


def test_the_usual_cut_is_by_amount_and_a_surplus_makes_up_for_none():
    log = [
        LogEntry(FIRST + n, requested_yen=asked, allocated_yen=0, settled_on_yen=given)
        for n, (asked, given) in enumerate([(100, 50), (200, None), (100, 300)])
    ]
    assert granted_share_of(replace(office(), log=tuple(log))) == 350 / 400
