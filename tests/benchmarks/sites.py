"""What grouping into sites does to the synthetic city's plan, and to the time for a large town."""

import time

from pavexl.operations import files
from pavexl.planning.draft import draft_of
from pavexl.planning.examples import town_example
from pavexl.planning.plan import make_plan
from pavexl.progress import silent
from tests.benchmarks.short_money import SHARED, need_yen
from tests.studies import TODAY, with_settings


def city_figures(cap_yen):
    """Sites in the first ten years with and without grouping; the rise in other costs; the gap."""
    study = with_settings(
        files.load(SHARED / "city" / "ledger-2024.xlsx").study, annual_cap=cap_yen
    )
    drafts = [draft_of(each, silent) for each in (study, with_settings(study, site_cost=0))]
    years = study.settings.fiscal_years[:10]
    counts = [len(list(d.site_finder.of_plan(d.simulation, years))) for d in drafts]
    others_yen = [d.total_yen - d.site_cost_by_year_yen(d.simulation).sum() for d in drafts]
    return *counts, others_yen[0] / others_yen[1] - 1, drafts[0].gap_yen / drafts[0].total_yen


def seconds(study):
    start = time.process_time()
    make_plan(study)
    return time.process_time() - start


def main():
    for cap_yen in (30_000_000, 60_000_000) if SHARED.is_dir() else ():
        grouped, apart, rise, gap = city_figures(cap_yen)
        print(
            f"city, cap {cap_yen:,}: {grouped} sites of {apart}, "
            f"other costs {rise:+.1%}, gap {gap:.2%}"
        )
    study = town_example("en", 10_000, TODAY)
    for cap_yen in (None, int(0.5 * need_yen(study))):
        capped = with_settings(study, annual_cap=cap_yen)
        grouped, apart = seconds(capped), seconds(with_settings(capped, site_cost=0))
        print(
            f"10,000 sections, cap {cap_yen}: {grouped:.1f} s against {apart:.1f} s, "
            f"ratio {grouped / apart:.2f}"
        )
