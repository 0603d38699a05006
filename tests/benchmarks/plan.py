"""The whole ``plan`` command on synthetic networks over 40 years, beside a plain recursion."""

import tempfile
import time
from pathlib import Path

from pavexl.planning.examples import synthetic_network
from tests import plain_recursion
from tests.benchmarks.measuring import measure
from tests.studies import write_table

YEARS = 40
SAMPLE = 30
PAIRS = 7


def plan_command(folder, sections, preset, runs=3):
    table = write_table(synthetic_network(sections, preset), Path(folder) / "projects.csv")
    flags = ["--preset", preset, "--set", f"years={YEARS}", "--json"]
    return measure("-m", "pavexl", "plan", table, *flags, runs=runs)


def plain_seconds(sections):
    table = synthetic_network(sections, "paper").sections
    start = time.perf_counter()
    for row in range(SAMPLE):
        plain_recursion.optimum(plain_recursion.project_at(table, row), YEARS)
    return (time.perf_counter() - start) * sections / SAMPLE


def main():
    with tempfile.TemporaryDirectory() as folder:
        # In turns, so that a machine whose speed drifts treats both alike.
        pairs = [
            (plan_command(folder, 10_000, "paper", 1), plain_seconds(10_000)) for _ in range(PAIRS)
        ]
        pairs.sort(key=lambda pair: pair[1] / pair[0].seconds)
        small, plain = pairs[PAIRS // 2]
        lowest, highest = (pair[1] / pair[0].seconds for pair in (pairs[0], pairs[-1]))
        print(f"plain recursion, 10,000 projects (from {SAMPLE}): {plain:.0f} s")
        print(f"plan, paper preset, 10,000: {small}; {plain / small.seconds:.0f} times faster")
        print(f"  the median of {PAIRS} pairs, which ran from {lowest:.0f} to {highest:.0f}")
        large = plan_command(folder, 100_000, "paper")
        growth = f"{large.seconds / small.seconds:.1f} times the time, "
        growth += f"{large.megabytes / small.megabytes:.1f} times the memory"
        print(f"plan, paper preset, 100,000: {large}; {growth}")
        print(f"plan, office preset, 10,000: {plan_command(folder, 10_000, 'office')}")
