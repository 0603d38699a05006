"""Studies to try pavexl on: the paper's case, and synthetic networks drawn from a fixed seed."""

from dataclasses import replace
from datetime import date

import numpy as np

from pavexl.model.arrays import Floats
from pavexl.model.sections import SectionTable
from pavexl.model.structure import design_ta_cm
from pavexl.planning.example_streets import street_lines
from pavexl.planning.presets import new_study
from pavexl.planning.study import Study, Work
from pavexl.words import Language, say

# One overlay of one of the paper's projects, which it calls r.
PAPER_OVERLAY_YEN = 28_000_000


def paper_example(language: Language) -> Study:
    """The paper's Table 3."""
    columns = {
        "length_m": [1000] * 5,
        "width_m": [7] * 5,
        "lanes": [2] * 5,
        "ta_cm": [34, 26, 26, 19, 19],
        "age_years": [0, 2, 5, 2, 5],
        "traffic_per_lane": [13000, 9000, 9000, 5000, 5000],
        "wheel_loads": [9600, 1900, 1900, 270, 270],
        "cbr": [8] * 5,
    }
    numbers = {key: np.array(values, dtype=float) for key, values in columns.items()}
    sections = SectionTable([f"P-{number}" for number in range(1, 6)], numbers)
    return _titled(new_study("paper", language, sections), "paper")


def synthetic_network(sections: int, preset: str, seed: int = 0) -> Study:
    """Trunk roads like the paper's, of unequal size. Every one follows AASHTO in either preset."""
    random = np.random.default_rng(seed)
    kind = random.integers(3, size=sections)
    wheel_loads = np.round(np.array([9600, 1900, 270])[kind] * random.uniform(0.7, 1.3, sections))
    cbr = random.choice([4.0, 6.0, 8.0, 12.0], sections)
    lanes = random.choice([2.0, 4.0], sections, p=[0.8, 0.2])
    usual_traffic = np.array([13000, 9000, 5000])[kind]
    numbers = {
        "length_m": np.round(random.uniform(100, 1500, sections)),
        "width_m": lanes * random.choice([3.0, 3.25, 3.5], sections),
        "lanes": lanes,
        "ta_cm": np.round(design_ta_cm(wheel_loads, cbr) * random.uniform(0.95, 1.1, sections), 1),
        "age_years": random.integers(0, 13, sections).astype(float),
        "traffic_per_lane": np.round(usual_traffic * random.uniform(0.6, 1.3, sections)),
        "wheel_loads": wheel_loads,
        "cbr": cbr,
    }
    classes = {"road_class": [["A", "B", "B"][each] for each in kind]} if preset == "office" else {}
    ids = [f"S-{number + 1}" for number in range(sections)]
    return new_study(preset, "en", SectionTable(ids, numbers, classes))


def town_example(language: Language, sections: int = 300, today: date | None = None) -> Study:
    """A synthetic town: a few main roads, many quiet streets, a backlog, and gaps in the ledger."""
    study = new_study("office", language, today=today)
    first_year = study.settings.first_year
    random = np.random.default_rng(7)

    def by_class(main: float, secondary: float, local: float) -> Floats:
        return np.asarray(np.array([main, secondary, local])[kind])

    def blanked(values: Floats, share: float) -> Floats:
        return np.where(random.random(sections) < share, np.nan, values)

    route = np.cumsum(random.random(sections) < 0.25, dtype=np.int64)
    kind = random.choice(3, route[-1] + 1, p=[0.13, 0.3, 0.57])[route]
    district = random.integers(5, size=route[-1] + 1)[route]
    inspection_year = first_year - random.integers(1, 4, sections).astype(float)
    life_years = by_class(15, 25, 37)
    inspected_age_years = np.floor(life_years * random.uniform(0.05, 1.0, sections))
    worn_share = (inspected_age_years / life_years) ** by_class(0.7, 1.1, 1.2)
    mci = 9 - by_class(5, 5.8, 6) * worn_share * random.normal(1, 0.12, sections)
    numbers = {
        "length_m": np.round(by_class(320, 260, 150) * random.uniform(0.4, 1.7, sections)),
        "width_m": by_class(7.5, 6, 4.5) + 0.5 * random.integers(-1, 2, sections),
        "lanes": by_class(2, 2, 1),
        "traffic_per_lane": np.round(
            by_class(5500, 1400, np.nan) * random.lognormal(0, 0.3, route[-1] + 1)[route], -1
        ),
        "last_repair_year": blanked(inspection_year - inspected_age_years, 0.2),
        "inspection_year": inspection_year,
        "mci": np.round(np.clip(mci, 1, 9.5), 1),
    }
    ids = [f"{number + 1:04}" for number in range(sections)]
    # Neighbours on one route that were last paved together are let as one job.
    jobs = [""] * sections
    for first in np.flatnonzero(route[:-1] == route[1:])[::25].tolist():
        jobs[first] = jobs[first + 1] = f"J-{ids[first]}"
        for key in ("last_repair_year", "inspection_year", "mci"):
            numbers[key][first + 1] = numbers[key][first]
    reached_m = np.cumsum(numbers["length_m"])
    before_route_m = (reached_m - numbers["length_m"])[np.searchsorted(route, route)]
    numbers["end_m"] = reached_m - before_route_m
    numbers["start_m"] = numbers["end_m"] - numbers["length_m"]
    geometry = dict(zip(ids, street_lines(route, kind, numbers["length_m"]), strict=True))
    texts = {
        "route": [str(n + 1) for n in route],
        "name": [say(language, "presets.example.route", number=n + 1) for n in route],
        "job": jobs,
        "road_class": ["BCD"[each] for each in kind],
        "traffic_class": [["N5", "", ""][each] for each in kind],
    }
    districts = say(language, "presets.example.districts").split(",")
    district_header = say(language, "presets.example.district_header")
    own_columns = {district_header: [districts[each] for each in district]}

    by_condition = [ids[n] for n in np.argsort(numbers["mci"], kind="stable") if not jobs[n]]
    promised, water_main = (
        say(language, f"presets.example.{k}") for k in ("promised", "water_main")
    )
    works = (
        Work(by_condition[sections // 4], first_year + 1, "fixed", "mill_overlay", note=promised),
        Work(by_condition[sections // 6], first_year + 4, "not_before", note=water_main),
    )
    settings = replace(study.settings, group_by=district_header)
    section_table = SectionTable(ids, numbers, texts, own_columns)
    funding = dict(zip("BCD", (each.name for each in study.programmes), strict=True))
    classes = tuple(replace(x, funding=funding.get(x.key, "")) for x in study.road_classes)
    town = replace(study, settings=settings, sections=section_table, road_classes=classes)
    return _titled(replace(town, works=works, geometry=geometry), "town")


def _titled(study: Study, example: str) -> Study:
    title = say(study.language, f"presets.example.{example}")
    return replace(study, settings=replace(study.settings, title=title))
