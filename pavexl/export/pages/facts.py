"""Small tables that the summary and the outline share."""

from dataclasses import dataclass

from pavexl.export.document import Kind, Look, Table, Value
from pavexl.export.report import Report


@dataclass(frozen=True)
class Fact:
    name: str
    value: Value
    unit: str
    remark: str = ""
    kind: Kind = "money"
    strong: bool = False


def money_fact(report: Report, name: str, yen: float, remark: str, *, strong: bool = False) -> Fact:
    return Fact(name, yen / report.unit_yen, report.unit, remark, strong=strong)


def facts_table(report: Report, facts: list[Fact]) -> Table:
    names = {row: Look(strong=True) for row, fact in enumerate(facts) if fact.strong}
    values = {row: Look(fact.kind, fact.strong) for row, fact in enumerate(facts)}
    return Table(
        [
            report.column("item", [fact.name for fact in facts], looks=names, most_width=38),
            report.column("value", [fact.value for fact in facts], "money", looks=values),
            report.column("unit", [fact.unit for fact in facts], most_width=12),
            report.column("explanation", [fact.remark for fact in facts], to_edge=True),
        ]
    )
