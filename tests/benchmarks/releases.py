"""``plan``, ``revise`` and ``compare`` under tight caps, and start-up, beside the two releases.

Set PAVEXL_FORMAT_2 and PAVEXL_FORMAT_1 to the Pythons of environments in which those releases are
installed. Each release works on workbooks that it wrote itself. The runs take turns, so that a
machine whose speed drifts treats both alike, and the median pair is given.
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from pavexl.planning.examples import paper_example
from tests.benchmarks.measuring import measure
from tests.benchmarks.short_money import SHARED
from tests.studies import FIRST, write_table

PAIRS, START_UP_PAIRS = 3, 15
CUT_SHARE = 0.8
# The towns are at 30% and 40% of their need.
CAPS_YEN = {"city": 40_000_000, "300": 38_750_000, "5000": 808_000_000}

# Run by each release. A town is the example of that many sections.
MAKE_WORKBOOK = """
import sys
from datetime import date
from pathlib import Path
from pavexl.operations import files
from pavexl.planning.examples import town_example
from pavexl.workbook.book import Book
source, path = sys.argv[1], Path(sys.argv[2])
town = lambda: Book(town_example("en", int(source), date(2026, 12, 20)))
files.save(town() if source.isdigit() else files.load(Path(source)), path)
"""


def run(python, *arguments):
    command = [python, "-I", *map(str, arguments)]
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def median_pair(ours, theirs, python, pairs):
    found = [
        (
            measure("-m", "pavexl", *ours, runs=1),
            measure("-I", "-m", "pavexl", *theirs, runs=1, python=python),
        )
        for _ in range(pairs)
    ]
    return sorted(found, key=lambda pair: pair[1].seconds / pair[0].seconds)[pairs // 2]


def commands(python, name, folder):
    """By command: its arguments, and the workbook that it writes."""
    folder.mkdir()
    blank, planned, revised = (folder / f"{each}.xlsx" for each in ("blank", "plan", "revise"))
    source = SHARED / "city" / "ledger-2024.xlsx" if name == "city" else name
    run(python, "-c", MAKE_WORKBOOK, source, blank)
    cap = ["--annual-cap", CAPS_YEN[name], "--set", f"first_year={FIRST}"]
    cut = ["--notified", f"{FIRST}={int(CUT_SHARE * CAPS_YEN[name])}"]
    return {
        "plan": (["plan", blank, *cap, "-o", planned, "--force"], planned),
        "revise": (["revise", planned, *cut, "-o", revised, "--force"], revised),
        "compare": (["compare", planned], None),
        "compare, unplanned": (["compare", blank, *cap], None),
    }


def total_and_gap(python, workbook):
    plan = json.loads(run(python, "-m", "pavexl", "plan", workbook, "--json"))
    return plan["total_cost"], 1 - plan["total_lower_bound"] / plan["total_cost"]


def beside_format_2(python, name):
    with tempfile.TemporaryDirectory() as folder:
        ours = commands(sys.executable, name, Path(folder, "ours"))
        theirs = commands(python, name, Path(folder, "theirs"))
        for command, (arguments, written) in ours.items():
            pairs = 1 if name == "5000" and not written else PAIRS
            now, then = median_pair(arguments, theirs[command][0], python, pairs)
            line = (
                f"{name}, {command}: {now} against {then}; {then.seconds / now.seconds:.1f} times"
            )
            if written:
                total_yen, gap = total_and_gap(sys.executable, written)
                was_yen, was_gap = total_and_gap(python, theirs[command][1])
                line += f"; total {total_yen / was_yen - 1:+.2%}; gap {gap:.2%} ({was_gap:.2%})"
            print(line, flush=True)


def start_up_beside_format_1(python):
    with tempfile.TemporaryDirectory() as folder:
        table = write_table(paper_example("en"), Path(folder) / "paper.csv")
        for arguments in (["--version"], ["plan", table, "--preset", "paper", "--json"]):
            now, then = median_pair(arguments, arguments, python, START_UP_PAIRS)
            print(f"{arguments[0]}: {now} against {then}; ratio {now.seconds / then.seconds:.2f}")


def main():
    if python := os.environ.get("PAVEXL_FORMAT_1"):
        start_up_beside_format_1(python)
    if python := os.environ.get("PAVEXL_FORMAT_2"):
        for name in CAPS_YEN:
            if name != "city" or SHARED.is_dir():
                beside_format_2(python, name)
    else:
        print("PAVEXL_FORMAT_2 is not set, so there is nothing to run beside.")
