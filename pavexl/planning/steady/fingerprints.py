"""Short digests of what the office has typed, by which the next run says why a work has moved.

They ignore names, the order of rows, and the last digits that a sheet may lose from a number. So
they are no ground for trusting a proof: that is judged by ``solver.digest``.
"""

import base64
import hashlib
import zlib
from dataclasses import fields, replace
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pavexl.model.arrays import KEEP, Flags
from pavexl.model.scenario import MARKS
from pavexl.planning.routes import runs_of
from pavexl.planning.steady.held import MadeFrom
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
        self.caps_yen = tuple(None if np.isinf(cap) else int(cap) for cap in limits.caps_yen)
        self._case = case

    def made_from(self, spare_yen: int | None) -> MadeFrom:
        case, commitments = self._case, self._case.commitments
        decisions = tuple(
            digest(
                digest(self._sum(works != KEEP, works)),
                self._sum(np.isfinite(agreed_yen), agreed_yen),
                self._sum(banned, banned),
            )
            for works, agreed_yen, banned in zip(
                commitments.treatments, commitments.agreed_yen, commitments.forbidden, strict=True
            )
        )
        open_year = case.scenario.settings.first_year + case.open_year
        packed = self._packed("inspection"), self._packed("price")
        return MadeFrom(open_year, self.standards, *packed, self.caps_yen, decisions, spare_yen)

    def agrees_with(self, then: MadeFrom) -> bool:
        """In all but the settled years and the total budget."""
        now, open_year = self.made_from(then.spare_yen), self._case.open_year
        decisions = (*then.decisions[:open_year], *now.decisions[open_year:])
        return then == replace(now, decisions=decisions)

    def _packed(self, key: str) -> str:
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
        return int(_mixed(self._ids[where], values[where]).sum()) if where.any() else 0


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
