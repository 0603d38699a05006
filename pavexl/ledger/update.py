"""A later file laid over a workbook's sections, by id."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import isnan

import numpy as np

from pavexl.cells.values import cell_text
from pavexl.ledger.account import ValueChange
from pavexl.model.arrays import Flags
from pavexl.model.columns import CONDITION_COLUMNS, holds_text
from pavexl.model.sections import SectionTable

# Where the file gives one of a group, an old value of another would outrank it or contradict it.
_REPLACED_TOGETHER = (
    (CONDITION_COLUMNS, (*CONDITION_COLUMNS, "inspection_year")),
    (("traffic_total",), ("traffic_per_lane",)),
    (("age_years",), ("last_repair_year",)),
    (("traffic_class", "heavy_vehicles"), ("wheel_loads", "traffic_class")),
)

_SIZES = ("length_m", "width_m", "area_m2")

Value = float | str | None


@dataclass(frozen=True, eq=False)
class Update:
    sections: SectionTable
    changes: tuple[ValueChange, ...]
    added_ids: tuple[str, ...]
    absent_ids: tuple[str, ...]
    # By the header of an own column: in how many sections the file says something else.
    own_differences: dict[str, int]


def is_given(sections: SectionTable, key: str) -> Flags:
    if holds_text(key):
        return np.array([bool(text) for text in sections.text(key)], dtype=bool)
    return ~np.isnan(sections.number(key))


def has_condition(sections: SectionTable) -> Flags:
    return np.asarray(np.any([is_given(sections, key) for key in CONDITION_COLUMNS], axis=0))


def update_by_id(old: SectionTable, new: SectionTable) -> Update:
    """A blank in the file leaves the workbook's value. Sections that the file lacks are kept."""
    positions = {section_id: section for section, section_id in enumerate(old.ids)}
    added = [section_id for section_id in new.ids if section_id not in positions]
    ids = [*old.ids, *added]
    positions |= {section_id: len(old) + number for number, section_id in enumerate(added)}
    targets = [positions[section_id] for section_id in new.ids]

    before = _values(old, range(len(old)), len(ids))
    offered = _values(new, targets, len(ids))
    blank: list[Value] = [None] * len(ids)
    after = {key: list(before.get(key, blank)) for key in before | offered}
    for givers, replaced in _REPLACED_TOGETHER:
        for section in _differing(givers, offered, before):
            for key in after.keys() & replaced:
                after[key][section] = None
    # An old area goes with its length and width: it is worked out anew, or else kept in proportion.
    for section in _differing(("length_m", "width_m"), offered, before):
        length_m, width_m, area_m2 = (before.get(key, blank)[section] for key in _SIZES)
        new_length_m = offered.get("length_m", blank)[section]
        if length_m and width_m and area_m2:
            after["area_m2"][section] = None
        elif length_m and area_m2 and new_length_m:
            after["area_m2"][section] = round(
                float(area_m2) * float(new_length_m) / float(length_m), 2
            )
    for key, values in offered.items():
        after[key] = [
            kept if value is None else value for value, kept in zip(values, after[key], strict=True)
        ]

    changes = sorted(
        (section, number, ValueChange(ids[section], key, was, now))
        for number, (key, values) in enumerate(after.items())
        for section, was, now in zip(range(len(old)), before.get(key, blank), values, strict=False)
        if was != now
    )
    own_columns, own_differences = _own_columns(old, new, targets, len(ids))
    next_row = max(old.rows, default=0) + 1
    sections = replace(
        old,
        ids=ids,
        numbers={k: np.array(v, dtype=float) for k, v in after.items() if not holds_text(k)},
        texts={k: [str(each or "") for each in v] for k, v in after.items() if holds_text(k)},
        own_columns=own_columns,
        wording={
            key: {**old.wording.get(key, {}), **new.wording.get(key, {})}
            for key in (*old.wording, *new.wording)
        },
        sheet_rows=(),
        rows=[*old.rows, *range(next_row, next_row + len(added))] if len(old.rows) else (),
    )
    in_file = set(new.ids)
    absent = tuple(section_id for section_id in old.ids if section_id not in in_file)
    return Update(
        sections, tuple(each[2] for each in changes), tuple(added), absent, own_differences
    )


def _values(sections: SectionTable, targets: Sequence[int], count: int) -> dict[str, list[Value]]:
    """Each column with its sections at their new positions, and None for a blank."""
    columns: dict[str, list[Value]] = {
        key: [None] * count for key in (*sections.texts, *sections.numbers)
    }
    for key, texts in sections.texts.items():
        for target, text in zip(targets, texts, strict=True):
            columns[key][target] = text or None
    for key, figures in sections.numbers.items():
        for target, figure in zip(targets, figures.tolist(), strict=True):
            # A workbook keeps fifteen digits, and the sixteenth is no change.
            columns[key][target] = None if isnan(figure) else float(f"{figure:.15g}")
    return columns


def _differing(
    keys: Sequence[str], offered: dict[str, list[Value]], before: dict[str, list[Value]]
) -> set[int]:
    return {
        section
        for key in offered.keys() & keys
        for section, value in enumerate(offered[key])
        if value is not None and (key not in before or value != before[key][section])
    }


def _own_columns(
    old: SectionTable, new: SectionTable, targets: Sequence[int], count: int
) -> tuple[dict[str, list[object]], dict[str, int]]:
    """The file fills blanks in the user's own columns, and never overwrites what is there."""
    columns = {
        header: [*cells, *[None] * (count - len(cells))]
        for header, cells in old.own_columns.items()
    }
    differences: dict[str, int] = {}
    for header, cells in new.own_columns.items():
        column = columns.setdefault(header, [None] * count)
        for target, cell in zip(targets, cells, strict=True):
            if column[target] is None:
                column[target] = cell
            elif cell is not None and cell_text(cell) != cell_text(column[target]):
                differences[header] = differences.get(header, 0) + 1
    return columns, differences
