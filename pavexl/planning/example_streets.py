"""Synthetic lines for the example town: a bent grid of streets that fills outward from its centre."""

from heapq import heapify, heappop, heappush
from math import hypot

import numpy as np

from pavexl.model.arrays import Floats, Ints
from pavexl.planning.geometry import Polyline, metres_per_degree, stretch

# Farmland at a round longitude and latitude, so that no real street seems to be meant.
_CENTRE = np.array([140.0, 40.0])
_BLOCK_M, _POINT_SPACING_M = 150.0, 40.0
_TURN = np.array([[0.96, 0.28], [-0.28, 0.96]])
_WAVE_HEIGHTS_M, _WAVE_LENGTHS_M = np.array([130.0, 35.0]), np.array([4300.0, 1250.0])


def street_lines(route: Ints, kind: Ints, length_m: Floats) -> list[Polyline]:
    """A line of its own length for each section. A route's sections are consecutive.

    ``kind`` is 0 for a main road, 1 for a secondary road and 2 for a local street.
    """
    random = np.random.default_rng(11)
    phases = random.uniform(0, 2 * np.pi, (2, len(_WAVE_LENGTHS_M)))
    routes = np.split(np.arange(len(route)), np.flatnonzero(np.diff(route)) + 1)
    # Each street of the grid has two halves. A route carries on the half that ends most centrally.
    halves: list[list[tuple[float, float, float, int, int]]] = [[], [], []]
    reach = 8 + int(np.sqrt(length_m.sum() / _BLOCK_M))
    for street in range(-reach, reach + 1):
        for axis in (0, 1):
            across_m = _BLOCK_M * (street + random.uniform(-0.2, 0.2))
            of_kind = halves[0 if street % 7 == 0 else 1 if street % 7 in (2, 5) else 2]
            of_kind += [(abs(across_m), across_m, 0.0, axis, way) for way in (-1, 1)]
    for of_kind in halves:
        heapify(of_kind)

    lines: list[Polyline] = []
    for sections in routes:
        of_kind, posts_m = halves[kind[sections[0]]], np.cumsum([0, *length_m[sections]])
        _, across_m, reached_m, axis, way = heappop(of_kind)
        outward_m = reached_m + np.arange(0, 2 * posts_m[-1] + 100, _POINT_SPACING_M)
        straight_m = np.column_stack([way * outward_m, np.full(len(outward_m), across_m)])
        points_m = _bent(straight_m[:, ::-1] if axis else straight_m, phases)
        along_m = np.cumsum([0, *np.hypot(*np.diff(points_m, axis=0).T)])
        degrees = _CENTRE + points_m / metres_per_degree(_CENTRE[1])
        lines += (
            Polyline.of(stretch(degrees, along_m, *posts_m[n : n + 2]))
            for n in range(len(sections))
        )
        reached_m = float(np.interp(posts_m[-1], along_m, outward_m))
        heappush(of_kind, (hypot(across_m, reached_m), across_m, reached_m, axis, way))
    return lines


def _bent(points_m: Floats, phases: Floats) -> Floats:
    angles = 2 * np.pi * points_m[:, ::-1, None] / _WAVE_LENGTHS_M + phases
    return np.asarray((points_m + np.sin(angles) @ _WAVE_HEIGHTS_M) @ _TURN)
