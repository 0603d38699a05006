"""Levelling's proven gaps and its speed, beside one direct MIP. The networks are synthetic.

``python -m tests.benchmarks.levelling [gaps] [direct] [large] [office]`` runs some of the parts.
"""

import sys
import time
from itertools import combinations
from typing import NamedTuple

import highspy
import numpy as np

from pavexl.planning.cases import case_of
from pavexl.planning.examples import synthetic_network
from pavexl.solver.levelling import level, year_by_year
from pavexl.solver.limits import Limits
from pavexl.solver.policy import solve
from pavexl.solver.walk import Walk
from tests import plain_recursion
from tests.studies import with_settings

SHARES = (0.5, 0.6, 0.7, 0.8, 0.9, 1.0)
SEEDS = 3
DIRECT_SECONDS = 120.0


class Levelled(NamedTuple):
    cost_yen: float
    gap: float
    seconds: float


def flat_caps(case, share):
    """A share of the mean request of the plan with no limits."""
    total_yen = case.price(Walk(solve(case)).finish()).spending_yen.sum()
    return Limits(np.full(case.years, np.floor(share * total_yen / case.years)))


def levelled(case, limits):
    start = time.process_time()
    solution = level(case, limits)
    seconds = time.process_time() - start
    cost_yen = case.objective_yen(solution.schedule)
    return Levelled(cost_yen, 1 - solution.lower_bound_yen / cost_yen, seconds)


def spells(project, years, cap_yen, most_repairs):
    """Repairs so far, the year of the last (-1 for none), the year of the next, and the cost."""
    area_m2 = project["length_m"] * project["width_m"]
    vehicle_km = project["traffic_per_lane"] * project["lanes"] * 365 * project["length_m"] / 1000
    price_yen, ta_cm = round(4000 * area_m2), project["ta_cm"]
    for repairs in range(1 + (most_repairs if price_yen <= cap_yen else 0)):
        first_age = 0 if repairs else project["age_years"]
        wear = project["wheel_loads"], project["cbr"]
        psi = np.array([plain_recursion.psi(ta_cm, first_age + n, *wear) for n in range(years)])
        running_yen = (168.24 - 27.52 * psi) * area_m2
        running_yen += (7.38 - 3.44 * psi + 0.4 * psi**2) * vehicle_km
        until_yen = np.append(0, (running_yen / 1.05 ** np.arange(years)).cumsum())
        if repairs:
            for start, end in combinations(range(repairs - 1, years + 1), 2):
                yield repairs, start, end, (price_yen + until_yen[end - start]) / 1.05**start
        else:
            yield from ((0, -1, end, until_yen[end]) for end in range(years + 1))
        ta_cm = 5 + 0.8 * ta_cm


def direct_mip(study, cap_yen, most_repairs, seconds=np.inf):
    """The cost and bound, under the paper preset, of a MIP that shares no code with pavexl.

    Each project is a path of spells between repairs, with a binary variable for each spell.
    """
    years, million = study.settings.years, 1e6
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("mip_rel_gap", 0.0)
    rows = {year: year for year in range(years)}
    least, most = [-np.inf] * years, [cap_yen / million] * years
    costs, starts, indices, values = [], [], [], []
    for number in range(len(study.sections)):
        project = plain_recursion.project_at(study.sections, number)
        price = round(4000 * project["length_m"] * project["width_m"]) / million
        for repairs, start, end, cost_yen in spells(project, years, cap_yen, most_repairs):
            entries = {(number, repairs, start): 1}
            entries |= {(number, repairs + 1, end): -1} if end < years else {}
            entries |= {start: price} if repairs else {}
            for row in (row for row in entries if row not in rows):
                rows[row] = len(rows)
                least.append(row[1] == 0)
                most.append(row[1] == 0)
            costs.append(cost_yen / million)
            starts.append(len(indices))
            indices += [rows[row] for row in entries]
            values += entries.values()
    count, ones = len(costs), np.ones(len(costs))
    highs.addRows(len(rows), least, most, 0, np.zeros(len(rows)), [], [])
    highs.addCols(count, costs, 0 * ones, ones, len(indices), starts, indices, values)
    highs.changeColsIntegrality(count, np.arange(count), ones.astype(np.uint8))
    # HiGHS's own limit is by the wall clock, which would cheat it on a busy machine.
    deadline = time.process_time() + seconds
    highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(time.process_time() > deadline))
    highs.run()
    info = highs.getInfo()
    return info.objective_function_value * million, info.mip_dual_bound * million


def gaps():
    print(f"paper preset, 25 years: the worst proven gap of {SEEDS} networks, by cap")
    for sections in (40, 200, 2000):
        cases = [case_of(synthetic_network(sections, "paper", seed)) for seed in range(SEEDS)]
        _print_row(f"{sections:,} projects", cases, SHARES)


def direct():
    study = synthetic_network(200, "paper")
    case = case_of(study)
    limits = flat_caps(case, 0.7)
    ours = levelled(case, limits)
    print("200 projects, cap 70%")
    print(f"  level: {ours.cost_yen:,.0f} yen, gap {ours.gap:.3%}, {ours.seconds:.1f} s of CPU")
    yearly_yen = case.price(year_by_year(case, limits)).cost_yen.sum()
    print(f"  a year at a time: {yearly_yen:,.0f} yen")
    # The MIP is spared the schedules with more repairs than any project wants.
    most_repairs = int((Walk(solve(case)).finish() >= 0).sum(axis=0).max())
    start = time.process_time()
    cost_yen, bound_yen = direct_mip(study, limits.caps_yen[0], most_repairs, DIRECT_SECONDS)
    seconds = time.process_time() - start
    gap = 1 - bound_yen / cost_yen
    print(f"  direct MIP: {cost_yen:,.0f} yen, gap {gap:.3%}, {seconds:.0f} s of CPU")
    print(f"  the MIP's bound is {1 - bound_yen / ours.cost_yen:.3%} below the levelled plan")


def large():
    print("10,000 projects, 40 years, caps of 50, 70 and 100%")
    case = case_of(with_settings(synthetic_network(10_000, "paper"), years=40))
    _print_row("paper", [case], (0.5, 0.7, 1.0))


def _print_row(name, cases, shares):
    runs = [[levelled(case, flat_caps(case, share)) for case in cases] for share in shares]
    cells = [
        f"{share:.0%}: {max(r.gap for r in row):.4%}"
        for share, row in zip(shares, runs, strict=True)
    ]
    seconds = [run.seconds for row in runs for run in row]
    print(
        f"  {name}",
        *cells,
        f"{min(seconds):.1f}-{max(seconds):.1f} s of CPU",
        sep=" | ",
        flush=True,
    )


def main():
    parts = {part.__name__: part for part in (gaps, direct, large)}
    for name in sys.argv[1:] or parts:
        parts[name]()


if __name__ == "__main__":
    main()
