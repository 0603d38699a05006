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
from pavexl.workbook.conditions import (
    CONDITION_SETTINGS,
    names_an_index,
    parse_condition,
    setting_text,
)
from pavexl.workbook.content import MAX_ROWS, Column, Kind, SheetContent
from pavexl.workbook.forms import Field, Form, Reading, Row
from pavexl.workbook.migration import all_in_format_1, migrated_settings
from pavexl.workbook.sheets.parts import input_sheet
from pavexl.workbook.terms import Terms

# How a value is read depends on its row, so the form passes the cell through.
_AS_TYPED = Codec("any", lambda cell, terms: cell)
FORM = Form(
    "settings",
    (
        Field("name", TEXT, 34, "pavexl"),
        Field("value", _AS_TYPED, 24),
        Field("unit", TEXT, 12, shown_only=True),
        Field("meaning", PROSE, 56, shown_only=True),
        Field("source", TEXT, 22, shown_only=True),
        Field("key", TEXT, 22, "pavexl"),
    ),
    identity=("key",),
)
_KINDS: dict[str, Kind] = {"share": "share", "yen": "yen", "text": "text", "choice": "text"}
_CHECKED_FIRST = (
    *("title", "first_year", "annual_cap", "budget_word", "prices_include"),
    *("site_cost", "neighbours", "condition_index"),
)
_SOMETIMES_CHANGED = (
    *("years", "total_budget", "money_unit", "group_by", "default_road_class"),
    *("tax_rate", "overhead_rate", "discount_rate", "price_growth", "traffic_growth"),
    *("programme_years", "least_site_m", "greatest_site_m"),
    *("emergency_route_factor", "bus_route_factor", "school_route_factor", "unsafe_psi"),
    *("cracking_ii", "cracking_iii", "rutting_ii", "rutting_iii", "iri_ii", "iri_iii"),
    *("rating_best", "rating_worst"),
)
# By the key of the row that heads each group. A setting that is not listed is a constant.
_GROUPS = {
    "[first]": _CHECKED_FIRST,
    "[more]": _SOMETIMES_CHANGED,
    "[constants]": tuple(k for k in SPECS if k not in (*_CHECKED_FIRST, *_SOMETIMES_CHANGED)),
}


def read(reading: Reading) -> tuple[Settings, dict[str, Place]]:
    """The settings and their cells. One whose row is gone has the value of the preset."""
    values: dict[str, Any] = {}
    conditions: dict[str, Cell] = {}
    places: dict[str, Place] = {}
    rows: dict[tuple[object, ...], int] = {}
    for row in FORM.read(reading):
        key, place, cell = _key_of(row), row.origin.place("value"), row.values.get("value")
        if key is None or key in _GROUPS:
            if key:
                rows[key, 0] = row.origin.row or 0
            if cell is not None:
                reading.warnings.append(Problem("workbook.not_a_setting", place, cell))
        elif key in places:
            other = {"other": places[key].cell}
            reading.problems.append(Problem("workbook.repeated_row", place, cell, other))
        else:
            places[key], rows[key, 0] = place, row.origin.row or 0
            try:
                if names_an_index(key, cell):
                    conditions[key] = cell
                else:
                    values[key] = parse_setting(key, cell)
            except BadValue as error:
                reading.problems.append(error.at(place, cell))
    preset = new_study(values.get("preset", "office"), reading.terms.language).settings
    settings = _with_conditions(replace(preset, **values), conditions, places, reading)
    if found := reading.found.get(FORM.key):
        reading.found[FORM.key] = replace(found, rows=rows)
        # A range given to a worksheet function does not say what format it is of.
        if "meta" not in reading.grids and all_in_format_1(places):
            reading.format_version = 1
        missing = [key for key in SPECS if key not in places]
        if reading.format_version == 1:
            settings = migrated_settings(settings, places, reading)
            missing = [key for key in missing if all_in_format_1([key])]
        _report_missing(reading, missing, preset)
    return settings, places


def content(book: Book, terms: Terms) -> SheetContent:
    settings, language, found = terms.settings, terms.language, book.found.get(FORM.key)
    records: list[dict[str, Cell]] = []
    for heading, keys in _GROUPS.items():
        if found is None or (heading, 0) in found.rows:
            name = say(language, f"sheets.settings.group.{heading.strip('[]')}")
            records.append({"name": name, "key": heading})
        records += [_record(key, terms) for key in keys]
    if found:
        records.sort(key=lambda record: found.rows.get((record["key"], 0), MAX_ROWS))
    table = FORM.table(records, terms, found)

    keys_by_row = {row: str(key[0]) for row, key in enumerate(table.row_keys) if key}
    value_column, assumed = table.column_number("value"), say(language, "settings.source.assumed")
    table = replace(
        table,
        columns=[
            replace(each, marked_if=f'{{source}}="{assumed}"') if each.key == "source" else each
            for each in table.columns
        ],
        exceptions={
            (row, value_column): _value_cell(key, terms)
            for row, key in keys_by_row.items()
            if key not in _GROUPS
        },
        heading_rows=[row for row, key in keys_by_row.items() if key in _GROUPS],
        folded_rows=_folded_rows(keys_by_row, settings),
    )
    return input_sheet(table, language, found)


def _with_conditions(
    settings: Settings, cells: dict[str, Cell], places: dict[str, Place], reading: Reading
) -> Settings:
    """Those typed with an index, such as ``MCI 3``, which the other settings convert."""
    for key in filter(cells.__contains__, CONDITION_SETTINGS):
        try:
            psi: Any = parse_condition(cells[key], settings, "point")
            settings = replace(settings, **{key: parse_setting(key, psi)})
        except BadValue as error:
            reading.problems.append(error.at(places[key], cells[key]))
    return settings


def _record(key: str, terms: Terms) -> dict[str, Cell]:
    settings, language, condition = terms.settings, terms.language, setting_text(key, terms)
    return {
        "name": say(language, f"settings.{key}.name"),
        "value": condition or _shown(settings, key, language),
        "unit": None if condition else say(language, f"settings.unit.{SPECS[key].unit}"),
        "meaning": say(language, f"settings.{key}.meaning"),
        "source": say(language, f"settings.source.{setting_source(settings, key)}"),
        "key": key,
    }


def _folded_rows(keys_by_row: dict[int, str], settings: Settings) -> list[int]:
    """A value that the office has changed stays in view, as do all where there is no heading."""
    if _GROUPS.keys().isdisjoint(keys_by_row.values()):
        return []
    preset = new_study(settings.preset, "en").settings
    return [
        row
        for row, key in keys_by_row.items()
        if key in SPECS
        and key not in _CHECKED_FIRST
        and getattr(settings, key) == getattr(preset, key)
    ]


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


def _value_cell(key: str, terms: Terms) -> Column:
    spec, language = SPECS[key], terms.language
    if setting_text(key, terms):
        return Column("value", "", "text", author="user", exact=True)
    kind = _KINDS.get(spec.kind, "any")
    choices = tuple(say(language, f"settings.choice.{each}") for each in spec.choices)
    limits = None if spec.kind in ("choice", "text") else (spec.low, spec.high)
    return Column("value", "", kind, author="user", choices=choices, limits=limits)
