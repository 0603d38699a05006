"""The DP's values for a whole network, under one price for each year's money."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pavexl.model.arrays import KEEP, Choices, Floats, Ints, kinds_of
from pavexl.model.wear import NO_CURVE
from pavexl.progress import Progress, silent
from pavexl.solver.backward import Recursion
from pavexl.solver.case import Case
from pavexl.solver.states import MAX_VALUES, NO_STATE, JobGroup, LayersLeft, StateGraph, state_graph

# Large enough to hide Python's overhead, and small enough for the processor's cache.
JOBS_IN_A_BLOCK = 1700
# The DP's tables are kept for the next run up to so many cells, of about 11 bytes each.
MOST_CELLS_KEPT = 15_000_000
# So many jobs that wear alike repay a block of their own. Fewer will do on a curve, as there is
# one curve for a class, while AASHTO could give hundreds of kinds.
FEWEST_ALIKE, FEWEST_ON_A_CURVE = 300, 40


@dataclass(frozen=True, eq=False)
class Policy:
    """Jobs may follow different state graphs. Here the states of them all share one numbering."""

    case: Case
    # By year: the discount factor plus the price on that year's money.
    money_weights: Floats
    # False if some states were merged, which makes the values lower bounds.
    exact: bool

    first_state: Ints
    # By treatment and state.
    successor: Ints
    # v of a job in a state and year is values[job_offset + job_stride × (state_offset + year)].
    values: Floats
    job_offset: Ints
    job_stride: Ints
    state_offset: Ints

    @cached_property
    def outlay_yen(self) -> Floats:
        return self.case.outlay_yen(self.money_weights)

    @property
    def money_prices(self) -> Floats:
        return self.money_weights - self.case.scenario.factors.discount[:-1]

    def part(self, jobs: Ints) -> "Policy":
        """The same policy for some of its jobs, as ``Case.part`` numbers them."""
        return replace(
            self,
            case=self.case.part(jobs),
            first_state=self.first_state[jobs],
            job_offset=self.job_offset[jobs],
            job_stride=self.job_stride[jobs],
        )

    def after(self, states: Ints, treatments: Choices) -> Ints:
        return self.successor[treatments, states]

    def treated_value_yen(self, jobs: Ints, states: Ints, years: Ints) -> Floats:
        """By year, treatment and job: v after the treatment. Meaningless where it is not open."""
        stride = self.job_stride[jobs]
        offsets = self.job_offset[jobs] + stride * self.state_offset[self.successor[:, states]]
        return np.asarray(self.values.take(offsets + stride * years[:, None, None], mode="clip"))


def solve(
    case: Case,
    money_prices: Floats | None = None,
    progress: Progress = silent,
    max_values: int = MAX_VALUES,
) -> Policy:
    """Run the DP. ``money_prices`` adds so much present value to each yen spent in each year."""
    money_weights = case.scenario.factors.discount[:-1]
    if money_prices is not None:
        money_weights = money_weights + money_prices

    outlay_yen = case.outlay_yen(money_weights)
    run_before = (key := ("groups", max_values)) in case.memo
    if not run_before:
        case.memo[key] = list(_groups(case, max_values))
    groups: list[_Group] = case.memo[key]
    # A case that is run twice is being searched, and will be run many times.
    keep = run_before and sum(g.cells for g in groups if not g.wear_alike) <= MOST_CELLS_KEPT

    values = np.empty(1 + sum(len(group.jobs) * group.graph.first_value[-1] for group in groups))
    first_state, job_offset, job_stride = np.zeros((3, len(case.jobs)), dtype=np.int64)
    successors: list[Ints] = []
    state_offset: list[int] = []
    filled = jobs_done = 0
    for graph, jobs, starts, wear_alike, kept in groups:
        first_state[jobs] = len(state_offset) + starts
        successor = np.array(graph.successor)
        successors.append(np.where(successor == NO_STATE, 0, successor) + len(state_offset))
        for first_value, earliest_year in zip(graph.first_value, graph.earliest_year, strict=False):
            state_offset.append(first_value - earliest_year - case.open_year)

        size = graph.first_value[-1]
        for number, block in enumerate(np.array_split(jobs, -(-len(jobs) // JOBS_IN_A_BLOCK))):
            recursion = kept.get(number)
            if recursion is None:
                ta_cm = case.untouched.final.ta_cm[case.jobs.part(block)[0]]
                recursion = Recursion(case.part(block), graph, ta_cm, wear_alike=wear_alike)
                if keep or wear_alike:
                    recursion.keep()
                    kept[number] = recursion
            block_values = values[filled : filled + size * len(block)].reshape(size, len(block))
            recursion.fill(block_values, outlay_yen.take(block, axis=-1))
            job_offset[block], job_stride[block] = filled + np.arange(len(block)), len(block)
            filled += block_values.size
            jobs_done += len(block)
            progress("common.stage.planning", jobs_done / len(case.jobs))
    values[-1] = 0
    return Policy(
        case,
        money_weights,
        all(group.graph.exact for group in groups),
        first_state,
        np.concatenate(successors).T,
        values,
        job_offset,
        job_stride,
        np.array(state_offset),
    )


class _Group(NamedTuple):
    """Jobs that share a graph."""

    graph: StateGraph
    jobs: Ints
    # By job: its state as it stands.
    starts: Ints
    wear_alike: bool
    kept: dict[int, Recursion]

    @property
    def cells(self) -> int:
        """Pairs of spell and year, for all the jobs."""
        return len(self.jobs) * int((np.diff(self.graph.first_value) ** 2).sum()) // 2


def _groups(case: Case, max_values: int) -> Iterator[_Group]:
    """Jobs on curves need no TA, and so have few states."""
    scenario, least = case.scenario, case.jobs.least
    ta_matters = case.jobs.most(scenario.network.curve_numbers == NO_CURVE)
    fixed_works = (case.fixed != KEEP).sum(axis=0)
    # Only a job with several sections makes its block pay for summing over sections.
    joint = np.bincount(case.jobs.of_section) > 1
    wear_kinds = _wear_kinds(case)
    fewest = np.where(ta_matters, FEWEST_ALIKE, FEWEST_ON_A_CURVE)
    own_block = wear_kinds * (np.bincount(wear_kinds)[wear_kinds] >= fewest)
    joint &= (own_block == 0) & (len(joint) > JOBS_IN_A_BLOCK)
    kinds = ta_matters * (1 + (fixed_works > 0)) + 3 * joint
    when_new, left = least(scenario.layer_limits), least(np.array(case.untouched.final.layers))
    kinds += 6 * (own_block + (own_block.max() + 1) * _distinct(when_new)[1])
    usable = least(scenario.offered).copy()
    years, jobs = np.nonzero(case.fixed >= 0)
    usable[case.fixed[years, jobs], jobs] = True
    for kind in np.flatnonzero(np.bincount(kinds)):
        jobs = np.flatnonzero(kinds == kind)
        starts, numbers = _distinct(left[:, jobs])
        group = JobGroup(
            scenario.treatments,
            scenario.settings.psi_new,
            tuple(np.flatnonzero(usable[:, jobs].any(axis=1)).tolist()),
            len(case.open_years),
            bool(ta_matters[jobs[0]]),
            int(fixed_works[jobs].max()),
            starts,
            _distinct(when_new[:, jobs[:1]])[0][0],
        )
        graph = state_graph(group, max_values)
        # A merged state stands for a range of PSI, whose cheapest point differs from job to job.
        wear_alike = graph.exact and 0 < wear_kinds[jobs].min() == wear_kinds[jobs].max()
        yield _Group(graph, jobs, numbers, bool(wear_alike), {})


def _wear_kinds(case: Case) -> Ints:
    """By job: a number that it shares with the jobs that wear just as it does, or else 0."""
    network = case.scenario.network
    structure = [
        case.untouched.final.ta_cm,
        network.rebuilt_ta_cm,
        network.cbr,
        network.wheel_loads,
    ]
    on_aashto = network.curve_numbers == NO_CURVE
    traits = np.vstack(
        [network.curve_numbers, network.service_level_psi, np.where(on_aashto, structure, 0)]
    )
    by_section = kinds_of(traits)
    kinds = 1 + case.jobs.most(by_section)
    kinds[(kinds != 1 + case.jobs.least(by_section)) | case.follows] = 0
    return kinds


def _distinct(layers: Floats) -> tuple[tuple[LayersLeft, ...], Ints]:
    """The pairs that occur, and each job's place among them."""
    codes = np.minimum(layers, 99).T @ [100, 1]
    _, firsts, numbers = np.unique(codes, return_index=True, return_inverse=True)
    return tuple((base, overlays) for base, overlays in layers[:, firsts].T.tolist()), numbers
