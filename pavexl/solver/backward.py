"""Equation 4, the dynamic programme, for a block of jobs at once.

Let f_n(s, j) be the least cost from year n on for a job that entered state s in year j < n, and
v_n(s) the cost from n on for one just treated into s. With g the year's running cost and p_n(k)
the price of treatment k,

    v_n(s)    = g_n(s, n) + f_{n+1}(s, n)
    f_n(s, j) = min( g_n(s, j) + f_{n+1}(s, j),  min over k of  w_n·p_n(k) + v_n(s after k) )

and after the last year f is minus the value left. All are present values. w_n is the discount
factor plus the price put on year n's money, which is the only way that budgets reach the DP.
Only v is kept: the forward walk recovers f for the one spell that each job is in.

Most roads follow their class's curve, so after a treatment thousands of them have the same PSI year
by year. For a block of such jobs, conditions are worked out for one section and serve them all.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pavexl.model.arrays import KEEP, Flags, Floats, Ints
from pavexl.solver.case import Case
from pavexl.solver.running import RunningCost, terms_of
from pavexl.solver.spells import Spells, ta_ranges_cm
from pavexl.solver.states import NO_STATE, StateGraph, as_layers


class _Move(NamedTuple):
    """A treatment that may end some of a state's spells in one year."""

    treatment: int
    # The row of v that it leads to.
    row: int
    # It is open to these spells, and of those by job where ``in_range`` is true.
    spells: slice
    in_range: Flags | bool


class _Step(NamedTuple):
    """One state in one year."""

    state: int
    # By spell, of which the last begins this year. With the year's factors it gives g by job.
    running: Floats
    moves: list[_Move]
    # For the jobs with a fixed work alone.
    fixed_moves: list[_Move]


class _Year(NamedTuple):
    year: int
    # The jobs with a fixed work.
    fixed: Ints
    # By term and job, where the steps hold the terms of a shared PSI. Else a discount, or 1.
    factors: Floats | float
    steps: list[_Step]


class Recursion:
    """Conditions and running costs do not depend on prices, so they can be kept between runs."""

    def __init__(self, case: Case, graph: StateGraph, ta_cm: Floats, *, wear_alike: bool) -> None:
        """``wear_alike`` says that all the sections have one service level and wear the same."""
        self._case, self._graph, self._wear_alike = case, graph, wear_alike
        wearing = case.scenario.part(np.array([0])) if wear_alike else case.scenario
        thinnest, thickest = ta_ranges_cm(wearing, graph, ta_cm[: len(wearing.network)])
        self._spells = {
            state: Spells(
                wearing,
                graph.last_treatment[state],
                case.open_year + graph.earliest_year[state],
                thinnest[state],
                thickest[state],
            )
            for state in graph.treated_states
        }
        effects = case.scenario.effects
        self._allowed = [effects.layers_allow(as_layers(left))[:, 0] for left in graph.left]
        self._end_yen = {
            state: -case.jobs.total(each.end_value_yen(case.scenario, as_layers(graph.left[state])))
            for state, each in self._spells.items()
        }
        self._kept: list[_Year] = []

    def keep(self) -> None:
        self._kept = list(self._years())

    def fill(self, v: Floats, outlay_yen: Floats) -> None:
        """v has a column a job, and a row for each state and year as ``graph.first_value`` has."""
        f = {state: end_yen.copy() for state, end_yen in self._end_yen.items()}
        first_value = self._graph.first_value
        scratch = np.empty((self._case.years, v.shape[1]))
        for year, fixed, factors, steps in self._kept or self._years():
            times = np.multiply if isinstance(factors, float) else np.matmul
            for state, running, _, _ in steps:
                count = len(running)
                spells = f[state][:count]
                spells += times(running, factors, out=scratch[:count])
                v[first_value[state] + count - 1] = spells[-1]
            outlay = outlay_yen[year]
            for state, running, moves, fixed_moves in steps:
                for treatment, row, open_to, in_range in moves:
                    spells = f[state][open_to]
                    np.minimum(spells, outlay[treatment] + v[row], out=spells, where=in_range)
                if fixed.size:
                    forced = np.full((len(running) - 1, len(fixed)), np.inf)
                    for treatment, row, _, in_range in fixed_moves:
                        total_yen = outlay[treatment, fixed] + v[row, fixed]
                        np.minimum(forced, total_yen, out=forced, where=in_range)
                    f[state][: len(forced), fixed] = forced

    def _years(self) -> Iterator[_Year]:
        """From the last year back."""
        case, settings = self._case, self._case.scenario.settings
        running_cost = RunningCost(case.scenario, case.jobs)
        level_psi = case.scenario.network.service_level_psi[:1]
        # Without growth, a year's running cost depends on age alone, apart from discounting.
        steady_yen = {}
        if not (self._wear_alike or settings.traffic_growth or settings.price_growth):
            undiscounted = running_cost.in_year(0)
            for state, spells in self._spells.items():
                steady_yen[state] = undiscounted.least_yen(*spells.psi_range(case.years - 1))

        for year in reversed(case.open_years):
            cost, discount = running_cost.in_year(year), case.scenario.factors.discount[year]
            fixed, steps = np.flatnonzero(case.fixed[year] != KEEP), []
            for state, spells in self._spells.items():
                count = year - spells.earliest_year + 1
                if count < 1:
                    continue
                worst, best = spells.psi_range(year)
                if self._wear_alike:
                    running = terms_of(best, level_psi)
                elif steady_yen:
                    running = steady_yen[state][-count:]
                else:
                    running = cost.least_yen(worst, best)
                steps.append(_Step(state, running, *self._moves(state, year, worst, best, fixed)))
            factors = cost.by_term_yen() if self._wear_alike else discount if steady_yen else 1.0
            yield _Year(year, fixed, factors, steps)

    def _moves(
        self, state: int, year: int, worst: Floats, best: Floats, fixed: Ints
    ) -> tuple[list[_Move], list[_Move]]:
        """A job's condition is its worst section's."""
        case, graph, effects = self._case, self._graph, self._case.scenario.effects
        moves: list[_Move] = []
        fixed_moves: list[_Move] = []
        if len(best) == 1:
            return moves, fixed_moves
        job_best = best[:-1] if self._wear_alike else case.jobs.least(best[:-1])
        job_worst = job_best if worst is best else case.jobs.least(worst[:-1])
        fixed_min_psi = case.fixed_min_psi(year, fixed) if fixed.size else None
        for treatment, following in enumerate(graph.successor[state]):
            if following == NO_STATE or year < self._spells[following].earliest_year:
                continue
            row = graph.first_value[following] + year - self._spells[following].earliest_year
            allowed = self._allowed[state][treatment]
            if fixed_min_psi is not None:
                floor_psi = fixed_min_psi[treatment]
                psi = job_best if self._wear_alike else job_best[:, fixed]
                sound = (psi >= floor_psi) & (allowed | np.isinf(floor_psi))
                fixed_moves.append(_Move(treatment, row, slice(None), sound))

            old_enough = len(best) - max(1, int(effects.interval_years[treatment]))
            repeats = treatment == graph.last_treatment[state] and not effects.repeatable[treatment]
            if old_enough < 1 or repeats or not allowed:
                continue
            open_to = self._in_range(treatment, job_worst[:old_enough], job_best[:old_enough])
            if open_to:
                moves.append(_Move(treatment, row, *open_to))
        return moves, fixed_moves

    def _in_range(
        self, treatment: int, worst: Floats, best: Floats
    ) -> tuple[slice, Flags | bool] | None:
        """The spells, and within them the jobs, whose condition allows a treatment."""
        scenario = self._case.scenario
        min_psi, max_psi = scenario.effects.min_psi[treatment], scenario.effects.max_psi[treatment]
        if min_psi == -np.inf and max_psi == np.inf:
            return slice(len(best)), True
        in_range = best >= min_psi + scenario.settings.margin_psi
        bad_enough = worst <= max_psi
        in_range &= bad_enough if self._wear_alike else bad_enough | self._case.follows
        rows = (in_range[:, 0] if self._wear_alike else in_range.any(axis=1)).nonzero()[0]
        if not rows.size:
            return None
        spells = slice(rows[0], rows[-1] + 1)
        # NumPy is several times faster with no mask.
        unbroken = self._wear_alike and len(rows) == spells.stop - spells.start
        return spells, True if unbroken else in_range[spells]
