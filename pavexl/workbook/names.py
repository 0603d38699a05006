"""The sheets' names in either language, and how a formula refers to their cells."""

from functools import cache

from pavexl.cells.spelling import fold
from pavexl.words import LANGUAGES, Language, catalogue, say


def sheet_name(key: str, language: Language) -> str:
    return say(language, f"sheets.{key}.name")


def sheet_key(name: str) -> str | None:
    """The sheet that has this name in either language, whatever its case and spacing."""
    return _keys_by_name().get(fold(name))


def is_read(name: str) -> bool:
    from pavexl.workbook import sheets

    return sheets.is_read(name)


def reference(sheet: str, cells: str) -> str:
    """Cells of another sheet, as a formula names them."""
    return "'" + sheet.replace("'", "''") + f"'!{cells}"


@cache
def _keys_by_name() -> dict[str, str]:
    return {
        fold(text): key.partition(".")[0]
        for language in LANGUAGES
        for key, text in catalogue(language, "sheets").items()
        if key.partition(".")[2] == "name"
    }
