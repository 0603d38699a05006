"""An office's ledger, read for a study: the sections that it gives, and the rows that it cannot."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from pavexl.cells.grid import Grid
from pavexl.cells.spelling import fold, narrow
from pavexl.cells.values import BadValue
from pavexl.cells.years import LAST_PLAN_YEAR
from pavexl.files.limits import too_many_sections
from pavexl.ledger import advice, by_posts, doubts, hints
from pavexl.ledger.account import SetAsideRow, remark
from pavexl.ledger.constants import with_constants
from pavexl.ledger.first_meanings import as_meant
from pavexl.ledger.layout import choose_table
from pavexl.ledger.lines import LedgerLines, as_layers
from pavexl.ledger.mapping import ColumnMapping
from pavexl.ledger.recognition import ONE_WAY, VAGUE, our_headers, recognise
from pavexl.ledger.section_reader import SectionReader
from pavexl.model.columns import column_header
from pavexl.model.filling import UNKNOWN_CLASS, class_numbers
from pavexl.model.stretches import has_place
from pavexl.planning.history.lineage import as_now, former_ids
from pavexl.planning.study import Study
from pavexl.problems import InputError, Place, Problem, first_few
from pavexl.words import Message, say

_MOST_NAMED = 12


class Ledger:
    """Raises ``InputError`` if the whole table is at fault. Bad rows wait for ``settle``."""

    def __init__(
        self,
        grids: Sequence[Grid],
        mapping: ColumnMapping,
        study: Study,
        *,
        is_survey: bool = False,
    ) -> None:
        self.study, self.is_survey = study, is_survey
        mapped = [rule.header for rule in mapping.rules]
        self.layout, self.other_sheets = choose_table(
            as_layers(grids, mapping), mapping.sheet, mapped
        )
        if excess := too_many_sections(self.layout.grid, self.layout.header_rows.stop):
            raise InputError([excess])
        self.mapping = mapping = as_meant(mapping, self.layout, study)
        plan_years = study.settings.first_year <= LAST_PLAN_YEAR
        self.reader = SectionReader(
            self.layout, mapping, study.treatments, plan_years, road_classes=study.road_classes
        )
        self.sections = self.reader.sections
        self.warnings = [*self.reader.warnings]
        self.names_are_ids = False
        # Of sections since split, merged or handed over.
        self.former_ids: list[str] = []
        self.set_aside: tuple[SetAsideRow, ...] = ()

        doubts.refuse_shifted_rows(self.reader)
        placed = by_posts.with_places(self.reader)
        # Whether the rows are a survey's units, which are known by their places and not by ids.
        self.by_posts = by_posts.is_by_posts(self.reader, placed, study, is_survey)
        if self.by_posts:
            self.sections = by_posts.as_units(self.reader, placed)
        else:
            self._identify(has_places=bool(has_place(placed).any()))
        self.lines = LedgerLines(self.reader, self.sections, study)
        self.sections = self.lines.sections
        self._blank_unknown_classes()
        self.sections, self.constants_set, problems = with_constants(self.sections, mapping, study)
        self.reader.problems += problems
        if not len(self.sections):
            self.reader.problems.append(Problem("importing.no_rows", Place(self.source)))
        if self.by_posts:
            by_posts.refuse_unplaced(self.reader, self.sections, study)
            self.year_columns = by_posts.YearColumns(self.reader)
            self.reader.matching.settled |= self.year_columns.columns
        else:
            self._check_sizes()
            self._check_spelling_of_ids()
            self._check_running_numbers()
        if self.reader.problems:
            raise InputError(self.reader.all_problems())
        self.warnings += hints.near_matches(self.reader.matching)
        self.warnings += doubts.differing_totals(self.reader)
        self.warnings += doubts.overlong_cells(self.reader, self.sections)
        self.warnings += advice.post_read_as_length(self.reader)
        if not len(study.sections):
            remarks, warnings = advice.about_first_ledger(
                self.reader,
                self.sections,
                needs_condition=study.settings.preset != "paper",
                may_roll_up=mapping.roll_up_m is None and not (self.by_posts or self.names_are_ids),
            )
            self.reader.remarks += remarks
            self.warnings += warnings

    @property
    def source(self) -> str:
        return self.layout.grid.name

    def settle(self, found_later: Iterable[Problem] = ()) -> None:
        """Stop at the bad rows, or set them aside. ``found_later`` may name more of them."""
        bad = self.reader.section_problems
        sections = {row: section for section, row in enumerate(self.sections.rows)}
        later: dict[int, list[Problem]] = {}
        for problem in found_later:
            row = re.search(r"\d+", problem.place.cell)
            if row and problem.place.sheet == self.source:
                later.setdefault(sections[int(row[0]) - 1], []).append(problem)
        bad |= {section: each for section, each in later.items() if section not in bad}
        if bad:
            self._set_aside(bad)
        if self.by_posts:
            return
        if len(wanted := self.lines.wanted(self.sections)) < len(self.sections):
            self.sections = self.sections.only(wanted)
        self.sections, self.former_ids = as_now(self.study, self.sections)

    def _set_aside(self, bad: dict[int, list[Problem]]) -> None:
        if len(bad) == len(self.sections):
            raise InputError(self.reader.all_problems())
        if not self.mapping.set_aside:
            raise InputError(advice.about_bad_rows(self.reader))
        self.set_aside = tuple(self._row_aside(each, bad[each]) for each in sorted(bad))
        good = [each for each in range(len(self.sections)) if each not in bad]
        self.sections = self.sections.only(good)

    def remarks(self) -> Iterator[Message]:
        """What the account says of how the ledger was read."""
        language, grid, sections = self.study.language, self.layout.grid, self.reader
        if grid.encoding not in ("", "utf-8"):
            yield remark("encoding", encoding=grid.encoding)
        if sections.decimal == ",":
            yield remark("decimal_comma")
        if self.other_sheets:
            yield remark("other_sheets", names=", ".join(self.other_sheets))

        def pair(label: str, key: str) -> str:
            ours = column_header(key, language)
            return label if fold(label) in (fold(ours), fold(key)) else f"{label} → {ours}"

        sources = sections.sources.items()
        pairs = [pair(each.label, key) for key, each in sources if not each.is_among_words]
        yield remark("columns", columns=say(language, "importing.comma").join(pairs))
        # A survey's own columns are named later, once it is known which its sections keep.
        if (own := list(self.sections.own_columns)) and not self.by_posts:
            yield remark("own_columns", headers=first_few(own, _MOST_NAMED))
        if self.names_are_ids:
            yield remark("ids_from_names", header=sections.sources["name"].label)
        yield from sections.remarks
        heavy = sections.sources.get("heavy_vehicles")
        if (
            heavy
            and not heavy.unit.startswith("x")
            and not re.search(f"{ONE_WAY}|heavyvehicles$", fold(heavy.label))
        ):
            yield remark("one_direction", header=heavy.label)
        if former := list(dict.fromkeys(self.former_ids)):
            yield remark("former_ids", count=len(former), ids=first_few(former))
        if not self.by_posts and (jobs := [job for job in self.sections.text("job") if job]):
            yield remark("jobs", sections=len(jobs), jobs=len(set(jobs)))
        for key, value, count in self.constants_set:
            yield remark("constant", ours=column_header(key, language), value=value, count=count)
        for kind, rows in sections.body.left_out.items():
            yield remark(f"left_out.{kind}", rows=first_few([row + 1 for row in rows], _MOST_NAMED))
        if hidden := sorted(grid.hidden_rows.intersection(self.sections.rows)):
            yield remark("hidden", rows=first_few([row + 1 for row in hidden], _MOST_NAMED))

    def _row_aside(self, section: int, problems: list[Problem]) -> SetAsideRow:
        row = self.sections.rows[section]
        cells = tuple(self.layout.grid.rows[row])
        return SetAsideRow(row + 1, self.sections.ids[section], tuple(problems), cells)

    def _identify(self, has_places: bool) -> None:
        """For rows that are not read by posts: find their ids, or say why they cannot be read."""
        reader = self.reader
        if self.mapping.roll_up_m and not (has_places or len(self.study.sections)):
            reader.problems += reader.posts_unread or [
                advice.about_posts(reader, "roll_up_needs_posts")
            ]
        elif self.is_survey:
            name = "forecast.no_measure" if has_places else "forecast.no_id"
            reader.problems += reader.posts_unread or [Problem(name, Place(self.source))]
        elif "id" not in reader.sources:
            self._make_ids()
        elif len(self.study.sections) and by_posts.ids_may_be_row_numbers(reader):
            self._refuse_unmatched()

    def _refuse_unmatched(self) -> None:
        if self.reader.problems:
            # A column that was refused may be the one that would have matched the rows.
            return
        about_posts = (
            advice.unread_posts(self.reader) if has_place(self.study.sections).any() else []
        )
        self.reader.problems += about_posts or [
            advice.lacking(self.reader, "no_id_to_update", "id")
        ]

    def _make_ids(self) -> None:
        names, known = by_posts.names_as_ids(self.sections), self.study.sections.ids
        if names and (not known or {*known} & {*names}):
            self.sections, self.names_are_ids = self.reader.with_ids(self.sections, names), True
        elif known:
            self._refuse_unmatched()
        else:
            numbers = [str(row + 1) for row in self.sections.rows]
            self.sections = self.reader.with_ids(self.sections, numbers)
            if not has_place(self.sections).all():
                self.warnings.append(advice.lacking(self.reader, "ids_made", "id"))

    def _blank_unknown_classes(self) -> None:
        """道路種別 often holds words that are no road class. They stay, as an own column."""
        source, classes = self.reader.sources.get("road_class"), self.study.road_classes
        if source is None or fold(source.label) in our_headers() or len(classes) < 2:
            return
        names = self.sections.text("road_class")
        known = (class_numbers(names, classes) != UNKNOWN_CLASS).tolist()
        kept = [name if is_known else "" for name, is_known in zip(names, known, strict=True)]
        if unknown := sorted(set(names) - set(kept) - {""}):
            arguments = {"values": ", ".join(unknown[:10]), "first": unknown[0]}
            arguments["classes"] = ", ".join(f"{each.key} ({each.name})" for each in classes)
            place = self.layout.place(source.column)
            self.warnings.append(
                Problem("importing.unknown_classes", place, source.label, arguments)
            )
            self.sections = replace(
                self.sections,
                texts={**self.sections.texts, "road_class": kept},
                own_columns={
                    source.label: self.reader.body.columns[source.column],
                    **self.sections.own_columns,
                },
            )

    def _check_sizes(self) -> None:
        """A section that the workbook has already needs no size from the file."""
        sections, known = self.sections, {*self.study.sections.ids, *former_ids(self.study)}
        sized = [key for key in ("length_m", "area_m2") if key in sections.origin.columns]
        if not known and not sections.numbers.keys() & {"length_m", "area_m2"}:
            lacking = advice.lacking(self.reader, "no_size_header", "length_m", "area_m2")
            self.reader.problems += advice.unread_posts(self.reader) or [lacking]
        if self.reader.problems:
            return
        column = sections.origin.columns.get((*sized, "id")[0], 0)
        blank = np.isnan(sections.number("length_m")) & np.isnan(sections.number("area_m2"))
        for section in np.flatnonzero(blank).tolist():
            if sections.ids[section] not in known and section not in self.reader.section_problems:
                self.reader.refuse(section, column, BadValue("no_size" if sized else "id_unknown"))

    def _check_spelling_of_ids(self) -> None:
        for section, known in _respelt(
            self.sections.ids, [*self.study.sections.ids, *former_ids(self.study)]
        ):
            column = self.sections.origin.columns.get("id", 0)
            self.reader.section_problems.pop(section, None)
            self.reader.refuse(section, column, BadValue("id_respelt", known=known))

    def _check_running_numbers(self) -> None:
        """A file of some of the roads numbers them from 1 again, which only their names show."""
        source, known = self.reader.sources.get("id"), self.study.sections
        meaning = recognise((source.label,)) if source and len(known) else None
        if source is None or meaning is None or meaning.rank != VAGUE:
            return
        known_names = dict(zip(known.ids, known.text("name"), strict=True))
        for section, name in enumerate(self.sections.text("name")):
            known_name = known_names.get(self.sections.ids[section])
            if name and known_name and fold(name) != fold(known_name):
                error = BadValue("id_of_another_road", known=known_name)
                self.reader.refuse(section, source.column, error)


def _respelt(ids: Sequence[str], known: Sequence[str]) -> Iterator[tuple[int, str]]:
    """New ids that are old ones with their zeros lost, and would be added a second time."""

    def plain(section_id: str) -> str:
        return re.sub(r"(?<![\d.])0+(?=\d)| ", "", narrow(section_id).casefold())

    unmatched, known_ids = {plain(each): each for each in set(known) - set(ids)}, set(known)
    for section, section_id in enumerate(ids if unmatched else ()):
        if section_id not in known_ids and plain(section_id) in unmatched:
            yield section, unmatched[plain(section_id)]
