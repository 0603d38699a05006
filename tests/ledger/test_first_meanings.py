"""Flags written for the first release, whose words have since got columns of their own."""

from dataclasses import replace

import pytest

from tests.ledger.ledgers import empty_book, imported, values
from tests.studies import with_settings


def on_a_scale_of_ten():
    book = empty_book()
    return replace(book, study=with_settings(book.study, rating_best=10, rating_worst=1))


def read(table, book=None, **asked):
    return values(imported(table, book, **asked))


@pytest.mark.parametrize("word", ["pci", "PCI", "paser"])
def test_with_a_rating_scale_pci_and_paser_mean_the_rating(word):
    table = "id,length_m,Score\nA,100,8\nB,100,3\nC,100,99\n"
    asked = {"maps": [f"{word}=Score"], "translations": [f"{word}:99="]}
    book = imported(table, on_a_scale_of_ten(), **asked)
    assert (values(book)["rating"], word.lower() in values(book)) == ([8, 3, None], False)
    assert values(imported(table.replace("8", "7"), book))["rating"] == [7, 3, None]


def test_so_does_such_a_header_or_constant():
    assert read("id,length_m,PCI\nA,100,8\n", on_a_scale_of_ten())["rating"] == [8]
    assert read("id,length_m\nA,100\n", on_a_scale_of_ten(), constants=["pci=7"])["rating"] == [7]


def test_pci_is_itself_with_no_scale_or_off_the_scale_or_beside_a_rating():
    table, maps = "id,length_m,Score\nA,100,{}\n", ["pci=Score"]
    assert read(table.format(8), maps=maps)["pci"] == [8]
    assert read(table.format(80), on_a_scale_of_ten(), maps=maps)["pci"] == [80]
    both = read("id,length_m,Score,rating\nA,100,8,2\n", on_a_scale_of_ten(), maps=maps)
    assert (both["pci"], both["rating"]) == ([8], [2])


def test_surface_is_the_surface_course_if_its_cells_are_figures():
    table, maps = "id,length_m,表\nA,100,{}\n", ["surface=表"]
    assert read(table.format(5), maps=maps)["surface_cm"] == [5]
    assert read(table.format("As"), maps=maps)["surface"] == ["asphalt"]
    assert read("id,length_m\nA,100\n", constants=["surface=4"])["surface_cm"] == [4]


def test_route_names_the_sections_where_nothing_else_does():
    assert read("id,length_m,St\nA,100,Elm\n", maps=["route=St"])["name"] == ["Elm"]
    named = read("id,name,length_m,St\nA,Top,100,Elm\n", maps=["route=St"])
    assert (named["name"], named["route"]) == (["Top"], ["Elm"])


def test_the_route_number_is_the_id_where_it_tells_the_rows_apart():
    table, maps = "番号X,length_m\nK7,100\n{},100\n", ["路線番号=番号X"]
    assert read(table.format("K9"), maps=maps)["id"] == ["K7", "K9"]
    assert read(table.format("K7"), maps=maps)["route"] == ["K7", "K7"]
