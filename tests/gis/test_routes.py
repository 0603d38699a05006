"""Which sections are neighbours."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from pavexl.model.sections import SectionTable
from pavexl.planning.examples import town_example
from pavexl.planning.geometry import Polyline
from pavexl.planning.presets import new_study
from pavexl.planning.routes import row_order_notices, runs_of
from tests.gis.shapes import degrees, line


def study_of(posts=(), lines=(), neighbours="posts", site_cost=10**6, **texts):
    count = max(len(posts), len(lines), *map(len, texts.values()), 0)
    numbers = dict(zip(("start_m", "end_m"), np.array(posts, dtype=float).T, strict=False))
    ids = [f"s{n}" for n in range(count)]
    study = new_study("office", "en", SectionTable(ids, numbers, {"name": ["A"] * count} | texts))
    settings = replace(study.settings, neighbours=neighbours, site_cost=site_cost)
    geometry = {key: each for key, each in zip(ids, lines, strict=False) if each}
    return replace(study, settings=settings, geometry=geometry)


def either_way(runs):
    return sorted(min(run, run[::-1]) for run in runs)


@pytest.mark.parametrize(
    ("posts", "runs"),
    [
        ([(200, 300), (0, 100), (100, 200)], [[1, 2, 0]]),
        ([(300, 200), (0, 100), (200, 100)], [[1, 2, 0]]),
        ([(0, 100), (100.4, 200)], [[0, 1]]),
        ([(0, 100), (101, 200)], [[0], [1]]),
        ([(0, 100), (90, 200)], [[0], [1]]),
        ([(0, 100), (0, 100)], [[0], [1]]),
        ([(0, 100), (0, 100), (100, 200)], [[0], [1], [2]]),
        ([(0, 100), (50, 150), (100, 200)], [[0, 2], [1]]),
        ([(0, 0), (0, 0), (0, 100)], [[0], [1], [2]]),
        ([(0, 100), (np.nan, 200), (100, 150)], [[0, 2], [1]]),
        # Up and down carriageways that only the order of their posts tells apart.
        ([(0, 100), (100, 0), (100, 200), (200, 100)], [[0, 2], [1, 3]]),
        ([], []),
    ],
)
def test_sections_are_neighbours_where_one_stops_at_the_post_where_the_next_starts(posts, runs):
    assert runs_of(study_of(posts)) == runs


def test_routes_and_directions_are_kept_apart():
    posts = [(0, 100), (100, 200)] * 2
    assert runs_of(study_of(posts, direction=["上", "下", "下", "上"])) == [[0, 3], [2, 1]]
    assert runs_of(study_of(posts, route=["1", "2", "3", "１"])) == [[0, 3], [1], [2]]
    assert runs_of(study_of(posts[:2], name=["", ""])) == [[0], [1]]


def test_two_roads_under_one_number_are_told_apart_by_name():
    study = study_of([(0, 100), (100, 200)] * 2, route=["1"] * 4, name=["A", "B", "B", "A"])
    assert runs_of(study) == [[0, 3], [2, 1]]


WEST, EAST = line((-100, 0), (0, 0)), line((0, 0), (100, 0))


@pytest.mark.parametrize(
    ("lines", "runs"),
    [
        ([line((200, 0), (100, 0)), WEST, EAST], [[0, 2, 1]]),
        ([WEST, line((0.5, 0.5), (100, 0))], [[0, 1]]),
        ([WEST, line((3, 0), (100, 0))], [[0], [1]]),
        ([WEST, line((0, 0), (0, 100))], [[0, 1]]),
        ([line((0, 0), (0, 100)), WEST, EAST], [[0], [1, 2]]),
        ([line((0, 0), (0, 100)), WEST, line((0, 0), (0, -100)), EAST], [[0, 2], [1, 3]]),
        ([WEST, line((0, 0), (100, 40)), line((0, 0), (100, -10))], [[0, 2], [1]]),
        ([WEST, line((0, 0), (-100, 10))], [[0], [1]]),
        ([WEST, WEST], [[0], [1]]),
        ([WEST, line((-50, 0), (-50, 100))], [[0], [1]]),
        ([WEST, None, EAST], [[0, 2], [1]]),
        ([line((0, 0), (50, 0), (50, 50), (0, 50), (0, 0))], [[0]]),
        ([WEST, Polyline.of(degrees((60, 0), (99, 0)), degrees((0, 0), (40, 0)))], [[0, 1]]),
    ],
)
def test_lines_that_meet_are_neighbours_and_go_straight_on_at_a_junction(lines, runs):
    assert either_way(runs_of(study_of(lines=lines))) == runs


def test_a_ring_road_is_one_run():
    corners = [(0, 0), (100, 0), (100, 100), (0, 100), (0, 0)]
    assert runs_of(study_of(lines=[line(*each) for each in pairwise(corners)])) == [[0, 1, 2, 3]]


def test_lines_do_not_join_other_routes_or_overrule_posts():
    assert runs_of(study_of(lines=[WEST, EAST], name=["A", "B"])) == [[0], [1]]
    assert runs_of(study_of([(0, 100), (500, 600)], [WEST, EAST])) == [[0], [1]]


def test_row_order_is_offered_and_used_only_when_chosen():
    names = ["A", "B", "A", "A", "", ""]
    silent, chosen = study_of(name=names), study_of(name=names, neighbours="row_order")
    assert runs_of(silent) == [[n] for n in range(6)]
    assert runs_of(chosen) == [[0, 2, 3], [1], [4], [5]]
    (notice,) = row_order_notices(silent)
    assert notice.text("en").count("3 sections (A)") == notice.text("en").count("Row order") == 1
    assert not row_order_notices(chosen)
    assert not row_order_notices(study_of(name=names, site_cost=0))
    assert not row_order_notices(study_of(lines=[WEST, EAST]))
    assert not row_order_notices(study_of([(0, 1), (5, 9)]))


@pytest.mark.parametrize("sections", [12, 300, 2000])
def test_the_towns_routes_are_the_same_by_posts_and_by_lines_in_any_row_order(sections):
    town = town_example("ja", sections)
    table, order = town.sections, np.random.default_rng(0).permutation(sections)
    routes = np.array(table.text("route"))
    expected = [np.flatnonzero(routes == each).tolist() for each in dict.fromkeys(routes)]
    ids, texts = [table.ids[n] for n in order], {"route": routes[order].tolist()}
    for numbers in ({}, {key: table.number(key)[order] for key in ("start_m", "end_m")}):
        runs = runs_of(replace(town, sections=SectionTable(ids, numbers, texts)))
        assert either_way([order[run].tolist() for run in runs]) == expected
