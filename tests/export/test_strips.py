"""The strip charts: what is drawn where."""

import pytest

from pavexl.export.document import Diagram
from pavexl.export.pages.strips import COLUMNS, MOST_BANDS, strip_pages
from pavexl.export.report import PlanReport
from pavexl.planning.study import Work
from tests.export.reading import planned, street
from tests.ledger.ledgers import imported
from tests.studies import FIRST, office, with_settings, with_works


def bands(study, appendix=False):
    pages = list(strip_pages(PlanReport(planned(study), appendix=appendix)))
    diagrams = [block for page in pages for block in page.blocks if isinstance(block, Diagram)]
    return diagrams[0].bands[1:] if diagrams else None


def drawn(row):
    return [(span.start, span.stop, span.text) for span in row]


def test_grades_and_years_lie_at_their_posts_whatever_the_order_of_the_rows():
    posts = {"start_m": [400.0, 0.0, 100.0], "end_m": [500.0, 100.0, 300.0]}
    study = street(
        [9.0, 2.0, 2.0], length_m=[100, 100, 200], soundness=["I", "III", "III-2"], **posts
    )
    study = with_works(
        study, *(Work(each, FIRST + 1, "fixed", "reconstruction") for each in ("S2", "S3"))
    )
    [(name, grades, years)] = bands(with_settings(study, programme_years=3))
    assert name[0].text == "High Street  0–500 m"
    assert drawn(grades) == [(0, 20, "III"), (20, 60, "III-2"), (80, 100, "I")]
    assert drawn(years) == [(0, 60, "2028")]


def test_a_section_worked_twice_has_two_rows_of_years():
    works = [Work("S1", year, "fixed", "reconstruction") for year in (FIRST, FIRST + 9)]
    [(_, _, *years)] = bands(with_works(street([2.0]), *works))
    assert [[span.text for span in row] for row in years] == [["2027"], ["2036"]]


def test_a_site_too_short_for_its_year_has_it_alongside():
    posts = {"start_m": [0, 1000, 2000], "end_m": [1000, 2000, 2020]}
    study = street([9.0, 9.0, 2.0], length_m=[1000, 1000, 20], **posts)
    [(_, _, years)] = bands(with_works(with_settings(study, years=2), Work("S3", FIRST, "fixed")))
    assert drawn(years) == [(96, 100, "2027"), (100, 101, "")]


def test_carriageways_are_drawn_apart():
    study = street([9.0, 9.0], start_m=0, end_m=100, direction=["up", "down"])
    names = [span.text for band in bands(study) for span in band[0]]
    assert names == ["High Street up  0–100 m", "High Street down  0–100 m"]


def test_row_order_is_drawn_only_where_the_office_has_chosen_it():
    study = with_settings(office(3, mci=9.0, name="Lane"), years=5)
    assert bands(study) is None
    assert bands(with_settings(study, neighbours="row_order"))[0][0][0].text == "Lane  0–600 m"


@pytest.mark.parametrize(
    "lengths_m", [[100] * 60, [100, 1, 1, 1, 9000, 100, 100, 100, 100], [3] * 4]
)
def test_every_section_is_drawn_once_within_the_page_and_none_overlaps(lengths_m):
    ends = [float(sum(lengths_m[: n + 1])) for n in range(len(lengths_m))]
    study = street([9.0] * len(ends), length_m=lengths_m, start_m=[0.0, *ends[:-1]], end_m=ends)
    every = bands(study)
    assert sum(len(band[1]) for band in every) == len(lengths_m)
    for row in (row for band in every for row in band):
        edges = [edge for span in row for edge in (span.start, span.stop)]
        assert edges == sorted(edges)
        assert all(0 <= span.start < span.stop <= COLUMNS for span in row)


def test_too_many_routes_give_way_to_those_worked_soonest_but_for_the_appendix():
    count = MOST_BANDS + 2
    names = [f"Road {n}" for n in range(count)]
    study = street([9.0] * (count - 1) + [3.0], name=names, start_m=0, end_m=100)
    shown = [band[0][0].text for band in bands(study)]
    assert (shown[0], len(shown)) == (f"{names[-1]}  0–100 m", MOST_BANDS)
    assert len(bands(study, appendix=True)) == count


def test_bad_spots_of_the_last_survey_are_marked_until_the_section_is_repaired():
    rows = [[7, at, at + 20, 60 if at in (40, 60, 180) else 5, 2024] for at in range(0, 200, 20)]
    header = ["路線番号", "起点(m)", "終点(m)", "ひび割れ率(%)", "点検年度"]
    book = imported([header, *rows], roll_up_m=200.0)
    [(_, spots, grades, *_)] = bands(book.study)
    assert (grades[0].stop, drawn(spots)) == (100, [(20, 40, ""), (90, 100, "")])
    repaired = imported("ID,最終修繕年度\n7_01,2025\n", book)
    assert all(span.style != "spot" for row in bands(repaired.study)[0] for span in row)
