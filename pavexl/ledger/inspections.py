"""Years of inspections from one table: a row for each, or a column for each year."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import date, datetime

import numpy as np

from pavexl.cells.grid import Cell, Grid
from pavexl.cells.spelling import fold, narrow
from pavexl.cells.values import cell_text
from pavexl.cells.years import LAST_PLAN_YEAR
from pavexl.ledger.account import SetAsideRow
from pavexl.ledger.constants import with_constants
from pavexl.ledger.first_meanings import as_meant
from pavexl.ledger.layout import TableLayout, choose_table
from pavexl.ledger.mapping import OWN, ColumnMapping, Rule
from pavexl.ledger.notation import order_of_dates
from pavexl.ledger.recognition import recognise
from pavexl.ledger.section_reader import SectionReader
from pavexl.ledger.year_columns import Layouts, layouts_by_year
from pavexl.model.columns import CONDITION_COLUMNS, YEAR_COLUMNS
from pavexl.model.condition import has_rating_scale, rating_scale, readings_of
from pavexl.model.sections import SectionTable
from pavexl.planning.forecasting.inspections import Inspection, inspections_in
from pavexl.planning.study import Study
from pavexl.problems import InputError, Place, Problem

_READ = ("id", *YEAR_COLUMNS, *CONDITION_COLUMNS)
# A ledger repeats a few ids by mistake. A table of inspections has this many years for each.
_LEAST_VISITS_AN_ID = 1.2


@dataclass(eq=False)
class InspectionsRead:
    source: str
    headers: tuple[str, ...]
    inspections: list[Inspection] = field(default_factory=list)
    set_aside: list[SetAsideRow] = field(default_factory=list)
    # The keys of the measures found.
    measures: set[str] = field(default_factory=set)


def read_inspections(
    layouts: Mapping[int, TableLayout] | Layouts, mapping: ColumnMapping, study: Study
) -> InspectionsRead:
    """Raises ``InputError`` at a bad row, unless the mapping asks that such rows be set aside."""
    if any(layouts):
        # No one year's table has every column that the user names.
        mapping = replace(mapping, rules=tuple(replace(r, optional=True) for r in mapping.rules))
    first = next(iter(layouts.values()))
    labels = (cell_text(cell) for cell in first.grid.rows[first.header_rows[-1]])
    read = InspectionsRead(first.grid.name, tuple(labels))
    for year, layout in layouts.items():
        _read_table(layout, year, mapping, study, read)
    problems = list(dict.fromkeys(each for row in read.set_aside for each in row.problems))
    if problems and not (mapping.set_aside and read.inspections):
        count = {"count": len({row.row_number for row in read.set_aside})}
        advice = [Problem("importing.bad_rows", arguments=count)] if read.inspections else []
        raise InputError([*problems, *advice])
    if not read.inspections:
        raise InputError([Problem("forecast.no_measure", Place(read.source))])
    return read


def inspection_layouts(grids: Sequence[Grid], mapping: ColumnMapping, study: Study) -> Layouts:
    """A table for each year if a sheet has a column for each, or else one table under None."""
    readings = readings_of(study.sections, study.settings)
    has_index = study.settings.condition_index != "auto" or (readings.source != "").any()
    named = [grid for grid in grids if fold(grid.name) == fold(mapping.sheet) or grid.delimiter]
    mapped = [rule.header for rule in mapping.rules if rule.key in ("id", *CONDITION_COLUMNS)]
    for grid in named if mapping.sheet else grids:
        if layouts := layouts_by_year(grid, mapped, readings.index if has_index else ""):
            return layouts
    return {None: choose_table(grids, mapping.sheet, [rule.header for rule in mapping.rules])[0]}


def has_a_row_for_each_visit(layout: TableLayout, mapping: ColumnMapping) -> bool:
    """Whether a table's ids come round again and again under different dates."""
    keys = {fold(rule.header): rule.key for rule in mapping.rules}
    columns: dict[str, int] = {}
    for header in layout.headers:
        meaning = recognise(header.parts)
        columns.setdefault(
            keys.get(fold(header.label), meaning.key if meaning else ""), header.column
        )
    if not columns.keys() >= {"id", "inspection_year"}:
        return False
    grid, at_id, at_year = layout.grid, columns["id"], columns["inspection_year"]
    rows = range(layout.header_rows.stop, len(grid.rows))
    visits = {(grid.cell(row, at_id), grid.cell(row, at_year)) for row in rows}
    visits = {visit for visit in visits if None not in visit}
    return len(visits) > _LEAST_VISITS_AN_ID * len({section_id for section_id, _ in visits})


def days_of(table: SectionTable, grid: Grid) -> list[date | None]:
    """The day of each row's inspection, where its cell gives one. A month stands as its first."""
    column = table.origin.columns.get("inspection_year")
    if column is None or not len(table.rows):
        return []
    years = np.nan_to_num(table.number("inspection_year")).astype(int).tolist()
    dated = [(grid.cell(row, column), year) for row, year in zip(table.rows, years, strict=True)]
    is_day_first = order_of_dates(cell for cell, _ in dated).startswith("D")
    days = {each: _day(*each, is_day_first) for each in set(dated)}
    return [days[each] for each in dated]


def _read_table(
    layout: TableLayout,
    year: int | None,
    mapping: ColumnMapping,
    study: Study,
    read: InspectionsRead,
) -> None:
    mapping = as_meant(mapping, layout, study)
    rules = (*_id_rule(layout, study), *(r for r in mapping.rules if r.key in (*_READ, OWN)))
    mapping, settings = ColumnMapping(rules, sums=mapping.sums), study.settings
    reader = SectionReader(layout, mapping, (), settings.first_year <= LAST_PLAN_YEAR)
    table, _, problems = with_constants(
        reader.sections, mapping, replace(study, sections=SectionTable())
    )
    if year:
        years = np.nan_to_num(table.number("inspection_year"), nan=year)
        table = replace(table, numbers={**table.numbers, "inspection_year": years})
    letters = {
        layout.place(s.column).column_letters for k, s in reader.sources.items() if k in _READ
    }

    def concerns_us(problem: Problem) -> bool:
        """Lengths and the like are not read here, and an id is meant to repeat."""
        is_ours = not problem.place.cell or problem.place.column_letters in letters
        is_unclear = problem.key in ("importing.two_columns", "importing.second_table")
        return (is_ours or is_unclear) and not problem.key.endswith(".repeated_id")

    problems += filter(concerns_us, reader.problems)
    place, measures = Place(layout.grid.name), reader.sources.keys() & set(CONDITION_COLUMNS)
    if "id" not in reader.sources:
        problems.append(Problem("forecast.no_id", place))
    if measures and "inspection_year" not in table.numbers:
        problems.append(Problem("forecast.no_date", place))
    if "rating" in measures and not has_rating_scale(settings):
        problems.append(Problem("planning.no_rating_scale", study.setting_place("rating_best")))
    if problems:
        raise InputError(problems)

    read.measures |= measures
    found = inspections_in(table, days_of(table, layout.grid))
    for row in sorted({*found, *reader.section_problems}):
        faults = list(filter(concerns_us, reader.section_problems.get(row, ())))
        if not faults and row in found:
            faults = _faults_of(found[row], table, row, study)
        if faults:
            cells = tuple(layout.grid.rows[table.rows[row]])
            read.set_aside.append(
                SetAsideRow(table.rows[row] + 1, table.ids[row], tuple(faults), cells)
            )
        elif row in found:
            read.inspections.append(found[row])


def _id_rule(layout: TableLayout, study: Study) -> tuple[Rule, ...]:
    """A vague header such as 番号 is the id, if it holds the workbook's ids and is no row count."""
    known, grid = set(study.sections.ids), layout.grid
    rows = range(layout.header_rows.stop, min(len(grid.rows), layout.header_rows.stop + 500))
    matches = {}
    for header in layout.headers:
        if (meaning := recognise(header.parts)) and meaning.key in ("id", "name"):
            texts = [cell_text(grid.cell(row, header.column)) for row in rows]
            matches[header.label] = sum(text in known for text in texts), -meaning.rank
    best = max(matches, key=matches.__getitem__, default=None)
    return (Rule("id", best),) if best and matches[best][0] else ()


def _faults_of(found: Inspection, table: SectionTable, row: int, study: Study) -> list[Problem]:
    last_year = study.settings.fiscal_years[-1]
    if found.year is None or found.year > last_year:
        place = table.place(row, "inspection_year")
        return [Problem("forecast.bad_date", place, found.year, {"last_year": last_year})]
    if isinstance(rating := found.measures.get("rating"), float):
        worst, best = rating_scale("rating", study.settings)
        if not min(worst, best) <= rating <= max(worst, best):
            ends = {"best": best, "worst": worst}
            return [Problem("planning.rating_off_scale", table.place(row, "rating"), rating, ends)]
    return []


def _day(cell: Cell, fiscal_year: int, is_day_first: bool) -> date | None:
    if isinstance(cell, date):
        return cell.date() if isinstance(cell, datetime) else cell
    text = re.sub(
        r"^(\d{4})(\d\d)(\d\d)?$", r"\1-\2-\3", narrow(cell_text(cell)).replace("元", "1")
    )
    # A month's name or a second calendar would put the wrong number in the month's place.
    parts = (
        []
        if re.search(r"\(|[A-Za-z]{3}", text)
        else [int(each) for each in re.findall(r"\d{1,4}", text)[:3]]
    )
    if len(parts) > 1 and parts[-1] > 1000:
        parts = [parts[-1], *(parts[-2::-1] if is_day_first or parts[0] > 12 else parts[:-1])]
    with suppress(ValueError):
        _, month, day, *_ = (*parts, 1)
        return date(fiscal_year + (month < 4), month, day)
    return None
