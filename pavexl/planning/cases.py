"""Turn a study into the solver's terms: a scenario and a case."""

from dataclasses import replace

import numpy as np

from pavexl.model.arrays import KEEP, Ints
from pavexl.model.filling import fill_network
from pavexl.model.renewal import with_end_value
from pavexl.model.scenario import Scenario
from pavexl.planning.history import (
    commitments_of,
    earlier_works_of,
    open_year_of,
    sections_for_planning,
)
from pavexl.planning.routes import runs_of
from pavexl.planning.sites import chains_of_units
from pavexl.planning.study import Study, job_numbers
from pavexl.solver.case import Case, Commitments
from pavexl.solver.jobs import Jobs
from pavexl.solver.sites.chains import Chains
from pavexl.solver.sites.layout import SiteLayout

# Works after a section's next will be grouped anew when their time comes. Until then each bears
# its share of a site of this length, or of its whole run if that is shorter.
USUAL_SITE_M = 400.0


def scenario_of(study: Study) -> Scenario:
    settings, sections = study.settings, sections_for_planning(study)
    network = fill_network(sections, study.road_classes, settings)
    scenario = Scenario.of(settings, network, sections, study.treatments, study.road_classes)
    return with_end_value(replace(scenario, earlier_works=earlier_works_of(study)))


def case_of(study: Study, scenario: Scenario | None = None) -> Case:
    """Pass the scenario again when only the works and the log have changed."""
    return _with_sites(study, *_with_jobs_in_parts(case_of_whole_jobs(study, scenario)))


def case_of_whole_jobs(study: Study, scenario: Scenario | None = None) -> Case:
    """Every named job has one treatment throughout, and sites cost nothing."""
    jobs = Jobs(job_numbers(study))
    return Case(
        scenario or scenario_of(study),
        jobs,
        commitments_of(study),
        open_year_of(study) - study.settings.first_year,
        site_share_yen=np.zeros(len(jobs)),
        follows=np.zeros(len(jobs), dtype=bool),
    )


def _with_jobs_in_parts(case: Case) -> tuple[Case, Ints]:
    """Divide each named job by what its sections can take, so that each part has its own treatment.

    Also returns each part's named job, whose years it shares.
    """
    named, scenario, commitments = case.jobs, case.scenario, case.commitments
    joint = np.flatnonzero((np.bincount(named.of_section) > 1)[named.of_section])
    if not joint.size or not case.open_years:
        return case, np.arange(len(named))
    effects, untouched = scenario.effects, case.untouched
    programme = slice(case.open_year, case.open_year + scenario.settings.programme_years)
    psi = untouched.psi[programme, None, joint] - scenario.settings.margin_psi
    # A work that one section of a job is promised, or denied, holds for all of them.
    own, of_job = commitments.treatments, case.fixed[:, named.of_section]
    is_open = (np.arange(case.years) >= case.open_year)[:, None]
    treatments = np.where(is_open & (own < 0), of_job, own)
    needs = np.vstack(
        [
            named.of_section[joint],
            (psi >= effects.min_psi[:, None]).sum(axis=0),
            scenario.offered[:, joint],
            np.minimum(untouched.final.layers, 99)[:, joint],
            treatments[case.open_year :, joint],
        ]
    )
    keys = named.of_section.copy()
    keys[joint] = len(named) + np.unique(needs, axis=1, return_inverse=True)[1].ravel()
    _, firsts, numbers = np.unique(keys, return_index=True, return_inverse=True)
    if len(firsts) == len(named):
        return case, np.arange(len(named))

    parts = Jobs(np.argsort(np.argsort(firsts))[numbers])
    before_start = np.arange(case.years)[:, None] < case.start_year
    forbidden = (named.most(commitments.forbidden) | before_start)[:, named.of_section]
    psi_now = untouched.psi[case.open_year]
    is_worst = psi_now == named.least(psi_now)[named.of_section]
    in_parts = replace(
        case,
        jobs=parts,
        commitments=Commitments(treatments, commitments.agreed_yen, forbidden),
        site_share_yen=np.zeros(len(parts)),
        follows=~parts.most(is_worst),
    )
    return in_parts, parts.least(named.of_section)


def _with_sites(study: Study, case: Case, unit_of_job: Ints) -> Case:
    settings, units = study.settings, Jobs(unit_of_job)
    grouping = settings.site_cost > 0
    if not case.open_years or not (grouping or len(units) < len(case.jobs)):
        return case
    job_m = case.jobs.total(case.scenario.network.length_m)
    unit_m, unit_of_section = units.total(job_m), unit_of_job[case.jobs.of_section]
    workable = case.jobs.least(case.scenario.offered).any(axis=0) | (case.fixed != KEEP).any(axis=0)
    runs = runs_of(study) if grouping else []
    chains = chains_of_units(runs, unit_of_section, units.most(workable).tolist())
    order = np.array([unit for chain in chains for unit in chain], dtype=np.int64)
    sizes = np.array([len(chain) for chain in chains])

    run_m = np.empty(len(units))
    run_m[order] = np.repeat(np.add.reduceat(unit_m[order], sizes.cumsum() - sizes), sizes)
    usual_m = np.clip(USUAL_SITE_M, settings.least_site_m or 0, settings.greatest_site_m or np.inf)
    site_m = np.maximum(np.minimum(run_m, usual_m), unit_m)
    case = replace(case, site_share_yen=settings.site_cost * job_m / site_m[unit_of_job])

    # A job with no neighbour is a site by itself, which its share already pays for.
    shared = (np.repeat(sizes, sizes) > 1) | (np.bincount(unit_of_job)[order] > 1)
    if not shared.any():
        return case
    begins_chain = np.isin(np.arange(len(order)), sizes.cumsum() - sizes)[shared]
    order = order[shared]
    least_m = np.minimum(run_m[order], (settings.least_site_m or 0) * grouping)
    laid = Chains(begins_chain, unit_m[order], least_m, settings.greatest_site_m or np.inf)
    layout = SiteLayout(*units.part(order), laid, settings.site_cost, settings.programme_years)
    return replace(case, sites=layout)
