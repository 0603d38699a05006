"""The states that a pavement can be in just after a treatment.

A state is the last treatment, the layers that the pavement can still take, and the treatments that
have changed TA since the plan began or it was rebuilt. The jobs of a group share a graph, and each
has its own TA in each state.

With one treatment that changes TA, the states are few and the DP is exact. With several, their
orders multiply. Past a limit the order is forgotten; then, beyond some number of them, which they
were; and at last their number too. A state then stands for a range of TA, and the DP takes the best
of that range, so that its value is still a true lower bound.
"""

import heapq
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import count
from typing import NamedTuple

import numpy as np

from pavexl.model.arrays import KEEP
from pavexl.model.treatments import Effects, Layers, Treatment

# Pairs of state and year kept for each job, at 8 bytes each.
MAX_VALUES = 6000
NO_STATE = -1
# A layer that is counted, but whose treatment is not remembered.
_SOME_LAYER = -2


# A job's ``Layers``.
LayersLeft = tuple[float, float]


class _State(NamedTuple):
    # The treatment that last set TA regardless of what was there, or KEEP.
    reset_by: int
    # None: more than are remembered.
    layers: tuple[int, ...] | None
    last: int
    left: LayersLeft


class _Memory(NamedTuple):
    """How much a state remembers of its layers."""

    ordered: bool
    most_named: float
    most_counted: float


@dataclass(frozen=True, eq=False)
class StateGraph:
    """The first states are pavements as they stand. Years are counted from the first open year."""

    starts: int
    left: tuple[LayersLeft, ...]
    last_treatment: tuple[int, ...]
    earliest_year: tuple[int, ...]
    # By state and treatment; NO_STATE where the years run out first.
    successor: tuple[tuple[int, ...], ...]
    # Where each state's values, one a year from its earliest, begin; and one more for the end.
    first_value: tuple[int, ...]
    exact: bool

    @property
    def treated_states(self) -> range:
        return range(self.starts, len(self.last_treatment))


@dataclass(frozen=True)
class JobGroup:
    """All that a graph depends on."""

    treatments: tuple[Treatment, ...]
    psi_new: float
    usable: tuple[int, ...]
    years: int
    ta_matters: bool
    # The most that any of the jobs has.
    fixed_works: int
    starts: tuple[LayersLeft, ...]
    when_new: LayersLeft


@lru_cache(maxsize=64)
def state_graph(group: JobGroup, max_values: int) -> StateGraph:
    """The finest graph that fits."""
    explorer, years = _Explorer(group), group.years
    for memory in _ever_coarser(years + group.fixed_works):
        earliest = explorer.explore(memory, max_values if memory.most_counted else None)
        if earliest is not None:
            break
    assert earliest is not None, "the coarsest graph has no limit"
    numbers = {state: number for number, state in enumerate(earliest)}
    value_counts = [0 if state.last == KEEP else years - year for state, year in earliest.items()]
    return StateGraph(
        starts=len(group.starts),
        left=tuple(state.left for state in earliest),
        last_treatment=tuple(state.last for state in earliest),
        earliest_year=tuple(earliest.values()),
        successor=tuple(
            tuple(
                numbers.get(explorer.after(state, each, memory), NO_STATE)
                for each in range(len(group.treatments))
            )
            for state in earliest
        ),
        first_value=(0, *np.cumsum(value_counts).tolist()),
        exact=memory.ordered,
    )


def _ever_coarser(most_layers: int) -> Iterator[_Memory]:
    yield _Memory(True, np.inf, np.inf)
    for named in range(most_layers, -1, -1):
        yield _Memory(False, named, np.inf)
    for counted in range(most_layers, -1, -1):
        yield _Memory(False, 0, counted)


class _Explorer:
    def __init__(self, group: JobGroup) -> None:
        self._group, self._effects = group, Effects(group.treatments, group.psi_new)
        self._steps: dict[LayersLeft, list[tuple[bool, LayersLeft]]] = {}

    def explore(self, memory: _Memory, max_values: int | None) -> dict[_State, int] | None:
        """The first year in which each state can be entered; None if there are too many."""
        group = self._group
        waits = {each: max(1, group.treatments[each].least_interval_years) for each in group.usable}
        # A fixed work overrides the limits on use, and so may come sooner than its least interval.
        head_start = group.fixed_works * (max(waits.values(), default=1) - 1)
        earliest: dict[_State, int] = {}
        fewest_overrides: dict[_State, int] = {}
        values, serials = 0, count()
        queue = [(0, next(serials), 0, _State(KEEP, (), KEEP, left)) for left in group.starts]
        while queue:
            year, _, overrides, state = heapq.heappop(queue)
            treated = state.last != KEEP
            too_late = treated and year - head_start >= group.years
            if too_late or overrides >= fewest_overrides.get(state, np.inf):
                continue
            fewest_overrides[state] = overrides
            if state not in earliest:
                earliest[state] = max(0, year - head_start)
                values += treated * (group.years - earliest[state])
            if max_values is not None and values > max_values:
                return None
            for each, wait in waits.items():
                repeats = each == state.last and not group.treatments[each].repeatable
                needed = overrides + (repeats or not self._step(state.left, each)[0])
                if needed <= group.fixed_works:
                    following = self.after(state, each, memory)
                    heapq.heappush(queue, (year + wait * treated, next(serials), needed, following))
        return earliest

    def after(self, state: _State, number: int, memory: _Memory) -> _State:
        treatment, left = self._group.treatments[number], self._step(state.left, number)[1]
        if not self._group.ta_matters:
            return _State(KEEP, (), number, left)
        if treatment.rebuilds or treatment.kept_share == 0:
            return _State(number, (), number, left)
        if (treatment.added_cm, treatment.kept_share) == (0, 1):
            return state._replace(last=number, left=left)
        if state.layers is None or len(state.layers) == memory.most_counted:
            return _State(KEEP, None, number, left)
        layers = (*state.layers, number)
        if len(layers) > memory.most_named:
            layers = (_SOME_LAYER,) * len(layers)
        layers = layers if memory.ordered else tuple(sorted(layers))
        return _State(state.reset_by, layers, number, left)

    def _step(self, left: LayersLeft, number: int) -> tuple[bool, LayersLeft]:
        """Whether these layers allow a treatment, and those left after it."""
        if left not in self._steps:
            effects, now, new = self._effects, as_layers(left), as_layers(self._group.when_new)
            after = effects.layers_after(np.arange(len(effects.pace), dtype=np.int8), now, new)
            pairs = zip(after.resurfacings.tolist(), after.overlays.tolist(), strict=True)
            allowed = effects.layers_allow(now)[:, 0].tolist()
            self._steps[left] = list(zip(allowed, pairs, strict=True))
        return self._steps[left][number]


def as_layers(left: LayersLeft) -> Layers:
    return Layers(*np.array(left)[:, None])
