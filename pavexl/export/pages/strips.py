"""路線別の帯図: each route drawn to one scale, with its condition and the year of each site."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, islice
from math import ceil

import numpy as np

from pavexl.export.document import Block, Diagram, Page, Span, Text
from pavexl.export.report import PlanReport
from pavexl.model.arrays import KEEP
from pavexl.model.stretches import SAME_POST_M, route_names
from pavexl.planning.by_posts.laying import spots_in_grade_iii
from pavexl.planning.routes import runs_of
from pavexl.planning.sites import Site
from pavexl.xlsx.colours import GRADE_COLOURS, INK, NAVY, PALE_BLUE
from pavexl.xlsx.lettering import shown_width

COLUMNS = 108
# Outside the appendix: about two sheets of paper.
MOST_BANDS = 40
_GAP_COLUMNS, _YEAR_COLUMNS = 3, 4
# A section of usual length is wide enough to hold a year.
_LEAST_SECTION_COLUMNS = 5
_SCALES_M: list[float] = [digit * 10**power for power in range(5) for digit in (1, 1.5, 2, 2.5, 5)]

# Between a strip's name and its grades.
_SPOTS_ROW = 1

Rows = list[list[Span]]
# By section: the posts between which it was surveyed as grade III.
Spots = Mapping[int, Sequence[tuple[float, float]]]


@dataclass(frozen=True)
class _Placed:
    """One section's place along its route."""

    section: int
    start_m: float
    end_m: float


def strip_pages(report: PlanReport) -> Iterator[Page]:
    """Of too many routes, those worked soonest are drawn, unless the appendix was asked for."""
    routes = _routes(report)
    if not routes:
        return
    scale_m, spots = _scale_m(routes), _spots(report)
    sites_of = defaultdict(list)
    for site in report.programme_sites:
        for section in report.sections_of(site.section_ids).tolist():
            sites_of[section].append(site)

    def bands_of(chosen: Sequence[list[_Placed]]) -> list[Rows]:
        pieces = (piece for route in chosen for piece in _pieces(route, scale_m))
        bands = _side_by_side(_strip(report, piece, sites_of, spots) for piece in pieces)
        return list(islice(bands, None if report.has_appendix else MOST_BANDS + 1))

    def first_year(route: Sequence[_Placed]) -> float:
        sites = (site for each in route for site in sites_of.get(each.section, ()))
        return min((site.year for site in sites), default=np.inf)

    years = report.years.period(report.programme_years or report.outcome.years[-1:])
    year = report.years.name(report.present_year)
    blocks: list[Block] = [Text(report.say("strips.lead", year=year, years=years), "note")]
    if spots:
        blocks.append(report.note("strips.spots"))
    bands = bands_of(routes)
    if len(bands) > MOST_BANDS and not report.has_appendix:
        bands = bands_of(sorted(routes, key=first_year))[:MOST_BANDS]
        blocks.append(report.note("strips.some", routes=len(routes)))
    blocks.append(
        Diagram(COLUMNS, [_legend(report, scale_m), *bands], _SPOTS_ROW if spots else None)
    )
    yield report.page("strips", blocks, paper="A4")


def _spots(report: PlanReport) -> Spots:
    """Of the sections that have not been repaired since they were surveyed."""
    study, network = report.study, report.network
    years = np.arange(report.settings.first_year, report.present_year)[:, None]
    worked = report.simulation.treatments[: len(years)] != KEEP
    is_repaired = (worked & ~(years < network.inspection_year)).any(axis=0)
    is_repaired |= network.last_repair_year >= network.inspection_year
    return spots_in_grade_iii(study.survey_units, study.sections, study.settings, ~is_repaired)


def _routes(report: PlanReport) -> list[list[_Placed]]:
    """The runs of one carriageway share a strip unless they overlap.

    A section with neither posts nor a neighbour has no place along a route, and is left out.
    """
    sections = report.study.sections
    posts_m = np.sort([sections.number("start_m"), sections.number("end_m")], axis=0).T
    roads = list(zip(route_names(sections), sections.text("direction"), strict=True))
    by_road: dict[object, list[list[_Placed]]] = defaultdict(list)
    for run in runs_of(report.study):
        if roads[run[0]][0] and (posts_m[run, 1] > posts_m[run, 0]).all():
            stretches = [_Placed(row, *posts_m[row].tolist()) for row in run]
            by_road[roads[run[0]]].append(sorted(stretches, key=lambda each: each.start_m))
        elif len(run) > 1:
            ends_m = [0.0, *report.network.length_m[run].cumsum().tolist()]
            by_road[run[0]].append([*map(_Placed, run, ends_m, ends_m[1:])])
    routes = []
    for runs in by_road.values():
        strips: list[list[_Placed]] = []
        for stretches in sorted(runs, key=lambda each: each[0].start_m):
            free = (s for s in strips if s[-1].end_m <= stretches[0].start_m + SAME_POST_M)
            if (strip := next(free, None)) is None:
                strips.append(stretches)
            else:
                strip.extend(stretches)
        routes += strips
    return routes


def _scale_m(routes: Sequence[Sequence[_Placed]]) -> float:
    """Metres to a column: the longest route on one line, if its sections can then still be read."""
    lengths_m = [each.end_m - each.start_m for route in routes for each in route]
    readable_m = float(np.median(lengths_m)) / _LEAST_SECTION_COLUMNS
    whole_m = max(route[-1].end_m - route[0].start_m for route in routes) / COLUMNS
    coarsest = max((each for each in _SCALES_M if each <= readable_m), default=_SCALES_M[0])
    return min(coarsest, next((each for each in _SCALES_M if each >= whole_m), coarsest))


def _pieces(route: Sequence[_Placed], scale_m: float) -> Iterator[list[tuple[_Placed, range]]]:
    """Each section with its columns, at least one, in pieces that fit on a line."""
    piece: list[tuple[_Placed, range]] = []
    for each in route:
        if piece:
            origin_m = piece[0][0].start_m
            start = max(piece[-1][1].stop, round((each.start_m - origin_m) / scale_m))
            stop = max(start + 1, round((each.end_m - origin_m) / scale_m))
            if stop <= COLUMNS:
                piece.append((each, range(start, stop)))
                continue
            yield piece
        width = round((each.end_m - each.start_m) / scale_m)
        piece = [(each, range(min(max(width, 1), COLUMNS)))]
    yield piece


def _strip(
    report: PlanReport,
    piece: Sequence[tuple[_Placed, range]],
    sites_of: Mapping[int, Sequence[Site]],
    spots: Spots,
) -> Rows:
    """Its name and posts, its bad spots, its grades, and a row of years for each work on it."""
    rows = [each.section for each, _ in piece]
    posts = {"start_m": piece[0][0].start_m, "end_m": piece[-1][0].end_m}
    name = report.say("strips.name", route=report.road_name(rows), **posts)
    width = min(COLUMNS, max(piece[-1][1].stop, ceil(0.9 * shown_width(name))))
    year = report.present_year - report.settings.first_year
    names = [report.worst_grade(year, [row]) for row in rows]
    grades = [
        Span(at.start, at.stop, text, fill=GRADE_COLOURS[report.grades[year, each.section] - 1])
        for (each, at), text in zip(piece, names, strict=True)
    ]
    sites = [sites_of.get(row, ()) for row in rows]
    years = [
        _year_spans(report, [at for _, at in piece], [s[n] if n < len(s) else None for s in sites])
        for n in range(max(map(len, sites)))
    ]
    bad = [[span for each, at in piece for span in _spot_spans(each, at, spots)]] if spots else []
    return [[Span(0, width, name, "name")], *bad, grades, *years]


def _spot_spans(placed: _Placed, columns: range, spots: Spots) -> Iterator[Span]:
    """Each spot fills at least one column."""
    per_m, marked = len(columns) / (placed.end_m - placed.start_m), set[int]()
    for posts_m in spots.get(placed.section, ()):
        start, stop = (round((each - placed.start_m) * per_m) for each in posts_m)
        start = min(start, len(columns) - 1)
        marked.update(columns[start : max(stop, start + 1)])
    for is_bad, group in groupby(columns, marked.__contains__):
        if is_bad:
            run = list(group)
            yield Span(run[0], run[-1] + 1, "", "spot", INK)


def _year_spans(
    report: PlanReport, columns: Sequence[range], sites: Sequence[Site | None]
) -> list[Span]:
    """A site too short to hold its year has it on its left, if there is room."""
    spans: list[Span] = []
    for site, group in groupby(zip(sites, columns, strict=True), key=lambda each: each[0]):
        if site:
            covered = [at for _, at in group]
            fill = NAVY if site.year == report.request_year else PALE_BLUE
            box = Span(covered[0].start, covered[-1].stop, str(site.year), fill=fill)
            label = Span(box.start - _YEAR_COLUMNS, box.start, box.text, "label")
            if box.stop - box.start < _YEAR_COLUMNS and label.start >= (
                spans[-1].stop if spans else 0
            ):
                spans += [label, replace(box, text="")]
            else:
                spans.append(box)
    return spans


def _side_by_side(strips: Iterable[Rows]) -> Iterator[Rows]:
    """Short routes share a band."""
    band: Rows = []
    left = 0
    for strip in strips:
        width = strip[0][0].stop
        if left + width > COLUMNS:
            yield band
            band, left = [], 0
        band += [[] for _ in strip[len(band) :]]
        for row, spans in zip(band, strip, strict=False):
            row += [replace(each, start=each.start + left, stop=each.stop + left) for each in spans]
        left += width + _GAP_COLUMNS
    yield band


def _legend(report: PlanReport, scale_m: float) -> Rows:
    keys = [
        "column.grade_1",
        "column.grade_2",
        "column.grade_3",
        "strips.requested",
        "strips.later",
    ]
    fills = [*GRADE_COLOURS, NAVY, PALE_BLUE]
    spans = [
        Span(15 * n, 15 * n + 14, report.say(key), fill=fill)
        for n, (key, fill) in enumerate(zip(keys, fills, strict=True))
    ]
    return [[*spans, Span(COLUMNS - 20, COLUMNS, f"← {20 * scale_m:,.0f} m →")]]
