"""Whatever stands in a sheet, it is read or refused: no row vanishes, and nothing crashes."""

from contextlib import suppress
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pavexl.cells.grid import Grid, Quantity, Unreadable
from pavexl.ledger.own_sheet import read_sections
from pavexl.problems import InputError
from tests.ledger.ledgers import imported, values

HEADERS = ["id", "No.", "路線名", "延長", "延長(km)", "面積", "起点", "終点", "健全性", "道路種別"]
HEADERS += ["施工年度", "補修年度", "MCI", "工区", "備考", "(m)", "単価:overlay", None]
CELLS = [None, None, " ", "A", "B", "C", "100", 100.0, 0, -1, "1,200", "1,5", "〃", "合計", "-"]
CELLS += ["※注", "1k+200", "H20", "Ⅱ", "1e999", True, date(2020, 1, 2), "id", "延長", "国道"]
CELLS += [Unreadable("error", "#N/A"), Quantity(0.5, "%", 100)]


@st.composite
def grids(draw):
    width = draw(st.integers(1, 5))
    headers = draw(st.lists(st.sampled_from(HEADERS), min_size=width, max_size=width))
    rows = draw(st.lists(st.lists(st.sampled_from(CELLS), max_size=width + 1), max_size=6))
    merged = draw(st.sampled_from([(), ((0, 0, 1, 0),), ((0, 0, 0, 7),), ((1, 1, 9, 1),)]))
    return Grid(
        "Ledger", [headers, *rows], merged=merged, delimiter=draw(st.sampled_from(["", ";"]))
    )


@pytest.mark.slow
@settings(max_examples=1000)
@given(grids(), st.booleans())
def test_any_sheet_is_read_or_refused(grid, is_update):
    read = read_sections(grid)
    assert len(read.sections.rows) == len(read.sections.ids)
    book = imported("id,length_m\nA,100\n") if is_update else None
    with suppress(InputError):
        ids = imported(grid, book, set_aside=True).study.sections.ids
        assert all(ids)
        assert len(set(ids)) == len(ids)


CLUTTER = [[], ["小計", None, 300], ["※ 延長は実測値"], ["区間番号", "路線名", "延長(m)"]]


@given(st.lists(st.integers(20, 5000) | st.sampled_from(CLUTTER), min_size=1), st.integers(0, 3))
def test_every_section_is_read_however_the_clutter_falls(entries, margin):
    rows = [
        [f"S{row}", "本町線", f"{entry:,}"] if isinstance(entry, int) else entry
        for row, entry in enumerate([100, *entries])
    ]
    sheet = [[None] * margin + row for row in (["舗装台帳"], CLUTTER[-1], *rows)]
    lengths = [entry for entry in entries if isinstance(entry, int)]
    assert values(imported(sheet))["length_m"] == [100, *lengths]
