"""What a header means: which column it names, and in what unit."""

import re
from dataclasses import dataclass, replace
from functools import cache, lru_cache

from pavexl.cells.spelling import fold, narrow
from pavexl.cells.units import UNITS, find_unit
from pavexl.model.columns import (
    COLUMNS,
    MARK_COLUMNS,
    POST_COLUMNS,
    PRICE_PREFIX,
    YEAR_COLUMNS,
    column_header,
    column_of,
    holds_text,
)
from pavexl.words import LANGUAGES

# Traffic that does not say whether it is of one lane or of the whole road.
UNCLEAR_TRAFFIC = "traffic"
EXACT, VAGUE = 0, 9

_LONGEST_HEADER = 80
_ERA_UNITS = {"平成": "H", "令和": "R", "昭和": "S"}
_PRICE = re.compile(r"(?i)(?:単価|price) *: *(.+?) *(?:\(([^()]*)\))?")

# Traffic is named by what is counted, and apart from that by where it is counted.
ALL_VEHICLES = "交通量 日交通量 自動車交通量 traffic trafficvolume dailytraffic vehicles"
ALL_VEHICLES_BOTH_WAYS = "aadt adt 年平均日交通量 24時間交通量 24h交通量 24時間自動車類交通量"
HEAVY_VEHICLES = (
    "大型車交通量 大型交通量 大型車 大型車台数 舗装計画交通量 24時間大型車交通量 "
    "24時間自動車類交通量大型車 heavyvehicles heavytraffic trucks"
)
PER_LANE = "[1一]?車線(?:あたり|当た?り|別)?の?|perlane|inalane|lane"
BOTH_WAYS = "上下線?合計|上下線?計|上下|両方向|断面|往復|合計|total|both(?:directions|ways)|twoway"
ONE_WAY = "[1一片]?方向(?:あたり|当た?り)?|片側|oneway|(?:one|per)direction"

# Under one of these in the row above, 幅員 or ひび割れ率 is not the carriageway's as it is now.
OTHER_SUBJECTS = (
    "歩道|自転車|路肩|中央帯|側溝|橋梁|トンネル|未舗装|砂利|起点側|終点側|前回|前年|予定|計画|"
    "修繕予定|修繕計画|補修予定|補修計画|予測|目標|次回|"
    "sidewalk|footway|shoulder|median|bridge|previous|planned|target|next"
)

# 道路種別 in the 道路交通センサス, from code 1 on, and the road class that each is read as.
CENSUS_ID = "交通調査基本区間番号"
_CENSUS_KINDS = {
    "高速自動車国道": "高速道路",
    "都市高速道路": "高速道路",
    "一般国道": "一般国道",
    "主要地方道(都道府県道)": "主要地方道",
    "主要地方道(指定市市道)": "主要地方道",
    "一般都道府県道": "一般県道",
    "指定市の一般市道": "一般県道",
}
CENSUS_ROAD_KINDS = {
    spelling: road_class
    for code, (kind, road_class) in enumerate(_CENSUS_KINDS.items(), 1)
    for spelling in (str(code), kind, f"{code}:{kind}")
}


@dataclass(frozen=True)
class HeaderMeaning:
    key: str
    # As a rule of the mapping would give it. Blank if the header names none.
    unit: str = ""
    rank: int = EXACT


@lru_cache(maxsize=4096)
def recognise(parts: tuple[str, ...]) -> HeaderMeaning | None:
    """The meaning of a header, given as its cells from the top row down."""
    if not parts or sum(map(len, parts)) > 2 * _LONGEST_HEADER:
        return None
    # Lanes is a unit, but more often a column's name.
    if len(parts) > 1 and find_unit(fold(parts[-1])) not in (None, UNITS["lanes"]):
        return _with_unit_row(parts[:-1], parts[-1])
    if meaning := _recognise_text(" ".join(parts)):
        return meaning
    # The 道路交通センサス writes the rows of its header in one cell: 幅員構成／車道幅員.
    if len(parts) == 1 and (census := re.fullmatch("(幅員構成|路線)[／/](.+)", parts[0])):
        parts = census.groups()
    *above, last = parts
    if not above:
        return None
    if any(re.match(f"{OTHER_SUBJECTS}|上り|下り", fold(part)) for part in above):
        return None
    if fold(last) in ("計", "合計", "平均", "total", "mean", "average"):
        return recognise(tuple(above))
    meaning = recognise((*above[1:], last))
    if meaning is None or meaning.rank != EXACT:
        meaning = _recognise_text(f"{last} {above[-1]}") or meaning
    if meaning and not meaning.unit:
        return replace(meaning, unit=unit_in(above[-1], meaning.key))
    return meaning


def _with_unit_row(parts: tuple[str, ...], unit_text: str) -> HeaderMeaning | None:
    """length_m over m says metres twice, and is no length in mm."""
    meaning = recognise(parts)
    if meaning is None or not meaning.unit or meaning.unit not in UNITS:
        return recognise((*parts[:-1], f"{parts[-1]} {unit_text}"))
    unit = _unit_named(fold(unit_text), meaning.key)
    # Two units that disagree are no unit, and the column is refused.
    return (
        meaning if unit == meaning.unit else replace(meaning, unit=f"{meaning.unit} | {unit_text}")
    )


def unit_in(header: str, key: str) -> str:
    """The unit that ends a header, in brackets or after a space, if it suits that column.

    A GIS turns brackets and slashes into underscores, so IRI (in/mi) becomes IRI__in_mi_.
    """
    bracketed = re.search(r"[(\[【]([^()\[\]]+)[)\]】]$", narrow(header))
    words = re.split("[ _]+", narrow(header).strip("_"))[1:]
    endings = [bracketed[1]] if bracketed else ["".join(words[-2:]), "".join(words[-1:])]
    return next(filter(None, (_unit_named(fold(each), key) for each in endings)), "")


@cache
def known_names() -> dict[str, HeaderMeaning]:
    return {
        name: HeaderMeaning(key, rank=rank)
        for key, column in COLUMNS.items()
        for rank, names in ((VAGUE, column.vague_names), *enumerate(column.names, 1))
        for name in names.split()
    }


@cache
def our_headers() -> dict[str, HeaderMeaning]:
    """Column keys, and the headers of the Projects sheet in either language."""
    headers = {
        fold(header): HeaderMeaning(key, column_of(key).unit)
        for key in COLUMNS
        for header in (key, *(column_header(key, language) for language in LANGUAGES))
    }
    # These keys are also everyday words, which an office may use for something else.
    ranks = {"iri": 1, "route": 1, "surface": 1, "priority": 1, "branch": VAGUE}
    return headers | {key: HeaderMeaning(key, rank=rank) for key, rank in ranks.items()}


def _recognise_text(header: str) -> HeaderMeaning | None:
    if price := _PRICE.fullmatch(narrow(header)):
        unit = _unit_named(fold(price[2] or "yen"), PRICE_PREFIX)
        return HeaderMeaning(
            PRICE_PREFIX + (price[1] if unit else f"{price[1]} ({price[2]})"), unit or ""
        )
    text = fold(header)
    if len(text) > _LONGEST_HEADER:
        return None
    return our_headers().get(text) or _name_and_unit(text, known_names()) or _traffic(text)


def _name_and_unit(text: str, known: dict[str, HeaderMeaning]) -> HeaderMeaning | None:
    for end in range(len(text), 0, -1):
        meaning = known.get(text[:end])
        if meaning and (unit := _unit_named(text[end:], meaning.key)) is not None:
            # With a unit, even "area" or 表層 is plain enough.
            is_plain = unit and meaning.rank == VAGUE
            return HeaderMeaning(meaning.key, unit, VAGUE - 1 if is_plain else meaning.rank)
    return None


def _unit_named(text: str, key: str) -> str | None:
    """The unit that folded text names: blank for no text, and None if it is no unit of the key."""
    if not text:
        return ""
    if key in MARK_COLUMNS:
        return "" if re.fullmatch("の?(有無|指定|区分|該当|フラグ)+|flag|yn", text) else None
    if holds_text(key):
        return None
    key = "traffic_total" if key == UNCLEAR_TRAFFIC else key
    if key in YEAR_COLUMNS:
        neutral = re.fullmatch("(年度?|西暦|和暦|year|fy|date|yyyy)+", text)
        return "" if neutral else _ERA_UNITS.get(text)
    if key in POST_COLUMNS and text in ("kp", "kpkm"):
        return "km"
    dimension = UNITS[column_of(key).unit].dimension
    for spelling in (text, text.removeprefix("in"), text.removeprefix("単位")):
        if (unit := find_unit(spelling)) and unit.dimension == dimension:
            return unit.symbol
    return None


@cache
def traffic_names() -> dict[str, HeaderMeaning]:
    by_key = {
        "traffic_per_lane": ALL_VEHICLES,
        "traffic_total": ALL_VEHICLES_BOTH_WAYS,
        "heavy_vehicles": HEAVY_VEHICLES,
        "wheel_loads": COLUMNS["wheel_loads"].names[0],
    }
    return {
        name: HeaderMeaning(key, rank=1) for key, each in by_key.items() for name in each.split()
    }


def _traffic(text: str) -> HeaderMeaning | None:
    text, per_lane = re.subn(PER_LANE, "", text)
    text, both_ways = re.subn(BOTH_WAYS, "", text)
    text, one_way = re.subn(ONE_WAY, "", text)
    meaning = _name_and_unit(text, traffic_names())
    if meaning is None:
        return None
    if meaning.key == "wheel_loads":
        return None if both_ways else meaning
    if meaning.key == "heavy_vehicles":
        if both_ways:
            return replace(meaning, unit=f"x{UNITS[meaning.unit or '/day'].size / 2:g}", rank=2)
        return meaning if one_way or not per_lane else None
    if per_lane:
        return replace(meaning, key="traffic_per_lane")
    if not one_way and (both_ways or meaning.key == "traffic_total"):
        return replace(meaning, key="traffic_total")
    return replace(meaning, key=UNCLEAR_TRAFFIC)
