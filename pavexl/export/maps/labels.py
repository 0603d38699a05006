"""Find each label a place near its road that covers no other label, and as little as it can."""

from collections.abc import Sequence
from itertools import product
from math import ceil, cos, radians, sin

import numpy as np

from pavexl.model.arrays import Floats

_DIRECTIONS = [(cos(radians(angle)), sin(radians(angle))) for angle in range(-60, 300, 30)]
_TAKEN = 1e6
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

    def place(
        self,
        anchors: Floats,
        width_mm: float,
        height_mm: float,
        gaps_mm: Sequence[float],
        most_cost: float = _TAKEN,
    ) -> tuple[float, float] | None:
        """The best centre for a label near any of the anchors, which is then taken, or None."""
        best_cost, best = most_cost, None
        half_x, half_y = width_mm / 2, height_mm / 2
        for gap_mm, anchor, (east, south) in product(gaps_mm, anchors.tolist(), _DIRECTIONS):
            if gap_mm >= best_cost:
                break
            x, y = anchor[0] + east * (half_x + gap_mm), anchor[1] + south * (half_y + gap_mm)
            cost = gap_mm + self._cost(x - half_x, y - half_y, x + half_x, y + half_y)
            if cost < best_cost:
                cost += _CROSSING_COST * self._crosses_a_label(anchor, (x, y))
            if cost < best_cost:
                best_cost, best = cost, (anchor, (x, y))
        if best is None:
            return None
        x, y = best[1]
        self.mark_lines([np.array(best)], _LEADER_COST)
        self.take(x - half_x, y - half_y, x + half_x, y + half_y)
        return x, y

    def _crosses_a_label(self, start: Sequence[float], end: Sequence[float]) -> bool:
        squares = np.linspace(start, end, 16)[2:].astype(int)
        x, y = np.clip(squares, 0, np.array(self._costs.shape) - 1).T
        return bool((self._costs[x, y] >= _TAKEN).any())

    def _cost(self, left: float, top: float, right: float, bottom: float) -> float:
        width, height = self._costs.shape
        if min(left, top, width - right, height - bottom) < 1:
            return _TAKEN
        return float(self._costs[int(left) : ceil(right), int(top) : ceil(bottom)].sum())
