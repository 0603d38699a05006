"""Units of measure: their spellings, and the factors between them."""

import re
import unicodedata
from dataclasses import dataclass

from pavexl.cells.spelling import fold


@dataclass(frozen=True)
class Unit:
    symbol: str
    dimension: str
    size: float


_FOOT_M, _MILE_M, _INCH_M, _YARD_M = 0.3048, 1609.344, 0.0254, 0.9144

_SPELLINGS: dict[Unit, str] = {
    Unit("", "ratio", 1): "fraction 割合",
    Unit("%", "ratio", 0.01): "pct percent パーセント %/年",
    Unit("m", "length", 1): "meter meters metre metres メートル",
    Unit("km", "length", 1000): "kilometer kilometers kilometre kilometres キロ キロメートル",
    Unit("cm", "length", 0.01): "centimeters centimetres センチ センチメートル",
    Unit("mm", "length", 0.001): "millimeters millimetres ミリ ミリメートル",
    Unit("ft", "length", _FOOT_M): "foot feet フィート",
    Unit("mi", "length", _MILE_M): "mile miles マイル",
    Unit("in", "length", _INCH_M): "inch inches インチ",
    Unit("yd", "length", _YARD_M): "yard yards ヤード",
    Unit("m2", "area", 1): "sqm 平米 平方メートル 平方m",
    Unit("千m2", "area", 1000): "1000m2",
    Unit("ha", "area", 1e4): "hectares ヘクタール",
    Unit("km2", "area", 1e6): "sqkm",
    Unit("ft2", "area", _FOOT_M**2): "sqft sf",
    Unit("yd2", "area", _YARD_M**2): "sqyd sy",
    Unit("mm/m", "slope", 1): "m/km",
    Unit("in/mi", "slope", 1000 * _INCH_M / _MILE_M): "in/mile inch/mile inches/mile",
    Unit("years", "time", 1): "year yr yrs 年 年間 か年 ヶ年 カ年",
    Unit("months", "time", 1 / 12): "month か月 ヶ月 カ月 ケ月",
    Unit("lanes", "lanes", 1): "lane 車線 本",
    Unit("/day", "daily", 1): (
        "台 台/日 台/24h 台/24時間 輪 輪/日 回 回/日 vpd veh/day vehicles vehicles/day loads/day "
        "perday aday vehiclesaday loadsaday"
    ),
    Unit("百台/日", "daily", 100): "百台",
    Unit("千台/日", "daily", 1000): "千台",
    Unit("万台/日", "daily", 10_000): "万台",
    Unit("points", "score", 1): "point 点",
    Unit("yen", "money", 1): "円 円/m2 yen/m2 jpy jpy/m2 ¥ ¥/m2 yenm2",
    Unit("千円", "money", 1e3): "千円/m2 thousandyen 1000yen 1000円",
    Unit("万円", "money", 1e4): "万円/m2",
    Unit("百万円", "money", 1e6): "millionyen",
    Unit("億円", "money", 1e8): "",
}
UNITS = {unit.symbol: unit for unit in _SPELLINGS}
_BY_SPELLING = {
    plain: unit
    for unit, spellings in _SPELLINGS.items()
    for spelling in (unit.symbol, *spellings.split())
    # A folded header has lost its slashes.
    for plain in (spelling, fold(spelling))
    if spelling
}


def find_unit(text: str) -> Unit | None:
    plain = re.sub(r"[\s.,^_()]", "", unicodedata.normalize("NFKC", text).casefold())
    return _BY_SPELLING.get(plain)


def convert(value: float, source: Unit, target: Unit) -> float:
    if source == target:
        return value
    # Fifteen digits, so that 1.1 km is 1100 m and not 1100.0000000000002.
    return float(f"{value * source.size / target.size:.15g}")


def units_like(unit: Unit) -> list[str]:
    """By symbol, or by first spelling where a unit has none."""
    alike = {each: words for each, words in _SPELLINGS.items() if each.dimension == unit.dimension}
    return [each.symbol or words.split()[0] for each, words in alike.items()]
