"""Nothing that the office wrote to itself is in what it hands in."""

import csv
from dataclasses import replace
from io import BytesIO
from zipfile import ZipFile

import pytest

from pavexl.export import write_csv
from pavexl.planning.funding import FundingProgramme
from pavexl.planning.study import Work
from pavexl.problems import Place, Problem
from tests.export.reading import Export, planned, street, with_own_columns
from tests.studies import FIRST, with_settings, with_works

SECRET = "SECRET"


def with_notes_everywhere():
    study = with_works(
        street([3.0, 3.0, 9.0, 3.0], funding="P"),
        Work("S3", FIRST, "fixed", "mill_overlay", note=SECRET),
        Work("S4", FIRST, "forbidden", note=SECRET),
    )
    # Each would be guessed for a column to group by.
    memos = {header: [SECRET, "b"] * 2 for header in ("備考", "ﾒﾓ", "内部メモ2", "Site notes")}
    own = memos | {"その他": [f"議員要望{SECRET}", "b"] * 2, "地区": ["北", "南"] * 2}
    return replace(
        with_own_columns(study, own),
        treatments=tuple(replace(each, note=SECRET) for each in study.treatments),
        road_classes=tuple(replace(each, note=SECRET) for each in study.road_classes),
        programmes=(FundingProgramme("P", note=SECRET),),
    )


@pytest.mark.parametrize("appendix", [False, True])
def test_no_part_of_the_file_holds_a_note(appendix):
    book = planned(with_notes_everywhere())
    quoting = Problem("planning.funding.unknown", Place("Projects", "Z9"), SECRET)
    export = Export(replace(book, warnings=(quoting,)), appendix=appendix)
    archive = ZipFile(BytesIO(export.data))
    assert not [name for name in archive.namelist() if SECRET.encode() in archive.read(name)]
    assert "Projects!Z9" in export.text("Caveats")
    assert ("Spending (地区)" in export.sheets) == appendix


def test_the_csv_keeps_the_other_own_columns(tmp_path):
    write_csv(planned(with_notes_everywhere()), tmp_path / "works")
    text = (tmp_path / "works").read_text("utf-8-sig")
    assert SECRET not in text
    assert next(csv.DictReader(text.splitlines()))["地区"] == "北"


def test_a_column_that_the_office_names_for_grouping_is_printed():
    study = with_settings(with_notes_everywhere(), group_by="備考")
    assert SECRET in Export(planned(study), appendix=False).text("Spending (備考)")
