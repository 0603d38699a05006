"""Writing the export of a synthetic town, and how its time and memory grow with the network."""

import os
import tempfile
from pathlib import Path

from tests.benchmarks.measuring import measure

# The plan is made beforehand, so that only the writing is measured.
WRITE = """
import pathlib, pickle, sys
from pavexl import export
book, path = map(pathlib.Path, sys.argv[2:])
getattr(export, sys.argv[1])(pickle.loads(book.read_bytes()), path)
"""
PLAN = """
import pathlib, pickle, sys
from pavexl.operations import actions
from pavexl.planning.examples import town_example
from pavexl.workbook.book import Book
book = actions.plan(Book(town_example("ja", int(sys.argv[1]))))
pathlib.Path(sys.argv[2]).write_bytes(pickle.dumps(book))
"""


def main():
    with tempfile.TemporaryDirectory() as folder:
        book, written = Path(folder) / "book", Path(folder) / "written"
        for sections in (300, 5_000, 100_000):
            measure("-c", PLAN, sections, book, runs=1)
            for writer in ("write_export", "write_csv"):
                before_s = os.times().children_user + os.times().children_system
                peak = measure("-c", WRITE, writer, book, written, runs=1).megabytes
                cpu_s = os.times().children_user + os.times().children_system - before_s
                writing = f"{cpu_s:.1f} s of CPU, {peak:.0f} MB"
                megabytes = written.stat().st_size / 1e6
                print(f"{sections:,} sections, {writer}: {writing}; file {megabytes:.1f} MB")
