"""Faults that no single cell shows: tables that contradict each other, or leave a gap."""

from pavexl.model.filling import fill_network
from pavexl.planning.checks.faults import Faults
from pavexl.planning.checks.sections import check_sections
from pavexl.planning.checks.standards import check_standards
from pavexl.planning.forecasting.disagreements import disagreements_of
from pavexl.planning.funding import funding_problems
from pavexl.planning.history.log_checks import check_log
from pavexl.planning.history.upkeep import up_to_date
from pavexl.planning.history.work_checks import check_works
from pavexl.planning.study import Study
from pavexl.problems import InputError, Problem

__all__ = ["check_study", "checked", "require_sound"]


def check_study(study: Study) -> tuple[tuple[Problem, ...], tuple[Problem, ...]]:
    """Every error, and every warning."""
    faults = Faults(study)
    check_standards(study, faults)
    # Sections cannot be filled in from classes that are themselves at fault.
    network = None
    if not faults.errors:
        network = fill_network(study.sections, study.road_classes, study.settings)
    check_sections(study, network, faults)
    check_log(study, faults)
    check_works(study, network, faults)
    faults.warnings += funding_problems(study)
    if not faults.errors:
        faults.warnings += disagreements_of(study)
    return tuple(faults.errors), tuple(faults.warnings)


def require_sound(study: Study) -> tuple[Problem, ...]:
    """The warnings about a study that has no errors."""
    errors, warnings = check_study(study)
    if errors:
        raise InputError(errors, study.language)
    return warnings


def checked(study: Study) -> tuple[Study, tuple[Problem, ...]]:
    """A sound study with all that was typed since the last run taken in, and its warnings."""
    warnings = require_sound(study)
    current, notices = up_to_date(study)
    if current.works is not study.works or current.sections is not study.sections:
        warnings = require_sound(current)
    return current, (*notices, *warnings)
