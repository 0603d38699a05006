"""INPUT with the flags that say how to read it, declared once for every command that takes one."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import wraps
from pathlib import Path
from typing import Any

from pavexl.cli import importing, options
from pavexl.cli.terminal import Terminal
from pavexl.ledger.mapping import ColumnMapping
from pavexl.operations import files
from pavexl.operations.overrides import Overrides
from pavexl.workbook.book import Book


@dataclass(frozen=True)
class InputFlags:
    """Each field is a flag."""

    lang: options.Lang = None
    preset: options.Preset = None
    settings: options.Set = None
    annual_cap: options.AnnualCap = None
    caps: options.Cap = None
    total_budget: options.TotalBudget = None
    maps: importing.MapOption = None
    constants: importing.ConstantOption = None
    translations: importing.TranslateOption = None
    sheet: importing.SheetOption = ""
    encoding: importing.EncodingOption = ""
    set_aside: importing.SetAsideOption = False
    crs: importing.CrsOption = ""
    roll_up: importing.RollUpOption = ""
    sums: importing.SumsOption = ""

    def overrides(self) -> Overrides:
        return Overrides(
            self.lang,
            self.preset,
            self.settings or (),
            self.annual_cap,
            self.total_budget,
            self.caps or (),
        )

    def mapping(self) -> ColumnMapping:
        return importing.import_options(
            self.maps,
            self.constants,
            self.translations,
            self.sheet,
            self.encoding,
            self.set_aside,
            self.crs,
            self.roll_up,
            self.sums,
        )

    def load(self, path: Path, terminal: Terminal, **own: Any) -> Book:
        """``own`` are the fields of ``Overrides`` that only some commands have flags for."""
        book = files.load(path, replace(self.overrides(), **own), self.mapping())
        terminal.language = book.study.language
        return book


def with_input_flags(command: Callable[..., None]) -> Callable[..., None]:
    """Show Typer the fields of ``InputFlags`` in place of the command's ``flags`` parameter."""
    own = inspect.signature(command).parameters
    if "flags" not in own:
        return command
    shared = inspect.signature(InputFlags).parameters

    @wraps(command)
    def run(**given: Any) -> None:
        command(flags=InputFlags(**{name: given.pop(name) for name in shared}), **given)

    parameters = [
        each.replace(kind=each.KEYWORD_ONLY)
        for name, each in {**own, **shared}.items()
        if name != "flags"
    ]
    run.__annotations__ = {each.name: each.annotation for each in parameters}
    vars(run)["__signature__"] = inspect.Signature(parameters)
    return run
