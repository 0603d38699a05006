"""A book's results as tables on the terminal. Long lists are cut short."""

from collections.abc import Iterable, Sequence
from itertools import groupby

import numpy as np
from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from pavexl.cli.forecasting import print_fits
from pavexl.cli.terminal import printable
from pavexl.model.arrays import KEEP, Floats, Ints
from pavexl.model.condition import from_psi
from pavexl.planning.answers.wording import decision_text, reason_text, urgency
from pavexl.planning.comparing.trials import Comparison, Trial
from pavexl.planning.history import balances_of
from pavexl.planning.outcome import Outcome
from pavexl.planning.sites import Site
from pavexl.problems import listed
from pavexl.words import say
from pavexl.workbook.book import Book
from pavexl.workbook.sheets.parts import Names

MOST_ROWS, FEW_ROWS = 15, 5
SITE_COLUMNS = "<route <section length <treatment price"
BAR_WIDTH = 20
# Wide enough that no amount is ever cut or folded when the output goes to a file.
FILE_WIDTH = 200


def print_book(book: Book) -> None:
    report = _Report(book)
    if book.fits is not None:
        print_fits(book)
    elif book.comparison:
        report.comparison(book.comparison)
        report.decisions()
    else:
        report.log()
        report.allocation()
        report.request()
        report.reserve()
        report.emergencies()
        report.decisions()
        report.changes()
        report.years()
        report.matrix()
    report.costs()


def print_demo(first: Book, last: Book, notified_yen: int, town: Book) -> None:
    before, after = _Report(first), _Report(last)
    before.sentence("demo_before")
    before.matrix()
    before.costs()
    after.sentence("demo_after", notified_yen=notified_yen)
    after.log()
    after.matrix()
    after.costs()
    short, cap_yen = _Report(town), town.study.settings.annual_cap
    short.sentence("demo_town", sections=len(town.study.sections), cap_yen=cap_yen)
    short.request()
    short.costs()


class _Report:
    def __init__(self, book: Book) -> None:
        assert book.outcome is not None
        self.outcome: Outcome = book.outcome
        self.study, self.language = book.study, book.study.language
        self.names = Names(book.study)
        self.console = Console(markup=False, emoji=False, highlight=False)
        if not self.console.is_terminal:
            self.console.width = FILE_WIDTH

    def say(self, key: str, /, **arguments: object) -> str:
        return say(self.language, key if "." in key else f"cli.report.{key}", **arguments)

    def sentence(self, key: str, /, **arguments: object) -> None:
        self.console.print(self.say(key, **arguments), end="\n\n")

    def table(self, title: str, columns: str, rows: Sequence[Sequence[str]], of: int = 0) -> None:
        """``columns`` are catalogue keys; one that starts with < holds words, not figures."""
        if not rows:
            return
        table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
        for key in columns.split():
            header = self.say(key.removeprefix("<")) if key != "<" else ""
            table.add_column(header, justify="left" if "<" in key else "right", overflow="fold")
        for row in rows:
            table.add_row(*(Text(printable(cell)) for cell in row))
        self.console.print(title, style="bold")
        self.console.print(table)
        if of > len(rows):
            self.console.print(self.say("more_rows", count=of - len(rows)))
        self.console.print()

    def matrix(self) -> None:
        simulation, ids = self.outcome.simulation, self.study.sections.ids
        names = [each.name for each in self.study.treatments]
        rows = []
        for section, section_id in enumerate(ids[:MOST_ROWS]):
            treatments = simulation.treatments[:, section]
            repairs = [
                f"{self.outcome.years[year]}" + f" {names[treatments[year]]}" * (len(names) > 1)
                for year in np.flatnonzero(treatments != KEEP).tolist()
            ]
            spent_yen = simulation.spending_yen[:, section].sum()
            rows.append([section_id, _yen(spent_yen), ", ".join(repairs)])
        self.table(self.say("matrix"), "<section spending <repair_years", rows, of=len(ids))

    def years(self) -> None:
        outcome = self.outcome
        columns = {"year": list(map(str, outcome.years)), "request": _each_yen(outcome.request_yen)}
        if np.isfinite(outcome.caps_yen).any() or outcome.shadow_prices.any():
            columns["cap"] = _each_yen(outcome.caps_yen)
            columns["shadow_price"] = [f"{price:.2f}" for price in outcome.shadow_prices]
        if outcome.backlog_yen.any():
            columns["backlog"] = _each_yen(outcome.backlog_yen)
        bars = BAR_WIDTH * outcome.request_yen / max(1, outcome.request_yen.max())
        columns["<"] = ["#" * round(width) for width in bars]
        self.table(self.say("years"), " ".join(columns), list(zip(*columns.values(), strict=True)))

    def log(self) -> None:
        balances, rows = balances_of(self.study), []
        for entry in self.study.log:
            if entry.settled and entry.settled_on_yen is not None:
                money = balances[entry.year]
                amounts_yen = (entry.requested_yen, money.amount_yen, money.committed_yen)
                rest_yen = (money.carried_yen or None, money.free_yen, entry.cut_cost_yen)
                rows.append([str(entry.year), *map(_yen, (*amounts_yen, *rest_yen))])
        self.table(self.say("log"), "year request notified committed carried free cut_cost", rows)

    def allocation(self) -> None:
        """Only what differs from the request, since the rest was funded as asked."""
        lines = [line for line in self.outcome.latest_lines if line.verdict != "funded"]
        rows = [
            [
                line.section_id,
                self.treatments([line.funded_treatment or line.requested_treatment]),
                _yen(line.funded_yen or line.requested_yen),
                self.say(f"common.verdict.{line.verdict}"),
                str(line.moved_to_year or ""),
            ]
            for line in lines
        ]
        title = self.say("allocation", year=self.outcome.open_year - 1)
        self.table(title, "<section <treatment price < moved_to", rows[:MOST_ROWS], of=len(rows))

    def request(self) -> None:
        outcome = self.outcome
        lines = {line.section_id: line for line in outcome.request_lines}
        years = [outcome.request_year] if outcome.request_year else []
        sites = [
            (site, [lines[section_id] for section_id in site.section_ids])
            for site in outcome.site_finder.of_plan(outcome.simulation, years)
        ]
        sites.sort(key=lambda each: urgency(each[1]))
        rows = [[*self.site(site), reason_text(own, self.study)] for site, own in sites[:MOST_ROWS]]
        price_yen = sum(site.price_yen for site, _ in sites)
        title = self.say("request_sites", year=outcome.request_year, price_yen=price_yen)
        self.table(title, f"{SITE_COLUMNS} <reason", rows, of=len(sites))

    def reserve(self) -> None:
        reserve = self.outcome.answers.reserve
        rows = [[*self.site(each.site), _yen(each.saving_yen)] for each in reserve.sites[:FEW_ROWS]]
        title = self.say("reserve", year=reserve.year)
        self.table(title, f"{SITE_COLUMNS} saving", rows, of=len(reserve.sites))

    def site(self, site: Site) -> list[str]:
        first, last = site.section_ids[0], site.section_ids[-1]
        sections = first if first == last else self.say("from_to", first=first, last=last)
        length = f"{site.length_m:,.0f}"
        return [
            self.names.section(first) or site.route,
            sections,
            length,
            self.treatments(site.treatments),
            _yen(site.price_yen),
        ]

    def treatments(self, keys: Iterable[str]) -> str:
        return listed([self.names.treatment(key) or "" for key in keys], self.language)

    def emergencies(self) -> None:
        by_year = groupby(self.outcome.answers.emergencies, lambda each: each.year)
        ids = {year: [each.section_id for each in alike] for year, alike in by_year}
        rows = [[str(year), listed(each, self.language)] for year, each in ids.items()]
        self.table(self.say("emergencies"), "year <section", rows[:FEW_ROWS], of=len(rows))

    def decisions(self) -> None:
        priced = [each for each in self.outcome.decision_costs if each.basis]
        costs = sorted(priced, key=lambda each: -(each.cost_yen or 0))
        rows = [
            [
                *(each.work.section_id, str(each.work.year)),
                self.say(f"common.status.{each.work.status}"),
                *(_yen(each.spending_yen or None), _yen(each.cost_yen)),
                decision_text(each, self.language),
            ]
            for each in costs[:FEW_ROWS]
        ]
        self.table(self.say("decisions"), "<section year < price added <", rows, of=len(costs))

    def changes(self) -> None:
        changes = self.outcome.changes
        rows = [
            [
                each.section_id,
                f"{each.year_before or '-'} {self.treatments([each.treatment_before])}",
                f"{each.year_after or '-'} {self.treatments([each.treatment_after])}",
                self.say(f"held.cause.{each.cause}"),
            ]
            for each in changes[:FEW_ROWS]
        ]
        self.table(self.say("changes"), "<section <before <after <", rows, of=len(changes))

    def costs(self) -> None:
        outcome, cost = self.outcome, self.outcome.life_cycle_cost
        at_end = "end_value" if cost.end_value_yen > 0 else "end_debt"
        parts = {"repair": cost.repair_yen, "maintenance": cost.maintenance_yen}
        parts |= {"user": cost.user_yen, at_end: -cost.end_value_yen}
        parts |= {"life_cycle_cost": cost.total_yen}
        if outcome.shortfall_loss_yen or outcome.site_cost_yen:
            parts |= {"loss": outcome.shortfall_loss_yen, "site_cost": outcome.site_cost_yen}
            parts |= {"total": outcome.total_cost_yen}
        rows = [[self.say(key), _yen(yen)] for key, yen in parts.items() if yen]
        self.table(self.say("costs"), "< present_value", rows)
        self.console.print(outcome.proof.text(self.language))
        if outcome.fresh_saving_yen:
            self.console.print(self.say("fresh_saving", saving_yen=outcome.fresh_saving_yen))
        if assumed := outcome.network.assumed_count:
            self.console.print(self.say("assumed", count=assumed))
        self.console.print()

    def comparison(self, comparison: Comparison) -> None:
        outcome, plan_yen = self.outcome, comparison.rules[0].total_cost_yen
        index = outcome.network.index if outcome.network.index != "soundness" else "psi"

        def row(name: str, trial: Trial) -> list[str]:
            cap_yen = None if trial is comparison.unlimited else trial.mean_cap_yen
            return [
                *(name, _yen(cap_yen), _yen(trial.mean_spending_yen), _yen(trial.total_cost_yen)),
                f"{trial.total_cost_yen - plan_yen:+,.0f}",
                f"{from_psi(index, trial.mean_psi, self.study.settings):.2f}",
                f"{trial.share_below_level:.1%}",
            ]

        columns = f"< mean_cap mean_spending total against_plan common.index.{index} below_level"
        rows = [row(f"{each.budget_share:.0%}", each) for each in comparison.budgets]
        rows.append(row(self.say("unlimited"), comparison.unlimited))
        self.table(self.say("budgets"), columns, rows)
        rows = [row(self.say(f"common.rule.{each.rule}"), each) for each in comparison.rules]
        self.table(self.say("rules"), columns, rows)
        if not comparison.uses_own_limits:
            self.sentence("reference_is_mean")
        if comparison.least_level_budget_yen is not None:
            self.sentence(
                "least_budget",
                at_once_yen=comparison.least_level_budget_yen,
                later_yen=comparison.least_budget_after_catch_up_yen,
                years=comparison.catch_up_years,
            )


def _yen(amount_yen: float | None) -> str:
    return "" if amount_yen is None else f"{round(amount_yen):,}"


def _each_yen(amounts_yen: Floats | Ints) -> list[str]:
    return [_yen(yen) if yen < np.inf else "" for yen in amounts_yen.tolist()]
