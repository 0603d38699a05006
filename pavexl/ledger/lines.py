"""The lines that come with a ledger: joined to its sections by row, and to a workbook's by id."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from pavexl.cells.grid import Grid
from pavexl.cells.spelling import fold
from pavexl.cells.values import BadValue, cell_text
from pavexl.files.gis.coordinates import located
from pavexl.files.gis.layer import Layer, check_points
from pavexl.files.gis.wkt import with_wkt_shapes
from pavexl.ledger.account import remark
from pavexl.ledger.mapping import ColumnMapping
from pavexl.ledger.recognition import recognise
from pavexl.ledger.section_reader import OWN_PREFIX, SectionReader
from pavexl.model.arrays import Floats
from pavexl.model.sections import NUMBER_COLUMNS, SectionTable
from pavexl.planning.geometry import LineArrays, Polyline, join_lines, split_line
from pavexl.planning.history.lineage import applied_changes, former_ids
from pavexl.planning.study import SectionChange, Study
from pavexl.problems import InputError, Place, Problem, first_few

# A stated length is doubted if it differs from its line's by more than both of these.
FAR_RATIO, FAR_M = 1.25, 10.0


def as_layers(grids: Sequence[Grid], mapping: ColumnMapping) -> list[Grid]:
    """The grids with any column of WKT read, and with ids that GeoJSON keeps apart as a column."""
    return [
        _with_feature_ids(each, mapping) if isinstance(each, Layer) else with_wkt_shapes(each)
        for each in grids
    ]


def _with_feature_ids(layer: Layer, mapping: ColumnMapping) -> Layer:
    headers = [cell_text(each) for each in layer.rows[0]]
    mapped = {fold(rule.header) for rule in mapping.rules if rule.key == "id" and rule.header}
    meanings = (recognise((header,)) for header in headers if header)
    has_ids = mapped & set(map(fold, headers)) or any(m and m.key == "id" for m in meanings)
    if has_ids or not layer.feature_ids:
        return layer
    ids = [layer.feature_ids.get(row) for row in range(1, len(layer.rows))]
    # A GIS numbers its features afresh at each export, and "No." is known for a running number.
    is_running = any(ids == list(range(first, first + len(ids))) for first in (0, 1))
    cells = ["No." if is_running else "id", *ids]
    return replace(layer, rows=[[*row, cell] for row, cell in zip(layer.rows, cells, strict=True)])


class LedgerLines:
    """``sections`` has each missing length taken from its line. A bad line is the row's fault."""

    def __init__(self, reader: SectionReader, sections: SectionTable, study: Study) -> None:
        self.sections, self._reader, self._known = sections, reader, set(study.sections.ids)
        self._study, self._place = study, Place(reader.layout.grid.name)
        self._by_id: dict[str, Polyline] = {}
        self._doubts: list[Problem] = []
        # A file that says only where sections lie adds none: a GIS holds other roads too.
        self.only_joins = False
        layer = reader.layout.grid
        if isinstance(layer, Layer) and layer.shape_column is not None:
            self._drop_own_column(layer.shape_column)
            self._read(layer, layer.shape_column)

    def wanted(self, sections: SectionTable) -> Sequence[int]:
        """The positions of the sections to import."""
        if not self.only_joins:
            return range(len(sections))
        positions = {section_id: section for section, section_id in enumerate(sections.ids)}
        known = self._known | former_ids(self._study)
        if strangers := [each for each in positions if each not in known]:
            if len(strangers) == len(positions):
                raise InputError([self._about("lines_match_nothing", strangers)])
            self._doubts.append(self._about("lines_of_other_roads", strangers))
        return sorted(section for each, section in positions.items() if each in known)

    def regroup(self, members: Mapping[str, Sequence[str]]) -> None:
        """Each of these new ids takes the lines of its members, end to end."""
        old = self._by_id
        drawn = {key: [old[each] for each in ids if each in old] for key, ids in members.items()}
        self._by_id = {key: join_lines(lines) for key, lines in drawn.items() if lines}

    def joined_to(self, study: Study, ids: Sequence[str]) -> tuple[Study, list[Problem]]:
        """The study with the lines of these sections, and what the user should check."""
        lines = {each: self._by_id[each] for each in ids if each in self._by_id}
        if not lines:
            return study, self._doubts
        study = replace(study, geometry={**study.geometry, **lines})
        check_points(self._place.sheet, sum(x.point_count for x in study.geometry.values()))
        doubts = [*self._doubts, *self._far_lengths(study.sections, lines)]
        if lacking := [each for each in study.sections.ids if each not in study.geometry]:
            doubts.append(self._about("without_lines", lacking))
        return study, doubts

    def _drop_own_column(self, column: int) -> None:
        columns = self.sections.origin.columns
        own = self.sections.own_columns
        kept = {name: own[name] for name in own if columns.get(OWN_PREFIX + name) != column}
        self.sections = replace(self.sections, own_columns=kept)

    def _read(self, layer: Layer, column: int) -> None:
        sections, shapes, others = self.sections, {}, []
        for section, row in enumerate(sections.rows):
            shape = layer.shapes.get(row)
            if isinstance(shape, tuple):
                shapes[section] = shape
            elif shape == "damaged":
                self._reader.refuse(section, column, BadValue("damaged_line"))
            elif shape:
                others.append(sections.ids[section])
        if others:
            self._doubts.append(self._about("not_lines", others))
        if not shapes:
            return
        try:
            lines, system = located(layer, list(shapes.values()), self._reader.mapping.crs)
        except InputError as error:
            # A ledger that is whole without its column of WKT is still read.
            is_whole = not layer.is_attribute_table and sections.numbers.keys() & {
                "length_m",
                "area_m2",
            }
            if not is_whole or error.problems[0].key != "tables.no_system":
                raise
            self._doubts += [*error.problems, Problem("importing.lines_left_out", self._place)]
            return
        self.only_joins = bool(self._known) and not (
            sections.numbers or "soundness" in sections.texts
        )
        self._keep(dict(zip(shapes, lines, strict=True)))
        arrays = LineArrays.of(lines)
        longitude, latitude = np.median(arrays.points, axis=0).tolist()
        self._reader.remarks.append(
            remark("lines", count=len(lines), system=system, longitude=longitude, latitude=latitude)
        )
        line_m = np.full(len(sections), np.nan)
        line_m[list(shapes)] = arrays.lengths_m().round(1)
        self._fill_lengths(line_m)

    def _keep(self, lines: dict[int, Polyline]) -> None:
        """In a file that only joins, a section may be drawn as several features."""
        pieces, faults = defaultdict(list), self._reader.section_problems
        for section, line in lines.items():
            is_repeat = [each.key for each in faults.get(section, ())] == ["tables.repeated_id"]
            if is_repeat and self.only_joins:
                del faults[section]
            if section not in faults:
                pieces[self.sections.ids[section]].append(line)
        self._by_id = {key: join_lines(x) if len(x) > 1 else x[0] for key, x in pieces.items()}
        _follow_changes(self._by_id, applied_changes(self._study))

    def _fill_lengths(self, line_m: Floats) -> None:
        """Only of new sections: a length that the workbook has is the office's own figure."""
        sections, (least_m, most_m) = self.sections, NUMBER_COLUMNS["length_m"]
        is_new = np.array([each not in self._known for each in sections.ids], dtype=bool)
        stated_m = sections.number("length_m")
        taken = is_new & np.isnan(stated_m) & (least_m <= line_m) & (line_m <= most_m)
        if not taken.any():
            return
        numbers = {**sections.numbers, "length_m": np.where(taken, line_m, stated_m)}
        self.sections = replace(sections, numbers=numbers)
        if not self.only_joins:
            self._reader.remarks.append(remark("from_lines", count=int(taken.sum())))

    def _far_lengths(self, sections: SectionTable, lines: dict[str, Polyline]) -> Iterator[Problem]:
        by_id = dict(zip(sections.ids, sections.number("length_m").tolist(), strict=True))
        ids, line_m = list(lines), LineArrays.of(list(lines.values())).lengths_m()
        stated_m = np.array([by_id[each] for each in ids])
        longer_m, shorter_m = np.maximum(stated_m, line_m), np.minimum(stated_m, line_m)
        far = np.flatnonzero((longer_m > FAR_RATIO * shorter_m) & (longer_m - shorter_m > FAR_M))
        if len(far):
            far = far[np.argsort((shorter_m - longer_m)[far], kind="stable")]
            figures = {"stated_m": stated_m[far[0]], "line_m": line_m[far[0]], "id": ids[far[0]]}
            yield self._about("length_far_from_line", [ids[n] for n in far.tolist()], **figures)

    def _about(self, name: str, ids: Sequence[str], **figures: object) -> Problem:
        arguments = {"count": len(ids), "ids": first_few(ids), **figures}
        return Problem(f"importing.{name}", self._place, None, arguments)


def _follow_changes(lines: dict[str, Polyline], changes: Sequence[SectionChange]) -> None:
    """Cut and join the lines of a file that is older than the workbook's splits and merges."""
    for change in changes:
        is_known_to_file = any(each in lines for each in {*change.new_ids} - {*change.old_ids})
        if is_known_to_file or not all(each in lines for each in change.old_ids):
            continue
        if change.kind == "split" and _is_a_piece(lines[change.old_ids[0]], change):
            continue
        old_lines = [lines.pop(each) for each in change.old_ids]
        if change.kind == "split":
            lines |= zip(change.new_ids, split_line(old_lines[0], change.lengths_m), strict=True)
        elif change.kind == "merge":
            lines[change.new_ids[0]] = join_lines(old_lines)


def _is_a_piece(line: Polyline, split: SectionChange) -> bool:
    """Where one piece kept the id of the whole, the line's length says which of them it is."""
    piece_m = dict(zip(split.new_ids, split.lengths_m, strict=True)).get(split.old_ids[0])
    line_m = float(LineArrays.of([line]).lengths_m()[0])
    return piece_m is not None and abs(line_m - piece_m) < abs(line_m - sum(split.lengths_m))
