"""Inspections are kept: by an ordinary import, and years of them at once."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from pavexl.files import read_grids
from pavexl.ledger.flags import rules_of_flags
from pavexl.ledger.mapping import ColumnMapping
from pavexl.operations.importing import import_into
from pavexl.planning.forecasting.latest_inspections import all_inspections
from pavexl.planning.study import SectionChange, Work
from pavexl.problems import InputError
from pavexl.workbook.book import Book
from tests.studies import names, office, with_settings, with_works

IN_USE = office(2, mci=[5.0, 6.0], inspection_year=2024)


@pytest.fixture
def imported(tmp_path):
    def run(text, study=IN_USE, kind="any", maps=(), constants=(), **options):
        (path := tmp_path / "file.csv").write_text(text, encoding="utf-8")
        mapping = ColumnMapping(rules_of_flags(maps, constants, ()), **options)
        return import_into(Book(study), read_grids(path), mapping, kind)

    return run


def past(book, section_id="S1", key="mci"):
    return [(e.year, e.measures.get(key)) for e in all_inspections(book.study).of(section_id)]


def shown(book):
    return [book.study.sections.number(key)[0] for key in ("inspection_year", "mci")]


def test_a_new_survey_is_added_to_the_last(imported):
    book = imported("id,点検年度,MCI\nS1,R8,4.5\n")
    assert (past(book), shown(book)) == ([(2024, 5), (2026, 4.5)], [2026, 4.5])


def test_an_old_ledger_adds_its_inspections_and_overwrites_none(imported):
    study = office(mci=8.0, inspection_year=2024, last_repair_year=2022)
    book = imported("id,点検年度,MCI,最終補修年度,幅員(m)\nS1,R1,3,H10,9\n", study)
    sections = book.study.sections
    assert (past(book), shown(book)) == ([(2019, 3), (2024, 8)], [2024, 8])
    assert [sections.number(key)[0] for key in ("last_repair_year", "width_m")] == [2022, 9]
    assert any("older than the workbook's" in line for line in book.account.lines("en"))


def test_within_a_year_the_later_date_counts_whichever_comes_first(imported):
    book = imported("id,点検日,MCI\nS1,2026/2/1,4\n")
    book = imported("id,点検日,MCI\nS1,R7.6.10,4.8\n", book.study)
    assert shown(book) == [2025, 4]
    assert [e.day for e in book.study.inspections.of("S1")[1:]] == [
        date(2025, 6, 10),
        date(2026, 2, 1),
    ]


def test_a_condition_with_no_year_is_kept_when_a_survey_replaces_it(imported):
    book = imported("id,点検年度,MCI\nS1,2026,4\n", office(mci=7.0))
    assert (past(book), shown(book)) == ([(None, 7), (2026, 4)], [2026, 4])


@pytest.mark.parametrize("kind", ["inspections", "any"])
@pytest.mark.parametrize(
    "table",
    [
        "id,inspected,mci\nS1,2019-10,6.5\nS2,2019-10,7\nS1,2015-05,8\n",
        "点検結果一覧\n\n番号,調査年度,MCI,延長(m)\nS1,H27,8,0\nS1,R1,6.5,\nS2,R1,7,不明\n",
        "id,MCI 2015,MCI 2019\nS1,8,6.5\nS2,,7\n",
        "区間番号,路線名,H27 MCI,MCI（令和元年度）\nS1,a,8,6.5\nS2,b,-,7\n",
        "id,mci_2019,mci_2015\nS1,6.5,8\nS2,7,\n",
        "id,2015,2019\nS1,8,6.5\nS2,,7\n",
        "id,MCI,\n,H27,R1\nS1,8,6.5\nS2,,7\n",
        ",2015年度,,2019年度,\nid,MCI,IRI,MCI,IRI\nS1,8,2,6.5,2.5\nS2,,,7,2\n",
    ],
)
def test_years_of_inspections_come_a_row_each_or_a_column_a_year(imported, table, kind):
    book = imported(table, kind=kind)
    assert past(book) == [(2015, 8), (2019, 6.5), (2024, 5)]
    assert past(book, "S2") == [(2019, 7), (2024, 6)]
    assert shown(book) == [2024, 5]
    assert not book.warnings
    assert imported(table, book.study, kind).study.inspections == book.study.inspections


def test_a_ledger_with_columns_of_earlier_surveys_is_still_a_ledger(imported):
    book = imported("id,延長(m),MCI(H27),MCI(R1)\nS1,300,8,6.5\nS3,50,7,6\n")
    assert book.study.sections.number("length_m").tolist() == [300, 200, 50]
    assert past(book) == [(2015, 8), (2019, 6.5), (2024, 5)]
    assert past(book, "S3") == [(2015, 7), (2019, 6)]
    assert shown(book) == [2024, 5]


def test_the_latest_of_them_replaces_all_of_the_last_inspection(imported):
    book = imported("id,点検年度,IRI,最終補修年度\nS1,2026,2,2025\n", kind="inspections")
    sections = book.study.sections
    assert np.isnan(sections.number("mci")[0])
    assert [sections.number(key)[0] for key in ("iri", "last_repair_year")] == [2, 2025]


def test_headers_and_units_can_be_mapped(imported):
    maps = ["id=seg", "iri=rough:in/mi", "inspection_year=seen:M/YY"]
    book = imported("seg,seen,rough\nS1,4/15,63.36\n", kind="inspections", maps=maps)
    assert past(book, key="iri")[0] == (2015, pytest.approx(1))


@pytest.mark.parametrize(
    ("table", "name", "cell"),
    [
        ("id,MCI\nS1,4\n", "no_date", ""),
        ("id,点検年度,幅員\nS1,2019,4\n", "no_measure", ""),
        ("点検年度,MCI\n2019,4\n", "no_id", ""),
        ("id,点検年度,MCI\nX,2019,4\n", "unknown_ids", ""),
        ("id,点検年度,MCI\nS1,2019,4\nS2,,4\n", "bad_date", "B3"),
        ("id,点検年度,MCI\nS1,2091,4\n", "bad_date", "B2"),
        ("id,MCI 2015,MCI 2019\nS1,8,65\n", "out_of_range", "C2"),
        ("id,点検年度,評点\nS1,2019,4\n", "no_rating_scale", ""),
    ],
)
def test_a_bad_table_is_refused_at_its_cell(imported, table, name, cell):
    with pytest.raises(InputError) as refusal:
        imported(table, kind="inspections")
    first = refusal.value.problems[0]
    assert (names([first]), first.place.cell) == ([name], cell)
    assert first.text("ja") != first.text("en")


def test_bad_rows_can_be_set_aside_and_strangers_and_repeats_are_named(imported):
    table = "id,点検年度,評点\nS1,2019,6\nS1,2019,7\nS2,2019,11\nX,2019,4\n"
    study = with_settings(IN_USE, rating_best=10, rating_worst=1)
    book = imported(table, study, "inspections", set_aside=True)
    assert past(book, key="rating")[0] == (2019, 7)
    assert [row.row_number for row in book.account.set_aside] == [4]
    assert names(book.warnings) == ["unknown_ids", "repeated_visit"]


def test_inspections_under_the_ids_from_before_a_merge_go_to_the_merged_section(imported):
    merge = SectionChange("merge", ("A", "B"), ("S1",), (100, 300), number=1)
    study = replace(IN_USE, section_changes=(merge,))
    book = imported("id,点検年度,MCI\nA,2019,4\nB,2019,8\n", study, "inspections")
    assert past(book)[0] == (2019, 7)


def test_a_survey_is_set_against_the_forecast_made_before_it(imported):
    # Class C falls from MCI 6.8 to 5.6 in five years, and the assumed band is then ± 1.
    study = with_works(
        office(5, mci=6.8, inspection_year=2021), Work("S4", 2023, "done", "overlay")
    )
    survey = "id,点検年度,MCI\nS1,2026,5.6\nS2,2026,5.3\nS3,2026,4.1\nS4,2026,8\nS5,2026,8.8\n"
    score, jumps = imported(survey, study).account.remarks[-2:]
    expected = {
        "count": 3,
        "foretold": 5.6,
        "found": 5,
        "error": 0.6,
        "unchanged": 1.8,
        "covered": 2 / 3,
    }
    assert {key: score.arguments[key] for key in expected} == pytest.approx(expected)
    assert jumps.arguments == {"count": 1}


def test_a_survey_under_the_id_from_before_a_split_is_kept_for_each_piece(imported):
    split = SectionChange("split", ("A",), ("S1", "S2"), (200, 200), number=1)
    book = imported("id,点検日,MCI\nA,2026/10/1,4\n", replace(IN_USE, section_changes=(split,)))
    assert [past(book, each)[-1] for each in ("S1", "S2")] == [(2026, 4)] * 2
