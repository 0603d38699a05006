"""Which sections follow one another along a road: by their posts, their lines, or their rows.

Section ``n`` has the ends ``2n`` and ``2n + 1``. Each method links ends in pairs, and the runs are
the chains that result.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise, product
from math import cos, dist, floor, radians
from unicodedata import normalize

import numpy as np

from pavexl.model.arrays import Flags, Floats, Ints
from pavexl.model.sections import SectionTable
from pavexl.model.stretches import SAME_POST_M, route_names
from pavexl.planning.geometry import MEETING_M, LineArrays, Polyline, metres_per_degree, offsets_m
from pavexl.planning.study import Study
from pavexl.problems import Problem, first_few

Link = tuple[int, int]

NO_ROAD = -1
# The sharpest turn that still carries a road on: where two lines meet, and where more do.
# Beyond the first, the two are carriageways that part from one point.
_SHARPEST_BEND_DEGREES, _SHARPEST_AT_JUNCTION_DEGREES = 135, 50
# More ends than this at one point are copies of a line, not a junction.
_MOST_ENDS_AT_JUNCTION = 8


def runs_of(study: Study) -> list[list[int]]:
    """Every section's row once. Each run is in order along the road, each touching the next."""
    sections = study.sections
    roads = _road_numbers(sections)
    has_posts, has_line = _located(study)
    by_posts, by_line = (np.flatnonzero((roads != NO_ROAD) & x) for x in (has_posts, has_line))
    lines = [study.geometry[sections.ids[row]] for row in by_line.tolist()]
    links = [*_links_by_posts(sections, by_posts, roads), *_links_by_lines(lines, by_line, roads)]
    if study.settings.neighbours == "row_order":
        links += _links_by_rows(roads, (roads != NO_ROAD) & ~has_posts & ~has_line)
    return _chains(len(sections), links)


def row_order_notices(study: Study) -> list[Problem]:
    """An offer of row order, where sites are wanted and nothing says how a route's sections lie."""
    if not study.settings.site_cost or study.settings.neighbours == "row_order":
        return []
    roads, (has_posts, has_line) = _road_numbers(study.sections), _located(study)
    rows = np.flatnonzero((roads != NO_ROAD) & ~has_posts & ~has_line)
    rows = rows[np.bincount(roads[rows])[roads[rows]] > 1]
    if not len(rows):
        return []
    names = route_names(study.sections)
    routes = [name for name, _ in Counter(names[row] for row in rows.tolist()).most_common()]
    arguments = {"sections": len(rows), "routes": first_few(routes, 3)}
    return [Problem("planning.no_neighbours", study.setting_place("neighbours"), None, arguments)]


def _road_numbers(sections: SectionTable) -> Ints:
    """One number for each carriageway of each route, however wide its letters were typed."""
    roads = list(zip(route_names(sections), sections.text("direction"), strict=True))
    numbers: dict[tuple[str, ...], int] = {}
    of_road = {}
    for road in dict.fromkeys(roads):
        plain = tuple("".join(normalize("NFKC", text).casefold().split()) for text in road)
        of_road[road] = numbers.setdefault(plain, len(numbers)) if plain[0] else NO_ROAD
    return np.array([of_road[road] for road in roads], dtype=np.int64)


def _located(study: Study) -> tuple[Flags, Flags]:
    """Which sections have posts, and which have only a line."""
    sections = study.sections
    has_posts = np.abs(sections.number("end_m") - sections.number("start_m")) > SAME_POST_M
    has_line = np.array([each in study.geometry for each in sections.ids], dtype=np.bool)
    return has_posts, has_line & ~has_posts


def _links_by_posts(sections: SectionTable, rows: Ints, roads: Ints) -> Iterator[Link]:
    """One section stops at the post where the next starts.

    Where several stop or start at a post, they are carriageways or roads that the ledger does not
    mark. Those are linked only if their names or the way that their posts run tell them apart.
    """
    start_m, end_m = sections.number("start_m"), sections.number("end_m")
    ends = np.concatenate([2 * rows, 2 * rows + 1])
    posts_m = np.concatenate([np.fmin(start_m, end_m)[rows], np.fmax(start_m, end_m)[rows]])
    order = np.lexsort((posts_m, roads[ends // 2]))
    ends, posts_m = ends[order], posts_m[order]
    is_new_post = (np.diff(posts_m) > SAME_POST_M) | (np.diff(roads[ends // 2]) != 0)
    bounds = [0, *(np.flatnonzero(is_new_post) + 1).tolist(), len(ends)]
    in_order, names, runs_down = ends.tolist(), sections.text("name"), (end_m < start_m).tolist()
    for first, stop in pairwise(bounds):
        groups = [in_order[first:stop]]
        if stop - first > 2:
            alike = defaultdict(list)
            for end in groups[0]:
                alike[names[end // 2], runs_down[end // 2]].append(end)
            groups = list(alike.values())
        for group in groups:
            if len(group) == 2 and group[0] % 2 != group[1] % 2:
                yield group[0], group[1]


def _links_by_lines(lines: Sequence[Polyline], rows: Ints, roads: Ints) -> Iterator[Link]:
    """Lines of one road whose ends meet. At a junction the straightest pairs carry on."""
    if not lines:
        return
    places_m, headings = _line_ends(lines)
    ends = np.column_stack([2 * rows, 2 * rows + 1]).ravel().tolist()
    east, north = headings.T.tolist()
    for meeting in _meetings(places_m, np.repeat(roads[rows], 2)):
        if not 2 <= len(meeting) <= _MOST_ENDS_AT_JUNCTION:
            continue
        sharpest = _SHARPEST_BEND_DEGREES if len(meeting) == 2 else _SHARPEST_AT_JUNCTION_DEGREES
        # Both headings point away from the meeting, so a straight road gives -1.
        pairs = sorted(
            (east[a] * east[b] + north[a] * north[b], a, b) for a, b in combinations(meeting, 2)
        )
        free = set(meeting)
        for alignment, a, b in pairs:
            if -alignment >= cos(radians(sharpest)) and {a, b} <= free and a // 2 != b // 2:
                free -= {a, b}
                yield ends[a], ends[b]


def _line_ends(lines: Sequence[Polyline]) -> tuple[Floats, Floats]:
    """Two rows a line: where each end is, and the unit vector from it into the line."""
    arrays = LineArrays.of(lines)
    points, bounds = arrays.points, arrays.bounds
    tips = np.column_stack([bounds[:-1], bounds[1:] - 1]).ravel()
    first_parts = np.searchsorted(arrays.line_of_part, np.arange(len(lines) + 1))
    chosen = np.column_stack([2 * first_parts[:-1], 2 * first_parts[1:] - 1])
    for line in np.flatnonzero(np.diff(first_parts) > 1).tolist():
        # Parts come in any order, so a line of several ends at its two outermost tips.
        own = np.arange(2 * first_parts[line], 2 * first_parts[line + 1])
        one = own[np.hypot(*offsets_m(points[tips[own[0]]], points[tips[own]]).T).argmax()]
        other = own[np.hypot(*offsets_m(points[tips[one]], points[tips[own]]).T).argmax()]
        chosen[line] = sorted((one, other))
    chosen = chosen.ravel()
    ends, far_ends = tips[chosen], tips[chosen ^ 1]
    # The heading is taken a few points in, past any repeated point or last small hook.
    inner = ends + np.clip(far_ends - ends, -3, 3)
    headings = offsets_m(points[ends], points[inner])
    headings /= np.maximum(np.hypot(*headings.T), 1e-9)[:, None]
    return points[ends] * metres_per_degree(float(np.median(points[ends, 1]))), headings


def _meetings(places_m: Floats, roads: Ints) -> list[list[int]]:
    """The ends of one road that lie together, found through a grid of squares."""
    places, side_m = places_m.tolist(), 2 * MEETING_M
    meetings: list[list[int]] = []
    squares: dict[tuple[int, int, int], list[list[int]]] = {}
    for end, (road, place) in enumerate(zip(roads.tolist(), places, strict=True)):
        x, y = place[0] / side_m, place[1] / side_m
        near = product((road,), (floor(x - 0.5), floor(x + 0.5)), (floor(y - 0.5), floor(y + 0.5)))
        for meeting in (each for square in near for each in squares.get(square, ())):
            if dist(places[meeting[0]], place) <= MEETING_M:
                meeting.append(end)
                break
        else:
            meetings.append([end])
            squares.setdefault((road, floor(x), floor(y)), []).append(meetings[-1])
    return meetings


def _links_by_rows(roads: Ints, wanted: Flags) -> Iterator[Link]:
    for row, following in pairwise(np.argsort(roads, kind="stable").tolist()):
        if roads[row] == roads[following] and wanted[row] and wanted[following]:
            yield 2 * row + 1, 2 * following


def _chains(sections: int, links: Sequence[Link]) -> list[list[int]]:
    linked = dict(links) | {b: a for a, b in links}
    first_ends, last_ends = range(0, 2 * sections, 2), range(1, 2 * sections, 2)
    loose_ends = [end for end in (*first_ends, *last_ends) if end not in linked]
    runs, is_taken = [], [False] * sections
    # A ring road has no loose end, and is cut before its first row.
    for entry in (*loose_ends, *first_ends):
        run = []
        end: int | None = entry
        while end is not None and not is_taken[end // 2]:
            is_taken[end // 2] = True
            run.append(end // 2)
            end = linked.get(end ^ 1)
        if run:
            runs.append(run)
    return sorted(runs, key=min)
