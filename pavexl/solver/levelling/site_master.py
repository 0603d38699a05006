"""The best plan of a small network with sites, by a MIP over all the columns that could be in it.

Beside a variable for each column it has one for each possible site and year. A job's next work is
in a year exactly if one site of that year covers it.
"""

import numpy as np

from pavexl.model.arrays import KEEP, Floats, Ints
from pavexl.solver.levelling.deviations import add_all_within
from pavexl.solver.levelling.master import new_model
from pavexl.solver.levelling.pool import Pool
from pavexl.solver.levelling.prices import Relaxation
from pavexl.solver.sites.chains import counts_before
from pavexl.solver.sites.layout import SiteLayout

MOST_JOBS, MOST_COLUMNS, NODES = 20, 1500, 500


def best_plan_with_sites(
    pool: Pool, layout: SiteLayout, relaxed: Relaxation, supply: Floats, to_beat_yen: float
) -> tuple[Ints, float] | None:
    """A plan and a bound on all plans, or None where the columns are too many to list."""
    case, walk = pool.case, relaxed.walk
    # No plan's sites can save more than all the shares that they replace.
    regret_yen = to_beat_yen - relaxed.bound_yen(supply) + case.site_share_yen.sum()
    if len(case.jobs) > MOST_JOBS or not add_all_within(
        pool, relaxed.paths, regret_yen, MOST_COLUMNS
    ):
        return None
    worked = pool.schedules != KEEP
    next_years = np.where(worked.any(axis=1), worked.argmax(axis=1), case.years)
    positions = np.full(len(case.jobs), -1)
    positions[layout.jobs] = layout.units.of_section
    discount = np.append(case.scenario.factors.discount[:-1], 0)
    shares_yen = (case.site_share_yen * (positions >= 0))[pool.jobs] * discount[next_years]

    chains, years = layout.chains, layout.years(walk)
    starts, ends = np.nonzero(np.triu(chains.of_position[:, None] == chains.of_position))
    allowed = chains.sizes_allowed(starts, ends, counts_before(years.may_be_short))
    spans, site_years = np.nonzero(allowed[:, :-1])
    starts, ends = starts[spans], ends[spans]

    costs_yen = np.append(pool.objective_yen - shares_yen, years.opening_yen[site_years])
    # Each job has one column, so its least cost can be taken off, which HiGHS's tolerances need.
    floors_yen = costs_yen[pool.cheapest(costs_yen[: len(pool)])]
    costs_yen[: len(pool)] -= floors_yen[pool.jobs]
    unit_yen, count = max(regret_yen, 1) / 1000, len(costs_yen)
    highs = new_model(mip_max_nodes=NODES, mip_rel_gap=0.0, mip_feasibility_tolerance=1e-9)
    highs.addVars(count, np.zeros(count), np.ones(count))
    highs.changeColsCost(count, np.arange(count), costs_yen / unit_yen)
    highs.changeColsIntegrality(count, np.arange(count), np.ones(count, dtype=np.uint8))

    def add_row(
        least: float, most: float, of_columns: Floats, of_sites: Floats | float = 0
    ) -> None:
        row = np.append(of_columns, of_sites + np.zeros(len(spans)))
        highs.addRow(least, most, np.count_nonzero(row), np.flatnonzero(row), row[row != 0])

    for resource in np.flatnonzero(np.isfinite(supply)):
        scale_yen = max(supply[resource], 1)
        add_row(-np.inf, (supply[resource] + 0.5) / scale_yen, pool.usage[:, resource] / scale_yen)
    for job, position in enumerate(positions.tolist()):
        own, first_part = pool.jobs == job, pool.jobs == np.argmax(positions == position)
        add_row(1, 1, own.astype(float))
        for year in case.open_years if position >= 0 else ():
            covers = (starts <= position) & (position <= ends) & (site_years == year - walk.year)
            add_row(0, 0, (own & (next_years == year)).astype(float), -covers.astype(float))
            add_row(0, 0, worked[:, year] * (own.astype(float) - first_part))
    highs.run()

    solution = highs.getSolution()
    if not solution.value_valid:
        return None
    taken = np.flatnonzero(np.array(solution.col_value[: len(pool)]) > 0.5)
    bound_yen = floors_yen.sum() + highs.getInfo().mip_dual_bound * unit_yen
    return taken[np.argsort(pool.jobs[taken])], min(float(bound_yen), to_beat_yen)
