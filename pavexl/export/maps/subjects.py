"""The three maps of a plan: where the requested sites are, condition, and the programme by year."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from string import ascii_uppercase

import numpy as np

from pavexl.export.maps import fonts, pens
from pavexl.export.maps.drawing import Legend, MapDrawing, middle_of
from pavexl.export.report import PlanReport
from pavexl.export.years import YearNames
from pavexl.model.arrays import Floats
from pavexl.model.stretches import route_names
from pavexl.planning.geometry import LineArrays, Polyline
from pavexl.planning.sites import Site
from pavexl.words import say

# More sites than this are shown on several sheets, of which there are at most 2 ** 4.
MOST_SITES_ON_A_SHEET = 80
_MOST_HALVINGS = 4
_MOST_ROADS_NAMED, _LONGEST_NAME, _SHORTEST_NAMED_MM = 12, 24, 25


@dataclass(frozen=True, eq=False)
class PlacedSite:
    site: Site
    lines: Sequence[Polyline]
    middle: Floats


@dataclass(frozen=True, eq=False)
class LocationSheet:
    # A letter for a part of the network, and blank for the whole.
    part: str
    drawing: MapDrawing
    # Numbers of sites for whose label there was no room.
    unlabelled: Sequence[int]
    # Whether it only shows where the parts lie.
    is_key: bool = False


class PlanMaps:
    """Of a plan in which some section has a line."""

    def __init__(self, report: PlanReport) -> None:
        self._report, geometry = report, report.study.geometry
        ids = report.study.sections.ids
        self._lines = {row: geometry[each] for row, each in enumerate(ids) if each in geometry}
        self._extent = _extent(self._lines.values())
        self._road_m = float(report.network.length_m[list(self._lines)].sum())
        # A PC with no Japanese font would draw boxes, so its legends are in English.
        self._has_japanese = fonts.japanese_font_path() is not None
        self._language = report.language if self._has_japanese else "en"
        self._years = YearNames(self._language, report.settings.first_year)
        self._road_names = list(self._longest_roads())

    def location(self) -> Iterator[LocationSheet]:
        """The whole network, and then its parts if the sites are too many for one sheet."""
        sites, year = self._placed(self._report.request_sites), self._report.request_year
        assert year is not None
        requested = self._say("requested", year=self._years.name(year))
        legend = [(pens.REQUESTED, requested), (pens.NETWORK, self._say("other_roads"))]
        lines = [line for each in sites for line in each.lines]

        def drawn(extent: Floats, numbered: Sequence[PlacedSite], part: str) -> LocationSheet:
            drawing = self._network(extent, legend)
            drawing.roads(lines, pens.REQUESTED)
            unlabelled = [
                each.site.number
                for each in sorted(numbered, key=lambda each: each.site.number)
                if not drawing.badge(each.middle, str(each.site.number))
            ]
            self._name_roads(drawing)
            return LocationSheet(part, drawing, unlabelled)

        parts = dict(zip(ascii_uppercase, _halved(sites, _MOST_HALVINGS), strict=False))
        if len(parts) == 1:
            yield drawn(self._extent, sites, "")
            return
        sheet = drawn(self._extent, (), "")
        for letter, part in parts.items():
            sheet.drawing.outline(np.array([each.middle for each in part]), letter)
        yield replace(sheet, is_key=True)
        for letter, part in parts.items():
            yield drawn(_extent(line for each in part for line in each.lines), part, letter)

    def condition(self) -> MapDrawing:
        grades, length_m = self._report.present_grades, self._report.network.length_m
        legend = [
            (pen, self._say(f"grade_{grade}", km=length_m[grades == grade].sum() / 1000))
            for grade, pen in enumerate(pens.GRADES, 1)
        ]
        drawing = MapDrawing(self._extent, legend, self._road_m)
        for grade, pen in enumerate(pens.GRADES, 1):
            drawing.roads([line for row, line in self._lines.items() if grades[row] == grade], pen)
        self._name_roads(drawing)
        return drawing

    def programme(self) -> MapDrawing:
        years, sites = self._report.programme_years, self._report.programme_sites
        periods = [(pen, years[n : n + 1]) for n, pen in enumerate(pens.YEARS)]
        periods.append((pens.LATER_YEARS, years[len(pens.YEARS) :]))
        groups = [(pen, p, [x for x in sites if x.year in p]) for pen, p in periods if p]
        legend = [
            (pen, self._say("sites", years=self._years.period(period), count=len(members)))
            for pen, period, members in groups
        ]
        drawing = self._network(self._extent, [*legend, (pens.NETWORK, self._say("no_work"))])
        marks = []
        # The earliest is drawn last, so a road that is worked twice shows its next work.
        for pen, _, members in reversed(groups):
            placed = self._placed(members)
            drawing.roads([line for each in placed for line in each.lines], pen)
            marks += [(each.middle, pen) for each in placed if pen.symbol]
        drawing.symbols(marks)
        self._name_roads(drawing)
        return drawing

    def _network(self, extent: Floats, legend: Legend) -> MapDrawing:
        drawing = MapDrawing(extent, legend, self._road_m if extent is self._extent else 0)
        drawing.roads(list(self._lines.values()), pens.NETWORK)
        return drawing

    def _placed(self, sites: Iterable[Site]) -> list[PlacedSite]:
        geometry = self._report.study.geometry
        found = ((x, [geometry[i] for i in x.section_ids if i in geometry]) for x in sites)
        return [PlacedSite(site, lines, middle_of(lines)) for site, lines in found if lines]

    def _longest_roads(self) -> Iterator[tuple[str, float, list[Polyline]]]:
        """With no base map, their names are what a reader finds the way by."""
        sections, length_m = self._report.study.sections, self._report.network.length_m
        routes, names = route_names(sections), sections.text("name")
        rows_of: dict[str, list[int]] = defaultdict(list)
        for row in self._lines:
            rows_of[names[row] or routes[row]].append(row)
        lengths_m = Counter({name: length_m[rows].sum() for name, rows in rows_of.items() if name})
        for name, road_m in lengths_m.most_common(_MOST_ROADS_NAMED):
            text = " ".join(name.split())
            if len(text) <= _LONGEST_NAME and (self._has_japanese or text.isascii()):
                yield text, road_m, [self._lines[row] for row in _spread(rows_of[name])]

    def _name_roads(self, drawing: MapDrawing) -> None:
        for text, road_m, lines in self._road_names:
            if road_m * drawing.mm_per_m > _SHORTEST_NAMED_MM:
                drawing.road_name(lines, text)

    def _say(self, name: str, /, **fields: object) -> str:
        text = say(self._language, f"export.map_legend.{name}", **fields)
        return text if self._has_japanese else text.replace("–", "-")


def _spread(rows: Sequence[int]) -> list[int]:
    """A few of a road's sections, the middle one first."""
    return list(dict.fromkeys(rows[len(rows) * eighths // 8] for eighths in (4, 2, 6, 1, 7, 3, 5)))


def _extent(lines: Iterable[Polyline]) -> Floats:
    points = LineArrays.of(list(lines)).points
    return np.array([points.min(axis=0), points.max(axis=0)])


def _halved(sites: Sequence[PlacedSite], halvings: int) -> list[Sequence[PlacedSite]]:
    """Cut across the longer side, west before east and north before south, until each part fits."""
    if len(sites) <= MOST_SITES_ON_A_SHEET or not halvings:
        return [sites]
    middles = np.array([each.middle for each in sites])
    middles *= (np.cos(np.radians(middles[0, 1])), -1)
    order = np.argsort(middles[:, np.ptp(middles, axis=0).argmax()], kind="stable")
    halves = ([sites[n] for n in half.tolist()] for half in np.array_split(order, 2))
    return [part for half in halves for part in _halved(half, halvings - 1)]
