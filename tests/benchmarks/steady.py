"""How far the synthetic town's published years move after a cut, or a slightly larger cap."""

from pavexl.planning.examples import town_example
from pavexl.planning.plan import make_plan, with_fresh_saving
from tests.benchmarks.short_money import need_yen
from tests.studies import FIRST, TODAY, revised, with_settings


def moved_share(before, after, years=slice(0, 5)):
    """Of the works in these years, those that are no longer in their year."""
    was, now = (each.simulation.treatments[years] >= 0 for each in (before, after))
    return (was & ~now).sum() / was.sum()


def main():
    study = town_example("en", today=TODAY)
    yen = need_yen(study)
    for share in (0.3, 0.5, 0.7, 0.9):
        before = make_plan(with_settings(study, annual_cap=int(share * yen)))
        cut = with_fresh_saving(revised(before.study, {FIRST: int(0.93 * before.request_yen[0])}))
        richer = make_plan(with_settings(before.study, annual_cap=int(1.001 * share * yen)))
        print(
            f"{share:.0%} of need. A cut of 7% moves "
            f"{moved_share(before, cut, slice(1, 6)):.0%} of "
            f"the next five years "
            f"({moved_share(before, cut):.0%} counting from its own year), "
            f"costs {cut.study.log_entry(FIRST).cut_cost_yen / 1e6:,.1f} million, and leaves "
            f"{cut.fresh_saving_yen / cut.total_cost_yen:.2%} to a fresh search. "
            f"A cap 0.1% higher moves {moved_share(before, richer):.0%}.",
            flush=True,
        )
