"""Every constant of the method, with its unit, its valid range and the source of its default.

The defaults here are the ``paper`` preset. Names and meanings are in the ``settings`` catalogue.
"""

from dataclasses import dataclass, field, fields
from typing import Any, Literal

MAX_YEARS = 100
MAX_YEN = 10**15

Kind = Literal["integer", "number", "share", "year", "yen", "choice", "text"]
Source = Literal["paper", "usual", "fitted", "practice", "assumed", "user"]


@dataclass(frozen=True)
class SettingSpec:
    """How one setting is typed. A ``share`` is held as a fraction and shown as a percentage."""

    kind: Kind
    unit: str
    source: Source
    low: float = 0.0
    high: float = 0.0
    choices: tuple[str, ...] = ()
    optional: bool = False


def _setting(
    default: Any,
    kind: Kind,
    unit: str,
    source: Source,
    low: float,
    high: float,
    optional: bool = False,
) -> Any:
    spec = SettingSpec(kind, unit, source, low, high, optional=optional or default is None)
    return field(default=default, metadata={"spec": spec})


def _choice(*choices: str) -> Any:
    spec = SettingSpec("choice", "none", "user", choices=choices)
    return field(default=choices[0], metadata={"spec": spec})


def _text() -> Any:
    return field(default="", metadata={"spec": SettingSpec("text", "none", "user", optional=True)})


@dataclass(frozen=True)
class Settings:
    preset: str = _choice("paper", "office")
    title: str = _text()
    first_year: int = _setting(1, "year", "fiscal_year", "paper", 1, 2200)
    years: int = _setting(25, "integer", "years", "paper", 1, MAX_YEARS)
    annual_cap: int | None = _setting(None, "yen", "yen", "user", 0, MAX_YEN)
    total_budget: int | None = _setting(None, "yen", "yen", "user", 0, MAX_YEN)
    condition_index: str = _choice(
        "auto", "psi", "mci", "iri", "soundness", "rating", "pci", "paser"
    )
    money_unit: str = _choice("thousand_yen", "yen", "million_yen")
    group_by: str = _text()
    default_road_class: str = _text()
    budget_word: str = _choice("notified", "allotted", "budgeted")

    prices_include: str = _choice("everything", "overheads", "direct_cost")
    tax_rate: float = _setting(0.1, "share", "none", "practice", 0, 0.5)
    overhead_rate: float = _setting(0.6, "share", "none", "assumed", 0, 3)

    site_cost: int = _setting(0, "yen", "yen", "paper", 0, 10**10)
    programme_years: int = _setting(10, "integer", "years", "assumed", 1, MAX_YEARS)
    least_site_m: float | None = _setting(None, "number", "m", "user", 0, 1e5)
    greatest_site_m: float | None = _setting(None, "number", "m", "user", 1, 1e6)
    neighbours: str = _choice("posts", "row_order")

    shortfall_charge: float | None = _setting(None, "number", "yen_m2_year", "user", 0, 1e7)
    emergency_route_factor: float = _setting(1.5, "number", "factor", "assumed", 1, 100)
    bus_route_factor: float = _setting(1.2, "number", "factor", "assumed", 1, 100)
    school_route_factor: float = _setting(1.2, "number", "factor", "assumed", 1, 100)
    unsafe_psi: float = _setting(1.0, "number", "psi", "assumed", 0, 5)
    margin_psi: float = _setting(0.0, "number", "psi", "paper", 0, 2)
    most_overlays: int | None = _setting(None, "integer", "times", "paper", 1, 10)
    base_life_years: int | None = _setting(None, "integer", "years", "paper", 5, 200)
    moving_cost: float = _setting(0.0, "share", "none", "paper", 0, 10)

    discount_rate: float = _setting(0.05, "share", "per_year", "paper", 0, 0.3)
    price_growth: float = _setting(0.0, "share", "per_year", "paper", -0.1, 0.15)
    traffic_growth: float = _setting(0.0, "share", "per_year", "paper", -0.1, 0.1)
    user_cost_weight: float = _setting(1.0, "number", "factor", "paper", 0, 100)
    end_value_weight: float = _setting(0.0, "number", "factor", "paper", 0, 1)

    maintenance_intercept: float = _setting(168.24, "number", "yen_m2_year", "paper", 0, 1e5)
    maintenance_slope: float = _setting(-27.52, "number", "yen_m2_year", "paper", -1e5, 0)
    user_cost_intercept: float = _setting(7.38, "number", "yen_vehicle_km", "paper", 0, 1e4)
    user_cost_slope: float = _setting(-3.44, "number", "yen_vehicle_km", "paper", -1e4, 0)
    user_cost_curvature: float = _setting(0.4, "number", "yen_vehicle_km", "paper", 0, 1e4)

    psi_new: float = _setting(4.5, "number", "psi", "paper", 3, 5)
    psi_failed: float = _setting(1.5, "number", "psi", "usual", 0, 2.5)
    default_cbr: float = _setting(8.0, "number", "percent", "paper", 0.5, 100)
    layer_coefficient: float = _setting(0.44, "number", "per_inch", "usual", 0.1, 1)
    modulus_per_cbr: float = _setting(1500.0, "number", "pounds_in2", "usual", 100, 5000)
    # (98/80)⁴, written out so that it comes back from a sheet unchanged.
    esal_per_load: float = _setting(2.251875390625, "number", "factor", "usual", 0.1, 20)
    standard_deviation: float = _setting(0.45, "number", "none", "usual", 0, 1)
    reliability: float = _setting(0.935, "share", "none", "fitted", 0.5, 0.9999)

    stabilised_factor: float = _setting(0.8, "number", "factor", "practice", 0, 1)
    base_factor: float = _setting(0.35, "number", "factor", "practice", 0, 1)
    subbase_factor: float = _setting(0.25, "number", "factor", "practice", 0, 1)

    psi_per_mci: float = _setting(0.5, "number", "factor", "assumed", 0.1, 1)
    iri_decay: float | None = _setting(0.26, "number", "per_iri", "usual", 0.01, 1, optional=True)
    cracking_ii: float = _setting(20.0, "number", "percent", "practice", 0, 100)
    cracking_iii: float = _setting(40.0, "number", "percent", "practice", 0, 100)
    rutting_ii: float = _setting(20.0, "number", "mm", "practice", 0, 300)
    rutting_iii: float = _setting(40.0, "number", "mm", "practice", 0, 300)
    iri_ii: float = _setting(3.0, "number", "mm_m", "practice", 0, 50)
    iri_iii: float = _setting(8.0, "number", "mm_m", "practice", 0, 50)
    soundness_ii_below: float = _setting(2.5, "number", "psi", "assumed", 0, 5)
    soundness_iii_below: float = _setting(1.5, "number", "psi", "assumed", 0, 5)
    psi_of_i: float = _setting(3.5, "number", "psi", "assumed", 0, 5)
    psi_of_ii: float = _setting(2.0, "number", "psi", "assumed", 0, 5)
    psi_of_iii_1: float = _setting(1.25, "number", "psi", "assumed", 0, 5)
    psi_of_iii_2: float = _setting(0.75, "number", "psi", "assumed", 0, 5)
    rating_best: float | None = _setting(None, "number", "none", "user", -1000, 1000)
    rating_worst: float | None = _setting(None, "number", "none", "user", -1000, 1000)
    psi_of_worst_rating: float = _setting(0.5, "number", "psi", "assumed", 0, 2.5)

    @property
    def fiscal_years(self) -> range:
        return range(self.first_year, self.first_year + self.years)

    @property
    def paid_per_typed_yen(self) -> float:
        """What a unit price as typed comes to, with overheads and tax."""
        overheads = 1 + self.overhead_rate * (self.prices_include == "direct_cost")
        return overheads * (1 + self.tax_rate * (self.prices_include != "everything"))


SPECS: dict[str, SettingSpec] = {each.name: each.metadata["spec"] for each in fields(Settings)}
