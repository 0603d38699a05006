"""The columns of Projects by which spending is added up."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime, time

from pavexl.cells.grid import Quantity
from pavexl.cells.spelling import fold, looks_numeric
from pavexl.model.columns import column_header
from pavexl.planning.study import Study
from pavexl.words import LANGUAGES

# Unless group_by names columns, so many of the user's own are taken, each of so few values.
MOST_UNASKED_COLUMNS, MOST_UNASKED_GROUPS = 3, 50
_OUR_COLUMNS = ("name", "job", "traffic_class", "soundness")


@dataclass(frozen=True, eq=False)
class Grouping:
    header: str
    # By section. A blank is "".
    labels: Sequence[str]
    # Whether lists of sections gain a column for it: one of the user's own, named in group_by.
    is_listed: bool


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
        return None

    asked = study.settings.group_by.strip()
    # A header may itself hold a comma.
    names = [asked] if find(asked) else [each.strip() for each in re.split("[,、，;；\n]", asked)]
    found = {name: find(name) for name in names if name}
    chosen = {each.header: each for each in found.values() if each}
    # Road classes always have their table.
    always = {fold(column_header("road_class", each)) for each in LANGUAGES} | {fold("road_class")}
    unknown = [name for name, each in found.items() if not each and fold(name) not in always]
    if chosen:
        return list(chosen.values()), unknown
    candidates = filter(None, map(find, [*sections.own_columns, "name"]))
    guessed = [replace(each, is_listed=False) for each in candidates if _sorts_into_few(each)]
    return guessed[:MOST_UNASKED_COLUMNS], unknown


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
