"""Faults that no single cell shows: tables that contradict each other, or leave a gap."""

from pavexl.model.filling import fill_network
from pavexl.planning.checks.budget_log import check_log
from pavexl.planning.checks.report import Report
from pavexl.planning.checks.sections import check_sections
from pavexl.planning.checks.standards import check_standards
from pavexl.planning.checks.works import check_works
from pavexl.planning.study import Study
from pavexl.problems import InputError, Problem

__all__ = ["check_study", "require_sound"]


def check_study(study: Study) -> tuple[tuple[Problem, ...], tuple[Problem, ...]]:
    """Every error, and every warning."""
    report = Report(study)
    check_standards(study, report)
    # Sections cannot be filled in from classes that are themselves at fault.
    network = None
    if not report.errors:
        network = fill_network(study.sections, study.road_classes, study.settings)
    check_sections(study, network, report)
    check_log(study, report)
    check_works(study, network, report)
    return tuple(report.errors), tuple(report.warnings)


def require_sound(study: Study) -> None:
    errors, _ = check_study(study)
    if errors:
        raise InputError(errors, study.language)
