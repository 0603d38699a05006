"""Every kind of file gives the same table, or says just what is wrong with it."""

import re
from datetime import date
from io import BytesIO
from zipfile import ZIP_DEFLATED, ZipFile

import openpyxl
import pytest
import xlwt
from msoffcrypto.format.ooxml import OOXMLFile
from odf import opendocument, table, text

from pavexl.files import limits, read_grids
from pavexl.problems import InputError
from tests.ledger.ledgers import (
    JAPANESE,
    KEYS,
    PAPER,
    ROWS,
    account,
    as_csv,
    imported,
    refused,
    values,
    write_xlsx,
)


def rewritten(path, change):
    with ZipFile(path) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    with ZipFile(path, "w") as archive:
        for name, xml in parts.items():
            archive.writestr(name, change(xml))
    return path


def write_xls(path, rows, hidden_row=None):
    workbook = xlwt.Workbook()
    sheet = workbook.add_sheet("台帳")
    for row, cells in enumerate(rows):
        for column, cell in enumerate(cells):
            value, code = cell if isinstance(cell, tuple) else (cell, "General")
            if value == "#N/A":
                sheet.row(row).set_cell_error(column, "#N/A!")
            else:
                sheet.write(row, column, value, xlwt.easyxf(num_format_str=code))
        sheet.row(row).hidden = row == hidden_row
    workbook.save(path)
    return path


def write_ods(path, rows):
    """A cell given as a dict has those attributes."""
    document, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="台帳")
    for cells in rows:
        sheet.addElement(row := table.TableRow())
        for cell in cells:
            if isinstance(cell, str):
                element = table.TableCell(valuetype="string")
                element.addElement(text.P(text=cell))
            else:
                given = cell if isinstance(cell, dict) else {"valuetype": "float", "value": cell}
                element = table.TableCell(**given)
            row.addElement(element)
    sheet.addElement(blanks := table.TableRow(numberrowsrepeated=1_000_000))
    blanks.addElement(table.TableCell(numbercolumnsrepeated=1024))
    document.spreadsheet.addElement(sheet)
    document.save(str(path))
    return path


@pytest.fixture
def xlsx(tmp_path):
    return write_xlsx(tmp_path / "ledger.xlsx", {"台帳": [JAPANESE, *ROWS]})


@pytest.mark.parametrize("delimiter", [",", "\t", ";", "|"])
@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "cp932", "euc_jp", "iso2022_jp", "utf-16", "utf-16-le", "utf-16-be"],
)
def test_any_encoding_and_delimiter_give_the_same_table(tmp_path, encoding, delimiter):
    path = tmp_path / "ledger.csv"
    path.write_bytes(as_csv([["舗装台帳"], JAPANESE, *ROWS], delimiter).encode(encoding))
    assert values(imported(path)) == PAPER


@pytest.mark.parametrize(
    ("name", "data"),
    [
        *[(name, name.encode("cp932")) for name in ("髙原①号線", "ｺｸﾄﾞｳ1ｺﾞｳ", "本町", "県道")],
        *[(name, name.encode("euc_jp")) for name in ("本町", "県道", "さくら通り", "ケヤキ通り")],
        *[(name, name.encode("cp1252")) for name in ("Rue de l'Église", "Königstraße", "Peña")],
        ("県道①号", "県道".encode("euc_jp") + b"\xad\xa1" + "号".encode("euc_jp")),
    ],
)
def test_one_name_is_enough_to_tell_the_encoding(tmp_path, name, data):
    path = tmp_path / "ledger.csv"
    path.write_bytes(b"id,name,length_m\r\n1," + data + b",100\r\n")
    assert values(imported(path))["name"] == [name]


def test_an_encoding_can_be_named_and_a_wrong_one_is_refused(tmp_path):
    path = tmp_path / "ledger.csv"
    path.write_bytes("id,name,length_m\n1,Невский,100\n".encode("cp1251"))
    assert values(imported(path, encoding="cp1251"))["name"] == ["Невский"]
    assert refused(path, encoding="utf-8") == [("wrong_encoding", "")]
    assert refused(path, encoding="klingon") == [("no_such_encoding", "")]


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_any_line_ending_gives_the_same_table(ending):
    assert values(imported(as_csv([KEYS, *ROWS]).replace("\r\n", ending) + "\x1a")) == PAPER


def test_decimal_commas_are_told_from_the_figures():
    book = imported("id;Length (km);width_m;traffic_per_lane\nA;1,200;7,5;13.000\n")
    assert values(book) == {
        "id": ["A"],
        "length_m": [1200],
        "width_m": [7.5],
        "traffic_per_lane": [13000],
    }
    assert refused("id;Length (km)\nA;1,200\n") == [("unclear_comma", "B2")]


def test_a_count_grouped_by_the_files_decimal_mark_is_not_read_as_a_fraction():
    assert refused("id;length_m;AADT\nA;100,5;13,000\n") == [("unclear_comma", "C2")]
    assert refused("id,length_m,AADT\nA,100.5,13.000\n") == [("unclear_comma", "C2")]
    book = imported("id,length_m,AADT\nA,100.5,130.000\nB,100.5,1300.000\n")
    assert values(book)["traffic_total"] == [130, 1300]


def test_a_stray_byte_is_named_by_its_line(tmp_path):
    (path := tmp_path / "ledger.csv").write_bytes(as_csv([JAPANESE, *ROWS]).encode() + b"\xff")
    with pytest.raises(InputError, match="Line 7 is not valid utf-8"):
        imported(path)


def test_one_mistyped_comma_does_not_turn_thousands_into_decimals():
    rows = 'id,length_m,traffic_per_lane\nA,"1,20","13,000"\nB,500,"9,000"\n'
    assert refused(rows) == [("unclear_comma", "B2")]
    assert values(imported(rows, set_aside=True))["traffic_per_lane"] == [9000]


@pytest.mark.parametrize("row", ["B,1,200,7,8", "B,1,200,7,"])
def test_an_unquoted_thousands_comma_is_not_read_as_two_cells(row):
    table = f"id,length_m,width_m,cbr\nA,100,7,8\n{row}\nC,100,7,8\n"
    assert refused(table) == [("extra_cells", "E3")]


def test_a_quote_left_open_does_not_swallow_the_rows_below():
    assert refused('id,name,length_m\nA,"Main,100\nB,Side,200\n') == [("open_quote", "")]


def test_an_exporters_guard_round_an_id_is_taken_off():
    assert values(imported('id,length_m\n="0012",100\n'))["id"] == ["0012"]


def test_xlsx_xls_and_ods_give_the_same_table_whatever_they_are_called(tmp_path, xlsx):
    xls = write_xls(tmp_path / "old.csv", [JAPANESE, *ROWS])
    ods = write_ods(tmp_path / "ledger.ods", [JAPANESE, *ROWS])
    for path in (xlsx.rename(tmp_path / "ledger.xlsm"), xls, ods):
        assert values(imported(path)) == PAPER


def strict(xml):
    xml = xml.replace(
        "schemas.openxmlformats.org/spreadsheetml/2006/main",
        "purl.oclc.org/ooxml/spreadsheetml/main",
    )
    return xml.replace(
        "schemas.openxmlformats.org/officeDocument/2006/relationships",
        "purl.oclc.org/ooxml/officeDocument/relationships",
    )


def wrong_dimension(xml):
    return re.sub(r'<dimension ref="[^"]*"', '<dimension ref="A1:B2"', xml)


def without_addresses(xml):
    return re.sub(r'<(c|row) r="\w+"', r"<\1", xml)


@pytest.mark.parametrize("change", [strict, wrong_dimension, without_addresses])
def test_other_programs_xlsx_gives_the_same_table(xlsx, change):
    before = xlsx.read_bytes()
    assert rewritten(xlsx, change).read_bytes() != before
    assert values(imported(xlsx)) == PAPER


def test_a_hidden_sheet_in_front_is_passed_over_and_named(tmp_path):
    def hide(workbook):
        workbook.worksheets()[1].activate()
        workbook.worksheets()[0].hide()

    sheets = {"昨年": [KEYS, ROWS[0]], "今年": [KEYS, *ROWS]}
    book = imported(write_xlsx(tmp_path / "ledger.xlsx", sheets, hide))
    assert values(book) == PAPER
    assert "seem to hold a table: 昨年" in account(book)


def test_of_two_like_sheets_the_user_must_choose(tmp_path):
    path = write_xlsx(tmp_path / "ledger.xlsx", {"R6": [KEYS, ROWS[0]], "R7": [KEYS, *ROWS]})
    assert refused(path) == [("which_sheet", "")]
    assert refused(path, sheet="R8") == [("no_sheet", "")]
    assert values(imported(path, sheet="Ｒ７")) == PAPER


FORMATTED = [
    ["id", "延長(m)", "設計CBR", "ひび割れ率(%)", "点検日", "単価:overlay(千円/m2)"],
    [(12, "0000"), (1.2, '0.0"km"'), (0.08, "0%"), (0.255, "0.0%"), (46_068, "yyyy/m/d"), 4.5],
    [(13, "0000"), 100, 0.5, 0.255, (date(2025, 4, 1), "ge.m.d"), (4500, '0.0,"千円"')],
]


@pytest.mark.parametrize("write", [write_xls, lambda path, rows: write_xlsx(path, {"A": rows})])
def test_a_cell_is_read_as_its_format_shows_it(tmp_path, write):
    assert values(imported(write(tmp_path / "ledger", FORMATTED))) == {
        "id": ["0012", "0013"],
        "length_m": [1200, 100],
        "cbr": [8, 0.5],
        "cracking_pct": [25.5, 0.255],
        "inspection_year": [2025, 2025],
        "price:overlay": [4500, 4500],
    }


def test_a_percentage_and_a_date_in_an_ods_are_read_as_shown(tmp_path):
    percent = {"valuetype": "percentage", "value": 0.25}
    february = {"valuetype": "date", "datevalue": "2026-02-15"}
    rows = [["id", "length_m", "ひび割れ率", "点検日"], ["A", 100, percent, february]]
    read = values(imported(write_ods(tmp_path / "ledger.ods", rows)))
    assert (read["cracking_pct"], read["inspection_year"]) == ([25], [2025])


def test_errors_and_formulas_never_calculated_do_not_pass_for_blanks(tmp_path):
    workbook = openpyxl.Workbook()
    for row in [KEYS[:3], ["A", 100, "#N/A"], ["B", 100, "=3.5*2"]]:
        workbook.active.append(row)
    workbook.save(xlsx := tmp_path / "ledger.xlsx")
    assert refused(xlsx) == [("error_value", "C2"), ("uncalculated", "C3")]
    placeholder = write_xlsx(
        tmp_path / "zero.xlsx", {"A": [["id", "length_m", "psi"], ["A", 9, "=2"]]}
    )
    assert refused(placeholder) == [("uncalculated", "C2")]
    xls = write_xls(tmp_path / "ledger.xls", [KEYS[:3], ["A", 100, "#N/A"]])
    assert refused(xls) == [("error_value", "C2")]
    ods = write_ods(tmp_path / "ledger.ods", [KEYS[:3], ["A", 100, {"formula": "of:=3.5*2"}]])
    assert refused(ods) == [("uncalculated", "C2")]


def test_a_formula_that_was_calculated_gives_its_value(tmp_path):
    def calculate(workbook):
        workbook.worksheets()[0].write_formula("C2", "=3.5*2", None, 7)

    path = write_xlsx(tmp_path / "ledger.xlsx", {"A": [KEYS[:3], ["A", 100]]}, calculate)
    assert values(imported(path))["width_m"] == [7]


def test_hidden_rows_are_included_and_said_to_be(tmp_path):
    def hide(workbook):
        workbook.worksheets()[0].set_row(2, None, None, {"hidden": True})

    xlsx = write_xlsx(tmp_path / "ledger.xlsx", {"A": [KEYS, *ROWS]}, hide)
    for path in (xlsx, write_xls(tmp_path / "ledger.xls", [KEYS, *ROWS], hidden_row=2)):
        book = imported(path)
        assert values(book) == PAPER
        assert "hidden or filtered: row 3" in account(book)


def test_cells_merged_downward_hold_the_value_above(tmp_path):
    def merge(workbook):
        workbook.worksheets()[0].merge_range("I2:I6", 8, workbook.add_format())

    path = write_xlsx(tmp_path / "ledger.xlsx", {"A": [KEYS, *(row[:8] for row in ROWS)]}, merge)
    assert values(imported(path)) == PAPER


def test_a_password_is_named_as_the_cause(tmp_path, xlsx):
    with (locked := tmp_path / "locked.xlsx").open("wb") as file:
        OOXMLFile(BytesIO(xlsx.read_bytes())).encrypt("secret", file)
    assert refused(locked) == [("password", "")]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty_file"),
        (b"\r\n\r\n", "no_table"),
        (b"%PDF-1.7\n", "unknown_kind"),
        (b"<html><table>", "unknown_kind"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR\x00\x00\x00", "unknown_kind"),
        (b"id,name,length_m\nA,Main\x00Street,100\n", "damaged"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b"\xd0\xcf\x11\xe0 cut short", "damaged"),
    ],
)
def test_a_file_that_is_no_table_is_refused_in_a_line(tmp_path, data, cause):
    (path := tmp_path / "ledger.xlsx").write_bytes(data)
    assert refused(path) == [(cause, "")]


def test_a_missing_file_and_a_folder_are_told_apart(tmp_path):
    assert refused(tmp_path / "none.csv") == [("no_file", "")]
    assert refused(tmp_path) == [("is_folder", "")]


def test_a_file_past_the_limit_is_refused_unread(tmp_path):
    with (path := tmp_path / "huge.csv").open("wb") as file:
        file.truncate(limits.MAX_FILE_BYTES + 1)
    assert refused(path) == [("file_too_large", "")]


def test_an_archive_that_unpacks_past_the_limit_is_refused_unpacked(xlsx):
    with ZipFile(xlsx, "a", ZIP_DEFLATED) as archive:
        archive.writestr("padding", "")
        archive.getinfo("padding").file_size = limits.MAX_UNPACKED_BYTES
    assert refused(xlsx) == [("unpacked_too_large", "")]


def test_a_stray_value_in_the_last_cell_does_not_keep_the_table_from_being_read(tmp_path):
    def stray(workbook):
        workbook.worksheets()[0].write("XFD1048576", 1)

    path = write_xlsx(tmp_path / "ledger.xlsx", {"A": [KEYS, *ROWS]}, stray)
    assert read_grids(path)[0].cell(1_048_575, 16_383) == 1
    assert values(imported(path)) == PAPER


def test_a_hundred_thousand_sections_are_read_and_the_limit_is_kept():
    def ledger(count):
        return "id,length_m\n" + "".join(f"S{number},100\n" for number in range(count))

    assert imported(ledger(100_000)).account.length_m == 10_000_000
    assert refused(ledger(limits.MAX_SECTIONS + 1)) == [("too_many_sections", "")]
