"""Approximate dual prices from smaller networks: alike jobs aggregated, and samples.

They only give a starting point. The bound always comes from a pass over the true jobs.
"""

from dataclasses import replace

import numpy as np

from pavexl.model.arrays import KEEP, Choices, Floats, Ints
from pavexl.solver.levelling.pool import Pool
from pavexl.solver.levelling.prices import Relaxation, Stop, find_prices, relax

# Values that agree to so many bits are alike. Prices are rounded to the yen, so none agree exactly.
KIND_BITS = 12
# Kinds that save less than this share of the jobs do not repay the extra pass.
LEAST_SAVING = 0.5
SMALLEST_SAMPLE = 100
JOBS_FOR_EACH_SAMPLED = 12
SAMPLE_TOLERANCE = 5e-3
WIDTH_AFTER_SAMPLE = 0.05


class Aggregation:
    """Jobs that differ only in size, as they do where a ledger's blanks are filled by road class.

    They all tie at the same prices, and would crowd each other's columns out of the pool.
    """

    def __init__(self, whole: Pool, free_objective_yen: Floats) -> None:
        case, size_yen = whole.case, whole.size_yen
        untouched = case.untouched
        per_yen = [
            free_objective_yen,
            case.jobs.total(untouched.cost_by_section_yen),
            *(case.prices_yen * case.offered).sum(axis=0),
        ]
        traits = np.vstack([np.array(per_yen) / size_yen, case.jobs.least(untouched.psi[0])])
        mantissas, exponents = np.frexp(traits)
        jobs = np.arange(len(size_yen))
        alone = np.where((case.fixed != KEEP).any(axis=0), jobs, -1)
        keys = np.vstack([np.ldexp(np.rint(mantissas * 2**KIND_BITS), exponents), alone])
        _, firsts, kinds = np.unique(keys, axis=1, return_index=True, return_inverse=True)

        self._whole = self.pool = whole
        self._of_job, self._size_yen = jobs, size_yen
        if len(firsts) < (1 - LEAST_SAVING) * len(jobs):
            self._of_job = kinds.ravel()
            weights = np.bincount(self._of_job, size_yen) / size_yen[firsts]
            self.pool = Pool(case.part(firsts), weights)

    def for_all_jobs(self, relaxed: Relaxation) -> Relaxation:
        return relaxed if self.pool is self._whole else relax(self._whole, relaxed.prices)

    def share_among(self, jobs: Ints) -> Floats:
        """By kind: the share of its size that is among these jobs."""
        sizes_yen = np.bincount(self._of_job, self._size_yen)
        return np.bincount(self._of_job[jobs], self._size_yen[jobs], len(sizes_yen)) / sizes_yen

    def rounded(self, shares: Floats) -> Choices:
        """The LP's solution rounded to a schedule: each kind's jobs take its columns pro rata."""
        columns = np.flatnonzero(shares)
        columns = columns[np.argsort(self.pool.jobs[columns], kind="stable")]
        # Laid end to end, the columns of kind k cover the stretch from k to k + 1. So do its jobs.
        jobs = np.argsort(self._of_job, kind="stable")
        widths = (self._size_yen / np.bincount(self._of_job, self._size_yen)[self._of_job])[jobs]
        taken = np.searchsorted(shares[columns].cumsum()[:-1], widths.cumsum() - widths / 2)
        return self.pool.schedule(columns[taken][np.argsort(jobs)])


def sampled_prices(
    pool: Pool, supply: Floats, prices: Floats, width: float, stop: Stop
) -> tuple[Floats, float]:
    """Better prices to start from and the width of their box, if there are jobs to sample."""
    if len(pool.case.jobs) < SMALLEST_SAMPLE * JOBS_FOR_EACH_SAMPLED:
        return prices, width
    # Systematic sampling, with probability proportional to size.
    money_yen = pool.weights * pool.size_yen
    chances = np.minimum(money_yen / money_yen.mean() / JOBS_FOR_EACH_SAMPLED, 1)
    chances[(pool.case.fixed != KEEP).any(axis=0)] = 1
    # In order of class and condition, so that the sample has its share of each.
    traits = pool.case.untouched.psi[0], pool.case.scenario.network.road_class
    order = np.lexsort([pool.case.jobs.least(each) for each in traits])
    jobs = np.sort(order[np.diff(np.rint(chances[order].cumsum()), prepend=0) > 0])
    if 2 * len(jobs) > len(chances):
        return prices, width

    sample = Pool(pool.case.part(jobs), (pool.weights / chances)[jobs])
    stop = replace(stop, share=max(stop.share, SAMPLE_TOLERANCE))
    prices, width = sampled_prices(sample, supply, prices, width, stop)
    best, _ = find_prices(sample, supply, relax(sample, prices), width, stop, lambda _: None)
    return best.prices, WIDTH_AFTER_SAMPLE
