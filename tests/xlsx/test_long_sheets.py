import re
from datetime import date
from io import BytesIO
from zipfile import ZipFile

from xlsxwriter import Workbook

from pavexl.xlsx.cells import write_cell
from pavexl.xlsx.long_sheets import LongSheet

ROWS = [
    [1, 0.1 + 0.2, "=A1", None, 1e22, True],
    [],
    [None, " <r>&\x01", "<r>x</r>", date(2027, 4, 1), float("inf"), "あ" * 40_000],
    [-3.0, "", 12345678901234567, "=A1"],
]


def parts(kind, write):
    data = BytesIO()
    with Workbook(data, {"in_memory": True}) as workbook:
        sheet, bold = workbook.add_worksheet("S", kind), workbook.add_format({"bold": True})
        sheet.set_row(2, 30)
        sheet.set_row(4, None, bold)
        sheet.set_column(2, 2, 20, bold)
        sheet.write_formula(1, 0, "=1+1")
        write(sheet, [None, None, bold, None, bold, None])
    with ZipFile(data) as archive:
        texts = {name: archive.read(name).decode() for name in archive.namelist()}
    return {name: re.sub(' spans=".*?"', "", texts[name]) for name in texts if name[:2] == "xl"}


def test_the_short_cut_writes_what_xlsxwriter_does():
    def one_by_one(sheet, looks):
        for row, cells in enumerate(ROWS, 1):
            for column, cell in enumerate(cells):
                if cell is not None:
                    write_cell(sheet, row, 1 + column, cell, looks[column])

    at_once = parts(LongSheet, lambda sheet, looks: sheet.write_rows(1, 1, ROWS, looks))
    assert at_once == parts(None, one_by_one)
    assert "0.30000000000000004" in at_once["xl/worksheets/sheet1.xml"]
