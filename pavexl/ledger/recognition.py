"""What a header means: which column it names, and in what unit."""

import re
from dataclasses import dataclass, replace
from functools import cache, lru_cache

from pavexl.cells.spelling import fold, narrow
from pavexl.cells.units import UNITS, find_unit
from pavexl.ledger import names
from pavexl.ledger.columns import COLUMN_KEYS, POST_COLUMNS, column_header, holds_text, measure_of
from pavexl.model.sections import PRICE_PREFIX, YEAR_COLUMNS
from pavexl.words import LANGUAGES

# Traffic that does not say whether it is of one lane or of the whole road.
UNCLEAR_TRAFFIC = "traffic"
EXACT, VAGUE = 0, 9

_LONGEST_HEADER = 80
_ERA_UNITS = {"平成": "H", "令和": "R", "昭和": "S"}
_PRICE = re.compile(r"(?i)(?:単価|price) *: *(.+?) *(?:\(([^()]*)\))?")


@dataclass(frozen=True)
class Meaning:
    key: str
    # As a rule of the mapping would give it. Blank if the header names none.
    unit: str = ""
    rank: int = EXACT


@lru_cache(maxsize=4096)
def recognise(parts: tuple[str, ...]) -> Meaning | None:
    """The meaning of a header, given as its cells from the top row down."""
    if not parts or sum(map(len, parts)) > 2 * _LONGEST_HEADER:
        return None
    # Lanes is a unit, but more often a column's name.
    if len(parts) > 1 and find_unit(fold(parts[-1])) not in (None, UNITS["lanes"]):
        return _with_unit_row(parts[:-1], parts[-1])
    if meaning := _recognise_text(" ".join(parts)):
        return meaning
    # The 道路交通センサス writes the rows of its header in one cell: 幅員構成／車道幅員.
    if len(parts) == 1 and (census := re.fullmatch("(幅員構成)[／/](.+)", parts[0])):
        parts = census.groups()
    *above, last = parts
    if not above:
        return None
    if any(re.match(f"{names.OTHER_SUBJECTS}|上り|下り", fold(part)) for part in above):
        return None
    if fold(last) in ("計", "合計", "平均", "total", "mean", "average"):
        return recognise(tuple(above))
    meaning = recognise((*above[1:], last))
    if meaning is None or meaning.rank != EXACT:
        meaning = _recognise_text(f"{last} {above[-1]}") or meaning
    if meaning and not meaning.unit:
        return replace(meaning, unit=unit_in(above[-1], meaning.key))
    return meaning


def _with_unit_row(parts: tuple[str, ...], unit_text: str) -> Meaning | None:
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
    """The unit that ends a header, in brackets or after a space, if it suits that column."""
    found = re.search(r"[(\[【]([^()\[\]]+)[)\]】]$|[ _]([^ _]+)$", narrow(header))
    return (found and _unit_named(fold(found[1] or found[2]), key)) or ""


@cache
def known_names() -> dict[str, Meaning]:
    known = {
        name: Meaning(key, rank=VAGUE)
        for key, spellings in names.VAGUE_NAMES.items()
        for name in spellings.split()
    }
    for key, ranks in names.NAMES.items():
        for rank, spellings in enumerate(ranks, 1):
            known |= dict.fromkeys(spellings.split(), Meaning(key, rank=rank))
    return known


@cache
def our_headers() -> dict[str, Meaning]:
    """Column keys, and the headers of the Projects sheet in either language."""
    return {
        fold(header): Meaning(key, measure_of(key).unit if _has_unit(key) else "")
        for key in COLUMN_KEYS
        for header in (key, *(column_header(key, language) for language in LANGUAGES))
    } | {"iri": Meaning("iri", rank=1)}


def _has_unit(key: str) -> bool:
    return not holds_text(key) and key not in YEAR_COLUMNS


def _recognise_text(header: str) -> Meaning | None:
    if price := _PRICE.fullmatch(narrow(header)):
        unit = _unit_named(fold(price[2] or "yen"), PRICE_PREFIX)
        return Meaning(
            PRICE_PREFIX + (price[1] if unit else f"{price[1]} ({price[2]})"), unit or ""
        )
    text = fold(header)
    if len(text) > _LONGEST_HEADER:
        return None
    return our_headers().get(text) or _name_and_unit(text, known_names()) or _traffic(text)


def _name_and_unit(text: str, known: dict[str, Meaning]) -> Meaning | None:
    for end in range(len(text), 0, -1):
        meaning = known.get(text[:end])
        if meaning and (unit := _unit_named(text[end:], meaning.key)) is not None:
            # With a unit, even "area" or 表層 is plain enough.
            is_plain = unit and meaning.rank == VAGUE
            return Meaning(meaning.key, unit, VAGUE - 1 if is_plain else meaning.rank)
    return None


def _unit_named(text: str, key: str) -> str | None:
    """The unit that folded text names: blank for no text, and None if it is no unit of the key."""
    if not text:
        return ""
    if holds_text(key):
        return None
    key = "traffic_total" if key == UNCLEAR_TRAFFIC else key
    if key in YEAR_COLUMNS:
        neutral = re.fullmatch("(年度?|西暦|和暦|year|fy|date|yyyy)+", text)
        return "" if neutral else _ERA_UNITS.get(text)
    if key in POST_COLUMNS and text in ("kp", "kpkm"):
        return "km"
    dimension = UNITS[measure_of(key).unit].dimension
    for spelling in (text, text.removeprefix("in"), text.removeprefix("単位")):
        if (unit := find_unit(spelling)) and unit.dimension == dimension:
            return unit.symbol
    return None


@cache
def traffic_names() -> dict[str, Meaning]:
    by_key = {
        "traffic_per_lane": names.ALL_VEHICLES,
        "traffic_total": names.ALL_VEHICLES_BOTH_WAYS,
        "heavy_vehicles": names.HEAVY_VEHICLES,
        "wheel_loads": names.NAMES["wheel_loads"][0],
    }
    return {name: Meaning(key, rank=1) for key, each in by_key.items() for name in each.split()}


def _traffic(text: str) -> Meaning | None:
    text, per_lane = re.subn(names.PER_LANE, "", text)
    text, both_ways = re.subn(names.BOTH_WAYS, "", text)
    text, one_way = re.subn(names.ONE_WAY, "", text)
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
