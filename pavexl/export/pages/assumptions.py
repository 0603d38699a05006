"""All that the plan was computed from, so that it can be computed again."""

from collections.abc import Iterator

import numpy as np

from pavexl.export.document import Block, Look, Page, PageColumn, PageTable, Text, Value, filled
from pavexl.export.groups import as_text
from pavexl.export.report import PlanReport, values_of
from pavexl.ledger.wording import shown_cells
from pavexl.model.columns import column_header
from pavexl.model.sections import NUMBER_COLUMNS, TEXT_COLUMNS
from pavexl.model.settings import SPECS
from pavexl.planning.answers.wording import decision_text
from pavexl.planning.presets import setting_source
from pavexl.version import __version__
from pavexl.words import say
from pavexl.workbook.conditions import setting_text

ASSUMED = Look(assumed=True)


def settings_page(report: PlanReport) -> Page:
    settings = report.settings
    conditions = {key: setting_text(key, report.terms) for key in SPECS}

    def word(name: str) -> str:
        return say(report.language, f"settings.{name}")

    def shown(key: str) -> Value:
        value: Value = conditions[key] or getattr(settings, key)
        if SPECS[key].kind == "choice":
            return word(f"choice.{value}")
        return report.say("none") if value in (None, "") else value

    sources = [setting_source(settings, key) for key in SPECS]
    kinds = {"share": Look("fine_share"), "yen": Look("count")}
    looks = {row: kinds[spec.kind] for row, spec in enumerate(SPECS.values()) if spec.kind in kinds}
    assumed = {row: ASSUMED for row, source in enumerate(sources) if source == "assumed"}
    units = [
        "" if conditions[k] or getattr(settings, k) is None else word(f"unit.{s.unit}")
        for k, s in SPECS.items()
    ]
    columns = [
        report.column("item", [word(f"{key}.name") for key in SPECS], most_width=38),
        report.column("value", [shown(key) for key in SPECS], "plain", looks=looks, most_width=26),
        report.column("unit", units),
        report.column("source", [word(f"source.{each}") for each in sources], looks=assumed),
        report.column("key", [*SPECS]),
    ]
    made = report.say("settings.made", version=__version__, time=report.computed_at)
    blocks: list[Block] = [Text(made), Text(report.say("settings.method")), PageTable(columns)]
    return report.page("settings", blocks, paper="A4")


def inputs_page(report: PlanReport) -> Page:
    """Each column of Projects that holds anything, with the blanks that pavexl filled in."""
    sections, network = report.study.sections, report.network
    columns = [report.sections_column("id", sections.ids)]
    for key in TEXT_COLUMNS:
        texts = [*map(as_text, shown_cells(sections, key, report.language))]
        if key == "road_class" and len(report.study.road_classes) > 1:
            texts = [report.study.road_classes[n].name for n in network.road_class.tolist()]
        if key != "name" and any(texts):
            columns.append(report.sections_column(key, texts, looks=_assumed(report, key)))
    for key in dict.fromkeys([*NUMBER_COLUMNS, *sections.numbers]):
        numbers = sections.number(key)
        if key in network.assumed:
            numbers = np.where(network.assumed[key], getattr(network, key).round(2), numbers)
        if np.isfinite(numbers).any():
            header = column_header(key, report.language)
            columns.append(
                PageColumn(header, values_of(numbers), "plain", looks=_assumed(report, key))
            )
    lead = "inputs.assumed" if network.assumed else "inputs.none_assumed"
    blocks: list[Block] = [
        Text(report.say(lead, values=network.assumed_count)),
        PageTable(columns, is_list=True, key_columns=1),
    ]
    return report.page("inputs", blocks)


def decisions_pages(report: PlanReport) -> Iterator[Page]:
    """The rows of Works that the office wrote, and those of pavexl's that lie before the plan.

    Their notes are the office's own, and are not handed in.
    """
    first_year = report.settings.first_year
    works = [w for w in report.study.works if w.status != "allocated" or w.year < first_year]
    if not works:
        return
    by_work = {each.work: each for each in report.outcome.decision_costs}
    # A slipped work binds the year after its own.
    slipped = {
        (d.work.section_id, d.work.year - 1): d
        for d in by_work.values()
        if d.work.status == "slipped"
    }
    costs = [
        slipped.get((w.section_id, w.year)) if w.status == "slipped" else by_work.get(w)
        for w in works
    ]
    remarks = [decision_text(each, report.language) if each else None for each in costs]
    columns = [
        report.sections_column("id", [work.section_id for work in works]),
        report.column("status", [report.common(f"status.{work.status}") for work in works]),
        *report.year_columns([work.year for work in works]),
        report.column("until_year", [work.until_year for work in works], "centred"),
        report.column("treatment", [report.treatment_name(work.treatment) for work in works]),
        report.column("agreed_yen", [work.price_yen for work in works], "count"),
        report.money("decision_cost", [each.cost_yen if each else None for each in costs]),
        report.column("remark", remarks, to_edge=True),
    ]
    blocks: list[Block] = [
        report.note("decisions.basis"),
        report.unit_line(),
        PageTable(filled(columns)),
    ]
    yield report.page("decisions", blocks)


def _assumed(report: PlanReport, key: str) -> dict[int, Look]:
    flags = report.network.assumed.get(key)
    return {} if flags is None else dict.fromkeys(np.flatnonzero(flags).tolist(), ASSUMED)
