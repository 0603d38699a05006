"""Writing the export of a synthetic town, and how its time and memory grow with the network."""

import os
import tempfile
from pathlib import Path

from tests.benchmarks.measuring import measure

WRITERS = {
    "plan": "write_export(book, path)",
    "with the appendix": "write_export(book, path, appendix=True)",
    "CSV": "write_csv(book, path)",
}
# The plan is made beforehand, so that only the writing is measured.
LOAD = """
import pathlib, pickle, sys
from pavexl.export import write_csv, write_export
book, path = pickle.loads(pathlib.Path(sys.argv[1]).read_bytes()), pathlib.Path(sys.argv[2])
"""
PLAN = """
import dataclasses, pathlib, pickle, sys
from pavexl.operations import actions
from pavexl.planning.examples import town_example
from pavexl.workbook.book import Book
study = dataclasses.replace(town_example("ja", int(sys.argv[1])), geometry={})
pathlib.Path(sys.argv[2]).write_bytes(pickle.dumps(actions.plan(Book(study))))
"""


def main():
    with tempfile.TemporaryDirectory() as folder:
        book, written = Path(folder) / "book", Path(folder) / "written"
        for sections in (300, 5_000, 20_000):
            measure("-c", PLAN, sections, book, runs=1)
            for name, call in WRITERS.items():
                before_s = os.times().children_user + os.times().children_system
                peak = measure("-c", LOAD + call, book, written, runs=1).megabytes
                cpu_s = os.times().children_user + os.times().children_system - before_s
                writing = f"{cpu_s:.1f} s of CPU, {peak:.0f} MB"
                megabytes = written.stat().st_size / 1e6
                print(f"{sections:,} sections, {name}: {writing}; file {megabytes:.1f} MB")
