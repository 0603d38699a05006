"""The Python API: the commands as functions.

``path`` is a pavexl workbook or a bare table of sections, and is never changed. ``settings`` and
``caps`` are ``--set`` and ``--cap``. Bad input raises ``InputError`` with every problem.
"""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any, Literal

from pavexl.operations import actions, files
from pavexl.operations.as_json import book_as_json, forecast_as_json
from pavexl.operations.overrides import Overrides
from pavexl.operations.safe_writing import check_destination
from pavexl.planning.forecasting.forecast import forecast_of
from pavexl.problems import InputError, Place, Problem
from pavexl.workbook.book import Book

FilePath = str | PathLike[str]
Preset = Literal["paper", "office"] | None
Language = Literal["ja", "en"] | None
Settings = Mapping[str, object] | None
AmountsByYear = Mapping[int, int] | None


class Plan:
    """What ``plan``, ``revise`` and ``compare`` return. It is not made directly."""

    def __init__(self, book: Book, source: Path) -> None:
        assert book.outcome is not None
        self._book, self._source = book, source
        self.years: list[int] = list(book.outcome.years)
        self.request_yen: list[int] = book.outcome.request_yen.tolist()
        self.life_cycle_cost_yen: float = book.outcome.life_cycle_cost.total_yen
        self.lower_bound_yen: float = book.outcome.lower_bound_yen
        self.total_cost_yen: float = book.outcome.total_cost_yen
        self.warnings: list[str] = [
            each.text(book.study.language) for each in actions.remarks(book)
        ]

    def to_dict(self) -> dict[str, Any]:
        """What ``--json`` prints."""
        self._book = actions.in_full(self._book)
        return book_as_json(self._book)

    def save(self, path: FilePath, *, force: bool = False) -> None:
        """A new, complete workbook, as ``-o`` writes it."""
        check_destination(Path(path), files.BOOK_SUFFIXES, force=force, inputs=[self._source])
        files.save(self._book, Path(path), force=force)

    def export(self, path: FilePath, *, force: bool = False, appendix: bool = False) -> None:
        """The documents to hand in. They hold a comparison only if ``compare`` made this plan."""
        check_destination(Path(path), files.EXPORT_SUFFIXES, force=force, inputs=[self._source])
        self._book = actions.with_decisions_priced(self._book)
        files.export(self._book, Path(path), force=force, appendix=appendix)


def plan(
    path: FilePath,
    *,
    preset: Preset = None,
    settings: Settings = None,
    caps: AmountsByYear = None,
    language: Language = None,
    fresh: bool = False,
) -> Plan:
    """The plan of least total cost. It settles no year."""
    book = _load(path, preset, settings, caps, language)
    return Plan(actions.plan(book, fresh=fresh), Path(path))


def revise(
    path: FilePath,
    notified: AmountsByYear = None,
    *,
    preset: Preset = None,
    settings: Settings = None,
    caps: AmountsByYear = None,
    language: Language = None,
    fresh: bool = False,
) -> Plan:
    """Allocate the amounts in the budget log and in ``notified``, and plan on from them."""
    book = _load(path, preset, settings, caps, language, notified)
    return Plan(actions.revise(book, fresh=fresh), Path(path))


def compare(
    path: FilePath,
    *,
    preset: Preset = None,
    settings: Settings = None,
    caps: AmountsByYear = None,
    language: Language = None,
) -> Plan:
    """The plan, with other budgets and rules of thumb under ``to_dict()["comparison"]``."""
    return Plan(actions.compare(_load(path, preset, settings, caps, language)), Path(path))


def forecast(path: FilePath, *, preset: Preset = None, settings: Settings = None) -> dict[str, Any]:
    """Each section's course with no further work, as ``forecast --json`` prints it."""
    book = actions.check(_load(path, preset, settings, None, None))
    return forecast_as_json(forecast_of(book.study))


def _load(
    path: FilePath,
    preset: Preset,
    settings: Settings,
    caps: AmountsByYear,
    language: Language,
    notified: AmountsByYear = None,
) -> Book:
    for name, value, choices in (
        ("preset", preset, ("paper", "office")),
        ("language", language, ("ja", "en")),
    ):
        if value not in (None, *choices):
            listed = {"choices": ", ".join(choices)}
            raise InputError([Problem("tables.not_a_choice", Place(name), value, listed)])
    overrides = Overrides(
        language, preset, _as_flags(settings), caps=_as_flags(caps), notified=_as_flags(notified)
    )
    return files.load(Path(path), overrides)


def _as_flags(values: Mapping[Any, object] | None) -> list[str]:
    return [f"{key}={'' if value is None else value}" for key, value in (values or {}).items()]
