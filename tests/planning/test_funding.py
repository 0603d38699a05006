"""Tax and 財源内訳 of one contract, and which programme pays for a section."""

from dataclasses import replace

import pytest

from pavexl.planning.checks import check_study
from pavexl.planning.funding import FundingProgramme, funding_of, programmes_of, usual_programmes
from tests.studies import office

GRANT, BOND = FundingProgramme("Grant", 0.5, 0.9), FundingProgramme("Bond", 0, 0.9)


def funded_study(named, class_programme="Grant"):
    study = office(len(named), mci=3.0, funding=named)
    classes = tuple(replace(each, funding=class_programme) for each in study.road_classes)
    return replace(study, programmes=(GRANT, BOND), road_classes=classes)


def test_the_bond_is_a_share_of_what_the_grant_leaves():
    funding = funding_of([(11_000_000, GRANT)], 0.1)
    assert (funding.tax_yen, funding.grant_yen, funding.bond_yen) == (
        1_000_000,
        5_500_000,
        4_950_000,
    )


def test_tax_is_rounded_down_to_a_yen_and_grants_and_bonds_to_a_thousand():
    funding = funding_of([(1_001_999, GRANT)], 0.1)
    assert (funding.tax_yen, funding.grant_yen, funding.bond_yen) == (91_090, 500_000, 451_000)


@pytest.mark.parametrize(
    ("share", "price_yen", "grant_yen"), [(0.57, 100_000, 57_000), (1 / 3, 3_000, 1_000)]
)
def test_a_share_that_comes_out_even_loses_nothing_to_rounding(share, price_yen, grant_yen):
    assert funding_of([(price_yen, FundingProgramme("P", share))], 0).grant_yen == grant_yen


def test_a_contract_is_rounded_once_for_each_programme_not_for_each_section():
    funding = funding_of([(1_500, GRANT), (10_000, BOND), (2_500, GRANT), (7_000, None)], 0)
    assert (funding.price_yen, funding.grant_yen, funding.bond_yen) == (21_000, 2_000, 10_000)
    assert funding.programmes == (GRANT, BOND)


def test_a_sections_own_programme_comes_before_its_classs():
    study = funded_study(["", " ｂｏｎｄ", "Typo"])
    assert programmes_of(study, [0, 0, 0]) == [GRANT, BOND, None]


def test_unknown_and_repeated_names_are_warnings():
    study = funded_study(["Bond", "Typo"], class_programme="")
    errors, warnings = check_study(replace(study, programmes=(GRANT, BOND, GRANT)))
    found = [(w.key, w.value) for w in warnings if w.key.startswith("planning.funding")]
    assert found == [("planning.funding.repeated", "Grant"), ("planning.funding.unknown", "Typo")]
    assert not errors


def test_shares_are_assumed_until_the_office_changes_them_or_their_note():
    grant, _, own = usual_programmes("ja")
    assert grant.is_assumed
    assert not replace(grant, grant_share=0.55).is_assumed
    assert not replace(grant, note="").is_assumed
    assert not own.is_assumed
