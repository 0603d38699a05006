"""What an import did, for the user to check against the ledger."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from pavexl.cells.grid import Cell
from pavexl.model.columns import column_header
from pavexl.problems import Problem, first_few
from pavexl.words import Language, Message, say


@dataclass(frozen=True)
class SetAsideRow:
    # As the ledger numbers it, from 1.
    row_number: int
    section_id: str
    problems: tuple[Problem, ...]
    cells: tuple[Cell, ...]


@dataclass(frozen=True)
class ValueChange:
    """One value of a section that was already in the workbook. None is a blank."""

    section_id: str
    key: str
    before: float | str | None
    after: float | str | None


@dataclass(frozen=True, eq=False)
class ImportAccount:
    source: str
    rows_read: int
    # Of the rows read, with assumed widths where there were none.
    length_m: float
    area_m2: float
    # Columns read, units converted, rows left out and the like.
    remarks: tuple[Message, ...] = ()
    # How many sections have an assumed value, by column key.
    assumed: Mapping[str, int] = field(default_factory=dict)
    # The ledger's headers, over the cells of the rows set aside.
    headers: tuple[str, ...] = ()
    set_aside: tuple[SetAsideRow, ...] = ()

    # Of a file that is no ledger: the remarks say what was read, and there are no totals.
    has_totals: bool = True

    # Of an import into a workbook that had sections.
    is_update: bool = False
    changes: tuple[ValueChange, ...] = ()
    added_ids: tuple[str, ...] = ()
    absent_ids: tuple[str, ...] = ()

    def lines(self, language: Language) -> list[str]:
        return [message.text(language) for message in self._messages(language)]

    def _messages(self, language: Language) -> Iterator[Message]:
        def counted(counts: Mapping[str, int]) -> str:
            return say(language, "importing.comma").join(
                f"{column_header(key, language)} {count:,}" for key, count in counts.items()
            )

        if self.has_totals:
            yield remark("read", source=self.source, rows=self.rows_read)
            yield remark("totals", length_km=self.length_m / 1000, area_m2=self.area_m2)
        yield from self.remarks
        if self.assumed:
            yield remark("assumed", counts=counted(self.assumed))
        yield from self._set_aside_by_cause(language)
        if not self.is_update:
            return
        changed = len({change.section_id for change in self.changes})
        same = self.rows_read - changed - len(self.added_ids)
        yield remark("updated", changed=changed, same=same, added=len(self.added_ids))
        if self.changes:
            yield remark("changed", counts=counted(Counter(each.key for each in self.changes)))
        for name, ids in (("added", self.added_ids), ("absent", self.absent_ids)):
            if ids:
                yield remark(name, count=len(ids), ids=first_few(ids))

    def _set_aside_by_cause(self, language: Language) -> Iterator[Message]:
        if self.set_aside:
            yield remark("set_aside", count=len(self.set_aside))
        by_cause: dict[tuple[str, str], list[Problem]] = {}
        for row in self.set_aside:
            first = row.problems[0]
            by_cause.setdefault((first.key, first.place.column_letters), []).append(first)
        for problems in by_cause.values():
            cells = first_few([each.place.cell for each in problems])
            cause = problems[0].cause(language)
            yield remark("set_aside_cause", count=len(problems), cells=cells, cause=cause)


def remark(name: str, /, **arguments: object) -> Message:
    return Message(f"importing.account.{name}", arguments)
