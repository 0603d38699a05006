"""Text that XlsxWriter would take for something else reads back as it was."""

import pytest
from openpyxl import load_workbook
from xlsxwriter import Workbook

from pavexl.xlsx.cells import write_cell

TEXTS = ["<r>a</r>", "<r>", "=1+1", "http://a.jp", "0012"]


@pytest.mark.parametrize("has_format", [True, False])
def test_text_stays_text(has_format, tmp_path):
    with Workbook(tmp_path / "cells.xlsx") as workbook:
        sheet, look = workbook.add_worksheet(), workbook.add_format() if has_format else None
        for row, text in enumerate(TEXTS):
            write_cell(sheet, row, 0, text, look)
    cells = load_workbook(tmp_path / "cells.xlsx").active["A"]
    assert [(cell.value, cell.data_type) for cell in cells] == [(text, "s") for text in TEXTS]
