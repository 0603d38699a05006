"""What the export is made of: pages of headings, paragraphs, tables and charts, in reading order.

Unlike a sheet of the working workbook, a page is written once, so its layout can follow its data.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from math import fsum
from typing import Literal

Value = str | float | None
Kind = Literal[
    "text", "centred", "plain", "count", "tenths", "hundredths", "money", "share", "fine_share"
]


@dataclass(frozen=True)
class Look:
    """How one cell differs from the rest of its column."""

    kind: Kind | None = None
    strong: bool = False
    caution: bool = False
    assumed: bool = False
    fill: str = ""
    # Shown before a number without being part of it, so that the cell can still be summed.
    mark: str = ""
    # The name of the sheet that the cell leads to.
    link: str = ""


@dataclass(frozen=True, eq=False)
class PageColumn:
    header: str
    values: Sequence[Value]
    kind: Kind = "text"
    # Whether the table's row of totals sums it.
    totalled: bool = False
    # By row.
    looks: Mapping[int, Look] = field(default_factory=dict)
    # The columns that this one is the sum of, row by row. They are neighbours in its table.
    parts: Sequence["PageColumn"] = ()
    # In characters. Longer text wraps.
    most_width: float = 32
    # True: it runs on to the page's right edge, whatever columns other tables have there.
    to_edge: bool = False


@dataclass(frozen=True, eq=False)
class PageTable:
    columns: Sequence[PageColumn]
    # A list is long: it has a filter, and its totals stand above the header, out of a sort's way.
    is_list: bool = False
    # The columns that stay in view, and are repeated where the table is wider than the paper.
    key_columns: int = 0

    def __len__(self) -> int:
        return len(self.columns[0].values)

    @property
    def has_totals(self) -> bool:
        return any(column.totalled for column in self.columns)


@dataclass(frozen=True)
class Text:
    text: str
    style: Literal["title", "heading", "body", "note", "caution", "unit"] = "body"


@dataclass(frozen=True)
class GraphSeries:
    """A column of a table on any page."""

    column: PageColumn
    colour: str
    look: Literal["column", "line", "dashes"] = "column"
    # Blank: the column's header.
    name: str = ""


@dataclass(frozen=True)
class Graph:
    title: str
    x: PageColumn
    series: Sequence[GraphSeries]
    y_title: str
    x_title: str = ""
    stacked: bool = False
    y_range: tuple[float | None, float | None] = (None, None)


@dataclass(frozen=True)
class GraphRow:
    """Side by side across the page."""

    charts: Sequence[Graph]
    rows: int = 15


@dataclass(frozen=True)
class Picture:
    """As wide as the page's text."""

    png: bytes
    width_px: int
    height_px: int
    description: str


@dataclass(frozen=True)
class Span:
    """Neighbouring cells of a diagram's row, from ``start`` up to but not including ``stop``."""

    start: int
    stop: int
    text: str
    style: Literal["name", "label", "box", "spot"] = "box"
    fill: str = ""


@dataclass(frozen=True)
class Diagram:
    """Drawn in narrow cells of one width, on a page with no table. No band is split in print."""

    columns: int
    # Each band's rows, and each row's spans from left to right.
    bands: Sequence[Sequence[Sequence[Span]]]
    # Which row of each band is thin, as the row of bad spots is. It holds no text.
    low_row: int | None = None


Block = Text | PageTable | GraphRow | Picture | Diagram


@dataclass(frozen=True, eq=False)
class Page:
    """One sheet. Its last table may run over many sheets of paper, and repeats its header."""

    key: str
    name: str
    blocks: Sequence[Block]
    paper: Literal["A4", "A4 landscape", "A3 landscape"] = "A4 landscape"
    one_page: bool = False

    @property
    def tables(self) -> list[PageTable]:
        return [block for block in self.blocks if isinstance(block, PageTable)]

    @property
    def charts(self) -> list[Graph]:
        return [c for block in self.blocks if isinstance(block, GraphRow) for c in block.charts]


def filled(columns: Iterable[PageColumn]) -> list[PageColumn]:
    """Without the columns that are blank throughout."""
    return [each for each in columns if any(value not in (None, "") for value in each.values)]


def total_of(values: Iterable[Value]) -> float:
    """What SUM gives: it passes over blanks and text."""
    return fsum(value for value in values if value and not isinstance(value, str))
