"""The file itself: text that stays text, charts, printing, and a disk that fails."""

import errno
import re
import subprocess
import sys
from dataclasses import replace
from io import BytesIO
from pathlib import Path
from zipfile import ZipFile

import pytest

from pavexl.export import write_csv, write_export
from pavexl.operations import files
from pavexl.problems import Problem
from tests.export.reading import Export, planned, town, town_with_history, with_own_columns
from tests.rendering import convert, page_texts, to_pdf
from tests.studies import R, office, paper, revised, with_column, with_settings

AWKWARD = ["0012", "1-2", "=x", "+1", "1E5", "TRUE", "http://a.jp", "<r>a</r>", 'a,"b"', "𠮷田&A"]


def awkward_study():
    study = office(len(AWKWARD), mci=3.0, name=AWKWARD, start_m=0, end_m=200)
    study = replace(study, sections=replace(study.sections, ids=AWKWARD))
    study = with_own_columns(study, {"=a/b[c]": AWKWARD, "=A:B[C]": AWKWARD})
    return with_settings(study, title="=1+1 R&D {x}", group_by="=a/b[c], =A:B[C]")


@pytest.mark.slow
def test_the_users_text_stays_text():
    export = Export(planned(awkward_study()))
    for sheet, first in [
        ("Works", "Year"),
        ("Repair matrix", "ID"),
        ("Sections", "ID"),
    ]:
        rows, _ = export.table(sheet, first)
        assert {row["ID"] for row in rows} == {row["Name"] for row in rows} == set(AWKWARD)
    rows, _ = export.table("Request", "No.")
    assert {row["Sections"] for row in rows} == {row["Route"] for row in rows} == set(AWKWARD)
    assert all(f"{name}  0–200 m" in export.text("Strip charts") for name in AWKWARD)
    cells = [cell for sheet in export.with_formulas() for row in sheet for cell in row]
    assert all(cell.value.startswith("=SUM(") for cell in cells if cell.data_type == "f")
    assert {cell.parent.title for cell in cells if cell.hyperlink} == {"Appendix"}
    assert "=1+1 R&D {x}" in export.text("Summary")


def test_the_contents_lead_to_every_other_sheet():
    export = Export(planned(awkward_study()))
    links = [cell.hyperlink.location for cell in export.values["Appendix"]["A"] if cell.hyperlink]
    assert links == [f"'{name}'!A1" for name in export.sheets if name != "Appendix"]


@pytest.mark.slow
def test_it_has_no_macros_and_each_chart_carries_the_numbers_of_its_cells():
    export = Export(planned(town_with_history()))
    assert not [name for name in ZipFile(BytesIO(export.data)).namelist() if "vba" in name.lower()]
    charts = [chart for sheet in export.with_formulas() for chart in sheet._charts]
    assert len(charts) >= 8
    for series in (each for chart in charts for each in chart.series):
        sheet, cells = series.val.numRef.f.rsplit("!", 1)
        values = [cell.value for (cell,) in export.values[sheet.strip("'")][cells.replace("$", "")]]
        assert [float(point.v) for point in series.val.numRef.numCache.pt] == pytest.approx(values)


ODD_STUDIES = {
    "one year": lambda: paper(years=1),
    "a hundred years": lambda: town(sections=5, years=100),
    "no money": lambda: paper(annual_cap=0),
    "nothing notified but zero": lambda: revised(paper(), {4: 0}).study,
    "a surplus in a year with no request": lambda: revised(paper(), {1: R}).study,
    "shortened since its revision": lambda: with_settings(revised(paper(), {4: R}).study, years=4),
    "lengthened since its revision": lambda: with_settings(
        revised(paper(), {4: R}).study, years=30
    ),
    "begun later since its revision": lambda: with_settings(
        revised(paper(), {4: R, 6: R}).study, first_year=5
    ),
    "only soundness known": lambda: office(3, soundness=["I", "II", "III-2"]),
}


@pytest.mark.parametrize("name", ODD_STUDIES)
def test_an_unusual_plan_is_exported_whole(name):
    export = Export(planned(ODD_STUDIES[name]()))
    rows, totals = export.table("By year", "Year")
    assert [row["Year"] for row in rows] == list(export.outcome.years)
    assert totals["Repair spending"] == pytest.approx(export.outcome.request_yen.sum() / 1000)
    assert not re.search(r"\bnan\b|\binf\b|[{}]", export.text())


@pytest.mark.slow
def test_in_print_the_summary_is_one_page_and_a_long_table_repeats_its_header(tmp_path):
    study = town("ja", 150, money_unit="yen", years=40)
    # As many digits as a conversion from miles leaves.
    study = with_column(study, "length_m", study.sections.number("length_m") * 1.609344 / 7)
    books = {"ja": planned(study), "en": planned(town_with_history())}
    for language, book in books.items():
        write_export(book, tmp_path / f"{language}.xlsx", appendix=True)
    ja, en = map(
        page_texts, convert([tmp_path / f"{each}.xlsx" for each in books], "pdf", tmp_path)
    )
    assert "日常の維持費は含みません" in ja[0]
    assert "予算要求書" in ja[1]
    assert "leaves out routine maintenance" in en[0]
    assert "Budget request" in en[1]
    assert not [page for page in ja + en if "###" in page]
    for sheet in ("修繕計画表", "区間一覧", "入力データ"):
        pages = ["".join(page.split()) for page in ja if sheet in page.strip().splitlines()[0]]
        assert len(pages) > 2
        assert all("区間ID" in page for page in pages)
        assert all(("金額の単位：円" in page) == (sheet != "入力データ") for page in pages)


@pytest.mark.slow
def test_the_city_prints_on_about_ten_pages(tmp_path):
    ledger = Path(__file__).parents[3] / "shared" / "city" / "ledger-2024.xlsx"
    if not ledger.exists():
        pytest.skip("needs the city's ledger in ../shared")
    study = with_settings(files.load(ledger).study, annual_cap=14_000_000)
    # The second starts from the first one's plan, and so takes no search.
    books = {"ja": planned(replace(study, language="ja"))}
    books["en"] = planned(replace(books["ja"].study, language="en"))
    for language, book in books.items():
        write_export(book, tmp_path / f"{language}.xlsx")
    for pdf in convert([tmp_path / f"{each}.xlsx" for each in books], "pdf", tmp_path):
        assert 9 <= len(page_texts(pdf)) <= 12


@pytest.mark.slow
def test_caveats_with_one_column_of_prose_print_whole(tmp_path):
    book = replace(planned(paper()), warnings=(Problem("planning.funding.unknown"),))
    export = Export(book, appendix=False)
    (tmp_path / "plan.xlsx").write_bytes(export.data)
    printed = "".join(page_texts(to_pdf(tmp_path / "plan.xlsx", tmp_path))[-1].split())
    lines = export.text("Caveats").splitlines()
    assert "Notice" in lines
    assert [line for line in lines if "".join(line.split()) not in printed] == []


@pytest.mark.slow
def test_a_list_too_wide_for_a4_goes_on_a3_with_its_rows_whole():
    own = {f"Column {number}": ["a long name of a district", "another"] for number in range(6)}
    wide = with_settings(with_own_columns(office(2, mci=3.0), own), group_by=",".join(own))
    sheets = [Export(planned(study)).values["Works"] for study in (office(2, mci=3.0), wide)]
    assert [sheet.page_setup.paperSize for sheet in sheets] == [9, 8]
    assert all(sheet.page_setup.fitToWidth in (None, 1) for sheet in sheets)


@pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full")
@pytest.mark.parametrize("write", [write_export, write_csv])
def test_a_full_disk_is_an_os_error(write):
    with pytest.raises(OSError, match="No space") as raised:
        write(planned(paper()), Path("/dev/full"))
    assert raised.value.errno == errno.ENOSPC


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="needs a limit on the size of files")
@pytest.mark.parametrize("most_bytes", [1_000, 9_000, 20_000])
def test_no_room_for_the_temporary_parts_is_an_os_error_that_leaves_none(tmp_path, most_bytes):
    script = f"""
import pathlib, resource, tempfile
from pavexl.export import write_export
from tests.export.reading import planned
from tests.studies import paper
book, tempfile.tempdir = planned(paper()), {str(tmp_path)!r}
resource.setrlimit(resource.RLIMIT_FSIZE, ({most_bytes}, {most_bytes}))
try:
    write_export(book, pathlib.Path({str(tmp_path)!r}, "plan"))
except OSError as error:
    print(error.errno)
"""
    root = Path(__file__).parents[2]
    done = subprocess.run(
        [sys.executable, "-B", "-c", script], capture_output=True, text=True, cwd=root, timeout=120
    )
    assert (done.stdout.strip(), done.stderr) == (str(errno.EFBIG), "")
    assert {path.name for path in tmp_path.iterdir()} <= {"plan"}
