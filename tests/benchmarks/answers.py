"""What a decision is said to cost, beside the difference between two whole plans."""

from dataclasses import replace
from time import process_time

import numpy as np

from pavexl.model.arrays import KEEP
from pavexl.planning.answers import answers_of
from pavexl.planning.decisions import decision_costs_of, priced_decisions
from pavexl.planning.draft import draft_of
from pavexl.planning.examples import town_example
from pavexl.planning.study import Work
from pavexl.progress import silent
from tests.studies import FIRST, TODAY, with_settings, with_works

STREETS = 4


def main():
    town = replace(town_example("en", today=TODAY), works=())
    need_yen = draft_of(town, silent).request_yen.mean()
    for share in (0.3, 0.7):
        start = process_time()
        base = draft_of(with_settings(town, annual_cap=round(share * need_yen)), silent)
        planned = process_time()
        answers_of(base)
        ratio = (process_time() - planned) / (planned - start)
        print(f"{share:.0%} of need: gap {base.gap_yen / 1e6:.0f} M; answers / search {ratio:.2f}")
        for section_id in _waiting_streets(base):
            promise = Work(section_id, FIRST, "fixed", "mill_overlay")
            promised = draft_of(with_works(base.study, promise), silent)
            (listed,), (cost,) = decision_costs_of(promised), priced_decisions(promised)
            print(
                f"  {section_id}: price {listed.spending_yen / 1e6:.1f} M;"
                f" reported {cost.cost_yen / 1e6:.1f} M ({cost.basis});"
                f" two plans differ by {(promised.total_yen - base.total_yen) / 1e6:.1f} M"
            )


def _waiting_streets(draft):
    """Worn streets that the plan leaves alone for three years, evenly spread through the town."""
    psi, waits = draft.simulation.psi_before[0], (draft.simulation.treatments[:3] == KEEP).all(0)
    is_street = np.isin(draft.study.sections.text("road_class"), ("C", "D"))
    rows = np.flatnonzero(waits & is_street & (psi > 1.4) & (psi < 2.6))
    return [draft.study.sections.ids[row] for row in rows[:: len(rows) // STREETS][:STREETS]]
