"""Where the checks collect what they find."""

from pavexl.planning.study import Study
from pavexl.problems import Place, Problem


class Faults:
    def __init__(self, study: Study) -> None:
        self.errors: list[Problem] = []
        self.warnings: list[Problem] = []
        years = study.settings.fiscal_years
        # What many remedies mention.
        self._context = {
            "first_year": years[0],
            "last_year": years[-1],
            "classes": ", ".join(each.key for each in study.road_classes),
            "treatments": ", ".join(each.key for each in study.treatments),
        }

    def error(self, name: str, place: Place, value: object = None, **arguments: object) -> None:
        self.errors.append(Problem(f"planning.{name}", place, value, self._context | arguments))

    def warn(self, name: str, place: Place, value: object = None, **arguments: object) -> None:
        self.warnings.append(Problem(f"planning.{name}", place, value, self._context | arguments))
