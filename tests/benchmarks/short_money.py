"""Plans at a fraction of need, by road class: the synthetic town, and Syracuse if it is to hand."""

import time
from pathlib import Path

import numpy as np

from pavexl.ledger.flags import rules_of_flags
from pavexl.ledger.mapping import ColumnMapping
from pavexl.operations import files
from pavexl.operations.overrides import Overrides
from pavexl.planning.draft import draft_of
from pavexl.planning.examples import town_example
from pavexl.progress import silent
from tests.studies import TODAY, with_settings

SHARES = (0.3, 0.5, 0.7, 0.8, 0.9)
SHARED = Path(__file__).resolve().parents[3] / "shared"


def need_yen(study):
    return draft_of(study, silent).request_yen.mean()


def below_by_class(draft):
    """The mean share of each class's area that is below its level."""
    network, shares = draft.case.scenario.network, {}
    for number in np.unique(network.road_class):
        area_m2 = network.area_m2 * (network.road_class == number)
        share = (draft.simulation.below_level @ area_m2).mean() / area_m2.sum()
        shares[draft.study.road_classes[number].key] = share
    return shares


def syracuse():
    """As docs/import.md reads it."""
    maps = "id=streetID length_m=length:ft width_m=width:ft rating=overall"
    maps += " inspection_year=dateRated:M/YY"
    words = (
        "road_class:PA=B road_class:MA=B road_class:CO=C road_class:Parks=D width_m:0= rating:0="
    )
    mapping = ColumnMapping(rules_of_flags(maps.split(), (), words.split()), set_aside=True)
    overrides = Overrides("en", settings=("first_year=2016", "rating_best=10", "rating_worst=1"))
    return files.load(SHARED / "data" / "syracuse-2015.csv", overrides, mapping).study


def main():
    studies = {"town": town_example("en", today=TODAY)}
    if SHARED.is_dir():
        studies["Syracuse"] = syracuse()
    for name, study in studies.items():
        yen = need_yen(study)
        print(f"{name}: need {yen / 1e6:,.0f} million yen a year")
        for share in SHARES:
            start = time.process_time()
            draft = draft_of(with_settings(study, annual_cap=int(share * yen)), silent)
            below = ", ".join(f"{key} {each:.1%}" for key, each in below_by_class(draft).items())
            print(
                f"  {share:.0%}: total {draft.total_yen / 1e6:,.0f}, life-cycle cost "
                f"{draft.simulation.life_cycle_cost.total_yen / 1e6:,.0f}, below level {below}, "
                f"gap {draft.gap_yen / draft.total_yen:.3%}, {time.process_time() - start:.1f} s",
                flush=True,
            )
