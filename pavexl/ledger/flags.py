"""The parts of a mapping, from the flags that give them."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, TypeVar

from pavexl.cells.blanks import BadValue
from pavexl.ledger.mapping import Rule
from pavexl.ledger.mapping_rows import parse_key
from pavexl.ledger.notation import is_notation
from pavexl.problems import InputError, Origin, Place, Problem

Value = TypeVar("Value")

_PAIR = r"(?P<key>[^=＝]+)[=＝]\s*(?P<{}>.*\S)\s*"
# By flag: its pattern, and for the user its form and an example.
_FORMS = {
    "--map": (_PAIR.format("header"), "KEY=HEADER[:UNIT]", "length_m=Length:ft"),
    "--constant": (_PAIR.format("constant"), "KEY=VALUE", "lanes=2"),
    "--translate": (
        r"(?P<key>(?:price:)?[^:：]+)[:：](?P<old>.+)[=＝](?P<new>.*)",
        "KEY:OLD=NEW",
        "road_class:MA=B",
    ),
}


def rules_of_flags(
    maps: Sequence[str], constants: Sequence[str], translations: Sequence[str]
) -> tuple[Rule, ...]:
    rules, problems = [], []
    for flag, texts in zip(_FORMS, (maps, constants, translations), strict=True):
        pattern, form, example = _FORMS[flag]
        for text in texts:
            if not (found := re.fullmatch(pattern, text)):
                arguments = {"form": form, "example": f"{flag} {example}"}
                problems.append(Problem("importing.bad_flag", Place(flag), text, arguments))
                continue
            parts: dict[str, Any] = found.groupdict()
            try:
                key = parse_key(word := parts.pop("key").strip())
            except BadValue as error:
                problems.append(error.at(Place(flag), text))
            else:
                rules.append(_with_unit(Rule(key, origin=Origin(flag), typed_key=word, **parts)))
    if problems:
        raise InputError(problems)
    return tuple(rules)


def option_of_flag(flag: str, text: str, parse: Callable[[str], Value]) -> Value:
    try:
        return parse(text)
    except BadValue as error:
        raise InputError([error.at(Place(flag), text)]) from None


def _with_unit(rule: Rule) -> Rule:
    """A header may itself hold a colon, so only a known unit is split off."""
    found = re.fullmatch("(.+)[:：](.+)", rule.header)
    if found and is_notation(found[2]):
        # A type of surface has no unit. With one, the word means its thickness, as first released.
        key = "surface_cm" if rule.key == "surface" else rule.key
        return replace(rule, key=key, header=found[1].strip(), unit=found[2].strip())
    return rule
