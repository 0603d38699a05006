"""Functions of plain figures. Each takes cells or ranges, and answers in the same shape."""

from collections.abc import Callable

import numpy as np

from pavexl.cells.grid import Cell
from pavexl.cells.values import BadValue, check_range, parse_number, parse_yen
from pavexl.model.arrays import Floats
from pavexl.model.sections import NUMBER_COLUMNS
from pavexl.model.settings import MAX_YEN, Settings
from pavexl.model.wear import NO_CURVE, Wear
from pavexl.operations.functions import Answer
from pavexl.operations.functions.tables import settings_of
from pavexl.planning.presets import new_study
from pavexl.problems import InputError, Place, Problem
from pavexl.solver.knapsack import allocate
from pavexl.workbook.live.arguments import OMITTED, Block


def psi(ta_cm: Block, wheel_loads: Block, age_years: Block, cbr: Block, settings: Block) -> Answer:
    constants = Settings() if settings is OMITTED else settings_of(settings)
    thickness_cm, loads, ages_years, cbrs = _broadcast(
        ta_cm=_figures(ta_cm, "ta_cm", "cm", NUMBER_COLUMNS["ta_cm"]),
        wheel_loads=_figures(wheel_loads, "wheel_loads", "/day", NUMBER_COLUMNS["wheel_loads"]),
        age_years=_figures(age_years, "age_years", "years", NUMBER_COLUMNS["age_years"]),
        cbr=_figures(cbr, "cbr", "%", NUMBER_COLUMNS["cbr"], constants.default_cbr),
    )
    wear = Wear.of(constants, thickness_cm, cbrs, loads, np.full(loads.shape, NO_CURVE), ())
    return _answer(np.maximum(0.0, constants.psi_new - wear.loss(ages_years)))


def ta_after_overlay(ta_cm: Block, added_cm: Block, kept_share: Block) -> Answer:
    """Equation 3."""
    (overlay,) = new_study("paper", "en").treatments
    before_cm, overlay_cm, share = _broadcast(
        ta_cm=_figures(ta_cm, "ta_cm", "cm", NUMBER_COLUMNS["ta_cm"]),
        added_cm=_figures(added_cm, "added_cm", "cm", (0, 100), overlay.added_cm),
        kept_share=_figures(kept_share, "kept_share", "", (0, 1), overlay.kept_share),
    )
    return _answer(overlay_cm + share * before_cm)


def allocation(prices: Block, deferral_costs: Block, budget: Block) -> Answer:
    """Equation 13. A blank or zero price is no request."""
    prices_yen = np.array(prices.parsed("prices", _yen(blank=0)), dtype=np.int64)
    costs_yen = _figures(deferral_costs, "deferral_costs", "yen", (-MAX_YEN, MAX_YEN))
    budget_yen = budget.single("budget", _yen(blank=None))
    if prices_yen.shape != costs_yen.shape:
        raise InputError([Problem("functions.unequal_shapes", Place("prices, deferral_costs"))])
    asked = prices_yen > 0
    if np.isnan(costs_yen[asked]).any():
        raise InputError([Problem("tables.blank", Place("deferral_costs"))])

    nothing = np.zeros_like(prices_yen[asked])
    options_yen = np.array([nothing, prices_yen[asked]])
    best = allocate(options_yen, np.array([costs_yen[asked], nothing]), budget_yen)
    if not best.proven:
        raise InputError([Problem("functions.unproven", arguments={"gap_yen": best.gap_yen})])
    funded = np.zeros(prices_yen.shape)
    funded[asked] = best.choice
    return _answer(funded)


def _figures(
    block: Block, name: str, unit: str, limits: tuple[float, float], default: float = np.nan
) -> Floats:
    """A blank has the default, and with no default its answer is blank too."""

    def parse(cell: Cell) -> float:
        figure = parse_number(cell, unit)
        if figure is None:
            return default
        check_range(figure, *limits)
        return figure

    return np.array(block.parsed(name, parse), dtype=float)


def _yen(blank: int | None) -> Callable[[Cell], int]:
    def parse(cell: Cell) -> int:
        yen = parse_yen(cell)
        yen = blank if yen is None else yen
        if yen is None:
            raise BadValue("blank")
        check_range(yen, 0, MAX_YEN)
        return yen

    return parse


def _broadcast(**figures: Floats) -> tuple[Floats, ...]:
    """A single cell goes with every other, and a row against a column makes a table."""
    try:
        return np.broadcast_arrays(*figures.values())
    except ValueError:
        names = ", ".join(name for name, values in figures.items() if values.size > 1)
        raise InputError([Problem("functions.unequal_shapes", Place(names))]) from None


def _answer(figures: Floats) -> Answer:
    return [["" if np.isnan(each) else each for each in row] for row in figures.tolist()]
