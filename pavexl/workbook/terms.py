"""What the meaning of a cell depends on, beyond the cell itself."""

from dataclasses import dataclass
from typing import Self

from pavexl.cells.values import BadValue
from pavexl.model.condition import Index, readings_of
from pavexl.model.road_classes import RoadClass
from pavexl.model.settings import Settings
from pavexl.planning.study import Study
from pavexl.words import Language


@dataclass(frozen=True)
class Terms:
    language: Language
    settings: Settings
    road_classes: tuple[RoadClass, ...] = ()
    # The index that the office uses.
    index: Index = "psi"

    @classmethod
    def of(cls, study: Study) -> Self:
        index = readings_of(study.sections, study.settings).index
        return cls(study.language, study.settings, study.road_classes, index)


class BadEntry(BadValue):
    """A cell that cannot be read, for a cause given in the ``workbook`` catalogue."""

    def __init__(self, name: str, /, **arguments: object) -> None:
        super().__init__(name, **arguments)
        self.key = f"workbook.{name}"
