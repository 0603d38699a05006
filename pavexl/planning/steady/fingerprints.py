"""Short digests of what a plan was made from, which tell the next run what has changed.

They ignore names, the order of rows, and the last digits that a sheet may lose from a number.
"""

import base64
import hashlib
import zlib
from dataclasses import fields
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pavexl.model.arrays import KEEP, Flags
from pavexl.model.scenario import MARKS
from pavexl.planning.routes import runs_of
from pavexl.planning.study import Study
from pavexl.solver.case import Case
from pavexl.solver.limits import Limits

Hashes = NDArray[np.uint64]

# These change no plan, or reach it only through the prices and limits that are digested apart.
_NOT_STANDARDS = {
    *("title", "money_unit", "group_by", "condition_index", "budget_word", "unsafe_psi"),
    *("annual_cap", "total_budget", "prices_include", "tax_rate", "overhead_rate", "moving_cost"),
    *("name", "aliases", "note", "origin", "price_yen_m2", "price_year", "funding", "spread_psi"),
}
_ODD_FACTOR = np.uint64(0x9E3779B97F4A7C15)


class Fingerprint:
    def __init__(self, study: Study, case: Case, limits: Limits) -> None:
        scenario, network, sections = case.scenario, case.scenario.network, study.sections
        self._ids = _of_texts(sections.ids)
        texts = [_of_texts(sections.text(key)) for key in ("job", "route", "direction")]
        self.by_section = {
            "inspection": _mixed(
                self._ids ^ self._neighbours(study),
                *texts,
                *(network.measured_psi, network.inspection_year, network.base_damaged),
                *(network.age_years, network.last_repair_year, network.area_m2, network.length_m),
                *(network.vehicle_km_a_year, network.wheel_loads, network.ta_cm, network.cbr),
                *(network.road_class, _of_texts(sections.text("surface")), *scenario.earlier_works),
                *(sections.number(key) for key in ("priority", "start_m", "end_m", *MARKS)),
            ),
            "price": _mixed(self._ids, *np.round(scenario.base_price_yen / network.area_m2, 2)),
        }
        self.standards = digest(_plain((study.settings, *study.treatments, *study.road_classes)))
        self.caps = [f"{cap_yen:.0f}" for cap_yen in limits.caps_yen]

        commitments = case.commitments
        self.works = [self.of_works(each) for each in commitments.treatments]
        self.decisions = [
            digest(works, self._sum(np.isfinite(agreed), agreed), self._sum(banned, banned))
            for works, agreed, banned in zip(
                self.works, commitments.agreed_yen, commitments.forbidden, strict=True
            )
        ]

    def of_works(self, treatments: NDArray[Any]) -> str:
        """Of one year's treatments, by section."""
        return digest(self._sum(treatments != KEEP, treatments))

    def packed(self, key: str) -> str:
        short = np.sort((self.by_section[key] >> np.uint64(32)).astype("<u4"))
        return base64.b64encode(short.tobytes()).decode()

    def changed_since(self, key: str, packed: str) -> Flags:
        """By section: whether it is new, or differs in this respect from when that was packed."""
        before = np.frombuffer(base64.b64decode(packed), dtype="<u4")
        return ~np.isin(self.by_section[key] >> np.uint64(32), before)

    def _neighbours(self, study: Study) -> Hashes:
        """Of the sections that lines or rows put beside each. Posts are digested as they are."""
        beside = np.zeros(len(self._ids), dtype=np.uint64)
        if study.geometry or study.settings.neighbours == "row_order":
            no_posts = np.isnan(study.sections.number("start_m")).tolist()
            links = [pair for run in runs_of(study) for pair in pairwise(run) if no_posts[pair[0]]]
            pairs = np.array(links, dtype=np.int64).reshape(-1, 2)
            np.add.at(beside, pairs, self._ids[pairs[:, ::-1]])
        return beside * _ODD_FACTOR

    def _sum(self, where: Flags, values: NDArray[Any]) -> int:
        return int(_mixed(self._ids[where], values[where]).sum())


def digest(*parts: object) -> str:
    return hashlib.blake2s(repr(parts).encode(), digest_size=6).hexdigest()


def _of_texts(texts: Any) -> Hashes:
    return np.array([zlib.crc32(text.encode()) for text in texts], dtype=np.uint64)


def _mixed(hashes: Hashes, *columns: NDArray[Any]) -> Hashes:
    for column in columns:
        bits = np.nan_to_num(column.astype(np.float32), nan=-1e30).view(np.uint32)
        hashes = (hashes ^ hashes >> np.uint64(29) ^ bits) * _ODD_FACTOR
    return hashes


def _plain(value: Any) -> object:
    if hasattr(value, "__dataclass_fields__"):
        return [
            _plain(getattr(value, f.name)) for f in fields(value) if f.name not in _NOT_STANDARDS
        ]
    if isinstance(value, tuple):
        return [_plain(each) for each in value]
    return f"{value:.9g}" if isinstance(value, int | float) else value
