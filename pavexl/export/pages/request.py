"""予算要求書: the next year that asks for money, a row a job, each with its reason."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np

from pavexl.export.document import Block, Look, Page, PageColumn, PageTable, Text, filled
from pavexl.export.report import PlanReport
from pavexl.planning.study import Line, Reason
from pavexl.problems import listed

# The order in which jobs are listed.
_REASONS: tuple[Reason, ...] = ("slipped", "fixed", "service_level", "least_cost", "levelling")


@dataclass(frozen=True)
class _Job:
    lines: Sequence[Line]

    @property
    def reason(self) -> Reason:
        return min((line.reason for line in self.lines), key=_REASONS.index)

    @property
    def price_yen(self) -> int:
        return sum(line.requested_yen for line in self.lines)

    @property
    def worst_psi(self) -> float:
        return min(line.psi_before for line in self.lines)

    @property
    def deferral_cost_yen(self) -> float | None:
        costs_yen = [c for line in self.lines if (c := line.deferral_cost_yen) is not None]
        return sum(costs_yen) if costs_yen else None

    @property
    def saves_by_falling_short(self) -> bool:
        return self.reason == "service_level" and (self.deferral_cost_yen or 0) < 0

    @property
    def rank(self) -> tuple[int, float]:
        """Where safety decides, the worst first; elsewhere the dearest to defer, per yen."""
        loss_per_yen = (self.deferral_cost_yen or 0) / max(1, self.price_yen)
        urgency = self.worst_psi if self.reason == "service_level" else -loss_per_yen
        return _REASONS.index(self.reason), urgency


def request_page(report: PlanReport) -> Page:
    outcome, year = report.outcome, report.outcome.request_year
    if year is None:
        texts = [
            no_request(report),
            *([report.say("request.see_log")] if report.settled_years else []),
        ]
        return report.page("request", [*map(Text, texts)], paper="A4")
    lines_by_job: dict[tuple[str, str], list[Line]] = {}
    for line in outcome.request_lines:
        lines_by_job.setdefault((line.job, "" if line.job else line.section_id), []).append(line)
    jobs = sorted(map(_Job, lines_by_job.values()), key=lambda job: job.rank)
    total = report.amount(sum(job.price_yen for job in jobs))
    counts = {"jobs": len(jobs), "sections": len(outcome.request_lines)}
    name = report.years.name(year)
    blocks: list[Block] = [
        Text(report.say("request.title_of_year", year=name), "title"),
        Text(report.say("request.total", amount=total, **counts), "heading"),
    ]
    if len(parts := _by_reason(report, jobs)) > 1:
        listing = report.say("request.part_separator").join(parts)
        blocks.append(Text(report.say("request.by_reason", parts=listing)))
    if year > outcome.open_year:
        idle = report.years.period(range(outcome.open_year, year))
        blocks.append(Text(report.say("request.idle", years=idle)))
    blocks += [report.note("request.basis"), report.unit_line(), _table(report, jobs, year)]
    return replace(report.page("request", []), blocks=blocks)


def no_request(report: PlanReport) -> str:
    return report.say("request.none_needed" if report.open_years else "request.all_settled")


def _by_reason(report: PlanReport, jobs: Sequence[_Job]) -> list[str]:
    parts = []
    for reason, alike in groupby(jobs, lambda job: job.reason):
        prices_yen = [job.price_yen for job in alike]
        name, amount = report.common(f"reason.{reason}"), report.amount(sum(prices_yen))
        parts.append(report.say("request.part", reason=name, amount=amount, jobs=len(prices_yen)))
    return parts


def _table(report: PlanReport, jobs: Sequence[_Job], year: int) -> PageTable:
    network = report.network
    sections = [report.sections_of([line.section_id for line in job.lines]) for job in jobs]
    ends = np.cumsum([len(each) for each in sections]).tolist()

    def of_jobs(column: PageColumn) -> PageColumn:
        by_job = [column.values[start:end] for start, end in zip([0, *ends], ends, strict=False)]
        texts = [[str(text) for text in dict.fromkeys(each) if text] for each in by_job]
        return replace(column, values=[listed(t, report.language) for t in texts], most_width=20)

    notes = {
        w.section_id: w.note for w in report.study.works if w.status == "fixed" and w.year == year
    }
    notes |= {
        w.section_id: w.note
        for w in report.study.works
        if w.status == "slipped" and w.year == year - 1
    }
    worst_psi = np.array([job.worst_psi for job in jobs])
    prices_yen = [job.price_yen for job in jobs]
    treatments = [report.treatment_name(job.lines[0].requested_treatment) for job in jobs]
    unsafe = {n: Look(caution=True) for n, job in enumerate(jobs) if job.saves_by_falling_short}
    # These add up exactly as shown, whatever the unit of the rest.
    exact = [report.column("request_yen", prices_yen, "count", totalled=True)]
    columns = [
        report.column("number", range(1, len(jobs) + 1), "centred"),
        *map(of_jobs, report.identity(np.concatenate(sections))),
        report.column("treatment", treatments),
        report.column(
            "length_m", [float(network.length_m[s].sum()) for s in sections], "count", totalled=True
        ),
        report.column(
            "area_m2", [float(network.area_m2[s].sum()) for s in sections], "count", totalled=True
        ),
        report.money("request", prices_yen, totalled=True),
        *(exact if report.unit_yen > 1 else []),
        report.condition("before_work", worst_psi),
        report.soundness("soundness", worst_psi),
        report.column("reason", [_reason(report, job, notes) for job in jobs], most_width=34),
        report.money("deferral_cost", [job.deferral_cost_yen for job in jobs], looks=unsafe),
    ]
    return PageTable(filled(columns))


def _reason(report: PlanReport, job: _Job, notes: dict[str, str]) -> str:
    if job.reason in ("fixed", "slipped"):
        written = dict.fromkeys(notes.get(line.section_id, "") for line in job.lines)
        detail = listed([note for note in written if note], report.language)
    elif job.reason == "service_level":
        detail = report.say(
            "request.unsafe_saving" if job.saves_by_falling_short else "request.unsafe"
        )
    else:
        detail = report.say(f"request.{job.reason}")
    reason = report.common(f"reason.{job.reason}")
    return report.say("request.reason", reason=reason, detail=detail) if detail else reason
