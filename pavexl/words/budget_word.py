"""The office's word for the budget that it is given: 示達額, 配当額 or 予算額.

The catalogues say 示達額 and "notified". The word is swapped as a text is taken from them, so that
no message has to be passed the settings.
"""

import re
from contextvars import ContextVar

# For each word but the catalogues' own: the amount, and the act of giving it.
_JAPANESE = {"allotted": ("配当額", "配当"), "budgeted": ("予算額", "決定")}
BUDGET_WORDS = ("notified", *_JAPANESE)
_ENGLISH = re.compile(r"(?<![{\w])[Nn]otified(?![\w}])")
_chosen: ContextVar[str] = ContextVar("budget_word", default=BUDGET_WORDS[0])


def use_budget_word(word: str) -> None:
    """Called wherever work on a study starts: on reading, checking or writing it."""
    _chosen.set(word)


def with_budget_word(key: str, text: str, word: str | None = None) -> str:
    word = word or _chosen.get()
    # The setting itself names all three.
    if word not in _JAPANESE or key.startswith(("settings.choice.", "settings.budget_word.")):
        return text
    amount, act = _JAPANESE[word]
    text = text.replace("示達額", amount).replace("示達", act)
    return _ENGLISH.sub(lambda found: word.title() if found[0].istitle() else word, text)
