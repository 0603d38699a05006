"""What to tell the user about a table as a whole: what it lacks, and how else to read it."""

from collections.abc import Iterator

import numpy as np

from pavexl.ledger import hints
from pavexl.ledger.account import remark
from pavexl.ledger.by_posts import are_short
from pavexl.ledger.section_reader import SectionReader
from pavexl.ledger.update import has_condition, is_given
from pavexl.ledger.year_columns import layouts_by_year
from pavexl.model.sections import SectionTable
from pavexl.model.stretches import route_names
from pavexl.problems import Place, Problem, first_few
from pavexl.words import Message


def lacking(reader: SectionReader, name: str, *keys: str) -> Problem:
    """The table has none of these columns. The problem names the headers that are like them."""
    likeliest = hints.likeliest_headers(reader.matching, *keys)
    headers = ", ".join(label for label, _ in likeliest)
    nearest = Message("importing.likeliest", {"headers": headers}) if headers else ""
    header, key = likeliest[0] if likeliest else ("HEADER", keys[0])
    return _about(reader, name, nearest=nearest, key=key, header=header)


def about_posts(reader: SectionReader, name: str) -> Problem:
    start, end = hints.post_headers(reader) or ("HEADER", "HEADER")
    return _about(reader, name, start=start, end=end)


def unread_posts(reader: SectionReader) -> list[Problem]:
    """Why columns that seem to be posts were not read. Empty if there are none."""
    is_unnamed = not reader.posts_unread and hints.post_headers(reader)
    return [about_posts(reader, "posts_unread")] if is_unnamed else reader.posts_unread


def about_bad_rows(reader: SectionReader) -> list[Problem]:
    """Going on without them is offered only where the rest would still be the ledger."""
    problems, count = reader.all_problems(), len(reader.section_problems)
    keys = {each.key for each in problems}
    if "tables.repeated_id" in keys and (joined := hints.joined_id(reader)):
        place = reader.layout.place(reader.sources["id"].column)
        others = [each for each in problems if each.key != "tables.repeated_id"]
        return [Problem("importing.id_of_two_columns", place, None, {"joined": joined}), *others]
    if "tables.unlabelled_total" in keys or count > max(2, len(reader.body.rows) / 4):
        return problems
    return [*problems, Problem("importing.bad_rows", arguments={"count": count})]


def post_read_as_length(reader: SectionReader) -> Iterator[Problem]:
    length = reader.sources.get("length_m")
    if length and length.label in (hints.post_headers(reader) or ()):
        yield about_posts(reader, "post_as_length")


def about_first_ledger(
    reader: SectionReader, sections: SectionTable, *, needs_condition: bool, may_roll_up: bool
) -> tuple[list[Message], list[Problem]]:
    """Remarks for the account, and warnings."""
    remarks, warnings = [], []
    if not (has_condition(sections).any() or any(layouts_by_year(reader.layout.grid, ()))):
        if likely := hints.condition_headers(reader.matching):
            how = hints.how_to_read_condition(reader.matching, likely)
            headers = first_few([each.label for each in likely])
            warnings.append(_about(reader, "condition_unread", headers=headers, how=how))
        elif not any(is_given(sections, key).any() for key in ("age_years", "last_repair_year")):
            remarks.append(remark("no_condition"))
        elif needs_condition:
            remarks.append(remark("condition_from_ages"))
    has_posts = not np.isnan(sections.number("start_m")).all()
    if has_posts and "id" not in reader.sources and not any(route_names(sections)):
        warnings.append(lacking(reader, "no_route", "route"))
    traffic, directions = reader.sources.get("traffic_total"), {*sections.text("direction")} - {""}
    if traffic and len(directions) > 1 and not traffic.unit.startswith("x"):
        remarks.append(remark("traffic_of_each_side", header=traffic.label))
    if may_roll_up and are_short(sections):
        remarks.append(remark("roll_up_offered"))
    return remarks, warnings


def _about(reader: SectionReader, name: str, **arguments: object) -> Problem:
    return Problem(f"importing.{name}", Place(reader.layout.grid.name), None, arguments)
