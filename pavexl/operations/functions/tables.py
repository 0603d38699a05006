"""A study from the ranges given to a worksheet function, read as the workbook's sheets are."""

from dataclasses import dataclass, replace
from functools import cached_property

from pavexl.cells.values import cell_text
from pavexl.model.settings import Settings
from pavexl.planning.presets import new_study
from pavexl.planning.study import Study
from pavexl.problems import InputError, Place, Problem
from pavexl.workbook import sheets
from pavexl.workbook.forms import Reading
from pavexl.workbook.live.arguments import OMITTED, Block
from pavexl.workbook.terms import Terms


@dataclass(frozen=True, eq=False)
class Tables:
    """Two are equal if their cells are, so that a formula filled down a column plans only once."""

    projects: Block
    settings: Block
    treatments: Block
    road_classes: Block
    curves: Block

    def study(self) -> Study:
        """With no limit on money, no history and no decisions."""
        standards = {key: vars(self)[key] for key in ("treatments", "road_classes", "curves")}
        omitted = [key for key, block in standards.items() if block is OMITTED]
        # Only the paper's tables may be left out. An office may have edited any other preset's.
        needed = omitted if not _names_paper(self.settings) else []
        if ("road_classes" in omitted) != ("curves" in omitted):
            needed = needed or [key for key in omitted if key != "treatments"]
        if needed:
            raise InputError([Problem("functions.table_needed", Place(", ".join(needed)))])

        settings = replace(settings_of(self.settings), annual_cap=None, total_budget=None)
        study = replace(new_study("paper", "en"), settings=settings)
        grids = {key: block.grid for key, block in {"projects": self.projects, **standards}.items()}
        reading = Reading(grids, Terms("en", settings, study.road_classes))
        if "road_classes" not in omitted:
            study = replace(study, road_classes=sheets.road_classes.read(reading))
        if "treatments" not in omitted:
            study = replace(study, treatments=sheets.treatments.read(reading))
        study = replace(study, sections=sheets.projects.read(reading, study.treatments))
        if reading.problems:
            raise InputError(reading.problems)
        return study

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Tables) and self._text == other._text

    def __hash__(self) -> int:
        return hash(self._text)

    @cached_property
    def _text(self) -> str:
        blocks = (self.projects, self.settings, self.treatments, self.road_classes, self.curves)
        return "\n".join(block.fingerprint() for block in blocks)


def settings_of(block: Block) -> Settings:
    if _names_paper(block):
        return Settings()
    if block.area.top == block.area.bottom:
        cell = block.grid.cell(block.area.top, block.area.left)
        raise InputError([Problem("functions.not_settings", Place("settings"), cell)])
    reading = Reading({"settings": block.grid}, Terms("en", Settings()))
    settings, _ = sheets.settings.read(reading)
    # A range that stops short would silently leave settings at their defaults.
    left_out = [each for each in reading.warnings if each.key != "workbook.not_a_setting"]
    if reading.problems or left_out:
        raise InputError([*reading.problems, *left_out])
    return settings


def _names_paper(block: Block) -> bool:
    return cell_text(block.grid.cell(block.area.top, block.area.left)).casefold() == "paper"
