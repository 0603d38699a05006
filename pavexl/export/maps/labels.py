"""Find each label a place near its road that covers no other label, and as little as it can."""

from collections.abc import Sequence
from itertools import product
from math import ceil, cos, radians, sin

import numpy as np

from pavexl.model.arrays import Floats

_DIRECTIONS = [(cos(radians(angle)), sin(radians(angle))) for angle in range(-60, 300, 30)]
_GAPS_MM = (2.5, 5, 8, 12, 17, 24, 33)
_TAKEN = 1e6
# A name may cross some thin roads, and is left out rather than hide a marked one.
_MOST_NAME_COST = 7
# In millimetres of distance: covering a millimetre of leader, and leading under another label.
_LEADER_COST, _CROSSING_COST = 15, 100


class FreeSpace:
    """What it would cost to cover each square millimetre of a map."""

    def __init__(self, width_mm: float, height_mm: float) -> None:
        self._costs = np.zeros((ceil(width_mm), ceil(height_mm)))

    def mark_lines(self, parts: Sequence[Floats], cost: float) -> None:
        if not parts:
            return
        starts = np.concatenate([part[:-1] for part in parts])
        steps = np.concatenate([part[1:] for part in parts]) - starts
        counts = np.clip(np.ceil(np.hypot(*steps.T)), 1, max(self._costs.shape)).astype(int)
        step = np.repeat(np.arange(len(steps)), counts)
        shares = (np.arange(len(step)) - (np.cumsum(counts) - counts)[step]) / counts[step]
        squares = np.floor(starts[step] + steps[step] * shares[:, None]).astype(int)
        x, y = squares[((squares >= 0) & (squares < self._costs.shape)).all(axis=1)].T
        self._costs[x, y] = np.maximum(self._costs[x, y], cost)

    def take(self, left: float, top: float, right: float, bottom: float) -> None:
        self._costs[max(0, int(left)) : ceil(right), max(0, int(top)) : ceil(bottom)] = _TAKEN

    def place_near(
        self, anchor: Sequence[float], width_mm: float, height_mm: float
    ) -> tuple[float, float] | None:
        """The best centre for a label on a leader, which is then taken. None if none is free."""
        best_cost, best = _TAKEN, None
        half_x, half_y = width_mm / 2, height_mm / 2
        for gap_mm, (east, south) in product(_GAPS_MM, _DIRECTIONS):
            if gap_mm >= best_cost:
                break
            x, y = anchor[0] + east * (half_x + gap_mm), anchor[1] + south * (half_y + gap_mm)
            cost = gap_mm + self._cost(x - half_x, y - half_y, x + half_x, y + half_y)
            if cost < best_cost:
                cost += _CROSSING_COST * self._crosses_a_label(anchor, (x, y))
            if cost < best_cost:
                best_cost, best = cost, (x, y)
        if best:
            self.mark_lines([np.array([anchor, best])], _LEADER_COST)
            self.take(best[0] - half_x, best[1] - half_y, best[0] + half_x, best[1] + half_y)
        return best

    def place_along(self, centres: Floats, headings: Floats, width_mm: float) -> int | None:
        """Which of these places for a line of small type covers least. It is then taken."""
        steps_mm = np.arange(-width_mm / 2, width_mm / 2 + 1, 2)[:, None]
        rows = [centre + steps_mm * way for centre, way in zip(centres, headings, strict=True)]
        costs = [sum(self._cost(x - 0.5, y - 0.5, x + 0.5, y + 0.5) for x, y in r) for r in rows]
        best = int(np.argmin(costs))
        if costs[best] > _MOST_NAME_COST:
            return None
        for x, y in rows[best]:
            self.take(x - 1.5, y - 1.5, x + 1.5, y + 1.5)
        return best

    def _crosses_a_label(self, start: Sequence[float], end: Sequence[float]) -> bool:
        squares = np.linspace(start, end, 16)[2:].astype(int)
        x, y = np.clip(squares, 0, np.array(self._costs.shape) - 1).T
        return bool((self._costs[x, y] >= _TAKEN).any())

    def _cost(self, left: float, top: float, right: float, bottom: float) -> float:
        width, height = self._costs.shape
        if min(left, top, width - right, height - bottom) < 1:
            return _TAKEN
        return float(self._costs[int(left) : ceil(right), int(top) : ceil(bottom)].sum())
