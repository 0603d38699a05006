"""Equation 4, the dynamic programme, for a block of jobs at once.

Let f_n(s, j) be the least cost from year n on for a job that entered state s in year j < n, and
v_n(s) the cost from n on for one just treated into s. With g the year's running cost and p_n(k)
the price of treatment k,

    v_n(s)    = g_n(s, n) + f_{n+1}(s, n)
    f_n(s, j) = min( g_n(s, j) + f_{n+1}(s, j),  min over k of  w_n·p_n(k) + v_n(s after k) )

and after the last year f is minus the value left. All are present values. w_n is the discount
factor plus the price put on year n's money, which is the only way that budgets reach the DP.
Only v is kept: the forward walk recovers f for the one spell that each job is in.
"""

import numpy as np

from pavexl.model.arrays import KEEP, Floats, Ints
from pavexl.solver.case import Case
from pavexl.solver.running import RunningCost
from pavexl.solver.spells import Spells, ta_ranges_cm
from pavexl.solver.states import NO_STATE, StateGraph


def fill_treated_values(
    v: Floats, case: Case, graph: StateGraph, ta_cm: Floats, money_weights: Floats
) -> None:
    """v has a column a job, and a row for each state and year as ``graph.first_value`` has them."""
    _Recursion(v, case, graph, ta_cm).run(money_weights)


class _Recursion:
    def __init__(self, v: Floats, case: Case, graph: StateGraph, ta_cm: Floats) -> None:
        self.v, self.case, self.graph = v, case, graph
        thinnest, thickest = ta_ranges_cm(case.scenario, graph, ta_cm)
        self.spells = {
            state: Spells(
                case,
                graph.last_treatment[state],
                case.open_year + graph.earliest_year[state],
                thinnest[state],
                thickest[state],
            )
            for state in graph.treated_states
        }
        self.f = {s: -case.jobs.total(each.end_value_yen()) for s, each in self.spells.items()}

    def run(self, money_weights: Floats) -> None:
        case = self.case
        running = RunningCost(case.scenario, case.jobs, case.shortfall_charge)
        settings = case.scenario.settings
        # Without growth, a year's running cost depends on age alone, apart from discounting.
        steady_yen, scratch = {}, np.empty((case.years, len(case.jobs)))
        if not (settings.traffic_growth or settings.price_growth):
            undiscounted = running.in_year(0)
            for state, spells in self.spells.items():
                steady_yen[state] = undiscounted.least_yen(*spells.psi_range(case.years - 1))

        for year in reversed(case.open_years):
            cost, discount = running.in_year(year), case.scenario.factors.discount[year]
            psi_ranges = {}
            for state, spells in self.spells.items():
                count = year - spells.earliest_year + 1
                if count < 1:
                    break
                psi_ranges[state] = spells.psi_range(year)
                f = self.f[state][:count]
                if steady_yen:
                    f += np.multiply(steady_yen[state][-count:], discount, out=scratch[:count])
                else:
                    f += cost.least_yen(*psi_ranges[state])
                self.v[self.graph.first_value[state] + count - 1] = f[-1]

            outlay = np.where(
                case.offered[year], money_weights[year] * case.prices_yen[year], np.inf
            )
            if case.penalties_yen is not None:
                outlay += case.penalties_yen[year]
            fixed = np.flatnonzero(case.fixed[year] != KEEP)
            for state, (worst_psi, best_psi) in psi_ranges.items():
                if len(best_psi) > 1:
                    self._weigh_treatments(state, year, outlay, worst_psi, best_psi, fixed)

    def _weigh_treatments(
        self, state: int, year: int, outlay: Floats, worst: Floats, best: Floats, fixed: Ints
    ) -> None:
        """Lower f where a treatment beats keeping. A job's condition is its worst section's."""
        case, effects = self.case, self.case.scenario.effects
        job_best = case.jobs.least(best[:-1])
        job_worst = job_best if worst is best else case.jobs.least(worst[:-1])
        f = self.f[state][: len(job_best)]
        totals_yen = {}
        for treatment, following in enumerate(self.graph.successor[state]):
            if following == NO_STATE or year < self.spells[following].earliest_year:
                continue
            row = self.graph.first_value[following] + year - self.spells[following].earliest_year
            total_yen = totals_yen[treatment] = outlay[treatment] + self.v[row]

            old_enough = len(f) + 1 - max(1, int(effects.interval_years[treatment]))
            repeats = treatment == self.graph.last_treatment[state]
            if old_enough < 1 or (repeats and not effects.repeatable[treatment]):
                continue
            min_psi, max_psi = effects.min_psi[treatment], effects.max_psi[treatment]
            if min_psi > -np.inf or max_psi < np.inf:
                in_range = job_best[:old_enough] >= min_psi
                in_range &= job_worst[:old_enough] <= max_psi
                total_yen = np.where(in_range, total_yen, np.inf)
            np.minimum(f[:old_enough], total_yen, out=f[:old_enough])

        if fixed.size:
            min_psi = case.fixed_min_psi(year, fixed)
            forced = np.full((len(f), len(fixed)), np.inf)
            for treatment, total_yen in totals_yen.items():
                sound_enough = job_best[:, fixed] >= min_psi[treatment]
                np.minimum(forced, total_yen[fixed], out=forced, where=sound_enough)
            f[:, fixed] = forced
