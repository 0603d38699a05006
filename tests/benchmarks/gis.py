"""CPU time and memory at two sizes: GIS files of synthetic lines in, workbook and maps out."""

import os
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import numpy as np

from pavexl.files.gis.layer import MAX_POINTS
from pavexl.model.sections import SectionTable
from pavexl.planning.examples import town_example
from pavexl.planning.routes import runs_of
from tests.benchmarks.measuring import measure
from tests.gis.shapes import feature, write_geojson, write_shapefile

SIZES = (5_000, 50_000)
IMPORT = """
import sys
from pathlib import Path
from pavexl.operations import files
book = files.load(Path(sys.argv[1]))
assert len(book.study.geometry) == len(book.study.sections)
files.save(book, Path(sys.argv[2]), force=True)
"""
REFUSE = """
import sys
from pavexl.files import read_grids
try:
    read_grids(sys.argv[1])
except ValueError as error:
    sys.exit(error.problems[0].key != "tables.too_many_points")
sys.exit(1)
"""
# Two years with no cap, so that the plan is a small part of the time.
EXPORT = ("-m", "pavexl", "export", "--set", "years=2", "--force")


def features_of(town):
    sections = town.sections
    columns = zip(sections.ids, sections.text("name"), sections.number("mci").tolist(), strict=True)
    return [
        feature(town.geometry[key].parts[0], 区間ID=key, 路線名=name, 幅員=6, MCI=mci)
        for key, name, mci in columns
    ]


def cpu_and_memory(*python_arguments):
    start = sum(os.times()[2:4])
    measured = measure(*python_arguments, runs=1)
    return measured._replace(seconds=sum(os.times()[2:4]) - start)


def seconds_for_neighbours(town):
    start = time.process_time()
    runs_of(town)
    return time.process_time() - start


def main():
    with tempfile.TemporaryDirectory() as name:
        folder, results = Path(name), {}
        for count in SIZES:
            town, book = town_example("ja", count), folder / "book.xlsx"
            features = features_of(town)
            sources = [write_geojson(folder / "a.geojson", features)]
            sources.append(write_shapefile(folder / f"{count}.shp", features, epsg=6678))
            steps = {f"{each.suffix} to a workbook": ("-c", IMPORT, each, book) for each in sources}
            steps["workbook to plan and maps"] = (*EXPORT, book, "-o", folder / "plan.xlsx")
            steps["workbook to plan and GeoJSON"] = (*EXPORT, book, "-o", folder / "plan.geojson")
            points = sum(each.point_count for each in town.geometry.values())
            print(f"{count:,} lines, {points:,} points")
            for step, arguments in steps.items():
                now = cpu_and_memory(*arguments)
                first = results.setdefault(step, now)
                times = np.divide(now, first)
                print(f"  {step}: {now} (time x{times[0]:.1f}, memory x{times[1]:.1f})")
            no_posts = SectionTable(town.sections.ids, {}, town.sections.texts)
            by_lines = seconds_for_neighbours(replace(town, sections=no_posts))
            by_posts = seconds_for_neighbours(town)
            print(f"  neighbours: {by_posts:.2f} s by posts, {by_lines:.2f} s by lines")
        oversized = feature(np.full((MAX_POINTS + 1, 2), 35.1234567), id="1")
        path = write_geojson(folder / "oversized.geojson", [oversized])
        print(
            f"One point too many is refused in {cpu_and_memory('-c', REFUSE, path).seconds:.1f} s"
        )
