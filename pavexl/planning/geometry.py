"""Where sections lie: lines in longitude and latitude, and their lengths on the ground."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Self

import numpy as np

from pavexl.model.arrays import Floats, Ints

# Points are kept to about a centimetre.
STEPS_PER_DEGREE = 10**7
_STORED = np.dtype("<i4")
POINT_BYTES = 2 * _STORED.itemsize
# Ends that lie so close are taken to meet.
MEETING_M = 1.0
# GRS80, the ellipsoid of JGD2011.
_EQUATORIAL_RADIUS_M, _ECCENTRICITY_SQUARED = 6_378_137.0, 0.00669438002290


@dataclass(frozen=True, slots=True)
class Polyline:
    """One or more parts of two or more points, packed so that millions of points stay small."""

    packed_parts: tuple[bytes, ...]

    @classmethod
    def of(cls, *parts: Floats) -> Self:
        """Each part has a row of longitude and latitude for each point."""
        return cls(tuple(np.rint(p * STEPS_PER_DEGREE).astype(_STORED).tobytes() for p in parts))

    @property
    def parts(self) -> list[Floats]:
        return [_unpacked(each) for each in self.packed_parts]

    @property
    def point_count(self) -> int:
        return sum(map(len, self.packed_parts)) // POINT_BYTES


# By section id. A section may have no line.
Geometry = Mapping[str, Polyline]


@dataclass(frozen=True, eq=False)
class LineArrays:
    """Many lines at once. Part ``n`` is ``points[bounds[n]:bounds[n + 1]]``."""

    points: Floats
    bounds: Ints
    line_of_part: Ints

    @classmethod
    def of(cls, lines: Sequence[Polyline]) -> Self:
        parts = [part for line in lines for part in line.packed_parts]
        bounds = np.cumsum([0, *map(len, parts)]) // POINT_BYTES
        line_of_part = np.repeat(np.arange(len(lines)), [len(each.packed_parts) for each in lines])
        return cls(_unpacked(b"".join(parts)), bounds, line_of_part)

    def lengths_m(self) -> Floats:
        steps_m = np.append(_steps_m(self.points), 0.0)
        # No road runs from the end of one part to the start of the next.
        steps_m[self.bounds[1:] - 1] = 0
        by_part = np.add.reduceat(steps_m, self.bounds[:-1])
        return np.bincount(self.line_of_part, by_part).astype(float)


def metres_per_degree(latitude: Floats | float) -> Floats:
    """Eastward and northward, along the last axis."""
    radians = np.radians(latitude)
    flattening = 1 - _ECCENTRICITY_SQUARED * np.sin(radians) ** 2
    normal_m = _EQUATORIAL_RADIUS_M / np.sqrt(flattening)
    meridian_m = normal_m * (1 - _ECCENTRICITY_SQUARED) / flattening
    return np.asarray(np.radians(np.stack([normal_m * np.cos(radians), meridian_m], axis=-1)))


def offsets_m(start: Floats, end: Floats) -> Floats:
    """East and north from each start to its end, for points up to some tens of kilometres apart."""
    degrees = (end - start + 180) % 360 - 180
    return degrees * metres_per_degree((start[..., 1] + end[..., 1]) / 2)


def split_line(line: Polyline, lengths_m: Sequence[float]) -> list[Polyline]:
    """Pieces from the first point on, in proportion to the lengths."""
    parts = line.parts
    along_m: list[Floats] = []
    for part in parts:
        along_m.append(np.cumsum([along_m[-1][-1] if along_m else 0.0, *_steps_m(part)]))
    cuts_m = np.cumsum([0, *lengths_m]) / sum(lengths_m) * along_m[-1][-1]
    pieces = []
    for start_m, end_m in pairwise(cuts_m):
        stretches = [
            stretch(part, at_m, max(start_m, at_m[0]), min(end_m, at_m[-1]))
            for part, at_m in zip(parts, along_m, strict=True)
            if start_m < at_m[-1] and at_m[0] < end_m
        ]
        pieces.append(Polyline.of(*stretches) if stretches else line)
    return pieces


def stretch(points: Floats, along_m: Floats, start_m: float, end_m: float) -> Floats:
    """What lies between two distances along a line, given the distance of each of its points."""
    inner_m = along_m[np.searchsorted(along_m, start_m, "right") : np.searchsorted(along_m, end_m)]
    at_m = np.concatenate([[start_m], inner_m, [end_m]])
    return np.column_stack([np.interp(at_m, along_m, axis) for axis in points.T])


def join_lines(lines: Sequence[Polyline]) -> Polyline:
    """One line of several in order along the road. Parts that meet become one part."""
    first, *others = (part for line in lines for part in line.parts)
    chains = [first]
    for part in others:
        # The first part of a chain may itself be drawn backwards.
        ways = ((a, b) for a in (chains[-1], chains[-1][::-1]) for b in (part, part[::-1]))
        for before, after in ways:
            if np.hypot(*offsets_m(before[-1], after[0])) <= MEETING_M:
                repeated = int((before[-1] == after[0]).all())
                chains[-1] = np.concatenate([before, after[repeated:]])
                break
        else:
            chains.append(part)
    return Polyline.of(*chains)


def _unpacked(packed: bytes) -> Floats:
    return np.frombuffer(packed, _STORED).reshape(-1, 2) / STEPS_PER_DEGREE


def _steps_m(points: Floats) -> Floats:
    return np.asarray(np.hypot(*offsets_m(points[:-1], points[1:]).T))
