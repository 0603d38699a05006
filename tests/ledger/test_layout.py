"""Finding the table among titles, totals and notes."""

from datetime import date

import pytest

from pavexl.cells.grid import Grid
from tests.ledger.ledgers import (
    JAPANESE,
    KEYS,
    PAPER,
    ROWS,
    account,
    imported,
    named,
    refused,
    values,
)

GROUPS = ["区間ID", "道路諸元", None, None, "舗装構造", None, "交通条件", None, "路床"]
UNITS = [None, "(km)", "m", "-", "（cm）", "年", "(台/日・車線)", "輪/日", "%"]
BARE = ["区間番号", "延長", "幅員", "車線数", "TA", "供用年数", "交通量", "5t換算輪数", "設計CBR"]
IN_KM = [[row[0], 1, *row[2:]] for row in ROWS]


@pytest.mark.parametrize(
    "rows",
    [
        [["舗装台帳"], ["令和8年4月1日現在"], [], JAPANESE, *ROWS],
        [["作成者：", "道路課", "延長", 5000], JAPANESE, *ROWS],
        [["舗装台帳", None, None, "道路維持課"], JAPANESE, *ROWS],
        [["修繕計画", None, None, "道路課"], JAPANESE, *ROWS],
        [[*JAPANESE, "位置"], [*[None] * 9, "町名", "地番"], *ROWS],
        [[], [], *([None, *row] for row in [JAPANESE, *ROWS])],
        [JAPANESE, [], ROWS[0], [None] * 9, [" "], *ROWS[1:]],
        [row[::-1] for row in [JAPANESE, *ROWS]],
        [GROUPS, [None, *JAPANESE[1:]], *ROWS],
        [BARE, UNITS, *IN_KM],
        [GROUPS, [None, *BARE[1:]], UNITS, *IN_KM],
        [JAPANESE, KEYS, *ROWS],
        [[None, "Geometry", None, None, "Structure", None, "Use"], KEYS, *ROWS],
        [KEYS, [None, "m", "m", "-", "cm", None, "-", "-", "%"], *ROWS],
        [JAPANESE, *ROWS[:3], [], ["舗装台帳（続き）の2ページ目。"], JAPANESE, *ROWS[3:]],
        [JAPANESE, ["【北部】"], *ROWS[:3], ["【南部】"], *ROWS[3:]],
        [JAPANESE, *ROWS, [], ["作成者", "道路課"], ["令和8年4月"], ["出力日", date(2026, 4, 1)]],
        [JAPANESE, *ROWS, ["※ 交通量は1車線あたり"], ["注1", "幅員は車道のみ"]],
        [KEYS, *ROWS, ["Source: road survey", " spring 2025"]],
    ],
)
def test_the_table_is_found_whatever_surrounds_it(rows):
    assert values(imported(rows)) == PAPER


def test_a_row_of_units_that_contradicts_the_header_is_refused():
    rows = [["id", "延長(km)"], [None, "m"], ["A", 100]]
    assert refused(rows) == [("unit_not_for_column", "B2")]


def test_a_price_keeps_its_unit_under_the_name_of_a_group():
    rows = [["Details", "Values"], ["id", "length_m", "単価:overlay(千円/m2)"], ["A", 100, 4.5]]
    assert values(imported(rows))["price:overlay"] == [4500]


def test_a_merged_header_gives_its_name_and_unit_to_the_columns_under_it():
    rows = [
        ["区間番号", "延長(m)", "幅員(m)", None, "舗装厚(mm)", None, "前回点検", "点検結果"],
        [None, None, "歩道", "車道", "表層", "下層路盤", "MCI", "MCI"],
        ["A", 100, 2, 6.5, 50, 200, 7.1, 5.2],
    ]
    merged = ((0, 0, 1, 0), (0, 1, 1, 1), (0, 2, 0, 3), (0, 4, 0, 5))
    expected = {"length_m": [100], "width_m": [6.5], "surface_cm": [5], "subbase_cm": [20]}
    for grid in (Grid("Merged", rows, merged=merged), Grid("Saved as CSV", rows)):
        book = imported(grid)
        assert values(book) == {"id": ["A"], "mci": [5.2], **expected}
        assert book.study.sections.own_columns == {"幅員(m) 歩道": [2], "前回点検 MCI": [7.1]}


@pytest.mark.parametrize(
    "label",
    ["合計", "合　計", "計", "総計", "Total", "TOTAL:", "Grand total", "合計(5区間)", "平均"],
)
def test_a_total_is_left_out_and_said_to_be(label):
    book = imported([JAPANESE, *ROWS, [label, 5000]])
    assert values(book) == PAPER
    assert "Left out as totals: row 7" in account(book)
    assert not book.warnings


def test_subtotals_are_left_out_wherever_their_label_stands():
    book = imported(
        "地区,区間番号,路線名,延長(m)\n北,1,一号線,100\n北,2,一号線,200\n,,一号線 計,300\n"
        "北部計,,,300\n南,3,時計,400\n南,4,小計,400\n合計,,,700\n"
    )
    assert values(book)["id"] == ["1", "2", "3"]
    assert "totals: row 4, 5, 7, 8" in account(book)
    assert not book.warnings


def test_a_road_whose_name_or_remark_sounds_like_a_total_is_a_road():
    rows = "id,name,length_m,state\nA,Total Road,100,Average\nB,設計,100,計\nC,Summit,100,Total\n"
    assert values(imported(rows))["id"] == ["A", "B", "C"]
    assert len(imported("name,length_m,state\nA,100,Average\nB,100,Good\n").study.sections) == 2


def test_a_total_that_the_sections_do_not_add_up_to_is_warned_of():
    assert named(imported([KEYS, *ROWS, ["Total", 6000]]).warnings) == [("total_differs", "B7")]


def test_a_total_with_no_label_does_not_become_a_section():
    assert values(imported([KEYS, *ROWS, [None, 5000]])) == PAPER
    assert refused([KEYS, *ROWS, [None, 4000]]) == [("unlabelled_total", "B7")]


@pytest.mark.parametrize("place", [3, 6])
def test_an_id_with_nothing_beside_it_is_a_section_and_no_note(place):
    rows = [KEYS, *ROWS]
    rows.insert(place, ["P-6"])
    assert refused(rows) == [("no_size", f"B{place + 1}")]


def test_a_first_row_of_words_is_a_section_and_no_more_of_the_header():
    book = imported("id,name\nA,Street\nB,Lane\n", constants=["length_m=100"])
    assert values(book)["name"] == ["Street", "Lane"]


def test_a_section_after_a_gap_is_still_read():
    assert values(imported([KEYS, *ROWS[:4], ["Total", 4000], [], [], ROWS[4]])) == PAPER


def test_a_second_table_is_never_read_by_the_first_ones_header():
    rows = "id,length_m,width_m\nA,100,7\n\nid,width_m,length_m\nB,7,100\n"
    assert refused(rows, set_aside=True)[0] == ("second_table", "A4")


def test_a_ditto_is_the_value_above_and_a_blank_stays_blank():
    book = imported("id,name,length_m,cbr,地区\nA,一号,100,8,北\nB,〃,同上,,〃\nC,〃,〃,6,\n")
    assert values(book) == {
        "id": ["A", "B", "C"],
        "name": ["一号"] * 3,
        "length_m": [100] * 3,
        "cbr": [8, None, 6],
    }
    assert book.study.sections.own_columns == {"地区": ["北", "北", None]}
    assert refused("id,length_m,cbr\nA,100,\nB,100,〃\n") == [("ditto_under_blank", "C3")]


def test_a_ditto_looks_past_a_subtotal():
    book = imported("id,length_m\nA,100\nB,200\n小計,300\nC,〃\n")
    assert values(book)["length_m"] == [100, 200, 200]


def test_a_table_with_no_header_or_no_rows_is_refused():
    assert refused(ROWS) == [("no_table", "")]
    assert refused([KEYS]) == [("no_rows", "")]
