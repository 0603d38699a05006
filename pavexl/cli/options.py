"""The arguments and flags that several commands share."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from pavexl.cli.terminal import help_text


def _option(*flags: str, key: str, metavar: str | None = None) -> object:
    return typer.Option(*flags, help=help_text(key), metavar=metavar, show_default=False)


Input = Annotated[Path, typer.Argument(metavar="INPUT", help=help_text("input"))]
Output = Annotated[Path | None, _option("-o", "--output", key="output", metavar="BOOK")]
Force = Annotated[bool, _option("--force", key="force")]
Json = Annotated[bool, _option("--json", key="json")]
Lang = Annotated[
    Literal["ja", "en"] | None, typer.Option("--lang", envvar="PAVEXL_LANG", help=help_text("lang"))
]
Preset = Annotated[Literal["paper", "office"] | None, _option("--preset", key="preset")]
Set = Annotated[list[str] | None, _option("--set", key="set", metavar="KEY=VALUE")]
AnnualCap = Annotated[str | None, _option("--annual-cap", key="annual_cap", metavar="AMOUNT")]
Cap = Annotated[list[str] | None, _option("--cap", key="cap", metavar="YEAR=AMOUNT")]
TotalBudget = Annotated[str | None, _option("--total-budget", key="total_budget", metavar="AMOUNT")]
Notified = Annotated[list[str] | None, _option("--notified", key="notified", metavar="YEAR=AMOUNT")]
Fresh = Annotated[bool, _option("--fresh", key="fresh")]
HandIn = Annotated[bool, _option("--hand-in", key="hand_in")]
SpendSavings = Annotated[bool, _option("--spend-savings", key="spend_savings")]
Correction = Annotated[bool, _option("--correction", key="correction")]
Appendix = Annotated[bool, _option("--appendix", key="appendix")]
NoCompare = Annotated[bool, _option("--no-compare", key="no_compare")]
