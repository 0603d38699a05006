"""A book's results as tables on the terminal. Long lists are cut short."""

from collections.abc import Sequence

import numpy as np
from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from pavexl.cli.terminal import printable
from pavexl.model.arrays import KEEP
from pavexl.model.condition import from_psi
from pavexl.planning.findings import Comparison, CurveFit, Trial
from pavexl.planning.outcome import Outcome
from pavexl.planning.study import Line
from pavexl.words import say
from pavexl.workbook.book import Book

MOST_ROWS = 15
BAR_WIDTH = 20
# Wide enough that no amount is ever cut or folded when the output goes to a file.
FILE_WIDTH = 200


def print_book(book: Book) -> None:
    report = _Report(book)
    if book.fits is not None:
        report.fits(book.fits)
    elif book.comparison:
        report.comparison(book.comparison)
    else:
        report.matrix()
        report.request_vector()
        report.log()
        report.lines("latest_lines", report.outcome.latest_lines)
        report.lines("request_lines", report.outcome.request_lines)
    report.costs()


def print_demo(first: Book, last: Book, notified_yen: int) -> None:
    before, after = _Report(first), _Report(last)
    before.sentence("demo_before")
    before.matrix()
    before.costs()
    after.sentence("demo_after", notified_yen=notified_yen)
    after.log()
    after.matrix()
    after.costs()


class _Report:
    def __init__(self, book: Book) -> None:
        assert book.outcome is not None
        self.outcome: Outcome = book.outcome
        self.study, self.language = book.study, book.study.language
        self.treatment_names = {each.key: each.name for each in book.study.treatments}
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
        names = list(self.treatment_names.values())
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

    def request_vector(self) -> None:
        outcome = self.outcome
        limited = np.isfinite(outcome.caps_yen).any() or outcome.shadow_prices.any()
        peak_yen = max(1, outcome.request_yen.max())
        rows = []
        for n, year in enumerate(outcome.years):
            row = [str(year), _yen(outcome.request_yen[n])]
            if limited:
                cap_yen = outcome.caps_yen[n]
                row += [
                    _yen(cap_yen) if cap_yen < np.inf else "",
                    f"{outcome.shadow_prices[n]:.2f}",
                ]
            rows.append([*row, "#" * round(BAR_WIDTH * outcome.request_yen[n] / peak_yen)])
        columns = "year request cap shadow_price <" if limited else "year request <"
        self.table(self.say("request_vector"), columns, rows)
        if outcome.shadow_prices_include_charge:
            self.sentence("prices_include_charge")

    def log(self) -> None:
        rows = [
            [
                str(e.year),
                *map(_yen, (e.requested_yen, e.settled_on_yen, e.allocated_yen)),
                *map(_yen, (e.left_over_yen, e.cut_cost_yen)),
            ]
            for e in self.study.log
            if e.settled_on_yen is not None
        ]
        self.table(self.say("log"), "year request notified allocated left_over cut_cost", rows)

    def lines(self, title: str, lines: Sequence[Line]) -> None:
        if not lines:
            return
        dearest_to_defer = sorted(lines, key=lambda line: -(line.deferral_cost_yen or np.inf))
        rows = [
            [
                line.section_id,
                self.treatment_names.get(line.funded_treatment or line.requested_treatment, ""),
                _yen(line.funded_yen or line.requested_yen),
                _yen(line.deferral_cost_yen),
                self.say(
                    f"common.reason.{line.reason}"
                    if line.verdict == "requested"
                    else f"common.verdict.{line.verdict}"
                ),
            ]
            for line in dearest_to_defer[:MOST_ROWS]
        ]
        columns = "<section <treatment price deferral_cost <"
        self.table(self.say(title, year=lines[0].year), columns, rows, of=len(lines))

    def costs(self) -> None:
        cost = self.outcome.life_cycle_cost
        parts = {"repair": cost.repair_yen, "maintenance": cost.maintenance_yen}
        parts |= {"user": cost.user_yen, "end_value": -cost.end_value_yen, "total": cost.total_yen}
        shown = {key: yen for key, yen in parts.items() if yen or key != "end_value"}
        rows = [[self.say(key), _yen(yen)] for key, yen in shown.items()]
        self.table(self.say("life_cycle_cost"), "< present_value", rows)
        self.console.print(self.outcome.proof.text(self.language))
        if assumed := self.outcome.network.assumed_count:
            self.console.print(self.say("assumed", count=assumed))
        self.console.print()

    def comparison(self, comparison: Comparison) -> None:
        outcome, plan_yen = self.outcome, comparison.rules[0].life_cycle_cost.total_yen
        index = outcome.network.index if outcome.network.index != "soundness" else "psi"

        def row(name: str, trial: Trial) -> list[str]:
            total_yen = trial.life_cycle_cost.total_yen
            condition = from_psi(index, trial.mean_psi, self.study.settings)
            amounts = [_yen(trial.mean_cap_yen), _yen(total_yen), f"{total_yen - plan_yen:+,.0f}"]
            return [name, *amounts, f"{condition:.2f}", f"{trial.share_below_level:.1%}"]

        columns = f"< yearly_budget total against_plan common.index.{index} below_level"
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

    def fits(self, fits: Sequence[CurveFit]) -> None:
        names = {each.key: each.name for each in self.study.road_classes}
        rows = [
            [
                names[fit.road_class],
                str(len(fit.psi)),
                *(
                    "" if e is None else f"{e:.2f}"
                    for e in (fit.held_out_error, fit.error_without_age)
                ),
                self.say(f"fit_{fit.verdict}"),
            ]
            for fit in fits
        ]
        self.table(self.say("fits"), "<road_class rows held_out_error error_without_age <", rows)
        points = [[names[f.road_class], f"{a:g}", f"{p:.2f}"] for f in fits for a, p in f.curve]
        self.table(self.say("curves"), "<road_class age common.index.psi", points)


def _yen(amount_yen: float | None) -> str:
    return "" if amount_yen is None else f"{round(amount_yen):,}"
