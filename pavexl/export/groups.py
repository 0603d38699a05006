"""The columns of Projects by which spending is added up."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime, time
from unicodedata import normalize

from pavexl.cells.grid import Quantity
from pavexl.cells.spelling import fold, looks_numeric
from pavexl.ledger.wording import key_named, shown_cells
from pavexl.model.columns import column_header
from pavexl.planning.study import Study
from pavexl.words import LANGUAGES

# Unless group_by names columns, so many of the user's own are taken, each of so few values.
MOST_UNASKED_COLUMNS, MOST_UNASKED_GROUPS = 3, 50
_OUR_COLUMNS = ("name", "job", "traffic_class", "soundness")
# An office's notes to itself are known by their header, or by what they say.
_MEMO_HEADER = re.compile(
    "備考|摘要|メモ|覚書|注記|特記|コメント|所見|内部|部内|非公開|申し?送|引き?継|経緯|連絡|要望|陳情|苦情|議員|担当者"
    r"|memo|(?<![a-z])(?:note|remark|comment|internal|private|complain|petition|request|contact)"
)
_MEMO_TEXT = re.compile("要望|陳情|苦情|議員|市議|町議|村議|県議|councill?or|complain|petition")


@dataclass(frozen=True, eq=False)
class Grouping:
    header: str
    # By section. A blank is "".
    labels: Sequence[str]
    # Whether lists of sections gain a column for it: one of the user's own, named in group_by.
    is_listed: bool
    # False: it was guessed.
    is_asked: bool = True


def groupings_of(study: Study) -> tuple[list[Grouping], list[str]]:
    """The columns to group by, and the names in ``group_by`` that are no column's."""
    sections = study.sections
    keys = {fold(column_header(key, each)): key for key in _OUR_COLUMNS for each in LANGUAGES}
    keys |= {fold(key): key for key in _OUR_COLUMNS}
    headers = {fold(header): header for header in sections.own_columns}

    def find(name: str) -> Grouping | None:
        if header := name if name in sections.own_columns else headers.get(fold(name)):
            return Grouping(header, [as_text(cell) for cell in sections.own_columns[header]], True)
        if key := keys.get(fold(name)):
            return Grouping(column_header(key, study.language), sections.text(key), False)
        if key := key_named(name):
            return Grouping(name, [*map(as_text, shown_cells(sections, key, study.language))], True)
        return None

    asked = study.settings.group_by.strip()
    # A header may itself hold a comma.
    names = (
        [asked]
        if fold(asked) in headers
        else [each.strip() for each in re.split("[,、，;；\n]", asked)]
    )
    # Road classes always have their table.
    always = {fold(column_header("road_class", each)) for each in LANGUAGES} | {fold("road_class")}
    found = {name: find(name) for name in names if name and fold(name) not in always}
    chosen = {each.header: each for each in found.values() if each}
    unknown = [name for name, each in found.items() if not each]
    if chosen:
        return list(chosen.values()), unknown
    candidates = filter(None, map(find, [*public_columns(study), "name"]))
    guessed = [
        replace(each, is_listed=False, is_asked=False)
        for each in candidates
        if _sorts_into_few(each)
    ]
    return guessed[:MOST_UNASKED_COLUMNS], unknown


def public_columns(study: Study) -> list[str]:
    """The headers of the user's own columns, without those that hold internal notes."""

    def is_memo(header: str, cells: Sequence[object]) -> bool:
        texts = "\n".join(cell for cell in set(cells) if isinstance(cell, str)).casefold()
        name = normalize("NFKC", header).casefold()
        return bool(
            _MEMO_HEADER.search(name) or _MEMO_HEADER.search(fold(name)) or _MEMO_TEXT.search(texts)
        )

    return [name for name, cells in study.sections.own_columns.items() if not is_memo(name, cells)]


def as_text(cell: object) -> str:
    """A cell of the user's own, as the sheet showed it."""
    if isinstance(cell, Quantity):
        return cell.label or f"{cell * cell.scale:.15g}{cell.unit}"
    if isinstance(cell, float):
        return f"{cell:.15g}"
    if isinstance(cell, datetime) and cell.time() == time():
        return str(cell.date())
    if isinstance(cell, bool):
        return str(cell).upper()
    return "" if cell is None else str(cell).strip()


def _sorts_into_few(grouping: Grouping) -> bool:
    """Remarks are mostly blank or differ in every row, and figures are seldom groups."""
    worded = {label for label in set(grouping.labels) if label and not looks_numeric(label)}
    filled = [label for label in grouping.labels if label in worded]
    groups = len(worded)
    is_filled = 2 * len(filled) > len(grouping.labels)
    return is_filled and 1 < groups <= MOST_UNASKED_GROUPS and groups < len(filled)
