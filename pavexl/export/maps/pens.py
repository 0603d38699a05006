"""How roads are drawn on each map, and in the GeoJSON file."""

from dataclasses import dataclass
from typing import Literal

from pavexl.xlsx.colours import ALERT, GRADE_COLOURS, GREEN, GREY, NAVY

WHITE = "#FFFFFF"
Symbol = Literal["circle", "square", "triangle", "diamond", "wedge"]


@dataclass(frozen=True)
class Pen:
    """Pens differ in width, casing or symbol as well as colour, for the sake of photocopies."""

    colour: str
    width_mm: float
    cased: bool = False
    symbol: Symbol | None = None


NETWORK = Pen(GREY, 0.3)
REQUESTED = Pen(ALERT, 1.5)
# 健全性 I, II and III: thin, hollow and solid.
GRADES = (Pen(GREEN, 0.35), Pen(GRADE_COLOURS[1], 0.6, cased=True), Pen(ALERT, 1.5))
# The five years that an office publishes, and then the rest of the programme.
YEARS = (
    Pen(ALERT, 1.1, symbol="circle"),
    Pen("#F29D38", 1.1, symbol="square"),
    Pen("#2E8B57", 1.1, symbol="triangle"),
    Pen("#63B3ED", 1.1, symbol="diamond"),
    Pen("#6B46A8", 1.1, symbol="wedge"),
)
LATER_YEARS = Pen(WHITE, 0.35, cased=True)
# A viewer draws no casing.
LATER_YEARS_ON_SCREEN = Pen(NAVY, 0.6)
