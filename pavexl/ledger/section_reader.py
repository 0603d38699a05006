"""The rows of a table that has been found, as a ``SectionTable`` and a list of what is wrong."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from functools import reduce

import numpy as np

from pavexl.cells.grid import Cell
from pavexl.cells.marks import marks_named_in
from pavexl.cells.spelling import fold
from pavexl.cells.values import BadValue, is_blank
from pavexl.files.gis.layer import Layer
from pavexl.ledger.account import remark
from pavexl.ledger.column_reader import ColumnReader, translated
from pavexl.ledger.doubts import unit_in_doubt, unit_of_posts, unit_remark
from pavexl.ledger.layout import TableLayout, is_attribute_table
from pavexl.ledger.mapping import ColumnMapping
from pavexl.ledger.notation import Notation, decimal_mark, order_of_dates, parse_notation
from pavexl.ledger.recognition import CENSUS_ID, CENSUS_ROAD_KINDS, our_headers
from pavexl.ledger.rows import read_body
from pavexl.ledger.sources import ColumnSource, Matching
from pavexl.ledger.stand_ins import stand_in_cells, stand_in_labels, unsurveyed_zeros
from pavexl.ledger.sums import sums_among
from pavexl.model.arrays import Flags, Floats
from pavexl.model.columns import MARK_COLUMNS, POST_COLUMNS, YEAR_COLUMNS, holds_text, is_measured
from pavexl.model.road_classes import RoadClass
from pavexl.model.sections import SectionTable
from pavexl.model.treatments import Treatment
from pavexl.problems import MOST_LISTED_SINGLY, Origin, Place, Problem, cell_name
from pavexl.words import Message

# Before its header, the key of an own column in ``origin.columns``.
OWN_PREFIX = "own:"


class SectionReader:
    """A table read as far as it can be. A cell that was refused is blank in ``sections``."""

    def __init__(
        self,
        layout: TableLayout,
        mapping: ColumnMapping,
        treatments: Sequence[Treatment],
        plan_years: bool,
        *,
        road_classes: Sequence[RoadClass] = (),
        is_projects_sheet: bool = False,
    ) -> None:
        self.layout, self.mapping, self.plan_years = layout, mapping, plan_years
        self.is_projects_sheet = is_projects_sheet
        self.matching = Matching(layout, treatments, road_classes, is_projects_sheet)
        self.matching.follow(mapping)
        self.matching.recognise()
        self.sources = self.matching.sources
        self.body = read_body(layout, self.sources)
        # Of the table as a whole, and of single sections by their position.
        self.problems = [*self.matching.problems, *self.body.problems]
        self.section_problems: dict[int, list[Problem]] = {}
        self.warnings = [*self.matching.warnings]
        self.remarks = [*self.matching.remarks]
        # Why a column of posts was left unread.
        self.posts_unread: list[Problem] = []
        # By key and position, the cells of marks and surfaces, and those taken as blank.
        self._wording: dict[str, dict[int, Cell]] = {}
        # The rows that have a line, which is a section's and gives its length.
        self._drawn = layout.grid.shapes if isinstance(layout.grid, Layer) else {}
        self._stand_ins: dict[str, Flags] = {}
        self._may_be_sums: set[int] = set()

        measured = [each for key, each in self.sources.items() if is_measured(key)]
        self.decimal = decimal_mark(
            layout.grid.delimiter, (self.body.columns[each.column] for each in measured)
        )
        if not (is_projects_sheet or is_attribute_table(layout.grid)):
            self._leave_out_sums()
        self.sections = self._read()

    def refuse(self, section: int, column: int, error: BadValue) -> None:
        self.section_problems.setdefault(section, []).append(self.problem(section, column, error))

    def problem(self, section: int, column: int, error: BadValue) -> Problem:
        place = self.layout.grid.place(self.body.rows[section], column)
        is_filled = column < len(self.body.columns)
        return error.at(place, self.body.columns[column][section] if is_filled else None)

    def with_ids(self, sections: SectionTable, ids: Sequence[str]) -> SectionTable:
        wording = {
            key: {ids[section]: cell for section, cell in cells.items()}
            for key, cells in self._wording.items()
        }
        return replace(sections, ids=ids, wording=wording)

    def all_problems(self) -> list[Problem]:
        by_row = sorted(self.section_problems.items())
        return self.problems + [problem for _, problems in by_row for problem in problems]

    def _leave_out_sums(self) -> None:
        rows, said = self.body.rows, self.mapping.sums
        found = sums_among(self.layout.grid, self.body, self.sources, self.decimal)
        plain, doubtful, possible = (
            {rows[index] for index in each} - self._drawn.keys()
            for each in (found.plain, found.doubtful, found.possible)
        )
        if said is not None:
            plain = plain | doubtful if said == "all" else {number - 1 for number in said}
            doubtful = possible = set()
        self.body.leave_out({index: "sums" for index, row in enumerate(rows) if row in plain})
        if strangers := plain.difference(*self.body.left_out.values()):
            self.problems.append(
                Problem("importing.no_such_row", Place("--sums"), min(strangers) + 1)
            )
        self._may_be_sums = doubtful
        # The example may be copied as it stands, so it must not be only some of the rows.
        numbers = [str(row + 1) for row in sorted(plain | doubtful)]
        example = ",".join(numbers) if len(numbers) <= MOST_LISTED_SINGLY else "ROW,ROW"
        size = self.sources.get("length_m") or self.sources.get("area_m2")
        for index, row in enumerate(self.body.rows):
            if size and row in doubtful:
                self.refuse(index, size.column, BadValue("unlabelled_total", example=example))
            elif size and row in possible:
                self.warnings.append(self.problem(index, size.column, BadValue("may_be_total")))

    def _read(self) -> SectionTable:
        texts = {key: self._texts(each) for key, each in self.sources.items() if holds_text(key)}
        numbers = {
            key: self._figures(each)
            for key, each in list(self.sources.items())
            if not holds_text(key) and key not in POST_COLUMNS
        }
        numbers |= self._posts(numbers)
        so_far = SectionTable([""] * len(self.body.rows), numbers)
        for key, flags in unsurveyed_zeros(so_far, self._stand_ins).items():
            if key in self.sources and not self.is_projects_sheet:
                numbers[key] = self._without(numbers[key], flags, self.sources[key].column)
        numbers = {key: figures for key, figures in numbers.items() if key in self.sources}
        columns = {key: each.column for key, each in self.sources.items()}
        if self._take_lengths_from_posts(numbers):
            columns.setdefault("length_m", columns["end_m"])
        ids = texts.pop("id", [""] * len(self.body.rows))
        if "id" in self.sources:
            self._check_ids(ids)
        own = self._own_columns()
        columns |= {OWN_PREFIX + header: column for header, column in own.items()}
        own_cells = {header: self.body.columns[column] for header, column in own.items()}
        origin = Origin(self.layout.grid.name, None, columns)
        sections = SectionTable(ids, numbers, texts, own_cells, origin, self.body.rows)
        return self.with_ids(replace(sections, sheet_rows=self.layout.grid.rows), ids)

    def _cells(self, key: str, column: int) -> list[Cell]:
        translations = self.mapping.translations(key)
        is_census = "id" in self.sources and self.sources["id"].label == CENSUS_ID
        if key == "road_class" and is_census:
            translations = CENSUS_ROAD_KINDS | translations
        cells, count = translated(self.body.columns[column], translations)
        if count:
            label = self.layout.headers[column].label
            self.remarks.append(remark("translated", header=label, count=count))
        if key in ("surface", "divided", *MARK_COLUMNS):
            self._wording[key] = {n: cell for n, cell in enumerate(cells) if isinstance(cell, str)}
        return cells

    def _notation(self, source: ColumnSource) -> Notation | None:
        try:
            return parse_notation(source.unit, source.key)
        except BadValue as error:
            self.problems.append(error.at(self.layout.place(source.column), source.unit))
            return None

    def _texts(self, source: ColumnSource) -> list[str]:
        self._notation(source)
        parts = []
        for header in source.headers:
            reader = ColumnReader(source.key)
            texts = reader.texts(self._cells(source.key, header.column))
            if not self.is_projects_sheet and (odd := stand_in_labels(source.key, texts)):
                figured = (
                    n for n, text in enumerate(texts) if text in odd and source.key != "name"
                )
                self._warn_of_stand_ins(figured, header.column)
                texts = ["" if text in odd else text for text in texts]
            parts.append(texts)
            self._report(reader, header.column)
        if len(parts) == 1:
            return parts[0]
        joint = " " if source.key == "name" else "-"
        return [joint.join(filter(None, each)) for each in zip(*parts, strict=True)]

    def _figures(self, source: ColumnSource, needed: Collection[int] = ()) -> Floats:
        """In a tolerant column, only the cells of the ``needed`` sections are refused."""
        if source.is_among_words:
            return self._marks_among_words(source)
        if (notation := self._notation(source)) is None:
            return np.full(len(self.body.rows), np.nan)
        reader = ColumnReader(source.key, notation, self.decimal, self.plan_years)
        parts = []
        for header in source.headers:
            cells = self._cells(source.key, header.column)
            if source.key in YEAR_COLUMNS and not source.unit:
                reader.notation = Notation(order_of_dates(cells) or None)
                if form := reader.notation.unit:
                    name = "day_first" if form.startswith("D") else "month_first"
                    self.remarks.append(remark(name, header=header.label))
            figures = reader.figures(cells)
            if not self.is_projects_sheet:
                flags = self._stand_ins[source.key] = stand_in_cells(source.key, cells, figures)
                figures = self._without(figures, flags, header.column)
                reader.errors = {n: error for n, error in reader.errors.items() if not flags[n]}
            parts.append(figures)
            if doubt := unit_in_doubt(replace(source, headers=(header,)), cells, parts[-1]):
                problem = doubt.at(self.layout.place(header.column), header.label)
                if needed or not self.matching.tolerates(source.key):
                    self._report(reader, header.column, needed)
                    self.problems.append(problem)
                else:
                    self._leave_unread(source, problem)
                return np.full(len(cells), np.nan)
            is_mostly_bad = len(reader.errors) > np.count_nonzero(~np.isnan(parts[-1]))
            if source.key in POST_COLUMNS and is_mostly_bad and not needed:
                section, error = next(iter(reader.errors.items()))
                self._leave_unread(source, self.problem(section, header.column, error))
                return np.full(len(cells), np.nan)
            self._report(reader, header.column, needed)
        self.remarks += unit_remark(source, reader.notation, self.body.columns[source.column])
        is_greatest = source.key in (*YEAR_COLUMNS, *MARK_COLUMNS)
        figures = reader.within_range(reduce(np.fmax if is_greatest else np.add, parts))
        self._report(reader, source.column, needed)
        return figures

    def _without(self, figures: Floats, stand_ins: Flags, column: int) -> Floats:
        self._warn_of_stand_ins(np.flatnonzero(stand_ins).tolist(), column)
        return np.where(stand_ins, np.nan, figures)

    def _warn_of_stand_ins(self, sections: Iterable[int], column: int) -> None:
        self.warnings += (self.problem(each, column, BadValue("stand_in")) for each in sections)

    def _leave_unread(self, source: ColumnSource, why: Problem) -> None:
        del self.sources[source.key]
        self.posts_unread += [why] * (source.key in POST_COLUMNS)
        if not self.is_projects_sheet:
            self.warnings.append(_taken_as_blank(why))

    def _marks_among_words(self, source: ColumnSource) -> Floats:
        cells = self.body.columns[source.column]
        marked = {cell for cell in set(cells) if source.key in marks_named_in(cell)}
        marks = np.array([1.0 if cell in marked else np.nan for cell in cells])
        arguments = {"ours": Message(f"columns.{source.key}"), "count": int(np.nansum(marks))}
        self.remarks.append(remark("marks_among_words", header=source.label, **arguments))
        return marks

    def _report(self, reader: ColumnReader, column: int, needed: Collection[int] = ()) -> None:
        for section, error in sorted(reader.errors.items()):
            if section in needed or not self.matching.tolerates(reader.key):
                self.refuse(section, column, error)
            else:
                self.warnings.append(_taken_as_blank(self.problem(section, column, error)))
                self._wording.setdefault(reader.key, {})[section] = self.body.columns[column][
                    section
                ]
        reader.errors.clear()

    def _unsized(self, numbers: dict[str, Floats]) -> set[int]:
        sizes = SectionTable(self.body.rows, numbers)  # type: ignore[arg-type]
        blank = np.isnan(sizes.number("length_m")) & np.isnan(sizes.number("area_m2"))
        blank[[index for index, row in enumerate(self.body.rows) if row in self._drawn]] = False
        return set(np.flatnonzero(blank).tolist()) - self.section_problems.keys()

    def _posts(self, numbers: dict[str, Floats]) -> dict[str, Floats]:
        """A post that cannot be read is refused only where the section's length rests on it."""
        posts = [self.sources[key] for key in POST_COLUMNS if key in self.sources]
        if len(posts) == 2 and "length_m" in numbers and not (posts[0].unit or posts[1].unit):
            start, end = (self.body.columns[each.column] for each in posts)
            if unit := unit_of_posts(start, end, numbers["length_m"], self.decimal):
                posts = [replace(each, unit=unit) for each in posts]
                self.remarks.append(remark("posts_unit", unit=unit))
        needed = self._unsized(numbers) if len(posts) == 2 else set()
        return {each.key: self._figures(each, needed) for each in posts}

    def _take_lengths_from_posts(self, numbers: dict[str, Floats]) -> bool:
        unsized = self._unsized(numbers)
        if not numbers.keys() >= {*POST_COLUMNS} or ("length_m" in numbers and not unsized):
            return False
        reader = ColumnReader("length_m")
        between_m = reader.within_range(np.abs(numbers["end_m"] - numbers["start_m"]).round(6))
        for section in reader.errors.keys() & unsized:
            self.refuse(section, self.sources["end_m"].column, BadValue("posts_give_no_length"))
        length_m = numbers.get("length_m", np.full(len(between_m), np.nan))
        from_posts = np.isnan(length_m) & ~np.isnan(between_m)
        self.remarks.append(remark("from_posts", count=int(from_posts.sum())))
        numbers["length_m"] = np.where(from_posts, between_m, length_m)
        return True

    def _check_ids(self, ids: list[str]) -> None:
        if "" not in ids and len(set(ids)) == len(ids):
            return
        column = self.sources["id"].column
        first_rows: dict[str, int] = {}
        for section, (section_id, row) in enumerate(zip(ids, self.body.rows, strict=True)):
            if not section_id and is_blank(self.body.columns[column][section]):
                # A row that may be a sum has been asked about already.
                if row not in self._may_be_sums:
                    self.refuse(section, column, BadValue("blank_id"))
            elif section_id and first_rows.setdefault(section_id, row) != row:
                first = cell_name(first_rows[section_id], column)
                self.refuse(section, column, BadValue("repeated_id", first=first))

    def _own_columns(self) -> dict[str, int]:
        """Every column that is not read whole into one of ours, under a header of its own."""
        read = {
            each.column
            for each in self.sources.values()
            if len(each.headers) == 1 and not each.is_among_words
        }
        # On Projects a header that was not read as ours stays as it is, for group_by to name.
        taken = {
            header
            for header, meaning in our_headers().items()
            if meaning.key in self.sources or not self.is_projects_sheet
        } - {"route", "surface", "branch"}
        own: dict[str, int] = {}
        headed = (header.column for header in self.layout.headers if header.parts)
        for column in sorted({*headed, *self.body.filled}):
            cells = self.body.columns[column]
            label = self.layout.headers[column].label if column < len(self.layout.headers) else ""
            if column in read or (not label and all(map(is_blank, set(cells)))):
                continue
            label = label or f"({cell_name(0, column)[:-1]})"
            name, copies = label, 1
            while name in own or fold(name) in taken:
                copies += 1
                name = f"{label} ({copies})"
            own[name] = column
        return own


def _taken_as_blank(problem: Problem) -> Problem:
    words = {
        part: Message(f"{problem.key}.{part}", problem.arguments) for part in ("cause", "remedy")
    }
    return Problem("importing.taken_as_blank", problem.place, problem.value, words)
