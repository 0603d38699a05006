"""Synthetic lines for the example town: a bent grid of streets, filled from its centre."""

from heapq import heappop, heappush
from itertools import pairwise, product
from math import hypot
from typing import NamedTuple

import numpy as np

from pavexl.model.arrays import Floats, Ints
from pavexl.planning.geometry import Polyline, metres_per_degree, stretch

# Farmland at a round longitude and latitude, so that no real street seems to be meant.
_CENTRE = np.array([140.0, 40.0])
_BLOCK_M, _POINT_SPACING_M = 170.0, 40.0
_TURN = np.array([[0.96, 0.28], [-0.28, 0.96]])
_WAVE_HEIGHTS_M, _WAVE_LENGTHS_M = np.array([120.0, 22.0]), np.array([4300.0, 1250.0])


class _Street(NamedTuple):
    """A straight line of the grid, which routes fill from ``low_m`` to ``high_m``."""

    room_from_centre_m: float
    across_m: float
    axis: int
    low_m: float
    high_m: float


def street_lines(route: Ints, kind: Ints, length_m: Floats) -> list[Polyline]:
    """A line of its own length for each section. A route's sections are consecutive.

    ``kind`` is 0 for a main road, 1 for a secondary road and 2 for a local street.
    """
    random = np.random.default_rng(11)
    phases = random.uniform(0, 2 * np.pi, (2, len(_WAVE_LENGTHS_M)))
    # By kind: the streets of the grid, the one with room nearest the centre first.
    streets: list[list[_Street]] = [[], [], []]
    reach = 8 + int(np.sqrt(length_m.sum() / _BLOCK_M))
    for number, axis in product(range(-reach, reach + 1), (0, 1)):
        across_m = _BLOCK_M * (number + random.uniform(-0.2, 0.2))
        of_kind = streets[0 if number % 5 == 0 else 1 if number % 5 == 2 else 2]
        heappush(of_kind, _Street(abs(across_m), across_m, axis, 0.0, 0.0))

    lines: dict[int, Polyline] = {}
    routes = np.split(np.arange(len(route)), np.flatnonzero(np.diff(route)) + 1)
    for sections in sorted(routes, key=lambda each: -length_m[each].sum()):
        of_kind, posts_m = streets[kind[sections[0]]], np.cumsum([0, *length_m[sections]])
        _, across_m, axis, low_m, high_m = heappop(of_kind)
        # The first route on a street straddles the middle. Later ones carry on its shorter end.
        if low_m == high_m:
            low_m = high_m = -posts_m[-1] * random.uniform(0.35, 0.65)
        way, start_m = (1, high_m) if high_m < -low_m else (-1, low_m)
        outward_m = start_m + way * np.arange(0, 2 * posts_m[-1] + 100, _POINT_SPACING_M)
        straight_m = np.column_stack([outward_m, np.full(len(outward_m), across_m)])
        points_m = _bent(straight_m[:, ::-1] if axis else straight_m, phases)
        along_m = np.cumsum([0, *np.hypot(*np.diff(points_m, axis=0).T)])
        degrees = _CENTRE + points_m / metres_per_degree(_CENTRE[1])
        for section, posts in zip(sections.tolist(), pairwise(posts_m), strict=True):
            lines[section] = Polyline.of(stretch(degrees, along_m, *posts))
        end_m = float(np.interp(posts_m[-1], along_m, outward_m))
        low_m, high_m = min(low_m, end_m), max(high_m, end_m)
        room_m = hypot(across_m, min(-low_m, high_m))
        heappush(of_kind, _Street(room_m, across_m, axis, low_m, high_m))
    return [lines[section] for section in range(len(route))]


def _bent(points_m: Floats, phases: Floats) -> Floats:
    angles = 2 * np.pi * points_m[:, ::-1, None] / _WAVE_LENGTHS_M + phases
    return np.asarray((points_m + np.sin(angles) @ _WAVE_HEIGHTS_M) @ _TURN)
