"""Every word shown to users: one catalogue a language, kept as one TOML file a topic.

The key ``"tables.not_a_number.cause"`` is ``not_a_number.cause`` in ``<language>/tables.toml``. A
large topic goes on in a folder of its name, as ``sheets/`` does with a file for each sheet.
"""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any, Literal

from pavexl.words.budget_word import with_budget_word

Language = Literal["ja", "en"]
LANGUAGES: tuple[Language, ...] = ("ja", "en")


@dataclass(frozen=True)
class Message:
    """Words whose language is chosen later. An argument may itself be a Message."""

    key: str
    arguments: Mapping[str, object] = field(default_factory=dict)

    def text(self, language: Language) -> str:
        return say(language, self.key, **self.arguments)


def say(language: Language, key: str, /, **arguments: object) -> str:
    """The catalogue's text for a key, with its ``{fields}`` filled in."""
    topic, _, name = key.partition(".")
    filled = {
        field_name: value.text(language) if isinstance(value, Message) else value
        for field_name, value in arguments.items()
    }
    return with_budget_word(key, catalogue(language, topic)[name]).format(**filled)


@cache
def catalogue(language: Language, topic: str) -> dict[str, str]:
    """One topic's texts by dotted name. Topics load on demand, since each click starts Python."""
    texts: dict[str, str] = {}
    for path in topic_files(language, topic):
        texts |= _flatten(tomllib.loads(path.read_text(encoding="utf-8")), "")
    return texts


def topic_files(language: Language, topic: str) -> list[Path]:
    folder = Path(__file__).parent / language
    return [folder / f"{topic}.toml", *sorted((folder / topic).glob("*.toml"))]


def _flatten(table: dict[str, Any], prefix: str) -> dict[str, str]:
    texts: dict[str, str] = {}
    for name, value in table.items():
        if isinstance(value, dict):
            texts |= _flatten(value, f"{prefix}{name}.")
        else:
            texts[prefix + name] = value
    return texts
