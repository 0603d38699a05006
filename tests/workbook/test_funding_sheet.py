"""The Funding sheet, as an office types in it."""

import pytest

from pavexl.planning.funding import usual_programmes
from pavexl.workbook.book import Book
from tests.studies import office
from tests.workbook.books import cell_under, editing, opened, places, saved


def with_grant_share(typed, folder):
    path = saved(Book(office(mci=5.0)), folder)
    with editing(path) as workbook:
        cell_under(workbook["Funding"], "Grant share", 1).value = typed
    return opened(path)


def test_the_usual_programmes_come_back_still_assumed(tmp_path):
    programmes = opened(saved(Book(office(mci=5.0)), tmp_path)).study.programmes
    assert programmes == usual_programmes("en")
    assert programmes[0].is_assumed


@pytest.mark.slow
@pytest.mark.parametrize("typed", [0.55, "55%", "５５％", "5.5/10", "５．５／１０"])
def test_a_share_may_be_a_percentage_or_a_fraction(typed, tmp_path):
    assert with_grant_share(typed, tmp_path).study.programmes[0].grant_share == pytest.approx(0.55)


@pytest.mark.parametrize(("typed", "fault"), [("3/2", "out_of_range"), ("1/0", "not_a_number")])
def test_an_impossible_share_is_reported_in_its_cell(typed, fault, tmp_path):
    assert places(with_grant_share(typed, tmp_path).problems) == [(fault, "Funding!B6")]
