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
from tests.export.reading import Export, planned, town, town_with_history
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


def test_the_request_vector_is_shown_before_and_after_each_revision(demo):
    rows, _ = demo.table("Revised requests", "Year")
    assert [row["Year 4\nbefore"] for row in rows[3:6]] == [56_000, 0, 56_000]
    assert [row["Year 4\nrevised"] for row in rows[3:6]] == [28_000, 28_000, 56_000]
    assert [row["Year 21\nrevised"] * 1000 for row in rows] == demo.outcome.request_yen.tolist()
    first = demo.table("Changes", "Year")[0][-1]
    assert (first["Year"], first["ID"], first["Then moved to year"]) == (4, "P-3", 5)


def test_a_plan_with_every_year_settled_says_that_it_has_no_request_and_no_comparison(demo):
    assert "Every year of the plan is settled" in demo.text("Request")
    assert demo.facts()["Next request"]["Value"] == "None"
    assert "Comparison" not in demo.sheets
    assert "no coming year asks for money" in demo.text("Contents")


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


def test_a_job_is_one_row_of_the_request_and_a_decided_work_comes_first_with_its_note():
    study = office(4, job=["J", "", "J", ""], mci=[3.0, 3.2, 3.4, 8.0], width_m=5)
    study = with_works(study, Work("S4", FIRST, "fixed", "surface", 777_000, note="promised"))
    rows, _ = Export(planned(study)).table("Request", "No.")
    assert [row["ID"] for row in rows] == ["S4", "S1, S3", "S2"]
    assert (rows[0]["Reason"], rows[0]["Requested"]) == ("Already decided\n(promised)", 777)
    assert rows[0]["Cost of deferring"] is None
    assert (rows[1]["Length (m)"], rows[1]["MCI before"]) == (400, pytest.approx(3.0))
    assert rows[1]["Requested"] == 2 * rows[2]["Requested"]


def test_a_deferral_that_saves_money_by_breaking_the_level_is_not_passed_off_as_a_saving(fresh):
    rows, totals = fresh.table("Request", "No.")
    negative = [row for row in rows if row["Cost of deferring"] < 0]
    assert negative
    assert all("saves only by falling short" in row["Reason"] for row in negative)
    assert totals["Cost of deferring"] is None


def test_a_cut_that_broke_the_level_is_still_flagged_when_exported_later():
    export = Export(planned(town_with_history()))
    assert "planning.cut_lowers_level" not in [each.key for each in export.outcome.notices]
    assert "left more pavement below" in export.facts()["Cost added by revisions"]["Basis"]
    assert "More left below the level" in export.text("Budget log")


def test_sections_left_below_the_level_are_on_the_first_page_and_listed():
    study = office(2, mci=[3.0, 9.0], width_m=5)
    assert "below their service level" not in Export(planned(study)).text("Summary")
    export = Export(planned(with_works(study, Work("S1", FIRST + 2, "not_before"))))
    assert "below their service level for a time: 1, the first in FY2027" in export.text("Summary")
    [row], _ = export.table("Below level", "ID")
    assert (row["ID"], row["Years below"], row["Money needed"]) == ("S1", 2, 5000)
    assert export.table("Decisions", "ID")[0][0]["Remark"] == "More time below the level"


def test_the_shares_of_the_soundness_classes_are_by_area():
    study = office(3, mci=[8.0, 4.0, 2.0], length_m=[100, 300, 600], width_m=5)
    rows, _ = Export(planned(study)).table("Condition", "Year")
    shares = np.array([[row[f"Class {grade}"] for grade in ("I", "II", "III")] for row in rows])
    assert shares[0] == pytest.approx([0.1, 0.3, 0.6])
    assert rows[0]["Mean MCI"] == pytest.approx(3.2)
    assert shares[1, 2] == 0
    assert shares.sum(axis=1) == pytest.approx(1)


def test_assumed_prices_are_flagged_until_the_office_gives_its_own(fresh):
    assert "not the office's own: unit prices, service levels" in fresh.text("Summary")
    study = town()
    own = tuple(replace(each, price_yen_m2=each.price_yen_m2 + 50) for each in study.treatments)
    text = Export(planned(replace(study, treatments=own))).text("Summary")
    assert "not the office's own: service levels" in text


def test_every_value_filled_in_is_marked_and_no_other(fresh):
    marked = [cell for row in fresh.values["Inputs"] for cell in row if cell.font.italic]
    assert len(marked) == fresh.outcome.network.assumed_count > 0
    assert f"defaults: {len(marked)} " in fresh.text("Summary")


def test_every_setting_is_given_with_the_version(fresh):
    values = {row["Key"]: row["Value"] for row in fresh.table("Settings", "Item")[0]}
    assert list(values) == list(SPECS)
    assert values["discount_rate"] == 0.04
    assert f"pavexl {__version__}" in fresh.text("Settings")
    assert fresh.outcome.proof.text("en") in fresh.text("Summary")


def test_the_plan_handed_in_is_the_one_called_this_plan_in_the_comparison():
    for cap_yen, name in ((None, "No limit (this plan)"), (R, "Reference (this plan)")):
        export = Export(planned(paper(annual_cap=cap_yen), compare=True))
        rows = [*export.table("Comparison", "Budget")[0], *export.table("Comparison", "Rule")[0]]
        ours = [r for r in rows if "this plan" in (r.get("Budget") or r["Rule"]).lower()]
        assert ours[0]["Budget"] == name
        for row in ours:
            assert row["Life-cycle cost"] == pytest.approx(
                export.outcome.life_cycle_cost.total_yen / 1000
            )
    unspent = [row["Budget"] for row in rows if row.get("Remark") == "Cannot spend half of it"]
    assert unspent == ["50% less", "30% less", "20% less", "10% less"]
    fact = export.facts()["Cost added by repairing on failure"]
    assert fact["Value"] == pytest.approx(rows[-1]["Life-cycle cost"] - 420_293.639)
    assert "in user cost" in fact["Basis"]


def test_a_comparison_whose_budget_pays_for_no_job_is_kept_off_the_first_page():
    export = Export(planned(paper(annual_cap=R // 2), compare=True))
    assert "Do not use this comparison" in export.text("Comparison")
    assert "Cost added by repairing on failure" not in export.facts()
    assert "more than that year's whole cap" in export.text("Caveats")


def test_a_comparison_that_was_skipped_is_said_to_be(fresh):
    assert "left out of this document" in fresh.text("Contents")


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
    study = with_settings(office(mci=5), condition_index=index, rating_best=1, rating_worst=5)
    assert level in Export(planned(study)).text("Outline")


def test_rows_set_aside_from_a_bare_ledger_are_said_to_be_missing(tmp_path):
    ledger = tmp_path / "ledger.csv"
    ledger.write_text("id,length_m,mci\na,100,5\nb,long,5\nc,100,4\n")
    book = files.load(ledger, Overrides(language="en"), ColumnMapping(set_aside=True))
    export = Export(actions.plan(book))
    assert "are not in this plan: 1." in export.text("Summary")
