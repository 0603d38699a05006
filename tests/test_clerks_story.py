"""The Japanese guide, followed on a synthetic city for three years by typing and clicking."""

import re
from pathlib import Path

import pytest
import xlwings as xw

from pavexl.files import read_grids
from pavexl.operations.buttons import BUTTONS
from pavexl.planning.history.balance import balance_of
from pavexl.words import say
from pavexl.workbook.live.open_book import OpenBook
from pavexl.workbook.sheets.start import AMOUNT_COLUMN, AMOUNT_ROW
from tests.excel.books import pavexl, sheet, text
from tests.excel.hosts.simulated import SimulatedExcel

DOCS = Path(__file__).parents[1] / "docs"
GUIDE = (DOCS / "guide.ja.md").read_text(encoding="utf-8")
MACROS = {say("ja", f"excel.button.{each.name}"): f"Pavexl{each.name}" for each in BUTTONS}
CAP_YEN = 30_000_000


class Clerk:
    """Types into the open workbook and presses buttons by their captions."""

    def __init__(self, path):
        self.excel = SimulatedExcel(path)
        self._read()

    def press(self, caption, choosing=None):
        self.excel.chosen_file = str(choosing) if choosing else False
        self.excel.click(MACROS[caption])
        assert not self.excel.alerts
        assert say("ja", "sheets.start.severity.error") + " |" not in self.sees("start")
        self._read()

    def sees(self, sheet_key):
        return text(self.excel.book, sheet_key)

    def types(self, sheet_key, row, **cells):
        """``row`` is a year of the log, or a setting's key."""
        rows = self.book.found[sheet_key].rows
        self._fill(sheet_key, next(at for key, at in rows.items() if key[0] == row), cells)

    def marks(self, site, **cells):
        """In the row of Works that starts the site."""
        first = (site[0].section_id, site[0].year)
        (work,) = (each for each in self.study.works if (each.section_id, each.year) == first)
        self._fill("works", work.origin.row, cells)

    def adds(self, sheet_key, **cells):
        found = self.book.found[sheet_key]
        self._fill(sheet_key, max(found.rows.values(), default=found.header_row) + 1, cells)
        self._read()

    def notifies(self, amount):
        start = sheet(self.excel.book, "start")
        start.range((AMOUNT_ROW + 1, AMOUNT_COLUMN + 1)).value = amount
        self.press("計画を修正")

    def works(self, year):
        return [each for each in self.study.works if each.year == year]

    def sites(self, year):
        sites = {}
        for work in self.works(year):
            sites.setdefault(work.site, []).append(work)
        return list(sites.values())

    def _fill(self, sheet_key, row, cells):
        columns = self.book.found[sheet_key].columns
        for key, value in cells.items():
            sheet(self.excel.book, sheet_key).range((row + 1, columns[key] + 1)).value = value

    def _read(self):
        self.book = OpenBook(self.excel.book).read()
        self.study = self.book.study
        assert self.book.problems == ()


@pytest.fixture
def clerk(tmp_path):
    path = tmp_path / "舗装修繕計画.xlsm"
    pavexl("new", path, "--lang", "ja", "--set", "first_year=2026", "--set", "years=12")
    yield Clerk(path)
    if hasattr(xw.Book, "_mock_caller"):
        del xw.Book._mock_caller


def yen(works):
    return sum(work.price_yen for work in works)


def ids(works):
    return {work.section_id for work in works}


def planned_in(study, year):
    return {work.section_id for work in study.held.works if work.year == year}


@pytest.mark.slow
def test_three_years_of_a_city(clerk, shared, tmp_path):
    ledger, survey = shared / "city" / "ledger-2024.xlsx", shared / "city" / "survey-2027.csv"
    clerk.press("台帳を取込", ledger)
    assert "24.576 km" in clerk.sees("account")
    clerk.types("settings", "annual_cap", value="3,000万円")
    clerk.press("計画を作成")
    clerk.types("log", 2026, instruction="要求を記録")
    clerk.press("計画を修正")
    requested_yen, requested = (
        clerk.study.log_entry(2026).requested_yen,
        planned_in(clerk.study, 2026),
    )
    assert 0.8 * CAP_YEN < requested_yen <= CAP_YEN

    # 2026: a cut, a contract that saves money, and a carry-over.
    clerk.notifies("2,400万円")
    sites = clerk.sites(2026)
    assert ids(clerk.works(2026)) < requested
    assert 0 <= balance_of(clerk.study, 2026).free_yen == 24_000_000 - sum(map(yen, sites))
    free_yen, let, late = balance_of(clerk.study, 2026).free_yen, sites[0], sites[-1]
    assert let is not late
    clerk.marks(let, site_price_yen=yen(let) - 1_000_001)
    clerk.press("計画を修正")
    assert {work.status for work in clerk.sites(2026)[0]} == {"contracted"}
    assert balance_of(clerk.study, 2026).free_yen == free_yen + 1_000_001
    for site in sites:
        clerk.marks(site, site_status="繰越" if site is late else "実施済")
    clerk.press("計画を修正")
    first_year = balance_of(clerk.study, 2026)
    assert (first_year.carried_yen, first_year.free_yen) == (yen(late), free_yen + 1_000_001)
    assert not ids(late) & planned_in(clerk.study, 2027)

    # 2027: the amount, a supplementary budget, and a new survey.
    clerk.notifies("26,000千円")
    funded, request = clerk.works(2027), clerk.study.log_entry(2027).requested_yen
    clerk.types("log", 2027, notified_yen="4,000万円")
    clerk.press("計画を修正")
    assert ids(funded) < ids(clerk.works(2027))
    entry = clerk.study.log_entry(2027)
    assert (entry.requested_yen, entry.earlier_amounts_yen) == (request, (26_000_000,))
    assert 26_000_000 < balance_of(clerk.study, 2027).spent_yen <= 40_000_000
    for site in (late, *clerk.sites(2027)):
        clerk.marks(site, site_status="実施済")
    clerk.press("台帳を取込", survey)
    assert [each.year for each in clerk.study.inspections.of("101-01")] == [2024, 2027]
    clerk.press("計画を修正")
    second_year = balance_of(clerk.study, 2027)

    # 2028: a repaired section is split and another handed over, and the old ledger comes again.
    split, handed_over = let[0].section_id, funded[0].section_id
    clerk.press("分割・統合・移管")
    clerk.adds("section_changes", kind="分割", old_ids=split, lengths_m="30")
    clerk.adds("section_changes", kind="移管", old_ids=handed_over)
    clerk.press("計画を修正")
    clerk.press("台帳を取込", ledger)
    present, pieces = set(clerk.study.sections.ids), {f"{split}-1", f"{split}-2"}
    assert (len(present), pieces <= present, {split, handed_over} & present) == (224, True, set())
    assert clerk.study.sections.number("inspection_year")[0] == 2027
    clerk.notifies("3,000万円")
    assert not pieces & planned_in(clerk.study, 2028)
    assert 0 < balance_of(clerk.study, 2028).spent_yen <= CAP_YEN

    # Nothing that came later has moved a yen of the years before.
    assert balance_of(clerk.study, 2026) == first_year
    assert balance_of(clerk.study, 2027) == second_year
    assert clerk.study.log_entry(2026).requested_yen == requested_yen
    clerk.press("計画書を出力")
    (export,) = tmp_path.glob("*.xlsx")
    assert not any("議員要望" in str(row) for grid in read_grids(export) for row in grid.rows)


def test_the_guide_names_only_buttons_and_pictures_that_exist():
    pressed = set(re.findall("［(.+?)］", GUIDE))
    assert pressed - {"コンテンツの有効化", "再表示"} <= MACROS.keys()
    assert {"計画を修正", "台帳を取込", "計画書を出力", "分割・統合・移管"} <= pressed
    assert all((DOCS / link).exists() for link in re.findall(r"\]\(([^)#]+)", GUIDE))
