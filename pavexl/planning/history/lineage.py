"""What became of sections that were split, merged or handed over, and of the records on them."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from pavexl.model.columns import COLUMNS, CONDITION_COLUMNS, YEAR_COLUMNS
from pavexl.model.sections import SectionTable
from pavexl.planning.history.balance import shared_out
from pavexl.planning.steady.held import HeldPlan, PlannedWork
from pavexl.planning.study import SectionChange, Study, Work

# Lengths that differ by less are the same length, rounded differently.
SAME_LENGTH_M = 0.5
# What a file's row for a former section still says of its heirs.
_SURVEYED = (*CONDITION_COLUMNS, "inspection_year", "traffic_per_lane", "traffic_total")


def applied_changes(study: Study) -> list[SectionChange]:
    return sorted((c for c in study.section_changes if c.number), key=lambda c: c.number or 0)


def former_ids(study: Study) -> set[str]:
    """Of sections that left Projects by a split, a merge or a hand-over."""
    gone = {section_id for change in applied_changes(study) for section_id in change.old_ids}
    return gone and gone - set(study.sections.ids)


def heirs_of(study: Study) -> dict[str, tuple[str, ...]]:
    """By each id that a change has touched, the sections that stand for it now."""
    heirs: dict[str, tuple[str, ...]] = {}
    for change in reversed(applied_changes(study)):
        now = [heir for new_id in change.new_ids for heir in heirs.get(new_id, (new_id,))]
        heirs |= dict.fromkeys(change.old_ids, tuple(dict.fromkeys(now)))
    return heirs


def inherited_works(works: Sequence[Work], change: SectionChange) -> list[list[Work]]:
    """For each row, the rows that take its place. The prices add up to the same yen."""
    alike = defaultdict(list)
    for work in works:
        if work.section_id in change.old_ids:
            alike[kind_of(work)].append(work)

    def heirs(work: Work) -> list[Work]:
        if work.section_id not in change.old_ids:
            return [work]
        is_decision = work.is_ban or work.status == "fixed"
        if change.kind == "hand_over":
            return [] if is_decision else [work]
        if change.kind == "split":
            shares_yen = shared_out(work.price_yen or 0, change.lengths_m)
            return [
                replace(work, section_id=new_id, price_yen=work.price_yen and share_yen)
                for new_id, share_yen in zip(change.new_ids, shares_yen, strict=True)
            ]
        group = alike[kind_of(work)]
        is_whole = len(group) == len(change.old_ids)
        if not (is_whole or is_decision):
            # A repair of only part of the merged section stays under its old id.
            return [work]
        prices_yen = [each.price_yen for each in group if each.price_yen is not None]
        price_yen = sum(prices_yen) if len(prices_yen) == len(change.old_ids) else None
        note = "; ".join(dict.fromkeys(each.note for each in group if each.note))
        merged = replace(work, section_id=change.new_ids[0], price_yen=price_yen, note=note)
        return [merged] if work is group[0] else []

    return [heirs(work) for work in works]


def kind_of(work: Work) -> tuple[object, ...]:
    """Rows of several sections that agree in this can become one row."""
    return work.year, work.status, work.treatment, work.until_year


def inherited_plan(held: HeldPlan | None, change: SectionChange) -> HeldPlan | None:
    """Each piece of a split keeps the plan of the whole, and a merge that of its longest member."""
    if held is None:
        return None
    longest = int(np.argmax(change.lengths_m)) if change.kind == "merge" else 0
    heirs = dict.fromkeys(change.old_ids, tuple[str, ...]())
    heirs[change.old_ids[longest]] = change.new_ids

    def inherited(works: tuple[PlannedWork, ...]) -> tuple[PlannedWork, ...]:
        return tuple(
            work._replace(section_id=heir)
            for work in works
            for heir in heirs.get(work.section_id, (work.section_id,))
        )

    return replace(
        held,
        works=inherited(held.works),
        short_works=held.short_works and inherited(held.short_works),
        excused_works=inherited(held.excused_works),
    )


def as_now(study: Study, sections: SectionTable) -> tuple[SectionTable, list[str]]:
    """A file's sections under today's ids, and the former ids that it used.

    A former section's row gives its heirs their condition and traffic, and nothing else.
    """
    met: list[str] = []
    lengths_m = dict(zip(study.sections.ids, study.sections.number("length_m"), strict=True))
    heirs = heirs_of(study)
    for change in applied_changes(study):
        row_of = {section_id: row for row, section_id in enumerate(sections.ids)}
        old_ids = [each for each in change.old_ids if each in row_of]
        rows = [row_of[each] for each in old_ids]
        now_m = np.array([lengths_m.get(each, np.nan) for each in old_ids])
        if (abs(sections.number("length_m")[rows] - now_m) < SAME_LENGTH_M).all():
            # The file has none of them, or knows of the change and has kept an id.
            continue
        met += old_ids
        new_ids = [
            each
            for each in change.new_ids
            if (each in old_ids or each not in row_of) and (each in lengths_m or each in heirs)
        ]
        weights_m = [1.0] * len(rows)
        if change.kind == "merge":
            weights_m = [change.lengths_m[change.old_ids.index(each)] for each in old_ids]
        sections, new_rows = with_rows_replaced(sections, rows, weights_m, new_ids)
        sections = _surveyed_only(sections, new_rows)
    return sections, met


def with_rows_replaced(
    sections: SectionTable, rows: list[int], weights_m: Sequence[float], new_ids: Sequence[str]
) -> tuple[SectionTable, range]:
    """The table with some rows blended into one, repeated for each new id; and where those are.

    Measures are averaged by length, years take the earliest, and soundness takes the worst.
    """
    others = [row for row in range(len(sections)) if row not in rows]
    at = min(rows)
    table = sections.only([*others[:at], *[rows[0]] * len(new_ids), *others[at:]])
    new_rows = range(at, at + len(new_ids))
    numbers, texts = dict(table.numbers), dict(table.texts)
    for key, values in sections.numbers.items():
        known = ~np.isnan(values[rows])
        given, weights = values[rows][known], np.array(weights_m)[known]
        if len(set(given)) > 1 and key not in (*YEAR_COLUMNS, "lanes"):
            numbers[key][new_rows] = round(float(np.average(given, weights=weights)), 3)
        elif len(given):
            numbers[key][new_rows] = given.min()
    grades = ["", *COLUMNS["soundness"].choices]
    worst = max((sections.text("soundness")[row] for row in rows), key=grades.index)
    if worst:
        texts["soundness"] = _with_cells(texts["soundness"], new_rows, [worst] * len(new_ids))
    ids = _with_cells(table.ids, new_rows, new_ids)
    return replace(table, ids=ids, numbers=numbers, texts=texts), new_rows


def _surveyed_only(sections: SectionTable, rows: range) -> SectionTable:
    for key in sections.numbers.keys() - _SURVEYED:
        sections.numbers[key][rows] = np.nan
    blanks = [""] * len(rows)
    texts = {
        key: cells if key in _SURVEYED else _with_cells(cells, rows, blanks)
        for key, cells in sections.texts.items()
    }
    return replace(sections, texts=texts)


def _with_cells(column: Sequence[str], rows: range, cells: Iterable[str]) -> list[str]:
    return [*column[: rows.start], *cells, *column[rows.stop :]]
