"""The table of sections as the office gave it: typed, in our units, with blanks left blank."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from pavexl.model.arrays import Floats
from pavexl.model.columns import COLUMNS, PRICE_COLUMN, PRICE_PREFIX, YEAR_COLUMNS
from pavexl.problems import Origin, Place

__all__ = [
    "NUMBER_COLUMNS",
    "PRICE_PREFIX",
    "PRICE_RANGE_YEN_M2",
    "TEXT_COLUMNS",
    "YEAR_COLUMNS",
    "SectionTable",
]

TEXT_COLUMNS = tuple(key for key, each in COLUMNS.items() if each.holds_text and key != "id")
# Lowest and highest valid value of each numeric column.
NUMBER_COLUMNS = {key: each.valid for key, each in COLUMNS.items() if not each.holds_text}
PRICE_RANGE_YEN_M2 = PRICE_COLUMN.valid


@dataclass(frozen=True, eq=False)
class SectionTable:
    """Columns of equal length. A blank is NaN or ""; a wholly blank column may be absent."""

    ids: Sequence[str] = ()
    numbers: Mapping[str, Floats] = field(default_factory=dict)
    texts: Mapping[str, Sequence[str]] = field(default_factory=dict)
    # The user's own columns by header, as they were typed.
    own_columns: Mapping[str, Sequence[object]] = field(default_factory=dict)
    origin: Origin = field(default_factory=Origin)
    # The sheet row of each section, counted from 0. Empty if the table came from no sheet.
    rows: Sequence[int] = ()
    # By column and id, what the office typed where the value says less: 第1次 for a mark that is 1.
    wording: Mapping[str, Mapping[str, object]] = field(default_factory=dict)
    # The rows of that sheet, for quoting. Empty once the table has been changed.
    sheet_rows: Sequence[Sequence[object]] = ()

    def __len__(self) -> int:
        return len(self.ids)

    def number(self, key: str) -> Floats:
        return self.numbers[key] if key in self.numbers else np.full(len(self), np.nan)

    def text(self, key: str) -> Sequence[str]:
        return self.texts[key] if key in self.texts else [""] * len(self)

    def place(self, section: int, column_key: str) -> Place:
        row = self.rows[section] if len(self.rows) else None
        return replace(self.origin, row=row).place(column_key)

    def quoted(self, section: int, column_key: str) -> object:
        """What the cell holds, for a message: 75 under (km), and not the 75,000 m read from it."""
        column = self.origin.columns.get(column_key)
        if column is not None and len(self.rows) and self.rows[section] < len(self.sheet_rows):
            for cell in self.sheet_rows[self.rows[section]][column : column + 1]:
                if cell is not None:
                    return cell
        return float(f"{self.number(column_key)[section]:.6g}")

    def only(self, sections: Sequence[int]) -> Self:
        """The table of the sections at these positions, in this order."""
        kept = list(sections)
        return replace(
            self,
            ids=[self.ids[each] for each in kept],
            numbers={key: values[kept] for key, values in self.numbers.items()},
            texts={key: [texts[each] for each in kept] for key, texts in self.texts.items()},
            own_columns={
                header: [cells[each] for each in kept] for header, cells in self.own_columns.items()
            },
            rows=[self.rows[each] for each in kept] if len(self.rows) else (),
        )
