"""Apply the splits, merges and hand-overs that wait, to Projects and to all that refers to it."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from itertools import chain, count, islice

import numpy as np

from pavexl.model.arrays import Floats
from pavexl.model.filling import fill_network
from pavexl.model.network import Network
from pavexl.model.stretches import posts_of, stretches_of
from pavexl.planning.by_posts.laying import surveyed_years, with_own_results
from pavexl.planning.geometry import join_lines, split_line
from pavexl.planning.history.lineage import (
    SAME_LENGTH_M,
    applied_changes,
    former_ids,
    inherited_plan,
    inherited_works,
    kind_of,
    with_rows_replaced,
)
from pavexl.planning.history.works import due_year_of, open_year_of
from pavexl.planning.study import SectionChange, Study
from pavexl.problems import InputError, Problem, listed

# Sections that differ in one of these are not one stretch of one road.
_SHARED_BY_A_MERGE = ("name", "route", "branch", "direction", "surface", "job", "funding")


def with_changes_applied(study: Study) -> tuple[Study, list[Problem]]:
    """In the order of their rows, so that one may build on the one above."""
    notices: list[Problem] = []
    for at, typed in enumerate(study.section_changes):
        if typed.number is not None:
            continue
        number = max((each.number or 0 for each in applied_changes(study)), default=0) + 1
        edit = _Edit(study, typed)
        {"split": edit.split, "merge": edit.merge, "hand_over": edit.hand_over}[typed.kind]()
        study, change = edit.study, replace(edit.change, number=number)
        notices += edit.notices
        study = replace(
            study,
            works=tuple(chain.from_iterable(inherited_works(study.works, change))),
            held=inherited_plan(study.held, change),
            section_changes=(*study.section_changes[:at], change, *study.section_changes[at + 1 :]),
        )
    return study, notices


class _Edit:
    """One change being made to the sections, their lines and their inspections."""

    def __init__(self, study: Study, change: SectionChange) -> None:
        self.study, self.change = study, change
        self.notices: list[Problem] = []
        self.row_of = {section_id: row for row, section_id in enumerate(study.sections.ids)}
        self.network: Network = fill_network(study.sections, study.road_classes, study.settings)
        for key, ids in (("old_ids", change.old_ids), ("new_ids", change.new_ids)):
            if repeated := [each for each, times in Counter(ids).items() if times > 1]:
                raise self.refusal("change_repeats_id", key, repeated[0])

    def split(self) -> None:
        change = self.change
        if len(change.old_ids) != 1:
            raise self.refusal("split_needs_one", "old_ids")
        is_made = len(change.new_ids) > 1 and all(each in self.row_of for each in change.new_ids)
        if is_made and (
            change.old_ids[0] in change.new_ids or change.old_ids[0] not in self.row_of
        ):
            self.adopt_pieces()
        else:
            self.cut_into_pieces()
        study, (old_id,), new_ids = self.study, change.old_ids, self.change.new_ids
        geometry = dict(study.geometry)
        if line := geometry.pop(old_id, None):
            geometry |= zip(new_ids, split_line(line, self.change.lengths_m), strict=True)
        inspections = study.inspections.inherited([old_id], new_ids)
        study = replace(study, geometry=geometry, inspections=inspections)
        # Each piece now has the results of the whole.
        pieces = stretches_of(study.sections.only([study.sections.ids.index(x) for x in new_ids]))
        start_m, end_m = posts_of(pieces)
        whole = pieces[0]._replace(start_m=start_m.min(), end_m=end_m.max())
        self.study = with_own_results(study, new_ids, surveyed_years(study, new_ids[0], whole))

    def adopt_pieces(self) -> None:
        """The user or a ledger has put the pieces into Projects, and they lack only the past."""
        change, (old_id,) = self.change, self.change.old_ids
        known = {*self.row_of, *(work.section_id for work in self.study.works)}
        if old_id not in known:
            raise self.refusal("unknown_section", "old_ids", old_id)
        others = set(change.new_ids) - {old_id}
        if worked := [work.section_id for work in self.study.works if work.section_id in others]:
            raise self.refusal("id_in_use", "new_ids", worked[0])
        rows = [self.row_of[each] for each in change.new_ids]
        self.change = replace(change, lengths_m=tuple(self.network.length_m[rows].tolist()))

    def cut_into_pieces(self) -> None:
        (row,), lengths_m = self.old_rows(), list(self.change.lengths_m)
        whole_m = float(self.network.length_m[row])
        rest_m = round(whole_m - sum(lengths_m), 3)
        if rest_m >= SAME_LENGTH_M:
            lengths_m.append(rest_m)
        if len(lengths_m) < 2 or rest_m <= -SAME_LENGTH_M or min(lengths_m) < SAME_LENGTH_M:
            raise self.refusal("split_lengths", "lengths_m", length_m=whole_m)
        self.name_heirs(len(lengths_m), (f"{self.change.old_ids[0]}-{n}" for n in count(1)))
        self.change = replace(self.change, lengths_m=tuple(lengths_m))
        given = self.study.sections.number
        bounds = np.cumsum([0, *lengths_m]) / sum(lengths_m)
        start_m, end_m = given("start_m")[row], given("end_m")[row]
        posts_m = start_m + bounds * (whole_m if np.isnan(end_m) else end_m - start_m)
        sizes = {
            "length_m": np.diff(bounds) * whole_m,
            "area_m2": np.diff(bounds) * given("area_m2")[row],
            "start_m": posts_m[:-1],
            "end_m": posts_m[1:] + 0 * end_m,
        }
        self.replace_rows([row], sizes)

    def merge(self) -> None:
        rows, study = self.old_rows(), self.study
        if len(rows) < 2:
            raise self.refusal("merge_needs_two", "old_ids")
        starts_m, ends_m = study.sections.number("start_m"), study.sections.number("end_m")
        rows.sort(key=lambda row: np.nan_to_num(starts_m[row]))
        self.require_one_stretch(rows)
        self.require_one_past(rows)
        old_ids, network = tuple(study.sections.ids[row] for row in rows), self.network
        lengths_m = tuple(network.length_m[rows].tolist())
        self.change = replace(self.change, old_ids=old_ids, lengths_m=lengths_m)
        stem = f"{old_ids[0]}+{old_ids[-1]}"
        self.name_heirs(1, chain([stem], (f"{stem}-{n}" for n in count(2))))
        area_m2, first, last = network.area_m2[rows].sum(), rows[0], rows[-1]
        if starts_m[first] > ends_m[first]:
            first, last = last, first
        sizes = {"length_m": sum(lengths_m), "start_m": starts_m[first], "end_m": ends_m[last]}
        is_plain = len(set(network.width_m[rows])) == 1
        is_plain &= bool(np.isnan(study.sections.number("area_m2")[rows]).all())
        if not is_plain:
            sizes |= {"area_m2": area_m2, "width_m": area_m2 / sum(lengths_m)}
        self.replace_rows(rows, sizes)
        geometry = dict(study.geometry)
        if lines := [geometry.pop(each) for each in old_ids if each in geometry]:
            geometry[self.change.new_ids[0]] = join_lines(lines)
        inspections = study.inspections.inherited(old_ids, self.change.new_ids, lengths_m)
        places = stretches_of(study.sections.only(rows))
        years = set.intersection(*map(partial(surveyed_years, study), old_ids, places))
        merged = replace(self.study, geometry=geometry, inspections=inspections)
        self.study = with_own_results(merged, self.change.new_ids, years)

    def require_one_stretch(self, rows: list[int]) -> None:
        sections = self.study.sections
        posts_m = np.sort([sections.number(key)[rows] for key in ("start_m", "end_m")], axis=0)
        has_gap = (abs(posts_m[0, 1:] - posts_m[1, :-1]) > SAME_LENGTH_M).any()
        kinds = [{sections.text(key)[row] for row in rows} for key in _SHARED_BY_A_MERGE]
        if has_gap or max(map(len, [*kinds, set(self.network.road_class[rows])])) > 1:
            raise self.refusal("merge_unlike", "old_ids")

    def require_one_past(self, rows: list[int]) -> None:
        """One row cannot say that half of it is new, until all of it has been inspected since."""
        study, ids = self.study, self.change.old_ids
        inspected = np.nan_to_num(study.sections.number("inspection_year")[rows]).min()
        since = min(inspected, open_year_of(study))
        works = [w for w in study.works if w.section_id in ids and due_year_of(w) >= since]
        alike = Counter(kind_of(w) for w in works if not w.is_ban and w.status != "fixed")
        years = [work.year for work in works if 0 < alike[kind_of(work)] < len(ids)]
        repaired = self.network.last_repair_year[rows]
        if np.nanmax(repaired, initial=0) >= since > 0 and len(set(repaired.tolist())) > 1:
            years.append(int(np.nanmax(repaired)))
        if years:
            raise self.refusal("merge_past_differs", "old_ids", year=max(years))

    def hand_over(self) -> None:
        study, ids = self.study, self.change.old_ids
        self.change = replace(self.change, new_ids=(), lengths_m=())
        self.replace_rows(self.old_rows(), {})
        year = open_year_of(study) - 1
        unlet = [w.section_id for w in study.works if (w.year, w.status) == (year, "allocated")]
        if names := listed([each for each in unlet if each in ids], study.language):
            self.notices.append(self.problem("handed_over_unlet", year=year, names=names))

    def old_rows(self) -> list[int]:
        for section_id in self.change.old_ids:
            if section_id not in self.row_of:
                raise self.refusal("unknown_section", "old_ids", section_id)
        return [self.row_of[section_id] for section_id in self.change.old_ids]

    def name_heirs(self, needed: int, candidates: Iterator[str]) -> None:
        """An id that has a past of its own is never given again."""
        study = self.study
        taken = {*self.row_of, *former_ids(study), *(work.section_id for work in study.works)}
        free = (each for each in candidates if each not in taken)
        new_ids = self.change.new_ids or tuple(islice(free, needed))
        if len(new_ids) != needed:
            raise self.refusal("new_id_count", "new_ids", count=needed)
        if used := [each for each in new_ids if each in taken and each not in self.change.old_ids]:
            raise self.refusal("id_in_use", "new_ids", used[0])
        self.change = replace(self.change, new_ids=new_ids)

    def replace_rows(self, rows: list[int], sizes: Mapping[str, Floats | float]) -> None:
        """With no sizes, the rows are only removed."""
        new_ids = self.change.new_ids if sizes else ()
        lengths_m = self.network.length_m[rows].tolist()
        sections, new_rows = with_rows_replaced(self.study.sections, rows, lengths_m, new_ids)
        numbers = {**sections.numbers, **{key: sections.number(key) for key in sizes}}
        for key, values in sizes.items():
            numbers[key][new_rows] = np.round(values, 3)
        self.study = replace(self.study, sections=replace(sections, numbers=numbers))

    def problem(
        self, name: str, key: str = "old_ids", value: object = None, **facts: object
    ) -> Problem:
        return Problem(f"planning.{name}", self.change.origin.place(key), value, facts)

    def refusal(self, name: str, key: str, value: object = None, **facts: object) -> InputError:
        return InputError([self.problem(name, key, value, **facts)], self.study.language)
