"""The account of a survey by posts: what it covered, what it did not, and what it made."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import compress

import numpy as np

from pavexl.ledger.account import remark
from pavexl.model.arrays import Flags
from pavexl.model.sections import SectionTable
from pavexl.model.stretches import (
    SAME_POST_M,
    Stretch,
    has_place,
    lane_of,
    numbered,
    overlay,
    pieces_of,
    posts_of,
    route_key,
    route_names,
    stretches_of,
)
from pavexl.planning.by_posts.carriageways import TWO_LANES_M
from pavexl.planning.by_posts.laying import covered_m, laid_by_survey
from pavexl.planning.by_posts.roll_up import RolledUp
from pavexl.planning.by_posts.units import SurveyUnits
from pavexl.planning.forecasting.inspections import Inspection
from pavexl.problems import Place, Problem, first_few
from pavexl.words import Message

# Sections covered for less than this share of their length are named in a warning.
_THIN_SHARE = 0.5
# More overlap than this is no repeated run. A column that tells the rows apart was not read.
_MOST_OVERLAP_SHARE = 0.2


class Coverage:
    """Of the units that have a result. Lengths are of road, however many lanes were surveyed."""

    def __init__(self, units: SurveyUnits, sections: SectionTable, inspected: set[str]) -> None:
        self._ids, places = np.array(sections.ids, dtype=object), stretches_of(sections)
        self._is_placed = has_place(sections)
        start_m, end_m = posts_of(places)
        self._whole_m = np.where(self._is_placed, end_m - start_m, 0)
        laid = overlay(units.stretches, places)
        self._is_inspected = np.array([each in inspected for each in sections.ids], dtype=bool)
        self._covered_m = covered_m(laid.section, laid, len(places)) * self._is_inspected
        self._off = _off_every_section(units.stretches, places)

    def remarks(self) -> Iterator[Message]:
        in_part = self._is_inspected & (self._whole_m - self._covered_m > 2 * SAME_POST_M)
        yield remark(
            "covered",
            covered_km=self._covered_m.sum() / 1000,
            whole_km=self._whole_m.sum() / 1000,
            wholly=int((self._is_inspected & ~in_part).sum()),
            partly=int(in_part.sum()),
        )
        if in_part.any() or (self._is_placed & ~self._is_inspected).any():
            left_km = (self._whole_m - self._covered_m).sum() / 1000
            count = int((self._is_placed & ~self._is_inspected).sum())
            yield remark("not_covered", length_km=left_km, count=count)
        if not self._is_placed.all():
            yield remark("no_posts", **self._named(~self._is_placed))
        if not self._off:
            yield remark("nothing_off")

    def lying_off(self, place: Place) -> Iterator[Problem]:
        if off := sorted(self._off, key=lambda each: each.start_m - each.end_m):
            length_km = sum(each.end_m - each.start_m for each in off) / 1000
            facts = {"length_km": length_km, "count": len(off), "places": places_named(off)}
            yield Problem("importing.off_sections", place, None, facts)

    def _named(self, flags: Flags) -> dict[str, object]:
        return {"count": int(flags.sum()), "ids": first_few(self._ids[flags].tolist())}


def nothing_covered(units: SurveyUnits, sections: SectionTable, place: Place) -> Problem:
    """By the first part of a place that does not match: the route, the direction or the posts."""
    placed = sections.only(np.flatnonzero(has_place(sections)).tolist())
    theirs, ours = units.stretches, stretches_of(placed)

    def problem(name: str, their_words: list[str], our_words: list[str]) -> Problem:
        words = {"theirs": their_words, "ours": our_words}
        named = {key: first_few(list(dict.fromkeys(each))) for key, each in words.items()}
        return Problem(f"importing.{name}", place, None, named)

    routes = {route_key(each.route) for each in theirs} & {route_key(each.route) for each in ours}
    if not routes:
        pairs = zip(ours, placed.text("name"), strict=True)
        with_names = [" ".join(dict.fromkeys((each.route, name))).strip() for each, name in pairs]
        return problem("other_routes", [each.route for each in theirs], with_names)
    undirected = [each._replace(direction="") for each in theirs]
    if len(overlay(undirected, ours).section) and not len(overlay(theirs, ours).section):
        return problem(
            "other_directions", *([x.direction for x in each] for each in (theirs, ours))
        )
    return problem("other_posts", _extents(theirs, min(routes)), _extents(ours, min(routes)))


def _extents(places: Sequence[Stretch], route: str) -> list[str]:
    own = [each for each in places if route_key(each.route) == route]
    start_m, end_m = posts_of(own)
    return [f"{own[0].route} {start_m.min():,.10g}–{end_m.max():,.10g} m"]


class LatestSurveys:
    """How well the latest of a file's results stands for each section."""

    def __init__(
        self, units: SurveyUnits, sections: SectionTable, found: Sequence[Inspection]
    ) -> None:
        self._thin: list[str] = []
        self._one_sided: list[str] = []
        self._of_two_years: list[str] = []
        if not found:
            return
        years = {x.section_id: x.year or 0 for x in sorted(found, key=lambda x: x.order)}
        latest = np.array([years.get(each, -1) for each in sections.ids])
        places, ids = stretches_of(sections), np.array(sections.ids, dtype=object)
        laid, year = laid_by_survey(units, places)
        is_latest, is_earlier = year == latest[laid.section], year < latest[laid.section]

        def sections_with(entries: Flags) -> Flags:
            return np.bincount(laid.section[entries], minlength=len(ids)) > 0

        start_m, end_m = posts_of(places)
        last = laid.only(is_latest)
        share = covered_m(last.section, last, len(ids)) / np.fmax(end_m - start_m, 1e-3)
        self._thin = ids[(latest >= 0) & (share < _THIN_SHARE - 1e-3)].tolist()
        is_carried = is_latest & (units.columns["year"][laid.stretch] != year)
        self._of_two_years = ids[sections_with(is_carried)].tolist()
        side = np.array([lane_of(each.direction).side for each in units.stretches])[laid.stretch]
        is_left = np.zeros(len(ids), dtype=bool)
        for each in set(side.tolist()) - {""}:
            has_it_now = sections_with(is_latest & ((side == each) | (side == "")))
            is_left |= sections_with(is_earlier & (side == each)) & ~has_it_now
        self._one_sided = ids[is_left].tolist()

    def remarks(self) -> Iterator[Message]:
        if ids := self._of_two_years:
            yield remark("years_joined", count=len(ids), ids=first_few(ids))

    def warnings(self, place: Place) -> Iterator[Problem]:
        for name, ids in (("thinly_covered", self._thin), ("one_side", self._one_sided)):
            if ids:
                facts = {"count": len(ids), "ids": first_few(ids)}
                yield Problem(f"importing.{name}", place, None, facts)


def other_names(rows: SectionTable, sections: SectionTable, place: Place) -> Iterator[Problem]:
    """A route that the file and the workbook number alike, but call by no name in common."""
    names: list[dict[str, set[str]]] = [defaultdict(set), defaultdict(set)]
    for table, by_route in zip((rows, sections), names, strict=True):
        for route, name in set(zip(route_names(table), table.text("name"), strict=True)):
            by_route[route_key(route)] |= {route_key(name)} - {"", route_key(route)}
    theirs, ours = names
    pairs = [
        f"{route} ({min(own)} ≠ {min(ours[route])})"
        for route, own in sorted(theirs.items())
        if own and ours[route] and own.isdisjoint(ours[route])
    ]
    if pairs:
        yield Problem("importing.other_names", place, None, {"routes": first_few(pairs)})


def places_named(places: Sequence[Stretch]) -> Message:
    return first_few(
        [" ".join(filter(None, x[:2])) + f" {x.start_m:,.0f}–{x.end_m:,.0f} m" for x in places]
    )


def overlaps(units: SurveyUnits, place: Place) -> tuple[list[Message], list[Problem]]:
    """What to say of rows that lie on the same lane in the same year."""
    pieces = units.pieces_by_lane_and_year()
    is_twice = (np.bincount(pieces.piece) > 1) & (pieces.length_m > SAME_POST_M)
    if not is_twice.any():
        return [], []
    twice_m, first = pieces.length_m[is_twice].sum(), int(is_twice.argmax())
    row = units.stretches[pieces.stretch[np.searchsorted(pieces.piece, first)]]
    example = row._replace(start_m=pieces.start_m[first], end_m=pieces.end_m[first])
    facts = {"length_km": twice_m / 1000, "place": places_named([example])}
    if twice_m > _MOST_OVERLAP_SHARE * pieces.length_m.sum():
        return [], [Problem("importing.many_overlaps", place, None, facts)]
    return [remark("overlaps", **facts)], []


def about_sections(made: RolledUp, least_m: float) -> Iterator[Message]:
    length_m, width_m = (made.sections.number(key) for key in ("length_m", "width_m"))
    if own := list(made.sections.own_columns):
        yield remark("own_columns", headers=first_few(own))
    if not least_m:
        yield remark("latest_units", count=len(length_m))
        return
    yield remark("rolled_up", count=len(length_m), least_m=least_m, usual_m=np.median(length_m))
    if short := int((length_m < least_m - SAME_POST_M).sum()):
        yield remark("short_sections", count=short)
    if (joined := made.rows_across > 1).any():
        yield remark("lanes_joined", count=int(joined.sum()))
        if not np.isnan(width_m[joined]).all():
            yield remark("widths_added", width_m=np.nanmedian(width_m[joined]))
    if made.blanked:
        yield remark("own_blanked", headers=first_few(made.blanked))


def doubts_about_sections(made: RolledUp, place: Place) -> Iterator[Problem]:
    """What a row stands for changes the length or the area, so a doubt is put to the user."""
    width_m = made.sections.number("width_m")
    if (wide := (made.rows_across > 1) & (width_m >= TWO_LANES_M * made.rows_across)).any():
        facts = {"count": int(wide.sum()), "width_m": np.median(width_m[wide])}
        yield Problem("importing.wide_when_joined", place, None, facts)
    guessed = made.is_one_side & (np.array(made.sections.text("divided")) == "")
    if guessed.any():
        routes = dict.fromkeys(compress(route_names(made.sections), guessed))
        yield Problem("importing.taken_as_divided", place, None, {"routes": first_few([*routes])})


def _off_every_section(units: Sequence[Stretch], sections: Sequence[Stretch]) -> list[Stretch]:
    """The runs of road on which some lane that was surveyed belongs to no section."""
    start_m, end_m = posts_of(units)
    laid, count = overlay(units, sections), len(units)
    # Each unit is cut by what it shares with sections. A piece that only it covers is off them.
    parts = pieces_of(
        np.append(np.arange(count), laid.stretch),
        np.append(start_m, laid.start_m),
        np.append(end_m, laid.end_m),
    )
    is_off = (np.bincount(parts.piece, minlength=len(parts)) == 1) & (parts.length_m > SAME_POST_M)
    routes = [units[each].route for each in parts.group[is_off].tolist()]
    numbers = numbered(map(route_key, routes))
    pieces = pieces_of(numbers, parts.start_m[is_off], parts.end_m[is_off])
    names, runs = dict(zip(numbers.tolist(), routes, strict=True)), list[Stretch]()
    for number, from_m, to_m in zip(
        pieces.group.tolist(), pieces.start_m, pieces.end_m, strict=True
    ):
        if runs and runs[-1].route == names[number] and from_m - runs[-1].end_m <= SAME_POST_M:
            from_m = runs.pop().start_m
        runs.append(Stretch(names[number], "", float(from_m), float(to_m)))
    return runs
