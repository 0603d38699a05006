"""What a sheet holds, in terms that suit both a new file and a workbook that is open.

Rows and columns are counted from 0. An open workbook can be given values and have rows hidden, but
not formats or charts. So a sheet's layout never depends on its data: a table either has rows
reserved for it, the unused ones hidden, or is the last on its sheet and formatted by column.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from pavexl.cells.grid import Cell
from pavexl.workbook.book import RowKey
from pavexl.xlsx.charts import Chart
from pavexl.xlsx.lettering import broken_before_unit

MAX_ROWS = 1_048_576


@dataclass(frozen=True)
class Formula:
    """The only way to write a formula: a ``str`` is text, whatever it starts with.

    No formula depends on the data, so an open workbook has it already.
    """

    text: str
    # Shown by programs that do not calculate.
    cached: str | float = ""


Kind = Literal[
    "any", "text", "prose", "year", "count", "tenths", "hundredths", "yen", "share", "date"
]
# Who writes a column or a sheet. "own" is what the user added, and pavexl only carries.
Author = Literal["user", "both", "pavexl", "own"]
LabelStyle = Literal["title", "heading", "stage", "note", "body", "status", "caution", "input"]


@dataclass(frozen=True)
class Column:
    key: str
    header: str | int
    kind: Kind = "any"
    # In characters. It is widened to suit the header and the values.
    width: float = 10
    author: Author = "pavexl"
    # What is offered in a list: words, or a reference to the cells that hold them.
    choices: tuple[str, ...] | str = ()
    # The valid range of a number, and the hint shown on entering the cell.
    limits: tuple[float, float] | None = None
    hint: str = ""
    # Folded away in an outline group.
    rarely_used: bool = False
    # A formula that makes a cell stand out. ``{key}`` is the same row's cell in that column.
    marked_if: str = ""
    # Whether each cell that holds something is tinted, so that a sparse table shows its pattern.
    shaded: bool = False
    # Whether an open sheet is given these very cells, and not left with others of the same value.
    exact: bool = False

    @property
    def shown_header(self) -> str | int:
        if isinstance(self.header, int) or self.author == "own":
            return self.header
        return broken_before_unit(self.header, self.width)


@dataclass(frozen=True, eq=False)
class Table:
    """One header row at ``top``, then ``rows``. None is a blank, and a row may stop short."""

    key: str
    top: int
    columns: Sequence[Column]
    rows: Sequence[Sequence[Cell]]
    left: int = 0
    # None: the table may grow to the foot of the sheet.
    reserved_rows: int | None = None
    # How to format further columns, where their number depends on the data.
    spare_column: Column | None = None
    # The row above the header, where sorting and filtering leave it alone.
    totals: Sequence[Cell] | None = None
    # Cells, by row and column of the table, that are not of their column's kind.
    exceptions: Mapping[tuple[int, int], Column] = field(default_factory=dict)
    filtered: bool = False
    # Of an input table: the record on each row, or None where the row is the user's own.
    row_keys: Sequence[RowKey | None] = ()
    # Rows of the table that head a group, and rows that are folded away under such a heading.
    heading_rows: Collection[int] = ()
    folded_rows: Collection[int] = ()

    @property
    def headers(self) -> list[Cell]:
        return [column.shown_header for column in self.columns]

    def column_number(self, key: str) -> int:
        return self.left + [column.key for column in self.columns].index(key)


@dataclass(frozen=True)
class Label:
    row: int
    column: int
    value: Cell | Formula
    style: LabelStyle = "body"
    # Of a label that the user types over, whose style is "input".
    kind: Kind = "any"
    choices: tuple[str, ...] = ()

    def as_column(self) -> Column:
        return Column("label", "", self.kind, author="user", choices=self.choices)


@dataclass(frozen=True)
class RowSpan:
    first: int
    last: int
    hidden: bool


@dataclass(frozen=True)
class ChartBand:
    """Charts side by side over some rows."""

    top: int
    rows: int
    charts: tuple[Chart, ...]
    empty: bool
    left: int = 0


@dataclass(frozen=True, eq=False)
class SheetContent:
    key: str
    name: str
    author: Author
    labels: Sequence[Label] = ()
    tables: Sequence[Table] = ()
    bands: Sequence[ChartBand] = ()
    # The first row and column that scroll.
    frozen: tuple[int, int] = (0, 0)
    # Where the sheet's buttons start, as row and column.
    button_anchor: tuple[int, int] | None = None
    main_button_anchor: tuple[int, int] | None = None
    # Rows that mean nothing in a workbook without buttons.
    rows_for_buttons: tuple[int, ...] = ()
    # A hidden sheet is bare, and never meant to be seen. A quiet one is fully formatted, but its
    # tab is hidden until it has something to say.
    hidden: bool = False
    quiet: bool = False
    paper: Literal["A4", "A4 landscape", "A3 landscape"] = "A4 landscape"
    # The last row to print, where those below it only feed charts.
    last_printed_row: int | None = None
    # True: this run did not compute the sheet, so an open workbook keeps what it has there.
    still_current: bool = False

    def table(self, key: str) -> Table:
        return next(table for table in self.tables if table.key == key)

    def row_spans(self) -> Iterator[RowSpan]:
        """The rows whose being shown depends on the data."""
        # A chart that is loaded in hidden rows is drawn wrongly once they show. So rows are kept
        # open for charts that wait for their first data, and for the first point of each series.
        has_plots = not all(band.empty for band in self.bands)
        for band in self.bands:
            yield RowSpan(band.top, band.top + band.rows - 1, band.empty and has_plots)
        for table in self.tables:
            if table.reserved_rows is not None:
                shown = max(1, len(table.rows))
                yield RowSpan(table.top + 1, table.top + shown, False)
                if shown < table.reserved_rows:
                    yield RowSpan(table.top + shown + 1, table.top + table.reserved_rows, True)
