"""Turn a study into the solver's terms: a scenario and a case."""

from dataclasses import replace

from pavexl.model.filling import fill_network
from pavexl.model.renewal import with_end_value
from pavexl.model.scenario import Scenario
from pavexl.planning.history import (
    banned_years,
    commitments_of,
    earlier_works_of,
    limits_of,
    open_year_of,
    retired_works,
    standing_works,
)
from pavexl.planning.study import Study, job_numbers
from pavexl.solver.case import Case
from pavexl.solver.jobs import Jobs

__all__ = ["banned_years", "case_of", "job_numbers", "limits_of", "open_year_of", "retired_works", "scenario_of", "standing_works"]  # fmt: skip  # noqa: E501


def scenario_of(study: Study) -> Scenario:
    settings, sections = study.settings, study.sections
    network = fill_network(sections, study.road_classes, settings)
    scenario = Scenario.of(settings, network, sections, study.treatments, study.road_classes)
    return with_end_value(replace(scenario, earlier_works=earlier_works_of(study)))


def case_of(study: Study, scenario: Scenario | None = None) -> Case:
    """Pass the scenario again when only the works and the log have changed."""
    return Case(
        scenario or scenario_of(study),
        Jobs(job_numbers(study)),
        commitments_of(study),
        open_year_of(study) - study.settings.first_year,
        study.settings.shortfall_charge,
    )
