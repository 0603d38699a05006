"""Fit to the inspections up to a year, and score the forecast on those after it.

The product's side goes through its commands: new, import --inspections, fit and forecast.
"""

import csv
import json
import subprocess
import sys
from collections import defaultdict
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import numpy as np

from pavexl.cells.years import fiscal_year
from tests.panels import iri_panel

SYRACUSE = Path(__file__).parents[3] / "shared" / "data" / "syracuse-inspections.csv"
SYRACUSE_CLASSES = {"PA": "B", "MA": "B", "CO": "C"}


class Visit(NamedTuple):
    year: int
    when: str
    value: float
    # The last repair on record, or "".
    repaired: str


class Panel(NamedTuple):
    index: str
    flags: tuple[str, ...]
    # By id: class, length and width; and the visits, oldest first.
    sections: dict
    visits: dict
    # An improvement of this much from one visit to the next betrays a repair.
    jump: float
    # +1 where more is better.
    sign: int
    poor: float


def syracuse():
    sections, visits = {}, defaultdict(list)
    with SYRACUSE.open(encoding="utf-8") as file:
        for row in sorted(csv.DictReader(file), key=lambda row: row["inspected"]):
            road_class = SYRACUSE_CLASSES.get(row["road_class"], "D")
            sections[row["id"]] = road_class, row["length_m"], float(row["width_m"] or 0) or 8
            year = fiscal_year(*map(int, row["inspected"].split("-")))
            visit = Visit(year, row["inspected"], float(row["rating"]), row["last_overlay_year"])
            visits[row["id"]].append(visit)
    flags = ("--set", "rating_best=10", "--set", "rating_worst=1")
    return Panel("rating", flags, sections, visits, jump=2, sign=1, poor=4.5)


def synthetic(seed):
    visits = defaultdict(list)
    for each in iri_panel(seed=seed)[0]:
        visit = Visit(each.year, str(each.year), each.measures["iri"], each.last_repair_year or "")
        visits[each.section_id].append(visit)
    sections = {each: ("BCD"[number % 3], 100, 6) for number, each in enumerate(visits)}
    return Panel("iri", (), sections, visits, jump=2, sign=-1, poor=6)


def unrepaired(panel, visits):
    """The visits from the first up to any repair, whether recorded or betrayed."""
    for count, (before, after) in enumerate(pairwise(visits), 1):
        if (
            after.repaired != before.repaired
            or panel.sign * (after.value - before.value) >= panel.jump
        ):
            return visits[:count]
    return visits


def pavexl(*arguments):
    command = [sys.executable, "-m", "pavexl", *map(str, arguments), "--lang", "en"]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
    if done.returncode:
        raise RuntimeError(done.stderr)
    return done.stdout


def forecasts(panel, known, last_year):
    """By method, the JSON of ``forecast``. With the latest inspection alone, fit is as released."""
    with TemporaryDirectory() as name:
        ledger, past, book, full = (Path(name, n) for n in ("a.csv", "b.csv", "a.xlsx", "b.xlsx"))
        columns = ["inspection_year", panel.index, "last_repair_year"]
        latest = [[key, *panel.sections[key], *visits[-1][1:]] for key, visits in known.items()]
        every = [[key, *visit[1:]] for key, visits in known.items() for visit in visits]
        write(ledger, ["id", "road_class", "length_m", "width_m", *columns], latest)
        write(past, ["id", *columns], every)
        period = ("--set", f"first_year={last_year + 1}", "--set", "years=12")
        pavexl("new", book, "--from", ledger, "--set-aside", *period, *panel.flags)
        pavexl("import", book, "--inspections", past, "--set-aside", "-o", full)
        for method, path in (("released fit", book), ("fit", full)):
            fitted = path.with_stem(f"{path.stem}-fitted")
            pavexl("fit", path, "-o", fitted)
            yield method, json.loads(pavexl("forecast", fitted, "--json"))


def write(path, header, rows):
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([header, *rows])


def backtest(name, panel, last_year):
    known = {
        key: [v for v in visits if v.year <= last_year] for key, visits in panel.visits.items()
    }
    known = {key: visits for key, visits in known.items() if visits}
    results = dict(forecasts(panel, known, last_year))
    cases = [
        (section["id"], known[section["id"]][-1], later)
        for section in results["fit"]["sections"]
        for later in unrepaired(
            panel, panel.visits[section["id"]][len(known[section["id"]]) - 1 :]
        )[1:]
    ]
    start, truth, gap_years = np.array([(a.value, b.value, b.year - a.year) for _, a, b in cases]).T
    area_m2 = np.array(
        [float(panel.sections[key][1]) * panel.sections[key][2] for key, _, _ in cases]
    )
    steps = [
        (b.value - a.value, b.year - a.year)
        for visits in known.values()
        for a, b in pairwise(visits)
        if len(unrepaired(panel, [a, b])) == 2
    ]
    slope = np.divide(*np.sum(steps, axis=0))

    def poor_share(values):
        return np.average(panel.sign * values < panel.sign * panel.poor, weights=area_m2)

    def report(method, values, note=""):
        error = np.abs(values - truth).mean()
        against_line = error / np.abs(start + slope * gap_years - truth).mean() - 1
        poor = f"poor {poor_share(values):.1%}"
        print(f"  {method:14} error {error:.3f} ({against_line:+4.0%}), {poor}{note}")

    scored = f"{len(cases):,} later inspections, {gap_years.mean():.1f} years on"
    print(f"{name}, fitted to {last_year}: {scored}; poor {poor_share(truth):.1%}")
    report("no change", start)
    report("straight line", start + slope * gap_years)
    for method, result in results.items():
        by_id = {each["id"]: each for each in result["sections"]}
        expected, low, high = (
            np.array(
                [by_id[key][end][result["years"].index(later.year)] for key, _, later in cases]
            )
            for end in ("expected", "low", "high")
        )
        report(method, expected, f", band covers {((low <= truth) & (truth <= high)).mean():.1%}")


def main():
    if SYRACUSE.exists():
        panel = syracuse()
        for last_year in (2005, 2003, 2007):
            backtest("Syracuse", panel, last_year)
    else:
        print(f"Syracuse is skipped: there is no {SYRACUSE.name}")
    for seed in (0, 1):
        backtest(f"Synthetic IRI panel {seed}", synthetic(seed), 2014)
