"""An office's years, lived through at random: what must hold whatever it does."""

from dataclasses import replace

import numpy as np
import pytest

from pavexl.planning.examples import town_example
from pavexl.planning.history.revision import revise_plan, undo_revision
from pavexl.planning.plan import make_plan
from pavexl.planning.study import Work
from tests.studies import FIRST, TODAY, revised, with_column, with_settings, with_works


def edited_during_the_year(study, year, random):
    """Prices rise, sections are inspected, and one work comes in under its price."""
    dearer = tuple(replace(t, price_yen_m2=t.price_yen_m2 * 1.07) for t in study.treatments)
    inspected = random.random(len(study.sections)) < 0.2
    for key, value in (("mci", random.uniform(2, 9)), ("inspection_year", year + 1)):
        study = with_column(study, key, np.where(inspected, value, study.sections.number(key)))
    funded = [w for w in study.works if (w.year, w.status) == (year, "allocated")][:1]
    done = [Work(w.section_id, year, "done", price_yen=w.price_yen - 1000) for w in funded]
    return with_works(replace(study, treatments=dearer), *done), 1000 * len(done)


@pytest.mark.parametrize(
    ("seed", "limits"),
    [(0, {}), (1, {}), (2, {"annual_cap": 20_000_000}), (3, {"total_budget": 120_000_000})],
)
def test_six_years_of_cuts_and_edits_keep_the_books_straight(seed, limits):
    random = np.random.default_rng(seed)
    study = replace(with_settings(town_example("en", 30, TODAY), years=8, **limits), works=())
    spent_yen = []
    for n, year in enumerate(range(FIRST, FIRST + 6)):
        plan = make_plan(study)
        assert plan.request_yen[:n].tolist() == spent_yen
        notified_yen = int(plan.request_yen[n] * random.choice([0, 0.4, 0.8, 1, 1.5]))
        outcome = revised(study, {year: notified_yen})

        entry, lines = outcome.study.log_entry(year), outcome.latest_lines
        assert entry.requested_yen == plan.request_yen[n] == sum(x.requested_yen for x in lines)
        assert entry.allocated_yen == outcome.request_yen[n] == sum(x.funded_yen for x in lines)
        assert entry.allocated_yen <= notified_yen
        assert outcome.request_yen[n + 1 :].max() <= limits.get("annual_cap", np.inf)
        assert outcome.request_yen.sum() <= limits.get("total_budget", np.inf)
        assert revise_plan(outcome.study).study == outcome.study
        assert undo_revision(outcome.study) == study

        study, saved_yen = edited_during_the_year(outcome.study, year, random)
        spent_yen.append(entry.allocated_yen - saved_yen)
