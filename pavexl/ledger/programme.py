"""An office's own programme: a row for each work, or a column for each year."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice

from pavexl.cells.blanks import BadValue, has_no_value, says_none
from pavexl.cells.grid import Cell, Grid
from pavexl.cells.spelling import fold, looks_numeric, narrow, without_brackets
from pavexl.cells.values import cell_text, parse_id, parse_text, parse_year
from pavexl.cells.years import LAST_PLAN_YEAR
from pavexl.ledger.account import SetAsideRow
from pavexl.ledger.column_reader import ColumnReader, translated
from pavexl.ledger.layout import MOST_ROWS_ABOVE, Header, TableLayout, find_table, grids_named
from pavexl.ledger.mapping import ColumnMapping
from pavexl.ledger.notation import parse_notation
from pavexl.ledger.recognition import recognise
from pavexl.ledger.rows import body_of, says_total
from pavexl.model.columns import CONDITION_COLUMNS
from pavexl.planning.history.lineage import former_ids
from pavexl.planning.study import Study, Work
from pavexl.problems import InputError, Origin, Problem
from pavexl.words import LANGUAGES, catalogue

_HEADERS = {
    "year": re.compile(
        "(修繕|補修|対策|措置|工事|施工)?(実施|予定|計画|実施予定)(年度?|時期)|(対策|措置|工事)?年度|(対策|措置)時期"
        "|(planned|plan|programme|program|work|treatment|project|fiscal)?year|fy"
    ),
    "treatment": re.compile(
        "(修繕|補修|対策|措置|予定|計画|採用)*(工法名?|工種|内容)"
        "|(planned|proposed)?(treatment|work|repair)(type|name)?"
    ),
}
# In a programme these head the year of the work, and in a ledger that of the last repair.
_YEAR_OF_ANY_WORK = "last_repair_year"
_TICK = re.compile("[○〇◯●◎■□✓✔レx]|yes|実施|予定")
_ABBREVIATIONS = {
    "ol": "オーバーレイ",
    "オーバレイ": "オーバーレイ",
    "打替": "打換",
    "打ち換": "打換",
    "&": "and",
}
# A programme may give sizes and posts, but a table with any of these is read as a ledger.
_OF_A_LEDGER = {
    *CONDITION_COLUMNS,
    *("ta_cm", "age_years", "traffic_per_lane", "traffic_total", "heavy_vehicles", "wheel_loads"),
}


@dataclass(frozen=True, eq=False)
class ProgrammeTable:
    layout: TableLayout
    # By the key "id", "year" or "treatment", and by the year that heads a column.
    columns: dict[str, int]
    year_columns: dict[int, int]


@dataclass(eq=False)
class ProgrammeRead:
    table: ProgrammeTable
    # Each as a fixed work, with the row that it came from.
    works: list[Work] = field(default_factory=list)
    set_aside: list[SetAsideRow] = field(default_factory=list)
    # The numbers of rows that name a treatment but no year.
    undated_rows: list[int] = field(default_factory=list)


def find_programme(
    grids: Sequence[Grid], mapping: ColumnMapping, study: Study
) -> ProgrammeTable | None:
    """The first table, visible sheets first, that has ids and the years of works."""
    for grid in sorted(grids_named(grids, mapping.sheet), key=lambda each: each.hidden):
        filled = (row for row, cells in enumerate(grid.rows) if cells and any(cells))
        for row in islice(filled, MOST_ROWS_ABOVE):
            if table := _table_under(grid, row, mapping, study):
                return table
    return None


def is_only_programme(
    table: ProgrammeTable, grids: Sequence[Grid], mapping: ColumnMapping, study: Study
) -> bool:
    """Whether a file that was not said to be a programme is one, and is no ledger too."""
    mapped = {fold(rule.header): rule.key for rule in mapping.rules}
    others = (
        find_table(grid)
        for grid in grids_named(grids, mapping.sheet)
        if grid is not table.layout.grid
    )
    keys = {
        mapped.get(fold(header.label)) or (meaning and meaning.key)
        for layout in (table.layout, *filter(None, others))
        for header in layout.headers
        for meaning in [recognise(header.parts)]
    }
    headers, names = table.layout.headers, _treatment_names(study)
    is_past = "year" in table.columns and recognise(headers[table.columns["year"]].parts)
    if keys & _OF_A_LEDGER or (is_past and "year" not in keys):
        return False
    columns = [table.columns["treatment"]] if "treatment" in table.columns else table.year_columns
    cells = (cell for column in columns for cell in table.layout.cells_under(headers[column]))
    return "treatment" in table.columns or any(_plain(cell_text(cell)) in names for cell in cells)


def read_programme(table: ProgrammeTable, mapping: ColumnMapping, study: Study) -> ProgrammeRead:
    """Raises ``InputError`` at a bad row, unless the mapping asks that such rows be set aside."""
    read = _ProgrammeReader(table, mapping, study).read()
    problems = [problem for row in read.set_aside for problem in row.problems]
    if problems and not (mapping.set_aside and read.works):
        count = {"count": len(read.set_aside)}
        raise InputError(
            [*problems, Problem("importing.bad_rows", arguments=count)] if read.works else problems
        )
    return read


def _table_under(
    grid: Grid, row: int, mapping: ColumnMapping, study: Study
) -> ProgrammeTable | None:
    # A header that is merged down over a row of years has its text in the row above.
    above = grid.rows[row - 1] if row else []
    width = max(len(above), len(grid.rows[row]))
    labels = [
        cell_text(grid.cell(row, at)) or cell_text((*above[at : at + 1], None)[0])
        for at in range(width)
    ]
    mapped = {fold(rule.header): rule.key for rule in mapping.rules if rule.header}
    columns: dict[str, int] = {}
    year_columns = {}
    for at, label in enumerate(labels):
        text = fold(without_brackets(label))
        known = (key for key, pattern in _HEADERS.items() if pattern.fullmatch(text))
        if (key := mapped.get(fold(label))) in _HEADERS:
            columns[key] = at
        elif key := next(known, None):
            columns.setdefault(key, at)
        elif year := _year_heading(grid.cell(row, at), study):
            year_columns[at] = year
    if len(set(year_columns.values())) > 1 or "year" not in columns:
        columns.pop("year", None)
    else:
        year_columns = {}
    headers = tuple(Header(at, (label,) if label else ()) for at, label in enumerate(labels))
    keys = {
        at: meaning.key for at, each in enumerate(headers) if (meaning := recognise(each.parts))
    }
    if not year_columns and "year" not in columns:
        columns |= [("year", at) for at, key in keys.items() if key == _YEAR_OF_ANY_WORK][-1:]
    years_below = (
        [_year_heading(cell, study) for cell in grid.rows[row + 1]]
        if row + 1 < len(grid.rows)
        else []
    )
    is_over_years = len(set(years_below) - {None}) > 1 and grid.cell(row + 1, 0) is None
    if not (year_columns or "year" in columns) or is_over_years:
        return None
    layout = TableLayout(grid, range(row, row + 1), headers, len(columns))
    ids = set(study.sections.ids)

    def merit(header: Header) -> tuple[bool, int, bool]:
        cells = islice(layout.cells_under(header), 500)
        is_mapped = mapped.get(fold(header.label)) == "id"
        return (
            is_mapped,
            sum(cell_text(cell) in ids for cell in cells),
            keys.get(header.column) == "id",
        )

    naming = [
        h
        for h in headers
        if keys.get(h.column) in ("id", "name") or mapped.get(fold(h.label)) == "id"
    ]
    if not naming:
        return None
    return ProgrammeTable(layout, columns | {"id": max(naming, key=merit).column}, year_columns)


def _year_heading(cell: Cell, study: Study) -> int | None:
    """From 2027, R9年度 or Treatment_2027. A plan that counts from 1 heads them 1, 2, 3."""
    text = re.sub(
        r"(?i)^(treatment|work|工法)[ _]*|[ _]*(treatment|工法|\(工法\))$",
        "",
        narrow(cell_text(cell)),
    )
    with suppress(BadValue):
        return parse_year(text, plan_years=study.settings.first_year <= LAST_PLAN_YEAR)
    return None


class _ProgrammeReader:
    def __init__(self, table: ProgrammeTable, mapping: ColumnMapping, study: Study) -> None:
        self.table, self.mapping, self.study = table, mapping, study
        self.grid, self.body = table.layout.grid, body_of(table.layout)
        self.names, self.known = _treatment_names(study), set(study.sections.ids)
        self.known |= former_ids(study)
        self.cells = {
            at: translated(self.body.columns[at], mapping.translations(key))[0]
            for key, at in (
                *table.columns.items(),
                *(("treatment", at) for at in table.year_columns),
            )
        }
        self.problems: list[Problem] = []
        self.taken: dict[tuple[str, int], Work] = {}

    def read(self) -> ProgrammeRead:
        read, headers = ProgrammeRead(self.table), self.table.layout.headers
        at_id, at_treatment = self.table.columns["id"], self.table.columns.get("treatment")
        years, errors = self._years()
        for index, row in enumerate(self.body.rows):
            self.problems, typed_id = [], self.cells[at_id][index]
            is_summary = (
                any(map(says_total, self.grid.rows[row])) and cell_text(typed_id) not in self.known
            )
            if is_summary or cell_text(typed_id) == headers[at_id].label:
                continue
            if index in errors:
                self._refuse(index, self.table.columns["year"], errors[index])
            works = list(self._works(index, years[index]))
            if self.problems:
                cells = tuple(self.grid.rows[row])
                read.set_aside.append(
                    SetAsideRow(
                        row + 1, cell_text(typed_id), tuple(dict.fromkeys(self.problems)), cells
                    )
                )
            elif works:
                self.taken |= {(work.section_id, work.year): work for work in works}
            elif at_treatment is not None and not _is_empty(self.cells[at_treatment][index]):
                read.undated_rows.append(row + 1)
        read.works = list(self.taken.values())
        return read

    def _years(self) -> tuple[list[int | None], dict[int, BadValue]]:
        if "year" not in self.table.columns:
            return [None] * len(self.body.rows), {}
        column = self.table.columns["year"]
        form = next((rule.unit for rule in self.mapping.rules[::-1] if rule.key == "year"), "")
        try:
            notation = parse_notation(form, _YEAR_OF_ANY_WORK)
        except BadValue as error:
            raise InputError([error.at(self.table.layout.place(column), form)]) from None
        is_counted = self.study.settings.first_year <= LAST_PLAN_YEAR
        reader = ColumnReader(_YEAR_OF_ANY_WORK, notation, plan_years=is_counted)
        return [
            int(each) if each > 0 else None for each in reader.figures(self.cells[column]).tolist()
        ], reader.errors

    def _works(self, index: int, year: int | None) -> Iterator[Work]:
        at_treatment = self.table.columns.get("treatment")
        entries = [(year, self.table.columns["year"], at_treatment)] if year else []
        for column, heading in self.table.year_columns.items():
            text = narrow(cell_text(cell := self.cells[column][index])).casefold()
            if not _is_empty(cell):
                # A tick or a price says when, and leaves the treatment to its own column.
                says_when = _TICK.fullmatch(text) or looks_numeric(text)
                entries.append((heading, column, at_treatment if says_when else column))
        section_id = self._section_id(index) if entries else ""
        for when, year_column, at in entries if section_id else ():
            places = {"section_id": self.table.columns["id"], "year": year_column}
            origin = Origin(
                self.grid.name,
                self.body.rows[index],
                places | {"treatment": year_column if at is None else at},
            )
            treatment = "" if at is None else self._treatment(index, at)
            earlier = self.taken.get((section_id, when))
            if earlier and earlier.treatment != treatment:
                first = earlier.origin.place("treatment").cell
                self._refuse(index, year_column, BadValue("two_works_in_a_year", first=first))
            yield Work(section_id, when, "fixed", treatment, origin=origin)

    def _section_id(self, index: int) -> str:
        column = self.table.columns["id"]
        try:
            section_id = parse_id(self.cells[column][index])
            if section_id not in self.known:
                raise BadValue("not_in_projects" if section_id else "blank_id")
        except BadValue as error:
            self._refuse(index, column, error)
            return ""
        return section_id or ""

    def _treatment(self, index: int, column: int) -> str:
        cell = self.cells[column][index]
        try:
            text = "" if _is_empty(cell) else parse_text(cell) or ""
            key = self.names.get(_plain(text)) or self.names.get(_plain(without_brackets(text)))
            if text and not key:
                names = ", ".join(each.name for each in self.study.treatments)
                raise BadValue("not_a_treatment", names=names, typed=text)
        except BadValue as error:
            self._refuse(index, column, error)
            return ""
        return key or ""

    def _refuse(self, index: int, column: int, error: BadValue) -> None:
        place = self.grid.place(self.body.rows[index], column)
        self.problems.append(error.at(place, self.body.columns[column][index]))


def _is_empty(cell: Cell) -> bool:
    return has_no_value(cell) or says_none(cell) or cell_text(cell) in ("0", "×")


def _treatment_names(study: Study) -> dict[str, str]:
    """A treatment goes by its key, its name, and the name that it came with in either language."""
    presets = [catalogue(language, "presets") for language in LANGUAGES]
    usual = {
        words.get(f"treatment.{each.key}", each.key): each.key
        for each in study.treatments
        for words in presets
    }
    own = {name: each.key for each in study.treatments for name in (each.key, each.name)}
    return {_plain(name): key for name, key in (*usual.items(), *own.items())}


def _plain(name: str) -> str:
    """切削OL工 and 切削オーバーレイ are one treatment."""
    text = fold(name)
    for short, full in _ABBREVIATIONS.items():
        text = text.replace(short, full)
    return re.sub("え?(工法?)?$", "", text)
