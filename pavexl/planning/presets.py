"""The two starting points: the paper's constants, and assumptions for a road office."""

from dataclasses import replace
from datetime import date
from typing import Literal

from pavexl.model.road_classes import USUAL_LOSS_YEN_M2, RoadClass
from pavexl.model.sections import SectionTable
from pavexl.model.settings import SPECS, Settings, Source
from pavexl.model.treatments import Treatment
from pavexl.planning.funding import usual_programmes
from pavexl.planning.study import Study
from pavexl.words import Language, say

Preset = Literal["paper", "office"]

_OFFICE = Settings(
    preset="office",
    years=40,
    default_road_class="C",
    discount_rate=0.04,
    price_growth=0.01,
    traffic_growth=-0.005,
    end_value_weight=1.0,
    default_cbr=6.0,
    site_cost=1_000_000,
    least_site_m=120.0,
    iri_decay=None,
    margin_psi=0.2,
    most_overlays=2,
    base_life_years=50,
    moving_cost=0.2,
    # Roads outlive their design: at this, one designed for 10 years is repaired after 12 to 15.
    reliability=0.85,
)


def fiscal_year_of(day: date) -> int:
    """A fiscal year starts on 1 April."""
    return day.year - (day.month < 4)


def new_study(
    preset: str,
    language: Language,
    sections: SectionTable = SectionTable(),  # noqa: B008 - frozen
    today: date | None = None,
) -> Study:
    if preset == "paper":
        overlay = replace(
            _treatment(language, "overlay", 4000, "paper"), added_cm=5, kept_share=0.8
        )
        every_road = RoadClass("all", say(language, "presets.class.all"))
        return Study(language, Settings(), sections, (overlay,), (every_road,))
    first_year = fiscal_year_of(today or date.today()) + 1
    return Study(
        language,
        replace(_OFFICE, first_year=first_year),
        sections,
        tuple(replace(each, price_year=first_year) for each in _office_treatments(language)),
        _office_classes(language),
        programmes=usual_programmes(language),
    )


def setting_source(settings: Settings, key: str) -> Source:
    """Where a setting's value came from: its preset's source, or the user if it was changed."""
    value = getattr(settings, key)
    if settings.preset == "office":
        if key in ("preset", "first_year") or value != getattr(_OFFICE, key):
            return "user"
        if value != getattr(Settings(), key) or key == "user_cost_weight":
            return "assumed"
    return SPECS[key].source if value == getattr(Settings(), key) else "user"


def _treatment(language: Language, key: str, price_yen_m2: float, note: str) -> Treatment:
    name = say(language, f"presets.treatment.{key}")
    return Treatment(key, name, price_yen_m2, note=say(language, f"presets.note.{note}"))


def _office_treatments(language: Language) -> tuple[Treatment, ...]:
    def assumed(key: str, price_yen_m2: float) -> Treatment:
        return _treatment(language, key, price_yen_m2, "assumed")

    return (
        replace(
            assumed("surface", 1800),
            psi_after=4.0,
            life_share=0.5,
            min_psi=2.25,
            max_psi=3.5,
            road_classes=("C", "D"),
            least_interval_years=5,
            repeatable=False,
        ),
        # An overlay raises the road, which kerbs and gateways on local streets do not allow.
        replace(
            assumed("overlay", 4000),
            added_cm=5,
            kept_share=0.8,
            life_share=0.7,
            min_psi=2.0,
            max_psi=3.25,
            road_classes=("A", "B", "C"),
            least_interval_years=8,
        ),
        replace(
            assumed("mill_overlay", 5000),
            life_share=0.9,
            min_psi=1.0,
            max_psi=3.25,
            least_interval_years=8,
        ),
        replace(
            assumed("reconstruction", 14000), rebuilds=True, max_psi=2.5, least_interval_years=8
        ),
    )


def _office_classes(language: Language) -> tuple[RoadClass, ...]:
    def assumed(key: str, aliases: str) -> RoadClass:
        name, note = say(language, f"presets.class.{key}"), say(language, "presets.note.assumed")
        words = (f"分類{key}", *aliases.split(", "))
        return RoadClass(key, name, words, loss_yen_m2=USUAL_LOSS_YEN_M2[key], lanes=2, note=note)

    return (
        replace(
            assumed("A", "高速道路, 自動車専用道路, expressway, motorway, interstate, freeway"),
            service_level_psi=2.5,
            width_m=8,
            traffic_per_lane=13000,
            traffic_class="N7",
            age_years=5,
        ),
        replace(
            assumed(
                "B", "国道, 一般国道, 主要地方道, arterial, principal arterial, minor arterial"
            ),
            service_level_psi=2.0,
            width_m=7,
            traffic_per_lane=6000,
            traffic_class="N6",
            age_years=7,
        ),
        replace(
            assumed("C", "県道, 一般県道, 都道府県道, 1級, 2級, collector, major collector"),
            deterioration="curve",
            curve=((0, 4.5), (5, 4.0), (10, 3.4), (15, 2.8), (20, 2.2), (25, 1.6), (30, 1.0)),
            service_level_psi=1.75,
            width_m=6,
            traffic_per_lane=1500,
            traffic_class="N4",
            age_years=12,
        ),
        replace(
            assumed("D", "生活道路, その他, local, residential"),
            deterioration="curve",
            curve=((0, 4.5), (10, 3.8), (20, 3.0), (30, 2.1), (40, 1.2)),
            service_level_psi=1.5,
            width_m=5,
            traffic_per_lane=200,
            traffic_class="N2",
            age_years=18,
        ),
    )
