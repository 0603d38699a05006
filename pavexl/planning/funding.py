"""Who pays for a work (財源内訳), and how much of its price is tax."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from math import floor
from typing import TYPE_CHECKING
from unicodedata import normalize

from pavexl.problems import Origin, Problem
from pavexl.words import LANGUAGES, Language, say

if TYPE_CHECKING:
    from pavexl.planning.study import Study

# Grants and bonds are budgeted in whole 千円, and never above their share.
STEP_YEN = 1000


@dataclass(frozen=True)
class FundingProgramme:
    name: str
    # 国費率, of the price.
    grant_share: float = 0.0
    # 起債充当率, of what the grant leaves.
    bond_share: float = 0.0
    note: str = ""
    origin: Origin = field(default=Origin(), compare=False, repr=False)

    @property
    def is_assumed(self) -> bool:
        """Whether it has a grant or a bond, and stands as pavexl guessed it."""
        guessed = (each for language in LANGUAGES for each in usual_programmes(language))
        return bool(self.grant_share or self.bond_share) and self in guessed


@dataclass(frozen=True)
class Funding:
    """One price, divided by tax and by source. General funds take what rounding leaves."""

    price_yen: int
    tax_yen: int
    grant_yen: int
    bond_yen: int
    programmes: tuple[FundingProgramme, ...]


def usual_programmes(language: Language) -> tuple[FundingProgramme, ...]:
    """With a grant, with a bond alone, and with neither."""
    shares = {"grant": (0.5, 0.9), "bond": (0.0, 0.9), "own": (0.0, 0.0)}
    note = say(language, "presets.note.assumed")
    return tuple(
        FundingProgramme(say(language, f"planning.funding.{key}"), grant, bond, note)
        for key, (grant, bond) in shares.items()
    )


def programmes_of(study: "Study", class_of_section: Iterable[int]) -> list[FundingProgramme | None]:
    """By section: the programme that it names, or else its class's. None is general funds."""
    known = {_folded(each.name): each for each in reversed(study.programmes)}
    named = zip(study.sections.text("funding"), class_of_section, strict=True)
    return [known.get(_folded(own or study.road_classes[n].funding)) for own, n in named]


def funding_of(works: Iterable[tuple[int, FundingProgramme | None]], tax_rate: float) -> Funding:
    """Of one contract, from each of its works' price with tax and programme."""
    prices_yen: Counter[FundingProgramme | None] = Counter()
    for price_yen, programme in works:
        prices_yen[programme] += price_yen
    programmes = tuple(each for each in prices_yen if each)
    grants_yen = {each: _share_of(prices_yen[each], each.grant_share) for each in programmes}
    bond_yen = sum(_share_of(prices_yen[p] - grants_yen[p], p.bond_share) for p in programmes)
    rate = _as_typed(tax_rate)
    tax_yen = floor(prices_yen.total() * rate / (1 + rate))
    return Funding(prices_yen.total(), tax_yen, sum(grants_yen.values()), bond_yen, programmes)


def funding_problems(study: "Study") -> list[Problem]:
    """Warnings only, as the plan does not depend on who pays."""
    problems, known = [], set()
    for each in study.programmes:
        if _folded(each.name) in known:
            place = each.origin.place("name")
            problems.append(Problem("planning.funding.repeated", place, each.name))
        known.add(_folded(each.name))
    known.add("")
    sections = study.sections
    unknown = [
        (each.origin.place("funding"), each.funding)
        for each in study.road_classes
        if _folded(each.funding) not in known
    ] + [
        (sections.place(row, "funding"), name)
        for row, name in enumerate(sections.text("funding"))
        if _folded(name) not in known
    ]
    return problems + [Problem("planning.funding.unknown", *each) for each in unknown]


def _share_of(yen: int, share: float) -> int:
    return yen * _as_typed(share) // STEP_YEN * STEP_YEN


def _as_typed(share: float) -> Fraction:
    """In floating point, 57% of 100,000 yen falls just short of 57,000."""
    return Fraction(share).limit_denominator(10**6)


def _folded(name: str) -> str:
    return "".join(normalize("NFKC", name).casefold().split())
