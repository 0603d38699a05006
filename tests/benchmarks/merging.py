"""What merging the DP's states costs, against the exact DP that the tests hold to brute force."""

from dataclasses import replace

from pavexl.planning.cases import case_of
from pavexl.planning.examples import synthetic_network
from pavexl.solver.policy import solve
from pavexl.solver.walk import Walk
from tests.studies import with_settings


def objective_and_bound_yen(case, **options):
    walk = Walk(solve(case, **options))
    return (
        case.price(walk.finish()).objective_yen.sum(),
        walk.least_objective_yen.sum(),
        walk.policy,
    )


def main():
    study = synthetic_network(100, "office")
    _, overlay, mill, rebuild = study.treatments
    for interval_years, years in ((8, 40), (5, 40), (3, 25)):
        # Three treatments that each change TA in their own way, so that their order matters.
        layered = (
            replace(overlay, key="thin", price_yen_m2=2800, added_cm=3, kept_share=0.9),
            overlay,
            replace(mill, added_cm=6, kept_share=0.75),
        )
        often = [replace(each, least_interval_years=interval_years) for each in layered]
        case = case_of(
            with_settings(
                replace(study, treatments=(*often, rebuild)),
                years=years,
                base_life_years=None,
                most_overlays=None,
            )
        )
        plan_yen, bound_yen, merged = objective_and_bound_yen(case)
        least_yen, _, exact = objective_and_bound_yen(case, max_values=10**6)
        assert exact.exact
        print(
            f"least interval {interval_years}, {years} years: "
            f"{len(merged.state_offset):,} states for {len(exact.state_offset):,}; "
            f"plan {plan_yen / least_yen - 1:+.3%}, bound {bound_yen / least_yen - 1:+.3%}"
        )
