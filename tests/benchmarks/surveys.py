"""A 20 m survey from the raw file to a capped plan and an export, and at ten times its rows.

With PAVEXL_FORMAT_2 set as for ``releases``, that release plans the same units in the same run.
"""

import csv
import json
import os
import sys
import tempfile
from collections import defaultdict
from pathlib import Path

import numpy as np

from pavexl.operations import files
from tests.benchmarks.measuring import measure
from tests.benchmarks.releases import run
from tests.benchmarks.short_money import SHARED
from tests.studies import FIRST

CAP_YEN, COPIES = 200_000_000, 10


def written(path, header, rows):
    with path.open("w", encoding="cp932", newline="") as file:
        csv.writer(file).writerows([header, *rows])
    return path


def cap(copies=1):
    return "--annual-cap", copies * CAP_YEN, "--set", f"first_year={FIRST}"


def variance_kept(rows, sections):
    """Of cracking along the routes, with the two lanes averaged."""
    cracking = defaultdict(list)
    for row in rows:
        cracking[row[0], float(row[4])].append(float(row[7]))
    by_section, by_route = [], defaultdict(list)
    posts = (sections.number(key).astype(int) for key in ("start_m", "end_m"))
    for route, start_m, end_m in zip(sections.text("route"), *posts, strict=True):
        by_section.append([np.mean(cracking[route, at]) for at in range(start_m, end_m, 20)])
        by_route[route] += by_section[-1]
    within, along = (
        sum(len(x) * np.var(x) for x in each) for each in (by_section, by_route.values())
    )
    return 1 - within / along


def describe(source, rows):
    plan = json.loads(run(sys.executable, "-m", "pavexl", "plan", source, *cap(), "--json"))
    sites = [each for each in plan["sites"] if each["year"] < FIRST + 10]
    mixed = sum(len(each["treatments"]) > 1 for each in sites)
    kept = variance_kept(rows, files.load(source).study.sections)
    print(f"{len(plan['projects'])} sections keep {kept:.0%} of the variance in cracking")
    print(f"gap {1 - plan['total_lower_bound'] / plan['total_cost']:.2%}")
    median_m = np.median([each["length_m"] for each in sites])
    print(f"{len(sites)} sites in ten years, median {median_m:.0f} m; {mixed} change treatment")


def main():
    source = SHARED / "city" / "survey-20m.csv"
    if not source.is_file():
        print("The survey is not beside this checkout.")
        return
    header, *rows = csv.reader(source.read_text("cp932").splitlines())
    describe(source, rows)
    with tempfile.TemporaryDirectory() as name:
        folder, seconds = Path(name), {}
        many = [[f"{row[0]}.{n}", f"{row[1]}{n}", *row[2:]] for n in range(COPIES) for row in rows]
        for copies, table in ((1, source), (COPIES, written(folder / "many.csv", header, many))):
            book, export = folder / "book.xlsx", ("-o", folder / "export.xlsx", "--force")
            steps = {
                "plan -o": ("plan", table, *cap(copies), "-o", book, "--force"),
                "export --no-compare": ("export", book, *export, "--no-compare"),
                "export": ("export", book, *export),
            }
            for step, arguments in steps.items():
                found = measure("-m", "pavexl", *arguments, runs=3 if copies == 1 else 1)
                seconds[copies, step] = found.seconds
                print(f"{copies * len(rows):,} rows, {step}: {found}", flush=True)
        if python := os.environ.get("PAVEXL_FORMAT_2"):
            with_ids = [[f"U{n}", *row] for n, row in enumerate(rows)]
            units = written(folder / "units.csv", ["区間番号", *header], with_ids)
            arguments = "plan", units, *cap(), "-o", book, "--force"
            then = measure("-I", "-m", "pavexl", *arguments, runs=1, python=python)
            print(f"format 2, plan -o on the units: {then}")
            for step in ("export --no-compare", "export"):
                ratio = then.seconds / (seconds[1, "plan -o"] + seconds[1, step])
                print(f"  {ratio:.1f} times as long as plan -o and {step}")
