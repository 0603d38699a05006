"""A book made ready for reporting: its words, its money unit, and columns that pages share."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import datetime
from functools import cached_property
from typing import Any

import numpy as np

from pavexl.export.document import Block, Kind, Page, PageColumn, Text, Value
from pavexl.export.groups import groupings_of
from pavexl.export.works import Works
from pavexl.export.years import YearNames
from pavexl.model.arrays import KEEP, Floats, Ints
from pavexl.model.columns import column_header
from pavexl.model.condition import from_psi
from pavexl.model.grades import grades_of
from pavexl.planning.funding import Funding, funding_of, programmes_of
from pavexl.planning.history.request_sites import RequestSite, next_request, request_sites
from pavexl.planning.sites import Site
from pavexl.planning.study import Line
from pavexl.problems import listed
from pavexl.words import say
from pavexl.words.budget_word import use_budget_word
from pavexl.workbook import conditions
from pavexl.workbook.book import Book
from pavexl.workbook.terms import Terms

# Yen to the unit, and the decimals shown.
_UNITS = {"yen": (1, 0), "thousand_yen": (1000, 0), "million_yen": (10**6, 1)}
_MOST_YEARS_ON_A_PAGE = 40

Numbers = Sequence[float | None] | Floats | Ints


class PlanReport:
    def __init__(self, book: Book, *, appendix: bool = False) -> None:
        if book.outcome is None:
            raise ValueError("only a book with a plan can be exported")
        self.book, self.outcome, self.study = book, book.outcome, book.outcome.study
        self.settings, self.language = self.study.settings, self.study.language
        self.network, self.simulation = self.outcome.network, self.outcome.simulation
        use_budget_word(self.settings.budget_word)
        self.has_appendix = appendix
        self.terms = Terms.of(self.study)
        self.works = Works.of(self.outcome)
        self.groupings, self.unknown_groupings = groupings_of(self.study)
        self.years = YearNames(self.language, self.settings.first_year)
        self.title = self.settings.title or self.say("default_title")
        self.computed_at = book.computed_at or datetime.now()
        self.unit = say(self.language, f"settings.choice.{self.settings.money_unit}")
        self.unit_yen, self.money_decimals = _UNITS[self.settings.money_unit]
        self.settled_years = range(self.outcome.years.start, self.outcome.open_year)
        self.open_years = range(self.outcome.open_year, self.outcome.years.stop)
        self.programme_years = self.open_years[: self.settings.programme_years]
        # A request that was handed in is shown as it was, whatever the plan has since become.
        self.handed_in_on = self.study.log_entry(self.outcome.open_year).handed_in_on
        self.request_lines = next_request(self.outcome)
        self.request_year = self.request_lines[0].year if self.request_lines else None
        self.has_levels = bool(self.network.service_level_psi.any())
        self.area_shares: Floats = self.network.area_m2 / self.network.area_m2.sum()

    def say(self, name: str, /, **fields: object) -> str:
        return say(self.language, f"export.{name}", **fields)

    def common(self, name: str) -> str:
        return say(self.language, f"common.{name}")

    def page(self, key: str, blocks: Sequence[Block], **options: Any) -> Page:
        title = Text(self.say(f"{key}.title"), "title")
        return Page(key, self.say(f"{key}.sheet"), [title, *blocks], **options)

    def note(self, name: str, /, **fields: object) -> Text:
        return Text(self.say("note", text=self.say(name, **fields)), "note")

    def heading(self, name: str, /, **fields: object) -> Text:
        return Text(self.say(name, **fields), "heading")

    def unit_line(self, *, whole_yen: bool = True) -> Text:
        """Cells hold amounts unrounded, so rounded ones may not add up as shown. This says so."""
        exact = whole_yen and self.unit_yen == 1
        return Text(self.say("unit" if exact else "unit_rounded", unit=self.unit), "unit")

    def amount(self, yen: float) -> str:
        """For a sentence. Halves go up, as they do in a cell."""
        step_yen = self.unit_yen // 10**self.money_decimals
        steps = (abs(yen) + step_yen / 2) // step_yen
        figure = f"{steps / 10**self.money_decimals:,.{self.money_decimals}f}"
        sign = self.say("minus") if yen < 0 and steps else ""
        return self.say("amount", figure=sign + figure, unit=self.unit)

    def column(
        self, key: str, values: Sequence[Value], kind: Kind = "text", **options: Any
    ) -> PageColumn:
        index = conditions.index_name(conditions.smooth_index(self.terms), self.terms)
        return PageColumn(self.say(f"column.{key}", index=index), values, kind, **options)

    def sections_column(self, key: str, values: Sequence[Value], **options: Any) -> PageColumn:
        """Under the header that it has in Projects."""
        return PageColumn(column_header(key, self.language), values, **options)

    def money(self, key: str, yen: Numbers, **options: Any) -> PageColumn:
        return self.column(key, self.in_unit(yen), "money", **options)

    def in_unit(self, yen: Numbers) -> list[Value]:
        return values_of(np.asarray(yen, dtype=float) / self.unit_yen)

    def year_columns(self, years: Sequence[Value], key: str = "year") -> list[PageColumn]:
        columns = [self.column(key, years, "centred")]
        if self.years.has_eras:
            eras: dict[Value, str] = {
                y: self.years.era(int(y)) for y in set(years) if isinstance(y, int | float)
            }
            columns.append(self.column("era", [eras.get(year) for year in years], "centred"))
        return columns

    def condition(self, key: str, psi: Numbers) -> PageColumn:
        """In the office's index, or in PSI where that has only three grades."""
        shown = conditions.smooth(np.asarray(psi, dtype=float), self.terms)
        return self.column(key, values_of(np.asarray(shown, dtype=float)), "hundredths")

    def condition_text(self, psi: float) -> str:
        """MCI 3.5."""
        name = conditions.index_name(conditions.smooth_index(self.terms), self.terms)
        return f"{name} {conditions.smooth([psi], self.terms)[0]:.3g}"

    def level_text(self, psi: float | None) -> str:
        """MCI 3.5 or more."""
        if psi is None:
            return self.say("none")
        worst, best = from_psi(conditions.smooth_index(self.terms), np.array([1, 4]), self.settings)
        better = "or_more" if best > worst else "or_less"
        return self.say(better, condition=self.condition_text(psi))

    def worst_grade(self, year: int, sections: Sequence[int]) -> str:
        """On 1 April of a year, which is counted from 0. III-2 lasts until the first repair."""
        if not sections:
            return ""
        grade = max(self.grades[year, row] for row in sections)
        damaged = [row for row in sections if self.network.base_damaged[row]]
        if grade == 3 and any(
            (self.simulation.treatments[:year, row] == KEEP).all() for row in damaged
        ):
            return self.say("grade.3_2")
        return self.say(f"grade.{grade}")

    def road_name(self, sections: Sequence[int]) -> str:
        """What a reader calls the road that these sections are on, with its carriageway."""
        names = dict.fromkeys(filter(None, (self._road_names[row] for row in sections)))
        return listed(list(names), self.language)

    def identity(self, sections: Ints, *, in_full: bool = True) -> list[PageColumn]:
        """The columns that say which section a row is about."""
        rows = sections.tolist()
        described = self._descriptions if in_full else self._descriptions[: 1 + self.has_names]
        return [PageColumn(header, [texts[row] for row in rows]) for header, texts in described]

    def sections_of(self, ids: Sequence[str]) -> Ints:
        return np.array([self.section_numbers[each] for each in ids], dtype=np.int64)

    def rows_of(self, ids: Sequence[str]) -> list[int]:
        """Of those that are still in Projects."""
        rows = (self.section_numbers.get(each, len(self.network)) for each in ids)
        return [row for row in rows if row < len(self.network)]

    def sites_of(self, years: Iterable[int]) -> list[Site]:
        return list(self.outcome.site_finder.of_plan(self.simulation, years))

    def as_requested(self, lines: Iterable[Line]) -> list[RequestSite]:
        """One year's request by site, at the prices asked, whatever has become of it since."""
        asked = [replace(line, funded_treatment="") for line in lines if line.requested_treatment]
        return [
            RequestSite(site._replace(price_yen=sum(line.requested_yen for line in own)), own)
            for site, own in request_sites(self.study, self.outcome.site_finder, asked)
        ]

    def treatment_name(self, key: str) -> str:
        return next((each.name for each in self.study.treatments if each.key == key), key)

    @cached_property
    def section_numbers(self) -> dict[str, int]:
        return {each: number for number, each in enumerate(self._descriptions[0][1])}

    @cached_property
    def year_axis(self) -> str:
        """A calendar year explains itself."""
        return "" if self.years.has_eras else self.say("column.year")

    @cached_property
    def fits_years_on_a_page(self) -> bool:
        return len(self.outcome.years) <= _MOST_YEARS_ON_A_PAGE

    @cached_property
    def has_limits(self) -> bool:
        has_caps = bool(np.isfinite(self.outcome.caps_yen).any())
        return has_caps or self.settings.total_budget is not None

    @cached_property
    def has_names(self) -> bool:
        return any(self.study.sections.text("name")) or bool(self.works.retired_ids)

    @cached_property
    def present_year(self) -> int:
        """The year that the document looks out from."""
        return min(self.outcome.open_year, self.outcome.years[-1])

    @cached_property
    def present_psi(self) -> Floats:
        """At the start of that year."""
        return np.asarray(self.simulation.psi_before[self.present_year - self.settings.first_year])

    @cached_property
    def grades(self) -> Ints:
        """By year and section, on 1 April."""
        return grades_of(self.simulation)

    @property
    def present_grades(self) -> Ints:
        return np.asarray(self.grades[self.present_year - self.settings.first_year])

    @cached_property
    def request(self) -> list[RequestSite]:
        return self.as_requested(self.request_lines)

    @cached_property
    def request_sites(self) -> list[Site]:
        return [each.site for each in self.request]

    @cached_property
    def programme_sites(self) -> list[Site]:
        return self.sites_of(self.programme_years)

    @cached_property
    def request_fundings(self) -> list[Funding]:
        """By site of the request."""
        programmes = programmes_of(self.study, self.network.road_class.tolist())
        by_id = dict(zip(self.study.sections.ids, programmes, strict=True))

        def of_site(site: Site, lines: Sequence[Line]) -> Funding:
            # A section that has since been split or merged is paid for as its site now is.
            usual = by_id.get(site.section_ids[0])
            works = [(line.requested_yen, by_id.get(line.section_id, usual)) for line in lines]
            return funding_of(works, self.settings.tax_rate)

        return [of_site(*each) for each in self.request]

    @cached_property
    def _road_names(self) -> list[str]:
        texts = zip(*map(self.study.sections.text, ("name", "route", "direction")), strict=True)
        return [f"{name or route} {direction}".strip() for name, route, direction in texts]

    @cached_property
    def _descriptions(self) -> list[tuple[str, Sequence[str]]]:
        """By section, the removed ones last. A column that would say nothing is left out."""
        sections, retired_ids = self.study.sections, self.works.retired_ids
        classes = [each.name for each in self.study.road_classes]
        texts: dict[str, Sequence[str]] = {"id": [*sections.ids, *retired_ids]}
        if self.has_names:
            texts["name"] = [*sections.text("name"), *[self.say("retired")] * len(retired_ids)]
        blanks = [""] * len(retired_ids)
        if any(sections.text("job")):
            texts["job"] = [*sections.text("job"), *blanks]
        if len(classes) > 1:
            texts["road_class"] = [classes[n] for n in self.network.road_class.tolist()] + blanks
        ours = [(column_header(key, self.language), each) for key, each in texts.items()]
        return ours + [(g.header, [*g.labels, *blanks]) for g in self.groupings if g.is_listed]


def values_of(numbers: Floats | Ints) -> list[Value]:
    """A number that is not known, or has no limit, is a blank."""
    values = numbers.astype(object)
    values[~np.isfinite(numbers)] = None
    return list(values.tolist())
