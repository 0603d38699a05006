"""pavexl's own Projects sheet, read as any ledger is."""

from collections.abc import Sequence
from dataclasses import dataclass

from pavexl.cells.grid import Grid
from pavexl.files.limits import too_many_sections
from pavexl.ledger.doubts import unlikely_values
from pavexl.ledger.layout import find_table
from pavexl.ledger.mapping import ColumnMapping
from pavexl.ledger.section_reader import SectionReader
from pavexl.model.sections import SectionTable
from pavexl.model.treatments import Treatment
from pavexl.problems import Origin, Place, Problem


@dataclass(frozen=True, eq=False)
class SectionsRead:
    sections: SectionTable
    problems: tuple[Problem, ...] = ()
    warnings: tuple[Problem, ...] = ()
    header_row: int = 0


def read_sections(
    grid: Grid, *, treatments: Sequence[Treatment] = (), plan_years: bool = False
) -> SectionsRead:
    """Every row is kept, whatever is wrong with it, so that the sheet can be written back."""
    nothing = SectionTable(origin=Origin(grid.name))
    layout = find_table(grid)
    if layout is None or not layout.known_columns:
        return SectionsRead(nothing, (Problem("importing.no_table", Place(grid.name)),))
    header_row = layout.header_rows[-1]
    if excess := too_many_sections(grid, layout.header_rows.stop):
        return SectionsRead(nothing, (excess,), header_row=header_row)
    sections = SectionReader(
        layout, ColumnMapping(), treatments, plan_years, is_projects_sheet=True
    )
    problems = sections.all_problems()
    if "id" not in sections.sources:
        problems.insert(0, Problem("importing.no_id_header", layout.place(0)))
    left_out = [
        Problem("importing.row_left_out", Origin(grid.name, row).place(""))
        for rows in sections.body.left_out.values()
        for row in rows
    ]
    warnings = (*left_out, *sections.warnings, *unlikely_values(sections.sections))
    return SectionsRead(sections.sections, tuple(problems), warnings, header_row)
