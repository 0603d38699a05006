"""A row is left out as a sum only if that is plain. In doubt the import stops and asks."""

import random
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pavexl.ledger.mapping_rows import parse_sum_rows
from pavexl.problems import InputError
from tests.ledger.ledgers import KEYS, PAPER, ROWS, account, imported, named, refused, values

HEADER = ["地区", "路線名", "延長(m)", "幅員(m)"]
SUM_ROWS = {
    "no label": lambda name, size: [None, None, size, None],
    "another column": lambda name, size: ["Ergebnis", None, size, None],
    "one label": lambda name, size: [None, "集約", size, None],
    "own label": lambda name, size: [None, f"{name}の分", size, None],
    "like a section": lambda name, size: [name, f"{name}の分", size, 6],
}


def ledger_with_sums(seed, sum_row, above, nested):
    """The rows, and the lengths of the real sections among them."""
    chance, lengths = random.Random(seed), []

    def with_sum(name, rows, size):
        return [sum_row(name, size), *rows] if above else [*rows, sum_row(name, size)]

    table = []
    for district in "東西南":
        rows, start = [], len(lengths)
        for road in range(3):
            sizes = [chance.randrange(30, 900) for _ in range(chance.randint(1 + (road < 2), 5))]
            lengths += sizes
            sections = [[district, f"{district}{road}号線", size, 6] for size in sizes]
            rows += with_sum(f"{district}{road}", sections, sum(sizes)) if nested else sections
        table += with_sum(district, rows, sum(lengths[start:]))
    return [HEADER, *with_sum("全市", table, sum(lengths))], lengths


NAMELESS = ("no label", "another column")


@pytest.mark.parametrize(("kind", "above", "nested"), [*product(SUM_ROWS, *[(False, True)] * 2)])
def test_nameless_sums_are_left_out_and_named_ones_are_asked_about(kind, above, nested):
    for seed in range(8):
        rows, lengths = ledger_with_sums(seed, SUM_ROWS[kind], above, nested)
        if kind in NAMELESS:
            assert values(imported(rows))["length_m"] == lengths
            continue
        sums = [n for n, row in enumerate(rows, 1) if n > 1 and not row[1].endswith("号線")]
        assert refused(rows) == [("unlabelled_total", f"C{n}") for n in sums]
        assert values(imported(rows, sums="all"))["length_m"] == lengths


@pytest.mark.parametrize("kind", SUM_ROWS)
def test_a_grand_total_may_stand_above_subtotals_that_stand_below(kind):
    rows, lengths = ledger_with_sums(1, SUM_ROWS[kind], above=False, nested=False)
    said = None if kind in NAMELESS else "all"
    assert values(imported([rows[0], rows[-1], *rows[1:-1]], sums=said))["length_m"] == lengths


def test_sums_of_rounded_figures_are_found_and_the_account_lists_them():
    rows = [["a", 0.41], ["b", 0.42], ["c", 1.07], [None, 1.91], ["d", 2.33], ["e", 0.58]]
    book = imported([["Road", "Length (km)"], *rows, [None, 2.9], [None, 4.81]])
    assert values(book)["length_m"] == [410, 420, 1070, 2330, 580]
    assert "sums of other rows: row 5, 8, 9" in account(book)


def test_only_roads_of_several_sections_may_have_a_subtotal():
    rows = [["甲線", 310], ["乙線", 125], ["乙線", 260], [None, 385], ["丙線", 95]]
    rows += [["丁線", 410], ["丁線", 77], [None, 487]]
    book = imported([["路線名", "延長(m)"], *rows])
    assert values(book)["length_m"] == [310, 125, 260, 95, 410, 77]


def test_a_subtotal_that_is_out_of_date_stops_the_import_at_its_row():
    rows, _ = ledger_with_sums(1, SUM_ROWS["no label"], above=False, nested=False)
    stale = next(number for number, row in enumerate(rows) if row[1] is None)
    rows[stale][2] += 500
    assert ("unlabelled_total", f"C{stale + 1}") in refused(rows)


def test_a_running_number_may_count_the_sums_too():
    rows, lengths = ledger_with_sums(1, SUM_ROWS["no label"], above=False, nested=True)
    numbered = [[number or "No.", *row] for number, row in enumerate(rows)]
    assert values(imported(numbered))["length_m"] == lengths


def test_a_small_table_of_names_and_lengths_stops_at_every_sum():
    table = "Road,Length (m)\nNorth,200\nAlder,120\nBirch,80\nSouth,150\nCedar,50\nElm,100\n"
    assert refused(table) == [("unlabelled_total", "B2"), ("unlabelled_total", "B5")]
    table = "Road,Length (m)\nAll roads,900\nAlder,400\nBirch,300\nCedar,200\n"
    assert values(imported(table))["length_m"] == [400, 300, 200]


def test_equal_sections_among_sums_are_not_taken_for_sums_of_each_other():
    rows = [["a", 100, 5], ["b", 100, 5], ["North", 200], ["c", 100, 5], ["d", 100, 5]]
    book = imported(
        [["Road", "Length (m)", "Width (m)"], *rows, ["South", 200], ["All", 400]], set_aside=True
    )
    assert values(book)["name"] == ["a", "b", "c", "d"]


def test_a_word_among_ids_is_no_id():
    assert values(imported([KEYS, *ROWS, ["全体", 5000]])) == PAPER
    assert refused([KEYS, *ROWS, ["北部", 5000]]) == [("unlabelled_total", "B7")]


def test_a_sum_that_could_be_a_section_is_for_the_user_to_decide():
    assert refused("length_m,width_m\n100,7\n200,7\n300,7\n600,\n") == [("unlabelled_total", "A5")]


@pytest.mark.parametrize(
    "lengths",
    [(100, 200, 300), (100, 100, 200, 100, 100, 200), (120, 80, 50, 250), (235, 235, 410, 410)],
)
def test_sections_that_happen_to_add_up_are_all_read(lengths):
    rows = [["北", f"{number}号線", size, 6] for number, size in enumerate(lengths)]
    assert values(imported([HEADER, *rows]))["length_m"] == list(lengths)


def test_a_full_row_that_equals_all_the_others_is_read_with_a_warning():
    rows = [["北", f"{number}号線", size, 6] for number, size in enumerate((120, 80, 50, 250))]
    assert named(imported([HEADER, *rows]).warnings) == [("may_be_total", "C5")]


def test_the_user_says_which_rows_are_sums():
    table = "Road,Length (m)\nNorth,200\nAlder,120\nBirch,80\nSouth,150\nCedar,50\nElm,100\n"
    assert len(values(imported(table, sums=()))["id"]) == 6
    book = imported(table, sums=(2,))
    assert values(book)["length_m"] == [120, 80, 150, 50, 100]
    assert book.mapping.sums is None
    assert refused(table, sums=(2, 9)) == [("no_such_row", "")]


def test_named_subtotals_that_are_a_little_out_of_date_are_asked_about():
    rows = [["甲線", 310, 6, 4], ["乙線", 125, 5, 6], ["東地区", 440], ["丙線", 95, 6, 3]]
    rows += [["丁線", 440, 4, 7], ["西地区", 530]]
    table = [["路線名", "延長(m)", "幅員(m)", "MCI"], *rows]
    assert refused(table) == [("unlabelled_total", "B4"), ("unlabelled_total", "B7")]


def test_rows_under_the_grand_total_are_asked_about():
    rows = [["甲線", 310], ["乙線", 125], ["丙線", 95], ["合計", 530], ["うち舗装済", 400]]
    assert refused([["路線名", "延長(m)"], *rows]) == [("unlabelled_total", "B6")]


def test_the_rows_given_as_an_example_are_all_of_them():
    rows, lengths = ledger_with_sums(1, SUM_ROWS["own label"], above=False, nested=False)
    with pytest.raises(InputError) as caught:
        imported(rows)
    example = caught.value.problems[0].arguments["example"]
    assert values(imported(rows, sums=parse_sum_rows(example)))["length_m"] == lengths


@pytest.mark.parametrize("labels", [("小計1", "小計2"), ("3区間", "2区間")])
def test_a_label_with_a_figure_in_it_is_no_id(labels):
    ids, sizes = (
        ("A1", "A2", "A3", labels[0], "B1", "B2", labels[1]),
        (310, 125, 95, 530, 220, 75, 295),
    )
    rows = [[each, "甲線", size, 6, 4] for each, size in zip(ids, sizes, strict=True)]
    table = [["ID", *HEADER[1:], "MCI"], *rows]
    assert refused(table) == [("unlabelled_total", "C5"), ("unlabelled_total", "C8")]


def test_twin_rows_with_a_blank_do_not_hide_a_subtotal():
    rows = [["P1", "a", "W1", 1.52], ["P1", "b", None, 0.77], [None, None, None, 2.29]]
    rows += [["P2", "c", None, 0.46], ["P2", "d", None, 0.46], ["P2", "e", "W1", 1.37]]
    rows += [[None, None, None, 2.29], ["Whole programme", None, None, 4.58]]
    book = imported([["Programme", "Corridor", "Ward", "Length (km)"], *rows])
    assert values(book)["length_m"] == [1520, 770, 460, 460, 1370]


@pytest.mark.parametrize("count", [3, 4, 20, 50, 64])
def test_equal_units_are_all_read_without_a_word(count):
    book = imported([HEADER, *[["北", "1号線", 20, 6]] * count])
    assert len(book.study.sections) == count
    assert not {"may_be_total", "unlabelled_total"} & {key for key, _ in named(book.warnings)}


def test_a_subtotal_that_gives_its_routes_posts_is_asked_about():
    rows = [["甲線", 0, 310, 310], ["甲線", 310, 730, 420], ["甲線", 0, 730, 730]]
    rows += [["乙線", 0, 250, 250], ["乙線", 250, 640, 390], ["乙線", 0, 640, 640]]
    table = [["路線名", "起点(m)", "終点(m)", "延長(m)"], *rows]
    assert refused(table) == [("unlabelled_total", "D4"), ("unlabelled_total", "D7")]


LENGTHS = st.one_of(st.sampled_from([20, 40, 60, 100, 200, 300, 400]), st.integers(15, 900))
SECTIONS = st.tuples(
    st.sampled_from(["北", None]), st.sampled_from("甲乙丙"), LENGTHS, st.sampled_from([6, None])
)
# A row with no name is a section all the same if it has a figure of its own.
NAMELESS_SECTIONS = st.tuples(st.just("北"), st.none(), LENGTHS, st.just(6))


@settings(max_examples=300, deadline=None, derandomize=True)
@given(st.lists(st.one_of(SECTIONS, SECTIONS, NAMELESS_SECTIONS), min_size=1, max_size=30))
def test_a_ledger_with_no_sums_loses_nothing_whatever_its_lengths(rows):
    table = [HEADER, *map(list, rows)]
    try:
        book = imported(table)
    except InputError:
        assert {key for key, _ in refused(table)} == {"unlabelled_total"}
        book = imported(table, sums=())
    assert values(book)["length_m"] == [row[2] for row in rows]


@pytest.mark.parametrize("step", [1, 10, 50])
@pytest.mark.parametrize("count", [8, 40, 1500])
def test_no_row_of_a_ledger_with_many_blanks_and_no_sums_is_lost(step, count):
    for seed in range(3 if count > 100 else 40):
        chance = random.Random(seed)
        rows = [
            [
                "北" if chance.random() < 0.8 else None,
                f"{chance.randrange(count // 3)}号線" if chance.random() < 0.95 else None,
                step * chance.randint(20 // step + 1, 500 // step),
                6 if chance.random() < 0.85 else None,
            ]
            for _ in range(count)
        ]
        book = imported([HEADER, *rows], set_aside=True)
        assert "sums of other rows" not in account(book), seed
