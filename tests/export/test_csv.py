"""The works as CSV."""

import csv
from collections import Counter
from dataclasses import replace
from datetime import datetime

import pytest
from openpyxl import load_workbook

from pavexl.cells.grid import Quantity
from pavexl.export import write_csv
from pavexl.ledger.wording import choice_words
from pavexl.model.columns import column_header
from tests.export.reading import planned, street, town_with_history, with_own_columns
from tests.rendering import convert
from tests.studies import office

WOULD_BE_CONVERTED = [
    *("0012", "12", "1-2", "1/2", "1:30", "1E5", "1,000", "(5)", "5%", "¥100", "１２", "1.10"),
    *("=x", "+1", "-a", "@SUM(A1)", '="a",b', "TRUE", "#N/A", "9" * 300),
    *("Mar-1", "1 Sep", "R5.4.1", "H30/4", "4月1日", "令和元年5月1日", "3 PM"),
]
LEFT_ALONE = ["P-1", "S-12", "R246", "市道1号線", "12k+300", "March Road", 'a,"b"', "𠮷田", "Ⅲ"]


def rows_of(study, path):
    write_csv(planned(study), path)
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def with_ids(ids):
    study = office(len(ids), mci=3.0)
    return replace(study, sections=replace(study.sections, ids=ids))


def test_it_lists_every_work_in_yen_with_those_of_removed_sections(tmp_path):
    study = town_with_history("ja", money_unit="million_yen")
    rows, outcome = rows_of(study, tmp_path / "works"), planned(study).outcome
    by_year = Counter()
    for row in rows:
        by_year[int(row["年度"])] += int(row["修繕費(円)"])
    assert [by_year[year] for year in outcome.years] == outcome.request_yen.tolist()
    assert len(rows) == (outcome.simulation.treatments >= 0).sum() + len(outcome.retired_works)
    assert (rows[0]["和暦"], rows[0]["区分"], rows[-1]["区分"]) == ("令和9", "確定", "計画")


def test_it_has_the_byte_order_mark_and_line_ends_that_excel_expects(tmp_path):
    rows = rows_of(town_with_history("ja"), tmp_path / "works")
    data = (tmp_path / "works").read_bytes()
    assert data.startswith("\ufeff年度,".encode())
    assert data.count(b"\r\n") == data.count(b"\n") == len(rows) + 1


@pytest.mark.parametrize("text", WOULD_BE_CONVERTED)
def test_text_that_excel_would_convert_is_a_formula_that_yields_it(text, tmp_path):
    assert rows_of(with_ids([text]), tmp_path / "works")[0]["ID"].startswith('="')


def test_other_text_is_written_as_it_is(tmp_path):
    rows = rows_of(with_ids(LEFT_ALONE), tmp_path / "works")
    assert {row["ID"] for row in rows} == set(LEFT_ALONE)


@pytest.mark.slow
def test_a_spreadsheet_shows_each_id_as_it_was_typed(tmp_path):
    # Unlike Excel, LibreOffice without a window does not take the encoding from the mark.
    ids = [text for text in WOULD_BE_CONVERTED + LEFT_ALONE if text.isascii()]
    write_csv(planned(with_ids(ids)), tmp_path / "works.csv")
    [opened] = convert([tmp_path / "works.csv"], "xlsx", tmp_path / "opened")
    headers, *rows = load_workbook(opened, data_only=True).active.values
    assert {row[headers.index("ID")] for row in rows} == set(ids)


def test_a_work_has_its_route_posts_marks_and_site(tmp_path):
    study = street([3.0, 3.0, 3.0], route=["101", "101", "007"], bus_route=1)
    rows = rows_of(study, tmp_path / "works")[:3]
    assert [row["Route number"] for row in rows] == ["101", "101", '="007"']
    assert [row["Site"] for row in rows] == ["1", "1", "2"]
    assert [row[column_header("start_m", "en")] for row in rows] == ["0", "100", "200"]
    assert rows[0][column_header("bus_route", "en")] == choice_words("bus_route", "en")[1.0]


def test_the_users_own_columns_come_along_as_the_sheet_showed_them(tmp_path):
    own = {
        "Households": [12.0],
        "Code": [Quantity(7, label="007")],
        "Heavy": [Quantity(0.08, "%", 100)],
        "Opened": [datetime(2001, 4, 1)],
        "Blank": [None],
    }
    row = rows_of(with_own_columns(office(mci=3.0), own), tmp_path / "works")[0]
    assert [row[header] for header in own] == ["12", '="007"', '="8%"', '="2001-04-01"', ""]
