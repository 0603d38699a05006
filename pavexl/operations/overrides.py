"""What a command's flags change in a study, read by the same rules as the cells they stand for."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from pavexl.cells.settings import parse_setting
from pavexl.cells.values import BadValue, parse_year, parse_yen, states_unit
from pavexl.planning.history import open_year_of
from pavexl.planning.presets import new_study
from pavexl.planning.study import Instruction, Study
from pavexl.problems import InputError, Origin, Place, Problem
from pavexl.words import Language


@dataclass(frozen=True)
class Overrides:
    """As typed. The lists hold ``KEY=VALUE`` or ``YEAR=AMOUNT``."""

    language: Language | None = None
    preset: str | None = None
    settings: Sequence[str] = ()
    annual_cap: str | None = None
    total_budget: str | None = None
    caps: Sequence[str] = ()
    notified: Sequence[str] = ()
    instruction: Instruction | None = None


def fresh_study(overrides: Overrides) -> tuple[Study, list[Problem]]:
    """A study with no sections, for a bare table or a new workbook."""
    study = new_study(overrides.preset or "office", overrides.language or "ja")
    study, problems = overridden(study, overrides)
    # A preset's prices are those of whichever year the plan starts in.
    first_year = study.settings.first_year
    treatments = [replace(t, price_year=t.price_year and first_year) for t in study.treatments]
    return replace(study, treatments=tuple(treatments)), problems


def overridden(study: Study, overrides: Overrides) -> tuple[Study, list[Problem]]:
    """The study with every flag that could be read, and the problems of the rest."""
    study = replace(study, language=overrides.language or study.language)
    if overrides.preset not in (None, study.settings.preset):
        study = _with_preset(study, overrides.preset or "")
    problems: list[Problem] = []
    study = _with_settings(study, overrides, problems)
    for flag, field, pairs in (
        ("--cap", "cap_yen", overrides.caps),
        ("--notified", "notified_yen", overrides.notified),
    ):
        for year, (amount_yen, has_unit) in _amounts(study, flag, pairs, problems).items():
            changes: dict[str, Any] = {field: amount_yen, "origin": Origin(flag)}
            if field == "notified_yen":
                changes |= {"confirmed": has_unit, "from_flag": True}
            entry = study.log_entry(year)
            if entry.origin.row is not None:
                del changes["origin"]
            study = study.with_log_entry(replace(entry, **changes))
    if overrides.instruction:
        entry = study.log_entry(open_year_of(study) - (overrides.instruction != "hand_in"))
        study = study.with_log_entry(replace(entry, instruction=overrides.instruction))
    return study, problems


def _with_preset(study: Study, preset: str) -> Study:
    if any(entry.settled for entry in study.log):
        raise InputError([Problem("files.preset_after_history", Place("--preset"))], study.language)
    fresh = new_study(preset, study.language, study.sections)
    settings = replace(fresh.settings, title=study.settings.title)
    standards: dict[str, Any] = {"treatments": fresh.treatments, "road_classes": fresh.road_classes}
    return replace(study, settings=settings, setting_places={}, held=None, **standards)


def _with_settings(study: Study, overrides: Overrides, problems: list[Problem]) -> Study:
    typed = [
        (Place(f"--set {key}"), key, text)
        for key, text in _pairs("--set", "KEY=VALUE", overrides.settings, problems)
    ]
    for key in ("annual_cap", "total_budget"):
        if (text := getattr(overrides, key)) is not None:
            typed.append((Place("--" + key.replace("_", "-")), key, text))
    values, places = {}, dict(study.setting_places)
    for place, key, text in typed:
        try:
            values[key], places[key] = parse_setting(key, text), place
        except BadValue as error:
            problems.append(error.at(place, text))
    if values.pop("preset", study.settings.preset) != study.settings.preset:
        problems.append(Problem("files.preset_by_set", places["preset"]))
    return replace(study, settings=replace(study.settings, **values), setting_places=places)


def _amounts(
    study: Study, flag: str, pairs: Sequence[str], problems: list[Problem]
) -> dict[int, tuple[int, bool]]:
    """By year: the amount, and whether it was given with its unit."""
    years, amounts_yen = study.settings.fiscal_years, dict[int, tuple[int, bool]]()
    for year_text, amount_text in _pairs(flag, "YEAR=AMOUNT", pairs, problems):
        place, pair = Place(flag), f"{year_text}={amount_text}"
        try:
            year = parse_year(year_text, plan_years=years.start <= 100)
            amount_yen = parse_yen(amount_text)
            if year is None or amount_yen is None:
                raise BadValue("blank")
            # The range of any amount of money.
            parse_setting("annual_cap", amount_yen)
        except BadValue as error:
            problems.append(error.at(place, pair))
            continue
        facts = {"year": year, "first_year": years[0], "last_year": years[-1]}
        if year not in years:
            problems.append(Problem("planning.year_outside_plan", place, pair, facts))
        elif flag == "--cap" and year < open_year_of(study):
            problems.append(Problem("files.cap_on_settled_year", place, pair, facts))
        elif amounts_yen.setdefault(year, (amount_yen, states_unit(amount_text)))[0] != amount_yen:
            problems.append(Problem("files.year_given_twice", place, pair, facts))
    return amounts_yen


def _pairs(
    flag: str, form: str, texts: Sequence[str], problems: list[Problem]
) -> Iterator[tuple[str, str]]:
    for text in texts:
        left, equals, right = text.replace("＝", "=", 1).partition("=")
        if equals:
            yield left.strip(), right
        else:
            problems.append(Problem("files.not_a_pair", Place(flag), text, {"form": form}))
