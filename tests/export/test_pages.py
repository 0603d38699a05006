"""What the pages say, and that each figure comes with what limits it."""

from dataclasses import replace

import numpy as np
import pytest

from pavexl.export.years import YearNames
from pavexl.ledger.mapping import ColumnMapping
from pavexl.model.settings import SPECS
from pavexl.operations import actions, files
from pavexl.operations.overrides import Overrides
from pavexl.planning.study import Work
from pavexl.version import __version__
from tests.export.reading import Export, planned, street, town
from tests.studies import FIRST, R, office, paper, revised, with_settings, with_works


@pytest.fixture(scope="module")
def demo():
    return Export(planned(revised(paper(), dict.fromkeys(range(1, 26), R)).study))


@pytest.fixture(scope="module")
def fresh():
    return Export(planned(town()))


def test_the_matrix_is_the_papers_optimal_plan():
    rows, _ = Export(planned(paper())).table("Repair matrix", "ID")
    years = [[year for year in range(1, 26) if row[f"Year {year}"] == 28_000] for row in rows]
    assert years == [[12, 20], [6, 13, 20], [4, 12, 19], [6, 15], [4, 14]]


@pytest.mark.slow
def test_the_cost_of_the_cuts_is_the_same_on_every_page(demo):
    added = (423_140_593 - 419_761_139) / 1000
    assert demo.facts()["Cost added by revisions"]["Value"] == pytest.approx(added, abs=0.002)
    assert demo.table("Budget log", "Year")[1]["Cost of the revision"] == pytest.approx(
        added, abs=0.002
    )
    by_count, _ = demo.table("Cost of cuts", "Revisions")
    by_year, _ = demo.table("Cost of cuts", "Year")
    assert by_count[-1]["Cost added (yen/m²)"] == pytest.approx(added / 35, abs=0.001)
    assert by_year[-1]["After every revision"] == pytest.approx(added / 35, abs=0.001)
    assert by_year[-1]["After the first revision"] == pytest.approx(720_121 / 35_000, abs=0.001)


@pytest.mark.slow
def test_the_request_vector_is_shown_before_and_after_each_revision(demo):
    rows, _ = demo.table("Revised requests", "Year")
    assert [row["Year 4\nbefore"] for row in rows[3:6]] == [56_000, 0, 56_000]
    assert [row["Year 4\nrevised"] for row in rows[3:6]] == [28_000, 28_000, 56_000]
    assert [row["Year 21\nrevised"] * 1000 for row in rows] == demo.outcome.request_yen.tolist()


def test_the_last_request_is_shown_as_handed_in_and_its_changes_with_their_cause():
    export = Export(planned(revised(paper(), {4: R}).study), appendix=False)
    rows, totals = export.table("Last request", "No.")
    found = [(row["Sections"], row["Requested"], row["Allocated"], row["Moved to"]) for row in rows]
    assert found == [("P-3", 28_000, 0, "5"), ("P-5", 28_000, 28_000, None)]
    assert totals["Requested"] == export.table("Budget log", "Year")[1]["Requested"]
    [change], _ = export.table("Changes", "ID")
    assert [*change.values()][:4] == ["P-3", "4 Overlay", "5 Overlay", "Deferred by the cut"]


def test_a_plan_with_every_year_settled_says_that_it_has_no_request_and_no_comparison(demo):
    assert "Every year of the plan is settled" in demo.text("Request")
    assert demo.facts()["Next request"]["Value"] == "None"
    assert "Comparison" not in demo.sheets


def test_a_request_that_is_not_next_years_says_so():
    text = Export(planned(paper())).text("Request")
    assert "Budget request for pavement repairs, Year 4" in text
    assert "Nothing is needed in Years 1–3" in text


def test_years_counted_from_one_have_no_era(demo):
    # The day on which it was prepared is a real one.
    assert [line[:11] for line in demo.text().splitlines() if "Reiwa" in line] == ["Plan period"]
    assert "Plan period: Years 1–25." in demo.text("Summary")
    assert "Japanese era" not in demo.text()


@pytest.mark.parametrize(
    ("year", "name"),
    [
        (2027, "令和9年度（2027年度）"),
        (2019, "令和元年度（2019年度）"),
        (2018, "平成30年度（2018年度）"),
        (1988, "昭和63年度（1988年度）"),
        (4, "4年目"),
        (1900, "1900年度"),
    ],
)
def test_a_year_is_named_in_its_era(year, name):
    assert YearNames("ja", year).name(year) == name


def test_the_six_parts_of_a_facility_plan_stand_in_order():
    text = Export(planned(town("ja"))).text("計画本文")
    parts = [
        "対象施設",
        "計画期間",
        "対策の優先順位の考え方",
        "個別施設の状態等",
        "対策内容と実施時期",
        "対策費用",
    ]
    places = [text.index(f"{number}　{part}") for number, part in enumerate(parts, 1)]
    assert places == sorted(places)
    assert "MCI 3.5 以上" in text


@pytest.fixture(scope="module")
def short_of_money():
    return Export(planned(town(annual_cap=8_000_000, years=25)), appendix=False)


@pytest.mark.slow
def test_the_summary_and_the_request_come_first_and_the_long_lists_only_on_request(
    short_of_money, fresh
):
    assert short_of_money.sheets[:3] == ["Summary", "Request", "Tax and funding"]
    lists = {"Works", "Repair matrix", "Sections", "Settings", "Inputs"}
    assert lists.isdisjoint(short_of_money.sheets)
    assert lists < set(fresh.sheets[fresh.sheets.index("Appendix") :])


def test_the_backlog_is_the_same_on_every_page(short_of_money):
    backlog = (short_of_money.outcome.backlog_yen / 1000).tolist()
    assert backlog[9] > 0
    assert [row["Backlog"] for row in short_of_money.table("By year", "Year")[0]] == backlog
    rows, _ = short_of_money.table("Outlook", "Year")
    assert [row["Backlog\nAs planned"] for row in rows] == backlog[:10]
    assert sum(row["Backlog\nSlower wear"] for row in rows) < sum(backlog[:10])
    assert sum(row["Backlog\nFaster wear"] for row in rows) > sum(backlog[:10])
    fact = short_of_money.facts()["Backlog of overdue repairs"]
    assert (fact["Value"], f"{backlog[9]:,.0f} thousand yen" in fact["Basis"]) == (backlog[0], True)


def test_each_road_class_has_its_own_share_below_the_level(short_of_money):
    outcome = short_of_money.outcome
    names = np.array([each.name for each in outcome.study.road_classes])[outcome.network.road_class]
    for row in short_of_money.table("Outlook", "Road class")[0]:
        area_m2 = outcome.network.area_m2 * (names == row["Road class"])
        below = area_m2[outcome.simulation.below_level[9]].sum() / area_m2.sum()
        assert row["Below level\n2036"] == pytest.approx(below)


def test_what_the_money_does_not_reach_is_listed():
    study = with_settings(street([3.0, 9.0, 3.0, 9.0, 1.0]), annual_cap=2_600_000)
    export = Export(planned(study), appendix=False)
    [requested], _ = export.table("Request", "No.")
    reserve, _ = export.table("Reserve and emergencies", "Rank")
    assert {requested["From (m)"], reserve[0]["From (m)"]} == {0, 200}
    unsafe = export.table("Reserve and emergencies", "Year")[0][0]
    assert (unsafe["Year"], unsafe["ID"], unsafe["Year planned"]) == (FIRST, "S5", "None planned")
    assert export.facts()["Needing emergency action"]["Value"] == 1


def test_the_outline_states_only_the_priorities_that_act():
    marked = with_settings(street([3.0], bus_route=1), bus_route_factor=1.5)
    text = Export(planned(marked), appendix=False).text("Outline")
    assert all(each in text for each in ("×1.5", "Opening a site", "not worst first"))
    text = Export(planned(paper()), appendix=False).text("Outline")
    assert not any(each in text for each in ("loss", "×", "Opening a site"))


def test_sections_left_below_the_level_are_on_the_first_page_and_listed():
    study = office(2, mci=[3.0, 9.0], width_m=5)
    assert Export(planned(study)).facts()["Area below the service level"]["Value"] == 0
    export = Export(planned(with_works(study, Work("S1", FIRST + 2, "not_before"))))
    assert export.facts()["Area below the service level"]["Value"] == 50
    assert "below their service level for a time: 1, the first in FY2027" in export.text("Caveats")
    [row], _ = export.table("Below level", "ID")
    assert (row["ID"], row["Years below"], row["Money needed"]) == ("S1", 2, 5000)
    assert export.table("Decisions", "ID")[0][0]["Cost of the decision"] > 0


def test_the_shares_of_the_grades_are_by_area_and_go_on_from_the_inspection():
    study = office(3, cracking_pct=[5, 25, 45], length_m=[100, 300, 600], width_m=5)
    rows, _ = Export(planned(study)).table("By year", "Year")
    shares = np.array([[row[f"Grade {grade}"] for grade in ("I", "II", "III")] for row in rows])
    assert shares[0] == pytest.approx([0.1, 0.3, 0.6])
    assert shares[1, 2] == 0
    assert shares.sum(axis=1) == pytest.approx(1)


def test_the_budget_goes_by_the_offices_word():
    study = revised(replace(paper(budget_word="allotted"), language="ja"), {4: R}).study
    export = Export(planned(study), appendix=False)
    assert "配当の経緯" in export.sheets
    assert "示達" not in export.text()


def test_assumed_prices_are_flagged_until_the_office_gives_its_own(fresh):
    assert "not the office's own: unit prices, service levels" in fresh.text("Summary")
    study = town()
    own = tuple(replace(each, price_yen_m2=each.price_yen_m2 + 50) for each in study.treatments)
    text = Export(planned(replace(study, treatments=own))).text("Summary")
    assert "not the office's own: service levels" in text


def test_every_value_filled_in_is_marked_and_no_other(fresh):
    marked = [cell for row in fresh.values["Inputs"] for cell in row if cell.font.italic]
    assert len(marked) == fresh.outcome.network.assumed_count > 0
    assert f"defaults: {len(marked)} " in fresh.text("Caveats")


def test_every_setting_is_given_with_the_version(fresh):
    values = {row["Key"]: row["Value"] for row in fresh.table("Settings", "Item")[0]}
    assert list(values) == list(SPECS)
    assert (values["discount_rate"], values["unsafe_psi"]) == (0.04, "MCI 2")
    assert f"pavexl {__version__}" in fresh.text("Settings")
    assert fresh.outcome.proof.text("en") in fresh.text("Summary")


@pytest.mark.slow
def test_the_plan_handed_in_is_the_one_called_this_plan_in_the_comparison():
    for cap_yen, name in ((None, "No limit (this plan)"), (R, "Reference (this plan)")):
        export = Export(planned(paper(annual_cap=cap_yen), compare=True))
        rows = [*export.table("Comparison", "Budget")[0], *export.table("Comparison", "Rule")[0]]
        ours = [r for r in rows if "this plan" in (r.get("Budget") or r["Rule"]).lower()]
        assert ours[0]["Budget"] == name
        for row in ours:
            assert row["Total cost"] == pytest.approx(export.outcome.total_cost_yen / 1000)
    unspent = [row["Budget"] for row in rows if row.get("Remark") == "Cannot spend half of it"]
    assert unspent == ["50% less", "30% less", "20% less", "10% less"]
    fact = export.facts()["Cost added by repairing on failure"]
    assert fact["Value"] == pytest.approx(rows[-1]["Total cost"] - 420_293.639)
    [free] = [row for row in rows if row.get("Budget") == "No limit"]
    assert (free["Cap a year"], free["Spent a year"]) == (None, pytest.approx(12 * 28_000 / 25))
    assert (ours[0]["Cap a year"], ours[0]["Spent a year"] < 28_000) == (28_000, True)


def test_a_comparison_whose_budget_pays_for_no_job_is_kept_off_the_first_page():
    export = Export(planned(paper(annual_cap=R // 2), compare=True))
    assert "Do not use this comparison" in export.text("Comparison")
    assert "Cost added by repairing on failure" not in export.facts()
    assert "more than that year's whole cap" in export.text("Caveats")


@pytest.mark.parametrize(
    ("index", "level"),
    [
        ("psi", "PSI 1.75 or more"),
        ("iri", "IRI 4.04 or less"),
        ("soundness", "PSI 1.75 or more"),
        ("rating", "Rating 3.75 or less"),
    ],
)
def test_the_service_level_is_in_the_offices_index_and_points_the_right_way(index, level):
    study = with_settings(
        office(mci=5), condition_index=index, rating_best=1, rating_worst=5, iri_decay=0.26
    )
    assert level in Export(planned(study)).text("Outline")


def test_rows_set_aside_from_a_bare_ledger_are_said_to_be_missing(tmp_path):
    ledger = tmp_path / "ledger.csv"
    ledger.write_text("id,length_m,mci\na,100,5\nb,long,5\nc,100,4\n")
    book = files.load(ledger, Overrides(language="en"), ColumnMapping(set_aside=True))
    export = Export(actions.plan(book))
    assert "are not in this plan: 1." in export.text("Summary")
