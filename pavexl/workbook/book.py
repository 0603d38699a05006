"""A workbook in memory: the study, what the user added around it, and the results of a run."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Literal, Self

from pavexl.cells.grid import Cell, Grid
from pavexl.planning.comparing.trials import Comparison
from pavexl.planning.outcome import Outcome
from pavexl.planning.study import Study
from pavexl.problems import Problem
from pavexl.words import Message

if TYPE_CHECKING:
    from pavexl.ledger.account import ImportAccount
    from pavexl.ledger.mapping import ColumnMapping
    from pavexl.planning.fitting import CurveFit

FORMAT_VERSION = 3
# The sheets of a workbook older than this lie otherwise than today's.
OLDEST_OF_TODAYS_LAYOUT = 2
ExportChoice = Literal["plan", "appendix", "geojson"]

# What tells a row from the others however they are sorted, such as a year or a section's id.
RowKey = tuple[object, ...]


@dataclass(frozen=True, eq=False)
class FoundTable:
    """Where a table's columns and rows were in the sheet that it was read from."""

    grid: Grid
    header_row: int
    columns: Mapping[str, int]
    rows: Mapping[RowKey, int] = field(default_factory=dict)
    # Cells, by row and column, that must be written anew even where the run changes no value.
    stale: frozenset[tuple[int, int]] = frozenset()

    def with_stale(self, row_keys: Iterable[RowKey], column_key: str) -> Self:
        cells = {(self.rows[key], self.columns[column_key]) for key in row_keys if key in self.rows}
        return replace(self, stale=self.stale | cells)

    def cell(self, row_key: RowKey, column_key: str) -> Cell:
        """What was typed there, or None."""
        if row_key in self.rows and column_key in self.columns:
            return self.grid.cell(self.rows[row_key], self.columns[column_key])
        return None


@dataclass(frozen=True, eq=False)
class Book:
    study: Study
    # While there are problems the study is only a best effort, and no result is shown.
    problems: tuple[Problem, ...] = ()
    warnings: tuple[Problem, ...] = ()
    mapping: "ColumnMapping | None" = None
    account: "ImportAccount | None" = None
    # One line for Start on what the last click did.
    note: Message | None = None

    # What the Export button is to write, as chosen on Start.
    export_choice: ExportChoice = "plan"

    # Of the workbook that was read. Whatever is written is in today's format.
    format_version: int = FORMAT_VERSION
    # By the key of the sheet. Empty in a book that was not read from a workbook.
    found: Mapping[str, FoundTable] = field(default_factory=dict)
    own_sheets: tuple[Grid, ...] = ()
    # The file that it was read from, which holds the formulas and formats of the user's cells.
    source: Path | None = None

    # Results are never read back: these are set only by a run, and belong to ``study``.
    computed_at: datetime | None = None
    outcome: Outcome | None = None
    comparison: Comparison | None = None
    fits: "tuple[CurveFit, ...] | None" = None

    @property
    def has_old_layout(self) -> bool:
        return self.format_version < OLDEST_OF_TODAYS_LAYOUT

    def with_study(self, study: Study) -> Self:
        """The book with other inputs, and so without results."""
        return replace(self, study=study, outcome=None, comparison=None, fits=None)

    def with_results(
        self,
        outcome: Outcome | None = None,
        *,
        comparison: Comparison | None = None,
        fits: "tuple[CurveFit, ...] | None" = None,
        now: datetime | None = None,
    ) -> Self:
        """The book after a run. It holds these results and no earlier ones."""
        return replace(
            self,
            study=outcome.study if outcome else self.study,
            computed_at=(now or datetime.now()).replace(microsecond=0),
            outcome=outcome,
            comparison=comparison,
            fits=fits,
        )
