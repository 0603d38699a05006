"""The request by site, its tax and its funding."""

from dataclasses import replace
from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pavexl.export.pages.request import apportioned
from pavexl.planning.funding import FundingProgramme, usual_programmes
from pavexl.planning.study import LogEntry, SectionChange, Work
from tests.export.reading import Export, planned, street, town, without_sections
from tests.studies import FIRST, with_column, with_settings, with_works

AMOUNTS = ("Before tax", "Tax", "Requested", "National grant", "Local bond", "General funds")


def short(study):
    return Export(planned(study), appendix=False)


def funded(study, programmes, by_class):
    classes = tuple(replace(c, funding=by_class.get(c.key, "")) for c in study.road_classes)
    return replace(study, programmes=programmes, road_classes=classes)


def test_neighbours_are_one_row_with_their_route_posts_size_and_treatments():
    study = with_works(
        street([3.0, 3.0, 9.0, 3.0]),
        Work("S1", FIRST, "fixed", "mill_overlay"),
        Work("S2", FIRST, "fixed", "reconstruction"),
    )
    (first, second), totals = short(study).table("Request", "No.")
    place = ("Route", "From (m)", "To (m)", "Length (m)", "Area (m²)")
    assert [first[key] for key in place] == ["High Street", 0, 200, 200, 1000]
    assert [second[key] for key in place] == ["High Street", 300, 400, 100, 500]
    assert first["Treatment"] == "Mill and overlay, Reconstruction"
    assert (first["Requested"], totals["Requested"]) == (2_500 + 7_000, 12_000)
    assert first["Reason"] != second["Reason"]
    assert "yen" in second["Reason"]


def test_a_site_shows_the_grade_of_its_worst_section():
    rows, _ = short(street([3.0, 3.0], soundness=["II", "III-2"])).table("Request", "No.")
    assert [row["Grade"] for row in rows] == ["III-2"]


@pytest.mark.parametrize("money_unit", ["yen", "thousand_yen", "million_yen"])
def test_tax_and_sources_add_up_by_site_and_in_total_as_shown(money_unit):
    programmes = (FundingProgramme("G", 0.55, 0.9), FundingProgramme("All", 1.0, 1.0))
    study = town(sections=80, money_unit=money_unit, prices_include="direct_cost")
    export = short(funded(study, programmes, {"B": "G", "C": "All"}))
    request_yen = export.outcome.request_yen[0]
    shown, exact = (export.table("Tax and funding", "No.", nth) for nth in (0, -1))
    for rows, totals in (shown, exact):
        assert len(rows) > 3
        for row in (*rows, totals):
            before_tax, tax, price, *sources = amounts = [row[key] for key in AMOUNTS]
            assert before_tax + tax == price == sum(sources)
            assert all(each == int(each) >= 0 for each in amounts)
        assert all(sum(row[key] for row in rows) == totals[key] > 0 for key in AMOUNTS)
    unit_yen = 1 if money_unit == "yen" else 1000
    assert exact[1]["Requested"] == request_yen
    assert shown[1]["Requested"] == (request_yen + unit_yen // 2) // unit_yen
    assert any(row["Requested"] % 1000 for row in exact[0])
    requested = [row["Requested"] for row in export.table("Request", "No.")[0]]
    assert requested == [row["Requested"] for row in shown[0]]


@given(st.lists(st.integers(0, 10**12), min_size=1, max_size=30))
def test_apportioned_amounts_add_up_and_each_is_within_one_unit(amounts_yen):
    units = apportioned(amounts_yen, 1000)
    assert sum(units) == (sum(amounts_yen) + 500) // 1000
    assert all(abs(1000 * u - yen) < 1000 for u, yen in zip(units, amounts_yen, strict=True))


def test_a_site_whose_sections_have_different_programmes_is_divided_between_them():
    grant, bond, _ = programmes = usual_programmes("en")
    study = funded(street([3.0, 3.0], funding=["", bond.name]), programmes, {"C": grant.name})
    [row], _ = short(study).table("Tax and funding", "No.", -1)
    assert [row[key] for key in AMOUNTS] == [
        4_545_455,
        454_545,
        5_000_000,
        1_250_000,
        3_375_000,
        375_000,
    ]


def test_shares_that_pavexl_guessed_are_labelled_and_the_offices_own_are_not():
    grant = usual_programmes("en")[0]
    for programme, is_assumed in ((grant, True), (replace(grant, grant_share=0.55), False)):
        export = short(funded(street([3.0]), (programme,), {"C": grant.name}))
        assert ("(assumed)" in export.text("Tax and funding")) == is_assumed
        assert ("funding shares" in export.text("Summary")) == is_assumed


def test_with_no_programme_general_funds_pay_and_the_page_says_so():
    export = short(street([3.0]))
    assert export.table("Tax and funding", "No.")[1]["General funds"] == 2_500
    assert "paid wholly from general funds" in export.text("Tax and funding")


@pytest.mark.parametrize(
    ("prices_include", "sentence", "before_tax_yen"),
    [
        ("everything", "Unit prices include overheads and 10% tax.", 2_272_728),
        ("overheads", "Amounts have 10% tax added.", 2_500_000),
        ("direct_cost", "Amounts have 50% overheads and then 10% tax added.", 3_750_000),
    ],
)
def test_the_request_says_what_unit_prices_include(prices_include, sentence, before_tax_yen):
    study = with_settings(street([3.0]), prices_include=prices_include, overhead_rate=0.5)
    export = short(with_works(study, Work("S1", FIRST, "fixed", "mill_overlay")))
    assert sentence in export.text("Request")
    assert export.table("Tax and funding", "No.", -1)[1]["Before tax"] == before_tax_yen


def test_a_request_that_was_handed_in_stays_as_it_was_when_the_plan_changes():
    outcome = planned(street([3.0, 9.0, 3.0, 9.0, 3.0])).outcome
    entry = LogEntry(FIRST, requested_yen=7_500_000, handed_in_on=date(2026, 10, 1))
    study = replace(outcome.study.with_log_entry(entry), lines=outcome.request_lines)
    assert "The plan has changed" not in short(study).text("Request")
    export = short(without_sections(with_column(study, "mci", [9.0, 9.0, 3.0, 9.0, 3.0]), {"S5"}))
    rows, totals = export.table("Request", "No.")
    assert [row["Sections"] for row in rows] == ["S1", "S3", "S5"]
    assert totals["Requested"] == export.facts()["Request for FY2027 (Reiwa 9)"]["Value"] == 7_500
    assert "now spends 2,500,000 yen" in export.text("Request")


def test_a_request_that_was_handed_in_keeps_its_site_when_a_section_is_split():
    outcome = planned(street([3.0, 9.0])).outcome
    entry = LogEntry(FIRST, requested_yen=2_500_000, handed_in_on=date(2026, 10, 1))
    split = SectionChange("split", ("S1",), lengths_m=(40.0,))
    study = outcome.study.with_log_entry(entry)
    export = short(replace(study, lines=outcome.request_lines, section_changes=(split,)))
    assert len(export.outcome.study.sections) == 3
    [row], _ = export.table("Request", "No.")
    assert (row["From (m)"], row["To (m)"], row["Requested"]) == (0, 100, 2_500)
    assert export.table("Tax and funding", "No.", -1)[1]["Requested"] == 2_500_000
