"""Take in what the user has typed since the last run, before anything is planned."""

from dataclasses import replace

from pavexl.planning.history.contracts import with_site_entries_shared, with_site_numbers
from pavexl.planning.history.rolling import rolled
from pavexl.planning.history.section_changes import with_changes_applied
from pavexl.planning.history.works import one_row_each, open_year_of
from pavexl.planning.study import Study
from pavexl.problems import Problem


def up_to_date(study: Study) -> tuple[Study, list[Problem]]:
    """For a study that has passed its checks. A second call changes nothing."""
    study, rolling_notices = rolled(study)
    study, change_notices = with_changes_applied(_tidied(with_site_entries_shared(_tidied(study))))
    return with_site_numbers(study), [*rolling_notices, *change_notices]


def _tidied(study: Study) -> Study:
    """One row a work. A carry-over is noted once its year is past, so as to outlast "done"."""
    latest_year = open_year_of(study) - 1
    works = tuple(
        replace(w, carried_from=w.year) if w.status == "carried" and w.year < latest_year else w
        for w in one_row_each(study)
    )
    return study if works == study.works else replace(study, works=works)
