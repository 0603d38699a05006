import re
from datetime import date
from io import BytesIO
from zipfile import ZipFile

from xlsxwriter import Workbook

from pavexl.xlsx.long_sheets import LONG_ROWS, LongSheet, write_rows

ROWS = [
    [1, 0.1 + 0.2, "=A1", None, 1e22, True],
    [],
    [None, " <r>&\x01", "<r>x</r>", date(2027, 4, 1), float("inf"), "あ" * 40_000],
    [-3.0, "", 12345678901234567, "=A1", 1.5e-7],
    *([number] for number in range(LONG_ROWS)),
]


def parts(kind):
    data = BytesIO()
    with Workbook(data, {"in_memory": True}) as workbook:
        sheet, bold = workbook.add_worksheet("S", kind), workbook.add_format({"bold": True})
        sheet.set_row(2, 30)
        sheet.set_row(4, None, bold)
        sheet.set_column(2, 2, 20, bold)
        sheet.write_formula(1, 0, "=1+1")
        write_rows(sheet, 1, 1, ROWS, [None, None, bold, None, bold, None])
        assert isinstance(sheet.table[1][3], str) == (kind is LongSheet)
        sheet.write_number(1, 1, 7)
    with ZipFile(data) as archive:
        texts = {name: archive.read(name).decode() for name in archive.namelist()}
    return {name: re.sub(' spans=".*?"', "", texts[name]) for name in texts if name[:2] == "xl"}


def test_the_short_cut_writes_what_xlsxwriter_does():
    at_once = parts(LongSheet)
    assert at_once == parts(None)
    assert "0.30000000000000004" in at_once["xl/worksheets/sheet1.xml"]
