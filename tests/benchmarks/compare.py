"""The ``compare`` command on synthetic towns, beside ``plan`` and beside another release.

Set PAVEXL_BASELINE to the Python of an environment in which that release is installed.
"""

import os
import tempfile
from pathlib import Path

from pavexl.planning.examples import town_example
from tests.benchmarks.measuring import measure
from tests.studies import write_table


def main():
    for sections in (300, 5000):
        with tempfile.TemporaryDirectory() as folder:
            table = write_table(town_example("en", sections), Path(folder) / "town.csv")
            plan, compare = (measure("-m", "pavexl", c, table, runs=1) for c in ("plan", "compare"))
            print(f"{sections:,} sections: plan {plan}; compare {compare}", flush=True)
            if python := os.environ.get("PAVEXL_BASELINE"):
                other = measure("-P", "-m", "pavexl", "compare", table, runs=1, python=python)
                print(f"  baseline {other}; ratio {other.seconds / compare.seconds:.1f}")
