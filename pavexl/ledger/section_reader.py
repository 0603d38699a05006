"""The rows of a table that has been found, as a ``SectionTable`` and a list of what is wrong."""

from collections.abc import Sequence
from dataclasses import replace
from functools import reduce

import numpy as np

from pavexl.cells.grid import Cell
from pavexl.cells.spelling import fold
from pavexl.cells.values import BadValue, is_blank
from pavexl.ledger.account import remark
from pavexl.ledger.column_reader import ColumnReader, translated
from pavexl.ledger.doubts import unit_in_doubt, unit_remark
from pavexl.ledger.layout import TableLayout
from pavexl.ledger.mapping import ColumnMapping
from pavexl.ledger.notation import Notation, decimal_mark, is_bare_figure, parse_notation
from pavexl.ledger.recognition import CENSUS_ID, CENSUS_ROAD_KINDS, our_headers
from pavexl.ledger.rows import read_body
from pavexl.ledger.sources import ColumnSource, Matching
from pavexl.model.arrays import Floats
from pavexl.model.columns import POST_COLUMNS, YEAR_COLUMNS, holds_text, is_measured
from pavexl.model.sections import SectionTable
from pavexl.model.treatments import Treatment
from pavexl.problems import Origin, Problem, cell_name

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
    ) -> None:
        self.layout, self.mapping, self.plan_years = layout, mapping, plan_years
        self.matching = Matching(layout, treatments)
        self.matching.follow(mapping)
        self.matching.recognise()
        self.sources = self.matching.sources
        self.body = read_body(layout, self.sources)
        # Of the table as a whole, and of single sections by their position.
        self.problems = [*self.matching.problems, *self.body.problems]
        self.section_problems: dict[int, list[Problem]] = {}
        self.remarks = [*self.matching.remarks]

        measured = [each for key, each in self.sources.items() if is_measured(key)]
        self.decimal = decimal_mark(
            layout.grid.delimiter, (self.body.columns[each.column] for each in measured)
        )
        self.sections = self._read()

    def refuse(self, section: int, column: int, error: BadValue) -> None:
        place = self.layout.grid.place(self.body.rows[section], column)
        problem = error.at(place, self.body.columns[column][section])
        self.section_problems.setdefault(section, []).append(problem)

    def all_problems(self) -> list[Problem]:
        by_row = sorted(self.section_problems.items())
        return self.problems + [problem for _, problems in by_row for problem in problems]

    def _read(self) -> SectionTable:
        texts = {key: self._texts(each) for key, each in self.sources.items() if holds_text(key)}
        numbers = {
            key: self._figures(each)
            for key, each in self.sources.items()
            if not holds_text(key) and key not in POST_COLUMNS
        }
        columns = {key: each.column for key, each in self.sources.items()}
        if self._has_posts_to_read(numbers):
            numbers["length_m"] = self._with_posts(numbers)
            columns.setdefault("length_m", columns["end_m"])
        ids = texts.pop("id", [""] * len(self.body.rows))
        if "id" in self.sources:
            self._check_ids(ids)
        own = self._own_columns()
        columns |= {OWN_PREFIX + header: column for header, column in own.items()}
        own_cells = {header: self.body.columns[column] for header, column in own.items()}
        origin = Origin(self.layout.grid.name, None, columns)
        return SectionTable(ids, numbers, texts, own_cells, origin, self.body.rows)

    def _cells(self, key: str, column: int) -> list[Cell]:
        translations = self.mapping.translations(key)
        is_census = "id" in self.sources and self.sources["id"].label == CENSUS_ID
        if key == "road_class" and is_census:
            translations = CENSUS_ROAD_KINDS | translations
        cells, count = translated(self.body.columns[column], translations)
        if count:
            label = self.layout.headers[column].label
            self.remarks.append(remark("translated", header=label, count=count))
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
            parts.append(reader.texts(self._cells(source.key, header.column)))
            self._report(reader, header.column)
        if len(parts) == 1:
            return parts[0]
        joint = " " if source.key == "name" else "-"
        return [joint.join(filter(None, each)) for each in zip(*parts, strict=True)]

    def _figures(self, source: ColumnSource, wanted: Sequence[int] | None = None) -> Floats:
        """Only the cells of the ``wanted`` sections are found fault with."""
        if (notation := self._notation(source)) is None:
            return np.full(len(self.body.rows), np.nan)
        reader = ColumnReader(source.key, notation, self.decimal, self.plan_years)
        parts = []
        for header in source.headers:
            cells = self._cells(source.key, header.column)
            parts.append(reader.figures(cells))
            self._report(reader, header.column, wanted)
            if doubt := unit_in_doubt(replace(source, headers=(header,)), cells, parts[-1]):
                self.problems.append(doubt.at(self.layout.place(header.column), header.label))
                return np.full(len(cells), np.nan)
        self.remarks += unit_remark(source, reader.notation, self.body.columns[source.column])
        figures = reduce(np.fmax if source.key in YEAR_COLUMNS else np.add, parts)
        if source.key not in POST_COLUMNS:
            figures = reader.within_range(figures)
            self._report(reader, source.column)
        return figures

    def _report(self, reader: ColumnReader, column: int, only: Sequence[int] | None = None) -> None:
        for section in reader.errors.keys() if only is None else reader.errors.keys() & only:
            self.refuse(section, column, reader.errors[section])
        reader.errors.clear()

    def _unsized(self, numbers: dict[str, Floats]) -> list[int]:
        sizes = SectionTable(self.body.rows, numbers)  # type: ignore[arg-type]
        blank = np.isnan(sizes.number("length_m")) & np.isnan(sizes.number("area_m2"))
        return [
            each for each in np.flatnonzero(blank).tolist() if each not in self.section_problems
        ]

    def _has_posts_to_read(self, numbers: dict[str, Floats]) -> bool:
        if not all(key in self.sources for key in POST_COLUMNS):
            return False
        # Beside an area, a length is only worth having if the posts' unit needs no asking.
        start = self.sources["start_m"]
        has_unit = start.unit or not any(map(is_bare_figure, self.body.columns[start.column]))
        return bool(self._unsized(numbers) or ("length_m" not in numbers and has_unit))

    def _with_posts(self, numbers: dict[str, Floats]) -> Floats:
        """The lengths, with each blank taken from the distance between the posts."""
        unsized = self._unsized(numbers)
        start_m, end_m = (self._figures(self.sources[key], unsized) for key in POST_COLUMNS)
        reader = ColumnReader("length_m")
        between_m = reader.within_range(np.abs(end_m - start_m).round(6))
        reader.errors = dict.fromkeys(reader.errors, BadValue("posts_give_no_length"))
        self._report(reader, self.sources["end_m"].column, unsized)
        length_m = numbers.get("length_m", np.full(len(between_m), np.nan))
        from_posts = np.isnan(length_m) & ~np.isnan(between_m)
        self.remarks.append(remark("from_posts", count=int(from_posts.sum())))
        return np.where(from_posts, between_m, length_m)

    def _check_ids(self, ids: list[str]) -> None:
        if "" not in ids and len(set(ids)) == len(ids):
            return
        column = self.sources["id"].column
        first_rows: dict[str, int] = {}
        for section, (section_id, row) in enumerate(zip(ids, self.body.rows, strict=True)):
            if not section_id and is_blank(self.body.columns[column][section]):
                self.refuse(section, column, BadValue("blank_id"))
            elif section_id and first_rows.setdefault(section_id, row) != row:
                first = cell_name(first_rows[section_id], column)
                self.refuse(section, column, BadValue("repeated_id", first=first))

    def _own_columns(self) -> dict[str, int]:
        """Every column that is not read whole into one of ours, under a header of its own."""
        read = {
            each.column
            for key, each in self.sources.items()
            if len(each.headers) == 1 and key not in POST_COLUMNS
        }
        taken = our_headers().keys() - {
            k for k, v in our_headers().items() if v.key in POST_COLUMNS
        }
        own: dict[str, int] = {}
        for column, cells in enumerate(self.body.columns):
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
