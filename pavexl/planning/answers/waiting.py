"""Why each section is not repaired in the first open year."""

from typing import Literal, NamedTuple

import numpy as np

from pavexl.model.arrays import KEEP, Flags, Floats
from pavexl.planning.answers.grouping import (
    NEVER,
    named_jobs,
    next_work_years,
    of_whole_job,
    spare_yen,
)
from pavexl.planning.draft import Draft

WaitKind = Literal[
    "requested",
    "patch_only",
    "surface",
    "no_treatment",
    "later_record",
    "forbidden",
    "fixed_later",
    "sound",
    "barred",
    "not_due",
    "loss_is_less",
    "too_dear",
    "money",
    "site",
    "as_planned",
]


class Wait(NamedTuple):
    kind: WaitKind
    # For "not_due" and "loss_is_less", what a repair now would add. For "too_dear" and "money",
    # its price. For "as_planned", what it would save. All are of the section's whole job.
    yen: int
    # The fiscal year of its next work, if the plan has one.
    next_year: int | None


def waits_of(draft: Draft) -> tuple[Wait, ...]:
    """By section. The first answer that holds is given: rules, then need, then money."""
    case, settings, year = draft.case, draft.study.settings, draft.case.open_year
    if not case.open_years:
        return ()
    scenario, job = case.scenario, case.jobs.of_section
    prices_yen, costs_yen = draft.free_walk(np.arange(len(case.jobs)), year).options()
    is_open = np.isfinite(costs_yen[1:])
    # With no limit on money: what the best repair now saves, and the least that a paying one costs.
    savings_yen = np.subtract(
        costs_yen[0], costs_yen[1:], where=is_open, out=np.zeros(is_open.shape)
    )
    named = named_jobs(draft)
    best_yen = np.where(is_open, savings_yen, -np.inf).max(axis=0)
    saving_yen = of_whole_job(case.jobs, best_yen, named)
    worthwhile = is_open & ((savings_yen > 0) | (savings_yen == best_yen))
    least_yen = np.where(worthwhile, prices_yen[1:], np.inf).min(axis=0)
    price_yen = of_whole_job(case.jobs, least_yen, named)

    next_year = next_work_years(draft.simulation, year)
    is_fixed_next = (next_year != NEVER) & (case.fixed[next_year, job] != KEEP)
    is_below = draft.simulation.below_level[year]
    is_barred, is_due = np.isneginf(saving_yen), saving_yen > 0
    best_psi = np.where(scenario.offered, scenario.effects.max_psi[:, None], -np.inf).max(axis=0)
    patched = np.array([each.patch_only for each in draft.study.road_classes])
    cap_yen = draft.limits.caps_yen[year]
    is_grouped = np.full(len(job), bool(settings.site_cost))
    no_figure = np.zeros(len(job))
    answers: list[tuple[WaitKind, Flags, Floats]] = [
        ("requested", next_year == year, no_figure),
        ("patch_only", patched[scenario.network.road_class], no_figure),
        ("surface", ~scenario.planned & (scenario.network.surface != "asphalt"), no_figure),
        ("no_treatment", ~scenario.planned, no_figure),
        ("later_record", case.start_year[job] > year, no_figure),
        ("forbidden", case.jobs.most(case.commitments.forbidden[year])[job], no_figure),
        ("fixed_later", is_fixed_next & ~is_due, no_figure),
        ("sound", is_barred & (draft.simulation.psi[year] > best_psi), no_figure),
        ("barred", is_barred, no_figure),
        ("loss_is_less", ~is_due & is_below, -saving_yen),
        ("not_due", ~is_due, -saving_yen),
        ("too_dear", (price_yen > cap_yen) & (cap_yen > 0), price_yen),
        ("money", price_yen > spare_yen(draft), price_yen),
        ("site", is_grouped, no_figure),
        ("as_planned", is_due, saving_yen),
    ]
    kinds, holds, figures_yen = zip(*answers, strict=True)
    first = np.argmax(holds, axis=0)
    figure_yen = np.array(figures_yen)[first, np.arange(len(job))].round().astype(np.int64)
    return tuple(
        Wait(kinds[answer], yen, None if when == NEVER else settings.first_year + when)
        for answer, yen, when in zip(
            first.tolist(), figure_yen.tolist(), next_year.tolist(), strict=True
        )
    )
