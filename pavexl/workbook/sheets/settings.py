"""Settings: a row for each constant, found by its key or else by its name."""

from dataclasses import replace
from typing import Any

from pavexl.cells.grid import Cell
from pavexl.cells.settings import parse_setting
from pavexl.cells.spelling import fold
from pavexl.cells.values import BadValue
from pavexl.model.settings import SPECS, Settings
from pavexl.planning.presets import new_study, setting_source
from pavexl.problems import Place, Problem
from pavexl.words import LANGUAGES, Language, say
from pavexl.workbook.book import Book
from pavexl.workbook.codecs import PROSE, TEXT, Codec
from pavexl.workbook.content import Column, Kind, SheetContent
from pavexl.workbook.forms import Field, Form, Reading, Row
from pavexl.workbook.sheets.parts import input_sheet
from pavexl.workbook.terms import Terms

# How a value is read depends on its row, so the form passes the cell through.
_AS_TYPED = Codec("any", lambda cell, terms: cell)
FORM = Form(
    "settings",
    (
        Field("name", TEXT, 30, "pavexl"),
        Field("value", _AS_TYPED, 24),
        Field("unit", TEXT, 12, shown_only=True),
        Field("meaning", PROSE, 56, shown_only=True),
        Field("source", TEXT, 22, shown_only=True),
        Field("key", TEXT, 22, "pavexl"),
    ),
    identity=("key",),
)
_KINDS: dict[str, Kind] = {"share": "share", "yen": "yen", "text": "text", "choice": "text"}


def read(reading: Reading) -> tuple[Settings, dict[str, Place]]:
    """The settings and their cells. One whose row is gone has the value of the preset."""
    values: dict[str, Any] = {}
    places: dict[str, Place] = {}
    rows: dict[tuple[object, ...], int] = {}
    for row in FORM.read(reading):
        key, place, cell = _key_of(row), row.origin.place("value"), row.values.get("value")
        if key is None:
            if cell is not None:
                reading.warnings.append(Problem("workbook.not_a_setting", place, cell))
        elif key in places:
            other = {"other": places[key].cell}
            reading.problems.append(Problem("workbook.repeated_row", place, cell, other))
        else:
            places[key], rows[key, 0] = place, row.origin.row or 0
            try:
                values[key] = parse_setting(key, cell)
            except BadValue as error:
                reading.problems.append(error.at(place, cell))
    preset = new_study(values.get("preset", "office"), reading.terms.language).settings
    if found := reading.found.get(FORM.key):
        reading.found[FORM.key] = replace(found, rows=rows)
        _report_missing(reading, [key for key in SPECS if key not in places], preset)
    return replace(preset, **values), places


def content(book: Book, terms: Terms) -> SheetContent:
    settings, language = terms.settings, terms.language
    records = [
        {
            "name": say(language, f"settings.{key}.name"),
            "value": _shown(settings, key, language),
            "unit": say(language, f"settings.unit.{spec.unit}"),
            "meaning": say(language, f"settings.{key}.meaning"),
            "source": say(language, f"settings.source.{setting_source(settings, key)}"),
            "key": key,
        }
        for key, spec in SPECS.items()
    ]
    found = book.found.get(FORM.key)
    table = FORM.table(records, terms, found)
    value_column = table.column_number("value")
    exceptions = {
        (row, value_column): _value_cell(str(row_key[0]), language)
        for row, row_key in enumerate(table.row_keys)
        if row_key
    }
    assumed = say(language, "settings.source.assumed")
    columns = [
        replace(each, marked_if=f'{{source}}="{assumed}"') if each.key == "source" else each
        for each in table.columns
    ]
    return input_sheet(replace(table, columns=columns, exceptions=exceptions), language, found)


def _key_of(row: Row) -> str | None:
    if "key" in row.values:
        return str(row.values["key"])
    names = {fold(say(each, f"settings.{key}.name")): key for key in SPECS for each in LANGUAGES}
    return names.get(fold(row.values.get("name", "")))


def _report_missing(reading: Reading, keys: list[str], preset: Settings) -> None:
    language, place = reading.terms.language, Place(reading.grids[FORM.key].name)
    for key in keys:
        value = _shown(preset, key, language)
        fields = {"name": say(language, f"settings.{key}.name"), "key": key, "value": value}
        # The preset's first year moves with the calendar, and the preset decides all the rest.
        if key in ("preset", "first_year"):
            reading.problems.append(Problem("workbook.setting_needed", place, None, fields))
        else:
            name = "setting_left_blank" if value in (None, "") else "setting_defaulted"
            reading.warnings.append(Problem(f"workbook.{name}", place, None, fields))


def _shown(settings: Settings, key: str, language: Language) -> Cell:
    value: Cell = getattr(settings, key)
    return say(language, f"settings.choice.{value}") if SPECS[key].kind == "choice" else value


def _value_cell(key: str, language: Language) -> Column:
    spec = SPECS.get(key)
    if spec is None:
        return Column("value", "", author="user")
    kind = _KINDS.get(spec.kind, "any")
    choices = tuple(say(language, f"settings.choice.{each}") for each in spec.choices)
    limits = None if spec.kind in ("choice", "text") else (spec.low, spec.high)
    return Column("value", "", kind, author="user", choices=choices, limits=limits)
