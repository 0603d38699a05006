"""How sheets, headers and choices are named in a workbook, today and in earlier formats."""

from functools import cache

from pavexl.cells.spelling import fold
from pavexl.words import LANGUAGES, Language, catalogue, say
from pavexl.words.budget_word import BUDGET_WORDS, with_budget_word


def sheet_name(key: str, language: Language) -> str:
    return say(language, f"sheets.{key}.name")


def sheet_key(name: str) -> str | None:
    """The sheet that has this name in either language, whatever its case and spacing."""
    return _keys_by_name().get(fold(name))


def spellings(key: str, first: Language = LANGUAGES[0]) -> list[str]:
    """Every wording that the catalogues' text has had or may have, today's first.

    Earlier ones stand beside it under ``former``, with ``|`` between them.
    """
    topic, _, name = key.partition(".")
    sheet, _, rest = name.partition(".")
    found: list[str] = []
    for language in sorted(LANGUAGES, key=lambda each: each != first):
        texts = catalogue(language, topic)
        former = texts.get(f"former.{name}") or texts.get(f"{sheet}.former.{rest}", "")
        for text in filter(None, (texts[name], *former.split("|"))):
            found += [with_budget_word(key, text, word) for word in (None, *BUDGET_WORDS)]
    return list(dict.fromkeys(found))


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
