"""Odd and damaged files are read or refused with a message, and cost what they hold."""

import random
import tracemalloc
from contextlib import suppress
from io import BytesIO
from zipfile import ZipFile

import pytest

from pavexl.files import read_grids
from pavexl.problems import InputError
from tests.ledger.ledgers import (
    JAPANESE,
    KEYS,
    PAPER,
    ROWS,
    as_csv,
    imported,
    refused,
    values,
    write_xlsx,
)


def repacked(path, change):
    """``change`` takes a part's name and bytes, and gives new ones."""
    with ZipFile(BytesIO(path.read_bytes())) as old, ZipFile(path, "w") as new:
        for name in old.namelist():
            new.writestr(*change(name, old.read(name)))
    return path


def test_parts_named_with_backslashes_are_read(tmp_path):
    path = write_xlsx(tmp_path / "ledger.xlsx", {"A": [KEYS, *ROWS]})
    repacked(path, lambda name, data: (name.replace("/", "\\"), data))
    assert values(imported(path)) == PAPER


@pytest.mark.slow
@pytest.mark.parametrize(
    ("sheet", "cell"), [(0, "Z200000"), (1, "XFD200000"), (0, "XFD3"), (0, "XFD1")]
)
def test_a_far_memo_costs_little_memory_and_changes_no_value(sheet, cell, tmp_path):
    rows = [[row[0], (row[1] / 1000, '0.0"km"'), *row[2:]] for row in ROWS]
    path = write_xlsx(
        tmp_path / "ledger.xlsx",
        {"A": [KEYS, *rows], "B": []},
        lambda workbook: workbook.worksheets()[sheet].write(cell, "memo"),
    )
    tracemalloc.start()
    try:
        assert values(imported(path)) == PAPER
        assert tracemalloc.get_traced_memory()[1] < 50e6
    finally:
        tracemalloc.stop()


def test_more_columns_than_a_sheet_holds_are_refused():
    assert refused("id,length_m\n" + "A,100\n" * 50 + "1," * 16_384) == [("too_many_columns", "")]


def test_too_little_memory_gives_a_message(tmp_path, monkeypatch):
    def exhausted(*arguments):
        raise MemoryError

    (path := tmp_path / "ledger.csv").write_text("id,length_m\nA,100\n")
    monkeypatch.setattr("pavexl.files.text.read_text", exhausted)
    assert refused(path) == [("out_of_memory", "")]


SCRAPS = [
    b'"',
    b"<",
    b">",
    b"9" * 12,
    b"-1",
    b"\x00",
    b"\xff",
    b",",
    b"\n",
    b"</c>",
    b"1e999",
    b"ZZZZ",
]


def mutated(data, chance):
    for _ in range(chance.randint(1, 3)):
        at = chance.randrange(len(data) + 1)
        scrap = chance.choice([*SCRAPS, b"", data[at : at + 60] * 2, chance.randbytes(2)])
        data = data[:at] + scrap + data[at + chance.choice([0, 1, 1, 8]) :]
    return data


def sample_ods(path):
    from odf import opendocument, table, text

    document, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="A")
    for cells in [KEYS, *ROWS]:
        sheet.addElement(row := table.TableRow(numberrowsrepeated=1))
        for value in cells:
            kind = (
                {"valuetype": "string"}
                if isinstance(value, str)
                else {"valuetype": "float", "value": value}
            )
            row.addElement(cell := table.TableCell(numbercolumnsrepeated=1, **kind))
            cell.addElement(text.P(text=str(value)))
    document.spreadsheet.addElement(sheet)
    document.save(path)


def sample_xls(path):
    import xlwt

    sheet = (workbook := xlwt.Workbook()).add_sheet("A")
    for row, cells in enumerate([KEYS, *ROWS]):
        for column, value in enumerate(cells):
            sheet.write(row, column, value)
    workbook.save(path)


def sample_xlsx(path):
    rows = [[*row[:1], (row[1], '0"m"'), *row[2:], (45_000, "yyyy-mm-dd")] for row in ROWS]
    write_xlsx(
        path,
        {"A": [[*JAPANESE, "点検日"], *rows]},
        lambda book: book.worksheets()[0].merge_range("L2:L4", "x"),
    )


SAMPLES = {
    "utf-8": lambda path: path.write_bytes(as_csv([JAPANESE, *ROWS]).encode()),
    "cp932": lambda path: path.write_bytes(as_csv([JAPANESE, *ROWS], ";").encode("cp932")),
    "utf-16": lambda path: path.write_bytes(as_csv([JAPANESE, *ROWS], "\t").encode("utf-16")),
    "xlsx": sample_xlsx,
    "ods": sample_ods,
    "xls": sample_xls,
}


def fuzz(kind, seeds, path):
    """How many of the damaged files were read. Anything but ``InputError`` fails."""
    SAMPLES[kind](path)
    whole, read = path.read_bytes(), 0
    for seed in seeds:
        chance = random.Random(seed)
        if whole.startswith(b"PK") and seed % 4:
            path.write_bytes(whole)
            part = chance.choice(
                ["sheet1.xml", "sheet1.xml", "workbook.xml", "Strings.xml", "styles.xml"]
            )
            part = "content.xml" if kind == "ods" else part
            repacked(
                path,
                lambda name, data, part=part, chance=chance: (
                    name,
                    mutated(data, chance) if name.endswith(part) else data,
                ),
            )
        else:
            path.write_bytes(mutated(whole, chance))
        with suppress(InputError):
            # A slip in a count must not turn a small file into a large grid.
            assert sum(len(row) for grid in read_grids(path) for row in grid.rows) < 2e6, seed
            read += bool(imported(path, set_aside=True))
    return read


@pytest.mark.parametrize("kind", SAMPLES)
def test_a_damaged_file_is_read_or_refused_with_a_message(kind, tmp_path):
    assert 0 < fuzz(kind, range(80), tmp_path / "ledger.data") < 80
