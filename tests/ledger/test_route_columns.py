"""Routes, posts, surfaces, marks and priority: in ledgers, and in workbooks of either format."""

import shutil
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest

from pavexl.ledger.wording import key_named, shown_cells
from pavexl.operations import files
from tests.ledger.ledgers import account, empty_book, imported, named, refused, values


def column(header, cells, **asked):
    rows = [[f"S{number}", 100, cell] for number, cell in enumerate(cells)]
    return imported([["id", "length_m", header], *rows], **asked)


def through_a_workbook(book, path):
    files.save(book, path)
    again = files.load(path)
    assert again.problems == ()
    return again


@pytest.mark.parametrize(
    ("surface", "cells"),
    [
        (
            "asphalt",
            ["As", "ＡＳ", "密粒度As(13)", "アスファルトコンクリート", "Asphalt concrete", "AC"],
        ),
        ("concrete", ["Co", "コンクリート舗装", "PCC", "JPCP", "Portland cement"]),
        ("gravel", ["砂利", "砂利道", "未舗装", "Gravel", "unpaved"]),
        ("other", ["インターロッキング", "コンクリートブロック", "Brick"]),
    ],
)
def test_a_surface_is_read_by_any_of_its_names(surface, cells):
    assert values(column("舗装種別", cells))["surface"] == [surface] * len(cells)


def test_codes_for_surfaces_stay_the_offices_own_until_they_are_translated():
    book = column("SURFACETYPE", [6, 6, 7])
    assert named(book.warnings) == [("column_not_read", "C1")]
    assert book.study.sections.own_columns == {"SURFACETYPE (2)": [6, 6, 7]}
    book = column("SURFACETYPE", [6, 7], translations=["surface:6=asphalt", "surface:7=concrete"])
    assert values(book)["surface"] == ["asphalt", "concrete"]


@pytest.mark.parametrize("header", ["緊急輸送道路", "緊急輸送道路の有無", "Emergency route"])
def test_a_mark_is_set_or_denied_in_many_ways(header):
    cells = ["○", "有", "第1次", "２次", "該当", 1, True, "×", "無", 0, "非該当", "-", None]
    assert values(column(header, cells))["emergency_route"] == [1] * 7 + [0] * 4 + [None] * 2


def test_marks_are_found_among_words_but_not_in_a_sentence():
    book = column("路線の性格", ["バス路線・通学路", "第2次緊急輸送道路", "通学路ではない", None])
    read = values(book)
    assert read["bus_route"] == read["school_route"] == [1, None, None, None]
    assert read["emergency_route"] == [None, 1, None, None]
    assert list(book.study.sections.own_columns) == ["路線の性格"]


def test_priority_is_a_factor_and_never_a_rank():
    assert values(column("priority", [1, 2.5, None]))["priority"] == [1, 2.5, None]
    assert "priority" not in values(column("優先順位", [1, 2, 3]))
    for cells in ([3, 1, 2, 6, 5, 4], ["High", "Low"]):
        book = column("priority", cells)
        assert "priority" not in values(book)
        assert named(book.warnings) == [("not_a_factor", "C1")]
    assert refused("id,length_m,priority\nA,100,2\nB,100,-1\n") == [("out_of_range", "C3")]


def test_pci_is_its_own_index_unless_it_is_mapped_to_the_rating():
    assert values(column("PCI", [75]))["pci"] == [75]
    assert values(column("PASER", [7]))["paser"] == [7]
    book = column("PCI", [75], maps=["rating=PCI"])
    assert values(imported("id,PCI\nS0,60\n", book)) == {
        "id": ["S0"],
        "length_m": [100],
        "rating": [60],
    }


def test_a_route_number_serves_as_the_id_only_where_there_is_no_other():
    assert values(imported("路線番号,延長(m)\n7,100\n8,90\n"))["id"] == ["7", "8"]
    book = imported("路線番号,区間,延長(m)\n7,1,100\n7,2,90\n", maps=["id=路線番号+区間"])
    assert (values(book)["id"], values(book)["route"]) == (["7-1", "7-2"], ["7", "7"])
    assert values(column("路線番号", ["101.0", 101.0]))["route"] == ["101"] * 2
    assert values(column("Route", ["Main"]))["name"] == ["Main"]
    assert values(column("路線／路線名", ["甲線"]))["name"] == ["甲線"]


def test_carriageway_and_lane_together_give_the_direction():
    book = imported("id,延長(m),上下,車線\nA,100,上り,走行\nB,100,上り,追越\n")
    assert values(book)["direction"] == ["上り-走行", "上り-追越"]


def test_the_lengths_settle_the_unit_of_bare_posts():
    book = imported("id,延長(m),起点,終点\nA,100,12.3,12.4\nB,250,12.4,12.65\n")
    assert values(book)["end_m"] == [12_400, 12_650]
    book = imported("id,延長(m),起点,終点\nA,100,0,5\nB,200,5,15\n")
    assert list(book.study.sections.own_columns) == ["起点", "終点"]


def test_the_column_that_holds_our_classes_wins_and_the_account_says_so():
    book = imported("id,延長(m),道路種別,分類\nA,100,1級,B\nB,100,2級,C\n")
    assert values(book)["road_class"] == ["B", "C"]
    assert '"分類" is read rather than: 道路種別' in account(book)
    book = imported("id,延長(m),道路種別,分類\nA,100,1級,住宅\nB,100,2級,商業\n")
    assert values(book)["road_class"] == ["1級", "2級"]


@pytest.mark.parametrize("language", ["ja", "en"])
def test_values_and_the_offices_words_come_back_from_a_workbook(language, tmp_path):
    ledger = "id,路線番号,上下,起点,終点,舗装種別,緊急輸送道路,優先度係数\n"
    ledger += "A,7,上,1k+000,1k+100,密粒As,第1次,2\nB,7,下,1k+100,1k+300,Co,協議中,\n"
    ledger += "C,7,下,1k+300,1k+350,As,○,\n"
    book = empty_book()
    book = imported(ledger, book.with_study(replace(book.study, language=language)))
    assert named(book.warnings) == [("taken_as_blank", "G3")]
    again = through_a_workbook(book, tmp_path / "book.xlsx")
    assert values(book).items() <= values(again).items()
    assert shown_cells(again.study.sections, "emergency_route", language) == [
        "第1次",
        "協議中",
        "○",
    ]
    updated = imported("id,指定\nB,緊急輸送道路\n", again).study.sections
    assert shown_cells(updated, "emergency_route", "ja") == ["第1次", "○", "○"]
    assert key_named("路面種別") == "surface"


def released_workbook_with(columns, folder):
    """The format-1 example, with columns of the user's own whose cells repeat down the sheet."""
    fixture = sorted(Path(__file__).parents[1].glob("fixtures/format-1-*.xlsx"))[0]
    path = Path(shutil.copy(fixture, folder / "old.xlsx"))
    found = files.load(path).found["projects"]
    workbook = openpyxl.load_workbook(path)
    sheet = workbook[found.grid.name]
    for at, (header, cells) in enumerate(columns.items(), sheet.max_column + 1):
        sheet.cell(found.header_row + 1, at, header)
        for number, row in enumerate(found.rows.values()):
            sheet.cell(row + 1, at, cells[number % len(cells)])
    workbook.save(path)
    return files.load(path)


def test_own_columns_of_a_released_workbook_are_read_only_where_they_bear_it_out(tmp_path):
    own = {"priority": [2, 1, 3], "舗装種別": [6, 7], "PCI": ["良", "否"], "起点(m)": ["駅前"]}
    book = released_workbook_with(own | {"バス路線": ["有", "無", "有", "休止中"]}, tmp_path)
    again = through_a_workbook(book, tmp_path / "new.xlsx")
    for each in (book, again, through_a_workbook(again, tmp_path / "newer.xlsx")):
        read, sections = values(each), each.study.sections
        assert each.problems == ()
        assert not any(
            value
            for key in ("priority", "surface", "pci", "start_m")
            for value in read.get(key, ())
        )
        assert read["bus_route"][:4] == [1, 0, 1, None]
        assert shown_cells(sections, "bus_route", "ja")[:4] == ["有", "無", "有", "休止中"]
        assert all(
            sections.own_columns[header][: len(cells)] == cells for header, cells in own.items()
        )
    assert {"school_route", "route"} <= again.found["projects"].columns.keys()
