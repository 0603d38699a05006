"""Typing into Projects in LibreOffice, until Start says so: by column, beside the whole sheet."""

import tempfile
import time
from pathlib import Path
from statistics import median
from unittest.mock import patch

from pavexl.operations import actions, files
from pavexl.planning.examples import synthetic_network
from pavexl.workbook.book import Book
from tests.excel.hosts.office import Office
from tests.studies import with_settings

SECTIONS = 10_000


def seconds_for_an_edit(office, path):
    book = office.open(path)
    banner, cell = book.sheets[0].range("A3"), book.sheets[2].range("B100")

    def once(number):
        start = time.perf_counter()
        cell.raw_value = f"edit {number}"
        assert book.sheets[2].name in banner.raw_value, banner.raw_value
        return time.perf_counter() - start

    seconds = median(map(once, range(7)))
    office.call("close")
    return seconds


def main():
    book = actions.plan(Book(with_settings(synthetic_network(SECTIONS, "paper"), years=2)))
    with tempfile.TemporaryDirectory() as name:
        paths = [Path(name, f"{each}.xlsm") for each in ("by column", "whole")]
        files.save(book, paths[0])
        with patch("pavexl.workbook.sheets._LONG", ()):
            files.save(book, paths[1])
        office = Office(Path(name))
        try:
            by_column, whole = (seconds_for_an_edit(office, path) for path in paths)
        finally:
            office.stop()
    print(
        f"{SECTIONS:,} sections: {by_column:.3f} s an edit, {whole / by_column:.1f} times as fast"
    )
