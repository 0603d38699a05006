"""Sections made from a survey's short units."""

import json
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pavexl.cells.grid import Grid
from pavexl.files.text import read_text
from pavexl.ledger.own_sheet import read_sections
from pavexl.operations import actions
from pavexl.operations.as_json import book_as_json
from pavexl.planning.by_posts.cuts import like_condition_cuts
from tests.ledger.ledgers import account, imported, named, refused, values

USUAL = {"上下": "", "幅員(m)": 3, "ひび割れ率(%)": 10, "点検年度": 2025}


def survey(length_m=600, lanes=("上り", "下り"), unit_m=20, **columns):
    """A column is a constant, or a function of the start post and the lane."""
    columns = USUAL | {"上下": lambda _, lane: lane} | columns
    rows = [
        [7, at, at + unit_m, *(x(at, lane) if callable(x) else x for x in columns.values())]
        for lane in lanes
        for at in range(0, length_m, unit_m)
    ]
    return [["路線番号", "起点(m)", "終点(m)", *columns], *rows]


def posts(book):
    return list(zip(values(book)["start_m"], values(book)["end_m"], strict=True))


def test_lanes_are_joined_and_cut_where_the_condition_changes():
    book = imported(survey(**{"ひび割れ率(%)": lambda at, lane: 55 if 140 <= at < 300 else 8}))
    assert posts(book) == [(0, 140), (140, 300), (300, 600)]
    found = values(book)
    assert found["id"] == ["7_01", "7_02", "7_03"]
    assert (found["cracking_pct"], found["grade_iii_pct"]) == ([8, 55, 8], [0, 100, 0])
    assert (found["width_m"], found["direction"]) == ([6] * 3, [None] * 3)
    assert (book.account.length_m, book.account.area_m2) == (600, 3600)
    assert not book.warnings


def test_a_bad_spot_shorter_than_the_least_length_shows_in_the_share():
    book = imported(
        survey(200, **{"ひび割れ率(%)": lambda at, _: 60 * (at == 80)}), roll_up_m=200.0
    )
    assert (values(book)["cracking_pct"], values(book)["grade_iii_pct"]) == ([6], [10])


def test_an_even_road_is_divided_evenly_and_zero_keeps_the_units():
    assert posts(imported(survey(1200))) == [(0, 400), (400, 800), (800, 1200)]
    assert len(imported(survey(), roll_up_m=0.0).study.sections) == 60


@pytest.mark.parametrize(
    ("header", "before", "after"),
    [
        ("道路分類", "B", "C"),
        ("舗装種別", "As", "Co"),
        ("幅員(m)", 3, 3.25),
        ("通学路", None, "○"),
        ("最終修繕年度", 1990, 2024),
        ("最終修繕年度", None, 2024),
        ("緊急輸送道路", "第1次", None),
    ],
)
def test_a_change_of_kind_cuts_however_short_the_section(header, before, after):
    book = imported(survey(400, **{header: lambda at, _: after if 200 <= at < 240 else before}))
    assert posts(book) == [(0, 200), (200, 240), (240, 400)]
    assert "repair change: 1." in account(book)


def test_scatter_a_blank_or_a_missed_unit_cuts_nothing_and_a_gap_does():
    table = survey(
        400,
        **{"幅員(m)": lambda at, _: None if at == 60 else 3 + 0.1 * (at % 60 // 20 - 1)},
        道路分類=lambda at, _: None if at == 100 else "C",
    )
    assert posts(imported([row for row in table if row[1:4:2] != [200, "下り"]])) == [(0, 400)]
    assert posts(imported([row for row in table if row[1] != 200])) == [(0, 200), (220, 400)]


@pytest.mark.parametrize(
    ("table", "sides"),
    [
        (survey(200, **{"幅員(m)": 7}), ["上り", "下り"]),
        (survey(200, ("上り-1", "上り-2", "下り-1", "下り-2")), ["上り", "下り"]),
        (survey(200, ("I", "D"), **{"幅員(m)": None}), ["I", "D"]),
        (survey(200, 中央分離帯="有"), ["上り", "下り"]),
        (survey(200, ("I", "D"), 中央分離帯="無", **{"幅員(m)": None}), [None]),
        (survey(200, **{"幅員(m)": None}), [None]),
        (survey(200, ("下り",), **{"幅員(m)": 7}), [None]),
    ],
)
def test_divided_carriageways_stay_apart(table, sides):
    book = imported(table)
    assert values(book)["direction"] == sides
    is_guess = len(sides) > 1 and "中央分離帯" not in table[0]
    assert named(book.warnings) == [("taken_as_divided", "")] * is_guess


def test_rows_as_wide_as_a_road_are_joined_only_with_a_warning():
    book = imported(survey(200, **{"幅員(m)": 7}), constants=["divided=no"])
    assert (book.account.area_m2, named(book.warnings)) == (2800, [("wide_when_joined", "")])


def test_two_directions_surveyed_in_two_years_are_one_survey():
    columns = {"ひび割れ率(%)": lambda _, lane: 50 if lane == "上り" else 4}
    book = imported(
        survey(200, 点検年度=lambda _, lane: "R7.3.28" if lane == "上り" else "R7.4.2", **columns)
    )
    assert (values(book)["cracking_pct"], values(book)["grade_iii_pct"]) == ([27], [50])
    assert [each.year for each in book.study.inspections] == [2025]
    assert "one survey" in account(book)
    book = imported(
        survey(200, 点検年度=lambda _, lane: 2020 if lane == "上り" else 2025, **columns)
    )
    assert (values(book)["cracking_pct"], named(book.warnings)) == ([4], [("one_side", "")])


def test_a_lanes_width_is_read_only_where_each_row_is_a_lane():
    table = survey(200)
    table[0][table[0].index("幅員(m)")] = "車線幅員(m)"
    assert values(imported(table))["width_m"] == [6]
    assert "width_m" not in values(imported("ID,延長(m),車線幅員(m)\na,100,3\n"))


def test_a_short_stretch_of_a_much_later_survey_is_a_section_of_its_own():
    assert posts(imported(survey(200, 点検年度=lambda at, _: 2020 + 5 * (at >= 160)))) == [
        (0, 160),
        (160, 200),
    ]
    assert posts(imported(survey(200, 点検年度=lambda at, _: 2025 - 5 * (at >= 160)))) == [(0, 200)]


def test_a_row_of_means_is_no_lane():
    book = imported([*survey(200), [7, 0, 200, "平均", 3, 10, 2025]])
    assert book.account.area_m2 == 1200
    assert "Left out as totals: row 22" in account(book)


def test_two_roads_under_one_number_stop_the_import():
    table = (
        survey(200, 路線名="中央線", 道路分類="B") + survey(100, 路線名="山手線", 道路分類="C")[1:]
    )
    assert refused(table) == [("route_shared", "A22")]
    assert imported(table, maps=["route=道路分類+路線番号"]).account.length_m == 300
    run_again = survey(200, 路線名="中央線") + survey(40, 路線名=None)[1:]
    assert posts(imported(run_again)) == [(0, 200)]
    renamed = survey(200, 路線名=lambda at, _: "中央線" if at < 100 else "山手線")
    assert posts(imported(renamed)) == [(0, 100), (100, 200)]


def test_a_row_for_the_whole_carriageway_is_not_added_to_its_lanes():
    widths = {"幅員(m)": lambda _, lane: 6 if lane == "91" else 3}
    assert imported(survey(200, ("91", "上り"), **widths)).account.area_m2 == 1200


def test_rows_that_an_unread_column_tells_apart_are_warned_of():
    book = imported(survey(200, 上下="", 側=lambda _, lane: lane))
    assert ("many_overlaps", "") in named(book.warnings)


def test_a_file_of_one_road_is_given_its_route():
    table = [row[1:] for row in survey(200)]
    assert ("no_route", "") in named(imported(table).warnings)
    assert posts(imported(table, constants=["route=7"])) == [(0, 200)]


def test_a_table_with_ids_is_rolled_up_only_when_asked():
    table = survey(200, 区間番号=lambda at, lane: f"{lane}{at}")
    book = imported(table)
    assert len(book.study.sections) == 20
    assert "--roll-up 100" in account(book)
    rolled = imported(table, roll_up_m=150.0)
    assert posts(rolled) == [(0, 200)]
    later = survey(200, 区間番号=lambda at, lane: f"{lane}{at}", 点検年度=2026)
    assert values(imported(later, rolled))["inspection_year"] == [2026]
    assert refused("ID,延長(m)\na,20\n", roll_up_m=100.0) == [("roll_up_needs_posts", "")]


def test_long_stretches_of_several_years_are_sections_as_last_surveyed():
    table = survey(1200, [""], 600, 点検年度=2020, **{"ひび割れ率(%)": 4})
    book = imported(table + survey(800, [""], 400)[1:])
    assert posts(book) == [(0, 400), (400, 800), (800, 1200)]
    assert values(book)["inspection_year"] == [2025, 2025, 2020]
    assert len(book.study.inspections) == 5


def test_own_columns_and_lines_go_with_their_sections():
    def line(at, lane):
        north = 35 + 0.00003 * (lane == "下り")
        return f"LINESTRING({139 + at / 91_290} {north}, {139 + (at + 20) / 91_290} {north})"

    notes = {"備考": lambda at, _: {0: "橋", 40: "踏切"}.get(at), "穴": lambda at, _: at}
    book = imported(survey(200, 地区="北", WKT=line, **notes))
    assert book.study.sections.own_columns == {"地区": ["北"], "備考": ["橋 / 踏切"], "穴": [None]}
    assert list(book.study.geometry) == ["7_01"]
    assert not book.warnings


def test_the_json_says_where_each_project_is():
    plan = json.loads(json.dumps(book_as_json(actions.plan(imported(survey(200))))))
    place = {"route": "7", "direction": "", "start_m": 0, "end_m": 200}
    assert plan["projects"][0].items() >= (place | {"length_m": 200, "area_m2": 1200}).items()
    bare = actions.plan(imported(read_text(b"ID,Length (m)\na,50\n", "x.csv")))
    assert book_as_json(bare)["projects"][0]["start_m"] is None


UNITS = st.tuples(
    st.sampled_from([10, 20, 35, 100]), st.integers(0, 80), st.sampled_from([3, 3, 4])
)


@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.lists(UNITS, min_size=2, max_size=40), st.lists(UNITS, max_size=40), st.randoms())
def test_area_length_and_cracked_area_are_conserved(up, down, chance):
    rows = []
    for lane, units in (("上り", up), ("下り", down)):
        ends = np.cumsum([unit[0] for unit in units]).tolist()
        for end, (length, cracking, width) in zip(ends, units, strict=True):
            rows.append([7, *chance.sample([end - length, end], 2), lane, width, cracking, 2025])
    chance.shuffle(rows)
    found = values(imported([survey()[0], *rows]))
    assert sum(found["area_m2"]) == sum(length * width for length, _, width in up + down)
    assert sum(found["length_m"]) == max(sum(unit[0] for unit in lane) for lane in (up, down))
    assert found["start_m"][1:] == found["end_m"][:-1]
    cracked_m2 = np.dot(found["area_m2"], found["cracking_pct"])
    assert cracked_m2 == pytest.approx(
        np.prod(up + down, axis=1).sum(), abs=sum(found["area_m2"]) / 199
    )


def test_the_cuts_are_the_best_of_all_that_keep_the_least_length():
    chance = np.random.default_rng(3)
    for _ in range(20):
        grades = chance.normal(size=(10, 1))

        def cost(cuts, grades=grades):
            parts = [grades[a:b] for a, b in pairwise(cuts)]
            return sum(50 * len(x) * x.var() + 12.5 + 1e-6 * (50 * len(x)) ** 2 for x in parts)

        every = ([0, *(n for n in range(1, 10) if mask >> n & 1), 10] for mask in range(0, 1024, 2))
        best = min((cuts for cuts in every if min(np.diff(cuts)) >= 2), key=cost)
        assert like_condition_cuts(np.full(10, 50.0), grades, 100) == best


def test_on_projects_the_offices_column_about_the_median_stays_its_own():
    sections = read_sections(
        Grid("Projects", [["ID", "延長(m)", "中央分離帯"], ["a", 90, "○"]])
    ).sections
    assert sections.own_columns == {"中央分離帯": ["○"]}
