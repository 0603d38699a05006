"""What differs in a workbook of format 1, and how it is brought up to today's format.

Sheets and columns that format 1 lacks are optional when read, and reworded headers are still
known, so only changes of meaning are here, but for 繰越, which ``sheets.works`` reads. The
book is written back whole by the next run.
"""

from collections.abc import Collection
from dataclasses import replace

from pavexl.model.road_classes import usual_loss_yen_m2
from pavexl.model.settings import Settings
from pavexl.planning.funding import usual_programmes
from pavexl.planning.study import Study
from pavexl.problems import Place, Problem
from pavexl.workbook.book import Book
from pavexl.workbook.forms import Reading

_SETTINGS_OF_FORMAT_1 = frozenset(
    """
    preset title first_year years annual_cap total_budget condition_index money_unit group_by
    default_road_class discount_rate price_growth traffic_growth user_cost_weight end_value_weight
    shortfall_charge maintenance_intercept maintenance_slope user_cost_intercept user_cost_slope
    user_cost_curvature psi_new psi_failed default_cbr layer_coefficient modulus_per_cbr
    esal_per_load standard_deviation reliability stabilised_factor base_factor subbase_factor
    psi_per_mci iri_decay soundness_ii_below soundness_iii_below psi_of_i psi_of_ii psi_of_iii_1
    psi_of_iii_2 rating_best rating_worst psi_of_worst_rating
    """.split()  # noqa: SIM905 - a list would take 43 lines
)
_SHEETS_OF_FORMAT_1 = frozenset(
    """
    start settings projects treatments road_classes curves log works matrix request this_year
    revisions sections shortfalls decisions comparison fit mapping account lines revision_record
    meta snapshot
    """.split()  # noqa: SIM905 - as above
)
_DEFAULT_CHARGE_OF_FORMAT_1 = 100_000
# Above the table of settings: its title and one note.
_HEADING_LINES = 2


def had_sheet(format_version: int, key: str) -> bool:
    """If not, a sheet of that name in such a workbook is the user's own."""
    return format_version > 1 or key in _SHEETS_OF_FORMAT_1


def all_in_format_1(setting_keys: Collection[str]) -> bool:
    return _SETTINGS_OF_FORMAT_1.issuperset(setting_keys)


def migrated_settings(settings: Settings, given: Collection[str], reading: Reading) -> Settings:
    """``given`` are the keys that had a row. The others hold the preset's values."""
    if "site_cost" not in given:
        settings = replace(settings, site_cost=0)
    if settings.shortfall_charge == _DEFAULT_CHARGE_OF_FORMAT_1:
        settings = replace(settings, shortfall_charge=None)
        found = reading.found["settings"]
        reading.found["settings"] = found.with_stale([("shortfall_charge", 0)], "value")
    return settings


def migrated_study(study: Study, reading: Reading) -> Study:
    """Adds the notices that say what has changed."""
    settings = reading.found.get("settings")
    if settings:
        reading.warnings.append(Problem("workbook.upgraded", Place(settings.grid.name)))
        charge_cell = settings.cell(("shortfall_charge", 0), "value")
        has_levels = any(each.service_level_psi for each in study.road_classes)
        if has_levels and charge_cell is not None and study.settings.shortfall_charge is None:
            place = study.setting_place("shortfall_charge")
            reading.warnings.append(Problem("workbook.charge_replaced", place, charge_cell))
    classes = tuple(
        replace(each, loss_yen_m2=usual_loss_yen_m2(each))
        if each.service_level_psi and each.loss_yen_m2 is None
        else each
        for each in study.road_classes
    )
    programmes = study.programmes or usual_programmes(study.language)
    return replace(study, road_classes=classes, programmes=programmes)


def with_new_look(book: Book) -> Book:
    """For a new file: Settings takes today's order, unless the user has tied something to it."""
    found = book.found.get("settings")
    if book.format_version > 1 or found is None:
        return book
    grids = [*book.own_sheets, *(each.grid for each in book.found.values())]
    below = found.grid.rows[found.header_row + 1 :]
    cells = {(r, c) for r, row in enumerate(below) for c, x in enumerate(row) if x is not None}
    rows = {row - found.header_row - 1 for row in found.rows.values()}
    has_own_cells = any(r not in rows or c not in found.columns.values() for r, c in cells)
    above = sum(x is not None for row in found.grid.rows[: found.header_row] for x in row)
    if has_own_cells or above > _HEADING_LINES or any(grid.has_formulas for grid in grids):
        return book
    return replace(book, found={k: each for k, each in book.found.items() if each is not found})
