"""A year's books kept by clicking, in a workbook of format 1 that is open in LibreOffice."""

import pytest

from pavexl.planning.history import Balance, balance_of
from pavexl.workbook.live.open_book import OpenBook
from tests.excel.books import OVERLAY_YEN, cell, notify, sheet, text
from tests.excel.format_1 import write_old_book

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("libreoffice")]


def test_the_old_word_stays_slipped_and_the_same_word_is_then_a_carry_over(office, tmp_path):
    book = office.open(write_old_book(tmp_path / "計画.xlsm"))

    def click(button):
        office.call("click", sheet(book, "start").name, button)
        return OpenBook(book).read().study

    status = cell(book, "works", 5, "status")
    status.value = "繰越"
    notify(book, 5, OVERLAY_YEN // 1000)
    assert not click("計画を修正").log_entry(5).settled
    assert "単位を付けて" in text(book, "start")

    notify(book, 5, None)
    slipped = click("計画を作成")
    assert (status.value, balance_of(slipped, 4).free_yen) == ("翌年度送り", OVERLAY_YEN)

    notify(book, 5, "28000千円")
    assert [(work.year, work.status) for work in click("計画を修正").works] == [(5, "allocated")]
    undone = click("直前の修正を取消")
    assert (undone.works, undone.log, undone.held) == (slipped.works, slipped.log, slipped.held)

    status.value = "繰越"
    assert balance_of(click("計画を作成"), 4) == Balance(OVERLAY_YEN, 0, OVERLAY_YEN)
    office.call("close")
