"""What ``--json`` prints. Money is in yen. A key, once released, is never renamed or removed."""

from itertools import chain, repeat
from typing import Any

import numpy as np

from pavexl.model.arrays import KEEP
from pavexl.model.stretches import route_names
from pavexl.planning.answers.wording import reason_text, wait_text
from pavexl.planning.comparing.trials import Comparison, Trial
from pavexl.planning.figures import figures_of
from pavexl.planning.forecasting.forecast import Forecast
from pavexl.planning.history import balances_of
from pavexl.planning.outcome import Outcome
from pavexl.planning.sites import Site
from pavexl.planning.study import Line, Study
from pavexl.workbook.book import Book

Json = dict[str, Any]
_PLACE_KEYS = ("route", "direction", "start_m", "end_m", "length_m", "area_m2")


def book_as_json(book: Book) -> Json:
    assert book.outcome is not None
    result = _outcome(book.outcome)
    if book.comparison:
        result["comparison"] = _comparison(book.comparison)
    return result


def forecast_as_json(found: Forecast) -> Json:
    courses = (each.T.round(3).tolist() for each in (found.expected, found.low, found.high))
    bands = ["measured" if each else "assumed" for each in found.band_measured]
    keys = ("id", "soundness", "expected", "low", "high", "band")
    rows = zip(found.ids, found.soundness, *courses, bands, strict=True)
    sections = [dict(zip(keys, row, strict=True)) for row in rows]
    return {"years": list(found.years), "index": found.index, "sections": sections}


def _outcome(outcome: Outcome) -> Json:
    study, answers = outcome.study, outcome.answers
    cost, figures = outcome.life_cycle_cost, figures_of(outcome)
    return {
        "years": list(outcome.years),
        "projects": _projects(outcome),
        "request": outcome.request_yen.tolist(),
        "log": _log(study),
        "life_cycle_cost": cost.total_yen,
        "lower_bound": outcome.lower_bound_yen,
        "shortfall_loss": outcome.shortfall_loss_yen,
        "site_cost": outcome.site_cost_yen,
        "total_cost": outcome.total_cost_yen,
        "total_lower_bound": outcome.total_lower_bound_yen,
        "fresh_saving": outcome.fresh_saving_yen,
        "backlog": outcome.backlog_yen.tolist(),
        "sites": [_site(site) for site in outcome.sites],
        "changes": [
            {
                "id": each.section_id,
                "year_before": each.year_before,
                "year_after": each.year_after,
                "treatment_before": each.treatment_before or None,
                "treatment_after": each.treatment_after or None,
                "cause": each.cause,
            }
            for each in outcome.changes
        ],
        "costs": {
            "repair": cost.repair_yen,
            "maintenance": cost.maintenance_yen,
            "user": cost.user_yen,
            "end_value": cost.end_value_yen,
        },
        "shadow_prices": outcome.shadow_prices.tolist(),
        "latest_allocation": [_line(line, study) for line in outcome.latest_lines],
        "next_request": [_line(line, study) for line in outcome.request_lines],
        "why_not": [
            {
                "id": section_id,
                "year": outcome.open_year,
                "why": wait.kind,
                "text": wait_text(wait, study.language),
                "next_year": wait.next_year,
            }
            for section_id, wait in zip(study.sections.ids, answers.waits, strict=False)
            if wait.kind != "requested"
        ],
        "reserve": [
            {
                "rank": each.site.number,
                **_site(each.site),
                "saving": each.saving_yen,
                "planned_year": each.planned_year,
                "affordable": each.affordable,
            }
            for each in answers.reserve.sites
        ],
        "emergencies": [
            {"id": x.section_id, "year": x.year, "psi": x.psi, "repaired_year": x.repaired_year}
            for x in answers.emergencies
        ],
        "below_level": [
            {
                "id": each.section_id,
                "first_year": each.first_year,
                "years_below": each.years_below,
                "needed": each.needed_yen,
            }
            for each in outcome.shortfalls
        ],
        "decisions": [
            {
                "id": each.work.section_id,
                "year": each.work.year,
                "status": each.work.status,
                "cost": each.cost_yen,
                "spending": each.spending_yen,
                "basis": each.basis,
                "pushed_out": list(each.pushed_out),
            }
            for each in outcome.decision_costs
        ],
        "figures": {
            "revised_years": list(figures.revised_years),
            "cumulative_per_m2": figures.cumulative_yen_m2.tolist(),
            "final_per_m2": figures.final_yen_m2.tolist(),
        },
    }


def _log(study: Study) -> list[Json]:
    balances = balances_of(study)
    return [
        {
            "year": entry.year,
            "requested": entry.requested_yen,
            "notified": entry.settled_on_yen,
            "allocated": entry.allocated_yen,
            "left_over": entry.left_over_yen,
            "committed": balances[entry.year].committed_yen,
            "carried": balances[entry.year].carried_yen,
            "free": balances[entry.year].free_yen,
            "cost_of_cut": entry.cut_cost_yen,
        }
        for entry in study.log
        if entry.settled and entry.settled_on_yen is not None
    ]


def _projects(outcome: Outcome) -> list[Json]:
    simulation, study = outcome.simulation, outcome.study
    keys = [treatment.key for treatment in study.treatments]
    repairs: dict[str, list[Json]] = {section_id: [] for section_id in study.sections.ids}
    by_section = list(repairs.values())
    years, sections = np.nonzero(simulation.treatments != KEEP)
    for section, year, treatment, cost_yen in zip(
        sections.tolist(),
        (years + outcome.years.start).tolist(),
        simulation.treatments[years, sections].tolist(),
        simulation.spending_yen[years, sections].tolist(),
        strict=True,
    ):
        by_section[section].append({"year": year, "treatment": keys[treatment], "cost": cost_yen})
    # Works on removed sections are listed too, so that the repairs add up to the request.
    for work in outcome.retired_works:
        repair = {"year": work.year, "treatment": work.treatment, "cost": work.price_yen or 0}
        repairs.setdefault(work.section_id, []).append(repair)
    table, network = study.sections, outcome.network
    figures = table.number("start_m"), table.number("end_m"), network.length_m, network.area_m2
    columns = [route_names(table), table.text("direction")]
    columns += [np.where(np.isnan(each), np.array(None), each).tolist() for each in figures]
    # A removed section has no place and no size.
    places = chain(zip(*columns, strict=True), repeat(("", "", None, None, 0.0, 0.0)))
    return [
        {"id": section_id, **dict(zip(_PLACE_KEYS, place, strict=True)), "repairs": own}
        for (section_id, own), place in zip(repairs.items(), places, strict=False)
    ]


def _site(site: Site) -> Json:
    return {
        "year": site.year,
        "ids": list(site.section_ids),
        "route": site.route,
        "length_m": site.length_m,
        "treatments": list(site.treatments),
        "cost": site.price_yen,
    }


def _line(line: Line, study: Study) -> Json:
    return {
        "id": line.section_id,
        "year": line.year,
        "verdict": line.verdict,
        "reason": line.reason,
        "why": line.why or None,
        "text": reason_text([line], study),
        "treatment": line.funded_treatment or line.requested_treatment,
        "requested": line.requested_yen,
        "funded": line.funded_yen,
        "deferral_cost": line.deferral_cost_yen,
    }


def _comparison(comparison: Comparison) -> Json:
    return {
        "unlimited": _trial(comparison.unlimited),
        "budgets": [_trial(each) for each in comparison.budgets],
        "rules": [_trial(each) for each in comparison.rules],
        "least_level_budget": comparison.least_level_budget_yen,
        "least_level_budget_after_catch_up": comparison.least_budget_after_catch_up_yen,
        "catch_up_years": comparison.catch_up_years,
    }


def _trial(trial: Trial) -> Json:
    return {
        "rule": trial.rule,
        "budget_share": trial.budget_share,
        "mean_cap": trial.mean_cap_yen,
        "life_cycle_cost": trial.life_cycle_cost.total_yen,
        "lower_bound": trial.lower_bound_yen,
        "shortfall_loss": trial.shortfall_loss_yen,
        "site_cost": trial.site_cost_yen,
        "total_cost": trial.total_cost_yen,
        "total_lower_bound": trial.total_lower_bound_yen,
        "mean_spending": trial.mean_spending_yen,
        "backlog": trial.backlog_yen.tolist(),
        "mean_psi": trial.mean_psi,
        "share_below_level": trial.share_below_level,
        "spending": trial.spending_yen.tolist(),
    }
