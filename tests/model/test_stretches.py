import random
from math import nan

import numpy as np
import pytest

from pavexl.model.stretches import DOWN, UP, Stretch, lane_of, overlay, pieces_of


@pytest.mark.parametrize(
    ("direction", "lane"),
    [
        ("", ("", "")),
        ("91", ("", "")),
        ("上下", ("", "")),
        ("上り・下り", ("", "")),
        ("上下線-91", ("", "")),
        ("上り線", (UP, "")),
        ("下り-９１", (DOWN, "")),
        ("上り第2車線", (UP, "2")),
        ("02-下り", (DOWN, "2")),
        ("上下-1", ("", "1")),
        ("I", ("i", "")),
    ],
)
def test_directions_and_lanes_in_their_many_spellings(direction, lane):
    assert lane_of(direction) == lane


def entries(laid):
    return sorted(zip(*(each.tolist() for each in vars(laid).values()), strict=True))


def test_the_overlay_is_what_comparing_every_pair_gives():
    chance = random.Random(1)
    directions = ["", "上り", "下り", "上り-1", "上り-2"]

    def stretch():
        start = chance.randrange(-100, 900)
        end = start + chance.choice([10, 40, 700])
        return Stretch(chance.choice("AB"), chance.choice(directions), start, end)

    for _ in range(30):
        upper, lower = ([stretch() for _ in range(chance.randrange(25))] for _ in range(2))
        expected = [
            (i, j, max(a.start_m, b.start_m), min(a.end_m, b.end_m))
            for i, a in enumerate(upper)
            for j, b in enumerate(lower)
            if a.route == b.route and max(a.start_m, b.start_m) < min(a.end_m, b.end_m)
            if a.direction.startswith(b.direction) or b.direction.startswith(a.direction)
        ]
        assert entries(overlay(upper, lower)) == expected


def test_routes_are_matched_whatever_their_zeros_and_rows_with_no_place_match_nothing():
    sections = [Stretch("7", "", nan, nan), Stretch("", "", 0, 50), Stretch("7", "", 0, 50)]
    units = [Stretch("００７", "", 40, 60), Stretch("", "", 0, 20), Stretch("70", "", 0, 20)]
    assert entries(overlay(units, sections)) == [(0, 2, 40, 50)]


def test_stretches_cut_one_another_only_within_a_group():
    pieces = pieces_of(np.array([0, 0, 1]), np.array([0.0, 30, 10]), np.array([40.0, 60, 35]))
    assert pieces.length_m.tolist() == [30, 10, 20, 25]
    assert pieces.stretch.tolist() == [0, 0, 1, 1, 2]
