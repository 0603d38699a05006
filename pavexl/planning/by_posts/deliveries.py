"""What the rows of a survey show when they are seen side by side, lane by lane and year by year."""

import numpy as np

from pavexl.model.sections import SectionTable
from pavexl.model.stretches import lane_of, numbered, pieces_of, posts_of, route_key, stretches_of

# Rows that overlap for less than this share of their length only differ in where they were cut.
_LEAST_OVERLAP_SHARE = 0.1


def was_resurveyed(rows: SectionTable) -> bool:
    """Whether the rows are of several surveys of the same lanes, and not of one ledger."""
    stretches, years = stretches_of(rows), np.nan_to_num(rows.number("inspection_year"))
    lanes = numbered((route_key(each.route), lane_of(each.direction)) for each in stretches)
    pieces = pieces_of(lanes, *posts_of(stretches))
    latest = np.zeros(len(pieces))
    np.maximum.at(latest, pieces.piece, years[pieces.stretch])
    is_earlier = years[pieces.stretch] < latest[pieces.piece]
    share = np.average(is_earlier, weights=pieces.length_m[pieces.piece])
    return bool(share > _LEAST_OVERLAP_SHARE)


def two_roads_on_one_route(rows: SectionTable, *, by_year: bool) -> tuple[int, int] | None:
    """Two rows that lie on one lane under different names or classes, if much of a road does so.

    Towns often number each class of road from 1.
    """
    for key in ("name", "road_class"):
        # A blank says nothing of which road a row is.
        given = [row for row, text in enumerate(rows.text(key)) if text]
        if given and (found := _overlap_differing_in(rows.only(given), key, by_year)):
            return given[found[0]], given[found[1]]
    return None


def _overlap_differing_in(rows: SectionTable, key: str, by_year: bool) -> tuple[int, int] | None:
    stretches, years = stretches_of(rows), np.nan_to_num(rows.number("inspection_year")) * by_year
    lanes = [(route_key(x.route), lane_of(x.direction)) for x in stretches]
    roads = numbered(zip(lanes, map(route_key, rows.text(key)), strict=True))
    pieces = pieces_of(numbered(zip(lanes, years.tolist(), strict=True)), *posts_of(stretches))
    road, length_m = roads[pieces.stretch], pieces.length_m[pieces.piece]
    first = np.searchsorted(pieces.piece, pieces.piece)
    is_other = road != road[first]
    is_shared = np.bincount(pieces.piece, is_other)[pieces.piece] > 0
    is_twin = np.bincount(road, length_m * is_shared) > np.bincount(road, length_m) / 2
    found = np.flatnonzero(is_other & (is_twin[road] | is_twin[road[first]]))
    if not found.size:
        return None
    return int(pieces.stretch[first[found[0]]]), int(pieces.stretch[found[0]])
