"""How the plan fares if roads wear faster or slower, or if budgets are cut as they usually are.

Nothing is searched again. Each year's works are paid for in order of the loss that they prevent for
each yen. The rest wait, and a work that comes too late for its treatment needs the next dearer one.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from pavexl.model.arrays import KEEP, Choices, Flags, Floats, Ints
from pavexl.model.band import SPREAD_YEARS, SURVEY_SHARE, spreads_psi
from pavexl.model.costs import is_below
from pavexl.model.pavements import Pavements
from pavexl.planning.forecasting.forecast import band_note, bands_measured
from pavexl.planning.history import commitments_of
from pavexl.planning.outcome import Outcome
from pavexl.planning.study import Study
from pavexl.words import Message

CourseKey = Literal["planned", "faster", "slower", "cut"]
SHOWN_YEARS, CUT_YEARS = 10, 5
FASTEST_WEAR = 2.0


@dataclass(frozen=True, eq=False)
class Course:
    """By year, once that year's works are done. The share is of the area."""

    share_below_level: Floats
    backlog_yen: Ints


@dataclass(frozen=True, eq=False)
class PlanRange:
    years: range
    courses: dict[CourseKey, Course]
    # Of what was requested in the settled years. None if the log has none.
    granted_share: float | None
    # By section.
    band_measured: Flags

    def notes(self) -> list[Message]:
        name = (
            "no_log" if self.granted_share is None else "cut" if "cut" in self.courses else "no_cut"
        )
        cuts = {"share": self.granted_share, "years": CUT_YEARS}
        wear = Message("forecast.range.wear")
        return [wear, band_note(self.band_measured), Message(f"forecast.range.{name}", cuts)]


def range_of(outcome: Outcome) -> PlanRange | None:
    """None where no year is open, or no class has a service level."""
    study, network = outcome.study, outcome.simulation.scenario.network
    years = range(outcome.open_year, outcome.years.stop)[:SHOWN_YEARS]
    if not years or not network.service_level_psi.any():
        return None
    trial = _Rehearsal(outcome, years)
    faster, granted_share = trial.faster_wear(), granted_share_of(study)
    courses: dict[CourseKey, Course] = {
        "planned": trial.as_planned(),
        "faster": trial.course(wear=faster),
        "slower": trial.course(wear=1 / faster),
    }
    if granted_share is not None and round(granted_share, 2) < 1:
        courses["cut"] = trial.course(granted_share=granted_share)
    return PlanRange(years, courses, granted_share, bands_measured(study)[network.road_class])


def granted_share_of(study: Study) -> float | None:
    """The notified amounts over the requests, in all. More than was asked for counts as in full."""
    asked = [
        (e.requested_yen, e.settled_on_yen) for e in study.log if e.settled and e.requested_yen
    ]
    granted_yen = sum(request if given is None else min(request, given) for request, given in asked)
    return granted_yen / sum(request for request, _ in asked) if asked else None


class _Rehearsal:
    def __init__(self, outcome: Outcome, years: range) -> None:
        self._outcome, self._plan = outcome, outcome.simulation
        self._scenario = outcome.simulation.scenario
        self._years = range(years.start - outcome.years.start, years.stop - outcome.years.start)
        self._fixed = commitments_of(outcome.study).treatments != KEEP
        area_m2 = self._scenario.network.area_m2
        self._weights = area_m2 / area_m2.sum()

    def as_planned(self) -> Course:
        shown = slice(self._years.start, self._years.stop)
        return Course(self._plan.below_level[shown] @ self._weights, self._plan.backlog_yen[shown])

    def faster_wear(self) -> Floats:
        """By section: the pace that takes its class to the edge of the band's growing part."""
        pavements, classes = self._today(), self._scenario.network.road_class
        now, later = (
            pavements.wear.loss(pavements.pace * (pavements.exposure_years + years))
            for years in (0, SPREAD_YEARS)
        )
        usual_loss = np.bincount(classes, later - now)[classes] / np.bincount(classes)[classes]
        spread_psi = spreads_psi(self._outcome.study.road_classes)[classes]
        extra = spread_psi * np.sqrt(1 - SURVEY_SHARE) / np.maximum(usual_loss, 1e-9)
        return np.asarray(np.minimum(1 + extra, FASTEST_WEAR))

    def course(self, wear: Floats | float = 1.0, granted_share: float = 1.0) -> Course:
        scenario, pavements = self._scenario, self._today()
        waiting: Choices = np.full(len(scenario.network), KEEP, dtype=np.int8)
        shares, backlogs_yen = [], []
        for year in self._years:
            planned = self._plan.treatments[year]
            waiting = np.where(planned == KEEP, waiting, planned)
            share = granted_share if year < self._years.start + CUT_YEARS else 1.0
            done = self._funded(year, waiting, pavements, share)
            waiting[done != KEEP] = KEEP
            pavements.treat(done)
            psi = pavements.psi()
            shares.append(is_below(psi, scenario.network.service_level_psi) @ self._weights)
            backlog_yen = scenario.backlog_yen(psi, pavements.layers).sum()
            backlogs_yen.append(round(backlog_yen * scenario.factors.price[year]))
            pavements.exposure_years += (wear - 1) * pavements.wear.exposure(
                1.0, scenario.factors.traffic[year]
            )
            pavements.pass_year()
        return Course(np.array(shares), np.array(backlogs_yen, dtype=np.int64))

    def _today(self) -> Pavements:
        pavements = Pavements(self._scenario)
        for treatments in self._plan.treatments[: self._years.start]:
            pavements.treat(treatments)
            pavements.pass_year()
        return pavements

    def _funded(self, year: int, waiting: Choices, pavements: Pavements, share: float) -> Choices:
        scenario, plan, due = self._scenario, self._plan, np.flatnonzero(waiting != KEEP)
        prices_yen, effects = scenario.price_yen(year)[:, due], scenario.effects
        treatments, each = waiting[due], np.arange(len(due))
        allowed = scenario.offered & effects.layers_allow(pavements.layers)
        allowed = (allowed & (pavements.psi() >= effects.min_psi[:, None]))[:, due]
        fixed = self._fixed[year, due]
        too_late = ~allowed[treatments, each] & allowed.any(axis=0) & ~fixed
        cheapest = np.where(allowed, prices_yen, np.inf).argmin(axis=0)
        treatments = np.where(too_late, cheapest, treatments)
        as_planned = treatments == plan.treatments[year, due]
        costs_yen = np.where(as_planned, plan.spending_yen[year, due], prices_yen[treatments, each])

        planned_yen = plan.spending_yen[year].sum()
        # A total budget leaves no room in any year beyond what the plan gave it.
        has_total = scenario.settings.total_budget is not None
        cap_yen = planned_yen if has_total else max(planned_yen, self._outcome.caps_yen[year])
        left_yen = share * min(costs_yen.sum(), cap_yen)
        worth = scenario.loss_rate_yen[due] / np.maximum(costs_yen, 1)
        done: Choices = np.full(len(waiting), KEEP, dtype=np.int8)
        # Works that have waited go before this year's own only where they are worth more.
        for at in np.lexsort((-worth, ~fixed)).tolist():
            if fixed[at] or costs_yen[at] <= left_yen:
                left_yen -= costs_yen[at]
                done[due[at]] = treatments[at]
        return done
