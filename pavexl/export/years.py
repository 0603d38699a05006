"""Fiscal years as a document names them: 和暦 beside 西暦, or else counted from 1."""

from dataclasses import dataclass
from datetime import date

from pavexl.model.settings import MAX_YEARS
from pavexl.words import Language, say

# Each era's first year. The fiscal year in which an era began goes by the new name.
_ERAS = (("reiwa", 2019), ("heisei", 1989), ("showa", 1926))


@dataclass(frozen=True)
class YearNames:
    language: Language
    first_year: int

    @property
    def has_eras(self) -> bool:
        return self.first_year > _ERAS[-1][1]

    def era(self, year: int) -> str:
        """令和9, or Reiwa 9."""
        if year < _ERAS[-1][1]:
            return ""
        key, first_year = next(era for era in _ERAS if year >= era[1])
        number = year - first_year + 1
        return self._say(f"era.{key}", number=self._say("era.first") if number == 1 else number)

    def name(self, year: int) -> str:
        """For a sentence."""
        return self._in_form("name", year, year)

    def short(self, year: int) -> str:
        """Without the era, where a sentence has little room."""
        return self._say(f"{self._calendar}.name", year=year)

    def header(self, year: int) -> str:
        """For the top of a narrow column."""
        return self._in_form("header", year, year)

    def period(self, years: range) -> str:
        if len(years) == 1:
            return self.name(years[0])
        return self._in_form("period", years[0], years[-1])

    def period_header(self, years: range) -> str:
        if len(years) == 1:
            return self.header(years[0])
        return self._in_form("period_header", years[0], years[-1])

    def day(self, day: date) -> str:
        era = self.era(day.year)
        return self._say("day", year=day.year, month=day.month, day=day.day, era=era)

    def _in_form(self, form: str, year: int, last: int) -> str:
        if self.has_eras:
            eras = {"era": self.era(year), "last_era": self.era(last)}
            return self._say(f"with_era.{form}", year=year, last=last, **eras)
        return self._say(f"{self._calendar}.{form}", year=year, last=last)

    @property
    def _calendar(self) -> str:
        return "counted" if self.first_year <= MAX_YEARS else "without_era"

    def _say(self, name: str, /, **fields: object) -> str:
        return say(self.language, f"export.years.{name}", **fields)
