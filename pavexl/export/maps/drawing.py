"""One map for A4 paper: roads, symbols and labels in a frame, with north, a scale and a legend."""

from collections.abc import Sequence
from dataclasses import replace
from math import ceil, floor, log10

import numpy as np

from pavexl.export.maps.canvas import Canvas
from pavexl.export.maps.labels import FreeSpace
from pavexl.export.maps.pens import REQUESTED, WHITE, Pen
from pavexl.model.arrays import Floats
from pavexl.planning.geometry import LineArrays, Polyline, metres_per_degree, split_line
from pavexl.xlsx.colours import INK

WIDTH_MM = 180
_HEIGHT_RANGE_MM = (120, 200)
_MARGIN_MM = 12
# A map of one short site still shows the streets around it.
_LEAST_SPAN_M = 400
# Points closer than this on paper are drawn as one.
_FINEST_MM = 0.15
_LEGEND_COLUMNS, _LEGEND_COLUMN_MM, _LEGEND_ROW_MM, _SCALE_ROW_MM = 2, 82, 6.5, 13
_TEXT_MM, _NAME_MM, _BADGE_MM = 3.3, 2.6, 5.2
_NAME_OFFSET_MM = 2.1
_SYMBOL_MM = 1.35
# Beyond these, symbols shrink and lines thin, so that a dense network does not run together.
_MOST_FULL_SYMBOLS, _MOST_FULL_WIDTH_ROAD_MM = 200, 4000

Legend = Sequence[tuple[Pen, str]]


def middle_of(lines: Sequence[Polyline]) -> Floats:
    """A point on the road half way along the middle line."""
    return np.asarray(split_line(lines[len(lines) // 2], (1, 1))[1].parts[0][0])


class MapDrawing:
    """Shows at least the points of ``extent``, north up. Later strokes cover earlier ones.

    ``road_m`` is about how much road it will show.
    """

    def __init__(self, extent: Floats, legend: Legend, road_m: float = 0) -> None:
        low, high = extent.min(axis=0), extent.max(axis=0)
        self._centre = (low + high) / 2
        ground = metres_per_degree(self._centre[1])
        span_m = np.maximum((high - low) * ground, _LEAST_SPAN_M)
        room_mm = np.array([WIDTH_MM, _HEIGHT_RANGE_MM[1]]) - 2 * _MARGIN_MM
        self.mm_per_m = float((room_mm / span_m).min())
        self._mm_per_degree = ground * self.mm_per_m * (1, -1)
        needed_mm = span_m[1] * self.mm_per_m + 2 * _MARGIN_MM
        self._height_mm = round(float(np.clip(needed_mm, *_HEIGHT_RANGE_MM)))
        crowding = max(1, road_m * self.mm_per_m / _MOST_FULL_WIDTH_ROAD_MM)
        self._thinning = max(0.3, crowding**-0.6)
        self._legend = legend
        legend_mm = ceil(len(legend) / _LEGEND_COLUMNS) * _LEGEND_ROW_MM
        self._full_height_mm = ceil(self._height_mm + _SCALE_ROW_MM + legend_mm)
        self._canvas = Canvas(WIDTH_MM, self._full_height_mm)
        self._space = FreeSpace(WIDTH_MM, self._height_mm)
        self._space.take(WIDTH_MM - 13, 0, WIDTH_MM, 21)
        self._badges: list[tuple[float, float, float, str]] = []

    def on_paper(self, degrees: Floats) -> Floats:
        middle_mm = np.array([WIDTH_MM, self._height_mm]) / 2
        return np.asarray((degrees - self._centre) * self._mm_per_degree + middle_mm)

    def roads(self, lines: Sequence[Polyline], pen: Pen) -> None:
        if lines:
            parts = self._visible_parts(LineArrays.of(lines))
            self._canvas.lines(parts, replace(pen, width_mm=pen.width_mm * self._thinning))
            self._space.mark_lines(parts, cost=4 * pen.width_mm**2)

    def symbols(self, marks: Sequence[tuple[Floats, Pen]]) -> None:
        shrinking = min(1.0, (_MOST_FULL_SYMBOLS / max(1, len(marks))) ** 0.5)
        radius_mm = _SYMBOL_MM * max(0.4, shrinking)
        for point, pen in marks:
            x, y = self.on_paper(point).tolist()
            self._canvas.symbol(x, y, pen, radius_mm)
            self._space.take(x - radius_mm, y - radius_mm, x + radius_mm, y + radius_mm)

    def badge(self, point: Floats, text: str) -> bool:
        """A number in a ring, on a leader to its point. False if there is no room for it."""
        anchor = self.on_paper(point)
        width_mm = max(_BADGE_MM, self._canvas.text_width_mm(text, _TEXT_MM) + 2.2)
        centre = self._space.place_near(anchor.tolist(), width_mm, _BADGE_MM)
        if centre:
            self._canvas.lines([np.array([anchor, centre])], Pen(INK, 0.2))
            # A short site would be no more than a speck.
            self._canvas.symbol(anchor[0], anchor[1], REQUESTED, 0.7)
            self._badges.append((*centre, width_mm, text))
        return centre is not None

    def road_name(self, lines: Sequence[Polyline], text: str) -> None:
        """Along whichever of the road's lines has most room beside it."""
        ends = self.on_paper(np.array([line.parts[0][[0, -1]] for line in lines]))
        east, south = (ends[:, 1] - ends[:, 0]).T
        # Text never stands on its head.
        angles = np.tile((np.arctan2(south, east) + np.pi / 2) % np.pi - np.pi / 2, 2)
        headings = np.column_stack([np.cos(angles), np.sin(angles)])
        sides_mm = np.repeat([_NAME_OFFSET_MM, -_NAME_OFFSET_MM], len(lines))[:, None]
        middles = self.on_paper(np.array([middle_of([line]) for line in lines]))
        centres = np.tile(middles, (2, 1)) + sides_mm * headings[:, ::-1] * (1, -1)
        width_mm = self._canvas.text_width_mm(text, _NAME_MM)
        if (best := self._space.place_along(centres, headings, width_mm)) is not None:
            x, y = centres[best].tolist()
            self._canvas.slanted_text(x, y, text, _NAME_MM, -float(np.degrees(angles[best])))

    def outline(self, extent: Floats, text: str) -> None:
        """Where a larger-scale map of these points lies."""
        points = self.on_paper(extent)
        (left, top), (right, bottom) = points.min(axis=0) - 1.5, points.max(axis=0) + 1.5
        self._canvas.box((left, top, right, bottom), None)
        self._canvas.text((left + right) / 2, (top + bottom) / 2, text, 2.5 * _TEXT_MM)

    def finished(self) -> tuple[bytes, int, int]:
        """As a PNG file, with its width and height in pixels."""
        canvas, half_mm = self._canvas, _BADGE_MM / 2
        for x, y, width_mm, text in self._badges:
            corners = (x - width_mm / 2, y - half_mm, x + width_mm / 2, y + half_mm)
            canvas.box(corners, WHITE, radius_mm=half_mm)
            canvas.text(x, y - 0.1, text, _TEXT_MM)
        # Roads that run out of the frame must not cross the legend.
        canvas.box((0, self._height_mm, WIDTH_MM, self._full_height_mm), WHITE, None)
        canvas.box((0, 0, WIDTH_MM - 0.05, self._height_mm), None)
        x = WIDTH_MM - 7
        canvas.box((x - 4, 2, x + 4, 20), WHITE, None)
        canvas.polygon([(x, 8), (x + 2.6, 19), (x, 16.5), (x - 2.6, 19)], INK)
        canvas.text(x, 4.8, "N", 4.2)
        self._draw_scale()
        self._draw_legend()
        return canvas.png()

    def _visible_parts(self, arrays: LineArrays) -> list[Floats]:
        points, starts = self.on_paper(arrays.points), arrays.bounds[:-1]
        reaches = np.maximum.reduceat(points, starts) > 0
        enters = np.minimum.reduceat(points, starts) < (WIDTH_MM, self._height_mm)
        kept = np.append(True, np.diff(np.floor(points / _FINEST_MM), axis=0).any(axis=1))
        kept[starts] = kept[arrays.bounds[1:] - 1] = True
        bounds, points = np.cumsum(np.append(0, kept))[arrays.bounds].tolist(), points[kept]
        visible = np.flatnonzero((reaches & enters).all(axis=1)).tolist()
        return [points[bounds[part] : bounds[part + 1]] for part in visible]

    def _draw_scale(self) -> None:
        most_m = 60 / self.mm_per_m
        power_m = 10 ** floor(log10(most_m))
        bar_m = max(each * power_m for each in (1, 2, 4) if each * power_m <= most_m)
        unit, unit_m = ("km", 1000) if bar_m >= 1000 else ("m", 1)
        left, top, quarter_mm = 4, self._height_mm + 7.5, bar_m * self.mm_per_m / 4
        for n in range(4):
            corners = (left + n * quarter_mm, top, left + (n + 1) * quarter_mm, top + 1.6)
            self._canvas.box(corners, WHITE if n % 2 else INK)
        for n in (0, 2, 4):
            text = f"{n * bar_m / 4 / unit_m:g}" + (f" {unit}" if n == 4 else "")
            self._canvas.text(left + n * quarter_mm, top - 2.6, text, _TEXT_MM - 0.4)

    def _draw_legend(self) -> None:
        rows = ceil(len(self._legend) / _LEGEND_COLUMNS)
        for number, (pen, text) in enumerate(self._legend):
            column, row = divmod(number, rows)
            x = 4 + column * _LEGEND_COLUMN_MM
            y = self._height_mm + _SCALE_ROW_MM + (row + 0.5) * _LEGEND_ROW_MM
            self._canvas.lines([np.array([(x, y), (x + 11, y)])], pen)
            if pen.symbol:
                self._canvas.symbol(x + 5.5, y, pen, _SYMBOL_MM)
            room_mm = (WIDTH_MM - x if column else _LEGEND_COLUMN_MM) - 16
            fitting = min(1, room_mm / self._canvas.text_width_mm(text, _TEXT_MM))
            self._canvas.text(x + 14, y, text, _TEXT_MM * fitting, "lm")
