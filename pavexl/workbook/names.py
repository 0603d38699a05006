"""The sheets of a workbook, and their names in either language."""

from functools import cache

from pavexl.cells.spelling import fold
from pavexl.words import LANGUAGES, Language, say

INPUTS = ("settings", "treatments", "road_classes", "curves", "log", "works", "projects")
RECORDS = ("lines", "revision_record")
# A workbook is whole without these, as the next run makes them anew.
OPTIONAL = ("mapping", "account", "meta")
RESULTS = (
    "start",
    "matrix",
    "request",
    "this_year",
    "sections",
    "shortfalls",
    "decisions",
    "revisions",
    "comparison",
    "fit",
    "snapshot",
)


def sheet_name(key: str, language: Language) -> str:
    return say(language, f"sheets.{key}.name")


def sheet_key(name: str) -> str | None:
    """The sheet that has this name in either language, whatever its case and spacing."""
    return _keys_by_name().get(fold(name))


def is_read(name: str) -> bool:
    return sheet_key(name) in (*INPUTS, *RECORDS, *OPTIONAL)


def reference(sheet: str, cells: str) -> str:
    """Cells of another sheet, as a formula names them."""
    return "'" + sheet.replace("'", "''") + f"'!{cells}"


@cache
def _keys_by_name() -> dict[str, str]:
    keys = (*INPUTS, *RECORDS, *OPTIONAL, *RESULTS)
    return {fold(sheet_name(key, language)): key for key in keys for language in LANGUAGES}
