"""Whether a table's rows are a survey's units, known by their posts, and how such rows are read."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pavexl.cells.spelling import fold
from pavexl.cells.values import BadValue
from pavexl.ledger.hints import repeat_on_purpose
from pavexl.ledger.mapping import OWN, ColumnMapping
from pavexl.ledger.section_reader import OWN_PREFIX, SectionReader
from pavexl.ledger.update import has_condition
from pavexl.ledger.year_columns import layouts_by_year
from pavexl.model.arrays import Floats
from pavexl.model.columns import CONDITION_COLUMNS, holds_text
from pavexl.model.sections import SectionTable
from pavexl.model.stretches import (
    SAME_POST_M,
    Stretch,
    branches_of,
    has_place,
    overlay,
    route_key,
    route_names,
    stretches_of,
)
from pavexl.planning.by_posts.deliveries import was_resurveyed
from pavexl.planning.history.lineage import former_ids
from pavexl.planning.study import Study

# Survey firms deliver units of 10 to 100 m.
LONGEST_UNIT_M = 100.0
# With fewer of its rows placed than this, a table is a ledger that happens to have some posts.
_LEAST_PLACED_SHARE = 0.9


def with_places(reader: SectionReader) -> SectionTable:
    """The rows, with a route or an end post where the table gives it in another form."""
    rows, sources = reader.sections, reader.sources
    if "id" in sources and fold(sources["id"].label) == "路線番号":
        rows = replace(rows, texts={**rows.texts, "route": list(rows.ids)})
    if (constant := reader.mapping.constants().get("route")) and "route" not in sources:
        rows = replace(rows, texts={**rows.texts, "route": [constant.constant] * len(rows)})
    if "start_m" in rows.numbers and "end_m" not in rows.numbers:
        end_m = rows.number("start_m") + rows.number("length_m")
        rows = replace(rows, numbers={**rows.numbers, "end_m": end_m})
    return rows


def as_units(reader: SectionReader, rows: SectionTable) -> SectionTable:
    """Numbered by row, and without the own columns that were only parts of their places."""
    parts = {
        h.column
        for key in ("route", "direction")
        if key in reader.sources
        for h in reader.sources[key].headers
    }
    own = {
        h: x
        for h, x in rows.own_columns.items()
        if rows.origin.columns[OWN_PREFIX + h] not in parts
    }
    return reader.with_ids(replace(rows, own_columns=own), [str(row + 1) for row in rows.rows])


def are_short(rows: SectionTable) -> bool:
    """Whether nearly all of the rows have a place, and are as short as a survey's units."""
    lengths_m = abs(rows.number("end_m") - rows.number("start_m"))[has_place(rows)]
    are_placed = len(lengths_m) >= max(2, _LEAST_PLACED_SHARE * len(rows))
    return are_placed and float(np.median(lengths_m)) <= LONGEST_UNIT_M + SAME_POST_M


def names_as_ids(rows: SectionTable) -> Sequence[str]:
    """The rows' names if they tell every row apart, and otherwise nothing."""
    names = rows.text("name")
    return names if "" not in names and len(set(names)) == len(names) else ()


def ids_may_be_row_numbers(reader: SectionReader) -> bool:
    """Under a header such as "No.", this year's 1 need not be the workbook's section 1."""
    source = reader.sources.get("id")
    return source is not None and source.is_vague and "".join(reader.sections.ids).isdigit()


def is_by_posts(reader: SectionReader, rows: SectionTable, study: Study, is_survey: bool) -> bool:
    """``is_survey``: the file was said to hold inspections, or plainly has years of them."""
    is_placed, least_m = has_place(rows), reader.mapping.roll_up_m
    if not is_placed.any():
        return False
    source = reader.sources.get("id")
    ids = rows.ids if source else names_as_ids(rows)
    if not len(study.sections):
        if least_m or ids or is_placed.mean() < _LEAST_PLACED_SHARE:
            return bool(least_m)
        placed = rows.only(np.flatnonzero(is_placed).tolist())
        return (least_m is None and are_short(rows)) or was_resurveyed(placed)

    may_count_rows = ids_may_be_row_numbers(reader)
    if not may_count_rows and _are_ids_of(replace(rows, ids=ids), study):
        return False
    if least_m:
        return True
    has_results = has_condition(rows).any() or any(layouts_by_year(reader.layout.grid, ()))
    if not (has_results and has_place(study.sections).any()):
        return False
    if is_survey or may_count_rows or not source:
        return True
    return _are_units_of(rows, study.sections)


def _are_units_of(rows: SectionTable, sections: SectionTable) -> bool:
    """Rows with new ids are new sections, unless they are short and lie on roads of their name."""
    if not are_short(rows):
        return False
    laid = overlay(on_known_routes(rows, sections), stretches_of(sections))
    theirs, ours = (np.array([*map(route_key, each.text("name"))]) for each in (rows, sections))
    theirs, ours = theirs[laid.stretch], ours[laid.section]
    is_on_it = (laid.length_m > SAME_POST_M) & ((theirs == ours) | (theirs == "") | (ours == ""))
    return 2 * len(set(laid.stretch[is_on_it].tolist())) > len(rows)


def _are_ids_of(rows: SectionTable, study: Study) -> bool:
    """Whether the rows' ids name the workbook's sections, a row for each inspection."""
    sections = study.sections
    if {*sections.ids, *former_ids(study)}.isdisjoint(rows.ids):
        return False
    # A firm may note, on each of its units, the id of the section that it lies in.
    years = np.nan_to_num(rows.numbers.get("inspection_year", np.zeros(len(rows)))).tolist()
    places = on_known_routes(rows, sections)
    units = set(zip(rows.ids, years, (str(each) for each in places), strict=True))
    if repeat_on_purpose([each[:2] for each in units]):
        return False
    # Or it may number its units as the office numbers its sections. Then they outnumber the
    # sections that they lie on, or a row is shorter than its namesake and lies elsewhere.
    ours = dict(zip(sections.ids, stretches_of(sections), strict=True))
    pairs = zip(rows.ids, places, strict=True)
    differ = [_is_elsewhere(place, ours[each]) for each, place in pairs if each in ours]
    if 2 * len(differ) < len(rows) and _are_units_of(rows, sections):
        return False
    return 2 * sum(differ) <= len(differ)


def _is_elsewhere(row: Stretch, section: Stretch) -> bool:
    """False if either has no posts."""
    length_m, middle_m = row.end_m - row.start_m, (row.start_m + row.end_m) / 2
    own_m = section.end_m - section.start_m
    is_on_it = route_key(row.route) == route_key(section.route)
    is_on_it &= section.start_m <= middle_m <= section.end_m
    return length_m < 0.75 * own_m and not is_on_it


def refuse_unplaced(reader: SectionReader, rows: SectionTable, study: Study) -> None:
    """A unit needs a place, and a year too if it is to update a section. It needs no id."""
    columns, faults = rows.origin.columns, reader.section_problems
    if "id" in reader.sources:
        for row in list(faults):
            at_id = reader.layout.grid.place(rows.rows[row], columns["id"])
            faults[row] = [each for each in faults[row] if each.place != at_id]
            if not faults[row]:
                del faults[row]
    routes, has_start = route_names(rows), ~np.isnan(rows.number("start_m"))
    for row in np.flatnonzero(~has_place(rows)).tolist():
        lacking_post = ("end_m", "length_m") if has_start[row] else ("start_m",)
        keys = lacking_post if routes[row] else ("route", "name", "id")
        if row not in faults:
            column = next(columns[key] for key in (*keys, "start_m") if key in columns)
            reader.refuse(row, column, BadValue("no_place"))
    if len(study.sections) and "inspection_year" in columns:
        is_undated = has_condition(rows) & np.isnan(rows.number("inspection_year"))
        for row in np.flatnonzero(is_undated).tolist():
            if row not in faults:
                reader.refuse(row, columns["inspection_year"], BadValue("blank"))


def on_known_routes(rows: SectionTable, sections: SectionTable) -> list[Stretch]:
    """Each row's place, under the workbook's word for its route.

    One of them may give only the route's number, and the other only its name.
    """
    routes = route_names(sections)
    known = {route_key(each) for each in routes}
    # By a name or an id: the routes that it can mean, and whether each of those has a number.
    meant: dict[tuple[str, str], set[tuple[str, bool]]] = defaultdict(set)
    words = zip(sections.ids, *_route_words(sections), strict=True)
    for route, (section_id, number, name, branch) in zip(routes, words, strict=True):
        for word in filter(None, (name, "" if number else section_id)):
            for each in {route_key(branch), ""}:
                meant[route_key(word), each].add((route, bool(number)))

    def known_as(route: str, number: str, name: str, branch: str) -> str:
        for word in () if route_key(route) in known else filter(None, (name, number)):
            found = meant.get((route_key(word), route_key(branch)), set())
            # Two routes with different numbers are not one, whatever their names.
            if len(found) == 1 and not (number and min(found)[1]):
                return min(found)[0]
        return route

    typed = list(zip(route_names(rows), *_route_words(rows), strict=True))
    names = {each: known_as(*each) for each in set(typed)}
    return [
        Stretch(names[x], *place[1:]) for x, place in zip(typed, stretches_of(rows), strict=True)
    ]


def _route_words(table: SectionTable) -> tuple[Sequence[str], ...]:
    return table.text("route"), table.text("name"), branches_of(table)


class YearColumns:
    """Results under headers such as "MCI (R1)", which make a row for each unit and year."""

    def __init__(self, reader: SectionReader) -> None:
        rules = (r for r in reader.mapping.rules if r.key in (*CONDITION_COLUMNS, OWN))
        mapping = ColumnMapping(tuple(replace(rule, optional=True) for rule in rules), sums=())
        position = {row: at for at, row in enumerate(reader.body.rows)}
        self._tables: dict[int, SectionTable] = {}
        self.columns: set[int] = set()
        for year, layout in layouts_by_year(reader.layout.grid, ()).items():
            if not year:
                continue
            own = SectionReader(layout, mapping, (), reader.plan_years)
            columns = {x.column for key, x in own.sources.items() if key in CONDITION_COLUMNS}
            letters = {layout.place(each).column_letters for each in columns}
            reader.problems += (x for x in own.problems if x.place.column_letters in letters)
            for at, problems in own.section_problems.items():
                faults = [x for x in problems if x.place.column_letters in letters]
                if faults and own.body.rows[at] in position:
                    reader.section_problems.setdefault(position[own.body.rows[at]], []).extend(
                        faults
                    )
            self._tables[year] = own.sections
            self.columns |= columns

    def spread(self, rows: SectionTable) -> SectionTable:
        if not self._tables:
            return rows
        # A column that has its year in its header is read under that year alone.
        dated = {key for key, column in rows.origin.columns.items() if column in self.columns}
        rows = replace(
            rows,
            numbers={key: x for key, x in rows.numbers.items() if key not in dated},
            texts={key: x for key, x in rows.texts.items() if key not in dated},
            own_columns={h: x for h, x in rows.own_columns.items() if OWN_PREFIX + h not in dated},
        )
        # Results in columns with no year keep their rows too.
        parts = [
            (rows, np.flatnonzero(has_condition(rows)).tolist(), rows.number("inspection_year"))
        ]
        for year, table in self._tables.items():
            position = {row: at for at, row in enumerate(table.rows)}
            table = table.only([position[row] for row in rows.rows])
            parts.append(
                (table, np.flatnonzero(has_condition(table)).tolist(), np.full(len(rows), year))
            )
        # A unit that was never surveyed is road all the same.
        never = sorted(set(range(len(rows))).difference(*(kept for _, kept, _ in parts)))
        parts.append((rows, never, np.full(len(rows), np.nan)))
        long = rows.only([row for _, kept, _ in parts for row in kept])
        numbers: dict[str, Floats] = {
            "inspection_year": np.concatenate([years[kept] for _, kept, years in parts])
        }
        texts = {}
        for key in CONDITION_COLUMNS:
            if holds_text(key) and any(key in table.texts for table, _, _ in parts):
                texts[key] = [x for table, kept, _ in parts for x in table.only(kept).text(key)]
            elif any(key in table.numbers for table, _, _ in parts):
                numbers[key] = np.concatenate([table.number(key)[kept] for table, kept, _ in parts])
        return replace(long, numbers={**long.numbers, **numbers}, texts={**long.texts, **texts})
