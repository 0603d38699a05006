"""Lengths on the ground, and lines that are cut and joined."""

import numpy as np
import pytest
from pyproj import Geod

from pavexl.planning.examples import town_example
from pavexl.planning.geometry import LineArrays, Polyline, join_lines, split_line
from tests.gis.shapes import degrees, line


def lengths_m(*lines):
    return LineArrays.of(lines).lengths_m().tolist()


@pytest.mark.parametrize("start", [(139.7, 35.7), (-71.1, 42.3), (18, -34), (179.99, 65)])
def test_a_length_agrees_with_the_geodesic(start):
    points = start + np.cumsum(np.random.default_rng(1).uniform(-0.02, 0.05, (20, 2)), axis=0)
    points = np.vstack([start, points])
    points[:, 0] = (points[:, 0] + 180) % 360 - 180
    expected_m = Geod(ellps="GRS80").line_length(*points.T)
    assert lengths_m(Polyline.of(points)) == [pytest.approx(expected_m, rel=1e-5)]


def test_the_gap_between_parts_is_no_road_when_measuring_or_cutting():
    broken = Polyline.of(degrees((0, 0), (100, 0)), degrees((500, 0), (800, 0)))
    assert lengths_m(broken, line((0, 0), (0, 50))) == pytest.approx([400, 50], abs=0.05)
    pieces = split_line(broken, [1, 1])
    assert lengths_m(*pieces) == pytest.approx([200, 200], abs=0.05)
    assert [len(each.parts) for each in pieces] == [2, 1]


def test_pieces_keep_every_corner_and_join_up_again_whichever_way_they_are_drawn():
    whole = line((0, 0), (100, 0), (100, 300))
    pieces = split_line(whole, [50, 150, 200])
    assert lengths_m(*pieces) == pytest.approx([50, 150, 200], abs=0.05)
    turned = [
        Polyline.of(pieces[0].parts[0][::-1]),
        pieces[1],
        Polyline.of(pieces[2].parts[0][::-1]),
    ]
    (joined,) = join_lines(turned).parts
    assert joined == pytest.approx(
        degrees((0, 0), (50, 0), (100, 0), (100, 100), (100, 300)), abs=2e-7
    )
    assert len(join_lines([pieces[0], pieces[2]]).parts) == 2


def test_each_of_the_towns_lines_is_as_long_as_its_section_and_its_posts():
    town = town_example("en", 500)
    stated_m = town.sections.number("length_m")
    lines = [town.geometry[each] for each in town.sections.ids]
    assert lengths_m(*lines) == pytest.approx(stated_m, rel=0.002)
    assert (town.sections.number("end_m") - town.sections.number("start_m") == stated_m).all()
