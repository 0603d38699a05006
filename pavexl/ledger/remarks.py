"""What the account says of how a ledger was read."""

import re
from collections.abc import Iterator

from pavexl.cells.spelling import fold
from pavexl.ledger.account import remark
from pavexl.ledger.columns import column_header
from pavexl.ledger.ledger import Ledger
from pavexl.ledger.names import ONE_WAY
from pavexl.problems import first_few
from pavexl.words import Message, say

_MOST_NAMED = 12


def remarks_on(ledger: Ledger) -> Iterator[Message]:
    language, grid, sections = ledger.study.language, ledger.layout.grid, ledger.reader
    if grid.encoding not in ("", "utf-8"):
        yield remark("encoding", encoding=grid.encoding)
    if sections.decimal == ",":
        yield remark("decimal_comma")
    if ledger.other_sheets:
        yield remark("other_sheets", names=", ".join(ledger.other_sheets))

    def pair(label: str, key: str) -> str:
        ours = column_header(key, language)
        return label if fold(label) in (fold(ours), fold(key)) else f"{label} → {ours}"

    pairs = [pair(source.label, key) for key, source in sections.sources.items()]
    yield remark("columns", columns=say(language, "importing.comma").join(pairs))
    if own := list(ledger.sections.own_columns):
        yield remark("own_columns", headers=first_few(own, _MOST_NAMED))
    if ledger.names_are_ids:
        yield remark("ids_from_names", header=sections.sources["name"].label)
    yield from sections.remarks
    heavy = sections.sources.get("heavy_vehicles")
    if (
        heavy
        and not heavy.unit.startswith("x")
        and not re.search(f"{ONE_WAY}|heavyvehicles$", fold(heavy.label))
    ):
        yield remark("one_direction", header=heavy.label)
    if jobs := [job for job in ledger.sections.text("job") if job]:
        yield remark("jobs", sections=len(jobs), jobs=len(set(jobs)))
    for key, value, count in ledger.constants_set:
        yield remark("constant", ours=column_header(key, language), value=value, count=count)
    for kind, rows in sections.body.left_out.items():
        yield remark(f"left_out.{kind}", rows=first_few([row + 1 for row in rows], _MOST_NAMED))
    if hidden := sorted(grid.hidden_rows.intersection(ledger.sections.rows)):
        yield remark("hidden", rows=first_few([row + 1 for row in hidden], _MOST_NAMED))
