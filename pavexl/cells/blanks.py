"""What every parser of cells shares: blanks, error values and the way to refuse."""

import re

from pavexl.cells.grid import Cell, Unreadable
from pavexl.cells.spelling import narrow
from pavexl.problems import Place, Problem

# What people and programs put where they have no figure.
NO_VALUE = frozenset(
    {"", "-", "--", "---", "ー", "ｰ", "─", "…", "/", "na", "n/a", "n.a.", "nan", "null", "unknown"}
    | {"不明", "不詳", "未調査", "未測定", "未計測", "未点検", "欠測", "未定"}
    | {
        "<null>",
        "(null)",
        "[null]",
        "<na>",
        "\\n",
        "nil",
        "(blank)",
        "(空白)",
        "<空白>",
    }
    | {
        "tbd",
        "n.d.",
        "no data",
        "nodata",
        "not rated",
        "not surveyed",
        "not available",
        "unk",
    }
    | {
        "未入力",
        "未記入",
        "未確認",
        "調査中",
        "測定不能",
        "計測不能",
        "データなし",
        "記録なし",
    }
)
_NONE = frozenset({"なし", "無し", "無", "未補修", "未修繕", "未実施", "none", "never", "該当なし"})
DITTOS = frozenset(
    before + mark + after
    for mark in ("〃", "同上", "同　上", "仝", "々", "″", "”", '"', "ditto", "Ditto")
    for before in ("", " ", "\u3000")
    for after in ("", " ", "\u3000")
)
_ERROR_VALUE = re.compile(r"#(N/A|(DIV/0|VALUE|REF|NUM|NULL|SPILL|CALC)!|NAME\?|#{2,})|Err:\d{3}")


class BadValue(ValueError):
    """A cell that cannot be read. The caller knows where it is."""

    def __init__(self, name: str, /, **arguments: object) -> None:
        super().__init__(name)
        self.key = f"tables.{name}"
        self.arguments = arguments

    def at(self, place: Place, value: object) -> Problem:
        return Problem(self.key, place, value, self.arguments)


def refuse_errors(cell: Cell) -> None:
    if isinstance(cell, Unreadable):
        raise BadValue("error_value" if cell.kind == "error" else "uncalculated")
    if isinstance(cell, str) and _ERROR_VALUE.fullmatch(cell.strip()):
        raise BadValue("error_value")


def has_no_value(cell: Cell) -> bool:
    """Whether a cell that should hold a figure is empty, or says that there is none."""
    return cell is None or (isinstance(cell, str) and narrow(cell).casefold() in NO_VALUE)


def says_none(cell: Cell) -> bool:
    """Whether a cell says that there is no such thing. For a figure that would mean 0."""
    return isinstance(cell, str) and narrow(cell).casefold() in _NONE


def is_blank(cell: Cell) -> bool:
    return cell is None or (isinstance(cell, str) and not narrow(cell))
