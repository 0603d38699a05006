"""What most sheets are made of: words, a heading, columns and charts."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from pavexl.cells.grid import Cell
from pavexl.planning.study import Study
from pavexl.problems import cell_name
from pavexl.words import Language, catalogue, say
from pavexl.workbook.book import FoundTable
from pavexl.workbook.content import Author, Column, Kind, Label, SheetContent, Table
from pavexl.workbook.names import reference, sheet_name, spellings
from pavexl.xlsx.charts import Series, Stroke

# The height of a band of charts.
CHART_ROWS = 16
# An axis in millions, for cells that hold yen.
MILLIONS = "#,##0,,"
# Below the last row of a table, so many more are offered in a list that refers to it.
SPARE_CHOICES = 20
# A cell holds 32,767 characters, but some versions of Excel take only 8,203 from a macro's array.
_PIECE_CHARACTERS = 8_000


@dataclass(frozen=True)
class Words:
    """One sheet's part of the catalogue."""

    language: Language
    key: str

    def __call__(self, name: str, /, **fields: object) -> str:
        return say(self.language, f"sheets.{self.key}.{name}", **fields)

    @property
    def sheet(self) -> str:
        return sheet_name(self.key, self.language)

    def column(
        self, key: str, kind: Kind, width: float, *, marked_if: str = "", **fields: object
    ) -> Column:
        return Column(key, self(f"column.{key}", **fields), kind, width, marked_if=marked_if)

    def alike(self, kinds: Mapping[str, Kind], width: float, **fields: object) -> list[Column]:
        """Columns of one width, for tables that stand one under another."""
        return [
            self.column(key, kind, width, marked_if="", **fields) for key, kind in kinds.items()
        ]

    def captions(self, tables: Sequence[Table]) -> list[Label]:
        return [Label(each.top - 1, 0, self(f"table.{each.key}"), "heading") for each in tables]

    def heading(self) -> list[Label]:
        """The title, and up to two lines that say what the sheet is for."""
        return [
            Label(row, 0, self(name), "note" if row else "title")
            for row, name in enumerate(self.heading_names())
        ]

    def heading_names(self) -> list[str]:
        known = catalogue(self.language, "sheets")
        return [name for name in ("title", "note", "note2") if f"{self.key}.{name}" in known]

    def series(self, table: Table, x_key: str, y_key: str, look: Stroke, colour: str) -> Series:
        assert table.reserved_rows is not None
        x_column, y_column = table.column_number(x_key), table.column_number(y_key)
        return Series(self.sheet, table.top, table.reserved_rows, x_column, y_column, look, colour)


def input_sheet(
    table: Table,
    language: Language,
    found: FoundTable | None,
    *,
    author: Author = "user",
    frozen_key: str | None = None,
    **options: Any,
) -> SheetContent:
    """A sheet of one table, whose columns up to ``frozen_key`` stay in view."""
    words = Words(language, table.key)
    labels = words.heading() if found is None else list(_labels_as_found(words, found))
    # Frozen columns that fill the window would leave nothing to scroll.
    frozen_columns = 0 if frozen_key is None else table.column_number(frozen_key) + 1
    frozen = (table.top + 1, frozen_columns if frozen_columns <= 3 else 0)
    options.setdefault(
        "button_anchor", (table.top - 1, frozen[1]) if table.top else (0, len(table.columns))
    )
    return SheetContent(table.key, words.sheet, author, labels, [table], frozen=frozen, **options)


def offering(sheet: SheetContent, key: str, source: SheetContent, source_key: str) -> SheetContent:
    """An input sheet whose column offers, in a list, what a column of another sheet holds."""
    table, listed = sheet.tables[0], source.tables[0]
    column = listed.column_number(source_key)
    rows = (listed.top + 1, listed.top + len(listed.rows) + SPARE_CHOICES)
    cells = reference(source.name, ":".join(fixed_cell(row, column) for row in rows))
    columns = [replace(each, choices=cells) if each.key == key else each for each in table.columns]
    return replace(sheet, tables=[replace(table, columns=columns)])


def fixed_cell(row: int, column: int) -> str:
    """``$A$1``."""
    return f"${cell_name(0, column)[:-1]}${row + 1}"


class Names:
    """The names of sections and treatments, which records refer to by id and by key."""

    def __init__(self, study: Study) -> None:
        self._sections = dict(zip(study.sections.ids, study.sections.text("name"), strict=True))
        self._treatments = {each.key: each.name for each in study.treatments}

    def section(self, section_id: str) -> str | None:
        return self._sections.get(section_id) or None

    def treatment(self, key: str) -> str | None:
        return self._treatments.get(key, key) or None


def transposed(*columns: Sequence[Cell]) -> list[Sequence[Cell]]:
    return list(zip(*columns, strict=True))


def _labels_as_found(words: Words, found: FoundTable) -> Iterator[Label]:
    """Whatever stood above the header. Our own lines are put into today's words."""
    ours: dict[Cell, Label] = {
        old: new
        for name, new in zip(words.heading_names(), words.heading(), strict=True)
        for old in spellings(f"sheets.{words.key}.{name}")
    }
    for row, cells in enumerate(found.grid.rows[: found.header_row]):
        for column, cell in enumerate(cells):
            if cell in ours:
                yield replace(ours[cell], row=row, column=column)
            elif cell is not None:
                yield Label(row, column, cell)


def cell_pieces(text: str) -> list[str]:
    """A long text cut so that each piece fits a cell."""
    return [text[at : at + _PIECE_CHARACTERS] for at in range(0, len(text), _PIECE_CHARACTERS)]
