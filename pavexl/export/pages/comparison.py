"""The comparison of budgets, and of the plan with two rules of thumb."""

from collections.abc import Sequence
from dataclasses import replace
from math import ceil

from pavexl.export.document import (
    Block,
    Graph,
    GraphRow,
    GraphSeries,
    Look,
    Page,
    PageColumn,
    PageTable,
    Text,
    filled,
)
from pavexl.export.report import PlanReport
from pavexl.planning.comparing.trials import Comparison, Trial
from pavexl.planning.outcome import ROUNDING_GAP
from pavexl.xlsx.colours import BLUE, ORANGE


def comparison_page(report: PlanReport, comparison: Comparison) -> Page:
    reference, own = comparison.rules[0], comparison.uses_own_limits
    trials = [*comparison.budgets, comparison.unlimited]
    names = [_budget_name(report, comparison, trial) for trial in trials]
    budgets = _table(report, report.column("budget", names), trials, comparison)
    # Without limits of its own, the plan handed in is not the levelled one that the rules meet.
    rule_names = [report.common(f"rule.{trial.rule}") for trial in comparison.rules]
    rule_names[0] = rule_names[0] if own else report.say("comparison.levelled")
    rules = _table(report, report.column("rule", rule_names), comparison.rules, comparison)

    amount = report.amount(reference.mean_cap_yen)
    blocks: list[Block] = [
        Text(report.say("comparison.own_limits" if own else "comparison.no_limits", amount=amount)),
        *(
            [Text(report.say("comparison.hardly_spent"), "caution")]
            if hardly_spends(comparison, reference)
            else []
        ),
        *map(Text, _least_budgets(report, comparison)),
        GraphRow(_charts(report, budgets), rows=13),
        report.unit_line(whole_yen=False),
        report.heading("comparison.budgets"),
        budgets,
        report.heading("comparison.rules"),
        rules,
        *(Text(each.cause(report.language), "caution") for each in comparison.notices),
        report.note("comparison.basis"),
        report.note("comparison.fairness"),
    ]
    return report.page("comparison", blocks, one_page=True)


def hardly_spends(comparison: Comparison, trial: Trial) -> bool:
    """Whether under half of a budget that is needed gets spent, as when no job fits in a year."""
    needed_yen = min(comparison.unlimited.mean_spending_yen, trial.mean_cap_yen)
    return 2 * trial.mean_spending_yen < needed_yen


def _remark(report: PlanReport, comparison: Comparison, trial: Trial) -> str:
    is_unspent = trial.rule == "optimised" and hardly_spends(comparison, trial)
    return report.say("comparison.unspent") if is_unspent else ""


def _least_budgets(report: PlanReport, comparison: Comparison) -> list[str]:
    """In yen, since a budget that was rounded down would not do the same when typed in."""
    at_once_yen = comparison.least_level_budget_yen
    later_yen = comparison.least_budget_after_catch_up_yen
    if at_once_yen is None:
        return []
    sentences = [report.say("comparison.least", yen=at_once_yen)]
    if later_yen is not None and later_yen < at_once_yen:
        years = comparison.catch_up_years
        sentences.append(report.say("comparison.least_later", yen=later_yen, years=years))
    return sentences


def _budget_name(report: PlanReport, comparison: Comparison, trial: Trial) -> str:
    percent = round(100 * (trial.budget_share - 1))
    if trial is comparison.unlimited:
        name, is_plan = report.say("comparison.unlimited"), not comparison.uses_own_limits
    elif percent:
        return report.say(
            "comparison.raise" if percent > 0 else "comparison.cut", percent=abs(percent)
        )
    else:
        name, is_plan = report.say("comparison.reference"), comparison.uses_own_limits
    return report.say("comparison.this_plan", name=name) if is_plan else name


def _table(
    report: PlanReport, names: PageColumn, trials: Sequence[Trial], comparison: Comparison
) -> PageTable:
    reference = comparison.rules[0]
    lines_yen = {
        "life_cycle_total": [trial.life_cycle_cost.total_yen for trial in trials],
        "loss": [trial.shortfall_loss_yen for trial in trials],
        "site_cost": [trial.site_cost_yen for trial in trials],
    }
    every = [*comparison.budgets, *comparison.rules]
    has_more = any(trial.shortfall_loss_yen or trial.site_cost_yen for trial in every)
    parts = [report.money(key, yen) for key, yen in lines_yen.items()] if has_more else []
    caps_yen = [None if trial is comparison.unlimited else trial.mean_cap_yen for trial in trials]
    totals_yen = [trial.total_cost_yen for trial in trials]
    columns = [
        names,
        report.money("mean_cap", caps_yen),
        report.money("mean_repairs", [trial.mean_spending_yen for trial in trials]),
        *parts,
        report.money("total_cost", totals_yen, parts=parts),
        report.money("against_reference", [yen - reference.total_cost_yen for yen in totals_yen]),
        report.money("final_backlog", [trial.backlog_yen[-1] for trial in trials]),
        report.condition("mean", [trial.mean_psi for trial in trials]),
    ]
    if report.has_levels:
        shares = [trial.share_below_level for trial in trials]
        columns.append(report.column("below_share", shares, "share"))
    columns.append(report.column("gap", [_gap(trial) for trial in trials], "fine_share"))
    columns += filled([report.column("remark", [_remark(report, comparison, t) for t in trials])])
    strong = {n: Look(strong=True) for n, trial in enumerate(trials) if trial is reference}
    return PageTable([replace(names, looks=strong), *columns[1:]])


def _gap(trial: Trial) -> float | None:
    """Rounded up to the digits shown, as it is a guarantee."""
    total_yen = trial.total_cost_yen
    if trial.total_lower_bound_yen is None or not total_yen:
        return None
    gap = max(0.0, total_yen - trial.total_lower_bound_yen) / abs(total_yen)
    return ceil((gap - ROUNDING_GAP) * 10**4) / 10**4


def _charts(report: PlanReport, budgets: PageTable) -> list[Graph]:
    by_header = {column.header: column for column in budgets.columns}
    names, cost = budgets.columns[0], by_header[report.say("column.total_cost")]
    charts = [
        Graph(
            report.say("comparison.cost_chart"),
            names,
            [GraphSeries(cost, BLUE)],
            report.unit,
            y_range=(0, None),
        )
    ]
    key = "below_share" if report.has_levels else "mean"
    shown = by_header[report.column(key, []).header]
    title = report.say(f"comparison.{key}_chart")
    unit = report.say("column.area_share") if report.has_levels else shown.header
    return [*charts, Graph(title, names, [GraphSeries(shown, ORANGE)], unit, y_range=(0, None))]
