"""Our columns as the office reads them: in its own words, such as 第1次, or else in ours."""

from collections.abc import Sequence
from math import isnan
from typing import cast

from pavexl.cells.grid import Cell
from pavexl.ledger.column_reader import ColumnReader
from pavexl.ledger.recognition import recognise
from pavexl.model.columns import COLUMNS, column_of
from pavexl.model.sections import SectionTable
from pavexl.words import Language, catalogue


def shown_cells(sections: SectionTable, key: str, language: Language) -> list[Cell]:
    """A column as it stands on Projects, which reads back as the same values."""
    holds_text = column_of(key).holds_text
    values = _cells(sections.text(key) if holds_text else sections.number(key).tolist())
    words = choice_words(key, language)
    shown = [words.get(value, value) for value in values] if words else values
    if not (typed_by_id := sections.wording.get(key)):
        return shown
    typed = cast(list[Cell], [typed_by_id.get(section_id) for section_id in sections.ids])
    # What was typed is out of date once the value has been changed in another way.
    typed_values = _cells(ColumnReader(key).values(typed))
    return [
        cell if cell is not None and typed_value == value else ours
        for cell, typed_value, value, ours in zip(typed, typed_values, values, shown, strict=True)
    ]


def choice_words(key: str, language: Language) -> dict[Cell, str]:
    """By value. Empty unless the column holds a choice or a mark."""
    column, words = column_of(key), catalogue(language, "columns")
    if column.kind == "mark":
        return {1.0: words["choice.marked"], 0.0: words["choice.unmarked"]}
    return {choice: words.get(f"choice.{choice}", choice) for choice in column.choices}


def key_named(header: str) -> str | None:
    """The column that a header is read into, so that a setting may name it by the ledger's word."""
    meaning = recognise((header,))
    return meaning.key if meaning and meaning.key in COLUMNS else None


def _cells(values: Sequence[str | float]) -> list[Cell]:
    return [
        (each or None) if isinstance(each, str) else None if isnan(each) else each
        for each in values
    ]
