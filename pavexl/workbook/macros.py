"""What turns a workbook into one with buttons."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

CONFIG_SHEET = "xlwings.conf"


@dataclass(frozen=True)
class Button:
    macro: str
    caption: str
    main: bool = False


@dataclass(frozen=True, eq=False)
class Macros:
    # Gives vbaProject.bin for so many worksheets, whose code names are Sheet1, Sheet2 and so on.
    project: Callable[[int], bytes]
    # By the key of the sheet.
    buttons: Mapping[str, tuple[Button, ...]]
    # Keys and values for CONFIG_SHEET, from A1. A pair of empty strings leaves a row blank.
    config: tuple[tuple[str, str], ...]
