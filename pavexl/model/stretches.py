"""A place on a road, and the one way in which such places are laid over sections."""

import re
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple
from unicodedata import normalize

import numpy as np

from pavexl.model.arrays import Flags, Floats, Ints
from pavexl.model.sections import SectionTable

# Posts that differ by no more than this are one post, rounded in two ways.
SAME_POST_M = 0.5
UP, DOWN = "up", "down"

_SIDES = dict.fromkeys(("上り", "上り線", "上", "上線", UP), UP)
_SIDES |= dict.fromkeys(("下り", "下り線", "下", "下線", DOWN), DOWN)
# In the national pavement database, lane code 91 is the whole carriageway.
_WHOLE = re.compile(
    "91|上下線?(共通|一体|平均)?|上り下り|両方向|両側|全幅|全車線|全体|both|all|whole"
)
_JOINED_SIDE = re.compile("^(上り|下り)線?(?!線|・?下り)")
# Roads are laid end to end on one axis of whole millimetres, each with more room than posts need.
_ROOM_MM, _ZERO_MM = 2 * 10**10, 10**9


class Stretch(NamedTuple):
    route: str
    # A direction, a lane or both, such as "上り-2". Blank is the whole road.
    direction: str
    # The lower post first. NaN where a row has none.
    start_m: float
    end_m: float


class Lane(NamedTuple):
    """What a direction says, in a form that can be compared. A blank is all of them."""

    side: str
    number: str

    def is_part_of(self, other: "Lane") -> bool:
        return self != other and other.side in ("", self.side) and other.number in ("", self.number)


@dataclass(frozen=True, eq=False)
class Overlay:
    """An entry for each stretch and each section that it lies on: their positions, and where."""

    stretch: Ints
    section: Ints
    start_m: Floats
    end_m: Floats

    @property
    def length_m(self) -> Floats:
        return self.end_m - self.start_m

    def only(self, entries: Flags) -> "Overlay":
        return Overlay(
            self.stretch[entries], self.section[entries], self.start_m[entries], self.end_m[entries]
        )


def is_branch(text: str) -> bool:
    """Whether a 路線枝番 names a branch. The main line has a blank, or 0."""
    return bool(text.strip("0０"))


def branches_of(table: SectionTable) -> list[str]:
    return [each if is_branch(each) else "" for each in table.text("branch")]


def route_names(table: SectionTable) -> list[str]:
    """Each row's route, or else its name. A branch (路線枝番) is a route of its own, as 101-2."""
    rows = zip(table.text("route"), table.text("name"), branches_of(table), strict=True)
    return [
        f"{route or name}-{branch}" if branch and (route or name) else route or name
        for route, name, branch in rows
    ]


def stretches_of(table: SectionTable) -> list[Stretch]:
    posts_m = table.number("start_m"), table.number("end_m")
    lower_m, upper_m = np.minimum(*posts_m).tolist(), np.maximum(*posts_m).tolist()
    return list(map(Stretch, route_names(table), table.text("direction"), lower_m, upper_m))


def has_place(table: SectionTable) -> Flags:
    """By row: whether it has a route and two posts."""
    has_route = np.array([bool(each) for each in route_names(table)], dtype=bool)
    return np.asarray(has_route & (abs(table.number("end_m") - table.number("start_m")) > 0))


@lru_cache(maxsize=4096)
def route_key(route: str) -> str:
    """One spelling for a route, whatever its width, case, spaces and leading zeros."""
    plain = "".join(normalize("NFKC", route).casefold().split())
    return re.sub(r"(?<![\d.])0+(?=\d)", "", plain)


def side_and_number(direction: str) -> tuple[str, str]:
    """The two parts of a direction as they were typed, with a blank for "all"."""
    text = _JOINED_SIDE.sub(r"\g<0>-", normalize("NFKC", direction).replace("・", ""))
    parts = [part for part in re.split(r"[-\s()]+", text) if part]
    # The lane's column may have stood before the direction's.
    side, *rest = sorted(parts, key=lambda part: part.casefold() not in _SIDES) or [""]
    side, number = ("" if _WHOLE.fullmatch(x.casefold()) else x for x in (side, " ".join(rest)))
    return side, number


@lru_cache(maxsize=4096)
def lane_of(direction: str) -> Lane:
    side, number = map(route_key, side_and_number(direction))
    return Lane(_SIDES.get(side, side), re.sub(r"^第(\d)(走行)?車線$", r"\1", number))


def numbered(keys: Iterable[Hashable]) -> Ints:
    """The same number for equal keys, counted from 0 in the order of first appearance."""
    numbers: dict[Hashable, int] = {}
    return np.array([numbers.setdefault(key, len(numbers)) for key in keys], dtype=np.int64)


def overlay(stretches: Sequence[Stretch], sections: Sequence[Stretch]) -> Overlay:
    """Where each stretch lies on each section: on its route, between its posts, and in its lanes.

    A lane lies on a section of the whole road, and the whole road on a section of one lane.
    """
    both, count = [*stretches, *sections], len(stretches)
    start_m, end_m = posts_of(both)
    routes = numbered(route_key(each.route) for each in both)
    is_placed = np.array([bool(each.route) for each in both], dtype=bool) & (end_m > start_m)
    starts, ends = (_on_axis(routes, np.where(is_placed, x, 0)) for x in (start_m, end_m))

    upper = np.flatnonzero(is_placed[:count])
    lower = count + np.flatnonzero(is_placed[count:])
    lower = lower[np.argsort(starts[lower], kind="stable")]
    # Sections may overlap one another, so the first that can reach a post is found by the
    # furthest end so far.
    firsts = np.searchsorted(np.maximum.accumulate(ends[lower]), starts[upper], side="right")
    each_upper, each_lower = _spelt_out(firsts, np.searchsorted(starts[lower], ends[upper]))
    upper, lower = upper[each_upper], lower[each_lower]

    meets = ends[lower] > starts[upper]
    lanes = [lane_of(each.direction) for each in both]
    for part in ([each.side for each in lanes], [each.number for each in lanes]):
        codes = numbered(["", *part])[1:]
        meets &= (codes[upper] == codes[lower]) | (codes[upper] == 0) | (codes[lower] == 0)
    upper, lower = upper[meets], lower[meets]
    shared_m = np.maximum(start_m[upper], start_m[lower]), np.minimum(end_m[upper], end_m[lower])
    return Overlay(upper, lower - count, *shared_m)


def posts_of(stretches: Sequence[Stretch]) -> tuple[Floats, Floats]:
    start_m = np.array([each.start_m for each in stretches], dtype=float)
    return start_m, np.array([each.end_m for each in stretches], dtype=float)


@dataclass(frozen=True, eq=False)
class Pieces:
    """Stretches cut at one another's posts, so that any two pieces of a group are apart."""

    # By piece, in order along each group.
    group: Ints
    start_m: Floats
    end_m: Floats
    # An entry for each piece and each stretch that covers it, by rising piece.
    piece: Ints
    stretch: Ints

    def __len__(self) -> int:
        return len(self.group)

    @property
    def length_m(self) -> Floats:
        return self.end_m - self.start_m


def pieces_of(groups: Ints, start_m: Floats, end_m: Floats) -> Pieces:
    """Stretches cut one another only within a group, such as a lane, or a route in one year."""
    starts, ends = _on_axis(groups, start_m), _on_axis(groups, end_m)
    posts = np.unique(np.concatenate([starts, ends]))
    stretch, post = _spelt_out(np.searchsorted(posts, starts), np.searchsorted(posts, ends))
    order = np.argsort(post, kind="stable")
    covered, piece = np.unique(post[order], return_inverse=True)
    from_m, to_m = ((posts[at] % _ROOM_MM - _ZERO_MM) / 1000 for at in (covered, covered + 1))
    return Pieces(posts[covered] // _ROOM_MM, from_m, to_m, piece, stretch[order])


def _on_axis(groups: Ints, posts_m: Floats) -> Ints:
    return groups * _ROOM_MM + _ZERO_MM + np.rint(posts_m * 1000).astype(np.int64)


def _spelt_out(firsts: Ints, stops: Ints) -> tuple[Ints, Ints]:
    """For ranges of whole numbers, an entry for each number in each: the range, and the number."""
    counts = np.maximum(stops - firsts, 0)
    ranges = np.repeat(np.arange(len(counts)), counts)
    return ranges, np.arange(len(ranges)) + (firsts - (np.cumsum(counts) - counts))[ranges]
